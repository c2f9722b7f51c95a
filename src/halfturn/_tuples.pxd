# Tuples of floats, whose allocation would cost more than the mathematics that fills them. As the
# built-in zip does, these reuse an earlier result once nothing else refers to it.
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_New, PyTuple_SET_ITEM


cdef extern from "Python.h":
    """
    /* Only under the GIL does a count of 1 mean sole use. From 3.14 a tuple caches its hash. */
    #if !defined(PYPY_VERSION) && !defined(Py_GIL_DISABLED) && PY_VERSION_HEX < 0x030E0000
    #define ht_is_unshared(object) (Py_REFCNT(object) == 1)
    #else
    #define ht_is_unshared(object) 0
    #endif
    """
    bint ht_is_unshared(PyObject *value)

    ctypedef struct PyFloatObject:
        double ob_fval


# Two, since a caller usually still holds the last result while it asks for the next.
cdef struct Spares:
    PyObject *tuples[2]
    int turn


cdef inline object float_tuple(Spares *spares, const double *numbers, int length):
    """All the calls that share `spares` must ask for one length."""
    cdef PyObject *item
    cdef int i, turn = spares.turn
    cdef PyObject *spare = spares.tuples[turn]
    spares.turn = 1 - turn
    if spare != NULL and ht_is_unshared(spare):
        result = <object>spare
    else:
        result = PyTuple_New(length)
    for i in range(length):
        item = PyTuple_GET_ITEM(result, i)
        if item != NULL and ht_is_unshared(item):
            (<PyFloatObject *>item).ob_fval = numbers[i]
        else:
            number = <object>numbers[i]
            Py_INCREF(number)
            PyTuple_SET_ITEM(result, i, number)
            Py_XDECREF(item)
    # Making the tuple may have run the collector, and through it another call.
    spare = spares.tuples[turn]
    Py_INCREF(result)
    spares.tuples[turn] = <PyObject *>result
    Py_XDECREF(spare)
    return result
