"""Runs the C that fits a rotation to a whole batch.

These functions return None for input that is bad, or that is not a plain array or a short list.
Their callers then convert it, or word the error.
"""

cimport numpy as cnp
from cpython.object cimport PyObject
from libc.stddef cimport ptrdiff_t
from libc.string cimport memcpy

from .._core.batch cimport ht_kind
from .._core.engine cimport ROWS_TO_RELEASE_GIL, new_array
from .._core.single cimport NARROW, drop, length_of, read_row, take

import warnings
from contextvars import ContextVar

cnp.import_array()

# For SciPy's stand-ins, which leave a tie to SciPy: programs know its choice and its warning.
REFUSING_TIES = ContextVar("REFUSING_TIES", default=False)


cdef extern from "fits/fits.h" nogil:
    ctypedef struct ht_table:
        const char *data
        char kind
        int bytes
        int was_float32
        int dimensions
        const ptrdiff_t *shape
        const ptrdiff_t *strides
        ptrdiff_t across

    ctypedef enum ht_fit_status:
        HT_FIT_TIED
        HT_FIT_REFUSED

    ctypedef enum ht_fit_model:
        HT_FIT_VECTORS
        HT_FIT_POINTS
        HT_FIT_SCALED_POINTS

    ctypedef struct ht_alignment:
        double pose[8]
        double scale
        double misfit
        double sensitivity[9]

    ht_fit_status ht_align(
        const ht_table *a,
        const ht_table *b,
        const ht_table *weights,
        ht_fit_model model,
        int wants_sensitivity,
        ht_alignment *result,
    )
    ht_fit_status ht_means(
        const ht_table *rows,
        const ht_table *weights,
        int width,
        ptrdiff_t means,
        ptrdiff_t count,
        double *result,
    )


cdef extern from "numpy/arrayscalars.h":
    """
    static PyObject *ht_new_float64(double value)
    {
        PyObject *number = PyArrayScalar_New(Double);
        if (number != NULL)
            PyArrayScalar_ASSIGN(number, Double, value);
        return number;
    }
    """
    object ht_new_float64(double value)


cdef enum:
    MOST_DIMENSIONS = 64
    LIST_ROWS = 128

# A table, with room for all that it points to. Another thread may change an array's own shape.
cdef struct Operand:
    ht_table table
    ptrdiff_t shape[MOST_DIMENSIONS]
    ptrdiff_t strides[MOST_DIMENSIONS]
    double numbers[3 * LIST_ROWS]

cdef ht_kind NUMBER = ht_kind(b"number", 0, 1, 1)
cdef ht_kind VECTOR = ht_kind(b"vector", 1, 1, 3)


cdef void describe(Operand *operand, const void *data, char kind, int size) noexcept:
    """Starts a table of one row."""
    cdef ht_table *table = &operand.table
    table.data, table.kind, table.bytes, table.across = <const char *>data, kind, size, size
    table.was_float32 = kind == b"f" and size == 4
    table.dimensions = 1
    table.shape = &operand.shape[0]
    table.strides = &operand.strides[0]
    operand.shape[0], operand.strides[0] = 1, 0


cdef bint view_array(cnp.ndarray array, const ht_kind *row, Operand *operand) noexcept:
    cdef int number_type = cnp.PyArray_TYPE(array), d
    cdef int dimensions = cnp.PyArray_NDIM(array) - row.dimensions
    cdef char kind
    if number_type == cnp.NPY_DOUBLE or number_type == cnp.NPY_FLOAT:
        kind = b"f"
    elif cnp.PyTypeNum_ISINTEGER(number_type) or number_type == cnp.NPY_BOOL:
        kind = b"i" if cnp.PyTypeNum_ISSIGNED(number_type) else b"u"
    else:
        return False
    if dimensions < 0 or not cnp.PyArray_ISNOTSWAPPED(array):
        return False
    describe(operand, cnp.PyArray_DATA(array), kind, cnp.PyArray_ITEMSIZE(array))
    operand.table.dimensions = max(dimensions, 1)
    for d in range(dimensions):
        operand.shape[d] = cnp.PyArray_DIM(array, d)
        operand.strides[d] = cnp.PyArray_STRIDE(array, d)
    if row.dimensions == 0:
        return dimensions > 0
    operand.table.across = cnp.PyArray_STRIDE(array, dimensions)
    return cnp.PyArray_DIM(array, dimensions) == row.width


