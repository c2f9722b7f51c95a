# Part of engine.pyx: the routes for rows that the kernels can take as they lie. They give up on
# anything unusual, errors included.


cdef bint run_table_row(
    Operation operation, Source *sources, void **rows, int options, const void *tables
) noexcept:
    cdef ht_job job
    cdef int n
    if operation.line.table_kernel == NULL:
        return False
    c.ht_start_job(&job, &operation.line, c.HT_F64, options, tables)
    for n in range(operation.inputs):
        job.operands[n].type = type_of(sources + n)
    return c.ht_run_packed(&job, 1, rows).status == c.HT_OK


cdef inline int packed_dimensions(PyObject *value, const ht_kind *kind) noexcept:
    """The dimensions of the batch if `value` is an array of packed rows, and otherwise -1."""
    if not cnp.PyArray_CheckExact(<object>value) or not cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>value):
        return -1
    if not has_row_shape(<cnp.ndarray>value, kind):
        return -1
    return cnp.PyArray_NDIM(<cnp.ndarray>value) - kind.dimensions


cdef inline bint takes_packed(out, int ndim, cnp.npy_intp *shape, int job_type) noexcept:
    if number_type(out) != job_type or not cnp.PyArray_ISCARRAY(<cnp.ndarray>out):
        return False
    return has_shape(<cnp.ndarray>out, ndim, shape)


cdef inline bint overlaps(Source *source, out) noexcept:
    if source.row == source.space or not cnp.PyArray_Check(<object>source.value):
        return False
    return lies_among(<cnp.ndarray>source.value, <cnp.ndarray>out, False)


cdef bint suit_types(ht_job *job, Source *sources, void **rows) noexcept:
    """Gives single rows the job's float type. False if some input would need any other cast."""
    cdef const ht_kind *kinds = &job.operation.kinds[0]
    cdef int n, found
    for n in range(job.operation.inputs):
        found = type_of(sources + n)
        if sources[n].row == NULL:
            found = number_type(<object>sources[n].value)
        if kinds[n].id == c.HT_KIND_time:
            job.operands[n].type = found
            if sources[n].row == NULL and found != c.HT_F64 and found != c.HT_I64:
                return False
        elif sources[n].row == NULL:
            if found != job.type:
                return False
        elif job.type == c.HT_F32:
            if sources[n].found == WIDE:
                return False
            rows[n] = narrowed(sources + n, kinds + n)
    return True


cdef object run_packed(
    Operation operation, Source *sources, int options, object out, const void *tables
):
    """The result for a few packed rows that need no cast, or else None.

    All the inputs have one shape, apart from a single first row that the kernel can share.
    """
    cdef cnp.npy_intp shape[HT_MAX_DIMS + 2]
    cdef const cnp.npy_intp *lengths
    cdef void *rows[HT_MAX_OPERANDS]
    cdef const ht_operation *line = &operation.line
    cdef ht_job job
    cdef Py_ssize_t n, d, last = line.inputs, ndim = -1
    cdef ptrdiff_t count = 1
    cdef bint has_other_types = False
    if last == 0 or operation.gives_flags or (line.formula < 0 and line.table_kernel == NULL):
        return None
    if out is not None and not cnp.PyArray_CheckExact(out):
        return None
    cdef bint shared = last > 1 and sources[0].row != NULL and sources[1].row == NULL
    rows[0] = <void *>sources[0].row
    for n in range(shared, last):
        rows[n] = <void *>sources[n].row
        d = 0 if rows[n] != NULL else packed_dimensions(sources[n].value, line.kinds + n)
        if d < 0 or (ndim >= 0 and d != ndim):
            return None
        ndim = d
        if rows[n] != NULL:
            continue
        rows[n] = cnp.PyArray_DATA(<cnp.ndarray>sources[n].value)
        sources[n].found = NARROW if is_float32(<object>sources[n].value) else WIDE
        has_other_types |= cnp.PyArray_TYPE(<cnp.ndarray>sources[n].value) != cnp.NPY_DOUBLE
        lengths = cnp.PyArray_DIMS(<cnp.ndarray>sources[n].value)
        for d in range(ndim):
            if n == shared:
                shape[d] = lengths[d]
                count *= lengths[d]
            elif shape[d] != lengths[d]:
                return None
    if count == 0 or not is_short(line, count):
        return None

    cdef bint narrow = works_in_float32(operation, sources, options, out)
    cdef int wanted = cnp.NPY_FLOAT if narrow else cnp.NPY_DOUBLE
    c.ht_start_job(&job, line, c.HT_F32 if narrow else c.HT_F64, options, tables)
    if shared and not c.ht_can_share_first(&job, line.formula):
        return None
    if narrow or has_other_types or line.table_kernel != NULL:
        if not suit_types(&job, sources, rows):
            return None

    shape[ndim], shape[ndim + 1] = operation.result_shape[0], operation.result_shape[1]
    ndim += operation.result_ndim
    if out is not None:
        if not takes_packed(out, ndim, shape, job.type):
            return None
        # After an error the general route runs the call again, so the inputs must stay as they are.
        for n in range(last):
            if overlaps(sources + n, out):
                return None
    result = <object>new_array(ndim, shape, wanted) if out is None else out
    rows[last] = cnp.PyArray_DATA(<cnp.ndarray>result)
    cdef ht_outcome outcome
    outcome.status = outcome.gimbal_lock = 0
    if line.table_kernel != NULL:
        outcome = c.ht_run_packed(&job, count, rows)
    else:
        c.ht_run_formula(&job, line.formula, job.type, shared, count, rows, &outcome)
    if outcome.status != c.HT_OK or (options & WARN_AT_LOCK and outcome.gimbal_lock):
        return None
    return result[()] if ndim == 0 and out is None else result
