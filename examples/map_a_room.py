"""A robot swerves through a room with a spinning lidar, and we draw the map that its points make.

    python examples/map_a_room.py

The robot moves during each sweep, so one pose for a whole sweep smears the walls. A FrameTree
places each point with the pose at that point's own time. The log is simulated, and has no noise.
"""

import sys
import time

import numpy as np

from halfturn import FrameTree, pose

SECONDS, SWEEPS, BEAMS = 10, 100, 2000
MOUNT = 0.3  # metres from the robot's centre forward to the lidar

# The plan is in complex numbers, x + iy, in metres. Each outline is a closed loop of corners.
OUTLINES = [
    [-5 - 4j, 5 - 4j, 5 + 1.5j, 2.5 + 4j, -5 + 4j],
    [-4 + 2j, -2.5 + 2j, -2.5 + 3j, -4 + 3j],
    [2.8 - 3.2j, 4.2 - 3.2j, 3.5 - 2j],
    0.9 * np.exp(2j * np.pi * np.arange(12) / 12),
]
WALLS = [(a, b) for corners in OUTLINES for a, b in zip(corners, np.roll(corners, 1), strict=True)]

COLUMNS, LINES = 38, 16  # of each picture, in characters
# A Braille character has 4 rows of 2 dots, each with its own bit.
DOT_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]])


def drive(t):
    """The robot's place and heading, on a lap of the room."""
    lap = 2 * np.pi * t / SECONDS
    return 3.2 * np.cos(lap) + 2j * np.sin(lap), lap + np.pi / 2 + 0.5 * np.sin(7 * lap)


def measure(t):
    """The point of a wall that the beam meets at each time, in the lidar's frame."""
    place, heading = drive(t)
    lidar = place + MOUNT * np.exp(1j * heading)
    beam = np.exp(2j * np.pi * t * SWEEPS / SECONDS)
    to_beam = np.conj(beam * np.exp(1j * heading))
    ranges = np.full(t.shape, np.inf)
    for ends in WALLS:
        a, b = ((end - lidar) * to_beam for end in ends)  # the beam is now the real axis
        crosses = a.imag * b.imag < 0
        distance = (a.conj() * b).imag / np.where(crosses, b.imag - a.imag, 1)
        ranges = np.where(crosses & (distance > 0), np.minimum(ranges, distance), ranges)
    return np.stack([ranges * beam.real, ranges * beam.imag, 0 * t], axis=-1)


def read_log():
    """The frames, with odometry at 200 Hz, and each point with its time."""
    stamps = np.linspace(0, SECONDS, 200 * SECONDS + 1)
    place, heading = drive(stamps)
    xyz_rpy = np.zeros((len(stamps), 6))
    xyz_rpy[:, 0], xyz_rpy[:, 1], xyz_rpy[:, 5] = place.real, place.imag, heading

    frames = FrameTree()
    frames.add("map", "robot", stamps, pose.from_xyz_euler("xyz", xyz_rpy))
    frames.set_static("robot", "lidar", [MOUNT, 0, 0.5, 0, 0, 0, 1])
    times = np.sort(np.random.default_rng(0).uniform(0, SECONDS, SWEEPS * BEAMS))
    times = times.reshape(SWEEPS, BEAMS)
    return frames, times, measure(times)


def picture(points):
    """The points from above, as lines of text."""
    x, y, _ = points.reshape(-1, 3).T
    counts = np.histogram2d(-y, x, (4 * LINES, 2 * COLUMNS), [(-5.1, 5.1), (-6.1, 6.1)])[0]
    dots = (counts > 10).reshape(LINES, 4, COLUMNS, 2)
    codes = (dots * DOT_BITS[:, None]).sum(axis=(1, 3))
    # Not every terminal has Braille.
    braille = sys.stdout.encoding.lower().startswith("utf")
    marks = [" ", *(chr(0x2800 + code) if braille else "#" for code in range(1, 256))]
    return ["".join(marks[code] for code in line) for line in codes]


def main():
    frames, times, points = read_log()
    print(frames, end="\n\n")

    smeared = frames.apply("map", "lidar", times[:, :1], points)
    start = time.perf_counter()
    sharp = frames.apply("map", "lidar", times, points)
    taken = time.perf_counter() - start

    titles = "One pose for each sweep", "Each point at its own time"
    print(*(title.center(COLUMNS) for title in titles))
    for left, right in zip(picture(smeared), picture(sharp), strict=True):
        print(left, right)
    print(f"Placing {times.size:,} points, each at its own time, took {1000 * taken:.1f} ms.")


if __name__ == "__main__":
    main()
