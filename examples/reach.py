"""An arm from a URDF file draws a circle, with its tool pointing down.

python examples/reach.py [--points 200] [--plot]
"""

import argparse
from pathlib import Path

import numpy as np

from halfturn import InverseKinematics, KinematicTree, plot

URDF = Path(__file__).with_name("reach.urdf")


def circle(points):
    """Poses 15 cm around a point of a table, with z pointing down."""
    angles = np.linspace(0, 2 * np.pi, points)
    targets = np.tile([0.45, 0, 0.15, 0, 1, 0, 0], (points, 1))
    targets[:, :2] += 0.15 * np.column_stack([np.cos(angles), np.sin(angles)])
    return targets


def reach(robot, targets):
    ik = InverseKinematics(robot, "tool", tolerance=1e-10)
    # The bound keeps the arm from flipping its elbow or wrist between two points.
    return ik.follow(targets, max_step=20 / len(targets))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--points", type=int, default=200)
    parser.add_argument("--plot", action="store_true", help="show the arm; needs Matplotlib")
    arguments = parser.parse_args()
    if arguments.points < 1:
        parser.error("--points must be at least 1")

    robot = KinematicTree.from_urdf(URDF)
    print(robot)
    found = reach(robot, circle(arguments.points))
    print(f"\nIt reached {found.reached.sum()} of {arguments.points} points.")
    for name, values in zip(robot.joints, found.q.T, strict=True):
        print(f"{name:8} runs from {values.min():6.3f} to {values.max():6.3f}")

    if arguments.plot:
        from matplotlib import pyplot

        plot.robot(robot, found.q).plot(*robot.forward(found.q, "tool")[:, :3].T, color="orange")
        pyplot.show()


if __name__ == "__main__":
    main()
