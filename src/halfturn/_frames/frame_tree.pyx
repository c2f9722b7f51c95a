"""FrameTree: the arguments on their way to csrc/frames, and its statuses on their way back."""

cimport cython
cimport numpy as cnp
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytearray cimport PyByteArray_FromStringAndSize, PyByteArray_Resize
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport PyObject, PyTypeObject
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.math cimport INFINITY
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

cimport halfturn._frames.store as c
from .._classes.rows cimport Rows
from .._core.batch cimport (
    HT_F32,
    HT_F64,
    HT_I64,
    HT_KIND_time,
    HT_OK,
    HT_OUT_OF_MEMORY,
    HT_SCALAR_FIRST,
    ht_kind,
    ht_operation,
)
from .._core.engine cimport (
    ROWS_TO_RELEASE_GIL,
    Operation,
    Source,
    call,
    find,
    make_immortal,
    run_single,
)
from .._core.layout cimport number_type, type_of
from .._messages.fields cimport edges_in, nanoseconds_in, read_edge, stamp_of
from .store cimport ht_frame_fault, ht_frame_query, ht_name, ht_series, ht_timebase

import copyreg

import numpy as np

from .._classes import pickling
from .._classes.rigid_transform import RigidTransform
from .._core import inputs
from .._core.errors import Refusal
from .._times import nanoseconds
from .._times import options as time_options
from . import errors, samples, series

cnp.import_array()


cdef Operation defined(const ht_operation *line, tuple arguments):
    cdef Operation operation = Operation.__new__(Operation)
    operation.define(line, arguments)
    make_immortal(operation)
    return operation


cdef Operation LOOKUP = defined(c.ht_frames_lookup, ("times",))
cdef Operation LOOKUP_VIA = defined(c.ht_frames_lookup + 1, ("times", "target_time"))
cdef Operation APPLY = defined(c.ht_frames_apply, ("times", "points"))
cdef Operation APPLY_VIA = defined(c.ht_frames_apply + 1, ("times", "target_time", "points"))
cdef Operation CAN_LOOKUP = defined(&c.ht_frames_can_lookup, ("times",))
cdef Operation APPLY_POSE = Operation("pose_apply", "target_time", "points")
cdef str RAISE = "raise"
cdef str NO_MEMORY = "There is no memory for the call. The tree is as it was."


cdef const ht_operation *lookup_operation() noexcept nogil:
    return c.ht_frames_lookup


include "arguments.pxi"


# Changing the tree, and copying it.


cdef inline str text_of(ht_name name):
    return name.text[:name.length].decode().removeprefix("/")


cdef object refusal_of(const ht_series *one):
    child = text_of(one.child)
    if one.status == c.HT_BAD_NAME:
        return errors.bad_name(text_of(one.parent), child)
    if one.status == c.HT_OWN_PARENT:
        return errors.own_parent(child)
    return errors.other_kind(child, one.status == c.HT_EDGE_IS_STATIC)


@cython.final
@cython.internal
cdef class Skipped:
    """The transforms that a call leaves out, and the fault of the first."""

    cdef ptrdiff_t count
    cdef object first


cdef int refuse(fault, ptrdiff_t count, Skipped skipped) except -1:
    if skipped is None:
        raise fault
    skipped.count += count
    skipped.first = skipped.first or fault
    return 0


cdef int insert(
    FrameTree self, ht_series *all, ptrdiff_t count, ptrdiff_t rows, Skipped skipped
) except -1:
    cdef ht_series *one
    cdef ptrdiff_t n
    cdef int status
    if rows < ROWS_TO_RELEASE_GIL:
        status = c.ht_add_series(self.tree, all, count, skipped is not None, self.kept)
    else:
        with nogil:
            status = c.ht_add_series(self.tree, all, count, skipped is not None, self.kept)
    if status == HT_OUT_OF_MEMORY:
        raise MemoryError(NO_MEMORY)
    for n in range(count):
        one = all + n
        if one.status != HT_OK:
            refuse(refusal_of(one), one.count, skipped)
        if one.outdated != one.newest:
            names = text_of(one.parent), text_of(one.child)
            errors.warn_of_history(*names, one.outdated, one.newest, self.timebase.tick)
    return 0


cdef inline int insert_one(
    FrameTree self, parent, child, const int64_t *time, int precision, const double *pose
) except -1:
    cdef ht_series one
    read_name(parent, "parent", &one.parent)
    read_name(child, "child", &one.child)
    one.count, one.times, one.poses, one.precision = 1, time, pose, precision
    return insert(self, &one, 1, 1, None)


