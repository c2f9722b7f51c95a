"""Wahba's problem: the rotation that best takes one set of vectors onto another."""

from __future__ import annotations

import math
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _inputs
from ._engine import CANONICAL, Operation

if TYPE_CHECKING:
    from ._types import ArrayLike, Doubles

_BETWEEN = Operation("unit_between", "b", "a")
_ABOUT = Operation("unit_from_axis_angle", "a", "the twist")
_COMPOSE = Operation("unit_compose", "the twist", "the swing")
_AS_QUAT = Operation("unit_to_quat", "the rotation")
_FROM_MATRIX = Operation("quat_from_matrix", "the rotation")
_APPLY = Operation("quat_apply", "the rotation", "b")
_EPSILON = 2.0**-52


def _vectors(value: ArrayLike, name: str) -> Doubles:
    array = _inputs.doubles(value, name)
    if array.ndim not in (1, 2) or array.shape[-1] != 3:
        raise ValueError(f"{name} must have shape (3,) or (N, 3), but has {array.shape}.")
    # Packed, since NumPy's sums of products take another order over strided numbers.
    return np.ascontiguousarray(array.reshape(-1, 3))


def _weights(value: ArrayLike, count: int) -> Doubles:
    weights = _inputs.doubles(value, "weights")
    if weights.shape != (count,):
        raise ValueError(
            f"weights must have shape ({count},), one for each pair, but has {weights.shape}."
        )
    _inputs.require(~(weights < 0), weights, "weights", "must not be negative")
    return np.ascontiguousarray(weights)


def _scaled(array: Doubles, name: str) -> tuple[Doubles, float]:
    """`array` over a power of two, if its products could overflow or vanish, and that power.

    The power is NaN if the array has a gap.
    """
    largest = max(array.max(initial=0), -array.min(initial=0))
    if not math.isfinite(largest):
        _inputs.require(~np.isinf(array), array, name, "must be finite")
        return array, math.nan
    if largest == 0 or 1e-50 < largest < 1e50:
        return array, 1.0
    scale = math.ldexp(1.0, math.frexp(largest)[1] - 1)
    return array / scale, scale


def _least_squares(profile: Doubles) -> tuple[Doubles, Doubles, Doubles]:
    """The best quaternion, and the axes and stiffnesses of the loss around it."""
    u, strengths, vt = np.linalg.svd(profile)
    if np.linalg.det(u @ vt) < 0:
        strengths[2] *= -1
        u[:, 2] *= -1
    stiffness = strengths[[1, 0, 0]] + strengths[[2, 2, 1]]
    return _FROM_MATRIX.run(0, None, u @ vt), u, stiffness


def _about_primary(a: Doubles, b: Doubles, weights: Doubles, primary: int) -> Doubles:
    """Aligns one pair exactly, and then twists about it to suit the others."""
    for name, vectors in (("a", a), ("b", b)):
        if not vectors[primary].any():
            raise ValueError(f"{name}[{primary}] has length zero, so it has no direction to align.")
    swing = _BETWEEN.run(0, None, b[primary], a[primary])
    if len(a) == 1:
        return swing
    axis = a[primary] / np.abs(a[primary]).max()
    axis /= math.sqrt(axis @ axis)
    flatten = np.eye(3) - np.outer(axis, axis)
    profile = (a @ flatten * weights[:, np.newaxis]).T @ (_APPLY.run(0, None, swing, b) @ flatten)
    sine = axis @ (profile - profile.T)[[2, 0, 1], [1, 2, 0]]
    twist = _ABOUT.run(0, None, axis, math.atan2(sine, profile.trace()))
    return _AS_QUAT.run(CANONICAL, None, _COMPOSE.run(0, None, twist, swing))


def align(
    a: ArrayLike, b: ArrayLike, weights: ArrayLike | None, return_sensitivity: bool
) -> tuple[Any, ...]:
    targets, sources = _vectors(a, "a"), _vectors(b, "b")
    count = len(targets)
    if len(sources) != count:
        raise ValueError(f"a has {count} vectors and b has {len(sources)}, but they must pair up.")
    shares = np.ones(count) if weights is None else _weights(weights, count)
    infinite = np.flatnonzero(shares == np.inf)
    if len(infinite) > 1:
        raise ValueError(
            f"weights[{infinite[0]}] and weights[{infinite[1]}] are both infinite, but only one "
            "pair can be aligned exactly."
        )
    has_primary = len(infinite) == 1 or count == 1
    if return_sensitivity and has_primary:
        raise ValueError("There is no sensitivity for one pair, or with an infinite weight.")
    if len(infinite):
        shares = np.where(shares == np.inf, 0.0, shares)

    with np.errstate(all="ignore"):
        targets, target_scale = _scaled(targets, "a")
        sources, source_scale = _scaled(sources, "b")
        shares, share_scale = _scaled(shares, "weights")
        if math.isnan(target_scale + source_scale + share_scale):
            unknown = (np.full(4, np.nan), np.float64(np.nan), np.full((3, 3), np.nan))
            return unknown if return_sensitivity else unknown[:2]
        if has_primary:
            quat = _about_primary(targets, sources, shares, int(infinite[0]) if count > 1 else 0)
        else:
            weighted = targets if weights is None else targets * shares[:, np.newaxis]
            quat, axes, stiffness = _least_squares(weighted.T @ sources)
            if stiffness[0] <= _EPSILON * stiffness[2]:
                warnings.warn(
                    "The vectors do not fix one best rotation: they are all in line, or mirrored.",
                    stacklevel=2,
                )

        # From the misses themselves, since the singular values give it only by cancellation.
        scale = max(target_scale, source_scale)
        misses = _APPLY.run(0, None, quat, sources)
        if target_scale != source_scale:
            misses *= source_scale / scale
            targets = targets * (target_scale / scale)
        misses -= targets
        rssd = np.sqrt((shares @ np.square(misses, out=misses)).sum()) * scale * share_scale**0.5
        if not return_sensitivity:
            return quat, rssd
        sensitivity = (
            shares.sum() / count * (axes / stiffness) @ axes.T / target_scale / source_scale
        )
        return quat, rssd, sensitivity
