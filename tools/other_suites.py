"""Runs other projects' rotation tests, unchanged, plainly and under ``python -m halfturn``.

Each project gets a virtual environment, and its tests come from its source distribution. The plain
run is kept, so a second run is quicker. The exit status is 1 if the patch breaks a test that
is not known to compare floats exactly.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
import tarfile
import venv
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import halfturn


class Suite(NamedTuple):
    version: str
    tests: str  # patterns of files
    needs: str = ""  # what the tests import, besides the project's own requirements
    patched: str = "SciPy"  # what the patch must report, since one that stood aside would pass
    exact: str = ""  # the name of the tests that fail since they compare floats exactly


SUITES = {
    "scipy": Suite("", "", "hypothesis"),
    # pyquaternion's source distribution has no tests.
    "transforms3d": Suite("0.4.2", "transforms3d/tests/test_*.py", "sympy", "transforms3d"),
    "trimesh": Suite("5.2.5", "tests/test_transformations.py", "sympy", "trimesh"),
    "pytransform3d": Suite(
        "3.18.0", "pytransform3d/**/test_*.py", "lxml matplotlib pydot trimesh", "pytransform3d"
    ),
    "magpylib": Suite(
        "5.2.3",
        "tests/test_obj_*.py tests/test_BaseTransform.py tests/test_Coumpound_setters.py "
        "tests/test_func_interface.py tests/test_input_checks.py tests/test_path*.py "
        "tests/test_getBH_*.py tests/test_force.py",
        "pandas",
    ),
    "pyfar": Suite(
        "0.8.1",
        "tests/test_orientations.py tests/test_rotation.py tests/test_coord*.py "
        "tests/test_copy.py tests/test_codec.py tests/test_io.py",
    ),
    "evo": Suite("1.38.1", "test/test_*.py"),
    "python-ins": Suite("1.0.1", "pyins/tests/test_*.py"),
    "rotorpy": Suite(
        "3.0.0",
        "tests/test_camera.py tests/test_estimators.py tests/test_multirotor.py "
        "tests/test_sensors.py tests/test_utils.py",
    ),
    "orix": Suite(
        "0.15.0",
        "orix/tests/**/test_rotation*.py orix/tests/**/test_quaternion.py "
        "orix/tests/**/test_orientation.py orix/tests/**/test_misorientation.py",
        "pytest-rerunfailures numpydoc",
        exact="test_from_align_vectors",
    ),
    "weldx": Suite(
        "0.8.2",
        "weldx/tests/transformations/test_*.py weldx/tests/asdf_tests/test_asdf_core.py",
        "pytest-cov pytest-xdist",
        exact="test_coordinate_system_manager",
    ),
    "gaitmap": Suite(
        "2.6.0",
        "tests/test_utils/test_rotations.py tests/test_utils/test_fast_quaternion_math.py "
        "tests/test_preprocessing/test_*.py tests/test_trajectory_reconstruction/test_*.py "
        "tests/test_trajectory_reconstruction/test_orientation_methods/test_*.py",
        "matplotlib numpydoc",
    ),
}

# trimesh's tests import a module that its source distribution leaves out. This is what they use.
TRIMESH_GENERIC = """
import contextlib, logging, unittest
import numpy as np, pytest, sympy as sp, trimesh
from trimesh import Trimesh
log, random = logging.getLogger(), np.random.default_rng(0).random
def random_transforms(count, translate=1000):
    turn = trimesh.transformations.random_rotation_matrix
    return [turn(random(3), translate=translate) for _ in range(count)]
@contextlib.contextmanager
def RandomSeed(seed=0):
    yield np.random.RandomState(seed)
