"""halfturn.tf_transformations against transforms3d, ROS 1's module and closed forms."""

import importlib.util
import itertools
import math
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from rotation_checks import EPS

from halfturn import quat
from halfturn import tf_transformations as tf

AXES = [
    frame + "".join(axes)
    for frame in "sr"
    for axes in itertools.product("xyz", repeat=3)
    if axes[0] != axes[1] != axes[2]
]
RNG = np.random.default_rng(6)
ANGLES = RNG.uniform(-2 * math.pi, 2 * math.pi, (20, 3)).tolist()
QUATERNIONS = RNG.normal(size=(20, 4)).tolist()
# The 24 rotations of a cube, with both signs, and with no rounding in them.
CUBE = [q for q in itertools.product((0, 1, -1), repeat=4) if np.count_nonzero(q) in (1, 2, 4)]
ZERO, IDENTITY = (0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 1.0)


def assert_close(actual, expected, tolerance=1e-13):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


@pytest.fixture(scope="module")
def ros1():
    """The module of Debian's python3-tf, which needs nothing else of ROS."""
    path = Path("/usr/lib/python3/dist-packages/tf/transformations.py")
    if not path.exists():
        pytest.skip("python3-tf is not installed")
    spec = importlib.util.spec_from_file_location("ros1_transformations", path)
    module = importlib.util.module_from_spec(spec)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        spec.loader.exec_module(module)
    module.numpy = Numpy1()
    return module


def real_eig(matrix):
    values, vectors = np.linalg.eig(matrix)
    return (values, vectors) if values.imag.any() else (values.real, vectors.real)


class Numpy1:
    """NumPy as ROS 1 knew it: array(copy=False) copies if it must, and eig is real if it can be."""

    linalg = SimpleNamespace(**vars(np.linalg) | {"eig": real_eig})

    def __getattr__(self, name):
        return getattr(np, name)

    @staticmethod
    def array(value, dtype=None, copy=True):
        return (np.array if copy else np.asarray)(value, dtype)


@pytest.fixture(scope="module")
def t3d():
    return pytest.importorskip("transforms3d")


def w_first(q):
    return np.roll(q, 1)


@pytest.mark.parametrize("axes", AXES)
def test_euler_functions_match_transforms3d(t3d, axes):
    for angles, q in zip(ANGLES, QUATERNIONS, strict=True):
        matrix = t3d.euler.euler2mat(*angles, axes)
        assert_close(tf.euler_matrix(*angles, axes)[:3, :3], matrix)
        assert_close(tf.euler_from_matrix(matrix, axes), t3d.euler.mat2euler(matrix, axes))
        ours = tf.quaternion_from_euler(*angles, axes)
        assert_close(w_first(ours), t3d.euler.euler2quat(*angles, axes))
        assert_close(tf.euler_from_quaternion(q, axes), t3d.euler.quat2euler(w_first(q), axes))


@pytest.mark.parametrize("name", AXES)
def test_euler_functions_match_ros1_by_name_and_by_tuple(ros1, name):
    for axes in (name, ros1._AXES2TUPLE[name]):
        for angles, q in zip(ANGLES[:5], QUATERNIONS, strict=False):
            matrix = ros1.euler_matrix(*angles, axes)
            assert_close(tf.euler_matrix(*angles, axes), matrix)
            assert_close(tf.euler_from_matrix(matrix, axes), ros1.euler_from_matrix(matrix, axes))
            assert_close(
                tf.quaternion_from_euler(*angles, axes), ros1.quaternion_from_euler(*angles, axes)
            )
            assert_close(tf.euler_from_quaternion(q, axes), ros1.euler_from_quaternion(q, axes))


@pytest.mark.parametrize("axes", AXES)
def test_right_angles_match_transforms3d_but_for_the_sign_of_pi(t3d, axes):
    for q in CUBE:
        ours = tf.euler_from_quaternion(q, axes)
        theirs = t3d.euler.quat2euler(w_first(q), axes)
        assert_close(np.exp(1j * np.array(ours)), np.exp(1j * np.array(theirs)))
        assert tf.euler_from_quaternion(np.negative(q), axes) == ours


