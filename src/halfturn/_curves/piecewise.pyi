from typing import Any, final

from .._classes.rigid_transform import RigidTransform
from .._classes.rotation import Rotation
from .._core.engine import Operation
from .._core.types import AnyArray, Doubles, Floats
from .._times.reading import Stamps

AT_REST: int
POSITIONS: int

def row_of(members: object, name: str, classes: tuple[type, ...], hint: str) -> Any: ...
def numbers_of(members: Rotation | RigidTransform) -> Doubles: ...
def transforms_of(rows: Doubles) -> RigidTransform: ...
def resample(
    operation: Operation,
    normalize: Operation,
    times: object,
    rows: object,
    new_times: object,
    axis: int,
    outside: str,
    max_gap: object,
    options: int,
    out: Floats | None,
) -> Floats: ...

@final
class Timeline:
    stamps: Stamps
    knots: Doubles
    def __new__(cls, given: object, count: int, member: str) -> Timeline: ...
    def times(self) -> AnyArray: ...

@final
class Piecewise:
    @property
    def tables(self) -> tuple[Doubles, ...]: ...
    @staticmethod
    def of_cubics(
        operation: Operation,
        timeline: Timeline,
        tables: tuple[Doubles, ...],
        identity: Rotation | RigidTransform | None = None,
    ) -> Piecewise: ...
    @staticmethod
    def of_segments(
        members: object, timeline: Timeline, extrapolate: bool, screw: bool
    ) -> Piecewise: ...
    def members(self) -> Rotation | RigidTransform: ...
    def at(self, times: object, options: int = 0) -> Any: ...
    def move(self, times: object, points: object) -> Floats: ...
