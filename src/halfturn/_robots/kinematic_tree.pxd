cimport cython

from .robots cimport ht_robot


@cython.final
cdef class Tables:
    cdef ht_robot *robot
    cdef object structure


cdef class KinematicTree:
    cdef Tables tables  # None until the tree has its joints, and then never replaced
    cdef tuple operations  # for each kernel, a dict by the links that were asked for
    cdef list edges_alone  # filled on first use, which threads may do at once
    cdef object limit_array
    cdef object __weakref__
