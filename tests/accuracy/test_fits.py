"""Alignments and means, against their definitions in as many digits as the input needs."""

import pickle

import mpmath
import numpy as np
import pytest
from rotation_checks import EPS, angles_between, assert_close, assert_same_bits
from traced_memory import peak_bytes

from halfturn import RigidTransform, Rotation

pytestmark = [pytest.mark.usefixtures("strict_floats"), pytest.mark.filterwarnings("error")]

MP = mpmath.mp.clone()
MP.dps = 160
UTM = np.array([431_000.0, 5_411_000.0, 312.0])
QUARTER_TURN = [0, 0, 1, 1]
COUNTS = [2, 3, 33, 1000, 100_003]


def precise(x):
    return np.frompyfunc(MP.mpf, 1, 1)(np.asarray(x, float))


def top_eigenvector(matrix):
    """With the gap to the next eigenvalue."""
    values, vectors = MP.eigsy(MP.matrix(matrix.tolist()))
    return np.array([float(x) for x in vectors[:, 3]]), values[3] - values[2]


def best_quat(a, b, weights):
    """By Davenport's matrix, for precise input. Half its gap is the least stiffness."""
    profile = (a * weights[:, None]).T @ b
    k = np.full((4, 4), profile.trace())
    k[:3, :3] = profile + profile.T - profile.trace() * np.eye(3)
    k[3, :3] = k[:3, 3] = (profile - profile.T)[[2, 0, 1], [1, 2, 0]]
    return top_eigenvector(k)


def exact_points(a, b, weights):
    """The quaternion, the scale, and the centres."""
    a, b, weights = precise(a), precise(b), precise(weights)
    centres = [weights @ x / weights.sum() for x in (a, b)]
    a, b = a - centres[0], b - centres[1]
    quat, _ = best_quat(a, b, weights)
    scale = weights @ (a * (b @ precise(Rotation(quat).as_matrix()).T)).sum(1)
    return quat, float(scale / (weights @ (b * b).sum(1))), np.array(centres, float)


def error_of(turn, quat):
    return angles_between(turn.as_quat(), quat) / EPS


def quarter_turned(b):
    return np.asarray(b)[:, [1, 0, 2]] * [-1, 1, 1]


def noisy_pairs(rng, count, noise=0.05):
    b = rng.normal(size=(count, 3))
    return Rotation.random(rng=rng).apply(b) + noise * rng.normal(size=b.shape), b


def shortest_angle(u, v):
    return np.arctan2(np.linalg.norm(np.cross(u, v)), u @ v)


@pytest.mark.parametrize(
    ("b", "weights"),
    [
        ([[4e6, 3e6, 5e6], [0.6, -0.8, 0]], None),
        ([[1, 2, 3], [-2, 1, 0.5]], [1e14, 1]),
        ([[1, 2, 3], [-2, 1, 0.5]], [1e140, 1e-140]),
        ([[0.1, 0.2, 0.7]] * 10_000 + [[-2, 1, 0.5]], [1e30] * 10_000 + [1]),
    ],
)
def test_a_light_pair_fixes_the_twist_about_a_heavy_one(b, weights):
    turn, _ = Rotation.align_vectors(quarter_turned(b), b, weights)
    assert error_of(turn, QUARTER_TURN) <= 8


@pytest.mark.parametrize("power", [0, 1, 4, 8, 13, 14, 15, 16, 18, 32, 100])
@pytest.mark.parametrize("unequal", ["weights", "lengths"])
def test_noisy_pairs_of_any_inequality_are_aligned_within_rounding(power, unequal):
    rng = np.random.default_rng(power)
    for _ in range(4):
        (a, b), weights = noisy_pairs(rng, 6), rng.uniform(0.5, 2, 6)
        if unequal == "weights":
            weights[2] *= 10.0**power
        else:
            a[2], b[2] = a[2] * 10 ** (power / 2), b[2] * 10 ** (power / 2)
        expected, _ = best_quat(precise(a), precise(b), precise(weights))
        assert error_of(Rotation.align_vectors(a, b, weights)[0], expected) <= 8


