"""Poses and motions of random trees, against plain matrices, and the same bits on every path."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from robot_cases import (
    FRAMES,
    SHAPES,
    assert_same_bits,
    link_matrices,
    matrices,
    matrix,
    random_joints,
)

from halfturn import Joint, KinematicTree, pose, quat

pytestmark = pytest.mark.usefixtures("strict_floats")

TYPES = [np.float64, np.float32]
trees = given(st.integers(0, 2**32), st.integers(1, 80), st.sampled_from(list(SHAPES)))


def random_parents(rng, count, shape):
    """Of a few trees, numbered in no order. Also an order in which parents come first."""
    order = rng.permutation(count)
    parents = np.full(count, -1)
    for i in range(1, count):
        parents[order[i]] = order[SHAPES[shape](i, rng)] if rng.random() < 0.97 else -1
    return parents, order


@settings(max_examples=40)
@trees
def test_links_are_products_of_matrices(seed, count, shape):
    rng = np.random.default_rng(seed)
    joints = random_joints(rng, count, shape)
    free = rng.permutation(KinematicTree(joints).joints).tolist()
    robot = KinematicTree(joints, joints=free[seed % 3 :])
    q, base = rng.uniform(-7, 7, len(robot.joints)), rng.normal(size=7)
    expected = link_matrices(joints, dict(zip(robot.joints, q, strict=True)))
    expected = np.array([expected[link] for link in robot.links])
    assert_allclose(matrices(robot.forward(q)), expected, rtol=0, atol=1e-12)
    assert_allclose(matrices(robot.forward(q, base=base)), matrix(base) @ expected, 0, 1e-12)


@settings(max_examples=40)
@trees
def test_a_jacobian_is_the_derivative_of_pose_minus(seed, count, shape):
    rng = np.random.default_rng(seed)
    robot = KinematicTree(random_joints(rng, count, shape))
    q, base = rng.uniform(-3, 3, len(robot.joints)), rng.normal(size=7) if seed % 2 else None
    steps = 1e-6 * np.eye(len(q))
    for link in f"l{count}", rng.choice(robot.links):
        after, before = (robot.forward(q + step, link, base=base) for step in (steps, -steps))
        for frame in FRAMES:
            options = {"frame": frame, "linear_first": seed % 3 == 0}
            expected = pose.minus(after, before, **options).T / 2e-6
            assert_allclose(robot.jacobian(q, link, base=base, **options), expected, 0, 1e-6)


@settings(max_examples=40)
@trees
def test_a_velocity_is_the_rate_of_pose_minus(seed, count, shape):
    rng = np.random.default_rng(seed)
    robot = KinematicTree(random_joints(rng, count, shape))
    q, rates = rng.uniform(-1, 1, (2, len(robot.joints))) * [[3], [1]]
    base, twist = rng.normal(size=7), rng.normal(size=6)
    given = dict([("base", base)][: seed & 1] + [("base_velocity", twist)][: seed & 2])
    base, twist = given.get("base", pose.identity()), given.get("base_velocity", np.zeros(6))
    for frame in FRAMES:
        options = {"frame": frame, "linear_first": seed % 3 == 0}
        after, before = (
            robot.forward(q + dt * rates, base=pose.plus(base, dt * twist, **options))
            for dt in (1e-6, -1e-6)
        )
        expected = pose.minus(after, before, **options) / 2e-6
        assert_allclose(robot.velocity(q, rates, **given, **options), expected, 0, 1e-6)


@settings(max_examples=30)
@trees
def test_accumulate_tree_multiplies_down_from_each_root(seed, count, shape):
    rng = np.random.default_rng(seed)
    parents, order = random_parents(rng, count, shape)
    local = rng.normal(size=(count, 7))
    expected = matrices(local)
    for i in order[parents[order] >= 0]:
        expected[i] = expected[parents[i]] @ expected[i]
    local[:, 3:] *= rng.choice([1, 1e-200, 1e200], (count, 1))
    found = pose.accumulate_tree(local, parents)
    assert_allclose(matrices(found), expected, rtol=0, atol=1e-12)
    assert_allclose(np.linalg.norm(found[:, 3:], axis=1), 1, rtol=1e-15)


@pytest.mark.parametrize("dtype", TYPES)
def test_each_joint_adds_at_most_eight_roundings(dtype):
    rng = np.random.default_rng(1)
    pi, eps = np.pi, float(np.finfo(dtype).eps)
    hard = [0, 1e-20, pi / 2, pi - 0.005, pi, -pi, 3.4999, 3.5001, 2 * pi, 1000, 1e7, -1e22]
    joints = [
        Joint(f"{i}", f"{i}", f"{i + 1}", "revolute", rng.normal(size=7), rng.normal(size=3))
        for i in range(len(hard))
    ]
    robot = KinematicTree(joints)
    reach = np.cumsum([0, *(np.linalg.norm(joint.origin[:3]) for joint in joints)])
    for shift in range(len(hard)):
        q = np.roll(hard, shift).astype(dtype)
        with mpmath.workdps(50):
            values = dict(zip(robot.joints, q.tolist(), strict=True))
            exact = link_matrices(joints, values, mpmath.mpf, mpmath)
            for depth, found in enumerate(robot.forward(q).tolist()):
                error = abs(matrix([mpmath.mpf(x) for x in found]) - exact[f"{depth}"])
                assert error[:3, :3].max() <= 8 * eps * depth
                assert error[:3, 3].max() <= 8 * eps * depth * reach[depth]


@pytest.mark.parametrize("dtype", TYPES)
def test_quaternions_stay_of_length_one_down_a_long_chain(dtype):
    turn = [0.1, 0, 0, 0.1, 0.2, 0.3, 0.9]
    robot = KinematicTree(Joint(f"{i}", f"{i}", f"{i + 1}", "revolute", turn) for i in range(2000))
    lengths = np.linalg.norm(robot.forward(np.full(2000, 0.7, dtype))[:, 3:].astype(float), axis=1)
    assert np.abs(lengths - 1).max() <= 8 * np.finfo(dtype).eps


def test_a_small_angle_keeps_its_digits_and_a_far_base_costs_none():
    robot = KinematicTree(
        [Joint("j", "a", "b", "revolute"), Joint("k", "b", "c", origin=[0.1] * 7)]
    )
    assert robot.forward([1e-200], "b")[3] == 0.5e-200
    for frame in "body", "aligned":
        far = robot.jacobian([0.3], "c", frame=frame, base=[4e6, 5e6, 6e6, 0, 0, 0, 1])
        assert_same_bits(far, robot.jacobian([0.3], "c", frame=frame))
        far = robot.velocity([0.3], [2], frame=frame, base=[4e6, 5e6, 6e6, 0, 0, 0, 1])
        assert_same_bits(far, robot.velocity([0.3], [2], frame=frame))


def hard_rows(rng, shape, dtype):
    values = rng.uniform(-4, 4, shape)
    hard = rng.choice([0, -0.0, np.pi, 1e-30, 5000, 3e6, np.nan, -np.nan], shape)
    return np.where(rng.random(shape) < 0.02, hard, values).astype(dtype)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("count", [5, 70])
def test_bits_are_the_same_on_every_path_alone_and_in_a_batch(count, shape, dtype, on_every_path):
    rng = np.random.default_rng(count)
    robot, tip = KinematicTree(random_joints(rng, count, shape)), f"l{count}"
    parents, _ = random_parents(rng, count, shape)
    q, base = hard_rows(rng, (37, len(robot.joints)), dtype), hard_rows(rng, (37, 7), dtype)
    local = hard_rows(rng, (37, count, 7), dtype)
    rates, twists = hard_rows(rng, q.shape, dtype), hard_rows(rng, (37, 6), dtype)
    calls = [
        lambda i: robot.forward(q[i]),
        lambda i: robot.forward(q[i], [tip, "l2"], base=base[i], scalar_first=True),
        lambda i: robot.jacobian(q[i], tip, linear_first=True),
        lambda i: robot.jacobian(q[i], tip, frame="world", base=base[i]),
        lambda i: robot.jacobian(q[i], tip, frame="aligned", base=base[i]),
        lambda i: robot.jacobian(q[i], [tip, "l2", "l4"], base=base[i]),
        lambda i: robot.velocity(q[i], rates[i], base=base[i], base_velocity=twists[i]),
        lambda i: robot.velocity(q[i], rates[i], [tip, "l2"], frame="world", base=base[i]),
        lambda i: robot.velocity(q[i], rates[i], tip, frame="aligned", base_velocity=twists[i]),
        lambda i: pose.accumulate_tree(local[i], parents),
    ]
    for call in calls:
        alone = on_every_path(lambda call=call: np.array([call(i) for i in range(37)]))
        together = on_every_path(lambda call=call: call(slice(None)))
        assert alone[0].dtype == dtype
        assert np.isfinite(alone[0]).any()
        for found in [*alone, *together]:
            assert_same_bits(found, alone[0])


@settings(max_examples=25)
@trees
def test_chosen_links_have_the_bits_that_they_have_among_all(seed, count, shape):
    rng = np.random.default_rng(seed)
    robot = KinematicTree(random_joints(rng, count, shape))
    q = hard_rows(rng, (17, len(robot.joints)), TYPES[seed % 2])
    everything = robot.forward(q)
    for i, link in enumerate(robot.links):
        assert_same_bits(robot.forward(q, link), everything[:, i])
    chosen = rng.integers(count + 1, size=seed % 9)
    links = [robot.links[i] for i in chosen]
    assert_same_bits(robot.forward(q, links), everything[:, chosen])
    assert_same_bits(robot.velocity(q, q[::-1], links), robot.velocity(q, q[::-1])[:, chosen])
    frame = FRAMES[seed % 3]
    alone = np.stack([robot.jacobian(q, link, frame=frame) for link in robot.links], axis=1)
    assert_same_bits(robot.jacobian(q, robot.links, frame=frame), alone)
    assert_same_bits(robot.jacobian(q, links, frame=frame), alone[:, chosen])


@settings(max_examples=25)
@trees
def test_nan_spoils_only_the_links_below_it(seed, count, shape):
    rng = np.random.default_rng(seed)
    joints = [*random_joints(rng, count, shape), Joint("extra", "l0", "side", "prismatic")]
    robot = KinematicTree(joints)
    q = rng.normal(size=(19, len(robot.joints)))
    whole, row, column = robot.forward(q), seed % 19, seed % len(robot.joints)
    clean, frame = q.copy(), FRAMES[seed % 3]
    q[row, column] = np.nan
    expected = link_matrices(joints, dict(zip(robot.joints, q[row], strict=True)))
    below = [np.isnan(expected[link]).any() for link in robot.links]
    whole[row, below] = np.nan
    assert_same_bits(robot.forward(q), whole)
    velocities = robot.velocity(clean, clean, frame=frame)
    velocities[row, below] = np.nan
    assert_same_bits(robot.velocity(q, clean, frame=frame), velocities)
    assert_same_bits(robot.velocity(clean, q, frame=frame), velocities)
    for link, is_below in zip(robot.links, below, strict=True):
        gaps = np.isnan(robot.jacobian(q, link))
        assert gaps.sum() == gaps[row].sum() == is_below * gaps[row].size


@pytest.mark.parametrize("column", [0, 2, 3, 6])
def test_nan_spoils_only_the_joints_of_a_skeleton_below_it(column):
    parents, local = [3, -1, 1, 2, 1, -1], np.random.default_rng(2).normal(size=(19, 6, 7))
    whole = pose.accumulate_tree(local, parents)
    local[4, 2, column] = local[18, 1, column] = np.nan
    whole[4, [0, 2, 3]] = whole[18, :5] = np.nan
    assert_same_bits(pose.accumulate_tree(local, parents), whole)


def test_a_full_binary_tree_has_room_for_its_waiting_poses():
    parents = (np.arange(2**16 - 1) - 1) // 2
    found = pose.accumulate_tree(np.tile([1.0, 0, 0, 0, 0, 0, 1], (len(parents), 1)), parents)
    assert found[:, 0].tolist() == [i.bit_length() for i in range(1, 2**16)]


def test_a_recorded_skeleton_agrees_with_plain_matrices(recordings):
    header, _, motion = (recordings / "cmu.bvh").read_text().partition("Frame Time")
    parents, offsets, open_joints = [], [], [-1]
    for word, *rest in filter(None, map(str.split, header.splitlines())):
        if word in ("ROOT", "JOINT", "End"):
            if word != "End":
                parents.append(open_joints[-1])
            open_joints.append(len(parents) - 1)
        elif word == "OFFSET" and len(offsets) < len(parents):
            offsets.append([float(x) for x in rest])
        elif word == "}":
            open_joints.pop()
    channels = np.loadtxt(motion.splitlines()[1:])
    angles = channels[:, 3:].reshape(1900, 31, 3)
    positions = np.tile(offsets, (1900, 1, 1))
    positions[:, 0] += channels[:, :3]

    expected = np.tile(np.eye(4), (1900, 31, 1, 1))
    expected[..., :3, 3] = positions
    for (i, j), angle in zip([(0, 1), (2, 0), (1, 2)], np.radians(angles).T, strict=True):
        turn = np.tile(np.eye(4), (1900, 31, 1, 1))
        turn[..., i, i] = turn[..., j, j] = np.cos(angle.T)
        turn[..., j, i], turn[..., i, j] = np.sin(angle.T), -np.sin(angle.T)
        expected = expected @ turn
    for joint in range(1, 31):
        expected[:, joint] = expected[:, parents[joint]] @ expected[:, joint]

    local = np.concatenate([positions, quat.from_euler("ZYX", angles, degrees=True)], axis=-1)
    assert_allclose(pose.to_matrix(pose.accumulate_tree(local, parents)), expected, 0, 1e-12)
