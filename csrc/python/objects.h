/* The cheapest ways to make and read small Python objects, with the GIL or without it. */
#ifndef HT_OBJECTS_H
#define HT_OBJECTS_H

#include <Python.h>
#include <numpy/arrayobject.h>
#include <numpy/arrayscalars.h>

static inline PyObject *ht_new_array(int ndim, const npy_intp *shape, int type)
{
    return PyArray_NewFromDescr(&PyArray_Type, PyArray_DescrFromType(type), ndim, shape, NULL, NULL,
                                0, NULL);
}

/* An instance of `cls` with the first `size` bytes of `original`, whose only reference is to None.
 * It skips the chain of constructors, which takes a fifth of the time of a product of rotations. */
static inline PyObject *ht_clone(PyObject *original, PyObject *cls, size_t size)
{
    PyTypeObject *type = (PyTypeObject *)cls;
    PyObject *clone =
        type == Py_TYPE(original) ? PyObject_New(PyObject, type) : type->tp_alloc(type, 0);
    if (clone != NULL) {
        memcpy(clone + 1, original + 1, size - sizeof(PyObject));
        Py_INCREF(Py_None);
    }
    return clone;
}

/* Has calls of the type's instances go to the vectorcall function that each holds at `offset`. */
static inline void ht_call_through(PyTypeObject *type, Py_ssize_t offset, unsigned long flags)
{
    type->tp_vectorcall_offset = offset;
    type->tp_flags |= Py_TPFLAGS_HAVE_VECTORCALL | flags;
}

/* The C function of a built-in method that takes its arguments as a vector, or else null. */
static inline void *ht_fast_method(PyObject *method)
{
    if (!Py_IS_TYPE(method, &PyMethodDescr_Type))
        return NULL;
    const PyMethodDef *definition = ((PyMethodDescrObject *)method)->d_method;
    return definition->ml_flags == (METH_FASTCALL | METH_KEYWORDS) ? (void *)definition->ml_meth
                                                                   : NULL;
}

/* What a reader found. Beside arrays, Python's own numbers take their type, as in NumPy. */
enum { HT_FOUND_WIDE = 1, HT_FOUND_NARROW = 2, HT_FOUND_PYTHON = 4 };

#define HT_READ_AS(type, found)                                                                    \
    {                                                                                              \
        type x;                                                                                    \
        memcpy(&x, place, sizeof x);                                                               \
        *number = (double)x;                                                                       \
        return PyArray_ISNOTSWAPPED(array) ? found : 0;                                            \
    }

/* The number at `place` in an array of one of the usual types. Returns 0 for any other. */
static inline int ht_read_entry(PyArrayObject *array, const char *place, double *number)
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
static inline int ht_read_scalar(PyObject *value, double *number)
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
/* Threads that count references to one object wait for each other. This count means "forever". */
#define ht_make_immortal(object) Py_SET_REFCNT((PyObject *)(object), (Py_ssize_t)UINT32_MAX + 1)
#else
#define ht_take(items, i) ((i) < Py_SIZE(items) ? PySequence_Fast_ITEMS(items)[i] : NULL)
#define ht_drop(item) (void)(item)
#define ht_make_immortal(object) (void)(object)
#endif

#endif
