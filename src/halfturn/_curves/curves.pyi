from functools import cached_property
from types import GenericAlias
from typing import Generic, Literal, TypeAlias, overload

from typing_extensions import TypeVar

from .._classes.rigid_transform import RigidTransform
from .._classes.rotation import Rotation
from .._core.types import (
    AnyArray,
    Doubles,
    Floats,
    Numbers,
    RotationLike,
    Singles,
    Times,
    ToDoubles,
    ToSingles,
    TransformLike,
)

_Member_co = TypeVar("_Member_co", covariant=True, default=Rotation)

class _Curve:
    @cached_property
    def times(self) -> AnyArray: ...
    def __class_getitem__(cls, item: object) -> GenericAlias: ...

class Slerp(_Curve, Generic[_Member_co]):
    @cached_property
    def rotvecs(self) -> Doubles: ...
    @overload
    def __init__(
        self: Slerp[Rotation],
        times: Times,
        rotations: RotationLike,
        *,
        extrapolate: bool = False,
        screw: bool = False,
    ) -> None: ...
    @overload
    def __init__(
        self: Slerp[RigidTransform],
        times: Times,
        rotations: TransformLike,
        *,
        extrapolate: bool = False,
        screw: bool = False,
    ) -> None: ...
    @property
    def timedelta(self) -> AnyArray: ...
    @property
    def rotations(self) -> Rotation: ...
    def __call__(self, times: Times) -> _Member_co: ...
    @overload
    def apply(self, times: Times, points: ToDoubles) -> Doubles: ...  # type: ignore[overload-overlap]
    @overload
    def apply(self, times: Times, points: ToSingles) -> Singles: ...
    @overload
    def apply(self, times: Times, points: Numbers) -> Floats: ...

class _Spline(_Curve):
    MAX_ITER: int
    TOL: float

class RotationSpline(_Spline):
    def __init__(self, times: Times, rotations: RotationLike) -> None: ...
    @property
    def rotations(self) -> Rotation: ...
    @overload
    def __call__(self, times: Times, order: Literal[0] = 0) -> Rotation: ...
    @overload
    def __call__(self, times: Times, order: Literal[1, 2]) -> Doubles: ...
    @overload
    def __call__(self, times: Times, order: int) -> Rotation | Doubles: ...

_Axes: TypeAlias = Literal["body", "aligned"]

class PoseSpline(_Spline):
    def __init__(self, times: Times, poses: TransformLike, *, at_rest: bool = False) -> None: ...
    @property
    def poses(self) -> RigidTransform: ...
    @overload
    def __call__(
        self,
        times: Times,
        order: Literal[0] = 0,
        *,
        frame: _Axes = "body",
        linear_first: bool = False,
    ) -> RigidTransform: ...
    @overload
    def __call__(
        self,
        times: Times,
        order: Literal[1, 2],
        *,
        frame: _Axes = "body",
        linear_first: bool = False,
    ) -> Doubles: ...
    @overload
    def __call__(
        self, times: Times, order: int, *, frame: _Axes = "body", linear_first: bool = False
    ) -> RigidTransform | Doubles: ...
