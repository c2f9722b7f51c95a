"""Probing a release of SciPy that is newer than any that has been tested."""

from __future__ import annotations

import warnings
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...._classes.rigid_transform import RigidTransform
from ...._classes.rotation import Rotation
from ... import probe
from . import classes, originals
from .method import standing_in

if TYPE_CHECKING:
    from collections.abc import Callable

_Q = np.array([[0.5, -0.1, 0.5, 0.7], [-0.8, 0.4, 0.2, -0.4], [1.0, 2.0, 3.0, 4.0]])
_V, _AXES = _Q[:, 1:], np.eye(3)
_R = Rotation(_Q)
_T = RigidTransform.from_components(_V, _R)
_LOCKED = Rotation.from_euler("xyz", [0.0, np.pi / 2, 0.0])

# For each member that SciPy 1.18 has: its parameters, and the arguments of calls to compare.
_SHARED: dict[str, tuple[Any, ...]] = {
    "identity": ("(num=None, *, shape=None)", (), (2,)),
    "__repr__": ("(self)",),
    "__iter__": ("(self)",),
}
_ROTATION = _SHARED | {
    "__init__": ("(self, quat, normalize=True, copy=True, scalar_first=False)", (_R, _Q[1])),
    "from_quat": ("(quat, *, scalar_first=False)", (_Q,), (_Q[1],)),
    "from_matrix": ("(matrix, *, assume_valid=False)", (_R.as_matrix(),), (_AXES + _V / 9,)),
    "from_rotvec": ("(rotvec, degrees=False)", (_V,), (_V[0], True)),
    "from_euler": ("(seq, angles, degrees=False)", ("xyz", _V), ("Z", 200, True)),
    "from_davenport": ("(axes, order, angles, degrees=False)", (_AXES, "e", _V)),
    "from_mrp": ("(mrp)", (_V,)),
    "as_quat": ("(self, canonical=False, *, scalar_first=False)", (_R,), (_R[1], True)),
    "as_matrix": ("(self)", (_R,), (_R[1],)),
    "as_rotvec": ("(self, degrees=False)", (_R,), (_R[1], True)),
    "as_euler": (
        "(self, seq, degrees=False, *, suppress_warnings=False)",
        *[(_R, "xyz"), (_R[1], "ZXZ", True), (_LOCKED, "xyz")],
    ),
    "as_davenport": (
        "(self, axes, order, degrees=False, *, suppress_warnings=False)",
        (_R, _AXES, "e"),
    ),
    "as_mrp": ("(self)", (_R,)),
    "concatenate": ("(rotations)", ([_R, _R[0]],)),
    "apply": ("(self, vectors, inverse=False)", (_R, _V), (_R[0], _V[0], True)),
    "__mul__": ("(self, other)", (_R, _R[1]), (_R[0], _R[1])),
    "__pow__": ("(self, n, modulus=None)", (_R, 0.375), (_R[1], -1)),
    "inv": ("(self)", (_R,), (_R[1],)),
    "magnitude": ("(self)", (_R,), (_R[1],)),
    "approx_equal": ("(self, other, atol=None, degrees=False)", (_R, _R[0]), (_R[0], _R[1], 3)),
    "mean": ("(self, weights=None, axis=None)", (_R,), (_R, [1, 2, 3])),
    "reduce": ("(self, left=None, right=None, return_indices=False)", (_R, _R[:2], _R[1:], True)),
    "create_group": ("(group, axis='Z')", ("T",), ("D3", "X")),
    "random": ("(num=None, rng=None, *, shape=None, random_state=None)", (2, 1)),
    "align_vectors": (
        "(a, b, weights=None, return_sensitivity=False)",
        *[(_V, _AXES, [1, 2, 3], True), (_V[0], _V[1])],
    ),
}
_RIGID_TRANSFORM = _SHARED | {
    "__init__": ("(self, matrix, normalize=True, copy=True)", (_T, _T[1].as_matrix())),
    "from_matrix": ("(matrix)", (_T.as_matrix(),)),
    "from_rotation": ("(rotation)", (_R,)),
    "from_translation": ("(translation)", (_V,), (_V[0],)),
    "from_components": ("(translation, rotation)", (_V, _R), (_V[0], _R[0])),
    "from_exp_coords": ("(exp_coords)", (_T.as_exp_coords(),)),
    "from_dual_quat": ("(dual_quat, *, scalar_first=False)", (_T.as_dual_quat(),)),
    "as_matrix": ("(self)", (_T,), (_T[0],)),
    "as_components": ("(self)", (_T,)),
    "as_exp_coords": ("(self)", (_T,)),
    "as_dual_quat": ("(self, *, scalar_first=False)", (_T,)),
    "concatenate": ("(transforms)", ([_T, _T[0]],)),
    "apply": ("(self, vector, inverse=False)", (_T, _V), (_T[0], _V[0], True)),
    "__mul__": ("(self, other)", (_T, _T[1])),
    "__pow__": ("(self, n)", (_T, 0.375)),
    "inv": ("(self)", (_T,)),
    "mean": ("(self, weights=None, axis=None)", (_T, [1, 2, 3])),
    "rotation": ("(self)", (_T,)),
    "translation": ("(self)", (_T,), (_T[0],)),
}
for _table, _rows in ((_ROTATION, _R), (_RIGID_TRANSFORM, _T)):
    _table["single"] = _table["shape"] = ("(self)", (_rows,), (_rows[0],))
    _table["__len__"] = ("(self)", (_rows,))
    _table["__getitem__"] = ("(self, indexer)", (_rows, 1), (_rows, slice(2)))
    _table["__setitem__"] = ("(self, indexer, value)", (_rows, 0, _rows[1]))
