"""The row functions inside numba.njit, with no set-up but the package's entry point."""

import runpy
import shutil
import sys
from importlib import import_module

import numpy as np
import pytest
from c_functions import FUNCTIONS, KEYWORDS, ROWS, assert_same_numbers
from operations import table
from programs import ROOT, run

from halfturn import gibbs, kinematics, pose, quat

numba = pytest.importorskip("numba")

IDENTITY = np.array([0.0, 0, 0, 1])
QUARTER_TURN = np.array([0.0, 0, 1, 1])


def test_every_row_function_gives_pythons_bits_with_all_its_options():
    # One compiled function makes all the calls, which is far quicker than one for each.
    arrays = {}
    calls, expected = [], []
    for function in FUNCTIONS:
        rows = function.rows(np.float64)
        names = [f"{kind}{n}" for n, kind in enumerate(function.inputs)]
        arrays |= zip(names, rows, strict=True)
        keywords = {keyword: KEYWORDS[keyword][0] for keyword in function.keywords}
        arguments = [*map(repr, function.seq), *names, *(f"{k}={v!r}" for k, v in keywords.items())]
        calls.append(f"{function.python_name}({', '.join(arguments)})")
        expected.append(function.in_python(*rows, **keywords))
    scope = {name: import_module(f"halfturn.{name}") for name in table.MODULES}
    compiled = numba.njit(eval(f"lambda {', '.join(arrays)}: ({', '.join(calls)})", scope))
    results = [compiled(*(rows[i] for rows in arrays.values())) for i in range(ROWS)]
    for actual, wanted in zip(zip(*results, strict=True), expected, strict=True):
        assert_same_numbers(actual, wanted)


def test_a_matrix_of_three_rows_or_of_four_is_told_apart_at_run_time():
    read = numba.njit(lambda m: pose.from_matrix(m))
    top = ((0.0, 0.0, 1.0, 7.0), (1.0, 0.0, 0.0, 8.0), (0.0, 1.0, 0.0, 9.0))
    for m in top, np.array(top), np.vstack([top, [0, 0, 0, 1]]):
        assert read(m).tolist() == [7, 8, 9, 0.5, 0.5, 0.5, 0.5]
    with pytest.raises(ValueError, match=r"shape \(4, 4\) or \(3, 4\)"):
        read(np.eye(3))
    with pytest.raises(ValueError, match="scaled by a tenth"):
        read(2 * np.array(top))


def test_float32_follows_pythons_rules():
    def calls(q, wide_q, point, wide_out):
        return (
            quat.slerp(q, q[::-1], 0.3),
            quat.compose(q, wide_q),
            quat.apply(wide_q, point),
            quat.normalize(q, out=wide_out),
            quat.from_euler("xyz", point),
        )

    inputs = np.float32([1, 2, 3, 4]), QUARTER_TURN, np.float32([1, 2, 3])
    compiled = numba.njit(calls)(*inputs, np.empty(4))
    for actual, expected in zip(compiled, calls(*inputs, np.empty(4)), strict=True):
        assert actual.dtype == expected.dtype
        np.testing.assert_allclose(actual, expected, rtol=4 * np.finfo(actual.dtype).eps)


def test_takes_tuples_lists_integers_strided_arrays_and_keywords():
    def calls(matrix, degrees):
        return (
            quat.apply((0, 0, 1.0, 1), points=[1, 2, 3]),
            gibbs.from_matrix(((0, -1, 0), (1, 0, 0), (0, 0, 1))),
            gibbs.from_matrix(matrix.T),
            gibbs.between((1, 0, 0), (0, 1, 0)),
            gibbs.between(q=(0, 1, 0), p=(1, 0, 0), gamma=1),
            quat.from_euler("z", 180, degrees=degrees, out=None),
            quat.from_euler("zx", (0, 180), degrees=degrees),
            gibbs.angle(matrix[2], degrees=degrees),
        )

    results = numba.njit(calls)(np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]), True)
    expected = [
        [-2, 1, 3],
        [0, 0, 1],
        [0, 0, -1],
        [0, 0, 1],
        [1, 1, 1],
        [0, 0, 1, 0],
        [1, 0, 0, 0],
        90,
    ]
    assert [np.asarray(result).tolist() for result in results] == expected


def test_the_frame_may_come_at_run_time():
    rate = numba.njit(lambda frame: kinematics.quat_rate((1, 0, 0, 0), (0, 0, 2), frame=frame))
    assert rate("body").tolist() == [0, -1, 0, 0]
    assert rate("world").tolist() == [0, 1, 0, 0]
    with pytest.raises(ValueError, match="frame must be 'body' or 'world'"):
        rate("worle")


