"""The capsule's table, called through ctypes, and the Cython declarations of the whole C API."""

import ctypes
import json
import shutil
import sys
from ctypes import c_char_p, c_ssize_t, c_void_p, py_object
from pathlib import Path

import numpy as np
import pytest
from c_functions import (
    BAD_INPUT,
    BAD_SEQUENCES,
    BY_NAME,
    FUNCTIONS,
    OPTION,
    ROWS,
    STATUS,
    assert_same_numbers,
    by_columns,
    each_function,
    run_batch,
)
from capsule import NAME, TABLE, Table, python_api
from operations import VERSION
from programs import (
    FREE_THREADED,
    PYTHON_HEADERS,
    ROOT,
    STRICT,
    UNSANITIZED,
    compiler,
    extension_library,
    fenced_code,
    run,
)
from rotation_checks import both_types

import halfturn
from halfturn import Rotation, _capi, quat

PACKAGES = str(Path(halfturn.__file__).parents[1])
INCLUDES = [f"-I{halfturn.get_include()}", *PYTHON_HEADERS]


def batch(function, arrays, *more, **keywords):
    kernel = getattr(TABLE, function.name + ("_f32" if arrays[0].dtype == np.float32 else ""))
    return run_batch(kernel, function, arrays, *more, **keywords)


def spaced(rows):
    """The same rows, backwards in memory, unaligned, and with padding between."""
    records = np.zeros(len(rows), [("padding", np.uint8), ("row", rows.dtype, rows.shape[1:])])
    view = records["row"][::-1]
    view[...] = rows
    return view


@each_function
@both_types
def test_kernels_give_the_bits_of_the_python_functions(function, dtype):
    arrays = function.rows(dtype)
    for keywords, options in function.option_sets():
        out = function.empty_result(dtype, ROWS)
        assert batch(function, arrays, out, options) == (0, -1)
        assert_same_numbers(out, function.in_python(*arrays, **keywords))


@each_function
@both_types
@pytest.mark.parametrize("layout", [np.array, spaced])
@pytest.mark.parametrize("rows", [slice(0), slice(70, 71), slice(None)], ids=["0", "1", "many"])
def test_any_count_and_stride_gives_the_same_bits(function, dtype, layout, rows):
    arrays = function.rows(dtype)
    expected = function.in_python(*arrays)[rows]
    out = layout(function.empty_result(dtype, len(expected)))
    assert batch(function, [layout(array[rows]) for array in arrays], out) == (0, -1)
    assert_same_numbers(out, expected)


@each_function
@both_types
def test_column_major_transposes_each_matrix_and_nothing_else(function, dtype):
    arrays = function.rows(dtype)
    expected = by_columns(function.in_python(*arrays))
    for layout, rows in (np.array, slice(70, 71)), (np.array, slice(None)), (spaced, slice(None)):
        given = [layout(by_columns(array[rows])) for array in arrays]
        out = layout(function.empty_result(dtype, len(given[0])))
        assert batch(function, given, out, OPTION["COLUMN_MAJOR"]) == (0, -1)
        assert_same_numbers(out, expected[rows])


def test_a_stride_of_zero_repeats_a_row_and_the_destination_may_be_an_input():
    points = np.arange(300.0).reshape(100, 3)
    expected = points[:, [1, 0, 2]] * [1, -1, 1]
    quarter_turn = np.broadcast_to([0.0, 0, 1, 1], (100, 4))
    batch(BY_NAME["quat_apply"], [quarter_turn, points], points, OPTION["INVERSE"])
    np.testing.assert_array_equal(points, expected)


@pytest.mark.parametrize(("name", "inputs", "status"), BAD_INPUT)
@pytest.mark.parametrize("first", [0, 37], ids=["batch", "alone"])
@both_types
def test_the_first_bad_row_is_reported_and_ends_the_writing(name, inputs, status, first, dtype):
    function = BY_NAME[name]
    rows = slice(37, 38) if first else slice(None)
    arrays = function.rows(dtype)
    expected = function.in_python(*arrays)[rows]
    for array, bad in zip(arrays, inputs, strict=True):
        array[[37, 39]] = bad
    out, done = function.empty_result(dtype, len(expected)), 37 - first
    assert batch(function, [array[rows] for array in arrays], out) == (STATUS[status], done)
    assert_same_numbers(out[:done], expected[:done])
    assert (out[done:] == 7).all()


def test_gaps_are_refused_on_request():
    function = BY_NAME["quat_compose"]
    outcome = batch(function, function.rows(np.float64), np.empty((ROWS, 4)), OPTION["REFUSE_GAPS"])
    assert outcome == (STATUS["GAP"], 60)


@pytest.mark.parametrize("seq", ["y", "XZ", "zxz"])
def test_from_euler_reads_one_angle_for_each_axis(seq):
    angles, out = np.random.default_rng(0).normal(size=(20, len(seq))), np.empty((20, 4))
    batch(BY_NAME["quat_from_euler"], [angles], out, seq=seq)
    assert_same_numbers(out, quat.from_euler(seq, angles))


