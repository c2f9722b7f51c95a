"""Reads the arguments of `halfturn.tf_transformations` into C's numbers.

Ordinary values are read where they lie. The rest go through `_arguments`, which words the errors.
"""

cimport numpy as cnp
from cpython.object cimport PyObject
from libc.string cimport memcpy

from .._core.batch cimport HT_OK, ht_kind
from .._core.engine cimport Operation, make_immortal, new_array, run_single
from .._core.single cimport read_number, read_row
from ._formulas cimport ht_tf_to_block

from . import _arguments

cnp.import_array()


cdef extern from "halfturn.h":
    int ht_quat_from_euler(const char *seq, const double *angles, double *q)


cdef Operation FROM_EULER = Operation("quat_from_euler", "(ai, aj, ak)")
cdef Operation FROM_MATRIX = Operation("quat_from_matrix", "matrix")

cdef const ht_kind *THREE = FROM_EULER.kinds[0]
cdef const ht_kind *THREE_BY_THREE = FROM_MATRIX.kinds[0]
cdef const ht_kind *FOUR = FROM_MATRIX.kinds[1]
cdef ht_kind FOUR_BY_FOUR
FOUR_BY_FOUR.dimensions, FOUR_BY_FOUR.height, FOUR_BY_FOUR.width = 2, 4, 4

cdef dict SEQUENCES = _arguments.SEQUENCES
cdef str DEFAULT_AXES = "sxyz"
cdef int DEFAULT_OPTIONS = SEQUENCES[DEFAULT_AXES]


cdef int sequence(axes) except -1:
    if axes is DEFAULT_AXES:
        return DEFAULT_OPTIONS
    found = SEQUENCES.get(axes) if type(axes) is str else None
    return _arguments.sequence(axes) if found is None else found


cdef int convert(Operation operation, int options, const double *row, double *result) except -1:
    cdef void *rows[2]
    cdef cnp.npy_intp shape[2]
    rows[0], rows[1] = <void *>row, <void *>result
    if run_single(operation, rows, options):
        return 0
    # The general path meets the same fault, and words the error.
    cdef int dimensions = operation.kinds[0].dimensions
    shape[0], shape[1] = operation.kinds[0].height, operation.kinds[0].width
    cdef cnp.ndarray given = new_array(dimensions, shape + 2 - dimensions, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(given), row, cnp.PyArray_NBYTES(given))
    operation.run(options, None, given)
    return 0


cdef inline int read_scalar(value, str name, str unit, double *number) except -1:
    if not read_number(<PyObject *>value, number):
        number[0] = _arguments.number(value, name, unit)
    return 0


cdef int copy_row(array, const ht_kind *kind, double *row) except -1:
    """For an array that `_arguments` has checked."""
    if not read_row(array, kind, row):
        raise ValueError("An array changed while it was being read.")
    return 0


cdef int read_several(value, str name, int count, str unit, double *row) except -1:
    cdef const ht_kind *kind = THREE if count == 3 else FOUR
    if not read_row(value, kind, row):
        copy_row(_arguments.several(value, name, count, unit), kind, row)
    return 0


cdef int read_vector(value, str name, double *v) except -1:
    """`v` has room for a fourth number, as in homogeneous coordinates."""
    if not read_row(value, THREE, v) and not read_row(value, FOUR, v):
        copy_row(_arguments.vector(value, name), THREE, v)
    return 0


cdef int read_homogeneous(matrix, double *m) except -1:
    if not read_row(matrix, &FOUR_BY_FOUR, m):
        copy_row(_arguments.homogeneous(matrix, "matrix"), &FOUR_BY_FOUR, m)
    return 0


cdef int read_quaternion(value, str name, double *q) except -1:
    if not read_row(value, FOUR, q):
        copy_row(_arguments.quaternion(value, name), FOUR, q)
    return 0


cdef int read_rotation(value, str name, double *q) except -1:
    """The four zeros of an unset message are the identity."""
    read_quaternion(value, name, q)
    if q[3] == 0 and q[0] == 0 and q[1] == 0 and q[2] == 0:
        q[3] = 1
    return 0


cdef int read_euler(ai, aj, ak, axes, double *q) except -1:
    cdef double angles[3]
    read_scalar(ai, "ai", "rad", angles)
    read_scalar(aj, "aj", "rad", angles + 1)
    read_scalar(ak, "ak", "rad", angles + 2)
    # Compiled for these axes alone, the same formula has no choices left to make.
    if axes is DEFAULT_AXES and ht_quat_from_euler("xyz", angles, q) == HT_OK:
        return 0
    return convert(FROM_EULER, sequence(axes), angles, q)


cdef int read_matrix(matrix, double *q) except -1:
    cdef double m[16]
    if read_row(matrix, &FOUR_BY_FOUR, m):
        ht_tf_to_block(m, m)
    elif not read_row(matrix, THREE_BY_THREE, m):
        copy_row(_arguments.rotation_block(matrix), THREE_BY_THREE, m)
    return convert(FROM_MATRIX, 0, m, q)


cdef int read_turn(Operation operation, angle, axis, double *q) except -1:
    """The operation has the name of the axis."""
    cdef double turn
    cdef double direction[4]
    cdef void *rows[3]
    read_scalar(angle, "angle", "rad", &turn)
    read_vector(axis, operation.arguments[0], direction)
    # An angular velocity of zero, given as its length and itself, is no turn.
    if turn == 0 and direction[0] == 0 and direction[1] == 0 and direction[2] == 0:
        q[0], q[1], q[2], q[3] = 0, 0, 0, 1
        return 0
    rows[0], rows[1], rows[2] = <void *>direction, <void *>&turn, <void *>q
    if not run_single(operation, rows, 0):
        operation.run(0, None, (direction[0], direction[1], direction[2]), turn)
    return 0


def rotation_of(value, str name):
    """`read_rotation`, for Python."""
    cdef double q[4]
    read_rotation(value, name, q)
    return q[0], q[1], q[2], q[3]


def number_of(value, str name):
    """A pure number, for Python."""
    cdef double number
    read_scalar(value, name, "", &number)
    return number


# Threads that call one function would otherwise wait for each other to count its references.
make_immortal(rotation_of)
make_immortal(number_of)
