"""The operand layer: runs any kernel on a caller's numbers.

It reads, casts and broadcasts them, and sees to ``out=``, the GIL, threads, Ctrl-C and the index of
a bad row. The route for one row is inline, in engine.pxd.
"""

cimport numpy as cnp
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF
from libc.math cimport NAN, fabs, isnan
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport INT64_MIN, int64_t
from libc.string cimport memcpy

cimport halfturn._core.batch as c
from .batch cimport HT_MAX_DIMS, HT_MAX_OPERANDS, ht_job, ht_kind, ht_operation, ht_outcome
from .layout cimport (
    Layout,
    broadcast,
    can_be_written,
    describe,
    describe_row,
    join_dimensions,
    lies_among,
    narrowed,
    number_type,
    type_of,
)
from .single cimport (
    NARROW,
    PYTHON_NUMBER,
    WIDE,
    drop,
    has_row_shape,
    length_of,
    read_number,
    read_row,
    read_stamp,
    take,
)

from functools import cache

import numpy as np

from . import errors, holders, inputs, threads

cnp.import_array()


cdef extern from "numpy/arrayobject.h":
    object PyArray_Scalar(void *data, cnp.dtype descr, void *base)


cdef extern from "python/objects.h":
    double ht_now() nogil


cdef extern from "Python.h":
    int PyErr_CheckSignals()


cdef extern from "public/table.h":
    ctypedef struct ht_table:
        pass

    const ht_table ht_batch_table
    size_t ht_batch_address(const char *name)
    int ht_run_strided(
        const ht_operation *, int, const void *, ptrdiff_t, const c.ht_strided *, int, ptrdiff_t *
    ) nogil


SCALAR_FIRST = c.HT_SCALAR_FIRST
DEGREES = c.HT_DEGREES
REFUSE_GAPS = c.HT_REFUSE_GAPS
EXTRINSIC = c.HT_EXTRINSIC
SCREW = c.HT_SCREW

cdef enum:
    # The cheapest kernel takes about as long over this many rows as a thread takes to start.
    WORK_PER_THREAD = 65536
    # The steps that NumPy may take to prove that two arrays share no memory.
    OVERLAP_EFFORT = 64
    # Looking for a signal takes the GIL, for which a call may wait 5 ms.
    SIGNAL_CHECKS_PER_SECOND = 20

cdef cnp.dtype DOUBLE = np.dtype(np.float64)
cdef object FALSE = np.False_, TRUE = np.True_
cdef dict OPERATION_IDS = {c.ht_operations[i].name.decode(): i for i in range(c.HT_OPERATION_COUNT)}
# The names of the public lines, by their names in the C API.
PUBLIC_LINES = {
    c.ht_operations[i].c_name.decode(): name
    for name, i in OPERATION_IDS.items()
    if c.ht_operations[i].c_name != NULL
}


cdef class Operation:
    """A line of the table of operations, with the names that errors give to its inputs.

    A subclass may `define` itself by an ht_operation of its own, and set `tables`.
    """

    def __init__(self, str name not None, *arguments):
        cdef const ht_operation *line = &c.ht_operations[<int>OPERATION_IDS[name]]
        self.define(line, arguments)
        self.single = c.ht_singles[<int>OPERATION_IDS[name]]
        self.narrows = line.float32_points[0] >= 0
        if line.other_shape >= 0:
            name = c.ht_operations[line.other_shape].name.decode()
            self.other_shape = Operation(name, *arguments)
        make_immortal(self)

    cdef int define(self, const ht_operation *line, tuple arguments) except -1:
        cdef int n
        self.line = line[0]
        self.name, self.arguments = line.name.decode(), arguments
        self.c_name, self.seq = text_of(line.c_name), text_of(line.seq)
        self.rows_are = text_of(line.rows_are)
        self.inputs, self.has_float32 = line.inputs, line.has_f32
        if len(arguments) != self.inputs:
            raise TypeError(f"{self.name} has {self.inputs} inputs to name")
        for n in range(self.inputs + 1):
            self.kinds[n] = &self.line.kinds[n]
        self.gives_flags = self.kinds[self.inputs].id == c.HT_KIND_flag
        self.result_ndim = self.kinds[self.inputs].dimensions
        for n, length in enumerate(self.row_shapes[self.inputs]):
            self.result_shape[n] = length
        return 0

    def __reduce__(self):
        return operation_named, (self.name, *self.arguments)

    @property
    def row_kinds(self):
        """The kind of row of each input, and then of the result."""
        return tuple([self.kinds[n].name.decode() for n in range(self.inputs + 1)])

    @property
    def row_shapes(self):
        """The shape of one row of each input, and then of the result."""
        return tuple([
            (self.kinds[n].height, self.kinds[n].width)[2 - self.kinds[n].dimensions:]
            for n in range(self.inputs + 1)
        ])

    def units(self, int options):
        """The unit that each input is read in, as `inputs.floats` takes it."""
        return tuple([unit_of(self, n, options) for n in range(self.inputs)])

    def readable(self, int n, value, int options):
        """Input `n` as an array that the kernels can read where it lies."""
        if not 0 <= n < self.inputs:
            raise IndexError(n)
        return readable(self, n, value, options)

    def run(self, int options, out, first, second=None, third=None, fourth=None, /):
        """The result over all the rows, written to `out` unless that is None."""
        cdef Source sources[4]
        cdef PyObject *values[4]
        cdef int n
        values[:] = [<PyObject *>first, <PyObject *>second, <PyObject *>third, <PyObject *>fourth]
        for n in range(self.inputs):
            find(sources + n, <object>values[n], self.kinds[n])
        return call(self, sources, options, out, self.tables)


