"""Whole tasks, each beside the peer that a user would take. The answers are compared first.

A task imports its peers as it comes to them, so that it needs none of the other tasks' peers.
"""

from __future__ import annotations

import runpy
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from figures import Cell, report, text
from timing import gains, print_table, skip

import halfturn
from halfturn import RigidTransform, Slerp, pose, quat

RNG = np.random.default_rng(0)
PACKAGES = {
    "SciPy": "scipy",
    "OpenCV": "opencv-python-headless",
    "Pinocchio": "pin",
    "GTSAM": "gtsam",
    "PyTorch": "torch",
}


class Task(NamedTuple):
    """`ours` and `theirs` are statements over `names`."""

    title: str
    names: dict[str, Any]
    ours: str
    peer: str
    theirs: str


def agree(ours: Any, theirs: Any, tolerance: float = 1e-9) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance)


def walk(count: int) -> np.ndarray:
    return pose.accumulate(pose.from_exp_coords(RNG.normal(0, 0.1, (count, 6))))


def arm() -> Iterator[Task]:
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "arm.py"))
    joints, angles = example["JOINTS"], example["encoders"](1.0)

    def with_classes(library: Any) -> Any:
        Rotation, Transform = library.Rotation, library.RigidTransform
        base, target = Transform.identity(), Rotation.from_rotvec([0.1, 1.5, 0.7])

        def cycle() -> tuple[Any, ...]:
            tool = base
            for (offset, axis), angle in zip(joints, angles, strict=True):
                tool = tool * Transform.from_components(offset, Rotation.from_euler(axis, angle))
            return tool.translation, (target * tool.rotation.inv()).as_rotvec()

        return cycle

    from scipy.spatial import transform

    title = "The tool pose of a six-joint arm, and its error"
    ours, scipy = with_classes(halfturn), with_classes(transform)
    agree(ours(), scipy())
    yield Task(title, locals(), "ours()", "SciPy", "scipy()")

    import pinocchio as pin

    model = pin.Model()
    for i, (offset, axis) in enumerate(joints):
        joint = getattr(pin, f"JointModelR{axis.upper()}")()
        model.addJoint(i, joint, pin.SE3(np.eye(3), np.array(offset)), str(i))
    data, goal = model.createData(), pin.exp3(np.array([0.1, 1.5, 0.7]))

    def modelled() -> tuple[Any, ...]:
        pin.forwardKinematics(model, data, np.array(angles))
        tool = data.oMi[len(joints)]
        return tool.translation, pin.log3(goal @ tool.rotation.T)

    agree(ours(), modelled())
    yield Task(title, locals(), "ours()", "Pinocchio", "modelled()")


def cloud() -> Iterator[Task]:
    import cv2

    cv2.setNumThreads(1)
    p, points = walk(9)[-1], RNG.normal(size=(100_000, 3)).astype(np.float32)
    m, image = pose.to_matrix(p)[:3].astype(np.float32), points[None]
    out, other = points.copy(), image.copy()
    agree(pose.apply(p, points), cv2.transform(image, m)[0], 1e-5)
    theirs = "cv2.transform(image, m, other)"
    title = "One pose on 100,000 float32 points, with `out=`"
    yield Task(title, locals(), "pose.apply(p, points, out=out)", "OpenCV", theirs)


def by_scipy(stamps: Any, poses: Any, times: Any) -> tuple[Any, Any]:
    from scipy.spatial import transform

    turns = transform.Slerp(stamps, transform.Rotation.from_quat(poses[:, 3:]))(times)
    return np.stack([np.interp(times, stamps, poses[:, k]) for k in range(3)], axis=1), turns


def deskewing() -> Iterator[Task]:
    stamps, poses = np.linspace(0, 0.1, 20), walk(20)
    points = RNG.normal(size=(100_000, 3)).astype(np.float32)

    def ours(times: Any) -> Any:
        return Slerp(stamps, RigidTransform.from_pose(poses)).apply(times, points)

    def theirs(times: Any) -> Any:
        positions, turns = by_scipy(stamps, poses, times)
        return turns.apply(points) + positions

    rising = np.linspace(0, 0.1, len(points))
    for times, order in (rising, "rising"), (RNG.permutation(rising), "shuffled"):
        agree(ours(times), theirs(times), 1e-5)
        title = f"Deskewing 100,000 float32 points through 20 poses, at {order} times"
        yield Task(title, locals(), "ours(times)", "SciPy", "theirs(times)")


def resampling() -> Iterator[Task]:
    stamps, poses = np.cumsum(RNG.uniform(0.5, 1.5, 10_000)), walk(10_000)
    times = np.linspace(stamps[0], stamps[-1], 100_000)

    def ours() -> Any:
        return Slerp(stamps, RigidTransform.from_pose(poses))(times)

    positions, turns = by_scipy(stamps, poses, times)
    agree(ours().as_pose(), np.hstack([positions, turns.as_quat()]))
    title = "10,000 poses resampled at 100,000 rising times"
    yield Task(title, locals(), "ours()", "SciPy", "by_scipy(stamps, poses, times)")


