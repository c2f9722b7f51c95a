"""InverseKinematics, its Solution, and the operations that give it to the operand layer."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyTypeObject

from .._classes.rows cimport Rows, adopt, numbers
from .._core.batch cimport HT_SCALAR_FIRST
from .._core.engine cimport Operation, Source, find, new_array, read_and_run
from .._robots.kinematic_tree cimport KinematicTree
from . cimport solver as c

import copyreg

import numpy as np

from .._classes import pickling
from .._classes.poses import seven_numbers
from .._classes.rigid_transform import RigidTransform
from .._core import inputs
from .._core.errors import Refusal
from . import problems
from .settings import Settings

cnp.import_array()

cdef dict FORMS = {
    (3,): c.HT_POSITIONS, (7,): c.HT_POSES, (4, 4): c.HT_MATRICES, (3, 4): c.HT_TOP_ROWS
}


@cython.final
cdef class Tables:
    """Owns the C form of a solver. It takes the arguments of InverseKinematics, by position."""

    def __cinit__(self, robot, *arguments):
        if not isinstance(robot, KinematicTree):
            raise TypeError(f"robot must be a KinematicTree, not {type(robot).__name__}.")
        self.joint_count = len(robot.joints)  # which refuses a tree that was never given any
        self.settings = given = Settings(robot, (<KinematicTree>robot).tables.structure, *arguments)
        self.no_joints, self.no_base = np.zeros(self.joint_count), np.eye(7)[6]

        cdef cnp.ndarray goals = np.zeros(len(given.indices) * sizeof(c.ht_goal), np.uint8)
        cdef cnp.ndarray joints = np.zeros(self.joint_count * sizeof(c.ht_joint_setting), np.uint8)
        cdef Py_ssize_t i
        for i, goal in enumerate(given.goals()):
            (<c.ht_goal *>cnp.PyArray_DATA(goals))[i] = goal
        for i, joint in enumerate(given.joints()):
            (<c.ht_joint_setting *>cnp.PyArray_DATA(joints))[i] = joint
        cdef c.ht_solver_settings settings
        settings.goal_count, settings.is_list = len(given.indices), given.is_list
        settings.goals = <c.ht_goal *>cnp.PyArray_DATA(goals)
        settings.joints = <c.ht_joint_setting *>cnp.PyArray_DATA(joints)
        settings.size, settings.rest_weight = given.size, given.rest_weight
        settings.tolerance, settings.attempts = given.tolerance, given.attempts
        settings.floating = given.floating
        self.solver = c.ht_new_solver((<KinematicTree>robot).tables.robot, &settings)
        if self.solver == NULL:
            raise MemoryError("There is no memory for the solver's tables.")

    def __dealloc__(self):
        c.ht_free_solver(self.solver)

    def __reduce__(self):
        return Tables, self.settings.arguments()


@cython.final
cdef class Search(Operation):
    cdef Tables owner
    cdef int follows, form

    def __init__(self, Tables owner not None, bint follows, int form):
        if not 0 <= form < c.HT_TARGET_FORMS:
            raise IndexError(form)
        self.owner, self.follows, self.form = owner, follows, form
        self.tables = owner.solver
        self.define(
            &owner.solver.follow[form] if follows else &owner.solver.solve[form],
            ("target", "start", "base", "max_step"),
        )

    def __reduce__(self):
        return Search, (self.owner, self.follows, self.form)

    def run(self, int options, out, first, second=None, third=None, fourth=None, /):
        try:
            return Operation.run(self, options, out, first, second, third, fourth)
        except Refusal:
            raise problems.fault(first, second, third) from None


@cython.final
@cython.no_gc
cdef class Solution:
    """What `InverseKinematics.solve` or `follow` found.

    Its arrays have the shape of the batch, and then their own. They are views of one block of
    memory. In a gap, `reached` is False and the rest is NaN.

    Examples
    --------
    >>> lift = KinematicTree([Joint("z", "floor", "fork", "prismatic", axis=[0, 0, 1])])
    >>> found = InverseKinematics(lift, "fork").solve([[0, 0, 2], [3, 0, 2]])
    >>> found
    <Solution: 1 of 2 reached>
    >>> found.distance.round(3)
    array([0., 3.])
    """

    cdef object rows, flags
    cdef Py_ssize_t joints
    cdef Py_ssize_t links  # 0 for one link that is in no list

    def __init__(self, *args, **kwargs):
        raise TypeError("A Solution comes from InverseKinematics.solve or follow.")

    @property
    def q(self):
        """The best configuration that was found, which is within the limits. Shape (..., n)."""
        return self.rows[..., :self.joints]

    @property
    def base(self):
        """The root's pose, which only a floating solver changes. Shape (..., 7)."""
        return self.rows[..., self.joints:self.joints + 7]

    @property
    def reached(self):
        """Whether each part of the targets that has weight is within the tolerance."""
        if self.flags is None:
            self.flags = column(self, self.joints + 7, 0) == 1
        return self.flags

    @property
    def distance(self):
        """How far the link is from its target. A list of k links gives shape (..., k)."""
        return column(self, self.joints + 8, self.links)

    @property
    def angle(self):
        """The angle by which it misses, in radians. It is 0 where the target is a position."""
        return column(self, self.joints + 8 + max(self.links, 1), self.links)

    def __repr__(self):
        if inputs.is_lazy(self.rows):
            return f"<Solution: lazy, of shape {self.rows.shape[:-1]}>"
        return f"<Solution: {self.reached.sum():,} of {self.reached.size:,} reached>"

    def __reduce__(self):
        return copyreg.__newobj__, (Solution,), self.__getstate__()

    def __getstate__(self):
        """Format 1 has the counts of joints and of listed links, the batch's shape and the rows."""
        if inputs.is_lazy(self.rows):
            raise TypeError("A lazy Solution cannot be pickled. Compute its arrays first.")
        return 1, self.joints, self.links, self.rows.shape[:-1], pickling.pack(self.rows)

    def __setstate__(self, state):
        joints, links, shape, data = pickling.fields(state, 4)
        if not all([type(count) is int and count >= 0 for count in (joints, links)]):
            raise pickling.damaged("it lacks its counts of joints and links")
        self.rows = pickling.unpack(data, shape, joints + 8 + 2 * max(links, 1)).astype(float)
        self.joints, self.links, self.flags = joints, links, None


