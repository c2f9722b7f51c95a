"""The row functions inside ``numba.njit``. Numba calls `register` through its entry point.

Numba matches keywords against an implementation's real signature, and compiles straight-line code
fastest. So each implementation is written out as source, for the types that it is called with.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import errors, types
from numba.extending import overload

from . import _engine, _numba_call, gibbs, kinematics, quat

Shape = tuple[int, ...]

NUMBER, VECTOR, QUAT, MATRIX = (), (3,), (4,), (3, 3)

# The shape of each input's row, and then of the result's.
ROWS: dict[Callable[..., Any], tuple[Shape, ...]] = {
    gibbs.from_matrix: (MATRIX, VECTOR),
    gibbs.to_matrix: (VECTOR, MATRIX),
    gibbs.from_quat: (QUAT, VECTOR),
    gibbs.to_quat: (VECTOR, QUAT),
    gibbs.from_rotvec: (VECTOR, VECTOR),
    gibbs.to_rotvec: (VECTOR, VECTOR),
    gibbs.compose: (VECTOR, VECTOR, VECTOR),
    gibbs.inverse: (VECTOR, VECTOR),
    gibbs.apply: (VECTOR, VECTOR, VECTOR),
    gibbs.angle: (VECTOR, NUMBER),
    gibbs.is_half_turn: (VECTOR, NUMBER),
    gibbs.between: (VECTOR, VECTOR, NUMBER, VECTOR),
    gibbs.between_pairs: (VECTOR, VECTOR, VECTOR, VECTOR, VECTOR),
    quat.from_matrix: (MATRIX, QUAT),
    quat.to_matrix: (QUAT, MATRIX),
    quat.from_rotvec: (VECTOR, QUAT),
    quat.to_rotvec: (QUAT, VECTOR),
    quat.from_euler: (VECTOR, QUAT),
    quat.to_euler: (QUAT, VECTOR),
    quat.compose: (QUAT, QUAT, QUAT),
    quat.inverse: (QUAT, QUAT),
    quat.apply: (QUAT, VECTOR, VECTOR),
    quat.normalize: (QUAT, QUAT),
    quat.slerp: (QUAT, QUAT, NUMBER, QUAT),
    kinematics.gibbs_rate: (VECTOR, VECTOR, VECTOR),
    kinematics.quat_rate: (QUAT, VECTOR, QUAT),
    kinematics.matrix_rate: (MATRIX, VECTOR, MATRIX),
    kinematics.left_jacobian: (VECTOR, MATRIX),
    kinematics.right_jacobian: (VECTOR, MATRIX),
    kinematics.left_jacobian_inverse: (VECTOR, MATRIX),
    kinematics.right_jacobian_inverse: (VECTOR, MATRIX),
}

SWITCHES = {
    "scalar_first": _engine.SCALAR_FIRST,
    "degrees": _engine.DEGREES,
    "assume_valid": _engine.ASSUME_VALID,
}
REAL = (types.Float, types.Integer, types.Boolean)


class Source:
    """The body of one implementation, as it is put together."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.lines: list[str] = []

    def refuse(self, reason: str) -> Exception:
        error: Exception = errors.TypingError(f"{self.label}: {reason}")
        return error

    def raise_if(self, condition: str, reason: str) -> None:
        self.lines.append(f"if {condition}: raise ValueError({f'{self.label}: {reason}'!r})")

    def numbers(self, value: str, given: Any, shape: Shape, rule: str) -> list[tuple[str, Any]]:
        """The expression and the type of each number of a row, after checks of its shape."""
        if isinstance(given, REAL) and not shape:
            return [(value, given)]
        if isinstance(given, types.Array) and isinstance(given.dtype, REAL):
            if given.ndim == len(shape):
                self.raise_if(f"{value}.shape != {shape}", rule)
                return [(f"{value}[{index}]", given.dtype) for index in np.ndindex(shape)]
        elif isinstance(given, (types.BaseTuple, types.List)) and shape:
            is_list = isinstance(given, types.List)
            items = [given.dtype] * shape[0] if is_list else list(given)
            if len(items) == shape[0]:
                if is_list:
                    self.raise_if(f"len({value}) != {shape[0]}", rule)
                return [
                    number
                    for i, item in enumerate(items)
                    for number in self.numbers(f"{value}[{i}]", item, shape[1:], rule)
                ]
        raise self.refuse(f"{rule} It has the type {given}. Loop over the rows of a batch.")

    def row(self, name: str, given: Any, shape: Shape) -> list[tuple[str, Any]]:
        wanted = f"one row of real numbers, of shape {shape}" if shape else "one real number"
        return self.numbers(name, given, shape, f"under Numba, {name} must be {wanted}.")

    def angles(self, given: Any) -> list[tuple[str, Any]]:
        """Three numbers, of which the kernel reads one for each axis."""
        rule = "under Numba, angles must hold one angle for each axis of seq."
        any_length = isinstance(given, types.List) or getattr(given, "ndim", None) == 1
        if any_length and isinstance(given.dtype, REAL):
            self.raise_if("len(angles) != len(seq)", rule)
            return [(f"angles[{i}] if len(angles) > {i} else 0", given.dtype) for i in range(3)]
        shape = (len(given),) if isinstance(given, types.BaseTuple) and len(given) else NUMBER
        found = self.numbers("angles", given, shape, rule)
        self.raise_if(f"len(seq) != {len(found)}", rule)
        return (found * 3)[:3]

    def options(self, given: dict[str, Any]) -> str:
        terms = [f"({bit} if {name} else 0)" for name, bit in SWITCHES.items() if name in given]
        if "frame" in given:
            self.raise_if(
                "frame != 'body' and frame != 'world'", "frame must be 'body' or 'world'."
            )
            terms.append(f"({_engine.WORLD_FRAME} if frame == 'world' else 0)")
        return " | ".join(terms) or "0"

    def deliver(self, out: Any, shape: Shape, dtype: Any) -> None:
        """Return the tuple `result`, in `out` if there is one."""
        if out is None and not shape:
            self.lines.append("return result[0]")
            return
        if out is None:
            self.lines.append(f"target = np.empty({shape}, np.{dtype})")
        elif (
            isinstance(out, types.Array)
            and out.mutable
            and out.ndim == len(shape)
            and out.dtype in (dtype, types.float64)
        ):
            self.raise_if(f"out.shape != {shape}", f"out must have shape {shape}.")
            self.lines.append("target = out")
        else:
            raise self.refuse(f"out must be a writable {dtype} array of shape {shape}, not {out}.")
        self.lines += [f"target[{at}] = result[{i}]" for i, at in enumerate(np.ndindex(shape))]
        self.lines.append("return target")


