"""Putting each library's patch on and taking it off."""

from __future__ import annotations

import sys
import threading
import warnings
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from . import report
from .startup import import_watcher
from .startup.import_watcher import LIBRARIES

if TYPE_CHECKING:
    from collections.abc import Sequence

_lock = threading.RLock()
_undo: dict[str, ExitStack] = {}  # for each library that is patched


def _install(library: str) -> list[str]:
    """Patches a library wholly or not at all, and returns the warnings."""
    import_module(LIBRARIES[library])  # another thread may still be importing it
    with _lock:
        if library in _undo:
            return []
        try:
            with ExitStack() as undo:
                notes: list[str] = import_module(f"{__package__}.libraries.{library}").install(undo)
                _undo[library] = undo.pop_all()
        except Exception as error:
            import_watcher.raise_if_the_programs(error)
            return [f"{report.title(library)} is not patched: {error}"]
        report.add(library)
        return notes


def turn_on(libraries: Sequence[str]) -> None:
    import_watcher.require_known(libraries)
    notes = []
    for library in libraries or LIBRARIES:
        if sys.modules.get(LIBRARIES[library]) is None:
            import_watcher.after_import(LIBRARIES[library], partial(turn_on, [library]))
        else:
            notes += _install(library)
    # Last, since a warning may be an error.
    for note in notes:
        warnings.warn(note, RuntimeWarning, stacklevel=3)


def turn_off(libraries: Sequence[str]) -> None:
    import_watcher.require_known(libraries)
    libraries = libraries or list(LIBRARIES)
    with _lock:
        import_watcher.stop_watching(libraries)
        for library in _undo.keys() & libraries:
            _undo.pop(library).close()