cdef object column(Solution found, Py_ssize_t first, Py_ssize_t count):
    """`count` columns, or for 0 a single one with no dimension of its own."""
    if count:
        return found.rows[..., first:first + count]
    return found.rows[first] if found.rows.ndim == 1 else found.rows[..., first]


cdef class InverseKinematics:
    """InverseKinematics(robot, link, *, weights=None, free_axis=None, limits=None, rest=None, \
rest_weight=None, floating=False, tolerance=1e-6, attempts=None)
--

    Finds the joint values that put links on their targets. It knows nothing of collisions.

    It minimises the sum of the squares of each weighted distance, each weighted angle, and each
    joint's weighted distance from `rest`. It cannot be changed, and any threads may share it.

    Parameters
    ----------
    robot : KinematicTree
    link : str or list of str
        At most 512 joints may move these.
    weights : array_like, shape (2,) or (k, 2), optional
        For the position and the rotation, and 0 frees that part. The default is ``(1, size / 4)``,
        where the size is the longest sum of offsets from the first moving joint to a link.
    free_axis : array_like, shape (3,) or (k, 3), optional
        An axis in the link's frame, about which it may spin. A row of zeros frees nothing.
    limits : array_like, shape (n, 2), or dict, optional
        In place of the robot's. A dict names only some joints. Equal limits hold a joint.
    rest : array_like, shape (n,), optional
        A configuration to stay near, even though the targets are then slightly missed.
    rest_weight : float, optional
        By default ``size / 40``. A slide's distance from rest counts in quarters of the size.
    floating : bool
        Move the root too.
    tolerance : float
        The largest distance, and angle in radians, that count as reached.
    attempts : int, optional
        How many starts to try: the caller's, and then fixed pseudo-random ones. By default 100, or
        1 with `rest`.

    Examples
    --------
    >>> robot = KinematicTree([
    ...     Joint("shoulder", "base", "upper", "continuous", axis=[0, 0, 1]),
    ...     Joint("elbow", "upper", "lower", "revolute", origin=[1, 0, 0, 0, 0, 0, 1],
    ...           axis=[0, 0, 1], limits=(0, 3)),
    ...     Joint("wrist", "lower", "hand", origin=[1, 0, 0, 0, 0, 0, 1]),
    ... ])
    >>> found = InverseKinematics(robot, "hand").solve([-1, 1, 0])
    >>> print(found.reached, np.degrees(found.q).round(2))
    True [90. 90.]
    """

    def __init__(
        self,
        robot,
        link,
        *,
        weights=None,
        free_axis=None,
        limits=None,
        rest=None,
        rest_weight=None,
        floating=False,
        tolerance=1e-6,
        attempts=None,
    ):
        settings = weights, free_axis, limits, rest, rest_weight, floating, tolerance, attempts
        set_up(self, Tables(robot, link, *settings))

    @property
    def robot(self):
        """The `KinematicTree` that it solves for."""
        return tables_of(self).settings.robot

    @property
    def link(self):
        """The name of its link, or a tuple of names."""
        return tables_of(self).settings.link

    def solve(self, target, start=None, *, max_step=None, base=None, scalar_first=False):
        """Find the joint values for any number of separate problems. A miss is no error.

        Parameters
        ----------
        target : array_like, shape (..., 7) or (..., 3)
            Poses, which may also be matrices or a `RigidTransform`, or positions alone. A list of k
            links adds a dimension of k before the row. A link whose target holds NaN is left out.
        start : array_like, shape (..., n), optional
            In any form that `KinematicTree.forward` takes. It is clipped to the limits. By default
            it is `rest`, or else the middle of each joint's limits, or else 0.
        max_step : float or array_like, shape (n,), optional
            The most that a joint may move from `start`. There is then only one attempt.
        base : array_like, shape (..., 7), optional
            The root's pose in the targets' frame, or where a floating root starts. By default a
            floating root starts so that the first link lies on its target.
        scalar_first : bool
            For the quaternions of `target`, of `base` and of the result's `base`.

        Returns
        -------
        Solution

        Examples
        --------
        >>> lift = KinematicTree([Joint("z", "floor", "fork", "prismatic", axis=[0, 0, 1])])
        >>> InverseKinematics(lift, "fork").solve([0, 0, 2], [0], max_step=0.5).q
        array([0.5])
        """
        return find_solution(self, target, start, max_step, base, scalar_first, False, None)

    def follow(self, target, start=None, *, max_step=None, base=None, scalar_first=False, axis=0):
        """Find the joint values along paths. Each target is found from the answer before it.

        Parameters
        ----------
        target : array_like, shape (T, ..., 7) or (T, ..., 3)
            As for `solve`. A row in which every target holds NaN is a gap, and is stepped over.
        start : array_like, shape (..., n), optional
            As for `solve`, with no dimension for time.
        max_step : float or array_like, shape (n,), optional
            The most that a joint may move from one answer to the next. Without it, joints may jump.
            With `start` too it bounds the first answer, so a path can be continued in pieces.
            Otherwise the first target is found as by `solve`.
        base : array_like, shape (T, ..., 7), optional
            As for `solve`. It broadcasts against `target`. A floating root reads its first time.
        scalar_first : bool
        axis : int
            The dimension of time. The row does not count, so -1 is the last one before it.

        Returns
        -------
        Solution

        Examples
        --------
        >>> lift = KinematicTree([Joint("z", "floor", "fork", "prismatic", axis=[0, 0, 1])])
        >>> path = [[0, 0, 1], [0, 0, 5], [0, 0, 2]]
        >>> InverseKinematics(lift, "fork").follow(path, max_step=2).q.round(3).T
        array([[1., 3., 2.]])
        """
        return find_solution(self, target, start, max_step, base, scalar_first, True, axis)

    def __repr__(self):
        return f"<{type(self).__name__}: {self.link!r} of {self.robot!r}>"

    def __reduce_ex__(self, protocol, /):
        # Protocols 0 and 1 can store what protocol 2 gives, but cannot work it out for a C class.
        return object.__reduce_ex__(self, max(protocol, 2))

    def __getstate__(self):
        """Format 1 has the ten arguments, with defaults filled in, and a subclass's attributes."""
        return 1, *tables_of(self).settings.arguments(), pickling.attributes(self)

    def __setstate__(self, state):
        *arguments, attributes = pickling.fields(state, 11)
        robot = arguments[0]
        # A robot that keeps its solver as an attribute gets its joints only after this returns.
        if isinstance(robot, KinematicTree) and (<KinematicTree>robot).tables is None:
            self.pickled = arguments
        else:
            set_up(self, unpickled(arguments))
        pickling.restore_attributes(self, attributes)