@pytest.mark.parametrize(
    ("name", "seq"), [("quat_from_euler", seq) for seq in BAD_SEQUENCES] + [("quat_to_euler", "xy")]
)
def test_a_bad_sequence_is_the_fault_of_no_row(name, seq):
    outcome = batch(BY_NAME[name], [np.ones((2, 4))], np.empty((2, 4)), seq=seq)
    assert outcome == (STATUS["BAD_SEQUENCE"], -1)


def test_kernels_run_on_the_path_that_the_package_chose():
    assert TABLE.simd_path().decode() == halfturn.simd_path()


def test_each_status_has_its_own_message():
    messages = {_capi.status_message(status) for status in [*STATUS.values(), -1]}
    assert len(messages) == len(STATUS) + 1


def test_makes_rotations_from_quaternions_of_any_length():
    quats = spaced(np.array([[0, 0, 3, 4], [0, -1e200, 0, 0]]))
    many = TABLE.rotation_from_quats(2, quats.ctypes.data, quats.strides[0])
    one = TABLE.rotation_from_quat(np.array([0, 0, 3.0, 4]).ctypes)
    assert type(one) is type(many) is Rotation
    assert one.single
    np.testing.assert_allclose(one.as_quat(), [0, 0, 0.6, 0.8], rtol=1e-15)
    np.testing.assert_allclose(many.as_quat(), [[0, 0, 0.6, 0.8], [0, -1, 0, 0]], rtol=1e-15)
    assert TABLE.rotation_from_quats(0, None, 0).shape == (0,)


@pytest.mark.parametrize(("value", "cause"), [(0, "zero"), (np.nan, "NaN"), (np.inf, "infinit")])
def test_refuses_to_make_a_rotation_from_a_bad_quaternion(value, cause):
    quats = np.array([[0, 0, 0, 1.0], [value] * 4])
    with pytest.raises(ValueError, match=cause):
        TABLE.rotation_from_quat(quats[1].ctypes)
    with pytest.raises(ValueError, match=rf"q\[1\].*{cause}"):
        TABLE.rotation_from_quats(2, quats.ctypes, 32)


@pytest.mark.parametrize("shape", [(), (0,), (1,), (5,), (2, 3)])
def test_reads_rotations_of_any_shape_in_c_order(shape):
    rotation = Rotation.from_quat(np.random.default_rng(0).normal(size=(*shape, 4)))
    expected = rotation.as_quat().reshape(-1, 4)
    out = spaced(np.zeros_like(expected))
    assert TABLE.rotation_size(rotation) == len(out)
    assert TABLE.rotation_to_quats(rotation, len(out), out.ctypes.data, out.strides[0]) == 0
    assert_same_numbers(out, expected)


def test_reads_a_subclass():
    class Attitude(Rotation):
        pass

    rotation, out = Attitude.from_quat([0, 2, 0, 0]), np.empty(4)
    assert TABLE.rotation_check(rotation) == 1
    assert TABLE.rotation_to_quat(rotation, out.ctypes) == 0
    assert out.tolist() == [0, 1, 0, 0]


@pytest.mark.parametrize("value", [None, [0, 0, 0, 1], halfturn.RigidTransform.identity()])
def test_other_objects_are_not_rotations(value):
    assert TABLE.rotation_check(value) == 0
    with pytest.raises(TypeError, match=f"Rotation, not {type(value).__name__}"):
        TABLE.rotation_size(value)
    with pytest.raises(TypeError, match="Rotation"):
        TABLE.rotation_to_quat(value, np.empty(4).ctypes)


def test_a_wrong_count_is_refused():
    with pytest.raises(ValueError, match="holds 3 rotations"):
        TABLE.rotation_to_quat(Rotation.identity(3), np.empty(4).ctypes)
    with pytest.raises(ValueError, match="negative"):
        TABLE.rotation_from_quats(-1, None, 0)


@pytest.mark.machine
@pytest.mark.parametrize("language", [["-xc", "-std=c99"], ["-xc++", "-std=c++11"]], ids=" ".join)
def test_the_header_declares_this_layout(language):
    facts = [f"offsetof(ht_table, {n}) == {getattr(Table, n).offset}" for n, _ in Table._fields_]
    facts += [f"sizeof(ht_table) == {ctypes.sizeof(Table)}", f"HT_TABLE_VERSION == {VERSION}"]
    lines = [f"typedef char fact{i}[{fact} ? 1 : -1];" for i, fact in enumerate(facts)]
    command = [compiler("c++" if "-xc++" in language else "cc"), *language, *STRICT, *INCLUDES]
    text = "\n".join(["#include <halfturn_capsule.h>", "#include <halfturn.h>", *lines, ""])
    # Python's headers refuse the limited API where there is no GIL.
    limited = [] if FREE_THREADED else ["-DPy_LIMITED_API=0x030A0000"]
    run(*command, *limited, "-fsyntax-only", "-", input=text)
    assert TABLE.version == VERSION


