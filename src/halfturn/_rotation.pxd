from ._rows cimport Rows


cdef class Rotation(Rows):
    pass
