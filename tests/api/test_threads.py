"""Threads of ours and of the caller's, fork, and the settings that are read on import."""

import ctypes
import os
import platform
import runpy
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import halfturn
from halfturn import Rotation, Slerp, quat
from halfturn._core import engine
from halfturn._core import threads as _threads

# Enough for four threads.
ROWS = 4 * 65536 + 7
POINTS = np.arange(3.0 * ROWS).reshape(ROWS, 3)
FLIP = np.array([-1, -1, 1])
TURNED = POINTS * FLIP
HALF_TURN = [0, 0, 1, 0]


@pytest.fixture(autouse=True)
def default_settings(monkeypatch):
    monkeypatch.setattr(_threads, "_chosen", None)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


def turns_correctly():
    return np.array_equal(quat.apply(HALF_TURN, POINTS), TURNED)


def threads_started(rows=ROWS, expected=0):
    """The most threads seen beside the caller's, watching until `expected` have been."""
    if sys.platform != "linux":
        pytest.skip("the system does not list a process's threads")
    done, most = threading.Event(), [0]

    def watch():
        while not done.is_set():
            most[0] = max(most[0], len(set(os.listdir("/proc/self/task")) - known))

    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        known = set(os.listdir("/proc/self/task"))
        watcher = pool.submit(watch)
        try:
            for attempt in range(2000):
                quat.from_rotvec(POINTS[:rows] if rows < ROWS else POINTS * 1e-6)
                if attempt >= 2 and most[0] >= expected:
                    break
        finally:
            done.set()
        watcher.result()
        # The system may list a thread for a moment after it has been joined.
        deadline = time.monotonic() + 5
        while set(os.listdir("/proc/self/task")) - known:
            assert time.monotonic() < deadline, "a thread outlived the call"
    return most[0]


@pytest.mark.machine
def test_a_large_batch_uses_threads_that_end_with_the_call(four_cores):
    assert threads_started(expected=1) >= 1


@pytest.mark.machine
def test_a_small_batch_starts_no_thread(four_cores):
    assert threads_started(rows=20_000) == 0


@pytest.mark.machine
def test_set_num_threads_1_starts_no_thread(four_cores):
    halfturn.set_num_threads(1)
    assert threads_started() == 0


@pytest.mark.machine
def test_omp_num_threads_1_starts_no_thread(four_cores, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert threads_started() == 0


@pytest.mark.machine
@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="no CPU affinity here")
def test_an_affinity_of_one_core_starts_no_thread():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        assert halfturn.get_num_threads() == 1
        halfturn.set_num_threads(8)
        assert threads_started() == 0
    finally:
        os.sched_setaffinity(0, cores)


@pytest.mark.parametrize(
    ("text", "count"), [("2", 2), (" 3 ", 3), ("2,1", 2), ("99", 4), ("", 4), ("0", 4), ("x", 4)]
)
def test_omp_num_threads_limits_the_default(four_cores, monkeypatch, text, count):
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    assert halfturn.get_num_threads() == count


@pytest.mark.parametrize("count", [1, 2, np.int64(3), 10**30])
def test_any_thread_count_gives_the_same_result(four_cores, count):
    halfturn.set_num_threads(count)
    assert halfturn.get_num_threads() == count
    assert turns_correctly()


def test_a_bad_thread_count_changes_nothing():
    halfturn.set_num_threads(3)
    for count, error in [(0, ValueError), (-1, ValueError), (2.0, TypeError), ("2", TypeError)]:
        with pytest.raises(error, match=r"^n .*thread"):
            halfturn.set_num_threads(count)
    assert halfturn.get_num_threads() == 3


