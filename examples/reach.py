"""An arm from a URDF file draws a circle, with its tool pointing down.

Damped least squares finds the joints for every point of the circle at once.

    python examples/reach.py [--points 200] [--plot]
"""

import argparse
from pathlib import Path

import numpy as np

from halfturn import KinematicTree, plot, pose

URDF = Path(__file__).with_name("reach.urdf")
START = [0, 0.3, 0, 0, 1, 0, 0.02]  # with the wrist bent, away from its singularity


def circle(points):
    """Poses 15 cm around a point of a table, with z pointing down."""
    angles = np.linspace(0, 2 * np.pi, points)
    targets = np.tile([0.45, 0, 0.15, 0, 1, 0, 0], (points, 1))
    targets[:, :2] += 0.15 * np.column_stack([np.cos(angles), np.sin(angles)])
    return targets


def reach(robot, link, targets, start, damping=0.01, steps=100):
    """Return joints within their limits for each target, and the error that is left."""
    q = np.tile(np.asarray(start, float), (len(targets), 1))
    error = pose.minus(targets, robot.forward(q, link))
    for _ in range(steps):
        if np.abs(error).max() < 1e-10:
            break
        jacobian = robot.jacobian(q, link)
        transposed = jacobian.swapaxes(1, 2)
        step = transposed @ np.linalg.solve(
            jacobian @ transposed + damping**2 * np.eye(6), error[..., None]
        )
        # The Jacobian holds only nearby, so a long step is shortened.
        step /= np.maximum(1, 2 * np.abs(step).max(axis=1, keepdims=True))
        q = np.clip(q + step[..., 0], *robot.limits.T)
        error = pose.minus(targets, robot.forward(q, link))
    return q, error


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--points", type=int, default=200)
    parser.add_argument("--plot", action="store_true", help="show the arm; needs Matplotlib")
    arguments = parser.parse_args()
    if arguments.points < 1:
        parser.error("--points must be at least 1")

    robot = KinematicTree.from_urdf(URDF)
    print(robot)
    q, error = reach(robot, "tool", circle(arguments.points), START)
    print(f"\nThe largest error is {np.abs(error).max():.1e}, in metres or radians.")
    for name, values in zip(robot.joints, q.T, strict=True):
        print(f"{name:8} runs from {values.min():6.3f} to {values.max():6.3f}")

    if arguments.plot:
        from matplotlib import pyplot

        plot.robot(robot, q).plot(*robot.forward(q, "tool")[:, :3].T, color="orange")
        pyplot.show()


if __name__ == "__main__":
    main()
