"""Robots for the tests, and their links' poses by plain 4x4 matrices."""

import numpy as np
from programs import ROOT

from halfturn import Joint

ARM = ROOT / "examples" / "reach.urdf"
FRAMES = ["body", "world", "aligned"]
# How each link chooses its parent among the `i` links before it.
SHAPES = {
    "chain": lambda i, _: i - 1,
    "star": lambda *_: 0,
    "binary": lambda i, _: (i - 1) // 2,
    "bushy": lambda i, rng: int(rng.integers(i)),
    "limbs": lambda i, rng: i - 1 if rng.random() < 0.8 else int(rng.integers(i)),
}


def some_axis(rng):
    """The kernels treat the coordinate axes apart."""
    return rng.normal(size=3) * (np.eye(3)[rng.integers(3)] if rng.random() < 0.6 else 1)


def random_joints(rng, count, shape="limbs"):
    """Joints of every kind, in no order, with each part of an origin sometimes left out."""
    joints, moving = [], []
    for i in range(1, count + 1):
        kind = str(rng.choice(["revolute", "revolute", "continuous", "prismatic", "fixed"]))
        position = rng.normal(size=3) * (rng.random() < 0.8)
        turn = [*some_axis(rng) * rng.normal() * (rng.random() < 0.7), rng.normal()]
        mimic = None
        if kind != "fixed":
            if moving and rng.random() < 0.2:
                mimic = (str(rng.choice(moving)), *rng.uniform(-1.5, 1.5, 2))
            moving.append(f"j{i}")
        links = f"l{SHAPES[shape](i, rng)}", f"l{i}"
        origin, axis = [*position, *turn], some_axis(rng)
        joints.append(Joint(f"j{i}", *links, kind, origin, axis, mimic=mimic))
    return [joints[i] for i in rng.permutation(count)]


def skew(v):
    return np.array([[0, -v[2], v[1]], [v[2], 0, -v[0]], [-v[1], v[0], 0]])


def matrix(pose):
    """Of one pose, in the type of its numbers, which may be mpmath's."""
    pose = np.asarray(pose)
    result, k = np.eye(4, dtype=pose.dtype), skew(pose[3:6])
    result[:3, :3] += (pose[6] * k + k @ k) * (2 / (pose[3:] @ pose[3:]))
    result[:3, 3] = pose[:3]
    return result


def matrices(poses):
    poses = np.asarray(poses, float)
    return np.reshape([matrix(p) for p in poses.reshape(-1, 7)], (*poses.shape[:-1], 4, 4))


def link_matrices(joints, values, number=float, maths=np):
    """Each link's matrix by its name. `values` has the independent joints that are not at 0."""
    by_name = {joint.name: joint for joint in joints}

    def value(joint):
        if joint.mimic is None:
            return number(values.get(joint.name, 0))
        leader, multiplier, offset = joint.mimic
        return multiplier * value(by_name[leader]) + offset

    def local(joint):
        axis, motion = np.array([number(x) for x in joint.axis]), matrix([number(0)] * 6 + [1])
        axis = axis / (axis @ axis) ** 0.5
        if joint.kind == "prismatic":
            motion[:3, 3] = axis * value(joint)
        elif joint.kind != "fixed":
            k, angle = skew(axis), value(joint)
            motion[:3, :3] += k * maths.sin(angle) + k @ k * (1 - maths.cos(angle))
        return matrix([number(x) for x in joint.origin]) @ motion

    above = {joint.child: joint for joint in joints}
    found = {joint.parent: np.eye(4) for joint in joints if joint.parent not in above}

    def place(link):
        if link not in found:
            found[link] = place(above[link].parent) @ local(above[link])
        return found[link]

    return {link: place(link) for link in [*found, *above]}


def joint_xml(name, parent, child, kind="fixed", inside=""):
    ends = f'<parent link="{parent}"/><child link="{child}"/>'
    return f'<joint name="{name}" type="{kind}">{ends}{inside}</joint>\n'


def robot_xml(links, *joints):
    declared = "".join(f'<link name="{link}"/>\n' for link in links)
    return f'<robot name="test">\n{declared}{"".join(joints)}</robot>\n'


def chain_xml(links):
    inside = '<origin xyz="0.5 0 0" rpy="0 0 0"/><axis xyz="0 0 1"/>'
    joints = (joint_xml(f"j{i}", i - 1, i, "continuous", inside) for i in range(1, links))
    return robot_xml(range(links), *joints)


def assert_same_bits(found, expected):
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    assert found.tobytes() == expected.tobytes()
