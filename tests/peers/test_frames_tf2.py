"""FrameTree against the real tf2, on recorded bags and on random trees.

tf2 is Debian's python3-tf2, which runs in Debian's own Python. That release is ROS 1's. It keeps
the first of repeated stamps, and rounds stamps to float64 seconds before it interpolates.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from frame_helpers import SECOND, assert_same_poses, random_poses
from programs import UNSANITIZED, run

from halfturn import ExtrapolationError, FrameError, FrameTree

TF2 = """if True:
    import json, sys, rospy, tf2_py
    from geometry_msgs.msg import TransformStamped

    def time(stamp):
        return rospy.Time(*divmod(stamp or 0, 10**9))

    def answer(target, source, stamp, target_time=None, fixed=None):
        try:
            if fixed is None:
                found = buffer.lookup_transform_core(target, source, time(stamp))
            else:
                found = buffer.lookup_transform_full_core(
                    target, time(target_time), source, time(stamp), fixed
                )
        except tf2_py.TransformException as error:
            return type(error).__name__
        p, q = found.transform.translation, found.transform.rotation
        return [p.x, p.y, p.z, q.x, q.y, q.z, q.w]

    answers = []
    for samples, questions in json.load(sys.stdin):
        buffer = tf2_py.BufferCore(rospy.Duration(10**6))
        for parent, child, stamp, pose in samples:
            message = TransformStamped()
            message.header.frame_id, message.child_frame_id = parent, child
            message.header.stamp = time(stamp)
            p, q = message.transform.translation, message.transform.rotation
            p.x, p.y, p.z, q.x, q.y, q.z, q.w = pose
            (buffer.set_transform if stamp else buffer.set_transform_static)(message, "")
        answers.append([answer(*question) for question in questions])
    json.dump(answers, sys.stdout)
"""
ERRORS = {
    "ExtrapolationException": ExtrapolationError,
    "ConnectivityException": FrameError,
    "LookupException": FrameError,
}


def ask_tf2(cases):
    """Each case is samples and questions. A static sample has the time None."""
    if not Path("/usr/lib/python3/dist-packages/tf2_py").exists() or sys.platform != "linux":
        pytest.skip("python3-tf2 is not installed")
    printed = run("/usr/bin/python3", "-I", "-c", TF2, input=json.dumps(cases), env=UNSANITIZED)
    return json.loads(printed)


def compare(frames, questions, answers, tolerance):
    """Returns how many of the questions had a pose for an answer."""
    for (target, source, time, *via), answer in zip(questions, answers, strict=True):
        options = dict(zip(["target_time", "fixed"], via, strict=False))
        if isinstance(answer, str):
            with pytest.raises(ERRORS[answer]):
                frames.lookup(target, source, time, **options)
        else:
            assert_same_poses(frames.lookup(target, source, time, **options), answer, tolerance)
    return sum(not isinstance(answer, str) for answer in answers)


def random_case(seed):
    """Frames hang from earlier ones. Some are static, and some change their parents."""
    rng, samples = np.random.default_rng(seed), []
    names = [f"frame_{n}" for n in range(12)]

    def time(low=9.5, high=20.5):
        return int(rng.integers(low * SECOND, high * SECOND))

    for n, child in enumerate(names[1:], 1):
        parents = rng.choice(names[:n], 2).tolist()
        if rng.random() < 0.3:
            samples.append((parents[0], child, None, random_poses(rng, 1)[0].tolist()))
            continue
        change = time() if rng.random() < 0.2 else 0
        times = {time(9, 10), time(20, 21), *(time() for _ in range(rng.integers(1, 40)))}
        for stamp, pose in zip(times, random_poses(rng, len(times)).tolist(), strict=True):
            samples.append((parents[stamp > change], child, stamp, pose))
    questions = [(*rng.choice(names, 2, replace=False).tolist(), time()) for _ in range(100)]
    questions += [(*question, time(), str(rng.choice(names))) for question in questions[:30]]
    questions += [(parent, child, stamp) for parent, child, stamp, _ in samples[::20] if stamp]
    return samples, [*questions, ("frame_0", "nowhere", time())]


def test_random_trees_agree_with_tf2():
    cases = [random_case(seed) for seed in range(12)]
    poses = 0
    for (samples, questions), answers in zip(cases, ask_tf2(cases), strict=True):
        frames = FrameTree("ns")
        for parent, child, time, pose in samples:
            if time is None:
                frames.set_static(parent, child, pose)
            else:
                frames.add(parent, child, time, pose)
        poses += compare(frames, questions, answers, 1e-10)
    assert 1200 < poses < sum(len(questions) for _, questions in cases) - 50


def read_bag(path):
    """The tree of a bag, and its samples for tf2."""
    highlevel = pytest.importorskip("rosbags.highlevel")
    frames, samples = FrameTree("ns"), {}
    with highlevel.AnyReader([path]) as reader:
        topics = [c for c in reader.connections if c.topic in ("/tf", "/tf_static")]
        for connection, _, data in reader.messages(topics):
            message = reader.deserialize(data, connection.msgtype)
            static = connection.topic == "/tf_static"
            frames.add_msg(message, static=static)
            for each in message.transforms:
                stamp, p, q = each.header.stamp, each.transform.translation, each.transform.rotation
                time = None if static else stamp.sec * SECOND + stamp.nanosec
                pose = [p.x, p.y, p.z, q.x, q.y, q.z, q.w]
                samples[each.child_frame_id, time] = (
                    each.header.frame_id,
                    each.child_frame_id,
                    time,
                    pose,
                )
    return frames, list(samples.values())


@pytest.mark.parametrize(
    ("name", "root", "leaf", "tolerance"),
    [
        ("nav2_turtlebot.mcap", "map", "rplidar_link", 1e-9),
        # tf2 is off by up to 0.24 microseconds at these stamps.
        ("tf_example.bag", "odom", "base_link", 1e-6),
    ],
)
def test_bags_agree_with_tf2(recordings, name, root, leaf, tolerance):
    frames, samples = read_bag(recordings / name)
    rng, names = np.random.default_rng(0), sorted({root, *frames.parents})
    first, last = frames.span(root, leaf)
    times = rng.integers(first - SECOND, last + SECOND, 600).tolist()
    questions = [(root, leaf, time) for time in [None, first, last, last + SECOND, *times[:300]]]
    questions += [(*rng.choice(names, 2, replace=False).tolist(), time) for time in times[300:]]
    questions += [(leaf, leaf, time, last, root) for time in times[:50]]
    (answers,) = ask_tf2([(samples, questions)])
    assert compare(frames, questions, answers, tolerance) > 600


def test_a_dropout_in_a_bag_can_be_marked(recordings):
    frames, _ = read_bag(recordings / "nav2_turtlebot.mcap")
    assert len(frames.parents) == 33
    assert frames.span("map", "rplidar_link") == (929_800_000_000, 1_025_496_000_000)
    expected = [18.868417652549, 10.047897247876, 0.192915, 0, 0, 0.996872107208, 0.079031651065]
    assert_same_poses(frames.lookup("map", "rplidar_link", 975_123_456_789), expected, 1e-11)
    milliseconds = np.arange(929_800, 1_025_496) * 10**6
    poses = frames.lookup("map", "rplidar_link", milliseconds, outside="nan", max_gap=2 * SECOND)
    assert np.isnan(poses[:, 0]).sum() == 2297
