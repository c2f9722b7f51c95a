cimport cython
cimport numpy as cnp
from libc.stddef cimport ptrdiff_t

from ._batch cimport HT_OK, ht_job, ht_kernel, ht_kind, ht_outcome

# Options that the engine acts on. They lie above the kernels' own bits.
cdef enum:
    FLOAT64 = 1 << 20  # the result is a float64 array in memory, whatever the input
    WARN_AT_LOCK = 1 << 21


@cython.final
cdef class Operation:
    cdef readonly str name
    cdef readonly tuple arguments
    cdef int id
    cdef int inputs
    cdef bint has_float32
    cdef const ht_kind *kinds[5]
    cdef ht_kernel scalar

    cdef object single_result(self, const double *row)
    cdef object try_packed(self, int options, object first, object second, cnp.ndarray spare)
    cdef object run_arrays(self, list values, int options, object out)


cdef inline bint is_plain(const ht_outcome *outcome, int options) noexcept:
    """False means that there is something to say, which run_arrays will do."""
    return outcome.status == HT_OK and not (outcome.gimbal_lock and options & WARN_AT_LOCK)


cdef inline bint run_single(Operation operation, void **rows, int options) noexcept:
    """Runs one float64 row, and returns whether its outcome is plain."""
    cdef ht_outcome outcome
    outcome.gimbal_lock = False
    operation.scalar(1, rows, options, &outcome)
    return is_plain(&outcome, options)


cdef ht_outcome run_job(const ht_job *job, ptrdiff_t count) noexcept nogil
cdef cnp.ndarray new_array(int ndim, const cnp.npy_intp *shape, int number_type)
cdef const void *batch_table() noexcept
