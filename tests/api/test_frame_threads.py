"""Threads that share a FrameTree. These tests bite hardest on a Python without the GIL."""

import itertools
import pickle

import numpy as np
import pytest
from frame_helpers import at, tf_message, transform_stamped
from test_free_threads import ROUNDS, together, while_repeating

from halfturn import FrameError, FrameTree


@pytest.mark.parametrize("history", [None, 5000])
def test_readers_see_each_change_whole(history):
    """Each message moves two edges, by amounts that cancel."""
    frames, steps = FrameTree("ns", history), itertools.count(1)

    def add():
        step = next(steps)
        time = 10 * step - (4005 if step % 3 == 0 else 0)
        there, back = ("map", "base", time, at(step)), ("base", "tag", time, at(-step))
        frames.add_msg(tf_message(transform_stamped(*there), transform_stamped(*back)))
        frames.set_static("tag", "passing", at())
        frames.remove("passing")

    def ask_one():
        for _ in range(ROUNDS):
            assert frames.lookup("map", "tag")[0] == 0
            try:
                assert frames.lookup("map", "passing")[0] == 0
            except FrameError as error:
                unknown = "no frame 'passing'" in str(error)
                assert unknown

    def ask_many():
        for _ in range(ROUNDS // 50):
            times = np.linspace(*frames.span("map", "tag"), 10_000).astype(np.int64)
            assert not frames.apply("map", "tag", times, [0, 0, 0], outside="hold").any()

    def copy():
        for _ in range(10):
            assert pickle.loads(pickle.dumps(frames)).lookup("map", "tag")[0] == 0
            assert "base" in str(frames)

    add()
    while_repeating(add, lambda: together(ask_one, ask_one, ask_many, copy))


def test_writers_lose_nothing():
    frames, count = FrameTree("ns"), 10 * ROUNDS

    def add_each(start):
        for time in range(start, count, 3):
            frames.add("a", "b", time, at(time))

    def add_all():
        times = np.arange(2, count, 3)
        frames.add("a", "b", times, np.array(at(1)) * np.c_[times, np.ones((len(times), 6))])

    together(lambda: add_each(0), lambda: add_each(1), add_all)
    assert np.array_equal(frames.lookup("a", "b", np.arange(count), max_gap=0)[:, 0], range(count))
