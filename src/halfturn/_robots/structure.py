"""How joints make a tree: the checks, the order of links and joints, and the printed form."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from .joint import MOVING, UNLIMITED, UNMOVED, Joint, one_number

if TYPE_CHECKING:
    from collections.abc import Collection, Iterable, Sequence

MAX_LINKS = 1 << 24  # HT_MAX_NODES
# Deeper links are printed no further to the right, or a long chain would take gigabytes.
_MAX_INDENT = 32


class Drive(NamedTuple):
    """A joint's value is ``multiplier * q[column] + offset``. With the column -1, it is held."""

    column: int
    multiplier: float
    offset: float
    is_given: bool = False  # whether `hold` says where it stays


_HELD = Drive(-1, 0.0, 0.0)


class Structure:
    """A checked tree. Link 0 is the root, and link i + 1 is the child of ``edges[i]``.

    `joints` chooses the independent joints, and `hold` gives values to others. `links` are those
    that a file declares.
    """

    def __init__(
        self,
        edges: Iterable[Joint],
        joints: Iterable[str] | None = None,
        links: Sequence[str] | None = None,
        hold: Mapping[str, Any] | None = None,
    ) -> None:
        self.warnings: list[str] = []
        self.edges = self._without_crossed_limits(_only_joints(edges))
        _require_unique([edge.name for edge in self.edges], "Two joints are named {!r}.")
        self._by_name = {edge.name: edge for edge in self.edges}
        if links is not None:
            _require_declared(self.edges, links)
        self.links = (_root(self.edges, links or ()), *(edge.child for edge in self.edges))
        self.link_indices = {link: i for i, link in enumerate(self.links)}
        self.parents = [-1, *(self.link_indices[edge.parent] for edge in self.edges)]
        free = [e.name for e in self.edges if e.kind in MOVING and self._leader(e) is None]
        self.hold = {} if hold is None else self._held(hold)
        unheld = tuple(name for name in free if name not in self.hold)
        self.joints = unheld if joints is None else self._chosen(joints)
        self.drives = self._drives()
        chosen = [self._by_name[name] for name in self.joints]
        self.limits = [edge.limits for edge in chosen]
        self.velocity_limits = [edge.velocity_limit for edge in chosen]
        self.units = tuple(map(_unit, chosen))
        self.rate_units = tuple(unit and f"{unit}/s" for unit in self.units)
        self._note_oddities()

    def link_index(self, link: object) -> int:
        if not isinstance(link, str):
            raise TypeError(f"A link must be given by its name, not as {type(link).__name__}.")
        if link in self.link_indices:
            return self.link_indices[link]
        hint = suggestion(link, self.links)
        if link in self._by_name:
            hint = f" That is a joint, whose child is {self._by_name[link].child!r}."
        raise ValueError(f"The robot has no link {link!r}.{hint}")

    def _leader(self, edge: Joint) -> Joint | None:
        """The joint that `edge` mimics."""
        return self._by_name.get(edge.mimic[0]) if edge.mimic and edge.kind in MOVING else None

    def _without_crossed_limits(self, edges: tuple[Joint, ...]) -> tuple[Joint, ...]:
        """A lower limit above the upper is Bullet's way to say that a joint has none."""
        if crossed := [edge.name for edge in edges if edge.limits[0] > edge.limits[1]]:
            self.warnings.append(
                f"Joints whose lower limit is above the upper have no limits: {listing(crossed)}."
            )
        return tuple(
            replace(e, limits=UNLIMITED) if e.limits[0] > e.limits[1] else e for e in edges
        )

    def _independent(self, name: object, argument: str) -> Joint:
        """The joint that an argument names."""
        if not isinstance(name, str):
            raise TypeError(f"{argument} must hold names, not {type(name).__name__}.")
        edge = self._by_name.get(name)
        if edge is None:
            hint = suggestion(name, self._by_name)
            raise ValueError(f"{argument} names {name!r}, which the robot does not have.{hint}")
        if edge.kind not in MOVING:
            raise ValueError(f"{argument} names {name!r}, which is {edge.kind}. Leave it out.")
        if leader := self._leader(edge):
            raise ValueError(
                f"{argument} names {name!r}, which mimics {leader.name!r}. Leave it out."
            )
        return edge

    def _chosen(self, joints: Iterable[str]) -> tuple[str, ...]:
        if isinstance(joints, (str, set, frozenset)) or not hasattr(joints, "__iter__"):
            raise TypeError(f"joints must be a list of names, not {type(joints).__name__}.")
        names = tuple(self._independent(name, "joints").name for name in joints)
        _require_unique(names, "joints names {!r} twice.")
        _require_unique([*self.hold, *names], "joints and hold both name {!r}. Keep it in one.")
        return names

    def _held(self, hold: Mapping[str, Any]) -> dict[str, float]:
        if not isinstance(hold, Mapping):
            raise TypeError(f"hold must be a dict of joints' values, not {type(hold).__name__}.")
        values = {}
        for name, value in hold.items():
            edge = self._independent(name, "hold")
            values[edge.name] = one_number(value, f"hold[{name!r}]", _unit(edge))
            if math.isinf(values[edge.name]):
                raise ValueError(f"hold[{name!r}] holds infinity.")
        return values

    def _drives(self) -> list[Drive]:
        known = {name: Drive(column, 1.0, 0.0) for column, name in enumerate(self.joints)}
        known |= {name: Drive(-1, 0.0, value, True) for name, value in self.hold.items()}
        for edge in self.edges:
            followers: dict[str, tuple[str, float, float]] = {}
            while edge.name not in known and edge.mimic and (leader := self._leader(edge)):
                if edge.name in followers:
                    loop = list(followers)[list(followers).index(edge.name) :]
                    raise ValueError(f"The mimics form a loop, through {listing(loop)}.")
                followers[edge.name] = edge.mimic
                edge = leader
            drive = known.setdefault(edge.name, _HELD)
            for name, (_, times, plus) in reversed(followers.items()):
                offset = times * drive.offset + plus
                drive = drive._replace(multiplier=times * drive.multiplier, offset=offset)
                if not all(map(math.isfinite, drive)):
                    raise ValueError(f"Joint {name!r} mimics with a factor too large for a float.")
                known[name] = drive
        return [known[edge.name] for edge in self.edges]

    def _note_oddities(self) -> None:
        unsupported = [edge.name for edge in self.edges if edge.kind in UNMOVED]
        if unsupported:
            self.warnings.append(
                "Floating, planar and spherical joints are held at their origin: "
                f"{listing(unsupported)}. To move the whole robot, pass base= to forward."
            )
        mimics = [edge for edge in self.edges if edge.mimic and edge.kind in MOVING]
        orphans = [edge.name for edge in mimics if self._leader(edge) is None]
        if orphans:
            self.warnings.append(
                f"Joints that mimic one that is not there count as independent: {listing(orphans)}."
            )

    def summary(self) -> str:
        return f"{_counted(len(self.links), 'link')}, {_counted(len(self.joints), 'joint')}"

    def outline(self) -> str:
        """Each link under its parent, beside the joint between them."""
        children: list[list[int]] = [[] for _ in self.links]
        for i in range(len(self.links) - 1, 0, -1):
            children[self.parents[i]].append(i)
        rows, waiting = [], [(0, 0)]
        while waiting:
            i, depth = waiting.pop()
            waiting += [(child, depth + 1) for child in children[i]]
            place = f" (on {self.links[self.parents[i]]})" if depth > _MAX_INDENT else ""
            link = "  " * min(depth, _MAX_INDENT) + self.links[i] + place
            rows.append((link, self._describe(i - 1) if i else ""))
        width = min(max(len(link) for link, _ in rows), 2 * _MAX_INDENT)
        return "\n".join(f"{link:{width}}  {joint}".rstrip() for link, joint in rows)

    def _describe(self, i: int) -> str:
        edge, drive = self.edges[i], self.drives[i]
        parts = [f"{edge.name}: {edge.kind}"]
        if edge.limits != UNLIMITED:
            parts.append("{:.4g} to {:.4g}".format(*edge.limits))
        if edge.mimic and self._leader(edge):
            parts.append("{1:.4g} * {0} {2:+.4g}".format(*edge.mimic).removesuffix(" +0"))
        elif drive.column >= 0:
            parts.append(f"q[{drive.column}]")
        if drive.column < 0 and edge.kind != "fixed":
            parts.append(f"held at {drive.offset:.4g}" if drive.is_given else "held")
        return ", ".join(parts)


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - 6:,} more" if len(names) > 6 else ""
    return ", ".join(map(repr, names[:6])) + more


