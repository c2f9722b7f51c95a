from .._core.engine cimport Operation


cdef int convert(Operation operation, int options, const double *row, double *result) except -1
cdef int sequence(axes) except -1
cdef int read_several(value, str name, int count, str unit, double *row) except -1
cdef int read_vector(value, str name, double *v) except -1
cdef int read_homogeneous(matrix, double *m) except -1
cdef int read_quaternion(value, str name, double *q) except -1
cdef int read_rotation(value, str name, double *q) except -1
cdef int read_euler(ai, aj, ak, axes, double *q) except -1
cdef int read_matrix(matrix, double *q) except -1
cdef int read_turn(Operation operation, angle, axis, double *q) except -1