"""


def prepare(name: str, scipy: str, folder: Path) -> tuple[Path, Path]:
    """The interpreter for one project, and the folder to run its tests in."""
    suite = SUITES[name]
    python = folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    source = folder / "source"
    if not source.exists():
        venv.create(folder / "venv", with_pip=True)
        pip = [python, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        project = [f"{name}=={suite.version}"] if suite.version else []
        wanted = ["pytest", f"scipy=={scipy}", *project, *suite.needs.split()]
        subprocess.run([*pip, "install", "--no-compile", *wanted], check=True)
        if not project:
            source.mkdir()
            return python, source
        only_source = ["--no-deps", "--no-binary", name, "--dest", folder]
        subprocess.run([*pip, "download", *only_source, *project], check=True)
        with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
            archive.extractall(folder / "unpacked", filter="data")
        next((folder / "unpacked").iterdir()).rename(source)
        if name == "trimesh":
            (source / "tests" / "generic.py").write_text(TRIMESH_GENERIC)
    return python, source


def run(name: str, python: list[str | Path], source: Path, report: Path, path: Path) -> float:
    """Writes the report and a log, and returns the processor's seconds, start-up included."""
    patterns = SUITES[name].tests.split()
    files = sorted({file for pattern in patterns for file in source.glob(pattern)})
    # Some of the projects make errors of warnings, and pytest now has some for their tests.
    options = ["-W", "ignore::pytest.PytestDeprecationWarning", f"--junitxml={report}"]
    options += ["-o", "addopts="] * (name == "pytransform3d")  # it asks for coverage
    tests = files if patterns else ["--pyargs", "scipy.spatial.transform"]
    settings = {"PYTHONPATH": str(path), "MPLBACKEND": "agg", "OMP_NUM_THREADS": "1"}
    settings["HALFTURN_REPORT"] = "1"
    settings["HOME"] = str(report.parent)  # some of the projects write their settings there
    report.unlink(missing_ok=True)
    start = os.times()
    with report.with_suffix(".log").open("w") as log:
        subprocess.run(
            [*python, "-m", "pytest", "--continue-on-collection-errors", *options, *tests],
            cwd=source,
            env=os.environ | settings,
            stdout=log,
            stderr=subprocess.STDOUT,
            check=False,
        )
    end = os.times()
    if not report.exists():
        sys.exit(f"The tests of {name} did not start. See {report.with_suffix('.log')}.")
    return end.children_user + end.children_system - start.children_user - start.children_system


def passed(report: Path) -> set[str]:
    return {
        f"{case.get('classname')}::{case.get('name')}"
        for case in ElementTree.parse(report).iter("testcase")
        if not any(child.tag in ("failure", "error", "skipped") for child in case)
    }


def compare(name: str, scipy: str, root: Path, rounds: int) -> list[str]:
    """Prints one row of the table, and returns the tests that the patch newly breaks."""
    folder = root / f"{name}-on-scipy-{scipy}"
    python, source = prepare(name, scipy, folder)
    plain, patched = folder / "plain.xml", folder / "patched.xml"
    turns = {plain: [python], patched: [python, "-m", "halfturn"]}
    # Untimed, since a first run also compiles modules and fills caches.
    for report in [patched] if plain.exists() else [plain, patched]:
        run(name, turns[report], source, report, root / "path")
    seconds: dict[Path, list[float]] = {plain: [], patched: []}
    for _ in range(rounds):
        for report, command in turns.items():
            seconds[report].append(run(name, command, source, report, root / "path"))
    before, after = passed(plain), passed(patched)
    if not before:
        sys.exit(f"No test of {name} passes unpatched. See {plain.with_suffix('.log')}.")
    log = patched.with_suffix(".log")
    if not re.search(rf"{SUITES[name].patched} \S+ was patched", log.read_text(errors="replace")):
        sys.exit(f"{SUITES[name].patched} was not patched. See {log}.")
    times = [f"{min(taken):.1f} s" if rounds else "" for taken in seconds.values()]
    cells = [f"{name} {SUITES[name].version or scipy}", len(before), len(before & after), *times]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    known = SUITES[name].exact
    return sorted(t for t in before - after if t.partition("::")[2].partition("[")[0] != known)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(SUITES)}; by default all")
    parser.add_argument("--scipy", default="1.17.1", help="the release to install")
    parser.add_argument("--folder", type=Path, default=Path.home() / ".cache" / "halfturn-suites")
    parser.add_argument("--time", type=int, default=0, metavar="N", help="time the best of N runs")
    options = parser.parse_args()
    if unknown := set(options.names) - SUITES.keys():
        parser.error(f"there is no suite named {unknown.pop()}")
    root = options.folder.resolve() / sys.implementation.cache_tag
    # The environments see this halfturn, and none of the packages beside it.
    link = root / "path" / "halfturn"
    link.parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(Path(halfturn.__file__).parent, target_is_directory=True)

    print("| Suite | Pass plain | Of those, pass patched | Time plain | Time patched |")
    print("|---|--:|--:|--:|--:|")
    broken = [
        test
        for name in options.names or SUITES
        for test in compare(name, options.scipy, root, options.time)
    ]
    for test in broken:
        print(f"{test} fails")
    sys.exit(bool(broken))


if __name__ == "__main__":
    main()
