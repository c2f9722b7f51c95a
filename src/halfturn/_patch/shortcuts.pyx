"""What the stand-ins run in place of our methods, where Python would cost more than the call."""

cimport numpy as cnp
from cpython.object cimport PyObject, PyTypeObject
from cpython.type cimport PyType_IsSubtype
from libc.string cimport memcpy

from .._classes.rotation cimport Rotation
from .._classes.rows cimport FIRST_IS_OBJECT, Rows, adopt, blank, build, hold, take_over
from .._core.engine cimport Operation, new_array

import numpy as np

from .._algorithms import fits
from .._classes import rigid_transform, rotation
from . import method

cnp.import_array()


cdef extern from "Python.h":
    """
    #define ht_number(type) (((PyTypeObject *)(type))->tp_as_number)
    #define ht_mapping(type) (((PyTypeObject *)(type))->tp_as_mapping)
    #define ht_init(type, a, args, keywords) ((PyTypeObject *)(type))->tp_init(a, args, keywords)
    #define ht_multiply(type, a, b) ht_number(type)->nb_multiply(a, b)
    #define ht_power(type, a, n) ht_number(type)->nb_power(a, n, Py_None)
    #define ht_item(type, a, key) ht_mapping(type)->mp_subscript(a, key)
    #define ht_assign(type, a, key, value) ht_mapping(type)->mp_ass_subscript(a, key, value)
    #define ht_has_slot(a, name, slot) \\
        (Py_TYPE(a)->tp_as_number && (void *)Py_TYPE(a)->tp_as_number->name == (slot))
    #define ht_multiplies_with(a, slot) ht_has_slot(a, nb_multiply, slot)
    #define ht_powers_with(a, slot) ht_has_slot(a, nb_power, slot)
    #define ht_set_slots(type, init, iterate, multiply, power, length, nth, item, assign) \\
        (((PyTypeObject *)(type))->tp_init = (initproc)(init), \\
         ((PyTypeObject *)(type))->tp_iter = (getiterfunc)(iterate), \\
         ((PyTypeObject *)(type))->tp_as_sequence->sq_length = (lenfunc)(length), \\
         ((PyTypeObject *)(type))->tp_as_sequence->sq_item = (ssizeargfunc)(nth), \\
         ht_number(type)->nb_multiply = (binaryfunc)(multiply), \\
         ht_number(type)->nb_power = (ternaryfunc)(power), \\
         ht_mapping(type)->mp_subscript = (binaryfunc)(item), \\
         ht_mapping(type)->mp_ass_subscript = (objobjargproc)(assign))
    """
    int ht_init(PyObject *type, object a, tuple args, PyObject *keywords) except -1
    object ht_multiply(PyObject *type, object a, object b)
    object ht_power(PyObject *type, object a, object n)
    object ht_item(PyObject *type, object a, object key)
    int ht_assign(PyObject *type, object a, object key, PyObject *value) except -1
    bint ht_multiplies_with(object a, void *slot)
    bint ht_powers_with(object a, void *slot)
    void ht_set_slots(object cls, void *, void *, void *, void *, void *, void *, void *, void *)
    object PySeqIter_New(object sequence)


cdef extern from "python/lean_base.h":
    object ht_lean_base(PyTypeObject *root, object parent, bint takes_attributes)
    void ht_free_as_base(PyTypeObject *type)


cdef type RigidTransform = rigid_transform.RigidTransform
cdef dict STAND_INS = method.FOR_FAMILY
cdef Operation ROTATION = Operation("transform_rotation", "the transform")
cdef object REFUSING_TIES = fits.REFUSING_TIES
cdef object ROUNDED_DEGREES = rotation.ROUNDED_DEGREES


cdef plain_key(key):
    if isinstance(key, tuple):
        raise TypeError("SciPy has its own reading of a tuple as an index.")
    return key


def item(Rows batch not None, indexer):
    return ht_item(batch.family, batch, plain_key(indexer))


def assign(Rows batch not None, indexer, value):
    ht_assign(batch.family, batch, plain_key(indexer), <PyObject *>value)


def reflected(Rows right not None, left):
    return NotImplemented if is_own_class(left, right) else ht_multiply(right.family, left, right)


def fill(Rows rows not None, made):
    """Gives `rows` the numbers of a new object of ours or SciPy's, for __init__."""
    take_over(rows, <Rows?>adopt(made))


def rotation_of(stand_in, transform):
    if not isinstance(transform, Rows) or (<Rows>transform).family != <PyObject *>RigidTransform:
        raise TypeError(f"A {type(transform).__name__} is not a RigidTransform.")
    return build(blank(<PyObject *>Rotation, stand_in), ROTATION, FIRST_IS_OBJECT, transform)


def new_transform(theirs, cls, matrix=None, normalize=True, copy=True, *rest, **more):
    """Only SciPy's own class can keep a reference to the caller's matrix."""
    if not (isinstance(cls, type) and PyType_IsSubtype(<type>cls, RigidTransform)):
        raise TypeError(f"{cls!r} is not a kind of RigidTransform.")
    if not (normalize or copy or rest or more) and cls is STAND_INS[RigidTransform]:
        return theirs(matrix, normalize, copy)
    return blank(<PyObject *>RigidTransform, cls)


cdef inline object as_scipy_rounds(degrees):
    """SciPy turns degrees into radians first, which leaves a turn of 180 degrees its direction."""
    return ROUNDED_DEGREES if degrees else False


