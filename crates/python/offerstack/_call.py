"""Calling the engine: arguments in, and its failures out as exceptions."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, TypeAlias, TypedDict, TypeVar, cast

from . import _engine
from ._document import Document
from ._errors import Error, Fault, InfeasibleError, InputError, NoSolutionError, count
from ._frames import Path, Source

T = TypeVar("T")
Day: TypeAlias = str | datetime.date
Strategy: TypeAlias = Literal["stochastic", "deterministic", "classic", "confidence_bounds", "marginal_cost"]
Progress: TypeAlias = Callable[[str, int, int], object]

_OPTIONS = "<options>"
_MAX_THREADS = 1024
_first_caller: int | None = None


class RunOptions(TypedDict, total=False):
    threads: int | None
    progress: Progress | None


class SolverOptions(RunOptions, total=False):
    gap: float | None
    time_limit: float | None
    method: Literal["auto", "extensive", "decomposition"] | None


class StudyOptions(RunOptions, total=False):
    day: Day | None
    seed: int | None
    keep: int | Sequence[int] | None
    cleared: Source | None
    state: Path | None


class DayOptions(StudyOptions, SolverOptions, total=False):
    pass


class BacktestOptions(SolverOptions, total=False):
    every: int | None
    reset_state: bool | None
    look_ahead: float | None
    rejection_rate: float | None
    strategies: Sequence[Strategy] | None
    seed: int | None
    out: Path | None


@dataclass(frozen=True)
class Arguments:
    """A call's keyword arguments. Without a listener they can be sent to another machine."""

    options: Document
    threads: int | None = None
    listener: Progress | None = None
    listings: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Arguments:
        rest = dict(given)
        threads, progress = rest.pop("threads", None), rest.pop("progress", None)
        threads = None if threads is None else count("threads", threads, _MAX_THREADS)
        return cls(Document.of(_OPTIONS, rest), threads, None if progress is None else _on_change(progress))

    @contextmanager
    def call(self, case: Document | None = None) -> Iterator[_engine.Call]:
        """The engine's form of the arguments. Its faults are placed by key in them, and in a `case` from a dict."""
        _refuse_if_forked()
        try:
            yield _engine.Call(
                self.options.text, self.options.contents, self.listings, self.threads or 0, self.listener
            )
        except _engine.Failure as failure:
            exit_code, message, faults = failure.args
            raise _error(exit_code, message, [Fault(**fault) for fault in json.loads(faults)], case) from None


def _refuse_if_forked() -> None:
    """The threads that read tables do not survive a fork, and the child would wait for them for ever."""
    global _first_caller
    _first_caller = _first_caller or os.getpid()
    if _first_caller != os.getpid():
        raise Error('offerstack cannot run in a fork of a process that has used it; use threads, or start with "spawn"')


def _on_change(progress: Progress) -> Progress:
    last = ("", 0, 0)

    def listen(step: str, done: int, total: int) -> None:
        nonlocal last
        if (step, done, total) != last:
            last = (step, done, total)
            progress(*last)

    return listen


def _error(exit_code: int, message: str, faults: list[Fault], case: Document | None) -> Error:
    if exit_code != InputError.exit_code:
        kinds = (InfeasibleError, NoSolutionError)
        return next((kind for kind in kinds if kind.exit_code == exit_code), Error)(message)
    placed = tuple(_placed(fault, case) for fault in faults)
    reworded = dict(zip(map(str, faults), map(str, placed), strict=True))
    error = InputError("\n".join(reworded.get(line, line) for line in message.split("\n")))
    error.faults = placed
    return error


def _placed(fault: Fault, case: Document | None) -> Fault:
    """Nobody has seen the text that a dict became, so its lines mean nothing."""
    if fault.file == _OPTIONS:
        return replace(fault, file=None, line=None)
    if case is not None and fault.file == case.file:
        return replace(fault, file=None, line=None, key=case.keys[max(fault.line or 0, 1) - 1] or None)
    return fault


@dataclass(frozen=True, repr=False)
class Result:
    """`summary` is what the command line prints with `--json`."""

    summary: dict[str, Any]

    def __repr__(self) -> str:
        names = [name for kind in type(self).__mro__[::-1] for name, it in vars(kind).items() if isinstance(it, Figure)]
        return f"{type(self).__name__}({', '.join(f'{name}={self.summary[name]!r}' for name in names)})"


class Figure(Generic[T]):
    """An entry of a result's summary, as a typed attribute."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: Result | None, owner: type) -> T:
        return cast(T, self if result is None else result.summary[self._name])
