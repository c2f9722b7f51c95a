"""FrameTree: edges, the walk between frames, the forms of input, and the errors."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from frame_helpers import (
    IDENTITY,
    SECOND,
    T0,
    along_x,
    assert_same_poses,
    at,
    odometry,
    random_poses,
    tf_message,
    transform_stamped,
)

import halfturn
from halfturn import ExtrapolationError, FrameError, FrameTree, RigidTransform, Slerp, pose

NAN = float("nan")
HALF = 0.5**0.5


@pytest.fixture
def frames():
    tree = FrameTree()
    tree.set_static("base", "lidar", at(y=1))
    tree.add("map", "base", [50, 52], [at(), at(4, yaw=np.pi / 2)])
    return tree


def test_each_edge_is_interpolated_alone(frames):
    assert_same_poses(frames.lookup("map", "lidar", 51), at(2 - HALF, HALF, yaw=np.pi / 4))
    assert_same_poses(
        frames.lookup("lidar", "map", 51), at(-2 * HALF, 2 * HALF - 1, yaw=-np.pi / 4)
    )


def test_a_time_out_of_range_names_the_edge_its_span_and_the_index(frames):
    words = r"times\[1, 0\] is 53 s, 1 s past .* 'map' to 'base', .* from 50 to 52 s"
    with pytest.raises(ExtrapolationError, match=words) as caught:
        frames.lookup("map", "lidar", [[51], [53], [54]])
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.parent, error.child, error.first, error.last) == ("map", "base", 50, 52)
    assert issubclass(ExtrapolationError, FrameError)
    assert issubclass(FrameError, ValueError)


def test_the_index_is_the_first_bad_one_in_the_times_themselves(frames):
    frames.add("world", "map", [50.5, 60], IDENTITY)
    with pytest.raises(ExtrapolationError, match=r"times\[1\] is 50.25 s.*'world' to 'map'"):
        frames.lookup("world", "lidar", [51, 50.25, 53])
    with pytest.raises(ExtrapolationError, match=r"times\[1, 0\] is 53 s"):
        frames.apply("map", "lidar", [[51], [53]], np.zeros((5, 2, 9, 3)))
    with pytest.raises(ExtrapolationError, match=r"target_time is 49 s, 1 s before"):
        frames.apply("lidar", "lidar", 51, np.zeros((9, 3)), target_time=49, fixed="map")


def test_only_the_edges_between_two_frames_matter(frames):
    before = frames.lookup("map", "lidar", 51)
    frames.add("map", "tag", [0, 1], IDENTITY)
    assert np.array_equal(frames.lookup("map", "lidar", 51), before)
    assert frames.lookup("base", "lidar", [-1e9, 1e9]).tolist() == [at(y=1)] * 2
    assert frames.lookup("base", "base", 7).tolist() == IDENTITY
    assert frames.span("base", "lidar") is frames.span("base", "base") is None


@pytest.mark.parametrize("together", [False, True])
def test_late_stamps_fit_in_and_the_last_of_repeated_ones_counts(together):
    frames, times, poses = FrameTree(), [0, 2, 2, 1], along_x([0, 2, 6, 5])
    for sample in [(times, poses)] if together else zip(times, poses, strict=True):
        frames.add("a", "b", *sample)
    assert frames.lookup("a", "b", [0.5, 1.5])[:, 0].tolist() == [2.5, 5.5]


def test_a_frame_may_change_its_parent():
    frames = FrameTree()
    frames.set_static("w", "table", at(1))
    frames.set_static("w", "hand", at(y=2))
    frames.add("hand", "cup", [2, 3], at(z=3))
    frames.add("table", "cup", [0, 1], at(z=1))
    assert frames.lookup("w", "cup", [1.5, 2.5, 2])[:, :3].tolist() == [[1, 0, 1], *[[0, 2, 3]] * 2]
    assert frames.parents == {"table": "w", "hand": "w", "cup": "hand"}
    assert frames.span("w", "cup") == (0, 3)
    assert "cup: 4 samples at 1 Hz, from 0 to 3 s, earlier in table" in str(frames)


def test_the_earlier_sample_holds_for_every_row_between_two_parents():
    frames, times = FrameTree(), np.arange(0, 1.25, 1 / 64)
    frames.add("table", "cup", [0, 1], along_x([0, 1]))
    frames.add("hand", "cup", [2, 3], at(9))
    assert np.array_equal(frames.lookup("table", "cup", times)[:, 0], np.minimum(times, 1))
    assert (frames.lookup("table", "cup", times + 0.5)[32:, 0] == 1).all()
    assert frames.lookup("table", "cup", [1.1, 1.2, 1.3])[:, 0].tolist() == [1, 1, 1]


def test_the_span_follows_the_parent_of_each_time():
    frames = FrameTree()
    frames.add("w", "table", [0.5, 100], IDENTITY)
    frames.add("w", "hand", [-50, -40], IDENTITY)
    frames.add("table", "cup", [0, 1], at(z=1))
    frames.add("hand", "cup", [2, 3], at(z=3))
    assert frames.span("w", "cup") == (0.5, 1.999999999)
    assert frames.lookup("w", "cup").tolist() == at(z=1)


def test_one_leading_slash_is_dropped():
    frames = FrameTree()
    frames.set_static("/odom", "r1/base", at(1))
    frames.set_static("/r1/base", np.str_("kamera_ü"), at(2))
    assert frames.lookup("odom", "/kamera_ü")[0] == 3
    assert frames.parents == {"r1/base": "odom", "kamera_ü": "r1/base"}


@pytest.mark.parametrize("form", [lambda row: row, lambda row: [row]])
def test_a_rounded_quaternion_is_normalised_and_zeros_name_the_child(form):
    frames = FrameTree()
    frames.set_static("a", "b", form([0, 0, 0, 0, 0, 0.71, 0.71]))
    assert frames.apply("a", "b", 0, [10, 0, 0]).tolist() == [0, 10, 0]
    with pytest.raises(FrameError, match=r"to 'c', pose.* length zero"):
        frames.set_static("a", "c", form([0] * 7))


@pytest.mark.parametrize("rows", [1, slice(None)])
def test_poses_go_in_as_numbers_matrices_or_transforms(rows):
    poses, times = random_poses(np.random.default_rng(0), 3)[rows], np.arange(3)[rows]
    w_first = poses[..., [0, 1, 2, 6, 3, 4, 5]]
    forms = [poses.tolist(), pose.to_matrix(poses), RigidTransform.from_pose(poses), w_first]
    for form in forms:
        for scalar_first in {form is w_first, form is not forms[0]}:
            frames = FrameTree()
            frames.add("a", "b", times, form, scalar_first=scalar_first)
            assert_same_poses(frames.lookup("a", "b", times), poses)
    assert np.allclose(frames.lookup("a", "b", times, scalar_first=True), w_first)


def test_float32_poses_are_normalised_in_float64():
    frames = FrameTree()
    frames.add("a", "b", [0, 1], random_poses(np.random.default_rng(0), 2).astype(np.float32))
    moved = frames.apply("a", "b", 0.5, np.eye(3)) - frames.lookup("a", "b", 0.5)[:3]
    assert np.allclose(moved @ moved.T, np.eye(3), rtol=0, atol=1e-14)
    assert pickle.loads(pickle.dumps(frames)).span("a", "b") == (0, 1)


def test_one_edge_has_the_bits_of_slerp():
    rng = np.random.default_rng(1)
    frames, times = FrameTree(), np.sort(rng.integers(0, 8 * 64, 500)) / 64
    frames.add("a", "b", np.arange(9), random_poses(rng, 9))
    times = times[times % 1 > 0]
    stored = np.frombuffer(frames.__getstate__()[3][0][3]).reshape(9, 7)
    knots = RigidTransform.identity()
    knots.__setstate__((1, (9,), np.roll(stored, 4, axis=1).tobytes(), None))
    curve = Slerp(np.arange(9), knots)(times)
    assert np.array_equal(frames.lookup("a", "b", times), curve.as_pose())


@pytest.mark.parametrize(
    ("outside", "expected"),
    [("nan", [NAN, 1, NAN]), ("hold", [0, 1, 10]), ("extrapolate", [-2, 1, 18])],
)
def test_times_beyond_the_samples(outside, expected, strict_floats):
    frames = FrameTree()
    frames.add("a", "b", [0, 1, 2], along_x([0, 2, 10]))
    found = frames.lookup("a", "b", [-1, 0.5, 3, NAN], outside=outside)
    np.testing.assert_array_equal(found[:, 0], [*expected, NAN])
    assert np.array_equal(np.isnan(found).any(axis=1), np.isnan(found).all(axis=1))


def test_a_lone_sample_answers_only_its_own_time():
    frames = FrameTree()
    frames.add("a", "b", 0, at(3))
    assert frames.lookup("a", "b", 0)[0] == frames.lookup("a", "b", 1, outside="hold")[0] == 3
    for outside in ("raise", "extrapolate"):
        with pytest.raises(ExtrapolationError, match="one sample, at 0 s"):
            frames.lookup("a", "b", 1e-9, outside=outside)


def test_a_time_inside_a_long_step_is_refused():
    frames = FrameTree()
    frames.add("a", "b", [0, 0.1, 2.4], along_x([0, 1, 2]))
    assert frames.lookup("a", "b", [0.05, 0.1, 2.4], max_gap=0.1)[:, 0].tolist() == [0.5, 1, 2]
    with pytest.raises(ExtrapolationError, match=r"times\[1\] is 1 s, in a step of 2.3 s"):
        frames.lookup("a", "b", [0, 1], max_gap=np.timedelta64(100, "ms"))
    for outside in ("nan", "hold", "extrapolate"):
        assert np.isnan(frames.lookup("a", "b", 1, max_gap=2, outside=outside)).all()
    assert frames.lookup("a", "b", 1.25, max_gap=np.inf)[0] == 1.5


def test_a_gap_spoils_only_the_steps_beside_it(strict_floats):
    frames = FrameTree()
    frames.add("a", "b", range(4), along_x([0, 1, NAN, 3]))
    times, expected = [0.5, 1, 1.5, 2, 2.5, 3], [0.5, 1, NAN, NAN, NAN, 3]
    np.testing.assert_array_equal(
        frames.lookup("a", "b", times)[:, 6], np.multiply(expected, 0) + 1
    )
    np.testing.assert_array_equal(frames.apply("a", "b", times, [0, 0, 0])[:, 0], expected)


def test_no_time_is_the_latest_common_one(frames):
    frames.add("world", "map", [0, 51], along_x([0, 51]))
    assert frames.span("world", "lidar") == (50, 51)
    assert np.array_equal(frames.lookup("world", "lidar"), frames.lookup("world", "lidar", 51))
    assert frames.apply("world", "base", None, [[0, 0, 0]] * 2).tolist() == [[53, 0, 0]] * 2
    assert frames.lookup("world", "map", 0)[0] == 0
    frames.add("base", "arm", [60, 61], IDENTITY)
    for ask in (frames.span, frames.lookup):
        with pytest.raises(ExtrapolationError, match="no time in common") as caught:
            ask("world", "arm")
        assert (caught.value.child, caught.value.last) == ("map", 51)


def test_history_drops_what_is_behind_each_edges_newest():
    frames = FrameTree("ms", history=np.timedelta64(2, "s"))
    frames.add("a", "slow", [0, 10], IDENTITY)
    frames.add("old", "b", 0, IDENTITY)
    frames.add("a", "b", np.arange(1, 5001), IDENTITY)
    with pytest.warns(UserWarning, match="history"):
        frames.add("a", "b", 7, IDENTITY)
    assert (frames.span("a", "b"), frames.span("a", "slow")) == ((3000, 5000), (0, 10))
    assert (frames.unit, frames.history) == ("ms", 2000)
    with pytest.raises(FrameError, match="no frame 'old'"):
        frames.span("old", "b")


def test_static_and_moving_edges_do_not_mix(frames):
    frames.set_static("map", "lidar", at(9))
    assert frames.lookup("map", "lidar", 0)[0] == 9
    with pytest.raises(FrameError, match=r"is static.*remove\('lidar'\)"):
        frames.add("map", "lidar", 0, IDENTITY)
    with pytest.raises(FrameError, match=r"has samples.*remove\('base'\)"):
        frames.set_static("map", "base", IDENTITY)
    frames.remove("/base")
    frames.set_static("map", "base", IDENTITY)
    assert frames.span("lidar", "base") is None


def test_errors_name_unknown_frames_separate_roots_and_loops(frames):
    for ask in (frames.lookup, frames.span, lambda *names: frames.lookup(*names, [])):
        with pytest.raises(FrameError, match=r"no frame 'lidr'.* 'lidar'"):
            ask("map", "/lidr")
    with pytest.raises(FrameError, match=r"no frame 'bass'.* 'base'"):
        frames.remove("bass")
    with pytest.raises(FrameError, match="'map' is a root"):
        frames.remove("map")
    with pytest.raises(FrameError, match="empty"):
        FrameTree().lookup("a", "a")
    frames.set_static("dock", "plug", IDENTITY)
    with pytest.raises(FrameError, match="roots 'dock' and 'map'"):
        frames.lookup("plug", "lidar", 51)
    frames.set_static("lidar", "cap", IDENTITY)
    frames.set_static("lidar", "map", IDENTITY)
    for ask in (frames.lookup, frames.span):
        with pytest.raises(FrameError, match="'lidar', 'base' and 'map' form a loop"):
            ask("map", "cap")
    assert frames.lookup("lidar", "cap", 0).tolist() == IDENTITY
    assert "base (in map): 2 samples" in str(frames)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        (lambda f: f.add("map", "new", [1, 2], [at(), [0] * 7]), FrameError, r"'new', poses\[1\]"),
        (lambda f: f.add("map", "base", [1, NAN], at()), ValueError, r"times\[1\] is a gap"),
        (lambda f: f.add("map", "base", [1, None], at()), ValueError, r"times\[1\] is a gap"),
        (lambda f: f.add("map", "base", np.inf, at()), ValueError, "times is inf"),
        (lambda f: f.add("map", "base", None, at()), TypeError, "times"),
        (lambda f: f.add("map", "base", 1, [at(), at()]), ValueError, "a time of its own"),
        (lambda f: f.add("map", "base", [1, 2, 3], [at()] * 2), ValueError, "a time of its own"),
        (lambda f: f.add("map", "base", 1, [0, 0, 0, 1]), ValueError, r"shape \(..., 7\)"),
        (lambda f: f.add("map", "base", 1, np.diag([1, 1, -1, 1])), ValueError, "reflection"),
        (lambda f: f.add("map", "base", 1, "pose"), TypeError, "real numbers"),
        (lambda f: f.add("new", "/new", 1, at()), FrameError, "its own parent"),
        (lambda f: f.add("new", "/", 1, at()), FrameError, "empty"),
        (lambda f: f.add("a\0b", "new", [1], at()), FrameError, "null"),
        (lambda f: f.add(b"map", "base", 1, at()), TypeError, "parent must be a frame's name"),
        (lambda f: f.set_static("map", "new", [at()] * 2), ValueError, "one pose"),
        (lambda f: f.add_joints("robot.urdf", 0, [0]), TypeError, "KinematicTree"),
        (lambda f: f.lookup("map", "base", outside="clamp"), ValueError, "'hold'"),
        (lambda f: f.lookup("map", "base", max_gap=-1), ValueError, "max_gap is -1"),
        (lambda f: f.lookup("map", "base", max_gap=NAN), ValueError, "max_gap is nan"),
        (lambda f: f.lookup("map", "base", max_gap=[1, 2]), ValueError, "one length"),
        (lambda f: f.lookup("map", "base", target_time=51), TypeError, "fixed"),
        (lambda f: f.lookup("map", "base", fixed="map"), TypeError, "target_time"),
        (lambda f: f.lookup("map", 51), TypeError, "source must be"),
        (lambda f: f.apply("map", "base", [51] * 2, np.ones((3, 3))), ValueError, "broadcast"),
        (lambda f: f.apply("map", "base", 51, np.ones((3, 4))), ValueError, "points must have"),
        (lambda _: FrameTree("sec"), ValueError, "'ms'"),
        (lambda _: FrameTree(history=-1), ValueError, "history is -1"),
        (lambda _: FrameTree(history=np.datetime64(1, "s")), TypeError, "not a date"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(frames, change, error, words):
    before = frames.__getstate__()
    with pytest.raises(error, match=words):
        change(frames)
    assert frames.__getstate__() == before
    with pytest.raises(FrameError, match="no frame"):
        frames.span("new", "new")


def test_messages_of_each_kind_are_added():
    frames = FrameTree("ns")
    frames.add_msg(transform_stamped("odom", "base", T0, at(0)))
    frames.add_msg(odometry("odom", "base", T0 + 4, at(4)))
    frames.add_msg(tf_message(transform_stamped("/base", "lidar", 0, at(y=1))), static=True)
    later = [transform_stamped("odom", "base", T0 + 8, at(x)) for x in (7, 8, np.float32(12))]
    frames.add_msg(iter([later[0], tf_message(), tf_message(*later[1:])]))
    frames.add_msg([])
    assert frames.lookup("odom", "lidar", [T0 + 1, T0 + 6])[:, :2].tolist() == [[1, 1], [8, 1]]


@pytest.mark.parametrize(
    ("bad", "error", "words"),
    [
        (
            transform_stamped("map", "b", 0, [0] * 7),
            FrameError,
            r"\[1\].transforms\[1\] .*'b'.*zero",
        ),
        (transform_stamped("map", "b", 0, ["1"] * 7), TypeError, r"\[1\] .*'b'.*real numbers"),
        (transform_stamped("map", "b", 10**30, at()), FrameError, r"'b'.*291 years"),
        (transform_stamped("map", None, 0, at()), TypeError, "strings"),
        (transform_stamped("", "b", 0, at()), FrameError, r"empty.*'b'"),
        (transform_stamped("base", "lidar", 0, at()), FrameError, "'lidar' is static"),
        (SimpleNamespace(header=None, pose=None), TypeError, r"transforms\[1\] must be.*use add"),
    ],
)
def test_one_bad_message_refuses_them_all(frames, bad, error, words):
    before, good = frames.__getstate__(), transform_stamped("map", "base", 60 * SECOND, at())
    with pytest.raises(error, match=words):
        frames.add_msg([good, tf_message(transform_stamped("map", "new", 0, at()), bad)])
    assert frames.__getstate__() == before


@pytest.mark.parametrize("value", [None, "tf", 3, [3], SimpleNamespace, [[]]])
def test_what_is_no_message_is_refused(value):
    with pytest.raises(TypeError, match="must be a TransformStamped"):
        FrameTree().add_msg(value)


def test_joints_become_edges():
    joint = halfturn.Joint
    joints = [
        joint("mount", "base", "rail", origin=at(z=1)),
        joint("slide", "rail", "cart", "prismatic"),
        joint("copy", "cart", "flag", "revolute", axis=(0, 0, 1), mimic=("slide", 2, 0)),
        joint("unused", "cart", "lid", "revolute"),
    ]
    frames = FrameTree()
    robot = halfturn.KinematicTree(joints, joints=["slide"])
    frames.add_joints(robot, [0, 1], [[0], [0.5]])
    frames.add_joints(robot, 2, SimpleNamespace(name=["other", "slide"], position=[9.0, 1.0]))
    assert frames.parents == {"rail": "base", "cart": "rail", "flag": "cart"}
    assert frames.span("base", "rail") is None
    assert_same_poses(frames.lookup("base", "flag", 1.5), at(0.75, 0, 1, yaw=1.5))
    frames.remove("flag")
    frames.set_static("cart", "flag", IDENTITY)
    with pytest.raises(FrameError, match="'flag' is static"):
        frames.add_joints(robot, 3, {"slide": 0})
    assert frames.span("base", "cart") == (0, 2)


def test_results_broadcast_and_go_to_out(frames):
    times, points = np.linspace(50, 52, 6).reshape(2, 3), np.arange(12.0).reshape(4, 1, 1, 3)
    poses = frames.lookup("map", "lidar", times)
    assert np.allclose(frames.apply("map", "lidar", times, points), pose.apply(poses, points))
    out = np.empty((7, 3, 2)).T
    assert frames.lookup("map", "lidar", times, out=out) is out
    assert np.array_equal(out, poses)
    cloud = np.ones((6, 4), np.float32)
    frames.apply("map", "lidar", times.ravel(), cloud[:, :3], out=cloud[:, :3])
    assert np.allclose(cloud, np.c_[pose.apply(poses, [1, 1, 1]).reshape(6, 3), np.ones(6)])
    assert frames.lookup("map", "lidar", np.empty((0, 2))).shape == (0, 2, 7)


def test_a_long_chain_needs_no_deep_stack():
    frames = FrameTree()
    for n in range(5000):
        frames.add(str(n), str(n + 1), 0, at(1))
    assert frames.lookup("5000", "0")[0] == -5000
    assert len(str(frames).splitlines()) == 5001


def test_printing_shows_the_tree(frames):
    frames.add("map", "tag", 1.5, IDENTITY)
    assert str(frames).splitlines() == [
        "map",
        "  base: 2 samples at 0.5 Hz, from 50 to 52 s",
        "    lidar: static",
        "  tag: 1 sample, at 1.5 s",
    ]
    assert repr(frames) == "<FrameTree of 4 frames, with times in s>"