@pytest.mark.parametrize("width", [1e-2, 1e-5, 1e-8, 1e-12])
def test_a_narrow_bundle_loses_only_what_its_width_does(width):
    rng = np.random.default_rng(1)
    b = [0.3, -0.5, 0.8] + width * rng.normal(size=(20, 3))
    a = Rotation.random(rng=rng).apply(b)
    expected, _ = best_quat(precise(a), precise(b), precise(np.ones(20)))
    assert error_of(Rotation.align_vectors(a, b)[0], expected) <= 1 / width


def test_unrelated_and_mirrored_pairs_are_aligned_as_well_as_their_stiffness_allows():
    rng = np.random.default_rng(2)
    for mirror in [1, 0, -1] * 8:
        a, b = noisy_pairs(rng, 5)
        a = a * mirror + rng.normal(size=a.shape) * (mirror == 0)
        expected, gap = best_quat(precise(a), precise(b), precise(np.ones(5)))
        condition = np.linalg.norm(a, axis=1) @ np.linalg.norm(b, axis=1) / float(gap / 2)
        assert error_of(Rotation.align_vectors(a, b)[0], expected) <= 8 * condition


@pytest.mark.parametrize("sizes", [(1e200, 1e200, 1), (1e-200, 1e-200, 1e300), (1e300, 1e-300, 1)])
def test_the_units_of_the_input_do_not_matter(sizes):
    a, b = noisy_pairs(np.random.default_rng(3), 9)
    turn, _ = Rotation.align_vectors(a * sizes[0], b * sizes[1], np.full(9, sizes[2]))
    assert error_of(turn, Rotation.align_vectors(a, b)[0].as_quat()) <= 8


def test_a_pair_outside_the_sums_may_have_any_length():
    b = np.array([[1e250, 2e250, 3e250], [-2, 1, 0.5], [1e300, 0, 0]])
    turn, rssd = Rotation.align_vectors(quarter_turned(b), b, [np.inf, 1, 0])
    assert error_of(turn, QUARTER_TURN) <= 8
    assert rssd <= 32 * EPS


def test_the_sensitivity_of_a_light_pair_survives_a_heavy_one():
    axis, other = np.array([[1, 2, 2], [2, 1, -2]]) / 3
    *_, sensitivity = Rotation.align_vectors([axis, other], [axis, other], [1e20, 1], True)
    assert_close(sensitivity, 0.5e20 * np.outer(axis, axis), 16)


@pytest.mark.parametrize("count", COUNTS)
def test_a_sensor_at_rest_gives_the_identity_and_a_warning(count):
    b = np.tile([0.1, 0.2, 0.7], (count, 1))
    with pytest.warns(UserWarning, match="in line") as caught:
        turn, _ = Rotation.align_vectors(b, b)
    assert turn.magnitude() <= 4 * EPS
    assert caught[0].filename == __file__


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("points", [False, True])
def test_input_in_a_line_gives_the_shortest_turn_and_a_warning(count, dtype, points):
    rng = np.random.default_rng(count)
    offset = points * (UTM if dtype == np.float64 else UTM / 1e6)
    tolerance = 8 * np.finfo(dtype).eps * (1 + np.max(offset))
    align = RigidTransform.align_points if points else Rotation.align_vectors
    for opposite in (False, False, True):
        u, v = Rotation.random(2, rng=rng).apply([1, 0, 0])
        u = -v if opposite else u
        steps = np.linspace(-1, 3, count)[:, None]
        a, b = ((steps * x + offset).astype(dtype) for x in (u, v))
        with pytest.warns(UserWarning, match="in line"):
            found = align(a, b, rng.uniform(1, 2, count))[0]
        turn = found.rotation if points else found
        assert abs(turn.apply(v) - u).max() <= tolerance
        assert abs(turn.magnitude() - shortest_angle(u, v)) <= tolerance


