"""Columns of results, which need neither pandas nor polars but become a frame of either."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas
    import polars

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]

_WHOLE_NUMBERS = ("period", "step", "stage")
_NUMBERS = ("probability", "price", "mw", "total_mw", "value", "cost", "profit")


class Table:
    """Named numpy columns of one length. Times are in UTC."""

    def __init__(self, columns: Mapping[str, Array]) -> None:
        self._columns = dict(columns)

    @property
    def columns(self) -> list[str]:
        """The columns' names."""
        return list(self._columns)

    def __getitem__(self, column: str) -> Array:
        return self._columns[column]

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return self.columns == other.columns and all(
            np.array_equal(own, other[name], equal_nan=own.dtype.kind in "fM") for name, own in self._columns.items()
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} rows of {', '.join(self.columns)}>"

    def to_pandas(self) -> pandas.DataFrame:
        """The table as a pandas frame."""
        import pandas

        frame = pandas.DataFrame(self._columns)
        return frame.assign(**{name: frame[name].dt.tz_localize("UTC") for name in self._instants()})

    def to_polars(self) -> polars.DataFrame:
        """The table as a polars frame, with null for NaN."""
        import polars

        frame = polars.DataFrame(self._columns, nan_to_null=True)
        return frame.with_columns(polars.col(self._instants()).dt.replace_time_zone("UTC"))

    def _instants(self) -> list[str]:
        return [name for name, values in self._columns.items() if values.dtype == "datetime64[us]"]


def read_result(content: bytes) -> Table:
    """The table in `offers.csv` or `schedule.csv`."""
    header, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    return Table({name: _typed(name, [row[at] for row in rows]) for at, name in enumerate(header)})


def _typed(name: str, cells: list[str]) -> Array:
    if name == "start":
        return np.array([cell.removesuffix("Z") for cell in cells], dtype="datetime64[us]")
    if name in _WHOLE_NUMBERS:
        return np.array(cells, dtype=np.int64)
    if name in _NUMBERS:
        return np.array(cells, dtype=np.float64)
    # The engine puts an apostrophe before a name that a spreadsheet would run, or that starts with one.
    return np.array([cell.removeprefix("'") for cell in cells], dtype=np.str_)


def floats(content: bytes) -> Floats:
    """The numbers that the engine has packed."""
    return np.frombuffer(content, dtype=np.float64).copy()
