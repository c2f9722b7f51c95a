"""The rotation and rigid-motion functions of ROS's ``tf_transformations``, with its interface.

Each function takes one rotation. Quaternions are ``(x, y, z, w)``, angles are in radians, and
matrices are 4x4 and act on column vectors.
"""

from __future__ import annotations

import math
from contextlib import suppress
from functools import reduce
from typing import TYPE_CHECKING, Any, SupportsFloat, overload

import numpy as np

from .._algorithms import align
from .._core import inputs
from .._core.engine import Operation
from . import _arguments, _compiled, _norms
from ._compiled import (
    compose_matrix,
    decompose_matrix,
    euler_from_matrix,
    euler_from_quaternion,
    euler_matrix,
    quaternion_about_axis,
    quaternion_conjugate,
    quaternion_from_euler,
    quaternion_from_matrix,
    quaternion_inverse,
    quaternion_matrix,
    quaternion_multiply,
    rotation_matrix,
    translation_from_matrix,
    translation_matrix,
)
from ._readers import number_of as _number
from ._readers import rotation_of as _rotation

if TYPE_CHECKING:
    from .._core.types import ArrayLike, Doubles, FloatOrArray

__all__ = [
    "compose_matrix",
    "concatenate_matrices",
    "decompose_matrix",
    "euler_from_matrix",
    "euler_from_quaternion",
    "euler_matrix",
    "identity_matrix",
    "inverse_matrix",
    "is_same_transform",
    "quaternion_about_axis",
    "quaternion_conjugate",
    "quaternion_from_euler",
    "quaternion_from_matrix",
    "quaternion_inverse",
    "quaternion_matrix",
    "quaternion_multiply",
    "quaternion_slerp",
    "random_quaternion",
    "random_rotation_matrix",
    "rotation_from_matrix",
    "rotation_matrix",
    "superimposition_matrix",
    "translation_from_matrix",
    "translation_matrix",
    "unit_vector",
    "vector_norm",
]

_LEFT_OUT = (
    "Arcball",
    "arcball_constrain_to_axis",
    "arcball_map_to_sphere",
    "arcball_nearest_axis",
    "clip_matrix",
    "orthogonalization_matrix",
    "projection_from_matrix",
    "projection_matrix",
    "random_vector",
    "reflection_from_matrix",
    "reflection_matrix",
    "scale_from_matrix",
    "scale_matrix",
    "shear_from_matrix",
    "shear_matrix",
)

_TO_AXIS_ANGLE = Operation("unit_to_axis_angle", "quaternion")
_START = Operation("quat_normalize", "quat0")
_END = Operation("quat_normalize", "quat1")
_INVERSE = Operation("mat4_inverse", "matrix")
_ADVANCE = Operation("unit_advance", "quat0", "spin", "fraction")

_NO_TURN = (0.0, 0.0, 0.0, 1.0)
_DOUBLE = np.dtype(np.float64)
_SHORT_VECTOR = 64


def identity_matrix() -> Doubles:
    """Return a new 4x4 identity matrix.

    Examples
    --------
    >>> tf_transformations.identity_matrix() @ [1, 2, 3, 1]
    array([1., 2., 3., 1.])
    """
    return quaternion_matrix(_NO_TURN)