@pytest.fixture(scope="module")
def extension(tmp_path_factory):
    """`get` imports the table, and `turn` is the manual's example."""
    include, _, body = fenced_code("c-api.md", "c")[1].partition("\n")
    text = f"""{include}
        const void *get(void) {{ return ht_import_table(); }}
        PyObject *turn(ptrdiff_t n, const double *q, double *points)
        {{ {body} return Py_BuildValue("in", status, bad_row); }}
    """
    return extension_library(tmp_path_factory.mktemp("extension"), text, *INCLUDES)


def test_the_manuals_example_turns_points_in_place(extension):
    turn = ctypes.PYFUNCTYPE(py_object, c_ssize_t, c_void_p, c_void_p)(("turn", extension))
    q, points = np.array([0.0, 0, 1, 1]), np.array([[1.0, 2, 3], [4, 5, 6]])
    assert turn(len(points), q.ctypes, points.ctypes) == (0, -1)
    assert points.tolist() == [[-2, 1, 3], [-5, 4, 6]]


def test_an_extension_accepts_a_newer_table_and_refuses_an_older_one(extension, monkeypatch):
    get = ctypes.PYFUNCTYPE(c_void_p)(("get", extension))
    assert get() == ctypes.addressof(TABLE)

    other = Table(version=TABLE.version + 1)
    new_capsule = python_api("PyCapsule_New", py_object, c_void_p, c_char_p, c_void_p)
    monkeypatch.setattr(_capi, "table", new_capsule(ctypes.addressof(other), NAME, None))
    assert get() == ctypes.addressof(other)
    other.version = 0
    with pytest.raises(
        ImportError, match=rf"built for version {VERSION} .* has version 0\. Upgrade"
    ):
        get()


@pytest.mark.machine
def test_the_pxd_declares_every_function_with_the_headers_types(tmp_path):
    pytest.importorskip("Cython")
    # Cython infers each variable's type from the .pxd, and the C compiler checks the assignment.
    forms = ("", "_f32", "_ex", "_ex_f32")
    values = [f"halfturn.ht_{function.name}{form}" for function in FUNCTIONS for form in forms]
    values += [f"table.{name}" for name, _ in Table._fields_]
    values += [f"halfturn.HT_{name}" for name in STATUS | OPTION]
    lines = [f"    x{i} = {value}" for i, value in enumerate(values)]
    source = tmp_path / "uses.pyx"
    opening = ["cimport halfturn", "cdef void use(const halfturn.ht_table *table) noexcept nogil:"]
    source.write_text("\n".join([*opening, *lines]))
    cython = [sys.executable, "-m", "cython", "-3", "-X", "infer_types=True", "-I", PACKAGES]
    run(*cython, source, env=UNSANITIZED)
    run(compiler("cc"), "-fsyntax-only", "-Werror", *INCLUDES, source.with_suffix(".c"))


@pytest.mark.machine
def test_the_cython_examples_build_and_run(tmp_path):
    pytest.importorskip("Cython")
    pytest.importorskip("setuptools")
    example = ROOT / "examples" / "cython"
    shutil.copy(example / "arm.pyx", tmp_path)
    (tmp_path / "manual.pyx").write_text(*fenced_code("c-api.md", "cython"))
    setup = (example / "setup.py").read_text()
    (tmp_path / "setup.py").write_text(setup + setup.replace("arm", "manual"))
    env = {"PYTHONPATH": PACKAGES}
    # setup.py imports halfturn, so only its compiler can do without a sanitizer's run time.
    quick = {"CC": f"env LD_PRELOAD= {compiler('cc')}", "PYTHONMALLOC": ""}
    quick["CFLAGS"] = "-O0 -g0 -Dalways_inline=unused"
    run(sys.executable, "setup.py", "build_ext", "--inplace", cwd=tmp_path, env=env | quick)
    script = """if True:
        import arm, halfturn, manual, numpy as np
        joints = halfturn.Rotation.from_rotvec([[0, 0, 90], [0, 90, 0]], degrees=True)
        turns, links = arm.forward(joints, np.array([[1.0, 0, 0], [2, 0, 0]]))
        print([links.round(12).tolist(), turns[1].as_gibbs().round(12).tolist()])
        print(manual.squared(joints[0]).as_quat().tolist())
    """
    printed = run(sys.executable, "-c", script, cwd=tmp_path, env=env)
    forward, squared = map(json.loads, printed.splitlines())
    assert forward == [[[0, 1, 0], [0, 0, -2]], [-1, 1, 1]]
    assert squared == [0, 0, 1, 0]
