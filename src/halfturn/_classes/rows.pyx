"""What Rotation and RigidTransform share: one row of numbers, or a batch of rows."""

cimport cython
cimport numpy as cnp
from cpython.object cimport Py_TPFLAGS_HEAPTYPE, PyObject, PyObject_TypeCheck, PyTypeObject
from libc.string cimport memcpy

from .._core.batch cimport ht_kind
from .._core.engine cimport (
    FLOAT64,
    ROWS_TO_RELEASE_GIL,
    Operation,
    Source,
    are_single,
    call,
    find,
    new_array,
    run_arrays,
    run_single,
)
from .._core.single cimport WIDE, read_number

from types import GenericAlias

import numpy as np

from .._core import inputs, shapes
from . import pickling, scipy_objects

cnp.import_array()


cdef extern from "Python.h":
    object PySeqIter_New(object sequence)


cdef Operation RESTORE_UNIT = Operation("unit_restore", "The pickle's quaternion")
cdef Operation RESTORE_POSE = Operation("transform_restore", "The pickle's transform")
cdef dict FAMILIES = {}  # the public classes, by the width of their rows
cdef tuple WHOLE_ROW = (slice(None),)

cdef enum:
    POSE_NUMBERS = 7  # the eighth is padding, which pickles leave out


@cython.no_gc
cdef class Rows:
    """The container behaviour of Rotation and RigidTransform."""

    def __cinit__(self):
        self.row[3] = 1
        self.width = 4
        self.family = <PyObject *>Rows

    @property
    def single(self):
        """Whether this is a single one, and not a batch."""
        return self.batch is None

    @property
    def shape(self):
        """The shape of the batch, which is ``()`` for a single one."""
        return shape_of(self.batch)

    def __len__(self):
        return cnp.PyArray_DIM(batch_of(self, "has no length"), 0)

    def __iter__(self):
        batch_of(self, "cannot be iterated")
        return PySeqIter_New(self)

    def __getitem__(self, key):
        cdef cnp.ndarray batch = batch_of(self, "cannot be indexed")
        cdef Rows result = blank(self.family, type(self))
        cdef const double *row = row_at(batch, key)
        if row != NULL:
            memcpy(result.row, row, self.width * sizeof(double))
            return result
        key = plain_key(key)
        try:
            if cnp.PyArray_CheckExact(key) and key.dtype.kind == "i":
                return hold(result, batch.take(key, axis=0))
            chosen = batch[row_key(batch, key)]
        except (IndexError, OverflowError):
            raise shapes.bad_index(shape_of(batch), key) from None
        return hold(result, chosen if owns_rows(chosen) else chosen.copy())

    def __setitem__(self, key, value):
        cdef cnp.ndarray batch = batch_of(self, "cannot be assigned to")
        cdef Rows source = member(self.family, value, "The value assigned")
        cdef double *row = row_at(batch, key)
        if row != NULL and source.batch is None:
            memcpy(row, source.row, self.width * sizeof(double))
            return
        key = plain_key(key)
        if source is self:
            source = copied(self, type(self))
        try:
            batch[row_key(batch, key)] = numbers(source)
        except (IndexError, OverflowError):
            raise shapes.bad_index(shape_of(batch), key) from None
        except ValueError:
            raise shapes.bad_assignment(shape_of(batch), key, shape_of(source.batch)) from None

    def __delitem__(self, key):
        raise TypeError(f"A {type(self).__name__} cannot shrink. Index the rows to keep instead.")

    def __repr__(self):
        opening = f"{type(self).__name__}.from_matrix("
        # Adding zero hides the sign of -0.
        return opening + repr(self.as_matrix() + 0.0).replace("\n", "\n" + " " * len(opening)) + ")"

    @classmethod
    def __class_getitem__(cls, item, /):
        return GenericAlias(cls, item)

    def __reduce_ex__(self, protocol, /):
        # Protocols 0 and 1 can store what protocol 2 gives, but cannot work it out for a C class.
        return object.__reduce_ex__(self, max(protocol, 2))

    def __getstate__(self):
        extra = None if type(self) is <object>self.family else pickling.attributes(self)
        rows = numbers(self)
        return 1, shape_of(rows), pickling.pack(rows[..., :POSE_NUMBERS]), extra

    def __setstate__(self, state):
        shape, data, extra = pickling.fields(state, 3)
        stored = pickling.unpack(data, shape, min(self.width, POSE_NUMBERS))
        if self.width == 4:
            array = RESTORE_UNIT.run(0, None, stored)
        else:
            array = np.zeros((*shape, self.width))
            array[..., :POSE_NUMBERS] = stored
            RESTORE_POSE.run(0, array, array)
        pickling.restore_attributes(self, extra)
        hold(self, array)


