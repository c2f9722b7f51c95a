# cython: binding=True
"""What stands between a caller and a fast path. In Python, each would cost more than the kernel.

The readers take only input on which any library computes quietly in float64, and decline the rest.
"""

cimport numpy as cnp
from cpython.pythread cimport PyThread_get_thread_ident
from libc.math cimport INFINITY, fabs, fmax

import numpy as np

from .startup.import_watcher import raise_if_the_programs

cnp.import_array()


class Declined(Exception):
    """A fast path leaves this call to the original."""


cdef type FLOAT64 = np.float64, INT64 = np.int64
# The threads that are inside an original. What it calls must be the originals too, or our rounding
# would still decide its ties.
cdef set FALLING_BACK = set()


def with_fallback(fast, original, counts, label):
    """A function that tries `fast`. It leaves no Python frame, so a warning names the caller."""

    def replacement(*args, **keywords):
        if FALLING_BACK and PyThread_get_thread_ident() in FALLING_BACK:
            return original(*args, **keywords)
        try:
            return fast(*args, **keywords)
        except Declined:
            pass
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            raise_if_the_programs(error)
        counts[label] = counts.get(label, 0) + 1
        thread = PyThread_get_thread_ident()
        FALLING_BACK.add(thread)
        try:
            return original(*args, **keywords)
        finally:
            FALLING_BACK.discard(thread)

    return replacement


cdef inline double moderate(double x) except? -1:
    """Products of a few such numbers neither overflow nor underflow."""
    if x != 0 and not 1e-60 < fabs(x) < 1e60:
        raise Declined
    return x


cpdef double number(value) except? -1:
    """A float, or an integer so small that NumPy's integer arithmetic on it is exact."""
    if type(value) is float or type(value) is FLOAT64:
        return moderate(value)
    if (type(value) is int or type(value) is INT64) and -2**24 <= value <= 2**24:
        return value
    raise Declined


cdef inline cnp.ndarray doubles(value, int ndim):
    if not (
        cnp.PyArray_CheckExact(value)
        and cnp.PyArray_NDIM(<cnp.ndarray>value) == ndim
        and cnp.PyArray_TYPE(<cnp.ndarray>value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISBEHAVED_RO(<cnp.ndarray>value)
    ):
        raise Declined
    return <cnp.ndarray>value


cpdef tuple entries(value, Py_ssize_t length):
    """The floats of a float64 array that holds three or four."""
    cdef cnp.ndarray array = doubles(value, 1)
    cdef double x[4]
    cdef Py_ssize_t i
    if cnp.PyArray_DIM(array, 0) != length or not 3 <= length <= 4:
        raise Declined
    for i in range(length):
        x[i] = moderate((<double *>cnp.PyArray_GETPTR1(array, i))[0])
    if length == 3:
        return x[0], x[1], x[2]
    return x[0], x[1], x[2], x[3]


cpdef tuple vector(value, Py_ssize_t length):
    """The same, also from a list, a tuple or an array of int64."""
    if cnp.PyArray_CheckExact(value):
        if cnp.PyArray_TYPE(<cnp.ndarray>value) != cnp.NPY_INT64:
            return entries(value, length)
    elif type(value) is not list and type(value) is not tuple:
        raise Declined
    if len(value) != length:
        raise Declined
    return tuple([number(item) for item in value])


cpdef double defect(matrix, Py_ssize_t size) except -1:
    """How far a float64 matrix is from a rotation, for size 3, or from a rigid motion, for size 4.

    It is the largest error in the products of the rows, or infinity for a reflection. The last row
    of a motion must be exact.
    """
    cdef cnp.ndarray array = doubles(matrix, 2)
    cdef double m[4][4]
    cdef double worst = 0, volume = 0, product
    cdef Py_ssize_t i, j
    if not (cnp.PyArray_DIM(array, 0) == cnp.PyArray_DIM(array, 1) == size and 3 <= size <= 4):
        raise Declined
    for i in range(size):
        for j in range(size):
            m[i][j] = moderate((<double *>cnp.PyArray_GETPTR2(array, i, j))[0])
    if size == 4 and not (m[3][0] == m[3][1] == m[3][2] == 0 and m[3][3] == 1):
        return INFINITY
    for i in range(3):
        j = (i + 1) % 3
        volume += m[0][i] * (m[1][j] * m[2][3 - i - j] - m[1][3 - i - j] * m[2][j])
        for j in range(i + 1):
            product = m[i][0] * m[j][0] + m[i][1] * m[j][1] + m[i][2] * m[j][2]
            worst = fmax(worst, fabs(product - (i == j)))
    return worst if volume > 0 else INFINITY
