"""Turns a robot's configurations, or its JointState messages, into the edges of a tree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .._classes.poses import unit_poses
from .._core import inputs
from .._messages import joint_states
from .._robots import KinematicTree
from .._times import nanoseconds
from .samples import at_each
from .series import Series

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._core.types import Doubles, Flags
    from .._robots import Joint


class _Star(NamedTuple):
    """A robot's moving joints, all on its root, and each with a value of its own."""

    fixed: list[Joint]
    moving: list[Joint]
    tree: KinematicTree | None
    mimics: list[tuple[int, int, float, float]]  # follower, leader, multiplier and offset


_STARS: WeakKeyDictionary[KinematicTree, _Star] = WeakKeyDictionary()


def _star_of(robot: KinematicTree) -> _Star:
    if robot not in _STARS:
        fixed, moving, _ = robot._edge_poses(np.zeros(len(robot.joints)))
        columns = {joint.name: n for n, joint in enumerate(moving)}
        rays = [replace(joint, parent=robot.links[0], mimic=None) for joint in moving]
        mimics = [
            (n, columns[joint.mimic[0]], *joint.mimic[1:])
            for n, joint in enumerate(moving)
            if joint.mimic and joint.mimic[0] in columns
        ]
        _STARS[robot] = _Star(fixed, moving, KinematicTree(rays) if rays else None, mimics)
    return _STARS[robot]


def _follow_leaders(star: _Star, values: Doubles, given: Flags) -> None:
    """Gives each mimic a value where only its leader has one, which may be a mimic too."""
    waiting = True
    while waiting:
        waiting = False
        for follower, leader, multiplier, offset in star.mimics:
            rows = given[:, leader] & ~given[:, follower]
            with np.errstate(all="ignore"):
                values[rows, follower] = multiplier * values[rows, leader] + offset
            given[rows, follower] = True
            waiting |= bool(rows.any())


def _from_messages(robot: KinematicTree, q: Any, stamps: list[int] | None) -> tuple[Any, ...]:
    """As `_edge_poses`, and then which of those poses the messages give."""
    star = _star_of(robot)
    units = {joint.name: None if joint.kind == "prismatic" else "rad" for joint in star.moving}
    values, given = joint_states.read(q, "q", units, stamps)
    _follow_leaders(star, values, given)
    if joint_states.is_joint_state(q):
        values, given = values[0], given[0]
    poses: Any = np.empty((*values.shape, 7))
    if star.tree is not None:
        poses = star.tree.forward(values, star.tree.links[1:])
    return star.fixed, star.moving, poses, given


def _are_messages(q: object) -> bool:
    first = q[0] if isinstance(q, (list, tuple)) and q else q
    return isinstance(q, Iterator) or joint_states.is_joint_state(first)


def _as_times(stamps: list[int]) -> NDArray[np.int64]:
    for i, stamp in enumerate(stamps):
        if abs(stamp) > nanoseconds.LATEST:
            raise nanoseconds.bad_time(f"The stamp of {inputs.place('q', (i,))}", (), stamp, None)
    return np.array(stamps, np.int64)


def edges(robot: Any, times: NDArray[np.int64] | None, precision: int, q: Any) -> list[Series]:
    """Without `times`, `q` must be messages, and their stamps count."""
    if not isinstance(robot, KinematicTree):
        raise TypeError(f"robot must be a KinematicTree, not {type(robot).__name__}.")
    stamps: list[int] = []
    if times is None or _are_messages(q):
        fixed, moving, poses, given = _from_messages(robot, q, stamps if times is None else None)
    else:
        (fixed, moving, poses), given = robot._edge_poses(q), True
    times = _as_times(stamps) if times is None else times
    origins = unit_poses(np.reshape([joint.origin for joint in fixed], (-1, 7)), "origin")
    found = [Series(j.parent, j.child, None, origins[n : n + 1]) for n, j in enumerate(fixed)]
    if moving:
        poses = unit_poses(np.asarray(poses), "q")
        given = at_each(times, np.broadcast_to(given, poses.shape[:-1]), 1, "q")
        poses, flat = at_each(times, poses, 2, "q"), times.reshape(-1)
        for n, joint in enumerate(moving):
            rows = given[:, n]
            found.append(Series(joint.parent, joint.child, flat[rows], poses[rows, n], precision))
    return found
