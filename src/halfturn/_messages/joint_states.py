"""Reads the positions in JointState messages."""

from __future__ import annotations

from typing import Any

import numpy as np

from .fields import stamp_of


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
    states: Any, name: str, stamps: list[int] | None
) -> tuple[int, dict[tuple[str, ...], tuple[list[int], list[Any]]]]:
    """Reads one message, or each of many as it arrives, and adds its stamp to any `stamps`.

    Returns their count, and for each publisher's list of names, the indices of its messages that
    have positions, and those positions.
    """
    is_one = is_joint_state(states) or not hasattr(states, "__iter__")
    publishers: dict[tuple[str, ...], tuple[list[int], list[Any]]] = {}
    count = 0
    for count, message in enumerate([states] if is_one else states, 1):
        where = name if is_one else f"{name}[{count - 1}]"
        names, positions = _fields_of(message, where, may_be_empty=True)
        indices, rows = publishers.setdefault(tuple(names), ([], []))
        if len(positions):
            indices.append(count - 1)
            rows.append(positions.tolist() if type(positions) is np.ndarray else [*positions])
        if stamps is not None:
            try:
                stamps.append(stamp_of(message))
            except (AttributeError, TypeError) as error:
                raise TypeError(f"{where} has no ROS time as its header.stamp.") from error
    return count, publishers