cdef inline Py_buffer view_of(numbers) except *:
    """Where a packed array or a bytearray lies, for as long as it lasts and is not resized."""
    cdef Py_buffer view
    PyObject_GetBuffer(numbers, &view, PyBUF_SIMPLE)
    PyBuffer_Release(&view)
    return view


cdef int insert_series(FrameTree self, list contents, Skipped skipped=None) except -1:
    """Each has the fields of a Series, and nobody else has its numbers."""
    cdef ht_series *all = <ht_series *>PyMem_Malloc(len(contents) * sizeof(ht_series))
    cdef ptrdiff_t n, rows = 0
    if all == NULL:
        raise MemoryError(NO_MEMORY)
    try:
        for n, (parent, child, times, poses, precision) in enumerate(contents):
            read_name(parent, "parent", &all[n].parent)
            read_name(child, "child", &all[n].child)
            view = view_of(poses)
            all[n].poses, all[n].count = <double *>view.buf, view.len // (7 * sizeof(double))
            all[n].times = NULL if times is None else <int64_t *>view_of(times).buf
            all[n].precision = precision
            rows += all[n].count
        return insert(self, all, len(contents), rows, skipped)
    finally:
        PyMem_Free(all)


include "messages.pxi"


cdef bytes bytes_in(c.ht_buffer buffer):
    if buffer.has_failed:
        raise MemoryError(NO_MEMORY)
    return buffer.bytes[:buffer.size]


cdef tuple contents_of(FrameTree self, bint in_full=False):
    """The tree at one moment: each Summary, and if `in_full` all their times and poses."""
    cdef c.ht_copy copy
    c.ht_copy_tree(self.tree, in_full, &copy)
    try:
        summaries = series.summaries_of(bytes_in(copy.names), bytes_in(copy.summaries))
        return summaries, bytes_in(copy.times), bytes_in(copy.poses)
    finally:
        free(copy.names.bytes)
        free(copy.summaries.bytes)
        free(copy.times.bytes)
        free(copy.poses.bytes)


# Asking the tree.


cdef inline int start_query(
    FrameTree self, ht_frame_query *query, ht_frame_fault *fault, target, source
) except -1:
    """For one pair, with the default options. The fault's names must be freed."""
    read_name(target, "target", &query.pairs[0].target)
    read_name(source, "source", &query.pairs[0].source)
    query.tree, query.fault, query.pairs[0].timebase = self.tree, fault, self.timebase
    query.outside, query.latest, query.max_gap = c.HT_OUTSIDE_RAISE, False, c.HT_FOREVER
    query.coarse, fault.status, fault.names.bytes = NULL, HT_OK, NULL
    return 0


cdef object unknown_frame(FrameTree self, str name):
    return errors.unknown_frame(name, series.frame_names(contents_of(self)[0]))


cdef object error_of(FrameTree self, const ht_frame_query *query, str where, outside):
    cdef const ht_frame_fault *fault = query.fault
    if fault.status == HT_OUT_OF_MEMORY:
        return MemoryError(NO_MEMORY)
    cdef c.ht_frame_pair pair = query.pairs[fault.pair]
    target, source = text_of(pair.target), text_of(pair.source)
    if fault.status == c.HT_UNKNOWN_FRAME:
        return unknown_frame(self, source if fault.knows_target else target)
    names, edge = series.names_in(bytes_in(fault.names)), (fault.first, fault.last, fault.step)
    noted = errors.Fault(names, fault.time, *edge, target, source, where, self.timebase.tick)
    if fault.status == c.HT_NOT_CONNECTED:
        return errors.not_connected(noted)
    if fault.status == c.HT_FRAME_LOOP:
        return errors.loop(noted)
    if fault.status == c.HT_NO_COMMON_TIME:
        return errors.no_common_time(noted)
    if fault.status == c.HT_OUT_OF_SPAN:
        return errors.out_of_span(noted, outside)
    return errors.step_too_long(noted)


