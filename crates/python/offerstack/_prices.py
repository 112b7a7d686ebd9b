"""Price histories."""

from __future__ import annotations

import datetime
import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._call import Arguments
from ._errors import count, refusal
from ._frames import Source
from ._table import Array, Floats, Table, floats


class ReadOptions(TypedDict, total=False):
    column: str | None
    filter: Mapping[str, str] | None
    timezone: str | datetime.tzinfo | None
    period_minutes: int | None
    row_minutes: int | None
    time_column: str | None
    stamps: Literal["start", "end"] | None
    date_order: Literal["day_first", "month_first"] | None
    decimal: Literal["point", "comma"] | None
    scale: float | None
    date: str | datetime.date | None


class Prices(Table):
    """One series in consecutive periods from `start`, with NaN in its gaps: a table `start,value`.

    `start` has a time zone or an offset. It serves as a case's `history`. From `read_prices`, `summary` says what
    was understood.
    """

    def __init__(self, values: ArrayLike, start: str | datetime.datetime, period_minutes: int = 60) -> None:
        numbers = np.array(values, dtype=np.float64)
        if numbers.ndim != 1:
            raise refusal(f"the values have the shape {numbers.shape}", "give one value for each period")
        step = np.timedelta64(count("period_minutes", period_minutes, 60), "m")
        super().__init__({"start": _in_utc(start) + step * np.arange(len(numbers)), "value": numbers})
        self.period_minutes = period_minutes
        self.summary: dict[str, Any] = {}

    @property
    def starts(self) -> Array:
        """When each period starts, in UTC."""
        return self["start"]

    @property
    def values(self) -> Floats:
        """Each period's value."""
        return self["value"]


def _in_utc(start: str | datetime.datetime) -> np.datetime64:
    try:
        moment = datetime.datetime.fromisoformat(start) if isinstance(start, str) else start
    except ValueError:
        moment = None
    if not isinstance(moment, datetime.datetime) or moment.utcoffset() is None:
        raise refusal(f"`start` cannot be {start!r}", "give a time with its offset, as 2025-06-10T00:00+02:00")
    return np.datetime64(moment.astimezone(datetime.UTC).replace(tzinfo=None), "us")


def read_prices(history: Source | Sequence[Source], **options: Unpack[ReadOptions]) -> Prices:
    """Reads one series from files, folders, glob patterns or frames, as `offerstack prices` does."""
    with Arguments.of({"history": history, **options}).call() as call:
        text, starts, values = _engine.read_prices(call)
    summary = json.loads(text)
    # A clock change shortens or lengthens days and products, so their starts are not evenly spaced.
    times = floats(starts).astype(np.int64).astype("datetime64[s]").astype("datetime64[us]")
    prices = Prices.__new__(Prices)
    Table.__init__(prices, {"start": times, "value": np.array(floats(values))})
    prices.period_minutes, prices.summary = summary["period_minutes"], summary
    return prices
