"""Poses in plain arrays.

A pose is ``(x, y, z, qx, qy, qz, qw)``, or ``(x, y, z, qw, qx, qy, qz)`` with
``scalar_first=True``. It rotates and then translates. Quaternions going in may have any nonzero
length, and those coming out have length 1. Translations are not checked.

Exponential coordinates are ``(ω, v)``, the rotation vector and then the linear part, or ``(v, ω)``
with ``linear_first=True``. The rows and columns of a 6x6 matrix are in the same order.

Every function broadcasts over the leading dimensions, and writes to ``out`` if it is given, which
may be an input. The result is float32 when every array going in is. A row with NaN or a masked
entry gives a row of NaN.
"""

# mypy: disable-error-code="empty-body"
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ._core import tracks
from ._core.axes import camera, changes, identities
from ._core.engine import REFUSE_GAPS, SCALAR_FIRST, SCREW, Operation
from ._core.functions import row_function
from ._curves import piecewise

if TYPE_CHECKING:
    from ._core.axes import Pair
    from ._core.types import ArrayLike, Floats, Layout, Outside, PoseFrame, Shape, Times

__all__ = [
    "accumulate",
    "accumulate_tree",
    "adjoint",
    "apply",
    "apply_twist",
    "apply_wrench",
    "change_axes",
    "compose",
    "from_components",
    "from_exp_coords",
    "from_matrix",
    "from_xyz_6d",
    "from_xyz_euler",
    "from_xyz_rotvec",
    "identity",
    "interpolate",
    "inverse",
    "left_jacobian",
    "left_jacobian_inverse",
    "look_at",
    "minus",
    "normalize",
    "plus",
    "relative",
    "resample",
    "right_jacobian",
    "right_jacobian_inverse",
    "to_exp_coords",
    "to_matrix",
    "to_xyz_6d",
    "to_xyz_euler",
    "to_xyz_rotvec",
    "unflip",
]

_ACCUMULATE = Operation("accumulate_poses", "p", "axis")
_UNFLIP = Operation("unflip_poses", "p", "axis")
_RESAMPLE = Operation("resample_poses", "new_times")
_NORMALIZE = Operation("pose_normalize", "p")
_CHANGE_AXES = Operation("pose_change_axes", "p", "world", "body", "sign")
_LOOK_AT = Operation("pose_look_at", "eye", "target", "up", "axes")
_Z_UP = (0, 0, 1)


