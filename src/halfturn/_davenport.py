"""Davenport angles to quaternions: one kernel call for each axis."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from . import _inputs
from ._engine import EXTRINSIC, Operation

if TYPE_CHECKING:
    from ._types import ArrayLike, Doubles

_ORDERS = {"e": EXTRINSIC, "extrinsic": EXTRINSIC, "i": 0, "intrinsic": 0}
_FIRST_TURN = Operation("unit_from_axis_angle", "axes", "angles")
_NEXT_TURN = Operation("unit_davenport_turn", "the turns so far", "axes", "axes", "angles")


def order_option(order: str) -> int:
    if not isinstance(order, str) or order not in _ORDERS:
        error = ValueError if isinstance(order, str) else TypeError
        raise error(f"order is {order!r}, but must be 'extrinsic', 'e', 'intrinsic' or 'i'.")
    return _ORDERS[order]


def to_quat(axes: ArrayLike, order: str, angles: ArrayLike, options: int) -> Doubles:
    options |= order_option(order)
    given = _inputs.doubles(axes, "axes")
    lines = np.atleast_2d(given)
    given_angles = _inputs.doubles(angles, "angles")
    turns = np.atleast_1d(given_angles)
    count = lines.shape[-2]
    if lines.shape[-1] != 3 or not 1 <= count <= 3:
        raise ValueError(
            f"axes must have shape (3,) or (..., K, 3) with K from 1 to 3, but has {given.shape}."
        )
    if turns.shape[-1] != count:
        raise ValueError(
            f"angles must have shape (..., {count}), one for each axis, but has "
            f"{given_angles.shape}."
        )
    quat = _FIRST_TURN.run(options, None, lines[..., 0, :], turns[..., 0])
    for k in range(1, count):
        _NEXT_TURN.run(options, quat, quat, lines[..., k - 1, :], lines[..., k, :], turns[..., k])
    return quat
