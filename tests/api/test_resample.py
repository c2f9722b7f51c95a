"""Tracks at other times."""

import numpy as np
import pytest
from rotation_checks import assert_close, assert_same_bits, assert_same_rotation, both_types
from traced_memory import bytes_beyond_result

from halfturn import RigidTransform, Slerp, pose, quat

pytestmark = pytest.mark.usefixtures("strict_floats")
RNG = np.random.default_rng(0)
KNOTS = np.cumsum(RNG.uniform(0.5, 2, 30))
TRACKS = pose.normalize(RNG.normal(size=(30, 3, 5, 7)))
ASKED = np.concatenate([np.sort(RNG.uniform(KNOTS[0], KNOTS[-1], 200)), KNOTS[::-1]])
NAN = np.nan


def along_x(*positions):
    return np.array([[x, 0, 0, 0, 0, 0, 1] for x in positions], float)


def x_of(times, positions, asked, **options):
    return pose.resample(times, along_x(*positions), asked, **options)[..., 0]


def test_a_turn_about_one_axis_has_its_angle_interpolated():
    angles = np.cumsum(RNG.uniform(-3, 3, len(KNOTS)))
    found = quat.resample(KNOTS, quat.from_axis_angle([1, 2, 3], angles), ASKED)
    axis = np.array([1, 2, 3]) / np.sqrt(14)
    half = np.interp(ASKED, KNOTS, angles)[:, None] / 2
    assert_same_rotation(found, np.hstack([np.sin(half) * axis, np.cos(half)]), 32)


def test_halfway_along_a_screw():
    ends = [[0, 0, 0, 0, 0, 0, 1], [2, 0, 0, 0, 0, 1, 1]]
    turn = [0, 0, np.sin(np.pi / 8), np.cos(np.pi / 8)]
    assert_close(pose.resample([0, 2], ends, 1), [1, 0, 0, *turn])
    assert_close(pose.resample([0, 2], ends, 1, screw=True), [1, 1 - np.sqrt(2), 0, *turn])


@pytest.mark.parametrize("screw", [False, True])
def test_each_track_follows_its_own_curve(screw):
    found = pose.resample(KNOTS, TRACKS, ASKED.reshape(2, -1), screw=screw)
    assert found.shape == (2, 115, 3, 5, 7)
    for track in np.ndindex(3, 5):
        curve = Slerp(KNOTS, RigidTransform.from_pose(TRACKS[:, track[0], track[1]]), screw=screw)
        matrices = pose.to_matrix(found[:, :, track[0], track[1]])
        assert_close(matrices, curve(ASKED.reshape(2, -1)).as_matrix(), 16)


@both_types
def test_the_bits_depend_on_neither_layout_nor_order_nor_path(dtype, on_every_path):
    tracks, order = TRACKS.astype(dtype), RNG.permutation(len(ASKED))
    expected = pose.resample(KNOTS, tracks, ASKED)
    assert expected.dtype == dtype
    for found in on_every_path(
        lambda: pose.resample(KNOTS, np.asfortranarray(tracks), ASKED[order])
    ):
        assert_same_bits(found, expected[order])
    assert_same_bits(pose.resample(KNOTS, tracks[:, 1, 2], ASKED[7]), expected[7, 1, 2])
    assert_same_bits(pose.resample(KNOTS, tracks[:, ::-2], ASKED), expected[:, ::-2])
    first = pose.resample(KNOTS, tracks[..., [0, 1, 2, 6, 3, 4, 5]], ASKED, scalar_first=True)
    assert_same_bits(first[..., [0, 1, 2, 4, 5, 6, 3]], expected)


def test_threads_give_the_same_bits(four_cores):
    asked = np.linspace(KNOTS[0], KNOTS[-1], 4001)
    pieces = [pose.resample(KNOTS, TRACKS, part) for part in np.array_split(asked, 40)]
    assert_same_bits(pose.resample(KNOTS, TRACKS, asked), np.concatenate(pieces))


def test_a_time_on_a_sample_gives_that_sample_even_beside_a_gap():
    assert_same_bits(pose.resample(KNOTS, TRACKS, KNOTS), TRACKS)
    assert_same_bits(quat.resample(KNOTS, TRACKS[..., 3:], KNOTS), TRACKS[..., 3:])
    found = x_of(range(5), [1, NAN, 3, 5, np.inf], np.arange(0, 4.5, 0.5))
    np.testing.assert_array_equal(found, [1, NAN, NAN, NAN, 3, 4, 5, np.inf, np.inf])
    assert_close(
        quat.resample([0, 1], [[0, 0, 3, 4], [0, 0, 0, -9]], [0, 1]),
        [[0, 0, 0.6, 0.8], [0, 0, 0, -1]],
    )


def test_of_repeated_times_the_last_counts():
    found = x_of([0, 0, 1, 2, 2, 2, 3, 3], [9, 0, 5, 2, 9, 6, 9, 8], [0, 0.5, 1.5, 2, 2.5, 3])
    assert found.tolist() == [0, 2.5, 5.5, 6, 7, 8]


