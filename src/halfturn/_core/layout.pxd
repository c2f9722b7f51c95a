"""How the arrays of a call lie in memory, told as the batch layer wants it."""

cimport numpy as cnp
from libc.float cimport FLT_MAX
from libc.math cimport copysign, fabs, isinf
from libc.stddef cimport ptrdiff_t

from .batch cimport (
    HT_F32,
    HT_F64,
    HT_I64,
    HT_MAX_DIMS,
    HT_MAX_OPERANDS,
    HT_U8,
    HT_U64,
    HT_KIND_time,
    ht_kind,
    ht_operand,
)
from .engine cimport Source
from .single cimport NARROW, PYTHON_NUMBER, STAMP


# What operands point to. Another thread may change an array's own shape. Since shapes broadcast
# from their ends, they are held at the ends of these arrays.
cdef struct Layout:
    int start
    ptrdiff_t shape[HT_MAX_DIMS]
    ptrdiff_t strides[HT_MAX_OPERANDS][HT_MAX_DIMS]


cdef inline int number_type(value) noexcept:
    """As the batch layer names it, or -1 if the kernels cannot read `value` where it lies."""
    if not cnp.PyArray_CheckExact(value) or not cnp.PyArray_ISNOTSWAPPED(<cnp.ndarray>value):
        return -1
    cdef int found = cnp.PyArray_TYPE(<cnp.ndarray>value), size
    if found == cnp.NPY_DOUBLE or found == cnp.NPY_FLOAT:
        return HT_F64 if found == cnp.NPY_DOUBLE else HT_F32
    if not cnp.PyTypeNum_ISINTEGER(found):
        return HT_U8 if found == cnp.NPY_BOOL else -1
    size = cnp.PyArray_ITEMSIZE(<cnp.ndarray>value)
    found = HT_I64 if cnp.PyTypeNum_ISSIGNED(found) else HT_U64
    return found + (size < 8) + (size < 4) + (size < 2)


cdef inline bint broadcast(Layout *layout, cnp.ndarray array, const ht_kind *kind) noexcept:
    """Widens the batch's shape to take in `array`. Where it cannot, it changes nothing."""
    cdef int start = HT_MAX_DIMS - (cnp.PyArray_NDIM(array) - kind.dimensions), d
    cdef ptrdiff_t length
    for d in range(max(start, layout.start), HT_MAX_DIMS):
        length = cnp.PyArray_DIM(array, d - start)
        if length != 1 and layout.shape[d] != 1 and length != layout.shape[d]:
            return False
    for d in range(start, HT_MAX_DIMS):
        if d < layout.start or layout.shape[d] == 1:
            layout.shape[d] = cnp.PyArray_DIM(array, d - start)
    layout.start = min(layout.start, start)
    return True


cdef inline void point_to(ht_operand *operand, Layout *layout, int n, const ht_kind *kind) noexcept:
    """Gives the operand the batch's shape, which must have a dimension, and strides of zero."""
    cdef int d
    for d in range(layout.start, HT_MAX_DIMS):
        layout.strides[n][d] = 0
    operand.kind, operand.dimensions = kind, HT_MAX_DIMS - layout.start
    operand.shape, operand.strides = layout.shape + layout.start, layout.strides[n] + layout.start


cdef inline void describe(
    ht_operand *operand, Layout *layout, int n, cnp.ndarray array, const ht_kind *kind
) noexcept:
    cdef int ndim = cnp.PyArray_NDIM(array), leading = ndim - kind.dimensions, d
    point_to(operand, layout, n, kind)
    for d in range(leading):
        if cnp.PyArray_DIM(array, d) != 1:
            layout.strides[n][HT_MAX_DIMS - leading + d] = cnp.PyArray_STRIDE(array, d)
    operand.data, operand.type = cnp.PyArray_BYTES(array), number_type(array)
    operand.across = cnp.PyArray_STRIDE(array, ndim - 1) if kind.dimensions > 0 else 0
    operand.down = cnp.PyArray_STRIDE(array, ndim - 2) if kind.dimensions > 1 else 0


