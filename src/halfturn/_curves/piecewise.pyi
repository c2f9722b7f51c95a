from typing import Any, final

from numpy.typing import NDArray

from .._classes.rigid_transform import RigidTransform
from .._classes.rotation import Rotation
from .._core.engine import Operation
from .._core.types import Doubles, Floats
from .timeline import Timeline

AT_REST: int
POSITIONS: int
IN_LONG_STEP: int
BEYOND_FLOATS: int

def first_bad_knot(knots: Doubles, may_repeat: bool) -> int: ...
def coarse_spacing(first: float, last: float, steps: int, time: float) -> float: ...
def count_times(times: NDArray[Any], clock: dict[str, Any]) -> Doubles: ...
def row_of_members(members: object, may_move: bool) -> Rotation | RigidTransform: ...
def rows_of_poses(poses: object) -> Doubles: ...
def transforms_of(rows: Doubles) -> RigidTransform: ...
def resample(
    operation: Operation,
    timeline: Timeline,
    samples: NDArray[Any],
    axis: int,
    asked: int,
    chosen: NDArray[Any] | None,
    times: tuple[NDArray[Any], dict[str, Any]],
    outside: int,
    longest_step: float,
    options: int,
    out: Floats | None,
) -> Floats: ...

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
