"""PoseSpline against SciPy's two splines, closed forms, finite differences and a recording."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from rotation_checks import assert_same_bits

from halfturn import PoseSpline, RigidTransform, Rotation, RotationSpline, kinematics, pose

RNG = np.random.default_rng(0)
KNOTS = np.cumsum(RNG.uniform(0.5, 2, 12))
POSES = pose.accumulate(pose.from_exp_coords(RNG.normal(0, 0.6, (12, 6))))
PATH = RigidTransform.from_pose(POSES)
TIMES = np.linspace(KNOTS[0] - 0.3, KNOTS[-1] + 0.3, 400)
either_end = pytest.mark.parametrize("at_rest", [False, True])


def assert_near(found, expected, atol):
    assert_allclose(found, np.broadcast_to(expected, found.shape), rtol=0, atol=atol)


@either_end
@pytest.mark.parametrize("count", [2, 3, 12])
def test_the_position_is_scipys_cubic_spline(at_rest, count):
    interpolate = pytest.importorskip("scipy.interpolate")
    knots, positions = KNOTS[:count], POSES[:count, :3]
    slopes = (np.diff(positions, axis=0) / np.diff(knots)[:, None])[[0, -1]] * (not at_rest)
    theirs = interpolate.CubicSpline(knots, positions, bc_type=[(1, slope) for slope in slopes])
    ours, times = PoseSpline(knots, PATH[:count], at_rest=at_rest), TIMES[knots[-1] + 0.4 > TIMES]
    assert_near(ours(times).translation, theirs(times), 1e-14)
    for order in 1, 2:
        assert_near(ours(times, order, frame="aligned")[:, 3:], theirs(times, order), 1e-14)
        in_body = ours(times).rotation.apply(theirs(times, order), inverse=True)
        assert_near(ours(times, order)[:, 3:], in_body, 2e-14)


def test_the_attitude_is_scipys_rotation_spline():
    transform = pytest.importorskip("scipy.spatial.transform")
    theirs = transform.RotationSpline(KNOTS, transform.Rotation.from_quat(POSES[:, 3:]))
    ours = PoseSpline(KNOTS, PATH)
    # Both fits stop at a relative change of 1e-9.
    assert_near(ours(TIMES).rotation.as_matrix(), theirs(TIMES).as_matrix(), 1e-8)
    for order in 1, 2:
        assert_near(ours(TIMES, order)[:, :3], theirs(TIMES, order), 1e-8)
        in_world = theirs(TIMES).apply(theirs(TIMES, order))
        assert_near(ours(TIMES, order, frame="aligned")[:, :3], in_world, 1e-8)


def test_the_attitude_has_the_bits_of_our_rotation_spline():
    poses, rotations = (
        PoseSpline(KNOTS, PATH),
        RotationSpline(KNOTS, Rotation.from_quat(POSES[:, 3:])),
    )
    assert_same_bits(poses(TIMES).as_pose()[:, 3:], rotations(TIMES).as_quat())
    for order in 1, 2:
        assert_same_bits(poses(TIMES, order)[:, :3], rotations(TIMES, order))


@either_end
def test_it_passes_through_its_poses(at_rest):
    assert_near(
        PoseSpline(KNOTS, PATH, at_rest=at_rest)(KNOTS).as_matrix(), PATH.as_matrix(), 4e-15
    )


@either_end
@pytest.mark.parametrize("frame", ["body", "aligned"])
@pytest.mark.parametrize("order", [1, 2])
def test_velocity_and_acceleration_are_continuous(at_rest, frame, order):
    spline = PoseSpline(KNOTS, PATH, at_rest=at_rest)
    before, after = (spline(KNOTS[1:-1] + shift, order, frame=frame) for shift in (-1e-12, 1e-12))
    assert np.linalg.norm(after, axis=1).min() > 0.1
    assert_near(before, after, 1e-8)


@either_end
def test_each_order_is_the_derivative_of_the_one_before(at_rest):
    spline, h = PoseSpline(KNOTS, PATH, at_rest=at_rest), 1e-5
    beside = np.add.outer([-h, h], TIMES)
    for frame in "body", "aligned":
        (velocity,) = kinematics.velocity(spline(beside), 2 * h, frame=frame)
        assert_near(spline(TIMES, 1, frame=frame), velocity, 1e-8)
    (acceleration,) = np.diff(spline(beside, 1, frame="aligned"), axis=0) / (2 * h)
    assert_near(spline(TIMES, 2, frame="aligned"), acceleration, 1e-8)


def test_from_rest_to_rest_it_is_the_smooth_step():
    end = pose.from_xyz_rotvec([4, 0, 0, 0, 0, 2])
    spline = PoseSpline([1, 3], RigidTransform.from_pose([pose.identity(), end]), at_rest=True)
    s = np.linspace(0, 1, 9)[:, None]
    t, way = 1 + 2 * s[:, 0], np.array([0, 0, 2, 4, 0, 0])
    reached = np.roll(pose.to_xyz_rotvec(spline(t).as_pose()), 3, axis=1)
    assert_near(reached, way * (3 * s**2 - 2 * s**3), 2e-15)
    assert_near(spline(t, 1, frame="aligned"), way * 6 * s * (1 - s) / 2, 2e-15)
    assert_near(spline(t, 2, frame="aligned"), way * (6 - 12 * s) / 4, 4e-15)


def test_at_rest_holds_for_any_count_of_poses():
    assert_near(PoseSpline(KNOTS, PATH, at_rest=True)(KNOTS[[0, -1]], 1), 0, 4e-15)


def test_on_a_circle_the_body_feels_the_centripetal_acceleration():
    twist, knots = np.array([0, 0, 0.5, 3, 0, 0]), np.linspace(0, 20, 2001)
    spline = PoseSpline(knots, RigidTransform.from_exp_coords(np.outer(knots, twist)))
    times = np.linspace(1, 19, 77)
    assert_near(spline(times, 1), twist, 1e-8)
    assert_near(spline(times, 2), [0, 0, 0, 0, 1.5, 0], 1e-5)


def test_a_distant_origin_costs_the_velocities_nothing():
    near = pose.from_components(np.round(POSES[:, :3] * 1024) / 1024, POSES[:, 3:])
    far = near + np.array([500_000, 5_334_000, 0, 0, 0, 0, 0])
    found, expected = (PoseSpline(KNOTS, RigidTransform.from_pose(p)) for p in (far, near))
    assert_same_bits(found(TIMES, 2), expected(TIMES, 2))


def test_the_velocity_is_the_one_that_a_drone_recorded(recordings):
    table = np.loadtxt(recordings / "euroc.csv", delimiter=",", usecols=range(1, 11))
    stamps = np.loadtxt(recordings / "euroc.csv", np.int64, delimiter=",", usecols=0)
    dates, path = stamps.astype("M8[ns]"), RigidTransform.from_pose(table[:, :7], scalar_first=True)
    # From one pose in ten, at the nine between as well.
    found = PoseSpline(dates[::10], path[::10])(dates[:-9], 1, frame="aligned")
    assert np.sqrt(np.mean(np.sum((found[:, 3:] - table[:-9, 7:]) ** 2, axis=1))) < 0.01
