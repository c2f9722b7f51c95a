cpdef double number(value) except? -1
cpdef tuple entries(value, Py_ssize_t length)
cpdef tuple vector(value, Py_ssize_t length)
cpdef double defect(matrix, Py_ssize_t size) except -1
