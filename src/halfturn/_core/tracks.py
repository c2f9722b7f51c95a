"""Tracks: rows along one dimension of a batch, which a function's ``axis=`` names."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

import numpy as np

from . import errors, inputs

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .engine import Operation
    from .types import ArrayLike, Floats, Shape


def time_axis(axis: int, batch: Shape, name: str) -> int:
    """`axis` counted from the front, among the dimensions that come before the rows of `name`."""
    try:
        index = operator.index(axis)
    except TypeError:
        raise TypeError(f"axis must be an integer, not {type(axis).__name__}.") from None
    if not -len(batch) <= index < len(batch):
        raise ValueError(
            f"axis is {index}, but the batch of {name} has shape {batch}. The dimensions of a row "
            "do not count, so -1 is the last one before it."
        )
    return index % len(batch)


def part(array: NDArray[Any], axis: int, start: int | None, stop: int | None) -> NDArray[Any]:
    """A view of every track from `start` to `stop`."""
    return array[(slice(None),) * axis + (slice(start, stop),)]


def spread(values: NDArray[Any], axis: int, batch: Shape) -> NDArray[Any]:
    """A view of what all the tracks share, such as times, that broadcasts along their `axis`."""
    return values.reshape(values.shape + (1,) * (len(batch) - 1 - axis))


def read(function: str, operation: Operation, rows: object, options: int) -> NDArray[Any]:
    """The only input of `operation`, which must be a sequence of its rows."""
    (name,), row = operation.arguments, operation.row_shapes[0]
    inputs.require_in_memory(rows, name, function)
    array = operation.readable(0, rows, options)
    if array.shape == row:
        raise ValueError(
            f"{name} is one row, but must be a sequence, with shape (N, ..., {row[0]})."
        )
    if array.shape[-1:] != row:
        raise errors.wrong_shape(operation, 0, array.shape)
    return array


def run(
    function: str,
    normalize: Operation,
    scan: Operation,
    rows: ArrayLike,
    axis: int,
    options: int,
    out: Floats | None,
) -> Floats:
    """`normalize` checks the rows and makes the result, which `scan` then changes in place."""
    array = read(function, normalize, rows, options)
    axis = time_axis(axis, array.shape[:-1], normalize.arguments[0])
    if isinstance(out, np.ndarray) and out.shape != array.shape:
        # A larger one would take in the track by broadcasting, and move its axis.
        raise errors.wrong_out_shape(out.shape, array.shape)
    result = normalize.run(options, out, array)
    units = np.asarray(result)
    scan.run(options, units, units, axis)
    return result
