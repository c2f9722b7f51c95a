"""Makes a public function of a line of the table, from its signature and docstring alone."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject, PyTypeObject
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_GET_SIZE

from . cimport batch as c
from .engine cimport Operation, Source, call, call_through, find, make_immortal, read_list
from .single cimport has_row_shape, length_of, read_number, read_numbers, read_row

from functools import update_wrapper
from types import MethodType

from . import engine, euler, inputs

cnp.import_array()


cdef extern from "Python.h":
    Py_ssize_t PyVectorcall_NARGS(size_t count)
    object PyObject_Vectorcall(object function, PyObject **values, size_t count, PyObject *names)
    object PyVectorcall_Call(object function, object values, object keywords)


# Keywords that set an option bit when they are true.
SWITCHES = {
    "scalar_first": c.HT_SCALAR_FIRST,
    "degrees": c.HT_DEGREES,
    "assume_valid": c.HT_ASSUME_VALID,
    "inverse": c.HT_INVERSE,
    "linear_first": c.HT_LINEAR_FIRST,
    "screw": c.HT_SCREW,
}
# Keywords that take a word, by the name of their type, with the bits that each word sets.
CHOICES = {
    "Frame": {"body": 0, "world": c.HT_WORLD_FRAME},
    "PoseFrame": {"body": 0, "world": c.HT_WORLD_FRAME, "aligned": c.HT_ALIGNED_FRAME},
    "Layout": {"columns": 0, "rows": c.HT_ROWS},
}

cdef enum:
    MOST_PARAMETERS = 8
    MOST_WORDS = 3

cdef Operation FROM_ANGLE = Operation("quat_from_angle", "angles")
cdef Operation FROM_TWO = Operation("quat_from_euler2", "angles")
cdef Operation FROM_THREE = Operation("quat_from_euler", "angles")


cdef int unusual_sequence(seq, bint three_axes) except -1:
    return euler.three_axes_options(seq) if three_axes else euler.options(seq)


cdef Operation angle_reader(int axes):
    return FROM_THREE if axes == 3 else FROM_TWO if axes == 2 else FROM_ANGLE


cdef object one_angle_each(angles, int options):
    """About one axis, a last dimension of length 1 is the row, and any other is the batch's."""
    cdef double angle
    if read_number(<PyObject *>angles, &angle):
        return angles
    if read_numbers(<PyObject *>angles, 1, &angle):
        return angles[0]
    plain = read_list(<PyObject *>angles, FROM_ANGLE.kinds[0])
    if plain is not None:
        return plain
    if not cnp.PyArray_CheckExact(angles) and not inputs.is_lazy(angles):
        angles = inputs.floats(angles, "angles", "deg" if options & c.HT_DEGREES else "rad")
    return angles[..., 0] if angles.shape[-1:] == (1,) else angles


cdef bint has_other_shape(Operation other, value) except -1:
    cdef double row[c.HT_MAX_COLUMNS]
    cdef Operation operation = other.other_shape
    if cnp.PyArray_Check(value):
        return has_row_shape(<cnp.ndarray>value, operation.kinds[0])
    # The first matrix of a list speaks for the others.
    for matrix in (value, value[0]) if length_of(<PyObject *>value) > 0 else ():
        if read_row(matrix, operation.kinds[0], row):
            return True
        if read_row(matrix, other.kinds[0], row):
            return False
    shape = getattr(value, "shape", None)
    if shape is None:
        shape = inputs.floats(value, operation.arguments[0]).shape
    return tuple(shape[-2:]) == operation.row_shapes[0]


