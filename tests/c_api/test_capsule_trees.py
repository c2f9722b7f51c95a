"""The capsule's entries for transforms, robots and frames. The last two run without the GIL."""

import ctypes
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from c_functions import OPTION, STATUS, by_columns
from capsule import TABLE
from rotation_checks import assert_close, assert_same_bits

from halfturn import FrameTree, Joint, KinematicTree, RigidTransform, Rotation, pose

RNG = np.random.default_rng(0)
POSES = pose.normalize(RNG.normal(size=(41, 7)))
ALL_LINKS = NO_MAX_GAP = -1
OUTSIDE = ("raise", "nan", "hold", "extrapolate")


def rows(array):
    return (None, 0) if array is None else (array.ctypes.data, array.strides[0])


def spaced(shape):
    """Rows with room between them."""
    return np.full((shape[0], 2, *shape[1:]), -7.0)[:, 0]


def test_transforms_are_made_and_read():
    given = np.array([[1.0, 2, 3, 0, 0, 3, 4], [4, 5, 6, 0, 2, 0, 0]])
    expected = [[1, 2, 3, 0, 0, 0.6, 0.8], [4, 5, 6, 0, 1, 0, 0]]
    batch, one = (
        TABLE.transform_from_poses(2, *rows(given[::-1])),
        TABLE.transform_from_pose(given.ctypes),
    )
    assert type(batch) is type(one) is RigidTransform
    assert (one.single, TABLE.transform_size(one), TABLE.transform_size(batch)) == (True, 1, 2)
    assert_close(batch.as_pose(), expected[::-1])
    out = spaced((2, 7))
    assert TABLE.transform_to_poses(batch, 2, *rows(out)) == 0
    assert_same_bits(out, batch.as_pose())
    assert TABLE.transform_to_pose(one, out[1].ctypes) == 0
    assert_close(out[1], expected[0])


def test_what_is_wrong_with_a_transform_is_said():
    class Mine(RigidTransform):
        pass

    out = np.zeros((3, 7))
    assert [TABLE.transform_check(x) for x in (Mine.identity(), Rotation.identity(), out)] == [
        1,
        0,
        0,
    ]
    with pytest.raises(TypeError, match=r"Expected a halfturn\.RigidTransform, not Rotation"):
        TABLE.transform_to_pose(Rotation.identity(), out.ctypes)
    with pytest.raises(ValueError, match="holds 6 transforms, but 3"):
        TABLE.transform_to_poses(Mine.identity(shape=(2, 3)), 3, *rows(out))
    with pytest.raises(ValueError, match=r"p\[0\] has a quaternion that has length zero"):
        TABLE.transform_from_poses(3, *rows(out))
    with pytest.raises(ValueError, match="p has a quaternion that has length zero"):
        TABLE.transform_from_pose(out.ctypes)


ROBOT = KinematicTree(
    Joint(
        f"j{i}",
        f"l{i // 2}",
        f"l{i + 1}",
        ("revolute", "prismatic", "fixed")[i % 3],
        POSES[i],
        POSES[i, :3],
    )
    for i in range(30)
)
Q = RNG.normal(size=(len(POSES), len(ROBOT.joints)))


def on_robot(entry, link, q, base, options, out):
    bad_row = ctypes.c_ssize_t(-2)
    handle = TABLE.kinematic_tree_of(ROBOT)
    status = entry(
        handle, link, len(q), *rows(q), *rows(base), options, *rows(out), ctypes.byref(bad_row)
    )
    return status, bad_row.value


def test_a_robots_sizes_and_names():
    handle = TABLE.kinematic_tree_of(ROBOT)
    assert (TABLE.kinematic_tree_link_count(handle), TABLE.kinematic_tree_joint_count(handle)) == (
        31,
        20,
    )
    assert TABLE.kinematic_tree_link(ROBOT, b"l7") == 7
    with pytest.raises(ValueError, match="l77"):
        TABLE.kinematic_tree_link(ROBOT, b"l77")
    with pytest.raises(TypeError, match=r"Expected a halfturn\.KinematicTree"):
        TABLE.kinematic_tree_of(FrameTree())
    with pytest.raises(ValueError, match="never given its joints"):
        TABLE.kinematic_tree_of(KinematicTree.__new__(KinematicTree))


@pytest.mark.parametrize("base", [None, POSES, np.broadcast_to(POSES[0], POSES.shape)])
@pytest.mark.parametrize("room", [np.empty, spaced])
def test_a_robot_gives_pythons_bits(base, room):
    for link, name in (ALL_LINKS, None), (29, "l29"):
        expected = ROBOT.forward(Q[::-1], name, base=base, scalar_first=True)
        out, first = room(expected.shape), OPTION["SCALAR_FIRST"]
        assert on_robot(TABLE.kinematic_tree_forward, link, Q[::-1], base, first, out) == (0, -1)
        assert_same_bits(out, expected)
    for frame in "body", "world", "aligned":
        expected = ROBOT.jacobian(Q, "l29", frame=frame, base=base, linear_first=True)
        options = OPTION["LINEAR_FIRST"] | OPTION.get(f"{frame.upper()}_FRAME", 0)
        out = room(expected.shape)
        assert on_robot(TABLE.kinematic_tree_jacobian, 29, Q, base, options, out) == (0, -1)
        assert_same_bits(out, expected)


