from typing import Any, Literal, overload

from typing_extensions import disjoint_base

from .._core.types import (
    Doubles,
    Floats,
    Numbers,
    Out,
    Outside,
    Times,
    TransformLike,
)
from .._robots import KinematicTree

_Unit = Literal["s", "ms", "us", "ns"]
# ROS's stamps have no type in common.
_Times = Times | Any

__pyx_capi__: dict[str, object]

@disjoint_base
class FrameTree:
    def __init__(self, unit: _Unit = "s", history: _Times | None = None) -> None: ...
    @property
    def unit(self) -> _Unit: ...
    @property
    def history(self) -> float | None: ...
    @property
    def parents(self) -> dict[str, str]: ...
    def set_static(
        self, parent: str, child: str, pose: Numbers | TransformLike, *, scalar_first: bool = False
    ) -> None: ...
    def add(
        self,
        parent: str,
        child: str,
        times: _Times,
        poses: Numbers | TransformLike,
        *,
        scalar_first: bool = False,
    ) -> None: ...
    def add_msg(
        self, messages: object, static: bool = False, *, invalid: Literal["raise", "skip"] = "raise"
    ) -> None: ...
    def add_joints(self, robot: KinematicTree, times: _Times | None, q: object) -> None: ...
    def remove(self, child: str) -> None: ...
    def clear(self) -> None: ...
    def can_lookup(
        self,
        target: str,
        source: str,
        times: _Times | None = None,
        *,
        max_gap: _Times | None = None,
    ) -> Any: ...
    @overload
    def lookup(
        self,
        target: str,
        source: str,
        times: _Times | None = None,
        *,
        outside: Outside = "raise",
        max_gap: _Times | None = None,
        target_time: _Times | None = None,
        fixed: str | None = None,
        scalar_first: bool = False,
        out: None = None,
    ) -> Doubles: ...
    @overload
    def lookup(
        self,
        target: str,
        source: str,
        times: _Times | None = None,
        *,
        outside: Outside = "raise",
        max_gap: _Times | None = None,
        target_time: _Times | None = None,
        fixed: str | None = None,
        scalar_first: bool = False,
        out: Out,
    ) -> Out: ...
    @overload
    def apply(
        self,
        target: str,
        source: str,
        times: _Times | None,
        points: Numbers,
        *,
        outside: Outside = "raise",
        max_gap: _Times | None = None,
        target_time: _Times | None = None,
        fixed: str | None = None,
        scalar_first: bool = False,
        out: None = None,
    ) -> Floats: ...
    @overload
    def apply(
        self,
        target: str,
        source: str,
        times: _Times | None,
        points: Numbers,
        *,
        outside: Outside = "raise",
        max_gap: _Times | None = None,
        target_time: _Times | None = None,
        fixed: str | None = None,
        scalar_first: bool = False,
        out: Out,
    ) -> Out: ...
    def span(self, target: str, source: str) -> tuple[float, float] | None: ...
    def __reduce__(self) -> tuple[Any, ...]: ...
    def __getstate__(self) -> tuple[Any, ...]: ...
    def __setstate__(self, state: object) -> None: ...
