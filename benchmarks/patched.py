"""Whole workloads of unedited libraries, under ``python`` and under ``python -m halfturn``.

A library that is not installed is skipped. nuscenes-devkit pins an old NumPy that it does not need:

    pip install pyquaternion transforms3d trimesh pytransform3d lxml yourdfpy magpylib evo
    pip install cachetools matplotlib opencv-python-headless scikit-learn shapely tqdm
    pip install --no-deps nuscenes-devkit
"""

import argparse
import subprocess
import sys
import time
from contextlib import ExitStack
from importlib import metadata, util
from typing import NamedTuple

from figures import report
from timing import Seconds, machine


class Workload(NamedTuple):
    distribution: str
    title: str
    target: str
    setup: str
    work: str


COMMON = """
import numpy as np
rng = np.random.default_rng(0)
units = rng.normal(size=(100, 4))
units /= np.linalg.norm(units, axis=1, keepdims=True)
vectors, configurations = rng.normal(size=(100, 3)), rng.uniform(-2, 2, (100, 7))
"""
ARM = """
urdf = '<robot name="arm">' + "".join(f'<link name="link{i}"/>' for i in range(8))
for i in range(7):
    urdf += f'''<joint name="joint{i}" type="revolute">
        <parent link="link{i}"/><child link="link{i + 1}"/>
        <origin xyz="0.08 0 0.3" rpy="{(-1) ** i * 1.5708} 0 0"/><axis xyz="0 0 1"/>
        <limit lower="-2.9" upper="2.9" effort="80" velocity="2"/></joint>'''
urdf += "</robot>"
"""
NUSCENES = """
import json, pathlib, tempfile
from nuscenes.nuscenes import NuScenes
def placed(i):
    return {"translation": (20 * vectors[i]).tolist(), "rotation": units[i].tolist()}
tables = dict.fromkeys(["attribute", "visibility", "log", "scene"], []) | {
    "category": [{"name": "vehicle.car"}],
    "instance": [{"category_token": "0"}],
    "sensor": [
        {"channel": "LIDAR_TOP", "modality": "lidar"},
        {"channel": "CAM_FRONT", "modality": "camera"},
    ],
    "calibrated_sensor": [
        placed(i) | {"sensor_token": str(i), "camera_intrinsic": lens}
        for i, lens in enumerate([[], [[1260, 0, 800], [0, 1260, 450], [0, 0, 1]]])
    ],
    "ego_pose": [placed(2)],
    "sample": [{"prev": ""}],
    "sample_data": [
        {"sample_token": "0", "calibrated_sensor_token": str(i), "ego_pose_token": "0"}
        | {"is_key_frame": True, "filename": "none", "width": 1600, "height": 900}
        for i in range(2)
    ],
    "sample_annotation": [
        placed(3 + i) | {"sample_token": "0", "instance_token": "0", "size": [1.9, 4.6, 1.7]}
        for i in range(35)
    ],
    "map": [{"filename": "map.json", "log_tokens": []}],
}
with tempfile.TemporaryDirectory() as root:
    for name, rows in tables.items():
        rows = [row | {"token": str(i)} for i, row in enumerate(rows)]
        pathlib.Path(root, f"{name}.json").write_text(json.dumps(rows))
    data = NuScenes(".", root, verbose=False)
"""

