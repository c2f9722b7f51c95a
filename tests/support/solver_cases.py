"""Problems for the solver, and judgements of its answers that rest on `forward` alone."""

from dataclasses import replace

import numpy as np
from robot_cases import ARM, random_joints

from halfturn import Joint, KinematicTree, pose

ROBOT = KinematicTree.from_urdf(ARM)
FIELDS = ("q", "base", "reached", "distance", "angle")


def along_x(length):
    return [length, 0, 0, 0, 0, 0, 1]


def two_links(shoulder=(-np.inf, np.inf), elbow=(0, 3)):
    """Both have length 1, and turn about z."""
    return KinematicTree(
        [
            Joint("shoulder", "base", "upper", "revolute", axis=[0, 0, 1], limits=shoulder),
            Joint("elbow", "upper", "lower", "revolute", along_x(1), [0, 0, 1], limits=elbow),
            Joint("wrist", "lower", "hand", origin=along_x(1)),
        ]
    )


def random_robot(seed, count, shape="limbs", metre=1):
    """With slides, mimics, oblique axes and limits. One metre is `metre` of its units."""
    rng = np.random.default_rng(seed)
    joints = random_joints(rng, count, shape)
    units = {joint.name: metre if joint.kind == "prismatic" else 1 for joint in joints}

    def scaled(joint):
        unit, middle, half = units[joint.name], rng.uniform(-1, 1), rng.uniform(0.5, 2)
        limits = (unit * (middle - half), unit * (middle + half))
        changes = {} if joint.kind in ("fixed", "continuous") else {"limits": limits}
        if joint.mimic:
            leader, multiplier, offset = joint.mimic
            changes["mimic"] = (leader, multiplier * unit / units[leader], offset * unit)
        return replace(joint, origin=np.multiply(joint.origin, [metre] * 3 + [1] * 4), **changes)

    return KinematicTree(map(scaled, joints))


def leaves(robot):
    parents = {edge.parent for edge in robot.edges}
    return [link for link in robot.links if link not in parents]


def configurations(robot, *shape, seed=0):
    lower, upper = np.where(np.isinf(robot.limits), [-np.pi, np.pi], robot.limits).T
    return np.random.default_rng(seed).uniform(lower, upper, (*shape, len(robot.joints)))


def misses(robot, link, found, targets):
    """The distances and angles of an answer, after a check of its limits."""
    assert ((robot.limits[:, 0] <= found.q) & (found.q <= robot.limits[:, 1])).all()
    poses, targets = robot.forward(found.q, link, base=found.base), np.asarray(targets, float)
    distance = np.linalg.norm(poses[..., :3] - targets[..., :3], axis=-1)
    if targets.shape[-1] == 3:
        return distance, np.zeros_like(distance)
    return distance, np.linalg.norm(pose.minus(targets, poses)[..., :3], axis=-1)


def share_solved(robot, link, found, targets, tolerance=1e-6):
    """Also checks that the solver's own account agrees."""
    distance, angle = misses(robot, link, found, targets)
    np.testing.assert_allclose(found.distance, distance, rtol=1e-9, atol=tolerance * 1e-4)
    np.testing.assert_allclose(found.angle, angle, rtol=1e-9, atol=1e-10)
    solved = (distance <= tolerance) & (angle <= tolerance)
    solved = solved if isinstance(link, str) else solved.all(axis=-1)
    np.testing.assert_array_equal(found.reached, solved)
    return solved.mean()


def assert_same_solution(found, expected, part=...):
    """`found` has the bits of that part of `expected`."""
    for field in FIELDS:
        ours, theirs = np.asarray(getattr(found, field)), np.asarray(getattr(expected, field))[part]
        assert (ours.shape, ours.tobytes()) == (theirs.shape, theirs.tobytes()), field
