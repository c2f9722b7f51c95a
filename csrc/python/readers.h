/* Reads one row straight from a Python object. The readers return what they found, or 0: they give
 * up on anything unusual, and leave it to the general route, which also words the errors. */
#ifndef HT_READERS_H
#define HT_READERS_H

#include <Python.h>
#include <numpy/arrayobject.h>
#include <numpy/arrayscalars.h>

#include "../batch/batch.h"

/* A reader that gives up has written nothing, so the compiler warns where that goes unnoticed. */
#if defined(__GNUC__) || defined(__clang__)
#define HT_MUST_CHECK __attribute__((warn_unused_result))
#else
#define HT_MUST_CHECK
#endif

/* What a reader found. Beside arrays, Python's own numbers take their type, as in NumPy. */
enum { HT_FOUND_WIDE = 1, HT_FOUND_NARROW = 2, HT_FOUND_PYTHON = 4, HT_FOUND_STAMP = 8 };

#define HT_READ_AS(type, found)                                                                    \
    {                                                                                              \
        type x;                                                                                    \
        memcpy(&x, place, sizeof x);                                                               \
        *number = (double)x;                                                                       \
        return PyArray_ISNOTSWAPPED(array) ? found : 0;                                            \
    }

/* The number at `place` in an array of one of the usual types. Returns 0 for any other. */
HT_MUST_CHECK static inline int ht_read_entry(PyArrayObject *array, const char *place,
                                              double *number)
{
    switch (PyArray_TYPE(array)) {
        /* clang-format off */
    case NPY_DOUBLE: HT_READ_AS(double, HT_FOUND_WIDE)
    case NPY_FLOAT: HT_READ_AS(float, HT_FOUND_NARROW)
    case NPY_INT64: HT_READ_AS(npy_int64, HT_FOUND_WIDE)
    case NPY_INT32: HT_READ_AS(npy_int32, HT_FOUND_WIDE)
    default: return 0;
        /* clang-format on */
    }
}

/* Returns 0 for anything unusual. Runs no Python code, and leaves no exception. */
HT_MUST_CHECK static inline int ht_read_scalar(PyObject *value, double *number)
{
    const PyTypeObject *type = Py_TYPE(value);
    if (type == &PyFloat_Type || type == &PyDoubleArrType_Type) {
        *number = PyFloat_AS_DOUBLE(value);
        return type == &PyFloat_Type ? HT_FOUND_PYTHON : HT_FOUND_WIDE;
    }
    if (type == &PyLong_Type) {
        int overflow;
        *number = (double)PyLong_AsLongLongAndOverflow(value, &overflow);
        return overflow ? 0 : HT_FOUND_PYTHON;
    }
    if (type == &PyFloatArrType_Type) {
        *number = (double)PyArrayScalar_VAL(value, Float);
        return HT_FOUND_NARROW;
    }
    if (type == &PyArray_Type) {
        PyArrayObject *array = (PyArrayObject *)value;
        return PyArray_NDIM(array) == 0 ? ht_read_entry(array, PyArray_BYTES(array), number) : 0;
    }
    if (type == &PyInt64ArrType_Type)
        *number = (double)PyArrayScalar_VAL(value, Int64);
    else if (type == &PyInt32ArrType_Type)
        *number = PyArrayScalar_VAL(value, Int32);
    else
        return 0;
    return HT_FOUND_WIDE;
}

/* The same for one integer, which is read with all its digits. */
HT_MUST_CHECK static inline int ht_read_stamp(PyObject *value, void *stamp)
{
    PyArrayObject *array = (PyArrayObject *)value;
    long long number;
    int overflow = 0;
    if (PyLong_CheckExact(value))
        number = PyLong_AsLongLongAndOverflow(value, &overflow);
    else if (Py_IS_TYPE(value, &PyInt64ArrType_Type))
        number = PyArrayScalar_VAL(value, Int64);
    else if (PyArray_CheckExact(value) && PyArray_NDIM(array) == 0 && PyArray_ISSIGNED(array) &&
             PyArray_ITEMSIZE(array) == sizeof number && PyArray_ISNOTSWAPPED(array))
        memcpy(&number, PyArray_DATA(array), sizeof number);
    else
        return 0;
    memcpy(stamp, &number, sizeof number);
    return overflow ? 0 : HT_FOUND_STAMP;
}

