"""The row functions inside ``numba.njit``: which calls are allowed, and what types they give.

Numba calls `register` through its entry point.
"""

from __future__ import annotations

import inspect
from functools import partial
from importlib import import_module
from typing import Any

from numba.core import errors, types
from numba.core.typing import templates
from numba.extending import lower_builtin

from .. import _PUBLIC_MODULES
from .._core.engine import PUBLIC_LINES, Operation
from .._core.functions import SWITCHES, RowFunction
from . import lowering
from .lowering import Kernel, Shape, is_absent

REAL = (types.Float, types.Integer, types.Boolean)


def describe(function: RowFunction, operation: Operation) -> Kernel:
    module = function.__module__.rpartition(".")[2]
    *shapes, result = operation.row_shapes
    other = operation.other_shape
    return Kernel(
        f"{module}.{function.__name__}",
        operation.c_name,
        {name: p.annotation for name, p in inspect.signature(function).parameters.items()},
        dict(zip(operation.arguments, shapes, strict=True)),
        result,
        is_flag=operation.row_kinds[-1] == "flag",
        angles=operation.arguments[0] if operation.seq == "each" else None,
        points=operation.arguments[-1] if operation.narrows else None,
        other_shape=None if other is None else describe(function, other),
    )


def is_row(given: Any, shape: Shape) -> bool:
    """Whether a value of this type can be one row. Some lengths are only known at run time."""
    if isinstance(given, types.Array):
        return given.ndim == len(shape) and isinstance(given.dtype, REAL)
    if isinstance(given, types.List):
        return len(shape) == 1 and isinstance(given.dtype, REAL)
    if isinstance(given, types.BaseTuple):
        return shape[:1] == (len(given),) and all(is_row(item, shape[1:]) for item in given)
    return not shape and isinstance(given, REAL)


def complaint(kernel: Kernel, name: str, given: Any) -> str | None:
    """What is wrong with the type of an argument other than `out`, if anything."""
    if name in SWITCHES:
        return None if isinstance(given, REAL) else f"{name} must be a bool, not {given}."
    if name not in kernel.inputs:
        return None if given == types.unicode_type else f"{name} must be a str, not {given}."
    shapes = [(), (1,), (2,), (3,)] if name == kernel.angles else kernel.shapes(name)
    if any(is_row(given, shape) for shape in shapes):
        return None
    return f"{kernel.rule(name)} It has the type {given}. Loop over the rows of a batch."


def result_type(kernel: Kernel, given: dict[str, Any]) -> Any:
    real = kernel.working_type(given)
    if kernel.is_flag:
        real = types.boolean
    elif kernel.points and lowering.is_float32(given[kernel.points]):
        real = types.float32
    out = given["out"]
    if is_absent(out):
        return types.Array(real, len(kernel.result), "C") if kernel.result else real
    if not (
        isinstance(out, types.Array)
        and out.mutable
        and out.ndim == len(kernel.result)
        and out.dtype in (real, types.float64)
    ):
        raise errors.TypingError(
            f"{kernel.label}: out must be a writable {real} array of shape {kernel.result}, "
            f"not {out}."
        )
    return out


def type_call(
    kernel: Kernel, python: inspect.Signature, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> Any:
    # Numba cannot fill in keyword-only parameters, and may ask again with all of them in order.
    parameters = [p.replace(kind=p.POSITIONAL_OR_KEYWORD) for p in python.parameters.values()]
    plain = inspect.Signature(parameters)
    try:
        passed = (plain if len(args) == len(parameters) else python).bind(*args, **kwargs).arguments
    except TypeError as error:
        raise errors.TypingError(f"{kernel.label}: {error}") from None
    given = {}
    for name, parameter in python.parameters.items():
        given[name] = types.unliteral(passed.get(name, types.Omitted(parameter.default)))
        if isinstance(given[name], types.Omitted):
            continue
        if name != "out" and (reason := complaint(kernel, name, given[name])):
            raise errors.TypingError(f"{kernel.label}: {reason}")
    return result_type(kernel, given)(*given.values()).replace(pysig=plain)


def add(function: RowFunction) -> None:
    kernel, python = describe(function, function.operation), inspect.signature(function)

    def generic(_: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        return type_call(kernel, python, args, kwargs)

    template = type(kernel.name, (templates.AbstractTemplate,), {"generic": generic})
    templates.infer_global(function)(template)
    lower_builtin(function, types.VarArg(types.Any))(partial(lowering.generate, kernel))
    kernel.publish()


def register() -> None:
    """Make the row functions callable from compiled code."""
    for module in _PUBLIC_MODULES:
        if any(name.startswith(f"{module}_") for name in PUBLIC_LINES):
            for function in vars(import_module(f"halfturn.{module}")).values():
                if isinstance(function, RowFunction):
                    add(function)
