"""KinematicTree against Pinocchio, MuJoCo and yourdfpy.

The robots are those of example-robot-data and gymnasium.
Each peer makes its bare call, which leaves the poses in its own structures. Ours gives a new array.

    python benchmarks/robots.py
"""

from __future__ import annotations

import re
import tracemalloc
from collections.abc import Iterator
from functools import partial
from importlib import metadata
from typing import Any

import mujoco
import numpy as np
import pinocchio
import yourdfpy
from figures import Cell, report
from timing import Seconds, best_times

import halfturn
from halfturn import KinematicTree

# The file, and the link whose Jacobian is timed.
ROBOTS = {
    "Panda": ("panda.urdf", "panda_hand_tcp"),
    "G1": ("g1_29dof_rev_1_0.urdf", "left_wrist_yaw_link"),
}
# A humanoid's hands, feet and torso.
FIVE_LINKS = [
    *(f"{side}_{part}_link" for side in ("left", "right") for part in ("wrist_yaw", "ankle_roll")),
    "torso_link",
]
PEERS = ["Pinocchio", "MuJoCo", "yourdfpy"]
ALL_LINKS = {
    "Pinocchio": "frames_forward(model, data, {})",
    "MuJoCo": "qpos[:] = {}; mj_kinematics(mj_model, mj_data)",
    # It multiplies the joints' matrices only when a link is asked for.
    "yourdfpy": "urdf.update_cfg({}); [urdf.get_transform(link) for link in links]",
}
JACOBIAN = {
    "Pinocchio": "frame_jacobian(model, data, full, frame)",
    "MuJoCo": "qpos[:] = full; mj_kinematics(mj_model, mj_data); mj_comPos(mj_model, mj_data); "
    "mj_jacBody(mj_model, mj_data, linear, angular, body)",
}


def file_of(package_name: str, file_name: str) -> str:
    package = metadata.distribution(package_name)
    return next(str(package.locate_file(f)) for f in package.files or () if f.name == file_name)


def prepared(file_name: str, link: str) -> dict[str, Any]:
    path = file_of("example-robot-data", file_name)
    robot = KinematicTree.from_urdf(path)
    model = pinocchio.buildModelFromUrdf(path)

    # MuJoCo would load the meshes, and merge the links that are fixed to each other.
    with open(path, encoding="utf-8") as file:
        text = re.sub(r"<(visual|collision|mujoco)\b.*?</\1>", "", file.read(), flags=re.S)
    settings = '<mujoco><compiler fusestatic="false"/></mujoco></robot>'
    mj_model = mujoco.MjModel.from_xml_string(text.replace("</robot>", settings))
    mj_data = mujoco.MjData(mj_model)

    # Pinocchio and MuJoCo take a mimic as a joint of its own.
    rng = np.random.default_rng(0)
    many = rng.uniform(*robot.limits.T, (100_000, len(robot.joints)))
    rows = list(rng.uniform(model.lowerPositionLimit, model.upperPositionLimit, (4096, model.nq)))
    return {
        "np": np,
        "robot": robot,
        "links": robot.links,
        "link": link,
        "q": many[0],
        "batch": many[:4096],
        "many": many,
        "out": np.ones((len(many), len(robot.links), 7)),
        "full": rows[0],
        "rows": rows,
        "model": model,
        "data": model.createData(),
        "frame": model.getFrameId(link),
        "frames_forward": pinocchio.framesForwardKinematics,
        "frame_jacobian": pinocchio.computeFrameJacobian,
        "mj_model": mj_model,
        "mj_data": mj_data,
        "qpos": mj_data.qpos,
        "body": mj_model.body(link).id,
        "linear": np.empty((3, mj_model.nv)),
        "angular": np.empty((3, mj_model.nv)),
        **{name: getattr(mujoco, name) for name in ("mj_kinematics", "mj_comPos", "mj_jacBody")},
        "urdf": yourdfpy.URDF.load(path, load_meshes=False),
    }


def beside_peers(name: str, names: dict[str, Any]) -> Iterator[list[Cell]]:
    one = {
        peer: call.format("q" if peer == "yourdfpy" else "full") for peer, call in ALL_LINKS.items()
    }
    # A loop over yourdfpy would take seconds.
    loop = {peer: f"for row in rows: {ALL_LINKS[peer].format('row')}" for peer in PEERS[:2]}
    for work, ours, theirs in [
        ("all links", "robot.forward(q)", one),
        ("one link's Jacobian", "robot.jacobian(q, link)", JACOBIAN),
        ("all links, 4,096 configurations", "robot.forward(batch)", loop),
    ]:
        times = best_times({"ours": ours} | theirs, names, seconds=1)
        gains = [times[peer] / times["ours"] if peer in times else "" for peer in PEERS]
        yield [f"{name}: {work}", Seconds(times["ours"]), *gains]


