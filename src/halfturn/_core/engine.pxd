cimport numpy as cnp
from cpython.object cimport PyObject, PyTypeObject
from libc.stddef cimport ptrdiff_t

from .batch cimport (
    HT_AT_LOCK,
    HT_MAX_COLUMNS,
    HT_MAX_OPERANDS,
    HT_OK,
    HT_KIND_time,
    ht_kind,
    ht_operation,
    ht_single,
    ht_strided,
)
from .single cimport NARROW, WIDE, has_row_shape, read_row, read_stamp


cdef extern from "python/objects.h":
    cnp.ndarray new_array "(PyArrayObject *)ht_new_array"(
        int ndim, const cnp.npy_intp *shape, int number_type
    )
    void call_through "ht_call_through"(PyTypeObject *cls, Py_ssize_t offset, unsigned long flags)
    void make_immortal "ht_make_immortal"(object value)


# Options that the engine acts on. They lie above the kernels' own bits.
cdef enum:
    FLOAT64 = 1 << 20  # the result is a float64 array in memory, whatever the input
    WARN_AT_LOCK = 1 << 21
    FLOAT32 = 1 << 19  # the tables count as a float32 input

# Below this, getting the GIL back from another thread could take far longer than the work.
cdef enum:
    ROWS_TO_RELEASE_GIL = 4096


# One input of a call.
cdef struct Source:
    PyObject *value  # borrowed, or NULL for a row that no Python object stands for
    const double *row  # its numbers, if it is one row and they were easy to find
    int found  # as the readers return it
    double space[HT_MAX_COLUMNS]
    float narrow[HT_MAX_COLUMNS]


cdef class Operation:
    cdef readonly str name
    cdef readonly tuple arguments
    cdef readonly Operation other_shape
    cdef readonly str c_name, seq, rows_are
    cdef readonly bint narrows
    cdef ht_operation line
    cdef const void *tables  # what `run` gives to a table kernel
    cdef int inputs
    cdef bint has_float32, gives_flags
    cdef const ht_kind *kinds[HT_MAX_OPERANDS]
    cdef int result_ndim
    cdef cnp.npy_intp result_shape[2]
    cdef ht_single single

    cdef int define(self, const ht_operation *line, tuple arguments) except -1


cdef object scalar_of(Operation operation, double number)
cdef bint run_table_row(
    Operation operation, Source *sources, void **rows, int options, const void *tables
) noexcept
cdef object run_packed(
    Operation operation, Source *sources, int options, object out, const void *tables
)
cdef object read_and_run(
    Operation operation, Source *sources, int options, object out, const void *tables
)
cdef cnp.ndarray readable(Operation operation, int n, value, int options)
cdef object read_list(PyObject *value, const ht_kind *kind)
cdef const void *batch_table() noexcept
cdef int run_strided(
    const ht_operation *line,
    const void *tables,
    ptrdiff_t count,
    const ht_strided *operands,
    int options,
    ptrdiff_t *bad_row,
) noexcept nogil


cdef inline bint is_float32(array) noexcept:
    return cnp.PyArray_TYPE(<cnp.ndarray>array) == cnp.NPY_FLOAT


cdef inline bint is_packed_row(value, const ht_kind *kind) noexcept:
    return (
        cnp.PyArray_CheckExact(value)
        and cnp.PyArray_NDIM(<cnp.ndarray>value) == kind.dimensions
        and cnp.PyArray_TYPE(<cnp.ndarray>value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>value)
        and has_row_shape(<cnp.ndarray>value, kind)
    )


cdef inline void find(Source *source, value, const ht_kind *kind) noexcept:
    source.value = <PyObject *>value
    if is_packed_row(value, kind):
        source.row, source.found = <const double *>cnp.PyArray_DATA(<cnp.ndarray>value), WIDE
        return
    source.found = read_stamp(source.value, source.space) if kind.id == HT_KIND_time else 0
    if not source.found and kind.height * kind.width <= HT_MAX_COLUMNS:
        source.found = read_row(value, kind, source.space)
    source.row = &source.space[0] if source.found else <double *>NULL


cdef inline bint run_single(Operation operation, void **rows, int options) noexcept:
    """Runs one float64 row. False means that there is something to say, as run_arrays will."""
    cdef int status = operation.single(rows, options)
    return status == HT_OK or (status == HT_AT_LOCK and not options & WARN_AT_LOCK)


cdef inline bint are_single(
    Operation operation, Source *sources, int options, void **rows
) noexcept:
    """Whether the call is one row in float64. If so, `rows` then points to the inputs."""
    cdef int n, found = NARROW if options & FLOAT32 else 0
    for n in range(operation.inputs):
        if sources[n].row == NULL:
            return False
        rows[n] = <void *>sources[n].row
        found |= sources[n].found
    return not found & NARROW or options & FLOAT64 or not operation.has_float32


cdef inline bint run_row(
    Operation operation, Source *sources, void **rows, int options, const void *tables
) noexcept:
    """As run_single, for a formula or a table kernel."""
    if operation.single != NULL:
        return run_single(operation, rows, options)
    return run_table_row(operation, sources, rows, options, tables)


cdef inline object run_arrays(
    Operation operation, Source *sources, int options, object out, const void *tables
):
    """For all that is not one float64 row."""
    result = run_packed(operation, sources, options, out, tables)
    return read_and_run(operation, sources, options, out, tables) if result is None else result


cdef inline object call(
    Operation operation, Source *sources, int options, object out, const void *tables
):
    """The result over all the rows, written to `out` unless that is None."""
    cdef void *rows[HT_MAX_OPERANDS]
    cdef double number
    cdef int last = operation.inputs
    if not are_single(operation, sources, options, rows):
        pass
    elif out is None and operation.result_ndim == 0:
        rows[last] = &number
        if run_row(operation, sources, rows, options, tables):
            return scalar_of(operation, number)
    elif out is None:
        result = new_array(operation.result_ndim, operation.result_shape, cnp.NPY_DOUBLE)
        rows[last] = cnp.PyArray_DATA(result)
        if run_row(operation, sources, rows, options, tables):
            return result
    elif operation.single != NULL and is_packed_row(out, operation.kinds[last]):
        rows[last] = cnp.PyArray_DATA(<cnp.ndarray>out)
        if cnp.PyArray_ISWRITEABLE(<cnp.ndarray>out) and not operation.gives_flags:
            if run_single(operation, rows, options):
                return out
    return run_arrays(operation, sources, options, out, tables)
