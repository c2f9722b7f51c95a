"""The same statements on SciPy's classes and on ours."""

from __future__ import annotations

import pickle
import re
import statistics
from typing import Any

import numpy as np
from figures import Cell, report
from samples import arrays
from scipy.spatial import transform
from timing import count, gains

import halfturn

SIZES = (None, 10, 100, 10**4, 10**6)

# Names in capitals exist once for each library.
COMMON = {
    "from_quat": "R.from_quat(q)",
    "from_matrix": "R.from_matrix(m)",
    "from_rotvec": "R.from_rotvec(v)",
    "from_euler": "R.from_euler('xyz', e)",
    "as_quat": "A.as_quat()",
    "as_matrix": "A.as_matrix()",
    "as_rotvec": "A.as_rotvec()",
    "as_euler": "A.as_euler('xyz')",
    "a * b": "A * B",
    "inv": "A.inv()",
    "apply, row by row": "A.apply(p)",
    "apply, one on many": "ONE.apply(p)",
    "magnitude": "A.magnitude()",
    "Slerp call": "SLERP(times)",
    "RigidTransform a * b": "F * G",
    "RigidTransform.inv": "F.inv()",
    "RigidTransform.apply": "F.apply(p)",
}
OTHER = {
    "from_matrix, assume_valid": "R.from_matrix(m, assume_valid=True)",
    "from_mrp": "R.from_mrp(v)",
    "from_davenport": "R.from_davenport(axes, 'e', e)",
    "as_quat, canonical": "A.as_quat(True)",
    "as_mrp": "A.as_mrp()",
    "as_davenport": "A.as_davenport(axes, 'e')",
    "a ** 0.3": "A ** 0.3",
    "approx_equal": "A.approx_equal(B)",
    "mean": "A.mean()",
    "reduce": "A.reduce(GROUP)",
    "create_group": "R.create_group(group)",
    "identity": "R.identity(rows)",
    "random": "R.random(rows, rng=rng)",
    "align_vectors": "R.align_vectors(v, p)",
    "concatenate": "R.concatenate([A, B])",
    "a[i]": "KNOTS[1]",
    "a[indices]": "KNOTS[indices]",
    "a[:] = b": "TARGET[:] = B",
    "pickle round trip": "pickle.loads(pickle.dumps(A))",
    "Slerp()": "SLERP_CLASS(knot_times, KNOTS)",
    "RotationSpline()": "SPLINE_CLASS(knot_times, SMOOTH)",
    "RotationSpline call": "SPLINE(times)",
    "RotationSpline rate": "SPLINE(times, 1)",
    "RotationSpline acceleration": "SPLINE(times, 2)",
    "RigidTransform.from_matrix": "T.from_matrix(matrices)",
    "RigidTransform.from_components": "T.from_components(p, A)",
    "RigidTransform.from_rotation": "T.from_rotation(A)",
    "RigidTransform.from_translation": "T.from_translation(p)",
    "RigidTransform.from_exp_coords": "T.from_exp_coords(twists)",
    "RigidTransform.from_dual_quat": "T.from_dual_quat(duals)",
    "RigidTransform.identity": "T.identity(rows)",
    "RigidTransform.concatenate": "T.concatenate([F, G])",
    "RigidTransform.as_matrix": "F.as_matrix()",
    "RigidTransform.as_components": "F.as_components()",
    "RigidTransform.as_exp_coords": "F.as_exp_coords()",
    "RigidTransform.as_dual_quat": "F.as_dual_quat()",
    "RigidTransform.rotation": "F.rotation",
    "RigidTransform.translation": "F.translation",
    "RigidTransform a ** 0.3": "F ** 0.3",
    "RigidTransform.mean": "F.mean()",
    "RigidTransform a[indices]": "POSES[indices]",
}


def _objects(library: Any, data: dict[str, Any]) -> dict[str, Any]:
    rotation, pose = library.Rotation, library.RigidTransform
    a, b = rotation.from_quat(data["q"]), rotation.from_quat(data["q2"])
    knots = rotation.random(len(data["knot_times"]), rng=1)
    few = rotation.random(100, rng=2)
    return {
        "R": rotation,
        "T": pose,
        "SLERP_CLASS": library.Slerp,
        "SPLINE_CLASS": library.RotationSpline,
        "A": a,
        "B": b,
        "ONE": few[0],
        "F": pose.from_components(data["p"], a),
        "G": pose.from_components(data["v"], b),
        "GROUP": rotation.create_group("T"),
        "KNOTS": knots,
        "POSES": pose.from_rotation(knots),
        "SMOOTH": rotation.from_rotvec(np.sin(np.outer(data["knot_times"], [0.1, 0.2, 0.3]))),
        "TARGET": rotation.concatenate([a]),
        "SLERP": library.Slerp(np.arange(100.0), few),
        "SPLINE": library.RotationSpline(np.arange(100.0), few),
    }


def names_for(rows: int | None) -> dict[str, Any]:
    names = arrays(rows)
    rng = np.random.default_rng(3)
    names |= {
        "rows": rows,
        "rng": rng,
        "pickle": pickle,
        "axes": np.eye(3),
        "group": f"C{rows or 1}",
        "times": 12.3 if rows is None else np.linspace(0, 99, rows),
        "knot_times": np.arange(float(rows or 2)),
        "indices": rng.integers(rows or 2, size=rows or 1),
    }
    for prefix, library in (("ours", halfturn), ("theirs", transform)):
        names |= {f"{prefix}_{name}": value for name, value in _objects(library, names).items()}
    pose = names["ours_F"]
    return names | {
        "matrices": pose.as_matrix(),
        "twists": pose.as_exp_coords(),
        "duals": pose.as_dual_quat(),
    }


def _times(statement: str, names: dict[str, Any]) -> dict[str, float]:
    calls = {
        who: re.sub(r"\b[A-Z][A-Z_]*\b", rf"{who}_\g<0>", statement) for who in ("ours", "theirs")
    }
    return gains(calls, names, seconds=0.06)


def _report(name: str, statements: dict[str, str]) -> None:
    ratios: dict[str, list[float]] = {label: [] for label in statements}
    single = {}
    for rows in SIZES:
        names = names_for(rows)
        for label, statement in statements.items():
            found = _times(statement, names)
            ratios[label].append(found["theirs"])
            single.setdefault(label, found["ours"])
    table: list[list[Cell]] = [[label, single[label], *row] for label, row in ratios.items()]
    means = map(statistics.geometric_mean, zip(*ratios.values(), strict=True))
    table.append(["Geometric mean", "", *means])
    report(name, ["Call", "Ours, for one", *(count(rows or 1) for rows in SIZES)], table)


def scipy_common() -> None:
    """Times faster than SciPy, by the number of rotations: the common calls"""
    _report("scipy_common", COMMON)


def scipy_other() -> None:
    """Times faster than SciPy, by the number of rotations: the other methods"""
    _report("scipy_other", OTHER)
