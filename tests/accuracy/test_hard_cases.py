"""Inputs on which rotation libraries have been known to go wrong."""

import mpmath as mp
import numpy as np
import pytest
from rotation_checks import EPS, assert_close, assert_same_bits, assert_same_rotation, both_types

from halfturn import Rotation, gibbs, kinematics, quat

QUARTER = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
every_logarithm = pytest.mark.parametrize(
    "log",
    [
        lambda m: Rotation.from_matrix(m).as_rotvec(),
        lambda m: quat.to_rotvec(quat.from_matrix(m)),
        lambda m: gibbs.to_rotvec(gibbs.from_matrix(m)),
    ],
    ids=["Rotation", "quat", "gibbs"],
)
every_matrix_reader = pytest.mark.parametrize(
    "read", [Rotation.from_matrix, quat.from_matrix, gibbs.from_matrix]
)


@every_logarithm
def test_the_logarithm_at_pi(log):
    v = log([[-1, 0, 0], [0, 0, 1], [0, 1, 0]])
    assert_close(v * np.sign(v[1]), 2.221441469079183 * np.array([0, 1, 1]))


@every_logarithm
def test_the_axis_keeps_its_signs_near_pi(log):
    m = Rotation.from_axis_angle([-1, 1, 1], np.pi - 5e-8).as_matrix()
    assert_close(log(m), 1.8137993353667043 * np.array([-1, 1, 1]))


def test_small_euler_angles_keep_every_component():
    v = Rotation.from_euler("xyz", [1e-4, 0, 1e-5]).as_rotvec()
    np.testing.assert_allclose(v, [9.999999999916667e-5, 5e-10, 9.999999991666667e-6], rtol=8 * EPS)


@every_logarithm
def test_a_trace_above_three(log):
    m = (1 + 2.0**-51) * np.eye(3)
    m[1, 0], m[0, 1] = 1e-17, -1e-17
    assert_close(log(m), [0, 0, 1e-17])


@every_logarithm
def test_a_shear_gives_the_nearest_rotation(log):
    assert_close(log([[1, 1, 0], [0, 1, 0], [0, 0, 1]]), [0, 0, -0.4636476090008061])


@every_logarithm
def test_a_slightly_scaled_matrix_keeps_its_angle(log):
    assert_close(log(0.999997 * QUARTER), [0, 0, np.pi / 2], 2)


@every_matrix_reader
def test_a_reflection_is_named(read):
    with pytest.raises(ValueError, match="reflection"):
        read([[0.6, -0.8, 0], [-0.8, -0.6, 0], [0, 0, 1]])


@every_matrix_reader
def test_an_infinite_matrix_is_refused(read):
    with pytest.raises(ValueError, match="infinit"):
        read(np.diag([np.inf, 1, 1]))


@pytest.mark.parametrize("read", [Rotation.from_quat, quat.normalize, gibbs.from_quat])
def test_an_infinite_quaternion_is_refused(read):
    with pytest.raises(ValueError, match="infinit"):
        read([np.inf, 0, 0, 1])


@pytest.mark.parametrize("size", [1e200, 1e-200])
def test_quaternions_of_extreme_length(size):
    q = [size, 0, 0, size]
    assert_close(Rotation.from_quat(q).as_rotvec(degrees=True), [90, 0, 0])
    assert_close(quat.to_rotvec(quat.compose(q, q), degrees=True), [180, 0, 0])
    assert gibbs.from_quat(q).tolist() == [1, 0, 0]


def test_aligning_opposite_vectors():
    turn, _ = Rotation.align_vectors([-3, -9, -21], [1, 3, 7])
    assert_close(turn.apply([1, 3, 7]), [-1, -3, -7], 8)


def test_at_gimbal_lock_the_third_angle_is_zero():
    with pytest.warns(UserWarning, match="(?i)gimbal lock"):
        angles = Rotation.from_euler("ZYX", [0.3, -np.pi / 2, -0.7]).as_euler("ZYX")
    assert_close(angles, [-0.4, -np.pi / 2, 0])
    assert angles[2] == 0


def test_beside_gimbal_lock_the_rotation_is_kept():
    turn = Rotation.from_euler("ZYX", [0.3, np.pi / 2 - 9e-8, 3.0])
    again = Rotation.from_euler("ZYX", turn.as_euler("ZYX"))
    assert_same_rotation(again.as_quat(), turn.as_quat(), 8)


def test_a_quarter_turn_is_exact():
    assert Rotation.from_euler("z", 90, degrees=True).apply([1, 2, 3]).tolist() == [-2, 1, 3]


