"""SciPy's classes are replaced whole, by stand-ins that hold our rows of numbers."""

from __future__ import annotations

import os
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ...._classes.rigid_transform import RigidTransform
from ...._classes.rotation import Rotation
from ...._curves.curves import RotationSpline, Slerp
from ... import probe
from . import classes, curves, names, originals
from .originals import CLASSES, RELEASE

if TYPE_CHECKING:
    from contextlib import ExitStack

_OLDEST, _NEWEST_TESTED = (1, 8), (1, 18)


def _keeps_array_types() -> bool:
    """Whether SciPy asks an array which library it is of, as it does in its array API mode."""
    asked = []

    class Foreign:
        def __array__(self, *args: Any, **keywords: Any) -> Any:
            return np.ones(4)

        def __array_namespace__(self, **keywords: Any) -> Any:
            asked.append(True)
            raise TypeError

    probe.outcome(lambda: CLASSES["Rotation"].from_quat(Foreign()))
    return bool(asked)


@cache
def _stand_ins(builder: type[classes.Builder], slerp: type[curves.Slerp]) -> tuple[Any, list[str]]:
    """The stand-in for each of SciPy's classes, and the warning about what differs."""
    builders = [builder(ours) for ours in (Rotation, RigidTransform) if ours.__name__ in CLASSES]
    stand_ins = {each.theirs: each.build() for each in builders}
    for base, ours in ((slerp, Slerp), (curves.RotationSpline, RotationSpline)):
        stand_ins[CLASSES[ours.__name__]] = curves.build(base, ours)
    if RELEASE <= _NEWEST_TESTED:
        return stand_ins, []
    from . import later_releases

    left_out = later_releases.leave_out_what_differs(builders, stand_ins)
    originals.FALLBACKS.clear()
    return stand_ins, probe.notes("scipy", left_out)


def install(undo: ExitStack) -> list[str]:
    if RELEASE < _OLDEST:
        raise RuntimeError("halfturn stands in for 1.8 and later.")
    if os.environ.get("SCIPY_ARRAY_API") or _keeps_array_types():
        raise RuntimeError(
            "in its array API mode (SCIPY_ARRAY_API) it keeps the type of an array, and halfturn's "
            "results are always NumPy arrays."
        )
    early = names.holders(list(CLASSES.values()))
    if RELEASE < (1, 17):
        from . import before_1_17

        stand_ins, notes = _stand_ins(before_1_17.Builder, before_1_17.Slerp)
        before_1_17.redirect_pickles(undo, stand_ins)
    else:
        stand_ins, notes = _stand_ins(classes.Builder, curves.Slerp)
    names.replace(undo, stand_ins)
    if not early:
        return notes
    return [
        f"These modules took SciPy's classes before the patch, and keep them: {', '.join(early)}. "
        "Call halfturn.patch() before importing them.",
        *notes,
    ]
