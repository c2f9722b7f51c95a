"""The solver on every robot of example-robot-data, judged by `forward`."""

import numpy as np
import pytest
from solver_cases import configurations, leaves, share_solved
from test_real_robots import FILES, opened

from halfturn import InverseKinematics


def longest_limb(robot):
    """The leaf that the most joints move."""
    links = leaves(robot)
    moved = robot.jacobian(configurations(robot), links).any(axis=-2).sum(axis=-1)
    return links[moved.argmax()]


@pytest.mark.parametrize("name", FILES)
def test_the_longest_limb_reaches_random_poses_of_its_own(name):
    robot = opened(FILES[name])
    link = longest_limb(robot)
    targets = robot.forward(configurations(robot, 300), link)
    found = InverseKinematics(robot, link).solve(targets)
    assert share_solved(robot, link, found, targets) >= 0.99


@pytest.mark.parametrize(
    ("name", "link"),
    [("panda_description/panda.urdf", "panda_link8"), ("ur_description/ur5_robot.urdf", "tool0")],
)
def test_all_but_one_in_a_thousand_targets_of_an_arm_are_solved(name, link):
    robot = opened(FILES[name])
    targets = robot.forward(configurations(robot, 10_000), link)
    found = InverseKinematics(robot, link).solve(targets)
    assert share_solved(robot, link, found, targets) >= 0.999


def test_a_floating_humanoid_meets_five_poses():
    robot = opened(FILES["g1_description/g1_29dof_rev_1_0.urdf"])
    links = ["pelvis"]
    links += [
        f"{side}_{end}_link" for side in ("left", "right") for end in ("ankle_roll", "wrist_yaw")
    ]
    base = np.random.default_rng(0).normal(size=(100, 7))
    q = (configurations(robot, 100) + robot.limits.mean(axis=1)) / 2
    targets = robot.forward(q, links, base=base)
    found = InverseKinematics(robot, links, floating=True).solve(targets)
    assert share_solved(robot, links, found, targets) >= 0.99
