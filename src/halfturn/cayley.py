"""The Cayley transform, between rotations and antisymmetric matrices in N dimensions.

``S = (U - I)(U + I)⁻¹`` and ``U = (I + S)(I - S)⁻¹``. In three dimensions S is the cross-product
matrix of the Gibbs vector. A half-turn in any plane has no finite S. From four dimensions up,
accuracy falls towards it: if the largest angle is δ short of π, the other planes err by about ε/δ.

Every function takes any leading dimensions and any N from 2. float32 gives float32. A matrix with
NaN or a masked entry gives NaN.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from . import _inputs, gibbs

if TYPE_CHECKING:
    from ._types import ArrayLike, Doubles, Flags, Floats

__all__ = ["from_matrix", "pack", "to_matrix", "unpack"]

_EPSILON = 2.0**-52


def _refuse(bad: Flags, name: str, complaint: str) -> None:
    if bad.any():
        raise ValueError(f"{_inputs.place(name, _inputs.first_index(bad))} {complaint}")


def _largest(matrices: Floats) -> Doubles:
    return np.asarray(np.abs(matrices).max(axis=(-2, -1)))


def _defect(matrices: Floats) -> Doubles:
    return _largest(matrices @ matrices.swapaxes(-1, -2) - np.eye(matrices.shape[-1]))


def _read(value: ArrayLike, name: str, filler: float) -> tuple[Doubles, Flags, Floats]:
    """A float64 copy with `filler` times I in the gaps, the gaps, and an array for the result."""
    given = _inputs.floats(value, name)
    if given.ndim < 2 or not given.shape[-1] == given.shape[-2] >= 2:
        raise ValueError(
            f"{name} must be square, with shape (..., N, N) and N from 2 up, but has {given.shape}."
        )
    matrices = given.astype(np.float64)
    gaps = np.asarray(np.isnan(matrices).any(axis=(-2, -1)))
    matrices[gaps] = filler * np.eye(given.shape[-1])
    _refuse(np.isinf(_largest(matrices)), name, "holds infinity.")
    return matrices, gaps, np.empty(given.shape, given.dtype)


def _read_antisymmetric(value: ArrayLike) -> tuple[Doubles, Flags, Floats]:
    s, gaps, result = _read(value, "S", 0)
    symmetric = s / 2 + s.swapaxes(-1, -2) / 2
    tolerance = math.sqrt(np.finfo(result.dtype).eps) * np.maximum(_largest(s), 1)
    _refuse(
        _largest(symmetric) > tolerance,
        "S",
        "is not antisymmetric. If it is a rotation matrix, it goes to from_matrix.",
    )
    return s - symmetric, gaps, result


def _nearest_rotations(u: Doubles) -> Doubles:
    """Changes `u` in place. Matrices that are already orthogonal keep their bits."""
    n = u.shape[-1]
    rough = np.asarray(~(_defect(u) <= 4 * n * _EPSILON))
    singular = np.zeros(rough.shape, dtype=bool)
    if rough.any():
        scale = np.maximum(_largest(u[rough]), np.finfo(float).tiny)[:, None, None]
        left, strengths, right = np.linalg.svd(u[rough] / scale)
        singular[rough] = strengths[:, -1] <= n * _EPSILON * strengths[:, 0]
        u[rough] = left @ right
    _refuse(singular, "U", "is singular, so no one rotation is nearest to it.")
    _refuse(
        np.asarray(np.linalg.det(u) < 0),
        "U",
        "is a reflection (negative determinant), not a rotation. Check for two swapped axes.",
    )
    return u


def _quotient(above: Doubles, below: Doubles) -> Doubles:
    """``below⁻¹ above``, or NaN where `below` is singular."""
    try:
        return np.asarray(np.linalg.solve(below, above))
    except np.linalg.LinAlgError:
        if below.ndim == 2:
            return np.full(below.shape, np.nan)
        return np.array([_quotient(*pair) for pair in zip(above, below, strict=True)])


def from_matrix(U: ArrayLike) -> Floats:
    """Convert matrices to the antisymmetric Cayley forms of their nearest rotations.

    Parameters
    ----------
    U : array_like, shape (..., N, N)
        Reflections, singular matrices and half-turns are refused.

    Returns
    -------
    ndarray, shape (..., N, N)

    Examples
    --------
    >>> cayley.from_matrix([[0.6, -0.8], [0.8, 0.6]])
    array([[ 0. , -0.5],
           [ 0.5,  0. ]])
    """
    with np.errstate(all="ignore"):
        u, gaps, result = _read(U, "U", 1)
        u, identity = _nearest_rotations(u), np.eye(u.shape[-1])
        s = _quotient(u - identity, u + identity)
        # Past this size S is made of U's rounding errors alone.
        limit = min(1 / (16 * len(identity) * _EPSILON), 2 / float(np.finfo(result.dtype).eps))
        _refuse(
            ~(_largest(s) < limit),
            "U",
            "turns some plane by a half-turn, which has no finite Cayley form. In three "
            "dimensions, use gibbs.from_matrix.",
        )
        result[...] = (s - s.swapaxes(-1, -2)) / 2
    result[gaps] = np.nan
    return result


def to_matrix(S: ArrayLike) -> Floats:
    """Convert antisymmetric Cayley forms to rotation matrices.

    Parameters
    ----------
    S : array_like, shape (..., N, N)

    Returns
    -------
    ndarray, shape (..., N, N)

    Examples
    --------
    >>> cayley.to_matrix([[0, -0.5], [0.5, 0]])
    array([[ 0.6, -0.8],
           [ 0.8,  0.6]])
    """
    with np.errstate(all="ignore"):
        s, gaps, result = _read_antisymmetric(S)
        identity = np.eye(s.shape[-1])
        if len(identity) == 3:
            # Near a half-turn the solver would lose digits that this S still holds.
            u = gibbs.to_matrix(s[..., [2, 0, 1], [1, 2, 0]])
        else:
            u = _quotient(identity + s, identity - s)
        _refuse(
            ~(_defect(u) < 0.01), "S", "is so near a half-turn that rounding swamps the rotation."
        )
        result[...] = u
    result[gaps] = np.nan
    return result


def pack(S: ArrayLike) -> Floats:
    """List the free parameters of antisymmetric matrices: those below the diagonal, row by row.

    Parameters
    ----------
    S : array_like, shape (..., N, N)

    Returns
    -------
    ndarray, shape (..., N (N - 1) / 2)
        In three dimensions, ``(z, -y, x)`` of the Gibbs vector.

    Examples
    --------
    >>> cayley.pack([[0, -1, -2], [1, 0, -3], [2, 3, 0]])
    array([1., 2., 3.])
    """
    with np.errstate(all="ignore"):
        s, gaps, result = _read_antisymmetric(S)
        result[...] = s
    result[gaps] = np.nan
    rows, columns = np.tril_indices(s.shape[-1], -1)
    return np.ascontiguousarray(result[..., rows, columns])


def unpack(parameters: ArrayLike) -> Floats:
    """Build antisymmetric matrices from their free parameters. This undoes `pack`.

    Parameters
    ----------
    parameters : array_like, shape (..., N (N - 1) / 2)

    Returns
    -------
    ndarray, shape (..., N, N)

    Examples
    --------
    >>> cayley.unpack([0.5])
    array([[ 0. , -0.5],
           [ 0.5,  0. ]])
    """
    free = _inputs.floats(parameters, "parameters")
    count = free.shape[-1] if free.ndim else 0
    n = (1 + math.isqrt(1 + 8 * count)) // 2
    if n < 2 or n * (n - 1) != 2 * count:
        raise ValueError(
            f"parameters has shape {free.shape}, but its last dimension must be N (N - 1) / 2: "
            "1, 3, 6, 10 and so on."
        )
    gaps = np.asarray(np.isnan(free).any(axis=-1))
    _refuse(np.isinf(free).any(axis=-1) & ~gaps, "parameters", "holds infinity.")
    rows, columns = np.tril_indices(n, -1)
    result = np.zeros((*free.shape[:-1], n, n), free.dtype)
    result[..., rows, columns] = free
    with np.errstate(all="ignore"):
        result[..., columns, rows] = 0 - free
    result[gaps] = np.nan
    return result
