"""Our kernels beside a plain copy, and beside each other."""

from __future__ import annotations

import gc
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from figures import Cell, report
from samples import arrays, copy_of, outputs
from timing import best_times, count

import halfturn
from halfturn._core import engine

# Each call, with the numbers that it reads and writes for one row.
CORE = {
    "gibbs.to_matrix": ("gibbs.to_matrix(r, out=out9)", 12),
    "gibbs.from_matrix": ("gibbs.from_matrix(m, assume_valid=True, out=out3)", 12),
    "gibbs.compose": ("gibbs.compose(r, r2, out=out3)", 9),
    "gibbs.apply": ("gibbs.apply(r, p, out=out3)", 9),
    "quat.to_matrix": ("quat.to_matrix(q, out=out9)", 13),
    "quat.from_matrix": ("quat.from_matrix(m, assume_valid=True, out=out4)", 13),
    "quat.compose": ("quat.compose(q, q2, out=out4)", 12),
    "quat.apply": ("quat.apply(q, p, out=out3)", 10),
    "pose.compose": ("pose.compose(a, b, out=out7)", 21),
    "pose.relative": ("pose.relative(a, b, out=out7)", 21),
    "pose.inverse": ("pose.inverse(a, out=out7)", 14),
    "pose.apply": ("pose.apply(a, p, out=out3)", 13),
}
STRIDED = {
    "one rotation on many points": ("quat.apply(one, p, out=out3)", 6),
    "from_matrix of poses[:, :3, :3]": ("quat.from_matrix(poses, assume_valid=True, out=out4)", 13),
    "to_matrix of table[:, 4:8]": ("quat.to_matrix(table, out=out9)", 13),
}
HEAVY = {
    "quat.from_matrix, checked": "quat.from_matrix(m, out=out4)",
    "quat.from_rotvec": "quat.from_rotvec(v, out=out4)",
    "quat.to_rotvec": "quat.to_rotvec(q, out=out3)",
    "quat.from_euler": "quat.from_euler('xyz', e, out=out4)",
    "quat.to_euler": "quat.to_euler('xyz', q, out=out3)",
    "quat.slerp": "quat.slerp(q, q2, 0.3, out=out4)",
}
ALL = {label: call for label, (call, _) in CORE.items()} | HEAVY


def _names(rows: int, dtype: type = np.float64) -> dict[str, Any]:
    names = arrays(rows, dtype)
    return names | outputs(names)


def _against_copy(rows: int) -> Iterator[list[Cell]]:
    names = _names(rows)
    names["one"] = names["q"][0]
    names["poses"] = np.pad(names["m"], ((0, 0), (0, 1), (0, 1)))[:, :3, :3]
    names["table"] = np.pad(names["q"], ((0, 0), (4, 0)))[:, 4:]
    for call, numbers in (CORE | STRIDED).values():
        calls = {"ours": call, "copy": "np.copyto(target, source)"}
        times = best_times(calls, names | copy_of(rows * numbers * 8), seconds=0.7)
        yield [times["ours"] / rows * 1e9, times["ours"] / times["copy"]]


def limit() -> None:
    """Time with out=, and over that of np.copyto moving as many bytes (float64, one thread)"""
    sizes = (10**4, 10**6)
    columns = [list(_against_copy(rows)) for rows in sizes]
    report(
        "limit",
        ["Call", *(f"{count(rows)}: {what}" for rows in sizes for what in ("ns a row", "× copy"))],
        (
            [label, *(cell for column in columns for cell in column[i])]
            for i, label in enumerate(CORE | STRIDED)
        ),
    )


def _after(setup: Callable[[], object], call: str, names: dict[str, Any]) -> Callable[[], object]:
    code = compile(call, "<benchmark>", "eval")
    return lambda: (setup(), eval(code, names))


def paths() -> None:
    """Nanoseconds a row on each instruction set (10⁴ rows, with out=)"""
    rows, before = 10**4, halfturn.simd_path()
    inputs = {"float64": _names(rows), "float32": _names(rows, np.float32)}
    cases = [(kind, path) for kind in inputs for path in engine.available_paths()]

    def row(label: str, call: str) -> list[Cell]:
        best = dict.fromkeys(cases, np.inf)
        # Choosing a path asks the CPU, which is slow in a virtual machine, so it is not timed.
        for kind, path in cases * 8:
            engine.choose_path(path)
            best[kind, path] = min(best[kind, path], best_times({"": call}, inputs[kind], 0.01)[""])
        return [label, *(taken / rows * 1e9 for taken in best.values())]

    report("paths", ["Call", *(", ".join(case) for case in cases)], (row(*c) for c in ALL.items()))
    engine.choose_path(before)


