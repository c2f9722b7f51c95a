"""A FrameTree on logs as they really are: long, looped, partly bad, and from several publishers."""

import sys
import weakref
from collections import deque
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
    random_poses,
    stamp,
    tf_message,
    transform_stamped,
)
from programs import ROOT, run

from halfturn import FrameError, FrameTree, Joint, KinematicTree

NAN = float("nan")


@pytest.fixture
def frames():
    tree = FrameTree()
    tree.set_static("base", "lidar", at(y=1))
    tree.add("map", "base", [50, 51, 54, 55, 56], along_x([0, 1, 4, NAN, 6]))
    return tree


def test_can_lookup_is_true_where_there_is_a_pose(frames):
    times = [49, 50, 50.5, 52, 54.5, 55, 56, 57, NAN, np.inf]
    expected = [False, True, True, True, False, False, True, False, False, False]
    assert frames.can_lookup("map", "lidar", times).tolist() == expected
    assert [frames.can_lookup("lidar", "map", time) for time in times] == expected
    assert frames.can_lookup("map", "lidar", [50.5, 52], max_gap=1).tolist() == [True, False]
    assert frames.can_lookup("map", "lidar", stamp(51 * SECOND)) is True
    assert frames.can_lookup("base", "lidar", [1e9, np.inf]).tolist() == [True, False]
    assert frames.can_lookup("map", "lidar") is True


def test_can_lookup_is_false_for_frames_that_are_unknown_or_apart(frames):
    frames.set_static("dock", "plug", IDENTITY)
    frames.add("base", "arm", [0, 1], IDENTITY)
    for loop in ("ab", "ba"):
        frames.set_static(*loop, IDENTITY)
    for pair in [("map", "lidr"), ("", "map"), ("no", "no"), ("map", "plug"), "ab", ("map", "arm")]:
        assert frames.can_lookup(*pair) is frames.can_lookup(*pair, 51) is False
        for shape in [(0,), (2, 0), (3, 300)]:
            found = frames.can_lookup(*pair, np.full(shape, 51.0))
            assert (found.shape, found.dtype, found.any()) == (shape, bool, False)


def test_can_lookup_follows_a_change_of_parent(four_cores):
    frames, times = FrameTree("ms"), np.random.default_rng(0).integers(-50, 450, 40_000)
    frames.set_static("w", "table", IDENTITY)
    frames.add("table", "cup", [0, 100, 300, 400], IDENTITY)
    frames.add("hand", "cup", 200, IDENTITY)
    expected = (times >= 0) & (times <= 400) & ((times < 200) | (times >= 300))
    assert np.array_equal(frames.can_lookup("w", "cup", times), expected)


def test_can_lookup_still_names_bad_arguments(frames):
    with pytest.raises(ValueError, match=r'times\[200\] is .* too large .*unit="ns"'):
        frames.can_lookup("map", "base", [49] * 200 + [T0])
    with pytest.raises(ValueError, match="max_gap is -1"):
        frames.can_lookup("map", "base", max_gap=-1)
    with pytest.raises(TypeError, match="source must be"):
        frames.can_lookup("map", None)


def test_clear_keeps_only_the_static_edges(frames):
    frames.add("lidar", "mirror", [1.5], IDENTITY)
    frames.add("odom", "base", 60, IDENTITY)
    frames.clear()
    assert str(frames).splitlines() == ["base", "  lidar: static"]
    frames.set_static("map", "base", at(3))
    assert frames.lookup("map", "lidar").tolist() == at(3, 1)


def test_a_cleared_edge_forgets_that_its_stamps_were_floats():
    frames = FrameTree()
    frames.add("a", "b", 0.5, IDENTITY)
    frames.add("a", "b", [stamp(T0), stamp(T0 + SECOND + 1)], IDENTITY)
    assert frames.can_lookup("a", "b", stamp(T0 + 5), max_gap=1)
    frames.clear()
    frames.add("a", "b", [stamp(T0), stamp(T0 + SECOND + 1)], IDENTITY)
    assert not frames.can_lookup("a", "b", stamp(T0 + 5), max_gap=1)


ADDERS = {
    "one": lambda frames, t, x: frames.add("map", "base", t, at(x)),
    "array": lambda frames, t, x: frames.add("map", "base", [t - 0.5, t], at(x)),
    "message": lambda frames, t, x: frames.add_msg(
        transform_stamped("map", "base", t * SECOND, at(x))
    ),
    "joints": lambda frames, t, x: frames.add_joints(
        KinematicTree([Joint("j", "map", "base", "prismatic")]), t, [x]
    ),
}