def kernel_name(function: Callable[..., Any]) -> str:
    return f"{function.__module__.rpartition('.')[2]}_{function.__name__}"


def plain_signature(function: Callable[..., Any]) -> inspect.Signature:
    """Without annotations, and without keyword-only parameters, which Numba cannot fill in."""
    return inspect.Signature(
        [
            inspect.Parameter(p.name, p.POSITIONAL_OR_KEYWORD, default=p.default)
            for p in inspect.signature(function).parameters.values()
        ]
    )


def implementation(function: Callable[..., Any], given: dict[str, Any]) -> Any:
    """`function` for Numba to compile. `given` has the types of the arguments that were passed."""
    kernel, signature = kernel_name(function), plain_signature(function)
    source = Source(kernel.replace("_", ".", 1))
    *shapes, result_shape = ROWS[function]
    if "seq" in given and types.unliteral(given["seq"]) != types.unicode_type:
        raise source.refuse(f"seq must be a string such as 'xyz', not {given['seq']}.")
    names = [name for name in signature.parameters if name != "seq"]
    rows = [
        source.angles(given[name])
        if name == "angles"
        else source.row(name, given.get(name, types.int64), shape)
        for name, shape in zip(names, shapes, strict=False)
    ]

    # As in Python, but a lone number never widens the result: Numba's literals are all float64.
    narrow = [
        all(dtype == types.float32 for _, dtype in row)
        for row, shape in zip(rows, shapes, strict=True)
        if shape
    ]
    out = None if given.get("out") == types.none else given.get("out")
    wide_out = getattr(out, "dtype", None) == types.float64
    real = types.float32 if all(narrow) and not wide_out else types.float64
    is_flag = function is gibbs.is_half_turn
    result = types.UniTuple(types.boolean if is_flag else real, math.prod(result_shape))

    tuples = "".join(f"({''.join(f'{number}, ' for number, _ in row)}), " for row in rows)
    options = source.options(given)
    source.lines.append(
        f"result = call({'seq' if 'seq' in given else None}, ({tuples}), {options})"
    )
    float32_points = "points" in given and narrow[1]
    source.deliver(out, result_shape, types.float32 if float32_points else result.dtype)

    scope = {"__name__": __name__, "np": np, "call": _numba_call.caller(kernel, real, result)}
    exec("\n    ".join([f"def {kernel}{signature}:", *source.lines]), scope)
    return scope[kernel]


def add_overload(function: Callable[..., Any]) -> None:
    signature = plain_signature(function)

    def choose(*args: Any, **kwargs: Any) -> Any:
        passed = signature.bind(*args, **kwargs).arguments
        # A default comes as Omitted, or as its Python value.
        given = {
            name: value
            for name, value in passed.items()
            if isinstance(value, types.Type) and not isinstance(value, types.Omitted)
        }
        return implementation(function, given)

    choose.__signature__ = signature  # type: ignore[attr-defined]
    _numba_call.publish(kernel_name(function))
    overload(function)(choose)


def register() -> None:
    """Make the row functions callable from compiled code."""
    for function in ROWS:
        add_overload(function)
