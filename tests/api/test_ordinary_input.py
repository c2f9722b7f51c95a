"""However the numbers are held, every function gives what it gives for packed float64 arrays."""

import inspect

import numpy as np
import pytest
from array_forms import LAYOUTS, WIDE_FORMS
from catalogue import (
    DIRECTION,
    LINES,
    MATRIX,
    ON_TREES,
    QUAT,
    WITHOUT_NUMBERS,
    arrays_in,
    assert_same,
    each_line,
)

import halfturn
from halfturn import Rotation, Slerp, gibbs, quat, tf_transformations

pytestmark = pytest.mark.usefixtures("strict_floats")

# Past the widest vector, with rows left over.
ROWS = 19


def public_names():
    for name in (*halfturn.__all__, "plot", "tf_transformations"):
        value = getattr(halfturn, name)
        if inspect.ismodule(value):
            yield from (f"{name}.{member}" for member in value.__all__)
            continue
        yield name
        if inspect.isclass(value):
            yield from (f"{name}.{member}" for member in dir(value) if member[0] != "_")


def test_every_public_name_is_in_the_catalogue():
    names = {name for name in public_names() if not name.startswith(ON_TREES)}
    assert names - WITHOUT_NUMBERS - {line.name for line in LINES} == set()


def converted(line, arguments, form, names=None):
    chosen = line.arrays if names is None else names
    return {name: form(a) if name in chosen else a for name, a in arguments.items()}


def narrowed(array):
    return array.astype(np.float32)


def batch_shapes(line):
    return [(ROWS,), ()] if line.batch in ("any", "row") else [(ROWS,)]


@each_line(lambda line: line.arrays)
def test_the_form_of_the_numbers_does_not_matter(line):
    for shape in batch_shapes(line):
        arguments = line.draw(*shape)
        expected = line.results(arguments)
        for label, form in (LAYOUTS | WIDE_FORMS).items():
            assert_same(line.results(converted(line, arguments, form)), expected, (label, shape))


@each_line(lambda line: line.arrays)
def test_float32_is_kept_by_array_functions_and_widened_by_classes(line):
    for shape in batch_shapes(line):
        arguments = line.draw(*shape)
        wide = line.results(arguments)
        narrow_arguments = converted(line, arguments, narrowed)
        narrow = line.results(narrow_arguments)
        if line.keeps_float32 and wide[0].dtype != bool:
            assert narrow[0].dtype == np.float32
            # Near a half-turn, a Gibbs vector is far from its float32 neighbour.
            modest = np.abs(wide[0]) < 100
            # Rounding may settle a tie between the two signs of a quaternion either way.
            found, wanted = np.abs(narrow[0][modest]), np.abs(wide[0][modest])
            assert found == pytest.approx(wanted, rel=1e-4, abs=1e-4)
        else:
            assert_same(narrow, wide)
        for label, form in LAYOUTS.items():
            found = line.results(converted(line, narrow_arguments, form))
            assert_same(found, narrow, (label, shape))


@each_line(lambda line: line.keeps_float32 and len(line.arrays) > 1)
def test_one_float64_array_widens_the_result_except_for_float32_points(line):
    for shape in batch_shapes(line):
        arguments = line.draw(*shape)
        (wide,) = line.results(arguments)
        for name in line.arrays:
            (found,) = line.results(converted(line, arguments, narrowed, [name]))
            if name == "points":
                assert found.dtype == np.float32
                assert np.abs(found - wide).max() < 1e-5
            else:
                assert_same([found], [wide], name)


def test_a_python_number_takes_the_type_of_the_arrays_beside_it():
    p, q = np.float32([0, 0, 0, 1]), np.float32([0, 0, 1, 0])
    assert quat.slerp(p, q, 0.5).dtype == quat.slerp(p, q, 1).dtype == np.float32
    assert quat.slerp(p, q, np.float64(0.5)).dtype == np.float64
    assert quat.from_euler("z", 1.0).dtype == np.float64
    assert gibbs.is_half_turn(gibbs.between(p[1:], p[1:], 1e300))


@pytest.mark.parametrize("number_type", [np.float32, np.float64])
def test_float32_points_take_a_rotation_that_float32_cannot_hold(number_type):
    point = np.array([1, 2, 3], number_type)
    assert gibbs.apply([0, 0, 1e300], point).tolist() == [-1, -2, 3]
    assert quat.apply([0, 0, 1e-200, 0], point).tolist() == [-1, -2, 3]


def test_booleans_and_unsigned_integers_are_numbers():
    for number_type in (bool, np.uint8, np.uint64):
        assert gibbs.inverse(np.array([1, 0, 1], number_type)).tolist() == [-1, 0, -1]
    assert gibbs.inverse([True, 0, 10**3]).tolist() == [-1, 0, -1000]
    assert quat.normalize([0, 0, 2**100, 0]).tolist() == [0, 0, 1, 0]


@each_line(lambda line: line.arrays and line.batch != "single")
def test_a_read_only_memory_map_works(line, tmp_path_factory):
    arguments = line.draw(ROWS)

    def mapped(array):
        path = tmp_path_factory.getbasetemp() / f"{line}-{id(array)}.bin"
        array.tofile(path)
        return np.memmap(path, array.dtype, "r", shape=array.shape)

    result = line.call(converted(line, arguments, mapped))
    assert not isinstance(result, np.memmap)
    assert_same(arrays_in(result), line.results(arguments))


