"""How the arrays of a call lie in memory, told as the batch layer wants it."""

cimport numpy as cnp
from libc.float cimport FLT_MAX
from libc.math cimport copysign, fabs, isinf
from libc.stddef cimport ptrdiff_t

from .batch cimport HT_F32, HT_F64, HT_MAX_DIMS, HT_MAX_OPERANDS, ht_job, ht_kind
from .engine cimport Source
from .single cimport NARROW, PYTHON_NUMBER


cdef struct Layout:
    int dimensions
    ptrdiff_t shape[HT_MAX_DIMS]
    ptrdiff_t strides[HT_MAX_OPERANDS][HT_MAX_DIMS]


cdef inline bint broadcast(Layout *layout, cnp.ndarray array, const ht_kind *kind) noexcept:
    """Widens the batch's shape, held last dimension first, to take in `array`."""
    cdef int leading = cnp.PyArray_NDIM(array) - kind.dimensions, d
    cdef ptrdiff_t length
    for d in range(leading):
        length = cnp.PyArray_DIM(array, leading - 1 - d)
        if d >= layout.dimensions or layout.shape[d] == 1:
            layout.shape[d] = length
        elif length != 1 and length != layout.shape[d]:
            return False
    layout.dimensions = max(layout.dimensions, leading)
    return True


cdef inline void describe(
    ht_job *job, Layout *layout, int n, cnp.ndarray array, const ht_kind *kind
) noexcept:
    cdef int ndim = cnp.PyArray_NDIM(array), leading = ndim - kind.dimensions, d, own
    for d in range(job.dimensions):
        own = d - (job.dimensions - leading)
        if own < 0 or cnp.PyArray_DIM(array, own) == 1:
            layout.strides[n][d] = 0
        else:
            layout.strides[n][d] = cnp.PyArray_STRIDE(array, own)
    job.operands[n].data = cnp.PyArray_BYTES(array)
    job.operands[n].strides = layout.strides[n]
    job.operands[n].across = cnp.PyArray_STRIDE(array, ndim - 1) if kind.dimensions > 0 else 0
    job.operands[n].down = cnp.PyArray_STRIDE(array, ndim - 2) if kind.dimensions > 1 else 0


cdef inline void describe_row(
    ht_job *job, Layout *layout, int n, Source *source, const ht_kind *kind
) noexcept:
    cdef int d, size = sizeof(double)
    cdef double *row = source.space
    job.operands[n].data, job.operands[n].type = <char *>row, HT_F64
    if source.found == PYTHON_NUMBER and job.type == HT_F32 and not isinf(row[0]):
        # Beside float32 arrays, it must not turn into infinity.
        row[0] = copysign(FLT_MAX, row[0]) if fabs(row[0]) > FLT_MAX else row[0]
    elif source.found == NARROW:
        # It goes back to the type that it came in, so that it fares as a batch of it would.
        size = sizeof(float)
        for d in range(kind.height * kind.width):
            source.narrow[d] = <float>row[d]
        job.operands[n].data, job.operands[n].type = <char *>source.narrow, HT_F32
    for d in range(job.dimensions):
        layout.strides[n][d] = 0
    job.operands[n].strides = layout.strides[n]
    job.operands[n].down, job.operands[n].across = kind.width * size, size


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
