"""The capsule behind halfturn_capsule.h: batch kernels, objects, robots, frames and solvers."""

cimport numpy as cnp
from cpython.object cimport PyObject, PyObject_TypeCheck, PyTypeObject
from cpython.pycapsule cimport PyCapsule_New
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset, strlen

# Generated. Users get the same file as halfturn/__init__.pxd.
from c_api cimport (
    HT_ALIGNED_FRAME,
    HT_ALL_LINKS,
    HT_COLUMN_MAJOR,
    HT_FRAMES_APART,
    HT_LINEAR_FIRST,
    HT_NO_POSE_THEN,
    HT_REFUSE_GAPS,
    HT_SCALAR_FIRST,
    HT_UNKNOWN_NAME,
    HT_WORLD_FRAME,
    ht_frame_tree,
    ht_inverse_kinematics,
    ht_kinematic_tree,
    ht_status_message,
    ht_table,
)

from ._classes.rotation cimport Rotation
from ._classes.rows cimport Rows, blank, build
from ._core.batch cimport HT_REFUSED, ht_operation, ht_strided
from ._core.engine cimport Operation, batch_table, new_array, run_single, run_strided
from ._frames cimport store
from ._frames.frame_tree cimport FrameTree, lookup_operation
from ._robots.kinematic_tree cimport KinematicTree
from ._robots.robots cimport ht_robot
from ._solver.inverse_kinematics cimport InverseKinematics
from ._solver.solver cimport HT_HAS_BASE, HT_HAS_MAX_STEP, HT_HAS_START, HT_SOLUTION, ht_solver

from ._classes.rigid_transform import RigidTransform

cnp.import_array()


cdef extern from "halfturn_capsule.h":
    const char *HT_CAPSULE_NAME


cdef type TRANSFORM = RigidTransform
cdef Operation FROM_QUAT = Operation("unit_from_quat", "q")
cdef Operation FROM_POSE = Operation("transform_from_pose", "p")
cdef Operation TO_POSE = Operation("transform_to_pose", "the transform")


# Rotations and transforms.


cdef void copy_rows(
    void *to, ptrdiff_t to_stride, const void *rows, ptrdiff_t stride, ptrdiff_t count, size_t size
) noexcept:
    cdef ptrdiff_t i
    for i in range(count):
        memcpy(<char *>to + i * to_stride, <const char *>rows + i * stride, size)


cdef Rows from_rows(
    family, Operation operation, int ndim, ptrdiff_t count, const double *rows, ptrdiff_t stride
):
    """A batch of `count` for `ndim` 1, and a single one for 0."""
    cdef cnp.npy_intp[2] shape = [count, operation.kinds[0].width]
    if count < 0:
        raise ValueError(f"count is {count}, but must not be negative.")
    cdef cnp.ndarray given = new_array(1 + ndim, shape + 1 - ndim, cnp.NPY_DOUBLE)
    copy_rows(cnp.PyArray_DATA(given), 8 * shape[1], rows, stride, count, 8 * shape[1])
    return build(blank(<PyObject *>family, family), operation, HT_REFUSE_GAPS, given)


cdef Rows from_row(type family, Operation operation, const double *row):
    cdef Rows result = blank(<PyObject *>family, family)
    cdef void *rows[2]
    rows[0], rows[1] = <void *>row, result.row
    if run_single(operation, rows, HT_REFUSE_GAPS):
        return result
    # Only the general route can say what is wrong.
    return from_rows(family, operation, 0, 1, row, 0)


cdef int require(value, type cls) except -1:
    if not PyObject_TypeCheck(value, <PyTypeObject *>cls):
        raise TypeError(f"Expected a halfturn.{cls.__name__}, not {type(value).__qualname__}.")
    return 0


cdef ptrdiff_t size_of(value, type family) except -1:
    require(value, family)
    cdef Rows rows = <Rows>value
    return 1 if rows.batch is None else cnp.PyArray_SIZE(rows.batch) // rows.width


