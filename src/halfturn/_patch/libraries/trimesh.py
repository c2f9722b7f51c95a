"""The functions of `trimesh.transformations` that have kernels."""

from __future__ import annotations

from math import hypot
from operator import mul
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import tf_transformations as tf
from ..._core.engine import SCALAR_FIRST
from .. import conversions, functions
from ..conversions import ANGLES, OTHER_UNIT, POSE, TIE, UNIT, clear_angles, rotation
from ..guards import Declined, entries, number, vector

if TYPE_CHECKING:
    from contextlib import ExitStack


def _translation_matrix(direction: Any) -> Any:
    return tf.translation_matrix(vector(direction, 3))


def _rotation_matrix(angle: Any, direction: Any, point: Any = None) -> Any:
    return conversions.pose_about(direction, angle, point)


def _euler_matrix(ai: Any, aj: Any, ak: Any, axes: Any = "sxyz") -> Any:
    if not axes.islower():
        raise Declined
    return tf.euler_matrix(*clear_angles((number(ai), number(aj), number(ak)), axes), axes)


def _euler_from_matrix(matrix: Any, axes: Any = "sxyz") -> Any:
    return tuple(map(np.float64, conversions.euler_of_matrix(matrix, axes)))


def _euler_from_quaternion(quaternion: Any, axes: Any = "sxyz") -> Any:
    return tuple(map(np.float64, conversions.euler_of_quaternion(quaternion, axes)))


def _quaternion_about_axis(angle: Any, axis: Any) -> Any:
    if hypot(*vector(axis, 3)) < TIE:
        raise Declined
    return conversions.quaternion_about(axis, angle)


def _quaternion_matrix(quaternion: Any) -> Any:
    w, x, y, z = rotation(quaternion)
    return tf.quaternion_matrix((x, y, z, w))


def _quaternion_from_matrix(matrix: Any, isprecise: Any = False) -> Any:
    if isprecise:
        raise Declined
    return conversions.nearest_quaternion(matrix, len(matrix))


def _quaternion_multiply(quaternion1: Any, quaternion0: Any) -> Any:
    return conversions.PRODUCT(SCALAR_FIRST, None, vector(quaternion1, 4), vector(quaternion0, 4))


def _quaternion_conjugate(quaternion: Any) -> Any:
    return conversions.conjugate(quaternion)


def _quaternion_inverse(quaternion: Any) -> Any:
    return conversions.RECIPROCAL(SCALAR_FIRST, None, vector(quaternion, 4))


def _quaternion_slerp(
    quat0: Any, quat1: Any, fraction: Any, spin: Any = 0, shortestpath: Any = True
) -> Any:
    start, end = rotation(quat0), rotation(quat1)
    cosine = sum(map(mul, start, end)) / (hypot(*start) * hypot(*end))
    # The library has rules of its own for the far end, and for ends that nearly meet.
    is_plain = 0 <= number(fraction) < 1 and TIE < abs(cosine) < 1 - 1e-14
    if not is_plain or number(spin) or not shortestpath:
        raise Declined
    return conversions.SLERP(SCALAR_FIRST, None, start, end, number(fraction))


# trimesh scales and then shears, where tf_transformations shears first.


def _compose_matrix(
    scale: Any = None,
    shear: Any = None,
    angles: Any = None,
    translate: Any = None,
    perspective: Any = None,
) -> Any:
    if perspective is not None:
        raise Declined
    x, y, z = (1.0, 1.0, 1.0) if scale is None else vector(scale, 3)
    if shear is not None:
        xy, xz, yz = vector(shear, 3)
        shear = xy * y / x, xz * z / x, yz * z / y
    if angles is not None:
        first, middle, last = vector(angles, 3)
        angles = clear_angles((first, middle, last), "sxyz")
    shift = None if translate is None else vector(translate, 3)
    return tf.compose_matrix((x, y, z), shear, angles, shift)


def _decompose_matrix(matrix: Any) -> Any:
    *rows, last_row = (entries(row, 4) for row in matrix)
    scale, shear, angles, shift, _ = tf.decompose_matrix((*rows, last_row))
    x, y, z = scale
    shears = [shear[0] * x / y, shear[1] * x / z, shear[2] * y / z]
    # A strong shear magnifies rounding errors.
    if last_row != (0, 0, 0, 1) or x < 0 or hypot(*shears) > 10:
        raise Declined
    turn = list(map(np.float64, clear_angles(angles, "sxyz")))
    return scale, shears, turn, shift, np.array(last_row)


_PARTS = ([1, 2, 3], [0.1, 0.2, 0.3], ANGLES[0], [4, 5, 6])
_ROWS = {
    "translation_matrix": (_translation_matrix, ([1, 2, 3],)),
    "rotation_matrix": (_rotation_matrix, (0.5, [1, -2, 3]), (-4, [0, 0, 1], [1, 0, 2])),
    "euler_matrix": (_euler_matrix, *ANGLES),
    "euler_from_matrix": (_euler_from_matrix, (POSE,), (POSE, "rzyz")),
    "euler_from_quaternion": (_euler_from_quaternion, (UNIT,), (2 * OTHER_UNIT, "rzyz")),
    "quaternion_from_euler": (conversions.quaternion_of_euler, *ANGLES),
    "quaternion_about_axis": (_quaternion_about_axis, (0.5, [1, -2, 3]), (-4, [0, 0, 1])),
    "quaternion_matrix": (_quaternion_matrix, (UNIT,), ([1, 2, 3, 4],)),
    "quaternion_from_matrix": (_quaternion_from_matrix, (POSE,), (POSE[:3, :3].T + 1e-3,)),
    "quaternion_multiply": (_quaternion_multiply, (UNIT, OTHER_UNIT), ([1, 2, 3, 4], UNIT)),
    "quaternion_conjugate": (_quaternion_conjugate, ([1, 2, 3, 4],)),
    "quaternion_inverse": (_quaternion_inverse, ([1, 2, 3, 4],)),
    "quaternion_slerp": (_quaternion_slerp, (UNIT, 2 * OTHER_UNIT, 0.3)),
    "compose_matrix": (_compose_matrix, _PARTS, ()),
    "decompose_matrix": (_decompose_matrix, (POSE,), (tf.compose_matrix(*_PARTS),)),
}
TABLE = {f"trimesh.transformations:{name}": row for name, row in _ROWS.items()}


def install(undo: ExitStack) -> list[str]:
    return functions.replace(undo, "trimesh", TABLE)
