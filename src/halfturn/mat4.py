"""Poses as 4x4 matrices, in plain arrays.

These give what ``@`` and ``np.linalg.inv`` give, in less time. A matrix is taken as it is: its 3x3
block may be scaled, rounded or mirrored, and is never moved to a rotation. Its last row must be
``[0, 0, 0, 1]`` within rounding, and is written exactly. Positions are not checked.

Every function broadcasts over the leading dimensions, and writes to ``out`` if it is given, which
may be an input. The result is float32 when every array going in is. A matrix with NaN or a masked
entry gives a result of NaN.
"""

# mypy: disable-error-code="empty-body"
from __future__ import annotations

from typing import TYPE_CHECKING

from ._core.functions import row_function

if TYPE_CHECKING:
    from ._core.types import ArrayLike, Floats

__all__ = ["apply", "compose", "from_components", "inverse", "relative"]


@row_function
def from_components(position: ArrayLike, block: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Put positions and 3x3 blocks together as 4x4 matrices.

    Parameters
    ----------
    position : array_like, shape (..., 3)
    block : array_like, shape (..., 3, 3)
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4, 4)

    Examples
    --------
    >>> mat4.from_components([7, 8, 9], [[0, -1, 0], [1, 0, 0], [0, 0, 1]])
    array([[ 0., -1.,  0.,  7.],
           [ 1.,  0.,  0.,  8.],
           [ 0.,  0.,  1.,  9.],
           [ 0.,  0.,  0.,  1.]])
    """


@row_function
def compose(a: ArrayLike, b: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Multiply matrices, as ``a @ b`` does: `b` first, and then `a`.

    Parameters
    ----------
    a, b : array_like, shape (..., 4, 4)
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4, 4)

    Examples
    --------
    >>> mat4.compose(np.diag([2, 2, 2, 1]), mat4.from_components([1, 2, 3], np.eye(3)))[:, 3]
    array([2., 4., 6., 1.])
    """


@row_function
def inverse(m: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Invert matrices, as ``np.linalg.inv`` does.

    Parameters
    ----------
    m : array_like, shape (..., 4, 4)
        A singular one is refused: one whose block has a determinant within rounding of zero,
        beside the product of its rows' lengths.
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4, 4)

    Examples
    --------
    >>> mat4.inverse(mat4.from_components([2, 4, 6], 2 * np.eye(3)))[0]
    array([ 0.5,  0. ,  0. , -1. ])
    """


@row_function
def relative(a: ArrayLike, b: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Express `b` in the frame of `a`: ``compose(inverse(a), b)``.

    The positions are subtracted first, so poses far from the origin keep their digits.

    Parameters
    ----------
    a, b : array_like, shape (..., 4, 4)
        `a` must not be singular.
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4, 4)

    Examples
    --------
    >>> a, b = pose.to_matrix([[5e6, 4e5, 0, 0, 0, 1, 1], [5e6, 4e5 + 2, 0, 0, 0, 1, 1]])
    >>> mat4.relative(a, b)[:, 3]
    array([2., 0., 0., 1.])
    """


@row_function
def apply(
    m: ArrayLike, points: ArrayLike, *, inverse: bool = False, out: Floats | None = None
) -> Floats:
    """Move points, with no need for a fourth coordinate.

    Parameters
    ----------
    m : array_like, shape (..., 4, 4)
    points : array_like, shape (..., 3)
        They may hold NaN or infinity. float32 points stay float32.
    inverse : bool
        Apply the inverse matrices, which must exist.
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3)

    Examples
    --------
    >>> mat4.apply(mat4.from_components([10, 0, 0], 2 * np.eye(3)), [1, 2, 3])
    array([12.,  4.,  6.])
    """
