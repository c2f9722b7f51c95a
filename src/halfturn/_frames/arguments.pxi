# Part of frame_tree.pyx: reads names, times and single poses. `unit` is a tree's timebase.

cdef Operation NORMALIZE = Operation("pose_normalize", "its pose")
cdef Operation FROM_MATRIX = Operation("pose_from_matrix", "pose")
cdef type TRANSFORM = RigidTransform
cdef object LATEST = nanoseconds.LATEST


cdef inline int read_name(value, str argument, ht_name *name) except -1:
    """The text lasts as long as `value`."""
    cdef Py_ssize_t length
    if not isinstance(value, str):
        raise TypeError(f"{argument} must be a frame's name, not {type(value).__name__}.")
    name.text = PyUnicode_AsUTF8AndSize(value, &length)
    name.length = length
    return 0


cdef inline void find_time(Source *source, value) noexcept:
    cdef ht_kind kind = ht_kind(b"time", HT_KIND_time, 0, 1, 1)  # a constant, unlike an operation's
    find(source, value, &kind)


cdef inline bint find_plain_times(
    const ht_timebase *unit, value, Source *source, ht_timebase *timebase
) noexcept:
    """Whether `value` is one number or an array that the kernels read as it is."""
    find_time(source, value)
    cdef int number = type_of(source) if source.row != NULL else number_type(value)
    timebase[0] = unit[0]
    timebase.precision = 64 if number == HT_F64 else 32 if number == HT_F32 else 0
    return timebase.precision or number == HT_I64


cdef inline object find_times(
    const ht_timebase *unit, value, str name, Source *source, ht_timebase *timebase
):
    """Returns what must be kept alive while `source` is used."""
    if find_plain_times(unit, value, source, timebase):
        return value
    # A callback's one stamp would take many times as long to read as an array as to look up.
    count = None if hasattr(value, "__len__") else nanoseconds_in(value)
    if count is not None and abs(count) <= LATEST:
        timebase[0], value = c.ht_new_timebase(1, 0, False), count
    else:
        counts = nanoseconds.counted(value, name, unit.tick)
        timebase[0], value = timebase_of(counts), counts.values
    find_time(source, value)
    return value


cdef ht_timebase timebase_of(counts) except *:
    cdef bint is_plain = counts.is_plain
    timebase = c.ht_new_timebase(counts.tick, counts.precision, is_plain and counts.tick == 1)
    timebase.converted = timebase.precision and not is_plain
    return timebase


cdef int precision_of_stamps(const ht_timebase *timebase, int64_t largest) except -1:
    """What an edge is to remember of its stamps, of which the largest in size is given."""
    cdef double seconds = timebase.tick / 1e9, spacing
    if timebase.whole and largest <= (2.0**24 if timebase.precision == 32 else 2.0**53):
        return 0  # these floats are whole nanoseconds
    if timebase.precision == 32:
        spacing = c.ht_float32_spacing(<double>largest / timebase.tick) * seconds
        if spacing > 1:
            time_options.warn_of_float32("times", spacing, None, "s")
            return 64  # so that no time is moved by float32's rounding
    return timebase.precision


cdef cnp.ndarray read_stamps(const ht_timebase *unit, value, str name, int *precision):
    """A new array of nanoseconds, none of which is a gap. `precision` may be null."""
    counts = nanoseconds.counted(value, name, unit.tick)
    cdef ht_timebase timebase = timebase_of(counts)
    cdef cnp.ndarray numbers = counts.values.astype("f8" if timebase.precision else "i8", order="C")
    cdef int64_t *times = <int64_t *>cnp.PyArray_DATA(numbers)
    cdef int64_t time, largest = 0
    cdef ptrdiff_t i
    for i in range(cnp.PyArray_SIZE(numbers)):
        time = c.ht_time_at(&timebase, times, i)
        if not c.ht_is_time(time):
            raise counts.error(name, inputs.index_of(i, counts.values.shape))
        memcpy(times + i, &time, sizeof(time))
        largest = max(largest, time, -time)
    if precision != NULL:
        precision[0] = 64 if counts.was_rounded else precision_of_stamps(&timebase, largest)
    return numbers.view(np.int64)


cdef uint64_t read_length(const ht_timebase *unit, value, str name) except? 0:
    """A length of time, which None and infinity leave without a limit."""
    cdef Source source
    cdef ht_timebase timebase
    cdef int64_t time = -1
    if value is None or (isinstance(value, float) and value == INFINITY):
        return c.HT_FOREVER
    if find_plain_times(unit, value, &source, &timebase) and source.row != NULL:
        time = c.ht_time_at(&timebase, source.row, 0)
    if time >= 0:
        return time
    counts = nanoseconds.counted(value, name, unit.tick, is_length=True).values
    time_options.require_length(counts, value, name)
    return c.HT_FOREVER if counts == INFINITY else read_stamps(unit, value, name, NULL).item()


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