def test_gimbal_lock_in_any_threads_share_gives_one_warning(four_cores):
    turns = Rotation.identity(ROWS)
    turns[-1] = Rotation.from_euler("y", 90, degrees=True)
    with pytest.warns(UserWarning, match="Gimbal lock") as caught:
        turns.as_euler("xyz")
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.machine
@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc's default attributes")
def test_the_caller_does_the_work_of_threads_that_cannot_start(four_cores):
    libc = ctypes.CDLL(None)
    usual, impossible = ctypes.create_string_buffer(128), ctypes.create_string_buffer(128)
    assert libc.pthread_getattr_default_np(usual) == libc.pthread_attr_init(impossible) == 0
    assert libc.pthread_attr_setstacksize(impossible, ctypes.c_size_t(sys.maxsize // 2 + 1)) == 0
    assert libc.pthread_setattr_default_np(impossible) == 0
    try:
        with pytest.raises(RuntimeError, match="can't start new thread"):
            threading.Thread().start()
        assert turns_correctly()
        with pytest.raises(ValueError, match=rf"q\[{ROWS}\] has length zero"):
            quat.normalize(np.vstack([np.ones((ROWS, 4)), np.zeros(4)]))
    finally:
        libc.pthread_setattr_default_np(usual)


@pytest.mark.machine
def test_other_python_threads_run_during_a_large_batch():
    halfturn.set_num_threads(1)
    out, go, ran = np.empty_like(POINTS), threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # Now the other thread gets the GIL only if this one gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(2000):
            if not ran:
                quat.apply(HALF_TURN, POINTS, out=out)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_many_python_threads_get_their_own_results_and_errors(four_cores):
    shared = Rotation.from_euler("z", np.full(5000, 180), degrees=True)
    slerp = Slerp([0, 100], Rotation.from_euler("z", [0, 1]))

    def work(n):
        bad = np.ones((5000, 4))
        bad[n] = 0
        for _ in range(10):
            shared[n::8] = shared[n]
            assert np.array_equal(shared.apply(POINTS[:5000] + n), TURNED[:5000] + n * FLIP)
            assert (shared[n] * shared[0].inv()).apply([n, 1, 2]).tolist() == [n, 1, 2]
            assert slerp(np.full(5000, n)).magnitude()[-1] == pytest.approx(n / 100)
            with pytest.raises(ValueError, match=rf"q\[{n}\] "):
                quat.normalize(bad)
        return turns_correctly()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert all(pool.map(work, range(8)))
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_use_threads(four_cores):
    assert turns_correctly()
    child = os.fork()
    if child == 0:
        status = 1
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(60)
            status = int(not turns_correctly())
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0


def run_module(**settings):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith("HALFTURN_")
    }
    return subprocess.run(
        [sys.executable, "-m", "halfturn"],
        env=environment | settings,
        capture_output=True,
        text=True,
        check=False,
    )


def test_the_module_reports_the_best_path_when_the_settings_are_blank():
    report = run_module(HALFTURN_SIMD="", HALFTURN_NUM_THREADS=" ", OMP_NUM_THREADS="1")
    assert report.stdout.splitlines() == [
        f"halfturn {halfturn.__version__}",
        f"instruction set: {engine.available_paths()[0]}",
        "threads: 1",
    ]


def test_the_settings_choose_the_path_and_the_thread_count():
    report = run_module(HALFTURN_SIMD="Scalar", HALFTURN_NUM_THREADS="3", OMP_NUM_THREADS="1")
    assert report.stdout.splitlines()[1:] == ["instruction set: scalar", "threads: 3"]


def test_a_path_that_the_cpu_lacks_stops_the_import():
    lacking = "avx2" if "neon" in engine.available_paths() else "neon"
    report = run_module(HALFTURN_SIMD=lacking)
    assert report.returncode == 1
    assert f"ImportError: HALFTURN_SIMD asks for '{lacking}'" in report.stderr
    assert f"choose from: {', '.join(engine.available_paths())}." in report.stderr


@pytest.mark.parametrize("text", ["0", "-1", "1.5", "many"])
def test_a_bad_thread_setting_stops_the_import(monkeypatch, text):
    monkeypatch.setenv("HALFTURN_NUM_THREADS", text)
    with pytest.raises(ImportError, match=f"HALFTURN_NUM_THREADS is '{text}'"):
        runpy.run_path(_threads.__file__)
