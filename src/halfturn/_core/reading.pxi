# Part of engine.pyx: turns lists, and whatever else is no array of numbers, into arrays.


cdef object read_list(PyObject *value, const ht_kind *kind):
    """A list of plain rows as an array, or else None. NumPy would read every number twice."""
    cdef cnp.npy_intp shape[3]
    cdef Py_ssize_t count = length_of(value), i
    cdef cnp.ndarray array = None
    cdef PyObject *row
    cdef int found = 0, last
    cdef double first[c.HT_MAX_COLUMNS]
    cdef double *target = first
    if kind.height * kind.width > c.HT_MAX_COLUMNS:
        return None
    shape[:] = [count, kind.height if kind.dimensions == 2 else kind.width, kind.width]
    # The first row is read twice, so that a list of something else costs no array.
    for i in range(-1, count if count > 0 else -1):
        if i == 0:
            array = new_array(1 + kind.dimensions, shape, cnp.NPY_DOUBLE)
        if i >= 0:
            target = <double *>cnp.PyArray_GETPTR1(array, i)
        row = take(value, max(i, 0))
        last = read_row(<object>row, kind, target) if row != NULL else 0
        drop(row)
        if not last:
            return None
        found |= last
    return cnp.PyArray_Cast(array, cnp.NPY_FLOAT) if found == NARROW else array


def read_plain_times(items):
    """A list of plain numbers and gaps as float64, or as int64 where its numbers are all integers.

    Returns that array and whether it has INT64_MIN for a gap, or None for any other list.
    """
    cdef cnp.npy_intp count = length_of(<PyObject *>items), i
    cdef bint has_gaps = False, has_floats = False, has_long_stamps = False
    cdef double number = 0
    cdef int64_t stamp = 0
    if count < 0:
        return None
    cdef cnp.ndarray floats = new_array(1, &count, cnp.NPY_DOUBLE)
    cdef cnp.ndarray stamps = new_array(1, &count, cnp.NPY_INT64)
    for i in range(count):
        item = items[i]
        if read_stamp(<PyObject *>item, &stamp) and stamp != INT64_MIN:
            number = <double>stamp
            has_long_stamps |= fabs(number) >= 2.0**53
        elif isinstance(item, float) and read_number(<PyObject *>item, &number):
            stamp, has_gaps = INT64_MIN, True
            has_floats |= not isnan(number)
        elif holders.is_gap(item):
            stamp, number, has_gaps = INT64_MIN, NAN, True
        else:
            return None
        (<double *>cnp.PyArray_DATA(floats))[i] = number
        (<int64_t *>cnp.PyArray_DATA(stamps))[i] = stamp
    if has_floats:
        return None if has_long_stamps else (floats, False)
    return stamps, has_gaps


cdef cnp.ndarray readable(Operation operation, int n, value, int options):
    """Any input as an array that the kernels can read."""
    cdef double row[c.HT_MAX_COLUMNS]
    cdef const ht_kind *kind = operation.kinds[n]
    if number_type(value) >= 0:
        return value
    array = read_list(<PyObject *>value, kind)
    if array is None and columns_of(kind) <= c.HT_MAX_COLUMNS:
        array = array_of(row, kind) if read_row(value, kind, row) == WIDE else None
    if array is None:
        array = inputs.numbers(value, operation.arguments[n], unit_of(operation, n, options))
    if number_type(array) < 0:
        raise TypeError(f"{operation.arguments[n]} changed while it was being read.")
    return array
