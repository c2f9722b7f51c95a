"""The wording of what the kernels and the engine report."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from .inputs import cast, index_of, listed, own_index, place

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .engine import Operation
    from .types import Floats, Shape

# The statuses of csrc/codes.h, which never change.
(
    _INFINITE,
    _ZERO_QUAT,
    _REFLECTION,
    _SINGULAR,
    _AXIS_LOST,
    _ZERO_VECTOR,
    _PARALLEL,
    _HALF_TURN,
    _GAP,
    _NOT_RIGID,
    _NOT_PERPENDICULAR,
    _NOT_SU2,
    _BAD_SEQUENCE,
    _SCALED,
) = range(1, 15)

_SINGULAR_ADVICE = "Check for a row or a column that is zero or repeated."
_CAUSES = {
    _INFINITE: "holds infinity. Check for a division by zero or an overflow.",
    _ZERO_QUAT: "has length zero, so it is no rotation. Check for a value that was never set: the "
    "identity has w = 1.",
    _REFLECTION: "is a reflection ({determinant}), not a rotation. Check for a "
    "left-handed frame or two swapped axes.",
    _SINGULAR: f"is singular, so no one rotation is nearest to it. {_SINGULAR_ADVICE}",
    _AXIS_LOST: "has more than one infinite component, so the axis of its half-turn is lost. Check "
    "for a cast to float32: convert to quaternions before narrowing.",
    _ZERO_VECTOR: "has length zero, so it has no direction. Check for a value that was never set, "
    "or the difference of two equal points.",
    _HALF_TURN: "is a half-turn, where the rate of a Gibbs vector does not exist. Use quat_rate or "
    "matrix_rate there.",
    _GAP: "holds NaN or a masked entry. {advice}",
    _NOT_RIGID: "has the last row {last_row}, not [0, 0, 0, 1]. {suspicion}",
    _SCALED: "is scaled by a tenth or more, which a pose cannot hold. Divide the scale out of its "
    "3x3 block first.",
    _NOT_SU2: "does not have the Cayley-Klein form [[a, b], [-conj(b), conj(a)]]. Divide a unitary "
    "matrix by the square root of its determinant first.",
}

_SEQUENCE_ADVICE = "A gap would spoil every later step, so fill it or split the sequence there."
_CLASS_ADVICE = (
    "Drop such rows, or use the array functions of halfturn.quat, halfturn.gibbs and "
    "halfturn.pose, which pass gaps through."
)

_BLOCK_HINT = "or pass m[..., :3, :3] for the rotations alone."
_SEVEN_HINT = "For poses of seven numbers, use RigidTransform.from_pose"
_SIX_HINT = (
    "Six numbers are not yet a pose: read a position and a rotation vector with "
    "pose.from_xyz_rotvec, a position and Euler angles with pose.from_xyz_euler, or exponential "
    "coordinates with pose.from_exp_coords."
)
_NINE_HINT = "For a position and the 6D form, use pose.from_xyz_6d."
# By the kind of row that was wanted, and the last dimensions that were given.
_SHAPE_HINTS: dict[tuple[str, Shape], str] = {
    ("mat3", (4, 4)): f"For 4x4 poses, use RigidTransform or pose.from_matrix, {_BLOCK_HINT}",
    ("mat3", (3, 4)): f"For 3x4 poses, use pose.from_matrix, {_BLOCK_HINT}",
    ("mat3", (7,)): f"{_SEVEN_HINT}, or quat.to_matrix(p[..., 3:]) for the rotations alone.",
    ("quat", (7,)): f"{_SEVEN_HINT}, or pass p[..., 3:] for the rotations alone.",
    ("mat4", (3, 3)): "For rotations, use RigidTransform.from_rotation(Rotation.from_matrix(m)).",
    ("mat4", (3, 4)): "For 3x4 poses, use RigidTransform.from_pose(pose.from_matrix(m)).",
    ("mat4", (7,)): f"{_SEVEN_HINT}, or pose.to_matrix first.",
    ("mat4", (12,)): "Reshape each flat row to (3, 4), which pose.from_matrix takes.",
    ("mat4", (6,)): _SIX_HINT,
    ("affine", (3, 3)): "Give each 3x3 block a position with mat4.from_components.",
    ("affine", (3, 4)): "For 3x4 matrices, use mat4.from_components(m[..., 3], m[..., :3]).",
    ("affine", (6,)): _SIX_HINT,
    ("affine", (7,)): "Convert poses of seven numbers with pose.to_matrix.",
    ("linear", (4,)): "For quaternions, use pose.from_components, or quat.to_matrix first.",
    ("xyz_angles", (7,)): "Seven numbers are a pose already.",
    ("directions", (9,)): _NINE_HINT,
    ("xyz_6d", (6,)): "For the 6D form alone, use quat.from_6d.",
    ("xyz_6d", (7,)): "Seven numbers are a pose already.",
    ("pose", (6,)): _SIX_HINT,
    ("pose", (9,)): _NINE_HINT,
    ("pose", (4, 4)): "Convert matrices with pose.from_matrix.",
    ("pose", (3, 4)): "Convert matrices with pose.from_matrix.",
    ("pose", (4,)): "Give each quaternion a position with pose.from_components.",
}
# By the same key, the module that takes such rows as they are.
_OTHER_MODULES: dict[tuple[str, Shape], str] = {("pose", (4, 4)): "mat4", ("affine", (7,)): "pose"}


class Refusal(Exception):
    """A status of a kernel's own, with the index of its row. Whoever called it words the error."""

    def __init__(self, status: int, index: Shape) -> None:
        super().__init__(status, index)
        self.status, self.index = status, index