def identity(
    shape: int | Shape = (), *, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Give poses that leave everything where it is.

    Parameters
    ----------
    shape : int or tuple of int
        The leading dimensions.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (*shape, 7)

    Examples
    --------
    >>> pose.identity()
    array([0., 0., 0., 0., 0., 0., 1.])
    """
    return identities(_NORMALIZE, shape, scalar_first, out)


@row_function
def from_components(
    position: ArrayLike, q: ArrayLike, *, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Put positions and quaternions together as poses.

    Parameters
    ----------
    position : array_like, shape (..., 3)
    q : array_like, shape (..., 4)
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.from_components([1, 2, 3], [0, 0, 3, 4])
    array([1. , 2. , 3. , 0. , 0. , 0.6, 0.8])
    """


@row_function
def from_matrix(
    m: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert homogeneous matrices, or their top three rows, to poses.

    Parameters
    ----------
    m : array_like, shape (..., 4, 4) or (..., 3, 4)
        The 3x3 block stands for its nearest rotation. One that is scaled by a tenth or more is
        refused, since the scale would be lost. A last row is ``[0, 0, 0, 1]`` within rounding.
    assume_valid : bool
        Take the matrices to be rigid, and skip both the checks and the search.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.from_matrix([[0, 0, 1, 7], [1, 0, 0, 8], [0, 1, 0, 9]])
    array([7. , 8. , 9. , 0.5, 0.5, 0.5, 0.5])
    """


@row_function
def to_matrix(
    p: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert poses to homogeneous matrices.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4, 4)

    Examples
    --------
    >>> pose.to_matrix([7, 8, 9, 0, 0, 1, 1])[:2]
    array([[ 0., -1.,  0.,  7.],
           [ 1.,  0.,  0.,  8.]])
    """


@row_function
def from_xyz_rotvec(
    x: ArrayLike, *, degrees: bool = False, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert a position and a rotation vector, as UR arms give them, to a pose.

    The position is taken as it is, unlike the linear part of exponential coordinates.

    Parameters
    ----------
    x : array_like, shape (..., 6)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.from_xyz_rotvec([1, 2, 3, 0, 0, 180], degrees=True)
    array([1., 2., 3., 0., 0., 1., 0.])
    """


@row_function
def to_xyz_rotvec(
    p: ArrayLike, *, degrees: bool = False, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert a pose to its position and a rotation vector no longer than a half-turn.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6)

    Examples
    --------
    >>> pose.to_xyz_rotvec([1, 2, 3, 0, 0, 1, 1], degrees=True)
    array([ 1.,  2.,  3.,  0.,  0., 90.])
    """


@row_function
def from_xyz_euler(
    seq: str,
    x: ArrayLike,
    *,
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert a position and three Euler angles to a pose.

    Parameters
    ----------
    seq : str
        Three axes, as for `quat.from_euler`. With ``"xyz"``, `x` is URDF's xyz and rpy.
    x : array_like, shape (..., 6)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.from_xyz_euler("xyz", [1, 2, 3, 90, 0, 90], degrees=True)
    array([1. , 2. , 3. , 0.5, 0.5, 0.5, 0.5])
    """


@row_function
def to_xyz_euler(
    seq: str,
    p: ArrayLike,
    *,
    degrees: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert a pose to its position and the three angles of `quat.to_euler`.

    Parameters
    ----------
    seq : str
        Three axes. With ``"xyz"``, the result is URDF's xyz and rpy.
    p : array_like, shape (..., 7)
    degrees : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6)

    Examples
    --------
    >>> pose.to_xyz_euler("xyz", [1, 2, 3, 1, 1, 1, 1], degrees=True)
    array([ 1.,  2.,  3., 90.,  0., 90.])
    """


@row_function
def from_xyz_6d(
    x: ArrayLike, *, layout: Layout, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert a position and the six numbers of `quat.from_6d` to a pose.

    Parameters
    ----------
    x : array_like, shape (..., 9)
        The position, and then two directions of any length. Zero and parallel ones are refused.
    layout : {"columns", "rows"}
        It has no default, since both are common.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.from_xyz_6d([7, 8, 9, 0, 2, 0, 0, 5, 1], layout="columns")
    array([7. , 8. , 9. , 0.5, 0.5, 0.5, 0.5])
    """


@row_function
def to_xyz_6d(
    p: ArrayLike, *, layout: Layout, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Convert a pose to its position and the six numbers of `quat.to_6d`, as policies learn it.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    layout : {"columns", "rows"}
        It has no default, since both are common.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 9)

    Examples
    --------
    >>> pose.to_xyz_6d([7, 8, 9, 1, 1, 1, 1], layout="columns")
    array([7., 8., 9., 0., 1., 0., 0., 0., 1.])
    """


@row_function
def from_exp_coords(
    xi: ArrayLike,
    *,
    linear_first: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert exponential coordinates to poses: the exponential map.

    The linear part is not the position. For a position and a rotation vector, use
    `from_xyz_rotvec`.

    Parameters
    ----------
    xi : array_like, shape (..., 6)
    linear_first : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.from_exp_coords([0, 0, np.pi, np.pi, 0, 0]).round(9) + 0.0
    array([0., 2., 0., 0., 0., 1., 0.])
    """


@row_function
def to_exp_coords(
    p: ArrayLike,
    *,
    linear_first: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Convert poses to exponential coordinates, with an angle up to π: the logarithm.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    linear_first : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6)

    Examples
    --------
    >>> pose.to_exp_coords([7, 8, 9, 0, 0, 0, 1], linear_first=True)
    array([7., 8., 9., 0., 0., 0.])
    """


@row_function
def compose(
    a: ArrayLike,
    b: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Compose poses: `b` first, and then `a`.

    Parameters
    ----------
    a, b : array_like, shape (..., 7)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.compose([10, 0, 0, 0, 0, 1, 1], [1, 2, 3, 1, 0, 0, 1])
    array([8. , 1. , 3. , 0.5, 0.5, 0.5, 0.5])
    """


@row_function
def inverse(
    p: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Invert poses.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.inverse([1, 2, 3, 1, 1, 1, 1])
    array([-2. , -3. , -1. , -0.5, -0.5, -0.5,  0.5])
    """


@row_function
def normalize(p: ArrayLike, *, scalar_first: bool = False, out: Floats | None = None) -> Floats:
    """Scale the quaternions of poses to length 1.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.normalize([1, 2, 3, 0, 0, 3, 4])
    array([1. , 2. , 3. , 0. , 0. , 0.6, 0.8])
    """


@row_function
def relative(
    a: ArrayLike,
    b: ArrayLike,
    *,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Express `b` in the frame of `a`: ``compose(inverse(a), b)``.

    The positions are subtracted first, so poses far from the origin keep their digits.

    Parameters
    ----------
    a, b : array_like, shape (..., 7)
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.relative([5e6, 4e5, 0, 0, 0, 1, 1], [5e6, 4e5 + 2, 0, 0, 0, 1, 1])
    array([2., 0., 0., 0., 0., 0., 1.])
    """


@row_function
def apply(
    p: ArrayLike,
    points: ArrayLike,
    *,
    inverse: bool = False,
    assume_valid: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Rotate points, and then translate them.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    points : array_like, shape (..., 3)
        They may hold NaN or infinity. float32 points stay float32. Pass a pose that is far from
        the origin in float64, and points that it brings near the origin keep their digits.
    inverse : bool
        Apply the inverse poses.
    assume_valid : bool
        Take the quaternions to have length 1, and neither check nor normalise them.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3)

    Examples
    --------
    >>> pose.apply([10, 0, 0, 0, 0, 1, 1], [1, 2, 3])
    array([8., 1., 3.])
    """


@row_function
def apply_twist(
    p: ArrayLike,
    xi: ArrayLike,
    *,
    inverse: bool = False,
    linear_first: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Take twists from the body's frame to the world's: ``adjoint(p) @ xi``.

    The linear part is then the velocity of the body's point that is at the world's origin.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    xi : array_like, shape (..., 6)
        An angular and a linear velocity, or a step in exponential coordinates.
    inverse : bool
        Go from the world's frame to the body's.
    linear_first : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6)

    Examples
    --------
    >>> pose.apply_twist([1, 0, 0, 0, 0, 1, 1], [0, 0, 1, 2, 0, 0])
    array([0., 0., 1., 0., 1., 0.])
    """


@row_function
def apply_wrench(
    p: ArrayLike,
    w: ArrayLike,
    *,
    inverse: bool = False,
    linear_first: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Take wrenches from the body's frame to the world's.

    The torque is then about the world's origin. With `apply_twist`, the power ``xi · w`` is kept.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    w : array_like, shape (..., 6)
        A torque and then a force. With `linear_first`, the force comes first, as in ROS.
    inverse : bool
        Go from the world's frame to the body's.
    linear_first : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6)

    Examples
    --------
    >>> pose.apply_wrench([1, 0, 0, 0, 0, 1, 1], [0, 0, 1, 2, 0, 0])
    array([0., 0., 3., 0., 2., 0.])
    """


@row_function
def plus(
    p: ArrayLike,
    xi: ArrayLike,
    *,
    frame: PoseFrame = "body",
    linear_first: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Move on from `p` by the exponential coordinates `xi`.

    This is ``p · exp(xi)``, or ``exp(xi) · p`` in the world frame. In the aligned frame, the
    body turns about its own origin and moves in a straight line, both along the world's axes.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    xi : array_like, shape (..., 6)
    frame : {"body", "world", "aligned"}
    linear_first : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> pose.plus([10, 0, 0, 0, 0, 1, 1], [0, 0, 0, 2, 0, 0])[:3]
    array([10.,  2.,  0.])
    """


@row_function
def minus(
    a: ArrayLike,
    b: ArrayLike,
    *,
    frame: PoseFrame = "body",
    linear_first: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Find the step from `b` to `a`, so that ``plus(b, minus(a, b))`` is `a`.

    This is ``log(b⁻¹ · a)``, or ``log(a · b⁻¹)`` in the world frame. In the aligned frame, it is
    the rotation vector of ``Ra Rbᵀ`` and the difference of the positions, which is the error that a
    Cartesian controller uses. For the velocities along a track, see `kinematics.velocity`.

    Parameters
    ----------
    a, b : array_like, shape (..., 7)
    frame : {"body", "world", "aligned"}
    linear_first : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6)

    Examples
    --------
    >>> pose.minus([10, 2, 0, 0, 0, 1, 1], [10, 0, 0, 0, 0, 1, 1]) + 0.0
    array([0., 0., 0., 2., 0., 0.])
    """


@row_function
def interpolate(
    a: ArrayLike,
    b: ArrayLike,
    t: ArrayLike,
    *,
    screw: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Go from `a` towards `b`: in a straight line, turning at a constant rate by the short arc.

    Parameters
    ----------
    a, b : array_like, shape (..., 7)
    t : array_like, shape (...)
        0 gives `a` and 1 gives the pose `b`. Other values extrapolate.
    screw : bool
        Follow ``a · exp(t · log(a⁻¹ · b))``, as a body with constant velocities does.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> a, b = [0, 0, 0, 0, 0, 0, 1], [2, 0, 0, 0, 0, 1, 1]
    >>> pose.interpolate(a, b, 0.5)[:3]
    array([1., 0., 0.])
    >>> pose.interpolate(a, b, 0.5, screw=True)[:3].round(3)
    array([ 1.   , -0.414,  0.   ])
    """


@row_function
def adjoint(
    p: ArrayLike,
    *,
    linear_first: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Give the matrices that take steps from the body's frame to the world's.

    ``p · exp(xi)`` is ``exp(adjoint(p) @ xi) · p``.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    linear_first : bool
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6, 6)

    Examples
    --------
    >>> pose.adjoint([0, 2, 0, 0, 0, 0, 1]) @ [0, 0, 1, 0, 0, 0]
    array([0., 0., 1., 2., 0., 0.])
    """


@row_function
def left_jacobian(
    xi: ArrayLike, *, linear_first: bool = False, out: Floats | None = None
) -> Floats:
    """Give J for which ``exp(xi + d)`` is ``exp(J @ d) · exp(xi)``, to first order.

    Parameters
    ----------
    xi : array_like, shape (..., 6)
    linear_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6, 6)

    Examples
    --------
    >>> pose.left_jacobian([0, 0, 0, 0, 0, 2])[3] + 0.0
    array([ 0., -1.,  0.,  1.,  0.,  0.])
    """


@row_function
def right_jacobian(
    xi: ArrayLike, *, linear_first: bool = False, out: Floats | None = None
) -> Floats:
    """Give J for which ``exp(xi + d)`` is ``exp(xi) · exp(J @ d)``, to first order.

    Parameters
    ----------
    xi : array_like, shape (..., 6)
    linear_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6, 6)

    Examples
    --------
    >>> pose.right_jacobian([0, 0, 0, 0, 0, 2])[3] + 0.0
    array([0., 1., 0., 1., 0., 0.])
    """


@row_function
def left_jacobian_inverse(
    xi: ArrayLike, *, linear_first: bool = False, out: Floats | None = None
) -> Floats:
    """Give J for which ``log(exp(d) · exp(xi))`` is ``xi + J @ d``, to first order.

    Parameters
    ----------
    xi : array_like, shape (..., 6)
        The inverse has poles where the angle is 2π, 4π and so on.
    linear_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6, 6)

    Examples
    --------
    >>> pose.left_jacobian_inverse([0, 0, 0, 0, 0, 2])[3] + 0.0
    array([0., 1., 0., 1., 0., 0.])
    """


@row_function
def right_jacobian_inverse(
    xi: ArrayLike, *, linear_first: bool = False, out: Floats | None = None
) -> Floats:
    """Give J for which ``log(exp(xi) · exp(d))`` is ``xi + J @ d``, to first order.

    Parameters
    ----------
    xi : array_like, shape (..., 6)
        The inverse has poles where the angle is 2π, 4π and so on.
    linear_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 6, 6)

    Examples
    --------
    >>> pose.right_jacobian_inverse([0, 0, 0, 0, 0, 2])[3] + 0.0
    array([ 0., -1.,  0.,  1.,  0.,  0.])
    """


def change_axes(
    p: ArrayLike,
    *,
    world: Pair | None = None,
    body: Pair | None = None,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Write the same physical poses in other conventions for the axes.

    Three letters say where x, y and z point: forward, back, left, right, up and down, or east,
    west, north, south, up and down. ROS's bodies are ``"FLU"``, aircraft ``"FRD"``, OpenCV's
    cameras ``"RDF"``, OpenGL's ``"RUB"``, and maps ``"ENU"`` or ``"NED"``. Unity's ``"RUF"`` and
    Unreal's ``"FRU"`` are left-handed, so the world and the body must change hands together.

    Parameters
    ----------
    p : array_like, shape (..., 7)
    world, body : tuple of str, optional
        The old axes and the new, from one set of letters. None leaves them as they are.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> facing_north = [1, 2, 3, 0, 0, 1, 1]
    >>> pose.change_axes(facing_north, world=("ENU", "NED"), body=("FLU", "FRD"))
    array([ 2.,  1., -3.,  0.,  0.,  0.,  1.])
    """
    options = SCALAR_FIRST if scalar_first else 0
    return _CHANGE_AXES.run(options, out, p, *changes(world, body, scalar_first))


def look_at(
    eye: ArrayLike,
    target: ArrayLike,
    up: ArrayLike = _Z_UP,
    *,
    axes: str,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Give the pose, in the world, of an upright camera at `eye` that faces `target`.

    A view matrix, or a camera's extrinsics, is the inverse of this pose.

    Parameters
    ----------
    eye, target : array_like, shape (..., 3)
    up : array_like, shape (..., 3)
        The top of the picture is as near to this direction as it can be. Looking along it is an
        error.
    axes : str
        The camera's own, as for `change_axes`: ``"RDF"`` in OpenCV, ``"RUB"`` in OpenGL.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 7)

    Examples
    --------
    >>> camera = pose.look_at([0, 0, 1], [2, 0, 1], axes="RDF")
    >>> pose.apply(camera, [2, 0, 1], inverse=True)
    array([0., 0., 2.])
    """
    options = SCALAR_FIRST if scalar_first else 0
    # The default must not widen a float32 result.
    upward = np.array(up, np.float32) if up is _Z_UP else up
    return _LOOK_AT.run(options, out, eye, target, upward, camera(axes, scalar_first))


def accumulate(
    p: ArrayLike, *, axis: int = 0, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Take the running product along `axis`: row k is ``p[0] · … · p[k]``.

    Parameters
    ----------
    p : array_like, shape (N, ..., 7)
        NaN is refused, since it would spoil every later row.
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (N, ..., 7)

    Examples
    --------
    >>> pose.accumulate([[1, 0, 0, 0, 0, 1, 1]] * 3)[:, :2]
    array([[1., 0.],
           [1., 1.],
           [0., 1.]])
    """
    options = REFUSE_GAPS | (SCALAR_FIRST if scalar_first else 0)
    return tracks.run("accumulate", _NORMALIZE, _ACCUMULATE, p, axis, options, out)


def unflip(
    p: ArrayLike, *, axis: int = 0, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Remove the sign flips from a track's quaternions, as `quat.unflip` does.

    The positions stay as they are. Rows of NaN are stepped over.

    Parameters
    ----------
    p : array_like, shape (N, ..., 7)
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (N, ..., 7)

    Examples
    --------
    >>> pose.unflip([[1, 2, 3, 0, 0, 3, 4], [4, 5, 6, 0, 0, -4, -3]])[1] + 0.0
    array([4. , 5. , 6. , 0. , 0. , 0.8, 0.6])
    """
    options = SCALAR_FIRST if scalar_first else 0
    return tracks.run("unflip", _NORMALIZE, _UNFLIP, p, axis, options, out)


def accumulate_tree(
    p: ArrayLike, parents: ArrayLike, *, scalar_first: bool = False, out: Floats | None = None
) -> Floats:
    """Take a skeleton's poses, each in its parent's frame, to poses in the world.

    Parameters
    ----------
    p : array_like, shape (..., J, 7)
        A NaN spoils only its joint and those below it.
    parents : array_like of int, shape (J,)
        The index of each joint's parent, in any order, or -1 for a root.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., J, 7)

    Examples
    --------
    >>> pose.accumulate_tree([[1, 0, 0, 0, 0, 1, 1]] * 3, [-1, 0, 0])[:, :2]
    array([[1., 0.],
           [1., 1.],
           [1., 1.]])
    """
    from ._robots.kinematic_tree import skeleton_of

    return skeleton_of(parents).run(SCALAR_FIRST if scalar_first else 0, out, p)


def resample(
    times: Times,
    p: ArrayLike,
    new_times: Times,
    *,
    axis: int = 0,
    outside: Outside = "raise",
    max_gap: Times | None = None,
    screw: bool = False,
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Interpolate tracks of poses at other times, as `interpolate` does between samples.

    A time that is exactly on a sample gives that sample. Any other time in a step beside a gap
    gives a gap, and so does a gap in `new_times`. Only the samples that are used are checked.

    Parameters
    ----------
    times : array_like, shape (N,)
        In any form that `Slerp` takes. They must not fall, and of repeated ones the last counts.
    p : array_like, shape (N, ..., 7)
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
    screw : bool
        Move along a screw, and not in a straight line.
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape ``new_times.shape + p.shape[1:]``
        With the float type of `p`.

    Examples
    --------
    >>> track = [[0, 0, 0, 0, 0, 0, 1], [4, 0, 0, 0, 0, 0, 1], [9, 0, 0, 0, 0, 0, 1]]
    >>> pose.resample([0, 1, 5], track, [0.25, 3, 5], outside="nan", max_gap=2)[:, 0]
    array([ 1., nan,  9.])
    """
    options = (SCALAR_FIRST if scalar_first else 0) | (SCREW if screw else 0)
    return piecewise.resample(
        _RESAMPLE, _NORMALIZE, times, p, new_times, axis, outside, max_gap, options, out
    )
