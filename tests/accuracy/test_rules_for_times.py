"""Slerp, resample and FrameTree on the same samples: each must give what the rules for times say.

Poses move along x, and sample i is at x = i. A refusal is None.
"""

import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest
from frame_helpers import SECOND, T0, along_x, assert_same_poses, random_poses, stamp

from halfturn import FrameTree, RigidTransform, Slerp, pose

NAN, INF = float("nan"), float("inf")
DATE = 1_700_000_045.0
OUTSIDE = ["raise", "nan", "hold", "extrapolate"]


def by_resample(stamps, poses, _):
    return lambda times, **options: pose.resample(stamps, poses, times, **options)


def by_tree(stamps, poses, unit, copy=lambda frames: frames):
    frames = FrameTree(unit)
    frames.add("a", "b", stamps, poses)
    return lambda times, **options: copy(frames).lookup("a", "b", times, **options)


def by_tree_in_steps(stamps, poses, unit):
    frames = FrameTree(unit)
    for sample in zip(stamps, poses, strict=True):
        frames.add("a", "b", *sample)
    return lambda times, **options: frames.lookup("a", "b", times, **options)


def by_slerp(stamps, poses, _, copy=lambda curve: curve):
    path = RigidTransform.from_pose(poses)
    curves = {o: copy(Slerp(stamps, path, extrapolate=o != "raise")) for o in OUTSIDE[::3]}
    return lambda times, outside="raise": curves[outside](times).as_pose()


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def by_pickled_tree(*samples):
    return by_tree(*samples, pickled)


def by_pickled_slerp(*samples):
    return by_slerp(*samples, pickled)


WITH_OPTIONS = [by_resample, by_tree, by_tree_in_steps, by_pickled_tree]
with_options = pytest.mark.parametrize("make", WITH_OPTIONS)
every_way = pytest.mark.parametrize("make", [*WITH_OPTIONS, by_slerp, by_pickled_slerp])


def ruler(make, stamps, unit="s"):
    ask = make(stamps, along_x(range(len(stamps))), unit)

    def x_at(times, **options):
        try:
            return ask(times, **options)[..., 0].tolist()
        except ValueError:
            return None

    return x_at


def after(time, floats=1):
    for _ in range(floats):
        time = np.nextafter(time, type(time)(INF))
    return time


@pytest.mark.parametrize("outside", OUTSIDE)
@pytest.mark.parametrize("start", [0, -40, 2**30, T0])
def test_seeded_tracks_agree(start, outside):
    """The times are multiples of 1/512 s, which floats and nanoseconds both hold."""
    rng, unit = np.random.default_rng(abs(start)), "ns" if start == T0 else "s"
    tick = SECOND // 512 if start == T0 else 1 / 512
    for _ in range(10):
        counts = np.cumsum(rng.integers(1, 60, rng.integers(2, 400)))
        beyond = 0 if outside == "raise" else 50
        asked = np.append(rng.integers(counts[0] - beyond, counts[-1] + beyond + 1, 200), counts)
        stamps, times = start + counts * tick, start + asked * tick
        poses = random_poses(rng, len(counts), 0.1)
        if outside in OUTSIDE[::3]:
            found = by_slerp(stamps, poses, unit)(times, outside)
            assert_same_poses(found, pose.resample(stamps, poses, times, outside=outside), 1e-12)
        poses[rng.random(len(poses)) < 0.05] = NAN
        options = {"outside": outside, "max_gap": (59 if outside == "raise" else 40) * tick}
        expected = by_resample(stamps, poses, unit)(times, **options)
        assert_same_poses(by_tree(stamps, poses, unit)(times, **options), expected, 1e-12)


