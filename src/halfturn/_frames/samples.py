"""Reads the poses that go into a tree, in every form but the plainest."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._classes.poses import unit_poses
from . import errors
from .series import Series

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.types import Doubles


def _at_each(times: NDArray[np.int64], poses: Doubles, name: str) -> Doubles:
    """A packed row for each time. One pose may serve many times, but not the reverse."""
    batch = poses.shape[:-1]
    try:
        shape = np.broadcast_shapes(times.shape, batch)
    except ValueError:
        shape = None
    if shape is None or np.prod(shape) != times.size:
        raise ValueError(
            f"times has shape {times.shape}, but {name} has the batch shape {batch}. Each sample "
            "needs a time of its own."
        )
    return np.ascontiguousarray(np.broadcast_to(poses, (*shape, 7))).reshape(-1, 7)


def of_edge(
    parent: str, child: str, times: NDArray[np.int64] | None, value: object, scalar_first: bool
) -> Series:
    try:
        poses = unit_poses(value, "pose" if times is None else "poses", scalar_first)
        if times is not None:
            return Series(parent, child, times.reshape(-1), _at_each(times, poses, "poses"))
        if poses.size != 7:
            raise ValueError(f"pose has the batch shape {poses.shape[:-1]}, but must be one pose.")
    except ValueError as error:
        raise errors.FrameError(f"For {errors.edge(parent, child)}, {error}") from None
    return Series(parent, child, None, poses.reshape(1, 7))


def of_joints(robot: Any, times: NDArray[np.int64], q: Any) -> list[Series]:
    from .._robots import KinematicTree

    if not isinstance(robot, KinematicTree):
        raise TypeError(f"robot must be a KinematicTree, not {type(robot).__name__}.")
    fixed, moving, given = robot._edge_poses(q)
    origins = unit_poses(np.reshape([joint.origin for joint in fixed], (-1, 7)), "origin")
    poses = unit_poses(np.asarray(given), "q")
    flat = times.reshape(-1)
    return [
        *(Series(j.parent, j.child, None, origins[n : n + 1]) for n, j in enumerate(fixed)),
        *(
            Series(j.parent, j.child, flat, _at_each(times, poses[..., n, :], "q"))
            for n, j in enumerate(moving)
        ),
    ]
