"""The methods of the stand-ins. They leave no Python frame, so a warning names the caller."""

from cpython.object cimport PyObject

from ...._classes.rows cimport Rows, blank, take_over

from ...startup.import_watcher import raise_if_the_programs


cdef extern from "structmember.h":
    """
    /* A subclass whose instances are called through the function that each holds at `offset`.
     * Through a tuple and a dict of arguments, a library's whole work took a tenth longer. */
    static PyObject *ht_callable_subclass(PyObject *base, Py_ssize_t offset)
    {
        PyMemberDef members[] = {{"__vectorcalloffset__", T_PYSSIZET, offset, READONLY, NULL}, {0}};
        PyType_Slot slots[] = {
            {Py_tp_members, members}, {Py_tp_call, (void *)PyVectorcall_Call}, {0, NULL}};
        unsigned flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE |
                         Py_TPFLAGS_HAVE_VECTORCALL | Py_TPFLAGS_METHOD_DESCRIPTOR;
        PyType_Spec spec = {"halfturn._patch.libraries.scipy.method.Method", 0, 0, flags, slots};
        return PyType_FromSpecWithBases(&spec, base);
    }
    """
    object ht_callable_subclass(object base, Py_ssize_t offset)


cdef extern from "Python.h":
    object PyObject_Vectorcall(object function, PyObject **args, size_t count, PyObject *names)
    Py_ssize_t PyVectorcall_NARGS(size_t count)
    object PyMethod_New(object function, object instance)


# The stand-in for each of our classes. It is filled once, under the import lock.
FOR_FAMILY = {}
cdef dict STAND_INS = FOR_FAMILY


cpdef standing_in(value):
    """`value`, with its rotations and transforms as stand-ins that share their numbers."""
    if type(value) is tuple:
        return tuple([standing_in(item) for item in <tuple>value])
    if not isinstance(value, Rows):
        return value
    cls = STAND_INS[<object>(<Rows>value).family]
    if type(value) is cls:
        return value
    cdef Rows view = blank((<Rows>value).family, cls)
    take_over(view, value)
    return view


cdef class _Method:
    """Calls `ours`. If that refuses, `fallback(error, args, keywords)` gives the result.

    `first` is "object" if the first argument gives the class of the result, and "class" if it is
    that class, which `ours` does not take. Where that is a subclass of `cls`, the result is
    `rebuild(subclass, result)`, or without `rebuild` a plain stand-in.
    """

    cdef void *entry
    cdef object cls, ours, fallback, rebuild
    cdef bint takes_object, takes_class
    cdef dict __dict__
    cdef object __weakref__

    def __cinit__(self, cls, ours, fallback, first, rebuild):
        self.entry = <void *>call
        self.cls, self.ours, self.fallback, self.rebuild = cls, ours, fallback, rebuild
        self.takes_object, self.takes_class = first == "object", first == "class"

    def __get__(self, instance, owner):
        return self if instance is None else PyMethod_New(self, instance)

    def __reduce__(self):
        return self.__qualname__

    def __repr__(self):
        return f"<halfturn's stand-in for {self.__qualname__}>"


cdef tuple unpacked(PyObject **args, Py_ssize_t count, PyObject *names):
    keys = () if names == NULL else <tuple>names
    values = [<object>args[i] for i in range(count + len(keys))]
    return tuple(values[:count]), dict(zip(keys, values[count:]))


cdef object call(_Method self, PyObject **args, size_t flagged_count, PyObject *names):
    cdef Py_ssize_t count = PyVectorcall_NARGS(flagged_count)
    wanted = self.cls
    if count and self.takes_class:
        wanted = <object>args[0]
        args += 1
        count -= 1
    elif count and self.takes_object:
        wanted = type(<object>args[0])
    refusal = None
    try:
        if self.takes_object and wanted is not self.cls:
            given, keywords = unpacked(args, count, names)
            result = self.ours(standing_in(given[0]), *given[1:], **keywords)
        else:
            result = PyObject_Vectorcall(self.ours, args, count, names)
    except Exception as error:
        raise_if_the_programs(error)
        if not isinstance(error, (TypeError, ValueError, NotImplementedError)):
            raise
        refusal = error
    # Outside the handler, so that SciPy's error comes alone.
    if refusal is not None:
        try:
            result = self.fallback(refusal, *unpacked(args, count, names))
        finally:
            refusal = None
    result = standing_in(result)
    if self.rebuild is not None and wanted is not self.cls:
        return self.rebuild(wanted, result)
    return result


cdef _Method sample = _Method(None, None, None, None, None)
Method = ht_callable_subclass(_Method, <char *>&sample.entry - <char *><PyObject *>sample)
