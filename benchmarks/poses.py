"""Time 4x4 matrices, headings, unchecked products and splines beside the usual way, on one thread.

Run ``python benchmarks/poses.py``.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from figures import Cell, report
from samples import arrays
from timing import Seconds, best_times, count, gains

import halfturn
from halfturn import PoseSpline, RigidTransform, mat4, pose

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


KNOTS, TIMES = 1_000, 100_000


def splines_through(knots: int) -> dict[str, Any]:
    """A random walk at uneven times, with our spline through it and SciPy's two."""
    from scipy.interpolate import CubicSpline
    from scipy.spatial.transform import Rotation, RotationSpline

    rng = np.random.default_rng(0)
    times = rng.uniform(0.05, 0.15, knots).cumsum()
    path = pose.accumulate(pose.from_exp_coords(rng.normal(0, 0.1, (knots, 6))))
    transforms, rotations = RigidTransform.from_pose(path), Rotation.from_quat(path[:, 3:])
    positions = path[:, :3].copy()
    slopes = np.diff(positions, axis=0)[[0, -1]] / np.diff(times)[[0, -1], None]

    def fit_ours() -> PoseSpline:
        return PoseSpline(times, transforms)

    def fit_scipys() -> tuple[Any, Any]:
        ends = [(1, slope) for slope in slopes]
        return RotationSpline(times, rotations), CubicSpline(times, positions, bc_type=ends)

    names: dict[str, Any] = {"fit_ours": fit_ours, "fit_scipys": fit_scipys, "ours": fit_ours()}
    names["turning"], names["moving"] = fit_scipys()
    return names | {"t": np.linspace(times[0], times[-1], TIMES)}


def check_splines(names: dict[str, Any]) -> None:
    ours, turning, moving, t = (names[name] for name in ("ours", "turning", "moving", "t"))
    pairs = [
        (ours(t).rotation.as_matrix(), turning(t).as_matrix()),
        (ours(t).translation, moving(t)),
    ]
    for order in 1, 2:
        pairs += [(ours(t, order)[:, :3], turning(t, order))]
        pairs += [(ours(t, order, frame="aligned")[:, 3:], moving(t, order))]
    if any(abs(a - b).max() > 1e-6 * abs(b).max() for a, b in pairs):
        sys.exit("PoseSpline and SciPy's splines disagree")


def spline_row(
    work: str, rows: int, ours: str, scipys: str, names: dict[str, Any], target: str = ""
) -> list[Cell]:
    found = gains({"ours": ours, "SciPy": scipys}, names, seconds=0.5)
    taken = found["ours"]
    return [work, count(rows), Seconds(taken), Seconds(taken / rows), found["SciPy"], target]


def spline_rows() -> Iterator[list[Cell]]:
    """SciPy leaves its two parts along different axes, so it does less than we do."""
    names = splines_through(KNOTS)
    check_splines(names)
    shuffled = names | {"t": np.random.default_rng(0).permutation(names["t"])}
    for order, what in enumerate(["Poses", "Velocities", "Accelerations"]):
        calls = f"ours(t, {order})", f"(turning(t, {order}), moving(t, {order}))"
        yield spline_row(f"{what} at rising times", TIMES, *calls, names, "15")
        yield spline_row(f"{what} at shuffled times", TIMES, *calls, shuffled)
    for knots in KNOTS, 10 * KNOTS:
        yield spline_row("Fitting", knots, "fit_ours()", "fit_scipys()", splines_through(knots))


def splines() -> None:
    """A PoseSpline through 1,000 poses, beside SciPy's RotationSpline and CubicSpline."""
    halfturn.set_num_threads(1)
    header = ["Work", "Rows", "Time", "For each row", "Times as fast as SciPy", "Target"]
    report("splines", header, spline_rows())


if __name__ == "__main__":
    poses()
    splines()
