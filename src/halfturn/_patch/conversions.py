"""What the fast paths of several libraries share. All of them write quaternions with w first."""

from __future__ import annotations

from math import cos, hypot, sin
from typing import Any

import numpy as np

from .. import tf_transformations as tf
from .._core import euler
from .._core.engine import SCALAR_FIRST, Operation
from .guards import Declined, defect, number, vector

# Each takes the options, then None for a new array, and then its inputs.
FROM_MATRIX = Operation("quat_from_matrix", "matrix").run
TO_MATRIX = Operation("quat_to_matrix", "quaternion").run
PRODUCT = Operation("quat_product", "left", "right").run
RECIPROCAL = Operation("quat_reciprocal", "quaternion").run
SLERP = Operation("quat_slerp", "start", "end", "fraction").run
_FROM_EULER = Operation("quat_from_euler", "angles").run
_ABOUT_AXIS = Operation("unit_from_axis_angle", "axis", "angle").run

# Up to this defect, every way of reading a matrix gives the same rotation within rounding.
EXACT = 2e-14
# A number that decides a sign or a branch must be this far from where the choice changes.
TIE = 1e-9
# Nearer than this to gimbal lock, rounding errors grow more than a hundredfold.
_BESIDE_LOCK = 0.01

_AXES = {
    ("s" if seq.islower() else "r") + seq.lower(): options
    for seq, options in euler.OPTIONS.items()
    if len(seq) == 3
}

# Arguments to probe with: two turns in opposite hemispheres, and the matrix of the first.
UNIT, OTHER_UNIT = np.array([0.5, -0.1, 0.5, 0.7]), np.array([-0.8, 0.4, 0.2, -0.4])
MATRIX = TO_MATRIX(SCALAR_FIRST, None, UNIT)
POSE = np.block([[MATRIX, np.array([[1.0], [2.0], [3.0]])], [np.eye(4)[3]]])
ANGLES = [(0.3, -0.7, 2.5), (4, 2.0, -1, "rzxz"), (0.3, -0.7, 2.5, "syxz")]


def clear_angles(angles: tuple[float, float, float], axes: str) -> tuple[float, float, float]:
    """Declines Euler angles at which rounding decides how they read back: at lock, and at ±π."""
    first, middle, last = angles
    from_lock = sin(middle) if axes[1] == axes[3] else cos(middle)
    if -_BESIDE_LOCK < from_lock < _BESIDE_LOCK or cos(first) == -1 or cos(last) == -1:
        raise Declined
    return angles


def rotation(value: Any) -> tuple[float, ...]:
    """A quaternion that is too long for any library to take it as the identity."""
    q = vector(value, 4)
    if hypot(*q) < 1e-6:
        raise Declined
    return q


def quaternion_of_euler(ai: Any, aj: Any, ak: Any, axes: Any = "sxyz") -> Any:
    angles = clear_angles((number(ai), number(aj), number(ak)), axes)
    return _FROM_EULER(_AXES[axes] | SCALAR_FIRST, None, angles)


def euler_of_quaternion(quaternion: Any, axes: Any = "sxyz") -> tuple[float, float, float]:
    w, x, y, z = rotation(quaternion)
    return clear_angles(tf.euler_from_quaternion((x, y, z, w), axes), axes)


def euler_of_matrix(mat: Any, axes: Any = "sxyz") -> tuple[float, float, float]:
    """`mat` is 3×3 or 4×4."""
    if defect(mat, len(mat)) > EXACT:
        raise Declined
    return clear_angles(tf.euler_from_matrix(mat, axes), axes)


def nearest_quaternion(matrix: Any, size: int) -> Any:
    """The top eigenvector, with w > 0. At a half-turn, the library's solver picks the sign."""
    if defect(matrix, size) > 0.01:
        raise Declined
    q = FROM_MATRIX(SCALAR_FIRST, None, matrix if size == 3 else matrix[:3, :3])
    w = q.item(0)
    if -TIE < w < TIE:
        raise Declined
    return q if w > 0 else -q


def quaternion_about(axis: Any, angle: Any) -> Any:
    x, y, z, w = _ABOUT_AXIS(0, None, vector(axis, 3), number(angle)).tolist()
    return np.array((w, x, y, z))


def matrix_about(axis: Any, angle: Any) -> Any:
    return TO_MATRIX(0, None, _ABOUT_AXIS(0, None, vector(axis, 3), number(angle)))


def pose_about(axis: Any, angle: Any, point: Any) -> Any:
    direction = vector(axis, 3)
    if not any(direction):
        raise Declined
    return tf.rotation_matrix(number(angle), direction, None if point is None else vector(point, 3))


def conjugate(q: Any) -> Any:
    w, x, y, z = vector(q, 4)
    return np.array((w, -x, -y, -z))