cdef bint copy_row(object value, const ht_kind *row, Operand *operand, Py_ssize_t place) noexcept:
    cdef int found = read_row(value, row, operand.numbers + place * row.width)
    operand.table.was_float32 |= found == NARROW
    return found != 0


cdef bint view(object value, const ht_kind *row, Operand *operand) noexcept:
    """Describes a batch of rows. One vector counts as a batch, but one number does not."""
    cdef PyObject *item
    cdef bint copied
    cdef Py_ssize_t i
    if cnp.PyArray_CheckExact(value):
        return view_array(<cnp.ndarray>value, row, operand)
    describe(operand, operand.numbers, b"f", 8)
    operand.strides[0] = 8 * row.width
    if row.dimensions > 0 and copy_row(value, row, operand, 0):
        return True
    if not 0 < length_of(<PyObject *>value) <= LIST_ROWS:
        return False
    operand.shape[0] = min(length_of(<PyObject *>value), LIST_ROWS)
    for i in range(operand.shape[0]):
        item = take(<PyObject *>value, i)
        copied = item != NULL and copy_row(<object>item, row, operand, i)
        drop(item)
        if not copied:
            return False
    return True


cdef bint same_batch(const Operand *first, const Operand *second) noexcept:
    cdef int d
    if first.table.dimensions != second.table.dimensions:
        return False
    for d in range(first.table.dimensions):
        if first.shape[d] != second.shape[d]:
            return False
    return True


cdef void broadcast(Operand *operand, const Operand *rows) noexcept:
    """Adds and stretches dimensions as NumPy would. Those that do not suit keep their lengths."""
    cdef int added = rows.table.dimensions - operand.table.dimensions, d
    if added < 0:
        return
    operand.table.dimensions += added
    for d in reversed(range(rows.table.dimensions)):
        if d < added or operand.shape[d - added] == 1:
            operand.shape[d], operand.strides[d] = rows.shape[d], 0
        else:
            operand.shape[d] = operand.shape[d - added]
            operand.strides[d] = operand.strides[d - added]


cdef bint view_weights(weights, const Operand *rows, bint may_broadcast, Operand *operand) noexcept:
    if weights is None:
        describe(operand, NULL, b"f", 8)
        return True
    if not view(weights, &NUMBER, operand):
        return False
    if may_broadcast:
        broadcast(operand, rows)
    return same_batch(operand, rows)


cdef cnp.ndarray array_of(const double *numbers, int dimensions, cnp.npy_intp length):
    cdef cnp.npy_intp[2] shape = [length, length]
    cdef cnp.ndarray array = new_array(dimensions, shape, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(array), numbers, (length if dimensions == 1 else length * length) * 8)
    return array


cdef bint succeeded(ht_fit_status status, str tie, int frames=1, bint refuse=False) except -1:
    """`frames` counts our callers that are in Python. Compiled ones have none to skip."""
    if status == HT_FIT_TIED:
        if refuse or REFUSING_TIES.get():
            raise ValueError(tie)
        warnings.warn(tie, stacklevel=1 + frames)
    return status != HT_FIT_REFUSED


cdef ht_fit_status run_alignment(
    a, b, weights, ht_fit_model model, bint sensitivity, ht_alignment *found
) noexcept:
    cdef Operand to, source, shares
    if not (
        view(a, &VECTOR, &to)
        and view(b, &VECTOR, &source)
        and to.table.dimensions == 1
        and same_batch(&to, &source)
        and view_weights(weights, &to, False, &shares)
    ):
        return HT_FIT_REFUSED
    if to.shape[0] < ROWS_TO_RELEASE_GIL:
        return ht_align(&to.table, &source.table, &shares.table, model, sensitivity, found)
    with nogil:
        return ht_align(&to.table, &source.table, &shares.table, model, sensitivity, found)


