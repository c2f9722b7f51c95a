"""The two launchers. Python's own way of running a program is the reference."""

import multiprocessing
import os
import py_compile
import re
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from halfturn._patch.startup.import_watcher import FOLDER, LIBRARIES

needs_scipy = pytest.mark.skipif(find_spec("scipy") is None, reason="needs SciPy")
# The tests of children take the library that is quickest to import.
needs_transforms3d = pytest.mark.skipif(
    find_spec("transforms3d") is None, reason="needs transforms3d"
)

REPORT = """
import atexit, sys
print(sys.argv, sys.path, sorted(globals()), __name__, __package__, globals().get("__file__"))
print(__spec__ and __spec__.name, type(__loader__), type(__builtins__))
atexit.register(lambda: print(vars(sys.modules["__main__"]) is globals()))
def fail():
    raise {}
fail()
"""
IS_PATCHED = """
def is_patched(_=None):
    import transforms3d
    return hasattr(transforms3d.euler.euler2mat, "__wrapped__")
"""
FAMILY = """
import multiprocessing, sys
from transforms3d.euler import euler2mat

def work(method, depth):
    assert hasattr(euler2mat, "__wrapped__")
    for _ in range(depth + 1):
        euler2mat(0, 0, 0, (0, 0, 0, 0))
    if depth:
        child = multiprocessing.get_context(method).Process(target=work, args=(method, depth - 1))
        child.start()
        child.join()
        assert child.exitcode == 0

if __name__ == "__main__":
    work(sys.argv[1], 2 if sys.argv[1] == "spawn" else 1)
"""
# What pip writes for the console script.
CONSOLE_SCRIPT = "from halfturn._patch.command import main; main()"
LAUNCHERS = {"module": ["-m", "halfturn"], "command": ["bin/halfturn-run", sys.executable]}
each_launcher = pytest.mark.parametrize("launcher", LAUNCHERS.values(), ids=LAUNCHERS)


def environment(first=(), **settings):
    path = os.pathsep.join(os.path.abspath(p) for p in (*first, *sys.path) if p)
    return os.environ | {"PYTHONPATH": path, "PYTHONIOENCODING": "utf-8"} | settings


def python(*words, folder=None, **settings):
    """The exit status and both streams."""
    done = subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=environment(**settings),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    return done.returncode, done.stdout, done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("programs")
    for name, text in {
        "package/fails.py": REPORT.format("KeyError(1)"),
        "package/__main__.py": REPORT.format("SystemExit(3)"),
        "interrupted.py": REPORT.format("KeyboardInterrupt"),
        "malformed.py": "def (",
        "family.py": FAMILY,
        "check.py": IS_PATCHED + "if __name__ == '__main__': print(is_patched())",
        "bin/halfturn-run": CONSOLE_SCRIPT,
        "beside/main.py": "import random, signal, typing",
        **{f"beside/{name}.py": "print(__name__)" for name in ("random", "signal", "typing")},
        "own/sitecustomize.py": "print('customised')",
        "older/halfturn/__init__.py": "",
        "lacking/halfturn/__init__.py": "raise ModuleNotFoundError(name='halfturn')",
        "test_workers.py": "from check import is_patched\ndef test(): assert is_patched()",
    }.items():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_text(text, "utf-8")
    py_compile.compile(folder / "package/__main__.py", folder / "compiled.pyc")
    return folder


@pytest.fixture(
    scope="module",
    params=[
        ["package/fails.py", "-m", "--include", "two words"],
        ["-m", "package.fails", "-h"],
        ["package", "x"],
        ["-c", "import sys; print(sys.argv, sys.path, sorted(globals())); sys.exit('text')", "x"],
        ["-c", "def f(): 1 / 0\nf()"],
        ["-c", "  print('indented')"],
        ["beside/main.py"],
        ["compiled.pyc"],
        ["interrupted.py"],
        ["malformed.py"],
        ["missing.py"],
        ["-mmissing"],
    ],
    ids=lambda words: " ".join(words)[:20],
)
def both_runs(request, folder):
    return [python(*start, *request.param, folder=folder) for start in (["-m", "halfturn"], [])]


def test_a_program_runs_as_under_python(both_runs):
    ours, theirs = ((status, printed, bool(errors)) for status, printed, errors in both_runs)
    assert ours == theirs


