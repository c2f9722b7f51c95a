"""Quaternions in plain arrays.

They are Hamilton's, stored ``(x, y, z, w)``, or ``(w, x, y, z)`` with ``scalar_first=True``. Those
going in may have any nonzero length, and those coming out have length 1.

Every function broadcasts over the leading dimensions, and writes to ``out`` if it is given, which
may be an input. The result is float32 when every array going in is. A row with NaN or a masked
entry gives a row of NaN.
"""

# mypy: disable-error-code="empty-body"
from __future__ import annotations

from typing import TYPE_CHECKING

from ._core import tracks
from ._core.axes import changes, identities
from ._core.engine import REFUSE_GAPS, SCALAR_FIRST, Operation
from ._core.functions import row_function
from ._curves import piecewise

if TYPE_CHECKING:
    from ._core.axes import Pair
    from ._core.types import ArrayLike, Floats, Frame, Layout, Outside, Shape, Times

__all__ = [
    "accumulate",
    "apply",
    "between",
    "change_axes",
    "compose",
    "distance",
    "from_6d",
    "from_axis_angle",
    "from_euler",
    "from_matrix",
    "from_rotvec",
    "identity",
    "inverse",
    "minus",
    "normalize",
    "plus",
    "relative",
    "resample",
    "slerp",
    "to_6d",
    "to_euler",
    "to_matrix",
    "to_rotvec",
    "unflip",
    "yaw",
]

_ACCUMULATE = Operation("accumulate", "q", "axis")
_UNFLIP = Operation("unflip", "q", "axis")
_RESAMPLE = Operation("resample_quats", "new_times")
_NORMALIZE = Operation("quat_normalize", "q")
_CHANGE_AXES = Operation("quat_change_axes", "q", "world", "body")


