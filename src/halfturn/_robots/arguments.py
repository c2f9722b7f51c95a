"""The forms that a configuration and a list of parents may take, beside plain arrays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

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

_FLOATS = frozenset([float, np.float64])


def configuration(q: Any, joints: Sequence[str], units: tuple[str | None, ...]) -> Any:
    """Plain numbers in the order of `joints`, from values that may have names or units."""
    if type(q) is not dict and _is_joint_state(q):
        q = _positions(q, "q")
    if type(q) is not dict and inputs.is_lazy(q):
        return q
    # The labels of a pandas frame or series count if they are joints' names.
    if isinstance(q, (dict, Mapping)) or (
        hasattr(q, "keys") and any(joint in q for joint in joints)
    ):
        values = _by_name(q, "q", joints)
        return values if _FLOATS.issuperset(map(type, values)) else _stacked(values, joints, units)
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
    found = [values[joint] for joint in joints if joint in values]
    if len(found) < len(joints):
        missing = next(joint for joint in joints if joint not in values)
        raise ValueError(
            f"{where} lacks the joint {missing!r}. To hold a joint at 0, make the robot with a "
            "joints= that leaves it out."
        )
    return found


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
