"""The Rotation class."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject

from .._core.batch cimport (
    HT_AS_RADIANS,
    HT_ASSUME_VALID,
    HT_CANONICAL,
    HT_DEGREES,
    HT_INVERSE,
    HT_REFUSE_GAPS,
    HT_SCALAR_FIRST,
)
from .._core.engine cimport WARN_AT_LOCK, Operation, make_immortal, run_single
from .._core.functions cimport angle_reader, euler_options, one_angle_each
from .rows cimport (
    BOTH_ARE_OBJECTS,
    FIRST_IS_OBJECT,
    Rows,
    adopt,
    blank,
    blank_like,
    build,
    compute,
    concatenated,
    copied,
    copy_numbers,
    hold,
    identities,
    member,
    numbers,
    power,
    publish,
    take_over,
)

import warnings

import numpy as np

from .._algorithms import align, davenport, sampling, statistics
from .._core import inputs
from .._messages import poses as ros_messages
from . import scipy_objects

cnp.import_array()

cdef Operation FROM_QUAT = Operation("unit_from_quat", "quat")
cdef Operation FROM_UNIT = Operation("unit_restore", "quat")
cdef Operation FROM_MATRIX = Operation("quat_from_matrix", "matrix")
cdef Operation FROM_GIBBS = Operation("gibbs_to_quat", "gibbs")
cdef Operation FROM_ROTVEC = Operation("quat_from_rotvec", "rotvec")
cdef Operation FROM_MRP = Operation("unit_from_mrp", "mrp")
cdef Operation FROM_AXIS_ANGLE = Operation("unit_from_axis_angle", "axis", "angle")
cdef Operation FROM_CAYLEY_KLEIN = Operation("unit_from_cayley_klein", "matrix")
cdef Operation FROM_ROTOR = Operation("unit_from_rotor", "rotor")
cdef Operation FROM_MESSAGE = Operation("unit_from_quat", "the quaternion of message")
cdef Operation AS_QUAT = Operation("unit_to_quat", "the rotation")
cdef Operation AS_MATRIX = Operation("quat_to_matrix", "the rotation")
cdef Operation AS_GIBBS = Operation("gibbs_from_quat", "the rotation")
cdef Operation AS_ROTVEC = Operation("quat_to_rotvec", "the rotation")
cdef Operation AS_MRP = Operation("unit_to_mrp", "the rotation")
cdef Operation AS_EULER = Operation("quat_to_euler", "the rotation")
cdef Operation AS_DAVENPORT = Operation("unit_to_davenport", "the rotation", "axes")
cdef Operation AS_AXIS_ANGLE = Operation("unit_to_axis_angle", "the rotation")
cdef Operation AS_AXIS_ANGLE_NEAR = Operation("unit_to_axis_angle_near", "the rotation", "near")
cdef Operation AS_CAYLEY_KLEIN = Operation("unit_to_cayley_klein", "the rotation")
cdef Operation AS_ROTOR = Operation("unit_to_rotor", "the rotation")
cdef Operation COMPOSE = Operation("unit_compose", "the left rotation", "the right rotation")
cdef Operation INVERSE = Operation("unit_inverse", "the rotation")
cdef Operation POWER = Operation("unit_power", "the rotation", "the exponent")
cdef Operation APPLY = Operation("quat_apply", "the rotation", "vectors")
cdef Operation ANGLE = Operation("unit_angle", "the rotation")
cdef Operation ANGLE_ABOUT = Operation("unit_angle_about", "the rotation", "axis")
cdef Operation IS_CLOSE = Operation("unit_is_close", "the rotation", "other", "atol")
cdef Operation UNWRAP = Operation("unwrap", "the turns")
cdef Operation UNWRAP_EULER = Operation("unwrap_euler", "the angles", "atol")

# The stand-ins for SciPy pass this as `degrees`, to have the angles rounded to radians as it does.
cdef object ROUNDED = object()
ROUNDED_DEGREES = ROUNDED


cdef inline Rows new(cls):
    return blank_like(IDENTITY, cls)


cdef inline Rows rotation(value, str name):
    return member(<PyObject *>Rotation, value, name)


cdef inline int when(bint condition, int option) noexcept:
    return option if condition else 0


cdef inline int angle_unit(degrees) except -1:
    if not degrees:
        return 0
    return HT_DEGREES | when(degrees is ROUNDED, HT_AS_RADIANS)


cdef object lock_tolerance(atol, int options, bint continuous):
    if not continuous:
        raise ValueError("atol says where a continuous track is locked. Pass continuous=True too.")
    tolerance = inputs.doubles(atol, "atol", "deg" if options & HT_DEGREES else "rad")
    if tolerance.ndim or not 0 <= tolerance < np.inf:
        raise ValueError(f"atol is {atol!r}, but must be one finite angle, from 0 up.")
    return float(tolerance)


@cython.no_gc
cdef class Rotation(Rows):
    """Rotation(quat, normalize=True, copy=True, scalar_first=False)
