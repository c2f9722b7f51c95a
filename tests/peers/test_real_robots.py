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

    # Pinocchio takes each mimic as a joint of its own, and a continuous one as a cosine and a sine.
    theirs, chain_rule = np.zeros(model.nq), np.zeros((model.nv, len(q)))
    for joint_name, joint in zip(list(model.names)[1:], list(model.joints)[1:], strict=True):
        value, chain_rule[joint.idx_v] = joint_value(robot, joint_name, q)
        i = joint.idx_q
        theirs[i : i + joint.nq] = value if joint.nq == 1 else (np.cos(value), np.sin(value))
        if joint.nq == 1 and joint_name in robot.joints:
            limits = robot.limits[robot.joints.index(joint_name)]
            given = np.isfinite(limits)
            expected = np.array([model.lowerPositionLimit[i], model.upperPositionLimit[i]])
            assert limits[given].tolist() == expected[given].tolist()
    pin.computeJointJacobians(model, data, theirs)
    pin.updateFramePlacements(model, data)

    assert len(robot.links) == sum(frame.type == pin.BODY for frame in model.frames)
    ids = [model.getFrameId(link, pin.BODY) for link in robot.links]
    expected = [data.oMf[i].homogeneous for i in ids]
    assert_allclose(pose.to_matrix(robot.forward(q)), expected, rtol=0, atol=1e-12)
    # Pinocchio crashes when asked for a Jacobian with no columns.
    for frame, reference in FRAMES.items() if model.nv else ():
        found = [robot.jacobian(q, link, frame=frame, linear_first=True) for link in robot.links]
        expected = [pin.getFrameJacobian(model, data, i, getattr(pin, reference)) for i in ids]
        expected = np.reshape(expected, (len(ids), 6, model.nv)) @ chain_rule
        assert_allclose(found, expected, rtol=0, atol=1e-12)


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
