"""The stand-ins for SciPy's Slerp and RotationSpline.

Each derives from SciPy's class, and keeps a curve of ours. SciPy's attributes are made when they
are first read. Once one is assigned, our curve is out of date, and SciPy's code takes over.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.spatial import transform

from .._classes import curves
from .._classes.rotation import Rotation
from .._classes.rows import adopted
from . import classes, originals
from .method import standing_in


def _from_ours(name: str) -> Any:
    return cached_property(lambda self: standing_in(getattr(self._ours, name)))


class _Curve:
    _THEIRS: ClassVar[Any]
    _ATTRIBUTES: ClassVar[tuple[str, ...]]
    _ours: Any = None

    def __init__(self, times: Any, rotations: Any) -> None:
        state = self.__dict__
        if state:
            for name in ("_ours", *self._ATTRIBUTES):
                state.pop(name, None)
        try:
            if isinstance(turns := adopted(rotations), Rotation):
                state["_ours"] = self._fit(times, turns)
                return
        except (TypeError, ValueError):
            pass
        state.update(vars(originals.call(self._THEIRS, (times, rotations), {})))

    def _fit(self, times: Any, rotations: Rotation) -> Any:
        raise NotImplementedError

    def _ask_scipy(self, *args: Any) -> Any:
        return standing_in(adopted(self._THEIRS.__call__(self, *args)))

    def __setattr__(self, name: str, value: object) -> None:
        if name in self._ATTRIBUTES and self._ours is not None:
            vars(self).update(self.__getstate__(), _ours=None)
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        """What SciPy's class would hold, so that the pickle opens without the patch."""
        for name in self._ATTRIBUTES:
            getattr(self, name)
        return {name: value for name, value in vars(self).items() if name != "_ours"}

    def __reduce_ex__(self, protocol: Any) -> Any:
        if type(self) is not STAND_INS[self._THEIRS]:
            return super().__reduce_ex__(protocol)
        return object.__new__, (getattr(transform, type(self).__name__),), self.__getstate__()


class _Slerp(_Curve):
    _THEIRS = originals.CLASSES["Slerp"]
    _ATTRIBUTES = ("times", "timedelta", "rotations", "rotvecs")
    times, rotations, rotvecs = map(_from_ours, ("times", "rotations", "rotvecs"))
    timedelta = cached_property(lambda self: np.diff(self.times))

    def _fit(self, times: Any, rotations: Rotation) -> Any:
        if not originals.COMPILED:
            return curves.Slerp(np.asarray(times, float), rotations)
        # These releases keep the type of the times, so large integers stay exact.
        ours = curves.Slerp(times := np.array(times), rotations)
        vars(self)["times"] = times
        return ours

    def __call__(self, times: Any) -> Any:
        try:
            return standing_in(self._ours(times))
        except (TypeError, ValueError):
            pass
        return self._ask_scipy(times)


class _Spline(_Curve):
    _THEIRS = originals.CLASSES["RotationSpline"]
    _ATTRIBUTES = ("times", "rotations", "interpolator")
    times, rotations = map(_from_ours, _ATTRIBUTES[:2])
    # SciPy's rounds can end before the fit has settled, at rates that depend on its first guess.
    MAX_ITER = curves.RotationSpline.MAX_ITER

    @cached_property
    def interpolator(self) -> Any:
        spline = self._with_settings(self._THEIRS)
        originals.call(spline.__init__, (self.times, self.rotations), {})
        return spline.interpolator

    def _with_settings(self, cls: Any) -> Any:
        spline = cls.__new__(cls)
        for name in ("MAX_ITER", "TOL"):
            setattr(spline, name, getattr(self, name))
        return spline

    def _fit(self, times: Any, rotations: Rotation) -> Any:
        spline = self._with_settings(curves.RotationSpline)
        spline.__init__(np.asarray(times, dtype=float), rotations)
        return spline

    def __call__(self, times: Any, order: int = 0) -> Any:
        try:
            return standing_in(self._ours(times, order))
        except (TypeError, ValueError):
            pass
        return self._ask_scipy(times, order)


STAND_INS: dict[type, type] = {
    base._THEIRS: classes.stand_in(base._THEIRS, ours, (base, base._THEIRS), {})
    for base, ours in ((_Slerp, curves.Slerp), (_Spline, curves.RotationSpline))
}
