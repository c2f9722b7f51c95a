"""The stand-ins for SciPy's Rotation and RigidTransform.

Each derives from our class, and from SciPy's unless that is compiled. It has a
`Method` for every method of SciPy's, which runs ours unless a table here names another.
"""

from __future__ import annotations

import functools
import sys
from abc import ABCMeta
from contextlib import suppress
from types import MethodType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import transform

from .._classes.rigid_transform import RigidTransform
from .._classes.rotation import Rotation
from .._classes.rows import adopted
from . import method, originals, shortcuts
from .originals import COMPILED, RELEASE

if TYPE_CHECKING:
    from collections.abc import Callable

_OPERATORS = {
    f"__{name}__" for name in ("init", "repr", "len", "iter", "getitem", "setitem", "mul", "pow")
}
# The methods whose results our classes give the class of `self`.
_KEEPING_CLASS = ("inv", "mean", "reduce", "__getitem__", "__iter__", "__mul__", "__pow__")
_FUNCTION_PARTS = ("__code__", "__globals__", "__closure__", "__defaults__", "__kwdefaults__")


def _approx_equal(self: Rotation, other: Any, atol: Any = None, degrees: bool = False) -> Any:
    if degrees and atol is None:
        raise ValueError("Programs filter the warning for this by SciPy's words.")
    close = Rotation.approx_equal(self, other, atol, degrees)
    return close[0] if RELEASE != (1, 17) and self.single and other.single else close


def _older_reduce(
    self: Any, left: Any = None, right: Any = None, return_indices: bool = False
) -> Any:
    if not return_indices:
        return Rotation.reduce(self, left, right)
    reduced, *indices = Rotation.reduce(self, left, right, True)
    if left is None and right is None:
        return reduced, None, None
    zeros = np.zeros(reduced.shape or 1, np.intp)
    found = [zeros if index is None else index for index in indices]
    return reduced, *(index[0] if self.single else index for index in found)


def _oldest_align(a: Any, *args: Any, **keywords: Any) -> Any:
    if np.size(a) == 3:
        raise ValueError("SciPy 1.11 has its own answer for one pair.")
    return shortcuts.align_vectors(a, *args, **keywords)


def _lacking(*args: Any, **keywords: Any) -> Any:
    raise NotImplementedError


_IN_PLACE_OF_OURS: dict[str, Any] = {
    "__getitem__": shortcuts.item,
    "__setitem__": shortcuts.assign,
    "approx_equal": _approx_equal,
    "align_vectors": shortcuts.align_vectors,
    "mean": shortcuts.mean,
}
# These are given our method of the same name.
_AROUND_OURS: dict[str, Any] = {
    "from_rotvec": shortcuts.from_rotvec,
    "from_euler": shortcuts.from_euler,
    "from_davenport": shortcuts.from_davenport,
}
if COMPILED:
    _IN_PLACE_OF_OURS["reduce"] = _older_reduce
    _AROUND_OURS["from_euler"] = shortcuts.from_euler_in_rows
    _AROUND_OURS["from_davenport"] = shortcuts.from_davenport_in_rows
if RELEASE == (1, 11):
    _IN_PLACE_OF_OURS["align_vectors"] = _oldest_align


def _in_our_classes(result: Any) -> Any:
    """SciPy's result in our classes, unless it is one that they cannot hold."""
    if type(result) is tuple:
        return tuple(map(_in_our_classes, result))
    with suppress(ValueError):
        return adopted(result)
    return result


