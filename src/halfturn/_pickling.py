"""The pickle format of the classes.

A state is a tuple that starts with the format's version. Numbers are little-endian float64 bytes,
so that a pickle depends neither on the machine nor on NumPy's version. It ends with what a subclass
has added to the instance.
"""

from __future__ import annotations

import math
from types import MemberDescriptorType
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Collection

    from ._types import Doubles

FORMAT = 1
_STORED = np.dtype("<f8")


def pack(array: Doubles) -> bytes:
    return array.astype(_STORED, copy=False).tobytes()


def unpack(data: object, shape: object, width: int) -> Doubles:
    if not (
        isinstance(data, bytes)
        and isinstance(shape, tuple)
        and all(type(length) is int and length >= 0 for length in shape)
        and len(data) == math.prod(shape) * width * _STORED.itemsize
    ):
        raise ValueError("The pickle is damaged: its numbers do not match its shape.")
    return np.frombuffer(data, _STORED).reshape(*shape, width)


def fields(state: object, count: int) -> tuple[Any, ...]:
    """The `count` fields that follow the version."""
    if not isinstance(state, tuple) or not state or type(state[0]) is not int:
        raise ValueError("The pickle is damaged: its state does not start with a format version.")
    if state[0] != FORMAT:
        raise ValueError(
            f"The pickle has format version {state[0]}, but this halfturn reads version {FORMAT}. "
            "Upgrade halfturn."
        )
    if len(state) != count + 1:
        raise ValueError(f"The pickle is damaged: it has {len(state) - 1} fields, not {count}.")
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
        raise ValueError("The pickle is damaged: its attributes are not a dictionary of names.")
    for name, value in found.items():
        if isinstance(getattr(type(instance), name, None), MemberDescriptorType):
            object.__setattr__(instance, name, value)
        elif hasattr(instance, "__dict__"):
            vars(instance)[name] = value
        else:
            raise ValueError(f"The pickle sets {name!r}, which a {type(instance).__name__} lacks.")
