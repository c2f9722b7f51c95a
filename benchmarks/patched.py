"""What patch_scipy() costs for each call, and what it saves in other libraries' work."""

import argparse
import re
import subprocess
import sys
from importlib import metadata, util

import numpy as np
import scipy
from figures import report
from scipy.spatial import transform
from timing import Seconds, best_times, count, machine

import halfturn

CLASSES = ("Rotation", "RigidTransform", "Slerp", "RotationSpline")
CALLS = """
Rotation(q)
Rotation.from_quat(q)
Rotation.from_matrix(m)
Rotation.from_rotvec(v)
Rotation.from_rotvec(v, degrees=True)
Rotation.from_euler("xyz", v)
Rotation.from_euler("xyz", v, degrees=True)
Rotation.from_euler("z", angle, degrees=True)
r.as_quat()
r.as_matrix()
r.as_euler("xyz", degrees=True)
r.apply(v)
r.magnitude()
r.inv()
r * r
r ** 0.3
r.approx_equal(r)
knots[index]
slerp(when)
spline(when)
RigidTransform(pose)
RigidTransform.from_components(v, r)
t * t
t.inv()
t.rotation
t.as_components()
""".strip().splitlines()
SINGLE_CALLS = ["Rotation.identity()", "len(knots)", "knots[0] = r", "list(knots)"]
SINGLE_CALLS += ["knots.mean()", "Rotation.align_vectors(m, m)", "Slerp(times, knots)"]
ROWS = 100_000

# For each library: what the work is, its set-up, and the work. None of it names halfturn.
LIBRARIES = {
    "evo": (
        "Relative rotation error of 3,000 poses",
        """
import numpy as np
from evo.core import metrics, trajectory
rng = np.random.default_rng(0)
paths = [
    trajectory.PosePath3D(rng.normal(size=(3000, 3)), rng.normal(size=(3000, 4))) for _ in range(2)
]
error = metrics.RPE(metrics.PoseRelation.rotation_angle_deg)
""",
        "error.process_data(paths)",
    ),
    "magpylib": (
        "Turning a ring of 16 magnets 100 times",
        """
import magpylib
ring = magpylib.Collection()
for place in range(16):
    cube = magpylib.magnet.Cuboid(polarization=(1, 0, 0), dimension=(1, 1, 1), position=(5, 0, 0))
    ring.add(cube.rotate_from_angax(22.5 * place, "z", anchor=0))
""",
        'for _ in range(100): ring.rotate_from_angax(3.6, "z")',
    ),
}
TIMER = """
import sys, time, timeit
print(min(timeit.repeat(sys.argv[2], sys.argv[1], time.process_time, repeat=3, number=1)))
"""


def scope(library, shape):
    rng = np.random.default_rng(0)
    names = {name: getattr(library, name) for name in CLASSES}
    q, v = rng.normal(size=(*shape, 4)), rng.normal(size=(*shape, 3))
    r, knots = library.Rotation(q), library.Rotation(rng.normal(size=(10, 4)))
    t = library.RigidTransform.from_components(v, r)
    when, index = (rng.uniform(0, 9, shape), rng.integers(10, size=shape)) if shape else (4.5, 4)
    times = np.arange(10.0)
    slerp, spline = library.Slerp(times, knots), library.RotationSpline(times, knots)
    angle = v[:, :1].copy() if shape else 30
    m, pose = r.as_matrix(), t.as_matrix()
    return names | locals()


def rows(calls, shape):
    scopes = {"ours": scope(halfturn, shape), "scipy": scope(transform, shape)}
    halfturn.patch_scipy()
    scopes["patched"] = scope(transform, shape)
    halfturn.unpatch_scipy()
    names = {f"{label}_{name}": found[name] for label, found in scopes.items() for name in found}
    words = re.compile(rf"(?<![.\w])({'|'.join(scopes['ours'])})\b")
    for call in calls:
        written = {label: words.sub(rf"{label}_\1", call) for label in scopes}
        # Apart, since SciPy's temporary arrays make the next contender pay for fresh pages.
        best = best_times({"scipy": written.pop("scipy")}, names, 0.05) | best_times(written, names)
        ratios = best["patched"] / best["ours"], best["scipy"] / best["patched"]
        yield call, Seconds(best["patched"]), *ratios


def work_time(code, *options):
    printed = subprocess.check_output([sys.executable, *options, "-c", TIMER, *code])
    return float(printed.split()[-1])


def library_rows():
    for name, (title, *code) in LIBRARIES.items():
        if util.find_spec(name) is None:
            print(f"Skipping {name}, which is not installed.", file=sys.stderr)
            continue
        # They take turns, since the machine's speed can change between two processes.
        turns = [[work_time(code, *how) for how in ([], ["-m", "halfturn"])] for _ in range(7)]
        plain, patched = np.min(turns, axis=0).tolist()
        task = f"{name} {metadata.version(name)} under the launcher: {title[0].lower()}{title[1:]}"
        yield task, Seconds(patched), f"SciPy {scipy.__version__}", plain / patched


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["calls", "libraries"])
    only = parser.parse_args().only
    print(f"{machine()}, SciPy {scipy.__version__}\n")
    if only != "libraries":
        columns = ["Patched", "Cost, against halfturn's class", "Speed, against SciPy"]
        report("patched_single", ["One rotation", *columns], rows(CALLS + SINGLE_CALLS, ()))
        report("patched_batch", [f"{count(ROWS)} rotations", *columns], rows(CALLS, (ROWS,)))
    if only != "calls":
        report("libraries", ["Task", "Ours", "Peer", "Gain"], list(library_rows()))
