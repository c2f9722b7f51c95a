"""Takes numbers out of other libraries' containers, and finds their masks. None is imported."""

from __future__ import annotations

import datetime
import sys
from collections import deque
from itertools import chain
from typing import Any

import numpy as np

MOST_DIMENSIONS = 64
LISTS = (list, tuple, deque)
# What can hold neither a mask nor a unit.
PLAIN = frozenset({float, int, bool, complex, str, np.ndarray, *np.sctypeDict.values()})
_PLAIN_LISTS = frozenset(LISTS)


def _loaded(module: str, name: str) -> Any:
    """A class for isinstance. Nobody holds an instance unless its module is imported already."""
    return getattr(sys.modules.get(module), name, ())


def is_lazy(value: object) -> bool:
    """Whether `value` is a Dask array."""
    return isinstance(value, _loaded("dask.array", "Array"))


def is_masked(value: object) -> bool:
    return isinstance(
        value, (_loaded("numpy.ma", "MaskedArray"), _loaded("astropy.utils.masked", "Masked"))
    )


def is_pandas(value: object) -> bool:
    kinds = (_loaded("pandas", name) for name in ("DataFrame", "Series", "Index"))
    return isinstance(value, (*kinds, _loaded("pandas.api.extensions", "ExtensionArray")))


def is_missing(item: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and (item is pandas.NA or item is pandas.NaT)


def is_gap(item: object) -> bool:
    """Whether an item of a sequence of times stands for one that is missing."""
    return item is None or is_missing(item) or item is _loaded("numpy.ma", "masked")


def kind_of(value: object) -> str | None:
    """NumPy's letter for the type that `value` says that it holds."""
    return getattr(getattr(value, "dtype", None), "kind", None)


def is_plain(rows: Any) -> bool:
    """Whether NumPy can read these nested lists and lose nothing."""
    # pandas and astropy import numpy.ma.
    if "numpy.ma" not in sys.modules and "pint" not in sys.modules:
        return True
    for _ in range(MOST_DIMENSIONS):
        types = set(map(type, rows))
        if types <= PLAIN:
            return True
        if not types <= _PLAIN_LISTS:
            if not all(issubclass(found, LISTS) for found in types - PLAIN):
                return False
            rows = [row for row in rows if isinstance(row, LISTS)]
        rows = list(chain.from_iterable(rows))
    return True


def contents(value: Any) -> Any:
    """The array inside xarray's, Dask's or pandas' wrapper, which may have a unit or a mask."""
    if isinstance(value, (_loaded("xarray", "DataArray"), _loaded("xarray", "Variable"))):
        value = value.data
    if is_lazy(value):
        return value.compute()
    if isinstance(value, _loaded("pandas", "Series")):
        inner = value.values if isinstance(value.dtype, np.dtype) else value.array
        return getattr(inner, "quantity", inner)  # as pint-pandas calls it
    return value


def split_mask(value: Any) -> tuple[Any, Any]:
    """What is under the mask, and the mask or None."""
    if not is_masked(value):
        return value, None
    return (value.unmasked if hasattr(value, "unmasked") else value.data), value.mask


def split_nulls(value: Any) -> tuple[Any, Any]:
    """As `split_mask`, and also for the integer columns of pandas, polars and Arrow."""
    if is_pandas(value) and kind_of(value) in ("i", "u") and not isinstance(value.dtype, np.dtype):
        return value.to_numpy(dtype=f"{value.dtype.kind}8", na_value=0), np.asarray(value.isna())
    is_polars = isinstance(value, _loaded("polars", "Series")) and value.dtype.is_integer()
    if is_polars or (_is_arrow(value) and sys.modules["pyarrow"].types.is_integer(value.type)):
        return np.asarray(value.fill_null(0)), np.asarray(value.is_null())
    return split_mask(value)


def _is_arrow(value: object) -> bool:
    return isinstance(value, (_loaded("pyarrow", "Array"), _loaded("pyarrow", "ChunkedArray")))


def has_zone(dates: Any) -> bool | None:
    """Whether a column of polars or Arrow has a time zone. None for any other holder."""
    if isinstance(dates, _loaded("polars", "Series")):
        return getattr(dates.dtype, "time_zone", None) is not None
    return getattr(dates.type, "tz", None) is not None if _is_arrow(dates) else None


def columns(value: Any) -> list[Any]:
    """The columns of a table, each of which has its own type. Anything else has none."""
    if isinstance(value, _loaded("pandas", "DataFrame")):
        return [column for _, column in value.items()]
    if isinstance(value, _loaded("polars", "DataFrame")):
        return list(value.get_columns())
    return list(value.columns) if isinstance(value, _loaded("pyarrow", "Table")) else []


def with_gaps(array: Any, mask: Any) -> Any:
    """`array`, with NaN or NaT where it is masked."""
    kind = array.dtype.kind
    if kind not in "biufcOmM" or not np.any(mask):
        return array
    filled = array.astype(np.float64 if kind in "biu" else array.dtype)
    np.copyto(filled, np.array("NaT" if kind in "mM" else np.nan, filled.dtype), where=mask)
    return filled


def from_pandas(value: Any) -> Any:
    """pandas' own kinds of number, which NumPy would read as objects, with NaN for NA."""
    types = set(value.dtypes) if value.ndim == 2 else {value.dtype}
    if any(hasattr(t, "units") for t in types):
        return value.astype(object).to_numpy()  # pint-pandas' columns, as quantities
    if all(isinstance(t, np.dtype) for t in types) or any(t.kind not in "biuf" for t in types):
        return np.asarray(value)
    if value.ndim == 1 and value.dtype.kind in "iu" and not value.isna().any():
        return value.to_numpy(dtype=f"{value.dtype.kind}8")  # stamps and indices stay exact
    narrow = all(t.kind == "f" and getattr(t, "itemsize", 8) == 4 for t in types)
    return value.to_numpy(dtype=np.float32 if narrow else np.float64, na_value=np.nan)


def numpy_duration(item: Any) -> Any:
    """Python's or pandas' duration as NumPy's. Anything else is returned as it is."""
    if hasattr(item, "to_timedelta64"):
        return item.to_timedelta64()  # NumPy itself would drop the nanoseconds
    return np.timedelta64(item) if isinstance(item, datetime.timedelta) else item
