"""Pickles of FrameTree: the stored one must load forever, and damaged ones must be refused."""

import copy
import pickle
import struct
from pathlib import Path

import numpy as np
import pytest
from frame_helpers import IDENTITY, T0, at, random_poses

from halfturn import FrameTree

NAN = float("nan")
STORED = Path(__file__).parent / "pickles"


def doubles(*numbers):
    return struct.pack(f"<{len(numbers)}d", *numbers)


def stamps(*times):
    return struct.pack(f"<{len(times)}q", *times)


STATE = (
    1,
    "ns",
    10**10,
    [
        ("map", "hand", None, doubles(0, 2, 0, 0, 0, 1, 0)),
        ("map", "cup", stamps(T0, T0 + 4), doubles(*at(0), *at(4))),
        ("hand", "cup", stamps(T0 + 8), doubles(*at(1))),
    ],
    None,
)


def test_a_stored_tree_loads():
    frames = pickle.loads((STORED / "frame-tree-1.pickle").read_bytes())
    assert (frames.unit, frames.history) == ("ns", 10**10)
    assert frames.lookup("map", "cup", [T0 + 1, T0 + 8])[:, :2].tolist() == [[1, 0], [-1, 2]]
    assert frames.__getstate__() == STATE


def test_the_float_stamps_of_format_1_count_as_exact():
    """They were n / 30, so in whole nanoseconds the second step is longer than the others."""
    frames = pickle.loads((STORED / "frame-tree-of-floats-3.pickle").read_bytes())
    halfway = np.array([0.5, 1.5, 2.5]) / 30
    assert frames.lookup("map", "base", halfway)[:, 0] == pytest.approx([0.5, 1.5, 2.5])
    assert frames.can_lookup("map", "base", halfway, max_gap=1 / 30).tolist() == [True, False, True]
    assert frames.__getstate__()[0] == 1


def test_format_2_tells_which_edges_had_floats():
    frames, one = FrameTree(), doubles(*IDENTITY)
    frames.set_static("a", "b", IDENTITY)
    for child, time in [("c", 2), ("d", 2.0), ("e", np.float32(2))]:
        frames.add("a", child, time, IDENTITY)
    moving = [("a", c, stamps(2 * 10**9), one, n) for c, n in [("c", 0), ("d", 64), ("e", 32)]]
    state = (2, "s", None, [("a", "b", None, one, 0), *moving], None)
    assert frames.__getstate__() == copy.copy(frames).__getstate__() == state


class Labelled(FrameTree):
    def __init__(self, label):
        super().__init__("ms", history=5000)
        self.label = label


@pytest.mark.parametrize("protocol", [*range(pickle.HIGHEST_PROTOCOL + 1), "copy", "deepcopy"])
def test_a_copy_has_the_same_bits_and_a_life_of_its_own(protocol):
    frames, poses = Labelled("drive"), random_poses(np.random.default_rng(0), 1200)
    poses[7] = NAN
    frames.add("//a", "b", range(1200), poses)
    frames.add("c", "b", 600.5, IDENTITY)
    frames.set_static("//a", "c", poses[0])
    if isinstance(protocol, str):
        other = getattr(copy, protocol)(frames)
    else:
        other = pickle.loads(pickle.dumps(frames, protocol))
    assert (type(other), other.label, str(other)) == (Labelled, "drive", str(frames))
    times = np.arange(0, 1199, 0.3)
    assert other.lookup("//a", "b", times).tobytes() == frames.lookup("//a", "b", times).tobytes()
    other.add("//a", "b", 6000, IDENTITY)
    assert (other.span("//a", "b"), frames.span("//a", "b")) == ((1000, 6000), (0, 1199))


def test_a_pickle_names_only_the_public_class():
    assert b"chalfturn\nFrameTree\n" in pickle.dumps(FrameTree(), 0)


def with_edge(*fields):
    return (*STATE[:3], [*STATE[3], fields], None)


def in_format_2(*fields):
    return (2, "s", None, [fields], None)


ONE, TWO, LATEST = doubles(*IDENTITY), doubles(*IDENTITY * 2), 92 * 10**17


