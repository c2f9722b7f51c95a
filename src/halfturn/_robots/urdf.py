"""Reads the links and joints of a URDF file. It opens no other file, and expands no entity."""

from __future__ import annotations

import json
import math
import os
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any
from xml.parsers import expat

from .._core import euler
from .._core.engine import Operation
from . import slips
from .joint import MOVING, Joint
from .structure import Structure

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    _Attributes = dict[str, str]

MAX_BYTES = 64 * 2**20
MAX_LINKS = 100_000
MAX_DEPTH = 200
MAX_ATTRIBUTES = 10_000  # of one element, which the parser keeps all at once
_MOST_STRAYS = 100  # of one joint, among which slips are looked for
_MOST_WARNINGS = 10

# A number has one way to match, so a long one that does not is refused in linear time.
_NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.ASCII | re.I)
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
# ROS accepts "--" in a comment, and a declaration after one, though XML does not. So these are
# taken out first. So is a plain DOCTYPE, under which the parser would skip unknown entities.
_IGNORED = re.compile(
    r"<(?:!--.*?(?:(-->)|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|(?:\?xml\s|!DOCTYPE)[^<>\[]*(>))", re.S
)
_CROWDED = re.compile(rf"<(?:[^<=]*=){{{MAX_ATTRIBUTES + 1}}}")
_JOINT_PARTS = ("parent", "child", *slips.PARTS)
# The attributes of a joint and its parts, and the tags that are no concern of ours.
_USUAL = {
    "joint": {"name", "type"},
    "parent": {"link"},
    "child": {"link"},
    "origin": {"xyz", "rpy", "quat_xyzw"},
    "axis": {"xyz"},
    "limit": {"lower", "upper", "velocity", "effort"},
    "mimic": {"joint", "multiplier", "offset"},
}
_UNREAD = ("dynamics", "calibration", "safety_controller")
_FROM_EULER = Operation("quat_from_euler", "rpy")
_RUN_XACRO = (
    "Run xacro on the file first, as in: xacro robot.urdf.xacro > robot.urdf. Without ROS, the "
    "package xacrodoc does that."
)
_FROM_MUJOCO = " For MuJoCo's, use KinematicTree.from_mujoco(mujoco.MjModel.from_xml_path(path))."


def read(source: Any, joints: Iterable[str] | None, hold: Mapping[str, Any] | None) -> Structure:
    is_xml = isinstance(source, (bytes, bytearray)) or (
        isinstance(source, str) and (not source or "<" in source or "\n" in source)
    )
    is_path = not is_xml and isinstance(source, (str, os.PathLike))
    if not (is_xml or is_path or hasattr(source, "read")):
        raise TypeError(
            f"source must be a path, an open file or the XML itself, not {type(source).__name__}."
        )
    path = os.fsdecode(source) if is_path else getattr(source, "name", None)
    label = path if isinstance(path, str) else "URDF"
    try:
        if is_path:
            with open(source, "rb") as file:
                source = _contents(file)
        elif not is_xml:
            source = _contents(source)
        structure = _Document(_text(source)).structure(joints, hold)
    except UnicodeDecodeError as error:
        raise ValueError(f"{label}: {error}. Pass its path, or open it with 'rb'.") from None
    except ValueError as error:
        raise ValueError(f"{label}: {error}") from None
    structure.warnings = [f"{label}: {warning}" for warning in structure.warnings]
    return structure


def _contents(file: Any) -> Any:
    """All that a file holds, or enough to show that it holds too much."""
    parts = [file.read(2**20)]
    size = len(parts[0])
    while parts[-1] and size <= MAX_BYTES:
        parts.append(file.read(2**20))
        size += len(parts[-1])
    return parts[0][:0].join(parts)


