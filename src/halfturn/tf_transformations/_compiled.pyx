"""The functions of `halfturn.tf_transformations` that a node may call for every message."""

cimport numpy as cnp
from libc.string cimport memcpy

from .._core.batch cimport HT_CANONICAL, HT_OK
from .._core.engine cimport Operation, make_immortal, new_array, run_single
from .._core.single cimport read_row
from . cimport _formulas as c
from ._readers cimport (
    convert,
    read_euler,
    read_homogeneous,
    read_matrix,
    read_quaternion,
    read_rotation,
    read_several,
    read_turn,
    read_vector,
    sequence,
)

from . import _arguments

cnp.import_array()

cdef Operation FROM_ANGLES = Operation("quat_from_euler", "angles")
cdef Operation TO_EULER = Operation("quat_to_euler", "quaternion")
cdef Operation FROM_MATRIX = Operation("quat_from_matrix", "matrix")
cdef Operation TO_MATRIX = Operation("quat_to_matrix", "quaternion")
cdef Operation TO_QUAT = Operation("unit_to_quat", "quaternion")
cdef Operation PRODUCT = Operation("quat_product", "quaternion1", "quaternion0")
cdef Operation RECIPROCAL = Operation("quat_reciprocal", "quaternion")
cdef Operation ABOUT_AXIS = Operation("unit_from_axis_angle", "axis", "angle")
cdef Operation ABOUT_DIRECTION = Operation("unit_from_axis_angle", "direction", "angle")
cdef Operation COMPOSE = Operation("mat4_compose", "matrices", "matrices")
cdef Operation INVERSE = Operation("mat4_inverse", "matrix")


cdef cnp.ndarray new_row(cnp.npy_intp length, const double *row):
    cdef cnp.ndarray result = new_array(1, &length, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(result), row, length * sizeof(double))
    return result


cdef inline double *numbers(cnp.ndarray array) noexcept:
    return <double *>cnp.PyArray_DATA(array)


cdef inline cnp.ndarray new_matrix():
    return new_array(2, [4, 4], cnp.NPY_DOUBLE)


cdef cnp.ndarray homogeneous(const double *q):
    cdef double block[9]
    convert(TO_MATRIX, 0, q, block)
    cdef cnp.ndarray result = new_matrix()
    c.ht_tf_from_block(block, numbers(result))
    return result


cdef object euler_angles(const double *q, axes):
    cdef double angles[3]
    if c.ht_tf_to_euler(q, sequence(axes), angles) != HT_OK:
        convert(TO_EULER, 0, q, angles)  # meets the same fault, and words the error
    return angles[0], angles[1], angles[2]


def quaternion_from_euler(ai, aj, ak, axes="sxyz"):
    """Return the quaternion of three Euler angles, as a tuple ``(x, y, z, w)``.

    Parameters
    ----------
    ai, aj, ak : float
        In radians. With the default axes, they are roll, pitch and yaw.
    axes : str or tuple
        ``"s"`` for static axes or ``"r"`` for rotating ones, and then the three axes.

    Examples
    --------
    >>> np.round(tf_transformations.quaternion_from_euler(0, 0, np.pi / 3), 3)
    array([0.   , 0.   , 0.5  , 0.866])
    """
    cdef double q[4]
    read_euler(ai, aj, ak, axes, q)
    return q[0], q[1], q[2], q[3]


def euler_from_quaternion(quaternion, axes="sxyz"):
    """Return the Euler angles of a quaternion, as a tuple of three floats.

    Parameters
    ----------
    quaternion : array_like, shape (4,)
        ``(x, y, z, w)``, of any length. Four zeros read as the identity.
    axes : str or tuple
        As for `quaternion_from_euler`.

    Examples
    --------
    >>> tf_transformations.euler_from_quaternion([0, 0, 1, 1])
    (0.0, 0.0, 1.5707963267948966)
    """
    cdef double q[4]
    read_rotation(quaternion, "quaternion", q)
    return euler_angles(q, axes)


