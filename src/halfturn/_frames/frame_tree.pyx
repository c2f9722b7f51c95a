"""FrameTree: the arguments on their way to csrc/frames, and its statuses on their way back."""

cimport numpy as cnp
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport PyObject, PyTypeObject
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

cimport halfturn._frames.store as c
from .._core.batch cimport HT_OK, HT_OUT_OF_MEMORY, HT_SCALAR_FIRST, ht_operation
from .._core.engine cimport (
    ROWS_TO_RELEASE_GIL,
    Operation,
    Source,
    call,
    find,
    make_immortal,
    new_array,
)
from .arguments cimport find_times, nanoseconds, read_length, read_name, read_plain_pose
from .store cimport ht_frame_fault, ht_frame_query, ht_name, ht_series, ht_timebase

import copyreg

import numpy as np

from .._classes import pickling
from .._curves import piecewise
from .._core import inputs
from .._core.errors import Refusal
from . import errors, messages as ros, samples, series, stamps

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
cdef Operation APPLY_POSE = Operation("pose_apply", "target_time", "points")
cdef str RAISE = "raise"
cdef dict OUTSIDE = piecewise.OUTSIDE


cdef const ht_operation *lookup_operation() noexcept nogil:
    return c.ht_frames_lookup


# Changing the tree, and copying it.


cdef inline str text_of(ht_name name):
    return name.text[:name.length].decode().removeprefix("/")


cdef int insert(FrameTree self, const ht_series *all, ptrdiff_t count, ptrdiff_t rows) except -1:
    cdef ptrdiff_t bad
    cdef int status
    if rows < ROWS_TO_RELEASE_GIL:
        status = c.ht_add_series(self.tree, all, count, &bad)
    else:
        with nogil:
            status = c.ht_add_series(self.tree, all, count, &bad)
    if status == HT_OK:
        return 0
    if status == HT_OUT_OF_MEMORY:
        raise MemoryError("There is no memory for the samples. The tree is as it was.")
    child = text_of(all[bad].child)
    if status == c.HT_BAD_NAME:
        raise errors.bad_name(text_of(all[bad].parent), child)
    if status == c.HT_OWN_PARENT:
        raise errors.own_parent(child)
    raise errors.other_kind(child, status == c.HT_EDGE_IS_STATIC)


cdef inline int insert_one(
    FrameTree self, parent, child, const int64_t *time, const double *pose
) except -1:
    cdef ht_series one
    read_name(parent, "parent", &one.parent)
    read_name(child, "child", &one.child)
    one.count, one.times, one.poses = 1, time, pose
    return insert(self, &one, 1, 1)


cdef ht_series *new_series(Py_ssize_t count) except NULL:
    cdef ht_series *all = <ht_series *>PyMem_Malloc((count + 1) * sizeof(ht_series))
    if all == NULL:
        raise MemoryError
    return all


cdef int insert_series(FrameTree self, list contents) except -1:
    """The arrays are packed, and nobody else has them."""
    cdef ht_series *all = new_series(len(contents))
    cdef ptrdiff_t n, rows = 0
    cdef cnp.ndarray times, poses
    try:
        for n, (parent, child, times, poses) in enumerate(contents):
            read_name(parent, "parent", &all[n].parent)
            read_name(child, "child", &all[n].child)
            all[n].count = cnp.PyArray_DIM(poses, 0)
            all[n].times = NULL if times is None else <int64_t *>cnp.PyArray_DATA(times)
            all[n].poses = <const double *>cnp.PyArray_DATA(poses)
            rows += all[n].count
        return insert(self, all, len(contents), rows)
    finally:
        PyMem_Free(all)


cdef cnp.ndarray array_from(const void *data, int ndim, cnp.npy_intp count, int number):
    cdef cnp.npy_intp shape[2]
    shape[:] = [count, 7]
    array = new_array(ndim, shape, number)
    memcpy(cnp.PyArray_DATA(array), data, cnp.PyArray_NBYTES(array))
    return array


cdef list contents_of(FrameTree self, bint in_full):
    """The tree at one moment, as each Series or else its Summary."""
    cdef ptrdiff_t count, n
    cdef ht_series *all = c.ht_copy_series(self.tree, in_full, &count)
    cdef ht_series one
    cdef list found = []
    if all == NULL:
        raise MemoryError("There is no memory for a copy of the tree.")
    try:
        for n in range(count):
            one = all[n]
            names, times = (text_of(one.parent), text_of(one.child)), None
            if not in_full:
                times = None if one.times == NULL else (one.times[0], one.times[1])
                found.append(series.Summary(*names, one.count, times))
                continue
            if one.times != NULL:
                times = array_from(one.times, 1, one.count, cnp.NPY_INT64)
            poses = array_from(one.poses, 2, one.count, cnp.NPY_DOUBLE)
            found.append(series.Series(*names, times, poses))
    finally:
        free(all)
    return found


# Asking the tree.


