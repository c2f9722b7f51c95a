"""A pose in any of its forms, for the classes that take them all."""

from __future__ import annotations

import re
from typing import Any

from .. import pose
from .._core import inputs
from .rigid_transform import RigidTransform
from .rows import adopted


def seven_numbers(value: Any, name: str, scalar_first: bool = False) -> Any:
    """Converts a transform or matrices to poses. Anything else is left as it is."""
    transform = adopted(value)
    if isinstance(transform, RigidTransform):
        return transform.as_pose(scalar_first=scalar_first)
    array = value if inputs.is_lazy(value) else inputs.as_array(value, name)
    if array.shape[-2:] not in ((4, 4), (3, 4)):
        return value
    try:
        return pose.from_matrix(array, scalar_first=scalar_first)
    except ValueError as error:
        raise ValueError(re.sub(r"^m\b", name, str(error))) from None
