"""Poses and messages for the tests of FrameTree."""

from types import SimpleNamespace

import numpy as np

SECOND = 10**9
T0 = 1_760_000_000_123_456_789
IDENTITY = [0, 0, 0, 0, 0, 0, 1]


def at(x=0, y=0, z=0, yaw=0):
    return [x, y, z, 0, 0, np.sin(yaw / 2), np.cos(yaw / 2)]


def along_x(xs):
    return [at(x) for x in xs]


def random_poses(rng, count, turn=None):
    """Any rotations, or else a walk with steps of about `turn`."""
    q = rng.normal(size=(count, 4))
    if turn is not None:
        q = q[0] + turn * q.cumsum(axis=0)
    return np.hstack([rng.normal(size=(count, 3)), q / np.linalg.norm(q, axis=1, keepdims=True)])


def stamp(nanoseconds):
    return SimpleNamespace(sec=nanoseconds // SECOND, nanosec=nanoseconds % SECOND)


def _fields(names, values):
    return SimpleNamespace(**dict(zip(names, values, strict=True)))


def transform_stamped(parent, child, nanoseconds, pose):
    return SimpleNamespace(
        header=SimpleNamespace(frame_id=parent, stamp=stamp(nanoseconds)),
        child_frame_id=child,
        transform=SimpleNamespace(
            translation=_fields("xyz", pose[:3]), rotation=_fields("xyzw", pose[3:])
        ),
    )


def odometry(*arguments):
    message = transform_stamped(*arguments)
    transform = vars(message).pop("transform")
    inner = SimpleNamespace(position=transform.translation, orientation=transform.rotation)
    message.pose = SimpleNamespace(pose=inner)
    return message


def tf_message(*transforms):
    return SimpleNamespace(transforms=list(transforms))


def assert_same_poses(actual, expected, tolerance=1e-13):
    """Either sign of a quaternion will do. Gaps must match."""
    actual, expected = np.asarray(actual), np.array(expected, float)
    assert actual.shape == expected.shape
    opposite = (actual[..., 3:] * expected[..., 3:]).sum(axis=-1, keepdims=True) < 0
    expected[..., 3:] *= np.where(opposite, -1, 1)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)
