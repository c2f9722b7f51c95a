"""Velocities: gyroscopes, tracks, the rates of each representation, and Jacobians.

Rates are in radians per unit of time, which is the second if a rate or a step carries a unit.
``frame="body"`` means that they are measured in the frame that turns, as a gyroscope measures them,
and ``frame="world"`` in the fixed frame. The rate and Jacobian functions broadcast, and treat
``out``, float32 and NaN as `halfturn.quat` does.
"""

# mypy: disable-error-code="empty-body"
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ._classes.poses import seven_numbers
from ._classes.rotation import Rotation, from_units, units_of
from ._core import inputs, shapes, tracks
from ._core.engine import DEGREES, REFUSE_GAPS, SCALAR_FIRST, Operation
from ._core.functions import CHOICES, SWITCHES, row_function
from ._times import reading as times

if TYPE_CHECKING:
    from ._core.types import (
        ArrayLike,
        Doubles,
        Floats,
        Frame,
        PoseFrame,
        RotationLike,
        Shape,
        Times,
        TransformLike,
    )

__all__ = [
    "angular_velocity",
    "gibbs_rate",
    "integrate",
    "left_jacobian",
    "left_jacobian_inverse",
    "matrix_rate",
    "quat_rate",
    "right_jacobian",
    "right_jacobian_inverse",
    "skew",
    "velocity",
    "wrap_angle",
]

_STEP = Operation("gyro_step", "omega", "dt")
_CONING_STEP = Operation("gyro_coning_step", "omega", "omega", "dt", "dt")
_ACCUMULATE = Operation("accumulate", "omega", "axis")
_INITIAL = Operation("unit_from_quat", "initial")
_NORMALIZE = Operation("unit_from_quat", "rotations")
_QUAT_RATE = Operation("quat_gyro_rate", "rotations", "rotations", "dt")
_RATE = Operation("gyro_rate", "rotations", "rotations", "dt")
_NORMALIZE_POSES = Operation("pose_normalize", "poses")
_VELOCITY = Operation("pose_velocity", "poses", "poses", "dt")


def _durations(dt: Times, batch: Shape, axis: int) -> Doubles:
    """`dt`, checked, and shaped to broadcast over such a batch of steps."""
    steps = batch[axis]
    durations = times.durations(dt, "dt")
    if durations.shape not in ((), (steps,)):
        raise ValueError(
            f"dt must be one number, or have shape ({steps},) with one for each step, but has "
            f"shape {durations.shape}. To get it from time stamps, use np.diff."
        )
    good = (durations > 0) & (durations < np.inf)
    inputs.require(good, durations, "dt", "must be positive and finite")
    return tracks.spread(durations, axis, batch) if durations.ndim else durations


def _first_attitudes(initial: RotationLike | ArrayLike | None, scalar_first: bool) -> Doubles:
    if initial is None or hasattr(initial, "as_matrix"):
        start = units_of(Rotation.identity() if initial is None else initial, "initial")
    else:
        inputs.require_in_memory(initial, "initial", "integrate")
        start = _INITIAL.run(SCALAR_FIRST if scalar_first else 0, None, initial)
    if np.isnan(start).any():
        raise ValueError("initial holds NaN, which would spoil every attitude.")
    return start


def _step_rates(
    rate: Operation, normalize: Operation, rows: Floats, dt: Times, axis: int, options: int
) -> Doubles:
    """Runs `rate` on each step of the tracks. `normalize` is the operation that checks a row."""
    axis = tracks.time_axis(axis, rows.shape[:-1], rate.arguments[0])
    before, after = tracks.part(rows, axis, None, -1), tracks.part(rows, axis, 1, None)
    durations = _durations(dt, after.shape[:-1], axis)
    try:
        rates: Doubles = rate.run(options, None, before, after, durations)
    except ValueError:
        try:
            normalize.run(options, None, rows)
        except ValueError as with_callers_index:
            raise with_callers_index from None
        raise
    return rates