@pytest.mark.parametrize(
    ("outside", "expected"),
    [("nan", [NAN, 3, NAN, NAN]), ("hold", [2, 3, 8, NAN]), ("extrapolate", [0, 3, 12, NAN])],
)
def test_what_a_time_beyond_the_samples_gives(outside, expected):
    found = x_of([1, 2, 3], [2, 4, 8], [0, 1.5, 4, NAN], outside=outside)
    np.testing.assert_array_equal(found, expected)


def test_a_time_beyond_the_samples_is_named_and_a_gap_is_not():
    assert np.isnan(x_of([1, 2], [2, 4], [NAN])).all()
    with pytest.raises(ValueError, match=r'new_times\[1, 0\] is 99.0.*outside="nan"'):
        pose.resample(KNOTS, TRACKS, [[KNOTS[0]], [99.0]])
    with pytest.raises(ValueError, match="new_times is inf, but must be finite"):
        x_of([1, 2], [2, 4], np.inf, outside="extrapolate")
    with pytest.raises(ValueError, match="resample"):
        Slerp(KNOTS, RigidTransform.from_pose(TRACKS[:, 0, 0]))(99)


def test_a_step_longer_than_max_gap_is_not_crossed():
    times, positions, asked = [0, 1, 4, 5], [0, 1, 4, 5], [0.5, 1, 2, 4, 6]
    for outside, last in ("nan", NAN), ("hold", 5), ("extrapolate", 6):
        found = x_of(times, positions, asked, outside=outside, max_gap=1)
        np.testing.assert_array_equal(found, [0.5, 1, NAN, 4, last])
    with pytest.raises(ValueError, match=r"new_times\[2\] is 2.0.*max_gap"):
        x_of(times, positions, asked, max_gap=2.5)
    dates = np.array(times, "M8[m]")
    assert x_of(dates, positions, np.datetime64(2, "m"), max_gap=np.timedelta64(3, "m")) == 2
    with pytest.raises(ValueError, match="max_gap"):
        x_of(dates, positions, np.datetime64(2, "m"), max_gap=179)


def test_a_step_that_is_max_gap_but_for_rounding_is_crossed():
    times = 100 + np.arange(50) * 0.1
    assert not np.isnan(x_of(times, times, times[:-1] + 0.05, max_gap=0.1, outside="nan")).any()


def test_a_lone_sample_answers_its_own_time():
    assert x_of([3], [7], [3]).tolist() == [7]
    assert x_of([3, 3], [1, 7], [0, 9], outside="hold").tolist() == [7, 7]
    with pytest.raises(ValueError, match="no rate"):
        x_of([3], [7], 4, outside="extrapolate")


def test_out_may_be_the_samples():
    tracks, asked = TRACKS.copy(), np.linspace(KNOTS[-1], KNOTS[0], len(KNOTS))
    assert pose.resample(KNOTS, tracks, asked, out=tracks) is tracks
    assert_same_bits(tracks, pose.resample(KNOTS, TRACKS, asked))


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda: x_of([0, 2, 1], [0, 0, 0], 0), r"times\[2\] is 1, which is before times\[1\]"),
        (lambda: x_of([0, None, 1], [0, 0, 0], 0), r"times\[1\] is nan"),
        (lambda: x_of([0, 1], [0, 0, 0], 0), r"must have \(3,\), one for each sample"),
        (lambda: x_of([0, 1], [0, 0], 0, outside="clip"), "outside is 'clip'"),
        (lambda: x_of([0, 1], [0, 0], 0, max_gap=-1), "max_gap is -1"),
        (
            lambda: quat.resample([0, 1], [[0, 0, 0, 1], [0, 0, 0, 0]], 0.5),
            r"q\[1\] has length zero",
        ),
        (lambda: quat.resample([], np.zeros((0, 4)), 0), "q is empty"),
    ],
)
def test_bad_input_is_named(call, text):
    with pytest.raises(ValueError, match=text):
        call()


@pytest.mark.machine
def test_memory_does_not_grow_with_the_tracks():
    def beyond_the_result(tracks):
        samples = np.broadcast_to(np.float32([0, 0, 0, 1]), (len(KNOTS), tracks, 4))
        return bytes_beyond_result(lambda: quat.resample(KNOTS, samples, ASKED))

    assert beyond_the_result(2000) < beyond_the_result(200) + 10_000


def test_a_motion_capture_agrees_with_scipy(recordings):
    transform = pytest.importorskip("scipy.spatial.transform")
    frames = (recordings / "cmu.bvh").read_text().split("Frame Time")[1].splitlines()[1:]
    q = quat.from_euler("ZYX", np.loadtxt(frames)[:, 3:].reshape(-1, 31, 3), degrees=True)
    times = np.arange(len(q)) / 120
    asked = np.arange(0, times[-1], 1 / 50)
    found = quat.resample(times, q, asked)
    for joint in range(31):
        expected = transform.Slerp(times, transform.Rotation.from_quat(q[:, joint]))(asked)
        assert_same_rotation(found[:, joint], expected.as_quat(), 16)
