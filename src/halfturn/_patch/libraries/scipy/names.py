"""The names in SciPy that the patch changes, and the modules that took them too early."""

from __future__ import annotations

import functools
import sys
from typing import TYPE_CHECKING, Any

from scipy.spatial import transform

from ...functions import namespaces, set_attribute
from . import originals

if TYPE_CHECKING:
    from contextlib import ExitStack

# SciPy's methods that check the class of an argument, or read its private names.
_PARTICULAR = {
    "Rotation": ("approx_equal", "concatenate", "__setitem__"),
    "RigidTransform": ("from_rotation", "concatenate", "__setitem__"),
    "Slerp": ("__init__",),
}


def add_entry(undo: ExitStack, table: dict[Any, Any], key: object, value: object) -> None:
    if key not in table:
        table[key] = value
        undo.callback(table.pop, key, None)


def _taking_ours(method: Any) -> Any:
    if isinstance(method, staticmethod):
        return staticmethod(_taking_ours(method.__func__))

    @functools.wraps(method)
    def converting(*args: Any, **keywords: Any) -> Any:
        return originals.call(method, args, keywords)

    return converting


def _forward_deprecated(undo: ExitStack, stand_ins: dict[type, type]) -> None:
    """The module that SciPy had up to 1.18 finds each name anew, so that it can warn."""
    module = sys.modules.get(f"{transform.__name__}.rotation")
    if look_up := getattr(module, "__dict__", {}).get("__getattr__"):

        def found(name: str) -> Any:
            value = look_up(name)
            return stand_ins.get(value, value)

        set_attribute(undo, module, "__getattr__", found)


def _share_capabilities(undo: ExitStack, theirs: type, stand_in: type) -> None:
    """SciPy lists the array libraries that each class and method takes, and its tests ask."""
    table = getattr(sys.modules.get("scipy._lib._array_api"), "xp_capabilities_table", {})
    methods = [(getattr(theirs, name), getattr(stand_in, name, None)) for name in vars(theirs)]
    for old, new in [(theirs, stand_in), *methods]:
        if callable(old) and old in table:
            add_entry(undo, table, new, table[old])


def replace(undo: ExitStack, stand_ins: dict[type, type]) -> None:
    """Makes the changes, and leaves on `undo` what takes them back."""
    _forward_deprecated(undo, stand_ins)
    for theirs, stand_in in stand_ins.items():
        set_attribute(undo, transform, theirs.__name__, stand_in)
        _share_capabilities(undo, theirs, stand_in)
        if issubclass(stand_in, theirs):
            for method in vars(theirs).keys() & _PARTICULAR.get(theirs.__name__, ()):
                set_attribute(undo, theirs, method, _taking_ours(vars(theirs)[method]))


def _is_inside(module: str) -> bool:
    return module.partition(".")[0] in ("scipy", "halfturn")


def holders(classes: list[type[object]]) -> list[str]:
    """The modules outside SciPy that name one of these classes, or a subclass made elsewhere."""
    for cls in classes:
        classes += [sub for sub in cls.__subclasses__() if not _is_inside(sub.__module__)]
    wanted = set(map(id, classes))
    return sorted(
        name
        for name, namespace in namespaces()
        if not _is_inside(name)
        and name != "__mp_main__"
        and not wanted.isdisjoint(map(id, namespace.copy().values()))
    )