cdef int require_size(value, type family, ptrdiff_t count, str members) except -1:
    cdef ptrdiff_t size = size_of(value, family)
    if count != size:
        name = family.__name__
        raise ValueError(f"The {name} holds {size} {members}, but {count} were asked for.")
    return 0


cdef bint rotation_check(value) noexcept:
    return isinstance(value, Rotation)


cdef ptrdiff_t rotation_size(rotation) except -1:
    return size_of(rotation, Rotation)


cdef object rotation_from_quat(const double *q):
    return from_row(Rotation, FROM_QUAT, q)


cdef object rotation_from_quats(ptrdiff_t count, const double *q, ptrdiff_t q_stride):
    return from_rows(Rotation, FROM_QUAT, 1, count, q, q_stride)


cdef int rotation_to_quats(rotation, ptrdiff_t count, double *q, ptrdiff_t q_stride) except -1:
    require_size(rotation, Rotation, count, "rotations")
    cdef Rows rows = <Rows>rotation
    cdef void *quats = <void *>rows.row if rows.batch is None else cnp.PyArray_DATA(rows.batch)
    copy_rows(q, q_stride, quats, 32, count, 32)
    return 0


cdef int rotation_to_quat(rotation, double *q) except -1:
    return rotation_to_quats(rotation, 1, q, 0)


cdef bint transform_check(value) noexcept:
    return PyObject_TypeCheck(value, <PyTypeObject *>TRANSFORM)


cdef ptrdiff_t transform_size(transform) except -1:
    return size_of(transform, TRANSFORM)


cdef object transform_from_pose(const double *p):
    return from_row(TRANSFORM, FROM_POSE, p)


cdef object transform_from_poses(ptrdiff_t count, const double *p, ptrdiff_t p_stride):
    return from_rows(TRANSFORM, FROM_POSE, 1, count, p, p_stride)


cdef int transform_to_poses(transform, ptrdiff_t count, double *p, ptrdiff_t p_stride) except -1:
    require_size(transform, TRANSFORM, count, "transforms")
    cdef Rows rows = <Rows>transform
    cdef ht_strided operands[2]
    operands[0].data = <void *>rows.row if rows.batch is None else cnp.PyArray_DATA(rows.batch)
    operands[0].stride, operands[1].data, operands[1].stride = 8 * rows.width, p, p_stride
    return run_strided(&TO_POSE.line, NULL, count, operands, 0, NULL)


cdef int transform_to_pose(transform, double *p) except -1:
    return transform_to_poses(transform, 1, p, 0)


# Robots.


cdef const ht_kinematic_tree *kinematic_tree_of(robot) except NULL:
    require(robot, KinematicTree)
    len(robot.links)  # which refuses a tree that was never given its joints
    return <const ht_kinematic_tree *>(<KinematicTree>robot).tables.robot


cdef int kinematic_tree_link(robot, const char *name) except -1:
    kinematic_tree_of(robot)
    return (<KinematicTree>robot).tables.structure.link_index(name.decode())


cdef int kinematic_tree_link_count(const ht_kinematic_tree *robot) noexcept nogil:
    return (<const ht_robot *>robot).tree.link_count


cdef int kinematic_tree_joint_count(const ht_kinematic_tree *robot) noexcept nogil:
    return (<const ht_robot *>robot).tree.joint_count


cdef int run_robot(
    const ht_robot *robot,
    const ht_operation *forms,
    int link,
    ptrdiff_t count,
    ht_strided *operands,
    int options,
    ptrdiff_t *bad_row,
) noexcept nogil:
    """`forms` are the operation without a base and with one. `operands` are q, base and out."""
    cdef bint has_base = operands[1].data != NULL
    cdef const void *tables = &robot.all
    if forms != robot.forward_all:
        if not 0 <= link < robot.tree.link_count:
            return fault_of_no_row(HT_UNKNOWN_NAME, bad_row)
        tables = robot.one + link
    if not has_base:
        operands[1] = operands[2]
    return run_strided(forms + has_base, tables, count, operands, options, bad_row)


