"""What a PoseSpline takes, gives, keeps and refuses."""

import copy
import pickle
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from rotation_checks import assert_close, assert_same_bits

from halfturn import PoseSpline, RigidTransform, Rotation, pose

pytestmark = pytest.mark.usefixtures("strict_floats")
RNG = np.random.default_rng(0)
KNOTS = np.array([0, 1, 3, 4, 8, 9])
POSES = pose.accumulate(pose.from_exp_coords(RNG.normal(0, 0.5, (6, 6))))
PATH = RigidTransform.from_pose(POSES)
SPLINE = PoseSpline(KNOTS, PATH)
# Runs of every length in one piece, with the knots among them.
TIMES = np.sort([*(9 * RNG.random(700) ** 4), *KNOTS])
each_order = pytest.mark.parametrize("order", [0, 1, 2])


def numbers(spline, times, order=0):
    return spline(times, order) if order else spline(times).as_pose()


@each_order
def test_a_time_has_the_same_bits_alone_in_any_order_and_on_every_path(order, on_every_path):
    expected = numbers(SPLINE, TIMES, order)
    square = np.array([[1, 2], [600, 3]])
    for rows in slice(None), RNG.permutation(len(TIMES)), slice(3, None, 5), 7, square:
        rows = np.arange(len(TIMES))[rows]
        for found in on_every_path(lambda rows=rows: numbers(SPLINE, TIMES[rows], order)):
            assert_same_bits(found, expected[rows])
    assert SPLINE(2.5).single


@each_order
def test_dates_and_stamps_keep_every_digit(order):
    expected = numbers(SPLINE, [0.25, 8.5], order)
    start = datetime(2024, 5, 1, tzinfo=timezone.utc)
    dated = PoseSpline([start + timedelta(seconds=int(t)) for t in KNOTS], PATH)
    asked = [start + timedelta(seconds=t) for t in (0.25, 8.5)]
    assert_same_bits(numbers(dated, asked, order), expected)
    # Plain integers have no unit, so rates are then for each count.
    stamped = PoseSpline(2**62 + 4 * KNOTS, PATH)
    assert_close(numbers(stamped, [2**62 + 1, 2**62 + 34], order) * 4**order, expected)


def test_linear_first_swaps_the_halves():
    for order in 1, 2:
        swapped = SPLINE(TIMES, order, linear_first=True)
        assert_same_bits(np.roll(swapped, 3, axis=1), SPLINE(TIMES, order))


def test_scipys_transforms_are_taken():
    pytest.importorskip("scipy", "1.16")
    assert_close(
        PoseSpline(KNOTS, PATH.as_scipy())(TIMES).as_matrix(), SPLINE(TIMES).as_matrix(), 32
    )


def test_it_keeps_its_own_copy_of_the_knots():
    times, path = KNOTS.astype(float), RigidTransform.from_pose(POSES)
    spline = PoseSpline(times, path)
    times[:] = 0
    path[:] = spline.poses[:] = RigidTransform.identity(6)
    assert spline.times.tolist() == KNOTS.tolist()
    assert_same_bits(spline.poses.as_pose(), PATH.as_pose())
    assert_same_bits(numbers(spline, TIMES), numbers(SPLINE, TIMES))


@pytest.mark.parametrize("at_rest", [False, True])
@pytest.mark.parametrize("times", [KNOTS, np.float32(KNOTS), KNOTS.astype("M8[D]")])
def test_pickles_and_copies_are_the_same_spline(at_rest, times):
    spline = PoseSpline(times, PATH, at_rest=at_rest)
    spline.label = "take two"
    for other in pickle.loads(pickle.dumps(spline)), copy.copy(spline), copy.deepcopy(spline):
        assert (other.label, other.times.dtype) == ("take two", spline.times.dtype)
        assert_same_bits(other(times, 2), spline(times, 2))
    assert b"halfturn._" not in pickle.dumps(spline, 0)


def restored(*state):
    spline = PoseSpline.__new__(PoseSpline)
    spline.__setstate__(state)
    return spline


def test_the_state_has_format_1():
    times = KNOTS.astype("<f8").tobytes()
    expected = numbers(PoseSpline(KNOTS, PATH, at_rest=True), TIMES)
    assert_same_bits(numbers(restored(1, "<f8", times, PATH, True, None), TIMES), expected)
    with pytest.raises(ValueError, match=r"format version 2.*Upgrade"):
        restored(2, "<f8", times, PATH, True, None)
    with pytest.raises(ValueError, match="damaged: it has 4 fields, not 5"):
        restored(1, "<f8", times, PATH, None)
    with pytest.raises(ValueError, match="one for each pose"):
        restored(1, "<f8", times[8:], PATH, True, None)


def test_a_gap_in_a_position_leaves_the_attitude():
    positions = POSES[:, :3].copy()
    positions[2, 0] = np.nan
    found = PoseSpline(KNOTS, RigidTransform.from_components(positions, PATH.rotation))(TIMES)
    assert np.isnan(found.translation[:, 0]).all()
    assert_close(found.rotation.as_matrix(), SPLINE(TIMES).rotation.as_matrix(), 8)


@pytest.mark.parametrize(
    ("times", "poses", "error", "complaint"),
    [
        (KNOTS, POSES, TypeError, "poses must be a RigidTransform, not ndarray.*from_pose"),
        (KNOTS, Rotation.identity(6), TypeError, "not Rotation.*RotationSpline"),
        ([0], PATH[:1], ValueError, r"poses has shape \(1,\).*at least two"),
        (0, PATH[0], ValueError, r"poses has shape \(\)"),
        (KNOTS[1:], PATH, ValueError, r"times has shape \(5,\).*one for each pose"),
        ([0, 1, 1], PATH[:3], ValueError, r"times\[2\] .* not after"),
        ([0, 1e-200, 1], PATH[:3], ValueError, "rates overflow"),
        ([0, 1e-200, 1], RigidTransform.from_translation(np.eye(3)), ValueError, "rates overflow"),
    ],
)
def test_bad_knots_are_named(times, poses, error, complaint):
    with pytest.raises(error, match=complaint):
        PoseSpline(times, poses)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"order": 3}, "order is 3"),
        ({"order": 1, "frame": "world"}, "frame is 'world'.*'body' or 'aligned'"),
        ({"frame": None}, "frame is None"),
    ],
)
def test_bad_options_are_named(options, complaint):
    with pytest.raises(ValueError, match=complaint):
        SPLINE(1, **options)