def threads() -> None:
    """Nanoseconds a row on one thread and on two (10⁶ rows, with out=)"""
    rows = 10**6
    names = _names(rows)

    def row(label: str, call: str) -> list[Cell]:
        calls = {str(n): _after(partial(halfturn.set_num_threads, n), call, names) for n in (1, 2)}
        one, two = best_times(calls, seconds=1).values()
        return [label, one / rows * 1e9, two / rows * 1e9, one / two]

    report("threads", ["Call", "one", "two", "gain"], (row(*case) for case in ALL.items()))
    halfturn.set_num_threads(1)


def representations() -> None:
    """Nanoseconds a row for each form of a rotation (10⁴ rows, with out=)"""
    rows = 10**4
    names = _names(rows) | {"spare": np.ones((rows, 4))}
    from_euler = "quat.from_euler('xyz', e, out=out4)"
    to_euler = "quat.to_euler('xyz', {}, out=out3)".format
    cases = {
        "to a matrix": (
            ALL["gibbs.to_matrix"],
            ALL["quat.to_matrix"],
            f"quat.to_matrix({from_euler}, out=out9)",
        ),
        "from a matrix": (
            ALL["gibbs.from_matrix"],
            ALL["quat.from_matrix"],
            to_euler(ALL["quat.from_matrix"]),
        ),
        "compose": (
            ALL["gibbs.compose"],
            ALL["quat.compose"],
            to_euler(f"quat.compose({from_euler}, quat.from_euler('xyz', v, out=spare), out=out4)"),
        ),
        "apply": (ALL["gibbs.apply"], ALL["quat.apply"], f"quat.apply({from_euler}, p, out=out3)"),
    }
    header = ["Gibbs vectors", "quaternions", "Euler angles"]

    def row(label: str, calls: tuple[str, ...]) -> list[Cell]:
        times = best_times(dict(zip(header, calls, strict=True)), names, seconds=0.5)
        return [label, *(taken / rows * 1e9 for taken in times.values())]

    report("representations", ["Operation", *header], (row(*case) for case in cases.items()))


def _in_a_loop(call: Callable[[], object], times: int) -> float:
    """The time of `times` calls that each drop their result, after two more to warm up."""
    timeit.timeit(call, number=2)
    return timeit.timeit(call, number=times)


def _all_kept(call: Callable[[], object], times: int) -> float:
    """The time of `times` calls whose results are all kept, so that each needs new memory."""
    gc.collect()
    start = time.perf_counter()
    results = [call() for _ in range(times)]
    taken = time.perf_counter() - start
    del results
    return taken


def scaling() -> None:
    """Time a row at 10⁷ rows over that at 10⁶, and peak bytes beyond the result at 10⁷"""
    small, large = _names(10**6), _names(10**7)

    def growth(call: str, timer: Callable[[Callable[[], object], int], float]) -> float:
        ten_small, one_large = partial(eval, call, small), partial(eval, call, large)
        best = np.min([(timer(ten_small, 10), timer(one_large, 1)) for _ in range(4)], axis=0)
        return best[1] / best[0]

    def row(label: str, call: str) -> list[Cell]:
        allocating = call.partition(", out=")[0] + ")"
        tracemalloc.start()
        result_bytes = eval(allocating, large).nbytes
        beyond = tracemalloc.get_traced_memory()[1] - result_bytes
        tracemalloc.stop()
        return [
            label,
            growth(call, _in_a_loop),
            growth(allocating, _in_a_loop),
            growth(allocating, _all_kept),
            f"{beyond:,}",
        ]

    calls = ALL | {"np.negative, for comparison": "np.negative(q, out=out4)"}
    report(
        "scaling",
        ["Call", "with out=", "new results, dropped", "new results, kept", "extra bytes"],
        (row(*case) for case in calls.items()),
    )
