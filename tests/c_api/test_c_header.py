"""halfturn.h, as the installed package ships it, under the compilers and flags of its callers."""

import ctypes
import os
import platform
import re
import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from c_functions import (
    BAD_INPUT,
    BAD_SEQUENCES,
    BY_NAME,
    FUNCTIONS,
    INCLUDE,
    OPTION,
    STATUS,
    SUFFIX,
    assert_same_numbers,
    by_columns,
    each_function,
)
from operations import PUBLIC
from programs import ROOT, STRICT, UNSANITIZED, compiler, fenced_code, run
from rotation_checks import both_types

import halfturn
from halfturn import gibbs, pose, quat

FORMS = ("", "_f32", "_ex", "_ex_f32")
# Of the Gibbs vector (0.1, 0.2, 0.3).
WORKED_MATRIX = np.array([[44, -28, 23], [32, 47, -4], [-17, 16, 52]]) / 57


class Header:
    """The header's functions in a shared library, called through ctypes."""

    def __init__(self, folder, *command):
        """The command makes libhalfturn.so."""
        # Not -Werror: a compiler may warn of its own flags, as Clang 18 does of -march=native.
        done = subprocess.run(
            [*command, "-Wall", "-Wextra"],
            cwd=folder,
            env=os.environ | UNSANITIZED,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stderr
        self.warnings = done.stderr
        self.library = ctypes.CDLL(str(folder / "libhalfturn.so"))

    def find(self, name):
        return getattr(self.library, name)

    def call(self, function, dtype, inputs, out, options=None, seq="ZYX"):
        name = f"ht_{function.name}{'' if options is None else '_ex'}{SUFFIX[dtype]}"
        inputs = [np.asarray(row, dtype) for row in inputs]
        arguments = [None if seq is None else seq.encode()] if function.seq else []
        for row in inputs:
            arguments.append(row.ctypes if row.ndim else np.ctypeslib.as_ctypes_type(dtype)(row))
        arguments += [] if options is None else [options]
        return self.find(name)(*arguments, out.ctypes)

    def over_rows(self, function, dtype, arrays, options=None, seq="ZYX"):
        results = new_result(function, dtype, len(arrays[0]))
        for i, inputs in enumerate(zip(*arrays, strict=True)):
            assert self.call(function, dtype, inputs, results[i : i + 1], options, seq) == 0
        return results


class InlineHeader(Header):
    """One form of each function, as a caller's own code has it, reached by its address."""

    def __init__(self, folder, form, *command):
        names = [f"ht_{function.name}{form}" for function in FUNCTIONS]
        lines = [f"any address_of_{name} = (any){name};" for name in names]
        opening = ["#include <halfturn.h>", "typedef void (*any)(void);"]
        (folder / "all.c").write_text("\n".join([*opening, *lines, ""]))
        flags = ["-shared", "-fPIC", INCLUDE, "all.c", "-lm", "-o", "libhalfturn.so"]
        super().__init__(folder, *command, *flags)

    def find(self, name):
        address = ctypes.c_void_p.in_dll(self.library, f"address_of_{name}").value
        return ctypes.CFUNCTYPE(ctypes.c_int)(address)


def new_result(function, dtype, *batch):
    result = function.empty_result(dtype, *batch)
    return result.astype(np.intc) if function.result == "flag" else result


@pytest.fixture(scope="module")
def header(tmp_path_factory):
    """By the manual's command for a shared library. With no inlining it is ten times faster."""
    (command,) = (text for text in fenced_code("c-api.md", "sh") if "HT_EXPORT" in text)
    command = command.replace("$(python -m halfturn --include)", halfturn.get_include())
    name, *flags = shlex.split(command.replace("\\\n", ""))
    flags += ["-O0", "-Dalways_inline=unused"]
    flags += os.environ.get("HALFTURN_TEST_CFLAGS", "").split()
    return Header(tmp_path_factory.mktemp("plain"), compiler(name), *flags)


@pytest.fixture(
    scope="module", params=[("gcc", np.float64), ("clang", np.float32)], ids=["gcc", "clang"]
)
def fused(request, tmp_path_factory):
    """One float type for each compiler, since optimising all the functions is slow."""
    name, dtype = request.param
    # Every AArch64 has fused multiply-add, and not every compiler for it knows -march=native.
    flags = ["-O3", "-ffp-contract=fast", *["-march=native"] * (platform.machine() == "x86_64")]
    folder = tmp_path_factory.mktemp("fused")
    return InlineHeader(folder, SUFFIX[dtype], compiler(name), *flags), dtype


def compile_text(command, text, *libraries):
    return run(*command, INCLUDE, "-", *libraries, input=text + "\n")


@pytest.mark.machine
@pytest.mark.parametrize("name", ["gcc", "clang"])
@pytest.mark.parametrize("language", [["-xc", "-std=c99"], ["-xc++", "-std=c++11"]], ids=" ".join)
def test_compiles_without_warnings_beside_a_callers_own_names(name, language):
    if "-xc++" in language:
        compiler({"gcc": "g++", "clang": "clang++"}[name])
    picky = [*STRICT, "-Wshadow", "-Wconversion", "-Wdouble-promotion", "-Wundef"]
    # What windows.h defines, and names that the formulas use inside.
    text = """
        #define near
        #define far
        #define small char
        #include <halfturn.h>
        #include <halfturn.h>
        enum { ht_vec3, ht_quat, ht_multiply, HT_INLINE, HT_PI, HT_BITS };
    """
    compile_text([compiler(name), *language, *picky, "-fsyntax-only"], text)


@pytest.mark.machine
def test_no_warning_points_into_the_header_once_code_is_made(header, fused):
    for compiled in header, fused[0]:
        assert halfturn.get_include() not in compiled.warnings


@pytest.mark.machine
@pytest.mark.parametrize("flag", ["-ffast-math", "-ffinite-math-only"])
def test_refuses_to_compile_under_fast_math(flag):
    command, text = [compiler("cc"), "-xc", "-E", flag], "#include <halfturn.h>"
    with pytest.raises(AssertionError, match="needs IEEE arithmetic"):
        compile_text(command, text)
    assert "ht_quat_compose" in compile_text([*command, "-fno-fast-math"], text)


SYSTEM_HEADERS = "".join(
    f"#include <{name}.h>\n" for name in ("float", "math", "stddef", "stdint", "string")
)


@pytest.mark.machine
def test_leaves_only_public_macros_behind():
    macros = partial(compile_text, [compiler("cc"), "-xc", "-E", "-dM"])
    before, after = (
        set(re.findall(r"#define (\w+)", macros(SYSTEM_HEADERS + text)))
        for text in ("", "#include <halfturn.h>")
    )
    added = {name for name in after - before if not re.fullmatch(r"HT_\w+_H|HT_PRIVATE_\w+", name)}
    assert added == {"HT_AXES", "HT_AXIS"}


@pytest.mark.machine
def test_every_function_and_type_is_documented_or_marked_private():
    text = compile_text(
        [compiler("cc"), "-xc", "-E", "-P"], SYSTEM_HEADERS + "START\n#include <halfturn.h>"
    )
    text = re.sub(r'#pragma.*|"[^"]*"', "", text.partition("START")[2])
    removed = 1
    while removed:  # bodies and parameters, from the inside out
        text, removed = re.subn(r"\{[^{}]*\}|\([^()]*\)", " ", text)
    keywords = {"static", "inline", "__attribute__", "typedef", "struct", "enum", "const"}
    names = set(re.findall(r"[A-Za-z_]\w*", text)) - keywords
    names -= {"int", "void", "char", "double", "float"}
    public = {f"ht_{function.name}{form}" for function in FUNCTIONS for form in FORMS}
    public |= {"ht_status", "ht_option", "ht_status_message"}
    assert {name for name in names if not re.match(r"ht_\w*private", name)} == public


def test_every_row_function_of_the_package_is_in_the_c_api():
    modules = [getattr(halfturn, name) for name in {line.module for line in PUBLIC}]
    functions = {getattr(module, name) for module in modules for name in module.__all__}
    others = {f.__name__ for f in functions - {function.python for function in FUNCTIONS}}
    sequences = {"accumulate", "unflip", "integrate", "angular_velocity", "velocity"}
    assert others == sequences | {
        "identity",
        "change_axes",
        "look_at",
        "accumulate_tree",
        "resample",
    }


def test_statuses_and_options_keep_their_numbers():
    checks = [f"typedef char is_{k}[HT_{k} == {v} ? 1 : -1];" for k, v in (STATUS | OPTION).items()]
    compile_text(
        [compiler("cc"), "-xc", "-fsyntax-only"], "\n".join(["#include <halfturn.h>", *checks])
    )


@each_function
@both_types
def test_gives_the_bits_of_the_python_function(header, function, dtype):
    arrays = function.rows(dtype)
    with_defaults = header.over_rows(function, dtype, arrays)
    assert_same_numbers(with_defaults, function.in_python(*arrays))
    for keywords, options in function.option_sets():
        expected = function.in_python(*arrays, **keywords)
        assert_same_numbers(header.over_rows(function, dtype, arrays, options), expected)


@each_function
@both_types
def test_column_major_transposes_each_matrix_and_nothing_else(header, function, dtype):
    arrays = function.rows(dtype)
    for keywords, options in function.option_sets():
        options |= OPTION["COLUMN_MAJOR"]
        actual = header.over_rows(function, dtype, list(map(by_columns, arrays)), options)
        assert_same_numbers(actual, by_columns(function.in_python(*arrays, **keywords)))


def test_the_library_exports_the_messages_too(header):
    message = ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.c_int)(("ht_status_message", header.library))
    assert b"reflection" in message(STATUS["REFLECTION"])