def pose_graph() -> Iterator[Task]:
    nodes = walk(5000)
    first = RNG.integers(len(nodes) - 20, size=10_000)
    second = first + RNG.integers(1, 20, len(first))
    exact = pose.relative(nodes[first], nodes[second])
    measured = pose.plus(exact, RNG.normal(0, 0.05, (len(first), 6)))
    minus_adjoints = -pose.adjoint(pose.inverse(measured))

    def ours() -> tuple[Any, ...]:
        r = pose.minus(pose.relative(nodes.take(first, 0), nodes.take(second, 0)), measured)
        # The same as -J_r⁻¹(r) Ad(B⁻¹ A), with a factor that does not change between steps.
        return r, pose.left_jacobian_inverse(r) @ minus_adjoints, pose.right_jacobian_inverse(r)

    import pinocchio as pin

    held = [pin.XYZQUATToSE3(p) for p in nodes]
    edges = list(zip(first.tolist(), second.tolist(), map(pin.XYZQUATToSE3, measured), strict=True))

    def looped() -> list[Any]:
        found = []
        for i, j, z in edges:
            between = held[i].actInv(held[j])
            error = z.actInv(between)
            in_b = pin.Jlog6(error)
            found.append((pin.log6(error).vector, -in_b @ between.toActionMatrixInverse(), in_b))
        return found

    for mine, theirs in zip(ours(), zip(*looped(), strict=True), strict=True):
        # Pinocchio's Jacobians lose half their digits at small angles.
        agree(mine, np.roll(theirs, 3, range(1, mine.ndim)), 1e-6)
    title = "Residuals and both Jacobians of 10,000 pose-graph edges"
    yield Task(title, locals(), "ours()", "Pinocchio", "looped()")

    import gtsam

    graph, values, unit = gtsam.NonlinearFactorGraph(), gtsam.Values(), gtsam.noiseModel.Unit
    for i, m in enumerate(pose.to_matrix(nodes)):
        values.insert(i, gtsam.Pose3(m))
    for i, j, z in edges:
        graph.add(gtsam.BetweenFactorPose3(i, j, gtsam.Pose3(z.homogeneous), unit.Create(6)))
    agree((ours()[0] ** 2).sum() / 2, graph.error(values))
    yield Task(title, locals(), "ours()", "GTSAM", "graph.linearize(values)")


def single_poses() -> Iterator[Task]:
    import pinocchio as pin

    a, b = ends = walk(2)
    first, second = map(pin.XYZQUATToSE3, ends)
    curve, xi = Slerp([0, 1], RigidTransform.from_pose(ends), screw=True), pose.to_exp_coords(a)
    interpolate, log6, jlog6 = pin.SE3.Interpolate, pin.log6, pin.Jlog6
    minus, inverse = pose.minus, pose.right_jacobian_inverse
    agree(curve(0.3).as_matrix(), interpolate(first, second, 0.3).homogeneous)
    agree(minus(a, b, linear_first=True), log6(second.actInv(first)).vector)
    agree(inverse(xi), np.roll(jlog6(first), 3, (0, 1)))
    for title, ours, theirs in [
        ("One `RigidTransform` from a curve", "curve(0.3)", "interpolate(first, second, 0.3)"),
        ("One `pose.minus`", "minus(a, b)", "log6(second.actInv(first))"),
        ("One `pose.right_jacobian_inverse`", "inverse(xi)", "jlog6(first)"),
    ]:
        yield Task(title, locals(), ours, "Pinocchio", theirs)


def observations() -> Iterator[Task]:
    """What a robot's policy sees: gravity, both velocities and its goal, in its own frame."""
    import torch
    import torch_observations

    torch.set_num_threads(1)
    base, goal = (torch.tensor(walk(4096)).float() for _ in range(2))
    vectors = torch.tensor(RNG.normal(size=(4096, 3, 3))).float()

    def ours() -> Any:
        here = base.numpy()
        seen = quat.apply(here[:, None, 3:], vectors.numpy(), inverse=True).reshape(-1, 9)
        target = pose.relative(here, goal.numpy())
        turn = quat.to_6d(target[:, 3:], layout="rows")
        return torch.from_numpy(np.concatenate([seen, target[:, :3], turn], axis=1))

    theirs = torch_observations.observe
    agree(ours(), theirs(base, goal, vectors), 1e-4)
    title = "An observation step of 4,096 robots, in float32"
    with torch.inference_mode():
        yield Task(title, locals(), "ours()", "PyTorch", "theirs(base, goal, vectors)")


TASKS = {
    make.__name__: make
    for make in (arm, cloud, deskewing, resampling, pose_graph, observations, single_poses)
}


def tasks(*chosen: str) -> None:
    """Whole tasks on one thread: each peer's time over ours"""
    if unknown := set(chosen) - set(TASKS):
        raise SystemExit(f"No such task: {', '.join(unknown)}. There are {', '.join(TASKS)}.")
    rows: list[list[Cell]] = []
    complete = not chosen
    for name in chosen or TASKS:
        try:
            for task in TASKS[name]():
                found = gains({"": task.ours, task.peer: task.theirs}, globals() | task.names, 1)
                release = version(PACKAGES[task.peer]).partition("+")[0]
                rows.append([task.title, found[""], f"{task.peer} {release}", found[task.peer]])
        except ModuleNotFoundError as error:
            skip(f"tasks:{name}", error)
            complete = False
    header = ["Task", "Ours", "Peer", "Gain"]
    if complete:
        report("tasks", header, rows)
    else:
        # A part must not take the place of the stored whole.
        print_table(header, (list(map(text, row)) for row in rows))
