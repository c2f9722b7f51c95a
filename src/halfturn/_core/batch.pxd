# What the Cython modules use of csrc/batch. Only the engine links it, so only it may call these.
from libc.stddef cimport ptrdiff_t


cdef extern from "batch/batch.h" nogil:
    enum:
        HT_OK
        HT_AT_LOCK
        HT_INTERRUPTED
        HT_OUT_OF_MEMORY
        HT_REFUSED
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
        HT_ALIGNED_FRAME
        HT_AS_RADIANS

    enum:
        HT_F64
        HT_F32
        HT_I64
        HT_U64
        HT_U8
        HT_MAX_OPERANDS
        HT_MAX_DIMS
        HT_MAX_COLUMNS
        HT_OPERATION_COUNT
        HT_KIND_flag
        HT_KIND_time

    int HT_AXES(int first, int second, int third)

    ctypedef struct ht_kind:
        const char *name
        int id
        int dimensions
        int height
        int width

    ctypedef struct ht_operand:
        char *data
        int type
        const ht_kind *kind
        int dimensions
        const ptrdiff_t *shape
        const ptrdiff_t *strides
        ptrdiff_t down
        ptrdiff_t across

    ctypedef struct ht_strided:
        const void *data
        ptrdiff_t stride

    ctypedef struct ht_outcome:
        int status
        int gimbal_lock
        ptrdiff_t bad_row

    ctypedef struct ht_operation:
        const char *name
        int formula
        const void *table_kernel
        const void *reduction
        const void *scan
        const void *search
        bint follows_first_dimension
        int has_f32
        int inputs
        int cost
        ht_kind kinds[HT_MAX_OPERANDS]
        const char **units
        int *float32_points
        int other_shape
        const char *c_name
        const char *seq
        const char *rows_are

    const ht_operation *ht_operations

    ctypedef int (*ht_single)(void **, int) noexcept nogil
    const ht_single *ht_singles

    const char *ht_available_path(int index)
    int ht_choose_path(const char *name)
    const char *ht_current_path()

    ctypedef struct ht_job:
        const ht_operation *operation
        int type
        int (*interrupted)(void *caller) noexcept nogil
        void *caller
        ht_operand *operands

    void ht_start_job(
        ht_job *job, const ht_operation *operation, int type, int options, const void *tables
    )
    ht_outcome ht_run(const ht_job *job, int threads)
    ht_outcome ht_run_packed(const ht_job *job, ptrdiff_t count, void **rows)
    ptrdiff_t ht_run_formula(
        const ht_job *job,
        int formula,
        int type,
        bint shared,
        ptrdiff_t count,
        void **rows,
        ht_outcome *outcome,
    )
    bint ht_can_share_first(const ht_job *job, int formula)
    ptrdiff_t ht_count_rows(const ht_operand *operand)
    ptrdiff_t ht_count_paths(const ht_job *job)
