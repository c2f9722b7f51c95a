"""InverseKinematics on a G1 with a floating base, against mink and placo.

All three get the same weights, limits and rest pose, and start from our answer to the first frame.
The peers take one step for each frame, as their manuals advise. Every answer is judged by
`forward`. placo needs an older Pinocchio than the other benchmarks, so give it an environment of
its own; without it, its rows are left out.

    python benchmarks/speed.py humanoids
"""

from __future__ import annotations

import os
import re
import runpy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from figures import Cell, report
from solver import path_of
from timing import Seconds, best_times

import halfturn
from halfturn import InverseKinematics, KinematicTree, pose

URDF = path_of("g1_29dof_rev_1_0.urdf")
ROBOT = KinematicTree.from_urdf(URDF)
FIVE = ["pelvis", "left_ankle_roll_link", "right_ankle_roll_link"]
FIVE += ["left_wrist_yaw_link", "right_wrist_yaw_link"]
# Close to the defaults for this robot.
ROTATION_WEIGHT, REST_WEIGHT = 0.2, 0.02
JUMP = 0.2  # radians from one frame to the next


@dataclass
class Clip:
    links: list[str]
    targets: Any
    rest: Any
    max_step: float | None = None

    def __post_init__(self) -> None:
        self.weights = (1, ROTATION_WEIGHT if self.targets.shape[-1] == 7 else 0)
        self.ik = InverseKinematics(
            ROBOT,
            self.links,
            weights=self.weights,
            rest=self.rest,
            rest_weight=REST_WEIGHT,
            floating=True,
        )
        # The peers' best: with less, their joints chatter where markers leave them free.
        self.damping = 1e-12 if self.weights[1] else 1e-3
        self.first = self.ik.solve(self.targets[0])
        self.poses = self.targets
        if self.targets.shape[-1] == 3:
            self.poses = pose.from_components(self.targets, [0, 0, 0, 1])

    def judged(self, base: Any, q: Any) -> list[Cell]:
        """The mean cost, the mean distance in millimetres, and the frames with a jump."""
        error = pose.minus(self.poses, ROBOT.forward(q, self.links, base=base), frame="aligned")
        angle, distance = np.moveaxis(np.linalg.norm(error.reshape(-1, 2, 3), axis=-1), -1, 0)
        cost = (distance**2).sum() + ((self.weights[1] * angle) ** 2).sum()
        cost += ((REST_WEIGHT * (q - self.rest)) ** 2).sum()
        jumps = (np.abs(np.diff(q, axis=0)).max(axis=-1) > JUMP).sum()
        return [f"{1000 * cost / len(q):.4f}", 1000 * distance.mean(), str(jumps)]


def swaying(seed: int, frames: int = 500) -> Any:
    """Five poses over time, from a body whose every joint swings, at 100 frames a second."""
    rng, times = np.random.default_rng(seed), np.arange(frames)[:, None] / 100

    def swings(count: int) -> Any:
        return np.sin(rng.uniform(1, 4, count) * times + rng.uniform(0, 7, count))

    q = ROBOT.limits.mean(axis=1) + np.ptp(ROBOT.limits, axis=1) / 4 * swings(len(ROBOT.joints))
    return ROBOT.forward(q, FIVE, base=pose.from_exp_coords(0.4 * swings(6)))


def ours(clip: Clip) -> Callable[[], Any]:
    def run() -> Any:
        found = clip.ik.follow(
            clip.targets, clip.first.q, base=clip.first.base, max_step=clip.max_step
        )
        return found.base, found.q

    return run


def bare_urdf() -> str:
    text = Path(URDF).read_text("utf-8")
    return re.sub(r"<!--.*?-->|<(visual|collision|mujoco)\b.*?</\1>", "", text, flags=re.S)


def with_mink(clip: Clip) -> Callable[[], Any]:
    import mink
    import mujoco

    floating = (
        '<mujoco><compiler fusestatic="false"/></mujoco><link name="world"/><joint name="free" '
        'type="floating"><parent link="world"/><child link="pelvis"/></joint></robot>'
    )
    model = mujoco.MjModel.from_xml_string(bare_urdf().replace("</robot>", floating))
    places = [model.joint(name).qposadr[0] for name in ROBOT.joints]
    order = [0, 1, 2, 6, 3, 4, 5]
    start = np.zeros(model.nq)
    start[:7], start[places] = clip.first.base[order], clip.rest
    posture = mink.PostureTask(model, REST_WEIGHT)
    posture.set_target(start)
    start[places] = clip.first.q
    frames = [mink.FrameTask(link, "body", *clip.weights) for link in clip.links]
    limits = [mink.ConfigurationLimit(model)]
    if clip.max_step:
        limits.append(mink.VelocityLimit(model, dict.fromkeys(ROBOT.joints, clip.max_step)))
    targets = [[mink.SE3(p[[6, 3, 4, 5, 0, 1, 2]]) for p in row] for row in clip.poses]
    configuration, tasks = mink.Configuration(model), [*frames, posture]

    def run() -> Any:
        configuration.update(start)
        found = []
        for row in targets:
            for task, target in zip(frames, row, strict=True):
                task.set_target(target)
            step = mink.solve_ik(configuration, tasks, 1, "daqp", clip.damping, limits=limits)
            configuration.integrate_inplace(step, 1)
            found.append(configuration.q)
        return np.array(found)[:, np.argsort(order)], np.array(found)[:, places]

    return run