def test_a_list_of_float32_rows_is_in_line_within_their_own_rounding():
    b = list(np.outer([1, 1.7, -2.3], [0.1, 0.2, 0.7]).astype(np.float32))
    with pytest.warns(UserWarning, match="in line"):
        Rotation.align_vectors(b, b)


def test_one_side_in_a_line_is_enough_for_the_warning():
    b = np.random.default_rng(4).normal(1, 1, (500, 3))
    with pytest.warns(UserWarning, match="in line"):
        turn, _ = Rotation.align_vectors(np.tile([0.1, 0.2, 0.7], (500, 1)), b)
    assert_close(turn.magnitude(), shortest_angle(b.sum(0), [0.1, 0.2, 0.7]), 32)


@pytest.mark.parametrize("count", COUNTS)
def test_pairs_in_line_with_an_exact_one_add_no_twist(count):
    u, v = np.array([[0.1, 0.2, 0.7], [0.6, -0.3, 0.2]])
    steps, weights = np.linspace(1, 3, count)[:, None], np.r_[np.inf, np.ones(count - 1)]
    turn, _ = Rotation.align_vectors(steps * u, steps * v, weights)
    assert_close(turn.magnitude(), shortest_angle(u, v))


@pytest.mark.parametrize("copies", [1, 11, 30_000])
def test_mirrored_and_cancelling_pairs_warn(copies):
    b = np.tile(Rotation.random(rng=5).as_matrix() * [[3], [1], [1]], (copies, 1))
    with pytest.warns(UserWarning, match="mirrored"):
        _, rssd = Rotation.align_vectors(-b, b)
    assert_close(rssd, 2 * copies**0.5, 16)
    with pytest.warns(UserWarning, match="do not fix"):
        turn, _ = Rotation.align_vectors(np.r_[b, b, b][:, ::-1], np.r_[b / 3, 2 * b / 3, -b])
    assert turn.magnitude() == 0


@pytest.mark.parametrize("count", [1, 2, 7, 60])
@pytest.mark.parametrize("power", [0, 14, 100])
def test_a_mean_is_as_accurate_as_its_eigenvalues_allow(count, power):
    rng = np.random.default_rng(count)
    for spread in (1e-9, 0.1, 3):
        turns = Rotation.random(rng=rng) * Rotation.from_rotvec(rng.normal(0, spread, (count, 3)))
        weights = 10 ** rng.uniform(0, power + 1, count)
        q = precise(turns.as_quat())
        expected, gap = top_eigenvector((q * precise(weights)[:, None]).T @ q)
        assert error_of(turns.mean(weights), expected) <= 4 * weights.sum() / float(gap)


@pytest.mark.parametrize("count", COUNTS)
def test_the_mean_of_copies_does_not_drift(count):
    pose = RigidTransform.from_components(UTM + 0.1, Rotation.random(rng=count))
    mean = pose.concatenate([pose])[np.zeros(count, int)].mean()
    assert error_of(mean.rotation, pose.rotation.as_quat()) <= 8
    assert_close(mean.translation, UTM + 0.1)


@pytest.mark.parametrize("count", COUNTS)
def test_rotations_spread_evenly_round_a_turn_give_the_shortest_mean_and_a_warning(count):
    tilt, axis = Rotation.from_rotvec([0.4, -0.2, 0]), [0, 0, 1]
    ring = tilt * Rotation.from_axis_angle(axis, 1 + np.arange(count) * (2 * np.pi / count))
    for batch in (ring, RigidTransform.from_rotation(ring)):
        with pytest.warns(UserWarning, match="do not fix one mean") as caught:
            mean = batch.mean()
        assert_close(mean.as_matrix()[:3, :3], tilt.as_matrix(), 8)
        assert caught[0].filename == __file__