/* The length of a plain list or tuple, or else -1. */
static inline Py_ssize_t ht_length(PyObject *value)
{
    return PyList_CheckExact(value)    ? PyList_GET_SIZE(value)
           : PyTuple_CheckExact(value) ? PyTuple_GET_SIZE(value)
                                       : -1;
}

/* ht_take gives an item of a list or tuple, or null if a list has shrunk. ht_drop lets it go. */
#ifdef Py_GIL_DISABLED
static inline PyObject *ht_take(PyObject *items, Py_ssize_t i)
{
    PyObject *item = PyList_CheckExact(items) ? PyList_GetItemRef(items, i)
                                              : Py_NewRef(PyTuple_GET_ITEM(items, i));
    if (item == NULL)
        PyErr_Clear();
    return item;
}
#define ht_drop(item) Py_XDECREF(item)
#else
#define ht_take(items, i) ((i) < Py_SIZE(items) ? PySequence_Fast_ITEMS(items)[i] : NULL)
#define ht_drop(item) (void)(item)
#endif

/* Whether the last dimensions of `array` are one row. */
static inline int ht_has_row_shape(PyArrayObject *array, const ht_kind *kind)
{
    const int ndim = PyArray_NDIM(array);
    const npy_intp *shape = PyArray_DIMS(array);
    return ndim >= kind->dimensions && (kind->dimensions < 1 || shape[ndim - 1] == kind->width) &&
           (kind->dimensions < 2 || shape[ndim - 2] == kind->height);
}

/* A list or tuple of so many numbers. */
HT_MUST_CHECK static inline int ht_read_numbers(PyObject *value, int length, double *row)
{
    int found = 0;
    if (value == NULL || ht_length(value) != length)
        return 0;
    for (int i = 0; i < length; i++) {
        PyObject *item = ht_take(value, i);
        const int last = item != NULL ? ht_read_scalar(item, row + i) : 0;
        ht_drop(item);
        if (!last)
            return 0;
        found |= last;
    }
    return found == HT_FOUND_NARROW ? found : HT_FOUND_WIDE;
}

HT_MUST_CHECK static inline int ht_read_array(PyArrayObject *array, const ht_kind *kind,
                                              double *row)
{
    int found = 0;
    if (PyArray_NDIM(array) != kind->dimensions || !ht_has_row_shape(array, kind))
        return 0;
    const npy_intp down = kind->dimensions > 0 ? PyArray_STRIDE(array, 0) : 0;
    const npy_intp across = kind->dimensions > 0 ? PyArray_STRIDE(array, kind->dimensions - 1) : 0;
    for (int i = 0; i < kind->height; i++)
        for (int j = 0; j < kind->width; j++)
            found = ht_read_entry(array, PyArray_BYTES(array) + i * down + j * across, row++);
    return found;
}

/* One row, with no array in between. */
HT_MUST_CHECK static inline int ht_read_row(PyObject *value, const ht_kind *kind, double *row)
{
    if (PyArray_CheckExact(value))
        return ht_read_array((PyArrayObject *)value, kind, row);
    if (kind->dimensions == 0)
        return ht_read_scalar(value, row);
    if (kind->dimensions == 1)
        return ht_read_numbers(value, kind->width, row);
    if (ht_length(value) != kind->height)
        return 0;
    const ht_kind line_kind = {NULL, -1, 1, 1, kind->width};
    int found = 0;
    for (int i = 0; i < kind->height; i++, row += kind->width) {
        PyObject *line = ht_take(value, i);
        const int last = line != NULL && PyArray_CheckExact(line)
                             ? ht_read_array((PyArrayObject *)line, &line_kind, row)
                             : ht_read_numbers(line, kind->width, row);
        ht_drop(line);
        if (!last)
            return 0;
        found |= last;
    }
    return found == HT_FOUND_NARROW ? found : HT_FOUND_WIDE;
}

#endif