def _fallback(theirs: Any, name: str) -> Callable[..., Any]:
    function = getattr(theirs, name)

    def answer(refusal: Exception, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        # Given infinity, SciPy may never return. Only as a weight in a fit does it have a meaning.
        numbers = (*args, *keywords.values())
        if name == "align_vectors":
            numbers = (*args[:2], keywords.get("a"), keywords.get("b"))
        if any(map(originals.holds_infinity, numbers)):
            raise refusal
        if name == "__init__":
            return shortcuts.fill(args[0], originals.call(theirs, args[1:], keywords))
        if name == "__setitem__":
            return originals.assign(*args, **keywords)
        return _in_our_classes(originals.call(function, args, keywords))

    return answer


def _no_fallback(refusal: Exception, *call: Any) -> Any:
    raise refusal


def _through_init(cls: type, result: Any) -> Any:
    """The compiled classes make the results of a subclass by calling it."""
    if type(result) is tuple:
        return _through_init(cls, result[0]), *result[1:]
    if not isinstance(result, (Rotation, RigidTransform)) or not issubclass(cls, type(result)):
        return result
    numbers, _ = originals.arguments(result)
    return cls(numbers, normalize=False, copy=False)


def _through_from_quat(cls: Any, result: Rotation) -> Any:
    return cls.from_quat(result.as_quat())


def _copy_metadata(made: Any, original: Any, name: str) -> None:
    """Gives a method SciPy's signature and text, and the parts that tools copy from a function."""

    def function(*args: Any, **keywords: Any) -> Any:
        return made(*args, **keywords)

    functools.update_wrapper(made, original, updated=())
    vars(made).update({part: getattr(function, part) for part in _FUNCTION_PARTS})
    made.__module__, made.__qualname__ = transform.__name__, name


def _method(cls: type, family: type, theirs: type, name: str) -> Any:
    original = getattr(theirs, name)
    ours = _IN_PLACE_OF_OURS.get(name) or getattr(cls, name, _lacking)
    if name in _AROUND_OURS:
        ours = MethodType(_AROUND_OURS[name], ours)
    is_static = isinstance(vars(theirs)[name], staticmethod)
    takes_class = getattr(original, "__self__", None) is theirs
    first = "class" if takes_class else "object" if name in _KEEPING_CLASS else None
    calls_class = COMPILED and first and name != "reduce"
    rebuild = _through_init if calls_class else _through_from_quat if takes_class else None
    flat = COMPILED and name != "as_matrix"
    made = method.Method(cls, ours, _fallback(theirs, name), first, rebuild, flat)
    _copy_metadata(made, getattr(original, "__func__", original), f"{cls.__name__}.{name}")
    return staticmethod(made) if is_static else classmethod(made) if takes_class else made


def by_public_name(value: Any) -> tuple[Any, ...]:
    """A pickle that opens as a stand-in under the patch, and as SciPy's own without halfturn."""
    return getattr(transform, type(value).__name__), originals.arguments(value)


def stand_in(theirs: type, family: type, bases: tuple[type, ...], members: dict[str, Any]) -> Any:
    """A class to go by the name of `theirs`, of which their objects and ours are instances."""

    def includes(asked: type, other: type) -> Any:
        is_kin = not {theirs, family}.isdisjoint(other.__mro__)
        return True if asked is cls and is_kin else NotImplemented

    members = members | {
        "__module__": transform.__name__,
        "__doc__": theirs.__doc__,
        "__subclasshook__": classmethod(includes),
    }
    # A metaclass of our own would clash with that of a subclass's other bases.
    cls = ABCMeta(theirs.__name__, bases, members)
    return cls


def _private_rows(self: Any) -> Any:
    """The numbers as SciPy holds them, where a single one is a batch of one."""
    numbers, _ = originals.arguments(self)
    return numbers[None] if self.single else numbers


def _rows_stand_in(family: Any, members: dict[str, Any]) -> Any:
    theirs = originals.CLASSES[family.__name__]

    def reduced(self: Any, protocol: int) -> Any:
        return by_public_name(self) if type(self) is cls else family.__reduce_ex__(self, protocol)

    members = members | {"__slots__": (), "__reduce_ex__": reduced}
    if not COMPILED:
        module = sys.modules[theirs.__module__]
        members |= {
            "_quat" if family is Rotation else "_matrix": property(_private_rows),
            "_single": family.single,
            "_xp": module.array_namespace(np.empty(0)),
            "_backend": property(lambda self: module.select_backend(self._xp, len(self.shape) < 2)),
        }
    cls = stand_in(theirs, family, (family,) if COMPILED else (family, theirs), members)
    method.FOR_FAMILY[family] = cls
    for name in vars(theirs):
        is_inherited = not COMPILED and not hasattr(family, name)
        is_offered = name in _OPERATORS or not (name.endswith("__") or is_inherited)
        if is_offered and callable(getattr(theirs, name)):
            setattr(cls, name, _method(cls, family, theirs, name))
    cls.__rmul__ = method.Method(cls, shortcuts.reflected, _no_fallback, None, None, False)
    _copy_metadata(cls.__rmul__, family.__rmul__, f"{cls.__name__}.__rmul__")
    return cls


def _set_state(self: Rotation, state: tuple[Any, bool]) -> None:
    quat, single = state
    Rotation.__init__(self, quat[0] if single else quat, normalize=False)


_rotation = _rows_stand_in(
    Rotation,
    {"__getstate__": lambda self: (_private_rows(self), self.single), "__setstate__": _set_state},
)
STAND_INS: dict[type, type] = {originals.CLASSES["Rotation"]: _rotation}


def _accepting_stand_ins(theirs: Any) -> type:
    """A compiled RigidTransform that takes stand-ins and gives them, as SciPy's own would not."""

    def converting(function: Any) -> Any:
        return lambda *args, **keywords: method.standing_in(
            _in_our_classes(originals.call(function, args, keywords))
        )

    def assign(self: Any, indexer: object, value: object) -> None:
        if isinstance(value, (theirs, RigidTransform)):
            value = type(self)(*originals.arguments(value))
        theirs.__setitem__(self, indexer, value)

    members = {name: converting(getattr(theirs, name)) for name in ("__mul__", "as_components")}
    for name in ("from_rotation", "from_components", "concatenate"):
        members[name] = staticmethod(converting(getattr(theirs, name)))
    members["rotation"] = property(converting(theirs.rotation.__get__))
    members |= {"__setitem__": assign, "__reduce_ex__": lambda self, protocol: by_public_name(self)}
    return type(theirs.__name__, (theirs,), members)


if _theirs := originals.CLASSES.get("RigidTransform"):
    _sharing = _accepting_stand_ins(_theirs) if COMPILED else _theirs
    STAND_INS[_theirs] = _rows_stand_in(
        RigidTransform,
        {
            "__new__": staticmethod(MethodType(shortcuts.new_transform, _sharing)),
            "__reduce__": lambda self: (type(self).from_matrix, (self.as_matrix(),)),
            "rotation": property(MethodType(shortcuts.rotation_of, _rotation)),
        },
    )
