"""Poses by their parts, in other axes and other frames, and the angles around them."""

import itertools

import numpy as np
import pytest
from accuracy_placements import rows_of
from numpy.testing import assert_allclose
from rotation_checks import assert_close, assert_same_bits, assert_same_rotation, both_types

from halfturn import RigidTransform, Rotation, kinematics, pose, quat

S = np.sqrt(0.5)
P = [1, 0, 0, 0, 0, S, S]
RNG = np.random.default_rng(0)
A, B = pose.normalize(RNG.normal(size=(2, 40, 7)))
XI, W = RNG.normal(size=(2, 40, 6))
W_FIRST = [0, 1, 2, 6, 3, 4, 5]
BODY_AXES = [
    "".join(letters)
    for pairs in itertools.permutations(["FB", "LR", "UD"])
    for letters in itertools.product(*pairs)
]
RIGHT_HANDED = [axes for axes in BODY_AXES if np.linalg.det(rows_of(axes)) > 0]


def test_identities_have_the_shape_and_the_order_asked_for():
    assert pose.identity().tolist() == [0, 0, 0, 0, 0, 0, 1]
    assert pose.identity(2, scalar_first=True).tolist() == [[0, 0, 0, 1, 0, 0, 0]] * 2
    assert quat.identity((1, 2), scalar_first=True).tolist() == [[[1, 0, 0, 0]] * 2]
    assert quat.identity(0).shape == (0, 4)
    assert quat.identity(3).flags.writeable
    out = np.empty((3, 4), np.float32)
    assert quat.identity(3, out=out) is out
    assert out.tolist() == [[0, 0, 0, 1]] * 3
    with pytest.raises(ValueError, match="shape is -1"):
        pose.identity(-1)
    with pytest.raises(ValueError, match=r"out has shape \(3, 4\)"):
        quat.identity(2, out=out)


@pytest.mark.parametrize("options", [{}, {"degrees": True, "scalar_first": True}])
def test_six_numbers_are_a_position_beside_the_quaternions_own_conversion(options):
    positions, angles = XI[:, :3], XI[:, 3:]
    for found, expected in [
        (pose.from_xyz_rotvec(XI, **options), (positions, quat.from_rotvec(angles, **options))),
        (pose.to_xyz_rotvec(A, **options), (A[:, :3], quat.to_rotvec(A[:, 3:], **options))),
        (
            pose.from_xyz_euler("ZXZ", XI, **options),
            (positions, quat.from_euler("ZXZ", angles, **options)),
        ),
        (
            pose.to_xyz_euler("xyz", A, **options),
            (A[:, :3], quat.to_euler("xyz", A[:, 3:], **options)),
        ),
    ]:
        assert_same_bits(found, np.hstack(expected))


def test_positions_are_not_checked():
    assert pose.from_components([np.inf, 2, 3], [0, 0, 0, 2]).tolist() == [np.inf, 2, 3, 0, 0, 0, 1]
    assert pose.from_xyz_rotvec([np.inf, 2, 3, 0, 0, 0]).tolist() == [np.inf, 2, 3, 0, 0, 0, 1]
    with pytest.raises(ValueError, match=r"^q holds infinity"):
        pose.from_components([np.inf, 2, 3], [np.inf, 0, 0, 1])


def test_twists_and_wrenches_have_their_worked_values():
    assert_close(pose.apply_twist(P, [0, 0, 1, 2, 0, 0]), [0, 0, 1, 0, 1, 0])
    assert_close(pose.apply_wrench(P, [0, 0, 1, 2, 0, 0]), [0, 0, 3, 0, 2, 0])
    assert_close(pose.apply_twist(P, [2, 0, 0, 0, 0, 1], linear_first=True), [0, 1, 0, 0, 0, 1])
    assert_close(pose.apply_wrench(P, [2, 0, 0, 0, 0, 1], linear_first=True), [0, 2, 0, 0, 0, 3])


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("linear_first", [False, True])
def test_a_twist_and_a_wrench_keep_their_power(inverse, linear_first):
    options = {"inverse": inverse, "linear_first": linear_first}
    power = (pose.apply_twist(A, XI, **options) * pose.apply_wrench(A, W, **options)).sum(axis=1)
    assert_close(power, (XI * W).sum(axis=1), 16)