@pytest.mark.parametrize(
    "state",
    [
        with_edge("a", "b", stamps(-LATEST, LATEST), TWO),
        with_edge("a", "cup", stamps(T0 + 9), ONE),
        with_edge("a", "b", None, doubles(*[NAN] * 7)),
        with_edge("a", "b", None, doubles(0, 0, 0, 0, 0, 0, 1 + 2**-50)),
        (1, "s", LATEST, [], None),
        (1, "s", 0, [], None),
    ],
)
def test_a_state_at_a_limit_opens(state):
    frames = FrameTree()
    frames.__setstate__(state)
    assert len(frames.__getstate__()[3]) == len(state[3])


@pytest.mark.parametrize(
    ("state", "words"),
    [
        (None, "format version"),
        (STATE[:4], "3 fields"),
        ((1, "h", *STATE[2:]), "unit of time"),
        ((1, [], *STATE[2:]), "unit of time"),
        ((1, "s", -1, [], None), "history"),
        ((1, "s", LATEST + 1, [], None), "history"),
        ((1, "s", 1.0, [], None), "history"),
        ((1, "s", None, 7, None), "not a list"),
        ((1, "s", None, [], 7), "attributes"),
        ((1, "s", None, [["a", "b", None, ONE]], None), "two names"),
        (with_edge("a", "b"), "two names"),
        (with_edge("a", 1, None, ONE), "two names"),
        (with_edge(b"a", "b", None, ONE), "two names"),
        (with_edge("a", "b", None, ONE, 0), "two names"),
        (in_format_2("a", "b", None, ONE), "two names"),
        (in_format_2("a", "b", None, ONE, 64), "precision"),
        (in_format_2("a", "b", stamps(0), ONE, 16), "precision"),
        (in_format_2("a", "b", stamps(0), ONE, 64.0), "precision"),
        (with_edge("a", "", None, ONE), "no tree.*empty"),
        (with_edge("a", "\ud800", None, ONE), "no tree"),
        (with_edge("a", "a", None, ONE), "no tree.*own parent"),
        (with_edge("a", "b", None, TWO), "do not match"),
        (with_edge("a", "b", None, list(IDENTITY)), "do not match"),
        (with_edge("a", "b", stamps(0, 1), ONE), "do not match"),
        (with_edge("a", "b", None, doubles(0, 0, 0, 0, 0, 0, 1 + 2**-48)), "unit quaternion"),
        (with_edge("a", "b", None, doubles(0, 0, 0, 0, 0, 0, 1 - 2**-48)), "unit quaternion"),
        (with_edge("a", "b", None, doubles(0, 0, 0, 0, 0, 1e300, 1)), "unit quaternion"),
        (with_edge("a", "b", None, doubles(NAN, 0, 0, 0, 0, 0, 1)), "unit quaternion"),
        (with_edge("a", "b", stamps(0, 1), ONE + doubles(*[0] * 7)), "unit quaternion"),
        (with_edge("a", "b", b"", b""), "not int64"),
        (with_edge("a", "b", b"1234", ONE), "not int64"),
        (with_edge("a", "b", bytearray(8), ONE), "not int64"),
        (with_edge("a", "b", stamps(1, 0), TWO), "out of order"),
        (with_edge("a", "b", stamps(1, 1), TWO), "out of order"),
        (with_edge("a", "b", stamps(-LATEST - 1, 0), TWO), "out of range"),
        (with_edge("a", "b", stamps(0, LATEST + 1), TWO), "out of range"),
        (with_edge("a", "cup", stamps(T0 + 8), ONE), "overlap"),
        (with_edge("a", "cup", stamps(T0 + 6, T0 + 9), TWO), "overlap"),
        (with_edge("a", "cup", None, ONE), "overlap"),
        (with_edge("a", "hand", None, ONE), "overlap"),
        (with_edge("a", "hand", stamps(0), ONE), "overlap"),
    ],
)
def test_a_damaged_state_is_refused(state, words):
    with pytest.raises(ValueError, match=f"damaged.*{words}"):
        FrameTree().__setstate__(state)


def test_a_tree_without_a_dictionary_takes_no_attributes():
    with pytest.raises(ValueError, match="'label', which a FrameTree lacks"):
        FrameTree().__setstate__((*STATE[:4], {"label": 1}))


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(ValueError, match="Upgrade"):
        FrameTree().__setstate__((3, *STATE[1:]))
