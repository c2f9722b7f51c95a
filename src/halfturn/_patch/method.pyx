"""The methods of the stand-ins. A Python function round each would cost more than the call."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject, PyTypeObject

from .._classes.rows cimport Rows, blank, take_over
from .._core.engine cimport call_through

from types import MethodType

cnp.import_array()


ctypedef object (*FastMethod)(PyObject *self, PyObject **args, Py_ssize_t count, PyObject *names)


cdef extern from "python/objects.h":
    void *ht_fast_method(object method)


cdef extern from "Python.h":
    unsigned long Py_TPFLAGS_METHOD_DESCRIPTOR
    object PyObject_Vectorcall(object function, PyObject **args, size_t count, PyObject *names)
    object PyVectorcall_Call(object function, tuple args, dict keywords)
    Py_ssize_t PyVectorcall_NARGS(size_t count)


cdef enum:
    MOST_ARGUMENTS = 8

# The stand-in for each of our classes. It is filled once, under the import lock.
FOR_FAMILY = {}
cdef dict STAND_INS = FOR_FAMILY


cdef Rows viewed(Rows rows, cls):
    """An instance of `cls` that shares the numbers of `rows`. Only one of the two may be kept."""
    cdef Rows view = blank(rows.family, cls)
    take_over(view, rows)
    return view


cpdef standing_in(value):
    """A result that nothing else holds, with its rotations and transforms as stand-ins."""
    # Most are pairs, for which going through a list is slow.
    if type(value) is tuple and len(<tuple>value) == 2:
        return standing_in((<tuple>value)[0]), standing_in((<tuple>value)[1])
    if type(value) is tuple:
        return tuple([standing_in(item) for item in <tuple>value])
    if not isinstance(value, Rows):
        return value
    cls = STAND_INS[<object>(<Rows>value).family]
    return value if type(value) is cls else viewed(value, cls)


@cython.final
cdef class Method:
    """Calls `ours`. If that refuses, `second_opinion(error, args, keywords)` has the last word.

    `first` is "object" if the first argument gives the class of the result, and "class" if it is
    that class, which `ours` does not take. Where that is a subclass of `cls`, the result is
    `rebuild(subclass, result)`, or without `rebuild` a plain stand-in. With `flat`, a batch in two
    or more dimensions counts as a refusal.
    """

    cdef void *entry
    cdef FastMethod compiled  # the C function behind `ours`, if it has one
    cdef object cls, ours, second_opinion, rebuild
    cdef bint takes_object, takes_class, flat
    cdef dict __dict__
    cdef object __weakref__

    def __cinit__(self, cls, ours, second_opinion, first, rebuild, flat):
        self.entry = <void *>call
        self.compiled = <FastMethod>ht_fast_method(ours)
        self.cls, self.ours, self.second_opinion, self.rebuild = cls, ours, second_opinion, rebuild
        self.takes_object, self.takes_class = first == "object", first == "class"
        self.flat = flat

    def __call__(self, *args, **keywords):
        return PyVectorcall_Call(self, args, keywords)

    def __get__(self, instance, owner):
        return self if instance is None else MethodType(self, instance)

    def __reduce__(self):
        return self.__qualname__

    def __repr__(self):
        return f"<halfturn's stand-in for {self.__qualname__}>"


cdef inline Py_ssize_t named(PyObject *names) noexcept:
    return 0 if names == NULL else len(<tuple>names)


cdef int dimensions(result) noexcept:
    numbers = (<Rows>result).batch if isinstance(result, Rows) else result
    return cnp.PyArray_NDIM(numbers) if cnp.PyArray_Check(numbers) else 0


cdef inline object attempt(Method self, PyObject **args, Py_ssize_t count, PyObject *names):
    cdef PyObject *changed[MOST_ARGUMENTS]
    cdef Py_ssize_t i
    cdef bint is_stand_in = count and <PyObject *>args[0].ob_type == <PyObject *>self.cls
    if is_stand_in and self.compiled != NULL:
        return self.compiled(args[0], args + 1, count - 1, names)
    if self.takes_class and count:
        return PyObject_Vectorcall(self.ours, args + 1, count - 1, names)
    if (
        not (self.takes_object and count)
        or is_stand_in
        or not isinstance(<object>args[0], Rows)
        or count + named(names) > MOST_ARGUMENTS
    ):
        return PyObject_Vectorcall(self.ours, args, count, names)
    # Our methods would make an instance of the subclass, and call what it overrides.
    view = viewed(<Rows>args[0], STAND_INS[<object>(<Rows>args[0]).family])
    for i in range(count + named(names)):
        changed[i] = args[i] if i else <PyObject *>view
    return PyObject_Vectorcall(self.ours, changed, count, names)


cdef object ask_scipy(Method self, error, PyObject **args, Py_ssize_t count, PyObject *names):
    values = [<object>args[i] for i in range(count + named(names))]
    keywords = {} if names == NULL else dict(zip(<tuple>names, values[count:]))
    return self.second_opinion(error, tuple(values[self.takes_class:count]), keywords)


cdef object call(Method self, PyObject **args, size_t flagged_count, PyObject *names):
    cdef Py_ssize_t count = PyVectorcall_NARGS(flagged_count)
    refusal = None
    try:
        result = attempt(self, args, count, names)
        if self.flat and dimensions(result) > 2:
            raise ValueError("Before SciPy 1.17, a batch has one dimension.")
    except (TypeError, ValueError, NotImplementedError) as error:
        refusal = error
    # Outside the handler, so that SciPy's error comes alone.
    if refusal is not None:
        try:
            result = ask_scipy(self, refusal, args, count, names)
        finally:
            refusal = None
    if type(result) is not self.cls and not cnp.PyArray_CheckExact(result):
        result = standing_in(result)
    if self.rebuild is not None and count:
        wanted = <object>args[0] if self.takes_class else type(<object>args[0])
        if wanted is not self.cls:
            return self.rebuild(wanted, result)
    return result


cdef Method sample = Method(None, None, None, None, None, False)
cdef Py_ssize_t offset = <char *>&sample.entry - <char *><PyObject *>sample
call_through(<PyTypeObject *>Method, offset, Py_TPFLAGS_METHOD_DESCRIPTOR)
