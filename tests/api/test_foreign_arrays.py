"""Other libraries' masks and indices, and arrays of more dimensions than parts of NumPy take."""

from collections import deque

import numpy as np
import pytest
from catalogue import LINES, arrays_in, assert_same, each_line

from halfturn import RigidTransform, Rotation, kinematics

module = pytest.importorskip


def astropy_masked(array, mask):
    return module("astropy.utils.masked").Masked(array, mask=mask)


def in_dask(array, mask):
    return module("dask.array").from_array(np.ma.array(array, mask=mask), -1)


MASKS = {
    "astropy": astropy_masked,
    "astropy's integers": lambda a, mask: astropy_masked(a.astype(int), mask),
    "astropy's quantity": lambda a, mask: astropy_masked(a * module("astropy.units").one, mask),
    "astropy's column": lambda a, mask: module("astropy.table").MaskedColumn(a, mask=mask),
    "list of astropy's": lambda a, mask: list(astropy_masked(a, mask)),
    "inside pint": lambda a, mask: module("pint").Quantity(np.ma.array(a, mask=mask)),
    "inside xarray": lambda a, mask: module("xarray").DataArray(astropy_masked(a, mask)),
    "inside Dask": in_dask,
    "deque": lambda a, mask: deque(np.ma.array(a, mask=mask)),
}


def outcome(line, arguments):
    try:
        return arrays_in(line.call(arguments))
    except ValueError as error:
        return [np.array(str(error))]


@pytest.mark.filterwarnings("ignore:The (vectors|points) do not fix")
@pytest.mark.parametrize("form", MASKS)
def test_a_masked_entry_does_what_nan_does(form):
    for line in LINES:
        arguments = line.draw(3)
        for name in line.arrays:
            array = arguments[name]
            # A time or a rate cannot be a pure number, and a sequence cannot be lazy.
            is_sequence = line.batch == "sequence" or line.name == "kinematics.velocity"
            if not array.ndim or (form == "inside Dask" and is_sequence):
                continue
            if form in ("astropy's quantity", "inside pint") and name in ("dt", "times", "omega"):
                continue
            mask = np.arange(array.size).reshape(array.shape) == array.size // 2
            expected = outcome(line, arguments | {name: np.where(mask, np.nan, array)})
            found = outcome(line, arguments | {name: MASKS[form](array, mask)})
            assert_same(found, expected, f"{name} of {line}")


@each_line(lambda line: line.takes_out and line.batch == "any" and line.gaps == "pass")
def test_astropys_masked_out_is_masked_at_the_gaps_alone(line):
    arguments = line.draw(3)
    arguments[line.arrays[0]][1] = np.nan
    (expected,) = line.results(arguments)
    out = astropy_masked(np.zeros_like(expected), True)
    assert line.call(arguments, out=out) is out
    assert_same([out.unmasked, out.mask], [expected, np.isnan(expected)])


INDEX_HOLDERS = {
    "torch": lambda key: module("torch").from_numpy(key),
    "xarray": lambda key: module("xarray").DataArray(key),
    "Dask": lambda key: module("dask.array").from_array(key),
    "masked": np.ma.array,
    "astropy": lambda key: astropy_masked(key, False),
    "series": lambda key: module("pandas").Series(key) if key.ndim == 1 else key,
    "nullable": lambda key: module("pandas").array(key) if key.ndim == 1 else key,
    "list of tensors": lambda key: list(module("torch").from_numpy(key)) if key.size > 1 else key,
}
# The batch's shape, and the parts of an index. Lists stand for arrays.
INDICES = [
    ((1,), [[False]]),
    ((1,), [[True]]),
    ((3,), [[1]]),
    ((3,), [[[2]]]),
    ((3,), [[2, -3, 2]]),
    ((3,), [[True, False, True]]),
    ((3,), [1]),
    ((3,), [True]),
    ((3, 1), [slice(None), [False]]),
    ((3, 2), [[2], [1]]),
    ((3, 2), [Ellipsis, [0]]),
    ((1, 1), [[[False]]]),
]