def euler_matrix(ai, aj, ak, axes="sxyz"):
    """Return the 4x4 matrix of three Euler angles, given as for `quaternion_from_euler`.

    Examples
    --------
    >>> (tf_transformations.euler_matrix(0, 0, np.pi / 2) @ [1, 2, 3, 1]).round(9)
    array([-2.,  1.,  3.,  1.])
    """
    cdef double q[4]
    read_euler(ai, aj, ak, axes, q)
    return homogeneous(q)


def euler_from_matrix(matrix, axes="sxyz"):
    """Return the Euler angles of a matrix, as a tuple of three floats.

    Parameters
    ----------
    matrix : array_like, shape (4, 4) or (3, 3)
        As for `quaternion_from_matrix`.
    axes : str or tuple
        As for `quaternion_from_euler`.

    Examples
    --------
    >>> tf_transformations.euler_from_matrix(np.diag([1, -1, -1, 1]))
    (3.141592653589793, 0.0, 0.0)
    """
    cdef double q[4]
    read_matrix(matrix, q)
    return euler_angles(q, axes)


def quaternion_matrix(quaternion):
    """Return the 4x4 matrix of a quaternion, given as for `euler_from_quaternion`.

    Examples
    --------
    >>> tf_transformations.quaternion_matrix([0, 0, 1, 1]) @ [1, 2, 3, 1]
    array([-2.,  1.,  3.,  1.])
    """
    cdef double q[4]
    read_rotation(quaternion, "quaternion", q)
    return homogeneous(q)


def quaternion_from_matrix(matrix):
    """Return the quaternion of a matrix, as a tuple ``(x, y, z, w)`` with ``w >= 0``.

    Parameters
    ----------
    matrix : array_like, shape (4, 4) or (3, 3)
        The upper left 3x3 block is read as its nearest rotation. Reflections and singular
        matrices are refused.

    Examples
    --------
    >>> tf_transformations.quaternion_from_matrix(np.diag([1, -1, -1, 1]))
    (1.0, 0.0, 0.0, 0.0)
    """
    cdef double q[4]
    read_matrix(matrix, q)
    convert(TO_QUAT, HT_CANONICAL, q, q)
    return q[0] + 0.0, q[1] + 0.0, q[2] + 0.0, q[3] + 0.0


def quaternion_multiply(quaternion1, quaternion0):
    """Return Hamilton's product, as a tuple ``(x, y, z, w)``. It is not normalised.

    Parameters
    ----------
    quaternion1, quaternion0 : array_like, shape (4,) or (4, N)
        As rotations, `quaternion0` comes first. With a quaternion in each column, the result is
        four arrays of shape (N,).

    Examples
    --------
    >>> tf_transformations.quaternion_multiply([2, 0, 0, 0], [0, 3, 0, 0])
    (0.0, 0.0, 6.0, 0.0)
    """
    cdef double q[3][4]
    cdef void *rows[3]
    if not (
        read_row(quaternion1, PRODUCT.kinds[0], q[0])
        and read_row(quaternion0, PRODUCT.kinds[1], q[1])
    ):
        first, second, room = _arguments.columns(quaternion1, quaternion0)
        PRODUCT.run(0, room, first, second)
        if room.ndim == 1:
            return tuple(room.tolist())
        return room[..., 0], room[..., 1], room[..., 2], room[..., 3]
    rows[0], rows[1], rows[2] = <void *>q[0], <void *>q[1], <void *>q[2]
    if not run_single(PRODUCT, rows, 0):
        PRODUCT.run(0, None, q[0], q[1])
    return q[2][0], q[2][1], q[2][2], q[2][3]


