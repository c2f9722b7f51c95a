"""Turns whatever a caller passes into arrays of native floats."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._types import Doubles, Flags, Floats, Shape

_LARGEST_FLOAT32 = float(np.finfo(np.float32).max)
_NOT_NUMBERS = {
    "c": "complex numbers. Take the real part if the imaginary part is only rounding",
    "U": "text. Convert it to numbers first",
    "S": "text. Convert it to numbers first",
    "T": "text. Convert it to numbers first",
    "M": "dates. Convert them to numbers first",
    "m": "time spans. Divide by np.timedelta64(1, 's') to get seconds",
    "V": "records. Stack their fields as the columns of a plain array",
}


def place(name: str, index: Shape) -> str:
    """An argument's element as the caller would write it, such as ``matrix[3, 1]``."""
    return f"{name}[{', '.join(str(i) for i in index)}]" if index else name


def first_index(where: Flags) -> Shape:
    return tuple(int(i) for i in np.unravel_index(np.argmax(where), np.shape(where)))


def require(good: Flags, values: NDArray[Any], name: str, rule: str) -> None:
    """Raises for the first of `values` that is not `good`."""
    if not good.all():
        index = first_index(~good)
        raise ValueError(f"{place(name, index)} is {values[index]}, but {rule}.")


def is_lazy(value: object) -> bool:
    """Whether `value` is a Dask array. If it is, Dask is already imported."""
    return isinstance(value, getattr(sys.modules.get("dask.array"), "Array", ()))


def require_in_memory(value: object, name: str, function: str) -> None:
    if is_lazy(value):
        raise TypeError(
            f"{name} is a Dask array, but {function} runs along the whole sequence and needs it "
            f"in memory. Pass {name}.compute()."
        )


def cast(array: NDArray[Any], to_float32: bool = False) -> Floats:
    with np.errstate(all="ignore"):
        if to_float32 and array.ndim == 0 and np.isfinite(array):
            # A Python number beside float32 arrays must not turn into infinity.
            array = np.asarray(np.clip(array, -_LARGEST_FLOAT32, _LARGEST_FLOAT32))
        return array.astype(np.float32 if to_float32 else np.float64)


def floats(value: object, name: str) -> Floats:
    """`value` as native float32 if it is float32, and else float64. Masked entries become NaN."""
    array = _as_array(value, name)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind in "biu":
        return array.astype(np.float64)
    if kind == "f":
        return array if array.dtype.isnative and size in (4, 8) else cast(array, size == 4)
    if kind == "O":
        return _from_objects(array, name)
    cause = _NOT_NUMBERS.get(kind, f"values of type {array.dtype}")
    raise TypeError(f"{name} must hold real numbers, but holds {cause}.")


def doubles(value: object, name: str) -> Doubles:
    array: NDArray[Any] = floats(value, name)
    return array if array.dtype == np.float64 else cast(array)  # type: ignore[return-value]


def complex_parts(value: object, name: str) -> Doubles:
    """`value` with its last dimension doubled, as real and imaginary parts in turn."""
    array = _as_array(value, name)
    if array.dtype.kind != "c":
        array = floats(array, name)
    with np.errstate(all="ignore"):
        return np.ascontiguousarray(array, dtype=np.complex128).view(np.float64)


def _as_array(value: Any, name: str) -> NDArray[Any]:
    # numpy.ma is slow to import, and nobody holds a masked array without it.
    masked_array = getattr(sys.modules.get("numpy.ma"), "MaskedArray", None)
    if masked_array is not None:
        if isinstance(value, masked_array):
            if value.dtype.kind in "biu":
                value = value.astype(np.float64)
            value = value.filled(np.nan) if value.dtype.kind in "fcO" else value.data
        elif isinstance(value, (list, tuple)) and masked_array in set(map(type, value)):
            value = [_as_array(row, name) for row in value]
    try:
        return np.asarray(value)
    except ValueError as error:
        raise ValueError(
            f"{name} is not a rectangular array of numbers. Give all its rows one length."
        ) from error


def _from_objects(array: NDArray[Any], name: str) -> Doubles:
    missing = getattr(sys.modules.get("pandas"), "NA", np.nan)
    result = np.empty(array.shape)
    for index, item in np.ndenumerate(array):
        if item is missing:
            result[index] = np.nan
            continue
        try:
            if isinstance(item, (str, bytes, np.complexfloating, np.ndarray)):
                raise TypeError
            result[index] = float(item)
        except OverflowError:
            raise ValueError(f"{place(name, index)} is too large for a float.") from None
        except (TypeError, ValueError):
            found = "None" if item is None else f"of type {type(item).__name__}"
            hint = " Use one of its as_ methods." if hasattr(item, "as_matrix") else ""
            raise TypeError(
                f"{name} must hold real numbers, but {place(name, index)} is {found}.{hint}"
            ) from None
    return result
