"""Finds the slips of the pen that would silently leave a default in a URDF's joint.

Other tools add their own tags and attributes. So a name counts as a slip only if it looks like one
that the joint uses and lacks.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping, Sequence

# The parts of a joint that have defaults, with their attributes.
PARTS = {
    "origin": ("xyz", "rpy"),
    "axis": ("xyz",),
    "limit": ("lower", "upper", "velocity"),
    "mimic": ("multiplier", "offset"),
}
# What other formats call the same things.
_OTHER_NAMES = {
    "origin": ("pose", "xyz", "rpy"),
    "limit": ("range", "lower", "upper"),
    "xyz": ("x", "y", "z", "pos", "position", "translation"),
    "rpy": ("roll", "pitch", "yaw", "ypr", "euler", "rotation", "orientation", "quat", "wxyz"),
    "lower": ("min", "lower_limit", "range"),
    "upper": ("max", "upper_limit", "range"),
    "velocity": ("vel", "speed"),
    "multiplier": ("ratio", "factor", "scale"),
}


class Stray(NamedTuple):
    """Something in a joint that is not read."""

    owner: str  # the tag of the element that has it
    name: str  # which is empty for text
    as_written: str


def resembles(name: str, meant: str) -> bool:
    name = name.lower()
    if name in _OTHER_NAMES.get(meant, ()):
        return True
    if name[:1] != meant[0] or len(name) > 2 * len(meant) or ":" in name:
        return False
    from difflib import SequenceMatcher

    return sorted(name) == sorted(meant) or SequenceMatcher(None, name, meant).ratio() > 0.66


def among(
    strays: Sequence[Stray], parts: Mapping[str, Mapping[str, str]], used: Sequence[str]
) -> Iterator[str]:
    """The slips in a joint that has `parts`, and whose kind has a use for the tags in `used`."""
    for owner, name, as_written in strays:
        tags = [tag for tag in used if name == tag or (owner == "joint" and resembles(name, tag))]
        meant = [f"<{tag}>" for tag in tags if tag not in parts]
        if owner in used:
            given = [key.replace("quat_xyzw", "rpy") for key in parts[owner]]
            lacking = [key for key in PARTS[owner] if key not in given]
            keys = [key for key in lacking if resembles(name, key) or not name]
            meant += [f'<{owner} {key}="...">' for key in keys]
        if meant:
            yield f"{as_written} in <{owner}> is not read. Did you mean {' or '.join(meant)}?"