def wrong_shape(operation: Operation, n: int, shape: Shape) -> ValueError:
    name, row = operation.arguments[n], operation.row_shapes[n]
    kind = _plain_kind(operation, n)
    key = (kind, shape[-2:]) if (kind, shape[-2:]) in _SHAPE_HINTS else (kind, shape[-1:])
    hint = _SHAPE_HINTS.get(key, "") + _same_function_in(_OTHER_MODULES.get(key), operation)
    if shape[-2:] == (*row, 1):
        hint = "It holds a column, as OpenCV's vectors do. Flatten it with [..., 0]."
    elif len(shape) == 2 and shape[:1] == row:
        hint = f"If its columns are the rows, transpose it. {hint}"
    elif len(row) == 2 and shape[-1:] == (row[0] * row[1],):
        hint = f"Reshape each flat row to {row}."
    forms = [form.row_shapes[n] for form in (operation, operation.other_shape) if form is not None]
    wanted = " or ".join(f"(..., {', '.join(map(str, form))})" for form in forms)
    return ValueError(f"{name} must have shape {wanted}, but has {shape}. {hint}".rstrip())


def _same_function_in(module: str | None, operation: Operation) -> str:
    from .engine import PUBLIC_LINES

    function = operation.c_name.partition("_")[2]
    exists = f"{module}_{function}" in PUBLIC_LINES
    return f" {module}.{function} takes them as they are." if exists else ""


def no_broadcast(operation: Operation, shapes: Sequence[Shape | None]) -> ValueError:
    """An input whose shape is None takes no part."""
    batches = [
        f"{name} has {_batch_shape(shape, row)}"
        for name, shape, row in zip(operation.arguments, shapes, operation.row_shapes, strict=False)
        if shape is not None
    ]
    return ValueError(
        f"The batch shapes do not broadcast: {', '.join(batches)}. Counting from the last "
        "dimension, lengths must be equal or 1."
    )


def unusable_out(out: object) -> Exception:
    if not isinstance(out, np.ndarray):
        return TypeError(f"out must be a NumPy array, not {type(out).__name__}.")
    if any(step == 0 and n > 1 for step, n in zip(out.strides, out.shape, strict=True)):
        return ValueError("out is a broadcast view, whose entries share memory. Pass a copy of it.")
    return ValueError("out is read-only. Pass a writable array, or leave it out.")


def wrong_out_shape(given: Shape, needed: Shape) -> ValueError:
    return ValueError(f"out has shape {given}, but the result has shape {needed}.")


def wrong_out_type(given: np.dtype[Any], needed: np.dtype[Any]) -> TypeError:
    hint = " A result is float32 only when the input is." if given == np.float32 else ""
    return TypeError(f"out has type {given}, but the result has type {needed}.{hint}")


def warn_of_gimbal_lock() -> None:
    warnings.warn(
        "Gimbal lock detected: the first and third axes coincide, so the third angle is set to "
        "zero. The angles still give the same rotation.",
        stacklevel=2,
    )


def bad_row(
    operation: Operation, arrays: Sequence[Floats], shape: Shape, row: int, status: int
) -> ValueError:
    """The error for a kernel's status, which names the row of the batch but not the argument."""
    index = index_of(row, shape)
    places: list[str] = []
    values: list[Floats] = []
    for name, array, row_shape in zip(
        operation.arguments, arrays, operation.row_shapes, strict=False
    ):
        own = own_index(index, _batch_shape(array.shape, row_shape))
        places.append(place(name, own))
        values.append(cast(np.asarray(array[own])))
    with np.errstate(all="ignore"):
        return ValueError(_explain(operation, places, values, status))


def _plain_kind(operation: Operation, n: int) -> str:
    return operation.row_kinds[n].removeprefix("object_")


def _batch_shape(shape: Shape, row: Shape) -> Shape:
    return shape[: len(shape) - len(row)]


_CHECKED_PARTS: dict[str, Any] = {
    "transform": np.s_[:4],
    "pose": np.s_[3:],
    "affine": np.s_[:3, :3],
}


def _is_infinite(kind: str, value: Floats) -> bool:
    """Translations and Gibbs vectors may hold infinity."""
    checked = _CHECKED_PARTS.get(kind, ...)
    return kind not in ("gibbs", "point", "position") and bool(np.isinf(value[checked]).any())


