"""Checks what an InverseKinematics is made with, and works out the defaults."""

from __future__ import annotations

import math
import operator
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import holders, inputs
from .._robots import arguments
from .._robots.structure import suggestion

if TYPE_CHECKING:
    from .._core.types import Doubles, Shape
    from .._robots import KinematicTree
    from .._robots.structure import Structure

MOST_JOINTS = 512
_MOST_ATTEMPTS = 2**31 - 1


class Settings:
    """The arguments of InverseKinematics, and the structure of its robot."""

    def __init__(
        self,
        robot: KinematicTree,
        structure: Structure,
        link: Any,
        weights: Any,
        free_axis: Any,
        limits: Any,
        rest: Any,
        rest_weight: Any,
        floating: Any,
        tolerance: Any,
        attempts: Any,
    ) -> None:
        self.robot, self.structure = robot, structure
        self.is_list = isinstance(link, (list, tuple, np.ndarray))
        names = list(link) if self.is_list else [link]
        if not names:
            raise ValueError("link is an empty list, but must name at least one link.")
        self.indices = [structure.link_index(name) for name in names]
        self.link = tuple(map(str, names)) if self.is_list else str(link)
        self.floating = bool(floating)
        self.size = _size(structure, self.indices, self.floating)

        weights = (1, self.size / 4) if weights is None else weights
        self.weights = self._for_each_link(_from_zero_up(weights, "weights"), "weights", 2)
        axes = _finite((0, 0, 0) if free_axis is None else free_axis, "free_axis", None)
        self.free_axes = self._for_each_link(axes, "free_axis", 3)
        self.limits = _limits(structure, limits)
        self.rest = None if rest is None else _rest(structure, rest)
        if rest is None and rest_weight is not None:
            raise ValueError("rest_weight is given, but there is no rest. Pass rest= too.")
        default = 0 if rest is None else self.size / 40
        self.rest_weight = _one(default if rest_weight is None else rest_weight, "rest_weight")
        self.tolerance = _one(tolerance, "tolerance")
        self.attempts = _attempts((100 if rest is None else 1) if attempts is None else attempts)

    def _for_each_link(self, values: Doubles, name: str, width: int) -> Doubles:
        shapes: list[Shape] = [(width,), (len(self.indices), width)][: 1 + self.is_list]
        if values.shape not in shapes:
            wanted = " or ".join(map(str, shapes))
            raise ValueError(f"{name} must have shape {wanted}, but has {values.shape}.")
        return np.broadcast_to(values, (len(self.indices), width)).copy()

    def arguments(self) -> tuple[Any, ...]:
        """Those of InverseKinematics, as built-in types, with every default filled in."""
        each = slice(None) if self.is_list else 0
        rest = (None, None) if self.rest is None else (self.rest.tolist(), self.rest_weight)
        return (
            self.robot,
            self.link,
            self.weights[each].tolist(),
            self.free_axes[each].tolist(),
            self.limits.tolist(),
            *rest,
            self.floating,
            self.tolerance,
            self.attempts,
        )

    def goals(self) -> list[dict[str, Any]]:
        """The members of each ht_goal, in csrc/solver/solver.h."""
        return [
            {
                "link": index,
                "position_weight": position,
                "rotation_weight": rotation,
                "free_axis": _direction(axis),
            }
            for index, (position, rotation), axis in zip(
                self.indices, self.weights.tolist(), self.free_axes.tolist(), strict=True
            )
        ]

    def joints(self) -> list[dict[str, Any]]:
        """The members of each ht_joint_setting."""
        driven = Counter(drive.column for drive in self.structure.drives)
        found = []
        for j, (lower, upper) in enumerate(self.limits.tolist()):
            slides = self.structure.units[j] is None
            middle = lower / 2 + upper / 2
            usual = middle if math.isfinite(middle) else 0
            start = usual if self.rest is None else self.rest[j]
            goes_round = not slides and upper - lower >= math.tau and driven[j] == 1
            found.append(
                {"lower": lower, "upper": upper, "rest": start, "start": start}
                | {"slides": slides, "goes_round": goes_round}
            )
        return found


