"""From dictionaries, frames and structured arrays to the columns of a trace."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Mapping, Sequence, Sized
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from ._errors import refusal

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Table(Protocol):
    """A dictionary of sequences, a pandas frame or a structured array."""

    def __getitem__(self, name: Any, /) -> Any: ...


Trace: TypeAlias = str | os.PathLike[str] | Table
Kind: TypeAlias = Literal["floats", "integers", "nanoseconds", "mixed"]


@dataclass(frozen=True)
class Column:
    """A column as the user gave it. The native module converts it only if it is read."""

    name: str
    values: Any
    is_index: bool = False

    @property
    def rows(self) -> int:
        values = self.values
        is_sequence = isinstance(values, Sized) and getattr(values, "ndim", 1) > 0
        if not is_sequence or isinstance(values, str | bytes | Mapping | AbstractSet):
            cause = f"the trace: column `{self.name}` is a `{type(values).__name__}`"
            raise refusal(cause, "give a list or an array, with a value for each row")
        return len(values)

    def convert(self) -> tuple[Kind, object]:
        """The values, without a copy where their type and layout allow it."""
        import numpy as np

        values = self.values
        if isinstance(values, Sequence):
            # NumPy would round large integers beside floats, and turn numbers beside names to text.
            return "mixed", values
        if np.ma.isMaskedArray(values):
            _refuse_missing(np.ma.getmaskarray(values))
        if getattr(getattr(values, "dtype", None), "tz", None) is not None:
            values = np.asarray(values, dtype=values.dtype.base)
        array = np.asarray(values)
        if array.ndim != 1:
            raise ValueError(f"it has the shape {array.shape}, and not one dimension")
        kind = array.dtype.kind
        if kind in "mM":
            return "nanoseconds", _nanoseconds(array)
        if kind in "bf" or (kind in "iu" and array.itemsize < 8):
            return "floats", _plain(array, np.float64)
        if kind == "i" or (kind == "u" and array.max() < 2**63):
            return "integers", _plain(array, np.int64)
        if kind in "uOUST":
            return "mixed", (array.astype(str) if kind == "S" else array).tolist()
        raise ValueError(f"its values are of the type {array.dtype}")


def columns(table: Any) -> list[Column]:
    """The columns of a trace in memory."""
    pandas = sys.modules.get("pandas")
    if isinstance(table, Mapping) or (pandas and isinstance(table, pandas.DataFrame)):
        found = [Column(str(name), values) for name, values in table.items()]
        series = [it for it in found if pandas and isinstance(it.values, pandas.Series)]
        index = _common_index(series) if isinstance(table, Mapping) else table.index
        if index is None:
            return found
        return found + list(_index_columns(index, {column.name for column in found}))
    if names := getattr(getattr(table, "dtype", None), "names", None):
        return [Column(name, table[name]) for name in names]
    help = "give a dictionary of sequences, a pandas frame or the path of a file"
    raise refusal(f"a `{type(table).__name__}` is no trace", help)


def _common_index(series: list[Column]) -> Any:
    """Rows are read by position, which is wrong for series of one length with other labels."""
    for other in series[1:]:
        if other.rows == series[0].rows and not other.values.index.equals(series[0].values.index):
            cause = f"the trace: column `{other.name}` has another index than `{series[0].name}`"
            raise refusal(cause, "align them in a `pandas.DataFrame`, or give `.to_numpy()` of each")
    return series[0].values.index if series else None


def _index_columns(index: Any, taken: set[str]) -> Iterator[Column]:
    """A level with a name is a column. An index of floats, dates or durations may be the time."""
    for level, name in enumerate(index.names):
        values = index.get_level_values(level)
        if isinstance(values, sys.modules["pandas"].PeriodIndex):
            values = values.to_timestamp()
        is_time = index.nlevels == 1 and values.dtype.kind in "fmM"
        title = "frame.index" if name is None else str(name)
        if (is_time or name is not None) and title not in taken:
            yield Column(title, values, is_index=is_time)


def _plain(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    import numpy as np

    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"]).view(dtype)


def _nanoseconds(array: NDArray[Any]) -> NDArray[Any]:
    """Dates count from the first, as they do in a file."""
    import numpy as np

    _refuse_missing(np.isnat(array))
    durations = array - array[0] if array.dtype.kind == "M" else array
    if np.datetime_data(durations.dtype)[0] in ("Y", "M", "generic"):
        raise ValueError(f"the unit of {array.dtype} has no fixed length")
    converted = durations.astype("timedelta64[ns]")
    if not np.array_equal(converted.astype(durations.dtype), durations):
        raise ValueError("its times do not fit in 64 bits as whole nanoseconds")
    return converted.view(np.int64)


def _refuse_missing(is_missing: NDArray[Any]) -> None:
    if is_missing.any():
        raise ValueError(f"at index {is_missing.argmax()}, the value is missing")
