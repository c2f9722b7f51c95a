"""Pickles of robots: the stored ones must load forever, and damaged ones must not crash."""

import copy
import math
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest
from robot_cases import assert_same_bits, random_joints, robot_xml

from halfturn import Joint, KinematicTree

STORED = Path(__file__).parent / "pickles"
JOINTS = [
    Joint("slide", "arm", "tip", "prismatic", limits=(0, 5), mimic=("turn", 2, 1)),
    Joint("turn", "base", "arm", "revolute", [0, 0, 3, 0, 0, 0.6, 0.8], [0, 0, 1], limits=(-1, 1)),
    Joint("spare", "base", "wheel", "continuous"),
]
STATE = KinematicTree(JOINTS, joints=["turn"]).__getstate__()


class Named(KinematicTree):
    pass


def test_a_stored_robot_and_a_stored_joint_load():
    robot = pickle.loads((STORED / "kinematic-tree-1.pickle").read_bytes())
    assert (robot.edges, robot.joints) == (tuple(JOINTS), ("turn",))
    assert robot.forward([0], "tip") == pytest.approx([0.28, 0.96, 3, 0, 0, 0.6, 0.8], abs=1e-15)
    assert pickle.loads((STORED / "joint-1.pickle").read_bytes()) == JOINTS[0]


def test_the_states_are_those_of_format_1():
    numbers = (0, 0, 0, 0, 0, 0, 1), (1, 0, 0), (0, 5), ("turn", 2, 1)
    assert JOINTS[0].__getstate__() == (1, "slide", "arm", "tip", "prismatic", *numbers)
    assert (1, "base", tuple(JOINTS), ("turn",), None) == STATE


FAST = Joint("turn", "base", "arm", "continuous", velocity_limit=2)
HELD = KinematicTree([JOINTS[0], FAST, JOINTS[2]], hold={"turn": 0.5})


def test_format_2_adds_a_velocity_limit_and_held_values():
    assert (FAST.__getstate__()[0], FAST.__getstate__()[9:]) == (2, (2,))
    assert HELD.__getstate__() == (2, "base", HELD.edges, ("spare",), None, {"turn": 0.5})
    stored = pickle.loads((STORED / "kinematic-tree-2.pickle").read_bytes())
    for robot in stored, copy.deepcopy(HELD):
        assert (robot.edges, robot.joints) == (HELD.edges, ("spare",))
        expected = [2, 0, 0, math.sin(0.25), 0, 0, math.cos(0.25)]
        assert robot.forward([0], "tip") == pytest.approx(expected, abs=1e-15)


def test_a_stored_robot_with_limits_the_wrong_way_round_now_has_none():
    robot = pickle.loads((STORED / "kinematic-tree-1-crossed.pickle").read_bytes())
    assert robot.limits.tolist() == [[-math.inf, math.inf], [-math.inf, 0.04]]
    assert robot.velocity_limits.tolist() == [math.inf, math.inf]
    assert [edge.kind for edge in robot.edges] == ["floating", "revolute", "prismatic"]
    assert robot.velocity([0, 0], [2, 3], "d").tolist() == [2, 0, 0, 3, 0, 0]


def test_a_pickle_names_only_the_public_classes():
    operations = pickletools.genops(pickle.dumps(KinematicTree(JOINTS), 2))
    named = {argument for operation, argument, _ in operations if operation.name == "GLOBAL"}
    assert named == {"halfturn KinematicTree", "halfturn Joint"}


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_copy_gives_the_same_bits_and_keeps_a_subclass(protocol):
    robot = Named(random_joints(np.random.default_rng(protocol), 50))
    robot.name = "fifty"
    q = np.ones(len(robot.joints))
    for other in pickle.loads(pickle.dumps(robot, protocol)), copy.deepcopy(robot):
        assert (type(other), other.name, other.edges) == (Named, "fifty", robot.edges)
        assert_same_bits(other.forward(q), robot.forward(q))


def test_a_lone_link_is_kept_and_warnings_are_not_repeated():
    assert copy.copy(KinematicTree.from_urdf(robot_xml(["box"]))).links == ("box",)
    with pytest.warns(UserWarning, match="held"):
        robot = KinematicTree([Joint("free", "world", "base", "floating")])
    assert pickle.loads(pickle.dumps(robot)).edges == robot.edges


@pytest.mark.parametrize("junk", [0, -1.5, math.nan, "", b"x", (1, 2), [JOINTS[0]] * 2])
@pytest.mark.parametrize(
    "original",
    [JOINTS[0], KinematicTree(JOINTS), FAST, HELD],
    ids=["joint", "tree", "joint 2", "tree 2"],
)
def test_a_damaged_field_is_refused(original, junk):
    state, cls = original.__getstate__(), type(original)
    for i in range(len(state)):
        if (cls, i, junk) != (Joint, 7, (1, 2)):  # those are good limits
            with pytest.raises(ValueError, match="The pickle is damaged"):
                cls.__new__(cls).__setstate__((*state[:i], junk, *state[i + 1 :]))


def test_a_newer_format_asks_for_an_upgrade():
    with pytest.raises(ValueError, match="Upgrade halfturn"):
        KinematicTree.__new__(KinematicTree).__setstate__((3, *STATE[1:]))
