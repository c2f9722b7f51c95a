"""A tree's contents as plain data, and what is made of that: a printed tree, and a pickle.

The state of a pickle holds only built-in types. Format 1 is

    (1, unit, history, series, attributes)

The history is in nanoseconds, or None. Each of the series is a tuple (parent, child, times, poses).
The times are little-endian int64 nanoseconds as bytes, or None for a static edge, and the poses are
rows of (x, y, z, qx, qy, qz, qw) as little-endian float64 bytes. The attributes are as for the
other classes.

Format 2 is written only if some stamps were floats. Each series then ends in the precision of its
edge's stamps: 32, 64, or 0 for exact ones. Those of format 1 count as exact.

Every later release must read both formats.
"""

from __future__ import annotations

import math
import struct
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._classes import pickling
from .._classes.pickling import damaged
from .._times import nanoseconds

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.types import Doubles

_STORED_TIME = np.dtype("<i8")
_FIELDS = {1: 4, 2: 5}  # of a series, by the format
_MOST_INDENTS = 40


class Series(NamedTuple):
    """Unit poses of a child in one parent, at times in nanoseconds. Static ones have no times."""

    parent: str
    child: str
    times: NDArray[np.int64] | None
    poses: Doubles
    precision: int = 0  # that the times came in, as in csrc/times/rules.h


class Summary(NamedTuple):
    """An ht_summary, with its names. A static edge has no samples."""

    parent: str
    child: str
    samples: int
    first: int
    last: int
    precision: int


def names_in(text: bytes) -> list[str]:
    return text.decode().split("\0")[:-1]


def summaries_of(text: bytes, numbers: bytes) -> list[Summary]:
    names = iter(names_in(text))
    return [Summary(next(names), next(names), *run) for run in struct.iter_unpack("4q", numbers)]


def frame_names(summaries: list[Summary]) -> set[str]:
    return {name for summary in summaries for name in summary[:2]}


def _description(runs: list[Summary], tick: int) -> str:
    """Of one edge, from its runs of one parent."""
    count, first, last = sum(run.samples for run in runs), runs[0].first, runs[-1].last
    if count == 0:
        return "static"
    end = nanoseconds.with_unit(last, tick)
    if count == 1:
        return f"1 sample, at {end}"
    rate = (count - 1) * nanoseconds.SECOND / (last - first)
    others = dict.fromkeys(run.parent for run in runs if run.parent != runs[-1].parent)
    earlier = f", earlier in {', '.join(others)}" if others else ""
    start = nanoseconds.text(first, tick)
    return f"{count:,} samples at {rate:.4g} Hz, from {start} to {end}{earlier}"


def drawn(summaries: list[Summary], tick: int) -> str:
    """Each frame on a line, indented under its newest parent."""
    edges: dict[str, list[Summary]] = {}
    for summary in summaries:
        edges.setdefault(summary.child, []).append(summary)
    children: dict[str, list[str]] = {}
    for child in sorted(edges):
        children.setdefault(edges[child][-1].parent, []).append(child)
    lines, seen = [], set()
    # What is left after the roots hangs from a loop.
    for top in [*sorted(frame_names(summaries) - edges.keys()), *sorted(edges)]:
        waiting = [(top, 0)]
        while waiting:
            name, depth = waiting.pop()
            if name in seen:
                continue
            seen.add(name)
            line = "  " * min(depth, _MOST_INDENTS) + name
            if name in edges:
                if not 0 < depth <= _MOST_INDENTS:
                    line += f" (in {edges[name][-1].parent})"
                line += f": {_description(edges[name], tick)}"
            lines.append(line)
            waiting += [(child, depth + 1) for child in reversed(children.get(name, []))]
    return "\n".join(lines) or "no frames"


def state_of(
    unit: str, history: int | None, runs: list[Summary], times: bytes, poses: bytes, owner: object
) -> Any:
    version = 2 if any(run.precision for run in runs) else 1
    stamps, rows, packed = np.frombuffer(times, np.int64), np.frombuffer(poses).reshape(-1, 7), []
    for parent, child, count, _, _, precision in runs:
        data = stamps[:count].astype(_STORED_TIME, copy=False).tobytes() or None
        fields = parent, child, data, pickling.pack(rows[: count or 1]), precision
        packed.append(fields[: _FIELDS[version]])
        stamps, rows = stamps[count:], rows[count or 1 :]
    return version, unit, history, packed, pickling.attributes(owner)


def from_state(state: Any) -> tuple[str, int | None, list[Series], object]:
    """The unit, the history, the contents and the attributes."""
    unit, history, packed, attributes = pickling.fields(state, 4, 4)
    if not isinstance(unit, str) or unit not in nanoseconds.TICKS:
        raise damaged(f"{unit!r} is not a unit of time")
    if history is not None and not (type(history) is int and 0 <= history <= nanoseconds.LATEST):
        raise damaged(f"{history!r} is not a length of history")
    if not isinstance(packed, list):
        raise damaged("its edges are not a list")
    contents = [_unpacked(fields, _FIELDS[state[0]]) for fields in packed]
    ends: dict[str, float] = {}
    for _, child, times, *_ in contents:
        first, last = (-math.inf, math.inf) if times is None else times[[0, -1]].tolist()
        if child in ends and first <= ends[child]:
            raise damaged(f"the series of {child[1:]!r} overlap in time")
        ends[child] = last
    return unit, history, contents, attributes


def _unpacked(fields: object, count: int) -> Series:
    if not (
        isinstance(fields, tuple) and [*map(type, fields[:2]), len(fields)] == [str, str, count]
    ):
        raise damaged("an edge is not two names, times and poses")
    parent, child, data, numbers, precision = (*fields, 0)[:5]
    if type(precision) is not int or precision not in ((0,) if data is None else (0, 32, 64)):
        raise damaged(f"{precision!r} is not a precision for the times of {child!r}")
    times = None
    if data is not None:
        if not isinstance(data, bytes) or not data or len(data) % _STORED_TIME.itemsize:
            raise damaged(f"the times of {child!r} are not int64")
        times = np.frombuffer(data, _STORED_TIME).astype(np.int64)
        if (
            times[0] < -nanoseconds.LATEST
            or times[-1] > nanoseconds.LATEST
            or (times[1:] <= times[:-1]).any()
        ):
            raise damaged(f"the times of {child!r} are out of order or out of range")
    poses = pickling.unpack(numbers, (1 if times is None else len(times),), 7).astype(np.float64)
    with np.errstate(all="ignore"):
        is_unit = np.abs((poses[:, 3:] ** 2).sum(axis=1) - 1) <= 16 * np.finfo(float).eps
    gaps = np.isnan(poses)
    if not np.where(gaps.any(axis=1), gaps.all(axis=1), is_unit).all():
        raise damaged(f"a pose of {child!r} has no unit quaternion")
    # The tree drops one slash, and a name may have had two.
    return Series(f"/{parent}", f"/{child}", times, poses, precision)
