from collections.abc import Mapping, Sequence
from typing import Any, final

from typing_extensions import Never, Self, disjoint_base

from .._core.engine import Operation
from .._core.types import Doubles, Flags, FloatOrArray, Numbers, TransformLike
from .._robots import KinematicTree
from .._robots.arguments import Configuration

@final
class Tables:
    def __new__(cls, robot: KinematicTree, *arguments: object) -> Self: ...

@final
class Search(Operation):
    def __init__(self, owner: Tables, follows: bool, form: int) -> None: ...

@final
class Solution:
    def __init__(self, *args: Never, **kwargs: Never) -> None: ...
    @property
    def q(self) -> Doubles: ...
    @property
    def base(self) -> Doubles: ...
    @property
    def reached(self) -> Flags: ...
    @property
    def distance(self) -> FloatOrArray: ...
    @property
    def angle(self) -> FloatOrArray: ...
    def __getstate__(self) -> tuple[Any, ...]: ...
    def __setstate__(self, state: object) -> None: ...

@disjoint_base
class InverseKinematics:
    def __init__(
        self,
        robot: KinematicTree,
        link: str | Sequence[str],
        *,
        weights: Numbers | None = None,
        free_axis: Numbers | None = None,
        limits: Numbers | Mapping[str, Numbers] | None = None,
        rest: Configuration | None = None,
        rest_weight: float | None = None,
        floating: bool = False,
        tolerance: float = 1e-6,
        attempts: int | None = None,
    ) -> None: ...
    @property
    def robot(self) -> KinematicTree: ...
    @property
    def link(self) -> str | tuple[str, ...]: ...
    def solve(
        self,
        target: Numbers | TransformLike,
        start: Configuration | None = None,
        *,
        max_step: Configuration | None = None,
        base: Numbers | TransformLike | None = None,
        scalar_first: bool = False,
    ) -> Solution: ...
    def follow(
        self,
        target: Numbers | TransformLike,
        start: Configuration | None = None,
        *,
        max_step: Configuration | None = None,
        base: Numbers | TransformLike | None = None,
        scalar_first: bool = False,
        axis: int = 0,
    ) -> Solution: ...
    def __getstate__(self) -> tuple[Any, ...]: ...
    def __setstate__(self, state: object) -> None: ...
