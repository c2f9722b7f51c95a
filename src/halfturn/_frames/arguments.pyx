"""Reads the names, times and single poses that a FrameTree takes."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from .._classes.rows cimport Rows
from .._core.engine cimport Operation, Source, find, run_single
from .store cimport HT_FOREVER, HT_LATEST_TIME, ht_is_time, ht_new_timebase, ht_time_at, ht_timebase

import numpy as np

from .._classes.rigid_transform import RigidTransform
from .._core import inputs
from .._core.holders import ros_nanoseconds
from . import stamps

cnp.import_array()

cdef Operation NORMALIZE = Operation("pose_normalize", "pose")
cdef Operation FROM_MATRIX = Operation("pose_from_matrix", "pose")
cdef type TRANSFORM = RigidTransform


cdef ht_timebase timebase_of(counts) except *:
    return ht_new_timebase(counts.tick, counts.precision, counts.is_plain and counts.tick == 1)


cdef object find_other_times(
    const ht_timebase *unit, value, str name, Source *source, ht_timebase *timebase
):
    # A callback's one stamp would take many times as long to read as an array as to look up.
    count = None if hasattr(value, "__len__") else ros_nanoseconds(value)
    if count is not None and abs(count) <= HT_LATEST_TIME:
        timebase[0], value = ht_new_timebase(1, 0, False), count
    else:
        counts = stamps.counted(value, name, unit.tick)
        timebase[0], value = timebase_of(counts), counts.values
    find_time(source, value)
    return value


cdef cnp.ndarray nanoseconds(const ht_timebase *unit, value, str name):
    """A new array of times, none of which is a gap."""
    counts = stamps.counted(value, name, unit.tick)
    cdef ht_timebase timebase = timebase_of(counts)
    cdef cnp.ndarray numbers = counts.values.astype("f8" if timebase.precision else "i8", order="C")
    cdef int64_t *times = <int64_t *>cnp.PyArray_DATA(numbers)
    cdef int64_t time
    cdef ptrdiff_t i
    for i in range(cnp.PyArray_SIZE(numbers)):
        time = ht_time_at(&timebase, times, i)
        if not ht_is_time(time):
            raise counts.error(name, inputs.index_of(i, counts.values.shape))
        memcpy(times + i, &time, sizeof(time))
    return numbers.view(np.int64)


cdef int read_length(const ht_timebase *unit, value, str name, uint64_t *length) except -1:
    """A length of time, which None and infinity leave without a limit."""
    cdef Source source
    cdef ht_timebase timebase
    cdef int64_t time = -1
    length[0] = HT_FOREVER
    if value is None:
        return 0
    if find_plain_times(unit, value, &source, &timebase) and source.row != NULL:
        if timebase.precision and source.row[0] == INFINITY:
            return 0
        time = ht_time_at(&timebase, source.row, 0)
    if time < 0:
        counts = stamps.counted(value, name, unit.tick, is_length=True).values
        if counts.ndim or not counts >= 0:
            raise ValueError(f"{name} is {value!r}, but must be one length of time, from 0 up.")
        if counts == INFINITY:
            return 0
        time = nanoseconds(unit, value, name).item()
    length[0] = time
    return 0


cdef bint read_plain_pose(value, bint scalar_first, double *pose) noexcept:
    """One good pose in a usual form. Anything else is for samples.py to read, or to refuse."""
    cdef Source source
    cdef void *rows[2]
    rows[0] = rows[1] = pose
    if type(value) is TRANSFORM:
        memcpy(pose, (<Rows>value).row + 4, 3 * sizeof(double))
        memcpy(pose + 3, (<Rows>value).row, 4 * sizeof(double))
        return (<Rows>value).batch is None and run_single(NORMALIZE, rows, 0)
    find(&source, value, NORMALIZE.kinds[0])
    if source.row == NULL:
        find(&source, value, FROM_MATRIX.kinds[0])
        rows[0] = <void *>source.row
        if source.row == NULL or not run_single(FROM_MATRIX, rows, 0):
            return False
        rows[0] = pose
    elif scalar_first:
        memcpy(pose, source.row, 3 * sizeof(double))
        memcpy(pose + 3, source.row + 4, 3 * sizeof(double))
        pose[6] = source.row[3]
    else:
        rows[0] = <void *>source.row
    return run_single(NORMALIZE, rows, 0)
