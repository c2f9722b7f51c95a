"""What the stand-ins run in place of our methods, where Python would cost more than the call."""

cimport numpy as cnp
from cpython.object cimport PyObject
from cpython.type cimport PyType_IsSubtype

from ...._classes.rotation cimport Rotation
from ...._classes.rows cimport FIRST_IS_OBJECT, Rows, adopt, blank, build, hold, numbers, take_over
from ...._core.engine cimport Operation

import numpy as np

from ...._algorithms import align, statistics
from ...._classes import rigid_transform, rotation
from . import method

cnp.import_array()


cdef type RigidTransform = rigid_transform.RigidTransform
cdef dict STAND_INS = method.FOR_FAMILY
cdef Operation ROTATION = Operation("transform_rotation", "the transform")
cdef object ROUNDED_DEGREES = rotation.ROUNDED_DEGREES


cdef plain_key(key):
    if isinstance(key, tuple):
        raise TypeError("SciPy has its own reading of a tuple as an index.")
    return key


def item(Rows batch not None, indexer):
    return (<object>batch.family).__getitem__(batch, plain_key(indexer))


def assign(Rows batch not None, indexer, value):
    (<object>batch.family).__setitem__(batch, plain_key(indexer), value)


def reflected(Rows right not None, left):
    family = <object>right.family
    # Python asks a subclass first, but the left operand is to give the product its class.
    return NotImplemented if type(left) is family else family.__rmul__(right, left)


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


cpdef as_scipy_rounds(degrees):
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


# Where several answers fit equally well, SciPy has its own choice and its own warning.

def align_vectors(a, b, weights=None, return_sensitivity=False):
    quat, rssd, *sensitivity = align.align(a, b, weights, return_sensitivity, refuse_ties=True)
    turn = hold(blank(<PyObject *>Rotation, STAND_INS[Rotation]), quat)
    return (turn, rssd, sensitivity[0]) if return_sensitivity else (turn, rssd)


def mean(Rows self not None, weights=None, axis=None):
    average = statistics.average(numbers(self), weights, axis, refuse_ties=True)
    return hold(blank(self.family, type(self)), average)
