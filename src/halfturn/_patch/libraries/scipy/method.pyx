"""The methods of the stand-ins. They leave no Python frame, so a warning names the caller."""

cimport cython
from cpython.object cimport PyObject_Call

from ...._classes.rows cimport Rows, blank, take_over


cdef extern from "Python.h":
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


@cython.final
cdef class Method:
    """Calls `ours`. If that refuses, `fallback(error, args, keywords)` gives the result.

    `first` is "object" if the first argument gives the class of the result, and "class" if it is
    that class, which `ours` does not take. Where that is a subclass of `cls`, the result is
    `rebuild(subclass, result)`, or without `rebuild` a plain stand-in.
    """

    cdef object cls, ours, fallback, rebuild
    cdef bint takes_object, takes_class
    cdef dict __dict__
    cdef object __weakref__

    def __cinit__(self, cls, ours, fallback, first, rebuild):
        self.cls, self.ours, self.fallback, self.rebuild = cls, ours, fallback, rebuild
        self.takes_object, self.takes_class = first == "object", first == "class"

    def __call__(self, *args, **keywords):
        wanted = self.cls
        if args and self.takes_class:
            wanted, args = args[0], args[1:]
        elif args and self.takes_object:
            wanted = type(args[0])
        refusal = None
        try:
            if self.takes_object and wanted is not self.cls:
                # Our methods would make an instance of the subclass, and call what it overrides.
                result = self.ours(standing_in(args[0]), *args[1:], **keywords)
            else:
                result = PyObject_Call(self.ours, args, keywords)
        except (TypeError, ValueError, NotImplementedError) as error:
            refusal = error
        # Outside the handler, so that SciPy's error comes alone.
        if refusal is not None:
            try:
                result = self.fallback(refusal, args, keywords)
            finally:
                refusal = None
        result = standing_in(result)
        if self.rebuild is not None and wanted is not self.cls:
            return self.rebuild(wanted, result)
        return result

    def __get__(self, instance, owner):
        return self if instance is None else PyMethod_New(self, instance)

    def __reduce__(self):
        return self.__qualname__

    def __repr__(self):
        return f"<halfturn's stand-in for {self.__qualname__}>"