def with_placo(clip: Clip) -> Callable[[], Any]:
    import placo

    robot = placo.RobotWrapper(URDF, placo.Flags.ignore_collisions, bare_urdf())
    solver = placo.KinematicsSolver(robot)
    solver.enable_joint_limits(True)
    if clip.max_step:
        solver.dt = 1
        robot.set_velocity_limits(clip.max_step)
        solver.enable_velocity_limits(True)
    # Its weights multiply the squares.
    solver.add_regularization_task(clip.damping)
    posture = solver.add_joints_task()
    posture.set_joints(dict(zip(ROBOT.joints, clip.rest, strict=True)))
    posture.configure("rest", "soft", REST_WEIGHT**2)
    if clip.weights[1]:
        tasks = [solver.add_frame_task(link, np.eye(4)) for link in clip.links]
        attribute, targets, weights = "T_world_frame", pose.to_matrix(clip.poses), clip.weights
    else:
        tasks = [solver.add_position_task(link, np.zeros(3)) for link in clip.links]
        attribute, targets, weights = "target_world", clip.targets, clip.weights[:1]
    for link, task in zip(clip.links, tasks, strict=True):
        task.configure(link, "soft", *(float(weight**2) for weight in weights))
    places = [robot.get_joint_offset(name) for name in ROBOT.joints]
    start = robot.state.q.copy()
    start[:7], start[places] = clip.first.base, clip.first.q
    rows = [list(row) for row in targets]

    def run() -> Any:
        robot.state.q = start
        found = []
        for row in rows:
            for task, target in zip(tasks, row, strict=True):
                setattr(task, attribute, target)
            robot.update_kinematics()
            solver.solve(True)
            found.append(robot.state.q.copy())
        return np.array(found)[:, :7], np.array(found)[:, places]

    return run


def compared(work: str, clip: Clip, further: dict[str, tuple[Any, int]]) -> Iterator[list[Cell]]:
    """`further` has more of our calls, each with the number of clips that it does."""
    runs = {"halfturn": ours(clip), "mink": with_mink(clip)}
    if find_spec("placo"):
        runs["placo"] = with_placo(clip)
    times = best_times(runs | {name: call for name, (call, _) in further.items()}, seconds=2)
    for name, seconds in times.items():
        each = seconds / (further[name][1] if name in further else 1)
        quality = clip.judged(*runs[name]()) if name in runs else ["", "", ""]
        yield [f"{work}: {name}", Seconds(each / len(clip.targets)), times["mink"] / each, *quality]


def on_two_threads(call: Callable[[], Any]) -> None:
    halfturn.set_num_threads(2)
    call()
    halfturn.set_num_threads(1)


def rows() -> Iterator[list[Cell]]:
    clip = Clip(FIVE, swaying(0), ROBOT.limits.mean(axis=1))
    sixteen = partial(clip.ik.follow, np.stack([swaying(seed) for seed in range(16)], axis=1))
    further = {
        "halfturn, 16 clips at once": (sixteen, 16),
        "halfturn, 16 clips on two threads": (partial(on_two_threads, sixteen), 16),
    }
    yield from compared("Five poses", clip, further)
    if folder := os.environ.get("HALFTURN_TEST_DATA"):
        example = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "retarget.py"))
        points = example["fit_to"](ROBOT, example["read_bvh"](Path(folder, "cmu.bvh")))
        clip = Clip(example["LINKS"], points, np.zeros(len(ROBOT.joints)), example["MAX_STEP"])
        yield from compared("Motion capture", clip, {})


def humanoids() -> None:
    """Inverse kinematics of a humanoid, beside mink and placo"""
    halfturn.set_num_threads(1)
    header = [
        "Work",
        "For each frame",
        "Speed over mink's",
        "Mean cost × 1,000",
        "Mean miss, mm",
        "Jumps",
    ]
    report("humanoids", header, rows())
