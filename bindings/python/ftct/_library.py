"""The functions of libftct that the package calls, and the conversion of their arguments.

ctypes lets go of the GIL during each call, so worker threads can always enter a Python solver.
"""

import importlib
import os
from collections.abc import Callable
from ctypes import (CDLL, CFUNCTYPE, POINTER, byref, c_bool, c_char_p, c_double, c_int, c_int64,
                    c_size_t, c_void_p, create_string_buffer)
from types import SimpleNamespace
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadInput, error_of
from ._find import load

Array = NDArray[np.float64]
FilePath = Union[str, "os.PathLike[str]"]

GridFn = CFUNCTYPE(c_int, c_void_p, c_void_p)
AdvanceFn = CFUNCTYPE(c_int, c_void_p, c_void_p, c_double, c_double, c_int64)
ReleaseFn = CFUNCTYPE(None, c_void_p, c_void_p)
MeasureFn = CFUNCTYPE(c_double, c_void_p, c_void_p)
ExactFn = CFUNCTYPE(c_double, c_void_p, POINTER(c_double), c_double, c_int)
ProgressFn = CFUNCTYPE(None, c_void_p, c_void_p, c_double)

# Each line has a result, a name without "ftct_", and the arguments. A `status` that is not FTCT_OK
# is raised. `T[]` is a contiguous NumPy array, and `T&` receives a result.
PROTOTYPES = """
text    version
text    message
int     fail_text int text
status  start
void    finish
int     rank
int     ranks
status  agree int

status  options_create pointer&
void    options_free pointer
status  options_set pointer text text
status  options_set_default pointer text text
text    options_get pointer text
status  options_read pointer text
status  options_numbers pointer text size double[]
status  options_text pointer text text&
status  options_dim pointer int&
status  options_axis pointer int double& double& bool&
status  options_boundary pointer int int&
int     options_fields pointer
text    options_ignored pointer

status  scheme_create pointer pointer&
void    scheme_free pointer
int     scheme_dim pointer
size    scheme_grid_count pointer
int     scheme_level pointer size int
double  scheme_coefficient pointer size
status  scheme_write pointer text
status  scheme_recover pointer pointer bool[] bool[] double[] double& bool&

int     grid_dim pointer
int     grid_fields pointer
int     grid_level pointer int
int     grid_boundary pointer int
double  grid_spacing pointer int
int64   grid_size pointer int
int64   grid_halo pointer int
pointer grid_values pointer int
double  grid_coordinate pointer int int64
double  grid_axis_weight pointer int int64
int     grid_threads pointer
void    grid_set_state pointer pointer
pointer grid_state pointer
int64   grid_first pointer int
int64   grid_whole_size pointer int
status  grid_set_box pointer int64[] int64[]
int     grid_fortran_communicator pointer

status  solver_create pointer&
status  solver_load pointer pointer&
void    solver_free pointer
void    solver_set_name pointer text
void    solver_set_halo pointer int
void    solver_set_axes pointer int
void    solver_set_fill pointer pointer
void    solver_set_advance pointer pointer
void    solver_set_setup pointer pointer
void    solver_set_release pointer pointer
void    solver_set_stable_step pointer pointer
void    solver_set_preferred_step pointer pointer
void    solver_set_cost pointer pointer
void    solver_set_exact pointer pointer
void    solver_set_next_step pointer pointer
void    solver_set_decompose pointer pointer
void    solver_set_most_ranks pointer pointer
void    solver_set_parallel pointer bool
void    solver_set_thread_safe pointer bool
status  solver_add_scalar pointer text pointer pointer

status  run_create pointer pointer pointer&
status  run_create_on_fortran int pointer pointer pointer&
void    run_free pointer
status  run_round pointer
status  run_round_measuring pointer pointer pointer double[]
status  run_finish pointer
int64   run_rounds_left pointer
double  run_time pointer
pointer run_scheme pointer
int     run_fields pointer
void    run_axis pointer int double& double& bool&
int     run_boundary pointer int
double  run_coefficient pointer size
status  run_evaluate pointer size double[] double[]
status  run_combine_scalar pointer pointer pointer double&
status  run_write pointer text
status  run_report pointer text&
void    run_set_progress pointer pointer pointer
void    run_stop pointer

status  solution_open text pointer&
void    solution_free pointer
int     solution_dim pointer
int     solution_fields pointer
double  solution_time pointer
void    solution_axis pointer int double& double& bool&
int     solution_boundary pointer int
int     solution_level pointer int
status  solution_report pointer text&
status  solution_evaluate pointer size double[] double[]
status  solution_set_quantity pointer int[] int
status  solution_grid_axis pointer int int size& pointer
status  solution_evaluate_grid pointer int[] double[] double[]
status  solution_write_grid pointer int[] double[] text
"""

