from collections.abc import Callable
from typing import Any, final

FOR_FAMILY: dict[type, type]

def standing_in(value: Any) -> Any: ...

@final
class Method:
    def __new__(
        cls,
        stand_in: type,
        ours: Callable[..., Any],
        fallback: Callable[..., Any],
        first: str | None,
        rebuild: Callable[[Any, Any], Any] | None,
        /,
    ) -> Method: ...
    def __call__(self, *args: Any, **keywords: Any) -> Any: ...
    def __get__(self, instance: object, owner: type | None = None, /) -> Callable[..., Any]: ...
