"""The stand-ins for SciPy's Slerp and RotationSpline.

Each derives from SciPy's class, and keeps a curve of ours. SciPy's attributes are made when they
are first read. Once one is assigned, our curve is out of date, and SciPy's code takes over.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.spatial import transform

from ...._classes.rotation import Rotation
from ...._classes.rows import adopted
from ...._curves import curves
from ...startup.import_watcher import raise_if_the_programs
from . import classes, originals
from .method import standing_in

_STAND_INS: dict[type, type] = {}


def _from_ours(name: str) -> Any:
    return cached_property(lambda self: standing_in(getattr(self._ours, name)))


class Curve:
    _THEIRS: ClassVar[Any]
    _ATTRIBUTES: ClassVar[tuple[str, ...]]
    _ours: Any = None

    def __init__(self, times: Any, rotations: Any) -> None:
        state = self.__dict__
        if state:
            for name in ("_ours", *self._ATTRIBUTES):
                state.pop(name, None)
        try:
            if isinstance(turns := adopted(rotations), Rotation) and self._agrees():
                state["_ours"] = self._fit(times, turns)
                return
        except (TypeError, ValueError) as error:
            raise_if_the_programs(error)
        originals.FALLBACKS[f"{self._THEIRS.__name__}.__init__"] += 1
        state.update(vars(originals.call(self._THEIRS, (times, rotations), {})))

    @staticmethod
    def _agrees() -> bool:
        """Whether our curve may answer. On an untested release, a probe takes this place."""
        return True

    def _fit(self, times: Any, rotations: Rotation) -> Any:
        raise NotImplementedError

    def _ask_scipy(self, *args: Any) -> Any:
        originals.FALLBACKS[f"{self._THEIRS.__name__}.__call__"] += 1
        return standing_in(adopted(self._THEIRS.__call__(self, *args)))

    def __setattr__(self, name: str, value: object) -> None:
        if name in self._ATTRIBUTES and self._ours is not None:
            vars(self).update(self.__getstate__(), _ours=None)
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        """What SciPy's class would hold, so that the pickle opens without the patch."""
        for name in self._ATTRIBUTES:
            getattr(self, name)
        return {name: value for name, value in vars(self).items() if name not in ("_ours", "_ends")}

    def __reduce_ex__(self, protocol: Any) -> Any:
        if type(self) is not _STAND_INS[self._THEIRS]:
            return super().__reduce_ex__(protocol)
        return object.__new__, (getattr(transform, type(self).__name__),), self.__getstate__()


class Slerp(Curve):
    _THEIRS = originals.CLASSES["Slerp"]
    _ATTRIBUTES = ("times", "timedelta", "rotations", "rotvecs")
    _ends: tuple[float, float]
    times: Any
    rotations, rotvecs = map(_from_ours, ("rotations", "rotvecs"))
    timedelta = cached_property(lambda self: np.diff(self.times))

    def _read(self, times: Any) -> Any:
        """As SciPy reads times: with no units, masks or stamps, which our own curves would heed."""
        return np.asarray(times, float)

    def _fit(self, times: Any, rotations: Rotation) -> Any:
        knots = np.array(self._read(times))
        ours = curves.Slerp(knots, rotations)
        vars(self).update(times=knots, _ends=(knots.item(0), knots.item(-1)))
        return ours

    def __call__(self, times: Any) -> Any:
        if self._ours is not None:
            first, last = self._ends
            try:
                lowest = highest = times
                if type(times) is not float:
                    times = self._read(times)
                    lowest, highest = times.min().item(), times.max().item()
                # Ours would also take a gap, an end that is only rounded, and any shape.
                if first <= lowest and highest <= last and getattr(times, "ndim", 0) < 2:
                    return standing_in(self._ours(times))
            except (TypeError, ValueError) as error:
                raise_if_the_programs(error)
        return self._ask_scipy(times)


class RotationSpline(Curve):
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
            if type(times) is float or (times := np.asarray(times, float)).ndim < 2:
                return standing_in(self._ours(times, order))
        except (TypeError, ValueError) as error:
            raise_if_the_programs(error)
        return self._ask_scipy(times, order)


def build(base: type[Curve], ours: type) -> type:
    made: type = classes.stand_in(base._THEIRS, ours, (base, base._THEIRS), {})
    return _STAND_INS.setdefault(base._THEIRS, made)
