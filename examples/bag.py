"""Prints the tree of frames in a bag of ROS 1 or ROS 2, and plots one frame's path in another.

    pip install rosbags matplotlib
    python examples/bag.py drive.mcap
    python examples/bag.py drive.mcap map base_link [--max-gap 0.5] [--save path.png]

A bag without transforms is read for its odometry.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

from halfturn import FrameTree, RigidTransform, Rotation, plot

TRANSFORMS = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")
ODOMETRY = ("nav_msgs/msg/Odometry",)
PATIENCE = 1.0  # seconds until a progress bar appears
BAR = 40
PATH_POINTS = 20_000


def with_progress(items: Iterable[Any], total: int) -> Iterator[Any]:
    due, shown = time.monotonic() + PATIENCE, False
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() >= due or (shown and done == total):
            bar = "#" * (BAR * done // max(total, done))
            print(f"\r[{bar:{BAR}}] {done:,} of {total:,} messages", end="", file=sys.stderr)
            due, shown = time.monotonic() + 0.2, True
    if shown:
        print(file=sys.stderr)


def read_frames(path: Path) -> FrameTree:
    frames = FrameTree()
    # Older bags of ROS 2 do not hold the definitions of their messages.
    with AnyReader([path], default_typestore=get_typestore(Stores.LATEST)) as reader:
        topics = [c for c in reader.connections if c.msgtype in TRANSFORMS and c.msgcount]
        topics = topics or [c for c in reader.connections if c.msgtype in ODOMETRY]
        if not topics:
            raise ValueError("it has no transforms and no odometry")
        for static in (True, False):
            if chosen := [c for c in topics if c.topic.endswith("tf_static") == static]:
                records = with_progress(reader.messages(chosen), sum(c.msgcount for c in chosen))
                messages = (reader.deserialize(data, c.msgtype) for c, _, data in records)
                frames.add_msg(messages, static, invalid="skip")
    return frames


def plot_path(frames: FrameTree, options: argparse.Namespace) -> None:
    from matplotlib import pyplot

    span = frames.span(options.target, options.source)
    times = np.linspace(*span, PATH_POINTS) if span else np.zeros(1)
    poses = frames.lookup(
        options.target, options.source, times, outside="nan", max_gap=options.max_gap
    )
    found = np.isfinite(poses).all(axis=1)
    length = np.nansum(np.linalg.norm(np.diff(poses[:, :3], axis=0), axis=1))
    title = f"{options.source} in {options.target}"
    print(
        f"\n{title}: {length:.2f} m in {np.ptp(times):.2f} s, {1 - found.mean():.1%} of it in gaps"
    )
    if not found.any():
        return
    # The plot breaks its line where a position is NaN.
    poses[~found, 3:] = [0, 0, 0, 1]
    axes = plot.frames(RigidTransform.from_components(poses[:, :3], Rotation(poses[:, 3:])))
    axes.set_title(title)
    if options.save:
        axes.figure.savefig(options.save)
    else:
        pyplot.show()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("bag", type=Path, help="a .bag or .mcap file, or a folder of ROS 2")
    parser.add_argument("target", nargs="?", help="the frame to plot in, such as map")
    parser.add_argument("source", nargs="?", help="the frame that moves, such as base_link")
    parser.add_argument("--max-gap", type=float, help="the longest step to bridge, in seconds")
    parser.add_argument("--save", type=Path, help="write the plot to this file")
    options = parser.parse_args()
    if options.target and not options.source:
        parser.error("a plot needs two frames")
    try:
        frames = read_frames(options.bag)
    except Exception as error:  # each decompressor has errors of its own for a damaged bag
        raise SystemExit(f"Cannot read {options.bag}: {error}") from None
    print(frames)
    try:
        if options.source:
            plot_path(frames, options)
    except (OSError, ValueError) as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    main()
