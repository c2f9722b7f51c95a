"""The forms that a configuration, a pose and a list of parents may take, beside plain arrays."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import pose
from .._classes.rigid_transform import RigidTransform
from .._classes.rows import adopted
from .._core import inputs

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol, TypeAlias

    from numpy.typing import NDArray

    from .._core.types import Floats, Numbers

    class JointState(Protocol):
        @property
        def name(self) -> Any: ...
        @property
        def position(self) -> Any: ...

    Configuration: TypeAlias = Numbers | Mapping[str, Numbers] | JointState | Sequence[JointState]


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


def configuration(q: Any, joints: Sequence[str], units: tuple[str | None, ...]) -> Any:
    """Plain numbers in the order of `joints`, from values that may have names or units."""
    if inputs.is_lazy(q):
        return q
    if _is_joint_state(q):
        q = _positions(q, "q")
    # The labels of a pandas frame or series count if they are joints' names.
    if isinstance(q, Mapping) or (hasattr(q, "keys") and any(joint in q for joint in joints)):
        values = _by_name(q, "q", joints)
        if all(isinstance(value, float) for value in values):
            return np.array(values)
        return _stacked(values, joints, units)
    if isinstance(q, (list, tuple)) and q and _is_joint_state(q[0]):
        places = (f"q[{i}]" for i in range(len(q)))
        q = [_by_name(_positions(m, at), at, joints) for m, at in zip(q, places, strict=True)]
    return inputs.numbers(q, "q", units)


def _is_joint_state(value: object) -> bool:
    return hasattr(value, "position") and hasattr(value, "name") and not hasattr(value, "keys")


def _positions(message: Any, where: str) -> dict[str, Any]:
    if not _is_joint_state(message):
        raise TypeError(f"{where} must be a JointState message, not {type(message).__name__}.")
    if len(message.name) != len(message.position):
        raise ValueError(
            f"{where} has {len(message.name)} names, but {len(message.position)} positions."
        )
    return dict(zip(message.name, message.position, strict=True))


def _by_name(values: Any, where: str, joints: Sequence[str]) -> list[Any]:
    for joint in joints:
        if joint not in values:
            raise ValueError(
                f"{where} lacks the joint {joint!r}. To hold a joint at 0, make the robot with a "
                "joints= that leaves it out."
            )
    return [values[joint] for joint in joints]


def _stacked(values: list[Any], joints: Sequence[str], units: Sequence[str | None]) -> Floats:
    """As in NumPy, Python's own numbers take the type of the arrays beside them."""
    columns = [
        value if inputs.is_lazy(value) else inputs.floats(value, f"q[{joint!r}]", unit)
        for value, joint, unit in zip(values, joints, units, strict=True)
    ]
    types = {c.dtype for c, v in zip(columns, values, strict=True) if type(v) not in (int, float)}
    if types == {np.dtype(np.float32)}:
        columns = [c if c.dtype == np.float32 else inputs.cast(c, True) for c in columns]
    shape: tuple[int, ...] = ()
    for column, joint in zip(columns, joints, strict=True):
        try:
            shape = shape if column.shape == shape else np.broadcast_shapes(shape, column.shape)
        except ValueError:
            raise ValueError(
                f"q[{joint!r}] has shape {column.shape}, but the joints before it have {shape}."
            ) from None
    if not shape:
        return np.array(columns)
    return np.stack([np.broadcast_to(column, shape) for column in columns], axis=-1)


def parent_indices(parents: Any, most: int) -> NDArray[np.intc]:
    array = inputs.as_array(parents, "parents")
    if array.dtype.kind not in "iu" and array.size:
        raise TypeError(
            f"parents must hold integers, with -1 for a root, but has type {array.dtype}."
        )
    if array.ndim != 1 or len(array) > most:
        raise ValueError(
            f"parents must have shape (J,) with J up to {most:,}, but has {array.shape}."
        )
    rule = f"must be the index of one of the {len(array)} joints, or -1 for a root"
    inputs.require((array >= -1) & (array < len(array)), array, "parents", rule)
    return array.astype(np.intc)
