/* What the Cython modules need in C: cheap small objects, with the GIL or without, and a clock. */
#ifndef HT_OBJECTS_H
#define HT_OBJECTS_H

#include <Python.h>
#include <numpy/arrayobject.h>
#include <time.h>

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

/* Seconds on the wall, from any start. It needs no GIL. */
static inline double ht_now(void)
{
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC;
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#endif
}

#ifdef Py_GIL_DISABLED
/* Threads that count references to one object wait for each other. This count means "forever". */
#define ht_make_immortal(object) Py_SET_REFCNT((PyObject *)(object), (Py_ssize_t)UINT32_MAX + 1)
#else
#define ht_make_immortal(object) (void)(object)
#endif

#endif
