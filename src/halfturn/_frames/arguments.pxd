# `unit` is a tree's timebase, for integers.
cimport numpy as cnp
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int64_t, uint64_t

from .._core.batch cimport HT_F32, HT_F64, HT_I64, HT_KIND_time, ht_kind
from .._core.engine cimport Source, find
from .._core.layout cimport number_type, type_of
from .store cimport ht_name, ht_timebase


cdef object find_other_times(
    const ht_timebase *unit, value, str name, Source *source, ht_timebase *timebase
)
cdef int precision_of_stamps(const ht_timebase *timebase, int64_t largest) except -1
cdef cnp.ndarray read_stamps(const ht_timebase *unit, value, str name, int *precision)
cdef int read_length(const ht_timebase *unit, value, str name, uint64_t *length) except -1
cdef bint read_plain_pose(value, bint scalar_first, double *pose) noexcept


cdef inline int read_name(value, str argument, ht_name *name) except -1:
    """The text lasts as long as `value`."""
    cdef Py_ssize_t length
    if not isinstance(value, str):
        raise TypeError(f"{argument} must be a frame's name, not {type(value).__name__}.")
    name.text = PyUnicode_AsUTF8AndSize(value, &length)
    name.length = length
    return 0


cdef inline void find_time(Source *source, value) noexcept:
    cdef ht_kind kind = ht_kind(b"time", HT_KIND_time, 0, 1, 1)
    find(source, value, &kind)


cdef inline bint find_plain_times(
    const ht_timebase *unit, value, Source *source, ht_timebase *timebase
) noexcept:
    """Whether `value` is one number or an array that the kernels read as it is."""
    find_time(source, value)
    cdef int number = type_of(source) if source.row != NULL else number_type(value)
    timebase[0] = unit[0]
    timebase.precision = 64 if number == HT_F64 else 32 if number == HT_F32 else 0
    return timebase.precision or number == HT_I64


cdef inline object find_times(
    const ht_timebase *unit, value, str name, Source *source, ht_timebase *timebase
):
    """Returns what must be kept alive while `source` is used."""
    if find_plain_times(unit, value, source, timebase):
        return value
    return find_other_times(unit, value, name, source, timebase)
