"""Slerp over transforms, and its one-pass apply."""

import copy
import pickle

import numpy as np
import pytest
from rotation_checks import assert_close, assert_same_bits, both_types

from halfturn import RigidTransform, Rotation, RotationSpline, Slerp, pose

pytestmark = pytest.mark.usefixtures("strict_floats")
RNG = np.random.default_rng(0)
KNOTS = np.cumsum(RNG.uniform(0.5, 2, 20))
POSES = pose.normalize(RNG.normal(size=(20, 7)))
PATH = RigidTransform.from_pose(POSES)
# Runs of every length in one piece, with the knots among them.
TIMES = np.sort([*(KNOTS[0] + np.ptp(KNOTS) * RNG.random(3000) ** 4), *KNOTS])
POINTS = RNG.normal(size=(len(TIMES), 3))
each_way = pytest.mark.parametrize("screw", [False, True])


@each_way
def test_each_time_is_interpolated_in_its_own_piece(screw):
    times = np.append(TIMES, KNOTS[[0, -1]] + [-0.3, 0.3])
    piece = np.searchsorted(KNOTS[1:-1], times)
    fraction = (times - KNOTS[piece]) / np.diff(KNOTS)[piece]
    expected = pose.interpolate(POSES[piece], POSES[piece + 1], fraction, screw=screw)
    curve = Slerp(KNOTS, PATH, screw=screw, extrapolate=True)
    assert_close(curve(times).as_pose(), expected, 8)
    assert curve(times[5]).single
    assert_same_bits(curve(times[5]).as_pose(), curve(times).as_pose()[5])


@each_way
@both_types
def test_a_point_has_the_same_bits_in_any_order_and_on_every_path(screw, dtype, on_every_path):
    curve, points = Slerp(KNOTS, PATH, screw=screw), POINTS.astype(dtype)
    expected, order = curve.apply(TIMES, points), RNG.permutation(len(TIMES))
    assert expected.dtype == dtype
    assert_close(expected, curve(TIMES).apply(points), 8)
    for rows in slice(None), order, slice(None, None, -3), 7:
        for found in on_every_path(lambda rows=rows: curve.apply(TIMES[rows], points[rows])):
            assert_same_bits(found, expected[rows])


@pytest.mark.parametrize("stay", [31, 32, 100, 127, 128])
def test_a_time_beyond_the_knots_is_found_after_a_long_stay_in_one_piece(stay):
    times = np.linspace(KNOTS[0], KNOTS[1], 300)[1:]
    times[stay] = KNOTS[-1] + 1
    with pytest.raises(ValueError, match=rf"times\[{stay}\] is"):
        Slerp(KNOTS, PATH)(times)
    curve = Slerp(KNOTS, PATH, extrapolate=True)
    assert_same_bits(curve(times).as_pose(), [curve(time).as_pose() for time in times])


def test_the_columns_of_a_range_image_share_their_times():
    curve, image = Slerp(KNOTS, PATH), POINTS[:3000].reshape(4, 750, 3)
    expected = [curve.apply(TIMES[:750], ring) for ring in image]
    assert_same_bits(curve.apply(TIMES[:750], image), expected)
    with pytest.raises(ValueError, match=r"times has \(749,\), points has \(4, 750\)"):
        curve.apply(TIMES[:749], image)


def test_the_fields_of_a_lidars_record_are_read_where_they_lie():
    record = np.zeros(100, [("ring", "u1"), ("xyz", "f4", 3), ("offset", "u4")])
    record["xyz"], record["offset"] = POINTS[:100], np.arange(100) * 10**6
    curve = Slerp([0, 10**8], PATH[:2])
    expected = curve.apply(record["offset"].astype(float), record["xyz"].copy())
    assert_same_bits(curve.apply(record["offset"], record["xyz"]), expected)


def test_nanosecond_stamps_move_points_by_their_last_digit():
    stamps = 1_700_000_000_000_000_001 + np.arange(11)
    drive = RigidTransform.from_translation([[0, 0, 0], [10, 0, 0]])
    for times in stamps, stamps.astype("M8[ns]"):
        assert_close(Slerp(times[::10], drive).apply(times, [0, 0, 0])[:, 0], range(11))


@pytest.mark.parametrize("column", [0, 3])
@each_way
def test_a_knot_beside_a_gap_keeps_its_value(column, screw):
    rows = POSES[:3].copy()
    rows[1, column] = np.nan
    path = RigidTransform.from_components(rows[:, :3], Rotation(rows[:, 3:], normalize=False))
    curve = Slerp([0, 1, 2], path, screw=screw)
    assert_close(curve([0, 2]).as_pose(), rows[::2])
    moved = curve.apply([0, 0.5, 1, 1.5, 2], np.float32([1, 2, 3]))
    assert np.isnan(moved[:, 0]).tolist() == [False, True, True, True, False]


def test_a_time_out_of_range_is_named():
    times = np.full((3, 4), KNOTS[1])
    times[2, 1] = 99
    with pytest.raises(ValueError, match=r"times\[2, 1\] is 99.0.*extrapolate=True"):
        Slerp(KNOTS, PATH).apply(times, [1, 2, 3])


@each_way
def test_a_copy_follows_the_same_way(screw):
    curve = Slerp(KNOTS, PATH, screw=screw, extrapolate=True)
    for twin in pickle.loads(pickle.dumps(curve)), copy.deepcopy(curve):
        assert_same_bits(twin(TIMES + 1).as_pose(), curve(TIMES + 1).as_pose())


def test_a_curve_keeps_nothing_of_its_input_and_can_be_made_again():
    knots, path = KNOTS.copy(), PATH[:]
    curve = Slerp(knots, path)
    before = curve(TIMES).as_pose(), curve.times, curve.rotvecs
    knots[:], path[:] = 0, RigidTransform.identity()
    curve.times[:] = 0
    assert_same_bits(curve(TIMES).as_pose(), before[0])
    curve.__init__([0, 1], Rotation.identity(2))
    assert (curve.times.tolist(), curve.rotvecs.tolist()) == ([0, 1], [[0, 0, 0]])


def test_scipys_transforms_are_taken():
    transform = pytest.importorskip("scipy.spatial.transform")
    if not hasattr(transform, "RigidTransform"):
        pytest.skip("SciPy has no RigidTransform before 1.16")
    found = Slerp(KNOTS, PATH.as_scipy())(TIMES)
    assert_close(found.as_matrix(), Slerp(KNOTS, PATH)(TIMES).as_matrix(), 16)


def test_what_a_curve_cannot_go_through_is_named():
    with pytest.raises(TypeError, match="a Rotation or a RigidTransform, not ndarray"):
        Slerp(KNOTS, POSES)
    with pytest.raises(TypeError, match="must be a Rotation, not RigidTransform"):
        RotationSpline(KNOTS, PATH)
