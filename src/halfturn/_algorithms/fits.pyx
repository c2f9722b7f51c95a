"""Runs the reductions that fit a rotation to a whole batch.

These functions return None for bad input. Their callers then word the error.
"""

cimport numpy as cnp
from libc.string cimport memcpy

from .._core.batch cimport HT_MAX_DIMS
from .._core.engine cimport Operation, Source, find, new_array, readable, read_and_run, scalar_of
from .._core.single cimport has_row_shape

import warnings

from .._core.errors import Refusal

cnp.import_array()


cdef extern from "fits/fits.h":
    enum:
        HT_FIT_POINTS
        HT_FIT_SCALE
        HT_FIT_SENSITIVITY
        HT_FIT_SKIP_GAPS
        HT_FIT_TIED

    ctypedef struct ht_alignment:
        double pose[8]
        double scale
        double misfit
        double sensitivity[9]


cdef Operation ALIGN = Operation("align", "a", "b", "weights")
cdef Operation UNIT_MEAN = Operation("unit_mean", "the rotations", "weights")
cdef Operation TRANSFORM_MEAN = Operation("transform_mean", "the transforms", "weights")


cdef bint reduced(
    Operation operation, tuple values, int options, result, str tie, bint refuse_ties
) except -1:
    cdef Source sources[3]
    cdef int n
    for n in range(operation.inputs):
        find(sources + n, values[n], operation.kinds[n])
    try:
        read_and_run(operation, sources, options, result, NULL)
        return True
    except Refusal as refusal:
        if refusal.status != HT_FIT_TIED:
            return False
    if refuse_ties:
        raise ValueError(tie)
    warnings.warn(tie, stacklevel=2)  # past our one caller that is in Python
    return True


cdef Py_ssize_t count_of(cnp.ndarray vectors) noexcept:
    """How many there are in one vector or a row of them, or -1 for any other shape."""
    if cnp.PyArray_NDIM(vectors) > 2 or not has_row_shape(vectors, ALIGN.kinds[0]):
        return -1
    return cnp.PyArray_SIZE(vectors) // 3


cdef bint aligned(
    a, b, weights, int options, ht_alignment *found, str tie, bint refuse_ties
) except -1:
    cdef cnp.ndarray result = new_array(1, ALIGN.result_shape, cnp.NPY_DOUBLE)
    a, b = readable(ALIGN, 0, a, 0), readable(ALIGN, 1, b, 0)
    cdef Py_ssize_t count = count_of(a)
    if count < 0 or count_of(b) != count:
        return False
    shares = 1.0 if weights is None else <object>readable(ALIGN, 2, weights, 0)
    if weights is not None and shares.shape != (count,):
        return False
    if not reduced(ALIGN, (a, b, shares), options, result, tie, refuse_ties):
        return False
    memcpy(found, cnp.PyArray_DATA(result), sizeof(ht_alignment))
    return True


cdef cnp.ndarray array_of(const double *numbers, int dimensions, cnp.npy_intp length):
    cdef cnp.npy_intp[2] shape = [length, length]
    cdef cnp.ndarray array = new_array(dimensions, shape, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(array), numbers, cnp.PyArray_NBYTES(array))
    return array


def align_vectors(a, b, weights, bint return_sensitivity, bint refuse_ties, /):
    """The quaternion, the root of the sum of squares, and the sensitivity if it is asked for."""
    cdef ht_alignment found
    cdef int options = HT_FIT_SENSITIVITY if return_sensitivity else 0
    tie = "The vectors do not fix one best rotation: they are all in line, or mirrored."
    if not aligned(a, b, weights, options, &found, tie, refuse_ties):
        return None
    quat, rssd = array_of(found.pose, 1, 4), scalar_of(ALIGN, found.misfit)
    return (quat, rssd, array_of(found.sensitivity, 2, 3)) if return_sensitivity else (quat, rssd)


def align_points(a, b, weights, bint scale, bint skip_gaps, /):
    """A RigidTransform's row, the scale, and the root of the mean square."""
    cdef ht_alignment found
    cdef int options = HT_FIT_POINTS | (HT_FIT_SCALE if scale else 0)
    options |= HT_FIT_SKIP_GAPS if skip_gaps else 0
    tie = "The points do not fix one best rotation: they are all in line, or mirrored."
    if not aligned(a, b, weights, options, &found, tie, False):
        return None
    return array_of(found.pose, 1, 8), scalar_of(ALIGN, found.scale), scalar_of(ALIGN, found.misfit)


def means(cnp.ndarray rows not None, weights, int kept, bint refuse_ties, /):
    """Means of a Rotation's or a RigidTransform's rows, over all but `kept` first dimensions."""
    cdef cnp.npy_intp shape[HT_MAX_DIMS + 1]
    cdef int last = cnp.PyArray_NDIM(rows) - 1
    if not 0 <= kept <= last:
        raise ValueError("The rows do not have so many dimensions.")
    memcpy(shape, cnp.PyArray_DIMS(rows), kept * sizeof(cnp.npy_intp))
    shape[kept] = cnp.PyArray_DIM(rows, last)
    result = new_array(kept + 1, shape, cnp.NPY_DOUBLE)
    operation = UNIT_MEAN if shape[kept] == 4 else TRANSFORM_MEAN
    tie = "The rotations do not fix one mean: they are spread evenly round a turn."
    return result if reduced(operation, (rows, weights), 0, result, tie, refuse_ties) else None