def motions(names: dict[str, Any]) -> Iterator[list[Cell]]:
    """Velocities and several Jacobians of the G1."""
    rates = np.random.default_rng(1).normal(size=names["batch"].shape)
    names = names | {
        "rates": rates,
        "v": rates[0],
        "states": list(zip(names["rows"], rates, strict=True)),
        "five": FIVE_LINKS,
        "frames": [names["model"].getFrameId(link) for link in FIVE_LINKS],
        "kinematics": pinocchio.forwardKinematics,
        "frame_velocity": pinocchio.getFrameVelocity,
        "joint_jacobians": pinocchio.computeJointJacobians,
        "get_jacobian": pinocchio.getFrameJacobian,
        "local": pinocchio.LOCAL,
    }
    for work, ours, peer, theirs in [
        (
            "the velocities of all links",
            "robot.velocity(q, v)",
            "`forwardKinematics`, and `getFrameVelocity` of five links",
            "kinematics(model, data, full, v); [frame_velocity(model, data, f) for f in frames]",
        ),
        (
            "the same, 4,096 states",
            "robot.velocity(batch, rates)",
            "`forwardKinematics` alone",
            "for row, rate in states: kinematics(model, data, row, rate)",
        ),
        (
            "the Jacobians of five links",
            "robot.jacobian(q, five)",
            "`computeFrameJacobian` five times",
            "[frame_jacobian(model, data, full, f) for f in frames]",
        ),
        (
            "the same",
            "robot.jacobian(q, five)",
            "`computeJointJacobians`, and `getFrameJacobian` five times",
            "joint_jacobians(model, data, full); "
            "[get_jacobian(model, data, f, local) for f in frames]",
        ),
    ]:
        times = best_times({"ours": ours, "theirs": theirs}, names, seconds=0.5)
        gain = times["theirs"] / times["ours"]
        yield [f"G1: {work}", Seconds(times["ours"]), f"Pinocchio's {peer}", gain]


def mujoco_humanoid() -> list[Cell]:
    """gymnasium's, with its free joint as our base."""
    model = mujoco.MjModel.from_xml_path(file_of("gymnasium", "humanoid.xml"))
    robot, data = KinematicTree.from_mujoco(model, "torso"), mujoco.MjData(model)
    batch = np.random.default_rng(0).uniform(-1, 1, (4096, model.nq))
    calls = {
        "ours": "robot.forward(batch[:, 7:], base=batch[:, :7], scalar_first=True)",
        "theirs": "for row in rows: qpos[:] = row; mj_kinematics(model, data)",
    }
    names = {"robot": robot, "batch": batch, "rows": list(batch), "model": model, "data": data}
    times = best_times(calls, names | {"qpos": data.qpos, "mj_kinematics": mujoco.mj_kinematics}, 1)
    work = "MuJoCo's humanoid: all links, 4,096 configurations"
    return [work, Seconds(times["ours"]), "`mj_kinematics`", times["theirs"] / times["ours"]]


def peak_bytes(call: Any) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def beside_filling(name: str, names: dict[str, Any]) -> Iterator[list[Cell]]:
    names |= {"threads": halfturn.set_num_threads}
    for result, ours, fill, size in [
        ("a new array", "robot.forward(many)", "np.full(out.shape, 1.0)", names["out"].nbytes),
        ("`out=`", "robot.forward(many, out=out)", "out.fill(1.0)", 0),
    ]:
        calls = {"ours": ours, "fill": fill, "two": f"threads(2); {ours}; threads(1)"}
        # This comes first, since a system can be slow to hand out so much memory the first time.
        extra = peak_bytes(partial(eval, compile(ours, "", "eval"), names)) - size
        times = best_times(calls, names, seconds=1)
        ratios = times["ours"] / times["fill"], times["ours"] / times["two"]
        yield [f"{name}, into {result}", Seconds(times["ours"]), *ratios, float(extra)]


def growth(links: int) -> list[Cell]:
    parts = [f'<link name="{i}"/>' for i in range(links)] + [
        f'<joint name="{i}" type="continuous"><parent link="{i - 1}"/><child link="{i}"/>'
        '<origin xyz="0.1 0 0" rpy="0.1 0.2 0.3"/></joint>'
        for i in range(1, links)
    ]
    text = f"<robot>{''.join(parts)}</robot>"
    robot = KinematicTree.from_urdf(text)
    calls = {
        "read": "read(text)",
        "forward": "robot.forward(q)",
        "jacobian": "robot.jacobian(q, tip)",
    }
    names = {"read": KinematicTree.from_urdf, "text": text, "robot": robot}
    times = best_times(calls, names | {"q": np.ones(links - 1), "tip": robot.links[-1]})
    memory = peak_bytes(lambda: KinematicTree.from_urdf(text)) / 1e6
    return [f"{links:,}", Seconds(times["read"]), memory, *map(Seconds, [*times.values()][1:])]


def robots() -> None:
    """Robots, beside Pinocchio, MuJoCo and yourdfpy"""
    halfturn.set_num_threads(1)
    cases = {name: prepared(*details) for name, details in ROBOTS.items()}
    rows = (row for case in cases.items() for row in beside_peers(*case))
    report("robots", ["Work", "Ours", *PEERS], rows)
    header = ["Work", "Ours", "Peer", "Gain"]
    report("robot-motions", header, [*motions(cases["G1"]), mujoco_humanoid()])
    header = ["100,000 configurations", "Ours", "Over filling the result", "Gain of two threads"]
    rows = (row for case in cases.items() for row in beside_filling(*case))
    report("robot-batches", [*header, "Further bytes"], rows)
    header = [
        "Links in a chain",
        "Reading",
        "Its peak memory, MB",
        "All links",
        "The tip's Jacobian",
    ]
    report("robot-growth", header, map(growth, (1000, 10_000, 100_000)))


if __name__ == "__main__":
    robots()
