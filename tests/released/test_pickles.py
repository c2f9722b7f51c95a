"""Pickles: the stored ones must load forever, and damaged ones must not crash."""

import copy
import datetime
import pickle
import pickletools
import struct
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from catalogue import arrays_in, assert_same
from interface import find

import halfturn
from halfturn import RigidTransform, Rotation, RotationSpline, Slerp
from halfturn import tf_transformations as tf

STORED = Path(__file__).parent / "pickles"
PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)
QUATERNIONS = [[0, 0, 0, 1], [0, 0, 0.6, 0.8], [0, 0, 1, 0]]
TRACK = Rotation(QUATERNIONS, normalize=False)
DATES = np.array(["2020-01-01T00:00:00", "2020-01-01T00:00:02", "2020-01-01T00:00:03"], "M8[s]")


def stored(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


def test_a_stored_rotation_loads():
    assert stored("rotation-1").as_quat().tolist() == QUATERNIONS


def test_a_stored_transform_loads():
    pose = stored("rigid-transform-1")
    assert pose.single
    assert pose.translation.tolist() == [1, 2, 3]
    assert pose.rotation.as_quat().tolist() == QUATERNIONS[1]


def test_a_stored_slerp_loads():
    slerp = stored("slerp-1")
    assert np.array_equal(slerp.times, DATES)
    assert slerp(DATES).as_quat() == pytest.approx(np.array(QUATERNIONS), abs=1e-15)
    before = DATES[0] - np.timedelta64(2, "s")
    assert slerp(before).as_quat() == pytest.approx([0, 0, -0.6, 0.8], abs=1e-15)


def test_a_stored_slerp_over_transforms_loads():
    slerp = stored("slerp-2")
    assert slerp(1).translation == pytest.approx([1, 1 - 2**0.5, 0], abs=1e-15)
    assert slerp(4).translation == pytest.approx([2, 2, 0], abs=1e-15)


def test_a_stored_spline_loads():
    spline = stored("rotation-spline-1")
    assert spline.times.tolist() == [0, 0.5, 2]
    assert spline(spline.times).as_quat() == pytest.approx(np.array(QUATERNIONS), abs=1e-15)


STEPS = (0, 2, 3)
STORED_TIMES = {
    "stamps": [1_760_000_000_123_456_789 + step for step in STEPS],
    "unsigned": np.array([2**63 + step for step in STEPS], np.uint64),
    "durations": np.array(STEPS, "m8[ms]"),
    "zoned": [datetime.datetime.fromtimestamp(step, datetime.timezone.utc) for step in STEPS],
    "quantity": np.array(STEPS, "m8[s]"),
    "ratio": [2**70 + Fraction(step, 2) for step in STEPS],
}


@pytest.mark.parametrize("kind", STORED_TIMES)
def test_stored_curves_keep_their_kind_of_time(kind):
    slerp, spline = stored("curves-2")[kind]
    for curve in (slerp, spline):
        found = curve(STORED_TIMES[kind]).as_quat()
        assert found == pytest.approx(np.array(QUATERNIONS), abs=1e-15)


def test_stored_batches_load():
    batches = stored("batches-2")
    assert batches["grid"].as_quat().tolist() == [QUATERNIONS] * 2
    assert batches["poses"].translation.tolist() == [[0, 0, 0], [2, 4, 6], [3, 0, 0]]
    assert batches["slerp"](1).translation.tolist() == [1, 2, 3]


def test_a_stored_alignment_loads():
    fit = stored("alignment-2")
    assert (fit.transform.translation.tolist(), fit.scale, fit.rmsd) == ([1, 2, 3], 2, 0.5)


def test_stored_functions_load():
    """A function's pickle names the module that defines it, even a private one."""
    assert stored("functions-2") == [
        *(halfturn.quat.compose, halfturn.quat.accumulate, halfturn.pose.apply),
        *(halfturn.gibbs.from_matrix, halfturn.kinematics.integrate),
        *(tf.euler_from_quaternion, tf.inverse_matrix, tf.concatenate_matrices),
        *(Rotation.as_quat, Rotation.from_quat, RigidTransform.inv),
        *(halfturn.get_include, halfturn.set_num_threads, halfturn.simd_path),
        *(halfturn.patch_scipy, halfturn.unpatch_scipy),
    ]


def test_every_stored_function_class_and_method_loads():
    names = stored("names-3")
    assert {"mat4.apply", "Slerp.apply", "FrameTree.lookup"} < names.keys()
    assert names == {name: find(name) for name in names}


def test_stored_curves_of_float32_times_load():
    curves, times = stored("curves-3"), np.float32([0.1, 0.2, 0.7])
    for name in ("turns", "spline"):
        assert curves[name](times).as_quat() == pytest.approx(np.array(QUATERNIONS), abs=1e-15)
    for name in ("turns", "poses", "screw"):
        assert curves[name].__getstate__()[:3] == (3, "<f4", times.astype("<f4").tobytes())
    assert curves["turns"](0.0).as_quat() == pytest.approx([0, 0, -0.6, 0.8], abs=1e-15)
    halfway = 1.5 * float(times[0])
    assert curves["poses"](halfway).translation == pytest.approx([1, 2, 3], abs=1e-14)
    # A screw bulges from the chord by a sixth of its length, here.
    assert curves["screw"](halfway).translation == pytest.approx([5 / 3, 5 / 3, 3], abs=1e-14)


def test_stored_trees_of_frames_and_their_errors_load():
    found = stored("frame-trees-3")
    frames, empty, (unknown, late) = found["seconds"], found["empty"], found["errors"]
    assert (frames.unit, frames.history, frames.span("map", "lidar")) == ("s", 2.5, (50.25, 52.25))
    assert frames.lookup("map", "lidar", 50.75).tolist() == [2, 1, 0, 0, 0, 0, 1]
    assert np.isnan(frames.lookup("map", "lidar", 52)).all()
    assert (empty.unit, empty.history, dict(empty.parents)) == ("us", None, {})
    assert (type(unknown), type(late)) == (halfturn.FrameError, halfturn.ExtrapolationError)
    assert "no frame 'lider'" in str(unknown)
    assert (late.parent, late.child, late.first, late.last) == ("map", "base", 50.25, 52.25)


def test_stored_robots_of_every_kind_of_joint_load():
    robots = stored("robots-3")
    whole, reordered = robots["every_kind"], robots["reordered"]
    kinds = ["floating", "planar", "fixed", "continuous", "prismatic", "revolute"]
    assert [joint.kind for joint in whole.edges] == kinds
    assert whole.limits.tolist() == [[-np.inf, np.inf], [0, 2], [-1, np.inf]]
    assert whole.forward([np.pi / 2, 2, 0], "tool")[:3] == pytest.approx([0, 2, 1], abs=1e-15)
    assert (reordered.joints, reordered.edges) == (("reach", "spin"), whole.edges)
    assert reordered.forward([2, np.pi], "tool")[:3] == pytest.approx([-2, 0, 1], abs=1e-15)
    assert robots["one_link"].links == ("box",)


def doubles(*numbers):
    return struct.pack(f"<{len(numbers)}d", *numbers)


def test_the_states_are_those_of_format_1():
    pose = RigidTransform.from_components([1, 2, 3], TRACK[1])
    assert TRACK[:2].__getstate__() == (1, (2,), doubles(0, 0, 0, 1, 0, 0, 0.6, 0.8), None)
    assert pose.__getstate__() == (1, (), doubles(0, 0, 0.6, 0.8, 1, 2, 3), None)
    for curve, settings in [(Slerp, [False]), (RotationSpline, [])]:
        state = list(curve([0.0, 2, 3], TRACK).__getstate__())
        assert state.pop(3).as_quat().tolist() == QUATERNIONS
        assert state == [1, "<f8", doubles(0, 2, 3), *settings, None]


def examples():
    turns = Rotation.from_rotvec(np.random.default_rng(0).normal(size=(4, 5, 3)) * 3)
    turns[1, 1] = Rotation.from_rotvec([np.nan] * 3)
    poses = RigidTransform.from_components(
        [[[1e300]], [[-0.0]], [[np.inf]], [[0.1]]] * np.ones(3), turns
    )
    for batch in (turns, poses):
        yield from (batch, batch[0, 0], batch[1, 1], batch[:1, 0], batch[:0], batch[:, :0])
    yield Slerp([0, 2, 3], TRACK, extrapolate=True)
    yield RotationSpline([0, 2.5, 3], TRACK)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_round_trip_keeps_every_bit(protocol):
    for original in examples():
        restored = pickle.loads(pickle.dumps(original, protocol))
        assert type(restored) is type(original)
        for a, b in zip(arrays_in(restored), arrays_in(original), strict=True):
            assert (a.shape, a.tobytes()) == (b.shape, b.tobytes())


@pytest.mark.parametrize("curve_class", [Slerp, RotationSpline])
def test_times_of_any_type_survive(curve_class):
    stamps = 2**62 + np.arange(3)
    for times in (DATES, DATES - DATES[0], stamps, stamps.astype(">u8"), np.uint8([1, 2, 3])):
        original = curve_class(times, TRACK)
        restored = pickle.loads(pickle.dumps(original))
        assert restored.times.tolist() == original.times.tolist()
        assert_same(arrays_in(restored(times)), arrays_in(original(times)))


def test_a_pickle_names_only_public_classes():
    for original in examples():
        steps = pickletools.genops(pickle.dumps(original, 3))
        named = {argument for step, argument, _ in steps if step.name == "GLOBAL"}
        assert named - {"halfturn Rotation"} <= {f"halfturn {type(original).__name__}"}


class Framed(Rotation):
    __slots__ = ("__secret", "frame", "unset")


class Stamped(RigidTransform):
    def __new__(cls, stamp):
        return super().__new__(cls)

    def __getnewargs__(self):
        return (self.stamp,)


class Named(Slerp):
    def __init__(self, name):
        super().__init__([0, 2, 3], TRACK)
        self.name = name


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_subclass_keeps_its_class_and_its_attributes(protocol):
    turn, pose, slerp = Framed(QUATERNIONS), Stamped.from_translation([1, 2, 3]), Named("arm")
    turn.frame, turn._Framed__secret, pose.stamp, pose.itself = "map", 5, 1.5, pose
    turn, pose, slerp = pickle.loads(pickle.dumps((turn, pose, slerp), protocol))
    assert (type(turn), type(pose), type(slerp)) == (Framed, Stamped, Named)
    assert (turn.frame, turn._Framed__secret, hasattr(turn, "unset")) == ("map", 5, False)
    assert (pose.stamp, pose.itself, pose.translation.tolist()) == (1.5, pose, [1, 2, 3])
    assert (slerp.name, slerp(0).magnitude()) == ("arm", 0)


def test_a_copy_shares_attributes_and_a_deep_copy_does_not():
    turn = Framed(QUATERNIONS)
    turn.frame = ["map"]
    assert copy.copy(turn).frame is turn.frame
    assert copy.deepcopy(turn).frame is not turn.frame


JUNK = [None, -1, 2**70, 1.5, "O", "<c16", b"", b"\xff" * 24, (), (-1,), (2**62, 2**62), (3.0,)]
JUNK += [(0, 10**30), (1,) * 70, [3], {1: 2}, np.ones(12), object(), Rotation.identity(), TRACK[:2]]
WHOLE = [
    TRACK,
    RigidTransform.from_rotation(TRACK),
    Slerp([0, 2, 3], TRACK),
    RotationSpline([0, 2, 3], TRACK),
]


@pytest.mark.parametrize("original", WHOLE, ids=lambda original: type(original).__name__)
def test_a_damaged_state_raises_and_changes_nothing(original):
    state = original.__getstate__()
    damaged = [*JUNK, list(state), state[:-1], (*state, None)]
    for i, field in enumerate(state):
        if not isinstance(field, bool):
            junk = [value for value in JUNK if value is not field]
            damaged += [(*state[:i], value, *state[i + 1 :]) for value in junk]
    victim = copy.copy(original)
    for bad in damaged:
        with pytest.raises((ValueError, TypeError)):
            victim.__setstate__(bad)
        assert_same(arrays_in(victim), arrays_in(original), bad)


@pytest.mark.parametrize("original", WHOLE, ids=lambda original: type(original).__name__)
def test_a_later_format_asks_for_an_upgrade(original):
    later = 4 if isinstance(original, Slerp) else 2
    with pytest.raises(ValueError, match=rf"format version {later}.*Upgrade"):
        copy.copy(original).__setstate__((later, "anything"))


@pytest.mark.parametrize(("family", "rest"), [(Rotation, ()), (RigidTransform, (1, 2, 3))])
def test_a_state_cannot_hold_what_is_no_rotation(family, rest):
    def restored(*quaternion):
        member = family.identity()
        member.__setstate__((1, (), doubles(*quaternion, *rest), None))
        return arrays_in(member)[0]

    assert restored(0, 0, 0, 2).tolist() == [0, 0, 0, 1]
    assert np.isnan(restored(np.nan, 0, 0, 1)).all()
    for quaternion in ([0, 0, 0, 0], [np.inf, 0, 0, 1]):
        with pytest.raises(ValueError, match="The pickle's"):
            restored(*quaternion)