def identity(
    shape: int | Shape = (), *, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Give quaternions that turn nothing.

    Parameters
    ----------
    shape : int or tuple of int
        The leading dimensions.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (*shape, 4)

    Examples
    --------
    >>> quat.identity(2)
    array([[0., 0., 0., 1.],
           [0., 0., 0., 1.]])
    """
    return identities(_NORMALIZE, shape, scalar_first, out)


@row_function
def from_matrix(
    m: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert matrices to the quaternions of their nearest rotations.

    Parameters
    ----------
    m : array_like, shape (..., 3, 3)
        Reflections and singular matrices are refused.
    assume_valid : bool
        Take the matrices to be rotations, and skip both the check and the search.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)
        For a rotation matrix, the component of largest magnitude is positive, ties aside.

    Examples
    --------
    >>> quat.from_matrix([[0, 0, 1], [1, 0, 0], [0, 1, 0]])
    array([0.5, 0.5, 0.5, 0.5])
    """


@row_function
def to_matrix(
    q: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert quaternions to matrices.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3, 3)

    Examples
    --------
    >>> quat.to_matrix([0, 0, 1, 1])
    array([[ 0., -1.,  0.],
           [ 1.,  0.,  0.],
           [ 0.,  0.,  1.]])
    """


@row_function
def from_rotvec(
    v: ArrayLike, *, degrees: bool = False, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert rotation vectors, ``axis * angle``, to quaternions.

    Parameters
    ----------
    v : array_like, shape (..., 3)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.from_rotvec([0, 0, 180], degrees=True)
    array([0., 0., 1., 0.])
    """


@row_function
def to_rotvec(
    q: ArrayLike, *, degrees: bool = False, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert quaternions to rotation vectors no longer than a half-turn.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3)

    Examples
    --------
    >>> quat.to_rotvec([0, 0, 1, 1], degrees=True)
    array([ 0.,  0., 90.])
    """


@row_function
def from_axis_angle(
    axis: ArrayLike,
    angle: ArrayLike,
    *,
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert turns about axes to quaternions.

    Parameters
    ----------
    axis : array_like, shape (..., 3)
        Of any length but zero.
    angle : array_like, shape (...)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.from_axis_angle([0, 3, 4], 180, degrees=True)
    array([0. , 0.6, 0.8, 0. ])
    """


@row_function
def between(
    a: ArrayLike, b: ArrayLike, *, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Find the shortest turn that takes the direction `a` to the direction `b`.

    Opposite directions give a half-turn about an axis that is perpendicular to them.

    Parameters
    ----------
    a, b : array_like, shape (..., 3)
        Of any length but zero.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.apply(quat.between([1, 0, 0], [0, 5, 0]), [1, 0, 0])
    array([0., 1., 0.])
    """


@row_function
def from_euler(
    seq: str,
    angles: ArrayLike,
    *,
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert turns about one, two or three coordinate axes to quaternions.

    Parameters
    ----------
    seq : str
        The axes in order: lower case for fixed axes, upper case for axes that turn with the body.
    angles : array_like, shape (..., len(seq))
        With one axis, any shape that does not end in 1 is a batch of angles.
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.from_euler("xyz", [90, 0, 90], degrees=True)
    array([0.5, 0.5, 0.5, 0.5])
    """


@row_function
def to_euler(
    seq: str,
    q: ArrayLike,
    *,
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert quaternions to Euler angles, in the ranges of `Rotation.as_euler`.

    At gimbal lock the third angle is set to zero, with no warning.

    Parameters
    ----------
    seq : str
        Three axes, as for `from_euler`.
    q : array_like, shape (..., 4)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3)

    Examples
    --------
    >>> quat.to_euler("xyz", [1, 1, 1, 1], degrees=True)
    array([90.,  0., 90.])
    """


@row_function
def yaw(
    q: ArrayLike, *, degrees: bool = False, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Find the heading about z, from -π to π: the first angle of ``to_euler("ZYX", q)``.

    This is where the body's x axis points, seen from above. For a tilted body it is not the twist
    about z, which `Rotation.angle_about` gives.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (...)

    Examples
    --------
    >>> quat.yaw([[0, 0, 1, 1], [0, 0, 1, 0]], degrees=True)
    array([ 90., 180.])
    """


@row_function
def compose(
    p: ArrayLike,
    q: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Compose rotations: `q` first, and then `p`.

    Parameters
    ----------
    p, q : array_like, shape (..., 4)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)
        The product ``p ⊗ q``, normalised unless `assume_valid` is set.

    Examples
    --------
    >>> quat.compose([0, 0, 1, 1], [1, 0, 0, 1])
    array([0.5, 0.5, 0.5, 0.5])
    """


@row_function
def inverse(
    q: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Invert rotations.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)
        The conjugate, normalised unless `assume_valid` is set.

    Examples
    --------
    >>> quat.inverse([1, 1, 1, 1])
    array([-0.5, -0.5, -0.5,  0.5])
    """


@row_function
def apply(
    q: ArrayLike,
    points: ArrayLike,
    *,
    inverse: bool = False,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Rotate points.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    points : array_like, shape (..., 3)
        They may hold NaN or infinity. float32 points stay float32.
    inverse : bool
        Apply the inverse rotations.
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3)

    Examples
    --------
    >>> quat.apply([0, 0, 1, 1], [1, 2, 3])
    array([-2.,  1.,  3.])
    """


@row_function
def normalize(q: ArrayLike, *, scalar_first: bool = False, out: Floats | None = None) -> Floats:
    """Scale quaternions to length 1, without overflow or underflow.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.normalize([0, 0, 3e200, 4e200])
    array([0. , 0. , 0.6, 0.8])
    """


@row_function
def slerp(
    p: ArrayLike,
    q: ArrayLike,
    t: ArrayLike,
    *,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Turn from `p` towards `q` at a constant rate, along the short arc.

    Parameters
    ----------
    p, q : array_like, shape (..., 4)
    t : array_like, shape (...)
        0 gives `p` and 1 gives the rotation `q`. Other values extrapolate.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.to_rotvec(quat.slerp([0, 0, 0, 1], [0, 0, 1, 1], [0.5, 1.5]), degrees=True)[:, 2]
    array([ 45., 135.])
    """


@row_function
def distance(
    p: ArrayLike,
    q: ArrayLike,
    *,
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Measure the angles between rotations, from 0 to π.

    For quaternions of equal length, a tiny angle keeps its relative accuracy.

    Parameters
    ----------
    p, q : array_like, shape (..., 4)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (...)

    Examples
    --------
    >>> quat.distance([0, 0, 0, 1], [[0, 0, 1, 1], [0, 0, 0, -1]], degrees=True)
    array([90.,  0.])
    """


@row_function
def relative(
    p: ArrayLike,
    q: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Express `q` in the frame of `p`: ``compose(inverse(p), q)``.

    Parameters
    ----------
    p, q : array_like, shape (..., 4)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.relative([0, 0, 1, 1], [1, 1, 1, 1]) ** 2
    array([0.5, 0. , 0. , 0.5])
    """


@row_function
def plus(
    q: ArrayLike,
    v: ArrayLike,
    *,
    frame: Frame = "body",
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Turn on from `q` by the rotation vector `v`.

    This is ``q ⊗ exp(v)``, or ``exp(v) ⊗ q`` in the world frame.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    v : array_like, shape (..., 3)
    frame : {"body", "world"}
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.plus([0, 0, 1, 1], [90, 0, 0], degrees=True)
    array([0.5, 0.5, 0.5, 0.5])
    """


@row_function
def minus(
    p: ArrayLike,
    q: ArrayLike,
    *,
    frame: Frame = "body",
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Find the short turn from `q` to `p`, so that ``plus(q, minus(p, q))`` is `p`.

    This is ``log(q⁻¹ ⊗ p)``, or ``log(p ⊗ q⁻¹)`` in the world frame.

    Parameters
    ----------
    p, q : array_like, shape (..., 4)
    frame : {"body", "world"}
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3)

    Examples
    --------
    >>> quat.minus([1, 1, 1, 1], [0, 0, 1, 1], frame="world", degrees=True)
    array([ 0., 90.,  0.])
    """


@row_function
def to_6d(
    q: ArrayLike, *, layout: Layout, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert quaternions to the first two columns or rows of their matrices.

    This form has no jumps, so neural networks learn it more easily than the others.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    layout : {"columns", "rows"}
        It has no default, since both are common.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6)
        One direction after the other.

    Examples
    --------
    >>> quat.to_6d([1, 1, 1, 1], layout="columns")
    array([0., 1., 0., 0., 0., 1.])
    """


@row_function
def from_6d(
    x: ArrayLike, *, layout: Layout, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert the 6D form to quaternions, by Gram-Schmidt.

    The first direction is kept, and the second is made perpendicular to it.

    Parameters
    ----------
    x : array_like, shape (..., 6)
        Two directions of any length. Zero and parallel ones are refused.
    layout : {"columns", "rows"}
        It has no default, since both are common.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> quat.from_6d([0, 2, 0, 0, 5, 1], layout="columns")
    array([0.5, 0.5, 0.5, 0.5])
    """


def change_axes(
    q: ArrayLike,
    *,
    world: Pair | None = None,
    body: Pair | None = None,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Write the same physical attitudes in other conventions for the axes.

    Parameters
    ----------
    q : array_like, shape (..., 4)
    world, body : tuple of str, optional
        The old axes and the new, as for `pose.change_axes`. None leaves them as they are.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> facing_north = [0, 0, 1, 1]
    >>> quat.change_axes(facing_north, world=("ENU", "NED"), body=("FLU", "FRD"))
    array([0., 0., 0., 1.])
    """
    world_turn, body_turn, _ = changes(world, body, scalar_first)
    return _CHANGE_AXES.run(SCALAR_FIRST if scalar_first else 0, out, q, world_turn, body_turn)


def accumulate(
    q: ArrayLike, *, axis: int = 0, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Take the running product along `axis`: row k is ``q[0] ⊗ … ⊗ q[k]``.

    Parameters
    ----------
    q : array_like, shape (N, ..., 4)
        NaN is refused, since it would spoil every later row.
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (N, ..., 4)

    Examples
    --------
    >>> quat.accumulate([[0, 0, 1, 1], [1, 0, 0, 1]])[-1]
    array([0.5, 0.5, 0.5, 0.5])
    """
    options = REFUSE_GAPS | (SCALAR_FIRST if scalar_first else 0)
    return tracks.run("accumulate", _NORMALIZE, _ACCUMULATE, q, axis, options, out)


def unflip(
    q: ArrayLike, *, axis: int = 0, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Remove the sign flips from a track along `axis`.

    The first quaternion keeps its sign, and each later one takes the sign that is nearer to the one
    before. Rows of NaN are stepped over.

    Parameters
    ----------
    q : array_like, shape (N, ..., 4)
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (N, ..., 4)

    Examples
    --------
    >>> quat.unflip([[0, 0, 3, 4], [0, 0, -4, -3]])[:, 2:]
    array([[0.6, 0.8],
           [0.8, 0.6]])
    """
    options = SCALAR_FIRST if scalar_first else 0
    return tracks.run("unflip", _NORMALIZE, _UNFLIP, q, axis, options, out)


def resample(
    times: Times,
    q: ArrayLike,
    new_times: Times,
    *,
    axis: int = 0,
    outside: Outside = "raise",
    max_gap: Times | None = None,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Interpolate tracks of quaternions at other times, as `slerp` does between samples.

    A time that is exactly on a sample gives that sample. Any other time in a step beside a gap
    gives a gap, and so does a gap in `new_times`. Only the samples that are used are checked.

    Parameters
    ----------
    times : array_like, shape (N,)
        In any form that `Slerp` takes. They must not fall, and of repeated ones the last counts.
    q : array_like, shape (N, ..., 4)
        The samples, such as frames by joints.
    new_times : array_like
        Of any shape, and in any order. Its dimensions take the place of `axis` in the result.
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    outside : {"raise", "nan", "hold", "extrapolate"}
        What a time beyond the samples gives. "hold" gives the nearest end.
    max_gap : float, optional
        A time strictly inside a longer step is an error under "raise", and otherwise gives NaN. It
        is in seconds, unless the times are plain numbers.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape ``new_times.shape + q.shape[1:]``
        With the float type of `q`.

    Examples
    --------
    >>> track = quat.from_euler("z", [0, 40, 60], degrees=True)
    >>> later = quat.resample([0, 1, 2], track, [0.5, 1.5, 3], outside="hold")
    >>> quat.to_rotvec(later, degrees=True)[:, 2].round(9)
    array([20., 50., 60.])
    """
    options = SCALAR_FIRST if scalar_first else 0
    return piecewise.resample(
        _RESAMPLE, _NORMALIZE, times, q, new_times, axis, outside, max_gap, options, out
    )