@pytest.mark.parametrize(
    ("q", "angles"),
    [
        ((0, 0, 1, 0), (0, 0, math.pi)),
        ((0, 0, -1, 0), (0, 0, math.pi)),
        ((0, 0, -1, 6e-17), (0, 0, -math.pi)),
        ((-1, 0, 0, 0), (math.pi, 0, 0)),
        ((0, 1, 0, 0), (math.pi, 0, math.pi)),
        ((1, 1, 0, 0), (math.pi, 0, math.pi / 2)),
        ((-0.5, 0.5, -0.5, 0.5), (-math.pi / 2, 0, -math.pi / 2)),
    ],
)
def test_common_frames_read_as_in_ros_down_to_the_sign_of_pi(t3d, q, angles):
    assert_close(t3d.euler.quat2euler(w_first(q)), angles)
    assert tf.euler_from_quaternion(q) == angles


@pytest.mark.parametrize("half_turn", [math.pi, -math.pi])
@pytest.mark.parametrize("axes", ["sxyz", "rzyx", "szyx"])
def test_a_half_turn_about_one_axis_reads_back_with_its_sign(half_turn, axes):
    for angles in [(half_turn, 0, 0), (0, 0, half_turn)]:
        assert tf.euler_from_quaternion(tf.quaternion_from_euler(*angles, axes), axes) == angles
        assert tf.euler_from_matrix(tf.euler_matrix(*angles, axes), axes) == angles


@pytest.mark.parametrize("axes", AXES)
def test_gimbal_lock_zeroes_the_angle_that_ros_zeroes(t3d, axes):
    middles = (0, math.pi) if axes[1] == axes[3] else (math.pi / 2, -math.pi / 2)
    for middle, (first, _, last) in itertools.product(middles, ANGLES):
        matrix = t3d.euler.euler2mat(first, middle, last, axes)
        expected = t3d.euler.mat2euler(matrix, axes)
        assert_close(tf.euler_from_matrix(matrix, axes), expected)
        q = tf.quaternion_from_euler(first, middle, last, axes)
        assert_close(tf.euler_from_quaternion(q, axes), expected)


@pytest.mark.parametrize("distance", [1e-15, 1e-12, 1e-8, 1e-4])
def test_angles_beside_gimbal_lock_give_the_rotation_back(distance):
    def exact(angles):
        roll, pitch, yaw = (mpmath.mpf(angle) / 2 for angle in angles)
        plus = mpmath.sin(pitch + mpmath.pi / 4) * mpmath.expj(roll - yaw)
        minus = mpmath.cos(pitch + mpmath.pi / 4) * mpmath.expj(roll + yaw)
        return mpmath.matrix([plus, minus])

    with mpmath.workdps(50):
        for roll, _, yaw in ANGLES:
            angles = (roll, math.pi / 2 - distance, yaw)
            given = exact(angles)
            read = exact(tf.euler_from_quaternion(tf.quaternion_from_euler(*angles)))
            assert 2 * min(mpmath.norm(given - read), mpmath.norm(given + read)) < 8 * EPS


def test_quaternion_functions_match_transforms3d(t3d):
    for (angle, *_), (p, q) in zip(ANGLES, itertools.pairwise(QUATERNIONS), strict=False):
        theirs = t3d.quaternions
        matrix = tf.quaternion_matrix(q)
        assert_close(matrix[:3, :3], theirs.quat2mat(w_first(q)))
        assert_close(w_first(tf.quaternion_from_matrix(matrix)), theirs.mat2quat(matrix[:3, :3]))
        assert_close(w_first(tf.quaternion_multiply(p, q)), theirs.qmult(w_first(p), w_first(q)))
        assert_close(
            w_first(tf.quaternion_about_axis(angle, p[:3])), theirs.axangle2quat(p[:3], angle)
        )
        assert_close(
            tf.rotation_matrix(angle, p[:3], q[:3]), t3d.axangles.axangle2aff(p[:3], angle, q[:3])
        )


