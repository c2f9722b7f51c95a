"""The conversions and products of transforms3d.

Those from a matrix to an axis are not here: an eigenvector solver picks the sign of each axis.
"""

from __future__ import annotations

from math import atan2, hypot
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.engine import SCALAR_FIRST
from .. import conversions, functions
from ..conversions import (
    ANGLES,
    EXACT,
    MATRIX,
    OTHER_UNIT,
    POSE,
    PRODUCT,
    TO_MATRIX,
    UNIT,
    conjugate,
    euler_of_matrix,
    euler_of_quaternion,
    quaternion_of_euler,
    rotation,
)
from ..guards import Declined, vector

if TYPE_CHECKING:
    from contextlib import ExitStack

_read = vector  # several of the library's parameters have this name


def _quat2mat(q: Any) -> Any:
    return TO_MATRIX(SCALAR_FIRST, None, rotation(q))


def _mat2quat(M: Any) -> Any:
    return conversions.nearest_quaternion(M, 3)


def _qmult(q1: Any, q2: Any) -> Any:
    left, right = _read(q1, 4), _read(q2, 4)
    if not isinstance(q1[0], float) and not any(isinstance(x, float) for x in (*q1, *q2)):
        raise Declined  # the product is of integers
    return PRODUCT(SCALAR_FIRST, None, left, right)


def _rotate_vector(v: Any, q: Any, is_normalized: Any = True) -> Any:
    turn = rotation(q)
    turned = TO_MATRIX(SCALAR_FIRST, None, turn).dot(_read(v, 3))
    return turned * hypot(*turn) ** 2 if is_normalized else turned


def _require_unit(axis: Any) -> None:
    """The library believes a caller who says that the axis is a unit."""
    if abs(hypot(*_read(axis, 3)) - 1) > EXACT:
        raise Declined


def _axangle2quat(vector: Any, theta: Any, is_normalized: Any = False) -> Any:
    if is_normalized:
        _require_unit(vector)
    return conversions.quaternion_about(vector, theta)


def _axangle2mat(axis: Any, angle: Any, is_normalized: Any = False) -> Any:
    if is_normalized:
        _require_unit(axis)
    return conversions.matrix_about(axis, angle)


def _axangle2aff(axis: Any, angle: Any, point: Any = None) -> Any:
    return conversions.pose_about(axis, angle, point)


def _quat2axangle(quat: Any, identity_thresh: Any = None) -> Any:
    w, x, y, z = rotation(quat)
    length = hypot(x, y, z)
    # The library's arccosine loses digits at small angles.
    if identity_thresh is not None or length < 1e-3 * abs(w):
        raise Declined
    return np.array((x / length, y / length, z / length)), 2 * atan2(length, w)


def _euler2mat(ai: Any, aj: Any, ak: Any, axes: Any = "sxyz") -> Any:
    return TO_MATRIX(SCALAR_FIRST, None, quaternion_of_euler(ai, aj, ak, axes))


def _euler2axangle(ai: Any, aj: Any, ak: Any, axes: Any = "sxyz") -> Any:
    return _quat2axangle(quaternion_of_euler(ai, aj, ak, axes))


def _axangle2euler(vector: Any, theta: Any, axes: Any = "sxyz") -> Any:
    return euler_of_quaternion(conversions.quaternion_about(vector, theta), axes)


_TURNS = [([1, -2, 3], 0.5), ([0, 0.6, 0.8], -4, True)]
TABLE = {
    "transforms3d.quaternions:quat2mat": (_quat2mat, (UNIT,), ([1, 2, 3, 4],)),
    "transforms3d.quaternions:mat2quat": (_mat2quat, (MATRIX,), (MATRIX.T + 1e-3,)),
    "transforms3d.quaternions:qmult": (_qmult, (UNIT, OTHER_UNIT), ([1, 2, 3, 4], UNIT)),
    "transforms3d.quaternions:qconjugate": (conjugate, (UNIT,), ([1, 2, 3, 4],)),
    "transforms3d.quaternions:rotate_vector": (_rotate_vector, ([1, 2, 3], 2 * UNIT)),
    "transforms3d.quaternions:axangle2quat": (_axangle2quat, *_TURNS),
    "transforms3d.quaternions:quat2axangle": (_quat2axangle, (UNIT,), (2 * OTHER_UNIT,)),
    "transforms3d.axangles:axangle2mat": (_axangle2mat, *_TURNS),
    "transforms3d.axangles:axangle2aff": (_axangle2aff, _TURNS[0], (*_TURNS[0], [1, 0, 2])),
    "transforms3d.euler:euler2mat": (_euler2mat, *ANGLES),
    "transforms3d.euler:euler2quat": (quaternion_of_euler, *ANGLES),
    "transforms3d.euler:euler2axangle": (_euler2axangle, *ANGLES),
    "transforms3d.euler:mat2euler": (euler_of_matrix, (MATRIX,), (POSE, "rzyz")),
    "transforms3d.euler:quat2euler": (euler_of_quaternion, (UNIT,), (2 * OTHER_UNIT, "rzyz")),
    "transforms3d.euler:axangle2euler": (_axangle2euler, _TURNS[0], (*_TURNS[0], "rzyz")),
}


def install(undo: ExitStack) -> list[str]:
    return functions.replace(undo, "transforms3d", TABLE)