--

    One rotation in three dimensions, or a batch of any shape.

    It has the interface of ``scipy.spatial.transform.Rotation``. Rotations are active and
    right-handed. ``a * b`` applies ``b`` first, and ``a ** n`` turns `n` times as far about the
    same axis. Batches broadcast, and are indexed, assigned to and iterated like arrays.

    A `Rotation` always holds unit quaternions in float64, and gives float64 results.

    Parameters
    ----------
    quat : array_like, shape (..., 4)
        As for `from_quat`.
    normalize : bool
        If False, quaternions that already have unit length keep their exact bits, and NaN is let
        through. Others are still normalised.
    copy : bool
        Accepted for SciPy's sake. The input is always copied.
    scalar_first : bool
        Read ``(w, x, y, z)``.

    Examples
    --------
    >>> quarter = Rotation.from_euler("z", 90, degrees=True)
    >>> (quarter * quarter).apply([1, 2, 3])
    array([-1., -2.,  3.])
    """

    def __cinit__(self):
        self.family = <PyObject *>Rotation

    def __init__(self, quat, normalize=True, copy=True, scalar_first=False):
        cdef int options = when(scalar_first, HT_SCALAR_FIRST) | when(normalize, HT_REFUSE_GAPS)
        take_over(self, build(new(Rotation), FROM_QUAT if normalize else FROM_UNIT, options, quat))

    @classmethod
    def from_quat(cls, quat, *, scalar_first=False):
        """Make rotations from quaternions of any nonzero length. Their signs are kept.

        Parameters
        ----------
        quat : array_like, shape (..., 4)
            ``(x, y, z, w)``. NaN is refused: `halfturn.quat` passes it through.
        scalar_first : bool
            Read ``(w, x, y, z)``.

        Examples
        --------
        >>> Rotation.from_quat([0, 0, 3, 4]).as_quat()
        array([0. , 0. , 0.6, 0.8])
        """
        cdef int options = HT_REFUSE_GAPS | when(scalar_first, HT_SCALAR_FIRST)
        return build(new(cls), FROM_QUAT, options, quat)

    @classmethod
    def from_matrix(cls, matrix, *, assume_valid=False):
        """Make the rotations that are nearest to matrices, in the Frobenius norm.

        Parameters
        ----------
        matrix : array_like, shape (..., 3, 3)
            Reflections, singular matrices and NaN are refused.
        assume_valid : bool
            Take the matrices to be rotations, and skip both the check and the search.

        Examples
        --------
        >>> Rotation.from_matrix([[0, -1, 0], [1, 0, 0], [0, 0, 1]]).as_rotvec(degrees=True)
        array([ 0.,  0., 90.])
        """
        cdef int options = HT_REFUSE_GAPS | when(assume_valid, HT_ASSUME_VALID)
        return build(new(cls), FROM_MATRIX, options, matrix)

    @classmethod
    def from_gibbs(cls, gibbs):
        """Make rotations from Gibbs vectors, ``axis * tan(angle / 2)``.

        Parameters
        ----------
        gibbs : array_like, shape (..., 3)
            Any finite vector, or one with a single infinite component. NaN is refused.

        Examples
        --------
        >>> Rotation.from_gibbs([0, 0, 1]).as_rotvec(degrees=True)
        array([ 0.,  0., 90.])
        """
        return build(new(cls), FROM_GIBBS, HT_REFUSE_GAPS, gibbs)

    @classmethod
    def from_rotvec(cls, rotvec, degrees=False):
        """Make rotations from rotation vectors, ``axis * angle``.

        Parameters
        ----------
        rotvec : array_like, shape (..., 3)
        degrees : bool

        Examples
        --------
        >>> Rotation.from_rotvec([180, 0, 0], degrees=True).apply([0, 1, 2])
        array([ 0., -1., -2.])
        """
        return build(new(cls), FROM_ROTVEC, angle_unit(degrees), rotvec)

    @classmethod
    def from_mrp(cls, mrp):
        """Make rotations from modified Rodrigues parameters, ``axis * tan(angle / 4)``.

        Parameters
        ----------
        mrp : array_like, shape (..., 3)

        Examples
        --------
        >>> Rotation.from_mrp([0, 0, 1]).as_rotvec(degrees=True)
        array([  0.,   0., 180.])
        """
        return build(new(cls), FROM_MRP, 0, mrp)

    @classmethod
    def from_euler(cls, seq, angles, degrees=False):
        """Make rotations from turns about one, two or three coordinate axes.

        Parameters
        ----------
        seq : str
            The axes in order: lower case for fixed axes, upper case for axes that turn with the
            body. Roll, pitch and yaw are ``"xyz"``.
        angles : array_like, shape (..., len(seq))
            With one axis, any shape that does not end in 1 is a batch of angles.
        degrees : bool

        Examples
        --------
        >>> Rotation.from_euler("xyz", [90, 0, 90], degrees=True).as_quat()
        array([0.5, 0.5, 0.5, 0.5])
        >>> len(Rotation.from_euler("z", [0, 10, 20], degrees=True))
        3
        """
        cdef int options = euler_options(seq, False) | angle_unit(degrees)
        cdef int axes = len(seq)
        if axes == 1:
            angles = one_angle_each(angles, options)
        return build(new(cls), angle_reader(axes), options, angles)

    @classmethod
    def from_davenport(cls, axes, order, angles, degrees=False):
        """Make rotations from turns about up to three axes, each at right angles to the last.

        Parameters
        ----------
        axes : array_like, shape (3,) or (..., K, 3)
            They need not have unit length.
        order : {"extrinsic", "e", "intrinsic", "i"}
            Whether the axes are fixed, or turn with the body.
        angles : float or array_like, shape (..., K)
        degrees : bool

        Examples
        --------
        >>> axes = [[1, 0, 0], [0, 0, 1]]
        >>> Rotation.from_davenport(axes, "extrinsic", [90, 90], degrees=True).as_quat()
        array([0.5, 0.5, 0.5, 0.5])
        """
        quat = davenport.to_quat(axes, order, angles, angle_unit(degrees))
        return hold(new(cls), quat)

    @classmethod
    def from_axis_angle(cls, axis, angle, degrees=False):
        """Make rotations from axes and signed angles, which broadcast.

        Parameters
        ----------
        axis : array_like, shape (..., 3)
            Of any nonzero length.
        angle : array_like, shape (...)
        degrees : bool

        Examples
        --------
        >>> Rotation.from_axis_angle([0, 0, 2], [10, -20], degrees=True).as_rotvec(True)[:, 2]
        array([ 10., -20.])
        """
        return build(new(cls), FROM_AXIS_ANGLE, when(degrees, HT_DEGREES), axis, angle)

    @classmethod
    def from_cayley_klein(cls, matrix):
        """Make rotations from SU(2) matrices, ``[[w - iz, -y - ix], [y - ix, w + iz]]``.

        Parameters
        ----------
        matrix : array_like of complex, shape (..., 2, 2)
            Of any nonzero scale. Its two rows must agree on the quaternion within 2 %.

        Examples
        --------
        >>> Rotation.from_cayley_klein([[-1j, 0], [0, 1j]]).as_rotvec(degrees=True)
        array([  0.,   0., 180.])
        """
        parts = inputs.complex_parts(matrix, "matrix")
        if parts.shape[-2:] != (2, 4):
            raise ValueError(f"matrix must have shape (..., 2, 2), but has {np.shape(matrix)}.")
        return build(new(cls), FROM_CAYLEY_KLEIN, 0, parts)

    @classmethod
    def from_rotor(cls, rotor):
        """Make rotations from geometric-algebra rotors, ``(w, -x, -y, -z)``.

        Parameters
        ----------
        rotor : array_like, shape (..., 4)
            On the basis ``(1, e23, e31, e12)``, of any nonzero length.

        Examples
        --------
        >>> Rotation.from_rotor([0.5, -0.5, -0.5, -0.5]).apply([1, 0, 0])
        array([0., 1., 0.])
        """
        return build(new(cls), FROM_ROTOR, HT_SCALAR_FIRST, rotor)

    @classmethod
    def from_scipy(cls, rotation):
        """Copy a ``scipy.spatial.transform.Rotation``, with its shape and its signs.

        Examples
        --------
        >>> from scipy.spatial import transform
        >>> Rotation.from_scipy(transform.Rotation.identity(3)).shape
        (3,)
        """
        return copied(member(<PyObject *>Rotation, rotation, "rotation"), cls)

    @classmethod
    def from_msg(cls, message):
        """Read the rotation of a ROS message, or a batch from a sequence of messages.

        Parameters
        ----------
        message : message or iterable of messages
            A ``Quaternion``, or anything else with ``x``, ``y``, ``z`` and ``w``; or a message
            that holds one, such as a ``Pose``, a ``Transform``, their stamped forms or an ``Imu``.
            A ``Path``, a ``PoseArray`` or a ``TFMessage`` counts as a sequence, and so does a list
            of them.

        Examples
        --------
        >>> from types import SimpleNamespace as Quaternion
        >>> Rotation.from_msg(Quaternion(x=0.0, y=0.0, z=1.0, w=0.0)).apply([1, 2, 3])
        array([-1., -2.,  3.])
        """
        return build(new(cls), FROM_MESSAGE, 0, ros_messages.read_quaternions(message))

    @classmethod
    def identity(cls, num=None, *, shape=None):
        """Make the identity, or a batch of identities.

        Parameters
        ----------
        num : int, optional
            The length of the batch.
        shape : int or tuple of int, optional
            The shape of the batch, in place of `num`.

        Examples
        --------
        >>> Rotation.identity(shape=(2, 3)).shape
        (2, 3)
        """
        return identities(new(cls), num, shape)

    @classmethod
    @cython.embedsignature(False)
    def random(cls, *args, **keywords):
        """random($type, num=None, rng=None, *, shape=None, random_state=None)
