"""Means, and reduction by symmetry: linear algebra over a whole batch of unit quaternions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import blocks, inputs, shapes
from .._core.engine import Operation
from . import fits

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.types import ArrayLike, Doubles, Indices, Shape

_COMPOSE = Operation("unit_compose", "left", "right")
_INVERSE = Operation("unit_inverse", "left")
_IDENTITY = np.array([[0.0, 0.0, 0.0, 1.0]])
_EQUAL: NDArray[Any] = np.ones(())
_SCORES_AT_ONCE = 1 << 15  # few enough to stay in the cache


def _averaged_dimensions(axis: Any, shape: Shape) -> Shape:
    rank = len(shape)
    averaged: Shape = ()
    for d in axis if isinstance(axis, tuple) else (axis,):
        if not isinstance(d, (int, np.integer)) or not -rank <= d < rank:
            raise ValueError(f"axis is {axis!r}, which a batch of shape {shape} does not have.")
        averaged += (int(d) % rank,)
    return averaged


def _spread_weights(weights: NDArray[Any], shape: Shape, may_broadcast: bool) -> NDArray[Any]:
    if weights.shape == shape:
        return weights
    if may_broadcast and shapes.broadcast(weights.shape, shape) == shape:
        return np.broadcast_to(weights, shape)
    rule = "broadcast to" if may_broadcast else "have"
    raise ValueError(f"weights has shape {weights.shape}, but must {rule} the batch's, {shape}.")


def average(
    rows: Doubles, weights: ArrayLike | None, axis: Any, refuse_ties: bool = False
) -> Doubles:
    """The chordal mean of rotations or poses, with the ordinary mean of a pose's translation."""
    if weights is None and axis is None and rows.size:
        return fits.means(rows, _EQUAL, 0, refuse_ties)  # type: ignore[return-value]
    rows = rows[np.newaxis] if rows.ndim == 1 else rows
    shape = rows.shape[:-1]
    averaged = None if axis is None else _averaged_dimensions(axis, shape)
    if rows.size == 0:
        raise ValueError(f"The batch has shape {shape}, so there is nothing to take the mean of.")
    given = shares = _EQUAL
    if weights is not None:
        given = inputs.numbers(weights, "weights")
        # SciPy broadcasts weights only over rotations in two or more dimensions.
        shares = _spread_weights(given, shape, rows.shape[-1] == 4 and len(shape) > 1)
    kept = [] if averaged is None else [d for d in range(len(shape)) if d not in averaged]
    if averaged != ():
        if kept:
            order = kept + [d for d in range(len(shape)) if d not in kept]
            rows = rows.transpose(*order, -1)
            shares = shares.transpose(order) if shares.ndim else shares
        if (found := fits.means(rows, shares, len(kept), refuse_ties)) is not None:
            return found
    blocks.refuse(lambda w: (w < 0) | np.isinf(w), given, "weights", "must be finite, from 0 up")
    if averaged == ():
        return rows.copy()
    raise ValueError("weights are all zero for one mean, so it is undefined.")


def _candidates(quat: Doubles | None, name: str) -> Doubles:
    if quat is None:
        return _IDENTITY
    if quat.size == 0 or quat.ndim > 2:
        raise ValueError(
            f"{name} has shape {quat.shape[:-1]}, but must be one rotation or a row of them."
        )
    return quat.reshape(-1, 4)


def _nearest(rows: Doubles, targets: Doubles) -> Indices:
    """For each row, the column of `targets` that is nearest to it."""
    best = np.empty(len(rows), dtype=np.intp)
    step = max(_SCORES_AT_ONCE // targets.shape[1], 1)
    with np.errstate(all="ignore"):
        for start in range(0, len(rows), step):
            scores = rows[start : start + step] @ targets
            np.abs(scores, out=scores).argmax(axis=1, out=best[start : start + step])
    return best


def reduce(
    quat: Doubles, left: Doubles | None, right: Doubles | None, return_indices: bool
) -> tuple[Doubles, Indices | None, Indices | None]:
    if left is None and right is None:
        return quat.copy(), None, None
    lefts, rights = _candidates(left, "left"), _candidates(right, "right")
    # l p r has the angle of p r l, so the best pair is the one whose (r l)^-1 is nearest to p.
    pairs = _COMPOSE.run(0, None, rights, lefts[:, np.newaxis]).reshape(-1, 4)
    targets = _INVERSE.run(0, pairs, pairs).T

    def reduce_block(block: Doubles) -> tuple[Doubles, Indices, Indices]:
        on_left, on_right = np.divmod(_nearest(block, targets), len(rights))
        if left is not None:
            block = _COMPOSE.run(0, None, lefts.take(on_left, axis=0), block)
        if right is not None:
            block = _COMPOSE.run(0, None, block, rights.take(on_right, axis=0))
        return block, on_left, on_right

    rows, shape = quat.reshape(-1, 4), quat.shape[:-1] or 1
    wants_left = return_indices and left is not None
    wants_right = return_indices and right is not None
    if len(rows) <= blocks.ROWS:
        reduced, left_index, right_index = reduce_block(rows)
    else:
        reduced = np.empty(rows.shape)
        left_index = np.empty(len(rows) if wants_left else 0, np.intp)
        right_index = np.empty(len(rows) if wants_right else 0, np.intp)
        for key in blocks.split((len(rows),)):
            reduced[key], on_left, on_right = reduce_block(rows[key])
            if wants_left:
                left_index[key] = on_left
            if wants_right:
                right_index[key] = on_right
    return (
        reduced.reshape(quat.shape),
        left_index.reshape(shape) if wants_left else None,
        right_index.reshape(shape) if wants_right else None,
    )
