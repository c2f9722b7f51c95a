"""Comparing a few calls of a replacement with the original's, in case a release has changed it."""

from __future__ import annotations

import inspect
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from . import report
from .startup.import_watcher import raise_if_the_programs

if TYPE_CHECKING:
    from collections.abc import Callable

TOLERANCE = 1e-11


def parameters(function: Any) -> str:
    """The signature, without annotations."""
    found = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in found]))


def is_same(ours: Any, theirs: Any) -> bool:
    """The same types and shapes, and the same numbers within rounding."""
    if type(ours) is not type(theirs):
        return False
    if isinstance(ours, (tuple, list)):
        return len(ours) == len(theirs) and all(map(is_same, ours, theirs))
    if isinstance(ours, dict):
        return ours.keys() == theirs.keys() and all(is_same(ours[k], theirs[k]) for k in ours)
    if isinstance(ours, np.ndarray):
        same_form = (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        return same_form and is_same(ours.tolist(), theirs.tolist())
    if isinstance(ours, float):
        return bool(abs(ours - theirs) <= TOLERANCE)
    if hasattr(ours, "__dict__") and not isinstance(ours, type):
        return is_same(vars(ours), vars(theirs))
    return bool(ours == theirs)


def outcome(call: Callable[[], Any]) -> tuple[Any, list[type]]:
    """The result or the type of the error, and the types of the warnings."""
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="warn", under="ignore"):
        warnings.simplefilter("always")
        try:
            result = call()
        except Exception as error:
            raise_if_the_programs(error)
            result = type(error)
    return result, [warning.category for warning in caught]


def difference(ours: Callable[[], Any], theirs: Callable[[], Any]) -> str | None:
    """What differs between two calls, in a word."""
    (our_result, our_warnings), (result, their_warnings) = outcome(ours), outcome(theirs)
    if not is_same(our_result, result):
        return "result"
    return None if our_warnings == their_warnings else "warnings"


def notes(library: str, left_out: dict[str, str]) -> list[str]:
    """The one warning about the functions that differ, if any do."""
    if not left_out:
        return []
    listed = ", ".join(f"{name} ({cause})" for name, cause in left_out.items())
    return [
        f"{report.title(library)} differs from what halfturn expects, so these keep their own "
        f"code and speed: {listed}."
    ]