def integrate(
    omega: ArrayLike,
    dt: Times,
    *,
    axis: int = 0,
    initial: RotationLike | ArrayLike | None = None,
    frame: Frame = "body",
    coning: bool = False,
    degrees: bool = False,
    scalar_first: bool = False,
) -> Rotation:
    """Turn N gyroscope samples into N + 1 attitudes, with one exact step for each sample.

    The step is the rotation vector ``omega * dt``, as in S. Tomažič and S. Stančin, *Simultaneous
    Orthogonal Rotations Angle* (2011), equations 16 to 18.

    Parameters
    ----------
    omega : array_like, shape (N, ..., 3)
        The mean rate over each step. NaN is refused.
    dt : float or array_like, shape (N,)
        The length of each step, which must be positive.
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    initial : Rotation or array_like, shape (..., 4), optional
        The first attitude, or one for each track. The identity by default.
    frame : {"body", "world"}
    coning : bool
        Correct for the rate's change of direction within a step, which raises the order of
        accuracy from 2 to 3 if the samples are mean rates. The steps may be uneven.
    degrees : bool
        `omega` is in degrees per unit of time.
    scalar_first : bool
        Read an array in `initial` as ``(w, x, y, z)``.

    Returns
    -------
    Rotation, shape (N + 1, ...)

    Examples
    --------
    >>> kinematics.integrate([[0, 0, 0.5]] * 3, 0.2).angle_about([0, 0, 1])
    array([0. , 0.1, 0.2, 0.3])
    """
    inputs.require_in_memory(omega, "omega", "integrate")
    inputs.require_in_memory(dt, "dt", "integrate")
    options = inputs.choice("frame", frame, CHOICES["Frame"]) | (DEGREES if degrees else 0)
    options |= REFUSE_GAPS
    rates = inputs.doubles(omega, "omega", "deg/s" if degrees else "rad/s")
    if rates.ndim < 2 or rates.shape[-1] != 3:
        raise ValueError(f"omega must have shape (N, ..., 3), but has {rates.shape}.")
    own_axis = tracks.time_axis(axis, rates.shape[:-1], "omega")
    start = _first_attitudes(initial, scalar_first)
    given = rates.shape[:own_axis] + rates.shape[own_axis + 1 : -1]
    if (others := shapes.broadcast(given, start.shape[:-1])) is None:
        raise ValueError(
            f"initial has shape {start.shape[:-1]}, which does not broadcast with omega's "
            f"{given} tracks."
        )
    if len(others) > len(given):
        # Checked before it gains dimensions, so that an error gives the caller's own index.
        _STEP.run(options, None, rates, _durations(dt, rates.shape[:-1], own_axis))
        rates = np.moveaxis(rates, own_axis, 0)
        rates = np.expand_dims(rates, tuple(range(1, 1 + len(others) - len(given))))
        rates = np.moveaxis(rates, 0, axis % (len(others) + 1))
    axis = tracks.time_axis(axis, rates.shape[:-1], "omega")
    durations = _durations(dt, rates.shape[:-1], axis)

    attitudes = np.empty((*others[:axis], rates.shape[axis] + 1, *others[axis:], 4))
    tracks.part(attitudes, axis, 0, 1).squeeze(axis)[...] = start
    # With coning too: this checks every sample, so that an error names its true index.
    _STEP.run(options, tracks.part(attitudes, axis, 1, None), rates, durations)
    if coning:
        pairs = tracks.part(rates, axis, None, -1), tracks.part(rates, axis, 1, None)
        lengths = (durations[:-1], durations[1:]) if durations.ndim else (durations, durations)
        _CONING_STEP.run(options, tracks.part(attitudes, axis, 2, None), *pairs, *lengths)
    _ACCUMULATE.run(options, attitudes, attitudes, axis)
    return from_units(attitudes)


