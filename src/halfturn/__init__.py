"""Fast 3D rotations that are right at every angle, with SciPy's interface."""

from __future__ import annotations

from importlib import import_module as _import_module

from . import cayley, gibbs, kinematics, quat
from ._include import get_include
from ._interpolation import RotationSpline, Slerp
from ._rigid_transform import RigidTransform
from ._rotation import Rotation
from ._simd import simd_path
from ._threads import get_num_threads, set_num_threads

__version__ = "0.1.0"

__all__ = [
    "RigidTransform",
    "Rotation",
    "RotationSpline",
    "Slerp",
    "cayley",
    "get_include",
    "get_num_threads",
    "gibbs",
    "kinematics",
    "quat",
    "set_num_threads",
    "simd_path",
]


def __getattr__(name: str) -> object:
    if name in ("plot", "tf_transformations"):
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
