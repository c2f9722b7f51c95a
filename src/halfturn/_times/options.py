"""The options that go with times, and what is said about them. csrc/times/rules.h acts on them."""

from __future__ import annotations

import math
import sys
import warnings
from typing import Any

from . import reading

# The HT_OUTSIDE_* of csrc/codes.h, which never change.
OUTSIDE = {"raise": 0, "nan": 1, "hold": 2, "extrapolate": 3}

BEYOND_ADVICE = 'To go beyond, pass outside="nan", "hold" or "extrapolate".'
LONG_STEP_ADVICE = 'For NaN there, pass outside="nan".'


def require_length(numbers: Any, given: object, name: str) -> None:
    """`numbers` is the array that was read from `given`."""
    if numbers.ndim or not numbers >= 0:
        raise ValueError(f"{name} is {given!r}, but must be one length of time, from 0 up.")


def longest_step(max_gap: object) -> float:
    """In seconds, unless it is a plain number."""
    if max_gap is None:
        return math.inf
    step = reading.durations(max_gap, "max_gap")
    require_length(step, max_gap, "max_gap")
    return float(step)


def warn(text: str) -> None:
    """Warns at the line that called the library, however deep the call has gone."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("halfturn."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


def warn_of_float32(name: str, spacing: float, mean_step: float | None, unit: str = "") -> None:
    """Without a mean step, the times are too coarse for any samples."""
    unit = f" {unit}".rstrip()
    samples = f", while the samples are {mean_step:g}{unit} apart on average" if mean_step else ""
    warn(
        f"{name} is float32, which at that size steps by {spacing:g}{unit}{samples}. Work out the "
        "times in float64 or as integers: convert offsets before you add a date to them."
    )