def angular_velocity(
    rotations: RotationLike | ArrayLike,
    dt: Times,
    *,
    axis: int = 0,
    frame: Frame = "body",
    degrees: bool = False,
    scalar_first: bool = False,
) -> Doubles:
    """Find the constant rate that takes each attitude to the next, along the short arc.

    This undoes `integrate` without its coning correction, for steps of less than a half-turn.

    Parameters
    ----------
    rotations : Rotation, shape (N + 1, ...), or array_like, shape (N + 1, ..., 4)
        The steps on both sides of a gap give NaN.
    dt : float or array_like, shape (N,)
        The length of each step, which must be positive.
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    frame : {"body", "world"}
    degrees : bool
        Give degrees per unit of time.
    scalar_first : bool
        Read an array of quaternions as ``(w, x, y, z)``.

    Returns
    -------
    ndarray, shape (N, ..., 3)

    Examples
    --------
    >>> kinematics.angular_velocity(Rotation.from_euler("z", [0, 0.1, 0.3]), 0.1)
    array([[0., 0., 1.],
           [0., 0., 2.]])
    """
    inputs.require_in_memory(rotations, "rotations", "angular_velocity")
    inputs.require_in_memory(dt, "dt", "angular_velocity")
    options = inputs.choice("frame", frame, CHOICES["Frame"]) | (DEGREES if degrees else 0)
    if is_object := hasattr(rotations, "as_matrix"):
        units = units_of(rotations, "rotations")
    else:
        options |= SCALAR_FIRST if scalar_first else 0
        units = tracks.read("angular_velocity", _NORMALIZE, rotations, options)
    if units.ndim < 2:
        raise ValueError("rotations is a single rotation, but must be a sequence of attitudes.")
    return _step_rates(_RATE if is_object else _QUAT_RATE, _NORMALIZE, units, dt, axis, options)


def velocity(
    poses: TransformLike | ArrayLike,
    dt: Times,
    *,
    axis: int = 0,
    frame: PoseFrame = "body",
    linear_first: bool = False,
    scalar_first: bool = False,
) -> Doubles:
    """Find the constant velocity that takes each pose to the next: `pose.minus`, over `dt`.

    For the velocity of the body's origin along the world's axes, pass ``frame="aligned"``. Beware
    that ``"world"`` gives a twist. Its linear part is the velocity of the point of the body that is
    passing the world's origin, which is large when a distant body turns.

    Parameters
    ----------
    poses : array_like, shape (N + 1, ..., 7), or RigidTransform, shape (N + 1, ...)
        Homogeneous matrices are taken too. The steps on both sides of a gap give NaN.
    dt : float or array_like, shape (N,)
        The length of each step, which must be positive.
    axis : int
        The dimension of time. The row does not count, so -1 is the last one before it.
    frame : {"body", "world", "aligned"}
    linear_first : bool
    scalar_first : bool

    Returns
    -------
    ndarray, shape (N, ..., 6)
        The angular velocity and then the linear one, in float64.

    Examples
    --------
    >>> facing_y = [[5, 0, 0, 0, 0, 1, 1], [5, 1, 0, 0, 0, 1, 1]]
    >>> kinematics.velocity(facing_y, 0.5) + 0.0
    array([[0., 0., 0., 2., 0., 0.]])
    >>> kinematics.velocity(facing_y, 0.5, frame="aligned") + 0.0
    array([[0., 0., 0., 0., 2., 0.]])
    """
    inputs.require_in_memory(poses, "poses", "velocity")
    inputs.require_in_memory(dt, "dt", "velocity")
    options = inputs.choice("frame", frame, CHOICES["PoseFrame"])
    options |= SCALAR_FIRST if scalar_first else 0
    options |= SWITCHES["linear_first"] if linear_first else 0
    given = seven_numbers(poses, "poses", scalar_first)
    rows = tracks.read("velocity", _NORMALIZE_POSES, given, options)
    return _step_rates(_VELOCITY, _NORMALIZE_POSES, rows, dt, axis, options)


