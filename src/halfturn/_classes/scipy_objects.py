"""Passing objects to and from SciPy, which is imported only when one of its own is asked for."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from .._core import inputs
from .._core.engine import Operation

if TYPE_CHECKING:
    from .._core.types import Doubles

_UNIT = Operation("unit_restore", "quat")
_FROM_MATRIX = Operation("quat_from_matrix", "matrix")
_FROM_PARTS = Operation("transform_from_parts", "translation", "rotation")


def _is_scipys(value: object, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("scipy.spatial.transform"), name, ()))


def rows_of(value: Any) -> Doubles | None:
    """New rows, as our classes hold them, if `value` is a SciPy rotation or transform."""
    if _is_scipys(value, "Rotation"):
        return _UNIT.run(0, None, inputs.doubles(value.as_quat(), "quat"))
    if _is_scipys(value, "RigidTransform"):
        # In parts, since reading a whole matrix would refuse the last row of a gap.
        matrix = inputs.doubles(value.as_matrix(), "matrix")
        turn = _UNIT.run(0, None, _FROM_MATRIX.run(0, None, matrix[..., :3, :3]))
        return _FROM_PARTS.run(0, None, matrix[..., :3, 3], turn)
    return None


def class_named(name: str) -> Any:
    try:
        from scipy.spatial import transform
    except ImportError as error:
        raise ImportError("as_scipy needs SciPy, which is not installed.") from error
    if not hasattr(transform, name):
        raise ImportError(f"as_scipy needs SciPy 1.16 or later, the first to have {name}.")
    return getattr(transform, name)
