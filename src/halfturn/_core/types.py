"""Names for annotations. Only type checkers import this module."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike as ArrayLike
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Doubles: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
AnyArray: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Shape: TypeAlias = tuple[int, ...]
Frame: TypeAlias = Literal["body", "world"]
PoseFrame: TypeAlias = Literal["body", "world", "aligned"]
Outside: TypeAlias = Literal["raise", "nan", "hold", "extrapolate"]
Layout: TypeAlias = Literal["columns", "rows"]
Message = TypeVar("Message")
Out = TypeVar("Out", bound=Floats)

# Input that is sure to give float64, and float32. Each names two kinds of array, since from one
# alone mypy would infer the type of a call in the argument, such as np.zeros(4, np.float32).
ToDoubles: TypeAlias = (
    Doubles | NDArray[np.integer[Any]] | float | Sequence[float | Sequence[float]]
)
ToSingles: TypeAlias = Singles | NDArray[np.void] | np.float32 | float  # records give no result


class Quantity(Protocol):
    """pint's, which is an array only when the program runs."""

    def m_as(self, units: Any, /) -> Any: ...


Numbers: TypeAlias = ArrayLike | Quantity | Sequence[Quantity | float]
Times: TypeAlias = Numbers | date | timedelta | Sequence[date | timedelta]


# SciPy's classes are described and not imported: without its stubs they would match anything.
class RotationLike(Protocol):
    """Our `Rotation`, or SciPy's."""

    def as_rotvec(self) -> Any: ...
    def as_mrp(self) -> Any: ...


class TransformLike(Protocol):
    """Our `RigidTransform`, or SciPy's."""

    def as_components(self) -> Any: ...
    def as_exp_coords(self) -> Any: ...


if TYPE_CHECKING:
    from typing_extensions import Self

    class FloatOrArray(Doubles, float):  # type: ignore[misc]
        """A float for one row and an array for a batch, as only the caller can tell.

        A union could be used as neither. This class, which does not exist, can be used as both.
        """

        def __neg__(self) -> Self: ...
        def __abs__(self) -> Self: ...
        def __add__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __radd__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __sub__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __rsub__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __mul__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __rmul__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __truediv__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __rtruediv__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __mod__(self, other: ArrayLike, /) -> Self: ...
        def __pow__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __iadd__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __isub__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __imul__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
        def __itruediv__(self, other: ArrayLike, /) -> Self: ...  # type: ignore[override]