def _is_zero(kind: str, value: Floats) -> bool:
    if kind in ("mat3", "directions"):
        return not value.reshape(-1, 3).any(axis=-1).all()
    if kind == "pose":
        return not value[3:].any()
    return kind in ("quat", "direction") and not value.any()


def _has_wrong_last_row(_: str, matrix: Floats) -> bool:
    """As ht_require_rigid in csrc/formulas/pose.h tells."""
    if matrix.shape != (4, 4):
        return False
    reach = np.clip(np.abs(matrix[:3, 3]).max(), 1, 100)
    return bool(np.abs(matrix[3] - [0, 0, 0, 1]).sum() > reach * 1e-5)


# Which argument a status is about. For any other status it is the first.
_SUSPECTS: dict[int, Callable[[str, Floats], bool]] = {
    _INFINITE: _is_infinite,
    _ZERO_QUAT: _is_zero,
    _ZERO_VECTOR: _is_zero,
    _AXIS_LOST: lambda kind, value: kind == "gibbs" and int(np.isinf(value).sum()) > 1,
    _NOT_RIGID: _has_wrong_last_row,
    _GAP: lambda _, value: bool(np.isnan(value).any()),
}


def _sine_between(a: Floats, b: Floats) -> float:
    a, b = a / np.abs(a).max(), b / np.abs(b).max()
    return float(np.linalg.norm(np.cross(a, b)))


def _determinant(matrix: Floats) -> str:
    value = float(f"{np.linalg.det(matrix):.6g}")
    return f"determinant {value}" if -np.inf < value < 0 else "negative determinant"


def _suspicion(matrix: Floats) -> str:
    """Why the last row of a 4x4 matrix may be wrong."""
    if np.isfinite(matrix).all() and np.allclose(matrix[:, 3], [0, 0, 0, 1], atol=1e-5):
        return "It is probably transposed, since that is its last column."
    return "Check for a row that was never set, or a projection."


# The kinds of two points, and of a direction across the line between them.
_SIGHT = ("vec3", "vec3", "direction")


def _bad_sight(places: list[str], status: int) -> str:
    eye, target, up = places[:3]
    if status == _ZERO_VECTOR:
        return f"{eye} and {target} are the same point, so there is no direction to look in."
    return (
        f"{up} is parallel to the line from {eye} to {target}, so the turn about it is unknown. "
        "Pass another direction for the top of the picture."
    )


def _explain(operation: Operation, places: list[str], values: list[Floats], status: int) -> str:
    if status == _PARALLEL and len(values) == 1:
        return f"{places[0]} holds two parallel directions, so the turn about them is unknown."
    if status == _SINGULAR and not values[0].any():
        return f"{places[0]} is singular: it is all zeros. Check for a value that was never set."
    if status == _SINGULAR and operation.row_kinds[0] == "affine":
        return f"{places[0]} is singular, so it has no inverse. {_SINGULAR_ADVICE}"
    if (
        status in (_PARALLEL, _ZERO_VECTOR)
        and operation.row_kinds[:3] == _SIGHT
        and values[2].any()
    ):
        return _bad_sight(places, status)
    if status == _PARALLEL:
        pair = 2 if _sine_between(*values[2:]) < _sine_between(*values[:2]) else 0
        return (
            f"{places[pair]} and {places[pair + 1]} are parallel, so the turn about them is "
            "unknown. For one direction, use gibbs.between."
        )
    if status == _NOT_PERPENDICULAR:
        return f"{places[1]} has two consecutive axes that are not perpendicular."

    suspect = _SUSPECTS.get(status, lambda _kind, _value: True)
    found = [n for n, value in enumerate(values) if suspect(_plain_kind(operation, n), value)]
    if not found and status == _INFINITE:
        if len(values) == 1 and values[0].ndim == 2:
            return f"{places[0]} is far too large for a rotation. Leave out assume_valid."
        sources = listed(places, "and")
        return f"The angle from {sources} is too large for a float. Check the units."
    n = found[0] if found else 0
    value = values[n]
    if status == _ZERO_VECTOR and operation.arguments[n] == "axes":
        places[n] += " has an axis that"
    elif status == _ZERO_VECTOR and operation.row_kinds[n] in ("directions", "xyz_6d"):
        places[n] += " has a vector that"
    elif status == _ZERO_QUAT and _plain_kind(operation, n) == "pose":
        places[n] += " has a quaternion that"
    return f"{places[n]} " + _CAUSES[status].format(
        determinant=_determinant(value[:3, :3]) if status == _REFLECTION else None,
        last_row=value[-1].tolist() if status == _NOT_RIGID else None,
        suspicion=_suspicion(value) if status == _NOT_RIGID else None,
        advice=_SEQUENCE_ADVICE if operation.rows_are == "steps" else _CLASS_ADVICE,
    )
