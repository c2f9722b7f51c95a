"""What the tests of the C API share: its functions, and hard inputs for them."""

import ctypes
import functools
import inspect
import itertools
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_int, c_ssize_t, c_void_p
from typing import NamedTuple

import numpy as np
import pytest
from operations import PUBLIC, python_function, python_name, table
from rotation_checks import assert_same_bits

import halfturn

INCLUDE = f"-I{halfturn.get_include()}"
SUFFIX = {np.float64: "", np.float32: "_f32"}

# The ABI's numbers, written out so that a change to codes.h fails a test.
STATUS = {
    "OK": 0,
    "INFINITE": 1,
    "ZERO_QUAT": 2,
    "REFLECTION": 3,
    "SINGULAR": 4,
    "AXIS_LOST": 5,
    "ZERO_VECTOR": 6,
    "PARALLEL": 7,
    "HALF_TURN": 8,
    "GAP": 9,
    "NOT_RIGID": 10,
    "BAD_SEQUENCE": 13,
    "SCALED": 14,
    "UNKNOWN_NAME": 15,
    "FRAMES_APART": 16,
    "NO_POSE_THEN": 17,
    "OUT_OF_MEMORY": 18,
}
OPTION = {
    "SCALAR_FIRST": 1,
    "DEGREES": 2,
    "ASSUME_VALID": 4,
    "INVERSE": 8,
    "WORLD_FRAME": 16,
    "REFUSE_GAPS": 32,
    "LINEAR_FIRST": 1 << 14,
    "SCREW": 1 << 15,
    "ROWS": 1 << 16,
    "ALIGNED_FRAME": 1 << 18,
    "COLUMN_MAJOR": 1 << 30,
}
KEYWORDS = {
    "scalar_first": (True, OPTION["SCALAR_FIRST"]),
    "degrees": (True, OPTION["DEGREES"]),
    "assume_valid": (True, OPTION["ASSUME_VALID"]),
    "inverse": (True, OPTION["INVERSE"]),
    "frame": ("world", OPTION["WORLD_FRAME"]),
    "linear_first": (True, OPTION["LINEAR_FIRST"]),
    "screw": (True, OPTION["SCREW"]),
    "layout": ("rows", OPTION["ROWS"]),
}
SHAPES = {name: kind.shape for name, kind in table.KINDS.items()}
SHAPES |= dict.fromkeys(("xyz_euler", "xyz_rotvec"), SHAPES["xyz_angles"]) | {"yaw": ()}


class Function(NamedTuple):
    name: str
    inputs: tuple
    result: str
    python: Callable
    python_name: str
    version: int

    @property
    def keywords(self):
        parameters = inspect.signature(self.python).parameters.values()
        return [p.name for p in parameters if p.kind is p.KEYWORD_ONLY and p.name != "out"]

    @property
    def seq(self):
        """The arguments that come before the arrays."""
        return ("ZYX",) if "euler" in self.name else ()

    def in_python(self, *arrays, **keywords):
        """With C's defaults, where Python has none."""
        required = {"layout": "columns"} if "layout" in self.keywords else {}
        return self.python(*self.seq, *arrays, **required | keywords)

    def option_sets(self):
        """Python's keywords and C's bits: none of the options, and then each alone."""
        yield {}, 0
        for keyword in self.keywords:
            value, bit = KEYWORDS[keyword]
            yield {keyword: value}, bit
        if self.name in ("pose_plus", "pose_minus"):
            yield {"frame": "aligned"}, OPTION["ALIGNED_FRAME"]

    def rows(self, dtype):
        return [hard_rows(kind, seed, dtype).copy() for seed, kind in enumerate(self.inputs)]

    def empty_result(self, dtype, *batch):
        shape = batch + SHAPES.get(self.result, (3,))
        return np.full(shape, 7, np.uint8 if self.result == "flag" else dtype)


def meaning(line, operand):
    """The kind of a row, told apart further where the tests draw or compare it differently."""
    if operand.kind.name == "vec3" and operand.name in ("v", "angles"):
        return "rotvec" if operand.name == "v" or operand in line.inputs else "euler"
    if operand.kind.name == "xyz_angles":
        return "xyz_euler" if "seq" in line.attributes else "xyz_rotvec"
    if line.name == "quat_yaw" and operand is line.result:
        return "yaw"
    has_no_half_turns = line.name == "gibbs_rate"
    return "vec3" if has_no_half_turns else operand.kind.name


FUNCTIONS = [
    Function(
        line.c_name,
        tuple(meaning(line, given) for given in line.inputs),
        meaning(line, line.result),
        python_function(line),
        python_name(line),
        line.version,
    )
    for line in PUBLIC
]
BY_NAME = {function.name: function for function in FUNCTIONS}
each_function = pytest.mark.parametrize("function", FUNCTIONS, ids=list(BY_NAME))