def calls(p, q, angle):
    pose = tf.rotation_matrix(angle, p[:3], q[:3])
    cloud = np.outer(p, q)[:3]
    return [
        ("identity_matrix",),
        ("translation_matrix", p[:3]),
        ("translation_from_matrix", pose),
        ("rotation_matrix", angle, p[:3]),
        ("rotation_matrix", angle, p, q),
        ("quaternion_about_axis", angle, p[:3]),
        ("quaternion_matrix", q),
        ("quaternion_multiply", p, q),
        ("quaternion_conjugate", q),
        ("quaternion_inverse", q),
        *[
            ("quaternion_slerp", p, q, fraction, spin, shortest)
            for fraction in (0, 0.3, 1, -0.5, 2)
            for spin in (0, 2)
            for shortest in (True, False)
        ],
        ("quaternion_slerp", IDENTITY, (0, 0, -1, 0), 0.5),
        ("quaternion_slerp", p, p, 0.5),
        ("random_quaternion", np.mod(p[:3], 1)),
        ("random_rotation_matrix", np.mod(p[:3], 1)),
        ("concatenate_matrices",),
        ("concatenate_matrices", pose, np.outer(p, q), pose),
        ("concatenate_matrices", pose, q),
        ("inverse_matrix", pose @ np.diag([1, 2, 3, 1])),
        ("is_same_transform", pose, -3 * pose),
        ("is_same_transform", pose, pose.T),
        *[
            (name, *arguments)
            for name in ("unit_vector", "vector_norm")
            for arguments in ([p], [cloud], [cloud, 0], [cloud, -1], [[]])
        ],
    ]


def test_other_functions_match_ros1(ros1):
    for (angle, *_), (p, q) in zip(ANGLES[:8], itertools.pairwise(QUATERNIONS), strict=False):
        for name, *arguments in calls(p, q, angle):
            ours, theirs = getattr(tf, name)(*arguments), getattr(ros1, name)(*arguments)
            assert np.shape(ours) == np.shape(theirs), name
            np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-13, err_msg=name)


def test_arguments_have_the_names_and_defaults_of_ros(ros1):
    from inspect import signature

    def described(function):
        return [(p.name, p.kind, p.default) for p in signature(function).parameters.values()]

    for name in tf.__all__:
        assert described(getattr(tf, name)) == described(getattr(ros1, name)), name


def affine_matrices():
    """Every other one or so is a reflection."""
    matrices = np.tile(np.eye(4), (20, 1, 1))
    matrices[:, :3] = np.random.default_rng(7).normal(size=(20, 3, 4))
    return matrices


def test_parts_of_a_matrix_match_transforms3d(t3d):
    for matrix in affine_matrices():
        shift, turn, scale, shear = t3d.affines.decompose(matrix)
        expected = (scale, shear, t3d.euler.mat2euler(turn), shift)
        *parts, perspective = tf.decompose_matrix(matrix)
        assert perspective is None
        assert_close(parts, expected, 1e-10)
        assert_close(tf.compose_matrix(*expected), matrix, 1e-10)


def test_perspective_matches_ros1_up_to_a_factor(ros1):
    for angles, q in zip(ANGLES, QUATERNIONS, strict=True):
        parts = {"scale": [2, 3, 4], "angles": angles, "translate": q[1:], "perspective": q}
        matrix = tf.compose_matrix(**parts)
        assert_close(matrix / matrix[3, 3], ros1.compose_matrix(**parts), 1e-11)
        assert_close(tf.decompose_matrix(matrix)[4], q)


@pytest.mark.parametrize("size", [1e-200, 1, 1e200])
@pytest.mark.parametrize("nearness", [1, 1e-12])
def test_parts_give_the_matrix_back_at_any_size_and_when_nearly_singular(size, nearness):
    for matrix in affine_matrices():
        matrix[:, 1] = matrix[:, 0] + nearness * matrix[:, 1]
        matrix[:3] *= size
        again = tf.compose_matrix(*tf.decompose_matrix(matrix))
        assert_close(again[:3] / size, matrix[:3] / size, 32 * EPS)


def test_a_projection_with_shear_and_a_reflection_comes_back():
    for matrix, last_row in zip(affine_matrices(), QUATERNIONS, strict=True):
        matrix[3] = last_row
        parts = tf.decompose_matrix(matrix)
        # The last row is a sum whose terms can be far larger than itself.
        terms = np.abs(parts[4]).sum() * np.abs(matrix).max()
        assert_close(tf.compose_matrix(*parts), matrix, 16 * EPS * terms)


