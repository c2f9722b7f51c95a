from collections.abc import Sequence
from typing import final

from typing_extensions import Self

from ._engine import Operation
from ._rotation import Rotation
from ._types import Doubles

@final
class Piecewise:
    def __new__(
        cls,
        operation: Operation,
        knots: Doubles,
        tables: Sequence[Doubles],
        fractions: bool,
        extrapolate: bool,
    ) -> Self: ...
    def at(self, times: float | Doubles) -> Rotation | Doubles | None: ...
