"""Forms of input that real programs have, each beside the same work in its plainest form."""

from __future__ import annotations

import os
import tracemalloc
from collections.abc import Iterator
from dataclasses import make_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from figures import Cell, report
from timing import Seconds, best_times

from halfturn import RigidTransform, Rotation, Slerp, pose, quat

START = 1_760_000_000_123_456_789
Point = make_dataclass("Point", "xyz")
Quaternion = make_dataclass("Quaternion", "xyzw")
Pose = make_dataclass("Pose", ["position", "orientation"])
PoseStamped = make_dataclass("PoseStamped", ["header", "pose"])

# Each is our statement, what it is measured against, and that one's statement.
FORMS = {
    "A curve at one nanosecond stamp": ("stamped(stamp)", "At a float", "plain(0.3)"),
    "A curve at 131,072 stamps, one of them masked": ("stamped(masked)", "At floats", "plain(t)"),
    "The same from a list, with one `None`": ("stamped(listed)", "At floats", "plain(t)"),
    "100 float64 poses, each on a scan of 1,000 float32 points": (
        "pose.apply(p[:, None], scans)",
        "With float32 poses",
        "pose.apply(narrow[:, None], scans)",
    ),
    "`from_msg` of 5,000 stamped poses": (
        "RigidTransform.from_msg(messages)",
        "A list comprehension and `from_pose`",
        "RigidTransform.from_pose([(m.pose.position.x, m.pose.position.y, m.pose.position.z, "
        "m.pose.orientation.x, m.pose.orientation.y, m.pose.orientation.z, m.pose.orientation.w) "
        "for m in messages])",
    ),
}


def names() -> dict[str, Any]:
    rng = np.random.default_rng(0)
    p = pose.normalize(rng.normal(size=(5000, 7)))
    knots, t = np.linspace(0, 1, 100), np.linspace(0, 1, 131_072)
    turns, stamps = Rotation.from_quat(p[:100, 3:]), START + (t * 1e9).astype(np.int64)
    return {
        "pose": pose,
        "RigidTransform": RigidTransform,
        "plain": Slerp(knots, turns, extrapolate=True),
        "stamped": Slerp(START + (knots * 1e9).astype(np.int64), turns, extrapolate=True),
        "t": t,
        "stamp": START + 300_000_000,
        "masked": np.ma.array(stamps, mask=np.arange(len(t)) == 777),
        "listed": [None, *stamps[1:].tolist()],
        "p": p[:100],
        "narrow": p[:100].astype(np.float32),
        "scans": rng.normal(size=(100, 1000, 3)).astype(np.float32),
        "messages": [PoseStamped(0, Pose(Point(*r[:3]), Quaternion(*r[3:]))) for r in p.tolist()],
    }


def operands() -> None:
    """Forms of input: our time over that of the plainest form"""
    given = names()

    def rows() -> Iterator[list[Cell]]:
        for title, (ours, yardstick, theirs) in FORMS.items():
            found = best_times({"ours": ours, "theirs": theirs}, given, 0.5)
            yield [title, Seconds(found["ours"]), yardstick, found["ours"] / found["theirs"]]

    report("operands", ["Work", "Ours", "Beside", "Ratio of times"], rows())


def resampling() -> None:
    """The 31 joints of a motion capture from 120 to 50 Hz, beside SciPy's Slerp for each joint"""
    from scipy.spatial import transform

    if "HALFTURN_TEST_DATA" not in os.environ:
        print("Skipped in resampling: HALFTURN_TEST_DATA does not name the folder of cmu.bvh.\n")
        return
    text = Path(os.environ["HALFTURN_TEST_DATA"], "cmu.bvh").read_text("utf-8")
    angles = np.loadtxt(text.partition("Frame Time")[2].splitlines()[1:])[:, 3:]
    clip = quat.from_euler("ZYX", angles.reshape(len(angles), -1, 3), degrees=True)

    def row(repeats: int) -> list[Cell]:
        q = np.concatenate([clip] * repeats)
        times = np.arange(len(q)) / 120
        asked = np.arange(0, times[-1], 1 / 50)
        joints = [transform.Rotation.from_quat(track) for track in q.swapaxes(0, 1)]

        def ours() -> Any:
            return quat.resample(times, q, asked)

        def theirs() -> Any:
            return [transform.Slerp(times, joint)(asked) for joint in joints]

        expected = np.stack([joint.as_quat() for joint in theirs()], axis=1)
        assert quat.distance(ours(), expected).max() < 1e-12
        tracemalloc.start()
        extra = -ours().nbytes + tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        found = best_times({"ours": ours, "theirs": theirs}, seconds=1)
        gain = found["theirs"] / found["ours"]
        return [f"{len(q):,}", Seconds(found["ours"]), gain, extra / (len(times) + len(asked))]

    header = ["Frames", "Ours", "Gain", "Bytes beyond the result, for each time"]
    report("resampling", header, map(row, (1, 10)))
