"""Reads the arguments of `solve` and `follow`, and words what is wrong with them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._classes.poses import seven_numbers
from .._core import errors, inputs, tracks
from .._core.engine import Operation
from .._robots import arguments
from .settings import common_unit

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import NDArray

    from .._core.types import Doubles, Shape
    from .settings import Settings


def require_each_link(settings: Settings, batch: Shape, given: Shape) -> None:
    count = len(settings.indices)
    if settings.is_list and batch[-1:] != (count,):
        raise ValueError(
            f"target must have shape (..., {count}, 7) for poses or (..., {count}, 3) for "
            f"positions, but has {given}. A list of links needs a row for each of them."
        )


def targets(settings: Settings, value: Any, scalar_first: bool) -> tuple[Any, Shape]:
    """An array, which may be lazy, and the shape of one link's target in it."""
    if inputs.is_lazy(value):
        array = seven_numbers(value, "target", scalar_first)
    else:
        array = inputs.numbers(value, "target", (None,) * 3 + ("",) * 4)
    row = array.shape[-2:] if array.shape[-2:] in ((4, 4), (3, 4)) else array.shape[-1:]
    if len(row) < 2 and row not in ((7,), (3,)):
        hint = " Convert six numbers with pose.from_xyz_rotvec or pose.from_xyz_euler."
        raise ValueError(
            "target must have shape (..., 7) for poses or (..., 3) for positions, but has "
            f"{array.shape}.{hint if row == (6,) else ''}"
        )
    batch = array.shape[: -len(row)]
    require_each_link(settings, batch, array.shape)
    if settings.is_list and len(row) == 2:
        array = array.reshape(*batch[:-1], batch[-1] * row[0], 4)
    return array, row


def configuration(settings: Settings, value: Any, name: str) -> Any:
    structure = settings.structure
    return arguments.configuration(value, structure.joints, structure.units, name)


def max_steps(settings: Settings, value: Any) -> Doubles:
    count = len(settings.structure.joints)
    if np.isscalar(value) or getattr(value, "ndim", 1) == 0:
        steps = inputs.doubles(value, "max_step", common_unit(settings.structure))
    else:
        steps = inputs.doubles(configuration(settings, value, "max_step"), "max_step")
    if steps.shape not in ((), (count,)):
        raise ValueError(
            f"max_step must be one number, or have shape ({count},), but has {steps.shape}."
        )
    inputs.require(steps >= 0, steps, "max_step", "must be a number from 0 up")
    return np.broadcast_to(steps, count)


def follow(search: Operation, values: Sequence[Any], options: int, axis: int) -> NDArray[Any]:
    """Runs a search whose paths lie along the first dimension, on those that lie along `axis`."""
    arrays, batches = [], []
    for n, (name, row) in enumerate(zip(search.arguments, search.row_shapes, strict=False)):
        inputs.require_in_memory(values[n], name, "follow")
        arrays.append(search.readable(n, values[n], options))
        if arrays[n].shape[-len(row) :] != row:
            raise errors.wrong_shape(search, n, arrays[n].shape)
        batches.append(arrays[n].shape[: -len(row)])
    target, start, base, max_step = arrays
    batch, starts, bases, _ = batches
    if not batch:
        raise ValueError("target is one row, but a path needs a dimension for time. Use solve.")
    axis = tracks.time_axis(axis, batch, "target")
    if len(bases) > len(batch):
        raise ValueError(f"base has the batch shape {bases}, but target has only {batch}.")
    others = batch[:axis] + batch[axis + 1 :]
    try:
        whole = np.broadcast_shapes(batch, bases)
    except ValueError:
        raise errors.no_broadcast(search, [target.shape, None, base.shape]) from None
    try:
        np.broadcast_shapes(whole[:axis] + whole[axis + 1 :], starts)
    except ValueError:
        raise ValueError(
            f"start has the batch shape {starts}, but target has {others} apart from its time. "
            "A path has one start, so leave the time out of it."
        ) from None

    # Starts that have more dimensions than the paths add them next to the time.
    added = (slice(None), *[None] * (len(starts) - len(others)))
    paths = np.moveaxis(target, axis, 0)[added]
    roots = np.moveaxis(base[(None,) * (len(batch) - len(bases))], axis, 0)[added]
    rows = Operation.run(search, options, None, paths, start, roots, max_step)
    return np.moveaxis(rows, 0, axis + (len(added) - 1) * (axis > 0))


def fault(target: Any, start: Any, base: Any) -> ValueError:
    """The error for the first bad number. The kernel knows only a row, and not the link in it."""
    given = {"target": seven_numbers(target, "target"), "start": start, "base": base}
    for name, value in given.items():
        array = inputs.numbers(value, name)
        bad = np.isinf(array).any(axis=-1)
        is_zero = name != "start" and array.shape[-1] == 7 and ~array[..., 3:].any(axis=-1)
        bad = (bad | is_zero) & ~np.isnan(array).any(axis=-1)
        if bad.any():
            index = inputs.first_index(bad)
            cause = "holds infinity. Check for a division by zero or an overflow."
            if not np.isinf(array[index]).any():
                cause = "has a quaternion of length zero. The identity has w = 1."
            return ValueError(f"{inputs.place(name, index)} {cause}")
    return ValueError("The inputs changed while they were being read.")
