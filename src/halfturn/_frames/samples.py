"""Reads the poses that go into a tree, in every form but the plainest."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._classes.poses import unit_poses
from . import errors
from .series import Series

if TYPE_CHECKING:
    from numpy.typing import NDArray


def at_each(times: NDArray[np.int64], rows: Any, dimensions: int, name: str) -> Any:
    """A row of so many dimensions for each time. One may serve many times, but not the reverse."""
    batch, row = rows.shape[:-dimensions], rows.shape[-dimensions:]
    try:
        shape = np.broadcast_shapes(times.shape, batch)
    except ValueError:
        shape = None
    if shape is None or np.prod(shape) != times.size:
        raise ValueError(
            f"times has shape {times.shape}, but {name} has the batch shape {batch}. Each sample "
            "needs a time of its own."
        )
    return np.broadcast_to(rows, (*shape, *row)).reshape(-1, *row)


def of_edge(
    parent: str,
    child: str,
    times: NDArray[np.int64] | None,
    precision: int,
    value: object,
    scalar_first: bool,
) -> Series:
    try:
        poses = unit_poses(value, "pose" if times is None else "poses", scalar_first)
        if times is not None:
            rows = np.ascontiguousarray(at_each(times, poses, 1, "poses"))
            return Series(parent, child, times.reshape(-1), rows, precision)
        if poses.size != 7:
            raise ValueError(f"pose has the batch shape {poses.shape[:-1]}, but must be one pose.")
    except ValueError as error:
        raise errors.FrameError(f"For {errors.edge(parent, child)}, {error}") from None
    return Series(parent, child, None, poses.reshape(1, 7))