def align_vectors(a, b, weights, bint return_sensitivity, int frames, bint refuse=False, /):
    """The quaternion, the root of the sum of squares, and the sensitivity if it is asked for."""
    cdef ht_alignment found
    if not succeeded(
        run_alignment(a, b, weights, HT_FIT_VECTORS, return_sensitivity, &found),
        "The vectors do not fix one best rotation: they are all in line, or mirrored.",
        frames,
        refuse,
    ):
        return None
    quat, rssd = array_of(found.pose, 1, 4), ht_new_float64(found.misfit)
    return (quat, rssd, array_of(found.sensitivity, 2, 3)) if return_sensitivity else (quat, rssd)


def align_points(a, b, weights, bint scale, /):
    """A RigidTransform's row, the scale, and the root of the mean square."""
    cdef ht_alignment found
    cdef ht_fit_model model = HT_FIT_SCALED_POINTS if scale else HT_FIT_POINTS
    if not succeeded(
        run_alignment(a, b, weights, model, False, &found),
        "The points do not fix one best rotation: they are all in line, or mirrored.",
    ):
        return None
    return array_of(found.pose, 1, 8), ht_new_float64(found.scale), ht_new_float64(found.misfit)


cdef void arrange(Operand *operand, const int *order) noexcept:
    """Transposes a table, and then joins what dimensions it can, so that its runs are long."""
    cdef ptrdiff_t[MOST_DIMENSIONS] shape, strides
    cdef int d, last = -1
    if operand.table.dimensions == 1:
        return
    for d in range(operand.table.dimensions):
        shape[d], strides[d] = operand.shape[order[d]], operand.strides[order[d]]
    for d in range(operand.table.dimensions):
        if last >= 0 and shape[d] == 1:
            continue
        if last >= 0 and operand.strides[last] == shape[d] * strides[d]:
            operand.shape[last] *= shape[d]
        else:
            last += 1
            operand.shape[last] = shape[d]
        operand.strides[last] = strides[d]
    operand.table.dimensions = last + 1


def means(cnp.ndarray rows not None, weights, tuple averaged, bint refuse, /):
    """Means of a Rotation's or a RigidTransform's rows. `averaged` is None for all dimensions."""
    cdef Operand table, shares
    cdef int[MOST_DIMENSIONS] order
    cdef cnp.npy_intp[MOST_DIMENSIONS] shape
    cdef int width = cnp.PyArray_DIM(rows, cnp.PyArray_NDIM(rows) - 1), kept = 0, d, last
    cdef ht_kind row = ht_kind(b"row", 1, 1, width)
    cdef ptrdiff_t results = 1, count = 1
    cdef ht_fit_status status
    cdef bint may_broadcast = width == 4 and cnp.PyArray_NDIM(rows) > 2
    if not (
        view_array(rows, &row, &table) and view_weights(weights, &table, may_broadcast, &shares)
    ):
        return None
    last = table.table.dimensions
    for d in range(table.table.dimensions):
        if averaged is not None and d not in averaged:
            order[kept], shape[kept] = d, table.shape[d]
            results *= table.shape[d]
            kept += 1
    for d in reversed(range(table.table.dimensions)):
        if averaged is None or d in averaged:
            last -= 1
            order[last] = d
            count *= table.shape[d]
    if results * count == 0:
        return None
    arrange(&table, order)
    arrange(&shares, order)
    shape[kept] = width
    result = new_array(kept + 1, shape, cnp.NPY_DOUBLE)
    cdef double *numbers = <double *>cnp.PyArray_DATA(result)
    if results * count < ROWS_TO_RELEASE_GIL:
        status = ht_means(&table.table, &shares.table, width, results, count, numbers)
    else:
        with nogil:
            status = ht_means(&table.table, &shares.table, width, results, count, numbers)
    tie = "The rotations do not fix one mean: they are spread evenly round a turn."
    if succeeded(status, tie, 1, refuse):
        return result
