"""CMake, pkg-config and scikit-build-core find the headers, wherever the package lies."""

import json
import shlex
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from programs import ROOT, UNSANITIZED, compiler, run

import halfturn

PACKAGE = Path(halfturn.__file__).parent
PROGRAM = """
#include <halfturn.h>
#include <stdio.h>
int main(void)
{
    double q[4] = {0, 0, 1, 1}, angle;
    return ht_quat_distance_ex(q, (double[]){0, 0, 0, 1}, HT_DEGREES, &angle) ||
           printf("%.9g", angle) < 0;
}
"""


def tool(name):
    compiler("cc")
    return shutil.which(name) or pytest.skip(f"needs {name}")


@pytest.fixture
def moved(tmp_path):
    """Gives the folder that an option prints, in a copy of the package at a path with a space."""
    copy = tmp_path / "another place" / "halfturn"
    for part in ("include", "share"):
        shutil.copytree(PACKAGE / part, copy / part)
    (tmp_path / "program.c").write_text(PROGRAM)

    def folder(option):
        printed = run(sys.executable, "-m", "halfturn", option)
        return copy / Path(printed.strip()).relative_to(PACKAGE)

    return folder


def configure(folder, package, *lines):
    text = "\n".join(["cmake_minimum_required(VERSION 3.15)", *lines])
    (folder / "CMakeLists.txt").write_text(text)
    run(tool("cmake"), "-S", folder, "-B", folder / "build", f"-Dhalfturn_DIR={package}")


@pytest.mark.machine
def test_cmake_builds_a_program(moved, tmp_path):
    configure(
        tmp_path,
        moved("--cmakedir"),
        "project(program C)",
        *["find_package(halfturn REQUIRED)"] * 2,
        "add_executable(program program.c)",
        "target_link_libraries(program halfturn::halfturn)",
    )
    assert "another place" in run(tool("cmake"), "--build", tmp_path / "build", "--verbose")
    assert run(tmp_path / "build" / "program") == "90"


@pytest.mark.machine
@pytest.mark.parametrize(
    ("wanted", "suits"),
    [
        ("0.0.1", True),
        (f"{halfturn.__version__} EXACT", True),
        (f"0.0.1...{halfturn.__version__}", True),
        ("999", False),
        ("0.0.1 EXACT", False),
        ("0.0.1...0.0.2", False),
        (f"0.0.1...<{halfturn.__version__}", False),
    ],
)
def test_cmake_takes_any_release_from_the_one_asked_for(tmp_path, wanted, suits):
    configure(
        tmp_path,
        PACKAGE / "share" / "cmake" / "halfturn",
        "project(program NONE)",
        f"find_package(halfturn {wanted} QUIET)",
        'file(WRITE found "${halfturn_FOUND}")',
    )
    assert (tmp_path / "found").read_text() == str(int(suits))


@pytest.mark.machine
def test_pkg_config_builds_a_program(moved, tmp_path):
    env = {"PKG_CONFIG_PATH": str(moved("--pkgconfigdir"))}
    flags = run(tool("pkg-config"), "--cflags", "--libs", "halfturn", env=env)
    assert "another" in flags
    run(compiler("cc"), "program.c", *shlex.split(flags), "-o", "program", cwd=tmp_path)
    assert run(tmp_path / "program") == "90"


def test_the_pkg_config_file_has_the_packages_version():
    lines = (PACKAGE / "share" / "pkgconfig" / "halfturn.pc").read_text().splitlines()
    assert f"Version: {halfturn.__version__}" in lines


@pytest.mark.machine
def test_the_capsule_example_builds_with_no_set_up_and_runs(tmp_path):
    pytest.importorskip("scikit_build_core")
    tool("cmake")
    shutil.copytree(ROOT / "examples" / "capsule", tmp_path / "project")
    # scikit-build-core may import halfturn, which can need a sanitizer's run time. CMake does not.
    build = f"""if True:
        import os, scikit_build_core.build as backend
        os.environ.update({UNSANITIZED})
        backend.build_wheel("..")
    """
    run(sys.executable, "-c", build, cwd=tmp_path / "project")
    with zipfile.ZipFile(*tmp_path.glob("*.whl")) as wheel:
        wheel.extractall(tmp_path)
    script = """if True:
        import cloud, halfturn, numpy as np, pytest
        quarter = halfturn.Rotation.from_euler("z", 90, degrees=True)
        scan = np.array([[1.0, 2, 3, 50], [4, 5, 6, 60]])
        undo = cloud.turn(quarter, scan[:, :3])
        pytest.raises(ValueError, cloud.turn, quarter, scan)
        pytest.raises(TypeError, cloud.turn, None, scan[:, :3])
        print([scan.tolist(), undo.as_rotvec(degrees=True).round(12).tolist()])
    """
    scan, undo = json.loads(run(sys.executable, "-c", script, cwd=tmp_path))
    assert scan == [[-2, 1, 3, 50], [-5, 4, 6, 60]]
    assert undo == [0, 0, -90]