@pytest.mark.machine
def test_a_programs_errors_are_worded_as_under_python(both_runs):
    # Each build of Python has its own name for itself.
    ours, theirs = (re.sub(r"^.*(?=: can't open file)", "", errors) for *_, errors in both_runs)
    assert ours == theirs


def test_a_module_in_the_working_folder_is_not_taken_for_one_of_pythons(folder):
    found = python("-m", "halfturn", "main.py", folder=folder / "beside")
    assert found == python("main.py", folder=folder / "beside")


@each_launcher
def test_a_child_runs_as_under_python_and_so_does_its_sitecustomize(launcher, folder):
    child = "import sys; print(sys.path, getattr(sys.modules.get('sitecustomize'), '__file__', 0))"
    parent = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    # Once in each Python, and halfturn-run is one more.
    for first, extra in (([], ""), ([folder / "own"], "customised\n" * (launcher[0] != "-m"))):
        status, printed, errors = python("-c", parent, folder=folder, first=first)
        launched = python(*launcher, "-c", parent, folder=folder, first=first)
        assert launched == (status, extra + printed, errors)
    assert printed.count("customised") == 2


@each_launcher
def test_nothing_is_imported_that_the_program_does_not_import(launcher, folder):
    status, printed, errors = python(
        *("-X", "importtime", *launcher, "-c", "import sys; print(*sys.modules)"), folder=folder
    )
    assert status == 0, errors
    assert not {*LIBRARIES, "numpy", "halfturn"} & set(printed.split())
    assert "numpy" not in errors


@needs_transforms3d
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_the_children_of_multiprocessing_are_patched_and_report(method, folder):
    # Under -E they ignore PYTHONPATH, and so does the launcher.
    run = f"import runpy, sys; sys.path[1:] = {sys.path!r}; runpy._run_module_as_main('halfturn')"
    words = ["-E", "-c", run, "family.py", method]
    status, _, errors = python(*words, folder=folder, HALFTURN_REPORT="1")
    assert status == 0, errors
    counts = [line.split()[1] for line in errors.splitlines() if "euler2mat" in line]
    assert counts == ["1", "2", "3"][: 3 if method == "spawn" else 2]
    assert f"transforms3d {pytest.importorskip('transforms3d').__version__} was patched" in errors


@each_launcher
def test_only_the_launched_process_reports_that_nothing_was_patched(launcher, folder):
    program = "import subprocess, sys; subprocess.run([sys.executable, '-c', ''])"
    status, _, errors = python(*launcher, "-c", program, folder=folder, HALFTURN_REPORT="1")
    (line,) = errors.splitlines()
    assert status == 0
    assert "nothing was patched, since it imported none of scipy.spatial.transform, " in line


@needs_transforms3d
@pytest.mark.parametrize(
    ("program", "chosen", "ending"),
    [
        ("import transforms3d", "", "was patched; no call fell back"),
        ("import transforms3d", "trimesh", "since it imported none of trimesh."),
        ("import transforms3d", "none", "since HALFTURN_PATCH names no library."),
        ("import halfturn; halfturn.unpatch(); import transforms3d", "", "imported transforms3d."),
    ],
)
def test_the_report_says_why_nothing_was_patched(program, chosen, ending):
    errors = python("-m", "halfturn", "-c", program, HALFTURN_REPORT="1", HALFTURN_PATCH=chosen)[2]
    assert errors.count("halfturn, in process") == 1
    assert errors.endswith(f"{ending}\n")


@needs_transforms3d
def test_the_workers_of_joblib_are_patched(folder):
    pytest.importorskip("joblib")
    work = "from joblib import *; import check; print(Parallel(2)([delayed(check.is_patched)()]))"
    assert python("-m", "halfturn", "-c", work, folder=folder)[:2] == (0, "[True]\n")


@needs_transforms3d
def test_the_workers_of_xdist_are_patched(folder):
    pytest.importorskip("xdist")
    words = ["-m", "pytest", "-pxdist.plugin", "-n1", "test_workers.py"]
    settings = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    status, printed, _ = python(*LAUNCHERS["command"], *words, folder=folder, **settings)
    assert status == 0, printed


@needs_transforms3d
@pytest.mark.parametrize(
    ("chosen", "expected"), [("", True), ("scipy, transforms3d", True), ("scipy", False)]
)
def test_the_environment_chooses_the_libraries(chosen, expected, folder):
    found = python(*LAUNCHERS["command"], "check.py", folder=folder, HALFTURN_PATCH=chosen)
    assert found == (0, f"{expected}\n", "")