def test_the_library_has_the_same_names_when_it_is_compiled_as_cpp(tmp_path):
    flags = ["-xc++", "-DHT_EXPORT", "-Dalways_inline=unused", "-fvisibility=hidden", "-shared"]
    source = Path(halfturn.get_include(), "halfturn.h")
    header = Header(tmp_path, compiler("c++"), *flags, "-fPIC", source, "-o", "libhalfturn.so")
    names = [f"ht_{function.name}{form}" for function in FUNCTIONS for form in FORMS]
    assert [name for name in names if not hasattr(header.library, name)] == []


def test_the_manuals_ctypes_example_runs(header, monkeypatch, capsys):
    monkeypatch.chdir(Path(header.library._name).parent)
    exec(*fenced_code("c-api.md", "py"), {})
    assert capsys.readouterr().out == "0 90.0\n"


def test_worked_values(header):
    matrix, product = np.empty((3, 3)), np.empty(3)
    header.call(BY_NAME["gibbs_to_matrix"], np.float64, [[0.1, 0.2, 0.3]], matrix)
    np.testing.assert_allclose(matrix, WORKED_MATRIX, rtol=1e-14)
    header.call(BY_NAME["gibbs_compose"], np.float64, [[0, 0, 1], [0, 0, 1]], product)
    assert product.tolist() == [0, 0, sys.float_info.max]


