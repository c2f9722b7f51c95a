# cython: binding=True
"""The fast paths that several libraries share. All of them write quaternions with w first.

They are compiled for transforms3d, whose own functions take only a few microseconds.
"""

cimport numpy as cnp
from libc.math cimport cos, fabs, sin

from .._core.engine cimport new_array
from .guards cimport defect, entries, number, vector

import numpy as np

from .. import tf_transformations as tf
from .._core import engine, euler
from .._core.engine import Operation
from .guards import Declined

cnp.import_array()

cdef object SCALAR_FIRST = engine.SCALAR_FIRST

# Each takes the options, then None for a new array, and then its inputs.
FROM_MATRIX = Operation("quat_from_matrix", "matrix").run
TO_MATRIX = Operation("quat_to_matrix", "quaternion").run
PRODUCT = Operation("quat_product", "left", "right").run
RECIPROCAL = Operation("quat_reciprocal", "quaternion").run
SLERP = Operation("quat_slerp", "start", "end", "fraction").run
cdef object FROM_EULER = Operation("quat_from_euler", "angles").run
cdef object ABOUT_AXIS = Operation("unit_from_axis_angle", "axis", "angle").run

# Up to this defect, every way of reading a matrix gives the same rotation within rounding.
EXACT = 2e-14
# A number that decides a sign or a branch must be this far from where the choice changes.
TIE = 1e-9
# Nearer than this to gimbal lock, rounding errors grow more than a hundredfold.
cdef double BESIDE_LOCK = 0.01

cdef dict AXES = {
    ("s" if seq.islower() else "r") + seq.lower(): options | SCALAR_FIRST
    for seq, options in euler.OPTIONS.items()
    if len(seq) == 3
}

# Arguments to probe with: two turns in opposite hemispheres, and the matrix of the first.
UNIT, OTHER_UNIT = np.array([0.5, -0.1, 0.5, 0.7]), np.array([-0.8, 0.4, 0.2, -0.4])
MATRIX = TO_MATRIX(SCALAR_FIRST, None, UNIT)
POSE = np.block([[MATRIX, np.array([[1.0], [2.0], [3.0]])], [np.eye(4)[3]]])
ANGLES = [(0.3, -0.7, 2.5), (4, 2.0, -1, "rzxz"), (0.3, -0.7, 2.5, "syxz")]


cpdef array_of(tuple numbers):
    """As `np.array` of floats, in a fifth of its time."""
    cdef cnp.npy_intp i, length = len(numbers)
    cdef cnp.ndarray array = new_array(1, &length, cnp.NPY_DOUBLE)
    for i in range(length):
        (<double *>cnp.PyArray_DATA(array))[i] = numbers[i]
    return array


cpdef tuple clear_angles(tuple angles, axes):
    """Declines Euler angles at which rounding decides how they read back: at lock, and at ±π."""
    cdef double first, middle, last
    first, middle, last = angles
    if type(axes) is not str:
        raise Declined
    cdef double from_lock = sin(middle) if (<str>axes)[1] == (<str>axes)[3] else cos(middle)
    if fabs(from_lock) < BESIDE_LOCK or is_half_turn(first) or is_half_turn(last):
        raise Declined
    return angles


cdef inline bint is_half_turn(double angle) noexcept:
    return fabs(angle) > 3 and cos(angle) == -1


cpdef tuple rotation(value):
    """A quaternion that is too long for any library to take it as the identity."""
    cdef double w, x, y, z
    w, x, y, z = q = vector(value, 4)
    if w * w + x * x + y * y + z * z < 1e-12:
        raise Declined
    return q


cpdef quaternion_of_euler(ai, aj, ak, axes="sxyz"):
    angles = clear_angles((number(ai), number(aj), number(ak)), axes)
    return FROM_EULER(AXES[axes], None, angles)


def matrix_of_euler(ai, aj, ak, axes="sxyz"):
    return TO_MATRIX(SCALAR_FIRST, None, quaternion_of_euler(ai, aj, ak, axes))


def matrix_of_quaternion(q):
    return TO_MATRIX(SCALAR_FIRST, None, rotation(q))


def euler_of_quaternion(quaternion, axes="sxyz"):
    w, x, y, z = rotation(quaternion)
    return clear_angles(tf.euler_from_quaternion((x, y, z, w), axes), axes)


def euler_of_matrix(mat, axes="sxyz"):
    """`mat` is 3×3 or 4×4."""
    if defect(mat, len(mat)) > EXACT:
        raise Declined
    return clear_angles(tf.euler_from_matrix(mat, axes), axes)


cpdef nearest_quaternion(matrix, Py_ssize_t size):
    """The top eigenvector, with w > 0. At a half-turn, the library's solver picks the sign."""
    if defect(matrix, size) > 0.01:
        raise Declined
    q = FROM_MATRIX(SCALAR_FIRST, None, matrix if size == 3 else matrix[:3, :3])
    w, x, y, z = entries(q, 4)
    if abs(w) < TIE:
        raise Declined
    return q if w > 0 else array_of((-w, -x, -y, -z))


def quaternion_of_matrix(M):
    return nearest_quaternion(M, 3)


def product(q1, q2):
    """Declines two quaternions of integers, whose product is of integers too."""
    left, right = vector(q1, 4), vector(q2, 4)
    if not (holds_float(q1) or holds_float(q2)):
        raise Declined
    return PRODUCT(SCALAR_FIRST, None, left, right)


cdef bint holds_float(q) except -1:
    if cnp.PyArray_CheckExact(q):
        return cnp.PyArray_TYPE(<cnp.ndarray>q) == cnp.NPY_DOUBLE
    return any([isinstance(x, float) for x in q])


def quaternion_about(axis, angle):
    x, y, z, w = ABOUT_AXIS(0, None, vector(axis, 3), number(angle)).tolist()
    return array_of((w, x, y, z))


def matrix_about(axis, angle):
    return TO_MATRIX(0, None, ABOUT_AXIS(0, None, vector(axis, 3), number(angle)))


def pose_about(axis, angle, point):
    direction = vector(axis, 3)
    if not any(direction):
        raise Declined
    return tf.rotation_matrix(number(angle), direction, None if point is None else vector(point, 3))


def conjugate(q):
    w, x, y, z = vector(q, 4)
    return array_of((w, -x, -y, -z))
