"""All that serves SciPy before 1.17, whose compiled classes cannot share a subclass with ours."""

from __future__ import annotations

import copyreg
import sys
from types import MethodType
from typing import TYPE_CHECKING, Any

import numpy as np

from ...._classes.rigid_transform import RigidTransform
from ...._classes.rotation import Rotation
from ...functions import set_attribute
from . import classes, curves, method, names, originals, shortcuts

if TYPE_CHECKING:
    from contextlib import ExitStack


def _reduce(self: Any, left: Any = None, right: Any = None, return_indices: bool = False) -> Any:
    if not return_indices:
        return Rotation.reduce(self, left, right)
    reduced, *indices = Rotation.reduce(self, left, right, True)
    if left is None and right is None:
        return reduced, None, None
    zeros = np.zeros(reduced.shape or 1, np.intp)
    found = [zeros if index is None else index for index in indices]
    return reduced, *(index[0] if self.single else index for index in found)


def _with_python_scalar(ours: Any, /, *args: Any, **keywords: Any) -> Any:
    result = ours(*args, **keywords)
    return result.item() if isinstance(result, np.generic) else result


def _negating_w(self: Any) -> Any:
    """Up to 1.10, the inverse has the other sign."""
    return Rotation(-Rotation.inv(self).as_quat(), normalize=False)


def _align_several(a: Any, *args: Any, **keywords: Any) -> Any:
    if np.size(a) == 3:
        raise ValueError("Up to 1.11, SciPy has its own answer for one pair.")
    return shortcuts.align_vectors(a, *args, **keywords)


# A row of one angle about one axis is a batch.


def _from_euler(ours: Any, seq: str, angles: Any, degrees: bool = False) -> Any:
    result = ours(seq, angles, shortcuts.as_scipy_rounds(degrees))
    if len(seq) > 1 or isinstance(angles, (float, int)) or not result.single:
        return result
    return Rotation.concatenate([result]) if np.ndim(angles) else result


def _from_davenport(ours: Any, axes: Any, order: str, angles: Any, degrees: bool = False) -> Any:
    result = shortcuts.from_davenport(ours, axes, order, angles, degrees)
    return Rotation.concatenate([result]) if result.single and np.shape(angles) == (1,) else result


def _in_one_dimension(ours: Any, /, *args: Any, **keywords: Any) -> Any:
    result = ours(*args, **keywords)
    if len(result.shape) > 1 + isinstance(result, np.ndarray):
        raise ValueError("A batch has one dimension.")
    return result


def _through_init(cls: type, result: Any) -> Any:
    """The compiled classes make the results of a subclass by calling it."""
    if type(result) is tuple:
        return _through_init(cls, result[0]), *result[1:]
    if not isinstance(result, (Rotation, RigidTransform)) or not issubclass(cls, type(result)):
        return result
    numbers, _ = originals.arguments(result)
    return cls(numbers, normalize=False, copy=False)


class _Absent:
    """Hides an inherited attribute."""

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        raise AttributeError


class Builder(classes.Builder):
    def bases(self) -> tuple[type, ...]:
        return (self.family,)

    def members(self) -> dict[str, Any]:
        # SciPy's are iterated by index. pandas takes whatever has __iter__ for a column of values.
        return {} if hasattr(self.theirs, "__iter__") else {"__iter__": _Absent()}

    def is_inherited(self, name: str) -> bool:
        return False

    def ours(self, name: str) -> Any:
        if name == "reduce":
            return _reduce
        if name in ("magnitude", "approx_equal"):
            return MethodType(_with_python_scalar, super().ours(name))
        if name == "inv" and originals.RELEASE <= (1, 10):
            return _negating_w
        if name == "align_vectors" and originals.RELEASE <= (1, 11):
            return _align_several
        around: Any = {"from_euler": _from_euler, "from_davenport": _from_davenport}.get(name)
        ours = MethodType(around, getattr(self.cls, name)) if around else super().ours(name)
        takes_shapes = name.startswith("from_") or name in (
            "apply",
            "identity",
            "random",
            "__getitem__",
        )
        return MethodType(_in_one_dimension, ours) if takes_shapes else ours

    def rebuilder(self, name: str, first: str | None) -> Any:
        return _through_init if first and name != "reduce" else None

    def sharing_class(self) -> Any:
        """One that takes stand-ins and gives them, as SciPy's own would not."""
        theirs = self.theirs

        def converting(function: Any) -> Any:
            return lambda *args, **keywords: method.standing_in(
                originals.as_ours(originals.call(function, args, keywords))
            )

        def assign(self: Any, indexer: object, value: object) -> None:
            if isinstance(value, (theirs, RigidTransform)):
                value = type(self)(*originals.arguments(value))
            theirs.__setitem__(self, indexer, value)

        members = {name: converting(getattr(theirs, name)) for name in ("__mul__", "as_components")}
        for name in ("from_rotation", "from_components", "concatenate"):
            members[name] = staticmethod(converting(getattr(theirs, name)))
        members["rotation"] = property(converting(theirs.rotation.__get__))
        members["__setitem__"] = assign
        members["__reduce_ex__"] = lambda self, protocol: classes.by_public_name(self)
        return type(theirs.__name__, (theirs,), members)


class Slerp(curves.Slerp):
    def _read(self, times: Any) -> Any:
        """These releases keep the type of the times, so large integers stay exact."""
        array = np.asarray(times)
        if array.dtype.kind not in "iuf":
            raise TypeError("SciPy has its own way with dates and objects.")
        return array


def redirect_pickles(undo: ExitStack, stand_ins: dict[type, type]) -> None:
    """A compiled class refuses a stand-in as an operand, so pickles must not open as one."""
    for theirs, stand_in in stand_ins.items():
        if not issubclass(stand_in, theirs):
            set_attribute(undo, sys.modules[theirs.__module__], theirs.__name__, stand_in)
            names.add_entry(undo, copyreg.dispatch_table, theirs, classes.by_public_name)