_TYPES: dict[str, Any] = {
    "void": None, "status": c_int, "int": c_int, "int64": c_int64, "size": c_size_t,
    "double": c_double, "bool": c_bool, "text": c_char_p, "pointer": c_void_p}


def _type_of(word: str) -> Any:
    if word.endswith("[]"):
        return np.ctypeslib.ndpointer(np.dtype(_TYPES[word[:-2]]), flags="C_CONTIGUOUS")
    return POINTER(_TYPES[word[:-1]]) if word.endswith("&") else _TYPES[word]


def _raise_status(status: Any, function: Any, arguments: Any) -> None:
    if status != 0:
        raise error_of(status, c.message().decode(errors="replace"))


def _declare(library: CDLL) -> SimpleNamespace:
    functions = {}
    for result, name, *arguments in filter(None, map(str.split, PROTOTYPES.splitlines())):
        function: Any = getattr(library, "ftct_" + name, None)
        if function is None:
            raise ImportError(f"{library._name} is older than this package, and lacks ftct_{name}; "
                              "set FTCT_LIBRARY to the library of the same release")
        function.restype = _type_of(result)
        function.argtypes = [_type_of(argument) for argument in arguments]
        if result == "status":
            function.errcheck = _raise_status
        functions[name] = function
    return SimpleNamespace(**functions)


_library = load()
c = _declare(_library)


def check_mpi4py() -> None:
    """Imports mpi4py. Its communicators would mean nothing to another MPI than its own."""
    theirs = importlib.import_module("mpi4py.MPI").Get_library_version()
    text = create_string_buffer(1 << 16)  # more than any MPI_MAX_LIBRARY_VERSION_STRING
    _library.MPI_Get_library_version(text, byref(c_int()))
    names = [" ".join(each.split()[:3]).strip(",\0") for each in (text.value.decode(), theirs)]
    if names[0] != names[1]:
        raise BadInput(f"ftct uses {names[0]}, but mpi4py uses {names[1]}; "
                       "build mpi4py with the MPI of ftct")


def result_of(function: Callable[..., object], kind: Any, *arguments: object) -> Any:
    """Calls a function whose last argument receives a result of that C type."""
    result = kind()
    function(*arguments, byref(result))
    return result.value


def to_c(text: FilePath) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise BadInput(f"{text!r} holds a null character; take it out")
    return encoded


def evaluate(function: Callable[[int, Array, Array], object], points: ArrayLike, dim: int,
             fields: int) -> Array:
    """Calls `function(count, points, values)` on points whose last index is the axis."""
    given = np.asarray(points)
    if given.dtype.kind not in "iuf":
        raise BadInput(f"the points are of type {given.dtype}; give real numbers")
    if dim == 1 and given.ndim < 2:
        given = given[..., np.newaxis]
    if given.shape[-1:] != (dim,):
        raise BadInput(f"the points have the shape {given.shape}; give an N x {dim} array")
    values = np.empty(given.shape[:-1] + ((fields,) if fields > 1 else ()))
    function(values.size // fields, np.ascontiguousarray(given, np.float64), values)
    return values if values.ndim > 0 else values[()]
