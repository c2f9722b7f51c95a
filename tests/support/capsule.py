"""The capsule's table, for calling through ctypes."""

import ctypes
from ctypes import c_char_p, c_int, c_int64, c_ssize_t, c_void_p, py_object

from c_functions import FUNCTIONS, kernel_type
from operations import VERSION

from halfturn import _capi

NAME = b"halfturn._capi.table"
ROWS = (c_void_p, c_ssize_t)
RESULT = (c_int, *ROWS, c_void_p)
ROBOT_ENTRY = ctypes.CFUNCTYPE(c_int, c_void_p, c_int, c_ssize_t, *ROWS, *ROWS, *RESULT)
LOOKUP_ENTRY = ctypes.CFUNCTYPE(
    c_int, c_void_p, c_char_p, c_char_p, c_ssize_t, *ROWS, c_int, c_int64, *RESULT
)
SOLVER_ENTRY = ctypes.CFUNCTYPE(c_int, c_void_p, c_ssize_t, c_int, *ROWS * 3, c_void_p, *RESULT)


def object_entries(name, row):
    return (
        (f"{name}_check", ctypes.PYFUNCTYPE(c_int, py_object)),
        (f"{name}_size", ctypes.PYFUNCTYPE(c_ssize_t, py_object)),
        (f"{name}_from_{row}", ctypes.PYFUNCTYPE(py_object, c_void_p)),
        (f"{name}_from_{row}s", ctypes.PYFUNCTYPE(py_object, c_ssize_t, *ROWS)),
        (f"{name}_to_{row}", ctypes.PYFUNCTYPE(c_int, py_object, c_void_p)),
        (f"{name}_to_{row}s", ctypes.PYFUNCTYPE(c_int, py_object, c_ssize_t, *ROWS)),
    )


def kernel_entries(versions):
    return (
        (f.name + suffix, kernel_type(f))
        for version in versions
        for suffix in ("", "_f32")
        for f in FUNCTIONS
        if f.version == version
    )


class Table(ctypes.Structure):
    """The table as it is now. tests/released has it as it was."""

    _fields_ = (
        ("version", c_int),
        *object_entries("rotation", "quat"),
        ("simd_path", ctypes.CFUNCTYPE(c_char_p)),
        *kernel_entries(range(1, 4)),
        *object_entries("transform", "pose"),
        ("kinematic_tree_of", ctypes.PYFUNCTYPE(c_void_p, py_object)),
        ("kinematic_tree_link", ctypes.PYFUNCTYPE(c_int, py_object, c_char_p)),
        ("frame_tree_of", ctypes.PYFUNCTYPE(c_void_p, py_object)),
        # A CFUNCTYPE lets go of the GIL.
        ("kinematic_tree_link_count", ctypes.CFUNCTYPE(c_int, c_void_p)),
        ("kinematic_tree_joint_count", ctypes.CFUNCTYPE(c_int, c_void_p)),
        ("kinematic_tree_forward", ROBOT_ENTRY),
        ("kinematic_tree_jacobian", ROBOT_ENTRY),
        ("frame_tree_lookup", LOOKUP_ENTRY),
        ("inverse_kinematics_of", ctypes.PYFUNCTYPE(c_void_p, py_object)),
        ("inverse_kinematics_row_length", ctypes.CFUNCTYPE(c_int, c_void_p)),
        ("inverse_kinematics_solve", SOLVER_ENTRY),
        ("inverse_kinematics_follow", SOLVER_ENTRY),
        *kernel_entries(range(4, VERSION + 1)),
    )


def python_api(name, result, *parameters):
    return ctypes.PYFUNCTYPE(result, *parameters)((name, ctypes.pythonapi))


TABLE = Table.from_address(
    python_api("PyCapsule_GetPointer", c_void_p, py_object, c_char_p)(_capi.table, NAME)
)
