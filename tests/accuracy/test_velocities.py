"""The velocities along a track of poses, against closed forms and a drone's own record."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from halfturn import RigidTransform, kinematics, pose

CENTRE, RADIUS, SPIN = np.array([100, -50, 3]), 2, 0.5
TIMES = np.array([0, 0.1, 0.4, 0.5, 1.7, 2])


def on_a_circle(t):
    """A car that drives round CENTRE at 1 m/s, with its x axis ahead."""
    angle, zero = SPIN * t, 0 * t
    position = CENTRE + RADIUS * np.column_stack([np.sin(angle), -np.cos(angle), zero])
    return np.column_stack([position, zero, zero, np.sin(angle / 2), np.cos(angle / 2)])


def test_each_frame_gives_its_own_velocity_on_a_circle():
    track, dt = on_a_circle(TIMES), np.diff(TIMES)
    spin = np.array([0, 0, SPIN])
    linear = {
        "body": [RADIUS * SPIN, 0, 0],
        "world": np.cross(spin, -CENTRE),
        "aligned": np.diff(track[:, :3], axis=0) / dt[:, None],
    }
    for frame, expected in linear.items():
        found = kinematics.velocity(track, dt, frame=frame)
        assert_allclose(found[:, :3], np.tile(spin, (5, 1)), rtol=0, atol=1e-14)
        assert_allclose(found[:, 3:], np.broadcast_to(expected, (5, 3)), rtol=0, atol=1e-12)
        assert_array_equal(found, pose.minus(track[1:], track[:-1], frame=frame) / dt[:, None])


def test_every_form_of_the_poses_gives_the_same_velocities():
    track = on_a_circle(TIMES)
    expected = kinematics.velocity(track, 0.1)
    matrices = pose.to_matrix(track)
    for form in RigidTransform.from_pose(track), matrices, matrices[:, :3], matrices.tolist():
        for scalar_first in False, True:
            found = kinematics.velocity(form, 0.1, scalar_first=scalar_first)
            assert_allclose(found, expected, rtol=0, atol=1e-12)
    swapped = kinematics.velocity(
        track[:, [0, 1, 2, 6, 3, 4, 5]], 0.1, scalar_first=True, linear_first=True
    )
    assert_array_equal(np.roll(swapped, 3, axis=1), expected)


def test_a_gap_spoils_the_steps_on_both_sides_of_it():
    track = on_a_circle(TIMES)
    track[2, 1] = np.nan
    gaps = np.isnan(kinematics.velocity(track, 0.1))
    assert gaps.tolist() == [[gap] * 6 for gap in (False, True, True, False, False)]


@pytest.mark.parametrize("count", [0, 1])
def test_a_track_without_a_step_has_no_velocities(count):
    assert kinematics.velocity(on_a_circle(TIMES[:count]), 0.1).shape == (0, 6)


@pytest.mark.parametrize(
    ("poses", "dt", "complaint"),
    [
        (pose.identity(), 1, "poses is one row"),
        (RigidTransform.identity(), 1, "poses is one row"),
        (
            pose.identity(3) * [[1], [1], [0]],
            1,
            r"poses\[2\] has a quaternion that has length zero",
        ),
        (pose.identity(3), [0, 1, 2], r"dt must .* shape \(2,\).*np.diff"),
        (pose.identity(3), [1, 0], r"dt\[1\].*positive"),
    ],
)
def test_bad_input_is_named(poses, dt, complaint):
    with pytest.raises(ValueError, match=complaint):
        kinematics.velocity(poses, dt)


def test_the_aligned_velocity_is_the_one_that_a_drone_recorded(recordings):
    table = np.loadtxt(recordings / "euroc.csv", delimiter=",", usecols=range(1, 11))
    stamps = np.loadtxt(recordings / "euroc.csv", np.int64, delimiter=",", usecols=0)
    dt, recorded = np.diff(stamps).astype("m8[ns]"), (table[1:, 7:] + table[:-1, 7:]) / 2

    def miss(frame):
        found = kinematics.velocity(table[:, :7], dt, frame=frame, scalar_first=True)
        return np.sqrt(np.mean(np.sum((found[:, 3:] - recorded) ** 2, axis=1)))

    # The drone flies at about 1 m/s.
    assert miss("aligned") < 0.01
    assert miss("world") > 1