@pytest.mark.parametrize(
    ("name", "turn"), [("gibbs_apply", [0, 0, 1]), ("quat_apply", [0, 0, 1, 1])]
)
def test_the_inverse_option_turns_points_back(header, name, turn):
    point = np.empty(3)
    header.call(BY_NAME[name], np.float64, [turn, [1, 2, 3]], point, OPTION["INVERSE"])
    assert point.tolist() == [2, -1, 3]


@pytest.mark.parametrize("seq", ["x", "Z", "zy", "XZ", "xyz", "zxz", "YXY", "YZX"])
def test_reads_euler_sequences_as_python_does(header, seq):
    angles = np.array([[0.3, -0.7, 2.1][: len(seq)]])
    q = header.over_rows(BY_NAME["quat_from_euler"], np.float64, [angles], seq=seq)
    assert_same_numbers(q, quat.from_euler(seq, angles))


@pytest.mark.parametrize(
    ("name", "seq"),
    [("quat_from_euler", seq) for seq in [*BAD_SEQUENCES, None]] + [("quat_to_euler", "xy")],
)
def test_refuses_a_bad_euler_sequence(header, name, seq):
    status = header.call(BY_NAME[name], np.float64, [np.ones(4)], np.empty(4), seq=seq)
    assert status == STATUS["BAD_SEQUENCE"]


@pytest.mark.parametrize(("name", "inputs", "status"), BAD_INPUT)
@both_types
def test_bad_input_gives_its_status_and_leaves_the_destination(header, name, inputs, status, dtype):
    out = new_result(BY_NAME[name], dtype)
    assert header.call(BY_NAME[name], dtype, inputs, out) == STATUS[status]
    assert (out == 7).all()


@each_function
def test_gaps_are_refused_on_request(header, function):
    out, inputs = new_result(function, np.float64), [rows[60] for rows in function.rows(np.float64)]
    assert header.call(function, np.float64, inputs, out, OPTION["REFUSE_GAPS"]) == STATUS["GAP"]
    assert (out == 7).all()


@each_function
def test_the_destination_may_be_any_input(header, function):
    inputs = [rows[70] for rows in function.rows(np.float64)]
    expected = new_result(function, np.float64)
    header.call(function, np.float64, inputs, expected)
    for n in (n for n, row in enumerate(inputs) if row.ndim):
        shared = np.resize(inputs[n], 36)
        header.call(function, np.float64, [*inputs[:n], shared, *inputs[n + 1 :]], shared)
        assert_same_numbers(shared.view(expected.dtype)[: expected.size], expected.ravel())


def comparable(kind, rows):
    """Rotations as matrices, since at a half-turn one rounding can choose another sign."""
    wide = rows.astype(np.float64)
    if kind == "gibbs":
        return gibbs.to_matrix(wide)
    if kind == "rotvec":
        return quat.to_matrix(quat.from_rotvec(wide))
    if kind == "euler":
        return quat.to_matrix(quat.from_euler("ZYX", wide))
    if kind == "pose":
        return pose.to_matrix(wide)
    if kind == "yaw":
        return quat.to_matrix(quat.from_axis_angle([0, 0, 1], wide))
    if kind == "xyz_rotvec":
        return pose.to_matrix(pose.from_xyz_rotvec(wide))
    if kind == "xyz_euler":
        return pose.to_matrix(pose.from_xyz_euler("ZYX", wide))
    if kind == "twist":
        return pose.to_matrix(pose.from_exp_coords(wide))
    return wide


