"""Timing and tables for the benchmarks.

Machines are noisy, so the contenders for one row take turns, and each keeps its best time.
"""

from __future__ import annotations

import math
import platform
import time
import timeit
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import halfturn

SAMPLE_SECONDS = 0.001


def best_times(
    calls: Mapping[str, str | Callable[[], object]],
    names: dict[str, Any] | None = None,
    seconds: float = 0.2,
) -> dict[str, float]:
    """The best time of each call, from about `seconds` of turns and at least three.

    A call may be a statement over `names`, which leaves no function call of ours in the figure.
    """
    timers = {label: timeit.Timer(call, globals=names) for label, call in calls.items()}
    loops, best = {}, {}
    for label, timer in timers.items():
        loops[label] = 1
        # A pause in one short sample must not pass for a long call.
        while (taken := timer.timeit(loops[label])) < SAMPLE_SECONDS or (
            taken < 0.1 and timer.timeit(loops[label]) < SAMPLE_SECONDS
        ):
            loops[label] *= 4
        best[label] = taken / loops[label]
    deadline = time.perf_counter() + seconds
    turns = 0
    while turns < 3 or time.perf_counter() < deadline:
        for label, timer in timers.items():
            # Noise is small beside a call this long, and more turns would take minutes.
            if best[label] < 1 and (turns < 3 or best[label] < seconds):
                best[label] = min(best[label], timer.timeit(loops[label]) / loops[label])
        turns += 1
    return best


def gains(calls: Mapping[str, str], names: dict[str, Any], seconds: float) -> dict[str, float]:
    """The time of the first statement, and each other's time over that.

    A result that is dropped leaves warm memory for the next. So all are also timed keeping their
    last results, and that ratio counts where it is lower by a fifth.
    """
    ours, *peers = calls
    dropped = kept = best_times(calls, names, seconds)
    # An assignment has no result, and beside a long call a page fault is nothing.
    quick = {who: call for who, call in calls.items() if dropped[who] < 0.1}
    if ours in quick and not any(" = " in call for call in calls.values()):
        # Each keeps equally many, or the quickest would pay for the most memory.
        held = 100 if dropped[ours] < 1e-5 else 8 if dropped[ours] < 1e-3 else 2
        rings = {f"keep_{n}": deque(maxlen=held).append for n in range(len(quick))}
        keeping = {who: f"keep_{n}({call})" for n, (who, call) in enumerate(quick.items())}
        kept = dropped | best_times(keeping, names | rings, seconds)
    result: dict[str, float] = {ours: Seconds(dropped[ours])}
    for peer in peers:
        usual, other = dropped[peer] / dropped[ours], kept[peer] / kept[ours]
        result[peer] = other if other < 0.8 * usual else usual
    return result


class Seconds(float):
    """A time, among figures that are otherwise ratios."""


def figure(value: float) -> str:
    """Two or three significant digits, with no exponent."""
    return f"{value:,.0f}" if value >= 99.5 else f"{value:.1f}" if value >= 9.95 else f"{value:.2f}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds * 1e9)} ns"


def count(rows: int) -> str:
    """A power of ten, as the tables write it."""
    return str(rows) if rows < 10_000 else "10" + "⁰¹²³⁴⁵⁶⁷⁸⁹"[round(math.log10(rows))]


def skip(name: str, error: ModuleNotFoundError) -> None:
    """Says which peer is missing. A missing part of halfturn is a fault."""
    if not error.name or error.name.startswith("halfturn"):
        raise error
    print(f"Skipped in {name}: what needs {error.name}, which is not installed.\n")


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints Markdown as the rows come. The columns after the first hold numbers."""
    print("| " + " | ".join(header) + " |")
    print("|---|" + "--:|" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
    print()


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return (
        f"{models[0] if models else platform.machine()}, {halfturn.simd_path()} path, "
        f"Python {platform.python_version()}, NumPy {np.__version__}"
    )