def test_the_aligned_frame_keeps_position_and_orientation_apart():
    unturned = [1, 0, 0, 0, 0, 0, 1]
    assert_close(pose.minus(P, unturned, frame="aligned"), [0, 0, np.pi / 2, 0, 0, 0])
    assert_close(pose.minus(P, unturned, frame="world"), [0, 0, np.pi / 2, 0, -np.pi / 2, 0])
    step = pose.minus(A, B, frame="aligned", linear_first=True)
    assert_same_bits(step[:, :3], (A - B)[:, :3])
    made_at_run_time = "ALIGNED".lower()
    back = pose.plus(B, step, frame=made_at_run_time, linear_first=True)
    assert_close(pose.to_matrix(back), pose.to_matrix(A), 8)


def test_axes_change_as_in_the_worked_values():
    enu = pose.from_xyz_euler("xyz", [1, 2, 3, 10, 20, 30], degrees=True)
    ned = pose.change_axes(enu, world=("ENU", "NED"), body=("FLU", "FRD"))
    assert_close(pose.to_xyz_euler("xyz", ned, degrees=True), [2, 1, -3, 10, -20, 60])
    from_unity = pose.change_axes([1, 2, 3, 0, S, 0, S], world=("RUF", "FLU"), body=("RUF", "FLU"))
    assert_close(from_unity, [3, -1, 2, 0, 0, -S, S])


def test_in_any_axes_a_pose_puts_the_same_point_in_the_same_place():
    point = np.array([1.0, 2, 3])
    for old, new in itertools.product(BODY_AXES, BODY_AXES[::5]):
        world = rows_of(new) @ rows_of(old).T
        body_axes = ("RDF", "FLU" if np.linalg.det(world) > 0 else "FRU")
        body = rows_of(body_axes[1]) @ rows_of("RDF").T
        changed = pose.change_axes(A[0], world=(old, new), body=body_axes)
        assert_close(pose.apply(changed, body @ point), world @ pose.apply(A[0], point))
        assert_same_bits(quat.change_axes(A[0, 3:], world=(old, new), body=body_axes), changed[3:])


def test_w_may_come_first():
    change = {"world": ("FLU", "RDF"), "body": ("RUB", "FRD")}
    found = pose.change_axes(A[:, W_FIRST], scalar_first=True, **change)
    assert_same_bits(found, pose.change_axes(A, **change)[:, W_FIRST])
    assert_same_bits(
        quat.change_axes(A[:, [6, 3, 4, 5]], scalar_first=True, **change), found[:, 3:]
    )
    found = pose.look_at(A[:, :3], B[:, :3], axes="RUB", scalar_first=True)
    assert_same_bits(found, pose.look_at(A[:, :3], B[:, :3], axes="RUB")[:, W_FIRST])


@pytest.mark.parametrize("axes", RIGHT_HANDED)
def test_a_camera_has_its_target_ahead_and_stands_upright(axes):
    eye, target = A[:, :3], B[:, :3]
    camera = pose.look_at(eye, target, axes=axes)
    ahead = pose.apply(camera, target, inverse=True) @ rows_of(axes)
    assert_close(ahead, np.linalg.norm(target - eye, axis=1, keepdims=True) * [1, 0, 0])
    _, left, up = (quat.apply(camera[:, 3:], [0, 0, 1], inverse=True) @ rows_of(axes)).T
    assert_allclose(left, 0, atol=1e-15)
    assert (up > 0).all()


def test_a_level_camera_is_exact_and_the_default_up_keeps_float32():
    camera = pose.look_at(np.float32([0, 0, 1]), np.float32([2, 0, 1]), axes="RDF")
    assert camera.dtype == np.float32
    assert pose.to_matrix(camera)[:3].tolist() == [[0, 0, 1, 0], [-1, 0, 0, 0], [0, -1, 0, 1]]


@both_types
@pytest.mark.parametrize("options", [{}, {"degrees": True, "scalar_first": True}])
def test_yaw_has_the_bits_of_the_first_euler_angle(dtype, options):
    locks_and_half_turns = list(itertools.product([1, 0, -1], repeat=4))
    q = np.vstack([A[:, 3:], np.delete(locks_and_half_turns, 40, 0)]).astype(dtype)
    assert_same_bits(quat.yaw(q, **options), quat.to_euler("ZYX", q, **options)[:, 0])


def test_yaw_is_not_the_twist_about_z():
    q = quat.from_euler("xyz", [20, 20, 30], degrees=True)
    assert_close(quat.yaw(q, degrees=True), 30)
    assert Rotation(q).angle_about([0, 0, 1], degrees=True).round(1) == 26.4


