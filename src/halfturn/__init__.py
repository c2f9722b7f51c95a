"""Fast 3D rotations that are right at every angle, with SciPy's interface."""

from __future__ import annotations

import typing as _typing
from importlib import import_module as _import_module

from ._classes.curves import RotationSpline, Slerp
from ._classes.rigid_transform import RigidTransform
from ._classes.rotation import Rotation
from ._core.include import get_include
from ._core.simd import simd_path
from ._core.threads import get_num_threads, set_num_threads
from ._patch import patch_scipy, unpatch_scipy

if _typing.TYPE_CHECKING:
    from . import cayley, gibbs, kinematics, pose, quat
    from . import plot as plot
    from . import tf_transformations as tf_transformations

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
    "patch_scipy",
    "pose",
    "quat",
    "set_num_threads",
    "simd_path",
    "unpatch_scipy",
]

# These load on first use, which keeps the import short.
_PUBLIC_MODULES = (
    "cayley",
    "gibbs",
    "kinematics",
    "mat4",
    "plot",
    "pose",
    "quat",
    "tf_transformations",
)
_LAZY_CLASSES = {
    "ExtrapolationError": "_frames",
    "FrameError": "_frames",
    "FrameTree": "_frames",
    "Joint": "_trees",
    "KinematicTree": "_trees",
}


# Hidden from type checkers, which would take it to mean that every name exists.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return _import_module(f"{__name__}.{name}")
        if name in _LAZY_CLASSES:
            module = _import_module(f"{__name__}.{_LAZY_CLASSES[name]}")
            return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_PUBLIC_MODULES, *_LAZY_CLASSES})
