"""Reads the edges in ROS's messages by their attributes, with no ROS import."""

cimport numpy as cnp
from cpython.object cimport PyObject
from libc.stdint cimport int64_t

from .._core.engine cimport Operation, new_array, run_single
from .._core.single cimport read_number
from .store cimport HT_LATEST_TIME

from .._core import inputs
from .._core.holders import ros_nanoseconds
from . import errors, stamps

cnp.import_array()

cdef Operation NORMALIZE = Operation("pose_normalize", "its pose")


cdef str name_of(place):
    """`place` is a message's index in the argument and then in its transforms. Either may be -1."""
    outer, inner = place
    return "messages" + f"[{outer}]" * (outer >= 0) + f".transforms[{inner}]" * (inner >= 0)


cdef object not_a_message(value, place):
    hint = " For poses without a child_frame_id, use add." if hasattr(value, "header") else ""
    return TypeError(
        f"{name_of(place)} must be a TransformStamped, TFMessage or Odometry message, but is of "
        f"type {type(value).__name__}.{hint}"
    )


cdef bint collect(message, Py_ssize_t outer, list found, list places) except -1:
    """Lists the edges of one message. Returns False if it is none."""
    if hasattr(message, "child_frame_id"):
        found.append(message)
        places.append((outer, -1))
        return True
    transforms = getattr(message, "transforms", None)
    if transforms is None:
        return False
    for inner, transform in enumerate(transforms):
        found.append(transform)
        places.append((outer, inner))
    return True


cdef inline int read_field(value, double *number) except -1:
    if not read_number(<PyObject *>value, number):
        number[0] = inputs.number(value, "a field of its pose", None, ())
    return 0


cdef int read_pose(message, double *pose) except -1:
    cdef void *rows[2]
    transform = getattr(message, "transform", None)
    if transform is None:
        transform = message.pose.pose
        position, turn = transform.position, transform.orientation
    else:
        position, turn = transform.translation, transform.rotation
    read_field(position.x, pose)
    read_field(position.y, pose + 1)
    read_field(position.z, pose + 2)
    read_field(turn.x, pose + 3)
    read_field(turn.y, pose + 4)
    read_field(turn.z, pose + 5)
    read_field(turn.w, pose + 6)
    rows[0] = rows[1] = pose
    if not run_single(NORMALIZE, rows, 0):
        NORMALIZE.run(0, None, [pose[k] for k in range(7)])  # which words the error
    return 0


cdef int read_stamp(stamp, int64_t *time) except -1:
    count = ros_nanoseconds(stamp)
    if count is None:
        raise TypeError(f"its stamp is of type {type(stamp).__name__}, and not a time of ROS.")
    if not -HT_LATEST_TIME <= count <= HT_LATEST_TIME:
        raise stamps.bad_time("its stamp", (), count, None)
    time[0] = count
    return 0


def read(messages, bint static):
    """Each edge's parent and child in turn, their times unless they are static, and their poses."""
    cdef list found = [], places = [], names = []
    cdef cnp.npy_intp shape[2]
    cdef Py_ssize_t i
    if isinstance(messages, type) or not collect(messages, -1, found, places):
        if isinstance(messages, (str, bytes, dict, type)) or not hasattr(messages, "__iter__"):
            raise not_a_message(messages, (-1, -1))
        for i, message in enumerate(messages):
            if not collect(message, i, found, places):
                raise not_a_message(message, (i, -1))
    shape[:] = [len(found), 7]
    cdef cnp.ndarray times = None if static else new_array(1, shape, cnp.NPY_INT64)
    cdef cnp.ndarray poses = new_array(2, shape, cnp.NPY_DOUBLE)
    for i, message in enumerate(found):
        try:
            header = message.header
            parent, child = header.frame_id, message.child_frame_id
            if not isinstance(parent, str) or not isinstance(child, str):
                raise TypeError("frame_id and child_frame_id must be strings.")
            read_pose(message, <double *>cnp.PyArray_GETPTR1(poses, i))
            if not static:
                read_stamp(header.stamp, <int64_t *>cnp.PyArray_GETPTR1(times, i))
        except AttributeError as error:
            raise not_a_message(message, places[i]) from error
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else errors.FrameError
            edge = errors.edge(message.header.frame_id, message.child_frame_id)
            raise kind(f"{name_of(places[i])} is {edge}, but {error}") from None
        names.append(parent)
        names.append(child)
    return names, times, poses