--

        Draw rotations uniformly. A seed gives the same ones as it does in SciPy.

        Parameters
        ----------
        num : int, optional
            The length of the batch.
        rng : int or numpy.random.Generator, optional
            By keyword, it goes to `numpy.random.default_rng`. By position it is read as
            `random_state`. Without either, NumPy's global state is used.
        shape : int or tuple of int, optional
            The shape of the batch, in place of `num`.
        random_state : int or numpy.random.RandomState, optional
            The older spelling: an integer seeds a `numpy.random.RandomState`.

        Examples
        --------
        >>> Rotation.random(5, rng=0).shape
        (5,)
        """
        # A seed's meaning depends on whether it came by position, so the arguments go on as given.
        return hold(new(cls), sampling.unit_quaternions(*args, **keywords))

    @classmethod
    def create_group(cls, group, axis="Z"):
        """Make the rotations of a symmetry group, in SciPy's order.

        Parameters
        ----------
        group : str
            "I", "O" or "T" for the icosahedral, octahedral or tetrahedral group, or "Dn" or "Cn"
            for the dihedral or cyclic group of a whole number n.
        axis : {"X", "Y", "Z"}
            The n-fold axis of a dihedral or cyclic group.

        Examples
        --------
        >>> len(Rotation.create_group("O")), len(Rotation.create_group("D6"))
        (24, 12)
        """
        from .._algorithms import groups  # few programs need it, so it is not loaded before

        return hold(new(cls), groups.quaternions(group, axis))

    @classmethod
    def concatenate(cls, rotations):
        """Join rotations along the first dimension, where a single one counts as a batch of one.

        Parameters
        ----------
        rotations : Rotation or sequence of Rotation

        Examples
        --------
        >>> len(Rotation.concatenate([Rotation.identity(), Rotation.identity(2)]))
        3
        """
        return concatenated(new(cls), rotations, "rotations")

    @classmethod
    def align_vectors(cls, a, b, weights=None, return_sensitivity=False):
        """Find the rotation that best takes the vectors `b` onto the vectors `a`.

        It minimises ``sum(weights * |a - R b|**2)``. For one pair it is the shortest turn, and
        so it is, with a warning, for more that all lie in a line.

        Parameters
        ----------
        a, b : array_like, shape (3,) or (N, 3)
        weights : array_like, shape (N,), optional
            Not negative. One may be infinite: that pair's directions then meet exactly, and the
            others settle the turn about them.
        return_sensitivity : bool
            Not available for one pair, or with an infinite weight.

        Returns
        -------
        rotation : Rotation
        rssd : float
            The root of the minimised sum, without a pair of infinite weight.
        sensitivity : ndarray, shape (3, 3)
            If asked for. Times the harmonic mean of the observations' variances, it is the
            covariance of the error's rotation vector, in the frame of `a`.

        Examples
        --------
        >>> turn, rssd = Rotation.align_vectors([[0, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 0, 1]])
        >>> print(turn.as_euler("xyz", degrees=True).round(9) + 0.0, round(rssd, 9))
        [ 0.  0. 90.] 0.0
        """
        found = align.align(a, b, weights, return_sensitivity)
        rotation = hold(new(cls), found[0])
        return (rotation, found[1], found[2]) if return_sensitivity else (rotation, found[1])

    def as_quat(self, canonical=False, *, scalar_first=False):
        """Return unit quaternions ``(x, y, z, w)``, with shape (..., 4).

        Parameters
        ----------
        canonical : bool
            Of q and -q, give the one whose first nonzero entry, in the order w, x, y, z, is
            positive.
        scalar_first : bool
            Give ``(w, x, y, z)``.

        Examples
        --------
        >>> Rotation.identity().as_quat(scalar_first=True)
        array([1., 0., 0., 0.])
        """
        cdef int options = when(canonical, HT_CANONICAL) | when(scalar_first, HT_SCALAR_FIRST)
        if options == 0:
            return copy_numbers(self)
        return compute(AS_QUAT, FIRST_IS_OBJECT | options, self)

    def as_matrix(self):
        """Return the matrices that act on column vectors, with shape (..., 3, 3).

        Examples
        --------
        >>> Rotation.from_euler("z", 90, degrees=True).as_matrix()
        array([[ 0., -1.,  0.],
               [ 1.,  0.,  0.],
               [ 0.,  0.,  1.]])
        """
        return compute(AS_MATRIX, FIRST_IS_OBJECT, self)

    def as_gibbs(self):
        """Return Gibbs vectors, with shape (..., 3).

        A half-turn comes as its axis, scaled so that the largest component is the largest float,
        as in I. R. Peterson, *A Vector Representation of 3D Rotations* (2001).

        Examples
        --------
        >>> Rotation.from_euler("x", [90, 180], degrees=True).as_gibbs()[:, 0].tolist()
        [1.0, 1.7976931348623157e+308]
        """
        return compute(AS_GIBBS, FIRST_IS_OBJECT, self)

    def as_rotvec(self, degrees=False):
        """Return rotation vectors no longer than a half-turn, with shape (..., 3).

        Examples
        --------
        >>> Rotation.from_euler("y", 270, degrees=True).as_rotvec(degrees=True) + 0.0
        array([  0., -90.,   0.])
        """
        return compute(AS_ROTVEC, FIRST_IS_OBJECT | when(degrees, HT_DEGREES), self)

    def as_mrp(self):
        """Return modified Rodrigues parameters no longer than 1, with shape (..., 3).

        Examples
        --------
        >>> Rotation.from_quat([0, 0, 4, 3]).as_mrp()
        array([0. , 0. , 0.5])
        """
        return compute(AS_MRP, FIRST_IS_OBJECT, self)

    def as_euler(self, seq, degrees=False, *, suppress_warnings=False, continuous=False, atol=None):
        """Return Euler angles, with shape (..., 3).

        The first and third lie within ±180°. The second lies within ±90°, or from 0 to 180° if the
        first and third axes are the same. At gimbal lock the third is set to zero, with a warning.

        Parameters
        ----------
        seq : str
            Three axes, as for `from_euler`.
        degrees : bool
        suppress_warnings : bool
            Do not warn of gimbal lock.
        continuous : bool
            Along the rotations' first dimension, let the angles run on past those limits and
            through gimbal lock, without a jump or a warning. They give the same rotations. Gaps
            are stepped over.
        atol : float, optional
            With `continuous`, a rotation within this angle of gimbal lock counts as locked, and
            its angles give it within `atol`. By default only rounding does. That cannot steady a
            track that rests at the lock with noise, whose outer angles then jump: give it about
            ten times the noise. It is in degrees if `degrees` is true.

        Examples
        --------
        >>> Rotation.from_quat([1, 1, 1, 1]).as_euler("xyz", degrees=True)
        array([90.,  0., 90.])
        >>> loop = Rotation.from_euler("y", [60, 90, 120, 200], degrees=True)
        >>> loop.as_euler("ZYX", degrees=True, continuous=True)[:, 1].round(9)
        array([ 60.,  90., 120., 200.])
        """
        cdef int options = euler_options(seq, True) | when(degrees, HT_DEGREES)
        cdef int warn = when(not (suppress_warnings or continuous), WARN_AT_LOCK)
        lock = 0.0 if atol is None else lock_tolerance(atol, options, continuous)
        angles = compute(AS_EULER, FIRST_IS_OBJECT | options | warn, self)
        if continuous and self.batch is not None:
            UNWRAP_EULER.run(options, angles, angles, lock)
        return angles

    def as_davenport(self, axes, order, degrees=False, *, suppress_warnings=False):
        """Return the angles about three axes that give these rotations, with shape (..., 3).

        Parameters
        ----------
        axes : array_like, shape (..., 3, 3)
            One axis in each row. The second is at right angles to the other two.
        order : {"extrinsic", "e", "intrinsic", "i"}
        degrees : bool
        suppress_warnings : bool
            Do not warn of gimbal lock.

        Examples
        --------
        >>> Rotation.from_quat([1, 1, 1, 1]).as_davenport(np.eye(3), "e", degrees=True)
        array([90.,  0., 90.])
        """
        cdef int options = davenport.order_option(order)
        options |= when(degrees, HT_DEGREES) | when(not suppress_warnings, WARN_AT_LOCK)
        return compute(AS_DAVENPORT, FIRST_IS_OBJECT | options, self, axes)

    def as_axis_angle(self, *, near=None, continuous=False, degrees=False):
        """Return unit axes and angles.

        Choosing each axis by the one before is Liang's suggestion: see `angle_about`.

        Parameters
        ----------
        near : array_like, shape (..., 3), optional
            Choose each axis on this one's side, which gives the angle a sign.
        continuous : bool
            Along the rotations' first dimension, choose each axis on the side of the one before,
            and unwrap the angle. `near` then chooses the first axis. Gaps are stepped over.
        degrees : bool

        Returns
        -------
        axis : ndarray, shape (..., 3)
            The identity's is the one before, or `near`, or else x.
        angle : float or ndarray, shape (...)
            In [0, π], or in (-π, π] with `near`, or unbounded with `continuous`.

        Examples
        --------
        >>> swing = Rotation.from_euler("z", [-20, 100, 220], degrees=True)
        >>> swing.as_axis_angle(degrees=True)[1]
        array([ 20., 100., 140.])
        >>> swing.as_axis_angle(near=[0, 0, 1], continuous=True, degrees=True)[1]
        array([-20., 100., 220.])
        """
        cdef int options = when(degrees, HT_DEGREES)
        cdef Operation operation = AS_AXIS_ANGLE if near is None else AS_AXIS_ANGLE_NEAR
        turns = compute(operation, FIRST_IS_OBJECT | options, self, near)
        if turns.ndim == 1:
            return turns[:3], turns[3]
        if continuous and self.batch is not None:
            # Dimensions that `near` adds lie in front of the sequence.
            for track in np.ndindex(turns.shape[:turns.ndim - self.batch.ndim]):
                rows = turns[track]
                UNWRAP.run(options, rows, rows)
        return turns[..., :3], turns[..., 3]

    def as_cayley_klein(self):
        """Return complex SU(2) matrices U, with shape (..., 2, 2).

        With the Pauli matrices σ, ``U (p·σ) U†`` is ``(R p)·σ``.

        Examples
        --------
        >>> Rotation.from_quat([0, 0, 3, 4]).as_cayley_klein()
        array([[0.8-0.6j, 0. +0.j ],
               [0. +0.j , 0.8+0.6j]])
        """
        return compute(AS_CAYLEY_KLEIN, FIRST_IS_OBJECT, self).view(np.complex128)

    def as_rotor(self):
        """Return geometric-algebra rotors on the basis ``(1, e23, e31, e12)``, shape (..., 4).

        Examples
        --------
        >>> Rotation.from_quat([0, 0, 3, 4]).as_rotor()
        array([ 0.8,  0. ,  0. , -0.6])
        """
        return compute(AS_ROTOR, FIRST_IS_OBJECT | HT_SCALAR_FIRST, self)

    def as_scipy(self):
        """Return a copy as a ``scipy.spatial.transform.Rotation``.

        Examples
        --------
        >>> Rotation.identity().as_scipy().as_quat()
        array([0., 0., 0., 1.])
        """
        theirs = scipy_objects.class_named("Rotation")
        return theirs(copy_numbers(self), normalize=False, copy=False)

    def to_msg(self, message):
        """Fill the quaternion of a ROS message with Python floats, and return the message.

        Parameters
        ----------
        message : message or sequence of messages
            Of the kinds that `from_msg` reads. A batch of shape (N,) fills N of them. Other
            fields are left as they are.

        Examples
        --------
        >>> from types import SimpleNamespace as Quaternion
        >>> Rotation.from_gibbs([0, 0.75, 0]).to_msg(Quaternion(x=0, y=0, z=0, w=0)).w
        0.8
        """
        return ros_messages.fill(message, numbers(self))

    def __mul__(self, other):
        cdef Rows result
        cdef void *rows[3]
        if not isinstance(other, Rotation):
            adopted = adopt(other)
            return NotImplemented if adopted is other else self * adopted
        result = new(type(self))
        if self.batch is not None or (<Rows>other).batch is not None:
            return build(result, COMPOSE, BOTH_ARE_OBJECTS, self, other)
        rows[0], rows[1], rows[2] = <void *>self.row, <void *>(<Rows>other).row, <void *>result.row
        run_single(COMPOSE, rows, 0)
        return result

    def __rmul__(self, other):
        adopted = adopt(other)
        if isinstance(adopted, Rotation):
            return build(new(type(adopted)), COMPOSE, BOTH_ARE_OBJECTS, adopted, self)
        return NotImplemented if adopted is other else adopted * self

    def __pow__(self, n, modulus):
        if modulus is not None:
            raise NotImplementedError("A power of a rotation takes no modulus.")
        return power(self, POWER, n)

    def __bool__(self):
        return True

    def inv(self):
        """Return the rotations that undo these.

        Examples
        --------
        >>> Rotation.from_euler("z", 90, degrees=True).inv().apply([1, 2, 3])
        array([ 2., -1.,  3.])
        """
        cdef Rows result = new(type(self))
        cdef void *rows[2]
        if self.batch is not None:
            return build(result, INVERSE, FIRST_IS_OBJECT, self)
        rows[0], rows[1] = <void *>self.row, <void *>result.row
        run_single(INVERSE, rows, 0)
        return result

    def apply(self, vectors, inverse=False):
        """Return the vectors, rotated.

        Parameters
        ----------
        vectors : array_like, shape (..., 3)
            Their leading dimensions broadcast with the batch. They may hold NaN or infinity.
        inverse : bool
            Apply the inverse rotations.

        Examples
        --------
        >>> Rotation.from_euler("z", [90, 180], degrees=True).apply([1, 2, 3])
        array([[-2.,  1.,  3.],
               [-1., -2.,  3.]])
        """
        return compute(APPLY, FIRST_IS_OBJECT | when(inverse, HT_INVERSE), self, vectors)

    def magnitude(self):
        """Return the angles in radians, from 0 to π, with shape (...).

        Examples
        --------
        >>> Rotation.from_rotvec([[0.3, 0, 0.4], [0, 0, 0]]).magnitude()
        array([0.5, 0. ])
        """
        return compute(ANGLE, FIRST_IS_OBJECT, self)

    def angle_about(self, axis, degrees=False):
        """Return the signed angles about an axis, in (-π, π], with shape (...).

        For a rotation about another axis, this is its twist about the one given. About its own
        axis, it is the signed angle of K. K. Liang, *Efficient conversion from rotating matrix to
        rotation axis and angle by extending Rodrigues' formula*.

        Parameters
        ----------
        axis : array_like, shape (..., 3)
            Of any nonzero length.
        degrees : bool

        Examples
        --------
        >>> print(Rotation.from_euler("z", 90, degrees=True).angle_about([0, 0, -1], degrees=True))
        -90.0
        """
        return compute(ANGLE_ABOUT, FIRST_IS_OBJECT | when(degrees, HT_DEGREES), self, axis)

    def approx_equal(self, other, atol=None, degrees=False):
        """Return whether the angle between each rotation and `other` is below `atol`.

        Parameters
        ----------
        other : Rotation
        atol : float, optional
            1e-8 radians if not given.
        degrees : bool
            `atol` is in degrees.

        Returns
        -------
        ndarray of bool, shape (...)
            As in SciPy, the shape is (1,) for two single rotations.

        Examples
        --------
        >>> turns = Rotation.from_euler("z", [1, 3], degrees=True)
        >>> turns.approx_equal(Rotation.identity(), atol=2, degrees=True)
        array([ True, False])
        """
        cdef int options = when(degrees and atol is not None, HT_DEGREES)
        if atol is None:
            atol = 1e-8
            if degrees:
                warnings.warn("degrees=True does nothing without atol: the default is radians.")
        elif type(atol) is not float:
            atol = inputs.doubles(atol, "atol", "deg" if options else "rad")
        close = IS_CLOSE.run(options, None, numbers(self), numbers(rotation(other, "other")), atol)
        return close if cnp.PyArray_Check(close) else np.array([close])

    def mean(self, weights=None, axis=None):
        """Return the rotation whose matrix is nearest to these, by weighted squared distance.

        If several are equally near, as for two rotations half a turn apart, it warns and gives the
        one with the smallest angle.

        Parameters
        ----------
        weights : array_like, optional
            Not negative, with the batch's shape. Beyond one dimension they may broadcast to it.
        axis : int or tuple of int, optional
            The dimensions to average over; all of them by default.

        Examples
        --------
        >>> middle = Rotation.from_euler("z", [10, 30], degrees=True).mean()
        >>> print(round(middle.angle_about([0, 0, 1], degrees=True), 9))
        20.0
        """
        return hold(new(type(self)), statistics.average(numbers(self), weights, axis))

    def reduce(self, left=None, right=None, return_indices=False):
        """Return, for each rotation p, the smallest ``l * p * r`` over two sets of rotations.

        Parameters
        ----------
        left, right : Rotation, optional
            The sets, usually symmetry groups. One that is left out is the identity alone.
        return_indices : bool
            Also return the indices of l and of r, or None for a set that was left out.

        Examples
        --------
        >>> turn = Rotation.from_euler("z", 100, degrees=True)
        >>> smallest = turn.reduce(Rotation.create_group("C4"))
        >>> print(round(smallest.angle_about([0, 0, 1], degrees=True), 9))
        10.0
        """
        quat, left_index, right_index = statistics.reduce(
            numbers(self),
            None if left is None else numbers(rotation(left, "left")),
            None if right is None else numbers(rotation(right, "right")),
            return_indices,
        )
        reduced = hold(new(type(self)), quat)
        return (reduced, left_index, right_index) if return_indices else reduced


publish(Rotation, "halfturn.Rotation")
cdef Rows IDENTITY = blank(<PyObject *>Rotation, Rotation)
make_immortal(IDENTITY)


def from_units(cnp.ndarray units not None):
    """A Rotation that takes over a fresh array of unit quaternions, for the package's own use."""
    return hold(new(Rotation), units)


def units_of(value, str name):
    """The quaternions of a Rotation, ours or SciPy's, for reading only."""
    return numbers(rotation(value, name))
