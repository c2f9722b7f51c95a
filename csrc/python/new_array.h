/* The cheapest way that NumPy's API has to make a float64 array. */
#ifndef HT_NEW_ARRAY_H
#define HT_NEW_ARRAY_H

#include <Python.h>
#include <numpy/arrayobject.h>

static inline PyObject *ht_new_small_array(int ndim, const npy_intp *shape)
{
    static PyArray_Descr *float64;
    if (float64 == NULL)
        float64 = PyArray_DescrFromType(NPY_DOUBLE);
    Py_INCREF((PyObject *)float64); /* the array takes this reference */
    return PyArray_NewFromDescr(&PyArray_Type, float64, ndim, shape, NULL, NULL, 0, NULL);
}

#endif
