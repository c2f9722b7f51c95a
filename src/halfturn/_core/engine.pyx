"""Runs the C kernels on a caller's numbers: types, broadcasting, ``out=`` and threads."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF
from libc.float cimport FLT_MAX
from libc.math cimport fabs
from libc.stddef cimport ptrdiff_t
from libc.string cimport memcpy

cimport halfturn._core.batch as c
from .batch cimport HT_MAX_DIMS, HT_MAX_OPERANDS, ht_curve, ht_job, ht_kind, ht_outcome
from .layout cimport Layout, broadcast, can_be_written, describe, describe_row, lies_among
from .single cimport NARROW, PYTHON_NUMBER, WIDE, drop, has_row_shape, length_of, read_row, take

from functools import cache

import numpy as np

from . import errors, inputs, threads

cnp.import_array()


cdef extern from "numpy/arrayobject.h":
    object PyArray_Scalar(void *data, cnp.dtype descr, void *base)


cdef extern from "public/table.h":
    ctypedef struct ht_table:
        pass

    const ht_table ht_batch_table
    size_t ht_batch_address(const char *name)


SCALAR_FIRST = c.HT_SCALAR_FIRST
DEGREES = c.HT_DEGREES
WORLD_FRAME = c.HT_WORLD_FRAME
REFUSE_GAPS = c.HT_REFUSE_GAPS
EXTRINSIC = c.HT_EXTRINSIC

cdef enum:
    # The cheapest kernel takes about as long over this many rows as a thread takes to start.
    WORK_PER_THREAD = 65536
    # The steps that NumPy may take to prove that two arrays share no memory.
    OVERLAP_EFFORT = 64

cdef cnp.dtype DOUBLE = np.dtype(np.float64), FLOAT = np.dtype(np.float32)
cdef object FALSE = np.False_, TRUE = np.True_
cdef dict OPERATION_IDS = {c.ht_operations[i].name.decode(): i for i in range(c.HT_OPERATION_COUNT)}
# The names of the public lines, by their names in the C API.
PUBLIC_LINES = {
    c.ht_operations[i].c_name.decode(): name
    for name, i in OPERATION_IDS.items()
    if c.ht_operations[i].c_name[0]
}


@cython.final
cdef class Operation:
    """A line of the table of operations, with the names that errors give to its inputs."""

    def __cinit__(self, str name not None, *arguments):
        cdef int n
        self.name = name
        self.arguments = arguments
        self.id = OPERATION_IDS[name]
        cdef const c.ht_operation *line = &c.ht_operations[self.id]
        self.inputs = line.inputs
        self.c_name, self.seq, self.use = line.c_name.decode(), line.seq.decode(), line.use.decode()
        self.narrows = line.narrow[0] >= 0
        self.has_float32 = line.has_f32
        self.single = c.ht_singles[self.id]
        if len(arguments) != self.inputs:
            raise TypeError(f"{name} has {self.inputs} inputs to name")
        for n in range(self.inputs + 1):
            self.kinds[n] = &c.ht_kinds[line.kinds[n]]
        self.gives_flags = line.kinds[self.inputs] == c.HT_KIND_flag
        self.result_ndim = self.kinds[self.inputs].dimensions
        for n, length in enumerate(self.row_shapes[self.inputs]):
            self.result_shape[n] = length
        if line.alternative >= 0:
            name = c.ht_operations[line.alternative].name.decode()
            self.alternative = Operation(name, *arguments)
        make_immortal(self)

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

    def run(self, int options, out, first, second=None, third=None, fourth=None, /):
        """The result over all the rows, written to `out` unless that is None."""
        cdef Source sources[4]
        cdef PyObject *values[4]
        cdef int n
        values[:] = [<PyObject *>first, <PyObject *>second, <PyObject *>third, <PyObject *>fourth]
        for n in range(self.inputs):
            find(sources + n, <object>values[n], self.kinds[n])
        return call(self, sources, options, out)

    cdef object single_result(self, const double *row):
        if self.gives_flags:
            return TRUE if row[0] == 1 else FALSE
        if self.result_ndim == 0:
            return PyArray_Scalar(<void *>row, DOUBLE, NULL)
        return array_of(row, self.kinds[self.inputs])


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
        b"twist": twist[::-1] if options & c.HT_LINEAR_FIRST else twist,
    }[<bytes>c.ht_operations[operation.id].units[n]]


cdef cnp.ndarray array_of(const double *row, const ht_kind *kind):
    cdef cnp.npy_intp shape[2]
    shape[0], shape[1] = kind.height, kind.width
    array = new_array(kind.dimensions, shape + 2 - kind.dimensions, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(array), row, kind.height * kind.width * sizeof(double))
    return array


# Reading the inputs.


cdef int number_type(value) noexcept:
    """As the batch layer names it, or -1 if the kernels cannot read `value` where it lies."""
    if not cnp.PyArray_CheckExact(value) or not cnp.PyArray_ISNOTSWAPPED(<cnp.ndarray>value):
        return -1
    cdef int found = cnp.PyArray_TYPE(<cnp.ndarray>value), size
    if found == cnp.NPY_DOUBLE or found == cnp.NPY_FLOAT:
        return c.HT_F64 if found == cnp.NPY_DOUBLE else c.HT_F32
    if not cnp.PyTypeNum_ISINTEGER(found):
        return -1
    size = cnp.PyArray_ITEMSIZE(<cnp.ndarray>value)
    found = c.HT_I64 if cnp.PyTypeNum_ISSIGNED(found) else c.HT_U64
    return found + (size < 8) + (size < 4) + (size < 2)


def is_readable(value):
    """Whether the kernels can read this where it lies, casting as they go."""
    return number_type(value) >= 0


cdef object read_list(PyObject *value, const ht_kind *kind):
    """A list of plain rows as an array, or else None. NumPy would read every number twice."""
    cdef cnp.npy_intp shape[3]
    cdef Py_ssize_t count = length_of(value), i
    cdef cnp.ndarray array = None
    cdef PyObject *row
    cdef int found = 0, last
    cdef double first[c.HT_MAX_COLUMNS]
    cdef double *target = first
    shape[:] = [count, kind.height if kind.dimensions == 2 else kind.width, kind.width]
    # The first row is read twice, so that a list of something else costs no array.
    for i in range(-1, count if count > 0 else -1):
        if i == 0:
            array = new_array(1 + kind.dimensions, shape, cnp.NPY_DOUBLE)
        if i >= 0:
            target = <double *>cnp.PyArray_GETPTR1(array, i)
        row = take(value, max(i, 0))
        last = read_row(<object>row, kind, target) if row != NULL else 0
        drop(row)
        if not last:
            return None
        found |= last
    return cnp.PyArray_Cast(array, cnp.NPY_FLOAT) if found == NARROW else array


cdef object as_array(Operation operation, int n, Source *source, int options):
    """An input that is not one plain row, as an array that the kernels can read."""
    value = <object>source.value
    if number_type(value) < 0:
        array = read_list(source.value, operation.kinds[n])
        if array is None:
            array = inputs.floats(value, operation.arguments[n], unit_of(operation, n, options))
        value = array
        if number_type(value) < 0:
            raise TypeError(f"{operation.arguments[n]} changed while it was being read.")
    source.found = NARROW if is_float32(value) else WIDE
    return value


cdef inline bint is_lazy(Source *source) except -1:
    if source.row != NULL or cnp.PyArray_Check(<object>source.value):
        return False
    return length_of(source.value) < 0 and inputs.is_lazy(<object>source.value)


cdef object run_narrow_row(Operation operation, Source *sources, int options):
    """The result for one row of float32, or None for any other call, and for an error."""
    cdef void *rows[HT_MAX_OPERANDS]
    cdef float number
    cdef ht_outcome outcome
    cdef int n, i, last = operation.inputs
    for n in range(last):
        if sources[n].row == NULL or sources[n].found == WIDE:
            return None
        if sources[n].found == PYTHON_NUMBER and fabs(sources[n].row[0]) > FLT_MAX:
            return None
        for i in range(operation.kinds[n].height * operation.kinds[n].width):
            sources[n].narrow[i] = <float>sources[n].row[i]
        rows[n] = sources[n].narrow
    if not works_in_float32(operation, sources, options, None):
        return None
    result = None
    rows[last] = &number
    if operation.result_ndim > 0:
        result = new_array(operation.result_ndim, operation.result_shape, cnp.NPY_FLOAT)
        rows[last] = cnp.PyArray_DATA(<cnp.ndarray>result)
    outcome.gimbal_lock = False
    if c.ht_kernels_scalar_32.each[operation.id](1, rows, options, &outcome) != 1:
        return None
    if operation.gives_flags:
        return TRUE if number == 1 else FALSE
    return PyArray_Scalar(&number, FLOAT, NULL) if result is None else result


cdef object run_general(Operation operation, Source *sources, int options, object out):
    """The route for all that is not one float64 row, and for every error."""
    cdef PyObject *arrays[4]
    cdef int n
    if operation.has_float32 and not options & FLOAT64:
        result = run_narrow_row(operation, sources, options) if out is None else None
        if result is not None:
            return result
        for n in range(operation.inputs):
            if is_lazy(sources + n):
                from . import lazy

                values = [<object>sources[i].value for i in range(operation.inputs)]
                return lazy.run(operation, options, out, values)
    arrays[:] = [NULL, NULL, NULL, NULL]
    try:
        for n in range(operation.inputs):
            # Reading one argument can run code that changes another.
            if sources[n].row != NULL and sources[n].row != sources[n].space:
                memcpy(sources[n].space, sources[n].row, row_bytes(operation.kinds[n]))
        for n in range(operation.inputs):
            if sources[n].row == NULL:
                array = as_array(operation, n, sources + n, options)
                Py_INCREF(array)
                arrays[n] = <PyObject *>array
        return run_readable(operation, sources, arrays, options, out)
    finally:
        for n in range(operation.inputs):
            Py_XDECREF(arrays[n])


cdef inline size_t row_bytes(const ht_kind *kind) noexcept:
    return kind.height * kind.width * sizeof(double)


cdef list as_given(Operation operation, Source *sources, PyObject **arrays):
    """The inputs, for wording an error."""
    return [
        array_of(sources[n].space, operation.kinds[n]) if arrays[n] == NULL else <object>arrays[n]
        for n in range(operation.inputs)
    ]


cdef bint works_in_float32(Operation operation, Source *sources, int options, object out) noexcept:
    cdef int n, found = 0
    if not operation.has_float32 or options & FLOAT64:
        return False
    if out is not None and cnp.PyArray_ITEMSIZE(<cnp.ndarray>out) > 4 and not operation.gives_flags:
        return False
    if c.ht_operations[operation.id].narrow[0] >= 0:
        return sources[operation.inputs - 1].found == NARROW
    for n in range(operation.inputs):
        found |= sources[n].found
    return found & ~PYTHON_NUMBER == NARROW


cdef object run_readable(
    Operation operation, Source *sources, PyObject **arrays, int options, object out
):
    """Each input is in `arrays`, or else is one row in its source's space."""
    cdef const ht_kind *kind = operation.kinds[operation.inputs]
    cdef Layout layout
    cdef ht_job job
    cdef ht_outcome outcome
    cdef int n
    for n in range(operation.inputs):
        if arrays[n] != NULL and not has_row_shape(<cnp.ndarray>arrays[n], operation.kinds[n]):
            raise errors.wrong_shape(operation, n, (<object>arrays[n]).shape)
    if out is not None and not cnp.PyArray_CheckExact(out):
        inputs.check_out(out, unit_of(operation, operation.inputs, options))
    if out is not None and not can_be_written(out):
        raise errors.unusable_out(out)
    layout.dimensions = 0
    for n in range(operation.inputs):
        if arrays[n] != NULL and not broadcast(&layout, <cnp.ndarray>arrays[n], operation.kinds[n]):
            shapes = [array.shape for array in as_given(operation, sources, arrays)]
            raise errors.no_broadcast(operation, shapes)

    cdef bint narrow = works_in_float32(operation, sources, options, out)
    cdef int result_type = cnp.NPY_FLOAT if narrow else cnp.NPY_DOUBLE
    cdef cnp.ndarray result = destination(
        &layout, kind, cnp.NPY_BOOL if operation.gives_flags else result_type, out
    )
    cdef ptrdiff_t count = 1
    job.operation, job.type, job.options = operation.id, c.HT_F32 if narrow else c.HT_F64, options
    job.dimensions, job.shape = max(layout.dimensions, 1), layout.shape
    layout.shape[0] = 1
    for n in range(layout.dimensions):
        layout.shape[n] = cnp.PyArray_DIM(result, n)
        count *= layout.shape[n]
    for n in range(operation.inputs):
        if arrays[n] == NULL:
            describe_row(&job, &layout, n, sources + n, operation.kinds[n])
            continue
        if result is out and could_be_overwritten(
            <cnp.ndarray>arrays[n], result, operation.kinds[n].dimensions == kind.dimensions
        ):
            copy = (<object>arrays[n]).copy()
            Py_INCREF(copy)
            Py_XDECREF(arrays[n])
            arrays[n] = <PyObject *>copy
        describe(&job, &layout, n, <cnp.ndarray>arrays[n], operation.kinds[n])
        job.operands[n].type = number_type(<object>arrays[n])
    describe(&job, &layout, operation.inputs, result, kind)
    job.operands[operation.inputs].type = job.type

    launch(&job, count, &outcome)
    if outcome.status != c.HT_OK:
        shape = (<object>result).shape[:layout.dimensions]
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