cdef tuple shape_of(batch):
    return () if batch is None else batch.shape[:-1]


cdef cnp.ndarray batch_of(Rows rows, str complaint):
    if rows.batch is None:
        raise TypeError(f"A single {type(rows).__name__} {complaint}. Check its .single first.")
    return rows.batch


cdef double *row_at(cnp.ndarray batch, key) noexcept:
    """The row that `key` picks, if it is a plain index that picks exactly one."""
    cdef double index
    cdef cnp.npy_intp length = cnp.PyArray_DIM(batch, 0)
    if not (type(key) is int or isinstance(key, cnp.integer)) or cnp.PyArray_NDIM(batch) != 2:
        return NULL
    if not read_number(<PyObject *>key, &index) or not -length <= index < length:
        return NULL
    return <double *>cnp.PyArray_GETPTR1(batch, <cnp.npy_intp>index + (length if index < 0 else 0))


cdef inline object plain_key(key):
    if type(key) is int or type(key) is slice or cnp.PyArray_CheckExact(key):
        return key
    return shapes.as_index(key)


cdef tuple row_key(cnp.ndarray batch, key):
    """`key` for the array of numbers, whose last dimension it must not reach."""
    if not isinstance(key, tuple):
        return (key,) + WHOLE_ROW
    return shapes.tuple_key(tuple(key), cnp.PyArray_NDIM(batch) - 1) + WHOLE_ROW


cdef bint owns_rows(cnp.ndarray array) noexcept:
    return cnp.PyArray_ISCARRAY(array) and cnp.PyArray_CHKFLAGS(array, cnp.NPY_ARRAY_OWNDATA)


cdef cnp.ndarray numbers(Rows rows):
    """The rows as an array, for reading only."""
    cdef cnp.npy_intp width = rows.width
    cdef cnp.ndarray array
    if rows.batch is not None:
        return rows.batch
    array = new_array(1, &width, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(array), rows.row, width * sizeof(double))
    return array


cdef Rows hold(Rows rows, cnp.ndarray array):
    """Makes `rows` stand for `array`, which nothing else may keep."""
    cdef int ndim = cnp.PyArray_NDIM(array)
    if not (
        cnp.PyArray_TYPE(array) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY(array)
        and ndim > 0
        and cnp.PyArray_DIM(array, ndim - 1) == rows.width
    ):
        raise TypeError(f"A {type(rows).__name__} holds packed rows of {rows.width} float64.")
    if ndim == 1:
        memcpy(rows.row, cnp.PyArray_DATA(array), rows.width * sizeof(double))
    rows.batch = None if ndim == 1 else array
    return rows


cdef int take_over(Rows rows, Rows made) except -1:
    """Gives `rows` the numbers of `made`, for __init__."""
    # A class may derive from both families, but its instances have the width of only one.
    if rows.width != made.width:
        raise TypeError(f"A {type(rows).__name__} cannot hold a {type(made).__name__}.")
    rows.row = made.row
    rows.batch = made.batch
    return 0


cdef cnp.ndarray copy_numbers(Rows rows):
    """The rows as a new array."""
    if rows.batch is None:
        return numbers(rows)
    cdef cnp.ndarray batch = rows.batch
    cdef cnp.ndarray copy = new_array(
        cnp.PyArray_NDIM(batch), cnp.PyArray_DIMS(batch), cnp.NPY_DOUBLE
    )
    cdef size_t size = cnp.PyArray_NBYTES(batch)
    if size < ROWS_TO_RELEASE_GIL * rows.width * sizeof(double):
        memcpy(cnp.PyArray_DATA(copy), cnp.PyArray_DATA(batch), size)
    else:
        cnp.PyArray_CopyInto(copy, batch)
    return copy


cdef Rows copied(Rows rows, object cls):
    cdef Rows result = blank(rows.family, cls)
    result.row = rows.row
    return result if rows.batch is None else hold(result, copy_numbers(rows))


cdef inline object find_input(Source *source, value, const ht_kind *kind, bint is_object):
    """Returns what must be kept alive while `source` is in use."""
    if not is_object:
        find(source, value, kind)
        return None
    batch = (<Rows>value).batch
    source.value, source.found = <PyObject *>batch, WIDE
    source.row = &(<Rows>value).row[0] if batch is None else <double *>NULL
    return batch


cdef object compute(Operation operation, int options, object first, object second=None):
    """Runs an operation of one or two inputs, and returns its numbers."""
    cdef Source sources[2]
    _first = find_input(sources, first, operation.kinds[0], options & FIRST_IS_OBJECT)
    if operation.inputs == 2:
        _second = find_input(sources + 1, second, operation.kinds[1], options & SECOND_IS_OBJECT)
    return call(operation, sources, options | FLOAT64, None, NULL)