def rotation_from_matrix(matrix: ArrayLike) -> tuple[float, Doubles, Doubles]:
    """Return the angle and the line of the turn that a 4x4 matrix makes.

    Any translation along the line is ignored.

    Returns
    -------
    angle : float
        From -π to π.
    direction : ndarray, shape (3,)
        A unit vector whose largest component is positive. The identity has z.
    point : ndarray, shape (4,)
        The point of the line that is nearest to the origin, as ``(x, y, z, 1)``.

    Examples
    --------
    >>> turn = tf_transformations.rotation_matrix(-0.5, [0, 0, 1], [1, 2, 3])
    >>> angle, direction, point = tf_transformations.rotation_from_matrix(turn)
    >>> round(angle, 9), direction, point.round(9)
    (-0.5, array([0., 0., 1.]), array([1., 2., 0., 1.]))
    """
    matrix = _arguments.homogeneous(matrix, "matrix")
    turn = _TO_AXIS_ANGLE.run(0, None, quaternion_from_matrix(matrix))
    if turn[3] == 0:
        return 0.0, np.array([0.0, 0.0, 1.0]), np.array([0.0, 0.0, 0.0, 1.0])
    if max(turn[:3], key=abs) < 0:
        turn = 0.0 - turn
    direction, angle, shift = turn[:3], float(turn[3]), matrix[:3, 3].copy()
    # The line crosses the perpendicular bisector of the chord from the origin to its image.
    with np.errstate(all="ignore"):
        chord = shift - direction * (direction @ shift)
        point = (chord + np.cross(direction, chord) / math.tan(angle / 2)) / 2
    return angle, direction, np.append(point, 1.0)


def quaternion_slerp(
    quat0: ArrayLike,
    quat1: ArrayLike,
    fraction: SupportsFloat,
    spin: int = 0,
    shortestpath: bool = True,
) -> Doubles:
    """Return the unit quaternion that lies a fraction of the way from one to another.

    Parameters
    ----------
    quat0, quat1 : array_like, shape (4,)
        Of any length. Four zeros read as the identity.
    fraction : float
        0 gives `quat0` and 1 gives `quat1`, each with its own sign. Beyond them it extrapolates.
    spin : int
        Whole turns to add on the way, if the two are different rotations.
    shortestpath : bool
        If False, the signs of the quaternions decide which way round to go.

    Returns
    -------
    ndarray, shape (4,)

    Examples
    --------
    >>> tf_transformations.quaternion_slerp([0, 0, 0, 1], [0, 0, 1, 0], 1 / 3).round(3)
    array([0.   , 0.   , 0.5  , 0.866])
    """
    start = _START.run(0, None, _rotation(quat0, "quat0"))
    end = _END.run(0, None, _rotation(quat1, "quat1"))
    fraction, turns = _number(fraction, "fraction"), _number(spin, "spin")
    if fraction in (0, 1):
        return end if fraction else start
    step = quaternion_multiply(quaternion_conjugate(start), end)
    x, y, z, angle = _TO_AXIS_ANGLE.run(0, None, step).tolist()
    if angle != 0:
        # The kernel takes the short way, and at exactly 180 degrees either way.
        turned_round = x * step[0] + y * step[1] + z * step[2] < 0
        if turned_round and (step[3] == 0 or not shortestpath):
            angle -= math.tau * (1 + turns)
        else:
            angle += math.tau * turns
    return _ADVANCE.run(0, None, start, (x * angle, y * angle, z * angle), fraction)


def random_quaternion(rand: ArrayLike | None = None) -> Doubles:
    """Return a unit quaternion from the uniform distribution, as an array of shape (4,).

    Parameters
    ----------
    rand : array_like, shape (3,), optional
        Uniform numbers from 0 to 1. By default they come from ``np.random``'s global state.

    Examples
    --------
    >>> tf_transformations.random_quaternion([0.36, 0, 0])
    array([0. , 0.8, 0. , 0.6])
    """
    # Callers make their runs repeatable with np.random.seed.
    draws = inputs.doubles(np.random.random(3) if rand is None else rand, "rand", "")  # noqa: NPY002
    if draws.shape != (3,):
        raise ValueError(f"rand must be three numbers, but has shape {draws.shape}.")
    inputs.require((draws >= 0) & (draws <= 1), draws, "rand", "must lie between 0 and 1")
    # Shoemake's method: a point on each of two circles, whose squared radii add up to 1.
    share, first, second = draws.tolist()
    circles = ((1 - share, first), (share, second))
    return np.array(
        [math.sqrt(r2) * f(math.tau * turn) for r2, turn in circles for f in (math.sin, math.cos)]
    )


