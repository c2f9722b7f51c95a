"""Reads the bodies, joints and sites of a model that MuJoCo has compiled, without importing it."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.engine import Operation
from .joint import IDENTITY, Joint
from .structure import Structure, listing, suggestion

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

_FREE, _BALL, _SLIDE, _HINGE = range(4)  # MuJoCo's mjtJoint
_PLUS = Operation("pose_plus", "pose", "step")


def read(
    model: Any, root: str | None, joints: Iterable[str] | None, hold: Mapping[str, Any] | None
) -> Structure:
    if not hasattr(model, "body_parentid"):
        raise TypeError(_not_a_model(model))
    reader = _Reader(model)
    top = 0 if root is None else _body_index(root, reader.bodies)
    # A body comes after its parent, and the joints come in the order of their bodies.
    below = {top}
    for body, parent in enumerate(np.asarray(model.body_parentid).tolist()):
        if body > top and parent in below:
            below.add(body)
            reader.add_body(body, parent)
    for site, body in enumerate(np.asarray(model.site_bodyid).tolist()):
        if body in below:
            reader.add_site(site, body)

    links = [reader.bodies[top], *(edge.child for edge in reader.edges)]
    structure = Structure(reader.edges, joints, links, hold)
    if reader.held:
        structure.warnings.append(
            f"Free and ball joints are held where the model puts them: {listing(reader.held)}. To "
            "move one, pass the name of its body as root=, and its pose as base= to forward."
        )
    return structure


def _not_a_model(model: object) -> str:
    call = "model.compile()" if hasattr(model, "compile") else "mujoco.MjModel.from_xml_path(path)"
    if isinstance(model, str) and "<" in model:
        call = "mujoco.MjModel.from_xml_string(xml)"
    elif isinstance(model, (str, os.PathLike)):
        call = f"mujoco.MjModel.from_xml_path({os.fsdecode(model)!r})"
    return (
        f"model must be a mujoco.MjModel, not {type(model).__name__}. Let MuJoCo compile it, as "
        f"in KinematicTree.from_mujoco({call})."
    )


def _body_index(root: object, bodies: list[str]) -> int:
    if not isinstance(root, str):
        raise TypeError(f"root must be the name of a body, not {type(root).__name__}.")
    if root not in bodies:
        raise ValueError(f"The model has no body {root!r}.{suggestion(root, bodies)}")
    return bodies.index(root)


def _names(model: Any, starts: Any) -> list[str]:
    text = model.names
    return [text[i : text.index(0, i)].decode() for i in np.asarray(starts).tolist()]


def _unused(name: str, taken: set[str]) -> str:
    """A name that we make gives way to the model's own."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _pose(position: Any, wxyz: Any) -> Any:
    return (*map(float, position), *map(float, wxyz[1:]), float(wxyz[0]))


class _Reader:
    """Turns bodies and sites into `edges`."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.edges: list[Joint] = []
        self.held: list[str] = []  # the free and ball joints, which become fixed
        bodies, joints = _names(model, model.name_bodyadr), _names(model, model.name_jntadr)
        self._sites = _names(model, model.name_siteadr)
        self._link_names, self._joint_names = {*bodies, *self._sites}, set(joints)
        self.bodies = [name or self._new_link(f"body:{i}") for i, name in enumerate(bodies)]
        self._named_bodies = set(bodies)
        self._joints = [
            name or _unused(f"joint:{i}", self._joint_names) for i, name in enumerate(joints)
        ]

    def _new_link(self, name: str) -> str:
        return _unused(name, self._link_names)

    def _fix(self, parent: str, child: str, origin: Any) -> None:
        name = _unused(f"fixed:{child}", self._joint_names)
        self.edges.append(Joint(name, parent, child, "fixed", origin))

    def add_site(self, site: int, body: int) -> None:
        if name := self._sites[site]:
            link = self._new_link(f"site:{name}") if name in self._named_bodies else name
            origin = _pose(self.model.site_pos[site], self.model.site_quat[site])
            self._fix(self.bodies[body], link, origin)

    def add_body(self, body: int, parent: int) -> None:
        """Each joint has a link at its anchor. The last is the body, if that is where it lies."""
        model, link = self.model, self.bodies[parent]
        frame = _pose(model.body_pos[body], model.body_quat[body])  # the body's, in that of `link`
        first = int(model.body_jntadr[body])
        joints = range(first, first + int(model.body_jntnum[body]))
        for joint in joints:
            anchor = np.array(model.jnt_pos[joint], float) * (model.jnt_type[joint] == _HINGE)
            is_body = joint == joints[-1] and not anchor.any()
            child = self.bodies[body] if is_body else self._new_link(f"link:{self._joints[joint]}")
            if anchor.any():
                frame = _PLUS.run(0, None, frame, [0, 0, 0, *anchor])
            self.edges.append(self._joint(joint, link, child, frame))
            link, frame = child, (*-anchor, *IDENTITY[3:])
        if link != self.bodies[body]:
            self._fix(link, self.bodies[body], frame)

    def _joint(self, joint: int, parent: str, child: str, origin: Any) -> Joint:
        model, name = self.model, self._joints[joint]
        kind, at_rest = model.jnt_type[joint], model.qpos0[model.jnt_qposadr[joint] :]
        if kind in (_FREE, _BALL):
            self.held.append(name)
            origin = _pose(at_rest[:3], at_rest[3:7]) if kind == _FREE else origin
            return Joint(name, parent, child, "fixed", origin)
        axis = np.array(model.jnt_axis[joint], float)
        if at_rest[0]:
            # The model shows the joint at its `ref`, but an origin is where it is at 0.
            back = [*axis * -float(at_rest[0]), 0, 0, 0]
            origin = _PLUS.run(0, None, origin, back if kind == _HINGE else np.roll(back, 3))
        limits = model.jnt_range[joint] if model.jnt_limited[joint] else None
        turning = "continuous" if limits is None else "revolute"
        word = turning if kind == _HINGE else "prismatic"
        return Joint(name, parent, child, word, origin, axis, limits=limits)
