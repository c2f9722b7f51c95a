/* A Python extension that uses the capsule: it reads a Rotation, runs a batch kernel without the
 * GIL, and makes a new Rotation.
 *
 *     undo = cloud.turn(rotation, points)     turns an (N, 3) array of float64 in place */
#include <halfturn_capsule.h>

#include <string.h>

static const ht_table *ht;

static int holds_points(const Py_buffer *view)
{
    return view->ndim == 2 && view->shape[1] == 3 && view->strides[1] == sizeof(double) &&
           strcmp(view->format, "d") == 0;
}

static PyObject *turn(PyObject *module, PyObject *arguments)
{
    PyObject *rotation, *array;
    Py_buffer points;
    double q[4];
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OO", &rotation, &array) ||
        ht->rotation_to_quat(rotation, q) < 0 ||
        PyObject_GetBuffer(array, &points, PyBUF_RECORDS) < 0)
        return NULL;
    if (!holds_points(&points)) {
        PyBuffer_Release(&points);
        return PyErr_Format(PyExc_ValueError, "points must be rows of three adjacent float64");
    }

    /* A stride of 0 gives every point the same quaternion. */
    const ptrdiff_t count = points.shape[0], stride = points.strides[0];
    PyThreadState *thread = PyEval_SaveThread();
    int status = ht->quat_apply(count, q, 0, points.buf, stride, 0, points.buf, stride, NULL);
    PyEval_RestoreThread(thread);
    PyBuffer_Release(&points);

    if (status == HT_OK)
        status = ht->quat_inverse(1, q, 0, 0, q, 0, NULL);
    if (status != HT_OK)
        return PyErr_Format(PyExc_ValueError, "%s", ht_status_message(status));
    return ht->rotation_from_quat(q);
}

static PyMethodDef functions[] = {
    {"turn", turn, METH_VARARGS, "Turn points in place, and return the rotation that undoes it."},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "cloud", .m_methods = functions};

PyMODINIT_FUNC PyInit_cloud(void)
{
    ht = ht_import_table();
    return ht == NULL ? NULL : PyModule_Create(&definition);
}
