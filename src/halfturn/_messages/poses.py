"""Finds the poses in messages of any kind, to read them or to fill them."""

from __future__ import annotations

from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import inputs
from .fields import lacks_orientation, read_alike

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .._core.types import ArrayLike, Doubles, Message, Shape

    _Found = list[tuple[Any, Any, Shape]]

# The fields that hold a quaternion, each with the field beside it that holds the translation.
_PARTS = (("orientation", "position"), ("rotation", "translation"), ("quaternion", ""))
# Odometry is the deepest: its pose is a PoseWithCovariance, whose pose is the Pose.
_DEPTH = 3
_ORIGIN = SimpleNamespace(x=0.0, y=0.0, z=0.0)
_GAP = SimpleNamespace(x=np.nan, y=np.nan, z=np.nan, w=np.nan)


def _has_xyz(value: object) -> bool:
    return hasattr(value, "x") and hasattr(value, "y") and hasattr(value, "z")


def _holder(message: Any) -> tuple[Any, list[str], str, str] | None:
    """What holds the quaternion of one message, the fields that lead there, and its two fields.

    A bare quaternion holds itself, in no field. None if it is no such message.
    """
    path: list[str] = []
    for _ in range(_DEPTH):
        if hasattr(message, "w") and _has_xyz(message):
            return message, path, "", ""
        for turn, shift in _PARTS:
            quaternion = getattr(message, turn, None)
            if hasattr(quaternion, "w") and _has_xyz(quaternion):
                return message, path, turn, shift
        path.append("pose" if hasattr(message, "pose") else "transform")
        message = getattr(message, path[-1], None)
    return None


def _parts(message: Any, writing: bool) -> tuple[Any, Any] | None:
    """The quaternion of one message, and its translation or None. None if it is no such message."""
    if (found := _holder(message)) is None:
        return None
    holder, _, turn, shift = found
    if not writing and lacks_orientation(holder):
        return _GAP, None
    return getattr(holder, turn, holder), getattr(holder, shift, None)


def _alike(message: Any, with_translation: bool) -> Doubles | None:
    """The quaternions or poses of a list that is laid out as its first message is.

    None for anything else, which is read one message at a time.
    """
    members = _members(message)
    if type(members) not in (list, tuple) or not members or (found := _holder(members[0])) is None:
        return None
    _, path, turn, shift = found
    if with_translation and not shift:
        return None
    return read_alike(tuple(members), tuple(path), turn, shift if with_translation else "")


def _not_a_message(value: object, name: str) -> TypeError:
    hint = " For plain numbers, use from_quat or as_quat." if np.isscalar(value) else ""
    if isinstance(value, (list, tuple)):
        hint = " Join lists of messages into one flat list."
    return TypeError(
        f"{name} must be a Quaternion, Pose or Transform message, or hold one, but is of type "
        f"{type(value).__name__}.{hint}"
    )


def _members(message: Any) -> Any:
    """The messages that `message` lists or is a sequence of, or None."""
    members = getattr(message, "poses", getattr(message, "transforms", message))
    is_sequence = hasattr(members, "__iter__") and not isinstance(members, (str, bytes, dict))
    return members if is_sequence else None


def _each(message: Any, writing: bool) -> Iterator[tuple[Any, Any, Shape]]:
    """The quaternion, translation and index of each message in a sequence, or in its members."""
    members = _members(message)
    if members is None:
        raise _not_a_message(message, "message")
    if writing and iter(members) is members:
        raise TypeError("message is an iterator, which filling would use up. Pass a list.")
    for i, member in enumerate(members):
        parts = _parts(member, writing)
        if parts is not None:
            yield *parts, (i,)
            continue
        # A bare list in a list might be meant as a second dimension, so it is not flattened.
        inner = _members(member)
        if inner is None or inner is member:
            raise _not_a_message(member, _name((i,)))
        for j, entry in enumerate(inner):
            parts = _parts(entry, writing)
            if parts is None:
                raise _not_a_message(entry, _name((i, j)))
            yield *parts, (i, j)


