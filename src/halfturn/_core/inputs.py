"""Turns whatever a caller passes into arrays of native floats."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import holders, units
from .holders import LISTS, MOST_DIMENSIONS
from .holders import is_lazy as is_lazy

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import NDArray

    from .types import Doubles, Flags, Floats, Shape

    # What a call expects: "rad", "deg", "rad/s", "deg/s", "s", "" for a pure number, None for any
    # unit at all, or one of these for each column.
    Unit = str | tuple[str | None, ...] | None

_TEXT = ("text", "Convert it to numbers first.")
# What each of NumPy's kinds of type holds, and the likely fix.
_NOT_NUMBERS = {
    "c": ("complex", "Take the real part if the imaginary part is only rounding."),
    "U": _TEXT,
    "S": _TEXT,
    "T": _TEXT,
    "M": ("of a date type", "Subtract a start, and divide by np.timedelta64(1, 's')."),
    "m": ("of a time span type", "Divide by np.timedelta64(1, 's') to get seconds."),
    "V": ("of a record type", "Stack its fields as the columns of a plain array."),
}


def place(name: str, index: Shape) -> str:
    """An argument's element as the caller would write it, such as ``matrix[3, 1]``."""
    return f"{name}[{', '.join(str(i) for i in index)}]" if index else name


def first_index(where: Flags) -> Shape:
    return index_of(int(np.argmax(where)), np.shape(where))


def index_of(position: int, shape: Shape) -> Shape:
    """As np.unravel_index, which some releases of NumPy limit to 32 dimensions."""
    index = []
    for length in reversed(shape):
        position, i = divmod(position, length)
        index.append(i)
    return tuple(reversed(index))


def own_index(index: Shape, shape: Shape) -> Shape:
    """The index in an argument of this shape, of a row of the batch that it broadcasts to."""
    own = index[len(index) - len(shape) :]
    return tuple(min(i, length - 1) for i, length in zip(own, shape, strict=True))


def listed(items: Iterable[str], conjunction: str = "or") -> str:
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def choice(name: str, word: object, codes: dict[str, int]) -> int:
    if not isinstance(word, str) or word not in codes:
        raise ValueError(f"{name} is {word!r}, but must be {listed(map(repr, codes))}.")
    return codes[word]


def require(good: Flags, values: NDArray[Any], name: str, rule: str) -> None:
    """Raises for the first of `values` that is not `good`."""
    if not good.all():
        index = first_index(~good)
        raise ValueError(f"{place(name, index)} is {values[index]}, but {rule}.")


def require_in_memory(value: object, name: str, function: str) -> None:
    if is_lazy(value):
        raise TypeError(
            f"{name} is a Dask array, but {function} runs along the whole sequence and needs it "
            f"in memory. Pass {name}.compute()."
        )


def cast(array: NDArray[Any], to_float32: bool = False) -> Floats:
    with np.errstate(all="ignore"):
        return array.astype(np.float32 if to_float32 else np.float64)


def floats(value: object, name: str, unit: Unit = None) -> Floats:
    """`value` in `unit`, as native float32 if it is float32 and else float64. Gaps become NaN."""
    array = as_array(value, name, unit)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "f":
        # Not by size: a long double may have 8 bytes, and is still not a type that C reads.
        is_usual = array.dtype.isnative and array.dtype.char in "fd"
        return array if is_usual else cast(array, size == 4)
    if kind in "biu":
        return array.astype(np.float64)
    if kind == "O":
        return _from_objects(array, name, unit)
    if kind == "m" and unit == "s":
        return seconds(array, name)
    if isinstance(value, LISTS) and kind in "cUS":
        # One such item sets the type of the whole array, so this finds it.
        _from_objects(np.array(_bare(value, name, None, ()), dtype=object), name, None)
    raise _wrong_type(name, (), array.dtype)


def numbers(value: object, name: str, unit: Unit = None) -> NDArray[Any]:
    """As `floats`, but integers are left as they lie, since the kernels cast them as they go."""
    array = as_array(value, name, unit)
    if array.dtype.kind in "biu" and array.dtype.isnative:
        return array
    # An error is worded from the value as it was given.
    return floats(array if array.dtype.kind == "f" else value, name, unit)


def doubles(value: object, name: str, unit: Unit = None) -> Doubles:
    array: NDArray[Any] = floats(value, name, unit)
    return array if array.dtype == np.float64 else cast(array)  # type: ignore[return-value]


