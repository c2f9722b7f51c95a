"""The forms that a configuration and a list of parents may take, beside plain arrays."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import holders, inputs
from .._messages.joint_states import is_joint_state, positions_of, velocities_of

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol, TypeAlias

    from numpy.typing import NDArray

    from .._core.types import Numbers

    class JointState(Protocol):
        @property
        def name(self) -> Any: ...
        @property
        def position(self) -> Any: ...

    Configuration: TypeAlias = Numbers | Mapping[str, Numbers] | JointState | Sequence[JointState]

_FLOATS = frozenset([float, np.float64])
_NAMELESS = holders.PLAIN - {np.void}


def configuration(
    q: Any,
    joints: Sequence[str],
    units: tuple[str | None, ...],
    name: str = "q",
    are_rates: bool = False,
) -> Any:
    """Plain numbers in the order of `joints`, from values that may have names or units.

    `name` is the argument's, and `are_rates` takes the velocities of JointState messages.
    """
    # The labels of a pandas frame or series count if any is a joint's name.
    if type(q) is dict or (
        holders.is_pandas(q) and hasattr(q, "keys") and any(j in q for j in joints)
    ):
        return _stacked(_by_name(q, name, joints), name, joints, units)
    if inputs.is_lazy(q):
        return q
    unnamed: list[str] = []
    if (values := _columns(q, name, joints, are_rates, unnamed)) is not None:
        q = _stacked(values, name, joints, units)
    else:
        q = inputs.numbers(_rows(q, name, joints, are_rates, unnamed), name, units)
    if unnamed:
        warnings.warn(
            f"{name} is read by position, since its fields name some joints but not "
            f"{unnamed[0]!r}. Name them all, or pass a plain array.",
            stacklevel=2,
        )
    return q


def _columns(
    q: Any, where: str, joints: Sequence[str], are_rates: bool, unnamed: list[str]
) -> list[Any] | None:
    """Each joint's values, if `q` has fields. A joint that they fail to name joins `unnamed`."""
    if is_joint_state(q):
        return _by_name((velocities_of if are_rates else positions_of)(q, where), where, joints)
    if isinstance(q, Mapping):
        return _by_name(q, where, joints)
    if not (joints and (fields := _fields(q))):
        return None
    lacking = [joint for joint in joints if joint not in fields]
    if not lacking:
        return [q[fields[joint]] for joint in joints]
    if len(lacking) < len(joints):
        if len(fields) != len(joints):
            raise _lacks(where, lacking[0])
        unnamed.append(lacking[0])
    # NumPy reads the other kinds by position, but not its own records.
    is_record = holders.kind_of(q) == "V" and len(fields) == len(joints)
    return [q[field] for field in fields] if is_record else None


def _fields(q: Any) -> dict[Any, Any]:
    """The names in a table or a record, each with the index that gives its values."""
    if isinstance(q, holders.LISTS) or holders.is_pandas(q):
        return {name: i for i, name in enumerate(getattr(q, "_fields", ()))}
    if getattr(q, "dims", None) and q.dims[-1] in getattr(q, "indexes", ()):  # xarray
        return {name: (..., i) for i, name in enumerate(q.indexes[q.dims[-1]])}
    names = getattr(getattr(q, "dtype", None), "names", None)  # NumPy and astropy
    names = names or getattr(q, "column_names", None)  # Arrow
    names = names or getattr(q, "columns", None)  # polars
    if names is None:
        names = q.keys() if hasattr(q, "keys") else ()  # such as a database's row
    return {name: name for name in names}


def _rows(
    q: Any, where: str, joints: Sequence[str], are_rates: bool, unnamed: list[str], depth: int = 0
) -> Any:
    """Nested lists of messages or records, with each of those in the order of `joints`."""
    if not isinstance(q, holders.LISTS) or _NAMELESS.issuperset(map(type, q)):
        return q
    if depth == holders.MOST_DIMENSIONS:
        raise inputs.too_deep(where.partition("[")[0])
    rows, are_messages = [], is_joint_state(q[0])
    for i, row in enumerate(q):
        at = f"{where}[{i}]"
        if are_messages and not is_joint_state(row):
            raise TypeError(f"{at} must be a JointState message, not {type(row).__name__}.")
        values = None if type(row) is list else _columns(row, at, joints, are_rates, unnamed)
        rows.append(
            _rows(row, at, joints, are_rates, unnamed, depth + 1) if values is None else values
        )
    return rows


def _by_name(values: Any, where: str, joints: Sequence[str]) -> list[Any]:
    found = [values[joint] for joint in joints if joint in values]
    if len(found) < len(joints):
        raise _lacks(where, next(joint for joint in joints if joint not in values))
    return found


def _lacks(where: str, joint: str) -> ValueError:
    return ValueError(
        f"{where} lacks the joint {joint!r}. To keep a joint still, make the robot with a hold= "
        "that gives its value."
    )


def _stacked(
    values: list[Any], name: str, joints: Sequence[str], units: Sequence[str | None]
) -> Any:
    """As in NumPy, Python's own numbers take the type of the arrays beside them."""
    if _FLOATS.issuperset(map(type, values)):
        return values
    columns = [
        value if inputs.is_lazy(value) else inputs.floats(value, f"{name}[{joint!r}]", unit)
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
                f"{name}[{joint!r}] has shape {column.shape}, but the joints before it have "
                f"{shape}."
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
