// Python code may give up the GIL and ask for it again at any step. These are the functions through which this module
// and nanobind run any; CMakeLists.txt has the linker send their calls here.

#include <Python.h>

#include "python/src/exit.hpp"

#define SUMSET_WRAP(Result, name, parameters, arguments)                            \
  extern "C" Result __real_##name parameters;                                       \
  extern "C" Result __wrap_##name parameters {                                      \
    return sumset::python::surviving_exit([&] { return __real_##name arguments; }); \
  }

using Object = PyObject*;

SUMSET_WRAP(void, PyEval_RestoreThread, (PyThreadState * thread), (thread))
SUMSET_WRAP(int, PyErr_CheckSignals, (), ())
SUMSET_WRAP(Object, PyImport_ImportModule, (const char* name), (name))
SUMSET_WRAP(Object, PyIter_Next, (Object a), (a))
SUMSET_WRAP(Object, PyNumber_Float, (Object a), (a))
SUMSET_WRAP(Object, PyNumber_Index, (Object a), (a))
SUMSET_WRAP(Object, PyObject_GetAttr, (Object a, Object name), (a, name))
SUMSET_WRAP(Object, PyObject_GetAttrString, (Object a, const char* name), (a, name))
SUMSET_WRAP(Object, PyObject_GetIter, (Object a), (a))
SUMSET_WRAP(int, PyObject_HasAttr, (Object a, Object name), (a, name))
SUMSET_WRAP(Py_hash_t, PyObject_Hash, (Object a), (a))
SUMSET_WRAP(int, PyObject_IsInstance, (Object a, Object type), (a, type))
SUMSET_WRAP(Object, PyObject_Repr, (Object a), (a))
SUMSET_WRAP(int, PyObject_RichCompareBool, (Object a, Object b, int relation), (a, b, relation))
SUMSET_WRAP(Object, PyObject_Str, (Object a), (a))
SUMSET_WRAP(Object, PyObject_Vectorcall, (Object f, const Object* values, size_t count, Object names),
            (f, values, count, names))
SUMSET_WRAP(Object, PyObject_VectorcallMethod, (Object f, const Object* values, size_t count, Object names),
            (f, values, count, names))
SUMSET_WRAP(Object, PySequence_GetItem, (Object a, Py_ssize_t index), (a, index))
SUMSET_WRAP(Object, PySequence_Tuple, (Object a), (a))
