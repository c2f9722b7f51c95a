"""Reads an argument that takes poses in any form: transforms, matrices or seven numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import inputs
from .._core.engine import SCALAR_FIRST, operation_named
from .rigid_transform import RigidTransform
from .rows import adopted

if TYPE_CHECKING:
    from .._core.types import Doubles

_UNITS = (None,) * 3 + ("",) * 4
_FROM_MATRIX = {(4, 4): "pose_from_matrix", (3, 4): "pose_from_matrix34"}


def seven_numbers(value: Any, name: str, scalar_first: bool = False) -> Any:
    """Converts a transform or matrices to poses. Anything else is left for a kernel to check."""
    transform = adopted(value)
    if isinstance(transform, RigidTransform):
        return transform.as_pose(scalar_first=scalar_first)
    array = value if inputs.is_lazy(value) else inputs.as_array(value, name, _UNITS)
    line = _FROM_MATRIX.get(array.shape[-2:])
    if line is None:
        return value
    return operation_named(line, name).run(SCALAR_FIRST if scalar_first else 0, None, array)


def unit_poses(value: object, name: str, scalar_first: bool = False) -> Doubles:
    """New float64 rows of (x, y, z, qx, qy, qz, qw), checked and with unit quaternions."""
    normalize = operation_named("pose_normalize", name)
    given = normalize.readable(0, seven_numbers(value, name, scalar_first), 0)
    poses: Doubles = normalize.run(SCALAR_FIRST * bool(scalar_first), np.empty(given.shape), given)
    if scalar_first:
        poses[..., 3:] = np.roll(poses[..., 3:], -1, axis=-1)
    return poses
