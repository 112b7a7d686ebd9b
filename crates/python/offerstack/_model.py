"""Fitting price models, and drawing from them."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Mapping
from typing import Any, Unpack

from . import _engine
from ._call import Arguments, Day, RunOptions
from ._case import Case, CaseLike, run
from ._errors import refusal
from ._frames import Source
from ._scenarios import Scenarios, unpack


class Model:
    """Price models that `fit` has fitted for one delivery day. They serve as a series' `fitted` file.

    `summary` is what `offerstack fit` prints with `--json`.
    """

    def __init__(self, fitted: _engine.Model) -> None:
        self._fitted = fitted
        self.summary: dict[str, Any] = json.loads(fitted.summary)

    def __repr__(self) -> str:
        return f"<Model of {', '.join(model['series'] for model in self.summary['models'])}>"

    def sample(self, count: int, seed: int = 1, **options: Unpack[RunOptions]) -> Scenarios:
        """Draws independent, equally likely paths. Each depends only on the seed and its position."""
        with Arguments.of({"count": count, "seed": seed, **options}).call() as call:
            return unpack(self._fitted.sample(call))

    def to_json(self) -> str:
        """What `offerstack fit --out` writes."""
        return self._fitted.save()

    def _file_content(self) -> bytes:
        return self.to_json().encode()


def fit(
    source: CaseLike | Source,
    *,
    day: Day | None = None,
    timezone: str | datetime.tzinfo | None = None,
    period_minutes: int | None = None,
    name: str | None = None,
    threads: int | None = None,
    **keys: Any,
) -> Model:
    """Fits a case's series, or one history, to what is known before `day`; by default the day after the history.

    A history needs the `timezone` of its delivery days. It becomes the series `name`, by default `price`, and takes
    the `keys` of a `[series.NAME]` table.
    """
    if isinstance(source, Mapping) or (isinstance(source, str | os.PathLike) and os.fspath(source).endswith(".toml")):
        source = Case(source)
    if not isinstance(source, Case):
        if timezone is None:
            raise refusal("the delivery day has no time zone", 'give one, as timezone="Europe/Madrid"')
        name = name or "price"
        source = Case(
            {
                "horizon": {"timezone": timezone, "period_minutes": period_minutes},
                "series": {name: {"history": source, **keys}},
                "market": [{"name": "market", "price": name}],
            }
        )
    elif keys or (timezone, period_minutes, name) != (None, None, None):
        raise refusal("a case describes its own series", "give only `day` and `threads` with it")
    return Model(run(_engine.Model, source, Arguments.of({"day": day, "threads": threads})))