cdef int fault_of_no_row(int status, ptrdiff_t *bad_row) noexcept nogil:
    if bad_row != NULL:
        bad_row[0] = -1
    return status


cdef int kinematic_tree_forward(
    const ht_kinematic_tree *handle,
    int link,
    ptrdiff_t count,
    const double *q,
    ptrdiff_t q_stride,
    const double *base,
    ptrdiff_t base_stride,
    int options,
    double *out,
    ptrdiff_t out_stride,
    ptrdiff_t *bad_row,
) noexcept nogil:
    cdef const ht_robot *robot = <const ht_robot *>handle
    cdef ht_strided[3] operands = [[q, q_stride], [base, base_stride], [out, out_stride]]
    cdef const ht_operation *forms = &robot.forward_one[0]
    if link == HT_ALL_LINKS:
        forms = &robot.forward_all[0]
    return run_robot(robot, forms, link, count, operands, options & HT_SCALAR_FIRST, bad_row)


cdef int kinematic_tree_jacobian(
    const ht_kinematic_tree *handle,
    int link,
    ptrdiff_t count,
    const double *q,
    ptrdiff_t q_stride,
    const double *base,
    ptrdiff_t base_stride,
    int options,
    double *out,
    ptrdiff_t out_stride,
    ptrdiff_t *bad_row,
) noexcept nogil:
    cdef const ht_robot *robot = <const ht_robot *>handle
    cdef ht_strided[3] operands = [[q, q_stride], [base, base_stride], [out, out_stride]]
    options &= (
        HT_SCALAR_FIRST | HT_LINEAR_FIRST | HT_WORLD_FRAME | HT_ALIGNED_FRAME | HT_COLUMN_MAJOR
    )
    return run_robot(robot, robot.jacobian, link, count, operands, options, bad_row)


# Inverse kinematics.


cdef const ht_inverse_kinematics *inverse_kinematics_of(solver) except NULL:
    require(solver, InverseKinematics)
    len(solver.link)  # which refuses one that was never given its robot
    return <const ht_inverse_kinematics *>(<InverseKinematics>solver).tables.solver


cdef int inverse_kinematics_row_length(const ht_inverse_kinematics *solver) noexcept nogil:
    return (<const ht_solver *>solver).solve[0].kinds[HT_SOLUTION].width


cdef int run_solver(
    const ht_operation *search,
    const void *solver,
    ptrdiff_t count,
    const ht_strided *operands,
    int options,
    ptrdiff_t *bad_row,
) noexcept nogil:
    options &= HT_SCALAR_FIRST
    options |= HT_HAS_START * (operands[1].data != NULL) | HT_HAS_BASE * (operands[2].data != NULL)
    options |= HT_HAS_MAX_STEP * (operands[3].data != NULL)
    return run_strided(search, solver, count, operands, options, bad_row)


cdef int inverse_kinematics_solve(
    const ht_inverse_kinematics *solver,
    ptrdiff_t count,
    int has_rotation,
    const double *targets,
    ptrdiff_t targets_stride,
    const double *start,
    ptrdiff_t start_stride,
    const double *base,
    ptrdiff_t base_stride,
    const double *max_step,
    int options,
    double *out,
    ptrdiff_t out_stride,
    ptrdiff_t *bad_row,
) noexcept nogil:
    cdef ht_strided[5] operands = [
        [targets, targets_stride],
        [start, start_stride],
        [base, base_stride],
        [max_step, 0],
        [out, out_stride],
    ]
    cdef const ht_operation *search = &(<const ht_solver *>solver).solve[has_rotation != 0]
    return run_solver(search, solver, count, operands, options, bad_row)


