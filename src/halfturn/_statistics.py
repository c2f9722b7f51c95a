"""Means, and reduction by symmetry: linear algebra over a whole batch of unit quaternions."""

from __future__ import annotations

import math
import numbers
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _inputs
from ._engine import Operation

if TYPE_CHECKING:
    from ._types import ArrayLike, Doubles, Indices, Shape

_COMPOSE = Operation("unit_compose", "left", "right")
_INVERSE = Operation("unit_inverse", "left")
_UNIT = Operation("unit_restore", "the mean")
_IDENTITY = np.array([[0.0, 0.0, 0.0, 1.0]])
_SCORES_AT_ONCE = 1 << 15  # few enough to stay in the cache


def _averaged_dimensions(axis: Any, shape: Shape) -> Shape:
    if axis is None:
        return tuple(range(len(shape)))
    dimensions = axis if isinstance(axis, tuple) else (axis,)
    for d in dimensions:
        if not isinstance(d, numbers.Integral) or not -len(shape) <= int(d) < len(shape):
            raise ValueError(f"axis is {axis!r}, which a batch of shape {shape} does not have.")
    return tuple(sorted({int(d) % len(shape) for d in dimensions}))


def _checked_weights(weights: ArrayLike, shape: Shape, may_broadcast: bool) -> Doubles:
    given = _inputs.doubles(weights, "weights")
    _inputs.require(~((given < 0) | np.isinf(given)), given, "weights", "must be finite, from 0 up")
    if given.shape == shape:
        return given
    if may_broadcast:
        with suppress(ValueError):
            return np.broadcast_to(given, shape)
    rule = "broadcast to" if may_broadcast else "have"
    raise ValueError(f"weights has shape {given.shape}, but must {rule} the batch's, {shape}.")


def mean(
    quat: Doubles, weights: ArrayLike | None, axis: Any, points: Doubles | None = None
) -> tuple[Doubles, Doubles | None]:
    """The chordal mean of the rotations, and the ordinary mean of the points that go with them."""
    if weights is None and axis is None and points is None and quat.size > 0:
        rows = quat.reshape(-1, 4)
        with np.errstate(all="ignore"):
            return _top_eigenvector(np.dot(rows.T, rows)), None
    if quat.ndim == 1:  # a single one counts as a batch of one
        quat, points = quat[np.newaxis], None if points is None else points[np.newaxis]
    shape = quat.shape[:-1]
    averaged = _averaged_dimensions(axis, shape)
    kept = tuple(d for d in range(len(shape)) if d not in averaged)
    count = math.prod(shape[d] for d in averaged)
    if quat.size == 0:
        raise ValueError(f"The batch has shape {shape}, so there is nothing to take the mean of.")
    # SciPy broadcasts weights only over rotations in two or more dimensions.
    may_broadcast = points is None and len(shape) > 1
    shares = None if weights is None else _checked_weights(weights, shape, may_broadcast)
    if not averaged:
        return quat.copy(), points

    def grouped(rows: Doubles) -> Doubles:
        moved = rows.transpose(*kept, *averaged, len(shape))
        return moved.reshape(*moved.shape[: len(kept)], count, rows.shape[-1])

    quat = weighted = grouped(quat)
    with np.errstate(all="ignore"):
        if shares is not None:
            shares = grouped(shares[..., np.newaxis])
            largest = shares.max(axis=-2, keepdims=True)
            if not largest.all():
                raise ValueError("weights are all zero for one mean, so it is undefined.")
            shares = shares / largest
            weighted = quat * shares
        if points is not None:
            shares = np.ones((count, 1)) if shares is None else shares
            points = (shares.swapaxes(-1, -2) @ grouped(points))[..., 0, :] / shares.sum(axis=-2)
        return _top_eigenvector(weighted.swapaxes(-1, -2) @ quat), points


def _top_eigenvector(moments: Doubles) -> Doubles:
    if moments.ndim == 2 and not math.isnan(moments[3, 3]):
        return _UNIT.run(0, None, np.linalg.eigh(moments)[1][:, 3])
    gaps = np.isnan(moments[..., 3, 3])
    moments[gaps] = 0
    top = np.linalg.eigh(moments)[1][..., 3]
    top[gaps] = np.nan
    return _UNIT.run(0, None, top)


def _candidates(quat: Doubles | None, name: str) -> Doubles:
    if quat is None:
        return _IDENTITY
    if quat.size == 0 or quat.ndim > 2:
        raise ValueError(
            f"{name} has shape {quat.shape[:-1]}, but must be one rotation or a row of them."
        )
    return quat.reshape(-1, 4)


def reduce(
    quat: Doubles, left: Doubles | None, right: Doubles | None
) -> tuple[Doubles, Indices | None, Indices | None]:
    if left is None and right is None:
        return quat.copy(), None, None
    lefts, rights = _candidates(left, "left"), _candidates(right, "right")
    # l p r has the angle of p r l, so the best pair is the one whose (r l)^-1 is nearest to p.
    pairs = _COMPOSE.run(0, None, rights, lefts[:, np.newaxis]).reshape(-1, 4)
    targets = _INVERSE.run(0, pairs, pairs).T
    rows = quat.reshape(-1, 4)
    best = np.empty(len(rows), dtype=np.intp)
    step = max(_SCORES_AT_ONCE // len(pairs), 1)
    with np.errstate(all="ignore"):
        for start in range(0, len(rows), step):
            scores = rows[start : start + step] @ targets
            np.abs(scores, out=scores).argmax(axis=1, out=best[start : start + step])
    left_index, right_index = np.divmod(best.reshape(quat.shape[:-1] or 1), len(rights))

    reduced = quat
    if left is not None:
        reduced = _COMPOSE.run(0, None, lefts.take(left_index, axis=0), reduced)
    if right is not None:
        reduced = _COMPOSE.run(0, None, reduced, rights.take(right_index, axis=0))
    return (
        reduced.reshape(quat.shape),
        None if left is None else left_index,
        None if right is None else right_index,
    )
