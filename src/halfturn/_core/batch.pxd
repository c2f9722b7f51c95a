# What the Cython modules use of csrc/batch. Only the engine links it, so only it may call these.
from libc.stddef cimport ptrdiff_t


cdef extern from "batch/batch.h" nogil:
    enum:
        HT_OK
        HT_AT_LOCK
        HT_SCALAR_FIRST
        HT_DEGREES
        HT_ASSUME_VALID
        HT_INVERSE
        HT_WORLD_FRAME
        HT_REFUSE_GAPS
        HT_CANONICAL
        HT_EXTRINSIC
        HT_LINEAR_FIRST
        HT_SCREW
        HT_ROWS
        HT_AS_RADIANS

    enum:
        HT_F64
        HT_F32
        HT_I64
        HT_U64
        HT_MAX_OPERANDS
        HT_MAX_DIMS
        HT_MAX_COLUMNS
        HT_OPERATION_COUNT
        HT_KIND_flag

    int HT_AXES(int first, int second, int third)
    int HT_AXIS(int options, int place)

    ctypedef struct ht_kind:
        const char *name
        int dimensions
        int height
        int width

    ctypedef struct ht_operation:
        const char *name
        int has_f32
        int inputs
        int cost
        int *kinds
        const char **units
        int *narrow
        int alternative
        const char *c_name
        const char *seq
        const char *use

    const ht_kind *ht_kinds
    const ht_operation *ht_operations

    ctypedef struct ht_outcome:
        int status
        int gimbal_lock
        ptrdiff_t bad_row

    ctypedef ptrdiff_t (*ht_kernel)(ptrdiff_t, void **, int, ht_outcome *) noexcept nogil
    ctypedef struct ht_kernels:
        ht_kernel *each

    const ht_kernels ht_kernels_scalar_32

    ctypedef int (*ht_single)(void **, int) noexcept nogil
    const ht_single *ht_singles

    const char *ht_available_path(int index)
    int ht_choose_path(const char *name)
    const char *ht_current_path()

    ctypedef struct ht_operand:
        char *data
        const ptrdiff_t *strides
        ptrdiff_t down
        ptrdiff_t across
        int type

    ctypedef struct ht_job:
        int operation
        int type
        int options
        int dimensions
        const ptrdiff_t *shape
        ht_operand *operands

    ht_outcome ht_run_range(const ht_job *job, ptrdiff_t begin, ptrdiff_t end)
    ht_outcome ht_run_threaded(const ht_job *job, ptrdiff_t count, int threads)

    ctypedef struct ht_curve:
        const double *knots
        ptrdiff_t pieces
        int tables
        int fractions
        int extrapolate
        int has_gaps

    int ht_run_curve(const ht_job *job, const ht_curve *curve)
    ptrdiff_t ht_place_on_curve(const ht_curve *curve, double *time)
