/* hdrfuse._recycler: arrays in the memory of the last large one that the caller has let go.
 *
 * The system must clear fresh memory, which would add a sixth to fusing 12 megapixels. This is an
 * allocator of NumPy's own kind, so the arrays are like any other. NumPy holds the GIL throughout.
 */
#include <Python.h>

#define NPY_NO_DEPRECATED_API NPY_1_22_API_VERSION
#define NPY_TARGET_VERSION NPY_1_22_API_VERSION
#include <numpy/arrayobject.h>

/* The C library recycles smaller blocks itself, and larger ones are too much to hold on to. */
enum { LEAST_BYTES = 32 << 20, MOST_BYTES = 80000000 };

static PyDataMemAllocator usual;
static PyDataMem_Handler recycling = {"hdrfuse", 1};
static PyObject *handler, *numpy_empty;

static void *spare;
static size_t spare_size;

static void replace_spare(void *memory, size_t size) {
    if (spare)
        usual.free(usual.ctx, spare, spare_size);
    spare = memory;
    spare_size = size;
}

static void *take(void *context, size_t size) {
    if (spare && size == spare_size) {
        void *memory = spare;
        spare = NULL;
        return memory;
    }
    if (size >= LEAST_BYTES)
        replace_spare(NULL, 0);
    return usual.malloc(context, size);
}

static void give_back(void *context, void *memory, size_t size) {
    if (size >= LEAST_BYTES && size <= MOST_BYTES)
        replace_spare(memory, size);
    else
        usual.free(context, memory, size);
}

static int set_handler(PyObject *next) {
    PyObject *last = PyDataMem_SetHandler(next);
    Py_XDECREF(last);
    return last != NULL;
}

/* A program that has chosen an allocator of its own keeps it. */
static PyObject *empty(PyObject *module, PyObject *arguments) {
    PyObject *own = PyDataMem_GetHandler();
    if (!own || !set_handler(own == PyDataMem_DefaultHandler ? handler : own)) {
        Py_XDECREF(own);
        return NULL;
    }
    PyObject *array = PyObject_CallObject(numpy_empty, arguments), *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    set_handler(own);
    Py_DECREF(own);
    PyErr_Restore(type, value, traceback);
    return array;
}

static PyMethodDef functions[] = {{"empty", empty, METH_VARARGS, "As numpy.empty."}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "hdrfuse._recycler", NULL, -1, functions};

PyMODINIT_FUNC PyInit__recycler(void) {
    import_array();
    PyObject *numpy = PyImport_ImportModule("numpy");
    numpy_empty = numpy ? PyObject_GetAttrString(numpy, "empty") : NULL;
    Py_XDECREF(numpy);
    const PyDataMem_Handler *numpys = PyCapsule_GetPointer(PyDataMem_DefaultHandler, "mem_handler");
    if (!numpy_empty || !numpys)
        return NULL;
    recycling.allocator = usual = numpys->allocator;
    recycling.allocator.malloc = take;
    recycling.allocator.free = give_back;
    handler = PyCapsule_New(&recycling, "mem_handler", NULL);
    return handler ? PyModule_Create(&definition) : NULL;
}
