"""KinematicTree, and the operations that give a tree's tables to the operand layer."""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject, PyTypeObject

from .._core.batch cimport HT_LINEAR_FIRST, HT_SCALAR_FIRST, ht_operation
from .._core.engine cimport FLOAT64, Operation, Source, call, find, read_list
from . cimport robots as c

import warnings
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .._classes import pickling
from .._classes.poses import seven_numbers
from .._core import errors, functions, inputs
from . import arguments
from .structure import MAX_LINKS, Structure

cnp.import_array()

cdef enum:
    # A program that asks for ever new links or lists of them keeps only so many operations.
    MOST_OPERATIONS = 1024
    # A link's operations are forward and then jacobian, each without a base and with one.
    JACOBIAN = 2

cdef dict FRAMES = functions.CHOICES["PoseFrame"]
cdef Operation PLUS = Operation("pose_plus", "origin", "the joint's value")
cdef Operation NORMALIZE = Operation("pose_normalize", "p")


cdef cnp.ndarray room_for(size_t count, size_t size):
    """Zeroed and aligned memory for C structs."""
    return np.zeros(count * size // 8 + 1)


cdef int fill_link(c.ht_link *link, edge, drive) except -1:
    origin = edge.origin
    slides = edge.kind == "prismatic"
    link.kind = c.HT_PRISMATIC_JOINT if slides else c.HT_REVOLUTE_JOINT
    if drive.column < 0:
        link.kind = c.HT_FIXED_JOINT
        if drive.offset:
            twist = [drive.offset * x for x in edge.axis] + [0, 0, 0]
            origin = PLUS.run(HT_LINEAR_FIRST if slides else 0, None, origin, twist).tolist()
    link.drive.column, link.drive.multiplier, link.drive.offset = drive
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
    """Poses or a Jacobian, for `links`: None for all, one name, or a tuple of names."""

    cdef Tables owner
    cdef object links
    cdef int form
    cdef c.ht_selection selection
    cdef cnp.ndarray targets

    def __init__(self, Tables owner not None, links, int form):
        cdef const c.ht_robot *robot = owner.robot
        cdef int has_base = form & 1
        cdef ht_operation line
        cdef cnp.ndarray indices
        if links is None:
            line, self.tables = robot.forward_all[has_base], &robot.all
        elif isinstance(links, tuple):
            if len(links) > MAX_LINKS:
                raise ValueError(f"link may list at most {MAX_LINKS:,} names.")
            indices = np.array([owner.structure.link_index(link) for link in links], np.intc)
            self.targets = room_for(len(links), sizeof(c.ht_target))
            c.ht_select_links(
                robot,
                len(links),
                <int *>cnp.PyArray_DATA(indices),
                has_base,
                <c.ht_target *>cnp.PyArray_DATA(self.targets),
                &self.selection,
                &line,
            )
            self.tables = &self.selection
        else:
            line = robot.jacobian[has_base] if form & JACOBIAN else robot.forward_one[has_base]
            self.tables = robot.one + <int>owner.structure.link_index(links)
        self.owner, self.links, self.form = owner, links, form
        self.define(&line, ("q", "base")[:1 + has_base])

    def __reduce__(self):
        return Kinematics, (self.owner, self.links, self.form)


cdef class KinematicTree:
    """KinematicTree(edges, joints=None)
--

    A robot: links, and the joints between them. It cannot be changed.

    Parameters
    ----------
    edges : iterable of Joint
        In any order. They must make one tree.
    joints : list of str, optional
        The order of the values in a configuration. By default, that of the independent joints in
        `edges`: those that move and mimic no other. Any that are left out are held at 0.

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
        self.operations, self.edges_alone = {}, []

    def __init__(self, edges, joints=None):
        set_up(self, Structure(edges, joints), True)

    @classmethod
    def from_urdf(cls, source, joints=None):
        """Read the links and joints of a URDF file.

        Parameters
        ----------
        source : path, open file, str or bytes
            The file, or the XML itself. No other file is opened.
        joints : list of str, optional
            The order of the values in a configuration. By default it is the file's, which is
            often not Pinocchio's. Independent joints that are left out are held at 0.

        Returns
        -------
        KinematicTree

        Raises
        ------
        ValueError
            For a bad file, xacro that was not expanded, or more than 64 MB or 100,000 links.

        Examples
        --------
        >>> KinematicTree.from_urdf('''<robot name="door"> <link name="wall"/> <link name="leaf"/>
        ...     <joint name="hinge" type="revolute"> <parent link="wall"/> <child link="leaf"/>
        ...     <limit lower="0" upper="2"/> </joint> </robot>''').limits
        array([[0., 2.]])
        """
        from . import urdf

        tree = cls.__new__(cls)
        set_up(tree, urdf.read(source, joints), True)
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
    def edges(self):
        """Every `Joint`, fixed ones and mimics too, in the order in which they were given."""
        return structure_of(self).edges

    def forward(self, q, link=None, *, base=None, scalar_first=False, out=None):
        """Give the poses of links, in the root's frame.

        Parameters
        ----------
        q : array_like, shape (..., n)
            The values of `joints`, in radians or lengths. They may also come with their names, in
            a dict, a pandas frame, a ``JointState`` message or a list of those messages. A NaN
            spoils only the links below its joint. Limits are not applied.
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
        if link is not None and type(link) is not str and isinstance(link, (list, cnp.ndarray)):
            link = tuple(link)
        return evaluate(self, link, 0, q, base, HT_SCALAR_FIRST if scalar_first else 0, out)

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
        link : str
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
        ndarray, shape (..., 6, n)

        Examples
        --------
        >>> robot = KinematicTree([
        ...     Joint("turn", "base", "arm", "continuous", axis=[0, 0, 1]),
        ...     Joint("mount", "arm", "tool", origin=[2, 0, 0, 0, 0, 0, 1]),
        ... ])
        >>> robot.jacobian([0], "tool").T
        array([[0., 0., 1., 0., 2., 0.]])
        """
        cdef int options = HT_SCALAR_FIRST if scalar_first else 0
        if linear_first:
            options |= HT_LINEAR_FIRST
        known = FRAMES.get(frame) if type(frame) is str else None
        if known is None:
            known = functions.choice_option("frame", frame, "PoseFrame")
        options |= <int>known
        if type(link) is not str:
            structure_of(self).link_index(link)
        return evaluate(self, link, JACOBIAN, q, base, options, out)

    def _edge_poses(self, q):
        """The fixed joints, those that `q` moves, and each of the latter's child in its parent."""
        if not self.edges_alone:
            self.edges_alone.append(each_edge_alone(structure_of(self)))
        fixed, moving, links, star = self.edges_alone[0]
        return fixed, moving, evaluate(star, links, 0, q, None, FLOAT64, None)

    def __repr__(self):
        return f"<{type(self).__name__}: {structure_of(self).summary()}>"

    def __str__(self):
        structure = structure_of(self)
        return f"{type(self).__name__}: {structure.summary()}\n{structure.outline()}"

    def __reduce_ex__(self, protocol, /):
        # Protocols 0 and 1 can store what protocol 2 gives, but cannot work it out for a C class.
        return object.__reduce_ex__(self, max(protocol, 2))

    def __getstate__(self):
        """Format 1 has the root, the edges, the joints' order, and a subclass's attributes."""
        return 1, self.links[0], self.edges, self.joints, pickling.attributes(self)

    def __setstate__(self, state):
        root, edges, joints, attributes = pickling.fields(state, 4)
        if not (isinstance(root, str) and type(edges) is tuple and type(joints) is tuple):
            raise ValueError("The pickle is damaged: it lacks a root, edges or joints.")
        try:
            structure = Structure(edges, joints, None if edges else [root])
        except (AttributeError, TypeError, ValueError) as error:
            raise ValueError(f"The pickle is damaged. {error}") from None
        if structure.links[0] != root:
            raise ValueError(f"The pickle is damaged: {root!r} is not its root.")
        set_up(self, structure, False)
        pickling.restore_attributes(self, attributes)


# Pickles name the public module, so that this one may move.
(<PyTypeObject *>KinematicTree).tp_name = "halfturn.KinematicTree"


cdef int set_up(KinematicTree tree, structure, bint warns) except -1:
    if warns:
        for warning in structure.warnings:
            warnings.warn(warning, stacklevel=1)
    limits = np.array(structure.limits, float).reshape(-1, 2)
    limits.flags.writeable = False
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
    fixed = [edge for edge in edges if edge.kind == "fixed"]
    moving = [edge for edge, drive in zip(edges, structure.drives) if drive.column >= 0]
    return fixed, moving, tuple([edge.child for edge in moving]), star


cdef tuple new_operations(KinematicTree tree, links):
    structure_of(tree)
    forms = 4 if isinstance(links, str) else 2
    found = tuple([Kinematics(tree.tables, links, form) for form in range(forms)])
    if len(tree.operations) >= MOST_OPERATIONS:
        tree.operations.clear()
    tree.operations[links] = found
    return found


cdef inline object evaluate(KinematicTree tree, links, int form, q, base, int options, out):
    cdef Source sources[2]
    cdef tuple forms
    try:
        forms = <tuple>tree.operations[links]
    except (KeyError, TypeError):
        forms = None
    if forms is None:
        forms = new_operations(tree, links)
    cdef Operation operation = <Operation>forms[form + (base is not None)]

    find(sources, q, operation.kinds[0])
    if sources[0].row == NULL and not cnp.PyArray_CheckExact(q):
        rows = read_list(<PyObject *>q, operation.kinds[0])
        structure = tree.tables.structure
        q = arguments.configuration(q, structure.joints, structure.units) if rows is None else rows
        find(sources, q, operation.kinds[0])
    if base is not None:
        find(sources + 1, base, operation.kinds[1])
        if sources[1].row == NULL:
            base = seven_numbers(base, "base", options & HT_SCALAR_FIRST)
            find(sources + 1, base, operation.kinds[1])
    return call(operation, sources, options, out, operation.tables)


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
