"""The methods of pyquaternion's class, whose only attribute is the array `q`.

Many of them normalise their object by giving it a new array. A subclass may override any part of
that, so its objects go to the originals.
"""

from __future__ import annotations

from math import atan2, hypot, radians, remainder, tau
from operator import mul
from typing import TYPE_CHECKING, Any

import numpy as np
from pyquaternion import Quaternion

from ... import tf_transformations as tf
from ..._core.engine import SCALAR_FIRST, Operation
from .. import conversions, functions
from ..conversions import EXACT, MATRIX, OTHER_UNIT, POSE, TIE, TO_MATRIX, UNIT, array_of
from ..guards import Declined, defect, entries, number, vector

if TYPE_CHECKING:
    from contextlib import ExitStack

_APPLY = Operation("quat_apply", "quaternion", "vector").run
_NORMALIZE = Operation("quat_normalize", "quaternion").run
# Between nearer ends than this cosine, the library's slerp follows the chord.
_NEAR = 0.9995
_read = vector  # a parameter has this name


def _new(q: Any) -> Any:
    made = object.__new__(Quaternion)
    made.q = q
    return made


def _numbers(self: Any) -> tuple[float, ...]:
    if type(self) is not Quaternion:
        raise Declined
    return entries(self.q, 4)


def _unit(self: Any) -> Any:
    """The array that the object is to hold once nothing can decline: its own, if that is a unit."""
    is_unit = -5e-15 < hypot(*_numbers(self)) - 1 < 5e-15
    return self.q if is_unit else _NORMALIZE(0, None, self.q)


def _from_matrix(matrix: Any) -> Any:
    if defect(matrix, len(matrix)) > EXACT:
        raise Declined
    q = conversions.FROM_MATRIX(SCALAR_FIRST, None, matrix[:3, :3])
    # The diagonal says which component the library makes positive.
    xx, yy, zz = matrix.item(0, 0), matrix.item(1, 1), matrix.item(2, 2)
    positive = (1 if xx > yy else 2) if zz < 0 else (3 if xx < -yy else 0)
    return q if q.item(positive) > 0 else -q


# By the keywords that each takes.
_FROM_KEYWORDS: dict[frozenset[str], Any] = {
    frozenset(build.__code__.co_varnames): build
    for build in (
        lambda: array_of((1.0, 0.0, 0.0, 0.0)),
        lambda array: array_of(_read(array, 4)),
        lambda w, x, y, z: array_of(_read((w, x, y, z), 4)),
        lambda vector: array_of((0.0, *_read(vector, 3))),
        lambda scalar, vector: array_of((number(scalar), *_read(vector, 3))),
        lambda axis, angle: conversions.quaternion_about(axis, angle),
        lambda axis, radians: conversions.quaternion_about(axis, radians),
        lambda axis, degrees: conversions.quaternion_about(axis, radians(number(degrees))),
        lambda matrix: _from_matrix(matrix),
    )
}


def _init(self: Any, *args: Any, **kwargs: Any) -> None:
    if type(self) is not Quaternion:
        raise Declined
    if not args:
        self.q = _FROM_KEYWORDS[frozenset(kwargs)](**kwargs)
    elif len(args) > 1:
        self.q = array_of(_read(args, 4))
    elif type(args[0]) is Quaternion:
        self.q = args[0].q
    elif isinstance(args[0], (float, int)):
        self.q = array_of((number(args[0]), 0.0, 0.0, 0.0))
    else:
        self.q = array_of(_read(args[0], 4))


def _mul(self: Any, other: Any) -> Any:
    right = (number(other), 0.0, 0.0, 0.0) if isinstance(other, (float, int)) else _numbers(other)
    return _new(conversions.PRODUCT(SCALAR_FIRST, None, _numbers(self), right))


def _inverse(self: Any) -> Any:
    return _new(conversions.RECIPROCAL(SCALAR_FIRST, None, _numbers(self)))


def _conjugate(self: Any) -> Any:
    w, x, y, z = _numbers(self)
    return _new(array_of((w, -x, -y, -z)))


