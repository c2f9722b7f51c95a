cpdef object nanoseconds_in(item)
cpdef object stamp_of(message)
cdef object edges_in(message)
cdef tuple read_edge(message, double *pose)