cdef inline int type_of(Source *source) noexcept:
    """The type that a row came in."""
    return HT_I64 if source.found == STAMP else HT_F32 if source.found == NARROW else HT_F64


cdef inline void *narrowed(Source *source, const ht_kind *kind) noexcept:
    """A row in float32. A Python number beside float32 arrays must not turn into infinity."""
    cdef int i
    for i in range(kind.height * kind.width):
        source.narrow[i] = <float>source.row[i]
    if source.found == PYTHON_NUMBER and fabs(source.row[0]) > FLT_MAX and not isinf(source.row[0]):
        source.narrow[0] = <float>copysign(FLT_MAX, source.row[0])
    return source.narrow


cdef inline void describe_row(
    ht_operand *operand, Layout *layout, int n, Source *source, const ht_kind *kind, int job_type
) noexcept:
    """It goes back to the type that it came in, so that it fares as a batch of it would."""
    point_to(operand, layout, n, kind)
    operand.data, operand.type = <char *>source.row, type_of(source)
    if source.found == PYTHON_NUMBER and kind.id != HT_KIND_time:
        operand.type = job_type
    if operand.type == HT_F32:
        operand.data = <char *>narrowed(source, kind)
    operand.across = sizeof(float) if operand.type == HT_F32 else sizeof(double)
    operand.down = kind.width * operand.across


cdef inline void join_dimensions(ht_operand *operands, Layout *layout, int count) noexcept:
    """Joins neighbouring dimensions where every operand allows it, so that runs are long."""
    cdef int last = HT_MAX_DIMS - 1, d, n
    cdef bint joins
    for d in range(HT_MAX_DIMS - 2, layout.start - 1, -1):
        joins = True
        for n in range(count):
            joins &= layout.strides[n][d] == layout.shape[last] * layout.strides[n][last]
        if joins or layout.shape[d] == 1:
            layout.shape[last] *= layout.shape[d]
            continue
        last -= layout.shape[last] != 1
        layout.shape[last] = layout.shape[d]
        for n in range(count):
            layout.strides[n][last] = layout.strides[n][d]
    for n in range(count):
        operands[n].dimensions = HT_MAX_DIMS - last
        operands[n].shape, operands[n].strides = layout.shape + last, layout.strides[n] + last


cdef inline (size_t, size_t) extent(cnp.ndarray array) noexcept:
    cdef size_t low = <size_t>cnp.PyArray_BYTES(array), high = low + cnp.PyArray_ITEMSIZE(array)
    cdef ptrdiff_t reach
    cdef int d
    for d in range(cnp.PyArray_NDIM(array)):
        reach = (cnp.PyArray_DIM(array, d) - 1) * cnp.PyArray_STRIDE(array, d)
        if reach < 0:
            low += reach
        else:
            high += reach
    return low, high


cdef inline bint lies_among(cnp.ndarray source, cnp.ndarray out, bint alike) noexcept:
    """Whether their ranges of memory meet, other than row for row.

    `alike` says that their rows have equally many dimensions.
    """
    cdef (size_t, size_t) read = extent(source), written = extent(out)
    if read[1] <= written[0] or written[1] <= read[0]:
        return False
    return not (
        alike
        and cnp.PyArray_TYPE(source) == cnp.PyArray_TYPE(out)
        and cnp.PyArray_BYTES(source) == cnp.PyArray_BYTES(out)
        and cnp.PyArray_SAMESHAPE(source, out)
        and cnp.PyArray_CompareLists(
            cnp.PyArray_STRIDES(source), cnp.PyArray_STRIDES(out), cnp.PyArray_NDIM(out)
        )
    )


cdef inline bint can_be_written(out) noexcept:
    cdef cnp.ndarray array = <cnp.ndarray>out
    cdef int d
    if not cnp.PyArray_Check(out) or not cnp.PyArray_ISWRITEABLE(array):
        return False
    for d in range(cnp.PyArray_NDIM(array)):
        if cnp.PyArray_STRIDE(array, d) == 0 and cnp.PyArray_DIM(array, d) > 1:
            return cnp.PyArray_SIZE(array) == 0
    return True
