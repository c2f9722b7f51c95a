"""The robots of the package example-robot-data, against Pinocchio and yourdfpy."""

import warnings
from importlib import metadata

import numpy as np
import pytest
from numpy.testing import assert_allclose

from halfturn import KinematicTree, pose

try:
    _PACKAGE = metadata.distribution("example-robot-data")
except metadata.PackageNotFoundError:
    pytest.skip("needs example-robot-data", allow_module_level=True)

FILES = {
    f"{file.parent.parent.name}/{file.name}": str(_PACKAGE.locate_file(file))
    for file in _PACKAGE.files
    if file.suffix == ".urdf"
}
EMPTY = FILES.pop("ur_description/ur3.urdf")
FRAMES = {"body": "LOCAL", "world": "WORLD", "aligned": "LOCAL_WORLD_ALIGNED"}


def opened(path):
    with warnings.catch_warnings():
        if "alex_psyonic_hands" in path:
            warnings.filterwarnings("ignore", ".*mimic one that is not there")
        return KinematicTree.from_urdf(path)


def joint_value(robot, name, q):
    """Of any joint that moves, with its derivative by q."""
    if name in robot.joints:
        return q[robot.joints.index(name)], np.eye(len(q))[robot.joints.index(name)]
    leader, multiplier, offset = next(edge.mimic for edge in robot.edges if edge.name == name)
    value, derivative = joint_value(robot, leader, q)
    return multiplier * value + offset, multiplier * derivative


def for_pinocchio(robot, model, q):
    """Its configuration, and the matrix that takes our rates to its own.

    It takes each mimic as a joint of its own, and a continuous one as a cosine and a sine.
    """
    theirs, chain_rule = np.zeros(model.nq), np.zeros((model.nv, len(q)))
    for name, joint in zip(list(model.names)[1:], list(model.joints)[1:], strict=True):
        if joint.nv == 1:
            value, chain_rule[joint.idx_v] = joint_value(robot, name, q)
            i = joint.idx_q
            theirs[i : i + joint.nq] = value if joint.nq == 1 else (np.cos(value), np.sin(value))
    return theirs, chain_rule


def test_the_empty_file_is_refused_and_missing_leaders_are_reported():
    assert len(FILES) >= 68
    with pytest.raises(ValueError, match=r"ur3\.urdf: The robot has no links"):
        KinematicTree.from_urdf(EMPTY)
    with pytest.warns(UserWarning, match=r"hands\.urdf: .* independent: 'Left_index_q2'"):
        robot = KinematicTree.from_urdf(FILES["alex_description/alex_psyonic_hands.urdf"])
    assert "Left_index_q2" in robot.joints


@pytest.mark.parametrize("name", FILES)
def test_poses_jacobians_and_limits_are_pinocchios(name):
    pin = pytest.importorskip("pinocchio")
    robot, model = opened(FILES[name]), pin.buildModelFromUrdf(FILES[name])
    data = model.createData()
    q = np.random.default_rng(0).uniform(-3, 3, len(robot.joints))

    theirs, chain_rule = for_pinocchio(robot, model, q)
    for i, joint_name in enumerate(robot.joints):
        joint = model.joints[model.getJointId(joint_name)]
        speed = model.velocityLimit[joint.idx_v]
        assert robot.velocity_limits[i] == (speed if 0 < speed < 1e308 else np.inf)
        if joint.nq == 1:
            given = np.isfinite(robot.limits[i])
            expected = np.array([model.lowerPositionLimit, model.upperPositionLimit])[
                :, joint.idx_q
            ]
            assert robot.limits[i, given].tolist() == expected[given].tolist()
    pin.computeJointJacobians(model, data, theirs)
    pin.updateFramePlacements(model, data)

    assert len(robot.links) == sum(frame.type == pin.BODY for frame in model.frames)
    ids = [model.getFrameId(link, pin.BODY) for link in robot.links]
    expected = [data.oMf[i].homogeneous for i in ids]
    assert_allclose(pose.to_matrix(robot.forward(q)), expected, rtol=0, atol=1e-12)
    # Pinocchio crashes when asked for a Jacobian with no columns.
    for frame, reference in FRAMES.items() if model.nv else ():
        found = robot.jacobian(q, robot.links, frame=frame, linear_first=True)
        expected = [pin.getFrameJacobian(model, data, i, getattr(pin, reference)) for i in ids]
        expected = np.reshape(expected, (len(ids), 6, model.nv)) @ chain_rule
        assert_allclose(found, expected, rtol=0, atol=1e-12)
        found = robot.velocity(q, q[::-1], frame=frame, linear_first=True)
        assert_allclose(found, expected @ q[::-1], rtol=0, atol=1e-12)


def test_mimics_are_yourdfpys():
    yourdfpy = pytest.importorskip("yourdfpy")
    compared = 0
    for path in FILES.values():
        robot = opened(path)
        leaders = {edge.mimic[0] for edge in robot.edges if edge.mimic}
        if not leaders or not leaders <= set(robot.joints):
            continue
        peer = yourdfpy.URDF.load(path, load_meshes=False)
        q = dict(zip(robot.joints, np.linspace(-1, 1, len(robot.joints)), strict=True))
        peer.update_cfg(q)
        expected = [peer.get_transform(link) for link in robot.links]
        assert_allclose(pose.to_matrix(robot.forward(q)), expected, rtol=0, atol=1e-12)
        compared += 1
    assert compared >= 5


@pytest.mark.parametrize(
    "name",
    [
        "g1_description/g1_29dof_rev_1_0.urdf",
        "panda_description/panda.urdf",
        "tiago_description/tiago.urdf",
    ],
)
@pytest.mark.parametrize("frame", FRAMES)
def test_velocities_are_pinocchios_with_a_still_and_a_moving_base(name, frame):
    pin = pytest.importorskip("pinocchio")
    robot, model = (
        opened(FILES[name]),
        pin.buildModelFromUrdf(FILES[name], pin.JointModelFreeFlyer()),
    )
    data, rng = model.createData(), np.random.default_rng(1)
    q, rates = rng.uniform(-3, 3, (2, len(robot.joints)))
    theirs, chain_rule = for_pinocchio(robot, model, q)
    ids = [model.getFrameId(link, pin.BODY) for link in robot.links]
    for base, twist in (pose.identity(), np.zeros(6)), (rng.normal(size=7), rng.normal(size=6)):
        theirs[:7], velocity = pose.normalize(base), chain_rule @ rates
        velocity[:6] = twist
        pin.forwardKinematics(model, data, theirs, velocity)
        reference = getattr(pin, FRAMES[frame])
        expected = [pin.getFrameVelocity(model, data, i, reference).vector for i in ids]
        given = {"base": base, "base_velocity": expected[0]} if twist.any() else {}
        found = robot.velocity(q, rates, frame=frame, linear_first=True, **given)
        assert_allclose(found, expected, rtol=0, atol=1e-12)
