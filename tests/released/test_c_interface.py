"""What was compiled or written against a released C API keeps working.

table-N.txt lists the members that version N added to the capsule's table, and header-N.txt the
functions that it added to halfturn.h. include-N/ has that version's capsule header. None of them
is ever edited.
"""

import ctypes
import re
from pathlib import Path

import numpy as np
import pytest
from c_functions import BY_NAME, ROWS, assert_same_numbers, kernel_type, run_batch
from programs import PYTHON_HEADERS, compiler, extension_library, run

import halfturn
from halfturn import FrameTree, Joint, KinematicTree, RigidTransform, Rotation

HERE = Path(__file__).parent
VERSIONS = range(1, len(list(HERE.glob("table-*.txt"))) + 1)
INSTALLED = Path(halfturn.get_include())
# Only the warnings that show a changed type are errors, since a new compiler may add others.
ERRORS = ["-Werror=incompatible-pointer-types", "-Werror=int-conversion"]
POINTER = ctypes.sizeof(ctypes.c_void_p)


def lines_up_to(version, name):
    paths = (HERE / f"{name}-{n}.txt" for n in range(1, version + 1))
    return [line for path in paths for line in path.read_text().splitlines()]


def compile_text(folder, *lines):
    command = [compiler("cc"), "-xc", *ERRORS, f"-I{folder}", *PYTHON_HEADERS, "-fsyntax-only"]
    run(*command, "-", input="\n".join([*lines, ""]))


def check_places(folder):
    members = lines_up_to(VERSIONS[-1], "table")
    facts = [f"offsetof(ht_table, {name}) == {i * POINTER}" for i, name in enumerate(members)]
    lines = [f"typedef char moved_{i}[{fact} ? 1 : -1];" for i, fact in enumerate(facts)]
    compile_text(folder, "#include <halfturn_capsule.h>", *lines)


def test_every_entry_of_the_table_is_where_it_was():
    check_places(INSTALLED)


def edited_header(folder, old, new):
    inner = INSTALLED / "halfturn"
    text = (inner / "halfturn_capsule.h").read_text().replace('#include "', f'#include "{inner}/')
    assert text.count(old) == 1
    (folder / "halfturn_capsule.h").write_text(text.replace(old, f"ht_batch1 {new}; {old}"))
    return folder


def test_an_entry_in_the_middle_is_noticed(tmp_path):
    with pytest.raises(AssertionError, match="moved_39"):
        check_places(edited_header(tmp_path, "ht_batch1_f32 gibbs_from_matrix_f32;", "inserted"))


def test_an_entry_at_the_end_is_allowed(tmp_path):
    check_places(edited_header(tmp_path, "} ht_table;", "appended"))


@pytest.mark.parametrize("version", VERSIONS)
def test_every_entry_of_the_table_has_the_type_that_it_had(version):
    header = HERE / f"include-{version}" / "halfturn_capsule.h"
    released = re.sub(r"\bht_", "old_", header.read_text())
    types = released[released.index("typedef int") : released.index("} old_table;")]
    # A handle has no members, so it is the same type in every version.
    types = re.sub(r"\bold_(kinematic_tree|frame_tree)\b", r"ht_\1", types)
    types = re.sub(r"typedef struct ht_\w+ ht_\w+;", "", types)
    copies = [f"old->{name} = now->{name};" for name in lines_up_to(version, "table")]
    opening = "} old_table; void copy(old_table *old, const ht_table *now) {"
    compile_text(INSTALLED, "#include <halfturn_capsule.h>", types, opening, *copies, "}")


def test_a_changed_type_is_noticed():
    text = "int (*old)(const float *, double *) = ht_quat_yaw;"
    with pytest.raises(AssertionError, match="incompatible"):
        compile_text(INSTALLED, "#include <halfturn.h>", text)


def test_every_constant_has_the_value_that_it_had():
    released = HERE / f"include-{VERSIONS[-1]}"
    text = "".join((released / name).read_text() for name in ("codes.h", "halfturn_capsule.h"))
    enums = "".join(re.findall(r"^enum [^}]*};", text, re.MULTILINE))
    macros = re.findall(r"^#define HT_\w+ \(-?\d+\)$", text, re.MULTILINE)
    constants = "\n".join([re.sub(r"/\*.*?\*/", "", enums), *macros])
    names = re.findall(r"\bHT_(\w+)", constants)
    assert {"OK", "OUTSIDE_HOLD", "SCREW", "ALL_LINKS"} < set(names)
    lines = [f"typedef char same_{n}[(int)OLD_{n} == (int)HT_{n} ? 1 : -1];" for n in names]
    old = constants.replace("HT_", "OLD_").replace("ht_", "old_")
    compile_text(INSTALLED, "#include <halfturn_capsule.h>", old, *lines)


def test_every_function_of_the_header_has_its_four_forms():
    lines = ["#include <halfturn.h>"]
    for prototype in lines_up_to(VERSIONS[-1], "header"):
        name, inputs, result = re.fullmatch(r"int (\w+)\((.*), (.*)\)", prototype).groups()
        for form, options in (("", ""), ("_ex", "int, ")):
            declaration = f"int (*old_{name}{form})({inputs}, {options}{result}) = {name}{form};"
            narrow = declaration.replace(name + form, f"{name}{form}_f32")
            lines += [declaration, narrow.replace("double", "float")]
    compile_text(INSTALLED, *lines)