def random_rotation_matrix(rand: ArrayLike | None = None) -> Doubles:
    """Return the 4x4 matrix of ``random_quaternion(rand)``.

    Examples
    --------
    >>> print(np.linalg.det(tf_transformations.random_rotation_matrix()).round(9))
    1.0
    """
    return quaternion_matrix(random_quaternion(rand))


def concatenate_matrices(*matrices: ArrayLike) -> Doubles:
    """Return the product of 4x4 matrices, as a new array. The last one acts first.

    Examples
    --------
    >>> step = tf_transformations.translation_matrix([1, 2, 3])
    >>> tf_transformations.concatenate_matrices(step, step)[:, 3]
    array([2., 4., 6., 1.])
    """
    if (product := _compiled.affine_product(matrices)) is not None:
        return product
    factors = [
        matrix
        if type(matrix) is np.ndarray and matrix.dtype is _DOUBLE
        else inputs.doubles(matrix, f"matrices[{i}]")
        for i, matrix in enumerate(matrices)
    ]
    for i, factor in enumerate(factors):
        # The last may be points, as a vector or as columns.
        if factor.shape != (4, 4) and (factor.shape[:1] != (4,) or i < len(factors) - 1):
            raise ValueError(f"matrices[{i}] must have shape (4, 4), but has {factor.shape}.")
    if (product := _compiled.affine_product(factors)) is not None:
        return product
    if len(factors) < 2:
        return factors[0].copy() if factors else identity_matrix()
    with np.errstate(all="ignore"):
        return reduce(np.ndarray.dot, factors[1:], np.ascontiguousarray(factors[0]))


def inverse_matrix(matrix: ArrayLike) -> Doubles:
    """Return the inverse of a square matrix, which need not be rigid.

    A matrix that holds NaN or infinity gives NaN. A singular one raises ``LinAlgError``.

    Examples
    --------
    >>> tf_transformations.inverse_matrix(tf_transformations.translation_matrix([1, 2, 3]))[:, 3]
    array([-1., -2., -3.,  1.])
    """
    if (found := _compiled.affine_inverse(matrix)) is not None:
        return found
    square = inputs.doubles(matrix, "matrix")
    if square.ndim < 2 or square.shape[-1] != square.shape[-2]:
        raise ValueError(f"matrix must be square, but has shape {square.shape}.")
    if square.shape[-1] == 4 and (square[..., 3, :] == (0, 0, 0, 1)).all():
        # What the kernel refuses, NumPy may still invert.
        with suppress(ValueError):
            if np.isfinite(inverses := _INVERSE.run(0, None, square)).all():
                return np.asarray(inverses)
    finite = np.isfinite(square)
    if finite.all():
        return np.asarray(np.linalg.inv(square), np.float64)
    # What LAPACK makes of NaN depends on the platform.
    whole = finite.all(axis=(-2, -1))
    inverse = np.full(square.shape, np.nan)
    inverse[whole] = np.linalg.inv(square[whole])
    return inverse


def is_same_transform(matrix0: ArrayLike, matrix1: ArrayLike) -> bool:
    """Return whether two 4x4 matrices, each over its last entry, agree as by ``np.allclose``.

    Examples
    --------
    >>> tf_transformations.is_same_transform(np.eye(4), 2 * np.eye(4))
    True
    """
    first = _arguments.homogeneous(matrix0, "matrix0")
    second = _arguments.homogeneous(matrix1, "matrix1")
    with np.errstate(all="ignore"):
        return bool(np.allclose(first / first[3, 3], second / second[3, 3]))


