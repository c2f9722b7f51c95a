from typing import Any, final

from numpy.typing import NDArray
from typing_extensions import Self

__pyx_capi__: dict[str, object]

SCALAR_FIRST: int
DEGREES: int
ASSUME_VALID: int
WORLD_FRAME: int
REFUSE_GAPS: int
CANONICAL: int
EXTRINSIC: int
AS_FLOAT64: int

@final
class Operation:
    def __new__(cls, name: str, *arguments: str) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def arguments(self) -> tuple[str, ...]: ...
    @property
    def row_kinds(self) -> tuple[str, ...]: ...
    @property
    def row_shapes(self) -> tuple[tuple[int, ...], ...]: ...
    def run(
        self,
        options: int,
        out: NDArray[Any] | None,
        first: object,
        second: object = None,
        third: object = None,
        fourth: object = None,
        /,
    ) -> NDArray[Any]: ...

def axes_option(first: int, second: int = 0, third: int = 0) -> int: ...
def available_paths() -> list[str]: ...
def choose_path(name: str) -> bool: ...
def current_path() -> str: ...
def accumulate(units: NDArray[Any], options: int) -> None: ...
def unflip(units: NDArray[Any], options: int) -> None: ...
def unwrap(turns: NDArray[Any], options: int) -> None: ...
def spline_rates(
    rotvecs: NDArray[Any], durations: NDArray[Any], rounds: int, tolerance: float
) -> NDArray[Any]: ...
