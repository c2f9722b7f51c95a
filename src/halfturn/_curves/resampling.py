"""Resamples tracks of quaternions or poses, for the array functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._core import errors, tracks
from .._times import reading
from .._times.options import BEYOND_ADVICE, longest_step, outside_code
from . import piecewise
from .timeline import Timeline

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.engine import Operation
    from .._core.types import ArrayLike, Floats, Times


def _last_of_repeats(knots: Floats) -> NDArray[np.intp] | None:
    is_last = np.append(knots[1:] != knots[:-1], True)
    return None if is_last.all() else np.flatnonzero(is_last)


def resample(
    operation: Operation,
    normalize: Operation,
    knots: Times,
    rows: ArrayLike,
    new_times: Times,
    axis: int,
    outside: str,
    max_gap: object,
    options: int,
    out: Floats | None,
) -> Floats:
    """`normalize` is the operation that reads and checks such rows."""
    beyond = outside_code(outside)
    samples = tracks.read("resample", normalize, rows, options)
    axis = tracks.time_axis(axis, samples.shape[:-1], normalize.arguments[0])
    before, length, after = samples.shape[:axis], samples.shape[axis], samples.shape[axis + 1 :]
    if not length:
        shape = reading.read(new_times, "new_times").values.shape
        if 0 in shape:
            return normalize.run(options, out, samples.reshape(before + shape + after))
        raise ValueError(f"{normalize.arguments[0]} is empty, so there is nothing to resample.")
    timeline = Timeline(knots, length, "sample", may_repeat=True)
    counts, clock = timeline.counted(new_times, "new_times")
    shape = before + counts.shape + after[:-1]
    if isinstance(out, np.ndarray):
        if out.shape != (*shape, samples.shape[-1]):
            raise errors.wrong_out_shape(out.shape, (*shape, samples.shape[-1]))
        samples = samples.copy() if np.may_share_memory(samples, out) else samples
    each = counts
    if shape != counts.shape:
        each = np.broadcast_to(tracks.spread(counts, axis, samples.shape[:-1]), shape)
    chosen = _last_of_repeats(timeline.knots)
    settings = beyond, longest_step(max_gap), options
    try:
        return piecewise.resample(
            operation, timeline, samples, axis, counts.size, chosen, (each, clock), *settings, out
        )
    except errors.Refusal as refusal:
        at_fault = errors.Refusal(refusal.status, refusal.index[axis : axis + counts.ndim])
    if at_fault.status == piecewise.BEYOND_FLOATS:
        normalize.run(options, None, samples)  # which names a bad sample, if that is the cause
    advice = BEYOND_ADVICE
    if outside == "extrapolate":
        advice = "Samples at only one time give no rate to extrapolate with."
    raise timeline.error(new_times, "new_times", at_fault, (advice, advice))
