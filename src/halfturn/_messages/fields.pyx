"""Reads the numbers in a message: its stamp, and its pose.

A layout says where a kind of message keeps its pose. The fields in `path` lead to the pose, whose
quaternion is in `turn`, and whose translation is in `shift`. Either of those may be empty.
"""

cimport numpy as cnp
from cpython.object cimport PyObject
from libc.math cimport NAN

from .._core.engine cimport new_array
from .._core.single cimport read_number

from datetime import timedelta

import numpy as np

from .._core import inputs

cnp.import_array()


cpdef object nanoseconds_in(item):
    """The count in a time or a duration of ROS 2's messages, of rospy or of rclpy, or else None."""
    if (rest := getattr(item, "nanosec", None)) is not None:
        return int(item.sec) * 1_000_000_000 + int(rest)
    if (rest := getattr(item, "nsecs", None)) is not None:
        return int(item.secs) * 1_000_000_000 + int(rest)
    # In pandas' durations, this attribute is only the last three digits.
    count = None if isinstance(item, timedelta) else getattr(item, "nanoseconds", None)
    return int(count) if isinstance(count, (int, np.integer)) else None


cpdef object stamp_of(message):
    """The nanoseconds in the message's header."""
    stamp = message.header.stamp
    if (count := nanoseconds_in(stamp)) is None:
        raise TypeError(f"its stamp is of type {type(stamp).__name__}, and not a time of ROS.")
    return count


cpdef bint lacks_orientation(message) except -1:
    """An Imu says so with -1 as the first entry of the covariance."""
    covariance = getattr(message, "orientation_covariance", None)
    return covariance is not None and len(covariance) > 0 and bool(covariance[0] == -1)


cdef inline bint read_field(value, double *number, bint converts) except -1:
    if read_number(<PyObject *>value, number):
        return True
    if converts:
        number[0] = inputs.number(value, "a field of its pose", None, ())
    return converts


cdef inline bint read_xyz(part, double *numbers, bint converts) except -1:
    return (
        read_field(part.x, numbers, converts)
        and read_field(part.y, numbers + 1, converts)
        and read_field(part.z, numbers + 2, converts)
    )


cdef inline bint read_pose(
    message, tuple path, str turn, str shift, double *row, bint converts
) except -1:
    """Any translation, and then the quaternion. Unless it `converts`, it gives up on a field that
    is no plain number, and returns False."""
    for field in path:
        message = getattr(message, field)
    if shift:
        if not read_xyz(getattr(message, shift), row, converts):
            return False
        row += 3
    elif lacks_orientation(message):
        row[0] = row[1] = row[2] = row[3] = NAN
        return True
    quaternion = getattr(message, turn) if turn else message
    return read_xyz(quaternion, row, converts) and read_field(quaternion.w, row + 3, converts)


def read_alike(tuple messages not None, tuple path not None, str turn not None, str shift not None):
    """A row for each message, or None unless they all have this layout and plain numbers."""
    cdef cnp.npy_intp[2] shape = [len(messages), 7 if shift else 4]
    cdef cnp.ndarray rows = new_array(2, shape, cnp.NPY_DOUBLE)
    cdef double *row = <double *>cnp.PyArray_DATA(rows)
    try:
        for message in messages:
            if not read_pose(message, path, turn, shift, row, False):
                return None
            row += shape[1]
    except (AttributeError, TypeError):
        return None
    return rows


cdef object edges_in(message):
    """A TFMessage's transforms, the message itself if it is one edge, or else None."""
    return message if hasattr(message, "child_frame_id") else getattr(message, "transforms", None)


cdef tuple read_edge(message, double *pose):
    """Returns the parent and the child of a TransformStamped or an Odometry."""
    parent, child = message.header.frame_id, message.child_frame_id
    if not isinstance(parent, str) or not isinstance(child, str):
        raise TypeError("frame_id and child_frame_id must be strings.")
    if getattr(message, "transform", None) is None:
        read_pose(message, ("pose", "pose"), "orientation", "position", pose, True)
    else:
        read_pose(message, ("transform",), "rotation", "translation", pose, True)
    return parent, child