_CURVES = {"Slerp": "(self, times)", "RotationSpline": "(self, times, order=0)"}


def _copied(value: Any) -> Any:
    if isinstance(value, (Rotation, RigidTransform)):
        return standing_in(value**1)
    return list(map(_copied, value)) if type(value) is list else value


def _numbers(value: Any, keeps_sign: bool) -> Any:
    """A result with its objects as arrays. A warning from reading them is not the call's."""
    if type(value) in (tuple, list):
        return type(value)(_numbers(item, keeps_sign) for item in value)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        value = originals.as_ours(value)
    if isinstance(value, Rotation):
        return Rotation, Rotation.as_quat(value, not keeps_sign)
    return RigidTransform.as_matrix(value) if isinstance(value, RigidTransform) else value


def _function(cls: type, name: str) -> Any:
    member = getattr(cls, name)
    return member.fget if isinstance(member, property) else member


def _member_difference(builder: classes.Builder, name: str, row: tuple[Any, ...]) -> str | None:
    parameters, *samples = row
    if probe.parameters(_function(builder.theirs, name)) != parameters:
        return "signature"

    def call(cls: type, args: list[Any]) -> Any:
        member = getattr(cls, name)
        result = member(*args) if callable(member) else getattr(args[0], name)
        # An eigenvector solver picks the sign of a mean.
        return _numbers((result, args), keeps_sign=name != "mean")

    for sample in samples:
        ours = partial(call, builder.cls, _copied(list(sample)))
        copies = [originals.as_theirs(value) for value in sample]
        if cause := probe.difference(ours, partial(call, builder.theirs, copies)):
            return cause
    return None


def _curve_difference(theirs: Any, stand_in: Any) -> str | None:
    turns = Rotation.from_rotvec(_V / 9)
    orders = [()] if theirs.__name__ == "Slerp" else [(0,), (1,), (2,)]

    def call(cls: Any, rotations: Any) -> Any:
        curve = cls([0, 1, 3], rotations)
        found = [curve(times, *order) for times in (0.5, [0, 2]) for order in orders]
        return _numbers(found, True), sorted(
            curve.__getstate__() if cls is stand_in else vars(curve)
        )

    ours = partial(call, stand_in, turns)
    return probe.difference(ours, partial(call, theirs, originals.as_theirs(turns)))


def _probed_on_first_use(theirs: Any, stand_in: Any) -> Callable[[], bool]:
    """A spline imports scipy.interpolate, which may be the very import that is under way."""

    @cache
    def agrees() -> bool:
        unprobed = type(stand_in.__name__, (stand_in,), {"_agrees": staticmethod(lambda: True)})
        cause = _curve_difference(theirs, unprobed)
        for note in probe.notes("scipy", {theirs.__name__: cause} if cause else {}):
            warnings.showwarning(note, RuntimeWarning, __file__, 0)
        return cause is None

    return agrees


def leave_out_what_differs(
    builders: list[classes.Builder], stand_ins: dict[type, Any]
) -> dict[str, str]:
    """Gives SciPy the members that are new or changed, and returns the cause for the changed."""
    left_out = {}
    for builder, table in zip(builders, (_ROTATION, _RIGID_TRANSFORM), strict=False):
        theirs = builder.theirs
        members = [name for name in dir(theirs) if name[0] != "_" or name in classes.OPERATORS]
        causes = {
            name: _member_difference(builder, name, table[name]) if name in table else "new"
            for name in members
        }
        for name, cause in causes.items():
            if cause:
                builder.leave_to_scipy(name)
            if cause and cause != "new":
                left_out[f"{theirs.__name__}.{name}"] = cause
    for name, parameters in _CURVES.items():
        theirs = originals.CLASSES[name]
        found = probe.parameters(theirs.__init__), probe.parameters(theirs.__call__)
        if found != ("(self, times, rotations)", parameters):
            left_out[name] = "signature"
        elif name == "RotationSpline":
            stand_ins[theirs]._agrees = staticmethod(
                _probed_on_first_use(theirs, stand_ins[theirs])
            )
        elif cause := _curve_difference(theirs, stand_ins[theirs]):
            left_out[name] = cause
        if name in left_out:
            del stand_ins[theirs]
    return left_out