cdef int inverse_kinematics_follow(
    const ht_inverse_kinematics *solver,
    ptrdiff_t count,
    int has_rotation,
    const double *targets,
    ptrdiff_t targets_stride,
    const double *start,
    ptrdiff_t start_stride,
    const double *base,
    ptrdiff_t base_stride,
    const double *max_step,
    int options,
    double *out,
    ptrdiff_t out_stride,
    ptrdiff_t *bad_row,
) noexcept nogil:
    cdef ht_strided[5] operands = [
        [targets, targets_stride],
        [start, start_stride],
        [base, base_stride],
        [max_step, 0],
        [out, out_stride],
    ]
    cdef const ht_operation *search = &(<const ht_solver *>solver).follow[has_rotation != 0]
    return run_solver(search, solver, count, operands, options, bad_row)


# Frames.


cdef const ht_frame_tree *frame_tree_of(frames) except NULL:
    require(frames, FrameTree)
    return <const ht_frame_tree *>(<FrameTree>frames).tree


cdef int frame_tree_lookup(
    const ht_frame_tree *frames,
    const char *target,
    const char *source,
    ptrdiff_t count,
    const int64_t *times,
    ptrdiff_t times_stride,
    int outside,
    int64_t max_gap,
    int options,
    double *out,
    ptrdiff_t out_stride,
    ptrdiff_t *bad_row,
) noexcept nogil:
    cdef int64_t unused = 0
    cdef ht_strided[2] operands = [[times, times_stride], [out, out_stride]]
    cdef store.ht_frame_query query
    memset(&query, 0, sizeof(query))
    query.tree, query.outside, query.latest = <store.ht_frames *>frames, outside, times == NULL
    query.max_gap = store.HT_FOREVER if max_gap < 0 else max_gap
    query.pairs[0].target = store.ht_name(target, strlen(target))
    query.pairs[0].source = store.ht_name(source, strlen(source))
    query.pairs[0].timebase = store.ht_new_timebase(1, 0, 0)
    if query.latest:
        operands[0].data, operands[0].stride = &unused, 0
    options &= HT_SCALAR_FIRST
    cdef int status = run_strided(lookup_operation(), &query, count, operands, options, bad_row)
    if status == store.HT_UNKNOWN_FRAME or status == store.HT_BAD_NAME:
        return fault_of_no_row(HT_UNKNOWN_NAME, bad_row)
    if status == store.HT_NOT_CONNECTED or status == store.HT_FRAME_LOOP:
        return HT_FRAMES_APART
    return HT_NO_POSE_THEN if status >= HT_REFUSED else status


cdef ht_table entries = (<const ht_table *>batch_table())[0]
entries.rotation_check = rotation_check
entries.rotation_size = rotation_size
entries.rotation_from_quat = rotation_from_quat
entries.rotation_from_quats = rotation_from_quats
entries.rotation_to_quat = rotation_to_quat
entries.rotation_to_quats = rotation_to_quats
entries.transform_check = transform_check
entries.transform_size = transform_size
entries.transform_from_pose = transform_from_pose
entries.transform_from_poses = transform_from_poses
entries.transform_to_pose = transform_to_pose
entries.transform_to_poses = transform_to_poses
entries.kinematic_tree_of = kinematic_tree_of
entries.kinematic_tree_link = kinematic_tree_link
entries.frame_tree_of = frame_tree_of
entries.kinematic_tree_link_count = kinematic_tree_link_count
entries.kinematic_tree_joint_count = kinematic_tree_joint_count
entries.kinematic_tree_forward = kinematic_tree_forward
entries.kinematic_tree_jacobian = kinematic_tree_jacobian
entries.frame_tree_lookup = frame_tree_lookup
entries.inverse_kinematics_of = inverse_kinematics_of
entries.inverse_kinematics_row_length = inverse_kinematics_row_length
entries.inverse_kinematics_solve = inverse_kinematics_solve
entries.inverse_kinematics_follow = inverse_kinematics_follow

table = PyCapsule_New(&entries, HT_CAPSULE_NAME, NULL)


def status_message(int status):
    """What a status code of the C API means."""
    return ht_status_message(status).decode()