cdef Rows build(Rows result, Operation operation, int options, object first, object second=None):
    """Runs an operation of one or two inputs into `result`, which is fresh from blank()."""
    cdef Source sources[2]
    cdef void *rows[3]
    _first = find_input(sources, first, operation.kinds[0], options & FIRST_IS_OBJECT)
    if operation.inputs == 2:
        _second = find_input(sources + 1, second, operation.kinds[1], options & SECOND_IS_OBJECT)
    rows[operation.inputs] = result.row
    if are_single(operation, sources, FLOAT64, rows) and run_single(operation, rows, options):
        return result
    return hold(result, run_arrays(operation, sources, options | FLOAT64, None, NULL))


cdef object adopt(object value):
    """Our version of a SciPy rotation or transform. Anything else comes back as it is."""
    array = None if isinstance(value, Rows) else scipy_objects.rows_of(value)
    if array is None:
        return value
    cls = FAMILIES[array.shape[-1]]
    return hold(blank(<PyObject *>cls, cls), array)


def adopted(value):
    """`adopt`, for Python."""
    return adopt(value)


cdef Rows member(PyObject *family, object value, str name):
    """`value` as one of the family, converted if it is SciPy's."""
    if not PyObject_TypeCheck(value, <PyTypeObject *>family):
        value = adopt(value)
        if not PyObject_TypeCheck(value, <PyTypeObject *>family):
            raise TypeError(
                f"{name} must be a {(<object>family).__name__}, not {type(value).__name__}."
            )
    return <Rows>value


cdef Rows identities(Rows result, object num, object shape):
    if num is None and shape is None:
        return result
    cdef cnp.ndarray array = np.empty((*shapes.requested(num, shape), result.width))
    cdef char *data = cnp.PyArray_BYTES(array)
    cdef size_t total = cnp.PyArray_NBYTES(array), piece
    cdef size_t filled = min(total, result.width * sizeof(double))
    memcpy(data, result.row, filled)
    # Long copies are the fastest way to fill, while their source stays in the first cache.
    while filled < total:
        piece = min(filled, total - filled, <size_t>16384)
        memcpy(data + filled, data, piece)
        filled += piece
    return hold(result, array)


cdef Rows concatenated(Rows result, object parts, str name):
    cdef Rows part
    cdef cnp.ndarray array
    cdef cnp.npy_intp shape[2]
    cdef bint all_single = True
    cdef Py_ssize_t i
    parts = adopt(parts)
    if isinstance(parts, Rows):
        return copied(member(result.family, parts, name), type(result))
    if type(parts) is not list and not np.iterable(parts):
        raise TypeError(
            f"{name} must be a sequence of {(<object>result.family).__name__}, "
            f"not {type(parts).__name__}."
        )
    cdef list members = list(parts)
    if not members:
        raise ValueError(f"{name} is empty. For an empty batch, use identity(0).")
    for i in range(len(members)):
        if type(members[i]) is not type(result):
            members[i] = member(result.family, members[i], f"{name}[{i}]")
        all_single = all_single and (<Rows>members[i]).batch is None
    if not all_single:
        return hold(result, shapes.joined([numbers(part) for part in members], name))
    shape[0], shape[1] = len(members), result.width
    array = new_array(2, shape, cnp.NPY_DOUBLE)
    for i, part in enumerate(members):
        memcpy(cnp.PyArray_GETPTR1(array, i), part.row, result.width * sizeof(double))
    return hold(result, array)


cdef object power(Rows base, Operation operation, object n):
    """As in SciPy, the powers 0, 1 and -1 are exact, and keep the quaternion's sign."""
    cdef double times
    if not read_number(<PyObject *>n, &times):
        array = inputs.doubles(n, "exponent", "")
        if array.size != 1:
            raise ValueError(f"The exponent must be one number, but has shape {array.shape}.")
        times = array.item()
    if times == 1:
        return copied(base, type(base))
    if times == -1:
        return base.inv()
    cdef Rows result = blank(base.family, type(base))
    if times == 0:
        return identities(result, None, shape_of(base.batch) or None)
    return build(result, operation, FIRST_IS_OBJECT, base, times)


cdef int publish(type cls, const char *name) except -1:
    """Gives a class its public name, which is the one that pickles hold."""
    cdef PyTypeObject *slots = <PyTypeObject *>cls
    slots.tp_name = name
    FAMILIES[(<Rows>ht_type_new(<PyObject *>cls, cls, ())).width] = cls
    if slots.tp_flags & Py_TPFLAGS_HEAPTYPE:
        # Only under build options that make heap types, whose instances own their class.
        (<dict>slots.tp_dict)["__module__"] = "halfturn"
    return 0