cdef str text_of(const char *text):
    return "" if text == NULL else text.decode()


cdef object scalar_of(Operation operation, double number):
    if operation.gives_flags:
        return TRUE if number == 1 else FALSE
    return PyArray_Scalar(&number, DOUBLE, NULL)


@cache
def operation_named(name, *arguments):
    return Operation(name, *arguments)


cdef object unit_of(Operation operation, int n, int options):
    angle = "deg" if options & c.HT_DEGREES else "rad"
    twist = ("rad",) * 3 + (None,) * 3
    return {
        b"angle": angle,
        b"rate": angle + "/s",
        b"time": "s",
        b"change": "1/s",
        b"pure": "",
        b"any": None,
        b"pose": (None,) * 3 + ("",) * 4,
        b"xyz_angles": (None,) * 3 + (angle,) * 3,
        b"twist": twist[::-1] if options & c.HT_LINEAR_FIRST else twist,
    }[<bytes>operation.line.units[n]]


cdef cnp.ndarray array_of(const double *row, const ht_kind *kind):
    cdef cnp.npy_intp shape[2]
    shape[0], shape[1] = kind.height, kind.width
    array = new_array(kind.dimensions, shape + 2 - kind.dimensions, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(array), row, kind.height * kind.width * sizeof(double))
    return array


include "reading.pxi"


cdef inline bint is_lazy(Source *source) except -1:
    if source.row != NULL or cnp.PyArray_Check(<object>source.value):
        return False
    return length_of(source.value) < 0 and inputs.is_lazy(<object>source.value)


cdef inline ptrdiff_t columns_of(const ht_kind *kind) noexcept:
    return kind.height * kind.width


cdef bint works_in_float32(Operation operation, Source *sources, int options, object out) noexcept:
    cdef int n, found = NARROW if options & FLOAT32 else 0
    if not operation.has_float32 or options & FLOAT64:
        return False
    if out is not None and not operation.gives_flags:
        if cnp.PyArray_ITEMSIZE(<cnp.ndarray>out) > 4:
            return False
    if operation.narrows:
        return sources[operation.inputs - 1].found == NARROW
    for n in range(operation.inputs):
        if operation.kinds[n].id != c.HT_KIND_time:
            found |= sources[n].found
    return found & ~PYTHON_NUMBER == NARROW


cdef inline bint is_short(const ht_operation *line, ptrdiff_t count) noexcept:
    """Whether so many rows are done with the GIL."""
    return count < ROWS_TO_RELEASE_GIL and count * line.cost < WORK_PER_THREAD


include "short_routes.pxi"


# The general route.


cdef object read_and_run(
    Operation operation, Source *sources, int options, object out, const void *tables
):
    """The general route, which also words every error."""
    cdef PyObject *arrays[4]
    cdef int n
    if operation.inputs == 0:
        raise TypeError("The operation has not been defined.")
    cdef bint serves_arrays = operation.has_float32 or operation.line.search != NULL
    if serves_arrays and not options & FLOAT64 and tables == operation.tables:
        for n in range(operation.inputs):
            if is_lazy(sources + n):
                from . import lazy

                values = [<object>sources[i].value for i in range(operation.inputs)]
                return lazy.run(operation, options, out, values)
    arrays[:] = [NULL, NULL, NULL, NULL]
    try:
        for n in range(operation.inputs):
            # Reading one argument can run code that changes another.
            if columns_of(operation.kinds[n]) > c.HT_MAX_COLUMNS:
                sources[n].row = NULL
            elif sources[n].row != NULL and sources[n].row != sources[n].space:
                memcpy(sources[n].space, sources[n].row, columns_of(operation.kinds[n]) * 8)
                sources[n].row = sources[n].space
        for n in range(operation.inputs):
            if sources[n].row == NULL:
                array = readable(operation, n, <object>sources[n].value, options)
                Py_INCREF(array)
                arrays[n] = <PyObject *>array
                sources[n].found = NARROW if is_float32(array) else WIDE
        return run_general(operation, sources, arrays, options, out, tables)
    finally:
        for n in range(operation.inputs):
            Py_XDECREF(arrays[n])