def suggestion(name: str, known: Collection[str]) -> str:
    from difflib import get_close_matches

    # The search is slow, and an error must be quick.
    candidates = [other for other in known if len(other) < 100] if len(known) <= 2000 else []
    near = get_close_matches(name[:100], candidates, 1)
    return f" Did you mean {near[0]!r}?" if near else ""


def _unit(edge: Joint) -> str | None:
    return None if edge.kind == "prismatic" else "rad"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _only_joints(edges: Iterable[Joint]) -> tuple[Joint, ...]:
    if isinstance(edges, (str, bytes)) or not hasattr(edges, "__iter__"):
        raise TypeError(
            f"edges must be a list of Joint objects, not {type(edges).__name__}. For a URDF, use "
            "KinematicTree.from_urdf."
        )
    found = tuple(edges)
    for i, edge in enumerate(found):
        if not isinstance(edge, Joint):
            raise TypeError(f"edges[{i}] must be a Joint, not {type(edge).__name__}.")
    if len(found) >= MAX_LINKS:
        raise ValueError(f"A tree may have at most {MAX_LINKS:,} links.")
    return found


def _require_unique(names: Iterable[str], message: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise ValueError(message.format(name))
        seen.add(name)


def _require_declared(edges: Sequence[Joint], links: Sequence[str]) -> None:
    _require_unique(links, "Two links are named {!r}.")
    declared = set(links)
    for edge in edges:
        for role, link in (("parent", edge.parent), ("child", edge.child)):
            if link not in declared:
                raise ValueError(
                    f"Joint {edge.name!r} has the {role} {link!r}, but there is no such link."
                    + suggestion(link, links)
                )


def _root(edges: Sequence[Joint], declared: Sequence[str]) -> str:
    """The one link that all the others hang from."""
    above: dict[str, Joint] = {}
    for edge in edges:
        if edge.child in above:
            other = above[edge.child]
            raise ValueError(
                f"Link {edge.child!r} has two parents: {other.parent!r} by joint {other.name!r}, "
                f"and {edge.parent!r} by joint {edge.name!r}. A tree has no closed chains."
            )
        above[edge.child] = edge
    # Each climb stops at the first link that a climb has passed. If this one did, it is a loop.
    climbs: dict[str, int] = {}
    for climb, link in enumerate(above):
        while link in above and link not in climbs:
            climbs[link] = climb
            link = above[link].parent
        if climbs.get(link) == climb:
            passed = list(climbs)
            loop = [above[child].name for child in passed[passed.index(link) :]]
            raise ValueError(
                f"Link {link!r} hangs from itself, by a loop of joints: {listing(loop)}."
            )
    links = dict.fromkeys([*declared, *(edge.parent for edge in edges)])
    roots = [link for link in links if link not in above]
    if not roots:
        raise ValueError("The robot has no links.")
    if len(roots) > 1:
        raise ValueError(
            f"The robot has {len(roots):,} roots, or links with no parent: {listing(roots)}. Join "
            "them with fixed joints."
        )
    return roots[0]
