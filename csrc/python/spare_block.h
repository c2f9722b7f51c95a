/* Lets a loop that makes and drops one large result write into the same pages each time.
 *
 * malloc does this for smaller blocks. Large ones it gives back at once, and clearing fresh pages
 * takes the system as long as a kernel takes to fill them. So the block of a dropped result is
 * kept, but only one, and only once its size has been dropped and asked for again. The system may
 * take its pages whenever it needs them, and the garbage collector frees it.
 *
 * All of this runs under the GIL. */
#ifndef HT_SPARE_BLOCK_H
#define HT_SPARE_BLOCK_H

#include <Python.h>
#include <numpy/arrayobject.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

/* Where glibc's malloc stops keeping blocks. */
#define HT_LARGE_BLOCK (32 << 20)

#if defined(MADV_FREE) && !defined(Py_GIL_DISABLED)

/* NumPy hides these from a module that can also run on 1.21, which has no memory handlers. */
#define HT_HAS_HANDLERS (PyArray_GetNDArrayCFeatureVersion() >= NPY_1_22_API_VERSION)
#define HT_SET_HANDLER ((PyObject * (*)(PyObject *)) PyArray_API[304])
#define HT_GET_HANDLER ((PyObject * (*)(void)) PyArray_API[305])

static PyDataMemAllocator ht_usual;
static PyDataMem_Handler ht_handler = {"halfturn", 1, {0}};
static PyObject *ht_handler_capsule;

static struct {
    size_t bytes; /* of the last large result to be dropped */
    int asked_again;
    void *block;
} ht_spare;

static void ht_free_spare(void)
{
    if (ht_spare.block != NULL)
        ht_usual.free(ht_usual.ctx, ht_spare.block, ht_spare.bytes);
    ht_spare.block = NULL;
}

static void *ht_take_block(void *context, size_t bytes)
{
    ht_spare.asked_again = bytes == ht_spare.bytes;
    if (!ht_spare.asked_again)
        ht_free_spare();
    void *block = ht_spare.block;
    ht_spare.block = NULL;
    return block != NULL ? block : ht_usual.malloc(context, bytes);
}

/* Whole huge pages only, since a part of one would split it. Locked memory is refused. */
static int ht_offer_pages(void *block, size_t bytes)
{
    const uintptr_t page = 2 << 20;
    const uintptr_t start = ((uintptr_t)block + page - 1) / page * page;
    const uintptr_t end = ((uintptr_t)block + bytes) / page * page;
    return madvise((void *)start, end - start, MADV_FREE) == 0;
}

static void ht_drop_block(void *context, void *block, size_t bytes)
{
    if (bytes >= HT_LARGE_BLOCK && bytes != ht_spare.bytes) {
        ht_free_spare();
        ht_spare.bytes = bytes;
        ht_spare.asked_again = 0;
    }
    if (bytes == ht_spare.bytes && ht_spare.asked_again && ht_spare.block == NULL &&
        ht_offer_pages(block, bytes))
        ht_spare.block = block;
    else
        ht_usual.free(context, block, bytes);
}

static PyObject *ht_on_collection(PyObject *self, PyObject *arguments)
{
    (void)self;
    (void)arguments;
    ht_free_spare();
    Py_RETURN_NONE;
}

static int ht_make_handler(void)
{
    static PyMethodDef method = {"halfturn_free_spare_block", ht_on_collection, METH_VARARGS, NULL};
    const PyDataMem_Handler *usual = PyCapsule_GetPointer(PyDataMem_DefaultHandler, "mem_handler");
    if (usual == NULL)
        return -1;
    ht_usual = ht_handler.allocator = usual->allocator;
    ht_handler.allocator.malloc = ht_take_block;
    ht_handler.allocator.free = ht_drop_block;

    PyObject *gc = PyImport_ImportModule("gc");
    PyObject *callbacks = gc == NULL ? NULL : PyObject_GetAttrString(gc, "callbacks");
    PyObject *callback = callbacks == NULL ? NULL : PyCFunction_New(&method, NULL);
    if (callback != NULL && PyList_Append(callbacks, callback) == 0)
        ht_handler_capsule = PyCapsule_New(&ht_handler, "mem_handler", NULL);
    Py_XDECREF(callback);
    Py_XDECREF(callbacks);
    Py_XDECREF(gc);
    return ht_handler_capsule == NULL ? -1 : 0;
}

/* A new array of HT_LARGE_BLOCK bytes or more. A handler that the program has set is respected. */
static PyObject *ht_new_large_array(int ndim, const npy_intp *shape, int type)
{
    if (!HT_HAS_HANDLERS)
        return PyArray_SimpleNew(ndim, shape, type);
    PyObject *before = HT_GET_HANDLER();
    if (before == NULL)
        return NULL;
    Py_DECREF(before);
    if (before != PyDataMem_DefaultHandler)
        return PyArray_SimpleNew(ndim, shape, type);
    if (ht_handler_capsule == NULL && ht_make_handler() < 0)
        return NULL;
    if ((before = HT_SET_HANDLER(ht_handler_capsule)) == NULL)
        return NULL;

    PyObject *array = PyArray_SimpleNew(ndim, shape, type);
    PyObject *kind, *error, *traceback;
    PyErr_Fetch(&kind, &error, &traceback);
    PyObject *ours = HT_SET_HANDLER(before);
    Py_DECREF(before);
    if (ours == NULL)
        Py_CLEAR(array);
    Py_XDECREF(ours);
    if (kind != NULL)
        PyErr_Restore(kind, error, traceback);
    return array;
}

#else
#define ht_new_large_array(ndim, shape, type) PyArray_SimpleNew(ndim, (npy_intp *)(shape), type)
#endif

#endif