def test_parts_of_a_scaled_turn_of_a_cube_are_exact():
    for q in CUBE:
        scale, shear, angles, *_ = tf.decompose_matrix(tf.quaternion_matrix(q) * [2, 3, 4, 1])
        assert (scale.tolist(), shear.tolist()) == ([2, 3, 4], [0, 0, 0])
        assert angles == tf.euler_from_quaternion(q)
    assert (tf.compose_matrix() == np.eye(4)).all()


@pytest.mark.parametrize("scaling", [False, True])
@pytest.mark.parametrize("usesvd", [False, True])
def test_superimposition_matches_ros1_on_noisy_and_mirrored_points(ros1, scaling, usesvd):
    rng = np.random.default_rng(8)
    for count, matrix in enumerate(affine_matrices(), 3):
        v0 = np.vstack([rng.normal(size=(3, count)), np.ones(count)])
        given = (v0, (matrix @ v0)[: 3 + count % 2], scaling, usesvd)
        assert_close(tf.superimposition_matrix(*given), ros1.superimposition_matrix(*given), 1e-11)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_superimposition_of_extreme_points(size):
    x, y, z = v0 = np.transpose(ANGLES) * size
    found = tf.superimposition_matrix(v0, [-2 * y, 2 * x, 2 * z], scaling=True)
    assert_close(found[:3, :3], [[0, -2, 0], [2, 0, 0], [0, 0, 2]])


def test_superimposition_warns_of_points_in_a_line():
    line = np.outer([1, 0, 0], range(5))
    with pytest.warns(UserWarning, match="line|parallel|unique"):
        assert_close(tf.superimposition_matrix(line, line + 1), tf.translation_matrix([1, 1, 1]))


def test_columns_multiply_as_in_transforms3d(t3d):
    p, q = np.transpose(QUATERNIONS), np.transpose(QUATERNIONS[::-1])
    for a, b in [
        (p, q),
        (p[:, :4], q[:, :4].tolist()),
        (p[:, 0], q),
        (p, IDENTITY),
        (p[:, :0], q[:, :1]),
        (p.reshape(4, 5, 4), q[:, :4]),
        ((0, 0.5, p[2], p[3]), q),
    ]:
        product = tf.quaternion_multiply(a, b)
        assert type(product) is tuple
        theirs = t3d.quaternions.qmult([a[3], *a[:3]], [b[3], *b[:3]])
        assert_close(product, np.roll(theirs, -1, axis=0))


def test_a_masked_column_is_a_gap():
    columns = np.ma.masked_equal([[1, 1], [2, 9], [3, 3], [4, 4]], 9)
    expected = [[n, math.nan] for n in (1, 2, 3, 4)]
    for form in (columns, list(columns), (1, columns[1], 3, 4)):
        np.testing.assert_array_equal(tf.quaternion_multiply(form, IDENTITY), expected)


def test_a_masked_out_is_masked_at_the_gaps_alone():
    data = np.ma.masked_equal([[3, 4], [9, 1]], 9)
    lengths, units = np.ma.masked_all(2), np.ma.masked_all((2, 2))
    tf.vector_norm(data, 1, lengths)
    tf.unit_vector(data, 1, units)
    assert (lengths.tolist(), units.tolist()) == ([5, None], [[0.6, 0.8], [None, None]])


@pytest.mark.parametrize("gap", [math.nan, math.inf])
def test_what_is_not_finite_never_reaches_lapack(monkeypatch, gap):
    def finite_only(matrix, invert=np.linalg.inv):
        assert np.isfinite(matrix).all()
        return invert(matrix)

    monkeypatch.setattr(np.linalg, "inv", finite_only)
    bad = np.diag([1, gap, 1, 1])
    assert np.isnan(tf.inverse_matrix(bad)).all()
    expected = [np.full((4, 4), math.nan), np.eye(4) / 2]
    np.testing.assert_array_equal(tf.inverse_matrix([bad, 2 * np.eye(4)]), expected)


