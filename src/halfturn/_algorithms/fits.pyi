from typing import Any

from .._core.types import Doubles

def align_vectors(
    a: object, b: object, weights: object, return_sensitivity: bool, refuse_ties: bool, /
) -> tuple[Any, ...] | None: ...
def align_points(
    a: object, b: object, weights: object, scale: bool, skip_gaps: bool, /
) -> tuple[Any, ...] | None: ...
def means(rows: Doubles, weights: object, kept: int, refuse_ties: bool, /) -> Doubles | None: ...