@both_types
def test_opposite_directions_are_a_half_turn_apart(dtype):
    a = np.vstack([np.eye(3), [[1, 3, 7]]]).astype(dtype)
    q = quat.between(a, -3 * a)
    assert (q[:, 3] == 0).all()
    assert_close(quat.apply(q, a), -a)
    assert_same_rotation(quat.between(a, 3 * a), [0, 0, 0, 1], 2)


@both_types
def test_angles_are_wrapped_into_a_range_that_is_open_below(dtype):
    pi = dtype(np.pi)
    inside = np.array([0, -0.0, 1e-30, -3, pi, np.nextafter(-pi, dtype(0))], dtype)
    assert_same_bits(kinematics.wrap_angle(inside), inside)
    assert_same_bits(kinematics.wrap_angle(-pi), pi)

    odd = (np.arange(-400_001, 400_001, 14) * np.pi).astype(dtype)
    x = np.hstack(
        [odd, np.nextafter(odd, dtype(0)), np.nextafter(odd, 2 * odd), dtype([1e9, 1e30])]
    )
    wrapped = kinematics.wrap_angle(x)
    assert ((-pi < wrapped) & (wrapped <= pi)).all()
    for function in np.sin, np.cos:
        found, expected = function(wrapped.astype(float)), function(x.astype(float))
        assert abs(found - expected).max() <= 4 * np.finfo(dtype).eps


@both_types
def test_degrees_are_wrapped_exactly(dtype):
    x = np.array([-180, 180, 540, -540, 181.5, -181.5, 360, 3_600_010, 2.0**100], dtype)
    expected = [180, 180, 180, 180, -178.5, 178.5, 0, 10, 2**100 % 360]
    assert kinematics.wrap_angle(x, degrees=True).tolist() == expected


ORIGIN, X = [0, 0, 0], [1, 0, 0]
MISTAKES = [
    (lambda: pose.inverse(np.ones(6)), "from_xyz_rotvec.*from_xyz_euler.*from_exp_coords"),
    (lambda: pose.apply(np.ones((7, 6)), X), "transpose.*from_xyz_rotvec"),
    (lambda: RigidTransform.from_pose(np.ones((5, 6))), "pose.from_xyz_rotvec"),
    (lambda: pose.compose(P, np.eye(4)), "^b .*pose.from_matrix.*mat4.compose"),
    (lambda: pose.inverse(RigidTransform.identity()), r"RigidTransform. Use its as_pose\(\)"),
    (lambda: pose.apply(RigidTransform.identity(3), X), r"as_pose\(\) for seven"),
    (lambda: pose.from_xyz_euler("xy", np.ones(6)), "three axes"),
    (lambda: pose.plus(P, XI, frame="space"), "'body', 'world' or 'aligned'"),
    (lambda: quat.plus(P[3:], X, frame="aligned"), "must be 'body' or 'world'"),
    (lambda: pose.change_axes(P, world=("RUF", "FLU")), "^world .*hands, but body does not"),
    (lambda: quat.change_axes(P[3:], body=("FLU", "FRU")), "^body .*hands, but world does not"),
    (lambda: pose.change_axes(P, world=("ENU", "FRD")), "one set of letters"),
    (lambda: pose.change_axes(P, world="NED"), r"pair \(old, new\)"),
    (lambda: pose.change_axes(P, body=("FLU", "FND")), r"body\[1\] is 'FND'.*from F, B"),
    (lambda: pose.change_axes(P, body=("flu", "FRD")), r"body\[0\] is 'flu'.*capitals"),
    (lambda: pose.change_axes(P, body=("FBU", "FRD")), "two axes on one line"),
    (lambda: pose.change_axes(P, body=("FLU", None)), "three letters"),
    (lambda: pose.look_at(ORIGIN, [X, [0, 0, -2]], axes="RDF"), r"^up is parallel.*target\[1\]"),
    (lambda: pose.look_at([X, ORIGIN], X, axes="RDF"), r"^eye\[0\] and target are the same point"),
    (lambda: pose.look_at(ORIGIN, X, ORIGIN, axes="RDF"), "^up has length zero"),
    (lambda: pose.look_at(ORIGIN, X, axes="RUF"), "left-handed.*'LUF'"),
    (lambda: pose.look_at(ORIGIN, X, axes="NED"), "a camera's come from F, B"),
]


@pytest.mark.parametrize(("mistake", "message"), MISTAKES, ids=[text for _, text in MISTAKES])
def test_a_likely_mistake_is_told_the_way_on(mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake()