def _size(structure: Structure, links: list[int], floating: bool) -> float:
    """The longest sum of offsets from the first moving joint, or a floating root, to a link."""
    # For each link that has been passed: that sum, or None above the first moving joint.
    reach: dict[int, float | None] = {0: 0.0 if floating else None}
    columns = set()
    for link in links:
        chain = []
        while link not in reach:
            chain.append(link)
            link = structure.parents[link]
        for link in reversed(chain):
            above, column = reach[structure.parents[link]], structure.drives[link - 1].column
            if above is not None:
                reach[link] = above + math.hypot(*structure.edges[link - 1].origin[:3])
            else:
                reach[link] = 0.0 if column >= 0 else None
            columns.add(column)
    if (count := len(columns - {-1})) > MOST_JOINTS:
        raise ValueError(
            f"{count:,} joints move the links, but the solver takes at most {MOST_JOINTS}. Make "
            "the robot with a joints= that leaves some out."
        )
    return max(reach[link] or 0 for link in links) or 1.0


def _finite(value: Any, name: str, unit: inputs.Unit = "") -> Doubles:
    array = inputs.doubles(value, name, unit)
    inputs.require(np.isfinite(array), array, name, "must be finite")
    return array


def _from_zero_up(value: Any, name: str) -> Doubles:
    array = _finite(value, name)
    inputs.require(array >= 0, array, name, "must not be negative")
    return array


def _one(value: Any, name: str) -> float:
    array = _from_zero_up(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, but has shape {array.shape}.")
    return float(array)


def _direction(axis: list[float]) -> list[float]:
    largest = max(map(abs, axis)) or 1
    scaled = [x / largest for x in axis]
    return [x / (math.hypot(*scaled) or 1) for x in scaled]


def _attempts(value: Any) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise TypeError(f"attempts must be a whole number, not {value!r}.") from None
    if not 1 <= count <= _MOST_ATTEMPTS:
        raise ValueError(f"attempts is {count}, but must be from 1 to {_MOST_ATTEMPTS:,}.")
    return count


def common_unit(structure: Structure) -> str:
    """Of numbers that stand for all the joints. One unit cannot suit both angles and lengths."""
    return "" if None in structure.units else "rad"


def _limits(structure: Structure, given: Any) -> Doubles:
    names = structure.joints
    limits = np.array(structure.limits, np.float64).reshape(-1, 2)
    if holders.is_pandas(given) and any(name in getattr(given, "index", ()) for name in names):
        given = dict(zip(given.index, given.to_numpy(), strict=True))
    if isinstance(given, Mapping):
        for name, pair in given.items():
            if name not in names:
                raise ValueError(
                    f"limits names {name!r}, which is not one of robot.joints."
                    + suggestion(str(name), names)
                )
            j = names.index(name)
            own = inputs.doubles(pair, f"limits[{name!r}]", structure.units[j])
            if own.shape != (2,):
                raise ValueError(f"limits[{name!r}] must have shape (2,), but has {own.shape}.")
            limits[j] = own
    elif given is not None:
        array = inputs.doubles(given, "limits", common_unit(structure))
        if array.shape != limits.shape and (array.size or limits.size):
            raise ValueError(f"limits must have shape {limits.shape}, but has {array.shape}.")
        limits[:] = array.reshape(-1, 2)
    for j, (lower, upper) in enumerate(limits.tolist()):
        if not lower <= upper or lower == math.inf or upper == -math.inf:
            cause = "are the wrong way round" if lower > upper else "hold no finite value"
            place = f"limits[{names[j]!r}]" if isinstance(given, Mapping) else f"limits[{j}]"
            raise ValueError(
                f"{place} is ({lower}, {upper}), so the limits of joint {names[j]!r} {cause}. Give "
                "the lower one first, and (-inf, inf) for none."
            )
    return limits


def _rest(structure: Structure, given: Any) -> Doubles:
    rest = _finite(
        arguments.configuration(given, structure.joints, structure.units, "rest"), "rest"
    )
    if rest.shape != (len(structure.joints),):
        raise ValueError(f"rest must have shape ({len(structure.joints)},), but has {rest.shape}.")
    return rest.copy()
