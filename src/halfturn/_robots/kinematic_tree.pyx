"""KinematicTree, and the operations that give a tree's tables to the operand layer."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject, PyTypeObject

from .._core.batch cimport HT_LINEAR_FIRST, HT_SCALAR_FIRST, ht_kind, ht_operation
from .._core.engine cimport FLOAT64, Operation, Source, call, find, read_list
from . cimport robots as c

import warnings
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from .._classes import pickling
from .._classes.poses import seven_numbers
from .._core import errors, functions, inputs
from . import arguments, stacks
from .structure import MAX_LINKS, Structure

cnp.import_array()

cdef enum:
    # A program that asks for ever new links or lists of them keeps only so many operations.
    MOST_OPERATIONS = 1024

cdef dict FRAMES = functions.CHOICES["PoseFrame"]
cdef tuple TWIST_UNITS = ("rad/s",) * 3 + (None,) * 3
cdef Operation PLUS = Operation("pose_plus", "origin", "the joint's value")
cdef Operation NORMALIZE = Operation("pose_normalize", "p")


cdef cnp.ndarray room_for(size_t count, size_t size):
    """Zeroed and aligned memory for C structs."""
    return np.zeros(count * size // 8 + 1)


cdef object held_pose(edge, value):
    """Where a joint puts its child, while it has this value."""
    if not value:
        return edge.origin
    twist = [value * x for x in edge.axis] + [0, 0, 0]
    options = HT_LINEAR_FIRST if edge.kind == "prismatic" else 0
    return PLUS.run(options, None, edge.origin, twist).tolist()


cdef int fill_link(c.ht_link *link, edge, drive) except -1:
    origin = edge.origin
    link.kind = c.HT_PRISMATIC_JOINT if edge.kind == "prismatic" else c.HT_REVOLUTE_JOINT
    if drive.column < 0:
        link.kind, origin = c.HT_FIXED_JOINT, held_pose(edge, drive.offset)
    link.drive.column, link.drive.multiplier, link.drive.offset = drive[:3]
    link.origin, link.axis = origin, edge.axis
    return 0


@cython.final
cdef class Tables:
    """Owns the C form of a Structure."""

    def __cinit__(self, structure):
        cdef int count = len(structure.links), i
        cdef cnp.ndarray room = room_for(count, sizeof(c.ht_link))
        cdef cnp.ndarray parents = np.array(structure.parents, np.intc)
        cdef c.ht_link *links = <c.ht_link *>cnp.PyArray_DATA(room)
        links[0].kind, links[0].origin[6] = c.HT_FIXED_JOINT, 1
        for i in range(1, count):
            fill_link(links + i, structure.edges[i - 1], structure.drives[i - 1])
        self.structure = structure
        self.robot = c.ht_new_robot(
            count, len(structure.joints), links, <int *>cnp.PyArray_DATA(parents)
        )
        if self.robot == NULL:
            raise MemoryError("There is no memory for the robot's tables.")

    def __dealloc__(self):
        c.ht_free_robot(self.robot)

    def __reduce__(self):
        return Tables, (self.structure,)


@cython.final
cdef class Kinematics(Operation):
    """One of a robot's kernels, for `links`: None for all, one name, or a tuple of names.

    `given` says which of the optional inputs it takes.
    """

    cdef Tables owner
    cdef tuple choices
    cdef c.ht_selection selection
    cdef cnp.ndarray targets

    def __init__(self, Tables owner not None, int kernel, links, int given):
        cdef const c.ht_robot *robot = owner.robot
        cdef int count = c.HT_ONE_LINK
        cdef cnp.ndarray indices
        if links is None and kernel != c.HT_TREE_JACOBIAN:
            count, self.tables = robot.tree.link_count, &robot.all
        elif isinstance(links, tuple):
            most = MAX_LINKS
            if kernel == c.HT_TREE_JACOBIAN:
                most //= max(robot.tree.joint_count, 1)
            if len(links) > most:
                raise ValueError(f"link may list at most {most:,} names.")
            count, self.tables = len(links), &self.selection
            indices = np.array([owner.structure.link_index(link) for link in links], np.intc)
            self.targets = room_for(count, sizeof(c.ht_target))
            self.selection = c.ht_select_links(
                robot,
                count,
                <int *>cnp.PyArray_DATA(indices),
                <c.ht_target *>cnp.PyArray_DATA(self.targets),
            )
        else:
            self.tables = robot.one + <int>owner.structure.link_index(links)
        self.owner, self.choices = owner, (kernel, links, given)
        names = ("q", "rates") if kernel == c.HT_TREE_VELOCITY else ("q",)
        names += ("base",) if given & c.HT_WITH_BASE else ()
        names += ("base_velocity",) if given & c.HT_WITH_BASE_VELOCITY else ()
        cdef ht_operation line = c.ht_robot_operation(robot, kernel, count, given)
        self.define(&line, names)

    def __reduce__(self):
        return Kinematics, (self.owner, *self.choices)


cdef class KinematicTree:
    """KinematicTree(edges, joints=None, *, hold=None)
