"""Reads the links and joints of a URDF file. It opens no other file, and expands no entity."""

from __future__ import annotations

import codecs
import math
import os
import re
from typing import TYPE_CHECKING, Any
from xml.parsers import expat

from .._core import euler
from .._core.engine import Operation
from .joint import MOVING, Joint
from .structure import Structure

if TYPE_CHECKING:
    from collections.abc import Iterable

    _Attributes = dict[str, str]

MAX_BYTES = 64 * 2**20
MAX_LINKS = 100_000
MAX_DEPTH = 200
MAX_ATTRIBUTES = 10_000  # of one element, which the parser keeps all at once

# A number has one way to match, so a long one that does not is refused in linear time.
_NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.ASCII | re.I)
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
# Python knows these as encodings, but they are not sets of characters.
_ESCAPES = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7")
# ROS accepts "--" in a comment, and a declaration after one, though XML does not. So these are
# taken out first. So is a plain DOCTYPE, under which the parser would skip unknown entities.
_IGNORED = re.compile(
    r"<(?:!--.*?(?:(-->)|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|(?:\?xml\s|!DOCTYPE)[^<>\[]*(>))", re.S
)
_CROWDED = re.compile(rf"<(?:[^<=]*=){{{MAX_ATTRIBUTES + 1}}}")
_JOINT_PARTS = ("parent", "child", "origin", "axis", "limit", "mimic")
_FROM_EULER = Operation("quat_from_euler", "rpy")
_RUN_XACRO = "Run xacro on the file first, as in: xacro robot.urdf.xacro > robot.urdf"


def read(source: Any, joints: Iterable[str] | None) -> Structure:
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
        document = _Document(_text(source))
        structure = Structure(document.joints, joints, document.links)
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
    """Editors change the encoding and leave its declaration, so that is only a hint."""
    for wide in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if data.startswith(tuple(first.encode(wide) for first in "\ufeff< \t\r\n")):
            return data.decode(wide, "replace")
    for encoding in ("utf-8", *_declared_encoding(data), "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeError:
            continue
    return data.decode("latin-1")


def _declared_encoding(data: bytes) -> list[str]:
    match = _ENCODING.match(data[:200])
    try:
        name = codecs.lookup(match[1].decode() if match else "utf-8").name
        return [name] if name not in _ESCAPES and b"<?xml ".decode(name) == "<?xml " else []
    except (LookupError, UnicodeError):
        return []


class _Document:
    """The links and joints at the top level. Nothing else is kept, so memory follows their count.

    Namespaces are not resolved, since Gazebo's tags often use prefixes that are never declared.
    """

    def __init__(self, text: str) -> None:
        self.links: list[str] = []
        self.joints: list[Joint] = []
        self._depth = 0
        self._prefix = ""
        self._xacro_prefixes: tuple[str, ...] = ("xacro:",)
        self._joint: dict[str, _Attributes] = {}  # the open <joint> and its parts, by tag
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

    def _refuse_definitions(self, *_: object) -> None:
        self._line = self._parser.CurrentLineNumber
        raise ValueError(
            "Entities and other definitions in a DOCTYPE are refused. Expand them first."
        )

    def _start(self, tag: str, attributes: _Attributes) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError(f"Elements are nested more than {MAX_DEPTH} deep.")
        if self._depth > (3 if self._joint else 2):
            return
        if not self._joint:
            self._line = self._parser.CurrentLineNumber
        if tag.startswith(self._xacro_prefixes):
            raise ValueError(f"<{tag:.80}> has not been expanded. {_RUN_XACRO}")
        if self._depth == 1:
            self._start_robot(tag, attributes)
            return
        tag = tag.removeprefix(self._prefix)
        if self._joint:
            if tag in _JOINT_PARTS:
                # As in ROS, the first of a kind counts.
                self._joint.setdefault(tag, attributes)
        elif tag in ("link", "joint"):
            if len(self.links if tag == "link" else self.joints) == MAX_LINKS:
                raise ValueError(f"There are more {tag}s than the limit of {MAX_LINKS:,}.")
            name = _attribute({tag: attributes}, tag, "name")
            if tag == "link":
                self.links.append(name)
            else:
                self._joint = {tag: attributes}

    def _start_robot(self, tag: str, attributes: _Attributes) -> None:
        if tag.rpartition(":")[2] != "robot":
            raise ValueError(f"The outermost element is <{tag:.80}>, but a URDF's is <robot>.")
        self._prefix = tag.removesuffix("robot")
        for key, value in attributes.items():
            if key.startswith("xmlns:") and "xacro" in value:
                self._xacro_prefixes = ("xacro:", key.removeprefix("xmlns:") + ":")

    def _end(self, _: str) -> None:
        self._depth -= 1
        if self._depth == 1 and self._joint:
            self.joints.append(_joint(self._joint))
            self._joint = {}


def _joint(parts: dict[str, _Attributes]) -> Joint:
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
        if kind in ("revolute", "prismatic"):
            limits = _numbers(parts, "limit", "lower", (-math.inf,))
            limits += _numbers(parts, "limit", "upper", (math.inf,))
    except ValueError as error:
        raise ValueError(f"Joint {name!r}: {error}") from None
    return Joint(name, parent, child, kind, origin, axis, limits=limits, mimic=mimic)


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
