"""Where we part from SciPy on purpose, as docs/scipy-differences.md lists."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from rotation_checks import EPS

from halfturn import RigidTransform, Rotation, RotationSpline, Slerp


def test_a_transform_takes_its_exponent_in_full_precision():
    assert (RigidTransform.from_translation([1, 0, 0]) ** 0.3).translation[0] == 0.3


def test_tuples_index_as_in_numpy():
    batch = Rotation.random(shape=(3, 4), rng=0)
    for key in [(0, 1), (slice(None), 2), (..., 1), ([0, 2], [1, 3]), (1, None), ()]:
        assert_array_equal(batch[key].as_quat(), batch.as_quat()[(*key, slice(None))])


def test_curves_take_times_in_two_dimensions():
    for kind in Slerp, RotationSpline:
        found = kind([0, 1], Rotation.from_euler("z", [0, 1]))([[0.25], [0.5]])
        assert_allclose(found.magnitude(), [[0.25], [0.5]], rtol=8 * EPS)


def test_nothing_is_shared_with_the_caller_or_a_first_power():
    quat = np.eye(4)
    batch = Rotation(quat, normalize=False, copy=False)
    quat[:] = 0.5
    (batch**1)[0] = Rotation.identity()
    assert_array_equal(batch.as_quat(), np.eye(4))


def test_normalize_false_still_repairs():
    assert_array_equal(Rotation([0, 0, 0, 2], normalize=False).as_quat(), [0, 0, 0, 1])
    scaled = RigidTransform(np.diag([2, 2, 2, 1]), normalize=False)
    assert_array_equal(scaled.as_matrix(), np.eye(4))


def test_a_half_turn_in_degrees_is_exact_and_so_has_no_direction():
    assert_array_equal(Rotation.from_euler("z", -180, True).as_rotvec(True), [0, 0, 180])
    for turns, middle in [
        (Rotation.from_euler("z", [180, 0], degrees=True), -90),
        (Rotation.from_euler("z", np.radians([180, 0])), 90),
    ]:
        assert_allclose(Slerp([0, 1], turns)(0.5).as_rotvec(True), [0, 0, middle])


@pytest.mark.parametrize("order", ["extrinsic", "intrinsic"])
@pytest.mark.parametrize("sign", [1, -1])
def test_davenport_axes_in_line_keep_the_documented_range(order, sign):
    turns = Rotation.random(20, rng=0)
    for first, second, _ in Rotation.random(50, rng=1).as_matrix():
        axes = [first, second, sign * first]
        angles = turns.as_davenport(axes, order)
        assert (sign * angles[:, 1] >= 0).all()
        assert Rotation.from_davenport(axes, order, angles).approx_equal(turns, 1e-14).all()


def test_a_small_misfit_is_not_lost_in_cancellation():
    # Stretching one vector leaves the identity best, and that vector's miss as the whole error.
    stretch = 2.0**-30
    rssd = Rotation.align_vectors(np.diag([1, 1, 1 + stretch]), np.eye(3))[1]
    assert_allclose(rssd, stretch, rtol=1e-6)


@pytest.mark.parametrize(
    ("vectors", "weights"),
    [(np.zeros((0, 3)), None), (np.zeros((2, 3)), None), (np.eye(3), [0] * 3)],
)
def test_aligning_nothing_gives_the_identity_and_a_warning(vectors, weights):
    with pytest.warns(UserWarning, match="do not fix"):
        rotation, rssd = Rotation.align_vectors(vectors, vectors, weights)
    assert rotation.magnitude() == rssd == 0


def test_a_gap_makes_a_mean_or_an_alignment_nan():
    vectors = np.array([[1, 0, 0], [0, np.nan, 0]])
    rotation, rssd, sensitivity = Rotation.align_vectors(vectors, np.eye(2, 3), None, True)
    results = (
        rotation.as_quat(),
        rssd,
        sensitivity,
        Rotation.from_rotvec(vectors).mean().as_quat(),
    )
    assert all(np.isnan(result).all() for result in results)


def test_a_mean_of_no_weight_is_an_error():
    with pytest.raises(ValueError, match="all zero"):
        Rotation.identity(2).mean([0, 0])


def test_reduction_takes_any_shape_and_single_rotations():
    batch, group = Rotation.random(shape=(3, 4), rng=0), Rotation.create_group("O")
    reduced, left, right = batch.reduce(group, batch[0, 0], return_indices=True)
    every_choice = group[:, None, None] * batch * batch[0, 0]
    assert_allclose(reduced.magnitude(), every_choice.magnitude().min(axis=0), atol=8 * EPS)
    assert_array_equal(left, every_choice.magnitude().argmin(axis=0))
    assert_array_equal(right, np.zeros((3, 4)))
    assert batch[:0].reduce(group).shape == (0, 4)


def test_a_spline_through_large_turns_has_a_continuous_acceleration():
    for seed in range(20):
        spline = RotationSpline(range(8), Rotation.random(8, rng=seed))
        knots = spline.times[1:-1]
        after = spline(knots, 2)
        assert_allclose(spline(np.nextafter(knots, 0), 2), after, atol=1e-8 * np.abs(after).max())


def test_a_fast_turn_beside_long_pieces_leaves_the_spline_finite():
    times = np.array([0, 0.01, 2, 4, 4.01])
    turns = Rotation.from_rotvec([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 2], [1, 1, 1]])
    spline = RotationSpline(times, turns)
    assert spline(times).approx_equal(turns, 1e-12).all()
    rates = spline(times, 1)
    assert np.abs(rates).max() < np.pi / 0.01
    assert_allclose(spline(np.nextafter(times, -1), 1), rates, atol=1e-9)


@pytest.mark.parametrize("curve", [Slerp, RotationSpline])
@pytest.mark.parametrize("dtype", ["int64", "datetime64[ns]"])
def test_nanosecond_stamps_keep_their_precision(curve, dtype):
    stamps = (1_700_000_000_000_000_000 + np.array([0, 10, 3])).astype(dtype)
    halfway = curve(stamps[:2], Rotation.from_euler("z", [0, 1]))(stamps[2])
    assert_allclose(halfway.magnitude(), 0.3, rtol=8 * EPS)
