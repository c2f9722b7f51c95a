"""FrameTree against tf2 and transform-tree, on one thread.

    python benchmarks/frames.py

The chain is map, odom, base, mount, lidar: two edges that move at 30 and 200 Hz for ten minutes,
and two static ones. tf2 is Debian's python3-tf2, so this must run on the same version of Python as
Debian's. It is timed on a part of each batch, with its stamps and messages made beforehand.
"""

from __future__ import annotations

import copy
import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from itertools import chain
from types import SimpleNamespace as Fields
from typing import Any

import numpy as np
from figures import Cell, report
from timing import Seconds, best_times

import halfturn
from halfturn import FrameTree, RigidTransform, Slerp, pose

SECOND = 10**9
START = 1_760_000_000 * SECOND
LENGTH = 600 * SECOND
ROWS = 100_000
MESSAGES = 300_000
# tf2 is asked for one in this many of a batch's times.
SHARE = 200
MOVING = [("map", "odom", 30), ("odom", "base", 200)]
STATIC = [("base", "mount"), ("mount", "lidar")]
MOUNT = pose.normalize([0.3, -0.1, 0.9, 0.1, 0.2, 0.3, 0.9])
SWEEP = START + LENGTH // 2 + np.arange(ROWS) * (SECOND // 10 // ROWS)
RNG = np.random.default_rng(0)