def _name(index: Shape) -> str:
    return (
        f"entry {index[1]} of message[{index[0]}]" if index[1:] else inputs.place("message", index)
    )


def _find(message: Any, writing: bool = False) -> tuple[_Found, bool]:
    """The parts of each message, and whether there was one message and no sequence."""
    if isinstance(message, type):
        raise TypeError(f"message is the class {message.__name__}. Pass an instance of it.")
    parts = _parts(message, writing)
    if parts is not None:
        return [(*parts, ())], True
    return list(_each(message, writing)), False


def _translations(found: _Found, default: object) -> list[Any]:
    shifts = [default if shift is None else shift for _, shift, _ in found]
    for shift, (_, _, index) in zip(shifts, found, strict=True):
        if not _has_xyz(shift):
            raise TypeError(
                f"{_name(index)} has no position or translation with x, y and z. For its "
                "quaternion alone, use a Rotation."
            )
    return shifts


def _stack(rows: list[Any], single: bool, width: int) -> ArrayLike:
    if single and isinstance(rows[0][0], float):
        row: tuple[float, ...] = rows[0]
        return row
    # The fields may be whole columns, as a data frame's are.
    array = np.moveaxis(inputs.doubles(rows or np.empty((0, width)), "message"), 1, -1)
    stacked: Doubles = array[0] if single else array
    return stacked


def _quaternions(found: _Found, single: bool) -> ArrayLike:
    return _stack([(q.x, q.y, q.z, q.w) for q, _, _ in found], single, 4)


def read_quaternions(message: object) -> ArrayLike:
    alike = _alike(message, False)
    return _quaternions(*_find(message)) if alike is None else alike


def read_poses(message: object) -> tuple[ArrayLike, ArrayLike]:
    """The translations, and the quaternions."""
    if (alike := _alike(message, True)) is not None:
        return alike[:, :3], alike[:, 3:]
    found, single = _find(message)
    shifts = [(p.x, p.y, p.z) for p in _translations(found, _ORIGIN)]
    return _stack(shifts, single, 3), _quaternions(found, single)


def _require_own_translations(found: _Found, values: Doubles) -> None:
    """Messages may share a translation only if they are to hold the same one."""
    first_use: dict[int, int] = {}
    for i, (_, shift, index) in enumerate(found):
        first = first_use.setdefault(id(shift), i)
        if first != i and not np.array_equal(values[first], values[i], equal_nan=True):
            raise ValueError(
                f"{_name(found[first][2])} and {_name(index)} share one position or translation. "
                "Make one for each row."
            )


def _clear_mark(imu: Any) -> None:
    """Sets 0, which stands for a covariance that is unknown. A bag's may be read-only."""
    covariance = imu.orientation_covariance
    try:
        covariance[0] = 0.0
    except (TypeError, ValueError):
        cleared = (0.0, *covariance[1:])
        imu.orientation_covariance = cleared if type(covariance) is tuple else np.array(cleared)


def fill(message: Message, rows: Doubles) -> Message:
    """Writes rows of a quaternion, or of a quaternion and then a translation."""
    found, single = _find(message, writing=True)
    if rows.shape[:-1] != (() if single else (len(found),)):
        raise ValueError(
            f"message is {'one message' if single else f'a sequence of {len(found)}'}, but the "
            f"shape to write is {rows.shape[:-1]}. Each rotation takes one message."
        )
    # A list made as [message] * n would end up with the last row in every place.
    if not single and len({id(quaternion) for quaternion, _, _ in found}) < len(found):
        raise ValueError("message holds the same object more than once. Make one for each row.")
    values = [rows.tolist()] if single else rows.tolist()
    if rows.shape[-1] > 4:
        shifts = _translations(found, None)
        if not single:
            _require_own_translations(found, rows[:, 4:7])
    for each in [message] if single else _members(message):
        if lacks_orientation(each):
            _clear_mark(each)
    if rows.shape[-1] > 4:
        for p, row in zip(shifts, values, strict=True):
            p.x, p.y, p.z = row[4:7]
    for (q, _, _), row in zip(found, values, strict=True):
        q.x, q.y, q.z, q.w = row[:4]
    return message
