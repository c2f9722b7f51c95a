"""The pickle format of the classes.

A pickle names only the public class, and holds only built-in types, so that it depends neither on
the machine nor on NumPy's version. The states of format 1 are these tuples:

    Rotation        (1, shape, numbers, attributes)     rows of (x, y, z, w)
    RigidTransform  (1, shape, numbers, attributes)     rows of (x, y, z, w, tx, ty, tz)
    Slerp           (1, time type, times, Rotation, extrapolate, attributes)
    RotationSpline  (1, time type, times, Rotation, attributes)
    PoseSpline      (1, time type, times, RigidTransform, at_rest, attributes)

Numbers are little-endian float64 bytes. Times are little-endian bytes too, and their type is a
string of the array interface, such as "<f8" or "<M8[ns]". Times that no such type holds exactly
have the type "ratio", and are text such as b"7/2 4". The type ends in " UTC" if the times had a
zone, and in " s" if they had a unit. The attributes are what a subclass has added to the instance,
or None. Format 2 is written only for a Slerp over transforms:

    Slerp           (2, time type, times, RigidTransform, extrapolate, screw, attributes)

Format 3 has the fields of format 2, with either class. It is written only for a Slerp whose times
are float32, which keep the type "<f4". Those of a PoseSpline keep it in format 1.

Every later release must read all these formats.
"""

from __future__ import annotations

import math
import re
from types import MemberDescriptorType
from typing import TYPE_CHECKING, Any

import numpy as np

from .._times.reading import Stamps, ratios

if TYPE_CHECKING:
    from collections.abc import Collection

    from .._core.types import Doubles

_STORED = np.dtype("<f8")
_TICK = r"(\[([1-9]\d{0,8})?([YMWDhm]|[munpfa]?s)\])"
_TIME_TYPE = re.compile(rf"(ratio|<f[48]|[<|][iu][1248])( s)?|<m8{_TICK}?|<M8{_TICK}( UTC)?")
_RATIO = re.compile(rb"-?\d+(/[1-9]\d*)?")


def damaged(flaw: str) -> ValueError:
    return ValueError(f"The pickle is damaged: {flaw}.")


def pack(array: Doubles) -> bytes:
    return array.astype(_STORED, copy=False).tobytes()


def unpack(data: object, shape: object, width: int) -> Doubles:
    if not (
        isinstance(data, bytes)
        and isinstance(shape, tuple)
        and all(type(length) is int and length >= 0 for length in shape)
        and len(data) == math.prod(shape) * width * _STORED.itemsize
    ):
        raise damaged("its numbers do not match its shape")
    return np.frombuffer(data, _STORED).reshape(*shape, width)


def pack_times(stamps: Stamps, keeps_float32: bool) -> tuple[str, bytes]:
    values = stamps.values
    if values.dtype.kind == "O" or (values.dtype.kind == "m" and stamps.mark):
        time_type, data = "ratio", " ".join(map(str, ratios(stamps))).encode()
    else:
        widens = values.dtype.kind == "f" and not keeps_float32
        stored = values.astype(_STORED if widens else values.dtype.newbyteorder("<"))
        time_type, data = stored.dtype.str, stored.tobytes()
    return f"{time_type} {stamps.mark}".rstrip(), data


def unpack_times(time_type: object, data: object) -> Stamps:
    match = _TIME_TYPE.fullmatch(time_type) if isinstance(time_type, str) else None
    if match is None:
        raise damaged(f"{time_type!r} is not a type of time")
    name, _, mark = match[0].partition(" ")
    if isinstance(data, bytes) and name == "ratio":
        from fractions import Fraction

        if all(map(_RATIO.fullmatch, data.split())):
            return Stamps(
                np.array([Fraction(text) for text in data.decode().split()], object), mark
            )
    elif isinstance(data, bytes) and len(data) % np.dtype(name).itemsize == 0:
        return Stamps(np.frombuffer(data, name).astype(np.dtype(name).newbyteorder("=")), mark)
    raise damaged("its times do not match their type")


def fields(state: object, *counts: int) -> tuple[Any, ...]:
    """The fields that follow the version. `counts` says how many each version has."""
    if not isinstance(state, tuple) or not state or type(state[0]) is not int:
        raise damaged("its state does not start with a format version")
    if state[0] < 1:
        raise damaged(f"there is no format version {state[0]}")
    if state[0] > len(counts):
        raise ValueError(
            f"The pickle has format version {state[0]}, but this halfturn reads version "
            f"{len(counts)}. Upgrade halfturn."
        )
    count = counts[state[0] - 1]
    if len(state) != count + 1:
        raise damaged(f"it has {len(state) - 1} fields, not {count}")
    return state[1:]


def attributes(instance: object, own: Collection[str] = ()) -> dict[str, Any] | None:
    """What is in the instance's dictionary and slots, apart from the names in `own`."""
    found = dict(getattr(instance, "__dict__", {}))
    for cls in type(instance).__mro__:
        if "__slots__" in vars(cls):
            for name, slot in vars(cls).items():
                if isinstance(slot, MemberDescriptorType) and hasattr(instance, name):
                    found[name] = getattr(instance, name)
    return {name: value for name, value in found.items() if name not in own} or None


def restore_attributes(instance: object, found: object) -> None:
    if found is None:
        return
    if not isinstance(found, dict) or not all(isinstance(name, str) for name in found):
        raise damaged("its attributes are not a dictionary of names")
    for name, value in found.items():
        if isinstance(getattr(type(instance), name, None), MemberDescriptorType):
            object.__setattr__(instance, name, value)
        elif hasattr(instance, "__dict__"):
            vars(instance)[name] = value
        else:
            raise ValueError(f"The pickle sets {name!r}, which a {type(instance).__name__} lacks.")
