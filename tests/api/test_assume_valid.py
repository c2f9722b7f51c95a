"""With assume_valid=True, quaternions are neither checked nor normalised."""

import numpy as np
import pytest
from catalogue import each_line
from rotation_checks import assert_close, assert_same_bits, both_types

from halfturn import pose, quat

NAMES = [
    f"{module}.{name}"
    for module in ("quat", "pose")
    for name in ("compose", "inverse", "relative", "apply", "to_matrix")
]
each_function = each_line(lambda line: line.name in NAMES)


def with_units(line, dtype, count=37):
    """Arguments whose quaternions have length 1."""
    normalize = {(4,): quat.normalize, (7,): pose.normalize}
    return {
        name: normalize.get(array.shape[1:], np.copy)(array).astype(dtype)
        for name, array in line.draw(count).items()
    }


@each_function
@both_types
def test_units_give_the_checked_result_with_the_same_bits_everywhere(line, dtype, on_every_path):
    arguments = with_units(line, dtype)
    found = line.call(arguments, assume_valid=True)
    assert_close(found, line.call(arguments), 8)
    for again in on_every_path(lambda: line.call(arguments, assume_valid=True)):
        assert_same_bits(again, found)
    first, *others = line.kinds
    shared = {first: arguments[first][3]} | {name: arguments[name] for name in others}
    assert_same_bits(line.call(shared, assume_valid=True)[3 if others else ...], found[3])


def test_lengths_are_left_as_they_are():
    assert quat.compose([0, 0, 0, 2], [0, 0, 3, 0], assume_valid=True).tolist() == [0, 0, 6, 0]
    assert quat.relative([0, 0, 0, 2], [0, 0, 3, 0], assume_valid=True).tolist() == [0, 0, 6, 0]
    assert quat.inverse([1, 2, 3, 4], assume_valid=True).tolist() == [-1, -2, -3, 4]
    assert pose.compose(*[[0, 0, 0, 0, 0, 0, 2]] * 2, assume_valid=True)[-1] == 4


@each_function
@pytest.mark.parametrize("number", [0, np.inf, 1e300])
@pytest.mark.usefixtures("strict_floats")
def test_a_bad_quaternion_spoils_only_its_row_and_raises_nothing(line, number):
    arguments = with_units(line, np.float64)
    expected = line.call(arguments, assume_valid=True)
    next(iter(arguments.values()))[5] = number
    found = line.call(arguments, assume_valid=True)
    assert_same_bits(np.delete(found, 5, 0), np.delete(expected, 5, 0))


@each_function
def test_a_gap_still_fills_its_row(line):
    for name, kind in line.kinds.items():
        for entry in range(kind.shape[0]):
            arguments = with_units(line, np.float64)
            arguments[name][5, entry] = np.nan
            gaps = np.isnan(line.call(arguments, assume_valid=True))
            assert gaps[5].all(), (name, entry)
            assert gaps.sum() == gaps[5].size