@pytest.fixture(scope="module", params=VERSIONS)
def entries(request, tmp_path_factory):
    """Each entry's address, as an extension that was built against a released header finds it."""
    names = lines_up_to(request.param, "table")[1:]
    flags = [
        f"-I{HERE}/include-{request.param}",
        "-DENTRIES=" + " ".join(f"ENTRY({name})" for name in names),
    ]
    text, folder = (HERE / "extension.c").read_text(), tmp_path_factory.mktemp("released")
    library = extension_library(folder, text, *flags)
    find = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_char_p)(("find_entry", library))
    return {name: find(name.encode()) for name in names}


def test_an_old_extension_reaches_the_kernels_that_it_names(entries):
    for name in entries:
        if name.startswith(("rotation_", "simd_", "transform_", "kinematic_tree_", "frame_tree_")):
            continue
        function = BY_NAME[name.removesuffix("_f32")]
        dtype = np.float32 if name.endswith("_f32") else np.float64
        arrays, out = function.rows(dtype), function.empty_result(dtype, ROWS)
        kernel = kernel_type(function)(entries[name])
        assert run_batch(kernel, function, arrays, out) == (0, -1), name
        assert_same_numbers(out, function.in_python(*arrays))


@pytest.fixture
def call(entries):
    def c_type(argument):
        if isinstance(argument, (Rotation, RigidTransform, KinematicTree, FrameTree)):
            return ctypes.py_object
        if isinstance(argument, (ctypes.c_int, ctypes.c_int64)):
            return type(argument)
        return ctypes.c_ssize_t if type(argument) is int else ctypes.c_void_p

    def call_entry(name, result, *arguments):
        return ctypes.PYFUNCTYPE(result, *map(c_type, arguments))(entries[name])(*arguments)

    return call_entry


def test_an_old_extension_makes_and_reads_rotations(entries, call):
    quats, out = np.array([[0, 0, 2.0, 0], [0, 0, 0, 4]]), np.zeros((3, 4))
    one = call("rotation_from_quat", ctypes.py_object, quats.ctypes)
    two = call("rotation_from_quats", ctypes.py_object, 2, quats.ctypes, 32)
    assert call("rotation_check", ctypes.c_int, one) == 1
    assert call("rotation_size", ctypes.c_ssize_t, two) == 2
    assert call("rotation_to_quat", ctypes.c_int, one, out.ctypes) == 0
    assert call("rotation_to_quats", ctypes.c_int, two, 2, out[1:].ctypes, 32) == 0
    assert out.tolist() == [[0, 0, 1, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    path = ctypes.CFUNCTYPE(ctypes.c_char_p)(entries["simd_path"])()
    assert path.decode() == halfturn.simd_path()


from_version_3 = pytest.mark.parametrize("entries", VERSIONS[2:], indirect=True)


@from_version_3
def test_an_old_extension_makes_and_reads_transforms(call):
    poses, out = np.array([[1.0, 2, 3, 0, 0, 2, 0], [4, 5, 6, 0, 0, 0, 4]]), np.zeros((3, 7))
    one = call("transform_from_pose", ctypes.py_object, poses.ctypes)
    two = call("transform_from_poses", ctypes.py_object, 2, poses.ctypes, 56)
    assert call("transform_check", ctypes.c_int, one) == 1
    assert call("transform_size", ctypes.c_ssize_t, two) == 2
    assert call("transform_to_pose", ctypes.c_int, one, out.ctypes) == 0
    assert call("transform_to_poses", ctypes.c_int, two, 2, out[1:].ctypes, 56) == 0
    assert out.tolist() == [[1, 2, 3, 0, 0, 1, 0], [1, 2, 3, 0, 0, 1, 0], [4, 5, 6, 0, 0, 0, 1]]


@from_version_3
def test_an_old_extension_moves_a_robot(call):
    robot = KinematicTree([Joint("slide", "base", "tip", "prismatic", axis=(0, 1, 0))])
    handle = ctypes.c_void_p(call("kinematic_tree_of", ctypes.c_void_p, robot))
    assert call("kinematic_tree_link_count", ctypes.c_int, handle) == 2
    assert call("kinematic_tree_joint_count", ctypes.c_int, handle) == 1
    tip = ctypes.c_int(call("kinematic_tree_link", ctypes.c_int, robot, b"tip"))
    q = np.array([3.0])
    for name, expected in (("forward", [0, 3, 0, 0, 0, 0, 1]), ("jacobian", [0, 0, 0, 0, 1, 0])):
        out = np.full(len(expected), np.nan)
        given = (handle, tip, 1, q.ctypes, 0, None, 0, ctypes.c_int(0), out.ctypes, 0, None)
        assert call(f"kinematic_tree_{name}", ctypes.c_int, *given) == 0
        assert out.tolist() == expected


@from_version_3
def test_an_old_extension_looks_up_a_frame(call):
    frames = FrameTree()
    frames.add("map", "base", [0, 2], [[0, 0, 0, 0, 0, 0, 1], [4, 0, 0, 0, 0, 0, 1]])
    handle = ctypes.c_void_p(call("frame_tree_of", ctypes.c_void_p, frames))
    times, out = np.int64([10**9]), np.zeros(7)
    outside, max_gap, options = ctypes.c_int(0), ctypes.c_int64(-1), ctypes.c_int(0)
    given = (b"map", b"base", 1, times.ctypes, 0, outside, max_gap, options, out.ctypes, 0, None)
    assert call("frame_tree_lookup", ctypes.c_int, handle, *given) == 0
    assert out.tolist() == [2, 0, 0, 0, 0, 0, 1]