cdef inline int start_query(
    FrameTree self, ht_frame_query *query, ht_frame_fault *fault, target, source
) except -1:
    """For one pair, with the default options. The fault's names must be freed."""
    read_name(target, "target", &query.pairs[0].target)
    read_name(source, "source", &query.pairs[0].source)
    query.tree, query.fault, query.pairs[0].timebase = self.tree, fault, self.timebase
    query.outside, query.latest, query.max_gap = c.HT_OUTSIDE_RAISE, False, c.HT_FOREVER
    fault.status, fault.names = HT_OK, NULL
    return 0


cdef object unknown_frame(FrameTree self, str name):
    return errors.unknown_frame(name, series.frame_names(contents_of(self, False)))


cdef object error_of(FrameTree self, const ht_frame_query *query, str where, outside):
    cdef const ht_frame_fault *fault = query.fault
    if fault.status == HT_OUT_OF_MEMORY:
        return MemoryError("There is no memory for the look-up.")
    names = fault.names[:fault.names_size - 1].decode()
    if fault.status == c.HT_UNKNOWN_FRAME:
        return unknown_frame(self, names)
    noted = errors.Fault(
        names.split("\0"),
        fault.time,
        fault.first,
        fault.last,
        fault.step,
        text_of(query.pairs[fault.pair].target),
        text_of(query.pairs[fault.pair].source),
        where,
        self.timebase.tick,
    )
    if fault.status == c.HT_NOT_CONNECTED:
        return errors.not_connected(noted)
    if fault.status == c.HT_FRAME_LOOP:
        return errors.loop(noted)
    if fault.status == c.HT_NO_COMMON_TIME:
        return errors.no_common_time(noted)
    if fault.status == c.HT_OUT_OF_SPAN:
        return errors.out_of_span(noted, outside)
    return errors.step_too_long(noted)


cdef int require_frames(FrameTree self, tuple names) except -1:
    cdef ht_frame_query query
    cdef ht_frame_fault fault
    cdef int64_t first, last
    for name in names:
        start_query(self, &query, &fault, name, name)
        query.fault = NULL
        if c.ht_common_span(&query, &first, &last) == c.HT_UNKNOWN_FRAME:
            raise unknown_frame(self, name.removeprefix("/"))
    return 0


