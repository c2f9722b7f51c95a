"""Runs a pass along axis 0 on a caller's rows, for the array functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from . import errors, inputs
from .engine import is_readable

if TYPE_CHECKING:
    from collections.abc import Callable

    from .engine import Operation
    from .types import ArrayLike, Floats, Shape


def _require_sequence(name: str, row: Shape, shape: Shape) -> None:
    if shape == row:
        raise ValueError(
            f"{name} is one row, but must be a sequence, with shape (N, ..., {row[0]})."
        )


def run(
    function: str,
    normalize: Operation,
    run_pass: Callable[[Floats, int], None],
    rows: ArrayLike,
    options: int,
    out: Floats | None,
) -> Floats:
    """`normalize` checks the rows and makes the result, which `run_pass` then changes in place."""
    (name,), row = normalize.arguments, normalize.row_shapes[0]
    if out is not None or type(rows) not in (np.ndarray, list, tuple):
        inputs.require_in_memory(rows, name, function)
        rows = rows if is_readable(rows) else inputs.floats(rows, name, normalize.units(0)[0])
        _require_sequence(name, row, rows.shape)
        if isinstance(out, np.ndarray) and out.shape != rows.shape and rows.shape[-1:] == row:
            # A larger one would take in the track by broadcasting, and move its axis 0.
            raise errors.wrong_out_shape(out.shape, rows.shape)
    result = normalize.run(options, out, rows)
    units = np.asarray(result)
    _require_sequence(name, row, units.shape)
    if units.flags.carray and units.dtype.isnative and units.itemsize <= 8:
        run_pass(units, options)
    else:
        packed = np.array(inputs.floats(units, "out"), order="C")
        run_pass(packed, options)
        units[...] = packed
    return result
