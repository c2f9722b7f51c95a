"""With axis=, each track of a batch gives what it would give alone."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from traced_memory import peak_bytes

from halfturn import Rotation, kinematics, pose, quat

STEPS = 5
TIMES = np.array([0, 1, 1.5, 4, 4.25])
NEW_TIMES = np.array([0.5, 4.25, 2])


def integrate(omega, **options):
    return kinematics.integrate(omega, TIMES + 0.1, coning=True, **options).as_quat()


def rates_of_objects(q, **options):
    return kinematics.angular_velocity(Rotation.from_quat(q), np.diff(TIMES), **options)


# The width of a row, and the call.
WITH_OUT = {
    "quat.accumulate": (4, quat.accumulate),
    "pose.accumulate": (7, pose.accumulate),
    "quat.unflip": (4, quat.unflip),
    "pose.unflip": (7, pose.unflip),
    "quat.resample": (4, lambda q, **more: quat.resample(TIMES, q, NEW_TIMES, **more)),
    "pose.resample": (7, lambda p, **more: pose.resample(TIMES, p, NEW_TIMES, **more)),
}
CALLS = WITH_OUT | {
    "integrate": (3, integrate),
    "velocity": (7, lambda p, **more: kinematics.velocity(p, np.diff(TIMES), **more)),
    "angular_velocity": (4, lambda q, **more: kinematics.angular_velocity(q, 0.5, **more)),
    "angular_velocity of objects": (4, rates_of_objects),
}


def each(calls):
    return pytest.mark.parametrize(("width", "call"), calls.values(), ids=list(calls))


def drawn(*shape):
    return np.random.default_rng(0).normal(size=shape)


@each(CALLS)
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("axis", [0, 1, 2, -1, -3])
def test_each_track_gives_what_it_gives_alone(width, call, axis, dtype):
    tracks = drawn(2, 3, STEPS, width).astype(dtype)
    place = axis % 3
    expected = np.array([[call(track) for track in group] for group in tracks])
    for given in (moved := np.moveaxis(tracks, 2, place)), moved.copy():
        found = call(given, axis=axis)
        assert found.flags.c_contiguous
        assert found.dtype == expected.dtype
        assert_array_equal(np.moveaxis(found, place, 2), expected)


@each(CALLS)
def test_a_batch_of_no_tracks_gives_none(width, call):
    found = call(drawn(0, STEPS, width), axis=1)
    assert found.shape == (0, *call(drawn(STEPS, width)).shape)


@each(CALLS)
def test_an_axis_that_the_batch_lacks_is_refused(width, call):
    for axis in 2, -3:
        with pytest.raises(ValueError, match=rf"axis is {axis}, .* shape \(2, 5\).*row"):
            call(drawn(2, STEPS, width), axis=axis)
    for axis in None, 1.0, (0, 1):
        with pytest.raises(TypeError, match="axis must be an integer"):
            call(drawn(2, STEPS, width), axis=axis)


@each(CALLS)
def test_a_bad_row_has_the_callers_index(width, call):
    tracks = drawn(3, STEPS, width)
    tracks[2, 1, -1] = np.inf
    with pytest.raises(ValueError, match=r"\[2, 1\] holds infinity"):
        call(tracks, axis=1)


@each(WITH_OUT)
def test_out_may_be_strided(width, call):
    tracks = drawn(3, STEPS, width)
    expected = call(tracks, axis=1)
    out = np.empty(expected.shape, order="F")
    assert call(tracks, axis=1, out=out) is out
    assert_array_equal(out, expected)


@pytest.mark.machine
@each(WITH_OUT)
def test_batch_first_arrays_are_not_copied(width, call):
    tracks = drawn(4000, STEPS, width)
    out = call(tracks, axis=1)
    assert peak_bytes(lambda: call(tracks, axis=1, out=out)) < out.nbytes / 10


@pytest.mark.parametrize(
    ("omega", "initial", "axis", "shape"),
    [
        ((2, STEPS), (2,), 1, (2, STEPS + 1)),
        ((1, STEPS), (2,), 1, (2, STEPS + 1)),
        ((STEPS,), (2,), 0, (STEPS + 1, 2)),
        ((STEPS,), (2,), -1, (2, STEPS + 1)),
        ((2, STEPS), (3, 1), -1, (3, 2, STEPS + 1)),
    ],
)
def test_initial_has_no_time_axis(omega, initial, axis, shape):
    omega, initial = drawn(*omega, 3), drawn(*initial, 4)
    found = integrate(omega, initial=initial, axis=axis)
    assert found.shape == (*shape, 4)
    time_first = np.moveaxis(omega, axis % (omega.ndim - 1), 0)
    assert_array_equal(
        np.moveaxis(found, axis % len(shape), 0), integrate(time_first, initial=initial)
    )


@pytest.mark.parametrize("shape", [(), (0,), (2, 3), (700,)])
@pytest.mark.parametrize("times", [TIMES, [0, 1, 1, 4, 4.25]], ids=["rising", "repeated"])
def test_new_times_take_the_place_of_the_axis(shape, times):
    tracks, new_times = drawn(3, STEPS, 2, 7), np.random.default_rng(1).uniform(0, 4, shape)
    found = pose.resample(times, tracks, new_times, axis=-2)
    assert found.shape == (3, *shape, 2, 7)
    assert_array_equal(found, [pose.resample(times, track, new_times) for track in tracks])


def test_a_time_beyond_the_samples_has_its_own_index():
    with pytest.raises(ValueError, match=r"new_times\[1, 0\] is 9"):
        quat.resample(TIMES, drawn(3, STEPS, 2, 4), [[1, 2], [9, 3]], axis=1)


def test_no_samples_serve_no_times():
    assert quat.resample([], drawn(3, 0, 4), np.zeros((0, 2)), axis=1).shape == (3, 0, 2, 4)
    with pytest.raises(ValueError, match="nothing to resample"):
        quat.resample([], drawn(3, 0, 4), [1], axis=1)


@pytest.mark.parametrize("scalar_first", [False, True])
def test_unflipping_poses_changes_only_their_quaternions(scalar_first):
    track = drawn(30, 7)
    track[[0, 11], 1] = np.nan
    found = pose.unflip(track, scalar_first=scalar_first)
    assert np.isnan(found[[0, 11]]).all()
    found, track = (np.delete(rows, [0, 11], axis=0) for rows in (found, track))
    assert_array_equal(found[:, :3], track[:, :3])
    units = track[:, 3:] / np.linalg.norm(track[:, 3:], axis=1, keepdims=True)
    signs = np.cumprod(np.r_[1, np.sign(np.sum(units[1:] * units[:-1], axis=1))])
    np.testing.assert_allclose(found[:, 3:], units * signs[:, None], rtol=1e-15)