--

    A robot: links, and the joints between them. It cannot be changed.

    Parameters
    ----------
    edges : iterable of Joint
        In any order. They must make one tree.
    joints : list of str, optional
        The order of the values in a configuration. By default, that of the independent joints in
        `edges`: those that move and mimic no other. Any that are left out are held at 0.
    hold : dict, optional
        Joints to leave out of a configuration, each with the value at which it stays.

    Examples
    --------
    >>> robot = KinematicTree([
    ...     Joint("turn", "base", "arm", "continuous", axis=[0, 0, 1]),
    ...     Joint("mount", "arm", "tool", origin=[2, 0, 0, 0, 0, 0, 1]),
    ... ])
    >>> print(robot)
    KinematicTree: 3 links, 1 joint
    base
      arm     turn: continuous, q[0]
        tool  mount: fixed
    """

    def __cinit__(self):
        self.operations, self.edges_alone = ({}, {}, {}), []

    def __init__(self, edges, joints=None, *, hold=None):
        set_up(self, Structure(edges, joints, None, hold), True)

    @classmethod
    def from_urdf(cls, source, joints=None, *, hold=None):
        """Read the links and joints of a URDF file.

        Parameters
        ----------
        source : path, open file, str or bytes
            The file, or the XML itself. No other file is opened.
        joints : list of str, optional
            The order of the values in a configuration. By default it is the file's, which is
            often not Pinocchio's. Independent joints that are left out are held at 0.
        hold : dict, optional
            Joints to leave out of a configuration, each with the value at which it stays.

        Returns
        -------
        KinematicTree

        Raises
        ------
        ValueError
            For a bad file, xacro that was not expanded, or a file past the reader's limits.

        Examples
        --------
        >>> KinematicTree.from_urdf('''<robot name="door"> <link name="wall"/> <link name="leaf"/>
        ...     <joint name="hinge" type="revolute"> <parent link="wall"/> <child link="leaf"/>
        ...     <limit lower="0" upper="2"/> </joint> </robot>''').limits
        array([[0., 2.]])
        """
        from . import urdf

        tree = cls.__new__(cls)
        set_up(tree, urdf.read(source, joints, hold), True)
        return tree

    @classmethod
    def from_mujoco(cls, model, root=None, joints=None, *, hold=None):
        """Take the bodies, named sites, hinges and slides of a MuJoCo model.

        The links are the bodies and sites. A site whose name a body has is ``"site:NAME"``. Further
        links lie between, where a body has several joints or one off its origin.

        Parameters
        ----------
        model : mujoco.MjModel
            Its equality constraints are ignored.
        root : str, optional
            The body whose frame is the root, by default the world. Its own joints are left out.
            Any other free or ball joint is held where the model puts it, with a warning.
        joints : list of str, optional
            The order of the values in a configuration. By default it is that of ``qpos``, whose
            meaning they have. Joints that are left out are held at 0.
        hold : dict, optional
            Joints to leave out of a configuration, each with the value at which it stays.

        Returns
        -------
        KinematicTree

        Examples
        --------
        >>> import mujoco
        >>> model = mujoco.MjModel.from_xml_string('''<mujoco> <worldbody> <body name="mast">
        ...     <joint name="lift" type="slide"/> <geom size="1"/> <site name="hook" pos="2 0 0"/>
        ...     </body> </worldbody> </mujoco>''')
        >>> KinematicTree.from_mujoco(model).forward([1.5], "hook")
        array([2. , 0. , 1.5, 0. , 0. , 0. , 1. ])
        """
        from . import mujoco_model

        tree = cls.__new__(cls)
        set_up(tree, mujoco_model.read(model, root, joints, hold), True)
        return tree

    @property
    def links(self):
        """The links' names: the root, and then each joint's child in the order of `edges`."""
        return structure_of(self).links

    @property
    def joints(self):
        """The names of the n independent joints, in the order of a configuration's values."""
        return structure_of(self).joints

    @property
    def limits(self):
        """Their lower and upper limits, with shape (n, 2). Those not given are infinite."""
        structure_of(self)
        return self.limit_array

    @property
    def velocity_limits(self):
        """Their greatest speeds, with shape (n,). Those not given are infinite."""
        return read_only(structure_of(self).velocity_limits)

    @property
    def edges(self):
        """Every `Joint`, fixed ones and mimics too, in the order in which they were given."""
        return structure_of(self).edges

    def forward(self, q, link=None, *, base=None, scalar_first=False, out=None):
        """Give the poses of links, in the root's frame.

        Parameters
        ----------
        q : array_like, shape (..., n)
            The values of `joints`, in radians or lengths. They may also come with their names, in
            a dict, a table, a record, a ``JointState`` message or a list of records or messages.
            A NaN spoils only the links below its joint. Limits are not applied.
        link : str or list of str, optional
            Only the chains to these links are computed. By default, all of `links`.
        base : array_like, shape (..., 7), optional
            The root's pose in the world, whose frame the result is then in. It may also be 4x4
            matrices or a `RigidTransform`.
        scalar_first : bool
            For the quaternions of `base` and of the result.
        out : ndarray, optional

        Returns
        -------
        ndarray, shape (..., 7) for one name, and otherwise (..., links, 7)

        Examples
        --------
        >>> lift = KinematicTree([Joint("lift", "floor", "fork", "prismatic", axis=[0, 0, 1])])
        >>> lift.forward([1.5], "fork")
        array([0. , 0. , 1.5, 0. , 0. , 0. , 1. ])
        >>> lift.forward({"lift": np.linspace(0, 2, 100)}).shape
        (100, 2, 7)
        """
        cdef int options = HT_SCALAR_FIRST if scalar_first else 0
        return evaluate(self, c.HT_TREE_FORWARD, hashable(link), q, base, options, out)

    def jacobian(
        self, q, link, *, frame="body", base=None, linear_first=False, scalar_first=False, out=None
    ):
        """Give the matrix that takes the joints' velocities to a link's.

        To first order, ``pose.minus(forward(q + dq, link), forward(q, link), frame=frame)`` is
        ``jacobian(q, link, frame=frame) @ dq``.

        Parameters
        ----------
        q : array_like, shape (..., n)
            As for `forward`. A NaN in a joint above the link gives a matrix of NaN.
        link : str or list of str
            The links of a list share one walk down the tree.
        frame : {"body", "world", "aligned"}
            Pinocchio calls them ``LOCAL``, ``WORLD`` and ``LOCAL_WORLD_ALIGNED``.
        base : array_like, shape (..., 7), optional
            As for `forward`. It adds no columns.
        linear_first : bool
            Put the three linear rows before the three angular ones, as Pinocchio does.
        scalar_first : bool
            For the quaternion of `base`.
        out : ndarray, optional

        Returns
        -------
        ndarray, shape (..., 6, n) for one name, and otherwise (..., links, 6, n)

        Examples
        --------
        >>> robot = KinematicTree([
        ...     Joint("turn", "base", "arm", "continuous", axis=[0, 0, 1]),
        ...     Joint("mount", "arm", "tool", origin=[2, 0, 0, 0, 0, 0, 1]),
        ... ])
        >>> robot.jacobian([0], "tool").T
        array([[0., 0., 1., 0., 2., 0.]])
        """
        cdef int options = twist_options(frame, linear_first, scalar_first)
        link = hashable(link)
        if not isinstance(link, tuple):
            return evaluate(self, c.HT_TREE_JACOBIAN, link, q, base, options, out)
        if out is None:
            tall = evaluate(self, c.HT_TREE_JACOBIAN, link, q, base, options, None)
            if cnp.PyArray_CheckExact(tall) and cnp.PyArray_NDIM(tall) == 2:
                return one_stack(tall, len(link))
            return stacks.split(tall, len(link))
        return stacks.fill(out, partial(tall_jacobians, self, link, q, base, options), len(link))

    def velocity(
        self,
        q,
        rates,
        link=None,
        *,
        frame="body",
        base=None,
        base_velocity=None,
        linear_first=False,
        scalar_first=False,
        out=None,
    ):
        """Give the angular and linear velocities of links.

        They are the rate of ``pose.minus(forward(later), forward(now), frame=frame)``. While the
        root is still, that is ``jacobian(q, link, frame=frame) @ rates``.

        Parameters
        ----------
        q, rates : array_like, shape (..., n)
            The joints' values and velocities, in any form that `forward` takes. Of ``JointState``
            messages, `rates` takes the velocities. A NaN spoils only the links below its joint.
        link : str or list of str, optional
            By default, all of `links`.
        frame : {"body", "world", "aligned"}
            With ``"aligned"``, the linear part is the velocity of the link's origin along the
            world's axes. With ``"world"`` it is that of a twist, which is not the same.
        base : array_like, shape (..., 7), optional
            As for `forward`.
        base_velocity : array_like, shape (..., 6), optional
            The root's velocity, in the same `frame` and order as the result.
        linear_first : bool
            Put the three linear numbers before the three angular ones, as Pinocchio does.
        scalar_first : bool
            For the quaternion of `base`.
        out : ndarray, optional

        Returns
        -------
        ndarray, shape (..., 6) for one name, and otherwise (..., links, 6)

        Examples
        --------
        >>> robot = KinematicTree([
        ...     Joint("turn", "base", "arm", "continuous", axis=[0, 0, 1]),
        ...     Joint("mount", "arm", "tool", origin=[2, 0, 0, 0, 0, 0, 1]),
        ... ])
        >>> robot.velocity([0], [3], "tool")
        array([0., 0., 3., 0., 6., 0.])
        """
        cdef Source sources[4]
        cdef int options = twist_options(frame, linear_first, scalar_first), n = 2
        cdef int given = c.HT_WITH_BASE if base is not None else 0
        if base_velocity is not None:
            given |= c.HT_WITH_BASE_VELOCITY
        cdef Operation operation = operation_for(self, c.HT_TREE_VELOCITY, hashable(link), given)
        find(sources, q, operation.kinds[0])
        if sources[0].row == NULL:
            q = read_joints(sources, q, operation.kinds[0], self, False)
        find(sources + 1, rates, operation.kinds[1])
        if sources[1].row == NULL:
            rates = read_joints(sources + 1, rates, operation.kinds[1], self, True)
        if base is not None:
            base = find_base(sources + n, base, operation.kinds[n], options)
            n += 1
        if base_velocity is not None:
            find(sources + n, base_velocity, operation.kinds[n])
            if sources[n].row == NULL and not inputs.is_lazy(base_velocity):
                units = TWIST_UNITS[::-1] if linear_first else TWIST_UNITS
                base_velocity = inputs.numbers(base_velocity, "base_velocity", units)
                find(sources + n, base_velocity, operation.kinds[n])
        return call(operation, sources, options, out, operation.tables)

    def _edge_poses(self, q):
        """The fixed joints, those that `q` moves, and each of the latter's child in its parent."""
        if not self.edges_alone:
            self.edges_alone.append(each_edge_alone(structure_of(self)))
        fixed, moving, links, star = self.edges_alone[0]
        return fixed, moving, evaluate(star, c.HT_TREE_FORWARD, links, q, None, FLOAT64, None)

    def __repr__(self):
        return f"<{type(self).__name__}: {structure_of(self).summary()}>"

    def __str__(self):
        structure = structure_of(self)
        return f"{type(self).__name__}: {structure.summary()}\n{structure.outline()}"

    def __reduce_ex__(self, protocol, /):
        # Protocols 0 and 1 can store what protocol 2 gives, but cannot work it out for a C class.
        return object.__reduce_ex__(self, max(protocol, 2))

    def __getstate__(self):
        """Format 1 has the root, the edges, the joints' order, and a subclass's attributes.

        Format 2 adds the values of `hold`, and is written only if there are any.
        """
        fields = self.links[0], self.edges, self.joints, pickling.attributes(self)
        hold = dict(structure_of(self).hold)
        return (2, *fields, hold) if hold else (1, *fields)

    def __setstate__(self, state):
        root, edges, joints, attributes, *hold = pickling.fields(state, 4, 5)
        if not (isinstance(root, str) and type(edges) is tuple and type(joints) is tuple):
            raise pickling.damaged("it lacks a root, edges or joints")
        try:
            structure = Structure(edges, joints, None if edges else [root], *hold)
        except (AttributeError, TypeError, ValueError) as error:
            raise ValueError(f"The pickle is damaged. {error}") from None
        if structure.links[0] != root:
            raise pickling.damaged(f"{root!r} is not its root")
        set_up(self, structure, False)
        pickling.restore_attributes(self, attributes)