def quaternion_inverse(quaternion):
    """Return the conjugate over the squared length, as an array of shape (4,).

    Four zeros read as the identity.

    Examples
    --------
    >>> tf_transformations.quaternion_inverse([1, 1, 1, 1])
    array([-0.25, -0.25, -0.25,  0.25])
    """
    cdef double q[4]
    cdef double inverse[4]
    read_rotation(quaternion, "quaternion", q)
    convert(RECIPROCAL, 0, q, inverse)
    return new_row(4, inverse)


def quaternion_conjugate(quaternion):
    """Return ``(-x, -y, -z, w)``, as an array of shape (4,).

    Examples
    --------
    >>> tf_transformations.quaternion_conjugate([1, 2, 3, 4])
    array([-1., -2., -3.,  4.])
    """
    cdef double q[4]
    read_quaternion(quaternion, "quaternion", q)
    return new_row(4, [-q[0], -q[1], -q[2], q[3]])


def quaternion_about_axis(angle, axis):
    """Return the quaternion of a turn about an axis, as a tuple ``(x, y, z, w)``.

    Parameters
    ----------
    angle : float
    axis : array_like, shape (3,)
        Its length may be zero only if the angle is.

    Examples
    --------
    >>> np.round(tf_transformations.quaternion_about_axis(np.pi / 3, [0, 2, 0]), 3)
    array([0.   , 0.5  , 0.   , 0.866])
    """
    cdef double q[4]
    read_turn(ABOUT_AXIS, angle, axis, q)
    return q[0], q[1], q[2], q[3]


def rotation_matrix(angle, direction, point=None):
    """Return the 4x4 matrix of a turn about a line.

    Parameters
    ----------
    angle : float
    direction : array_like, shape (3,)
        Along the line. Its length may be zero only if the angle is.
    point : array_like, shape (3,) or (4,), optional
        On the line. The origin by default.

    Examples
    --------
    >>> turn = tf_transformations.rotation_matrix(np.pi, [0, 0, 1], [1, 1, 0])
    >>> (turn @ [0, 0, 5, 1]).round(9)
    array([2., 2., 5., 1.])
    """
    cdef double q[4]
    cdef double pivot[4]
    read_turn(ABOUT_DIRECTION, angle, direction, q)
    cdef cnp.ndarray result = homogeneous(q)
    if point is not None:
        read_vector(point, "point", pivot)
        c.ht_tf_set_pivot(numbers(result), pivot)
    return result


def translation_matrix(direction):
    """Return the 4x4 matrix that moves points by `direction`, of shape (3,).

    Examples
    --------
    >>> tf_transformations.translation_matrix([1, 2, 3]) @ [1, 1, 1, 1]
    array([2., 3., 4., 1.])
    """
    cdef double shift[4]
    read_vector(direction, "direction", shift)
    cdef cnp.ndarray result = homogeneous([0, 0, 0, 1])
    c.ht_tf_set_translation(numbers(result), shift)
    return result


def translation_from_matrix(matrix):
    """Return a copy of the translation of a 4x4 matrix, with shape (3,).

    Examples
    --------
    >>> tf_transformations.translation_from_matrix(np.arange(16).reshape(4, 4))
    array([ 3.,  7., 11.])
    """
    cdef double m[16]
    read_homogeneous(matrix, m)
    return new_row(3, [m[3], m[7], m[11]])


