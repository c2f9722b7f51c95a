"""The one reader of times: numbers, dates, durations, quantities and ROS's stamps, with gaps."""

from __future__ import annotations

import datetime
import math
import sys
from collections.abc import Sized
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core import holders, inputs, units
from .._core.engine import read_plain_times
from .._messages.fields import nanoseconds_in

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.types import Doubles, Shape

    Kind = tuple[str, str]
    # One time as a NumPy time or a Python number, and its kind. A gap has no kind.
    _Item = tuple[Any, Kind | None]

# Among int64 counts, as in NumPy's own times.
GAP = -(2**63)
# Up to this size, a float holds every nanosecond of a time in seconds.
EXACT_SECONDS = 2**23

# What the caller's container said about its times, and an array cannot.
ZONED, NAIVE, SECONDS = "UTC", "naive", "s"

NUMBERS, QUANTITIES, DURATIONS = ("f", ""), ("f", SECONDS), ("m", "")
NUMPY_DATES, ZONED_DATES, NAIVE_DATES = ("M", ""), ("M", ZONED), ("M", NAIVE)
MEANINGS = {
    ZONED_DATES: "dates with a zone",
    NAIVE_DATES: "dates without a zone",
    NUMPY_DATES: "dates without a zone",
    DURATIONS: "durations",
    QUANTITIES: "times with a unit",
    NUMBERS: "plain numbers",
}
_DOUBLE = np.dtype(np.float64)
_PRECISIONS = {"f": 32, "d": 64}
_TICKS = {"1": "m8[s]", "0.001": "m8[ms]", "1e-06": "m8[us]", "1e-09": "m8[ns]"}


class Stamps(NamedTuple):
    """Times with all their digits: floats, integers, NumPy's times, or Fractions and NaN.

    Quantities are in seconds. ROS's stamps, and whole quantities, are held as NumPy's durations.
    """

    values: NDArray[Any]
    mark: str = ""
    has_gaps: bool = False  # whether integers have GAP among them
    was_float32: bool = False  # before they were converted to seconds

    @property
    def kind(self) -> Kind:
        letter = self.values.dtype.kind
        return letter if letter in "mM" and self.mark != SECONDS else "f", self.mark

    @property
    def precision(self) -> int:
        """32 or 64 for floats, and 0 for times that are exact, as in csrc/times/rules.h."""
        return 32 if self.was_float32 else _PRECISIONS.get(self.values.dtype.char, 0)

    def counts(self, name: str = "times") -> tuple[NDArray[Any], int]:
        """The times as floats or as int64, and how many of them make a second, or else a unit.

        What neither type holds comes as Python's numbers. Dates count from 1970.
        """
        values, letter = self.values, self.values.dtype.kind
        if letter in "mM":
            if letter == "m":
                inputs.require_fixed_ticks(values, name)
            dtype, rate = _ticks_of(values.dtype)
            return values.astype(dtype, copy=False).view(np.int64), rate
        if letter == "u" and values.itemsize == 8 and values.size and int(values.max()) >= 2**63:
            return values.astype(object), 1
        return values.astype(np.int64, copy=False) if letter in "iu" else values, 1

    def rounded(self) -> NDArray[Any]:
        """For showing: NumPy's times and whole numbers as they are, and the rest as floats."""
        if self.has_gaps:
            return np.where(self.values == GAP, np.nan, self.values)
        if self.values.dtype.char == "d" or self.values.dtype.kind in "iu" or self.kind[0] != "f":
            return self.values
        if self.values.dtype.kind == "m":
            # Whole seconds apart, so that a long count is not rounded twice.
            whole = self.values.astype("m8[s]")
            second = np.timedelta64(1, "s")
            exact = whole / second + (self.values - whole) / second
            return np.asarray(np.where(np.abs(exact) > EXACT_SECONDS, exact, self.values / second))
        return inputs.doubles(self.values, "times")


@cache
def _ticks_of(dtype: np.dtype[Any]) -> tuple[np.dtype[Any], int]:
    """The type that holds these times and whole seconds too, and its ticks in a second."""
    common = np.result_type(dtype, f"{dtype.kind}8[s]")
    tick = np.ones((), common.str.replace("M", "m", 1))
    return common, round(float(np.timedelta64(1, "s") / tick))


def read(value: Any, name: str = "times", index: Shape = ()) -> Stamps:
    """Times of any shape. `index` is their place in the argument, for errors."""
    if type(value) is np.ndarray:
        return _read_array(value, name, index)
    if isinstance(value, Stamps):
        return value
    if isinstance(value, holders.LISTS):
        return _read_list(value, name, index)
    if isinstance(value, np.generic) or not _is_holder(value):
        return _read_items([value], name, index, ())
    return _read_holder(value, name, index)


def durations(value: Any, name: str) -> Doubles:
    """Lengths of time in seconds, which plain numbers are taken to be, even beside durations."""
    types = set(map(type, value)) if isinstance(value, holders.LISTS) else set()
    if not types <= {int, float} and types.isdisjoint((*holders.LISTS, np.ndarray)):
        return np.array([_seconds(item, name, (i,)) for i, item in enumerate(value)])
    return _seconds(value, name, ())