# Pickles name the public module, so that this one may move.
(<PyTypeObject *>KinematicTree).tp_name = "halfturn.KinematicTree"


cdef object read_only(numbers):
    array = np.array(numbers, float)
    array.flags.writeable = False
    return array


cdef int set_up(KinematicTree tree, structure, bint warns) except -1:
    if warns:
        for warning in structure.warnings:
            warnings.warn(warning, stacklevel=1)
    limits = read_only(np.reshape(structure.limits, (-1, 2)))
    tables = Tables(structure)
    with cython.critical_section(tree):
        if tree.tables is not None:
            raise TypeError("A KinematicTree cannot be changed. Make a new one.")
        tree.limit_array, tree.tables = limits, tables
    return 0


cdef object structure_of(KinematicTree tree):
    if tree.tables is None:
        raise ValueError("The KinematicTree was never given its joints. Call its __init__.")
    return tree.tables.structure


cdef tuple each_edge_alone(structure):
    """In a star of the same joints, each link's pose is that in its parent."""
    cdef KinematicTree star = KinematicTree.__new__(KinematicTree)
    root, edges = structure.links[0], structure.edges
    rays = [replace(edge, parent=root) for edge in edges]
    set_up(star, Structure(rays, structure.joints, structure.links), False)
    # Joints that are merely left out get no edge, since their values are not known.
    fixed = [
        replace(edge, origin=held_pose(edge, drive.offset))
        for edge, drive in zip(edges, structure.drives)
        if edge.kind == "fixed" or drive.is_given
    ]
    moving = [edge for edge, drive in zip(edges, structure.drives) if drive.column >= 0]
    return fixed, moving, tuple([edge.child for edge in moving]), star