def compose_matrix(scale=None, shear=None, angles=None, translate=None, perspective=None):
    """Return the 4x4 matrix that shears, scales, turns, moves and projects, in that order.

    Parameters
    ----------
    scale : array_like, shape (3,), optional
    shear : array_like, shape (3,), optional
        How much of y is added to x, of z to x, and of z to y.
    angles : array_like, shape (3,), optional
        Roll, pitch and yaw, about static axes.
    translate : array_like, shape (3,) or (4,), optional
    perspective : array_like, shape (4,), optional
        The last row of the projection, whose other rows are the identity's.

    Examples
    --------
    >>> tf_transformations.compose_matrix(scale=[2, 2, 2], translate=[1, 0, 0]) @ [1, 2, 3, 1]
    array([3., 4., 6., 1.])
    """
    cdef double q[4]
    cdef double v[4]
    q[:] = [0, 0, 0, 1]
    if angles is not None:
        read_several(angles, "angles", 3, "rad", v)
        convert(FROM_ANGLES, sequence("sxyz"), v, q)
    cdef cnp.ndarray result = homogeneous(q)
    if scale is not None:
        read_several(scale, "scale", 3, "", v)
        c.ht_tf_scale(numbers(result), v)
    if shear is not None:
        read_several(shear, "shear", 3, "", v)
        c.ht_tf_shear(numbers(result), v)
    if translate is not None:
        read_vector(translate, "translate", v)
        c.ht_tf_set_translation(numbers(result), v)
    if perspective is not None:
        read_several(perspective, "perspective", 4, None, v)
        c.ht_tf_project(numbers(result), v)
    return result


def decompose_matrix(matrix):
    """Return the arguments for which `compose_matrix` gives a 4x4 matrix.

    The upper left 3x3 block must not be singular.

    Returns
    -------
    scale : ndarray, shape (3,)
        Positive, but for the first if the matrix is a reflection.
    shear : ndarray, shape (3,)
    angles : tuple of three floats
    translate : ndarray, shape (3,)
    perspective : ndarray, shape (4,), or None
        None if the last row is ``(0, 0, 0, 1)``.

    Examples
    --------
    >>> tf_transformations.decompose_matrix(np.diag([2, -3, -4, 1]))[::2]
    (array([2., 3., 4.]), (3.141592653589793, 0.0, 0.0), None)
    """
    cdef double m[16]
    cdef double q[4]
    cdef c.ht_tf_factors factors
    read_homogeneous(matrix, m)
    cdef int status = c.ht_tf_decompose(m, &factors)
    if status == c.HT_INFINITE:
        raise ValueError(
            f"matrix holds infinity in column {factors.bad_column}, or numbers that overflow."
        )
    if status == c.HT_SINGULAR:
        raise ValueError("matrix is singular, so it has no angles. Check for a scale of zero.")
    convert(FROM_MATRIX, 0, factors.rotation, q)
    return (
        new_row(3, factors.scale),
        new_row(3, factors.shear),
        euler_angles(q, "sxyz"),
        new_row(3, [m[3], m[7], m[11]]),
        None if c.ht_tf_is_affine(m) else new_row(4, factors.perspective),
    )


cdef inline bint is_read_as_affine(matrix, double *m) noexcept:
    return read_row(matrix, INVERSE.kinds[0], m) and c.ht_tf_is_affine(m)


def affine_product(matrices):
    """By `mat4.compose`. None unless each is a plain, finite 4x4 that ends in (0, 0, 0, 1)."""
    cdef double factor[16]
    cdef void *rows[3]
    cdef cnp.ndarray product = new_matrix()
    if not matrices or not is_read_as_affine(matrices[0], numbers(product)):
        return None
    rows[0] = rows[2] = numbers(product)
    rows[1] = <void *>factor
    for i in range(1, len(matrices)):
        if not (is_read_as_affine(matrices[i], factor) and run_single(COMPOSE, rows, 0)):
            return None
    return product if c.ht_tf_is_finite(numbers(product)) else None


def affine_inverse(matrix):
    """By `mat4.inverse`. None as for `affine_product`, and for a singular matrix."""
    cdef void *rows[2]
    cdef cnp.ndarray inverse = new_matrix()
    rows[0] = rows[1] = numbers(inverse)
    if is_read_as_affine(matrix, numbers(inverse)) and run_single(INVERSE, rows, 0):
        return inverse if c.ht_tf_is_finite(numbers(inverse)) else None
    return None


# Threads that call one function would otherwise wait for each other to count its references.
for _function in list(globals().values()):
    if getattr(_function, "__module__", None) == __name__:
        make_immortal(_function)
del _function