def test_a_pose_has_a_third_frame():
    a, b = np.array([[1.0, 0, 0, 0, 0, 1, 1], [1, 2, 0, 0, 0, 0, 1]])
    step = numba.njit(lambda frame: pose.minus(a, b, frame=frame))
    for frame in "body", "world", "aligned":
        assert_same_numbers(step(frame), pose.minus(a, b, frame=frame))
    with pytest.raises(ValueError, match="'body', 'world' or 'aligned'"):
        step("align")


def test_a_number_alone_sets_the_type():
    wrapped = numba.njit(lambda x: kinematics.wrap_angle(x))
    for x in 4.0, 4, np.float32(4):
        assert wrapped(x) == float(kinematics.wrap_angle(x))


@pytest.mark.machine
def test_options_are_keyword_only():
    with pytest.raises(numba.TypingError, match="too many positional arguments"):
        numba.njit(lambda: quat.from_rotvec((0, 0, 1), True))()


@numba.njit
def compose(p, q, out):
    return quat.compose(p, q, out=out)


@numba.njit
def from_euler(seq, angles):
    return quat.from_euler(seq, angles)


def test_out_is_returned_and_may_be_an_input():
    q = QUARTER_TURN.copy()
    references = sys.getrefcount(q)
    assert compose(q, q, q) is q
    assert sys.getrefcount(q) == references
    assert q.tolist() == [0, 0, 1, 0]


@pytest.mark.parametrize(
    ("p", "size", "message"),
    [
        (np.zeros(4), 4, r"quat\.compose: a quaternion has length zero"),
        (np.full(4, np.inf), 4, "infinity"),
        (np.ones(3), 4, r"p must be one row .* shape \(4,\)"),
        (IDENTITY, 3, r"out must have shape \(4,\)"),
    ],
)
def test_bad_input_raises_value_error_and_leaves_out(p, size, message):
    out = np.full(size, 7.0)
    with pytest.raises(ValueError, match=message):
        compose(p, IDENTITY, out)
    assert (out == 7).all()


def test_each_row_of_a_tuple_must_be_whole():
    convert = numba.njit(lambda x, y, z: quat.from_matrix((x, y, z)))
    x, y, z = np.eye(3)
    assert convert(x, y, z).tolist() == IDENTITY.tolist()
    for wrong in z[:2].copy(), np.ones(4):
        with pytest.raises(ValueError, match=r"shape \(3, 3\)"):
            convert(x, y, wrong)


def test_the_type_of_a_flags_out_does_not_widen_the_half_turn():
    flag = numba.njit(lambda r, out: gibbs.is_half_turn(r, out=out))
    half_turn = np.array([0, 0, np.finfo(np.float32).max], np.float32)
    assert flag(half_turn, np.zeros(())) == 1


@pytest.mark.parametrize("seq", ["y", "XZ", "zxz"])
def test_a_sequence_may_come_at_run_time(seq):
    angles = np.array([0.3, -0.7, 2.1])[: len(seq)]
    assert_same_numbers(from_euler(seq, angles), quat.from_euler(seq, angles))


@pytest.mark.parametrize("seq", ["", "xxy", "xY", "xyzx", "xyzxyz", "é", "\u0178", "x\0"])
def test_a_bad_sequence_raises_value_error(seq):
    with pytest.raises(ValueError, match="seq must be"):
        from_euler(seq, np.ones(len(seq)))


def test_there_must_be_one_angle_for_each_axis():
    with pytest.raises(ValueError, match="one angle for each axis"):
        from_euler("xyz", np.ones(2))


@pytest.mark.parametrize(
    ("p", "out", "message"),
    [
        (np.ones((5, 4)), np.empty(4), "Loop over the rows of a batch"),
        (np.ones(4, complex), np.empty(4), "real numbers"),
        ((1, 2, 3), np.empty(4), r"shape \(4,\)"),
        (IDENTITY, np.empty(4, np.float32), "out must be a writable float64 array"),
    ],
)
def test_wrong_types_are_refused_when_compiling(p, out, message):
    with pytest.raises(numba.TypingError, match=message):
        compose(p, IDENTITY, out)


def test_the_example_runs_and_a_new_process_can_use_the_cache_and_threads(tmp_path, capsys):
    script = shutil.copy(ROOT / "examples" / "numba" / "level.py", tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out == "roll 30.000000\n"
    # Threads go in the other process too: Numba's pool would outlive the test.
    parallel = """if True:
        import runpy, sys, warnings, numba, numpy as np
        from halfturn import quat
        example = runpy.run_path(sys.argv[1], run_name="__main__")
        assert example["estimate"].stats.cache_hits

        @numba.njit(parallel=True)
        def square(q, out):
            for i in numba.prange(len(q)):
                quat.compose(q[i], q[i], out=out[i])

        warnings.simplefilter("error", numba.NumbaPerformanceWarning)  # if it stays serial
        q, out = np.random.default_rng(0).normal(size=(2, 100, 4))
        square(q, out)
        assert (out == quat.compose(q, q)).all()
    """
    assert run(sys.executable, "-c", parallel, script) == "roll 30.000000\n"