cdef inline object ask(
    FrameTree self,
    Operation operation,
    target,
    source,
    times,
    PyObject *points,
    outside,
    max_gap,
    target_time,
    fixed,
    int options,
    out,
):
    """`operation` is the one for a single pair. `points` is null unless that takes them."""
    cdef ht_frame_query query
    cdef ht_frame_fault fault
    cdef c.ht_coarseness coarse[2]
    cdef Source sources[3]
    cdef int pairs = 1, n
    start_query(self, &query, &fault, target, source)
    query.coarse, coarse[0].spacing, coarse[1].spacing = coarse, 0, 0
    if operation is CAN_LOOKUP:
        query.outside = c.HT_OUTSIDE_NAN
    elif outside is not RAISE:
        query.outside = inputs.choice("outside", outside, time_options.OUTSIDE)
    if max_gap is not None:
        query.max_gap = read_length(&self.timebase, max_gap, "max_gap")
    query.latest = times is None
    times = 0 if query.latest else times
    first = find_times(&self.timebase, times, "times", sources, &query.pairs[0].timebase)
    second = None
    if fixed is not None or target_time is not None:
        if fixed is None or target_time is None:
            raise TypeError("target_time and fixed go together. Pass both, or neither.")
        pairs, query.pairs[1].source = 2, query.pairs[0].target
        read_name(fixed, "fixed", &query.pairs[0].target)
        query.pairs[1].target = query.pairs[0].target
        second = find_times(
            &self.timebase, target_time, "target_time", sources + 1, &query.pairs[1].timebase
        )
        operation = LOOKUP_VIA if points == NULL else APPLY_VIA
    if points != NULL:
        find(sources + pairs, <object>points, operation.kinds[pairs])
    try:
        result = call(operation, sources, options, out, &query)
    except Refusal:
        shapes = [np.shape(first), np.shape(second), np.shape(out)[:-1]]
        shapes += [] if points == NULL else [np.shape(<object>points)[:-1]]
        index = inputs.index_of(fault.row, np.broadcast_shapes(*shapes))
        index = inputs.own_index(index, shapes[fault.pair])
        name = operation.arguments[fault.pair]
        if fault.status == c.HT_BAD_TIME:
            given = target_time if fault.pair else times
            raise nanoseconds.counted(given, name, self.timebase.tick).error(name, index) from None
        where = "The latest time" if query.latest and not fault.pair else inputs.place(name, index)
        raise error_of(self, &query, where, outside) from None
    finally:
        free(fault.names.bytes)
        for n in range(pairs):
            if coarse[n].spacing > 0:
                spacing, step = coarse[n].spacing / 1e9, coarse[n].mean_step / 1e9
                time_options.warn_of_float32(operation.arguments[n], spacing, step, "s")
    if not operation.gives_flags and cnp.PyArray_NDIM(result) > 1 and cnp.PyArray_SIZE(result) == 0:
        # No row has met the frames. One that is known has a pose in itself.
        for name in (target, source, fixed)[:pairs + 1]:
            if not FrameTree.can_lookup(self, name, name, 0):
                raise unknown_frame(self, name.removeprefix("/"))
    return result


cdef ht_timebase timebase_in(unit) except *:
    return c.ht_new_timebase(inputs.choice("unit", unit, nanoseconds.TICKS), 0, unit == "ns")


