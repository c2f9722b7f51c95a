from numpy import int64
from numpy.typing import NDArray

from .._core.types import Doubles

def read(messages: object, static: bool) -> tuple[list[str], NDArray[int64] | None, Doubles]: ...
