"""Turns a robot's configurations, or its JointState messages, into the edges of a tree."""

from __future__ import annotations

from collections.abc import Iterator, ValuesView
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .._classes.poses import unit_poses
from .._core import holders, inputs
from .._messages import joint_states
from .._robots import KinematicTree
from .._robots.arguments import configuration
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
    # Each has its follower, leader, multiplier and offset, and comes after its leader's own.
    mimics: list[tuple[int, int, float, float]]


_STARS: WeakKeyDictionary[KinematicTree, _Star] = WeakKeyDictionary()


def _star_of(robot: KinematicTree) -> _Star:
    if robot not in _STARS:
        fixed, moving, _ = robot._edge_poses(np.zeros(len(robot.joints)))
        columns = {joint.name: n for n, joint in enumerate(moving)}
        rays = [replace(joint, parent=robot.links[0], mimic=None) for joint in moving]
        leads = {
            n: (n, columns[joint.mimic[0]], *joint.mimic[1:])
            for n, joint in enumerate(moving)
            if joint.mimic and joint.mimic[0] in columns
        }
        order = TopologicalSorter({n: [lead[1]] for n, lead in leads.items()}).static_order()
        mimics = [leads[n] for n in order if n in leads]
        _STARS[robot] = _Star(fixed, moving, KinematicTree(rays) if rays else None, mimics)
    return _STARS[robot]


def _follow_leaders(star: _Star, values: Doubles, given: Flags) -> None:
    """Gives each mimic a value where only its leader has one, which may be a mimic too."""
    for follower, leader, multiplier, offset in star.mimics:
        # Drivers write NaN for a mimic that has no sensor.
        rows = given[..., leader] & (~given[..., follower] | np.isnan(values[..., follower]))
        with np.errstate(all="ignore"):
            np.copyto(values[..., follower], multiplier * values[..., leader] + offset, where=rows)
        given[..., follower] |= rows


def _positions(moving: list[Joint], q: Any, stamps: list[int] | None) -> tuple[Doubles, Flags]:
    """A row for each message, with a column for each joint, and which of those it gives."""
    count, publishers = joint_states.read(q, "q", stamps)
    columns = {joint.name: n for n, joint in enumerate(moving)}
    if moving and not any(name in columns for names in publishers for name in names):
        raise ValueError(f"No message in q names a joint, such as {moving[0].name!r}.")
    is_one = joint_states.is_joint_state(q)
    values = np.zeros((len(moving),) if is_one else (count, len(moving)))
    given = np.zeros(values.shape, bool)
    for names, (indices, rows) in publishers.items():
        named = dict(
            zip(names, rows[0] if is_one and rows else zip(*rows, strict=True), strict=False)
        )
        if own := [name for name in named if name in columns]:
            places = [columns[name] for name in own]
            units = tuple(None if moving[n].kind == "prismatic" else "rad" for n in places)
            numbers = np.asarray(configuration(named, own, units))
            if is_one:  # which may hold a whole array for each joint, as a dict may
                values = np.zeros((*numbers.shape[:-1], len(moving)))
            elif numbers.ndim != 2:
                raise ValueError(f"q[{indices[0]}] must have one number for each joint.")
            at = (..., places) if is_one else np.ix_(indices, places)
            values[at], given[at] = numbers, True
    return values, np.broadcast_to(given, values.shape).copy()


def _from_messages(robot: KinematicTree, q: Any, stamps: list[int] | None) -> tuple[Any, ...]:
    """As `_edge_poses`, and then which of those poses the messages give."""
    star = _star_of(robot)
    values, given = _positions(star.moving, q, stamps)
    _follow_leaders(star, values, given)
    poses = star.tree and star.tree.forward(values, star.tree.links[1:])
    return star.fixed, star.moving, poses, given


def _are_messages(q: Any) -> bool:
    is_column = holders.kind_of(q) == "O" and np.ndim(q) == 1
    first = next(iter(q), q) if is_column or isinstance(q, (*holders.LISTS, ValuesView)) else q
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
