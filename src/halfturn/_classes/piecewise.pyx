"""The tables of a curve in pieces, and their way to the C that evaluates it."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject
from libc.math cimport INFINITY, fabs, isfinite
from libc.stddef cimport ptrdiff_t
from libc.string cimport memcpy, memset

from .._core.batch cimport HT_F32, HT_F64, HT_SCREW, ht_curve, ht_job, ht_kind, ht_operand
from .._core.engine cimport (
    Operation,
    is_float32,
    new_array,
    number_type,
    place_on_curve,
    read_list,
    run_curve,
    run_single,
)
from .._core.single cimport NARROW, has_row_shape, read_row
from .rotation cimport Rotation
from .rows cimport Rows, adopt, blank, hold

import numpy as np

from .._core import inputs
from .rigid_transform import RigidTransform

cnp.import_array()

cdef enum:
    SEGMENT = 14  # numbers in all, which is the most that a piece may have
    SEGMENT_START = 7
    FEW_SEGMENTS = 8

cdef double EXACT_INTEGERS = 2.0**53
cdef ht_kind NUMBER = ht_kind(b"number", 0, 1, 1)
cdef type TRANSFORM = RigidTransform
cdef Operation UNIT_SEGMENT = Operation("unit_segment", "rotations", "rotations")
cdef Operation TRANSFORM_SEGMENT = Operation("transform_segment", "rotations", "rotations")
cdef Operation SEGMENT_ROTATION = Operation("segment_rotation", "rotations", "times")
cdef Operation SEGMENT_TRANSFORM = Operation("segment_transform", "rotations", "times")
cdef Operation SEGMENT_APPLY = Operation("segment_apply", "rotations", "times", "points")


cdef object plain_array(value, const ht_kind *kind):
    """One row or a 1-D batch of plain numbers, as an array that C can read, or else None."""
    cdef double row[3]
    cdef cnp.npy_intp width = kind.width
    cdef int found
    if number_type(value) >= 0:
        if cnp.PyArray_NDIM(<cnp.ndarray>value) > kind.dimensions + 1:
            return None
        return value if has_row_shape(<cnp.ndarray>value, kind) else None
    found = read_row(value, kind, row)
    if not found:
        return read_list(<PyObject *>value, kind)
    array = new_array(kind.dimensions, &width, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(array), row, width * sizeof(double))
    return cnp.PyArray_Cast(array, cnp.NPY_FLOAT) if found == NARROW else array


cdef inline ptrdiff_t count_of(cnp.ndarray array, const ht_kind *kind) noexcept:
    """The rows of what `plain_array` gives, or -1 for one alone."""
    return cnp.PyArray_DIM(array, 0) if cnp.PyArray_NDIM(array) > kind.dimensions else -1


def plain_knots(times, Py_ssize_t count):
    """A float64 copy of `count` rising times that are plain numbers, or else None."""
    cdef cnp.ndarray row = plain_array(times, &NUMBER)
    if row is None or count_of(row, &NUMBER) != count:
        return None
    if is_float32(row):
        row = inputs.cast(row)
    elif row is times:
        row = cnp.PyArray_Cast(row, cnp.NPY_DOUBLE)
    cdef const double *knots = <const double *>cnp.PyArray_DATA(row)
    cdef double previous = -INFINITY
    cdef Py_ssize_t i
    for i in range(count):
        if not (knots[i] > previous and fabs(knots[i]) < EXACT_INTEGERS):
            return None
        previous = knots[i]
    return row


cpdef Rows row_of_members(members, bint may_move):
    """A curve's rotations, or its transforms if it `may_move`, as a batch of ours."""
    members = adopt(members)
    if not isinstance(members, Rotation) and not (may_move and isinstance(members, TRANSFORM)):
        wanted = "a Rotation or a RigidTransform" if may_move else "a Rotation"
        raise TypeError(f"rotations must be {wanted}, not {type(members).__name__}.")
    cdef cnp.ndarray rows = (<Rows>members).batch
    if rows is None or cnp.PyArray_NDIM(rows) != 2 or cnp.PyArray_DIM(rows, 0) < 2:
        raise ValueError(f"rotations has shape {members.shape}, but must be a row of at least two.")
    return members


