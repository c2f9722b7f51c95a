"""Curves through rotations or transforms at given times."""

from __future__ import annotations

from functools import cached_property
from types import GenericAlias
from typing import TYPE_CHECKING, Any, Generic, Literal, overload

import numpy as np

from .._classes import pickling
from .._classes.rigid_transform import RigidTransform
from .._classes.rotation import Rotation, from_units
from .._core.engine import Operation
from .._core.functions import CHOICES, SWITCHES
from .piecewise import AT_REST, POSITIONS, Piecewise, Timeline, numbers_of, row_of, transforms_of

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    from .._core import types
    from .._core.types import AnyArray, Doubles, Floats, RotationLike, Times, TransformLike

    _Axes = Literal["body", "aligned"]
    _Member_co = TypeVar("_Member_co", covariant=True, default=Rotation)
else:
    from typing import TypeVar  # which has no default before Python 3.13

    _Member_co = TypeVar("_Member_co", covariant=True)

_STEP = Operation("gyro_rate", "rotations", "rotations", "times")
_KNOT_RATES = Operation("spline_rates", "rotations", "times", "MAX_ITER", "TOL")
_CUBIC = Operation("spline_piece", "rotations", "rotations", "rotations", "times")
_POSITION_CUBIC = Operation("spline_position_piece", "poses", "poses", "poses", "times")
_SPLINE_ROTATION = Operation("cubics_rotation", "times")
_SPLINE_RATE = Operation("cubics_rate", "times")
_SPLINE_ACCELERATION = Operation("cubics_acceleration", "times")
_SPLINE_POSE = Operation("cubics_pose", "times")
_SPLINE_POSE_VELOCITY = Operation("cubics_pose_velocity", "times")
_SPLINE_POSE_ACCELERATION = Operation("cubics_pose_acceleration", "times")

_OVERFLOWING_FIT = (
    "times has steps so short or so uneven that the spline's rates overflow. Use a smaller unit, "
    "or drop knots that nearly coincide."
)


class _Curve:
    """Knots at rising times."""

    _OWN: tuple[str, ...] = ("times", "_timeline")
    _timeline: Timeline

    @cached_property
    def times(self) -> AnyArray:
        return self._timeline.times()

    def _set_times(self, times: Times, count: int, member: str = "rotation") -> Timeline:
        """Comes before the tables are made, so that its temporary arrays are gone by then."""
        timeline = Timeline(times, count, member)
        if "_timeline" in self.__dict__:
            # What was worked out from earlier knots is out of date.
            for name in self._OWN:
                self.__dict__.pop(name, None)
        self._timeline = timeline
        return timeline

    def __class_getitem__(cls, item: object) -> GenericAlias:
        return GenericAlias(cls, item)

    def _state(self, version: int, *fields: object, keeps_float32: bool = False) -> tuple[Any, ...]:
        times = pickling.pack_times(self._timeline.stamps, keeps_float32)
        return (version, *times, *fields, pickling.attributes(self, self._OWN))

    def _restored(self, state: object, *counts: int) -> tuple[Any, ...]:
        """The times, and then the fields, of which each version has one of `counts`."""
        dtype, data, *fields, extra = pickling.fields(state, *(3 + count for count in counts))
        times = pickling.unpack_times(dtype, data)
        pickling.restore_attributes(self, extra)
        return (times, *fields)