# Pickles name the public module, so that this one may move.
(<PyTypeObject *>InverseKinematics).tp_name = "halfturn.InverseKinematics"
(<PyTypeObject *>Solution).tp_name = "halfturn.Solution"


cdef Tables unpickled(list arguments):
    try:
        return Tables(*arguments)
    except (TypeError, ValueError) as error:
        raise ValueError(f"The pickle is damaged. {error}") from None


cdef int set_up(InverseKinematics ik, Tables tables, bint threads_may_race=False) except -1:
    searches = tuple([
        Search(tables, follows, form) for follows in range(2) for form in range(c.HT_TARGET_FORMS)
    ])
    with cython.critical_section(ik):
        if ik.tables is None:
            ik.searches = searches
            ik.tables = tables
        elif not threads_may_race:
            raise TypeError("An InverseKinematics cannot be changed. Make a new one.")
    return 0


cdef Tables tables_of(InverseKinematics ik):
    if ik.tables is None:
        if ik.pickled is None:
            raise ValueError("The InverseKinematics was never given its robot. Call its __init__.")
        set_up(ik, unpickled(ik.pickled), True)
    return ik.tables


cdef object each_step(Tables tables, max_step):
    cdef cnp.npy_intp count = tables.joint_count, j
    if type(max_step) is not float or not <double>max_step >= 0:
        return problems.max_steps(tables.settings, max_step)
    cdef cnp.ndarray steps = new_array(1, &count, cnp.NPY_DOUBLE)
    for j in range(count):
        (<double *>cnp.PyArray_DATA(steps))[j] = max_step
    return steps


