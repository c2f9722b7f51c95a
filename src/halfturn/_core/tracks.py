"""Reads a caller's rows along axis 0, and runs a scan on them, for the array functions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import errors, inputs

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .engine import Operation
    from .types import ArrayLike, Floats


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
    options: int,
    out: Floats | None,
) -> Floats:
    """`normalize` checks the rows and makes the result, which `scan` then changes in place."""
    array = read(function, normalize, rows, options)
    if isinstance(out, np.ndarray) and out.shape != array.shape:
        # A larger one would take in the track by broadcasting, and move its axis 0.
        raise errors.wrong_out_shape(out.shape, array.shape)
    result = normalize.run(options, out, array)
    units = np.asarray(result)
    scan.run(options, units, units)
    return result