def _text(data: str | bytes) -> str:
    if len(data) > MAX_BYTES:
        raise ValueError(f"It is larger than the limit of {MAX_BYTES >> 20} MB.")
    text = (data if isinstance(data, str) else _decoded(data)).lstrip("\ufeff")
    if not text or text.isspace():
        raise ValueError("It is empty.")
    text = _IGNORED.sub(_line_ends, text.replace("\r\n", "\n").replace("\r", "\n"))
    if text.count("=") > MAX_ATTRIBUTES and _CROWDED.search(text):
        raise ValueError(f"An element has more attributes than the limit of {MAX_ATTRIBUTES:,}.")
    return text


def _line_ends(match: re.Match[str]) -> str:
    """What is taken out leaves its line ends, for the sake of line numbers."""
    return "\n" * match[0].count("\n") if match.lastindex else match[0]


def _decoded(data: bytes) -> str:
    """Editors change the encoding and leave its declaration, so that is only a hint.

    Released programs may rely on each of these guesses. Add no more.
    """
    if not (wide := json.detect_encoding(data)).startswith("utf-8"):
        return data.decode(wide, "replace")
    declared = _ENCODING.match(data[:200])
    for encoding in ("utf-8", declared[1].decode() if declared else "utf-8", "cp1252"):
        with suppress(LookupError, UnicodeError):
            if b"<?xml ".decode(encoding) == "<?xml ":
                return data.decode(encoding)
    return data.decode("latin-1")