cdef Py_ssize_t row_length(batch) except -1:
    # NumPy would convert a whole list to find its shape.
    if type(batch) is list and batch and type(batch[0]) is list:
        return row_length(batch[0])
    if type(batch) is list and batch and type(batch[0]) in (float, int):
        return len(batch)
    return (batch.shape if cnp.PyArray_CheckExact(batch) else np.shape(batch))[-1]


def from_rotvec(ours, rotvec, degrees=False):
    return ours(rotvec, as_scipy_rounds(degrees))


def from_euler(ours, seq, angles, degrees=False):
    cdef Rows result = ours(seq, angles, as_scipy_rounds(degrees))
    if result.batch is not None and len(seq) == 1 and row_length(angles) != 1:
        raise ValueError("From 1.17 on, SciPy wants a column of angles about one axis.")
    return result


def from_davenport(ours, axes, order, angles, degrees=False):
    return ours(axes, order, angles, as_scipy_rounds(degrees))


# Before SciPy 1.17, a row of one angle about one axis is a batch.

cdef Rows batch_of_one(Rows single):
    cdef cnp.npy_intp[2] shape = [1, 4]
    cdef cnp.ndarray rows = new_array(2, shape, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(rows), single.row, 4 * sizeof(double))
    return hold(single, rows)


def from_euler_in_rows(ours, seq, angles, degrees=False):
    cdef Rows result = ours(seq, angles, as_scipy_rounds(degrees))
    if len(seq) > 1 or isinstance(angles, (float, int)) or result.batch is not None:
        return result
    return batch_of_one(result) if type(angles) is list or np.ndim(angles) else result


def from_davenport_in_rows(ours, axes, order, angles, degrees=False):
    cdef Rows result = from_davenport(ours, axes, order, angles, degrees)
    return batch_of_one(result) if result.batch is None and np.shape(angles) == (1,) else result


def refusing_ties(fit, *args, **keywords):
    """Where several answers fit equally well, SciPy has its own choice and its own warning."""
    token = REFUSING_TIES.set(True)
    try:
        return fit(*args, **keywords)
    finally:
        REFUSING_TIES.reset(token)


# Each slot goes straight to ours where that gives the same answer, and else to the method.

cdef int init_slot(Rows rows, tuple args, PyObject *keywords) except -1:
    try:
        return ht_init(rows.family, rows, args, keywords)
    except (TypeError, ValueError):
        pass
    type(rows).__init__(rows, *args, **({} if keywords == NULL else <dict>keywords))
    return 0


cdef object iterate_slot(Rows rows):
    return type(rows).__iter__(rows) if rows.batch is None else PySeqIter_New(rows)


cdef inline bint is_own_class(value, rows) noexcept:
    """Whether `value` is of the class of ours that `rows` stands in for."""
    return isinstance(rows, Rows) and type(value) is <object>(<Rows>rows).family


cdef object multiply_slot(left, right):
    cdef bint left_stands_in = ht_multiplies_with(left, <void *>multiply_slot)
    cdef bint right_stands_in = ht_multiplies_with(right, <void *>multiply_slot)
    if left_stands_in and (right_stands_in or is_own_class(right, left)):
        try:
            result = ht_multiply((<Rows>left).family, left, right)
            if result is NotImplemented:
                return ht_multiply((<Rows>right).family, left, right)
            return result
        except ValueError:
            pass
    elif is_own_class(left, right):
        return NotImplemented
    result = type(left).__mul__(left, right) if left_stands_in else NotImplemented
    if result is NotImplemented and right_stands_in:
        result = type(right).__rmul__(right, left)
    return result


cdef object power_slot(base, n, modulus):
    if not ht_powers_with(base, <void *>power_slot):
        return NotImplemented
    if modulus is not None:
        return type(base).__pow__(base, n, modulus)
    try:
        return ht_power((<Rows>base).family, base, n)
    except (TypeError, ValueError):
        pass
    return type(base).__pow__(base, n)


cdef inline bint is_integer(key) noexcept:
    return type(key) is int or isinstance(key, cnp.integer)


cdef Py_ssize_t length_slot(Rows rows) except -1:
    return type(rows).__len__(rows) if rows.batch is None else cnp.PyArray_DIM(rows.batch, 0)


cdef object item_slot(Rows rows, key):
    if is_integer(key) and rows.batch is not None:
        return ht_item(rows.family, rows, key)
    return type(rows).__getitem__(rows, key)


cdef object nth_slot(Rows rows, Py_ssize_t index):
    return item_slot(rows, index)


cdef int assign_slot(Rows rows, key, PyObject *value) except -1:
    if value == NULL or (
        is_integer(key)
        and rows.batch is not None
        and type(<object>value) is type(rows)
        and (<Rows>value).batch is None
    ):
        return ht_assign(rows.family, rows, key, value)
    type(rows).__setitem__(rows, key, <object>value)
    return 0


def lean_base(family, takes_attributes):
    """The first base of the stand-in for `family`."""
    return ht_lean_base(<PyTypeObject *>Rows, family, takes_attributes)


def shorten_slots(stand_in):
    """Spares a stand-in's operators the look-up of their methods, and frees it as its lean base.

    Python puts its own slot back in a subclass, and whenever one of those methods is assigned.
    """
    ht_set_slots(
        stand_in,
        <void *>init_slot,
        <void *>iterate_slot,
        <void *>multiply_slot,
        <void *>power_slot,
        <void *>length_slot,
        <void *>nth_slot,
        <void *>item_slot,
        <void *>assign_slot,
    )
    ht_free_as_base(<PyTypeObject *>stand_in)