def superimposition_matrix(
    v0: ArrayLike, v1: ArrayLike, scaling: bool = False, usesvd: bool = True
) -> Doubles:
    """Return the 4x4 matrix that brings the points `v0` nearest to the points `v1`.

    It is never a reflection. Points in a line give a warning, and the shortest turn that fits.

    Parameters
    ----------
    v0, v1 : array_like, shape (3, N) or (4, N)
        One point in each column, and at least three. A fourth row is not read.
    scaling : bool
        Also scale, by the ratio of the two sets' spreads about their centroids. With noise, that
        is a little more than the least-squares scale of ``RigidTransform.align_points``.
    usesvd : bool
        Has no effect. In ROS it chooses between two methods that have the same answer.

    Examples
    --------
    >>> corners = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])
    >>> tf_transformations.superimposition_matrix(corners, 2 * corners + 5, True)[0].round(9)
    array([2., 0., 0., 5.])
    """
    source, target = _arguments.points(v0, "v0"), _arguments.points(v1, "v1")
    if source.shape != target.shape:
        raise ValueError(f"v0 has {len(source)} points and v1 has {len(target)}, but they pair up.")
    if scaling and (source == source[0]).all():
        raise ValueError("v0 is one point many times, so it has no scale.")
    pose = align.align_points(target, source, None, False)[0]
    matrix = quaternion_matrix(pose[:4])
    matrix[:3, 3] = pose[4:7]
    if scaling:
        with np.errstate(all="ignore"):
            start, end = source.mean(axis=0), target.mean(axis=0)
            spreads = vector_norm((source - start).ravel()), vector_norm((target - end).ravel())
            matrix[:3, :3] *= np.divide(spreads[1], spreads[0])
            matrix[:3, 3] = end - matrix[:3, :3] @ start
    return matrix


@overload
def vector_norm(data: ArrayLike, axis: int | None = None, out: None = None) -> FloatOrArray: ...
@overload
def vector_norm(data: ArrayLike, axis: int | None = None, out: Doubles = ...) -> None: ...
def vector_norm(data: ArrayLike, axis: int | None = None, out: Doubles | None = None) -> Any:
    """Return the Euclidean length of a vector, or the lengths along an axis.

    Parameters
    ----------
    data : array_like
    axis : int, optional
        By default the whole array counts as one vector.
    out : ndarray, optional

    Returns
    -------
    float, ndarray or None
        A float for one-dimensional `data`, and otherwise an array. None if `out` is given.

    Examples
    --------
    >>> tf_transformations.vector_norm([3, 4])
    5.0
    """
    array = inputs.doubles(data, "data")
    if array.ndim == 1 and out is None and len(array) <= _SHORT_VECTOR:
        return math.hypot(*array.tolist())
    lengths = _norms.lengths(array, None if array.ndim == 1 else axis, _arguments.plain(out))
    if out is not None:
        inputs.mask_gaps(out)
        return None
    return float(lengths) if array.ndim == 1 else np.atleast_1d(lengths)


@overload
def unit_vector(data: ArrayLike, axis: int | None = None, out: None = None) -> Doubles: ...
@overload
def unit_vector(data: ArrayLike, axis: int | None = None, out: Doubles = ...) -> None: ...
def unit_vector(data: ArrayLike, axis: int | None = None, out: Doubles | None = None) -> Any:
    """Return vectors over their lengths. One of length zero gives NaN, with NumPy's warning.

    Parameters
    ----------
    data : array_like
    axis : int, optional
        By default the whole array counts as one vector.
    out : ndarray, optional
        It may be `data`.

    Returns
    -------
    ndarray or None
        With the shape of `data`. None if `out` is given.

    Examples
    --------
    >>> tf_transformations.unit_vector([3, 4])
    array([0.6, 0.8])
    """
    array = inputs.doubles(data, "data")
    if array.ndim == 1 and out is None and len(array) <= _SHORT_VECTOR:
        # In Python's floats, which cost less than silencing NumPy does.
        numbers = array.tolist()
        if 1e-300 < (length := math.hypot(*numbers)) < math.inf:
            return np.array([number / length for number in numbers])
    units = _norms.units(array, None if array.ndim == 1 else axis, _arguments.plain(out))
    inputs.mask_gaps(out)
    return units if out is None else None


# Hidden from type checkers, which would take it to mean that every name exists.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LEFT_OUT:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        raise AttributeError(
            f"{__name__} has only the rotation and rigid-motion functions, and not {name}. Import "
            "it from ROS's own tf_transformations package (tf.transformations in ROS 1), which "
            "can be used beside this one."
        )
