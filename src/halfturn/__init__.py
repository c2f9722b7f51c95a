"""Fast 3D rotations, poses, frames over time and robot kinematics, right at every angle."""

from __future__ import annotations

import sys as _sys
from importlib import import_module as _import_module

from ._patch import patch, patch_scipy, unpatch, unpatch_scipy

TYPE_CHECKING = False  # importing typing would delay every launched program
if TYPE_CHECKING:
    from . import cayley, gibbs, kinematics, mat4, pose, quat
    from . import plot as plot
    from . import tf_transformations as tf_transformations
    from ._classes.rigid_transform import RigidTransform
    from ._classes.rotation import Rotation
    from ._core.include import get_include
    from ._core.simd import simd_path
    from ._core.threads import get_num_threads, set_num_threads
    from ._curves.curves import PoseSpline, RotationSpline, Slerp
    from ._frames import ExtrapolationError, FrameError, FrameTree
    from ._robots import Joint, KinematicTree
    from ._solver import InverseKinematics, Solution

__version__ = "0.1.0"

__all__ = [
    "ExtrapolationError",
    "FrameError",
    "FrameTree",
    "InverseKinematics",
    "Joint",
    "KinematicTree",
    "PoseSpline",
    "RigidTransform",
    "Rotation",
    "RotationSpline",
    "Slerp",
    "Solution",
    "cayley",
    "get_include",
    "get_num_threads",
    "gibbs",
    "kinematics",
    "mat4",
    "patch",
    "patch_scipy",
    "pose",
    "quat",
    "set_num_threads",
    "simd_path",
    "unpatch",
    "unpatch_scipy",
]

# The module of each name. These load with the package, unless that only launches another program.
_CORE_NAMES = {
    "PoseSpline": "_curves.curves",
    "RotationSpline": "_curves.curves",
    "Slerp": "_curves.curves",
    "RigidTransform": "_classes.rigid_transform",
    "Rotation": "_classes.rotation",
    "get_include": "_core.include",
    "simd_path": "_core.simd",
    "get_num_threads": "_core.threads",
    "set_num_threads": "_core.threads",
}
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
    "InverseKinematics": "_solver",
    "Joint": "_robots",
    "KinematicTree": "_robots",
    "Solution": "_solver",
}


def _load(names: dict[str, str]) -> None:
    for name, module in names.items():
        globals()[name] = getattr(_import_module(f"{__name__}.{module}"), name)


def _is_launcher() -> bool:
    """Whether this is ``python -m halfturn`` or ``halfturn-run``, which must not wait for NumPy."""
    program = _sys.argv[0] if getattr(_sys, "argv", None) else ""
    if program == "-m":  # as it is while Python looks for the module
        return _sys.orig_argv[-len(_sys.argv) :][:1] in (["halfturn"], ["-mhalfturn"])
    return program.endswith(("halfturn-run", "halfturn-run.exe"))


# Hidden from type checkers, which would take it to mean that every name exists.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return _import_module(f"{__name__}.{name}")
        if name not in _CORE_NAMES and name not in _LAZY_CLASSES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        _load(_CORE_NAMES if name in _CORE_NAMES else {name: _LAZY_CLASSES[name]})
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_PUBLIC_MODULES} - {"TYPE_CHECKING"})


if not _is_launcher():
    _load(_CORE_NAMES)
