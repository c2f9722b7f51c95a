"""Results that are far smaller than their terms keep their digits."""

import accuracy_reference as ref
import numpy as np
import pytest
from accuracy_inputs import Draw
from accuracy_mat4 import assembled
from accuracy_measure import vector_error
from rotation_checks import assert_same_bits, both_types

from halfturn import kinematics, mat4, pose

EPS32 = float(np.finfo(np.float32).eps)
UTM = [450000.1, 5400000.2, 300, 0, 0, 1, 2]


def in_pose(p, points, inverse):
    return pose.apply(p, points, inverse=inverse)


def in_matrix(p, points, inverse):
    return mat4.apply(pose.to_matrix(p), points, inverse=inverse)


each_form = pytest.mark.parametrize("apply", [in_pose, in_matrix])


@each_form
def test_a_pose_in_map_coordinates_moves_a_float32_point(apply):
    point = np.float32([450001, 5400002, 300])
    for found in apply(UTM, point, True), apply(pose.inverse(UTM), point, False):
        assert found.dtype == np.float32
        np.testing.assert_allclose(found, [1.98, 0.36, 0], rtol=0, atol=2 * EPS32)


def far_scene(count=60, nearest=1e2):
    """Poses up to 10⁷ from the origin, and a float32 point within a fiftieth of that."""
    draw = Draw("random", count)
    reach = draw.decades(nearest, 1e7)
    position = draw.axes() * reach
    points = position + draw.axes() * reach * draw.decades(1e-6, 0.02)
    return np.hstack([position, draw.anywhere()]).astype(float), points.astype(np.float32)


def relative_error(found, exact):
    return vector_error(ref.precise(found), exact).max() / np.finfo(found.dtype).eps


@each_form
@pytest.mark.parametrize("inverse", [False, True])
def test_float32_points_near_a_far_pose_keep_their_digits(apply, inverse):
    # Going forward, a translation under 512 does not count as far.
    p, points = far_scene(nearest=1e2 if inverse else 1e3)
    exact = ref.rotate(ref.conjugate(ref.precise(p[:, 3:])), ref.precise(points) - p[:, :3])
    assert relative_error(apply(p if inverse else pose.inverse(p), points, inverse), exact) <= 4


@each_form
@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("position", 5e6 * np.vstack([np.eye(3), -np.eye(3)]) + [0.3, 30.1, -8.7])
def test_so_do_those_near_a_pose_that_is_far_along_one_axis(apply, inverse, position):
    p = np.array([*position, 1, 2, 3, 4])
    point = np.float32(position + np.array([-0.25, -25, 7]))
    exact = ref.rotate(ref.conjugate(ref.precise(p[3:])), ref.precise(point) - position)
    assert relative_error(apply(p if inverse else pose.inverse(p), point, inverse), exact) <= 4


@each_form
@pytest.mark.parametrize("shift", [100.1, 511.9, 512.1, 1000.1])
def test_going_forward_a_pose_is_far_from_512_on(apply, shift):
    p = np.array([shift, 0.3, -0.7, 1, 2, 3, 4])
    points = pose.apply(p, Draw("random", 60).axes().astype(float), inverse=True).astype(np.float32)
    exact = ref.rotate(ref.precise(p[3:]), ref.precise(points)) + p[:3]
    assert abs(apply(p, points, False) - exact).max() <= 4 * EPS32 * (1 if shift > 512 else shift)


@each_form
def test_so_do_those_near_a_far_float32_pose(apply):
    p, points = far_scene()
    p = p.astype(np.float32)
    exact = ref.precise(p)
    exact = ref.rotate(ref.conjugate(exact[:, 3:]), ref.precise(points) - exact[:, :3])
    assert relative_error(apply(p, points, True), exact) <= 4


@both_types
def test_so_do_those_near_a_far_scaled_matrix(dtype):
    p, points = far_scene()
    m = assembled(pose.to_matrix(p)[:, :3, :3] * [2, -2, 2], p[:, :3])
    exact = ref.transform(ref.invert(ref.precise(m[:, :3, :3])), ref.precise(points) - p[:, :3])
    assert relative_error(mat4.apply(m, points.astype(dtype), inverse=True), exact) <= 4


