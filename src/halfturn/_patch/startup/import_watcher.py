"""Patching each library when it is imported, in this process and in its children.

A launched process runs this file on its own, and may later import it again as part of halfturn.
So all state is in the one watcher on `sys.meta_path`.
"""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False  # importing typing would take longer than all the rest
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Any

# Each library is patched once this module of it has been imported.
LIBRARIES = {
    "scipy": "scipy.spatial.transform",
    "pyquaternion": "pyquaternion",
    "transforms3d": "transforms3d",
    "trimesh": "trimesh",
    "pytransform3d": "pytransform3d.transformations",
}
_CALLED_BY_THE_PATCH = {"halfturn", "import_watcher", "numpy", "astropy", "pint", *LIBRARIES}
FOLDER = os.path.dirname(os.path.abspath(__file__))
# The first Python under a launcher removes this variable. Only it says that nothing was patched,
# since most of a program's helper processes import no library.
_FIRST_PYTHON = "_HALFTURN_FIRST_PYTHON"
_PREAMBLE = (
    f"import sys; sys.path.insert(0, {FOLDER!a}); __import__('import_watcher').start(); "
    "del sys.path[0], sys.modules['import_watcher']; "
)


def raise_if_the_programs(error: BaseException) -> None:
    """Lets through what the program's own code raised, as a signal's handler may at any moment.

    Its class cannot tell, so its traceback does.
    """
    if set(_packages_in(error)) - _CALLED_BY_THE_PATCH - sys.stdlib_module_names:
        raise error
    # halfturn may have taken it for bad input, and put it in other words.
    if error.__context__ is not None and _packages_in(error.__context__)[:1] == ["halfturn"]:
        raise_if_the_programs(error.__context__)


def _packages_in(error: BaseException) -> list[str]:
    """Of each frame from the one that caught it to the one that raised it."""
    packages, frames = [], error.__traceback__
    while frames is not None:
        packages.append(str(frames.tb_frame.f_globals.get("__name__")).partition(".")[0])
        frames = frames.tb_next
    return packages


class _Loader:
    """Goes by for a module's own loader until the module runs, and calls `then` after it."""

    def __init__(self, spec: ModuleSpec, then: Callable[[], object]) -> None:
        self._spec, self._then = spec, then
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_loader"), name)

    def exec_module(self, module: ModuleType) -> None:
        self._spec.loader = module.__loader__ = self._loader
        self._loader.exec_module(module)
        self._then()


class _Watcher:
    def __init__(self) -> None:
        self.halfturn_actions: dict[str, Callable[[], object]] = {}  # by the module they wait for
        self.is_launched = False

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.halfturn_actions:
            return None
        # Only the later finders, since an earlier one may be asking us in the same way.
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if hasattr(finder, "find_spec") and (spec := finder.find_spec(name, path, target)):
                if hasattr(spec.loader, "exec_module"):
                    spec.loader = _Loader(spec, lambda: self._act(name))  # type: ignore[assignment]
                return spec
        return None

    def _act(self, name: str) -> None:
        try:
            self.halfturn_actions.pop(name, lambda: None)()
        except Exception as error:
            raise_if_the_programs(error)
            # Even where warnings are errors, the import must succeed.
            import warnings

            text = error if isinstance(error, Warning) else f"{name} is not patched: {error}"
            warnings.showwarning(text, RuntimeWarning, __file__, 0)


def _find_watcher() -> Any:
    return next((each for each in sys.meta_path if hasattr(each, "halfturn_actions")), None)


def _watcher() -> Any:
    if _find_watcher() is None:
        sys.meta_path.insert(0, _Watcher())
    return _find_watcher()


def after_import(module: str, action: Callable[[], object]) -> None:
    """Calls `action` now if `module` is imported, and otherwise when it is."""
    if sys.modules.get(module) is None:
        _watcher().halfturn_actions[module] = action
    else:
        action()