def test_return_types_are_those_of_ros2():
    q, matrix = np.array([1, 2, 3, 4], np.float32), np.eye(4, dtype=np.float32)
    for result, length in [
        (tf.euler_from_quaternion(q), 3),
        (tf.euler_from_matrix(matrix), 3),
        (tf.quaternion_from_euler(*q[:3]), 4),
        (tf.quaternion_about_axis(q[0], q[:3]), 4),
        (tf.quaternion_from_matrix(matrix), 4),
        (tf.quaternion_multiply(q, q), 4),
    ]:
        assert type(result) is tuple
        assert [type(number) for number in result] == [float] * length
    for result, shape in [
        (tf.quaternion_conjugate(q), (4,)),
        (tf.quaternion_inverse(q), (4,)),
        (tf.quaternion_slerp(q, q[::-1], 0.5), (4,)),
        (tf.random_quaternion(), (4,)),
        (tf.quaternion_matrix(q), (4, 4)),
        (tf.euler_matrix(*q[:3]), (4, 4)),
        (tf.translation_from_matrix(matrix), (3,)),
    ]:
        assert (type(result), result.dtype, result.shape) == (np.ndarray, np.float64, shape)
    assert type(tf.vector_norm(q)) is float
    assert tf.is_same_transform(matrix, matrix) is True


def test_products_and_inverses_keep_their_length():
    assert tf.quaternion_multiply([1, 2, 3, 4], [5, 6, 7, 8]) == (24, 48, 48, -6)
    assert tf.quaternion_multiply(ZERO, [1, 2, 3, 4]) == ZERO
    for size in (2.0, 2.0**-600, 2.0**600):
        assert tf.quaternion_inverse([size, 0, 0, size]).tolist() == [-0.5 / size, 0, 0, 0.5 / size]


def test_unset_quaternion_reads_as_the_identity():
    assert tf.euler_from_quaternion(ZERO) == (0, 0, 0)
    assert (tf.quaternion_matrix([0, -0.0, 0, 0]) == np.eye(4)).all()
    assert tuple(tf.quaternion_inverse(ZERO)) == IDENTITY
    assert_close(tf.quaternion_slerp(ZERO, [0, 0, 1, 0], 0.5), [0, 0, 0.5**0.5, 0.5**0.5])


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_extreme_lengths_are_ordinary(size):
    assert tf.euler_from_quaternion([size, 0, 0, size]) == (math.pi / 2, 0, 0)
    vector = np.array([3, 4]) * size
    assert tf.vector_norm(vector) == pytest.approx(5 * size, rel=1e-15, abs=0)
    assert_close(tf.unit_vector([vector, [3, 4]], axis=1), [[0.6, 0.8]] * 2, EPS)


def test_no_turn_about_no_axis_is_the_identity():
    assert tf.quaternion_about_axis(0, [0, 0, 0]) == IDENTITY
    assert (tf.rotation_matrix(0, [0, 0, 0]) == np.eye(4)).all()


@pytest.mark.parametrize("spin", [-1, 0, 1, 2])
@pytest.mark.parametrize("angle", [1e-9, 1.0, 3.0])
def test_slerp_turns_evenly_and_adds_whole_spins(spin, angle):
    def about_z(turn):
        return [0, 0, math.sin(turn / 2), math.cos(turn / 2)]

    between = tf.quaternion_slerp(IDENTITY, about_z(angle), 0.25, spin)
    np.testing.assert_allclose(between, about_z((angle + spin * math.tau) / 4), rtol=1e-13)


def test_rotation_from_matrix_finds_the_line(t3d):
    for (angle, *_), (p, q) in zip(ANGLES, itertools.pairwise(QUATERNIONS), strict=False):
        matrix = t3d.axangles.axangle2aff(p[:3], angle, q[:3])
        found, direction, point = tf.rotation_from_matrix(matrix)
        assert_close(t3d.axangles.axangle2aff(direction, found, point[:3]), matrix)
        assert_close([direction @ point[:3], direction @ direction, point[3]], [0, 1, 1])
        screw = tf.translation_matrix(p[:3]) @ matrix
        assert_close(tf.rotation_from_matrix(screw)[2], point)