@pytest.mark.parametrize("add", ADDERS.values(), ids=ADDERS)
def test_a_clock_that_jumps_back_warns_once_until_a_sample_is_kept(add):
    frames = FrameTree(history=10)
    add(frames, 99, 7)
    add(frames, 100, 7)
    for kept in (90, 101):
        with pytest.warns(UserWarning, match=r"'map' to 'base'.* 1 s.* 100 s.*clear") as caught:
            add(frames, 1, 0)
        assert [warning.filename for warning in caught] == [__file__]
        add(frames, 2, 1)
        add(frames, kept, 7)
    frames.clear()
    add(frames, 1, 0)
    add(frames, 2, 1)
    assert frames.lookup("map", "base")[0] == 1


def test_each_edge_warns_for_itself_and_only_if_it_keeps_nothing():
    frames = FrameTree(history=10)
    frames.add_msg([transform_stamped("map", child, 100 * SECOND, at()) for child in "abc"])
    late = [transform_stamped("map", child, SECOND, at()) for child in "abcd"]
    with pytest.warns(UserWarning, match="history") as caught:
        frames.add_msg([*late, transform_stamped("map", "b", 95 * SECOND, at())])
    assert [str(warning.message).split("'")[3] for warning in caught] == ["a", "c"]


def test_a_message_that_is_used_again_gives_a_sample_each_time():
    def reused():
        message = transform_stamped("map", "base", 0, at())
        for n in range(3):
            message.header.stamp.sec = message.transform.translation.x = n
            yield message

    frames = FrameTree()
    frames.add_msg(reused())
    assert frames.lookup("map", "base", [0, 1, 2])[:, 0].tolist() == [0, 1, 2]


def test_no_message_is_kept_while_later_ones_are_read():
    class Message(SimpleNamespace):
        pass

    def messages():
        alive = []
        for n in range(50):
            message = Message(**vars(transform_stamped("map", "base", n, at())))
            alive.append(weakref.ref(message))
            assert sum(each() is not None for each in alive) <= 2
            yield message

    frames = FrameTree("ns")
    frames.add_msg(messages())
    assert frames.span("map", "base") == (0, 49)


@pytest.mark.parametrize("static", [False, True])
def test_a_stream_gives_what_its_messages_give_one_by_one(static):
    """Stamps repeat, parents change, and a name comes with and without its slash."""
    rng = np.random.default_rng(0)
    messages = [
        transform_stamped(
            rng.choice(["map", "/map", "odom"], p=[0.9, 0.05, 0.05]),
            rng.choice(["a", "/a", "b", "c"]),
            int(rng.integers(400)),
            pose,
        )
        for pose in random_poses(rng, 1500).tolist()
    ]
    streamed, looped = FrameTree("ns"), FrameTree("ns")
    streamed.add_msg(iter(messages), static)
    for message in messages:
        looped.add_msg(message, static)
    assert streamed.__getstate__() == looped.__getstate__()


def test_a_generator_that_raises_changes_nothing(frames):
    def broken():
        yield transform_stamped("map", "new", 0, at())
        raise OSError("the bag is cut short")

    before = frames.__getstate__()
    with pytest.raises(OSError, match="cut short"):
        frames.add_msg(broken(), invalid="skip")
    assert frames.__getstate__() == before


BAD = {
    "own parent": transform_stamped("b", "b", 0, at()),
    "empty": transform_stamped("", "b", 0, at()),
    "length zero": transform_stamped("map", "b", 0, [0] * 7),
    "infinity": transform_stamped("map", "b", 0, [0, 0, 0, np.inf, 0, 0, 1]),
    "291 years": transform_stamped("map", "b", 10**30, at()),
    "is static": transform_stamped("base", "lidar", 0, at()),
    "real numbers": transform_stamped("map", "b", 0, ["1"] * 7),
    "strings": transform_stamped(None, "b", 0, at()),
}


@pytest.mark.parametrize("cause", BAD)
def test_skipping_leaves_out_only_the_bad_transform(frames, cause):
    good = [transform_stamped("map", "b", n * SECOND, at(n)) for n in (1, 2)]
    message = tf_message(good[0], BAD[cause], good[1])
    with pytest.raises((FrameError, TypeError), match=cause):
        frames.add_msg(message)
    assert frames.parents == {"base": "map", "lidar": "base"}
    with pytest.warns(UserWarning, match=f"1 transform was left out.*{cause}"):
        frames.add_msg(message, invalid="skip")
    assert frames.span("map", "b") == (1, 2)
    assert frames.lookup("base", "lidar").tolist() == at(y=1)


