"""The best fit of one set of vectors or points to another, and its errors."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import blocks, inputs
from . import fits

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.types import ArrayLike, Flags

    _Pairs = tuple[NDArray[Any], NDArray[Any], NDArray[Any] | None]


def _rows(value: ArrayLike, name: str) -> NDArray[Any]:
    array = inputs.numbers(value, name)
    if array.ndim not in (1, 2) or array.shape[-1] != 3:
        raise ValueError(f"{name} must have shape (3,) or (N, 3), but has {array.shape}.")
    return array.reshape(-1, 3)


def _pairs(a: ArrayLike, b: ArrayLike, weights: ArrayLike | None, noun: str) -> _Pairs:
    targets, sources = _rows(a, "a"), _rows(b, "b")
    count = len(targets)
    if len(sources) != count:
        raise ValueError(f"a has {count} {noun} and b has {len(sources)}, but they must pair up.")
    shares = None if weights is None else inputs.numbers(weights, "weights")
    if shares is not None and shares.shape != (count,):
        raise ValueError(
            f"weights must have shape ({count},), one for each pair, but has {shares.shape}."
        )
    return targets, sources, shares


def _check_numbers(a: NDArray[Any], b: NDArray[Any], weights: NDArray[Any] | None) -> int:
    """Raises for a number that no fit takes. Returns the place of the infinite weight, or 0."""
    infinite = []
    if weights is not None:
        blocks.refuse(lambda w: w < 0, weights, "weights", "must not be negative")
        infinite = np.flatnonzero(np.isinf(weights))[:2].tolist()
    if len(infinite) > 1:
        raise ValueError(
            f"weights[{infinite[0]}] and weights[{infinite[1]}] are both infinite, but only one "
            "pair can be aligned exactly."
        )
    blocks.refuse(np.isinf, a, "a", "must be finite")
    blocks.refuse(np.isinf, b, "b", "must be finite")
    return sum(infinite)


def _blanked(pairs: _Pairs, gaps: Flags) -> _Pairs:
    """With zeros in the pairs that are left out, so that the others keep their indices."""
    a, b, weights = pairs
    shares = None if weights is None else np.where(gaps, 0, weights)
    return np.where(gaps[:, None], 0, a), np.where(gaps[:, None], 0, b), shares


def align(
    a: ArrayLike,
    b: ArrayLike,
    weights: ArrayLike | None,
    return_sensitivity: bool,
    refuse_ties: bool = False,
) -> tuple[Any, ...]:
    """The quaternion, the rssd and, if it is asked for, the sensitivity."""
    if found := fits.align_vectors(a, b, weights, return_sensitivity, refuse_ties):
        return found
    pairs = _pairs(a, b, weights, "vectors")
    exact = _check_numbers(*pairs)
    if return_sensitivity:
        raise ValueError("There is no sensitivity for one pair, or with an infinite weight.")
    name = "b" if pairs[0][exact].any() else "a"
    raise ValueError(f"{name}[{exact}] has length zero, so it has no direction to align.")


def align_points(
    a: ArrayLike, b: ArrayLike, weights: ArrayLike | None, scale: bool, skip_gaps: bool = False
) -> tuple[Any, ...]:
    """A RigidTransform's row of numbers, the scale and the rmsd."""
    if found := fits.align_points(a, b, weights, scale, skip_gaps):
        return found
    pairs = _pairs(a, b, weights, "points")
    cause = "weights are all zero" if len(pairs[0]) else "a and b are empty"
    if skip_gaps:
        gaps = np.isnan(np.column_stack([part for part in pairs if part is not None])).any(axis=1)
        if gaps.any():
            cause = "every pair holds NaN" + ("" if gaps.all() else " or has a weight of zero")
            pairs = _blanked(pairs, gaps)
    _check_numbers(*pairs)
    raise ValueError(f"{cause}, so there are no points to align.")
