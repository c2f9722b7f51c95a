"""The errors of a tree of frames, and their wording."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from .._core import inputs
from .._times import nanoseconds, options

if TYPE_CHECKING:
    from collections.abc import Collection

_MOST_NAMES = 12


class FrameError(ValueError):
    """A frame is unknown, two frames are not connected, or an edge cannot be changed as asked.

    Examples
    --------
    >>> from halfturn import FrameError, FrameTree
    >>> frames = FrameTree()
    >>> frames.set_static("base", "lidar", [0, 1, 0, 0, 0, 0, 1])
    >>> try:
    ...     frames.lookup("base", "lider")
    ... except FrameError as error:
    ...     print(error)
    There is no frame 'lider'. The nearest name is 'lidar'.
    """

    __module__ = "halfturn"


class ExtrapolationError(FrameError):
    """An edge has no samples for a time that was asked.

    Attributes
    ----------
    parent, child : str
        The edge at fault.
    first, last : float or int
        The times of its first and last sample, in the tree's unit.

    Examples
    --------
    >>> from halfturn import ExtrapolationError, FrameTree
    >>> frames = FrameTree()
    >>> frames.add("map", "base", [50, 52], [0, 0, 0, 0, 0, 0, 1])
    >>> try:
    ...     frames.lookup("map", "base", 53)
    ... except ExtrapolationError as error:
    ...     print(error.child, error.last)
    base 52.0
    """

    __module__ = "halfturn"

    parent: str
    child: str
    first: float
    last: float


class Fault(NamedTuple):
    """An ht_frame_fault, with the question that met it."""

    names: list[str]
    time: int
    first: int
    last: int
    step: int
    target: str
    source: str
    where: str  # the time's place among the arguments
    tick: int

    def shown(self, time: int) -> str:
        return nanoseconds.with_unit(time, self.tick)

    def at_edge(self, opening: str, advice: str) -> ExtrapolationError:
        """`opening` is followed by the edge and its span."""
        parent, child = self.names
        span = f"samples from {nanoseconds.text(self.first, self.tick)} to {self.shown(self.last)}"
        if self.first == self.last:
            span = f"one sample, at {self.shown(self.last)}"
        error = ExtrapolationError(f"{opening} {edge(parent, child)}, which has {span}. {advice}")
        error.parent, error.child = parent, child
        error.first = nanoseconds.number(self.first, self.tick)
        error.last = nanoseconds.number(self.last, self.tick)
        return error


def edge(parent: str, child: str) -> str:
    return f"the edge from {parent!r} to {child!r}"


def unknown_frame(name: str, known: Collection[str]) -> FrameError:
    from difflib import get_close_matches

    # The frame may have been added since.
    nearest = get_close_matches(name, [other for other in known if other != name], 1, 0)
    hint = f"The nearest name is {nearest[0]!r}." if nearest else "The tree is empty."
    return FrameError(f"There is no frame {name!r}. {hint}")


def not_connected(fault: Fault) -> FrameError:
    return FrameError(
        f"{fault.target!r} and {fault.source!r} are in two trees that do not meet, with the roots "
        f"{fault.names[0]!r} and {fault.names[1]!r}. Add an edge between the trees."
    )


def loop(fault: Fault) -> FrameError:
    names = [repr(name) for name in fault.names[:_MOST_NAMES]]
    if len(fault.names) > _MOST_NAMES:
        names.append(f"{len(fault.names) - _MOST_NAMES:,} more")
    return FrameError(
        f"The frames {inputs.listed(names, 'and')} form a loop, in which each is the "
        "child of the next. Remove one of their edges."
    )


def no_common_time(fault: Fault) -> ExtrapolationError:
    opening = (
        f"The edges between {fault.target!r} and {fault.source!r} have no time in common. The "
        "first to end is"
    )
    return fault.at_edge(opening, "Check that all the stamps come from one clock.")


def out_of_span(fault: Fault, outside: str) -> ExtrapolationError:
    early = fault.time < fault.first
    distance = fault.shown(fault.first - fault.time if early else fault.time - fault.last)
    side = "before the start" if early else "past the end"
    advice = options.BEYOND_ADVICE
    if outside == "extrapolate":
        advice = "One sample gives no rate to extrapolate with."
    return fault.at_edge(
        f"{fault.where} is {fault.shown(fault.time)}, {distance} {side} of", advice
    )


def step_too_long(fault: Fault) -> ExtrapolationError:
    opening = (
        f"{fault.where} is {fault.shown(fault.time)}, in a step of {fault.shown(fault.step)} in"
    )
    return fault.at_edge(opening, f"That is longer than max_gap. {options.LONG_STEP_ADVICE}")


def bad_name(parent: str, child: str) -> FrameError:
    return FrameError(
        f"A frame's name must not be empty or hold a null character, as in {edge(parent, child)}."
    )


def own_parent(child: str) -> FrameError:
    return FrameError(f"{child!r} cannot be its own parent, which would be a loop.")


def other_kind(child: str, is_static: bool) -> FrameError:
    state = "is static, and takes no samples" if is_static else "has samples, and cannot be static"
    return FrameError(
        f"The edge to {child!r} {state}. To replace it, call remove({child!r}) first."
    )


def no_edge(name: str) -> FrameError:
    return FrameError(f"{name!r} is a root, so it has no edge to remove. Remove its children.")


def not_a_message(value: object, where: str) -> TypeError:
    hint = " For poses without a child_frame_id, use add." if hasattr(value, "header") else ""
    return TypeError(
        f"{where} must be a TransformStamped, TFMessage or Odometry message, but is of type "
        f"{type(value).__name__}.{hint}"
    )


def warn_of_skipping(count: int, fault: Exception) -> None:
    some = (
        "1 transform was left out:" if count == 1 else f"{count:,} transforms were left out. One:"
    )
    options.warn(f"{some} {fault}")


def warn_of_history(parent: str, child: str, outdated: int, newest: int, tick: int) -> None:
    options.warn(
        f"The history dropped all the new samples of {edge(parent, child)}. They end at "
        f"{nanoseconds.with_unit(outdated, tick)}, but the edge already has one at "
        f"{nanoseconds.with_unit(newest, tick)}. If the clock has jumped back, or that stamp is "
        "wrong, call clear()."
    )