def test_skipping_counts_every_bad_transform_in_one_warning(frames):
    with pytest.warns(UserWarning, match="24 transforms were left out") as caught:
        frames.add_msg([tf_message(*BAD.values())] * 3, invalid="skip")
    assert (len(caught), repr(frames)) == (1, "<FrameTree of 3 frames, with times in s>")
    fixed = [transform_stamped("map", child, 0, at(5)) for child in ("base", "dock")]
    with pytest.warns(UserWarning, match="'base' has samples"):
        frames.add_msg(fixed, static=True, invalid="skip")
    assert frames.lookup("dock", "base", 51)[0] == -4


def test_skipping_does_not_hide_a_wrong_call(frames):
    with pytest.raises(TypeError, match=r"messages\[0\] must be a TransformStamped"):
        frames.add_msg(["tf"], invalid="skip")
    with pytest.raises(ValueError, match="invalid is 'ignore'"):
        frames.add_msg([], invalid="ignore")


def state(seconds, **positions):
    header = SimpleNamespace(stamp=stamp(seconds * SECOND))
    return SimpleNamespace(header=header, name=[*positions], position=[*positions.values()])


SLIDES = KinematicTree(
    [Joint("u", "base", "mid", "prismatic"), Joint("v", "mid", "tip", "prismatic")]
)
HAND = KinematicTree(
    [
        Joint("third", "palm", "c", "prismatic", mimic=("second", 2, 0.5)),
        Joint("second", "palm", "b", "prismatic", mimic=("first", 1, 0)),
        Joint("first", "palm", "a", "prismatic"),
    ]
)


@pytest.mark.parametrize(
    "hold", [list, iter, deque, np.array, lambda log: dict(enumerate(log)).values()]
)
@pytest.mark.parametrize("times", [None, [1, 1, 2, 3, 3, 3]])
def test_each_joint_gets_the_samples_of_its_own_publisher(hold, times):
    frames, effort_only = FrameTree(), state(2, u=9, v=9)
    effort_only.position = np.empty(0)
    log = [state(1, u=0), state(1, v=0), effort_only, state(3, u=1), state(3, v=0.2), state(3, w=5)]
    frames.add_joints(SLIDES, times, hold(log))
    assert frames.lookup("base", "tip", 2)[0] == pytest.approx(0.6, rel=1e-15)
    frames.add_joints(SLIDES, None, effort_only)
    frames.add_joints(SLIDES, None, state(4, v=0))
    assert (frames.span("base", "mid"), frames.span("mid", "tip")) == ((1, 3), (1, 4))


def test_a_measured_mimic_counts_and_leads_its_own_mimics():
    frames = FrameTree()
    log = [state(1, first=0.04, second=0.01), state(2, first=0.04), state(3, second=1, third=7)]
    frames.add_joints(HAND, None, log)
    assert frames.lookup("palm", "b", [1, 2, 3])[:, 0].tolist() == [0.01, 0.04, 1]
    assert frames.lookup("palm", "c", [1, 2, 3])[:, 0].tolist() == [0.52, 0.58, 7]
    assert frames.span("palm", "a") == (1, 2)


def test_a_mimic_without_a_reading_follows_its_leader():
    frames = FrameTree()
    log = [state(1, first=0.25, second=NAN, third=NAN), state(2, first=NAN), state(3, third=NAN)]
    frames.add_joints(HAND, None, log)
    np.testing.assert_array_equal(frames.lookup("palm", "c", [1, 2, 3])[:, 0], [1, NAN, NAN])


@pytest.mark.parametrize(
    ("position", "expected"),
    [
        ([[0, 1], [10, 30]], [10, 31]),
        (np.array([[0, 1], [10, 30]]), [10, 31]),
        ([np.array([0.0, 1, 2]), 10], [10, 11, 12]),
        (np.arange(12).reshape(2, 2, 3), [6, 8, 10, 12, 14, 16]),
    ],
)
def test_one_message_may_hold_an_array_for_each_joint(position, expected):
    frames, times = FrameTree(), np.arange(len(expected))
    message = SimpleNamespace(name=["u", "v"], position=position)
    frames.add_joints(SLIDES, times.reshape(np.shape(position[0])), message)
    assert frames.lookup("base", "tip", times)[:, 0].tolist() == expected


@pytest.mark.parametrize("other", [None, "off", [1, 2]])
def test_the_positions_of_other_joints_are_not_read(other):
    frames = FrameTree()
    frames.add_joints(SLIDES, 1, state(0, u=1, w=other, v=2))
    frames.add_joints(SLIDES, [2, 3], [state(0, u=2, w=other, v=3)] * 2)
    assert frames.lookup("base", "tip", [1, 2, 3])[:, 0].tolist() == [3, 5, 5]


def test_a_name_that_is_no_text_keeps_its_error():
    message = transform_stamped("map\ud800", "b", 0, at())
    with pytest.raises(UnicodeEncodeError):
        FrameTree().add_msg(message)
    with pytest.warns(UserWarning, match="1 transform was left out"):
        FrameTree().add_msg(message, invalid="skip")