@row_function
def skew(v: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Give the matrix of the cross product, so that ``skew(v) @ u`` is ``np.cross(v, u)``.

    Parameters
    ----------
    v : array_like, shape (..., 3)
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3, 3)

    Examples
    --------
    >>> kinematics.skew([1, 2, 3])
    array([[ 0., -3.,  2.],
           [ 3.,  0., -1.],
           [-2.,  1.,  0.]])
    """


@row_function
def wrap_angle(x: ArrayLike, *, degrees: bool = False, out: Floats | None = None) -> Floats:
    """Take whole turns off angles, so that they lie in (-π, π].

    An angle in that range is given back exactly. The limit is the float nearest to π, so ``-np.pi``
    gives ``np.pi``. A turn is the true 2π, so ``2 * np.pi`` gives -2.4e-16.

    Parameters
    ----------
    x : array_like
    degrees : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (...)

    Examples
    --------
    >>> kinematics.wrap_angle([10, 190, -180, 720], degrees=True)
    array([  10., -170.,  180.,    0.])
    """


@row_function
def gibbs_rate(
    r: ArrayLike, omega: ArrayLike, *, frame: Frame = "body", out: Floats | None = None
) -> Floats:
    """Find the time derivative of Gibbs vectors that turn at `omega`.

    Parameters
    ----------
    r : array_like, shape (..., 3)
        A half-turn is an error, since it has no such rate.
    omega : array_like, shape (..., 3)
    frame : {"body", "world"}
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3)

    Examples
    --------
    >>> kinematics.gibbs_rate([0.1, 0.2, 0.3], [0.3, -0.2, 0.5])
    array([ 0.237, -0.066,  0.231])
    """


@row_function
def quat_rate(
    q: ArrayLike,
    omega: ArrayLike,
    *,
    frame: Frame = "body",
    scalar_first: bool = False,
    out: Floats | None = None,
) -> Floats:
    """Find the time derivative of quaternions that turn at `omega`.

    Parameters
    ----------
    q : array_like, shape (..., 4)
        Used as it is, without normalising.
    omega : array_like, shape (..., 3)
    frame : {"body", "world"}
    scalar_first : bool
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 4)

    Examples
    --------
    >>> kinematics.quat_rate([0, 0, 0, 1], [2, 4, 6])
    array([1., 2., 3., 0.])
    """


@row_function
def matrix_rate(
    m: ArrayLike, omega: ArrayLike, *, frame: Frame = "body", out: Floats | None = None
) -> Floats:
    """Find the time derivative of matrices that turn at `omega`.

    Parameters
    ----------
    m : array_like, shape (..., 3, 3)
        Used as it is, without moving to the nearest rotation.
    omega : array_like, shape (..., 3)
    frame : {"body", "world"}
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3, 3)

    Examples
    --------
    >>> kinematics.matrix_rate(np.eye(3), [1, 2, 3])
    array([[ 0., -3.,  2.],
           [ 3.,  0., -1.],
           [-2.,  1.,  0.]])
    """


@row_function
def left_jacobian(v: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Find J such that ``exp(v + d) = exp(J d) exp(v)``, to first order in d.

    Parameters
    ----------
    v : array_like, shape (..., 3)
        Rotation vectors, in radians.
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3, 3)

    Examples
    --------
    >>> print(kinematics.left_jacobian([0, 0, 1])[0].round(3))
    [ 0.841 -0.46   0.   ]
    """


@row_function
def right_jacobian(v: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Find J such that ``exp(v + d) = exp(v) exp(J d)``, to first order in d.

    Parameters
    ----------
    v : array_like, shape (..., 3)
        Rotation vectors, in radians.
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3, 3)

    Examples
    --------
    >>> print(kinematics.right_jacobian([0, 0, 1])[0].round(3))
    [0.841 0.46  0.   ]
    """


@row_function
def left_jacobian_inverse(v: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Find the inverse of `left_jacobian`, which grows without bound as the angle nears 2π.

    Parameters
    ----------
    v : array_like, shape (..., 3)
        Rotation vectors, in radians.
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3, 3)

    Examples
    --------
    >>> print(kinematics.left_jacobian_inverse([0, 0, 1])[0].round(3))
    [0.915 0.5   0.   ]
    """


@row_function
def right_jacobian_inverse(v: ArrayLike, *, out: Floats | None = None) -> Floats:
    """Find the inverse of `right_jacobian`, which grows without bound as the angle nears 2π.

    Parameters
    ----------
    v : array_like, shape (..., 3)
        Rotation vectors, in radians.
    out : ndarray, optional

    Returns
    -------
    ndarray, shape (..., 3, 3)

    Examples
    --------
    >>> print(kinematics.right_jacobian_inverse([0, 0, 1])[0].round(3))
    [ 0.915 -0.5    0.   ]
    """
