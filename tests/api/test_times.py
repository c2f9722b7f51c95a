"""Times in every form mean the same to the curves, to resample and to a gyroscope's steps."""

import pickle
from datetime import datetime, timedelta, timezone
from types import SimpleNamespace

import numpy as np
import pytest
from rotation_checks import EPS, assert_close, assert_same_bits

from halfturn import RigidTransform, Rotation, RotationSpline, Slerp, kinematics, pose

T0 = 1_760_000_000_123_456_789
ENDS = np.array([[0.0, 0, 0, 0, 0, 0, 1], [10, 0, 0, 0, 0, 0, 1]])
PATH = RigidTransform.from_pose(ENDS)
ONE_RADIAN = Rotation.from_euler("z", [0, 1])


def by_slerp(knots, times, extrapolate):
    return Slerp(knots, PATH, extrapolate=extrapolate)(times).translation[..., 0]


def by_pickled_slerp(knots, times, extrapolate):
    curve = pickle.loads(pickle.dumps(Slerp(knots, PATH, extrapolate=extrapolate)))
    return curve.apply(times, [0, 0, 0])[..., 0]


def by_resample(knots, times, extrapolate):
    return pose.resample(knots, ENDS, times, outside="extrapolate" if extrapolate else "raise")[
        ..., 0
    ]


def by_spline(knots, times, extrapolate):
    return 10 * RotationSpline(knots, ONE_RADIAN)(times).angle_about([0, 0, 1])


bounded = pytest.mark.parametrize("x_at", [by_slerp, by_pickled_slerp, by_resample])
every_curve = pytest.mark.parametrize("x_at", [by_slerp, by_pickled_slerp, by_resample, by_spline])


def assert_x(found, expected):
    assert np.shape(found) == np.shape(expected)
    np.testing.assert_allclose(found, expected, rtol=0, atol=80 * EPS)


def module(name):
    return pytest.importorskip(name)


def ms():
    return module("pint").get_application_registry().ms


@every_curve
@pytest.mark.parametrize("start", [-T0, -(2**53) - 1001, -(2**63), 2**53 - 1, 2**63 - 500])
def test_stamps_of_either_sign_keep_their_digits_past_those_of_a_float(x_at, start):
    knots = [start, start + 1000]
    assert_x(x_at(knots, start + 333, False), 3.33)
    assert_x(
        x_at(np.array(knots, np.uint64 if start > 0 else np.int64), [start + 1], False), [0.01]
    )


@every_curve
def test_knots_may_reach_from_large_negative_stamps_to_small_ones(x_at):
    assert_x(x_at([-(2**60), 0], -(2**59), False), 5)


def test_the_first_of_many_knots_may_be_the_only_large_one():
    curve = Slerp([-(2**60), -(2**60) + 10, 0], RigidTransform.from_pose(ENDS[[0, 1, 1]]))
    assert_x(curve(-(2**60) + 3).translation[0], 3)


GRIDS = {
    "masked item": lambda a, b: [[a, np.ma.masked], [b, a]],
    "None": lambda a, b: [[a, None], [b, a]],
    "NaN": lambda a, b: ((a, np.nan), np.array([b, a])),
    "objects": lambda a, b: np.array([[a, None], [b, a]]),
    "masked array": lambda a, b: np.ma.array([[a, 0], [b, a]], mask=[[0, 1], [0, 0]]),
    "masked rows": lambda a, b: [np.ma.array([a, 0], np.uint64, mask=[0, 1]), [b, a]],
    "pandas": lambda a, b: module("pandas").DataFrame(
        {"p": [a, b], "q": module("pandas").array([None, a], "Int64")}
    ),
    "polars": lambda a, b: module("polars").DataFrame({"p": [a, b], "q": [None, a]}),
    "Arrow": lambda a, b: module("pyarrow").table({"p": [a, b], "q": [None, a]}),
}


@every_curve
@pytest.mark.parametrize("form", GRIDS)
def test_stamps_in_two_dimensions_keep_their_digits_beside_a_gap(x_at, form):
    found = x_at([T0, T0 + 1000], GRIDS[form](T0 + 333, T0 + 1), True)
    assert_x(found, [[3.33, np.nan], [0.01, 3.33]])


@every_curve
@pytest.mark.parametrize("holder", [list, "polars", "pyarrow"])
def test_a_null_is_a_gap(x_at, holder):
    hold = holder if holder is list else getattr(module(holder), "Series", None)
    times = (hold or module(holder).array)([T0 + 1, None])
    assert_x(x_at([T0, T0 + 1000], times, True), [0.01, np.nan])
    assert_x(x_at([0.0, 1.0], (hold or module(holder).array)([None, 0.5]), True), [np.nan, 5])


@every_curve
def test_none_alone_is_no_time(x_at):
    with pytest.raises(TypeError, match=r"times must hold real numbers.*None"):
        x_at([0, 1], None, True)


def test_a_curve_takes_times_of_any_shape():
    times = np.random.default_rng(0).random((2, 3, 4))
    turns = Rotation.random(3, rng=0)
    slerp, spline = Slerp([0, 0.4, 1], turns), RotationSpline([0, 0.4, 1], turns)
    for form in times, times.T, times[:, ::-1, ::2], times[:0]:
        for curve in slerp, spline:
            expected = curve(form.ravel()).as_quat().reshape(*form.shape, 4)
            assert_same_bits(curve(form).as_quat(), expected)
        assert_same_bits(spline(form, 2), spline(form.ravel(), 2).reshape(*form.shape, 3))


