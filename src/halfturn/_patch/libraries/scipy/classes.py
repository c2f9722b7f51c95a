"""The stand-ins for SciPy's Rotation and RigidTransform.

Each derives from our class, and from SciPy's. It has a `Method` for every method of SciPy's, which
runs ours unless a table here names another.
"""

from __future__ import annotations

import functools
import inspect
import sys
from abc import ABCMeta
from types import MethodType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import transform

from ...._classes.rotation import Rotation
from . import method, originals, shortcuts

if TYPE_CHECKING:
    from collections.abc import Callable

OPERATORS = {
    f"__{name}__" for name in ("init", "repr", "len", "iter", "getitem", "setitem", "mul", "pow")
}
# The methods whose results our classes give the class of `self`.
_KEEPING_CLASS = ("inv", "mean", "reduce", "__getitem__", "__iter__", "__mul__", "__pow__")
_FUNCTION_PARTS = ("__code__", "__globals__", "__closure__", "__defaults__", "__kwdefaults__")


def _approx_equal(self: Rotation, other: Any, atol: Any = None, degrees: bool = False) -> Any:
    if degrees and atol is None:
        raise ValueError("Programs filter the warning for this by SciPy's words.")
    close = Rotation.approx_equal(self, other, atol, degrees)
    return close[0] if originals.RELEASE != (1, 17) and self.single and other.single else close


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


def _fallback(theirs: Any, name: str) -> Callable[..., Any]:
    function = getattr(theirs, name)

    def answer(refusal: Exception, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        originals.FALLBACKS[f"{theirs.__name__}.{name}"] += 1
        # Given infinity, SciPy may never return. Only as a weight in a fit does it have a meaning.
        numbers = (*args, *keywords.values())
        if name == "align_vectors":
            numbers = (*args[:2], keywords.get("a"), keywords.get("b"))
        if not isinstance(refusal, NotImplementedError) and any(
            map(originals.holds_infinity, numbers)
        ):
            raise refusal
        if name == "__init__":
            return shortcuts.fill(args[0], originals.call(theirs, args[1:], keywords))
        if name == "__setitem__":
            return originals.assign(*args, **keywords)
        return originals.as_ours(originals.call(function, args, keywords))

    return answer


def _no_fallback(refusal: Exception, *call: Any) -> Any:
    raise refusal


def _through_from_quat(cls: Any, result: Rotation) -> Any:
    return cls.from_quat(result.as_quat())


def _copy_metadata(made: Any, original: Any, name: str) -> None:
    """Gives a method SciPy's signature and text, and the parts that tools copy from a function."""

    def function(*args: Any, **keywords: Any) -> Any:
        return made(*args, **keywords)

    functools.update_wrapper(made, original, updated=())
    vars(made).update({part: getattr(function, part) for part in _FUNCTION_PARTS})
    made.__module__, made.__qualname__ = transform.__name__, name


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


def _set_state(self: Rotation, state: tuple[Any, bool]) -> None:
    quat, single = state
    Rotation.__init__(self, quat[0] if single else quat, normalize=False)


class Builder:
    """Makes the stand-in for one family: Rotation or RigidTransform."""

    def __init__(self, family: Any) -> None:
        self.family, self.theirs = family, originals.CLASSES[family.__name__]

    def bases(self) -> tuple[type, ...]:
        return self.family, self.theirs

    def members(self) -> dict[str, Any]:
        """What SciPy's methods read, so that those which are inherited work."""
        module = sys.modules[self.theirs.__module__]
        return {
            "_quat" if self.family is Rotation else "_matrix": property(_private_rows),
            "_single": self.family.single,
            "_xp": property(lambda rows: module.array_namespace(np.empty(0))),
            "_backend": property(lambda rows: module.select_backend(rows._xp, len(rows.shape) < 2)),
        }

    def is_inherited(self, name: str) -> bool:
        return not hasattr(self.family, name)

    def ours(self, name: str) -> Any:
        """What answers a call first."""
        found = _IN_PLACE_OF_OURS.get(name) or getattr(self.cls, name, _lacking)
        return MethodType(_AROUND_OURS[name], found) if name in _AROUND_OURS else found

    def rebuilder(self, name: str, first: str | None) -> Any:
        """What makes a result an instance of a subclass, if SciPy does."""
        return _through_from_quat if first == "class" else None

    def sharing_class(self) -> Any:
        """The class of a RigidTransform that keeps its caller's matrix."""
        return self.theirs

    def set_method(self, name: str, ours: Any) -> None:
        original = getattr(self.theirs, name)
        is_static = isinstance(inspect.getattr_static(self.theirs, name), staticmethod)
        takes_class = getattr(original, "__self__", None) is self.theirs
        first = "class" if takes_class else "object" if name in _KEEPING_CLASS else None
        fallback, rebuild = _fallback(self.theirs, name), self.rebuilder(name, first)
        made: Any = method.Method(self.cls, ours, fallback, first, rebuild)
        _copy_metadata(made, getattr(original, "__func__", original), f"{self.cls.__name__}.{name}")
        kind = staticmethod if is_static else classmethod if takes_class else None
        setattr(self.cls, name, kind(made) if kind else made)

    def leave_to_scipy(self, name: str) -> None:
        member = inspect.getattr_static(self.theirs, name)
        if callable(getattr(self.theirs, name)):
            self.set_method(name, _lacking)
        elif isinstance(member, property):

            def read(rows: Any) -> Any:
                return method.standing_in(
                    originals.as_ours(getattr(originals.as_theirs(rows), name))
                )

            setattr(self.cls, name, property(read, doc=member.__doc__))
        else:
            setattr(self.cls, name, member)

    def build(self) -> type:
        family, theirs = self.family, self.theirs

        def reduced(rows: Any, protocol: int) -> Any:
            is_plain = type(rows) is cls
            return by_public_name(rows) if is_plain else family.__reduce_ex__(rows, protocol)

        members = self.members() | {"__slots__": (), "__reduce_ex__": reduced}
        if family is Rotation:
            members["__getstate__"] = lambda rows: (_private_rows(rows), rows.single)
            members["__setstate__"] = _set_state
        else:
            new = MethodType(shortcuts.new_transform, self.sharing_class())
            members["__new__"] = staticmethod(new)
            members["__reduce__"] = lambda rows: (type(rows).from_matrix, (rows.as_matrix(),))
            turn = MethodType(shortcuts.rotation_of, method.FOR_FAMILY[Rotation])
            members["rotation"] = property(turn)
        self.cls: Any = stand_in(theirs, family, self.bases(), members)
        cls = method.FOR_FAMILY[family] = self.cls
        for name in vars(theirs):
            is_offered = name in OPERATORS or not (name.endswith("__") or self.is_inherited(name))
            if is_offered and callable(getattr(theirs, name)):
                self.set_method(name, self.ours(name))
        self.cls.__rmul__ = method.Method(cls, shortcuts.reflected, _no_fallback, None, None)
        _copy_metadata(self.cls.__rmul__, family.__rmul__, f"{theirs.__name__}.__rmul__")
        return cls  # type: ignore[no-any-return]
