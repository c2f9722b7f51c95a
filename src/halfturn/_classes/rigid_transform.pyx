"""The RigidTransform class."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject

from .._core.batch cimport HT_INVERSE, HT_REFUSE_GAPS, HT_SCALAR_FIRST
from .._core.engine cimport Operation, make_immortal
from .rotation cimport Rotation
from .rows cimport (
    BOTH_ARE_OBJECTS,
    FIRST_IS_OBJECT,
    SECOND_IS_OBJECT,
    Rows,
    adopt,
    blank,
    blank_like,
    build,
    compute,
    concatenated,
    copied,
    hold,
    identities,
    member,
    numbers,
    power,
    publish,
    take_over,
)

import numpy as np

from .._algorithms import align, statistics
from .._core import shapes
from .._messages import poses as ros_messages
from . import scipy_objects

cnp.import_array()

cdef Operation FROM_MATRIX = Operation("transform_from_matrix", "matrix")
cdef Operation FROM_PARTS = Operation("transform_from_parts", "translation", "rotation")
cdef Operation FROM_POSE = Operation("transform_from_pose", "pose")
cdef Operation FROM_TWIST = Operation("transform_from_twist", "exp_coords")
cdef Operation FROM_DUAL_QUAT = Operation("transform_from_dual_quat", "dual_quat")
cdef Operation FROM_MESSAGE = Operation("unit_from_quat", "the quaternion of message")
cdef Operation AS_MATRIX = Operation("transform_to_matrix", "the transform")
cdef Operation AS_POSE = Operation("transform_to_pose", "the transform")
cdef Operation AS_TWIST = Operation("transform_to_twist", "the transform")
cdef Operation AS_DUAL_QUAT = Operation("transform_to_dual_quat", "the transform")
cdef Operation ROTATION = Operation("transform_rotation", "the transform")
cdef Operation TRANSLATION = Operation("transform_translation", "the transform")
cdef Operation COMPOSE = Operation("transform_compose", "the left transform", "the right transform")
cdef Operation INVERSE = Operation("transform_inverse", "the transform")
cdef Operation POWER = Operation("transform_power", "the transform", "the exponent")
cdef Operation APPLY = Operation("transform_apply", "the transform", "vector")

cdef tuple ORIGIN = (0.0, 0.0, 0.0)
cdef tuple NO_TURN = (0.0, 0.0, 0.0, 1.0)

cdef enum:
    FEW_ROTATIONS = 4096  # up to this many are quicker to make into transforms of their own


cdef inline Rows new(cls):
    return blank_like(IDENTITY, cls)


cdef Rows from_parts(cls, translation, rotation):
    cdef Rows turn = member(<PyObject *>Rotation, rotation, "rotation")
    return build(new(cls), FROM_PARTS, SECOND_IS_OBJECT, translation, turn)


cdef inline bint is_long(Rows turn) noexcept:
    return turn.batch is not None and cnp.PyArray_SIZE(turn.batch) > 4 * FEW_ROTATIONS


cdef inline object product(Rows pose, other, bint pose_is_left):
    """The product with anything but a transform of ours, or NotImplemented."""
    if not isinstance(other, Rows):
        other = adopt(other)
    if not isinstance(other, RigidTransform):
        if not isinstance(other, Rotation):
            return NotImplemented
        if is_long(<Rows>other):
            result = product_in_place(pose, <Rows>other, pose_is_left)
            if result is not None:
                return result
        other = from_parts(RigidTransform, ORIGIN, other)
    if pose_is_left:
        return build(new(type(pose)), COMPOSE, BOTH_ARE_OBJECTS, pose, other)
    return build(new(type(pose)), COMPOSE, BOTH_ARE_OBJECTS, other, pose)


cdef Rows product_in_place(Rows pose, Rows turn, bint pose_is_left):
    """The rotations become transforms in the result itself. None if the shapes do not match."""
    rows = numbers(pose)
    shape = shapes.broadcast(pose.shape, turn.shape)
    if shape is None:
        return None
    result = FROM_PARTS.run(0, np.empty((*shape, 8)), ORIGIN, turn.batch)
    left, right = (rows, result) if pose_is_left else (result, rows)
    return hold(new(type(pose)), COMPOSE.run(0, result, left, right))


@cython.no_gc
cdef class RigidTransform(Rows):
    """RigidTransform(matrix, normalize=True, copy=True)
