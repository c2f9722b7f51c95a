"""What InverseKinematics.solve finds, judged by `forward` and by closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from solver_cases import (
    ROBOT,
    along_x,
    assert_same_solution,
    configurations,
    leaves,
    misses,
    random_robot,
    share_solved,
    two_links,
)

from halfturn import InverseKinematics, Joint, KinematicTree, pose, quat

PI = np.pi
Q = configurations(ROBOT, 200)
TARGETS = ROBOT.forward(Q, "tool")


@pytest.mark.parametrize(("start", "expected"), [(None, [0, PI / 2]), ([12, 1], [4 * PI, PI / 2])])
def test_two_links_end_on_the_turn_nearest_to_their_start(start, expected):
    found = InverseKinematics(two_links(), "hand").solve([1, 1, 0], start)
    assert found.reached
    assert_allclose(found.q, expected, atol=3e-6)
    assert found.angle == 0


def test_two_links_agree_with_the_law_of_cosines():
    rng = np.random.default_rng(0)
    radius, bearing = rng.uniform(0.2, 1.99, 500), rng.uniform(-1.5, 3, 500)
    targets = radius[:, None] * np.column_stack([np.cos(bearing), np.sin(bearing), 0 * radius])
    half = np.arccos(radius / 2)
    found = InverseKinematics(two_links(), "hand", tolerance=1e-12).solve(targets)
    assert_allclose(found.q, np.column_stack([bearing - half, 2 * half]), atol=1e-10)


@pytest.mark.parametrize("attempts", [1, 100])
@pytest.mark.parametrize(
    ("target", "distance", "q"),
    [
        ([0, 5, 0], 3, [PI / 2, 0]),
        ([2.1, 0, 0], 0.1, [0, 0]),
        ([30, 40, 0], 48, [np.arctan2(4, 3), 0]),
        ([1, 1, 0.5], 0.5, [0, PI / 2]),
        ([0.05, 0, 0], 2 * np.cos(1.5) - 0.05, [-1.5, 3]),  # the elbow folds no further
    ],
)
def test_a_target_out_of_reach_gives_the_nearest_point(target, distance, q, attempts):
    robot = two_links()
    found = InverseKinematics(robot, "hand", attempts=attempts).solve(target)
    assert not found.reached
    assert_allclose([found.distance, misses(robot, "hand", found, target)[0]], distance, rtol=1e-4)
    # At its least the distance is flat, so the joints are known only to about the root of that.
    assert_allclose(found.q, q, atol=0.02 * max(distance, 1) ** 0.5)


def test_the_weights_share_out_a_miss_as_the_cost_says():
    # Turned by q, the tip misses by a chord of 2 sin(q / 2), and by an angle of 1 - q.
    robot = two_links(elbow=(0, 0))
    grid = np.linspace(0, 1, 100_001)
    for weights in [(1, 1), (1, 5), (3e4, 2e4)]:
        cost = (weights[0] * 4 * np.sin(grid / 2)) ** 2 + (weights[1] * (1 - grid)) ** 2
        ik = InverseKinematics(robot, "hand", weights=weights)
        found = ik.solve([2, 0, 0, 0, 0, np.sin(0.5), np.cos(0.5)])
        assert_allclose(found.q, [grid[cost.argmin()], 0], atol=1e-4)


def test_the_default_weights_follow_from_the_size():
    target = [2, 0, 0, 0, 0, np.sin(0.5), np.cos(0.5)]
    given = InverseKinematics(two_links(), "hand", weights=(1, 0.5), rest=[0, 1], rest_weight=0.05)
    assert_same_solution(
        InverseKinematics(two_links(), "hand", rest=[0, 1]).solve(target), given.solve(target)
    )


@pytest.mark.parametrize(("floating", "size"), [(False, 2), (True, 8)])
def test_the_size_counts_a_pedestal_only_under_a_floating_root(floating, size):
    robot = KinematicTree(
        [Joint("pedestal", "floor", "base", origin=along_x(6)), *two_links().edges]
    )
    by_default, given = (
        InverseKinematics(robot, "hand", floating=floating, weights=weights).solve(
            [7, 1, 0, 0, 0, 0.6, 0.8], base=along_x(0)
        )
        for weights in (None, (1, size / 4))
    )
    assert_same_solution(by_default, given)


@pytest.mark.parametrize("part", [0, 1])
def test_a_weight_of_zero_frees_that_part(part):
    targets = TARGETS.copy()
    free = np.s_[:, :3] if part == 0 else np.s_[:, 3:]
    targets[free] = np.random.default_rng(1).normal(size=targets[free].shape) * 10
    found = InverseKinematics(ROBOT, "tool", weights=np.eye(2)[1 - part]).solve(targets)
    judged = misses(ROBOT, "tool", found, targets)
    assert found.reached.all()
    assert judged[1 - part].max() <= 1e-6 < judged[part].min()
    assert_allclose([found.distance, found.angle], judged, atol=1e-12)


@pytest.mark.parametrize("metre", [1, 1000])
@pytest.mark.parametrize("width", [3, 7])
def test_random_chains_are_solved(metre, width):
    shares = []
    for seed in range(12):
        robot = random_robot(seed, 3 + seed, "chain", metre)
        (link,) = leaves(robot)
        targets = robot.forward(configurations(robot, 50), link)[:, :width]
        shares.append(
            share_solved(robot, link, InverseKinematics(robot, link).solve(targets), targets)
        )
    assert min(shares) >= 0.98
    assert np.mean(shares) >= 0.998


@pytest.mark.parametrize("metre", [1, 1000])
@pytest.mark.parametrize("floating", [False, True])
@pytest.mark.parametrize("width", [3, 7])
def test_random_trees_meet_a_target_at_every_leaf(metre, floating, width):
    shares = []
    for seed, shape in enumerate(["limbs", "bushy", "binary", "star"] * 2):
        robot = random_robot(seed, 12, shape, metre)
        links, q = leaves(robot), configurations(robot, 12)
        base = np.random.default_rng(seed).normal(size=(12, 7)) * ([metre] * 3 + [1] * 4)
        targets = robot.forward(q, links, base=base)[..., :width]
        ik = InverseKinematics(robot, links, floating=floating)
        found = ik.solve(targets, base=None if floating else base)
        shares.append(share_solved(robot, links, found, targets))
    assert np.mean(shares) >= 0.97


@pytest.mark.parametrize("options", [{}, {"floating": True}, {"rest": True}])
def test_the_unit_of_length_does_not_matter(options):
    answers = []
    for metre in (1, 1024):  # which scales without rounding
        robot = random_robot(3, 12, "limbs", metre)
        links, q = leaves(robot), configurations(robot, 20)
        rest = {"rest": q[0]} if "rest" in options else {}
        ik = InverseKinematics(robot, links, tolerance=0, attempts=2, **options | rest)
        found = ik.solve(robot.forward(q, links))
        answers.append(robot.forward(found.q, base=found.base) / ([metre] * 3 + [1] * 4))
    assert_array_equal(*answers)


def test_a_slide_goes_any_distance_in_one_attempt():
    axes = zip("xyz", "0xy", np.eye(3), strict=True)
    gantry = KinematicTree([Joint(to, to_, to, "prismatic", axis=axis) for to, to_, axis in axes])
    targets = np.random.default_rng(0).normal(size=(8, 3)) * np.logspace(-2, 5, 8)[:, None]
    assert_allclose(InverseKinematics(gantry, "z", attempts=1).solve(targets).q, targets, atol=1e-6)


def test_a_floating_base_comes_from_afar_in_one_attempt():
    links = ["base", "hand", "tool"]
    start = Q[0] + 0.1
    targets = ROBOT.forward(Q[0], links, base=[300, -400, 20, 0.2, 0.1, 0.6, 0.5])
    ik = InverseKinematics(ROBOT, links, floating=True, attempts=1)
    assert share_solved(ROBOT, links, ik.solve(targets, start, base=along_x(0)), targets) == 1


def test_a_floating_base_starts_with_the_first_link_on_its_target():
    links, base = ["tool", "turret"], pose.normalize([3, -4, 2, 0.2, 0.1, 0.6, 0.5])
    ik = InverseKinematics(ROBOT, links, floating=True)
    targets = ROBOT.forward(Q[0], links, base=base)
    found = ik.solve(targets, Q[0])
    assert_array_equal(found.q, Q[0])
    assert_allclose(pose.minus(found.base, base), 0, atol=1e-14)
    shifted = ik.solve(ROBOT.forward(Q[0], links)[:, :3] + 5, Q[0])
    assert_allclose(shifted.base, [5, 5, 5, 0, 0, 0, 1], atol=1e-14)
    # The first in the list counts, though the other lies nearer to the root.
    targets[1] = along_x(9)
    ik = InverseKinematics(ROBOT, links, floating=True, weights=[[1, 1], [0, 0]])
    assert_allclose(pose.minus(ik.solve(targets, Q[0]).base, base), 0, atol=1e-14)


@pytest.mark.parametrize("target", [[1, 0, 0], [-1, 0, 0], [-2, 0, 0]])
def test_a_singular_start_with_no_way_downhill_is_left_by_another_attempt(target):
    robot = two_links(elbow=(-3, 3))
    assert share_solved(robot, "hand", InverseKinematics(robot, "hand").solve(target), target) == 1


def test_an_arm_that_starts_with_its_wrist_locked_reaches_nearby_targets_at_once():
    targets = ROBOT.forward(np.clip(Q / 10, *ROBOT.limits.T), "tool")
    found = InverseKinematics(ROBOT, "tool", attempts=1).solve(targets, np.zeros(7))
    assert share_solved(ROBOT, "tool", found, targets) >= 0.98


@pytest.mark.parametrize("axis", [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, -2, 3]])
@pytest.mark.parametrize("free_axis", [None, "across"])
def test_a_target_half_a_turn_away_is_reached_in_one_attempt(axis, free_axis):
    free_axis = free_axis and np.cross(axis, [3, 1, 2])
    target = [0, 0, 0, *axis, 0]
    body = KinematicTree([Joint("mount", "body", "tip")])
    ik = InverseKinematics(body, "tip", free_axis=free_axis, floating=True, attempts=1)
    found = ik.solve(target, base=along_x(0))
    vectors = np.eye(3) if free_axis is None else free_axis
    assert found.reached
    assert_allclose(quat.apply(found.base[3:], vectors), quat.apply(target[3:], vectors), atol=2e-5)


def test_a_free_axis_lets_five_joints_reach_any_spin():
    five = KinematicTree(ROBOT.edges, ROBOT.joints[:5])
    spin = np.outer(np.linspace(-3, 3, 200), [0, 0, 1, 0, 0, 0])
    targets = pose.plus(five.forward(Q[:, :5], "tool"), spin)
    found = InverseKinematics(five, "tool", free_axis=[0, 0, 1e-200]).solve(targets)
    assert found.reached.all()
    assert misses(five, "tool", found, targets)[0].max() <= 1e-6
    ours, wanted = (
        quat.apply(p[:, 3:], [0, 0, 1]) for p in (five.forward(found.q, "tool"), targets)
    )
    assert_allclose(found.angle, np.linalg.norm(ours - wanted, axis=-1), atol=1e-14)
    assert InverseKinematics(five, "tool").solve(targets).reached.mean() < 0.05


def test_a_row_of_zeros_frees_no_axis():
    links = ["tool", "forearm"]
    targets = ROBOT.forward(Q[:20], links)
    spun = pose.plus(targets, [[0, 0, 1, 0, 0, 0], [0] * 6])
    ik = InverseKinematics(ROBOT, links, free_axis=[[0, 0, 1], [0, 0, 0]], limits={"spin": (0, 0)})
    assert ik.solve(spun).reached.all()
    assert not ik.solve(pose.plus(targets, [0, 0, 1, 0, 0, 0])).reached.any()


def cost_at(robot, links, targets, q, weights, rest, rest_weight):
    error = pose.minus(targets, robot.forward(q, links), frame="aligned")
    error *= np.repeat(np.flip(weights, axis=-1), 3, axis=-1)
    return (error**2).sum(axis=(-2, -1)) + (rest_weight**2 * (q - rest) ** 2).sum(axis=-1)


def test_with_a_rest_pose_no_step_within_the_limits_lowers_the_cost():
    arm = KinematicTree(ROBOT.edges, ROBOT.joints[:6])
    links, weights, rest = ["tool", "forearm"], [[1, 0.2], [0.5, 0]], np.full(6, 0.3)
    ik = InverseKinematics(arm, links, weights=weights, rest=rest, rest_weight=0.05)
    for q in Q[:10, :6]:
        targets = arm.forward(q, links)
        found = ik.solve(targets, q)
        around = np.clip(found.q + 0.01 * np.vstack([np.eye(6), -np.eye(6)]), *arm.limits.T)
        least, nearby, exact = (
            cost_at(arm, links, targets, x, weights, rest, 0.05) for x in (found.q, around, q)
        )
        assert least <= nearby.min() * (1 + 1e-4)
        assert least < exact
        assert not found.reached


def test_a_mimic_takes_its_leader_past_a_whole_turn_and_has_no_limits_of_its_own():
    gears = KinematicTree(
        [
            Joint("motor", "base", "rotor", "continuous"),
            Joint(
                "out",
                "base",
                "arm",
                "revolute",
                axis=[0, 0, 1],
                limits=(0, 1),
                mimic=("motor", 0.1, 0),
            ),
        ]
    )
    found = InverseKinematics(gears, "arm").solve([0, 0, 0, 0, 0, np.sin(1), np.cos(1)])
    assert_allclose(found.q, [20], atol=2e-5)


@pytest.mark.parametrize(
    ("limits", "start", "expected"),
    [((-7, 7), 6, 2 * PI - 1), ((-7, 5), 4.9, -1), ((0, 2 * PI), 0.1, 2 * PI - 1)],
)
def test_a_joint_that_goes_round_takes_the_nearest_turn_within_its_limits(limits, start, expected):
    ik = InverseKinematics(two_links(limits, (0, 0)), "hand", attempts=2)
    assert_allclose(
        ik.solve([2 * np.cos(1), -2 * np.sin(1), 0], [start, 0]).q[0], expected, atol=2e-6
    )


def test_a_rest_pose_tells_one_turn_from_another():
    ik = InverseKinematics(two_links(), "hand", rest=[0, PI / 2], rest_weight=10)
    assert_allclose(ik.solve([1, 1, 0], [4 * PI, 1]).q, [0, PI / 2], atol=1e-4)


def test_a_mimic_may_tie_two_branches_of_a_trunk_that_moves():
    robot = KinematicTree(
        [
            Joint("trunk", "base", "chest", "continuous", axis=[0, 0, 1]),
            Joint("left", "chest", "left", "continuous", along_x(1), [0, 1, 0]),
            Joint("right", "chest", "right", "continuous", along_x(-1), [1, 0, 0]),
            Joint(
                "tied", "right", "tip", "continuous", along_x(-1), [0, 0, 1], mimic=("left", 2, 0)
            ),
        ]
    )
    links, q = ["left", "tip"], configurations(robot, 20)
    # Only by way of the mimic can the left joint be found.
    ik = InverseKinematics(robot, links, weights=[[0, 0], [1, 1]], attempts=1)
    assert_allclose(ik.solve(robot.forward(q, links), q + 0.1).q, q, atol=1e-4)


def test_one_attempt_only_descends_and_stops_at_the_limit():
    ik = InverseKinematics(two_links((0, 2 * PI), (0, 0)), "hand", attempts=1)
    assert_array_equal(ik.solve([2 * np.cos(1), -2 * np.sin(1), 0], [0.1, 0]).q, [0, 0])


def test_a_start_that_is_right_is_kept():
    assert_array_equal(InverseKinematics(ROBOT, "tool").solve(TARGETS, Q).q, Q)


def test_a_joint_that_moves_no_link_keeps_its_clipped_start():
    start = np.zeros((200, 7))
    start[:, 6] = np.linspace(-0.02, 0.06, 200)
    for options in ({}, {"rest": np.full(7, 0.01)}):
        found = InverseKinematics(ROBOT, "tool", **options).solve(TARGETS, start)
        assert_array_equal(found.q[:, 6], start[:, 6].clip(0, 0.04))


def test_the_default_start_is_rest_or_else_the_middle_or_else_zero():
    limits = {"waist": (1, np.inf), "roll": (1, 2)}
    found = InverseKinematics(ROBOT, "base", limits=limits).solve([0, 0, 0])
    assert_allclose(found.q, [1, 0, -0.6, 1.5, 0, 0, 0.02], atol=1e-15)
    found = InverseKinematics(ROBOT, "base", rest=np.full(7, 0.5)).solve([0, 0, 0])
    assert_array_equal(found.q, [0.5] * 6 + [0.04])


def test_other_limits_replace_the_robots_and_equal_ones_hold_a_joint():
    q = Q.copy()
    q[:, 1], q[:, 2] = 0.7, q[:, 2] + 1.5
    limits = ROBOT.limits.copy()
    limits[1], limits[2] = 0.7, (-1, 2.8)
    targets = ROBOT.forward(q, "tool")
    found = InverseKinematics(ROBOT, "tool", limits=limits).solve(targets)
    assert_allclose(pose.minus(ROBOT.forward(found.q, "tool"), targets), 0, atol=2e-6)
    assert (found.q[:, 1] == 0.7).all()
    by_name = InverseKinematics(ROBOT, "tool", limits={"shoulder": (0.7, 0.7), "elbow": (-1, 2.8)})
    assert_same_solution(by_name.solve(targets), found)


@pytest.mark.parametrize("max_step", [0.1, 0, [0.3, 0, 0.01, np.inf, 0.2, 0.1, 1]])
def test_no_joint_moves_further_than_max_step(max_step):
    start = Q[::-1]
    found = InverseKinematics(ROBOT, "tool").solve(TARGETS, start, max_step=max_step)
    assert (np.abs(found.q - start) <= max_step).all()
    assert np.isclose(np.abs(found.q - start), max_step).any(axis=-1).mean() > 0.95
    share_solved(ROBOT, "tool", found, TARGETS)


def test_a_link_without_a_target_is_left_out_of_that_row():
    robot = random_robot(1, 14, "binary")
    links = leaves(robot)
    targets, start = robot.forward(configurations(robot, 30), links), configurations(robot, seed=1)
    hidden = targets.copy()
    hidden[:, 1, 5] = np.nan
    others = [0, *range(2, len(links))]
    found = InverseKinematics(robot, links, weights=(1, 1)).solve(hidden, start)
    assert np.isnan([found.distance[:, 1], found.angle[:, 1]]).all()
    assert found.reached.all()
    assert np.max(misses(robot, links, found, targets), axis=0)[:, others].max() <= 1e-6
    in_use = robot.jacobian(start, [links[i] for i in others]).any(axis=(0, 1))
    assert not in_use.all()
    assert (found.q == start)[:, ~in_use].all()


@pytest.mark.parametrize("scale", [1e30, 1e200, 1.7e308])
def test_vast_numbers_end_with_a_miss_within_the_limits(scale, strict_floats):
    for options in (
        {},
        {"rest": Q[0]},
        {"weights": (scale, 1 / scale)},
        {"rest": Q[0] * 0 + scale},
    ):
        ik = InverseKinematics(ROBOT, "tool", **options)
        found = ik.solve([scale, 0, 0, 0, 0, scale, scale], np.full(7, scale))
        assert ((ROBOT.limits[:, 0] <= found.q) & (found.q <= ROBOT.limits[:, 1])).all()
        assert (found.reached, found.distance) == (False, scale)


def test_a_chain_of_512_joints_is_solved_and_one_more_is_refused():
    axes = np.eye(3)
    chain = [
        Joint(f"j{i}", f"l{i}", f"l{i + 1}", "continuous", along_x(0.01), axes[i % 3])
        for i in range(513)
    ]
    snake = KinematicTree(chain)
    target = snake.forward(np.full(513, 0.02), "l512")
    assert share_solved(snake, "l512", InverseKinematics(snake, "l512").solve(target), target) == 1
    with pytest.raises(ValueError, match=r"513 joints move the links, but .* at most 512"):
        InverseKinematics(snake, "l513")


def hard_problems():
    """Some need many attempts, some are out of reach, and one is a gap."""
    targets = TARGETS[:70].copy()
    targets[::9, :3] *= 3
    targets[5, 0] = np.nan
    yield InverseKinematics(ROBOT, "tool"), targets
    yield InverseKinematics(ROBOT, "tool", free_axis=[1, 0, 1], attempts=7), targets
    robot = random_robot(0, 12)
    links, q = leaves(robot), configurations(robot, 40)
    yield InverseKinematics(robot, links, attempts=11), robot.forward(q, links)[..., :3]
    yield (
        InverseKinematics(robot, links, floating=True, rest=q[0], attempts=3),
        robot.forward(q, links),
    )


@pytest.mark.parametrize(("ik", "targets"), list(hard_problems()))
def test_the_bits_are_the_same_alone_and_on_every_path_and_thread(
    ik, targets, on_every_path, four_cores
):
    expected = ik.solve(targets)
    for found in on_every_path(lambda: ik.solve(targets)):
        assert_same_solution(found, expected)
    for part in [*range(12), np.s_[3:6], np.s_[::-1], np.arange(600) % len(targets)]:
        assert_same_solution(ik.solve(targets[part]), expected, part)
