"""The constant tables of a curve in pieces, for the kernels of csrc/curves."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject
from libc.math cimport INFINITY, NAN, isfinite
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t
from libc.string cimport memset

from .._core.batch cimport HT_F32, HT_F64, HT_I64, HT_MAX_DIMS, HT_SCREW, HT_U64, ht_operand
from .._core.engine cimport (
    FLOAT32,
    FLOAT64,
    Operation,
    Source,
    are_single,
    call,
    find,
    is_float32,
    new_array,
    readable,
    run_row,
)
from .._core.layout cimport Layout, broadcast, describe, number_type
from .._core.single cimport NARROW, STAMP
from .._classes.rotation cimport Rotation
from .._classes.rows cimport Rows, adopt, blank, blank_like, hold

import math

import numpy as np

from .._classes.rigid_transform import RigidTransform
from .._core import errors, inputs, tracks
from .._times import reading
from .._times import options as time_options

cnp.import_array()


cdef extern from "curves/curves.h":
    ctypedef struct ht_clock:
        int64_t origin
        int64_t scale
        int64_t remainder
        double rate
        bint has_gaps
        double float_origin
        double float_remainder
        double ends[2]
        int precision
        bint was_float32
        bint converted
        int exact_quantities

    ctypedef struct ht_span:
        double first
        double last
        ptrdiff_t steps
        int precision

    void ht_count_stamps(ht_clock clock, const int64_t *stamps, ptrdiff_t count, double *counted)
    ht_span ht_span_of_clock(const ht_clock *clock, ptrdiff_t steps)
    double ht_float32_spacing_in(ht_span span, double time)
    bint ht_is_too_coarse(ht_span span, double time)
    bint ht_can_be_too_coarse(ht_span span)

    enum:
        HT_OUTSIDE_RAISE
        HT_OUTSIDE_EXTRAPOLATE
        HT_IN_LONG_STEP
        HT_BEYOND_FLOATS
        HT_SEGMENT_WAY
        HT_SEGMENT_WIDTH

    ctypedef struct ht_curve:
        ht_clock clock
        const double *knots
        ptrdiff_t pieces
        int outside
        bint refuses_gaps
        const void *tables[2][2]
        const ht_operand *samples
        int axis
        ptrdiff_t times
        const ptrdiff_t *chosen
        double longest_step

    void ht_finish_segments(ht_curve *curve, double *segments, const double *last_knot, bint moves)


cdef extern from "sequences/sequences.h":
    enum:
        HT_SPLINE_AT_REST
        HT_SPLINE_POSITIONS


AT_REST = HT_SPLINE_AT_REST
POSITIONS = HT_SPLINE_POSITIONS

cdef type TRANSFORM = RigidTransform, FLOAT32_SCALAR = np.float32
cdef Operation UNIT_SEGMENT = Operation("unit_segment", "rotations", "rotations")
cdef Operation TRANSFORM_SEGMENT = Operation("transform_segment", "rotations", "rotations")
cdef Operation ROTATION = Operation("curve_rotation", "times")
cdef Operation POSE = Operation("curve_transform", "times")
cdef Operation APPLY = Operation("curve_apply", "times", "points")
cdef tuple ADVICE = (
    "To go beyond, make the Slerp with extrapolate=True, or use pose.resample or quat.resample, "
    "which can also hold the ends or give NaN there.",
    "To pass gaps through, make the Slerp with extrapolate=True.",
)


cpdef Rows row_of(members, str name, tuple classes, str hint):
    """A curve's rotations or transforms, as a batch of one of our classes."""
    members = adopt(members)
    if not isinstance(members, classes):
        wanted = inputs.listed([f"a {cls.__name__}" for cls in classes])
        raise TypeError(f"{name} must be {wanted}, not {type(members).__name__}.{hint}")
    cdef cnp.ndarray rows = (<Rows?>members).batch
    if rows is None or cnp.PyArray_NDIM(rows) != 2 or cnp.PyArray_DIM(rows, 0) < 2:
        raise ValueError(f"{name} has shape {members.shape}, but must be a row of at least two.")
    return members


def numbers_of(Rows members not None):
    """What they hold, which the caller must not change."""
    return members.batch


def transforms_of(cnp.ndarray rows not None):
    """A RigidTransform that holds these numbers."""
    return hold(blank(<PyObject *>TRANSFORM, TRANSFORM), rows)


cdef const double *doubles_in(cnp.ndarray array) except NULL:
    if number_type(array) != HT_F64 or not cnp.PyArray_ISCARRAY_RO(array):
        raise TypeError("A curve's tables must be packed float64.")
    return <const double *>cnp.PyArray_DATA(array)


include "timeline.pxi"


cdef bint needs_reading(Source *source, bint takes_float32) noexcept:
    """Whether the times are anything but plain numbers that the kernels take with every digit."""
    if not takes_float32:  # which need a warning
        if source.found == NARROW or number_type(<object>source.value) == HT_F32:
            return True
    if source.found == STAMP or isinstance(<object>source.value, (float, FLOAT32_SCALAR)):
        return not source.found
    return number_type(<object>source.value) in (-1, HT_U64)