@each_form
@pytest.mark.parametrize("inverse", [False, True])
def test_a_point_gives_the_same_bits_whatever_its_neighbours(apply, inverse, on_every_path):
    p = np.array(UTM if inverse else pose.inverse(UTM))
    offsets = np.random.default_rng(0).normal(size=(70, 3)) * np.resize([1, 1e7, 1e5], (70, 1))
    points = (offsets + UTM[:3]).astype(np.float32)
    points[[5, 40]] = [[np.nan, 0, 0], [np.inf, 0, 0]]
    alone = np.array([apply(p, point, inverse) for point in points])
    for poses in p, np.tile(p, (70, 1)):
        for found in on_every_path(lambda poses=poses: apply(poses, points, inverse)):
            np.testing.assert_array_equal(found, alone)
    assert np.isfinite(alone).all(axis=1).sum() == 68


def test_points_that_do_not_cancel_get_the_bits_of_the_rounded_pose():
    p, _ = far_scene()
    points = Draw("random", len(p)).axes().astype(np.float32)
    rounded = pose.normalize(p).astype(np.float32)
    assert_same_bits(pose.apply(p, points), pose.apply(rounded, points))


@pytest.mark.parametrize("thickness", [0, 1e-12])
def test_a_far_matrix_that_flattens_space_still_moves_float32_points(thickness):
    m = mat4.from_components([-1024, -1024, 0.5], np.diag([1, 1, thickness]))
    assert mat4.apply(m, np.float32([1025, 1026, 0])).tolist() == [1, 2, 0.5]


def test_a_point_that_cancels_far_from_the_anchor_is_not_worked_out_from_it():
    left, right = (ref.to_matrix(Draw("random", 50, seed=seed).anywhere()) for seed in (1, 2))
    block = (left * [1, 1, 1e-4] @ right).astype(float)
    points = (1000 * Draw("random", 50).axes()).astype(np.float32)
    m = mat4.from_components(10 * left[..., 2].astype(float) - ref.transform(block, points), block)
    exact = ref.transform(block, points) + m[:, :3, 3]
    assert abs(mat4.apply(m, points) - exact).max() <= 4 * EPS32 * 1000


def test_the_inverse_jacobian_is_one_along_its_axis():
    v = np.array([0, 0, 2 * np.pi - 1e-9])
    assert kinematics.left_jacobian_inverse(v)[2, 2] == 1
    assert kinematics.right_jacobian_inverse(v)[2, 2] == 1
    assert np.diag(pose.left_jacobian_inverse([*v, 1, 2, 3]))[[2, 5]].tolist() == [1, 1]


@both_types
@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize(("side", "sign"), [("left", 1), ("right", -1)])
def test_entries_along_the_axis_stay_small_beside_a_pole(side, sign, axis, dtype):
    eps = float(np.finfo(dtype).eps)
    gap = eps**0.5
    for turns, lean in (1, 0), (1, gap), (1, 30 * gap), (2, gap):
        v = np.roll([1, lean, -lean], axis)
        xi = np.hstack([v / np.linalg.norm(v) * (2 * np.pi * turns - gap), [1, 2, 3]]).astype(dtype)
        given = sign * ref.precise(xi)
        # The corner is the derivative of the block along the linear part.
        step = given[3:] * ref.MP.mpf(10) ** -25
        block, ahead, behind = (ref.left_jacobian_inverse(given[:3] + k * step) for k in (0, 1, -1))
        corner = (ahead - behind) / 2 * ref.MP.mpf(10) ** 25

        small = getattr(kinematics, f"{side}_jacobian_inverse")(xi[:3])
        large = getattr(pose, f"{side}_jacobian_inverse")(xi)
        assert_same_bits(large[:3, :3], small)
        for found, exact, upright in (small, block, 1), (large[3:, :3], corner, 0):
            entry = float(exact[axis, axis])
            # What the lean adds has the pole's condition number. The rest has none.
            size = 1 + abs(entry - upright) * 2 * np.pi / gap
            assert abs(found[axis, axis] - entry) <= 4 * eps * size, (turns, lean)