class Slerp(_Curve, Generic[_Member_co]):
    """Turns from each rotation to the next at a constant rate, along the short arc.

    Given transforms, it also moves from each position to the next, and gives transforms.

    Parameters
    ----------
    times : array_like, shape (N,)
        At least two, each after the last: numbers, durations, ROS's stamps, or dates with or
        without a zone. Nanosecond stamps keep every digit.
    rotations : Rotation or RigidTransform, shape (N,)
    extrapolate : bool
        Go on at the first and the last rate beyond the ends, where otherwise there is an error.
    screw : bool
        Move along a screw, as a body with constant velocities does, and not in a straight line.

    Attributes
    ----------
    times : ndarray, shape (N,)
        Dates with a zone are given in UTC, and times with a unit in seconds.
    timedelta : ndarray, shape (N - 1,)
        The duration of each piece.
    rotations : Rotation, shape (N - 1,)
        The start of each piece.
    rotvecs : ndarray, shape (N - 1, 3)
        The turn of each piece, in the frame of its start.

    Examples
    --------
    >>> slerp = Slerp([0, 2], Rotation.from_euler("z", [0, 90], degrees=True), extrapolate=True)
    >>> slerp([1, 3]).angle_about([0, 0, 1], degrees=True)
    array([ 45., 135.])
    """

    __module__ = "halfturn"
    _OWN = (*_Curve._OWN, "rotvecs", "_extrapolate", "_screw", "_curve")

    @overload
    def __init__(
        self: Slerp[Rotation],
        times: Times,
        rotations: RotationLike,
        *,
        extrapolate: bool = False,
        screw: bool = False,
    ) -> None: ...
    @overload
    def __init__(
        self: Slerp[RigidTransform],
        times: Times,
        rotations: TransformLike,
        *,
        extrapolate: bool = False,
        screw: bool = False,
    ) -> None: ...
    def __init__(
        self, times: Times, rotations: object, *, extrapolate: bool = False, screw: bool = False
    ) -> None:
        hint = " For plain arrays, use quat.resample or pose.resample."
        members = row_of(rotations, "rotations", (Rotation, RigidTransform), hint)
        timeline = self._set_times(times, len(members))
        self._curve = Piecewise.of_segments(members, timeline, extrapolate, screw)
        self._extrapolate, self._screw = extrapolate, screw

    @property
    def timedelta(self) -> AnyArray:
        return np.diff(self.times)

    @property
    def rotations(self) -> Rotation:
        return from_units(self._curve.tables[0][:-1, :4].copy())

    @cached_property
    def rotvecs(self) -> Doubles:
        quat = self._curve.tables[0][:, :4]
        rotvecs: Doubles = _STEP.run(0, None, quat[:-1], quat[1:], 1.0)
        return rotvecs

    def __call__(self, times: Times) -> _Member_co:
        """Return the rotation or transform at one time, or a batch with the shape of `times`."""
        return self._curve.at(times)  # type: ignore[no-any-return]

    @overload
    def apply(self, times: Times, points: types.ToDoubles) -> Doubles: ...  # type: ignore[overload-overlap]
    @overload
    def apply(self, times: Times, points: types.ToSingles) -> types.Singles: ...
    @overload
    def apply(self, times: Times, points: types.Numbers) -> Floats: ...
    def apply(self, times: Times, points: types.Numbers) -> Floats:
        """Move each point by the curve at its own time, in one pass.

        Parameters
        ----------
        times : array_like, shape (...)
        points : array_like, shape (..., 3)
            Their leading dimensions broadcast with `times`. They may hold NaN or infinity.

        Returns
        -------
        ndarray, shape (..., 3)
            float32 points stay float32.

        Examples
        --------
        >>> drive = Slerp([0, 1], RigidTransform.from_translation([[0, 0, 0], [10, 0, 0]]))
        >>> drive.apply([0.1, 0.5], [1, 2, 3])
        array([[2., 2., 3.],
               [6., 2., 3.]])
        """
        return self._curve.move(times, points)

    def __getstate__(self) -> tuple[Any, ...]:
        members, extrapolate = self._curve.members(), bool(self._extrapolate)
        if self._timeline.stamps.values.dtype == np.float32:
            return self._state(3, members, extrapolate, bool(self._screw), keeps_float32=True)
        if isinstance(members, Rotation):
            return self._state(1, members, extrapolate)
        return self._state(2, members, extrapolate, bool(self._screw))

    def __setstate__(self: Slerp[Any], state: object) -> None:
        times, members, extrapolate, *screw = self._restored(state, 2, 3, 3)
        Slerp.__init__(self, times, members, extrapolate=extrapolate, screw=any(screw))