@each_launcher
def test_an_unknown_library_stops_the_launcher(launcher, folder):
    status, printed, errors = python(*launcher, "check.py", folder=folder, HALFTURN_PATCH="numpy")
    assert (status, printed) == (1, "")
    assert "HALFTURN_PATCH is wrong. There is no patch for 'numpy'" in errors


@needs_transforms3d
@pytest.mark.parametrize("kind", ["older", "lacking"])
def test_a_child_with_no_patch_to_give_runs_as_usual(kind, folder):
    assert python("check.py", folder=folder, first=[FOLDER, folder / kind]) == (0, "False\n", "")


@needs_transforms3d
def test_unpatch_holds_for_later_imports_and_later_children(folder):
    program = (
        "import check, halfturn, subprocess, sys; halfturn.unpatch(); "
        "subprocess.run([sys.executable, 'check.py']); print(check.is_patched())"
    )
    assert python("-m", "halfturn", "-c", program, folder=folder) == (0, "False\nFalse\n", "")


@needs_transforms3d
def test_patch_waits_for_a_library_and_leaves_no_trace_in_it(folder):
    program = (
        "import check, halfturn, sys; before = sys.meta_path[:]; halfturn.patch(); "
        "assert 'transforms3d' not in sys.modules and check.is_patched(); "
        "import transforms3d as t; assert t.__loader__ is t.__spec__.loader; "
        "assert type(t.__loader__) is type(t.euler.__loader__); "
        "halfturn.unpatch(); assert sys.meta_path == before and not check.is_patched()"
    )
    assert python("-c", program, folder=folder) == (0, "", "")


def test_the_command_keeps_its_arguments_streams_and_status(folder):
    words = ["-h", "two words", "", 'a"b', "c\\", "*", "é"]
    program = "import sys; print(ascii(sys.argv[1:])); print(1, file=sys.stderr); sys.exit(77)"
    found = python(*LAUNCHERS["command"], "-c", program, *words, folder=folder)
    assert found == (77, f"{words!a}\n", "1\n")


def test_the_command_ends_as_it_would_alone(folder):
    program = "import os; os._exit(-1073741819) if os.name == 'nt' else os.kill(os.getpid(), 15)"
    assert python(*LAUNCHERS["command"], "-c", program, folder=folder) == python("-c", program)


def test_ending_the_launcher_ends_the_command(folder):
    program = "import time; print(flush=True); time.sleep(20); print('outlived')"
    words = [sys.executable, *LAUNCHERS["command"], "-c", program]
    with subprocess.Popen(words, cwd=folder, env=environment(), stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.terminate()
        assert process.stdout.read() == b""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGPIPE")
def test_the_command_does_not_inherit_pythons_deafness_to_a_broken_pipe(folder):
    status, *_ = python("bin/halfturn-run", "sh", "-c", "kill -PIPE $$", folder=folder)
    assert status == -signal.SIGPIPE


def test_a_command_that_cannot_be_run_is_named(folder):
    status, _, errors = python("bin/halfturn-run", "missing.py", folder=folder)
    assert status == 127
    assert errors.startswith("halfturn-run: cannot run 'missing.py'")
    assert python("bin/halfturn-run", folder=folder)[0] == 2


def test_without_scipy_only_patch_scipy_complains():
    program = (
        "import sys; sys.modules['scipy'] = None; import halfturn; "
        "halfturn.patch(); print('ran'); halfturn.patch_scipy()"
    )
    _, printed, errors = python("-m", "halfturn", "-c", program)
    assert printed == "ran\n"
    assert "SciPy is not installed." in errors.splitlines()[-1]


@needs_scipy
def test_scipys_own_suite_passes_unchanged(tmp_path):
    from scipy_peer import VERSION, transform

    if not (Path(transform.__file__).parent / "tests").is_dir():
        pytest.skip("SciPy has no tests here")
    options = ["-q", "-rfE", "--tb=no", "-p", "no:cacheprovider", "--pyargs", transform.__name__]
    if VERSION == (1, 16):
        options += ["-k", "not test_copy_flag"]  # a stand-in cannot share its matrix
    words = ["-m", "halfturn", "-m", "pytest", *options]
    status, report, errors = python(*words, folder=tmp_path, HALFTURN_REPORT="1")
    assert status == 0, report + errors
    assert f"SciPy {VERSION[0]}.{VERSION[1]}" in errors.partition("was patched")[0]