def peer(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        print(f"{name} is not installed, so its figures are left out.", file=sys.stderr)
        return None


sys.path.append("/usr/lib/python3/dist-packages")
tf2, tf_tree = peer("tf2_py"), peer("tf_tree")


def track(rate: int, count: int | None = None) -> tuple[np.ndarray, np.ndarray]:
    """A drive with turns about all three axes. Its stamps are off by up to a tenth of a step."""
    count = count or LENGTH * rate // SECOND + 3
    steps = np.arange(count) - 1 + np.random.default_rng(rate).uniform(-0.1, 0.1, count)
    t = steps / rate
    motion = [3 * t, 20 * np.sin(t / 9), np.sin(t), 0.1 * np.sin(t), 0.1 * np.cos(t), np.sin(t / 3)]
    return START + (t * SECOND).astype(np.int64), pose.from_xyz_rotvec(np.column_stack(motion))


def ros_time(stamp: int) -> Any:
    return import_module("rospy").Time(*divmod(stamp, SECOND))


def message(parent: str, child: str, stamp: int, row: list[float]) -> Any:
    made = import_module("geometry_msgs.msg").TransformStamped()
    made.header.frame_id, made.child_frame_id, made.header.stamp = parent, child, ros_time(stamp)
    p, q = made.transform.translation, made.transform.rotation
    p.x, p.y, p.z, q.x, q.y, q.z, q.w = row
    return made


def new_buffer() -> Any:
    return tf2.BufferCore(import_module("rospy").Duration(10_000))


def their_order(rows: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(rows[..., [6, 3, 4, 5, 0, 1, 2]])


def chains() -> dict[str, Any]:
    """The same chain in each library that is installed."""
    tracks = {(parent, child): track(rate) for parent, child, rate in MOVING}
    names: dict[str, Any] = {"tracks": tracks}
    for name, unit in [("frames", "ns"), ("in_seconds", "s")]:
        frames = names[name] = FrameTree(unit)
        for edge, (stamps, poses) in tracks.items():
            frames.add(*edge, stamps.view("m8[ns]"), poses)
        for edge in STATIC:
            frames.set_static(*edge, MOUNT)
    if tf2:
        buffer = names["buffer"] = new_buffer()
        for edge, (stamps, poses) in tracks.items():
            for stamp, row in zip(stamps.tolist(), poses.tolist(), strict=True):
                buffer.set_transform(message(*edge, stamp, row), "")
        for edge in STATIC:
            buffer.set_transform_static(message(*edge, 0, MOUNT.tolist()), "")
    if tf_tree:
        kinds = dict.fromkeys(tracks, 'kind = "dynamic"\ncapacity = 131072\ninterp = "lerpslerp"')
        kinds |= dict.fromkeys(STATIC, f'kind = "static"\npose = {their_order(MOUNT).tolist()}')
        tables = [f'[[edge]]\nparent = "{p}"\nchild = "{c}"\n{kinds[p, c]}\n' for p, c in kinds]
        tree = tf_tree.build("".join(tables))
        for (parent, child), (stamps, poses) in tracks.items():
            tree.publisher(child, parent).push_many(stamps, their_order(poses))
        names["plan"] = tree.plan("map", "lidar")
    return names


def check(names: dict[str, Any]) -> None:
    """The libraries must be doing the same work. tf2 rounds its stamps."""
    stamp = START + LENGTH // 3
    ours = names["frames"].lookup("map", "lidar", stamp)
    if tf2:
        p = names["buffer"].lookup_transform_core("map", "lidar", ros_time(stamp)).transform
        assert math.dist(ours[:3], (p.translation.x, p.translation.y, p.translation.z)) < 1e-5
    if tf_tree:
        assert np.allclose(pose.to_matrix(ours), names["plan"].at(stamp), rtol=0, atol=1e-9)


def lookups(names: dict[str, Any]) -> Iterator[list[Cell]]:
    # As a loop at 1 kHz asks them.
    loop = START + LENGTH // 2 + np.arange(SHARE) * (SECOND // 1000)
    batches = {
        "One look-up, by names": loop,
        "100,000 across one sweep of 0.1 s": SWEEP,
        "100,000 at rising times over ten minutes": START + np.arange(ROWS) * (LENGTH // ROWS),
        "100,000 at random times": START + RNG.integers(0, LENGTH, ROWS),
    }
    for label, stamps in batches.items():
        single = stamps is loop
        part = stamps if single else stamps[::SHARE]
        names |= {"stamps": stamps, "each": part.tolist()}
        calls = {"ours": "frames.lookup('map', 'lidar', stamps)"}
        if single:
            calls["ours"] = "for t in each: frames.lookup('map', 'lidar', t)"
        if tf_tree:
            calls["tree"] = "for t in each: plan.at(t)" if single else "plan.at(stamps)"
        if tf_tree and not single:
            calls["tree's quaternions"] = "plan.at(stamps, layout='quat')"
        if tf2:
            names["times"] = list(map(ros_time, part.tolist()))
            calls["tf2"] = "for t in times: buffer.lookup_transform_core('map', 'lidar', t)"
        best = best_times(calls, names, seconds=1)
        ours = best["ours"]
        yield [
            label,
            Seconds(ours / (len(stamps) if single else 1)),
            best["tf2"] * len(stamps) / len(part) / ours if tf2 else "",
            min(best[who] for who in best if who.startswith("tree")) / ours if tf_tree else "",
        ]


def fastest(*works: Callable[[], Callable[[], object]], turns: int = 15) -> list[float]:
    """The best CPU time of what each function prepares, which can only be run once."""
    best = [math.inf] * len(works)
    for _ in range(turns):
        for n, prepare in enumerate(works):
            work = prepare()
            start = time.thread_time()
            work()
            best[n] = min(best[n], time.thread_time() - start)
    return best


def adding() -> Iterator[list[Cell]]:
    stamps, poses = track(200, 5000)
    samples = list(zip(stamps.tolist(), poses.tolist(), strict=True))
    messages = [message("odom", "base", *sample) for sample in samples] if tf2 else []

    def numbers(frames: FrameTree) -> None:
        for stamp, row in samples:
            frames.add("odom", "base", stamp, row)

    def from_messages(frames: FrameTree) -> None:
        for made in messages:
            frames.add_msg(made)

    def to_buffer(buffer: Any) -> None:
        for made in messages:
            buffer.set_transform(made, "")

    def to_tree(publisher: Any) -> None:
        for stamp, row in reordered:
            publisher.push(stamp, row)

    def new_publisher() -> Any:
        return tf_tree.build([("odom", "base")], capacity=8192).publisher("base", "odom")

    reordered = list(zip(stamps.tolist(), their_order(poses).tolist(), strict=True))
    ours, by_message, theirs, tree = fastest(
        lambda: partial(numbers, FrameTree("ns")),
        lambda: partial(from_messages, FrameTree("ns")),
        lambda: partial(to_buffer, new_buffer() if tf2 else None),
        lambda: partial(to_tree, new_publisher()) if tf_tree else list,
    )
    gains = [theirs / ours if tf2 else "", tree / ours if tf_tree else ""]
    yield ["Adding one sample", Seconds(ours / len(samples)), *gains]
    if tf2:
        yield ["Adding one message", Seconds(by_message / len(samples)), theirs / by_message, ""]


def deskewing(names: dict[str, Any]) -> list[list[Cell]]:
    stamps, poses = names["tracks"]["odom", "base"]
    near = (SWEEP[0] - SECOND // 50 < stamps) & (stamps < SWEEP[-1] + SECOND // 50)
    names |= {
        "curve": Slerp((stamps[near] - START) / SECOND, RigidTransform.from_pose(poses[near])),
        "since_start": (SWEEP - START) / SECOND,
        "stamps": SWEEP,
        "seconds": SWEEP / SECOND,
        "points": RNG.uniform(-50, 50, (ROWS, 3)).astype(np.float32),
    }
    deskew = "{0}.apply('lidar', 'lidar', {1}, points, target_time={1}[-1], fixed='map')".format
    calls = {
        "Slerp.apply on one curve": "curve.apply(since_start, points)",
        "The chain, at int64 nanoseconds": deskew("frames", "stamps"),
        "The chain, at float64 seconds": deskew("in_seconds", "seconds"),
    }
    best = best_times(calls, names, seconds=1)
    curve = best["Slerp.apply on one curve"]
    return [[label, Seconds(taken), taken / curve] for label, taken in best.items()]


def orders() -> Iterator[list[Cell]]:
    """Samples that are added one at a time. If that were quadratic, each would take ten times as
    long in the larger edge."""
    row = MOUNT.tolist()

    def add_each(frames: FrameTree, stamps: list[int]) -> None:
        for stamp in stamps:
            frames.add("odom", "base", stamp, row)

    for label, ordered in [
        ("Rising", np.arange),
        ("Backwards", lambda count: np.arange(count)[::-1]),
        ("Shuffled", RNG.permutation),
    ]:
        each = []
        for count in (ROWS, 10 * ROWS):
            stamps = (START + ordered(count) * 5_000_000).tolist()
            (taken,) = fastest(lambda s=stamps: partial(add_each, FrameTree("ns"), s), turns=2)
            each.append(Seconds(taken / count))
        yield [label, *each, each[1] / each[0]]


def waiting(names: dict[str, Any]) -> list[Cell]:
    """In the chain, among other frames that make up 1,000."""
    crowded = names["crowded"] = copy.copy(names["frames"])
    for n in range(995):
        crowded.set_static("map", f"tag_{n}", MOUNT)
    names["t"] = START + LENGTH // 2
    calls = {
        "ours": "crowded.can_lookup('map', 'camera', t)",
        "beside": "crowded.lookup('map', 'lidar', t)",
    }
    best = best_times(calls, names, seconds=0.5)
    label = "`can_lookup` of an unknown frame among 1,000"
    return [label, Seconds(best["ours"]), "One look-up", best["ours"] / best["beside"]]


def bag(count: int) -> Iterator[Any]:
    """New messages for three edges in turn. Only their top is made anew, to keep that cheap."""
    x, y, z, *turn = MOUNT.tolist()
    parts = Fields(
        translation=Fields(x=x, y=y, z=z), rotation=Fields(**dict(zip("xyzw", turn, strict=True)))
    )
    for n in range(count):
        header = Fields(frame_id="base", stamp=Fields(sec=n // 1000, nanosec=n % 1000 * 10**6))
        yield Fields(header=header, child_frame_id=("a", "b", "c")[n % 3], transform=parts)


def print_peak() -> None:
    """The bytes that a message adds to the peak of resident memory, in a process of its own."""

    def status(field: str) -> int:
        with open("/proc/self/status") as file:
            return next(1024 * int(line.split()[1]) for line in file if line.startswith(field))

    before = status("VmRSS")
    FrameTree().add_msg(bag(MESSAGES))
    print((status("VmHWM") - before) / MESSAGES)


def logs(names: dict[str, Any]) -> Iterator[list[Cell]]:
    def one_by_one() -> None:
        add = FrameTree().add_msg
        for made in bag(MESSAGES):
            add(made)

    yield waiting(names)
    ours, loop = fastest(
        lambda: partial(FrameTree().add_msg, bag(MESSAGES)), lambda: one_by_one, turns=4
    )
    label = f"`add_msg` of a generator of {MESSAGES:,} messages"
    yield [label, Seconds(ours), "A call for each", ours / loop]


def frames() -> None:
    """Frames over time, beside tf2 and transform-tree"""
    halfturn.set_num_threads(1)
    names = chains()
    check(names)
    report("frames", ["Work", "Ours", "tf2_py", "transform-tree"], chain(lookups(names), adding()))
    report("deskewing", ["100,000 float32 points", "Time", "Over Slerp.apply"], deskewing(names))
    report("frames-order", ["Adding one sample", "Of 10⁵", "Of 10⁶", "Growth"], orders())
    report("frames-logs", ["Work", "Ours", "Beside", "Ratio of times"], logs(names))
    if sys.platform == "linux":
        peak = float(subprocess.check_output([sys.executable, __file__, "--peak"]))
        row: list[Cell] = [f"`add_msg` of {MESSAGES:,} messages", peak]
        report("frames-memory", ["Work", "Bytes a message at the peak"], [row])


if __name__ == "__main__":
    print_peak() if sys.argv[1:] == ["--peak"] else frames()
