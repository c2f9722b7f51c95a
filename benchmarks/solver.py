"""InverseKinematics on arms, against the Robotics Toolbox's ik_LM and EAIK's closed form.

Every answer is judged by `forward`. ik_LM has the settings that are fastest for it, and the
tolerance that it needs to come within 1e-6 m and 1e-6 rad.

    python benchmarks/speed.py solver
"""

from __future__ import annotations

import tracemalloc
from collections.abc import Iterator
from importlib import metadata
from typing import Any

import numpy as np
from figures import Cell, report
from timing import Seconds, best_times

import halfturn
from halfturn import InverseKinematics, KinematicTree, pose, quat
from halfturn._core import engine

ARMS = {"Panda": ("panda.urdf", "panda_link8"), "UR5": ("ur5_robot.urdf", "tool0")}
COUNT, LONE = 10_000, 500
IK_LM = "ik_LM(matrix, start, 30, 100, 5e-13, None, True, 0.1, 'chan')"


def path_of(file_name: str) -> str:
    package = metadata.distribution("example-robot-data")
    return next(str(package.locate_file(f)) for f in package.files or () if f.name == file_name)


def arm(name: str) -> tuple[KinematicTree, str]:
    """The robot, with only the joints that move its link."""
    file_name, link = ARMS[name]
    joints = KinematicTree.from_urdf(path_of(file_name)).joints
    chosen = [joint for joint in joints if "finger" not in joint]
    return KinematicTree.from_urdf(path_of(file_name), chosen), link


def toolbox_chain(robot: KinematicTree, link: str) -> Any:
    """The same arm in the Robotics Toolbox, with its fixed parts folded together."""
    from roboticstoolbox import ET, ETS

    above, parts = {edge.child: edge for edge in robot.edges}, []
    while link in above:
        edge = above[link]
        if edge.kind != "fixed":
            parts.append([ET.Rx, ET.Ry, ET.Rz][edge.axis.index(1)](qlim=edge.limits))
        parts.append(ET.SE3(pose.to_matrix(edge.origin)))
        link = edge.parent
    return ETS(parts[::-1]).compile()


def share_solved(robot: KinematicTree, link: str, q: Any, targets: Any) -> str:
    error = pose.minus(robot.forward(q, link), targets, frame="aligned").reshape(-1, 2, 3)
    within = (robot.limits[:, 0] <= q) & (q <= robot.limits[:, 1])
    solved = (np.linalg.norm(error, axis=-1) <= 1e-6).all(axis=-1) & within.all(axis=-1)
    return f"{100 * solved.mean():.2f} %"


def beside_the_toolbox(name: str) -> Iterator[list[Cell]]:
    robot, link = arm(name)
    rng, ik = np.random.default_rng(0), InverseKinematics(robot, link)
    q = rng.uniform(*robot.limits.T, (COUNT, len(robot.joints)))
    targets, middle = robot.forward(q, link), robot.limits.mean(axis=1)
    # A hundredth of a radian is a step of a brisk motion at 100 Hz.
    before = np.clip(q + rng.uniform(-0.01, 0.01, q.shape), *robot.limits.T)
    names = {"ik": ik, "ik_LM": toolbox_chain(robot, link).ik_LM, "targets": targets}

    def row(work: str, ours: str, starts: Any, count: int) -> list[Cell]:
        cases = list(zip(targets, pose.to_matrix(targets), starts, strict=True))[:count]
        loop = "[{}.q for target, matrix, start in cases]"
        calls = {"ours": ours if count == COUNT else loop.format(ours), "ik_LM": loop.format(IK_LM)}
        given = names | {"cases": cases}
        solved = [
            share_solved(robot, link, np.array(eval(call, given)), targets[:count])
            for call in calls.values()
        ]
        times = best_times(calls, given, seconds=0.5)
        gain = times["ik_LM"] / times["ours"]
        return [f"{name}: {work}", Seconds(times["ours"] / count), gain, *solved]

    best = engine.current_path()
    yield row("10,000 random targets", "ik.solve(targets).q", [middle] * COUNT, COUNT)
    if best != "avx2" and engine.choose_path("avx2"):
        yield row("the same on AVX2", "ik.solve(targets).q", [middle] * COUNT, COUNT)
        engine.choose_path(best)
    yield row("one random target", "ik.solve(target)", [middle] * COUNT, LONE)
    yield row("one step along a path", "ik.solve(target, start)", before, LONE)


def beside_the_closed_form() -> list[Cell]:
    from eaik.IK_HP import HPRobot

    robot, link = arm("UR5")
    q = np.random.default_rng(0).uniform(*robot.limits.T, (COUNT, 6))
    # It takes the joints' axes, and the offsets from each to the next, with the arm at zero.
    edges = [edge for edge in robot.edges if edge.name in robot.joints]
    at_zero = robot.forward(np.zeros(6), [*(edge.child for edge in edges), link])
    axes = quat.apply(at_zero[:6, 3:], [edge.axis for edge in edges]).round(9)
    theirs = HPRobot(axes, np.diff(at_zero[:, :3], axis=0, prepend=0).round(9))
    names = {
        "ik": InverseKinematics(robot, link),
        "targets": robot.forward(q, link),
        "theirs": theirs,
        "matrices": [theirs.fwdKin(row) for row in q],
    }
    calls = {
        "ours": "ik.solve(targets)",
        "batch": "theirs.IK_batched(matrices, 1)",
        "loop": "[theirs.IK(matrix) for matrix in matrices]",
    }
    times = best_times(calls, names, seconds=1)
    ours = times.pop("ours")
    return ["UR5: 10,000 random targets", Seconds(ours / COUNT), min(times.values()) / ours]


def at_scale(name: str) -> list[Cell]:
    robot, link = arm(name)
    ik = InverseKinematics(robot, link)
    q = np.random.default_rng(1).uniform(*robot.limits.T, (10 * COUNT, len(robot.joints)))
    many = robot.forward(q, link)
    far = many[:500] + np.eye(7)[0] * 3
    names = {"ik": ik, "many": many, "few": many[:COUNT], "far": far}
    calls = {size: f"ik.solve({size})" for size in ("few", "many", "far")}
    calls["two"] = "threads(2); ik.solve(many); threads(1)"
    times = best_times(calls, names | {"threads": halfturn.set_num_threads}, seconds=2)
    tracemalloc.start()
    found = ik.solve(many)
    further = tracemalloc.get_traced_memory()[1] - found.q.base.nbytes
    tracemalloc.stop()
    ratios = times["many"] / times["few"], times["many"] / times["two"]
    return [name, *ratios, Seconds(times["far"] / len(far)), float(further)]


def solver() -> None:
    """Inverse kinematics of arms, beside ik_LM and EAIK"""
    halfturn.set_num_threads(1)
    header = ["Work", "Ours", "ik_LM", "We solve", "ik_LM solves"]
    report("solver", header, (row for name in ARMS for row in beside_the_toolbox(name)))
    header = ["Work", "Ours", "EAIK"]
    report("solver-closed-form", header, [beside_the_closed_form()])
    header = ["Arm", "100,000 targets, over the time of 10,000", "Gain of two threads"]
    report(
        "solver-scale",
        [*header, "A target out of reach", "Bytes of arrays beyond the result"],
        map(at_scale, ARMS),
    )