def berlin(library):
    utc = np.array(["2025-01-14T23:00", "2025-01-15T09:00"], "M8[us]")
    if library == "pyarrow":
        arrow = module("pyarrow")
        return arrow.array(utc).cast(arrow.timestamp("us", "+01:00"))
    return module("polars").Series(utc).dt.replace_time_zone("UTC").dt.convert_time_zone("CET")


@every_curve
@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_a_zone_is_kept_outside_pandas_too(x_at, library):
    knots, five = berlin(library), datetime(2025, 1, 15, 5)
    assert_x(x_at(knots, five.replace(tzinfo=timezone(timedelta(hours=1))), False), 5)
    with pytest.raises(TypeError, match="without a zone, but the knots are dates with a zone"):
        x_at(knots, five, False)
    with pytest.raises(TypeError, match="with a zone, but the knots are dates without"):
        x_at([five, five + timedelta(1)], knots, False)


@bounded
def test_an_end_that_is_only_rounded_is_that_end(x_at):
    assert x_at([0, 0.1], np.float32(0.1), False) == 10
    assert x_at([-0.1, 0.1], np.float32([-0.1, 0.1]), False).tolist() == [0, 10]
    assert x_at(np.float32([0, 0.7]), 0.7, False) == 10
    for knots, beyond in (
        ([0, 0.1], np.nextafter(np.float32(0.1), np.float32(1))),
        ([0, 1], 1 + 2 * EPS),
    ):
        with pytest.raises(ValueError, match="must lie from"):
            x_at(knots, beyond, False)


@bounded
def test_an_end_in_another_unit_is_that_end(x_at):
    assert x_at([0, 0.7], 700 * ms(), False) == 10
    assert x_at([700, 900] * ms(), 0.7, False) == 0
    assert x_at([0, 0.1], np.float32([100]) * ms(), False).tolist() == [10]
    with pytest.raises(ValueError, match="must lie from"):
        x_at([0, 0.7], 700.000001 * ms(), False)


@every_curve
def test_kinds_of_time_in_one_list_do_not_mix(x_at):
    knots, mixed = np.array([0, 10], "m8[ms]"), [np.timedelta64(3, "ms"), 2]
    for times in mixed, [mixed], mixed[::-1]:
        with pytest.raises(TypeError, match=r"times\[(0, )?1\] is not of a kind"):
            x_at(knots, times, True)
    with pytest.raises(TypeError, match=r"times\[1\] is not of a kind"):
        x_at(mixed, knots, True)


ROS_TIMES = {
    "message": lambda ns: SimpleNamespace(sec=ns // 10**9, nanosec=ns % 10**9),
    "rospy": lambda ns: SimpleNamespace(secs=ns // 10**9, nsecs=ns % 10**9),
    "rclpy": lambda ns: SimpleNamespace(nanoseconds=ns),
}


@every_curve
@pytest.mark.parametrize("form", ROS_TIMES)
def test_ros_times_are_exact_and_count_in_seconds(x_at, form):
    stamp, other = ROS_TIMES[form], ROS_TIMES["message"]
    knots = [stamp(T0), stamp(T0 + 1000)]
    assert_x(x_at(knots, other(T0 + 333), False), 3.33)
    assert_x(x_at(knots, [stamp(T0 + 1), None, other(T0 + 1000)], True), [0.01, np.nan, 10])
    assert_x(x_at([1.0, 3.0], stamp(1_500_000_000), False), 2.5)
    assert_x(x_at([stamp(10**9), stamp(3 * 10**9)], [1.5, 2], False), [2.5, 5])
    assert_x(x_at([stamp(10**9), stamp(3 * 10**9)], [stamp(2 * 10**9), 1.5], False), [5, 2.5])


@pytest.mark.parametrize("form", ROS_TIMES)
def test_a_ros_duration_is_a_step(form):
    step = ROS_TIMES[form](250_000_000)
    for dt in step, [step, step]:
        assert_close(kinematics.integrate([[0, 0, 1]] * 2, dt).as_rotvec()[:, 2], [0, 0.25, 0.5])


@pytest.mark.parametrize("dtype", [np.uint32, np.uint64])
def test_a_step_that_wrapped_round_is_named(dtype):
    steps = np.diff(np.array([1000, 2000, 1990, 3000], dtype))
    for dt in steps, list(steps), steps * ms():
        with pytest.raises(ValueError, match=r"dt\[1\] is \d+, but .* wrapped round"):
            kinematics.integrate(np.ones((3, 3)), dt)
        with pytest.raises(ValueError, match=r"dt\[1\]"):
            kinematics.angular_velocity(Rotation.identity(4), dt)


@pytest.mark.parametrize(
    "time_type",
    ["<M8[0s]", "<i8 UTC", "<m8[ns] UTC", "<M8[ns] s", "<M8[x]", "<M8[99999999999s]", "<M8"],
)
def test_a_pickle_with_an_impossible_type_of_time_is_damaged(time_type):
    curve = Slerp(np.array([0, 1], "M8[s]"), ONE_RADIAN)
    version, _, *rest = curve.__getstate__()
    with pytest.raises(ValueError, match="damaged"):
        curve.__setstate__((version, time_type, *rest))


def test_a_far_curve_brings_float32_points_near_to_float32s_rounding():
    world = np.array(
        [[450000.1, 5400000.2, 300, 0, 0, 1, 2], [450003.1, 5400000.2, 300, 0, 0, 1, 2]]
    )
    curve = Slerp([0, 3], RigidTransform.from_pose(world).inv())
    moved = curve.apply([0, 1] * 100, np.float32([450001, 5400002, 300]))
    np.testing.assert_allclose(moved, [[1.98, 0.36, 0], [1.38, 1.16, 0]] * 100, atol=3e-7)
