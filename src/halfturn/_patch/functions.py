"""Replacing single functions of a library that is plain Python.

A fast path has the signature of its original. It declines a call by raising `Declined` before it
has changed anything, or by failing on its arguments, and the original then runs.
"""

from __future__ import annotations

import functools
import pickle
import sys
from importlib import import_module
from types import FunctionType, ModuleType
from typing import TYPE_CHECKING, Any

from . import probe, report
from .guards import with_fallback
from .startup.import_watcher import raise_if_the_programs

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping, Sequence
    from contextlib import ExitStack

    # A row is a fast path, and then the arguments of some calls to probe it with. A dict at the end
    # of those holds keywords. Its key is "module:function" or "module:Class.method".
    Table = Mapping[str, Sequence[Any]]


def set_attribute(undo: ExitStack, owner: object, name: str, value: object) -> None:
    undo.callback(setattr, owner, name, vars(owner)[name])
    setattr(owner, name, value)


def namespaces() -> Iterator[tuple[str, dict[str, Any]]]:
    """Each module's name and globals, past any hook: lazy modules and proxies must not wake."""
    for name, module in sys.modules.copy().items():
        if issubclass(type(module), ModuleType):
            yield name, object.__getattribute__(module, "__dict__")


def _rebind(library: str, pairs: Sequence[tuple[Any, Any]]) -> None:
    """Swaps functions in the library's modules, and elsewhere where their own name is bound.

    The second is what ``from library import function`` leaves, and only the function that the
    library holds can be pickled.
    """
    swaps = {id(old): new for old, new in pairs}
    own_names = {old.__name__ for old, _ in pairs}
    for module, namespace in namespaces():
        is_inside = module.partition(".")[0] == library
        for name in list(namespace) if is_inside else own_names & namespace.keys():
            if id(namespace.get(name)) in swaps:
                namespace[name] = swaps[id(namespace[name])]


def _find(key: str) -> tuple[Any, str, Any]:
    """The module or class that holds a function, its name there, and the function itself."""
    module, _, path = key.partition(":")
    *classes, name = path.split(".")
    owner = functools.reduce(getattr, classes, import_module(module))
    member = vars(owner)[name]
    function = member.fget if isinstance(member, property) else getattr(member, "__func__", member)
    return owner, name, function


def _probe_call(function: Callable[..., Any], sample: tuple[Any, ...]) -> Callable[[], Any]:
    """A call on copies of the arguments, which it returns too, so that side effects show."""
    args = list(pickle.loads(pickle.dumps(sample)))
    keywords = args.pop() if args and isinstance(args[-1], dict) else {}
    return lambda: (function(*args, **keywords), args, keywords)


def _difference(library: str, original: Any, fast: Any, samples: Sequence[Any]) -> str | None:
    home = original.__globals__.get("__name__", "") if type(original) is FunctionType else ""
    if home.partition(".")[0] != library:
        return "replaced by other code"
    if probe.parameters(original) != probe.parameters(fast):
        return "signature"
    ours = with_fallback(fast, original, {}, "")
    for sample in samples:
        if cause := probe.difference(_probe_call(ours, sample), _probe_call(original, sample)):
            return cause
    return None


def replace(undo: ExitStack, library: str, table: Table) -> list[str]:
    """Puts in the fast paths that agree with this release, and returns a warning about the rest.

    Every release is probed, since that is quicker than reading a version from the metadata.
    """
    agreeing, left_out = [], {}
    for key, (fast, *samples) in table.items():
        label = key.partition(":")[2]
        try:
            owner, name, original = _find(key)
        except (ImportError, AttributeError, KeyError) as error:
            raise_if_the_programs(error)
            left_out[label] = "missing"
            continue
        if cause := _difference(library, original, fast, samples):
            left_out[label] = cause
            continue
        new = with_fallback(fast, original, report.FALLBACKS[library], label)
        agreeing.append((owner, name, original, functools.update_wrapper(new, original)))
    pairs = []
    for owner, name, original, new in agreeing:
        member = vars(owner)[name]
        if not isinstance(owner, type):
            pairs.append((original, new))
        elif isinstance(member, property):
            set_attribute(undo, owner, name, member.getter(new))
        else:
            set_attribute(undo, owner, name, new if member is original else type(member)(new))
    if pairs:
        undo.callback(_rebind, library, [(new, old) for old, new in pairs])
        _rebind(library, pairs)
    return probe.notes(library, left_out)