@pytest.mark.parametrize("family", [Rotation, RigidTransform])
@pytest.mark.parametrize("form", INDEX_HOLDERS)
def test_an_index_means_what_the_same_numpy_array_does(form, family):
    for shape, parts in INDICES:
        turns = Rotation.random(shape=shape, rng=0)
        batch = turns if family is Rotation else RigidTransform.from_rotation(turns)
        numbers = arrays_in(batch)[0]
        plain = [np.array(p) if isinstance(p, (list, int)) else p for p in parts]
        held = [INDEX_HOLDERS[form](p) if isinstance(p, np.ndarray) else p for p in plain]
        key, rows = held[0] if len(held) == 1 else tuple(held), (*plain, slice(None))
        assert_same(arrays_in(batch[key])[:1], [numbers[rows]], parts)
        batch[key], numbers[rows] = family.identity(), [0, 0, 0, 1]
        assert_same(arrays_in(batch)[:1], [numbers], parts)


WITH_A_MASK = {
    "NumPy": lambda key: np.ma.array(key, mask=[False, True, False]),
    "astropy": lambda key: astropy_masked(np.array(key), [False, True, False]),
    "pandas": lambda key: module("pandas").Series(module("pandas").array([key[0], None, key[2]])),
}


@pytest.mark.parametrize("form", WITH_A_MASK)
def test_a_masked_flag_picks_nothing_and_a_masked_integer_is_refused(form):
    batch = Rotation.random(3, rng=0)
    assert_same([batch[WITH_A_MASK[form]([True, True, False])].as_quat()], [batch.as_quat()[:1]])
    with pytest.raises(IndexError, match=r"^index\[1\] is masked or missing"):
        batch[WITH_A_MASK[form]([0, 1, 2])]


NUMPY_2 = pytest.mark.skipif(int(np.__version__[0]) < 2, reason="NumPy 1 stops at 32 dimensions")


@NUMPY_2
def test_rates_come_back_from_attitudes_of_many_dimensions():
    omega = np.full((2, *[1] * 40, 3), 0.25)
    attitudes = kinematics.integrate(omega, [1, 2], initial=Rotation.identity(shape=(1,) * 40))
    found = kinematics.angular_velocity(attitudes, [1, 2])
    assert found.shape == omega.shape
    np.testing.assert_allclose(found.ravel(), 0.25, 1e-15)


@NUMPY_2
@pytest.mark.filterwarnings("ignore:The (vectors|points) do not fix")
@pytest.mark.parametrize("dimensions", [31, 33, 60, 62])
def test_many_dimensions_give_the_result_or_a_value_error(dimensions):
    for line in LINES:
        if line.batch == "single" or line.variant == "one" or "angular_velocity" in line.name:
            continue
        flat = line.draw(3)
        deep = {
            name: array
            if name == "dt"
            else array.reshape(3, *[1] * (dimensions - 1), *array.shape[1:])
            for name, array in flat.items()
        }
        objects = deep | {name: deep[name].astype(object) for name in line.arrays}
        for arguments in (deep, objects):
            try:
                found = line.results(arguments)
            except ValueError:
                assert line.batch in ("set", "row") or dimensions > 60, line
                continue
            for a, b in zip(found, line.results(flat), strict=True):
                np.testing.assert_allclose(
                    a.ravel() * 1, b.ravel() * 1, 0, 1e-14, err_msg=str(line)
                )
        for name in line.arrays:
            for row, _ in line.kinds[name].refused[:1]:
                bad = deep[name].copy()
                bad[2] = row
                with pytest.raises(
                    ValueError, match=rf"\b{name}\[2|dimension|must (have|be a)|has shape"
                ):
                    line.call(deep | {name: bad})