cdef tuple rows_of(Tables tables, target, bint scalar_first):
    """The targets as the kernel reads them, and their form."""
    if not cnp.PyArray_CheckExact(target):
        target = adopt(target)
    if isinstance(target, RigidTransform):
        problems.require_each_link(tables.settings, target.shape, (*target.shape, 7))
        return numbers(<Rows>target), c.HT_TRANSFORMS
    array, row = problems.targets(tables.settings, target, scalar_first)
    return array, FORMS[row]


cdef Solution find_solution(
    InverseKinematics ik, target, start, max_step, base, bint scalar_first, bint follows, axis
):
    cdef Tables tables = tables_of(ik)
    cdef Source sources[4]
    cdef int form
    cdef Search search
    given = target
    # One row is found with no Python. A list of matrices is not, since it must first be stacked.
    for form in range(c.HT_MATRICES if tables.solver.settings.is_list else c.HT_TRANSFORMS):
        search = <Search>ik.searches[c.HT_TARGET_FORMS * follows + form]
        find(sources, target, search.kinds[c.HT_TARGETS])
        if sources[0].row != NULL:
            break
    else:
        target, form = rows_of(tables, target, scalar_first)
        search = <Search>ik.searches[c.HT_TARGET_FORMS * follows + form]
        find(sources, target, search.kinds[c.HT_TARGETS])

    cdef int options = HT_SCALAR_FIRST if scalar_first else 0
    options |= c.HT_HAS_START * (start is not None) | c.HT_HAS_BASE * (base is not None)
    options |= c.HT_HAS_MAX_STEP * (max_step is not None)
    start = tables.no_joints if start is None else start
    find(sources + c.HT_START, start, search.kinds[c.HT_START])
    if sources[c.HT_START].row == NULL:
        start = problems.configuration(tables.settings, start, "start")
        find(sources + c.HT_START, start, search.kinds[c.HT_START])
    base = tables.no_base if base is None else base
    find(sources + c.HT_BASE, base, search.kinds[c.HT_BASE])
    if sources[c.HT_BASE].row == NULL:
        base = seven_numbers(base, "base", scalar_first)
        find(sources + c.HT_BASE, base, search.kinds[c.HT_BASE])
    max_step = tables.no_joints if max_step is None else each_step(tables, max_step)
    find(sources + c.HT_MAX_STEP, max_step, search.kinds[c.HT_MAX_STEP])

    cdef Solution found = Solution.__new__(Solution)
    found.joints = tables.joint_count
    found.links = tables.solver.settings.goal_count if tables.solver.settings.is_list else 0
    try:
        if follows:
            found.rows = problems.follow(search, (target, start, base, max_step), options, axis)
        else:
            found.rows = read_and_run(search, sources, options, None, search.tables)
    except Refusal:
        raise problems.fault(given, start, base) from None
    return found
