"""One joint of a robot, and the checks of its fields."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._classes import pickling
from .._classes.poses import seven_numbers
from .._core import inputs

if TYPE_CHECKING:
    from .._core.types import Numbers, TransformLike

MOVING = ("revolute", "continuous", "prismatic")
UNMOVED = ("floating", "planar", "spherical")  # which one number cannot describe
KINDS = (*MOVING, "fixed", *UNMOVED)
IDENTITY = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0)
UNLIMITED = (-math.inf, math.inf)


@dataclass(frozen=True, init=False)
class Joint:
    """A joint between two links, as in a URDF file. Its arguments are its attributes.

    Parameters
    ----------
    name, parent, child : str
        The names of the joint, and of the two links.
    kind : {"fixed", "revolute", "continuous", "prismatic", "floating", "planar", "spherical"}
        A `KinematicTree` holds the last three at their origin, with a warning.
    origin : array_like or RigidTransform, optional
        The child's pose in the parent's frame when the joint is at 0, as seven numbers or a 4x4
        matrix. It is kept as ``(x, y, z, qx, qy, qz, qw)``.
    axis : array_like, shape (3,)
        What the joint turns about or slides along, in the child's frame. It is normalised.
    limits : (lower, upper), optional
        They are reported, and never applied. Only revolute and prismatic joints have them.
    mimic : (joint, multiplier, offset), optional
        This joint's value is then ``multiplier * value + offset``, from that of the joint named.
    velocity_limit : float, optional
        The joint's greatest speed. It too is only reported, and is infinite by default.

    Examples
    --------
    >>> Joint("lift", "base", "mast", "prismatic", axis=(0, 0, 2), limits=(0, 1.5)).axis
    (0.0, 0.0, 1.0)
    """

    __module__ = "halfturn"

    name: str
    parent: str
    child: str
    kind: str
    origin: tuple[float, ...]
    axis: tuple[float, ...]
    limits: tuple[float, ...]
    mimic: tuple[str, float, float] | None
    velocity_limit: float

    def __init__(
        self,
        name: str,
        parent: str,
        child: str,
        kind: str = "fixed",
        origin: Numbers | TransformLike | None = None,
        axis: Numbers = (1, 0, 0),
        *,
        limits: Numbers | None = None,
        mimic: tuple[str, float, float] | None = None,
        velocity_limit: Numbers | None = None,
    ) -> None:
        name = _name(name, "A joint's name")
        try:
            if not isinstance(kind, str) or kind not in KINDS:
                raise ValueError(
                    f"its kind is {kind!r:.80}, but must be one of {', '.join(KINDS)}."
                )
            unit = None if kind == "prismatic" else "rad"
            bounds = UNLIMITED if limits is None else _numbers(limits, "limits", 2, unit)
            speed = math.inf if velocity_limit is None else _speed(velocity_limit, unit)
            vars(self).update(
                name=name,
                parent=_name(parent, "parent"),
                child=_name(child, "child"),
                kind=str(kind),
                origin=IDENTITY if origin is None else _origin(origin),
                axis=_axis(axis, kind in MOVING),
                limits=bounds if kind in ("revolute", "prismatic") else UNLIMITED,
                mimic=None if mimic is None else _mimic(mimic, unit),
                velocity_limit=speed if kind in MOVING else math.inf,
            )
        except (TypeError, ValueError) as error:
            cause = TypeError if isinstance(error, TypeError) else ValueError
            raise cause(f"Joint {name!r}: {error}") from None

    def __getstate__(self) -> tuple[Any, ...]:
        """Format 2 adds the velocity's limit to format 1, and is written only if there is one."""
        fields = [getattr(self, field) for field in Joint.__dataclass_fields__]
        return (1, *fields[:-1]) if self.velocity_limit == math.inf else (2, *fields)

    def __setstate__(self, state: object) -> None:
        fields = zip(Joint.__dataclass_fields__, pickling.fields(state, 8, 9), strict=False)
        try:
            Joint.__init__(self, **dict(fields))
        except (TypeError, ValueError) as error:
            raise ValueError(f"The pickle is damaged. {error}") from None


def _name(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a string, not {type(value).__name__}.")
    if not value:
        raise ValueError(f"{what} is empty, but must be a name.")
    return str(value)


def _is_floats(value: object, count: int) -> bool:
    return type(value) is tuple and len(value) == count and all(type(x) is float for x in value)


def _numbers(value: Any, what: str, count: int, unit: str | None = None) -> tuple[float, ...]:
    if not _is_floats(value, count):
        array = inputs.doubles(value, what, unit)
        if array.shape != (count,):
            raise ValueError(f"{what} must have shape ({count},), but has {array.shape}.")
        value = array.tolist()
    if any(map(math.isnan, value)):
        raise ValueError(f"{what} holds NaN.")
    return tuple(value)


def _finite(value: object, what: str, count: int, unit: str | None = None) -> tuple[float, ...]:
    numbers = _numbers(value, what, count, unit)
    if any(map(math.isinf, numbers)):
        raise ValueError(f"{what} holds infinity.")
    return numbers


def one_number(value: object, what: str, unit: str | None) -> float:
    if type(value) is not float:
        array = inputs.doubles(value, what, unit)
        if array.shape:
            raise ValueError(f"{what} must be one number, but has shape {array.shape}.")
        value = array.item()
    return _numbers((value,), what, 1)[0]


def _speed(value: object, unit: str | None) -> float:
    speed = one_number(value, "velocity_limit", unit and f"{unit}/s")
    if speed <= 0:
        raise ValueError(f"velocity_limit is {speed}, but must be positive.")
    return speed


def _normalized(numbers: tuple[float, ...]) -> tuple[float, ...]:
    """What has length 1 already keeps its bits, so that a copy of a robot gives the same poses."""
    if abs(math.hypot(*numbers) - 1) <= 2 * sys.float_info.epsilon:
        return numbers
    largest = max(map(abs, numbers))
    length = math.hypot(*(x / largest for x in numbers))
    return tuple(x / largest / length for x in numbers)


def _origin(value: object) -> tuple[float, ...]:
    if not _is_floats(value, 7):
        value = seven_numbers(value, "origin")
    numbers = _finite(value, "origin", 7)
    if not any(numbers[3:]):
        raise ValueError("origin has a quaternion of length zero. The identity has w = 1.")
    return numbers[:3] + _normalized(numbers[3:])


def _axis(value: object, moves: bool) -> tuple[float, ...]:
    axis = _finite(value, "axis", 3)
    if moves and not any(axis):
        raise ValueError("axis has length zero, but a joint that moves needs a direction.")
    return _normalized(axis) if any(axis) else axis


def _mimic(value: object, unit: str | None) -> tuple[str, float, float]:
    if not isinstance(value, (tuple, list)) or len(value) != 3:
        raise TypeError("mimic must be (joint, multiplier, offset), such as ('left', -1, 0).")
    (multiplier,) = _finite((value[1],), "mimic's multiplier", 1, "")
    (offset,) = _finite((value[2],), "mimic's offset", 1, unit)
    return _name(value[0], "mimic's joint"), multiplier, offset