def test_a_whole_group_has_the_identity_for_its_mean_and_half_turns_have_a_half_turn():
    with pytest.warns(UserWarning, match="do not fix one mean"):
        assert Rotation.create_group("I").mean().magnitude() <= 8 * EPS
    with pytest.warns(UserWarning, match="do not fix one mean"):
        assert_close(Rotation(np.eye(4)[:2]).mean().magnitude(), np.pi)


@pytest.mark.parametrize("shape", [(), (1,), (5,), (4, 1), (3, 1, 5), (3, 4, 1)])
@pytest.mark.parametrize("axis", [None, 0, (0, 2)])
def test_weights_that_broadcast_give_the_mean_of_their_copies(shape, axis):
    turns = Rotation.random(shape=(3, 4, 5), rng=0)
    weights = np.random.default_rng(0).uniform(1, 2, shape)
    copies = np.broadcast_to(weights, turns.shape).copy()
    assert_same_bits(turns.mean(weights, axis).as_quat(), turns.mean(copies, axis).as_quat())


def test_a_mean_that_is_only_nearly_tied_is_found_in_silence():
    mean = Rotation.from_euler("z", [1, 1 + np.pi - 1e-9]).mean()
    assert mean.angle_about([0, 0, 1]) == pytest.approx(1 + np.pi / 2, abs=1e-6)


@pytest.mark.parametrize("offset", [0, UTM])
@pytest.mark.parametrize("heavy", [1, 1e14, 1e40])
@pytest.mark.parametrize("scale", [False, True])
def test_points_keep_their_digits_however_far_away_or_unequal(offset, heavy, scale):
    rng = np.random.default_rng(6)
    a, b = noisy_pairs(rng, 12)
    a, b, weights = 1.5 * a + offset, b - offset, rng.uniform(0.5, 2, 12)
    weights[[3, 7]] *= heavy
    quat, factor, centres = exact_points(a, b, weights)
    fit = RigidTransform.align_points(a, b, weights, scale=scale)
    assert error_of(fit.transform.rotation, quat) <= 8
    assert_close(fit.scale, factor if scale else 1, 8)
    size = np.abs(a).max()
    assert abs(fit.transform.apply(fit.scale * centres[1]) - centres[0]).max() <= 8 * EPS * size
    misses = np.square(fit.transform.apply(fit.scale * b) - a).sum(1)
    assert abs(fit.rmsd - np.average(misses, weights=weights) ** 0.5) <= 16 * EPS * size


@pytest.mark.parametrize("sizes", [(1e200, 1e200), (1e-200, 1e-200), (1e100, 1e-100)])
def test_points_may_be_in_any_unit(sizes):
    a, b = noisy_pairs(np.random.default_rng(7), 9)
    plain = RigidTransform.align_points(a + 1, b, scale=True)
    fit = RigidTransform.align_points((a + 1) * sizes[0], b * sizes[1], scale=True)
    assert_close(fit.scale, plain.scale * sizes[0] / sizes[1], 8)
    assert_close(fit.rmsd, plain.rmsd * sizes[0], 64)
    assert_close(fit.transform.translation, plain.transform.translation * sizes[0], 16)


def test_a_point_of_infinite_weight_is_met_exactly():
    (a, b), weights = noisy_pairs(np.random.default_rng(8), 9), np.ones(9)
    weights[4] = np.inf
    fit = RigidTransform.align_points(a, b, weights)
    assert error_of(fit.transform.rotation, exact_points(a, b, weights.clip(0, 1e60))[0]) <= 8
    assert_close(fit.transform.apply(b[4]), a[4], 8)
    assert_close(fit.rmsd, np.sqrt(np.square(fit.transform.apply(b) - a).sum() / 8), 64)


