"""The times of a curve's knots, counted as floats from an origin that keeps their digits."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import inputs
from .._times import options
from .._times import reading as times
from .._times.reading import Stamps
from .piecewise import BEYOND_FLOATS, IN_LONG_STEP, coarse_spacing, count_times, first_bad_knot

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import NDArray

    from .._core.errors import Refusal
    from .._core.types import Doubles

    # The members of an ht_clock, in csrc/times/clock.h.
    Clock = dict[str, Any]

_EXACT_INTEGERS = 2**53
# Up to this size, the allowance for floats is under half a nanosecond. A frame tree rounds that
# much away even beside exact stamps, so such knots count as floats.
_SMALL = 2**20

# Each kind of knots, with the other kinds of time that can be asked of them.
_ALSO_TAKES = {
    times.ZONED_DATES: [times.NUMPY_DATES],  # which are in UTC, as the curve's own `times` are
    times.NUMPY_DATES: [times.NAIVE_DATES],
    times.DURATIONS: [times.QUANTITIES],
    times.QUANTITIES: [times.DURATIONS, times.NUMBERS],
    times.NUMBERS: [times.QUANTITIES],
}


def _needs_origin(values: NDArray[Any]) -> bool:
    """Whether these knots, or times between them, would lose digits as floats."""
    kind = values.dtype.kind
    if kind in "iu":
        return max(-int(values[0]), int(values[-1])) > _EXACT_INTEGERS
    if kind == "O":
        first, last = values[0], values[-1]
        return bool(times.EXACT_SECONDS < abs(first) < math.inf and abs(last - first) < abs(first))
    return kind in "mM"


def _are_small(ends: tuple[float, float]) -> bool:
    return ends[0] >= -_SMALL and ends[1] <= _SMALL


class Timeline:
    """Times that rise, or with `may_repeat` at least do not fall.

    `knots` holds them as float64. If `is_plain` these are the times themselves, and otherwise they
    count from the first. They are in seconds, unless the times are plain numbers.
    """

    def __init__(self, given: Any, count: int, member: str, may_repeat: bool = False) -> None:
        stamps = times.read(given)
        if stamps.values.shape != (count,):
            raise ValueError(
                f"times has shape {stamps.values.shape}, but must have ({count},), one for each "
                f"{member}."
            )
        mark = "" if stamps.mark == times.NAIVE else stamps.mark
        self.origin = (0, 1)  # as a ratio
        self.is_plain = stamps.has_gaps or not _needs_origin(stamps.values)
        if self.is_plain:
            self.knots: Doubles = np.array(stamps.rounded(), np.float64)
            self.ends = self.knots.item(0), self.knots.item(-1)
            letter = stamps.values.dtype.char
            # A pickle must tell these from float64.
            keeps_type = letter == "f" or (letter not in "dO" and not _are_small(self.ends))
            self.stamps = Stamps(stamps.values.copy() if keeps_type else self.knots, mark)
        else:
            self.stamps = Stamps(stamps.values.copy(), mark)
            counts, rate = self.stamps.counts()
            numerator, denominator = counts.item(0).as_integer_ratio()
            self.origin = numerator, denominator * rate
            self.ends = float(counts.item(0) / rate), float(counts.item(-1) / rate)
        self.precision = stamps.precision or self.stamps.precision or 64 * _are_small(self.ends)
        if self.precision == 32 and self._warns_of_float32("times", self.ends, count - 1):
            self.precision = 64  # so that no time is moved by float32's rounding
        if not self.is_plain:
            self.knots = count_times(*self._counted(self.stamps))
        if (i := first_bad_knot(self.knots, may_repeat)) >= 0:
            raise self._bad_knot(i, stamps.rounded(), may_repeat)

    def _warns_of_float32(self, name: str, extremes: Iterable[float], steps: int) -> bool:
        first, last = self.ends
        spacing = max(coarse_spacing(first, last, steps, time) for time in extremes)
        if spacing and first <= last:  # knots that fall get an error
            options.warn_of_float32(name, spacing, (last - first) / steps)
        return spacing > 0

    def _bad_knot(self, i: int, values: NDArray[Any], may_repeat: bool) -> ValueError:
        inputs.require(np.isfinite(self.knots), values, "times", "must be finite")
        if self.knots[i] > self.knots[i - 1]:
            return ValueError("times has a step that is too long for a float. Use a larger unit.")
        fault, fix = ("before", "") if may_repeat else ("not after", ", and drop repeated ones")
        return ValueError(
            f"times[{i}] is {values[i]}, which is {fault} times[{i - 1}], {values[i - 1]}. "
            f"Sort the times{fix}."
        )

    def times(self) -> NDArray[Any]:
        """The knots' times, as an array that the caller may change."""
        is_whole = self.is_plain and not self.stamps.precision
        return (self.knots if is_whole else self.stamps.rounded()).copy()

    def clock(self, rate: int = 1, has_gaps: bool = False) -> Clock:
        """For floats, and for integers of which `rate` make a unit. Its numbers may not fit C's."""
        numerator, denominator = self.origin
        common = math.lcm(rate, denominator)
        origin, remainder = divmod(numerator * (common // denominator), common // rate)
        nearest = numerator / denominator
        top, bottom = nearest.as_integer_ratio()
        return {
            "origin": origin,
            "scale": common // rate,
            "remainder": remainder,
            "rate": common,
            "has_gaps": has_gaps,
            "float_origin": nearest,
            "float_remainder": (numerator * bottom - top * denominator) / (denominator * bottom),
            "ends": self.ends,
            "precision": self.precision,
            "was_float32": False,
            "converted": False,
            "exact_quantities": self.stamps.mark == times.SECONDS and not self.precision,
        }

    def number_clock(self) -> Clock | None:
        """The clock for plain numbers, if C can count them as they are."""
        clock = self.clock()
        return clock if self.stamps.kind[0] == "f" and _fits(clock) else None

    def counted(self, given: Any, name: str) -> tuple[NDArray[Any], Clock]:
        """Times of any form as floats or int64, and the clock that counts them as `knots` are."""
        stamps = times.read(given, name)
        own = self.stamps.kind
        if stamps.kind != own and stamps.kind not in _ALSO_TAKES.get(own, ()):
            shown = stamps.rounded()
            if not (shown != shown).all():  # gaps are of any kind
                hint = " Give both a zone, or neither." if stamps.kind[0] == own[0] else ""
                raise TypeError(
                    f"{name} holds {times.MEANINGS[stamps.kind]}, but the knots are "
                    f"{times.MEANINGS[own]}.{hint}"
                )
            stamps = Stamps(np.full(shown.shape, np.nan))
        steps = len(self.knots) - 1
        if stamps.precision == 32 and any(coarse_spacing(*self.ends, steps, t) for t in self.ends):
            extremes = (
                end.reduce(stamps.values, None, initial=np.nan) for end in (np.fmin, np.fmax)
            )
            self._warns_of_float32(name, extremes, steps)
        return self._counted(stamps, name)

    def _counted(self, stamps: Stamps, name: str = "times") -> tuple[NDArray[Any], Clock]:
        counts, rate = stamps.counts(name)
        clock = self.clock(rate, stamps.has_gaps or stamps.values.dtype.kind in "mM")
        clock["was_float32"] = stamps.was_float32
        if stamps.mark == times.SECONDS:
            clock["converted" if counts.dtype.kind == "f" else "exact_quantities"] += 1
        if counts.dtype != object and _fits(clock):
            return counts, clock
        unused = {"origin": 0, "scale": 1, "remainder": 0, "rate": 1}
        if counts.dtype.kind == "f":
            return counts, clock | unused
        from fractions import Fraction

        origin = Fraction(*self.origin)
        elapsed = np.array([x - origin for x in times.ratios(stamps)], object)
        as_counted = {"float_origin": 0, "float_remainder": 0, "ends": (math.nan, math.nan)}
        as_counted |= {"ends": self.ends} if origin == 0 else {}
        return inputs.doubles(elapsed, name).reshape(counts.shape), clock | unused | as_counted

    def error(self, given: Any, name: str, refusal: Refusal, advice: tuple[str, str]) -> ValueError:
        """Why there is no value at a time. `advice` is for one beyond the ends, and for a gap."""
        values = times.read(given, name).rounded()
        index = times.own_index(refusal.index, values.shape)
        value = values[index]
        opening = f"{inputs.place(name, index)} is {value},"
        if refusal.status == BEYOND_FLOATS:
            return ValueError(f"{opening} so far beyond the knots that the angle overflows.")
        if refusal.status == IN_LONG_STEP:
            return ValueError(
                f"{opening} which lies in a step that is longer than max_gap. "
                f"{options.LONG_STEP_ADVICE}"
            )
        if values.dtype.kind == "f" and np.isinf(value):
            return ValueError(f"{opening} but must be finite.")
        first, last = self.times()[[0, -1]]
        span = f"{first} to {last} {self.stamps.mark}".rstrip()
        return ValueError(f"{opening} but must lie from {span}. {advice[bool(value != value)]}")


def _fits(clock: Clock) -> bool:
    return bool(-(2**63) <= clock["origin"] < 2**63 and clock["rate"] < 2**61)
