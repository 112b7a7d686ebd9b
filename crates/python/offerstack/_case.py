"""A case, which carries its data with it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec, TypeAlias, TypeVar

from . import _engine
from ._call import Arguments
from ._document import Document
from ._errors import refusal
from ._frames import Path

P = ParamSpec("P")
T = TypeVar("T")


class Case:
    """Plants, markets and the source of their scenarios, read and checked.

    `source` is a case file, or a dict with that file's keys. Wherever the file names a table, the dict may hold
    a frame; its relative paths start from `folder`. All data is copied, so a case never changes and can be
    pickled and used on a machine that has none of its files.
    """

    def __init__(self, source: Path | Mapping[str, Any], *, folder: Path | None = None) -> None:
        self._document: Document | None = None
        self._contents: dict[str, bytes] = {}
        self._listings: dict[str, list[str]] = {}
        if isinstance(source, Mapping):
            self._file = os.path.join(folder or "", "<case>")
            document = Document.of(self._file, {"version": 1, "name": "case", **source})
            self._document, self._contents = replace(document, contents={}), document.contents
        elif folder is None:
            self._file = os.fspath(source)
        else:
            raise refusal("the paths in a case file start from that file", "leave `folder` out")
        read = self._read()
        self._loaded: _engine.Case | None = read
        self._contents, self._listings = read.contents(), read.listings()

    @property
    def name(self) -> str:
        """The case's name."""
        return self._engine_case().name()

    @property
    def currency(self) -> str:
        """The currency of its prices and costs."""
        return self._engine_case().currency()

    def __repr__(self) -> str:
        return f"<Case {self.name!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_loaded": None}

    def _read(self) -> _engine.Case:
        files = Arguments(Document("", contents=self._contents), threads=1, listings=self._listings)
        with files.call(self._document) as call:
            return _engine.Case(call, self._file, self._document.text if self._document else None)

    def _engine_case(self) -> _engine.Case:
        if self._loaded is None:
            self._loaded = self._read()
        return self._loaded


CaseLike: TypeAlias = Case | Path | Mapping[str, Any]


def run(
    job: Callable[Concatenate[_engine.Call, _engine.Case, P], T],
    case: Case,
    arguments: Arguments,
    *args: P.args,
    **kwargs: P.kwargs,
) -> T:
    """Runs one of the engine's jobs on a case."""
    with arguments.call(case._document) as call:
        return job(call, case._engine_case(), *args, **kwargs)


def as_case(case: CaseLike) -> Case:
    return case if isinstance(case, Case) else Case(case)