@each_line(lambda line: line.batch != "single" and line.arrays)
def test_pandas_frames_and_series_work(line):
    pandas = pytest.importorskip("pandas")
    arguments = line.draw(ROWS)

    def table(array, dtype):
        if array.ndim > 2:
            return narrowed(array) if dtype == "Float32" else array
        holder = pandas.Series if array.ndim == 1 else pandas.DataFrame
        return holder(array, index=range(ROWS, 0, -1), dtype=dtype)

    for dtype in ("float64", "Float64", "Int16", "Float32"):
        plain = converted(line, arguments, narrowed) if dtype == "Float32" else arguments
        tables = converted(line, arguments, lambda a, dtype=dtype: table(a, dtype))
        assert_same(line.results(tables), line.results(plain), dtype)


def test_a_frame_may_mix_types():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"x": [True, False], "y": [2, 3], "z": [0.5, 1.5]})
    assert gibbs.inverse(frame).tolist() == [[-1, -2, -0.5], [0, -3, -1.5]]


@pytest.mark.parametrize("dtype", ["int64", "Int64", "datetime64[ns]"])
def test_a_series_of_nanosecond_stamps_keeps_its_precision(dtype):
    pandas = pytest.importorskip("pandas")
    stamps = pandas.Series(1_700_000_000_000_000_000 + np.array([0, 1, 4])).astype(dtype)
    slerp = Slerp(stamps[::2], Rotation.from_euler("z", [0, 1]))
    assert slerp(stamps).magnitude() == pytest.approx([0, 0.25, 1], abs=1e-15)


@each_line(lambda line: line.batch == "any")
def test_each_row_of_a_batch_is_the_row_alone(line):
    arguments = line.draw(2, 1, 3)
    batch = line.results(arguments)
    for index in np.ndindex(2, 1, 3):
        alone = line.results({name: a[index] for name, a in arguments.items()})
        rows = [np.asarray(array[index]) for array in batch]
        # As in SciPy, approx_equal gives one pair an answer of shape (1,).
        assert_same([a.reshape(row.shape) for a, row in zip(alone, rows, strict=True)], rows)


@each_line(lambda line: line.batch == "any" and len(line.kinds) > 1)
def test_arguments_broadcast(line):
    full = line.draw(3, ROWS)
    for name in line.kinds:
        for part in (full[name][0, 0], full[name][0], full[name][:, :1]):
            view = np.broadcast_to(part, full[name].shape)
            expected = line.results(full | {name: view.copy()})
            assert_same(line.results(full | {name: part}), expected, name)
            assert_same(line.results(full | {name: view}), expected, name)


@each_line(lambda line: line.batch in ("any", "row", "sequence"))
def test_an_empty_batch_gives_an_empty_result(line):
    for shape in [(0,), (2, 0), (0, 2)] if line.batch == "any" else [(0,)]:
        filled = line.results(line.draw(*(length or 2 for length in shape)))
        for found, full in zip(line.results(line.draw(*shape)), filled, strict=True):
            # integrate gives one more attitude than it has samples.
            lengths = tuple(
                n - 2 * (not given) for n, given in zip(full.shape, shape, strict=False)
            )
            assert (found.shape, found.dtype) == (lengths + full.shape[len(shape) :], full.dtype)


def test_a_batch_may_have_as_many_dimensions_as_numpy_allows():
    most = 64 if np.lib.NumpyVersion(np.__version__) >= "2.0.0" else 32
    r = np.array([[1.0, 2, 3], [4, 5, 6]])
    deep = r.reshape(2, *[1] * (most - 2), 3)[..., ::-1]
    assert gibbs.inverse(deep).reshape(2, 3).tolist() == [[-3, -2, -1], [-6, -5, -4]]
    with pytest.raises(ValueError, match="dimensions"):
        gibbs.to_matrix(deep)


@each_line(lambda line: line.arrays)
def test_inputs_are_neither_changed_nor_kept(line):
    for shape in batch_shapes(line):
        arguments = line.draw(*shape)
        result = line.call(arguments)
        assert_same(list(arguments.values()), list(line.draw(*shape).values()))
        before = [array.copy() for array in arrays_in(result)]
        for array in arguments.values():
            array[...] = 7
        assert_same(arrays_in(result), before)


def scalable(line):
    if line.name.endswith("_rate"):
        return []  # A rate grows with its argument.
    return [name for name, kind in line.kinds.items() if kind in (QUAT, MATRIX, DIRECTION)]


@each_line(scalable)
def test_any_length_of_quaternion_axis_or_matrix_works(line):
    for shape in batch_shapes(line):
        arguments = line.draw(*shape)
        expected = line.results(arguments)
        for scale in (2.0**-1060, 2.0**-665, 2.0**665, 2.0**1016):
            with np.errstate(under="ignore"):
                scaled = arguments | {name: arguments[name] * scale for name in scalable(line)}
            for found, wanted in zip(line.results(scaled), expected, strict=True):
                assert found == pytest.approx(wanted, rel=1e-13, abs=1e-13), scale


@each_line(lambda line: list(line.kinds.values()) == [MATRIX])
def test_rounded_matrices_work(line):
    ((name, matrices),) = line.draw(ROWS).items()
    exact = matrices / np.linalg.norm(matrices[:, :1], axis=-1, keepdims=True)
    (found,), (expected,) = (line.results({name: m}) for m in (exact.round(4), exact))
    # A rounding may settle a tie between the two signs of a quaternion.
    assert np.abs(found) == pytest.approx(np.abs(expected), abs=5e-3)


def test_long_doubles_are_read_whatever_their_size():
    """On Windows and Apple's ARM they have float64's size, but another type number."""
    shift = tf_transformations.translation_matrix(np.array([1, 2, 3], np.longdouble))
    assert shift.tolist() == [[1, 0, 0, 1], [0, 1, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]
    assert Rotation.from_quat(np.ones(4, np.longdouble)).as_quat().tolist() == [0.5] * 4