@pytest.mark.parametrize("q", [Q[:1], Q])
@pytest.mark.parametrize("room", [np.empty, spaced])
def test_column_major_transposes_a_jacobian_but_not_a_list_of_poses(q, room):
    for entry, link, expected in [
        (TABLE.kinematic_tree_jacobian, 29, by_columns(ROBOT.jacobian(q, "l29"))),
        (TABLE.kinematic_tree_forward, ALL_LINKS, ROBOT.forward(q)),
    ]:
        out = room(expected.shape)
        assert on_robot(entry, link, q, None, OPTION["COLUMN_MAJOR"], out) == (0, -1)
        assert_same_bits(out, expected)


def test_a_bad_link_or_base_is_reported():
    out, base = np.full((len(Q), 7), -7.0), POSES.copy()
    for entry, link in [
        (TABLE.kinematic_tree_forward, 31),
        (TABLE.kinematic_tree_forward, -2),
        (TABLE.kinematic_tree_jacobian, ALL_LINKS),
    ]:
        assert on_robot(entry, link, Q, None, 0, out) == (STATUS["UNKNOWN_NAME"], -1)
    base[19, 3:] = 0
    assert on_robot(TABLE.kinematic_tree_forward, 3, Q, base, 0, out) == (STATUS["ZERO_QUAT"], 19)
    assert_same_bits(out[:19], ROBOT.forward(Q[:19], "l3", base=base[:19]))
    assert (out[19:] == -7).all()


T0 = 1_800_000_000_000_000_001
STAMPS = T0 + 10 * np.arange(len(POSES)) ** 2


def some_frames(unit="ns"):
    frames = FrameTree(unit=unit)
    frames.add("map", "base", STAMPS.astype("M8[ns]"), POSES)
    frames.set_static("base", "lidar", POSES[0])
    frames.set_static("moon", "crater", POSES[1])
    return frames


def lookup(frames, target, source, times, outside="raise", max_gap=NO_MAX_GAP, options=0):
    out, bad_row = spaced((1 if times is None else len(times), 7)), ctypes.c_ssize_t(-2)
    names = TABLE.frame_tree_of(frames), target.encode(), source.encode()
    settings = OUTSIDE.index(outside), max_gap, options
    status = TABLE.frame_tree_lookup(
        *names, len(out), *rows(times), *settings, *rows(out), ctypes.byref(bad_row)
    )
    return status, bad_row.value, out


@pytest.mark.parametrize("outside", OUTSIDE[1:])
def test_a_lookup_gives_pythons_bits_in_nanoseconds_whatever_the_unit(outside):
    times = (T0 + RNG.integers(-50, 16_050, 600))[::2]
    expected = some_frames().lookup(
        "lidar", "map", times, outside=outside, max_gap=500, scalar_first=True
    )
    found = lookup(some_frames("s"), "lidar", "map", times, outside, 500, OPTION["SCALAR_FIRST"])
    assert found[:2] == (0, -1)
    np.testing.assert_array_equal(found[2], expected)


def test_no_times_is_the_latest_and_the_least_integer_a_gap():
    frames = some_frames()
    assert_close(lookup(frames, "map", "base", None)[2], POSES[-1:])
    assert np.isnan(lookup(frames, "map", "base", np.array([-(2**63)]))[2]).all()


def test_a_failed_lookup_says_why():
    frames, times = some_frames(), np.array([T0, T0 + 15_999, T0 - 1])
    assert lookup(frames, "map", "lidr", times)[:2] == (STATUS["UNKNOWN_NAME"], -1)
    assert lookup(frames, "map", "crater", times)[0] == STATUS["FRAMES_APART"]
    assert lookup(frames, "map", "lidar", times, max_gap=9)[:2] == (STATUS["NO_POSE_THEN"], 1)
    status, bad_row, out = lookup(frames, "map", "base", times)
    assert (status, bad_row) == (STATUS["NO_POSE_THEN"], 2)
    assert_close(out[0], POSES[0])
    assert (out[2] == -7).all()
    with pytest.raises(TypeError, match=r"Expected a halfturn\.FrameTree"):
        TABLE.frame_tree_of(ROBOT)


def test_lookups_run_beside_a_thread_that_adds():
    frames = some_frames()
    expected = frames.lookup("map", "lidar", STAMPS[:-1] + 3)
    with ThreadPoolExecutor(2) as pool:
        asked = [pool.submit(lookup, frames, "map", "lidar", STAMPS[:-1] + 3) for _ in range(200)]
        for i in range(1, 2000):
            frames.add("map", "base", int(STAMPS[-1]) + i, POSES[0])
    for each in asked:
        assert_same_bits(each.result()[2], expected)
