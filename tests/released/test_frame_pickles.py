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
    frames = pickle.loads((Path(__file__).parent / "pickles" / "frame-tree-1.pickle").read_bytes())
    assert (frames.unit, frames.history) == ("ns", 10**10)
    assert frames.lookup("map", "cup", [T0 + 1, T0 + 8])[:, :2].tolist() == [[1, 0], [-1, 2]]
    assert frames.__getstate__() == STATE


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


@pytest.mark.parametrize(
    "state",
    [
        None,
        STATE[:4],
        (1, "h", *STATE[2:]),
        (1, [], *STATE[2:]),
        (1, "s", -1, [], None),
        (1, "s", 2**64, [], None),
        (1, "s", None, 7, None),
        (1, "s", None, [], 7),
        with_edge("a", "b"),
        with_edge("a", 1, None, doubles(*IDENTITY)),
        with_edge("a", "", None, doubles(*IDENTITY)),
        with_edge("a", "\ud800", None, doubles(*IDENTITY)),
        with_edge("a", "a", None, doubles(*IDENTITY)),
        with_edge("a", "cup", None, doubles(*IDENTITY)),
        with_edge("a", "b", None, doubles(*IDENTITY * 2)),
        with_edge("a", "b", None, doubles(0, 0, 0, 0, 0, 0, 2)),
        with_edge("a", "b", None, doubles(0, 0, 0, 0, 0, 1e300, 1)),
        with_edge("a", "b", None, doubles(NAN, 0, 0, 0, 0, 0, 1)),
        with_edge("a", "b", b"", b""),
        with_edge("a", "b", b"1234", doubles(*IDENTITY)),
        with_edge("a", "b", stamps(0, 1), doubles(*IDENTITY)),
        with_edge("a", "b", stamps(1, 0), doubles(*IDENTITY * 2)),
        with_edge("a", "b", stamps(-(2**63)), doubles(*IDENTITY)),
    ],
)
def test_a_damaged_state_is_refused(state):
    with pytest.raises(ValueError, match="damaged"):
        FrameTree().__setstate__(state)


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(ValueError, match="Upgrade"):
        FrameTree().__setstate__((3, *STATE[1:]))
