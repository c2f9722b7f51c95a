"""Puts a clip of motion capture onto a Unitree G1, by fifteen points of the body.

The clip is a BVH file with the joints' names of the CMU database. The package example-robot-data
has the robot, as g1_29dof_rev_1_0.urdf.

    python examples/retarget.py clip.bvh g1.urdf [--save joints.csv]
"""

import argparse
from pathlib import Path

import numpy as np

from halfturn import InverseKinematics, KinematicTree, pose, quat

# The robot's link for each of the performer's joints, with the joint that it hangs from. The
# pelvis comes first, since a floating base starts with the first link on its target.
POINTS = {
    "Hips": ("pelvis", None),
    "Spine": ("torso_link", "Hips"),
    "Head": ("mid360_link", "Spine"),
}
for side in ("Left", "Right"):
    POINTS |= {
        f"{side}UpLeg": (f"{side.lower()}_hip_roll_link", "Hips"),
        f"{side}Leg": (f"{side.lower()}_knee_link", f"{side}UpLeg"),
        f"{side}Foot": (f"{side.lower()}_ankle_roll_link", f"{side}Leg"),
        f"{side}Arm": (f"{side.lower()}_shoulder_roll_link", "Spine"),
        f"{side}ForeArm": (f"{side.lower()}_elbow_link", f"{side}Arm"),
        f"{side}Hand": (f"{side.lower()}_wrist_yaw_link", f"{side}ForeArm"),
    }
LINKS = [link for link, _ in POINTS.values()]
MAX_STEP = 0.1  # radians from one frame to the next


def read_bvh(path):
    """Each joint's positions over the clip, by its name, with x forward and z up."""
    skeleton, _, motion = Path(path).read_text("utf-8-sig").partition("MOTION")
    names, parents, offsets, channels, above = [], [], [], [], [-1]
    words = iter(skeleton.split())
    for word in words:
        if word in ("ROOT", "JOINT", "End"):
            names.append(next(words))
            parents.append(above[-1])
            above.append(len(channels))
            channels.append([])
        elif word == "OFFSET":
            offsets.append([float(next(words)) for _ in range(3)])
        elif word == "CHANNELS":
            channels[-1] = [next(words) for _ in range(int(next(words)))]
        elif word == "}":
            above.pop()
    values = np.array(motion.partition("Time:")[2].split()[1:], float)
    columns = iter(values.reshape(-1, sum(map(len, channels))).T)

    local = np.zeros((len(values) // sum(map(len, channels)), len(names), 7))
    local[..., :3], local[..., 6] = offsets, 1
    for joint, own in enumerate(channels):
        numbers = {channel: next(columns) for channel in own}
        for axis, channel in enumerate(["Xposition", "Yposition", "Zposition"]):
            local[:, joint, axis] = numbers.pop(channel, offsets[joint][axis])
        if numbers:
            angles = np.column_stack([*numbers.values()])
            local[:, joint, 3:] = quat.from_euler(
                "".join(c[0] for c in numbers), angles, degrees=True
            )
    # In a BVH file, y is up and the performer faces z.
    positions = pose.accumulate_tree(local, parents)[..., [2, 0, 1]]
    return dict(zip(names, positions.swapaxes(0, 1), strict=True))


def fit_to(robot, performer):
    """The points for LINKS. Each limb keeps its direction, and takes the robot's length."""
    standing = robot.forward(np.zeros(len(robot.joints)), LINKS)[:, :3]
    own = dict(zip(POINTS, standing, strict=True))

    def scale(joint, parent):
        length = np.linalg.norm(performer[joint] - performer[parent], axis=-1, keepdims=True)
        return np.linalg.norm(own[joint] - own[parent]) / length

    points = {"Hips": performer["Hips"] * scale("LeftFoot", "LeftLeg")}
    for joint, (_, parent) in POINTS.items():
        if parent:
            limb = performer[joint] - performer[parent]
            points[joint] = points[parent] + limb * scale(joint, parent)
    return np.stack([*points.values()], axis=1)


def solver_for(robot):
    return InverseKinematics(robot, LINKS, rest=np.zeros(len(robot.joints)), floating=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("clip")
    parser.add_argument("urdf")
    parser.add_argument("--save", help="a CSV file for the pelvis's pose and the joints")
    arguments = parser.parse_args()

    robot = KinematicTree.from_urdf(arguments.urdf)
    try:
        points = fit_to(robot, read_bvh(arguments.clip))
    except KeyError as error:
        parser.error(f"{arguments.clip} has no joint {error}. Edit POINTS to suit its names.")
    found = solver_for(robot).follow(points, max_step=MAX_STEP)
    print(f"{len(points)} frames. The mean miss is {100 * found.distance.mean():.1f} cm.")
    if arguments.save:
        header = ",".join(["x", "y", "z", "qx", "qy", "qz", "qw", *robot.joints])
        np.savetxt(arguments.save, np.hstack([found.base, found.q]), delimiter=",", header=header)


if __name__ == "__main__":
    main()
