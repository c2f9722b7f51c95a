"""The pose of a six-joint arm and its orientation error, as a 1 kHz control loop computes them.

The same loop runs on SciPy's classes, where they are installed, and on halfturn's.

    python examples/arm.py [--cycles 2000]
"""

import argparse
import math
import statistics
import time

import halfturn

RATE = 1000  # cycles a second

# Where each joint lies in the frame of the one before, in metres, and the axis that it turns about.
JOINTS = [
    ((0.0, 0.0, 0.15), "z"),
    ((0.0, 0.12, 0.0), "y"),
    ((0.0, -0.10, 0.42), "y"),
    ((0.0, 0.0, 0.39), "z"),
    ((0.0, 0.0, 0.10), "y"),
    ((0.0, 0.0, 0.08), "z"),
]


def encoders(seconds):
    """Stands in for the arm: each joint swings at its own pace."""
    return [math.sin((0.5 + 0.3 * joint) * seconds) for joint in range(len(JOINTS))]


def control_loop(library, cycles):
    """Return each cycle's time in seconds, and the last tool position and orientation error."""
    Rotation, RigidTransform = library.Rotation, library.RigidTransform
    base = RigidTransform.identity()
    target = Rotation.from_euler("xyz", [0, 90, 45], degrees=True)

    times = []
    for cycle in range(cycles):
        angles = encoders(cycle / RATE)
        start = time.perf_counter()
        tool = base
        for (offset, axis), angle in zip(JOINTS, angles, strict=True):
            tool = tool * RigidTransform.from_components(offset, Rotation.from_euler(axis, angle))
        position = tool.translation
        # The turn that would bring the tool to the target, in the base's frame.
        error = (target * tool.rotation.inv()).as_rotvec()
        times.append(time.perf_counter() - start)
    return times, position, error


def libraries():
    try:
        from scipy.spatial import transform
    except ImportError:
        transform = None
    # RigidTransform came with SciPy 1.16.
    if hasattr(transform, "RigidTransform"):
        yield "SciPy", transform
    yield "halfturn", halfturn


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cycles", type=int, default=2 * RATE)
    cycles = parser.parse_args().cycles
    if cycles < 1:
        parser.error("--cycles must be at least 1")

    print("| Classes | Median cycle | Worst cycle | Over 1 ms | Last position | Last error |")
    print("|---|--:|--:|--:|---|---|")
    for name, library in libraries():
        control_loop(library, 10)  # the first calls load code and fill caches
        times, position, error = control_loop(library, cycles)
        late = sum(seconds > 1 / RATE for seconds in times)
        print(
            f"| {name} | {statistics.median(times) * 1e6:,.1f} µs | {max(times) * 1e6:,.1f} µs "
            f"| {late} of {cycles} | {position.round(4)} m | {error.round(4)} rad |"
        )


if __name__ == "__main__":
    main()