@pytest.mark.parametrize("direction", np.eye(3).tolist())
@pytest.mark.parametrize("angle", [-2.0, 0.0, 0.5])
def test_turns_about_a_coordinate_axis_keep_their_sign_as_in_ros(t3d, direction, angle):
    matrix = t3d.axangles.axangle2aff(direction, angle)
    axis, turn, point = t3d.axangles.aff2axangle(matrix)
    assert_close(np.hstack(tf.rotation_from_matrix(matrix)), np.hstack([turn, axis, point]))


def test_matrix_may_be_scaled_rounded_or_cut_down():
    q = np.array([1, 2, 3, 4]) / 30**0.5
    matrix = tf.translation_matrix([5, 6, 7]) @ tf.quaternion_matrix(q)
    for form in (matrix.tolist(), matrix[:3], matrix[:3, :3], matrix @ np.diag([2, 3, 4, 1])):
        assert_close(tf.quaternion_from_matrix(form), q)
    assert_close(tf.quaternion_from_matrix(matrix.round(4)), q, 1e-4)


def test_any_four_numbers_make_a_quaternion():
    q = [1, 2, 3, 4]
    forms = [iter(q), range(1, 5), dict(enumerate(q)).values(), list(np.float32(q))]
    forms += [np.array(q, dtype) for dtype in ("i4", "f4", ">f8", object)]
    for form in forms:
        assert tf.euler_from_quaternion(form) == tf.euler_from_quaternion(q)


def test_any_one_number_makes_an_angle():
    odd = tf.quaternion_from_euler(np.float32(1), np.array(2), np.array([3.0]), "SXYZ")
    assert odd == tf.quaternion_from_euler(ak=3.0, aj=2.0, ai=1.0)


@pytest.mark.parametrize("library", ["pint", "astropy.units"])
def test_an_angle_with_a_unit_is_converted(library):
    units = pytest.importorskip(library)
    right, metre = units.Quantity(90, "deg"), units.Quantity(1, "m")
    q, matrix = [0, 0, 0.5**0.5, 0.5**0.5], [[0, -1, 0, 0], [1, 0, 0, 0], *np.eye(4)[2:]]
    assert_close(tf.quaternion_from_euler(0, 0, right), q)
    assert_close(tf.quaternion_about_axis(right, [0, 0, 1] * metre), q)
    assert_close(tf.quaternion_slerp(IDENTITY, [0, 0, 1, 0], units.Quantity(50, "percent")), q)
    assert_close(tf.euler_matrix(0, right, 0, "sxzy"), matrix)
    assert_close(tf.rotation_matrix(right, [0, 0, 1]), matrix)
    for angles in ([0, 0, right], [0, 0, 1] * right):
        assert_close(tf.compose_matrix(angles=angles), matrix)
    with pytest.raises((TypeError, ValueError), match=r"ak .* m(eter)?\b"):
        tf.quaternion_from_euler(0, 0, metre)


def test_nan_passes_through():
    assert np.isnan(tf.euler_from_quaternion([math.nan, 0, 0, 0])).all()
    assert np.isnan(tf.quaternion_from_euler(0, math.nan, 0)).all()
    assert np.isnan(tf.quaternion_slerp(IDENTITY, [math.nan, 0, 0, 1], 0.5)).all()


def test_out_is_filled_and_nothing_is_returned():
    data, lengths = np.array([[3.0, 4.0], [0.0, 2.0]]), np.empty(2)
    assert tf.vector_norm(data, axis=1, out=lengths) is None
    assert tf.unit_vector(data, axis=1, out=data) is None
    assert (lengths.tolist(), data.tolist()) == ([5, 2], [[0.6, 0.8], [0, 1]])


def test_results_share_no_memory_with_inputs():
    matrix = np.eye(4)
    for result in (
        tf.concatenate_matrices(matrix),
        tf.translation_from_matrix(matrix),
        tf.quaternion_slerp(matrix[0], matrix[1], 0),
    ):
        assert not np.shares_memory(result, matrix)