cdef inline object ask(
    FrameTree self,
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
    """Poses if `points` is null."""
    cdef ht_frame_query query
    cdef ht_frame_fault fault
    cdef Source sources[3]
    cdef int pairs = 1
    start_query(self, &query, &fault, target, source)
    if outside is not RAISE:
        if not isinstance(outside, str) or outside not in OUTSIDE:
            words = ", ".join(map(repr, OUTSIDE))
            raise ValueError(f"outside is {outside!r}, but must be one of {words}.")
        query.outside = OUTSIDE[outside]
    if max_gap is not None:
        read_length(&self.timebase, max_gap, "max_gap", &query.max_gap)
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
    elif points == NULL and out is None and sources[0].row != NULL:
        pose = new_array(1, LOOKUP.result_shape, cnp.NPY_DOUBLE)
        if c.ht_look_up_once(&query, sources[0].row, options, <double *>cnp.PyArray_DATA(pose)):
            return pose
    cdef Operation operation = LOOKUP if pairs == 1 else LOOKUP_VIA
    if points != NULL:
        operation = APPLY if pairs == 1 else APPLY_VIA
        find(sources + pairs, <object>points, operation.kinds[pairs])
    try:
        result = call(operation, sources, options, out, &query)
    except Refusal:
        shapes = [np.shape(first), np.shape(second), np.shape(out)[:-1]]
        shapes += [] if points == NULL else [np.shape(<object>points)[:-1]]
        index = stamps.own_index(fault.row, shapes, fault.pair)
        name = operation.arguments[fault.pair]
        if fault.status == c.HT_BAD_TIME:
            counts = stamps.counted(target_time if fault.pair else times, name, self.timebase.tick)
            raise counts.error(name, index) from None
        where = "The latest time" if query.latest and not fault.pair else inputs.place(name, index)
        raise error_of(self, &query, where, outside) from None
    finally:
        free(fault.names)
    if cnp.PyArray_NDIM(result) > 1 and cnp.PyArray_SIZE(result) == 0:
        require_frames(self, (target, source, fixed)[:pairs + 1])
    return result


cdef int configure(FrameTree self, unit) except -1:
    if not isinstance(unit, str) or unit not in stamps.TICKS:
        words = ", ".join(map(repr, stamps.TICKS))
        raise ValueError(f"unit is {unit!r}, but must be one of {words}.")
    self.timebase = c.ht_new_timebase(stamps.TICKS[unit], 0, unit == "ns")
    return 0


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
        self.timebase = c.ht_new_timebase(stamps.SECOND, 0, False)
        self.kept, self.tree = c.HT_FOREVER, c.ht_new_frames()
        if self.tree == NULL:
            raise MemoryError

    def __dealloc__(self):
        c.ht_free_frames(self.tree)

    def __init__(self, unit="s", history=None):
        configure(self, unit)
        read_length(&self.timebase, history, "history", &self.kept)
        c.ht_set_history(self.tree, self.kept)

    @property
    def unit(self):
        """The unit of plain numbers that mean time."""
        return stamps.UNITS[self.timebase.tick]

    @property
    def history(self):
        """How far back each edge keeps samples, in the tree's unit, or None for no limit."""
        return None if self.kept == c.HT_FOREVER else stamps.number(self.kept, self.timebase.tick)

    @property
    def parents(self):
        """A new dictionary of each child's newest parent."""
        return {summary.child: summary.parent for summary in contents_of(self, False)}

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
            insert_one(self, parent, child, NULL, row)
            return
        insert_series(self, [samples.of_edge(parent, child, None, pose, scalar_first)])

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
        cdef int64_t time
        if read_plain_pose(poses, scalar_first, row):
            kept = find_times(&self.timebase, times, "times", &source, &timebase)
            if source.row != NULL and c.ht_is_time(time := c.ht_time_at(&timebase, source.row, 0)):
                insert_one(self, parent, child, &time, row)
                return
        kept = nanoseconds(&self.timebase, times, "times")
        insert_series(self, [samples.of_edge(parent, child, kept, poses, scalar_first)])

    def add_msg(self, messages, bint static=False):
        """Adds the edges in ROS's messages, which are read by their attributes.

        Parameters
        ----------
        messages : TransformStamped, TFMessage, Odometry, or an iterable of them
        static : bool
            Whether they are static, as those of the topic /tf_static are.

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
        cdef list names
        cdef cnp.ndarray times, poses
        names, times, poses = ros.read(messages, static)
        cdef ptrdiff_t count = len(names) // 2, n
        cdef ht_series *all = new_series(count)
        try:
            for n in range(count):
                read_name(names[2 * n], "frame_id", &all[n].parent)
                read_name(names[2 * n + 1], "child_frame_id", &all[n].child)
                all[n].count = 1
                all[n].times = NULL if static else <int64_t *>cnp.PyArray_GETPTR1(times, n)
                all[n].poses = <const double *>cnp.PyArray_GETPTR1(poses, n)
            insert(self, all, count, count)
        finally:
            PyMem_Free(all)

    def add_joints(self, robot, times, q):
        """Adds a robot's edges, as ROS's robot_state_publisher would give them.

        Fixed joints become static edges, and moving and mimic ones get samples. Joints that are
        floating, planar or left out get no edge.

        Parameters
        ----------
        robot : KinematicTree
        times : array_like, shape (...)
        q : array_like of shape (..., n), dict or JointState
            In any form that `KinematicTree.forward` takes.

        Examples
        --------
        >>> from halfturn import FrameTree, Joint, KinematicTree
        >>> robot = KinematicTree([Joint("slide", "rail", "cart", "prismatic")])
        >>> frames = FrameTree()
        >>> frames.add_joints(robot, [0, 1], [[0.0], [0.5]])
        >>> frames.lookup("rail", "cart", 0.5)[:3]
        array([0.25, 0.  , 0.  ])
        """
        stamped = nanoseconds(&self.timebase, times, "times")
        insert_series(self, samples.of_joints(robot, stamped, q))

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
            self, target, source, times, NULL, outside, max_gap, target_time, fixed, options, out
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
                self, target, source, times, cloud, outside, max_gap, target_time, fixed, 0, out
            )
        # The latest time may move on during a long call, and all the points must share one.
        pose = ask(self, target, source, None, NULL, outside, max_gap, target_time, fixed, 0, None)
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
            free(fault.names)
        if last == INT64_MAX:
            return None
        return stamps.number(first, self.timebase.tick), stamps.number(last, self.timebase.tick)

    def __str__(self):
        return series.drawn(contents_of(self, False), self.timebase.tick)

    def __repr__(self):
        count = len(series.frame_names(contents_of(self, False)))
        return f"<{type(self).__name__} of {count} frames, with times in {self.unit}>"

    def __reduce__(self):
        return copyreg.__newobj__, (type(self),), self.__getstate__()

    def __getstate__(self):
        history = None if self.kept == c.HT_FOREVER else self.kept
        return series.state_of(self.unit, history, contents_of(self, True), self)

    def __setstate__(self, state):
        unit, history, contents, attributes = series.from_state(state)
        try:
            insert_series(self, contents)
        except (errors.FrameError, UnicodeError) as error:
            raise series.damaged(f"its edges make no tree. {error}".rstrip(".")) from None
        configure(self, unit)
        self.kept = c.HT_FOREVER if history is None else history
        c.ht_set_history(self.tree, self.kept)
        pickling.restore_attributes(self, attributes)


# Pickles hold the public name.
(<PyTypeObject *>FrameTree).tp_name = "halfturn.FrameTree"