@each_function
def test_stays_right_with_fused_multiply_add(fused, function):
    header, dtype = fused
    arrays = function.rows(dtype)
    actual = comparable(function.result, header.over_rows(function, dtype, arrays))
    expected = comparable(function.result, function.in_python(*arrays))
    actual, expected = actual.reshape(len(actual), -1), expected.reshape(len(actual), -1)
    np.testing.assert_array_equal(np.isnan(actual), np.isnan(expected))
    size = np.abs(expected).max(axis=1, keepdims=True).clip(min=np.finfo(dtype).tiny)
    assert np.nanmax(np.abs(actual - expected) / size) <= 8 * np.finfo(dtype).eps


def test_the_command_line_prints_the_include_folder():
    printed = run(sys.executable, "-m", "halfturn", "--include")
    assert printed == halfturn.get_include() + "\n"


def test_the_include_folder_holds_only_names_of_ours():
    names = {path.name for path in Path(halfturn.get_include()).iterdir()}
    assert names == {"halfturn", "halfturn.h", "halfturn_capsule.h"}


def test_the_manuals_example_runs(tmp_path):
    include, _, body = fenced_code("c-api.md", "c")[0].partition("\n")
    ending = 'for (int i = 0; i < 9; i++)\nprintf("%.17g ", m[i]);\nreturn status;'
    text = f"{include}\n#include <stdio.h>\nint main(void) {{{body}{ending}}}"
    compile_text([compiler("cc"), "-xc", "-o", tmp_path / "manual"], text, "-lm")
    printed = np.array(run(tmp_path / "manual").split(), float).reshape(3, 3)
    np.testing.assert_allclose(printed, WORKED_MATRIX @ WORKED_MATRIX, rtol=1e-14)


SMALL_ANGLES = """
#include <fenv.h>
#include <stdio.h>
#include <halfturn.h>
int main(void) {
    for (float angle = 1; angle > 1e-9f; angle /= 2) {
        volatile float x = angle;
        const float v[3] = {x, x, x}, one[4] = {0, 0, 0, 1};
        float q[4], out[4], m[9];
        feclearexcept(FE_UNDERFLOW);
        ht_quat_from_euler_f32("z", v, q);
        ht_quat_to_rotvec_f32(q, out);
        x = out[2];
        ht_quat_from_rotvec_f32(v, q);
        ht_quat_slerp_f32(one, q, 0.5f, out);
        ht_kinematics_left_jacobian_f32(v, m);
        x = out[0] + m[0] + m[1];
        puts(fetestexcept(FE_UNDERFLOW) ? "underflow" : "none");
    }
}
"""


@pytest.mark.machine
def test_small_angles_do_not_underflow(tmp_path):
    """The results would be right, but many CPUs take a slow route for subnormal numbers."""
    compile_text([compiler("cc"), "-xc", "-o", tmp_path / "small"], SMALL_ANGLES, "-lm")
    assert run(tmp_path / "small").split() == ["none"] * 30


def test_the_c_example_runs(tmp_path):
    source, program = ROOT / "examples" / "c" / "gyro.c", tmp_path / "gyro"
    run(compiler("cc"), "-std=c99", "-O2", INCLUDE, source, "-lm", "-o", program)
    assert run(program).splitlines() == [
        "skipped sample 1000: an input holds infinity",
        "yaw 0.500000, roll 0.250000",
    ]


def test_the_eigen_example_runs(tmp_path):
    folders = (Path(root, "include", "eigen3") for root in ("/usr", "/usr/local", "/opt/homebrew"))
    eigen = next(filter(Path.is_dir, folders), None) or pytest.skip("needs Eigen")
    source, program = ROOT / "examples" / "eigen" / "camera.cpp", tmp_path / "camera"
    run(compiler("c++"), "-std=c++14", INCLUDE, "-isystem", eigen, source, "-o", program)
    assert run(program).splitlines() == [
        "yaw 30.00",
        "point 2.73 3.00 3.00",  # (1, 2, 3) + 2 (cos 30°, sin 30°, 0)
        "a spin about z moves the origin by 2.00 -1.00",  # (1, 2, 3) × (0, 0, 1)
    ]


@pytest.mark.machine
def test_the_c_example_compiles_without_warnings():
    source = ROOT / "examples" / "c" / "gyro.c"
    run(compiler("cc"), "-std=c99", *STRICT, INCLUDE, "-fsyntax-only", source)
