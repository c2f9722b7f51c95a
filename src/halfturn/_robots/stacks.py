"""Several links' Jacobians. To the operand layer, whose rows have at most two dimensions, they are
one tall matrix."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core import errors, inputs

if TYPE_CHECKING:
    from collections.abc import Callable


def split(tall: Any, count: int) -> Any:
    """From (..., 6 * count, n) to (..., count, 6, n)."""
    row = (count, 6, tall.shape[-1])
    if isinstance(tall, np.ndarray):
        return tall.reshape(tall.shape[:-2] + row)
    # Dask's own reshape needs to know the size of each chunk.
    chunks = (*tall.chunks[:-2], *((length,) for length in row))
    meta = np.empty((0,) * len(chunks), tall.dtype)
    return tall.map_blocks(split, count, chunks=chunks, new_axis=tall.ndim, meta=meta)


def fill(out: Any, run: Callable[[Any], Any], count: int) -> Any:
    """`run` takes an ``out=`` for the tall matrix. Errors speak of the caller's own shapes."""
    if not isinstance(out, np.ndarray) or not out.flags.writeable:
        raise errors.unusable_out(out)
    if out.shape[-3:-1] != (count, 6):
        raise errors.wrong_out_shape(out.shape, split(run(None), count).shape)
    tall = out.reshape(*out.shape[:-3], 6 * count, out.shape[-1])
    try:
        run(tall)
    except ValueError:
        if (shape := split(run(None), count).shape) != out.shape:
            raise errors.wrong_out_shape(out.shape, shape) from None
        raise
    if not np.may_share_memory(out, tall):
        out[...] = split(tall, count)
    inputs.mask_gaps(out)
    return out
