"""Time 4x4 matrices, headings and unchecked products beside the usual way, on one thread.

Run ``python benchmarks/poses.py``.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from figures import Cell, report
from samples import arrays
from timing import Seconds, best_times, count

import halfturn
from halfturn import mat4, pose

ROWS = 10_000
# Our call, the usual way, and the gain wanted for one row and for many. None leaves that size out.
WORK = [
    ("mat4.inverse(A)", "np.linalg.inv(A)", "25", "50"),
    ("mat4.compose(A, B)", "A @ B", "6", "4"),
    ("mat4.relative(A, B)", "np.linalg.inv(A) @ B", "", ""),
    ("mat4.apply(T, p)", "p @ T[:3, :3].T + T[:3, 3]", "", ""),
    ("quat.yaw(q)", "quat.to_euler('ZYX', q)[..., 0]", None, "2"),
    ("kinematics.wrap_angle(x)", "(x + np.pi) % (2 * np.pi) - np.pi", None, ""),
    ("quat.compose(q, q2, assume_valid=True)", "quat.compose(q, q2)", None, "1.3"),
    ("pose.compose(a, b, assume_valid=True)", "pose.compose(a, b)", None, "1.3"),
]


def inputs(rows: int | None) -> dict[str, Any]:
    names = arrays(rows) | {"mat4": mat4, "kinematics": halfturn.kinematics}
    names |= {"A": pose.to_matrix(names["a"]), "B": pose.to_matrix(names["b"])}
    return names | {"T": names["A"].reshape(-1, 4, 4)[0], "x": 10 * names["p"][..., 0]}


def table_rows() -> Iterator[list[Cell]]:
    for ours, usual, *targets in WORK:
        for rows, target in zip((None, ROWS), targets, strict=True):
            if target is None:
                continue
            names = inputs(rows)
            if not np.allclose(eval(ours, names), eval(usual, names), rtol=0, atol=1e-12):
                sys.exit(f"{ours} and {usual} disagree")
            best = best_times({"ours": ours, "usual": usual}, names, seconds=0.5)
            gain = best["usual"] / best["ours"]
            yield [f"`{ours}`", count(rows or 1), Seconds(best["ours"]), f"`{usual}`", gain, target]


def poses() -> None:
    """4x4 matrices, headings and unchecked products."""
    halfturn.set_num_threads(1)
    report("poses", ["Call", "Rows", "Time", "Beside", "Times as fast", "Target"], table_rows())


if __name__ == "__main__":
    poses()