cdef cnp.ndarray destination(Layout *layout, const ht_kind *kind, int result_type, object out):
    """`out` if the kernels can write to it, or else a new array of the batch's shape."""
    cdef cnp.npy_intp shape[HT_MAX_DIMS + 2]
    cdef cnp.ndarray given = <cnp.ndarray>out
    cdef Layout widened
    cdef int d, ndim
    if out is not None and has_row_shape(given, kind):
        widened.dimensions = layout.dimensions
        memcpy(widened.shape, layout.shape, layout.dimensions * sizeof(ptrdiff_t))
        if broadcast(&widened, given, kind):
            layout.dimensions = widened.dimensions
            memcpy(layout.shape, widened.shape, layout.dimensions * sizeof(ptrdiff_t))
    ndim = layout.dimensions + kind.dimensions
    for d in range(layout.dimensions):
        shape[d] = layout.shape[layout.dimensions - 1 - d]
    if kind.dimensions > 0:
        shape[layout.dimensions] = kind.height
        shape[ndim - 1] = kind.width
    if out is None:
        return new_array(ndim, shape, result_type)

    if cnp.PyArray_NDIM(given) != ndim or not cnp.PyArray_CompareLists(
        cnp.PyArray_DIMS(given), shape, ndim
    ):
        raise errors.wrong_out_shape(out.shape, tuple([shape[d] for d in range(ndim)]))
    if cnp.PyArray_TYPE(given) == result_type and cnp.PyArray_ISNOTSWAPPED(given):
        return given
    if out.dtype.kind not in "bf" or not cnp.PyArray_CanCastSafely(
        result_type, cnp.PyArray_TYPE(given)
    ):
        raise errors.wrong_out_type(out.dtype, cnp.PyArray_DescrFromType(result_type))
    return new_array(ndim, shape, result_type)


cdef int launch(const ht_job *job, ptrdiff_t count, ht_outcome *outcome) except -1:
    cdef int shares = 1
    if count < ROWS_TO_RELEASE_GIL:
        outcome[0] = c.ht_run_range(job, 0, count)
        return 0
    cdef ptrdiff_t most = count // (WORK_PER_THREAD // c.ht_operations[job.operation].cost)
    if most > 1:
        shares = min(threads.usable(), most)
    with nogil:
        outcome[0] = c.ht_run_threaded(job, count, shares)
    return 0


# For the modules that do not link the kernels.


cdef bint run_curve(const ht_job *job, const ht_curve *curve) noexcept:
    if job.shape[0] < ROWS_TO_RELEASE_GIL:
        return c.ht_run_curve(job, curve)
    with nogil:
        return c.ht_run_curve(job, curve)


cdef Py_ssize_t place_on_curve(const ht_curve *curve, double *time) noexcept:
    return c.ht_place_on_curve(curve, time)


cdef const void *batch_table() noexcept:
    return &ht_batch_table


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
