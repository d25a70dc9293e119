"""Arrays and data frames as doubles. A data frame is known by its attributes, so none is imported."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Doubles: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


class Frame(Protocol):
    """A data frame, such as those of pandas, polars and pyarrow."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, name: str, /) -> Any: ...


Table: TypeAlias = ArrayLike | Frame

# NumPy's kinds for booleans, integers, floats, and the objects that may be any of those.
NUMERIC_KINDS = "biufO"
# What the library calls one column that has no name.
UNNAMED_COLUMN = ["x1"]


def as_doubles(values: object, what: str = "an array") -> Doubles:
    """An aligned array of doubles, which is `values` itself if it is one. A masked cell becomes NaN."""
    if hasattr(values, "toarray"):
        raise TypeError(f"{what} must be dense, not sparse")

    # NumPy would take None for NaN, parse text, count a date's ticks and drop an imaginary part.
    array = np.asarray(values)
    if holds_text(array):
        raise TypeError(f"{what} must hold real numbers, not text")
    if values is None or array.dtype.kind not in NUMERIC_KINDS:
        raise TypeError(f"{what} must hold real numbers, not {'None' if values is None else array.dtype}")

    try:
        doubles: Doubles = np.require(array, np.float64, "A")
    except TypeError as error:
        raise TypeError(f"{what} must hold real numbers: {error}") from error
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, doubles)
    return doubles


def holds_text(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "O":
        return any(isinstance(cell, str | bytes) for cell in array.flat)
    return array.dtype.kind in "US"


def series_name(data: object) -> str | None:
    """The name of one column on its own, such as a pandas `Series`."""
    name = getattr(data, "name", None) if len(getattr(data, "shape", ())) == 1 else None
    return name if isinstance(name, str) and name else None


def column_names(data: object) -> list[str] | None:
    """The names of a data frame's columns. One that only numbers them, as pandas does at first, has none."""
    if (name := series_name(data)) is not None:
        return [name]

    names = list(getattr(data, "column_names" if hasattr(type(data), "column_names") else "columns", ()))
    is_text = [isinstance(name, str) for name in names]
    if not any(is_text):
        return None
    if not all(is_text):
        raise TypeError("the names of a data frame's columns must all be strings, or none of them")
    return [str(name) for name in names]


def as_table(data: Table, columns: Sequence[str] | None, allow_missing: bool) -> Doubles:
    """The rows of `data`, with no copy if it is an array of doubles. A data frame gives `columns`, or all."""
    names = column_names(data)
    if (name := series_name(data)) is not None:
        if columns is not None and list(columns) not in ([name], UNNAMED_COLUMN):
            raise ValueError(f"the series is {name!r}, not {list(columns)}. To take it as it is, pass an array")
        table = as_doubles(data, "data")
    elif names is None:
        table = as_doubles(data, "data")
    else:
        table = gather(data, names, columns)

    if table.ndim == 1:
        table = table[:, np.newaxis]
    if table.ndim != 2:
        raise ValueError(f"data must have rows and columns, but its shape is {table.shape}")
    if columns is not None and table.shape[1] != len(columns):
        raise ValueError(f"data must have {len(columns)} columns, but its shape is {table.shape}")

    # The least cell is NaN if any is, and finding it takes no memory.
    if table.size == 0 or not np.isnan(table.min()):
        return table
    if not allow_missing:
        row, column = np.argwhere(np.isnan(table))[0]
        raise ValueError(
            f"row {row}, column {column} is missing (NaN). Drop such rows; or for a fit, a proof or a "
            "mixture's densities, pass allow_missing=True"
        )

    # The library takes missing cells only from one block of memory.
    return table if table.flags.c_contiguous else np.asfortranarray(table)


def gather(frame: Any, names: list[str], columns: Sequence[str] | None) -> Doubles:
    """Copies `columns` of a data frame, or else all its `names`, into an array."""
    wanted = names if columns is None else columns
    counts = Counter(names)
    if absent := [name for name in wanted if name not in counts]:
        raise ValueError(
            f"the data frame lacks the columns {absent}: it has {names}. "
            "To take columns by their place, pass an array"
        )
    if repeated := [name for name in wanted if counts[name] > 1]:
        raise ValueError(f"the data frame has several columns named {repeated[0]!r}")

    table = np.empty((len(frame), len(wanted)), order="F")
    for place, name in enumerate(wanted):
        table[:, place] = as_doubles(frame[name], f"the column {name!r}")
    return table


def by_column(floors: Any, columns: Sequence[str] | None) -> Any:
    """Floors in the order of `columns`, if they are given by name: as a dict, or a `Series` such as `df.std()`."""
    names = list(floors.keys()) if hasattr(floors, "keys") else []
    if not any(isinstance(name, str) for name in names):
        return floors
    if columns is None:
        raise ValueError("min_std_devs has names, and the columns have none")
    if absent := [name for name in columns if name not in names]:
        raise ValueError(f"min_std_devs lacks the columns {absent}")
    return [floors[name] for name in columns]


def as_intervals(data: Table, columns: Sequence[str] | None) -> Doubles:
    """The low and the high ends of intervals, with NaN for an open end, which `data` may give as ∓inf."""
    ends = as_table(data, columns, allow_missing=True)
    if ends.shape[1] != 2:
        raise ValueError(f"intervals need two columns, the low and the high ends, not {ends.shape[1]}")
    return np.where(ends == [-np.inf, np.inf], np.nan, ends)
