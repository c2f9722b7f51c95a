"""Fast 3D rotations that are right at every angle, with SciPy's interface."""

from __future__ import annotations

import typing as _typing
from importlib import import_module as _import_module

from ._include import get_include
from ._rigid_transform import RigidTransform
from ._rotation import Rotation
from ._simd import simd_path
from ._threads import get_num_threads, set_num_threads

if _typing.TYPE_CHECKING:
    from . import cayley, gibbs, kinematics, quat
    from ._interpolation import RotationSpline, Slerp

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

# These load on first use, which keeps the import short.
_CURVES = ("RotationSpline", "Slerp")
_PUBLIC_MODULES = ("cayley", "gibbs", "kinematics", "plot", "quat", "tf_transformations")
_METHOD_MODULES = (
    "_align",
    "_davenport",
    "_groups",
    "_messages",
    "_random",
    "_sequences",
    "_statistics",
)


def __getattr__(name: str) -> object:
    if name in _CURVES:
        globals()[name] = getattr(_import_module(f"{__name__}._interpolation"), name)
        return globals()[name]
    if name in _PUBLIC_MODULES or name in _METHOD_MODULES:
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_CURVES, *_PUBLIC_MODULES})