# By the module that each needs. None of the code names halfturn.
WORKLOADS = [
    ("nuscenes", Workload(
        "nuscenes-devkit", "`get_sample_data` of a lidar, with 35 boxes", "2.5",
        NUSCENES, "data.get_sample_data('0')",
    )),
    ("nuscenes", Workload(
        "nuscenes-devkit", "the same of a camera, which also projects each box", "2.5",
        NUSCENES, "data.get_sample_data('1')",
    )),
    ("yourdfpy", Workload(
        "yourdfpy", "`update_cfg` and `get_transform` of an arm, 100 times", "1.3",
        ARM + "import io, yourdfpy\nrobot = yourdfpy.URDF.load(io.StringIO(urdf))",
        """
for q in configurations:
    robot.update_cfg(q)
    robot.get_transform("link7", "link0")
""",
    )),
    ("pytransform3d", Workload(
        "pytransform3d", "`set_joint` and `get_transform` of an arm, 100 times", "10",
        ARM + """
from pytransform3d.urdf import UrdfTransformManager
robot, names = UrdfTransformManager(), [f"joint{i}" for i in range(7)]
robot.load_urdf(urdf)
""",
        """
for q in configurations:
    for name, angle in zip(names, q):
        robot.set_joint(name, angle)
    robot.get_transform("link7", "link0")
""",
    )),
    ("transforms3d", Workload(
        "transforms3d", "five conversions and a product, 100 times", "10",
        """
from transforms3d.euler import euler2mat, euler2quat, quat2euler
from transforms3d.quaternions import mat2quat, qmult, quat2mat
angles = vectors.tolist()
""",
        """
for roll, pitch, yaw in angles:
    matrix, q = euler2mat(roll, pitch, yaw), euler2quat(roll, pitch, yaw)
    quat2euler(q), quat2mat(q), qmult(q, mat2quat(matrix))
""",
    )),
    ("pyquaternion", Workload(
        "pyquaternion", "four constructors and ten methods, 100 times", "8",
        """
from pyquaternion import Quaternion
rows = list(zip(units.tolist(), units[::-1].tolist(), vectors))
""",
        """
for first, second, v in rows:
    p, q = Quaternion(first), Quaternion(*second)
    Quaternion(axis=v, angle=0.5), Quaternion(matrix=p.rotation_matrix)
    p * q, p.inverse, p.conjugate, p.rotate(v), p.transformation_matrix
    p.yaw_pitch_roll, p.axis, p.angle, Quaternion.slerp(p, q, 0.3)
""",
    )),
    ("scipy", Workload(
        "scipy", "a loop of six calls on one `Rotation`, 100 times", "",
        "from scipy.spatial.transform import Rotation",
        """
for q, v in zip(units, vectors):
    turn = Rotation.from_quat(q) * Rotation.from_euler("xyz", v).inv()
    turn.apply(v), turn.as_matrix()
""",
    )),
    ("magpylib", Workload(
        "magpylib", "turning a ring of 16 magnets 100 times", "",
        """
import magpylib
ring = magpylib.Collection()
for place in range(16):
    cube = magpylib.magnet.Cuboid(polarization=(1, 0, 0), dimension=(1, 1, 1), position=(5, 0, 0))
    ring.add(cube.rotate_from_angax(22.5 * place, "z", anchor=0))
""",
        'for _ in range(100): ring.rotate_from_angax(3.6, "z")',
    )),
    ("evo", Workload(
        "evo", "relative rotation error of 3,000 poses", "",
        """
from evo.core import metrics, trajectory
paths = [
    trajectory.PosePath3D(rng.normal(size=(3000, 3)), rng.normal(size=(3000, 4))) for _ in range(2)
]
error = metrics.RPE(metrics.PoseRelation.rotation_angle_deg)
""",
        "error.process_data(paths)",
    )),
    ("trimesh", Workload(
        "trimesh", "turning a mesh of 1,280 faces and finding its inertia, 10 times", "",
        "import trimesh\nmesh = trimesh.creation.icosphere(3)",
        """
for angles in vectors[:10]:
    mesh.apply_transform(trimesh.transformations.euler_matrix(*angles))
    mesh.moment_inertia
""",
    )),
]  # fmt: skip

# For each line that it reads, this prints the best time in a twentieth of a second.
TIMER = """
import sys, time, timeit
names = {}
exec(sys.argv[1], names)
timer = timeit.Timer(sys.argv[2], timer=time.process_time, globals=names)
for _ in sys.stdin:
    end, times = time.perf_counter() + 0.05, []
    while time.perf_counter() < end:
        times.append(timer.timeit(1))
    print("time", min(times), flush=True)
"""
PLAIN, LAUNCHED = [sys.executable], [sys.executable, "-m", "halfturn"]


def next_time(process):
    print(file=process.stdin, flush=True)
    return float(next(line for line in process.stdout if line.startswith("time ")).split()[1])


def work_times(workload):
    """The two processes take turns, since the machine's speed can change."""
    words = ["-c", TIMER, COMMON + workload.setup, workload.work]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        both = [
            stack.enter_context(subprocess.Popen(c + words, **pipes)) for c in (PLAIN, LAUNCHED)
        ]
        turns = [[next_time(process) for process in both] for _ in range(10)]
    return map(min, zip(*turns, strict=True))


def workload_rows(chosen):
    for module, workload in WORKLOADS:
        if chosen and module not in chosen:
            continue
        if util.find_spec(module) is None:
            print(f"Skipping {workload.distribution}, which is not installed.", file=sys.stderr)
            continue
        plain, patched = work_times(workload)
        title = f"{workload.distribution} {metadata.version(workload.distribution)}"
        times = Seconds(plain), Seconds(patched)
        yield f"{title}: {workload.title}", *times, plain / patched, workload.target


def start_rows():
    script = (
        "import sys; sys.argv[0] = 'halfturn-run'; import halfturn._patch.command as c; c.main()"
    )
    launchers = {
        "python": PLAIN,
        "python -m halfturn": LAUNCHED,
        "halfturn-run python": [*PLAIN, "-c", script, *PLAIN],
    }

    def taken(command, module):
        start = time.perf_counter()
        subprocess.run([*command, "-c", f"import {module}"], check=True)
        return time.perf_counter() - start

    for module, rounds, target in (("numpy", 15, "20 ms"), ("scipy.spatial.transform", 5, "")):
        turns = [[taken(command, module) for command in launchers.values()] for _ in range(rounds)]
        plain, *others = map(min, zip(*turns, strict=True))
        for name, launched in zip(list(launchers)[1:], others, strict=True):
            times = Seconds(plain), Seconds(launched)
            extra = f"{(launched - plain) * 1e3:.0f} ms".replace("-", "−")
            yield f"`{name} -c 'import {module}'`", *times, extra, target


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="the modules whose workloads to run, or 'start'")
    only = parser.parse_args().only
    print(f"{machine()}\n")
    if only != ["start"]:
        header = ["Workload", "Plain", "Patched", "Gain", "Target"]
        report("patched", header, workload_rows(only))
    if not only or "start" in only:
        report("patched_start", ["Start", "Plain", "Launched", "Added", "Target"], start_rows())