def test_later_calls_never_change_what_was_returned():
    # Tuples and floats are reused once they are free, so keep a changing part of the results.
    wholes, parts = {}, {}
    for n in range(1, 200):
        product = tf.quaternion_multiply([n, 2 * n, 3 * n, 4 * n], IDENTITY)
        assert hash(product) == hash((n, 2 * n, 3 * n, 4 * n))
        if n % 7 == 0:
            wholes[n] = product
        if n % 3 == 0:
            parts[n] = product[n % 4]
    assert wholes == {n: (n, 2 * n, 3 * n, 4 * n) for n in wholes}
    assert parts == {n: n * (1 + n % 4) for n in parts}


@pytest.mark.machine
def test_calls_leak_no_objects():
    before = sys.getallocatedblocks()
    for _ in range(100):
        kept = [(tf.euler_from_quaternion(q), tf.quaternion_from_euler(*q[:3])[0]) for q in CUBE]
    del kept
    assert sys.getallocatedblocks() - before < 500


def test_default_axes_give_the_bits_of_the_array_function():
    assert [list(tf.quaternion_from_euler(*a)) for a in ANGLES] == quat.from_euler(
        "xyz", ANGLES
    ).tolist()


def test_numpy_seed_gives_the_random_quaternions_of_ros(ros1):
    draws = []
    for module in (tf, ros1):
        np.random.seed(3)  # noqa: NPY002
        draws.append(module.random_quaternion())
    assert_close(*draws)


@pytest.mark.parametrize(
    ("name", "arguments", "error", "text"),
    [
        ("euler_from_quaternion", [[0, 0, 1]], ValueError, r"quaternion must be \(x, y, z, w\)"),
        ("euler_from_quaternion", [np.eye(4)], ValueError, "use halfturn.quat"),
        ("euler_from_quaternion", [SimpleNamespace(w=1)], TypeError, "is a message"),
        ("euler_from_quaternion", [[math.inf, 0, 0, 1]], ValueError, "quaternion holds infinity"),
        ("euler_from_quaternion", [IDENTITY, "xyz"], ValueError, "axes is 'xyz'.*static"),
        ("euler_from_quaternion", [IDENTITY, None], TypeError, "axes must be a string"),
        ("quaternion_from_euler", [0, "1", 0], TypeError, "aj must hold real numbers"),
        ("quaternion_from_euler", [0, 0, [1, 2]], ValueError, "ak must be one number"),
        ("euler_matrix", [math.inf, 0, 0], ValueError, r"ak\) holds infinity"),
        ("quaternion_from_matrix", [np.diag([1, 1, -1, 1])], ValueError, "is a reflection"),
        ("euler_from_matrix", [np.zeros((4, 4))], ValueError, "matrix is singular"),
        ("euler_from_matrix", [np.eye(2)], ValueError, "matrix must have shape"),
        ("quaternion_multiply", [IDENTITY, [math.inf] * 4], ValueError, "quaternion0 holds inf"),
        ("quaternion_multiply", [np.ones((5, 4)), IDENTITY], ValueError, "of rows, use halfturn"),
        ("quaternion_multiply", [np.ones((4, 2)), np.ones((4, 3))], ValueError, "must pair up"),
        ("quaternion_multiply", [ZERO, np.diag([1, math.inf] * 2)], ValueError, r"0\[1, 1\] is in"),
        ("compose_matrix", [None, None, IDENTITY], ValueError, "angles must be 3 numbers"),
        ("compose_matrix", [None, None, [0, math.inf, 0]], ValueError, "angles holds infinity"),
        ("decompose_matrix", [np.diag([1, 0, 1, 1])], ValueError, "matrix is singular"),
        ("decompose_matrix", [np.arange(16).reshape(4, 4) / 7], ValueError, "matrix is singular"),
        ("decompose_matrix", [np.diag([1, math.inf, 1, 1])], ValueError, "infinity in column 1"),
        ("superimposition_matrix", [ANGLES, ANGLES], ValueError, "v0 must.*in each column"),
        ("superimposition_matrix", [np.eye(3), np.eye(4)], ValueError, "3 points and v1 has 4"),
        ("superimposition_matrix", [np.ones((3, 3)), np.eye(3), True], ValueError, "no scale"),
        ("quaternion_inverse", [[math.inf] * 4], ValueError, "quaternion holds infinity"),
        ("quaternion_about_axis", [1, [0, 0, 0]], ValueError, "axis has length zero"),
        ("rotation_matrix", [1, [0, 1]], ValueError, r"direction must be \(x, y, z\)"),
        ("quaternion_slerp", [IDENTITY, [1, 0, 0, 1], math.inf], ValueError, "fraction holds inf"),
        ("random_quaternion", [[0, 2, 0]], ValueError, r"rand\[1\] is 2.0"),
        ("random_quaternion", [[0, 1]], ValueError, "rand must be three numbers"),
        ("translation_from_matrix", [np.eye(3)], ValueError, r"must have shape \(4, 4\)"),
        ("concatenate_matrices", [np.eye(4), np.eye(3)], ValueError, r"matrices\[1\]"),
    ],
)
def test_bad_input_is_named(name, arguments, error, text):
    with pytest.raises(error, match=text):
        getattr(tf, name)(*arguments)