def require_fixed_ticks(durations: Any, name: str) -> None:
    if np.datetime_data(durations.dtype)[0] in ("Y", "M"):
        raise TypeError(f"{name} counts months or years, whose lengths vary. Give it in days.")


def seconds(durations: Any, name: str) -> Doubles:
    require_fixed_ticks(durations, name)
    with np.errstate(all="ignore"):
        return np.asarray(durations / np.timedelta64(1, "s"))


def complex_parts(value: object, name: str) -> Doubles:
    """Pure numbers, with the last dimension doubled, as real and imaginary parts in turn."""
    array = as_array(value, name, "")
    if array.dtype.kind == "O" and array.ndim > 0 and array.size > 0:
        real, imaginary = array.flatten(), np.zeros(array.size)
        for i, item in enumerate(real):
            if isinstance(item, (complex, np.complexfloating)):
                real[i], imaginary[i] = item.real, item.imag
        array = _from_objects(real.reshape(array.shape), name, "").astype(np.complex128)
        array.imag = imaginary.reshape(array.shape)
    elif array.dtype.kind != "c":
        array = floats(value, name, "")
    with np.errstate(all="ignore"):
        return np.ascontiguousarray(array, dtype=np.complex128).view(np.float64)


def as_array(value: Any, name: str, unit: Unit = None) -> NDArray[Any]:
    """`value` in `unit`, as a plain array of any type, with NaN for what is masked or missing."""
    if type(value) is np.ndarray:
        return value
    is_plain = isinstance(value, LISTS) and holders.is_plain(value)
    rows = value if is_plain else _bare(value, name, unit, ())
    try:
        array = np.asarray(rows)
    except ValueError:
        if isinstance(rows, LISTS):
            require_rectangular(rows, name)
        raise
    if array.dtype.hasobject and isinstance(rows, LISTS):
        require_rectangular(rows, name)  # NumPy before 1.24 makes objects of unequal rows
    return array


def check_out(out: object, unit: Unit = "") -> None:
    """Refuses an `out` whose own unit would give a false meaning to results in `unit`."""
    found = units.split(out)[1] or units.split(holders.split_mask(out)[0])[1]
    if found is None:
        return
    for expected in set(unit if isinstance(unit, tuple) else [unit]) - {None}:
        try:
            suits = units.factor(found, str(expected), "out") == 1
        except TypeError:
            suits = False
        if not suits:
            raise TypeError(
                f"out has the unit {found}, but takes the results as plain numbers. Pass a plain "
                "array, and give it its unit afterwards."
            )


def mask_gaps(out: Any) -> None:
    """Renews the mask of a masked array that has been written to, lest it hide results."""
    if holders.is_masked(out):
        out.mask = np.isnan(np.asarray(out))


def _bare(value: Any, name: str, unit: Unit, index: Shape) -> Any:
    """The part of an argument at `index`, in a form that NumPy reads without losing anything."""
    if type(value) in holders.PLAIN:
        return value
    if isinstance(value, LISTS):
        if len(index) == MOST_DIMENSIONS:
            raise too_deep(name)
        _require_one_unit(value, name, unit, index)
        return [
            _bare(item, name, _unit_of(item, unit, i, len(value)), (*index, i))
            for i, item in enumerate(value)
        ]
    value = holders.contents(value)
    numbers, found = units.split(value)
    if found is not None:
        array = as_array(numbers, name)
        return array if unit is None else _converted(array, found, unit, name, index)
    numbers, mask = holders.split_mask(value)
    if mask is not None:
        return holders.with_gaps(np.asarray(_bare(numbers, name, unit, index)), mask)
    return holders.from_pandas(value) if holders.is_pandas(value) else value


def _unit_of(item: Any, unit: Unit, column: int, columns: int) -> Unit:
    if not isinstance(unit, tuple) or _length(item) is not None:
        return unit
    return unit[column] if columns == len(unit) else None  # a wrong shape is reported later


def _require_one_unit(row: Any, name: str, unit: Unit, index: Shape) -> None:
    """Lengths are taken as their numbers, which is no vector if they mix metres with feet."""
    first = None
    for i, item in enumerate(row):
        found = None if type(item) in holders.PLAIN else units.split(item)[1]
        if (
            found is None
            or _length(item) is not None
            or _unit_of(item, unit, i, len(row)) is not None
        ):
            continue
        if first is None:
            first = found
        elif found != first:
            raise ValueError(
                f"{place(name, (*index, i))} has the unit {found}, but follows a number in "
                f"{first}. Convert them to one unit."
            )


