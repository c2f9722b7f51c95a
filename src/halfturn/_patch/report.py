"""What was patched and how often it fell back, as HALFTURN_REPORT prints it at the end."""

from __future__ import annotations

import atexit
import os
import sys
from collections import Counter, defaultdict
from importlib import import_module

from .startup.import_watcher import wants_report

# For each library, the calls that its own code answered, by the function's name.
FALLBACKS: defaultdict[str, Counter[str]] = defaultdict(Counter)
PATCHED: list[str] = []

_printed_by: int | None = None


def version(library: str) -> str:
    if found := getattr(import_module(library), "__version__", None):
        return str(found)
    from importlib import metadata

    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "of unknown version"


def title(library: str) -> str:
    return f"{'SciPy' if library == 'scipy' else library} {version(library)}"


def text() -> str:
    lines = [f"halfturn, in process {os.getpid()}:"]
    for library in PATCHED:
        counts = FALLBACKS[library].most_common()
        ending = "calls that fell back to its own code:" if counts else "no call fell back"
        lines.append(f"  {title(library)} was patched; {ending}")
        lines += [f"    {name}: {count}" for name, count in counts]
    return "\n".join(lines) + "\n"


def _print_once() -> None:
    global _printed_by
    if _printed_by != os.getpid() and sys.stderr is not None:
        _printed_by = os.getpid()
        sys.stderr.write(text())  # in one piece, since other processes share the stream
        sys.stderr.flush()


def _start_afresh() -> None:
    for counts in FALLBACKS.values():
        counts.clear()


def _print_at_the_end() -> None:
    from multiprocessing import util

    def finalize(_: object = None) -> None:
        util.Finalize(None, _print_once, exitpriority=0)

    atexit.register(_print_once)
    # A forked child of multiprocessing skips atexit, and forgets its parent's finalizers.
    finalize()
    util.register_after_fork(_print_once, finalize)
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=_start_afresh)


def add(library: str) -> None:
    if not PATCHED and wants_report():
        _print_at_the_end()
    if library not in PATCHED:
        PATCHED.append(library)