def test_every_other_function_of_ros_says_where_it_is(ros1):
    names = {name for name, value in vars(ros1).items() if callable(value) and name[0] != "_"}
    assert {"shear_matrix", "projection_matrix", "Arcball"} < names
    for name in names - set(tf.__all__):
        with pytest.raises(AttributeError, match=f"not {name}. Import it from ROS's own"):
            getattr(tf, name)


def test_importing_a_function_that_is_left_out_names_it():
    with pytest.raises(ImportError, match="cannot import name 'shear_matrix'"):
        from halfturn.tf_transformations import shear_matrix  # noqa: F401
    assert not hasattr(tf, "shear_matrix")
    with pytest.raises(AttributeError, match="has no attribute 'misspelt'"):
        _ = tf.misspelt


HUGE, INF, NAN = 1.5e308, math.inf, math.nan
EXTREMES = {
    "overflowing product": (
        lambda: tf.concatenate_matrices(HUGE * np.eye(4), [2, 0, 0, 0])[0],
        INF,
    ),
    "vanishing product": (lambda: tf.concatenate_matrices(*[1e-200 * np.eye(4)] * 2)[0, 0], 0),
    "infinite factor": (lambda: tf.concatenate_matrices(np.eye(4), [INF, 0, 0, 1])[1], NAN),
    "overflowing pivot": (lambda: tf.rotation_matrix(math.pi, [0, 0, 1], [HUGE, 0, 0])[0, 3], INF),
    "infinite pivot": (lambda: tf.rotation_matrix(0, [0, 0, 1], [INF, 0, 0])[0, 3], NAN),
    "last entry of zero": (lambda: tf.is_same_transform(np.eye(4), np.zeros((4, 4))), False),
    "overflowing inverse": (lambda: tf.inverse_matrix([[1e-310]]), [[INF]]),
    "overflowing length": (lambda: tf.vector_norm([HUGE, HUGE]), INF),
    "overflowing lengths": (lambda: tf.vector_norm([[HUGE, HUGE]], axis=1), [INF]),
    "narrow out": (lambda: tf.vector_norm([HUGE], out=np.empty((), np.float32)), None),
    "overflowing unit": (lambda: tf.unit_vector([HUGE] * 4), [0.5] * 4),
    "vanishing unit": (lambda: tf.unit_vector([[5e-324] * 4], axis=1), [[0.5] * 4]),
    "gap": (lambda: tf.unit_vector([NAN, 1]), [NAN, NAN]),
    "vanishing component": (lambda: tf.unit_vector([1e300, 1e-300, 0, 0, 0]), [1, 0, 0, 0, 0]),
}


@pytest.mark.usefixtures("strict_floats")
@pytest.mark.parametrize("name", EXTREMES)
def test_plain_arithmetic_sets_off_no_floating_point_warning(name):
    call, expected = EXTREMES[name]
    np.testing.assert_array_equal(call(), expected)


@pytest.mark.parametrize(
    ("data", "expected"),
    [([0, 0, 0], [NAN] * 3), ([[0, 0], [0, 2]], [[NAN, NAN], [0, 1]]), ([INF, 1], [NAN, 0])],
)
def test_a_vector_with_no_direction_gives_nan_and_a_warning(data, expected):
    with pytest.warns(RuntimeWarning, match="invalid value"):
        np.testing.assert_array_equal(tf.unit_vector(data, axis=-1), expected)