def test_joint_states_are_read_as_they_arrive_and_keep_their_nanoseconds():
    def reused():
        message = state(0, v=0, u=0)
        message.position = np.zeros(2)
        for n in range(3):
            message.header.stamp, message.position[1] = stamp(T0 + n), n
            yield message

    frames = FrameTree("ns")
    frames.add_joints(SLIDES, None, reused())
    assert frames.lookup("base", "tip", T0 + np.arange(3))[:, 0].tolist() == [0, 1, 2]


def test_messages_place_the_links_as_forward_does():
    rng, kinds = np.random.default_rng(0), ["revolute", "prismatic", "fixed", "continuous"]
    robot = KinematicTree(
        Joint(f"j{n}", f"l{n}", f"l{n + 1}", kinds[n % 4], origin, rng.normal(size=3))
        for n, origin in enumerate(random_poses(rng, 8))
    )
    q, frames = rng.normal(size=(5, len(robot.joints))), FrameTree()
    named = [dict(zip(robot.joints[::-1], row[::-1], strict=True)) for row in q]
    frames.add_joints(robot, None, [state(n, **row) for n, row in enumerate(named)])
    assert_same_poses(frames.lookup("l0", "l8", range(5)), robot.forward(q, "l8"))


@pytest.mark.parametrize(
    ("times", "q", "error", "words"),
    [
        (None, [state(1, w=0), state(2, x=0)], ValueError, "No message in q names a joint.*'u'"),
        (None, [], ValueError, "No message"),
        (None, [state(1, u=0), [0, 0]], TypeError, r"q\[1\] must be a JointState"),
        (None, np.zeros((3, 2)), TypeError, r"q\[0\] must be a JointState"),
        (None, SimpleNamespace(name=["u"], position=[0]), TypeError, "header.stamp"),
        (None, [state(10**12, u=0)], ValueError, r"q\[0\] is more than 291 years"),
        (None, [state(1, u=0), state(2, v=np.inf)], ValueError, r"q\[1.*inf"),
        (1, SimpleNamespace(name=["u", "v"], position=[0]), ValueError, "2 names, but 1"),
        ([1, 2, 3], [state(1, u=0)] * 2, ValueError, "a time of its own"),
        ([1], [state(1, u=[0, 1])], ValueError, r"q\[0\] must have one number for each"),
        (1, {"u": 0}, ValueError, "lacks the joint 'v'"),
    ],
)
def test_bad_joint_states_are_named_and_add_nothing(times, q, error, words):
    frames = FrameTree()
    with pytest.raises(error, match=words):
        frames.add_joints(SLIDES, times, q)
    assert frames.parents == {}


RESIDENT = """if True:
    import sys, numpy as np, halfturn
    sys.path.insert(0, {support!r})
    def resident(field="VmRSS"):
        with open("/proc/self/status") as file:
            return next(1024 * int(line.split()[1]) for line in file if line.startswith(field))
"""


def measured(program):
    if sys.platform != "linux":
        pytest.skip("reads /proc")
    if "asan" in run("sh", "-c", "cat /proc/$PPID/maps"):
        pytest.skip("AddressSanitizer keeps freed memory")
    start = RESIDENT.format(support=str(ROOT / "tests" / "support"))
    return list(map(float, run(sys.executable, "-c", start + program).split()))


@pytest.mark.machine
def test_memory_is_flat_with_history_and_small_without():
    growth, *each = measured("""
    row, rows = [0, 0, 0, 0, 0, 0, 1], np.arange(1000)
    live = halfturn.FrameTree("ms", history=10_000)
    for start in range(0, 10**7, 1000):
        live.add("a", "b", start + rows, row)
        if start == 10**5:
            before = resident()
    print(resident() - before)
    trees, rising = [], np.arange(200_000)
    for times in [rising, rising[::-1], np.random.default_rng(0).permutation(rising)]:
        trees.append(halfturn.FrameTree("ms"))
        before = resident()
        for time in times:
            trees[-1].add("a", "b", time, row)
        print((resident() - before) / len(times))
    """)
    assert growth < 2**20
    # The allocator adds a share of its own, and may reuse pages that were resident before.
    assert 0 < min(each) <= max(each) <= 112


@pytest.mark.machine
def test_a_long_bag_takes_about_the_memory_of_its_samples():
    (peak,) = measured("""
    from frame_helpers import IDENTITY, transform_stamped
    frames, before = halfturn.FrameTree(), resident()
    frames.add_msg(transform_stamped("a", "b", n, IDENTITY) for n in range(100_000))
    print((resident("VmHWM") - before) / 100_000)
    """)
    assert peak < 300
