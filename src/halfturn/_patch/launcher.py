"""Running a program under the patch, as the interpreter itself would run it.

This imports nothing that ``python -m`` has not, since a module beside the script may have its name.
"""

from __future__ import annotations

import builtins
import io
import os
import runpy
import sys
from importlib.machinery import BuiltinImporter, SourceFileLoader, SourcelessFileLoader
from importlib.util import MAGIC_NUMBER, find_spec

from .startup import import_watcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _fresh_main() -> dict[str, Any]:
    main = type(sys)("__main__")
    vars(main).update(__builtins__=builtins, __loader__=BuiltinImporter)
    if sys.version_info < (3, 14):
        main.__annotations__ = {}
    for name in {"__main__", "__mp_main__"} & sys.modules.keys():
        sys.modules[name] = main
    return vars(main)


def _forget_halfturn() -> None:
    """The package has skipped its imports, so the program must import it anew."""
    package = sys.modules["halfturn"]
    if "Rotation" in vars(package):
        return
    for name in [name for name in sys.modules if name.partition(".")[0] == "halfturn"]:
        del sys.modules[name]
    if find_spec("halfturn") is None:  # it was in the working folder, which has left sys.path
        sys.path.append(os.path.dirname(package.__path__[0]))


def _absolute(target: str) -> str:
    if os.name == "nt" or (target == "." and sys.version_info >= (3, 11)):
        return os.path.abspath(target)
    return target if os.path.isabs(target) else os.path.join(os.getcwd(), target)


def _is_archive(path: str) -> bool:
    """Whether modules can be imported from `path`, as from a folder or a zip file."""
    for hook in sys.path_hooks:
        try:
            hook(path)
        except ImportError:
            continue
        return True
    return False


def _run_file(path: str, names: dict[str, Any]) -> None:
    try:
        with io.open_code(path) as file:
            content = file.read()
    except OSError as error:
        reason = f"[Errno {error.errno}] {error.strerror}"
        print(f"{sys.orig_argv[0]}: can't open file {path!r}: {reason}", file=sys.stderr)
        sys.exit(2)
    is_compiled = content.startswith(MAGIC_NUMBER)
    loader = (SourcelessFileLoader if is_compiled else SourceFileLoader)("__main__", path)
    names.update(__file__=path, __loader__=loader)
    if sys.version_info < (3, 15):
        names["__cached__"] = None
    code = loader.get_code("__main__") if is_compiled else None
    exec(code or compile(content, path, "exec", dont_inherit=True), names)


def _run_text(text: str, names: dict[str, Any]) -> None:
    if sys.version_info >= (3, 14) and text.lstrip("\n")[:1].isspace():
        import textwrap

        text = textwrap.dedent(text)
    code = compile(text, "<string>", "exec", dont_inherit=True)
    if sys.version_info >= (3, 13):
        # Tracebacks show these lines. Early releases of 3.13 file them under the name.
        linecache: Any = __import__("linecache")
        key = code if hasattr(linecache, "_interactive_cache") else "<string>"
        linecache._register_code(key, text + "\n", "<string>")
    exec(code, names)


def _hide_our_frames(error: BaseException) -> None:
    """Lets the interpreter report `error` and choose the exit status, but without these frames."""
    frames, hook = error.__traceback__, sys.excepthook
    while frames is not None and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next

    def report(kind: type[BaseException], value: BaseException, _: object) -> None:
        sys.excepthook, sys.last_traceback = hook, frames
        hook(kind, value.with_traceback(frames), frames)

    sys.excepthook = report


def launch(words: list[str]) -> None:
    """Runs ``SCRIPT ARGS``, ``-m MODULE ARGS`` or ``-c CODE ARGS``."""
    option = words[0] if words[0] in ("-m", "-c") else None
    target, *rest = words[1:] if option else words
    path = "" if option else _absolute(target)
    is_archive = not option and _is_archive(path)
    # `python -m halfturn` has put the working folder first, unless told to be safe.
    is_safe = bool(getattr(sys.flags, "safe_path", sys.flags.isolated))
    if is_archive:
        sys.path[: not is_safe] = [path]
    elif option != "-m" and not is_safe:
        follows_links = not option and os.name != "nt"
        sys.path[0] = os.path.dirname(os.path.realpath(path) if follows_links else path)
    sys.argv[:] = [option or target, *rest]
    _forget_halfturn()
    import_watcher.reach_children("python -m halfturn")
    import_watcher.start()
    names = _fresh_main()
    try:
        if option == "-c":
            _run_text(target, names)
        elif option or is_archive:
            # The interpreter's own way in. The public ones give up `__main__` when they return.
            run = runpy._run_module_as_main  # type: ignore[attr-defined]
            run(target if option else "__main__", alter_argv=bool(option))
        else:
            _run_file(path, names)
    except SystemExit:
        raise
    except BaseException as error:
        _hide_our_frames(error)
        raise
