"""A signal ends a long call. Each call here would run for days if it did not."""

import signal
import sys
import threading
import time

import numpy as np
import pytest
from rotation_checks import assert_same_bits
from solver_cases import along_x, two_links

import halfturn
from halfturn import RigidTransform, Rotation, Slerp, quat

pytestmark = pytest.mark.skipif(sys.maxsize < 2**32, reason="the arrays need 64-bit sizes")
ENDLESS = np.broadcast_to([1.0, 2, 3], (10**14, 3))


class Stop(Exception):
    pass


@pytest.fixture
def interrupt_soon():
    """Makes a call, and sends SIGINT once it lets go of the GIL, and then again and again."""
    done = threading.Event()

    def send():
        while not done.wait(0.02):
            signal.raise_signal(signal.SIGINT)

    def start(handler, call):
        signal.signal(signal.SIGINT, lambda *_: done.is_set() or handler(done))
        sender.start()
        call()

    sender, before = threading.Thread(target=send), signal.getsignal(signal.SIGINT)
    yield start
    done.set()
    sender.join()
    signal.signal(signal.SIGINT, before)


def stop(done):
    done.set()
    raise Stop


def overlapping(width):
    """Room for 10¹³ rows of results, which all lie in a few megabytes."""
    memory = np.zeros(width * 3 * 30_000)
    shape, strides = (20_000,) * 3 + (width,), (8 * width,) * 3 + (8,)
    return np.lib.stride_tricks.as_strided(memory, shape, strides)


@pytest.mark.parametrize(
    "call",
    [
        lambda: RigidTransform.align_points(ENDLESS, ENDLESS),
        lambda: Rotation.align_vectors(ENDLESS, ENDLESS, ENDLESS[:, 0]),
        lambda: quat.from_rotvec([1, 2, 3], out=overlapping(4)),
    ],
)
def test_a_handlers_exception_ends_the_call(call, interrupt_soon, monkeypatch):
    monkeypatch.setattr(halfturn._core.threads, "_chosen", 1)
    with pytest.raises(Stop):
        interrupt_soon(stop, call)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", ["solve", "follow"])
def test_it_ends_a_search_on_whichever_thread(method, threads, interrupt_soon, four_cores):
    # Only the last target is out of reach, so with two threads the caller has to wait for it.
    targets = np.tile([1.0, 1, 0], (1, 16, 1))
    targets[0, -1] = 5
    ik = halfturn.InverseKinematics(two_links(), "hand", attempts=2**31 - 1)
    halfturn.set_num_threads(threads)
    with pytest.raises(Stop):
        interrupt_soon(stop, lambda: getattr(ik, method)(targets))


@pytest.mark.machine
def test_it_ends_one_long_step_of_a_search(interrupt_soon):
    chain = [
        halfturn.Joint(f"{i}", f"{i}", f"{i + 1}", "continuous", along_x(1)) for i in range(512)
    ]
    ik = halfturn.InverseKinematics(halfturn.KinematicTree(chain), ["512"] * 20_000)
    targets, began = np.ones((20_000, 7)), time.process_time()
    with pytest.raises(Stop):
        interrupt_soon(stop, lambda: ik.solve(targets))
    assert time.process_time() - began < 1  # the whole step takes several seconds


@pytest.mark.parametrize("step", [1, 2], ids=["packed", "strided"])
def test_it_ends_a_look_up_over_many_edges(interrupt_soon, monkeypatch, step):
    """Over one edge, so few rows would be done before any look for a signal."""
    frames, out = halfturn.FrameTree(), np.zeros((400_000, 7))
    times = np.linspace(0, 1, step * len(out))[::step]
    for n in range(5000):
        frames.add(str(n), str(n + 1), [0, 1], [along_x(0), along_x(1)])
    monkeypatch.setattr(halfturn._core.threads, "_chosen", 1)
    with pytest.raises(Stop):
        interrupt_soon(stop, lambda: frames.lookup("0", "5000", times, out=out))
    assert not out[-1].any()


def test_a_handler_that_returns_lets_the_call_go_on(interrupt_soon):
    turns, times = Rotation.from_rotvec([[0, 0, 0], [1, 2, 3]]), np.linspace(0, 1, 3_300_001)
    curve, handled = Slerp([0, 1], turns), []
    interrupt_soon(handled.append, lambda: None)
    while not handled:
        track = curve(times)
        product = quat.accumulate(track.as_quat()[: 2**20])
    assert_same_bits(track[::1000].as_quat(), curve(times[::1000]).as_quat())
    np.testing.assert_allclose(np.linalg.norm(product[-100:], axis=1), 1)