def test_a_mirror_image_gets_a_rotation_and_its_true_misfit():
    b = np.r_[np.diag([3, 2, 1]), -np.diag([3, 2, 1])]
    transform, scale, rmsd = RigidTransform.align_points(b * [1, 1, -1], b, scale=True)
    assert_close(transform.as_matrix(), np.eye(4))
    assert_close(scale, 12 / 14)
    assert_close(rmsd, np.sqrt((14 - 12 * 12 / 14) / 3))


def test_one_point_gives_a_shift_and_a_warning():
    with pytest.warns(UserWarning, match="points do not fix"):
        transform, scale, rmsd = RigidTransform.align_points([1, 2, 3], [1, 1, 1], scale=True)
    assert (*transform.translation, transform.rotation.magnitude(), scale, rmsd) == (
        0,
        1,
        2,
        0,
        1,
        0,
    )


@pytest.mark.parametrize("place", range(3))
def test_a_gap_makes_the_fit_of_points_nan(place):
    given = [*noisy_pairs(np.random.default_rng(9), 50), np.ones(50)]
    given[place] = np.ma.array(given[place])
    given[place][40] = np.ma.masked
    fit = RigidTransform.align_points(*given)
    assert np.isnan([*fit.transform.as_matrix()[:3].flat, fit.scale, fit.rmsd]).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.eye(3), np.eye(2, 3)), "a has 3 points and b has 2"),
        ((np.eye(3), np.eye(3, 4)), r"b must have shape \(3,\) or \(N, 3\)"),
        ((np.eye(3), np.diag([1, np.inf, 1])), r"b\[1, 1\] is inf"),
        ((np.eye(3), np.eye(3), [1, 1, -1]), r"weights\[2\] is -1"),
        ((np.eye(3), np.eye(3), [1, 1]), r"weights must have shape \(3,\)"),
        ((np.eye(3), np.eye(3), [np.inf, 1, np.inf]), r"weights\[0\] and weights\[2\]"),
        ((np.eye(3), np.eye(3), [0, 0, 0]), "weights are all zero"),
        ((np.eye(0, 3), np.eye(0, 3)), "a and b are empty"),
    ],
)
def test_bad_points_are_refused_with_the_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        RigidTransform.align_points(*arguments)


@pytest.mark.parametrize("dtype", ["f4", "f2", ">f8", "?", *"bhilqBHILQ"])
def test_any_type_and_layout_of_points_gives_the_same_bits(dtype):
    table = np.random.default_rng(10).integers(-120, 120, (77, 7))
    table[:, 6] = abs(table[:, 6])
    table = (table > 0 if dtype == "?" else table).astype(dtype)

    def fitted(x, layout):
        fit = RigidTransform.align_points(*map(layout, (x[:, :3], x[:, 3:6], x[:, 6])), scale=True)
        return np.r_[fit.transform.as_matrix().flat, fit[1:]]

    expected = fitted(table.astype(float), np.ascontiguousarray)
    for layout in (np.asarray, np.ascontiguousarray, np.asfortranarray, np.ndarray.tolist):
        assert_same_bits(fitted(table, layout), expected)


@pytest.mark.machine
@pytest.mark.parametrize("dtype", [np.float32, np.int16])
def test_a_cloud_is_fitted_without_a_copy(dtype):
    cloud = np.random.default_rng(11).integers(1, 1000, (200_000, 7)).astype(dtype)
    columns = cloud[:, :3], cloud[:, 3:6], cloud[:, 6]
    assert peak_bytes(lambda: RigidTransform.align_points(*columns)) < 50_000


def test_the_fit_of_points_is_a_named_tuple_that_pickles():
    fit = RigidTransform.align_points(*noisy_pairs(np.random.default_rng(12), 5))
    copy = pickle.loads(pickle.dumps(fit))
    assert (type(copy), copy._fields) == (type(fit), ("transform", "scale", "rmsd"))
    assert_same_bits(copy.transform.as_matrix(), fit.transform.as_matrix())
    assert copy[1:] == (1, fit.rmsd)