class _Document:
    """The links and joints at the top level. Nothing else is kept, so memory follows their count.

    Namespaces are not resolved, since Gazebo's tags often use prefixes that are never declared.
    """

    def __init__(self, text: str) -> None:
        self._links: list[str] = []
        self._joints: list[Joint] = []
        self._warnings: list[str] = []
        self._depth = 0
        self._prefix = ""
        self._xacro_prefixes: tuple[str, ...] = ("xacro:",)
        self._leftover = ""  # the first of xacro's tags
        self._in_leftover = ""  # the one that is open
        self._limits_default_to_zero = True
        self._joint: dict[str, _Attributes] = {}  # the open <joint> and its parts, by tag
        self._strays: list[slips.Stray] = []  # and what else it holds
        self._part = ""  # the tag of its open part
        self._line = 0  # of the element that is being read
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.StartDoctypeDeclHandler = self._refuse_definitions
        try:
            parser.Parse(text.encode(errors="surrogatepass"), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise ValueError(f"line {error.lineno}: It is not valid XML: {cause}.") from None
        except ValueError as error:
            raise ValueError(f"line {self._line}: {error}") from None
        finally:
            del self._parser

    def structure(self, joints: Iterable[str] | None, hold: Mapping[str, Any] | None) -> Structure:
        links, warnings = self._links, self._warnings[:_MOST_WARNINGS]
        if len(self._warnings) > _MOST_WARNINGS:
            warnings[-1] += f" There are {len(self._warnings) - _MOST_WARNINGS:,} more such slips."
        # Gazebo's files fix a robot to the world, and often do not declare it.
        is_parent = any(joint.parent == "world" for joint in self._joints)
        if is_parent and "world" not in links + [joint.child for joint in self._joints]:
            links = ["world", *links]
        try:
            structure = Structure(self._joints, joints, links, hold)
        except ValueError as error:
            causes = [_unexpanded(self._leftover)] if self._leftover else warnings[:1]
            raise ValueError(" ".join([str(error), *causes])) from None
        if self._leftover:
            warnings.append(
                f"Anything that xacro would add is left out. {_unexpanded(self._leftover)}"
            )
        structure.warnings += warnings
        return structure

    def _refuse_definitions(self, *_: object) -> None:
        self._line = self._parser.CurrentLineNumber
        raise ValueError(
            "Entities and other definitions in a DOCTYPE are refused. Expand them first."
        )

    def _start(self, tag: str, attributes: _Attributes) -> None:
        depth = self._depth = self._depth + 1
        if depth > MAX_DEPTH:
            raise ValueError(f"Elements are nested more than {MAX_DEPTH} deep.")
        if depth > 2:
            if self._joint:
                self._start_in_joint(tag, attributes)
            elif self._in_leftover:
                self._start_in_leftover(tag)
            return
        self._line = self._parser.CurrentLineNumber
        self._in_leftover = tag if tag.startswith(self._xacro_prefixes) else ""
        if depth == 1:
            self._start_robot(tag, attributes)
        elif self._in_leftover:
            self._start_in_leftover(tag)
        else:
            self._start_at_top(tag.removeprefix(self._prefix), attributes)

    def _start_robot(self, tag: str, attributes: _Attributes) -> None:
        if self._in_leftover:
            raise ValueError(_unexpanded(tag))
        if tag.rpartition(":")[2] != "robot":
            way_on = _FROM_MUJOCO if tag.startswith("mujoco") else ""
            raise ValueError(
                f"The outermost element is <{tag:.80}>, but a URDF's is <robot>.{way_on}"
            )
        self._prefix = tag.removesuffix("robot")
        for key, value in attributes.items():
            if key.startswith("xmlns:") and "xacro" in value:
                self._xacro_prefixes = ("xacro:", key.removeprefix("xmlns:") + ":")
        version = re.findall(r"[0-9]{1,9}", attributes.get("version", "")[:20])
        self._limits_default_to_zero = list(map(int, version)) < [1, 2]

    def _start_in_leftover(self, tag: str) -> None:
        """A tag of xacro's may stay only if it shows no sign of making links or joints."""
        if tag.rpartition(":")[2] in ("macro", "include", "link", "joint"):
            raise ValueError(_unexpanded(self._in_leftover))
        self._leftover = self._leftover or self._in_leftover

    def _start_at_top(self, tag: str, attributes: _Attributes) -> None:
        if tag in ("link", "joint"):
            if len(self._links if tag == "link" else self._joints) == MAX_LINKS:
                raise ValueError(f"There are more {tag}s than the limit of {MAX_LINKS:,}.")
            name = _attribute({tag: attributes}, tag, "name")
            if tag == "link":
                self._links.append(name)
            else:
                self._keep(tag, attributes)
        elif "name" in attributes and slips.resembles(tag, "joint"):
            self._warnings.append(
                f"line {self._line}: <{tag} name={attributes['name']!r:.80}> is not read. Did you "
                "mean <joint>?"
            )

    def _start_in_joint(self, tag: str, attributes: _Attributes) -> None:
        name = tag.removeprefix(self._prefix)
        if self._depth > 3:
            self._note_stray(self._part, name, f"<{tag:.80}>")
            return
        self._part = name
        if name not in _JOINT_PARTS:
            if tag.startswith(self._xacro_prefixes):
                raise ValueError(_unexpanded(tag))
            self._note_stray("joint", name, f"<{tag:.80}>")
        elif name not in self._joint:  # as in ROS, the first of a kind counts
            self._keep(name, attributes)
            self._parser.CharacterDataHandler = self._note_text

    def _keep(self, tag: str, attributes: _Attributes) -> None:
        self._joint[tag] = attributes
        if not _USUAL[tag].issuperset(attributes):
            for key, value in attributes.items():
                if key not in _USUAL[tag]:
                    self._note_stray(tag, key, f"{key:.80}={value!r:.80}")

    def _note_text(self, text: str) -> None:
        if self._depth == 3 and _NUMBER.search(text[:200]):
            self._note_stray(self._part, "", f"The text {text.strip()!r:.80}")

    def _note_stray(self, owner: str, name: str, as_written: str) -> None:
        if owner in self._joint and name not in _UNREAD and len(self._strays) < _MOST_STRAYS:
            self._strays.append(slips.Stray(owner, name, as_written))

    def _end(self, _: str) -> None:
        self._depth -= 1
        if not self._joint:
            return
        if self._depth == 2:
            self._parser.CharacterDataHandler = None
        elif self._depth == 1:
            joint = _joint(self._joint, self._limits_default_to_zero)
            self._joints.append(joint)
            if self._strays:
                self._warn_of_slips(joint)
            self._joint, self._strays = {}, []

    def _warn_of_slips(self, joint: Joint) -> None:
        used = list(slips.PARTS) if joint.kind in MOVING else ["origin"]
        for slip in slips.among(self._strays, self._joint, used):
            self._warnings.append(f"line {self._line}: Joint {joint.name!r}: {slip}")


def _unexpanded(tag: str) -> str:
    return f"<{tag:.80}> has not been expanded. {_RUN_XACRO}"


def _joint(parts: dict[str, _Attributes], limits_default_to_zero: bool) -> Joint:
    name = parts["joint"]["name"]
    axis: tuple[float, ...] = (1.0, 0.0, 0.0)
    limits, mimic = None, None
    try:
        kind = _attribute(parts, "joint", "type")
        parent, child = _attribute(parts, "parent", "link"), _attribute(parts, "child", "link")
        origin = _numbers(parts, "origin", "xyz", (0.0, 0.0, 0.0)) + _orientation(parts)
        if kind in MOVING:
            axis = _numbers(parts, "axis", "xyz", axis)
        if kind in MOVING and "mimic" in parts:
            (multiplier,) = _numbers(parts, "mimic", "multiplier", (1.0,))
            (offset,) = _numbers(parts, "mimic", "offset", (0.0,))
            mimic = (_attribute(parts, "mimic", "joint"), multiplier, offset)
        if kind in ("revolute", "prismatic") and parts.get("limit", {}).keys() & {"lower", "upper"}:
            absent = 0.0 if limits_default_to_zero else math.inf
            limits = _numbers(parts, "limit", "lower", (0.0 - absent,))
            limits += _numbers(parts, "limit", "upper", (absent,))
    except ValueError as error:
        raise ValueError(f"Joint {name!r}: {error}") from None
    # Exporters write 0 or -1 for a speed that they do not know.
    text = parts.get("limit", {}).get("velocity", "").strip()
    speed = float(text) if _NUMBER.fullmatch(text) and float(text) > 0 else None
    return Joint(
        name, parent, child, kind, origin, axis, limits=limits, mimic=mimic, velocity_limit=speed
    )


def _orientation(parts: dict[str, _Attributes]) -> tuple[float, ...]:
    if "rpy" not in parts.get("origin", ()):
        return _numbers(parts, "origin", "quat_xyzw", (0.0, 0.0, 0.0, 1.0))
    if "quat_xyzw" in parts["origin"]:
        raise ValueError("<origin> has both rpy and quat_xyzw. Keep one.")
    angles = _numbers(parts, "origin", "rpy", (0.0, 0.0, 0.0))
    return tuple(_FROM_EULER.run(euler.options("xyz"), None, angles).tolist())


def _attribute(parts: dict[str, _Attributes], tag: str, key: str) -> str:
    if tag not in parts:
        raise ValueError(f"it has no <{tag}>.")
    text = parts[tag].get(key, "")
    if not text:
        raise ValueError(f"<{tag}> has no {key}.")
    if "${" in text or "$(" in text:
        raise ValueError(
            f"<{tag}> has {key}={text!r:.80}, which has not been expanded. {_RUN_XACRO}"
        )
    return text


def _numbers(
    parts: dict[str, _Attributes], tag: str, key: str, default: tuple[float, ...]
) -> tuple[float, ...]:
    """As many numbers as `default` has. Only a limit may be infinite."""
    if key not in parts.get(tag, ()):
        return default
    text = parts[tag][key] and _attribute(parts, tag, key)
    words = text.split(maxsplit=len(default))
    if len(words) == len(default) and all(map(_NUMBER.fullmatch, words)):
        numbers = tuple(map(float, words))
        if tag == "limit" or all(map(math.isfinite, numbers)):
            return numbers
    wanted = "a number" if len(default) == 1 else f"{len(default)} numbers with spaces between"
    hint = " Write decimals with a point, and use no commas." if "," in text else ""
    raise ValueError(f"<{tag}> has {key}={text!r:.80}, but needs {wanted}.{hint}")
