/* A base for Python classes, whose instances are quicker to use and to free than Python's own kind.
 *
 * Python would keep their attributes in front of the object, where 3.12 cannot cache the look-up of
 * a method, and would free them through a general routine that costs as much as a rotation. */
#ifndef HT_LEAN_BASE_H
#define HT_LEAN_BASE_H

#include <Python.h>
#include <structmember.h>

/* What every lean base derives from. Its instances must hold nothing that could form a cycle. */
static PyTypeObject *ht_lean_root;

static PyObject **ht_attributes(PyObject *self)
{
    return (PyObject **)((char *)self + ht_lean_root->tp_basicsize);
}

static int ht_lean_traverse(PyObject *self, visitproc visit, void *arg)
{
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(*ht_attributes(self));
    return 0;
}

static int ht_lean_clear(PyObject *self)
{
    Py_CLEAR(*ht_attributes(self));
    return 0;
}

static void ht_lean_free(PyObject *self)
{
    if (Py_TYPE(self)->tp_finalize && PyObject_CallFinalizerFromDealloc(self) < 0)
        return;
    PyTypeObject *type = Py_TYPE(self);
    PyObject *attributes = *ht_attributes(self);
    PyObject_GC_UnTrack(self);
    ht_lean_root->tp_dealloc(self);
    Py_XDECREF(attributes);
    if (!PyType_HasFeature(ht_lean_root, Py_TPFLAGS_HEAPTYPE))
        Py_DECREF(type);
}

/* A subclass of `parent`, which derives from `root` and adds no fields to it. */
static PyObject *ht_lean_base(PyTypeObject *root, PyObject *parent, int takes_attributes)
{
    PyMemberDef members[] = {{"__dictoffset__", T_PYSSIZET, root->tp_basicsize, READONLY, NULL},
                             {NULL, 0, 0, 0, NULL}};
    PyType_Slot slots[] = {{Py_tp_dealloc, (void *)ht_lean_free},
                           {Py_tp_traverse, (void *)ht_lean_traverse},
                           {Py_tp_clear, (void *)ht_lean_clear},
                           {Py_tp_members, takes_attributes ? members : members + 1},
                           {0, NULL}};
    PyType_Spec spec = {"halfturn._patch.LeanBase", (int)(root->tp_basicsize + sizeof(PyObject *)),
                        0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC, slots};
    ht_lean_root = root;
    return PyType_FromSpecWithBases(&spec, parent);
}

/* Only for a class that derives from a lean base, and adds no fields to it. */
static void ht_free_as_base(PyTypeObject *type) { type->tp_dealloc = ht_lean_free; }

#endif