cdef class FrameTree:
    """FrameTree(unit="s", history=None)
--

    Named frames, and where each is in its parent over time.

    It does the work of tf2's buffer without ROS, on whole arrays of times. Threads may add and
    look up at once, and a call that fails changes nothing.

    Parameters
    ----------
    unit : {"s", "ms", "us", "ns"}
        The unit of every plain number that means time. ROS's stamps, dates, durations and
        quantities bring their own. Times are kept as whole nanoseconds.
    history : float or duration, optional
        Each edge drops the samples that are more than this behind its newest. By default it keeps
        them all.

    Examples
    --------
    >>> from halfturn import FrameTree
    >>> frames = FrameTree()
    >>> frames.set_static("base", "lidar", [0, 1, 0, 0, 0, 0, 1])
    >>> frames.add("map", "base", [50, 52], [[0, 0, 0, 0, 0, 0, 1], [4, 0, 0, 0, 0, 0, 1]])
    >>> frames.lookup("map", "lidar", 51)
    array([2., 1., 0., 0., 0., 0., 1.])
    >>> print(frames)
    map
      base: 2 samples at 0.5 Hz, from 50 to 52 s
        lidar: static
    """

    def __cinit__(self):
        self.timebase = c.ht_new_timebase(nanoseconds.SECOND, 0, False)
        self.kept, self.tree = c.HT_FOREVER, c.ht_new_frames()
        if self.tree == NULL:
            raise MemoryError

    def __dealloc__(self):
        c.ht_free_frames(self.tree)

    def __init__(self, unit="s", history=None):
        self.timebase = timebase_in(unit)
        self.kept = read_length(&self.timebase, history, "history")

    @property
    def unit(self):
        """The unit of plain numbers that mean time."""
        return nanoseconds.UNITS[self.timebase.tick]

    @property
    def history(self):
        """How far back each edge keeps samples, in the tree's unit, or None for no limit."""
        if self.kept == c.HT_FOREVER:
            return None
        return nanoseconds.number(self.kept, self.timebase.tick)

    @property
    def parents(self):
        """A new dictionary of each child's newest parent."""
        return {summary.child: summary.parent for summary in contents_of(self)[0]}

    def set_static(self, parent, child, pose, *, bint scalar_first=False):
        """Sets the pose of `child` in `parent` for all time, in place of any earlier one.

        Parameters
        ----------
        parent, child : str
            One leading "/" of a name is dropped.
        pose : array_like or RigidTransform
            Seven numbers, (x, y, z, qx, qy, qz, qw), or a 4x4 matrix.
        scalar_first : bool
            Whether the seven numbers are (x, y, z, qw, qx, qy, qz).

        Examples
        --------
        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.set_static("base", "lidar", [0, 1, 0, 0, 0, 0, 1])
        >>> frames.parents
        {'lidar': 'base'}
        """
        cdef double row[7]
        if read_plain_pose(pose, scalar_first, row):
            insert_one(self, parent, child, NULL, 0, row)
            return
        insert_series(self, [samples.of_edge(parent, child, None, 0, pose, scalar_first)])

    def add(self, parent, child, times, poses, *, bint scalar_first=False):
        """Adds samples of the pose of `child` in `parent`.

        They may come in any order, and of those with one time the last counts. A child's samples
        may have different parents. Between two parents, the earlier sample holds.

        Parameters
        ----------
        parent, child : str
        times : array_like, shape (...)
        poses : array_like of shape (..., 7) or (..., 4, 4), or RigidTransform
            They are normalised. One with NaN is a gap.
        scalar_first : bool

        Examples
        --------
        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.add("map", "base", 52, [4, 0, 0, 0, 0, 0, 1])
        >>> frames.add("map", "base", 50, [0, 0, 0, 0, 0, 0, 1])
        >>> frames.span("map", "base")
        (50.0, 52.0)
        """
        cdef Source source
        cdef ht_timebase timebase
        cdef double row[7]
        cdef int64_t time = c.HT_GAP_TIME
        cdef int precision
        if read_plain_pose(poses, scalar_first, row):
            kept = find_times(&self.timebase, times, "times", &source, &timebase)
            # A fraction may have been rounded, which only read_stamps tells.
            if source.row != NULL and (kept is times or not hasattr(times, "as_integer_ratio")):
                time = c.ht_time_at(&timebase, source.row, 0)
        if c.ht_is_time(time):
            precision = timebase.precision and precision_of_stamps(&timebase, max(time, -time))
            insert_one(self, parent, child, &time, precision, row)
            return
        kept = read_stamps(&self.timebase, times, "times", &precision)
        insert_series(self, [samples.of_edge(parent, child, kept, precision, poses, scalar_first)])

    def add_msg(self, messages, bint static=False, *, invalid="raise"):
        """Adds the edges in ROS's messages, which are read by their attributes.

        Parameters
        ----------
        messages : TransformStamped, TFMessage, Odometry, or an iterable of them
            Each is read as it arrives, and only its numbers are kept.
        static : bool
            Whether they are static, as those of the topic /tf_static are.
        invalid : {"raise", "skip"}
            A bad transform is an error, and nothing is added. With "skip" it is left out, the
            others are added, and the call warns once.

        Examples
        --------
        >>> from types import SimpleNamespace as Fields
        >>> from halfturn import FrameTree
        >>> message = Fields(
        ...     header=Fields(frame_id="odom", stamp=Fields(sec=7, nanosec=500_000_000)),
        ...     child_frame_id="base",
        ...     transform=Fields(
        ...         translation=Fields(x=1, y=0, z=0), rotation=Fields(x=0, y=0, z=0, w=1)
        ...     ),
        ... )
        >>> frames = FrameTree()
        >>> frames.add_msg(message)
        >>> frames.span("odom", "base")
        (7.5, 7.5)
        """
        skips = invalid is not RAISE and inputs.choice("invalid", invalid, {"raise": 0, "skip": 1})
        add_messages(self, messages, static, skips)

    def add_joints(self, robot, times, q):
        """Adds a robot's edges, as ROS's robot_state_publisher would give them.

        Fixed joints become static edges, and moving and mimic ones get samples. Joints that are
        floating, planar or left out get no edge.

        Parameters
        ----------
        robot : KinematicTree
        times : array_like of shape (...), or None
            None takes the stamps of the messages in `q`.
        q : array_like of shape (..., n), dict, JointState, or an iterable of JointState
            In any form that `KinematicTree.forward` takes. A joint gets a sample from each message
            that gives its position. A mimic's own position counts, or else its leader's.

        Examples
        --------
        >>> from halfturn import FrameTree, Joint, KinematicTree
        >>> robot = KinematicTree([Joint("slide", "rail", "cart", "prismatic")])
        >>> frames = FrameTree()
        >>> frames.add_joints(robot, [0, 1], [[0.0], [0.5]])
        >>> frames.lookup("rail", "cart", 0.5)[:3]
        array([0.25, 0.  , 0.  ])
        """
        from . import joints  # which loads the robots

        cdef int precision = 0
        stamps = None if times is None else read_stamps(&self.timebase, times, "times", &precision)
        insert_series(self, joints.edges(robot, stamps, precision, q))

    def remove(self, child):
        """Removes the edge from `child` to its parent, with all its samples.

        Examples
        --------
        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.set_static("base", "lidar", [0, 1, 0, 0, 0, 0, 1])
        >>> frames.remove("lidar")
        >>> frames.parents
        {}
        """
        cdef ht_name name
        read_name(child, "child", &name)
        cdef int status = c.ht_remove_edge(self.tree, name)
        if status == c.HT_UNKNOWN_FRAME:
            raise unknown_frame(self, text_of(name))
        if status == c.HT_NO_EDGE:
            raise errors.no_edge(text_of(name))

    def clear(self):
        """Removes every sample, and keeps the static edges.

        Call it when the clock jumps back, as it does when a simulator restarts or a bag loops.

        Examples
        --------
        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.set_static("base", "lidar", [0, 1, 0, 0, 0, 0, 1])
        >>> frames.add("map", "base", 50, [0, 0, 0, 0, 0, 0, 1])
        >>> frames.clear()
        >>> frames.parents
        {'lidar': 'base'}
        """
        c.ht_clear_samples(self.tree)

    def can_lookup(self, target, source, times=None, *, max_gap=None):
        """Whether `lookup` gives a pose, and neither a `FrameError` nor a gap.

        A frame that is unknown gives False, so this can be asked before any edge has come.

        Parameters
        ----------
        target, source : str
        times : array_like, shape (...), optional
        max_gap : float or duration, optional

        Returns
        -------
        bool, or ndarray of bool with shape (...)

        Examples
        --------
        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.can_lookup("map", "base")
        False
        >>> frames.add("map", "base", [50, 52], [0, 0, 0, 0, 0, 0, 1])
        >>> frames.can_lookup("map", "base", [51, 53])
        array([ True, False])
        """
        found = ask(
            self, CAN_LOOKUP, target, source, times, NULL, RAISE, max_gap, None, None, 0, None
        )
        return found if cnp.PyArray_Check(found) else bool(found)

    def lookup(
        self,
        target,
        source,
        times=None,
        *,
        outside="raise",
        max_gap=None,
        target_time=None,
        fixed=None,
        bint scalar_first=False,
        out=None,
    ):
        """The pose of `source` in `target`, which takes points from the first to the second.

        Each edge between the two frames is interpolated alone, as by `pose.interpolate`.

        Parameters
        ----------
        target, source : str
        times : array_like, shape (...), optional
            By default, the latest time that all those edges have. A gap gives NaN.
        outside : {"raise", "nan", "hold", "extrapolate"}
            What an edge gives at a time beyond its samples.
        max_gap : float or duration, optional
            A time inside a longer step is an error under "raise", and otherwise gives NaN.
        target_time : array_like, optional
            The time of `target`, where that differs. It broadcasts with `times`.
        fixed : str, optional
            With `target_time`, a frame that stands still between the two times, such as "odom".
        scalar_first : bool
        out : ndarray, optional

        Returns
        -------
        ndarray, shape (..., 7)

        Raises
        ------
        FrameError
            If a frame is unknown, or no one way leads between the two.
        ExtrapolationError
            If an edge has no samples for a time.

        Examples
        --------
        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.add("map", "base", [50, 52], [[0, 0, 0, 0, 0, 0, 1], [4, 0, 0, 0, 0, 0, 1]])
        >>> frames.lookup("map", "base", [50.5, 51, 53], outside="nan")[:, 0]
        array([ 1.,  2., nan])
        """
        cdef int options = HT_SCALAR_FIRST if scalar_first else 0
        return ask(
            self, LOOKUP, target, source, times, NULL, outside, max_gap, target_time, fixed,
            options, out,
        )

    def apply(
        self,
        target,
        source,
        times,
        points,
        *,
        outside="raise",
        max_gap=None,
        target_time=None,
        fixed=None,
        bint scalar_first=False,
        out=None,
    ):
        """Takes points from `source` to `target`, each at its own time.

        The other parameters are those of `lookup`, where `scalar_first` changes nothing.

        Parameters
        ----------
        points : array_like, shape (..., 3)
            They broadcast with the times. float32 points give float32, but are moved in float64.

        Returns
        -------
        ndarray, shape (..., 3)

        Examples
        --------
        A lidar moves while it sees one spot twice. In its frame at the end, the two agree.

        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.add("odom", "lidar", [0, 1], [[0, 0, 0, 0, 0, 0, 1], [2, 0, 0, 0, 0, 0, 1]])
        >>> seen = [[9, 0, 0], [8, 0, 0]]
        >>> frames.apply("lidar", "lidar", [0, 0.5], seen, target_time=1, fixed="odom")
        array([[7., 0., 0.],
               [7., 0., 0.]])
        """
        cdef PyObject *cloud = <PyObject *>points
        if times is not None:
            return ask(
                self, APPLY, target, source, times, cloud, outside, max_gap, target_time, fixed,
                0, out,
            )
        # The latest time may move on during a long call, and all the points must share one.
        pose = ask(
            self, LOOKUP, target, source, None, NULL, outside, max_gap, target_time, fixed, 0, None
        )
        return APPLY_POSE.run(0, out, pose, points)

    def span(self, target, source):
        """The first and last time at which `source` can be looked up in `target`.

        Returns
        -------
        tuple or None
            Integers if the unit is "ns", and otherwise floats. None if all the edges are static.

        Examples
        --------
        >>> from halfturn import FrameTree
        >>> frames = FrameTree()
        >>> frames.add("map", "odom", [1, 5], [0, 0, 0, 0, 0, 0, 1])
        >>> frames.add("odom", "base", [2, 9], [0, 0, 0, 0, 0, 0, 1])
        >>> frames.span("map", "base")
        (2.0, 5.0)
        """
        cdef ht_frame_query query
        cdef ht_frame_fault fault
        cdef int64_t first, last
        start_query(self, &query, &fault, target, source)
        query.pairs[0].timebase.precision = 0 if self.timebase.tick == 1 else 64
        try:
            if c.ht_common_span(&query, &first, &last) != HT_OK:
                raise error_of(self, &query, "", RAISE)
        finally:
            free(fault.names.bytes)
        if last == INT64_MAX:
            return None
        tick = self.timebase.tick
        return nanoseconds.number(first, tick), nanoseconds.number(last, tick)

    def __str__(self):
        return series.drawn(contents_of(self)[0], self.timebase.tick)

    def __repr__(self):
        count = len(series.frame_names(contents_of(self)[0]))
        return f"<{type(self).__name__} of {count} frames, with times in {self.unit}>"

    def __reduce__(self):
        return copyreg.__newobj__, (type(self),), self.__getstate__()

    def __getstate__(self):
        history = None if self.kept == c.HT_FOREVER else self.kept
        return series.state_of(self.unit, history, *contents_of(self, True), self)

    def __setstate__(self, state):
        unit, history, contents, attributes = series.from_state(state)
        try:
            insert_series(self, contents)
        except (errors.FrameError, UnicodeError) as error:
            raise pickling.damaged(f"its edges make no tree. {error}".rstrip(".")) from None
        self.timebase = timebase_in(unit)
        self.kept = c.HT_FOREVER if history is None else history
        pickling.restore_attributes(self, attributes)


# Pickles hold the public name.
(<PyTypeObject *>FrameTree).tp_name = "halfturn.FrameTree"