cdef inline object hashable(link):
    if link is None or type(link) is str or not isinstance(link, (list, cnp.ndarray)):
        return link
    return tuple(link)


cdef inline int twist_options(frame, bint linear_first, bint scalar_first) except -1:
    known = FRAMES.get(frame) if type(frame) is str else None
    if known is None:
        known = inputs.choice("frame", frame, FRAMES)
    return <int>known | linear_first * HT_LINEAR_FIRST | scalar_first * HT_SCALAR_FIRST


cdef tuple operations_for(KinematicTree tree, int kernel, links):
    cdef dict known = tree.operations[kernel]
    try:
        return known[links]
    except (KeyError, TypeError):
        pass
    structure_of(tree)
    forms = 4 if kernel == c.HT_TREE_VELOCITY else 2
    found = tuple([Kinematics(tree.tables, kernel, links, given) for given in range(forms)])
    if len(known) >= MOST_OPERATIONS:
        known.clear()
    known[links] = found
    return found


cdef inline Operation operation_for(KinematicTree tree, int kernel, links, int given):
    forms = None
    if links is None or type(links) is str:  # which can be hashed, and so need no costly `try`
        forms = (<dict>tree.operations[kernel]).get(links)
    if forms is None:
        forms = operations_for(tree, kernel, links)
    return <Operation>(<tuple>forms)[given]


