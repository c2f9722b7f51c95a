"""Passing objects to and from SciPy, which is imported only when one of its own is asked for."""

from __future__ import annotations

import sys
from typing import Any


def _is_scipys(value: object, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("scipy.spatial.transform"), name, ()))


def adopt(value: Any) -> Any:
    """Our version of a SciPy rotation or transform. Anything else comes back as it is."""
    ours = sys.modules["halfturn"]
    if isinstance(value, (ours.Rotation, ours.RigidTransform)):
        return value
    if _is_scipys(value, "Rotation"):
        return ours.Rotation(value.as_quat(), normalize=False)
    if _is_scipys(value, "RigidTransform"):
        # In parts, since RigidTransform.from_matrix refuses gaps.
        matrix = value.as_matrix()
        turn = ours.Rotation(ours.quat.from_matrix(matrix[..., :3, :3]), normalize=False)
        return ours.RigidTransform.from_components(matrix[..., :3, 3], turn)
    return value


def class_named(name: str) -> Any:
    try:
        from scipy.spatial import transform
    except ImportError as error:
        raise ImportError("as_scipy needs SciPy, which is not installed.") from error
    if not hasattr(transform, name):
        raise ImportError(f"as_scipy needs SciPy 1.16 or later, the first to have {name}.")
    return getattr(transform, name)