def stop_watching(libraries: Sequence[str]) -> None:
    """Forgets these libraries, and under a launcher keeps them unpatched in later children."""
    if watcher := _find_watcher():
        for library in libraries:
            watcher.halfturn_actions.pop(LIBRARIES[library], None)
        if watcher.is_launched:
            left = [library for library in chosen() if library not in libraries]
            os.environ["HALFTURN_PATCH"] = ",".join(left) or "none"
        elif not watcher.halfturn_actions:
            sys.meta_path.remove(watcher)


def chosen() -> list[str]:
    """The names in HALFTURN_PATCH, which need not be valid, or else all the libraries."""
    names = os.environ.get("HALFTURN_PATCH", "").lower().replace(",", " ").split()
    return [] if names == ["none"] else names or list(LIBRARIES)


def require_known(names: Iterable[object]) -> None:
    for name in names:
        if not isinstance(name, str):
            raise TypeError(f"Give each library's name as a string, not a {type(name).__name__}.")
        if name not in LIBRARIES:
            raise ValueError(f"There is no patch for {name!r}, only for {', '.join(LIBRARIES)}.")


def _patch_after_import(library: str) -> None:
    def patch() -> None:
        try:
            import halfturn
        except ImportError:
            return
        if hasattr(halfturn, "patch"):
            halfturn.patch(library)

    after_import(LIBRARIES[library], patch)


def _with_preamble(command: Sequence[str]) -> list[str]:
    words = list(command)
    if "-c" in words:
        program = words.index("-c") + 1
        words[program] = _PREAMBLE + words[program]
    return words


def _reach_spawned() -> None:
    spawn: Any = sys.modules["multiprocessing.spawn"]
    command_line = spawn.get_command_line
    spawn.get_command_line = lambda **keywords: _with_preamble(command_line(**keywords))


def _reach_fork_server() -> None:
    util: Any = sys.modules["multiprocessing.util"]
    start_process = util.spawnv_passfds

    def with_patch(path: Any, args: Any, passfds: Any) -> Any:
        is_server = any("from multiprocessing.forkserver import" in str(word) for word in args)
        return start_process(path, _with_preamble(args) if is_server else args, passfds)

    util.spawnv_passfds = with_patch


def wants_report() -> bool:
    return os.environ.get("HALFTURN_REPORT", "") not in ("", "0")


def _report_if_unpatched(process: int, libraries: Sequence[str]) -> None:
    report = sys.modules.get("halfturn._patch.report")
    if getattr(report, "PATCHED", None) or process != os.getpid() or sys.stderr is None:
        return
    modules = [LIBRARIES[library] for library in libraries if library in LIBRARIES]
    if imported := [module for module in modules if sys.modules.get(module) is not None]:
        why = f"although it imported {', '.join(imported)}"
    elif modules:
        why = f"since it imported none of {', '.join(modules)}"
    else:
        why = "since HALFTURN_PATCH names no library"
    sys.stderr.write(f"halfturn, in process {process}: nothing was patched, {why}.\n")


def start() -> None:
    """Makes this a launched process. A second call does nothing."""
    watcher = _watcher()
    is_first = os.environ.pop(_FIRST_PYTHON, None)
    if watcher.is_launched:
        return
    watcher.is_launched = True
    if is_first:
        import atexit

        atexit.register(_report_if_unpatched, os.getpid(), chosen())
    for library in LIBRARIES.keys() & chosen():
        _patch_after_import(library)
    # Under -I and -E, the children of multiprocessing ignore PYTHONPATH.
    after_import("multiprocessing.spawn", _reach_spawned)
    after_import("multiprocessing.util", _reach_fork_server)


def reach_children(launcher: str) -> None:
    """Puts this folder's sitecustomize before every Python that this process starts."""
    try:
        require_known(chosen())
    except ValueError as error:
        sys.exit(f"{launcher}: HALFTURN_PATCH is wrong. {error}")
    if wants_report():
        os.environ[_FIRST_PYTHON] = "1"
    given = os.environ.get("PYTHONPATH")
    others = [path for path in given.split(os.pathsep) if path != FOLDER] if given else []
    os.environ["PYTHONPATH"] = os.pathsep.join([FOLDER, *others])
