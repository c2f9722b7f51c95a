"""Davenport angles to quaternions: one kernel call for each axis."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._core import inputs, shapes
from .._core.engine import DEGREES, EXTRINSIC, Operation

if TYPE_CHECKING:
    from .._core.types import ArrayLike, Doubles, Shape

_ORDERS = {"e": EXTRINSIC, "extrinsic": EXTRINSIC, "i": 0, "intrinsic": 0}
_FIRST_TURN = Operation("unit_from_axis_angle", "axes", "angles")
_NEXT_TURN = Operation("unit_davenport_turn", "the turns so far", "axes", "axes", "angles")


def order_option(order: str) -> int:
    if not isinstance(order, str) or order not in _ORDERS:
        error = ValueError if isinstance(order, str) else TypeError
        raise error(f"order is {order!r}, but must be 'extrinsic', 'e', 'intrinsic' or 'i'.")
    return _ORDERS[order]


def _product(options: int, lines: Doubles, turns: Doubles) -> Doubles:
    quat = _FIRST_TURN.run(options, None, lines[..., 0, :], turns[..., 0])
    for k in range(1, turns.shape[-1]):
        _NEXT_TURN.run(options, quat, quat, lines[..., k - 1, :], lines[..., k, :], turns[..., k])
    return quat


def _first_bad_row(options: int, lines: Doubles, turns: Doubles, shape: Shape) -> list[int]:
    """Found by halving, since each kernel call sees only the faults of its own axis."""
    lines = np.broadcast_to(lines, shape + lines.shape[-2:])
    turns = np.broadcast_to(turns, shape + turns.shape[-1:])
    index = []
    for length in shape:
        low, high = 0, length
        while high - low > 1:
            middle = (low + high) // 2
            try:
                _product(options, lines[low:middle], turns[low:middle])
                low = middle
            except ValueError:
                high = middle
        index.append(low)
        lines, turns = lines[low], turns[low]
    return index


def _earliest(error: ValueError, options: int, lines: Doubles, turns: Doubles) -> ValueError:
    """The error for the first bad row, from a corner of the batch that has no other."""
    if (shape := shapes.broadcast(lines.shape[:-2], turns.shape[:-1])) is None:
        return error
    corner = tuple(slice(i + 1) for i in _first_bad_row(options, lines, turns, shape))
    lines = lines[corner[len(shape) - (lines.ndim - 2) :]]
    turns = turns[corner[len(shape) - (turns.ndim - 1) :]]
    try:
        _product(options, lines, turns)
    except ValueError as earliest:
        return earliest
    return error


def to_quat(axes: ArrayLike, order: str, angles: ArrayLike, options: int) -> Doubles:
    options |= order_option(order)
    given = inputs.doubles(axes, "axes")
    lines = np.atleast_2d(given)
    given_angles = inputs.doubles(angles, "angles", "deg" if options & DEGREES else "rad")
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
    try:
        return _product(options, lines, turns)
    except ValueError as error:
        raise _earliest(error, options, lines, turns) from None
