from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import IO, Any, final

from typing_extensions import Self, disjoint_base

from .._core.engine import Operation
from .._core.types import Doubles, Floats, Numbers, PoseFrame, TransformLike
from .arguments import Configuration
from .joint import Joint
from .structure import MAX_LINKS as MAX_LINKS
from .structure import Structure

@final
class Tables:
    def __new__(cls, structure: Structure) -> Self: ...

@final
class Kinematics(Operation):
    def __init__(
        self, owner: Tables, kernel: int, links: str | tuple[str, ...] | None, given: int
    ) -> None: ...

@final
class Skeleton(Operation):
    def __init__(self, parents: object) -> None: ...

@disjoint_base
class KinematicTree:
    def __init__(
        self,
        edges: Iterable[Joint],
        joints: Iterable[str] | None = None,
        *,
        hold: Mapping[str, Numbers] | None = None,
    ) -> None: ...
    @classmethod
    def from_urdf(
        cls,
        source: str | bytes | PathLike[str] | IO[str] | IO[bytes],
        joints: Iterable[str] | None = None,
        *,
        hold: Mapping[str, Numbers] | None = None,
    ) -> Self: ...
    @classmethod
    def from_mujoco(
        cls,
        model: Any,
        root: str | None = None,
        joints: Iterable[str] | None = None,
        *,
        hold: Mapping[str, Numbers] | None = None,
    ) -> Self: ...
    @property
    def links(self) -> tuple[str, ...]: ...
    @property
    def joints(self) -> tuple[str, ...]: ...
    @property
    def limits(self) -> Doubles: ...
    @property
    def velocity_limits(self) -> Doubles: ...
    @property
    def edges(self) -> tuple[Joint, ...]: ...
    def forward(
        self,
        q: Configuration,
        link: str | Sequence[str] | None = None,
        *,
        base: Numbers | TransformLike | None = None,
        scalar_first: bool = False,
        out: Floats | None = None,
    ) -> Floats: ...
    def jacobian(
        self,
        q: Configuration,
        link: str | Sequence[str],
        *,
        frame: PoseFrame = "body",
        base: Numbers | TransformLike | None = None,
        linear_first: bool = False,
        scalar_first: bool = False,
        out: Floats | None = None,
    ) -> Floats: ...
    def velocity(
        self,
        q: Configuration,
        rates: Configuration,
        link: str | Sequence[str] | None = None,
        *,
        frame: PoseFrame = "body",
        base: Numbers | TransformLike | None = None,
        base_velocity: Numbers | None = None,
        linear_first: bool = False,
        scalar_first: bool = False,
        out: Floats | None = None,
    ) -> Floats: ...
    def _edge_poses(self, q: Configuration) -> tuple[list[Joint], list[Joint], Doubles]: ...
    def __getstate__(self) -> tuple[Any, ...]: ...
    def __setstate__(self, state: object) -> None: ...

def skeleton_of(parents: object) -> Skeleton: ...
def tall_jacobians(
    tree: KinematicTree,
    links: tuple[str, ...],
    q: Configuration,
    base: object,
    options: int,
    out: Floats | None,
) -> Floats: ...
