from libc.stdint cimport uint64_t

from .store cimport ht_clock, ht_frames


cdef class FrameTree:
    cdef ht_frames *tree  # the same one for the object's whole life
    cdef ht_clock clock  # for integers in the tree's unit
    cdef uint64_t kept  # the history in nanoseconds
    cdef object __weakref__
