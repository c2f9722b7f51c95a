"""SciPy's own classes, which answer every call that ours refuse."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from scipy.spatial import transform

from ...._classes.rigid_transform import RigidTransform
from ...._classes.rotation import Rotation
from ...._classes.rows import adopted
from ... import report
from ...startup.import_watcher import raise_if_the_programs

if TYPE_CHECKING:
    from collections.abc import Callable

RELEASE = tuple(map(int, re.findall(r"\d+", scipy.__version__)[:2]))
CLASSES: dict[str, Any] = {
    name: getattr(transform, name)
    for name in ("Rotation", "RigidTransform", "Slerp", "RotationSpline")
    if hasattr(transform, name)
}
FALLBACKS = report.FALLBACKS["scipy"]


def arguments(value: Any) -> tuple[Any, bool]:
    """What makes a copy of a rotation or a transform, in any of the libraries' constructors."""
    if isinstance(value, Rotation):
        return Rotation.as_quat(value), False
    if isinstance(value, RigidTransform):
        return RigidTransform.as_matrix(value), False
    return arguments(adopted(value))


def as_theirs(value: Any, nested: bool = False) -> Any:
    for ours in (Rotation, RigidTransform):
        if isinstance(value, ours) and ours.__name__ in CLASSES:
            return CLASSES[ours.__name__](*arguments(value))
    if type(value) in (list, tuple) and not nested:
        return type(value)(as_theirs(item, True) for item in value)
    return value


def as_ours(result: Any) -> Any:
    """SciPy's result in our classes, unless it is one that they cannot hold."""
    if type(result) is tuple:
        return tuple(map(as_ours, result))
    try:
        return adopted(result)
    except ValueError as error:
        raise_if_the_programs(error)
    return result


def call(function: Callable[..., Any], args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Calls one of SciPy's functions, with copies in its own classes of any objects of ours."""
    return function(*map(as_theirs, args), **{key: as_theirs(keywords[key]) for key in keywords})


def holds_infinity(value: object) -> bool:
    if isinstance(value, (Rotation, RigidTransform)):
        return False
    try:
        array = np.asarray(value)
        return array.dtype.kind != "c" and bool(np.isinf(array.astype(float)).any())
    except (TypeError, ValueError, OverflowError) as error:
        raise_if_the_programs(error)
    return False


def assign(batch: Any, indexer: object, value: object) -> None:
    copy = as_theirs(batch)
    copy[indexer] = as_theirs(value)
    if copy is not batch:
        (Rotation if isinstance(batch, Rotation) else RigidTransform).__setitem__(batch, ..., copy)
