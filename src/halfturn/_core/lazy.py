"""Runs a row operation on Dask arrays, chunk by chunk and only when the result is asked for."""

from __future__ import annotations

import math
import re
from functools import partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from . import errors, inputs, units

if TYPE_CHECKING:
    from .engine import Operation
    from .types import Shape


def run(operation: Operation, options: int, out: object, values: list[Any]) -> Any:
    """A lazy result. Wrong shapes and types raise at once, and wrong numbers when computed."""
    import dask.array

    da: Any = dask.array
    if out is not None:
        raise TypeError("out cannot take a lazy result. Leave it out, and use dask.array.store.")
    *rows, result_row = operation.row_shapes
    operands = [_checked(operation, options, n, value, da) for n, value in enumerate(values)]
    chunks = _batch_chunks(operation, operands)
    # On no rows at all, the engine still applies its rules for the result's type.
    samples = [
        np.empty((0, *row), value.dtype) if inputs.is_lazy(value) else value
        for value, row in zip(operands, rows, strict=True)
    ]
    dtype = operation.run(options, None, *samples).dtype

    # map_blocks lines up dimensions from the right, so all rows are padded to one rank.
    row_rank = max(len(row) for row in operation.row_shapes)
    for n, (value, row) in enumerate(zip(operands, rows, strict=True)):
        if inputs.is_lazy(value):
            operands[n] = _aligned(value, chunks, len(row))[(..., *[None] * (row_rank - len(row)))]

    token = dask.base.tokenize(operation, options, operands)
    padded_row = (*result_row, *[1] * (row_rank - len(result_row)))
    result = da.map_blocks(
        partial(_run_chunk, operation, options, row_rank),
        *operands,
        name=f"{operation.name}-{token}",
        chunks=(*chunks, *((length,) for length in padded_row)),
        dtype=dtype,
        meta=np.empty((0,) * (len(chunks) + row_rank), dtype),
    )
    return result[(..., *[0] * (row_rank - len(result_row)))]


def _checked(operation: Operation, options: int, n: int, value: Any, da: Any) -> Any:
    """Input `n` as a Dask array, or as the Python number it is."""
    name, row = operation.arguments[n], operation.row_shapes[n]
    if type(value) in (float, int) and not row:
        return value
    unit = operation.units(options)[n]
    array: Any = value if inputs.is_lazy(value) else inputs.floats(value, name, unit)
    # The chunks of a lazy array may be quantities, each of which is converted as it is computed.
    found = units.split(getattr(array, "_meta", None))[1]
    if found is not None and isinstance(unit, str):
        units.factor(found, unit, name)
    batch_rank = array.ndim - len(row)
    if batch_rank >= 0 and any(map(math.isnan, array.shape[batch_rank:])):
        raise ValueError(f"{name} has rows of unknown length. Call its compute_chunk_sizes first.")
    if batch_rank < 0 or array.shape[batch_rank:] != row:
        raise errors.wrong_shape(operation, n, array.shape)
    if inputs.is_lazy(array):
        return array
    # The caller may change the array before the result is computed.
    return da.from_array(array.copy(), chunks=("auto",) * batch_rank + row)


def _batch_chunks(operation: Operation, operands: list[Any]) -> list[Shape]:
    """The chunks along each dimension of the batch, cut wherever any operand's are.

    Dask's unify_chunks does this, but its expression back end lacks it.
    """
    shapes = [getattr(value, "shape", ()) for value in operands]
    batches = [
        shape[: len(shape) - len(row)]
        for shape, row in zip(shapes, operation.row_shapes, strict=False)
    ]
    chunks = []
    for d in range(max(map(len, batches)), 0, -1):
        spans = [
            value.chunks[len(batch) - d]
            for value, batch in zip(operands, batches, strict=True)
            if len(batch) >= d and batch[-d] != 1
        ]
        lengths = {sum(span) for span in spans}
        if any(map(math.isnan, lengths)):
            # As in Dask itself, chunks of unknown size pair up one to one.
            if not all(map(math.isnan, lengths)) or len(set(map(len, spans))) > 1:
                raise ValueError(
                    f"The chunks of {' and '.join(operation.arguments)} cannot be lined up, since "
                    "some have unknown sizes. Call compute_chunk_sizes first."
                )
            chunks.append(spans[0])
        elif len(lengths) > 1:
            raise errors.no_broadcast(operation, shapes)
        elif len(set(spans)) > 1:
            ends = sorted({end for span in spans for end in accumulate(span)} - {0})
            chunks.append(tuple(b - a for a, b in pairwise([0, *ends])) or (0,))
        else:
            chunks.append(spans[0] if spans else (1,))
    return chunks


def _aligned(array: Any, chunks: list[Shape], row_rank: int) -> Any:
    """`array` in the batch's chunks, with whole rows in each."""
    rank = array.ndim - row_rank
    wanted = {
        d: (length,) if d >= rank or length == 1 else chunks[d - rank]
        for d, length in enumerate(array.shape)
        if not math.isnan(length)
    }
    return array.rechunk({d: span for d, span in wanted.items() if span != array.chunks[d]})


def _run_chunk(
    operation: Operation, options: int, row_rank: int, *chunks: Any, block_info: Any
) -> Any:
    *rows, result_row = operation.row_shapes
    values = [
        chunk[(..., *[0] * (row_rank - len(row)))] if hasattr(chunk, "shape") else chunk
        for chunk, row in zip(chunks, rows, strict=True)
    ]
    try:
        result = operation.run(options, None, *values)
    except (TypeError, ValueError) as error:
        raise type(error)(_in_whole_array(str(error), operation, block_info)) from None
    return np.asarray(result)[(..., *[None] * (row_rank - len(result_row)))]


def _in_whole_array(text: str, operation: Operation, block_info: Any) -> str:
    """An error's text, with each index counted from the start of the array, not of the chunk."""

    def moved(match: re.Match[str]) -> str:
        name, index = match[1], [int(i) for i in match[2].split(",")]
        info = block_info[operation.arguments.index(name)]
        starts = [start for start, _ in info["array-location"][: len(index)]]
        if any(map(math.isnan, starts)):
            chunk: Shape = info["chunk-location"][: len(index)]
            return inputs.place(inputs.place(f"{name}.blocks", chunk), tuple(index))
        return inputs.place(name, tuple(i + start for i, start in zip(index, starts, strict=True)))

    return re.sub(rf"\b({'|'.join(operation.arguments)})\[([\d, ]+)\]", moved, text)