cdef void describe(ht_operand *operand, cnp.ndarray array, const ht_kind *kind, ptrdiff_t *step):
    cdef int last = cnp.PyArray_NDIM(array) - 1
    step[0] = cnp.PyArray_STRIDE(array, 0) if count_of(array, kind) > 1 else 0
    operand.data, operand.type, operand.strides = cnp.PyArray_BYTES(array), number_type(array), step
    operand.across = cnp.PyArray_STRIDE(array, last) if kind.dimensions else 0
    operand.down = kind.width * operand.across


@cython.final
cdef class Piecewise:
    """An operation on the numbers of a piece, and on the position in that piece."""

    cdef Operation operation
    cdef ht_curve curve
    cdef int options
    cdef cnp.ndarray knots
    cdef readonly tuple tables
    cdef tuple narrow_tables
    cdef type family  # of the results, or None for arrays

    @staticmethod
    def of_cubics(Operation operation not None, knots, tables):
        """A curve that goes on beyond its ends, over the time since each piece began."""
        cdef Piecewise self = Piecewise.__new__(Piecewise)
        *shapes, time, result = operation.row_shapes
        sizes = [int(np.prod(shape)) for shape in shapes]
        if time != () or len(sizes) > 2 or sum(sizes) > SEGMENT or result not in ((3,), (4,)):
            raise ValueError(f"{operation.name} cannot be evaluated on pieces")
        self.tables = tuple([
            np.ascontiguousarray(table, np.float64).reshape(len(knots) - 1, size)
            for table, size in zip(tables, sizes, strict=True)
        ])
        self.operation, self.family = operation, Rotation if result == (4,) else None
        self.set_knots(knots, len(self.tables[0]) + 1, True)
        return self

    @staticmethod
    def of_segments(members, knots, bint extrapolate, bint screw):
        """The segments from each rotation or transform to the next."""
        cdef Piecewise self = Piecewise.__new__(Piecewise)
        members = row_of_members(members, True)
        cdef cnp.ndarray rows = (<Rows>members).batch
        cdef bint moves = (<Rows>members).width > 4
        cdef Operation between = TRANSFORM_SEGMENT if moves else UNIT_SEGMENT
        cdef cnp.npy_intp shape[2]
        cdef cnp.npy_intp last = cnp.PyArray_DIM(rows, 0) - 1, i
        cdef void *operands[3]
        cdef const double *way
        shape[0], shape[1] = last + 1, SEGMENT
        cdef cnp.ndarray segments = new_array(2, shape, cnp.NPY_DOUBLE)
        self.family = TRANSFORM if moves else Rotation
        self.operation = SEGMENT_TRANSFORM if moves else SEGMENT_ROTATION
        self.options = HT_SCREW if screw and moves else 0
        self.tables, self.curve.fractions = (segments,), True
        for i in range(last if last <= FEW_SEGMENTS else 0):
            operands[:] = [
                cnp.PyArray_GETPTR1(rows, i),
                cnp.PyArray_GETPTR1(rows, i + 1),
                cnp.PyArray_GETPTR1(segments, i),
            ]
            run_single(between, operands, self.options)
        if last > FEW_SEGMENTS:
            between.run(self.options, segments[:last], rows[:last], rows[1:])
        for i in range(last):
            # Its angle and its step.
            way = <const double *>cnp.PyArray_GETPTR2(segments, i, SEGMENT - 4)
            self.curve.has_gaps |= not isfinite(way[0] + way[1] + way[2] + way[3])
        # The last segment only holds the last knot.
        memset(cnp.PyArray_GETPTR1(segments, last), 0, SEGMENT * sizeof(double))
        memcpy(
            cnp.PyArray_GETPTR1(segments, last),
            cnp.PyArray_GETPTR1(rows, last),
            (SEGMENT_START if moves else 4) * sizeof(double),
        )
        self.set_knots(knots, last + 1, extrapolate)
        return self

    cdef int set_knots(self, knots, ptrdiff_t count, bint extrapolate) except -1:
        self.knots = cnp.PyArray_FROMANY(knots, cnp.NPY_DOUBLE, 1, 1, cnp.NPY_ARRAY_CARRAY_RO)
        if not 2 <= cnp.PyArray_DIM(self.knots, 0) == count:
            raise ValueError("the knots do not match the pieces")
        self.curve.knots = <const double *>cnp.PyArray_DATA(self.knots)
        self.curve.pieces = cnp.PyArray_DIM(self.knots, 0) - 1
        self.curve.tables, self.curve.extrapolate = len(self.tables), extrapolate
        return 0

    def members(self):
        """The rotations or transforms at the knots of segments."""
        cdef Rows result = blank(<PyObject *>self.family, self.family)
        rows = self.tables[0][:, :result.width].copy()
        rows[:, SEGMENT_START:] = 0
        return hold(result, rows)

    cdef bint run(self, Operation operation, tuple tables, tuple arrays, ptrdiff_t count) except -1:
        """`arrays` are the times, any other input, and the result."""
        cdef ht_job job
        cdef ptrdiff_t steps[4]
        cdef cnp.ndarray array
        cdef int n
        for n, array in enumerate(tables + arrays):
            describe(job.operands + n, array, operation.kinds[n], steps + n)
            if n < self.curve.tables:
                steps[n] = cnp.PyArray_DIM(array, 1) * cnp.PyArray_ITEMSIZE(array)
        job.operation, job.options = operation.id, self.options
        job.type = job.operands[operation.inputs].type
        job.dimensions, job.shape = 1, &count
        return run_curve(&job, &self.curve)

    cdef object at_one(self, double time):
        cdef void *rows[4]
        cdef double row[3]
        cdef Py_ssize_t piece = place_on_curve(&self.curve, &time)
        cdef Rows member = None
        cdef int n, last = self.curve.tables
        if piece < 0:
            return None
        for n in range(last):
            rows[n] = cnp.PyArray_GETPTR1(<cnp.ndarray>self.tables[n], piece)
        rows[last], rows[last + 1] = &time, row
        if self.family is not None:
            member = blank(<PyObject *>self.family, self.family)
            rows[last + 1] = member.row
        if not run_single(self.operation, rows, self.options):
            return None
        return self.operation.single_result(row) if member is None else member

    def at(self, times):
        """The curve at one plain number or a row of them, or else None, as when out of range."""
        cdef double time
        cdef cnp.npy_intp shape[2]
        if not self.curve.has_gaps and read_row(times, &NUMBER, &time):
            return self.at_one(time)
        cdef cnp.ndarray given = plain_array(times, &NUMBER)
        if given is None:
            return None
        shape[:] = [count_of(given, &NUMBER), self.operation.kinds[self.operation.inputs].width]
        cdef bint one = shape[0] < 0
        result = new_array(2 - one, shape + one, cnp.NPY_DOUBLE)
        if not self.run(self.operation, self.tables, (given, result), abs(shape[0])):
            return None
        if self.family is None:
            return result
        return hold(blank(<PyObject *>self.family, self.family), result)

    def move(self, times, points, out=None):
        """Plain points, each moved by the segments at its own time, or else None.

        Either may be one for all. `out` must be what the result would be, but may be strided.
        """
        cdef const ht_kind *point = SEGMENT_APPLY.kinds[2]
        cdef cnp.ndarray when = plain_array(times, &NUMBER), cloud = plain_array(points, point)
        cdef cnp.npy_intp shape[2]
        if when is None or cloud is None or not self.curve.fractions:
            return None
        cdef ptrdiff_t first = count_of(when, &NUMBER), second = count_of(cloud, point)
        if first != second and abs(first) != 1 and abs(second) != 1:
            return None
        shape[:] = [second if first < 0 or (first == 1 and second >= 0) else first, 3]
        cdef bint one = shape[0] < 0, narrow = is_float32(cloud)
        if out is None:
            out = new_array(2 - one, shape + one, cnp.NPY_FLOAT if narrow else cnp.NPY_DOUBLE)
        elif number_type(out) != (HT_F32 if narrow else HT_F64) or out.shape != (shape[0], 3):
            raise TypeError("out does not match the points")
        tables = self.narrowed() if narrow else self.tables
        return out if self.run(SEGMENT_APPLY, tables, (when, cloud, out), abs(shape[0])) else None

    cdef tuple narrowed(self):
        with cython.critical_section(self):
            tables = self.narrow_tables
        if tables is None:
            with np.errstate(all="ignore"):
                tables = (self.tables[0].astype(np.float32),)
            with cython.critical_section(self):
                self.narrow_tables = tables
        return tables