@cython.final
cdef class RowFunction:
    """Stands for a function with no body. A call to Python would cost as much as the work."""

    cdef void *entry
    cdef dict __dict__
    cdef object __weakref__
    cdef object declaration
    cdef readonly Operation operation
    cdef tuple names, defaults, words
    cdef int positional, first_input
    cdef bint needs_three_axes
    # For each keyword, the option bits of its switch, or of each of its words.
    cdef int bits[MOST_PARAMETERS][MOST_WORDS]
    # Each parameter's default, or NULL. `out` is the last.
    cdef PyObject *fallbacks[MOST_PARAMETERS]

    def __cinit__(self, declaration):
        code = declaration.__code__
        self.entry = <void *>enter
        call_through(<PyTypeObject *>RowFunction, <char *>&self.entry - <char *><PyObject *>self, 0)
        self.declaration = declaration
        self.positional = code.co_argcount
        self.names = code.co_varnames[:self.positional + code.co_kwonlyargcount]
        if len(self.names) > MOST_PARAMETERS or self.names[-1] != "out":
            raise TypeError(f"{declaration.__name__} must end in out, after a few parameters")
        self.first_input = self.names[0] == "seq"

        given = declaration.__defaults__ or ()
        defaults = dict(zip(self.names[self.positional - len(given):], given))
        defaults |= declaration.__kwdefaults__
        self.defaults = tuple(defaults.values())
        choices = [CHOICES.get(declaration.__annotations__[name]) for name in self.names]
        self.words = tuple([choice and tuple(choice) for choice in choices])
        make_immortal(self.names)
        make_immortal(self.words)
        for i, name in enumerate(self.names):
            if name in defaults:
                default = defaults[name]
                self.fallbacks[i] = <PyObject *>default
            if self.positional <= i < len(self.names) - 1:
                for k, bits in enumerate(choices[i].values() if choices[i] else [SWITCHES[name]]):
                    self.bits[i][k] = bits

        module, name = declaration.__module__.rpartition(".")[2], declaration.__name__
        self.operation = Operation(
            engine.PUBLIC_LINES[f"{module}_{name}"], *self.names[self.first_input:self.positional]
        )
        self.needs_three_axes = self.operation.seq == "three"

    def __call__(self, *values, **keywords):
        return PyVectorcall_Call(self, values, keywords)

    def __get__(self, instance, owner):
        return self if instance is None else MethodType(self, instance)

    def __reduce__(self):
        return self.__qualname__

    def __repr__(self):
        return f"<function {self.__module__}.{self.__name__}>"


cdef inline int place_of(RowFunction function, PyObject *name) except -2:
    cdef int i
    for i in range(PyTuple_GET_SIZE(function.names) - 1, -1, -1):
        if PyTuple_GET_ITEM(function.names, i) == name:
            return i
    return function.names.index(<object>name) if <object>name in function.names else -1


cdef inline int word_option(RowFunction function, int i, PyObject *word) except -1:
    cdef PyObject *words = PyTuple_GET_ITEM(function.words, i)
    cdef int k
    for k in range(PyTuple_GET_SIZE(<object>words)):
        if word == PyTuple_GET_ITEM(<object>words, k):
            return function.bits[i][k]
    name = function.names[i]
    return inputs.choice(name, <object>word, CHOICES[function.declaration.__annotations__[name]])


cdef object enter(RowFunction function, PyObject **given, size_t flags, PyObject *keywords):
    cdef PyObject *values[MOST_PARAMETERS]
    cdef Source sources[4]
    cdef int count = PyVectorcall_NARGS(flags), last = PyTuple_GET_SIZE(function.names) - 1
    cdef int i, place, options = 0
    cdef bint fits = count <= function.positional
    for i in range(last + 1):
        values[i] = given[i] if i < count else function.fallbacks[i]
    for i in range(PyTuple_GET_SIZE(<object>keywords) if keywords != NULL else 0):
        place = place_of(function, PyTuple_GET_ITEM(<object>keywords, i))
        fits = fits and place >= count
        if fits:
            values[place] = given[count + i]
    for i in range(count, last):
        fits = fits and values[i] != NULL
    if not fits:
        # Python itself says what is wrong with the call.
        return PyObject_Vectorcall(function.declaration, given, flags, keywords)

    for i in range(function.positional, last):
        if values[i] == function.fallbacks[i]:
            continue
        if PyTuple_GET_ITEM(function.words, i) != <PyObject *>None:
            options |= word_option(function, i, values[i])
        elif <object>values[i]:
            options |= function.bits[i][0]

    cdef Operation operation = function.operation
    first = <object>values[function.first_input]
    if function.first_input:
        options |= euler_options(<object>values[0], function.needs_three_axes)
        count = len(<object>values[0])
        if count < 3:
            operation = angle_reader(count)
            first = one_angle_each(first, options) if count == 1 else first
    find(sources, first, operation.kinds[0])
    if operation.other_shape is not None and sources[0].row == NULL:
        if has_other_shape(operation, first):
            operation = operation.other_shape
            find(sources, first, operation.kinds[0])
    for i in range(1, operation.inputs):
        find(sources + i, <object>values[i], operation.kinds[i])
    return call(operation, sources, options, <object>values[last], NULL)


def row_function(declaration):
    """Runs the line of the table that has the name of `declaration`, which needs no body.

    Its positional parameters are the line's inputs, after `seq` if it takes Euler axes. Its
    keywords are `SWITCHES`, or have a type among `CHOICES`, and the last is `out`.
    """
    function = update_wrapper(RowFunction(declaration), declaration)
    make_immortal(function)
    return function