def _converted(array: NDArray[Any], found: Any, unit: Unit, name: str, index: Shape) -> Any:
    scale: Any
    if isinstance(unit, str):
        scale = units.factor(found, unit, place(name, index))
    elif unit is not None and array.shape[-1:] == (len(unit),):
        scale = np.array(
            [1 if u is None else units.factor(found, u, place(name, index)) for u in unit]
        )
    else:
        return array
    if np.all(scale == 1):
        return array
    numbers = array if array.dtype.kind == "c" else floats(array, name)
    with np.errstate(all="ignore"):
        # In float64, so that float32 is rounded only once.
        return np.multiply(numbers, np.atleast_1d(scale)).astype(numbers.dtype).reshape(array.shape)


def _length(item: Any) -> int | None:
    return len(item) if isinstance(item, LISTS) or getattr(item, "ndim", 0) > 0 else None


def require_rectangular(rows: Any, name: str, start: Shape = ()) -> None:
    level: list[tuple[Shape, Any]] = [(start, rows)]
    for _ in range(MOST_DIMENSIONS):
        if not level or _length(level[0][1]) is None:
            return
        level = [((*index, i), item) for index, row in level for i, item in enumerate(row)]
        for index, item in level:
            if _length(item) != _length(level[0][1]):
                odd, first = (
                    "is one value" if length is None else f"has length {length}"
                    for length in (_length(item), _length(level[0][1]))
                )
                raise ValueError(
                    f"{place(name, index)} {odd}, but {place(name, level[0][0])} {first}. Give "
                    "all the rows one length."
                ) from None
    raise too_deep(name) from None


def too_deep(name: str) -> ValueError:
    return ValueError(f"{name} is nested more deeply than an array can be.")


def _from_objects(array: NDArray[Any], name: str, unit: Unit) -> Doubles:
    items, columns = array.ravel(), array.shape[-1] if array.ndim else 1
    result = np.empty(array.size)
    for position, item in enumerate(items):
        if type(item) is float:
            result[position] = item
            continue
        index = index_of(position, array.shape)
        if _length(item) is not None:
            require_rectangular(array, name)
            raise _not_numbers(name, index, "a sequence", "Join the rows with np.stack.")
        result[position] = number(
            item, name, _unit_of(item, unit, position % columns, columns), index
        )
    if array.ndim and array.size and not holders.PLAIN.issuperset(map(type, items)):
        for i, row in enumerate(items.reshape(-1, columns)):
            _require_one_unit(row, name, unit, index_of(i, array.shape[:-1]))
    return result.reshape(array.shape)


def number(item: Any, name: str, unit: Unit, index: Shape) -> float:
    if holders.is_missing(item):
        return np.nan
    item = _bare(holders.numpy_duration(item), name, unit, index)
    if isinstance(item, np.ndarray):
        item = item[()]
    if isinstance(item, (str, bytes, complex, np.generic)):
        dtype = np.asarray(item).dtype
        if dtype.kind == "m" and unit == "s":
            return float(seconds(item, name))
        if dtype.kind in _NOT_NUMBERS:
            raise _wrong_type(name, index, dtype)
    try:
        return float(item)
    except OverflowError:
        raise ValueError(f"{place(name, index)} is too large for a float.") from None
    except (TypeError, ValueError):
        found = "None" if item is None else f"of type {type(item).__name__}"
        raise _not_numbers(name, index, found, _likely_fix(item, index)) from None


def _likely_fix(item: object, index: Shape) -> str:
    if item is None and index:
        return "Mark a gap with NaN."
    if hasattr(item, "as_pose"):
        return "Use its as_pose() for seven numbers, or its as_matrix()."
    if hasattr(item, "as_matrix"):
        return "Use one of its as_ methods."
    return "Put its numbers in a list." if hasattr(item, "__iter__") else ""


def _wrong_type(name: str, index: Shape, dtype: np.dtype[Any]) -> TypeError:
    # The numbers that other packages add to NumPy, such as bfloat16, have the kind of a record.
    if dtype.kind in _NOT_NUMBERS and (dtype.kind != "V" or dtype.names):
        return _not_numbers(name, index, *_NOT_NUMBERS[dtype.kind])
    fix = "Convert it to float32 first." if np.can_cast(dtype, np.float32) else ""
    return _not_numbers(name, index, f"of type {dtype}", fix)


def _not_numbers(name: str, index: Shape, found: str, fix: str) -> TypeError:
    where = place(name, index) if index else "it"
    return TypeError(f"{name} must hold real numbers, but {where} is {found}. {fix}".rstrip())
