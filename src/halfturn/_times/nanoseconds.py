"""Between the times that callers give and a tree's whole nanoseconds."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core import inputs
from . import reading as times

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.types import Shape

SECOND = 10**9
TICKS = {"s": SECOND, "ms": 10**6, "us": 1000, "ns": 1}
UNITS = {tick: unit for unit, tick in TICKS.items()}
# HT_LATEST_TIME and HT_INFINITE_TIME of csrc/times/timebase.h.
LATEST, _INFINITE = 92 * 10**17, 921 * 10**16


class Counts(NamedTuple):
    """Times as int64 or floats, with the tick and precision of the ht_timebase that reads them."""

    values: NDArray[Any]
    tick: int
    precision: int
    is_plain: bool  # whether they have no unit of their own
    was_rounded: bool = False  # whether the integers stand for floats, or for finer times

    def error(self, name: str, index: Shape) -> ValueError:
        """For the one at `index`, which is no time."""
        return bad_time(
            name, index, self.values[index].item(), self.tick if self.is_plain else None
        )


def counted(value: object, name: str, tick: int, *, is_length: bool = False) -> Counts:
    """`tick` is the nanoseconds in a plain 1. A length of time cannot be a date."""
    stamps = times.read(value, name)
    if is_length and stamps.kind[0] == "M":
        raise TypeError(f"{name} must be a length of time, not a date.")
    if stamps.kind == times.NAIVE_DATES:
        raise TypeError(
            f"{name} has no time zone, so its distance from 1970 is unknown. Give it one, such as "
            "datetime.timezone.utc."
        )
    values, rate = stamps.counts(name)
    plain = stamps.kind == times.NUMBERS
    if rate > SECOND:
        finer = rate // SECOND
        rounded = values // finer + (2 * (values % finer) >= finer)
        return Counts(np.where(values == times.GAP, values, rounded), 1, 0, False)
    tick = tick if plain else SECOND // rate
    if values.dtype == object:
        was_rounded = any(isinstance(x, float) or x * tick % 1 for x in values.flat)
        return Counts(_exact(values, name, tick, plain), 1, 0, False, was_rounded)
    return Counts(values, tick, stamps.precision, plain)


def _exact(values: NDArray[Any], name: str, tick: int, plain: bool) -> NDArray[np.int64]:
    """Nanoseconds from Python's own numbers, which no array type would hold."""
    result = np.full(values.shape, times.GAP, np.int64)
    for index, value in np.ndenumerate(values):
        if value != value:
            continue
        if abs(value) == math.inf:
            result[index] = _INFINITE if value > 0 else -_INFINITE
            continue
        if abs(value) * tick > LATEST or (plain and tick == 1 and value % 1):
            raise bad_time(name, index, value, tick if plain else None)
        whole = math.floor(value)
        result[index] = whole * tick + round((value - whole) * tick)
    return result


def bad_time(name: str, index: Shape, value: Any, tick: int | None) -> ValueError:
    """For a number that is no time. `tick` is the tree's, or None if the number had its own."""
    where = inputs.place(name, index)
    if value != value or value == times.GAP:
        return ValueError(f"{where} is a gap, but every sample needs a time. Drop such samples.")
    if abs(value) == math.inf or (tick is None and abs(value) == _INFINITE):
        return ValueError(f"{where} is {value * math.inf}, but must be finite.")
    fitting = [
        f'unit="{unit}"'
        for unit, size in TICKS.items()
        if abs(value) * size <= LATEST and (size > 1 or value % 1 == 0)
    ]
    if tick is None or not fitting:
        return ValueError(f"{where} is more than 291 years from time 0, which a tree cannot hold.")
    flaw = "is too large" if abs(value) * tick > LATEST else "has a fraction of a nanosecond"
    return ValueError(
        f'{where} is {value}, which {flaw} for the unit "{UNITS[tick]}". Make the tree with the '
        f"unit that it is in, which could be {inputs.listed(fitting)}."
    )


def number(time: int, tick: int) -> Any:
    """A time as the tree gives it back: an integer in nanoseconds, or else the nearest float."""
    return time if tick == 1 else time / tick


def text(time: int, tick: int) -> str:
    """A time in the tree's unit, with all its digits."""
    whole, rest = divmod(abs(time), tick)
    digits = str(tick + rest)[1:].rstrip("0")
    return f"{'-' * (time < 0)}{whole}{'.' * bool(digits)}{digits}"


def with_unit(time: int, tick: int) -> str:
    return f"{text(time, tick)} {UNITS[tick]}"
