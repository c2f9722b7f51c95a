cimport cython
cimport numpy as cnp
from cpython.object cimport Py_TPFLAGS_IS_ABSTRACT, PyObject, PyTypeObject

from .._core.engine cimport Operation


cdef extern from "Python.h":
    """
    #define ht_type_new(family, cls, empty) \\
        ((PyTypeObject *)(family))->tp_new((PyTypeObject *)(cls), empty, NULL)
    """
    object ht_type_new(PyObject *family, object cls, tuple empty)


cdef extern from "python/objects.h":
    object ht_clone(object original, object cls, size_t size)


# Options for compute() and build(): which inputs are objects of ours, and not a caller's numbers.
cdef enum:
    FIRST_IS_OBJECT = 1 << 22
    SECOND_IS_OBJECT = 1 << 23
    BOTH_ARE_OBJECTS = FIRST_IS_OBJECT | SECOND_IS_OBJECT


# Said here as well, or subclasses in other modules would be tracked by the garbage collector.
@cython.no_gc
cdef class Rows:
    cdef double row[8]  # the numbers of a single one
    cdef cnp.ndarray batch  # None for a single one; else C-ordered, and shared with nothing
    cdef int width
    cdef PyObject *family  # Rotation or RigidTransform
    cdef object __weakref__


cdef inline Rows blank(PyObject *family, object cls):
    """The identity, as an instance of `cls`. No __new__ or __init__ of a subclass runs."""
    return <Rows>ht_type_new(family, cls, ())


cdef inline Rows blank_like(Rows identity, object cls):
    """The same, given the family's own identity, which nothing else may see."""
    if (<PyTypeObject *>cls).tp_flags & Py_TPFLAGS_IS_ABSTRACT:
        return blank(identity.family, cls)  # which refuses, in Python's words
    return <Rows>ht_clone(identity, cls, sizeof(Rows))


cdef cnp.ndarray numbers(Rows rows)
cdef cnp.ndarray copy_numbers(Rows rows)
cdef Rows hold(Rows rows, cnp.ndarray array)
cdef int take_over(Rows rows, Rows made) except -1
cdef Rows copied(Rows rows, object cls)
cdef object compute(Operation operation, int options, object first, object second=*)
cdef Rows build(Rows result, Operation operation, int options, object first, object second=*)
cdef object adopt(object value)
cdef Rows member(PyObject *family, object value, str name)
cdef Rows identities(Rows result, object num, object shape)
cdef Rows concatenated(Rows result, object parts, str name)
cdef object power(Rows base, Operation operation, object n)
cdef int publish(type cls, const char *name) except -1
