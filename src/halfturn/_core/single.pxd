# The readers of one row. The C compiler warns where what they return is dropped.
cimport numpy as cnp
from cpython.object cimport PyObject

from .batch cimport ht_kind


cdef extern from "python/readers.h":
    enum:
        WIDE "HT_FOUND_WIDE"
        NARROW "HT_FOUND_NARROW"
        PYTHON_NUMBER "HT_FOUND_PYTHON"
        STAMP "HT_FOUND_STAMP"

    int read_number "ht_read_scalar"(PyObject *value, double *number)
    int read_stamp "ht_read_stamp"(PyObject *value, void *stamp)
    int read_numbers "ht_read_numbers"(PyObject *value, int length, double *row)
    int read_row "ht_read_row"(object value, const ht_kind *kind, double *row)
    bint has_row_shape "ht_has_row_shape"(cnp.ndarray array, const ht_kind *kind)
    Py_ssize_t length_of "ht_length"(PyObject *value)
    PyObject *take "ht_take"(PyObject *items, Py_ssize_t i)
    void drop "ht_drop"(PyObject *item)
