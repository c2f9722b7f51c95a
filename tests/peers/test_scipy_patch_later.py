"""Releases of SciPy that are yet to come, simulated by editing the installed one."""

import subprocess
import sys

from patching import from_1_17
from scipy_peer import VERSION

pytestmark = from_1_17

PRELUDE = """
import sys, warnings
import numpy as np
import scipy
from scipy.spatial import transform
import halfturn
from halfturn._patch.report import FALLBACKS

scipy.__version__ = "2.0.0rc1"

def edit(cls, name, change):
    cls = getattr(transform, cls)
    setattr(cls, name, change(getattr(cls, name, None)))

def patch():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        halfturn.patch()
    print(*(warning.message for warning in caught), sep="\\n")
    return transform.Rotation.from_rotvec([0, 0, 0.5])
"""
CHANGED = """
del transform.rotation, sys.modules["scipy.spatial.transform.rotation"]
edit("Rotation", "as_gibbs", lambda _: lambda self: "SciPy's")
edit("Rotation", "as_rotor", lambda _: property(lambda self: self.inv()))
edit("Rotation", "magnitude", lambda old: lambda self: np.degrees(old(self)))
edit("Rotation", "as_mrp", lambda old: lambda self: warnings.warn("old") or old(self))
edit("Rotation", "as_rotvec", lambda old: lambda self, degrees=False, wrap=True: old(self, degrees))
edit("RigidTransform", "translation", lambda old: property(lambda self: -old.fget(self)))
edit("Slerp", "__call__", lambda old: lambda self, times: old(self, times).inv())
edit("RotationSpline", "__call__", lambda old: lambda self, times, order=0: old(self, times, 1))
turn = patch()

assert isinstance(turn, halfturn.Rotation)
assert np.allclose((turn * turn).as_euler("zyx"), [1, 0, 0])
assert not FALLBACKS["scipy"]
assert turn.as_gibbs() == "SciPy's"
assert type(turn.as_rotor) is type(turn)
assert np.allclose(turn.as_rotor.as_rotvec(wrap=False), [0, 0, -0.5])
assert np.isclose(turn.magnitude(), np.degrees(0.5))
assert transform.RigidTransform.from_translation([1, 2, 3]).translation[0] == -1
with warnings.catch_warnings(record=True) as caught:
    turn.as_mrp()
assert [str(warning.message) for warning in caught] == ["old"]
turns = transform.Rotation.from_rotvec([[0, 0, 0], [0, 0, 1]])
assert np.allclose(transform.Slerp([0, 1], turns)(0.5).as_rotvec(), [0, 0, -0.5])
for _ in range(2):
    assert np.allclose(transform.RotationSpline([0, 1], turns)(0.5), [0, 0, 1])
"""


def run(program, *options):
    done = subprocess.run(
        [sys.executable, *options, "-c", program], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


def test_what_is_new_or_changed_is_scipys_and_the_rest_is_fast():
    warning, later_warnings = run(PRELUDE + CHANGED)
    opening, _, listed = warning.partition(": ")
    assert opening.startswith("SciPy 2.0.0rc1 differs")
    assert set(listed.removesuffix(".").split(", ")) == {
        "Rotation.as_mrp (warnings)",
        "Rotation.as_rotvec (signature)",
        "Rotation.magnitude (result)",
        "RigidTransform.translation (result)",
        "RigidTransform.as_components (result)",
        "Slerp (result)",
        # For two single rotations, 1.17 alone gives an array.
        *["Rotation.approx_equal (result)"] * (VERSION == (1, 17)),
    }
    assert later_warnings.count("RotationSpline (result)") == 1


def test_the_array_api_mode_is_known_by_what_it_does():
    always_on = "import os; os.environ['SCIPY_ARRAY_API'] = '1'\n"
    check = "del os.environ['SCIPY_ARRAY_API']; assert not isinstance(patch(), halfturn.Rotation)"
    warning, _ = run(always_on + PRELUDE + check)
    assert warning.startswith("SciPy 2.0.0rc1 is not patched: in its array API mode")


def test_probing_never_fails_an_import():
    """scipy.interpolate imports the rotations, and a spline imports scipy.interpolate."""
    program = """
import halfturn, scipy
from halfturn._patch import probe
scipy.__version__, probe.TOLERANCE = "2.0.0", -1
halfturn.patch()
import scipy.interpolate
"""
    _, errors = run(program, "-W", "error")
    assert errors.count("RuntimeWarning: SciPy 2.0.0 differs") == 1
