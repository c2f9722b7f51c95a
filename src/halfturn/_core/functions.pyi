from collections.abc import Callable
from typing import Any, TypeVar, final

from typing_extensions import Self

from .engine import Operation

__pyx_capi__: dict[str, object]

SWITCHES: dict[str, int]
CHOICES: dict[str, dict[str, int]]

_Function = TypeVar("_Function", bound=Callable[..., Any])

@final
class RowFunction:
    __name__: str
    def __new__(cls, declaration: Callable[..., Any]) -> Self: ...
    def __call__(self, *values: Any, **keywords: Any) -> Any: ...
    def __get__(self, instance: object, owner: type | None = None, /) -> Any: ...
    @property
    def operation(self) -> Operation: ...

def row_function(declaration: _Function) -> _Function: ...