def _seconds(value: Any, name: str, index: Shape) -> Doubles:
    numbers = units.split(holders.contents(value))[0]
    if hasattr(numbers, "__array__"):
        steps = read(np.asarray(numbers) if np.isscalar(numbers) else numbers, name, index).values
        if steps.dtype.kind == "u" and steps.itemsize >= 4:
            rule = "must not be a step backwards that wrapped round in an unsigned type"
            is_forward = steps < 2 ** (8 * steps.itemsize - 1)
            inputs.require(is_forward, steps, inputs.place(name, index), rule)
    return inputs.doubles(read(value, name, index).rounded(), inputs.place(name, index), "s")


def _is_holder(value: object) -> bool:
    kinds = ("__array__", "__array_interface__", "__len__")
    return not isinstance(value, (str, bytes)) and any(hasattr(value, kind) for kind in kinds)


def _is_sequence(item: object) -> bool:
    if hasattr(item, "shape"):
        return bool(item.shape)
    return isinstance(item, holders.LISTS) or (
        hasattr(item, "__array__") and isinstance(item, Sized)
    )


def _read_array(array: NDArray[Any], name: str, index: Shape) -> Stamps:
    letter = array.dtype.kind
    if letter in "iumM" or array.dtype is _DOUBLE:
        return Stamps(array)
    if array.size and (letter == "O" or (letter == "f" and array.itemsize > 8)):
        return read(array.tolist(), name, index)
    return Stamps(inputs.floats(array, name))


def _read_holder(value: Any, name: str, index: Shape) -> Stamps:
    if columns := holders.columns(value):
        found = _read_list(columns, name, index)
        return found._replace(values=found.values.T)
    from_pandas = holders.is_pandas(value)
    value = holders.contents(value)
    if holders.kind_of(value) == "M" and (from_pandas or holders.is_pandas(value)):
        dates = sys.modules["pandas"].DatetimeIndex(value)
        if dates.tz is None:
            return Stamps(dates.to_numpy(), NAIVE)
        return Stamps(dates.tz_convert(None).to_numpy(), ZONED)
    numbers, unit = units.split(value)
    if unit is not None:
        scale = units.factor(unit, "s", inputs.place(name, index))
        return _in_seconds(read(numbers, name, index), scale, name)
    numbers, mask = holders.split_nulls(value)
    if mask is not None:
        return _with_gaps(read(numbers, name, index), mask)
    array = inputs.as_array(value, name, "s")
    if array.dtype == object and not array.ndim and array.item() is value:
        return Stamps(np.array(inputs.number(value, name, None, index)))  # NumPy cannot look inside
    found = _read_array(array, name, index)
    has_zone = holders.has_zone(value) if found.kind == NUMPY_DATES else None
    return found if has_zone is None else Stamps(found.values, ZONED if has_zone else NAIVE)


def _with_gaps(stamps: Stamps, mask: Any) -> Stamps:
    if stamps.values.dtype.kind in "iu" and np.any(mask):
        counts = Stamps(np.where(mask, stamps.values.dtype.type(0), stamps.values)).counts()[0]
        np.copyto(counts, np.nan if counts.dtype == object else GAP, where=mask)
        return Stamps(counts, has_gaps=counts.dtype != object)
    return stamps._replace(values=holders.with_gaps(stamps.values, mask))


def _in_seconds(stamps: Stamps, scale: float, name: str) -> Stamps:
    values = stamps.values
    with np.errstate(all="ignore"):
        rounded = np.asarray(inputs.doubles(stamps.rounded(), name) * scale)
    if values.dtype.kind == "f" or not (np.abs(rounded) > EXACT_SECONDS).any():
        return Stamps(rounded, SECONDS, was_float32=values.dtype == np.float32)
    counts, decimal = stamps.counts()[0], f"{scale:.15g}"
    if decimal in _TICKS and counts.dtype != object:
        return Stamps(counts.view(_TICKS[decimal]), SECONDS)
    from fractions import Fraction

    exact = [value * Fraction(decimal) for value, _ in _items_of(stamps)]
    return Stamps(np.array(exact, object).reshape(values.shape), SECONDS)


def _read_list(items: Any, name: str, index: Shape) -> Stamps:
    if (plain := read_plain_times(items if type(items) is list else list(items))) is not None:
        return Stamps(plain[0], has_gaps=plain[1])
    if len(set(map(type, items))) == 1:
        if isinstance(items[0], (np.float32, np.datetime64, np.timedelta64)):
            return Stamps(np.array(items))
        if nanoseconds_in(items[0]) is not None:
            return Stamps(np.array(list(map(nanoseconds_in, items)), "m8[ns]"), SECONDS)
    if not any(map(_is_sequence, items)):
        return _read_items(items, name, index, (len(items),))

    if len(index) == holders.MOST_DIMENSIONS:
        raise inputs.too_deep(name)
    rows = [read(item, name, (*index, i)) for i, item in enumerate(items)]
    shape = rows[0].values.shape
    if any(row.values.shape != shape for row in rows):
        inputs.require_rectangular([row.values for row in rows], name, index)
        raise ValueError(f"{inputs.place(name, index)} has empty rows of different shapes.")
    if len({(row.values.dtype, row.mark) for row in rows}) == 1:
        values = np.stack([row.values for row in rows])
        return rows[0]._replace(values=values, has_gaps=any(row.has_gaps for row in rows))
    found = [item for row in rows for item in _items_of(row)]
    return _joined(found, name, index, (len(rows), *shape))