# These two return the value that `source` borrows, which the caller must keep.

cdef object read_joints(
    Source *source, value, const ht_kind *kind, KinematicTree tree, bint are_rates
):
    """For what `find` could not take as one row."""
    if cnp.PyArray_CheckExact(value) and cnp.PyArray_TYPE(value) != cnp.NPY_VOID:
        return value
    rows = read_list(<PyObject *>value, kind)
    structure = tree.tables.structure
    if rows is None and are_rates:
        units = structure.rate_units
        rows = arguments.configuration(value, structure.joints, units, "rates", True)
    elif rows is None:
        rows = arguments.configuration(value, structure.joints, structure.units)
    find(source, rows, kind)
    return rows


cdef inline object find_base(Source *source, base, const ht_kind *kind, int options):
    find(source, base, kind)
    if source.row == NULL:
        base = seven_numbers(base, "base", options & HT_SCALAR_FIRST)
        find(source, base, kind)
    return base


cdef inline object evaluate(KinematicTree tree, int kernel, links, q, base, int options, out):
    cdef Source sources[2]
    cdef int given = c.HT_WITH_BASE if base is not None else 0
    cdef Operation operation = operation_for(tree, kernel, links, given)
    find(sources, q, operation.kinds[0])
    if sources[0].row == NULL:
        q = read_joints(sources, q, operation.kinds[0], tree, False)
    if base is not None:
        base = find_base(sources + 1, base, operation.kinds[1], options)
    return call(operation, sources, options, out, operation.tables)