def _rotate(self: Any, vector: Any) -> Any:
    point = _read(vector, 3)
    self.q = _unit(self)
    turned = _APPLY(SCALAR_FIRST, None, self.q, point)
    return turned if type(vector) is np.ndarray else type(vector)((turned[0], turned[1], turned[2]))


def _rotation_matrix(self: Any) -> Any:
    self.q = _unit(self)
    return TO_MATRIX(SCALAR_FIRST, None, self.q)


def _transformation_matrix(self: Any) -> Any:
    self.q = _unit(self)
    w, x, y, z = self.q.tolist()
    return tf.quaternion_matrix((x, y, z, w))


def _yaw_pitch_roll(self: Any) -> Any:
    """Whatever the library's text says, these are turns about x, the new y and the newest z."""
    q = _unit(self)
    roll, pitch, yaw = conversions.euler_of_quaternion(q, "rxyz")
    self.q = q
    return np.float64(yaw), np.float64(pitch), np.float64(roll)


def _axis(self: Any) -> Any:
    q = _unit(self)
    _, x, y, z = q.tolist()
    length = hypot(x, y, z)
    if length < TIE:
        raise Declined
    self.q = q
    return array_of((x / length, y / length, z / length))


def _angle(self: Any) -> float:
    q = _unit(self)
    w, x, y, z = q.tolist()
    if -TIE < w < TIE:
        raise Declined
    self.q = q
    return remainder(2 * atan2(hypot(x, y, z), w), tau)


def _slerp(cls: Any, q0: Any, q1: Any, amount: Any = 0.5) -> Any:
    start, end, fraction = _unit(q0), _unit(q1), min(max(number(amount), 0.0), 1.0)
    cosine = sum(map(mul, start.tolist(), end.tolist()))
    if abs(cosine) < TIE or abs(abs(cosine) - _NEAR) < TIE:
        raise Declined
    if cosine < 0:
        start = -start
    q0.q, q1.q = start, end
    if abs(cosine) > _NEAR:
        return _new(_NORMALIZE(0, None, start + fraction * (end - start)))
    return _new(conversions.SLERP(SCALAR_FIRST, None, start, end, fraction))


_LONG, _OTHER, _BLANK = _new(2 * UNIT), _new(OTHER_UNIT), _new(None)
_EITHER = [(_LONG,), (_OTHER,)]
_ROWS = {
    "__init__": (
        _init,
        *((_BLANK, *args) for args in [(), ([1, 2, 3, 4],), (1, 2, 3, 4), (2,), (_LONG,)]),
        *((_BLANK, {"axis": [1, -2, 3], name: 4}) for name in ("angle", "radians", "degrees")),
        *((_BLANK, {"matrix": matrix}) for matrix in (MATRIX, POSE, MATRIX * [1, -1, -1])),
        (_BLANK, {"array": UNIT}),
        (_BLANK, {"scalar": 1, "vector": [2, 3, 4]}),
        (_BLANK, {"w": 1, "x": 2, "y": 3, "z": 4}),
    ),
    "__mul__": (_mul, (_LONG, _OTHER), (_LONG, 3)),
    "inverse": (_inverse, *_EITHER),
    "conjugate": (_conjugate, *_EITHER),
    "rotate": (_rotate, (_LONG, [1, 2, 3]), (_OTHER, MATRIX[0])),
    "rotation_matrix": (_rotation_matrix, *_EITHER),
    "transformation_matrix": (_transformation_matrix, *_EITHER),
    "yaw_pitch_roll": (_yaw_pitch_roll, *_EITHER),
    "axis": (_axis, *_EITHER),
    "angle": (_angle, *_EITHER),
    "slerp": (_slerp, (Quaternion, _LONG, _OTHER, 0.3), (Quaternion, _LONG, _new(UNIT + 0.01))),
}
TABLE = {f"pyquaternion:Quaternion.{name}": row for name, row in _ROWS.items()}


def install(undo: ExitStack) -> list[str]:
    return functions.replace(undo, "pyquaternion", TABLE)
