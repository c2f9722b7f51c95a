from libc.stdint cimport uint64_t

from .._core.batch cimport ht_operation
from .store cimport ht_timebase, ht_frames


cdef class FrameTree:
    cdef ht_frames *tree  # the same one for the object's whole life
    cdef ht_timebase timebase  # for integers in the tree's unit
    cdef uint64_t kept  # the history in nanoseconds
    cdef object __weakref__


# ht_frames_lookup, for the modules that do not link it.
cdef const ht_operation *lookup_operation() noexcept nogil
