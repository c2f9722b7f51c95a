"""Conventions for axes, such as "FLU" and "NED", the turns between them, and no turn at all."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from . import shapes
from .engine import SCALAR_FIRST, Operation

if TYPE_CHECKING:
    from .types import Floats, Singles

Pair = tuple[str, str]

# Each set has the letters for +x, +y and +z of a right-handed frame, and then their opposites.
_BODY, _COMPASS = "FLUBRD", "ENUWSD"
_FROM_MATRIX = Operation("quat_from_matrix", "axes")


def _directions(axes: str, letters: str) -> Any:
    """Where x, y and z point, as rows."""
    return np.vstack([np.eye(3), -np.eye(3)])[[letters.index(letter) for letter in axes]]


def _letters_of(axes: object, name: str) -> str:
    if not isinstance(axes, str):
        raise TypeError(f"{name} must be three letters such as 'FLU', not {type(axes).__name__}.")
    for letters in (_BODY, _COMPASS):
        if len(axes) == 3 and set(axes) <= set(letters):
            if len({letters.index(letter) % 3 for letter in axes}) < 3:
                raise ValueError(f"{name} is {axes!r}, which puts two axes on one line.")
            return letters
    raise ValueError(
        f"{name} is {axes!r}, but must be three capitals that say where x, y and z point: from "
        "F, B, L, R, U and D, or from E, W, N, S, U and D."
    )


@cache
def _turn(old: str, new: str, letters: str, scalar_first: bool) -> tuple[Singles, int]:
    """The quaternion of the matrix from old coordinates to new, and that matrix's determinant.

    If that is -1, the quaternion is of the negated matrix. Its components are -1, 0 and 1, so
    products with it round little, and in float32 it widens no result.
    """
    matrix = _directions(new, letters) @ _directions(old, letters).T
    determinant = int(np.cross(matrix[0], matrix[1]) @ matrix[2])
    q = np.sign(_FROM_MATRIX.run(0, None, matrix * determinant)).astype(np.float32)
    return np.roll(q, 1 if scalar_first else 0), determinant


def _change(pair: Any, name: str, scalar_first: bool) -> tuple[Singles, int]:
    if pair is None:
        pair = ("FLU", "FLU")
    if not isinstance(pair, (tuple, list)) or len(pair) != 2:
        raise TypeError(f"{name} is {pair!r}, but must be a pair (old, new): ('ENU', 'NED'), say.")
    old, new = pair
    letters = _letters_of(old, f"{name}[0]")
    if _letters_of(new, f"{name}[1]") != letters:
        raise ValueError(
            f"{name} is {pair!r}, but nothing says which way on the compass is forward. Take both "
            "from one set of letters."
        )
    return _turn(old, new, letters, scalar_first)


def changes(world: object, body: object, scalar_first: object) -> tuple[Singles, Singles, int]:
    """The quaternions for the world and the body, and -1 if both change hands, or else 1."""
    world_turn, world_sign = _change(world, "world", bool(scalar_first))
    body_turn, body_sign = _change(body, "body", bool(scalar_first))
    if world_sign != body_sign:
        name, pair, other = ("world", world, "body") if world_sign < 0 else ("body", body, "world")
        raise ValueError(
            f"{name} is {pair!r}, which changes hands, but {other} does not, so the result would "
            "be a reflection. Change the hands of both, or of neither."
        )
    return world_turn, body_turn, world_sign


def camera(axes: str, scalar_first: object) -> Singles:
    """The quaternion that takes a camera's coordinates to forward, right and down."""
    if _letters_of(axes, "axes") != _BODY:
        raise ValueError(f"axes is {axes!r}, but a camera's come from F, B, L, R, U and D.")
    turn, sign = _turn(axes, "FRD", _BODY, bool(scalar_first))
    if sign < 0:
        mirrored = axes.translate(str.maketrans("LR", "RL"))
        raise ValueError(
            f"axes is {axes!r}, which is left-handed. If the world is left-handed too, pass "
            f"{mirrored!r}, which gives the same numbers there."
        )
    return turn


def identities(normalize: Operation, shape: object, scalar_first: object, out: Any) -> Floats:
    """Rows that end in the identity quaternion. They pass through `normalize`, to serve `out`."""
    dtype = np.float32 if getattr(out, "dtype", None) == np.float32 else np.float64
    row = np.zeros(normalize.row_shapes[0], dtype)
    row[-4 if scalar_first else -1] = 1
    rows = np.broadcast_to(row, (*shapes.requested(None, shape), len(row)))
    return normalize.run(SCALAR_FIRST if scalar_first else 0, out, rows)