@cython.final
cdef class Piecewise:
    """An operation on the numbers of a piece, and on the position in that piece."""

    cdef Operation operation
    cdef ht_curve curve
    cdef int options
    cdef Timeline timeline
    cdef readonly tuple tables
    cdef cnp.ndarray narrow_segments
    cdef Rows identity  # of the results' class, or None for arrays

    def __cinit__(self, Operation operation not None, Timeline timeline not None, int outside):
        self.operation, self.timeline = operation, timeline
        self.curve.knots, self.curve.pieces = doubles_in(timeline.knots), timeline.span.steps
        self.curve.clock, self.curve.outside = timeline.clock, outside

    cdef int set_tables(self, tuple tables, Py_ssize_t count) except -1:
        self.tables = tables
        for n, table in enumerate(tables):
            if len(table) != count:
                raise ValueError("The knots do not match the pieces.")
            self.curve.tables[HT_F64][<int>n] = doubles_in(table)
        return 0

    @staticmethod
    def of_cubics(Operation operation not None, timeline, tuple tables, Rows identity=None):
        """A curve that goes on beyond its ends, over the time since each piece began.

        `identity` is that of the results' class, unless they are arrays.
        """
        cdef Piecewise self = Piecewise(operation, timeline, HT_OUTSIDE_EXTRAPOLATE)
        self.set_tables(tables, self.curve.pieces)
        self.identity = identity
        return self

    @staticmethod
    def of_segments(Rows members not None, timeline, bint extrapolate, bint screw):
        """The segments from each rotation or transform to the next."""
        cdef cnp.ndarray rows = row_of(members, "rotations", (Rows,), "").batch
        cdef bint moves = members.width > 4
        cdef int outside = HT_OUTSIDE_EXTRAPOLATE if extrapolate else HT_OUTSIDE_RAISE
        cdef Piecewise self = Piecewise(POSE if moves else ROTATION, timeline, outside)
        cdef cnp.npy_intp last = cnp.PyArray_DIM(rows, 0) - 1
        cdef cnp.npy_intp[2] shape = [last + 1, HT_SEGMENT_WIDTH]
        cdef cnp.ndarray segments = new_array(2, shape, cnp.NPY_DOUBLE)
        cdef double *numbers = <double *>cnp.PyArray_DATA(segments)
        self.identity = blank(members.family, TRANSFORM if moves else Rotation)
        self.options = HT_SCREW if screw and moves else 0
        self.curve.refuses_gaps = not extrapolate
        self.set_tables((segments,), self.curve.pieces + 1)
        between = TRANSFORM_SEGMENT if moves else UNIT_SEGMENT
        between.run(self.options, segments[:last], rows[:last], rows[1:])
        ht_finish_segments(&self.curve, numbers, <double *>cnp.PyArray_GETPTR1(rows, last), moves)
        return self

    def members(self):
        """The rotations or transforms at the knots of segments."""
        cdef Rows result = blank_like(self.identity, type(self.identity))
        rows = self.tables[0][:, :result.width].copy()
        rows[:, HT_SEGMENT_WAY:] = 0
        return hold(result, rows)

    cdef object find_times(self, times, Source *source, ht_curve *curve):
        """Sets the curve and the source for one call. Returns what they need kept alive."""
        curve[0] = self.curve
        find(source, times, self.operation.kinds[0])
        if not self.timeline.takes_numbers or needs_reading(source, self.timeline.takes_float32):
            times = self.timeline.read(times, self.operation.arguments[0], &curve.clock)
            find(source, times, self.operation.kinds[0])
        return times

    def at(self, times, int options=0):
        """The curve at times of any shape."""
        cdef Source source
        cdef ht_curve curve
        cdef void *rows[2]
        cdef Rows member = None
        _counts = self.find_times(times, &source, &curve)
        if self.identity is not None:
            member = blank_like(self.identity, type(self.identity))
            rows[1] = member.row
            if are_single(self.operation, &source, FLOAT64, rows):
                if run_row(self.operation, &source, rows, self.options | options, &curve):
                    return member
        try:
            result = call(self.operation, &source, self.options | options, None, &curve)
        except errors.Refusal as refusal:
            raise self.timeline.error(times, "times", refusal, ADVICE) from None
        return result if member is None else hold(member, result)

    def move(self, times, points):
        """The points, each moved by the segments at its own time."""
        cdef Source sources[2]
        cdef ht_curve curve
        _counts = self.find_times(times, sources, &curve)
        points = readable(APPLY, 1, points, 0)
        find(sources + 1, points, APPLY.kinds[1])
        if is_float32(points):
            curve.tables[HT_F32][0] = cnp.PyArray_DATA(self.narrowed())
        try:
            return call(APPLY, sources, self.options, None, &curve)
        except errors.Refusal as refusal:
            raise self.timeline.error(times, "times", refusal, ADVICE) from None

    cdef cnp.ndarray narrowed(self):
        """The segments in float32, which last as long as the curve."""
        with cython.critical_section(self):
            segments = self.narrow_segments
        if segments is None:
            with np.errstate(all="ignore"):
                segments = self.tables[0].astype(np.float32)
        with cython.critical_section(self):
            if self.narrow_segments is None:
                self.narrow_segments = segments
            return self.narrow_segments


include "resampling.pxi"