@pytest.mark.parametrize(
    ("call", "row"),
    [
        (lambda a: Rotation.from_quat(a).as_quat(), [1, 2, 3, 4]),
        (lambda a: Rotation.from_matrix(a).as_quat(), QUARTER),
        (lambda a: Rotation.from_rotvec(a).as_quat(), [1, 2, 3]),
        (lambda a: Rotation.from_mrp(a).as_quat(), [1, 2, 3]),
        (lambda a: Rotation.from_euler("xyz", a).as_quat(), [1, 2, 3]),
        (lambda a: Rotation.from_gibbs([1, 2, 3]).apply(a), [1, 2, 3]),
        (lambda a: Rotation.from_rotvec(np.eye(3)).mean(a).as_quat(), 2),
    ],
)
def test_read_only_arrays_are_like_any_other(call, row, tmp_path):
    writable = np.array([row] * 3, float)
    np.save(tmp_path / "rows.npy", writable)
    assert_same_bits(call(np.broadcast_to(writable[0], writable.shape)), call(writable))
    assert_same_bits(call(np.load(tmp_path / "rows.npy", mmap_mode="r")), call(writable))


def test_a_list_of_angles_about_one_axis_is_a_batch():
    turns = Rotation.from_euler("z", [0, 10, 20], degrees=True)
    assert_close(turns.as_rotvec(degrees=True), [[0, 0, 0], [0, 0, 10], [0, 0, 20]])


def test_constructors_return_the_subclass():
    class Sub(Rotation):
        pass

    assert type(Sub.from_rotvec((0, 0, 1))) is Sub


def test_an_integer_gibbs_vector():
    assert Rotation.from_gibbs(np.zeros(3, int)).as_quat().tolist() == [0, 0, 0, 1]
    assert gibbs.to_matrix((0, 0, 0)).tolist() == np.eye(3).tolist()


def test_an_empty_batch_stays_empty():
    empty = Rotation.from_quat(np.zeros((0, 4)))
    for name in "quat", "matrix", "gibbs", "rotvec", "mrp", "cayley_klein", "rotor":
        numbers = getattr(empty, f"as_{name}")()
        assert len(numbers) == len(getattr(Rotation, f"from_{name}")(numbers)) == 0
    for result in (
        empty * empty,
        empty**0.5,
        empty.inv(),
        empty.apply([1, 2, 3]),
        empty.magnitude(),
        empty.angle_about([0, 0, 1]),
        empty.approx_equal(empty),
        empty.as_euler("xyz"),
        empty.as_davenport(np.eye(3), "extrinsic"),
        *empty.as_axis_angle(continuous=True),
        empty.reduce(Rotation.create_group("T")),
        Rotation.concatenate([empty, empty]),
    ):
        assert len(result) == 0


def test_ten_million_products_do_not_drift():
    step, turn = Rotation.from_rotvec([1e-3, -2e-3, 5e-4]), Rotation.identity()
    for _ in range(100):
        for _ in range(10_000):
            turn = turn * step * step * step * step * step * step * step * step * step * step
        assert abs(np.linalg.norm(turn.as_quat()) - 1) <= 4 * EPS


def test_the_inverse_jacobian_near_zero():
    assert_close(kinematics.left_jacobian_inverse([0, 0, 1e-8])[0, 1], 5e-9)


@both_types
@pytest.mark.parametrize("half_turns", [1, 2, 3, 4, 301])
def test_beside_whole_half_turns_the_small_part_keeps_its_digits(half_turns, dtype):
    angles = np.array([-1e-3, -1e-6, 0, 1e-6, 1e-3]) + half_turns * np.pi
    angles = angles.astype(dtype)
    halves = angles.astype(float) / 2
    found = quat.from_rotvec(np.outer(angles, [0, 0, 1]).astype(dtype))[:, 2:]
    expected = np.stack([np.sin(halves), np.cos(halves)], axis=-1)
    np.testing.assert_allclose(found, expected, rtol=4 * np.finfo(dtype).eps)


@both_types
@pytest.mark.parametrize("degrees", [False, True])
def test_a_rotation_vector_of_many_turns_is_as_accurate_as_a_short_one(degrees, dtype):
    rotvecs = np.random.default_rng(0).uniform(-550, 550, (200, 3)) * (57 if degrees else 1)
    rotvecs = rotvecs.astype(dtype)
    expected = []
    with mp.workdps(40):
        for row in rotvecs.tolist():
            length = mp.norm(row)
            half = (mp.radians(length) if degrees else length) / 2
            expected.append([*(x / length * mp.sin(half) for x in row), mp.cos(half)])
    assert_close(quat.from_rotvec(rotvecs, degrees=degrees), np.array(expected, float), 3)
