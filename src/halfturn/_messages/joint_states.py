"""Reads the positions in JointState messages."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import inputs
from .fields import stamp_of

if TYPE_CHECKING:
    from .._core.types import Doubles, Flags


def is_joint_state(value: object) -> bool:
    return hasattr(value, "position") and hasattr(value, "name") and not hasattr(value, "keys")


def _fields_of(message: Any, where: str, may_be_empty: bool = False) -> tuple[Any, Any]:
    """The names, and a position for each. With `may_be_empty`, there may be no positions at all."""
    if not is_joint_state(message):
        raise TypeError(f"{where} must be a JointState message, not {type(message).__name__}.")
    names, positions = message.name, message.position
    if len(names) != len(positions) and not (may_be_empty and len(positions) == 0):
        raise ValueError(f"{where} has {len(names)} names, but {len(positions)} positions.")
    return names, positions


def positions_of(message: Any, where: str) -> dict[str, Any]:
    return dict(zip(*_fields_of(message, where), strict=True))


def velocities_of(message: Any, where: str) -> dict[str, Any]:
    names = _fields_of(message, where, may_be_empty=True)[0]
    velocities = getattr(message, "velocity", ())
    if len(names) != len(velocities):
        raise ValueError(f"{where} has {len(names)} names, but {len(velocities)} velocities.")
    return dict(zip(names, velocities, strict=True))


def read(
    states: Any, name: str, units: dict[str, str | None], stamps: list[int] | None
) -> tuple[Doubles, Flags]:
    """Reads one message, or each of many as it arrives, and adds its stamp to any `stamps`.

    Returns a row for each message, with a column for each joint in `units`, and which of those
    positions the messages give.
    """
    is_one = is_joint_state(states) or not hasattr(states, "__iter__")
    # Each publisher has one list of names. These are the indices and positions of its messages.
    publishers: dict[tuple[str, ...], tuple[list[int], list[Any]]] = {}
    count = 0
    for count, message in enumerate([states] if is_one else states, 1):
        where = name if is_one else f"{name}[{count - 1}]"
        names, positions = _fields_of(message, where, may_be_empty=True)
        indices, rows = publishers.setdefault(tuple(names), ([], []))
        if len(positions):
            indices.append(count - 1)
            rows.append(positions.copy() if type(positions) is np.ndarray else list(positions))
        if stamps is not None:
            try:
                stamps.append(stamp_of(message))
            except (AttributeError, TypeError) as error:
                raise TypeError(f"{where} has no ROS time as its header.stamp.") from error
    if units and not any(joint in units for names in publishers for joint in names):
        raise ValueError(f"No message in {name} names a joint, such as {next(iter(units))!r}.")

    columns = {joint: n for n, joint in enumerate(units)}
    values, given = np.zeros((count, len(units))), np.zeros((count, len(units)), bool)
    for names, (indices, rows) in publishers.items():
        own = {columns[joint]: n for n, joint in enumerate(names) if joint in columns}
        if own and rows:
            numbers = inputs.doubles(rows, name, tuple(map(units.get, names)))
            places = np.ix_(indices, list(own))
            values[places], given[places] = numbers[:, list(own.values())], True
    return values, given
