"""Batch shapes and indices, as the classes take them."""

from __future__ import annotations

import numbers
import operator
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np

from . import holders, inputs

if TYPE_CHECKING:
    from .types import Doubles, Shape


def _length(value: Any, name: str) -> int:
    try:
        length = operator.index(value)
    except TypeError:
        hint = " For more dimensions, use shape=." if isinstance(value, tuple) else ""
        raise TypeError(f"{name} is {value!r}, but must be an integer.{hint}") from None
    if length < 0:
        raise ValueError(f"{name} is {length}, but must not be negative.")
    return length


def requested(num: Any, shape: Any) -> Shape:
    """The batch shape that ``identity`` or ``random`` was asked for."""
    if num is not None and shape is not None:
        raise ValueError("Give num or shape, not both.")
    if num is not None:
        return (_length(int(num) if isinstance(num, float) and num.is_integer() else num, "num"),)
    if shape is None:
        return ()
    if isinstance(shape, tuple):
        return tuple(_length(n, f"shape[{i}]") for i, n in enumerate(shape))
    if not isinstance(shape, numbers.Integral):
        raise ValueError(f"shape is {shape!r}, but must be an integer or a tuple of integers.")
    return (_length(shape, "shape"),)


def as_index(key: Any) -> Any:
    """`key`, with NumPy's arrays in place of other libraries'. A masked flag picks nothing."""
    if isinstance(key, tuple):
        return tuple(map(as_index, key))
    if type(key) in holders.PLAIN or (isinstance(key, list) and holders.is_plain(key)):
        return key
    if not isinstance(key, list) and not hasattr(key, "__array__"):
        return key
    # NumPy itself would ask for __index__ first, which makes 0 of PyTorch's [False].
    array = inputs.as_array(key, "index")
    if array.dtype.kind != "f":
        return array
    if holders.kind_of(key) == "b":
        return array == 1
    if np.isnan(array).any():
        where = inputs.place("index", inputs.first_index(np.isnan(array)))
        raise IndexError(f"{where} is masked or missing, so it names no row. Drop it first.")
    return key


def broadcast(first: Shape, second: Shape) -> Shape | None:
    """As np.broadcast_shapes, which stops at 32 dimensions. None if they do not broadcast."""
    pairs = list(zip_longest(reversed(first), reversed(second), fillvalue=1))
    if any(a != b and 1 not in (a, b) for a, b in pairs):
        return None
    return tuple(b if a == 1 else a for a, b in reversed(pairs))


def tuple_key(key: tuple[Any, ...], ndim: int) -> tuple[Any, ...]:
    """NumPy's meaning, or SciPy's list of rows where NumPy has none: ``batch[0, 2]`` in 1-D."""
    if ndim == 1 and len(key) > 1 and all(isinstance(i, numbers.Integral) for i in key):
        return (list(key),)
    return key


def _chosen_shape(shape: Shape, key: Any) -> Shape:
    if isinstance(key, tuple):
        key = tuple_key(key, len(shape))
    return tuple(np.shape(np.broadcast_to(False, shape)[key]))


def bad_index(shape: Shape, key: Any) -> IndexError:
    """NumPy's complaint about `key`, in terms of the batch and not of the numbers behind it."""
    if type(key) is int:
        return IndexError(f"index {key} is out of bounds for a batch of length {shape[0]}")
    try:
        _chosen_shape(shape, key)
    except IndexError as error:
        return error
    except OverflowError:
        pass
    return IndexError(f"{key!r} is not an index into a batch of shape {shape}.")


def bad_assignment(shape: Shape, key: Any, given: Shape) -> ValueError:
    return ValueError(
        f"The value assigned has shape {given}, which does not broadcast to the "
        f"{_chosen_shape(shape, key)} that the index picks."
    )


def joined(arrays: list[Doubles], name: str) -> Doubles:
    """Rows joined along the first dimension, where a single one counts as a batch of one."""
    batches = [array[np.newaxis] if array.ndim == 1 else array for array in arrays]
    for i, batch in enumerate(batches):
        if batch.shape[1:] != batches[0].shape[1:]:
            raise ValueError(
                f"{name}[{i}] has shape {arrays[i].shape[:-1]} and {name}[0] has "
                f"{arrays[0].shape[:-1]}, but only their first dimensions may differ."
            )
    return np.ascontiguousarray(np.concatenate(batches))
