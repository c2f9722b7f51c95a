"""What pytransform3d's transform managers spend their time in, which is mostly its checks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ... import mat4
from .. import conversions, functions
from ..conversions import MATRIX, POSE
from ..guards import Declined, defect, number, vector

if TYPE_CHECKING:
    from contextlib import ExitStack

# The library's default. Half of it is safely inside, whatever the rounding.
_TOLERANCE = 1e-6


def _check_matrix(R: Any, tolerance: Any = _TOLERANCE, strict_check: Any = True) -> Any:
    if defect(R, 3) + conversions.EXACT > number(tolerance) / 2:
        raise Declined
    return R


def _check_transform(A2B: Any, strict_check: Any = True) -> Any:
    if defect(A2B, 4) > _TOLERANCE / 2:
        raise Declined
    return A2B


def _transform_from(R: Any, p: Any, strict_check: Any = True) -> Any:
    return mat4.from_components(vector(p, 3), _check_matrix(R))


def _invert_transform(A2B: Any, strict_check: Any = True, check: Any = True) -> Any:
    return mat4.inverse(_check_transform(A2B))


def _matrix_from_axis_angle(a: Any) -> Any:
    x, y, z, angle = vector(a, 4)
    return conversions.matrix_about((x, y, z), angle)


# As far from a rotation as the fast paths go, so that a stricter release shows.
_ROUGH = POSE * [1, 1 + _TOLERANCE / 4, 1, 1]
TABLE = {
    "pytransform3d.rotations:check_matrix": (_check_matrix, (MATRIX,), (_ROUGH[:3, :3],)),
    "pytransform3d.rotations:matrix_from_axis_angle": (_matrix_from_axis_angle, ([1, -2, 3, 4],)),
    "pytransform3d.transformations:check_transform": (_check_transform, (POSE,), (_ROUGH,)),
    "pytransform3d.transformations:transform_from": (_transform_from, (MATRIX, [1, 2, 3])),
    "pytransform3d.transformations:invert_transform": (_invert_transform, (POSE,), (_ROUGH,)),
}


def install(undo: ExitStack) -> list[str]:
    return functions.replace(undo, "pytransform3d", TABLE)