cdef list as_given(Operation operation, Source *sources, PyObject **arrays):
    """The inputs, for wording an error."""
    return [
        array_of(sources[n].row, operation.kinds[n]) if arrays[n] == NULL else <object>arrays[n]
        for n in range(operation.inputs)
    ]


cdef object run_general(
    Operation operation,
    Source *sources,
    PyObject **arrays,
    int options,
    object out,
    const void *tables,
):
    """Each input is in `arrays`, or else is one row in its source's space."""
    cdef int n, last = operation.inputs
    cdef const ht_kind *kind = operation.kinds[last]
    cdef bint reduces = operation.line.reduction != NULL, scans = operation.line.scan != NULL
    cdef Layout layout
    cdef ht_job job
    for n in range(last):
        if arrays[n] != NULL and not has_row_shape(<cnp.ndarray>arrays[n], operation.kinds[n]):
            raise errors.wrong_shape(operation, n, (<object>arrays[n]).shape)
    if out is not None and not cnp.PyArray_CheckExact(out):
        inputs.check_out(out, unit_of(operation, last, options))
    if out is not None and not can_be_written(out):
        raise errors.unusable_out(out)
    layout.start = HT_MAX_DIMS
    for n in range(last):
        if arrays[n] != NULL and not broadcast(&layout, <cnp.ndarray>arrays[n], operation.kinds[n]):
            shapes = [array.shape for array in as_given(operation, sources, arrays)]
            raise errors.no_broadcast(operation, shapes)

    cdef bint narrow = works_in_float32(operation, sources, options, out)
    c.ht_start_job(&job, &operation.line, c.HT_F32 if narrow else c.HT_F64, options, tables)
    cdef cnp.ndarray result = out if reduces else destination(operation, &layout, narrow, out)
    if scans and <PyObject *>result != arrays[0]:
        cnp.PyArray_CopyInto(result, as_given(operation, sources, arrays)[0])
    if layout.start == HT_MAX_DIMS:
        layout.start -= 1
        layout.shape[layout.start] = 1
    for n in range(last):
        if arrays[n] == NULL:
            describe_row(job.operands + n, &layout, n, sources + n, operation.kinds[n], job.type)
            continue
        if result is out and could_be_overwritten(
            <cnp.ndarray>arrays[n], result, operation.kinds[n].dimensions == kind.dimensions
        ):
            copy = (<object>arrays[n]).copy()
            Py_INCREF(copy)
            Py_XDECREF(arrays[n])
            arrays[n] = <PyObject *>copy
        describe(job.operands + n, &layout, n, <cnp.ndarray>arrays[n], operation.kinds[n])
    cdef ptrdiff_t results
    if reduces:
        if packed_dimensions(<PyObject *>out, kind) < 0 or number_type(out) != c.HT_F64:
            raise TypeError("A reduction needs packed float64 rows for its results.")
        results = cnp.PyArray_SIZE(result) // columns_of(kind)
        job.operands[last].data, job.operands[last].kind = cnp.PyArray_BYTES(result), kind
        job.operands[last].dimensions, job.operands[last].shape = 1, &results
    else:
        describe(job.operands + last, &layout, last, result, kind)
        job.operands[last].type = job.type
    if not (scans or operation.line.follows_first_dimension) and layout.start < HT_MAX_DIMS - 1:
        join_dimensions(job.operands, &layout, last + (not reduces))

    cdef ht_outcome outcome
    launch(&job, &outcome)
    if outcome.status != c.HT_OK:
        shape = (<object>result).shape[:cnp.PyArray_NDIM(result) - kind.dimensions]
        if outcome.status >= c.HT_REFUSED or operation.line.search != NULL:
            index = () if reduces else inputs.index_of(outcome.bad_row, shape)
            raise errors.Refusal(outcome.status, index)
        given = as_given(operation, sources, arrays)
        raise errors.bad_row(operation, given, shape, outcome.bad_row, outcome.status)
    if outcome.gimbal_lock and options & WARN_AT_LOCK:
        errors.warn_of_gimbal_lock()
    if out is None:
        return result[()] if cnp.PyArray_NDIM(result) == 0 else result
    if result is not out:
        np.asarray(out)[...] = result
    if not cnp.PyArray_CheckExact(out):
        inputs.mask_gaps(out)
    return out


# The result, and the run.