--

    A rotation followed by a translation, or a batch of them in any shape.

    It has the interface of ``scipy.spatial.transform.RigidTransform``. ``a * b`` applies ``b``
    first, and either side may be a `Rotation`. ``a ** n`` goes `n` times as far along the same
    screw. Batches broadcast, and are indexed, assigned to and iterated like arrays.

    It holds unit quaternions and translations in float64. Translations are never checked.

    Parameters
    ----------
    matrix : array_like, shape (..., 4, 4)
        As for `from_matrix`.
    normalize, copy : bool
        Accepted for SciPy's sake. The input is always checked and copied.

    Examples
    --------
    >>> quarter = Rotation.from_euler("z", 90, degrees=True)
    >>> pose = RigidTransform.from_components([10, 0, 0], quarter)
    >>> pose.apply([1, 2, 3])
    array([8., 1., 3.])
    """

    def __cinit__(self):
        self.width = 8
        self.family = <PyObject *>RigidTransform

    def __init__(self, matrix, normalize=True, copy=True):
        take_over(self, build(new(RigidTransform), FROM_MATRIX, HT_REFUSE_GAPS, matrix))

    @classmethod
    def from_matrix(cls, matrix):
        """Make transforms from homogeneous matrices.

        Parameters
        ----------
        matrix : array_like, shape (..., 4, 4)
            The last row is ``[0, 0, 0, 1]`` within rounding. The upper left 3x3 block is read as
            by `Rotation.from_matrix`.

        Examples
        --------
        >>> RigidTransform.from_matrix(np.eye(4)).translation
        array([0., 0., 0.])
        """
        return build(new(cls), FROM_MATRIX, HT_REFUSE_GAPS, matrix)

    @classmethod
    def from_pose(cls, pose, *, scalar_first=False):
        """Make transforms from the seven numbers that `halfturn.pose` works on.

        Parameters
        ----------
        pose : array_like, shape (..., 7)
            ``(x, y, z, qx, qy, qz, qw)``, with a quaternion as for `Rotation.from_quat`.
        scalar_first : bool
            Read ``(x, y, z, qw, qx, qy, qz)``.

        Examples
        --------
        >>> RigidTransform.from_pose([10, 0, 0, 0, 0, 1, 1]).apply([1, 2, 3])
        array([8., 1., 3.])
        """
        cdef int options = HT_REFUSE_GAPS | (HT_SCALAR_FIRST if scalar_first else 0)
        return build(new(cls), FROM_POSE, options, pose)

    @classmethod
    def from_components(cls, translation, rotation):
        """Make the transforms that rotate and then translate. The two broadcast.

        Parameters
        ----------
        translation : array_like, shape (..., 3)
        rotation : Rotation

        Examples
        --------
        >>> RigidTransform.from_components([1, 2, 3], Rotation.identity(5)).shape
        (5,)
        """
        return from_parts(cls, translation, rotation)

    @classmethod
    def from_rotation(cls, rotation):
        """Make transforms that only rotate.

        Examples
        --------
        >>> RigidTransform.from_rotation(Rotation.from_gibbs([0, 0, 1])).apply([1, 2, 3])
        array([-2.,  1.,  3.])
        """
        return from_parts(cls, ORIGIN, rotation)

    @classmethod
    def from_translation(cls, translation):
        """Make transforms that only translate, from an array of shape (..., 3).

        Examples
        --------
        >>> RigidTransform.from_translation([1, 2, 3]).apply([1, 1, 1])
        array([2., 3., 4.])
        """
        return build(new(cls), FROM_PARTS, 0, translation, NO_TURN)

    @classmethod
    def from_exp_coords(cls, exp_coords):
        """Make transforms from exponential coordinates.

        Parameters
        ----------
        exp_coords : array_like, shape (..., 6)
            The rotation vector, and then the linear part.

        Examples
        --------
        >>> RigidTransform.from_exp_coords([0, 0, 1, 0, 0, 2]).translation
        array([0., 0., 2.])
        """
        return build(new(cls), FROM_TWIST, 0, exp_coords)

    @classmethod
    def from_dual_quat(cls, dual_quat, *, scalar_first=False):
        """Make transforms from dual quaternions, which are normalised first.

        Parameters
        ----------
        dual_quat : array_like, shape (..., 8)
            The real part, and then the dual part. As in SciPy, a real part of zero reads as no
            rotation.
        scalar_first : bool
            Each part is ``(w, x, y, z)``.

        Examples
        --------
        >>> RigidTransform.from_dual_quat([0, 0, 0, 1, 1, 2, 3, 0]).translation
        array([2., 4., 6.])
        """
        return build(new(cls), FROM_DUAL_QUAT, HT_SCALAR_FIRST if scalar_first else 0, dual_quat)

    @classmethod
    def from_scipy(cls, transform):
        """Copy a ``scipy.spatial.transform.RigidTransform``.

        Examples
        --------
        >>> from scipy.spatial import transform
        >>> RigidTransform.from_scipy(transform.RigidTransform.identity(3)).shape
        (3,)
        """
        return copied(member(<PyObject *>RigidTransform, transform, "transform"), cls)

    @classmethod
    def from_msg(cls, message):
        """Read the transform of a ROS message, or a batch from a sequence of messages.

        Parameters
        ----------
        message : message or iterable of messages
            A ``Pose`` or a ``Transform``, or a message that holds one, such as their stamped forms
            or an ``Odometry``. A ``Quaternion`` gives no translation. A ``Path``, a ``PoseArray``
            or a ``TFMessage`` counts as a sequence, and so does a list of them.

        Examples
        --------
        >>> from types import SimpleNamespace as Msg
        >>> pose = Msg(position=Msg(x=1, y=2, z=3), orientation=Msg(x=0, y=0, z=0, w=1))
        >>> RigidTransform.from_msg(pose).translation
        array([1., 2., 3.])
        """
        translation, quat = ros_messages.read_poses(message)
        turn = build(blank(<PyObject *>Rotation, Rotation), FROM_MESSAGE, 0, quat)
        return from_parts(cls, translation, turn)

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
        >>> len(RigidTransform.identity(3))
        3
        """
        return identities(new(cls), num, shape)

    @classmethod
    def concatenate(cls, transforms):
        """Join transforms along the first dimension, where a single one counts as a batch of one.

        Parameters
        ----------
        transforms : RigidTransform or sequence of RigidTransform

        Examples
        --------
        >>> len(RigidTransform.concatenate([RigidTransform.identity(), RigidTransform.identity(2)]))
        3
        """
        return concatenated(new(cls), transforms, "transforms")

    @classmethod
    def align_points(cls, a, b, weights=None, *, scale=False, skip_gaps=False):
        """Find the transform that best takes the points `b` onto the points `a`.

        It minimises ``sum(weights * |a - transform.apply(scale * b)|**2)``, and is never a
        reflection. Points in a line give a warning, and the shortest turn that fits. NaN anywhere
        makes the whole result NaN, unless `skip_gaps` is set.

        Parameters
        ----------
        a, b : array_like, shape (3,) or (N, 3)
        weights : array_like, shape (N,), optional
            Not negative. One may be infinite: that pair of points then meets exactly.
        scale : bool
            Fit a scale too, as for the trajectory of a single camera.
        skip_gaps : bool
            Leave out the pairs that hold NaN, in a point or in the weight. None left is an error.

        Returns
        -------
        transform : RigidTransform
        scale : float
            1 unless it is asked for.
        rmsd : float
            The root of the weighted mean of the squared misses, without a pair of infinite weight.
            The three come as a named tuple.

        Examples
        --------
        >>> b = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
        >>> fit = RigidTransform.align_points([[5, 0, 0], [5, 2, 0], [3, 0, 0]], b, scale=True)
        >>> print(fit.transform.translation.round(9) + 0.0, round(fit.scale, 9), round(fit.rmsd, 9))
        [5. 0. 0.] 2.0 0.0
        """
        from .alignment import PointAlignment  # a named tuple is slow to define

        row, factor, rmsd = align.align_points(a, b, weights, scale, skip_gaps)
        return PointAlignment(hold(new(cls), row), factor, rmsd)

    @property
    def rotation(self):
        """A copy of the rotation part, as a `Rotation`."""
        return build(blank(<PyObject *>Rotation, Rotation), ROTATION, FIRST_IS_OBJECT, self)

    @property
    def translation(self):
        """A copy of the translation part, with shape (..., 3)."""
        return compute(TRANSLATION, FIRST_IS_OBJECT, self)

    def as_matrix(self):
        """Return homogeneous matrices, with shape (..., 4, 4).

        Examples
        --------
        >>> RigidTransform.from_translation([1, 2, 3]).as_matrix()[:, 3]
        array([1., 2., 3., 1.])
        """
        return compute(AS_MATRIX, FIRST_IS_OBJECT, self)

    def as_pose(self, *, scalar_first=False):
        """Return ``(x, y, z, qx, qy, qz, qw)``, with shape (..., 7).

        The quaternion has the sign that it came with, while `rotation` chooses one as SciPy does.

        Parameters
        ----------
        scalar_first : bool
            Give ``(x, y, z, qw, qx, qy, qz)``.

        Examples
        --------
        >>> RigidTransform.from_translation([1, 2, 3]).as_pose()
        array([1., 2., 3., 0., 0., 0., 1.])
        """
        return compute(AS_POSE, FIRST_IS_OBJECT | (HT_SCALAR_FIRST if scalar_first else 0), self)

    def as_components(self):
        """Return the translation, with shape (..., 3), and the `Rotation`.

        Examples
        --------
        >>> translation, rotation = RigidTransform.identity(2).as_components()
        >>> translation.shape, rotation.shape
        ((2, 3), (2,))
        """
        return self.translation, self.rotation

    def as_exp_coords(self):
        """Return exponential coordinates, rotation vector first, with shape (..., 6).

        Examples
        --------
        >>> RigidTransform.from_translation([1, 2, 3]).as_exp_coords()
        array([0., 0., 0., 1., 2., 3.])
        """
        return compute(AS_TWIST, FIRST_IS_OBJECT, self)

    def as_dual_quat(self, *, scalar_first=False):
        """Return unit dual quaternions, real part first, with shape (..., 8).

        Parameters
        ----------
        scalar_first : bool
            Give each part as ``(w, x, y, z)``.

        Examples
        --------
        >>> RigidTransform.from_translation([2, 4, 6]).as_dual_quat()
        array([0., 0., 0., 1., 1., 2., 3., 0.])
        """
        cdef int options = FIRST_IS_OBJECT | (HT_SCALAR_FIRST if scalar_first else 0)
        return compute(AS_DUAL_QUAT, options, self)

    def as_scipy(self):
        """Return a copy as a ``scipy.spatial.transform.RigidTransform``.

        Examples
        --------
        >>> RigidTransform.from_translation([1, 2, 3]).as_scipy().translation
        array([1., 2., 3.])
        """
        theirs = scipy_objects.class_named("RigidTransform")
        # Asked to share the matrix, a stand-in would give way to SciPy's own class.
        return theirs(self.as_matrix(), normalize=False, copy=issubclass(theirs, RigidTransform))

    def to_msg(self, message):
        """Fill the pose or transform of a ROS message with Python floats, and return the message.

        Parameters
        ----------
        message : message or sequence of messages
            Of the kinds that `from_msg` reads, if they have room for the translation. A batch of
            shape (N,) fills N of them. Other fields are left as they are.

        Examples
        --------
        >>> from types import SimpleNamespace as Msg
        >>> pose = Msg(position=Msg(x=0, y=0, z=0), orientation=Msg(x=0, y=0, z=0, w=0))
        >>> RigidTransform.from_translation([1, 2, 3]).to_msg(pose).position
        namespace(x=1.0, y=2.0, z=3.0)
        """
        return ros_messages.fill(message, numbers(self))

    def __mul__(self, other):
        if not isinstance(other, RigidTransform):
            return product(self, other, True)
        return build(new(type(self)), COMPOSE, BOTH_ARE_OBJECTS, self, other)

    def __rmul__(self, other):
        return product(self, other, False)

    def __pow__(self, n, modulus):
        if modulus is not None:
            raise TypeError("A power of a transform takes no modulus.")
        return power(self, POWER, n)

    def __bool__(self):
        return self.batch is None or len(self.batch) > 0

    def inv(self):
        """Return the transforms that undo these.

        Examples
        --------
        >>> RigidTransform.from_translation([1, 2, 3]).inv().translation
        array([-1., -2., -3.])
        """
        return build(new(type(self)), INVERSE, FIRST_IS_OBJECT, self)

    def apply(self, vector, inverse=False):
        """Return the points, rotated and then translated.

        Parameters
        ----------
        vector : array_like, shape (..., 3)
            Their leading dimensions broadcast with the batch. They may hold NaN or infinity.
        inverse : bool
            Apply the inverse transforms.

        Examples
        --------
        >>> RigidTransform.from_translation([1, 2, 3]).apply([1, 1, 1], inverse=True)
        array([ 0., -1., -2.])
        """
        return compute(APPLY, FIRST_IS_OBJECT | (HT_INVERSE if inverse else 0), self, vector)

    def mean(self, weights=None, axis=None):
        """Return the mean rotation, as `Rotation.mean` gives it, with the mean translation.

        Parameters
        ----------
        weights : array_like, optional
            Not negative, with the batch's shape.
        axis : int or tuple of int, optional
            The dimensions to average over; all of them by default.

        Examples
        --------
        >>> RigidTransform.from_translation([[0, 0, 0], [4, 0, 0]]).mean([1, 3]).translation
        array([3., 0., 0.])
        """
        return hold(new(type(self)), statistics.average(numbers(self), weights, axis))


publish(RigidTransform, "halfturn.RigidTransform")
cdef Rows IDENTITY = blank(<PyObject *>RigidTransform, RigidTransform)
make_immortal(IDENTITY)