@every_way
@pytest.mark.parametrize(
    ("stamps", "time", "expected"),
    [
        ([0, 0.3], 0.1 + 0.2, 1),
        ([0.1 + 0.2, 1], 0.3, 0),
        ([0, 0.3], 0.3 - 0.1 - 0.2, 0),
        ([0, 3], after(3.0), 1),
        ([stamp(0), stamp(3 * SECOND // 10)], 0.1 + 0.2, 1),
        ([DATE, DATE + 0.3], after(DATE + 0.3), 1),
        ([after(DATE), DATE + 1], DATE, 0),
        ([0, 0.1], np.float32(0.1), 1),
        (np.float32([0, 0.7]), 0.7, 1),
        ([stamp(T0), stamp(T0 + SECOND)], (T0 + SECOND) / SECOND, 1),
        ([0, 0.3], 0.3 + 1e-9, None),
        ([0, 0.3], -1e-9, None),
        ([DATE, DATE + 0.3], after(DATE + 0.3, 4), None),
        ([0, 0.1], after(np.float32(0.1)), None),
        (np.float32([0, 0.7]), 0.7000001, None),
        ([int(DATE), int(DATE) + 1], after(DATE + 1), None),
        ([stamp(T0), stamp(T0 + SECOND)], stamp(T0 + SECOND + 1600), None),
        ([stamp(T0), stamp(T0 + SECOND)], stamp(T0 - 1600), None),
    ],
)
def test_a_time_that_passes_an_end_only_by_rounding_is_that_end(make, stamps, time, expected):
    x_at = ruler(make, stamps)
    assert x_at(time) == expected
    assert x_at([time] * 20) == (None if expected is None else [expected] * 20)
    if expected is not None:
        assert x_at(time, outside="extrapolate") == expected


@every_way
@pytest.mark.parametrize("beyond", [1, 700, 1500])
def test_only_curves_let_ros_stamps_pass_an_end_as_floats_of_their_size_do(make, beyond):
    x_at = ruler(make, [stamp(T0), stamp(T0 + SECOND)])
    is_tree = "tree" in make.__name__
    assert x_at(stamp(T0 - beyond)) == (None if is_tree else 0)
    late = stamp(T0 + SECOND + beyond)
    assert x_at(late) == (None if is_tree else 1)
    assert x_at(late, outside="extrapolate") == pytest.approx(1 + beyond / SECOND, rel=1e-14)
    assert ruler(make, [T0, T0 + SECOND], "ns")(T0 + SECOND + beyond) is None


@every_way
def test_an_end_in_another_unit_is_that_end(make):
    ms = pytest.importorskip("pint").get_application_registry().ms
    for last in range(1_760_000_000_001, 1_760_000_000_020):
        x_at = ruler(make, [stamp(T0 - SECOND), stamp(last * 10**6)])
        assert x_at(float(last) * ms) == pytest.approx(1, abs=1e-6)
        assert x_at((last + 0.01) * ms) is None


@with_options
@pytest.mark.parametrize(
    ("stamps", "step"),
    [
        (np.arange(300) / 30, 1 / 30),
        (np.arange(-300, 0) * 0.1, 0.1),
        (1.7e9 + np.arange(300) / 100, 0.01),
        (np.arange(300, dtype=np.float32) / 30, 1 / 30),
        (np.arange(300) * Fraction(1, 30), Fraction(1, 30)),
    ],
)
def test_a_steady_rate_has_no_dropouts(make, stamps, step):
    x_at, halfway = ruler(make, stamps), stamps[:-1].astype(float) + float(step) / 2
    assert x_at(halfway, max_gap=step) == pytest.approx(np.arange(299) + 0.5, abs=1e-4)
    assert np.isnan(x_at(halfway, max_gap=step * 0.999, outside="nan")).all()


@with_options
@pytest.mark.parametrize(
    ("unit", "start", "step", "excess"),
    [
        ("s", 0.0, 0.1, 0.001),
        ("s", DATE, 0.1, 2e-6),
        ("ns", 0, 10, 1),
        ("ns", 0.0, 10, 1),
        ("ns", T0, 10**8, 1),
        ("us", 9 * 10**15, 1000, 1),
    ],
)
def test_a_step_that_is_longer_by_more_than_rounding_is_too_long(make, unit, start, step, excess):
    x_at = ruler(make, [start, start + step, start + 2 * step + excess], unit)
    half = step // 2 or step / 2
    assert x_at(start + half, max_gap=step) == pytest.approx(0.5, abs=1e-5)
    assert x_at(start + step + half, max_gap=step) is None
    for outside in OUTSIDE[1:]:
        assert np.isnan(x_at(start + step + half, max_gap=step, outside=outside))


@with_options
def test_ros_stamps_get_no_allowance(make):
    x_at = ruler(make, [stamp(T0), stamp(T0 + 10**8), stamp(T0 + 2 * 10**8 + 1)])
    found = x_at([stamp(T0 + 10**8 // 2), stamp(T0 + 10**8 + 5)], max_gap=0.1, outside="nan")
    np.testing.assert_array_equal(found, [0.5, NAN])


@with_options
@pytest.mark.parametrize(
    ("unit", "stamps", "times"),
    [
        ("s", [1, 3], [-INF, 2, INF, INF, 2]),
        ("s", [1.0, 3.0], np.float32([-INF, 2, INF, INF, 2])),
        ("ns", [T0, T0 + 2], [-INF, T0 + 1, INF, INF, T0 + 1]),
    ],
)
def test_an_infinite_time_is_beyond_the_ends(make, unit, stamps, times):
    x_at = ruler(make, stamps, unit)
    assert x_at(times, outside="hold") == [0, 0.5, 1, 1, 0.5]
    assert [x_at(time, outside="hold") for time in times] == [0, 0.5, 1, 1, 0.5]
    np.testing.assert_array_equal(x_at(times, outside="nan"), [NAN, 0.5, NAN, NAN, 0.5])
    assert x_at([INF] * 200, outside="hold") == [1] * 200
    assert x_at(times) is x_at(times, outside="extrapolate") is None


@every_way
@pytest.mark.parametrize("count", [None, 3, 5000])
def test_a_date_in_float32_is_named_and_not_moved_to_an_end(make, count):
    x_at = ruler(make, [DATE, DATE + 10])
    narrow = np.float32(DATE + 2) if count is None else np.full(count, DATE + 2, np.float32)
    with pytest.warns(UserWarning, match=r"float32.* 128.*float64") as caught:
        assert x_at(narrow) is None
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="float32"):
        assert np.allclose(x_at(narrow, outside="extrapolate"), -4.5)
    assert x_at(DATE + 2 + np.array([0, 0.05, 0.1])) == pytest.approx([0.2, 0.205, 0.21])


@with_options
def test_float32_is_named_in_a_list_that_has_gaps(make):
    with pytest.warns(UserWarning, match="float32"):
        found = ruler(make, [DATE, DATE + 10])([np.float32(DATE + 2), None], outside="hold")
    np.testing.assert_array_equal(found, [0, NAN])


@every_way
def test_float32_is_too_coarse_only_where_it_steps_over_samples(make):
    """From 1024 on, float32 steps by 2⁻¹³, and before that by 2⁻¹⁴."""
    x_at = ruler(make, 1024 + np.arange(-50, 51) * 1e-4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert x_at(np.float32([1024 - 2**-10] * 300))[0] == pytest.approx(50 - 2**-10 / 1e-4)
    with pytest.warns(UserWarning, match="float32"):
        assert x_at(np.float32([1024 - 2**-10] * 299 + [1024]))[-1] == 50


@with_options
def test_stamps_of_today_in_float32_are_named(make):
    stamps = (DATE + np.arange(0, 1000, 10)).astype(np.float32)
    with pytest.warns(UserWarning, match=r"float32.* 128.*float64"):
        assert ruler(make, stamps)(float(stamps[-1]) + 50) is None