cdef inline object one_stack(cnp.ndarray tall, cnp.npy_intp count):
    """stacks.split for one configuration, where Python would take a third of the call's time."""
    cdef cnp.npy_intp[3] lengths = [count, 6, cnp.PyArray_DIM(tall, 1)]
    cdef cnp.PyArray_Dims shape
    shape.ptr, shape.len = &lengths[0], 3
    return cnp.PyArray_Newshape(tall, &shape, cnp.NPY_CORDER)


def tall_jacobians(KinematicTree tree not None, links, q, base, int options, out):
    return evaluate(tree, c.HT_TREE_JACOBIAN, links, q, base, options, out)


@cython.final
cdef class Skeleton(Operation):
    """From each joint's pose in its parent to its pose in the world."""

    cdef c.ht_skeleton skeleton
    cdef cnp.ndarray parents, nodes

    def __init__(self, parents):
        self.parents = arguments.parent_indices(parents, MAX_LINKS)
        cdef int count = len(self.parents)
        cdef cnp.ndarray work = room_for(c.HT_ORDER_WORK * count, sizeof(int))
        self.nodes = room_for(count, sizeof(c.ht_node))
        cdef c.ht_node *nodes = <c.ht_node *>cnp.PyArray_DATA(self.nodes)
        cdef int in_loop = c.ht_order_nodes(
            count, <int *>cnp.PyArray_DATA(self.parents), nodes, <int *>cnp.PyArray_DATA(work)
        )
        if in_loop >= 0:
            raise ValueError(
                f"parents has a loop: joint {in_loop} is its own ancestor. A root's parent is -1."
            )
        self.skeleton.count, self.skeleton.nodes = count, nodes
        self.tables = &self.skeleton
        cdef ht_operation line = c.ht_accumulate_tree(count)
        self.define(&line, ("p",))

    def __reduce__(self):
        return Skeleton, (self.parents,)

    def run(self, int options, out, first, second=None, third=None, fourth=None, /):
        try:
            return Operation.run(self, options, out, first)
        except errors.Refusal:
            pass
        # The kernel knows only the row. This finds the joint, and words its fault.
        NORMALIZE.run(options & HT_SCALAR_FIRST, None, first)
        raise ValueError("p changed while it was being read.")


cdef object remembered_skeleton = lru_cache(16)(
    lambda dtype, data: Skeleton(np.frombuffer(data, dtype))
)


def skeleton_of(parents):
    """A loop over frames passes the same parents each time, so their order is remembered."""
    array = inputs.as_array(parents, "parents")
    if array.ndim == 1 and array.dtype.kind in "iu":
        return remembered_skeleton(array.dtype, array.tobytes())
    return Skeleton(array)