cdef bint could_be_overwritten(cnp.ndarray source, cnp.ndarray out, bint alike) except -1:
    """Whether writing `out` could change a row of `source` before it is read."""
    if not lies_among(source, out, alike):
        return False
    # Different columns of one table lie among each other, but need no copy.
    return np.may_share_memory(source, np.asarray(out), OVERLAP_EFFORT)


cdef inline bint has_shape(cnp.ndarray array, int ndim, cnp.npy_intp *shape) noexcept:
    return cnp.PyArray_NDIM(array) == ndim and cnp.PyArray_CompareLists(
        cnp.PyArray_DIMS(array), shape, ndim
    )


cdef cnp.ndarray destination(Operation operation, Layout *layout, bint narrow, object out):
    """`out` if the kernels can write to it, or else a new array of the batch's shape."""
    cdef cnp.npy_intp shape[HT_MAX_DIMS + 2]
    cdef cnp.ndarray given = <cnp.ndarray>out
    cdef int result_type = cnp.NPY_FLOAT if narrow else cnp.NPY_DOUBLE, d
    if operation.gives_flags:
        result_type = cnp.NPY_BOOL
    if out is not None and has_row_shape(given, operation.kinds[operation.inputs]):
        broadcast(layout, given, operation.kinds[operation.inputs])
    cdef int leading = HT_MAX_DIMS - layout.start, ndim = leading + operation.result_ndim
    for d in range(ndim):
        shape[d] = layout.shape[layout.start + d] if d < leading else (
            operation.result_shape[d - leading]
        )
    if out is None:
        return new_array(ndim, shape, result_type)

    if not has_shape(given, ndim, shape):
        raise errors.wrong_out_shape(out.shape, tuple([shape[d] for d in range(ndim)]))
    if cnp.PyArray_TYPE(given) == result_type and cnp.PyArray_ISNOTSWAPPED(given):
        if operation.line.scan == NULL or cnp.PyArray_ISCARRAY(given):
            return given
    if out.dtype.kind not in "bf" or not cnp.PyArray_CanCastSafely(
        result_type, cnp.PyArray_TYPE(given)
    ):
        raise errors.wrong_out_type(out.dtype, cnp.PyArray_DescrFromType(result_type))
    return new_array(ndim, shape, result_type)


cdef int has_been_interrupted(void *caller) noexcept nogil:
    """Runs Python's signal handlers. An exception of theirs stays set, for `launch`."""
    cdef double *last_check = <double *>caller
    if 0 <= ht_now() - last_check[0] < 1.0 / SIGNAL_CHECKS_PER_SECOND:
        return False
    with gil:
        last_check[0] = ht_now()
        return PyErr_CheckSignals() != 0


cdef int launch(ht_job *job, ht_outcome *outcome) except -1:
    cdef ptrdiff_t count = c.ht_count_rows(job.operands), most
    cdef double last_check = 0
    cdef int shares = 1
    if is_short(job.operation, count):
        outcome[0] = c.ht_run(job, 1)
    else:
        if job.operation.search == NULL:
            most = count // max(WORK_PER_THREAD // job.operation.cost, 64)
        else:
            most = min(count * job.operation.cost // WORK_PER_THREAD, c.ht_count_paths(job) // 4)
        if most > 1 and job.operation.reduction == NULL and job.operation.scan == NULL:
            shares = min(threads.usable(), most)
        job.interrupted, job.caller = has_been_interrupted, &last_check
        with nogil:
            outcome[0] = c.ht_run(job, shares)
    if outcome.status == c.HT_OUT_OF_MEMORY:
        raise MemoryError(f"There is no memory for {job.operation.name.decode()}.")
    return -1 if outcome.status == c.HT_INTERRUPTED else 0


# For the modules that do not link the kernels.


cdef const void *batch_table() noexcept:
    return &ht_batch_table


cdef int run_strided(
    const ht_operation *line,
    const void *tables,
    ptrdiff_t count,
    const c.ht_strided *operands,
    int options,
    ptrdiff_t *bad_row,
) noexcept nogil:
    return ht_run_strided(line, c.HT_F64, tables, count, operands, options, bad_row)


def batch_address(str name not None):
    """The address of the batch kernel that has this name in the C API's table."""
    return ht_batch_address(name.encode())


def axes_option(int first, int second=0, int third=0):
    """The option bits for the axes of Euler angles."""
    return c.HT_AXES(first, second, third)


def available_paths():
    """The instruction sets that this build has and this CPU runs, best first."""
    paths = []
    while c.ht_available_path(len(paths)) != NULL:
        paths.append(c.ht_available_path(len(paths)).decode())
    return paths


def choose_path(str name not None):
    """Switches every kernel to the named instruction set. Returns False if it is not available."""
    return name in available_paths() and c.ht_choose_path(name.encode()) != 0


def current_path():
    return c.ht_current_path().decode()
