"""The conversions and products of transforms3d.

Those from a matrix to an axis are not here: an eigenvector solver picks the sign of each axis.
"""

from __future__ import annotations

from math import atan2, hypot
from typing import TYPE_CHECKING, Any

from .. import conversions, functions, report
from ..conversions import ANGLES, EXACT, MATRIX, OTHER_UNIT, POSE, UNIT, array_of, rotation
from ..guards import Declined, vector

if TYPE_CHECKING:
    from contextlib import ExitStack

_read = vector  # several of the library's parameters have this name


def _rotate_vector(v: Any, q: Any, is_normalized: Any = True) -> Any:
    turn = rotation(q)
    turned = conversions.matrix_of_quaternion(turn).dot(_read(v, 3))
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
    return array_of((x / length, y / length, z / length)), 2 * atan2(length, w)


def _euler2axangle(ai: Any, aj: Any, ak: Any, axes: Any = "sxyz") -> Any:
    return _quat2axangle(conversions.quaternion_of_euler(ai, aj, ak, axes))


def _axangle2euler(vector: Any, theta: Any, axes: Any = "sxyz") -> Any:
    return conversions.euler_of_quaternion(conversions.quaternion_about(vector, theta), axes)


_TURNS = [([1, -2, 3], 0.5), ([0, 0.6, 0.8], -4, True)]
_QUATERNIONS = {
    "quat2mat": (conversions.matrix_of_quaternion, (UNIT,), ([1, 2, 3, 4],)),
    "mat2quat": (conversions.quaternion_of_matrix, (MATRIX,), (MATRIX.T + 1e-3,)),
    "qmult": (conversions.product, (UNIT, OTHER_UNIT), ([1, 2, 3, 4], UNIT)),
    "qconjugate": (conversions.conjugate, (UNIT,), ([1, 2, 3, 4],)),
    "rotate_vector": (_rotate_vector, ([1, 2, 3], 2 * UNIT)),
    "axangle2quat": (_axangle2quat, *_TURNS),
    "quat2axangle": (_quat2axangle, (UNIT,), (2 * OTHER_UNIT,)),
}
if report.version("transforms3d").startswith("0.3."):  # as in Ubuntu 22.04
    _QUATERNIONS["rotate_vector"] = (lambda v, q: _rotate_vector(v, q), ([1, 2, 3], 2 * UNIT))
_AXANGLES = {
    "axangle2mat": (_axangle2mat, *_TURNS),
    "axangle2aff": (_axangle2aff, _TURNS[0], (*_TURNS[0], [1, 0, 2])),
}
_EULER = {
    "euler2mat": (conversions.matrix_of_euler, *ANGLES),
    "euler2quat": (conversions.quaternion_of_euler, *ANGLES),
    "euler2axangle": (_euler2axangle, *ANGLES),
    "mat2euler": (conversions.euler_of_matrix, (MATRIX,), (POSE, "rzyz")),
    "quat2euler": (conversions.euler_of_quaternion, (UNIT,), (2 * OTHER_UNIT, "rzyz")),
    "axangle2euler": (_axangle2euler, _TURNS[0], (*_TURNS[0], "rzyz")),
}
_MODULES: dict[str, Any] = {"quaternions": _QUATERNIONS, "axangles": _AXANGLES, "euler": _EULER}
TABLE = {
    f"transforms3d.{module}:{name}": row
    for module, rows in _MODULES.items()
    for name, row in rows.items()
}


def install(undo: ExitStack) -> list[str]:
    return functions.replace(undo, "transforms3d", TABLE)