# A function, its inputs, and the status that they earn.
BAD_INPUT = [
    ("quat_to_matrix", [[0, 0, 0, 0]], "ZERO_QUAT"),
    ("quat_compose", [[0, 0, 0, 1], [np.inf, 0, 0, 1]], "INFINITE"),
    ("quat_apply", [[0, 0, 0, 0], [1, 2, 3]], "ZERO_QUAT"),
    ("quat_from_matrix", [np.diag([1, 1, -1])], "REFLECTION"),
    ("gibbs_from_matrix", [np.ones((3, 3))], "SINGULAR"),
    ("gibbs_to_matrix", [[np.inf, np.inf, 0]], "AXIS_LOST"),
    ("gibbs_is_half_turn", [[np.inf, np.inf, 0]], "AXIS_LOST"),
    ("gibbs_between", [[0, 0, 0], [1, 0, 0], 0], "ZERO_VECTOR"),
    ("gibbs_between_pairs", [[1, 0, 0], [2, 0, 0], [1, 0, 0], [0, 1, 0]], "PARALLEL"),
    ("kinematics_gibbs_rate", [[np.inf, 0, 0], [1, 0, 0]], "HALF_TURN"),
    ("quat_from_6d", [[1, 0, 0, 2, 0, 0]], "PARALLEL"),
    ("pose_inverse", [[1, 2, 3, 0, 0, 0, 0]], "ZERO_QUAT"),
    ("pose_from_matrix", [np.eye(4) + np.eye(4, k=-3)], "NOT_RIGID"),
    ("pose_from_matrix34", [2 * np.eye(3, 4)], "SCALED"),
    ("mat4_inverse", [np.diag([1, 0, 1, 1])], "SINGULAR"),
    ("mat4_compose", [np.eye(4), np.eye(4) + np.eye(4, k=-3)], "NOT_RIGID"),
    ("mat4_apply", [np.diag([1, np.inf, 1, 1]), [1, 2, 3]], "INFINITE"),
    ("quat_between", [[1, 0, 0], [0, 0, 0]], "ZERO_VECTOR"),
    ("kinematics_wrap_angle", [np.inf], "INFINITE"),
]
BAD_SEQUENCES = ["", "xxy", "xyy", "xYz", "Xyz", "xyzx", "abc", "xw", "{", "[", "é"]

ROWS = 75  # not a whole number of vectors


@functools.cache
def hard_rows(kind, seed, dtype):
    """Rows of one kind: identity, tiny, half and quarter turns, gimbal lock, random, and a gap."""
    rng = np.random.default_rng(seed)
    quats = rng.normal(size=(ROWS, 4))
    quats[:4, :3] *= np.array([0, 1e-9, 1e-4, 1e-2])[:, None]
    quats[4:8, 3] *= [0, 1e-12, 1e-7, 1e-3]
    quats[8:48] = list(itertools.product([1, 0, -1], repeat=4))[:40]
    quats = np.roll(quats, 5 * seed, axis=0)
    if kind == "quat":
        extreme = 1e200 if dtype == np.float64 else 1e25
        rows = quats * rng.choice([1, 1, 1, 1, extreme, 1 / extreme], size=(ROWS, 1))
    elif kind == "gibbs":
        rows = halfturn.gibbs.from_quat(quats.astype(dtype))
    elif kind == "mat3":
        rows = halfturn.quat.to_matrix(quats)
        rows[-9:] = rows[-9:].round(4)
    elif kind == "pose":
        rows = np.hstack([rng.normal(size=(ROWS, 3)), hard_rows("quat", seed, dtype)])
    elif kind == "twist":
        rows = np.hstack([halfturn.quat.to_rotvec(quats), rng.normal(size=(ROWS, 3))])
    elif kind in ("mat4", "mat34"):
        rows = halfturn.pose.to_matrix(np.hstack([rng.normal(size=(ROWS, 3)), quats]))
        rows = rows[:, : SHAPES[kind][0]]
        rows[-9:] = rows[-9:].round(4)
    elif kind == "affine":
        rows = hard_rows("mat4", seed, dtype).copy()
        rows[:, 3] = 0, 0, 0, 1
        rows[::3, :3, :3] *= rng.choice([-1, 0.5, 3, 1e-6], size=(ROWS // 3, 3, 1))
    elif kind == "rotvec":
        rows = halfturn.quat.to_rotvec(quats)
    else:
        rows = rng.normal(size=(ROWS, *SHAPES.get(kind, (3,))))
    rows = np.ascontiguousarray(rows, dtype)
    rows.reshape(ROWS, -1)[60 + seed, -1] = np.nan
    return rows


def by_columns(rows):
    """A batch in the same shape, with each matrix's numbers stored column by column."""
    return rows.transpose(0, 2, 1).copy().reshape(rows.shape) if rows.ndim == 3 else rows


def assert_same_numbers(actual, expected):
    """The same bits, but for the sign and payload of NaN, and the integer type of a flag."""
    actual, expected = np.asarray(actual), np.asarray(expected)
    if expected.dtype.kind == "f":
        assert_same_bits(
            *(np.where(np.isnan(a), a.dtype.type("nan"), a) for a in (actual, expected))
        )
    else:
        np.testing.assert_array_equal(actual, expected)


def kernel_type(function):
    """CFUNCTYPE releases the GIL for the call."""
    seq = [c_char_p] * len(function.seq)
    inputs = [c_void_p, c_ssize_t] * len(function.inputs)
    result = [c_int, c_void_p, c_ssize_t, POINTER(c_ssize_t)]
    return ctypes.CFUNCTYPE(c_int, c_ssize_t, *seq, *inputs, *result)


def run_batch(kernel, function, arrays, out, options=0, seq="ZYX"):
    """The status and the bad row."""
    arguments = [seq.encode()] if function.seq else []
    for array in arrays:
        arguments += [array.ctypes.data, array.strides[0]]
    bad_row = c_ssize_t(99)
    status = kernel(len(out), *arguments, options, out.ctypes.data, out.strides[0], bad_row)
    return status, bad_row.value