def _items_of(stamps: Stamps) -> list[_Item]:
    values = stamps.values.ravel()
    is_gap = values == GAP if stamps.has_gaps else values != values
    items = values if values.dtype.kind in "mM" else values.tolist()
    gap, kind = (math.nan, None), stamps.kind
    return [gap if missing else (x, kind) for x, missing in zip(items, is_gap, strict=True)]


def _read_items(items: Any, name: str, index: Shape, shape: Shape) -> Stamps:
    """Single times of any types. The shape is () for one that came alone."""
    found = [
        _read_item(item, name, (*index, i) if shape else index) for i, item in enumerate(items)
    ]
    types = {type(item) for item, (_, kind) in zip(items, found, strict=True) if kind}
    return _joined(found, name, index, shape)._replace(was_float32=types == {np.float32})


def _read_item(item: Any, name: str, index: Shape) -> _Item:
    if holders.is_missing(item) or (item is None and index):
        return math.nan, None
    if isinstance(item, datetime.date):
        offset = item.utcoffset() if isinstance(item, datetime.datetime) else None
        kind = NAIVE_DATES if offset is None else ZONED_DATES
        if hasattr(item, "to_datetime64"):
            return item.to_datetime64(), kind
        if offset is None or not isinstance(item, datetime.datetime):
            return np.datetime64(item), kind
        return np.datetime64(item.replace(tzinfo=None)) - np.timedelta64(offset), kind
    item = holders.numpy_duration(item)
    if isinstance(item, (np.datetime64, np.timedelta64)):
        return item, None if np.isnat(item) else (item.dtype.kind, "")
    if (nanoseconds := nanoseconds_in(item)) is not None:
        return np.timedelta64(nanoseconds, "ns"), QUANTITIES
    if hasattr(item, "__array__") and not isinstance(item, np.generic):
        stamps = read(item, name, index)
        if stamps.values.ndim:
            raise ValueError(f"{inputs.place(name, index)} is a sequence, among single times.")
        return _items_of(stamps)[0]
    number = inputs.number(item, name, None, index)
    if math.isfinite(number) and not isinstance(item, (float, np.float32, np.float16)):
        if isinstance(item, (int, np.integer)):
            return int(item), NUMBERS
        if hasattr(item, "as_integer_ratio"):
            from fractions import Fraction

            return Fraction(*item.as_integer_ratio()), NUMBERS
    return number, None if math.isnan(number) else NUMBERS


def _joined(found: list[_Item], name: str, index: Shape, shape: Shape) -> Stamps:
    """Items in one array, of the narrowest type that loses nothing."""
    letter, mark = common = next((kind for _, kind in found if kind), NUMBERS)
    for i, (_, kind) in enumerate(found):
        if kind and kind != common:
            if kind[0] != letter or ZONED in (kind[1], mark):
                where = inputs.place(name, (*index, *inputs.index_of(i, shape)))
                raise TypeError(
                    f"{where} is not of a kind with those before it: {MEANINGS[common]} and "
                    f"{MEANINGS[kind]} do not mix."
                )
            mark = mark or kind[1]
    present = [value for value, kind in found if kind]
    types = set(map(type, present))
    gap: Any = math.nan
    if types and types <= {np.datetime64, np.timedelta64}:
        numbers, gap = np.array(present), "NaT"
    elif types == {int} and max(map(abs, present)) < 2**63:
        numbers, gap = np.array(present, np.int64), GAP
    elif types <= {float}:
        numbers = np.array(present, np.float64)
    else:
        exact = [
            ratios(Stamps(np.array(x)))[0] if type(x) is np.timedelta64 else x for x in present
        ]
        numbers = np.array(exact, object)
    values = np.full(len(found), np.array(gap, numbers.dtype))
    values[[kind is not None for _, kind in found]] = numbers
    return Stamps(values.reshape(shape), mark, gap == GAP and len(present) < len(found))


def ratios(stamps: Stamps) -> list[Any]:
    """Each time as a Fraction of a second, or of a unit. What is not finite stays a float."""
    from fractions import Fraction

    counts, rate = stamps.counts()
    has_gaps = stamps.has_gaps or stamps.values.dtype.kind in "mM"
    items = _items_of(Stamps(counts, has_gaps=has_gaps))
    return [Fraction(x) / rate if math.isfinite(x) else x for x, _ in items]