class _Spline(_Curve):
    """A cubic for each piece, with a continuous second derivative."""

    MAX_ITER = 40
    TOL = 1e-9

    _curves: tuple[Piecewise, ...]  # for each order

    def _fit(self, steps: Doubles, options: int = 0, out: Doubles | None = None) -> Doubles:
        """The cubics that go by `steps`, which are rotation vectors unless they are `POSITIONS`."""
        durations, rates = np.diff(self._timeline.knots), np.empty((len(steps) + 1, 3))
        _KNOT_RATES.run(options, rates, steps, durations, self.MAX_ITER, self.TOL)
        cubic = _POSITION_CUBIC if options & POSITIONS else _CUBIC
        cubics: Doubles = cubic.run(0, out, steps, rates[:-1], rates[1:], durations)
        if not np.isfinite(cubics).all() and np.isfinite(steps).all():
            raise ValueError(_OVERFLOWING_FIT)
        return cubics


def _bad_order(order: object) -> ValueError:
    return ValueError(f"order is {order!r}, but must be 0, 1 (rate) or 2 (acceleration).")


class RotationSpline(_Spline):
    """Passes through rotations with a continuous angular rate and acceleration.

    Each piece is a cubic in the rotation vector from its first knot. At each end, the rate is the
    mean rate of the piece there. Beyond the ends, the nearest cubic goes on. Fitting takes time
    linear in the knots.

    Parameters
    ----------
    times : array_like, shape (N,)
        As for `Slerp`. Rates are per second if they are dates or durations, or have a unit.
    rotations : Rotation, shape (N,)

    Attributes
    ----------
    times : ndarray, shape (N,)
    rotations : Rotation, shape (N,)
    MAX_ITER : int
        The most rounds of the fit.
    TOL : float
        The relative change in the rates at which the fit stops.

    Examples
    --------
    >>> spline = RotationSpline([0, 1, 2], Rotation.from_euler("z", [0, 0.5, 1]))
    >>> spline(0.5, order=1).round(9)
    array([0. , 0. , 0.5])
    """

    __module__ = "halfturn"
    _OWN = (*_Curve._OWN, "_quat", "_curves")

    def __init__(self, times: Times, rotations: RotationLike) -> None:
        quat = numbers_of(row_of(rotations, "rotations", (Rotation,), ""))
        timeline = self._set_times(times, len(quat))
        cubics = self._fit(_STEP.run(0, None, quat[:-1], quat[1:], 1.0))
        # Copied last, since the fit is when memory is at its peak.
        self._quat = quat.copy()
        self._curves = (
            Piecewise.of_cubics(
                _SPLINE_ROTATION, timeline, (self._quat[:-1], cubics), Rotation.identity()
            ),
            Piecewise.of_cubics(_SPLINE_RATE, timeline, (cubics,)),
            Piecewise.of_cubics(_SPLINE_ACCELERATION, timeline, (cubics,)),
        )

    @property
    def rotations(self) -> Rotation:
        return from_units(self._quat.copy())

    @overload
    def __call__(self, times: Times, order: Literal[0] = 0) -> Rotation: ...
    @overload
    def __call__(self, times: Times, order: Literal[1, 2]) -> Doubles: ...
    @overload
    def __call__(self, times: Times, order: int) -> Rotation | Doubles: ...
    def __call__(self, times: Times, order: int = 0) -> Any:
        """Evaluate the spline at one time, or at times of any shape.

        Parameters
        ----------
        times : float or array_like, shape (...)
        order : {0, 1, 2}
            0 gives a `Rotation`. 1 gives the angular rate and 2 the angular acceleration, in
            radians in the body frame, with shape (..., 3).
        """
        if order not in (0, 1, 2):
            raise _bad_order(order)
        return self._curves[int(order)].at(times)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._state(1, self.rotations)

    def __setstate__(self, state: object) -> None:
        RotationSpline.__init__(self, *self._restored(state, 1))


class PoseSpline(_Spline):
    """Passes through poses with a continuous velocity and acceleration.

    The attitude is that of `RotationSpline`, and the position is a cubic spline. At each end, both
    have the mean velocity of the piece there. Beyond the ends, the nearest cubic goes on. Fitting
    takes time linear in the knots.

    Parameters
    ----------
    times : array_like, shape (N,)
        As for `Slerp`. Velocities are per second if they are dates or durations, or have a unit.
    poses : RigidTransform, shape (N,)
        Each bears on every piece, so one NaN spoils them all.
    at_rest : bool
        Start and stop with no velocity.

    Attributes
    ----------
    times : ndarray, shape (N,)
    poses : RigidTransform, shape (N,)

    Examples
    --------
    >>> ends = RigidTransform.from_translation([[0, 0, 0], [4, 0, 0]])
    >>> spline = PoseSpline([0, 2], ends, at_rest=True)
    >>> spline([0.5, 1]).translation[:, 0]
    array([0.625, 2.   ])
    >>> spline(1, order=1)
    array([0., 0., 0., 3., 0., 0.])
    """

    __module__ = "halfturn"
    _OWN = (*_Curve._OWN, "_knots", "_at_rest", "_curves")

    def __init__(self, times: Times, poses: TransformLike, *, at_rest: bool = False) -> None:
        hint = " For plain arrays, use RigidTransform.from_pose or from_matrix."
        if hasattr(poses, "as_mrp"):
            hint = " For rotations alone, use RotationSpline."
        rows = numbers_of(row_of(poses, "poses", (RigidTransform,), hint))
        timeline = self._set_times(times, len(rows), "pose")
        options = AT_REST if at_rest else 0
        # Each row is a pose_piece: the knot, and two cubics. The last holds only its knot.
        table = np.empty((len(rows), 8 + 2 * 9))
        self._knots, self._at_rest = table[:, :8], bool(at_rest)
        self._knots[...] = rows
        pieces, quat = table[:-1], rows[:, :4]
        turning, moving = pieces[:, 8:].reshape(-1, 2, 3, 3).swapaxes(0, 1)
        self._fit(_STEP.run(0, None, quat[:-1], quat[1:], 1.0), options, turning)
        with np.errstate(all="ignore"):  # translations are not checked
            steps = np.diff(rows[:, 4:7], axis=0)
        self._fit(steps, options | POSITIONS, moving)
        self._curves = (
            Piecewise.of_cubics(_SPLINE_POSE, timeline, (pieces,), RigidTransform.identity()),
            Piecewise.of_cubics(_SPLINE_POSE_VELOCITY, timeline, (pieces,)),
            Piecewise.of_cubics(_SPLINE_POSE_ACCELERATION, timeline, (pieces,)),
        )

    @property
    def poses(self) -> RigidTransform:
        return transforms_of(self._knots.copy())

    @overload
    def __call__(
        self,
        times: Times,
        order: Literal[0] = 0,
        *,
        frame: _Axes = "body",
        linear_first: bool = False,
    ) -> RigidTransform: ...
    @overload
    def __call__(
        self,
        times: Times,
        order: Literal[1, 2],
        *,
        frame: _Axes = "body",
        linear_first: bool = False,
    ) -> Doubles: ...
    @overload
    def __call__(
        self, times: Times, order: int, *, frame: _Axes = "body", linear_first: bool = False
    ) -> RigidTransform | Doubles: ...
    def __call__(
        self, times: Times, order: int = 0, *, frame: str = "body", linear_first: bool = False
    ) -> Any:
        """Evaluate the spline at one time, or at times of any shape.

        Parameters
        ----------
        times : float or array_like, shape (...)
        order : {0, 1, 2}
            0 gives a `RigidTransform`. 1 gives the angular and then the linear velocity, and 2
            the two accelerations, with shape (..., 6). The linear part is that of the body's
            origin, so a body that circles at a steady speed has its centripetal acceleration.
        frame : {"body", "aligned"}
            Give them along the body's axes, or along the world's.
        linear_first : bool
        """
        if not isinstance(frame, str) or frame not in ("body", "aligned"):
            raise ValueError(
                f"frame is {frame!r}, but must be 'body' or 'aligned', which is along the world's "
                "axes."
            )
        options = CHOICES["PoseFrame"][frame] | (SWITCHES["linear_first"] if linear_first else 0)
        if order not in (0, 1, 2):
            raise _bad_order(order)
        return self._curves[int(order)].at(times, options)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._state(1, self.poses, self._at_rest, keeps_float32=True)

    def __setstate__(self, state: object) -> None:
        times, poses, at_rest = self._restored(state, 2)
        PoseSpline.__init__(self, times, poses, at_rest=at_rest)
