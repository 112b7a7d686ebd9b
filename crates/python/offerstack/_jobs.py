"""The jobs on one delivery day. Each takes a `Case`, or what makes one."""

from __future__ import annotations

import json
import os
import pathlib
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Unpack, overload

from . import _engine
from ._call import Arguments, DayOptions, Figure, Result, Strategy, StudyOptions
from ._case import Case, CaseLike, as_case, run
from ._frames import Path
from ._program import Program, ProgramOptions, ProgramSolution, ProgramValue, as_program, solve_program, value_program
from ._scenarios import Scenarios, unpack
from ._table import Table, read_result


class _Optimum(Result):
    rp = Figure[float]()
    gap = Figure[float | None]()
    status = Figure[str]()

    @property
    def notices(self) -> list[str]:
        """What the user should know."""
        return list(self.summary["notices"])


@dataclass(frozen=True, repr=False)
class Solution(_Optimum):
    """The optimum. `files` holds the content of what `out` would, but for the summary."""

    files: dict[str, bytes] = field(compare=False)

    @cached_property
    def schedule(self) -> Table:
        """What every plant and market does in every scenario and period."""
        return read_result(self.files["schedule.csv"])


class Value(_Optimum):
    """The indicators. One that is infeasible, or that ran out of time, is `None`."""

    ws = Figure[float | None]()
    ev = Figure[float | None]()
    eev = Figure[float | None]()
    vss = Figure[float | None]()
    evpi = Figure[float | None]()


@dataclass(frozen=True)
class Trial:
    """All that testing a bid on more scenarios needs."""

    case: Case
    arguments: Arguments
    contenders: str | None


@dataclass(frozen=True, repr=False)
class Bid(Solution, Value):
    """Checked offers and what they are worth. `files` has the exchange's file and the report."""

    _trial: Trial = field(compare=False)
    choice = Figure[dict[str, Any] | None]()
    out_of_sample = Figure[dict[str, Any] | None]()

    @cached_property
    def offers(self) -> Table:
        """The rows of `offers.csv`."""
        return read_result(self.files["offers.csv"])


def scenarios(case: CaseLike, **options: Unpack[StudyOptions]) -> Scenarios:
    """Fits the case's models, draws paths and reduces them to the tree that it is solved on."""
    summary, tree = run(_engine.scenarios, as_case(case), Arguments.of(options))
    return unpack(tree, summary)


@overload
def solve(case: CaseLike, *, out: Path | None = None, **options: Unpack[DayOptions]) -> Solution: ...
@overload
def solve(
    case: Program, *, out: Path | None = None, tables: bool = True, **options: Unpack[ProgramOptions]
) -> ProgramSolution: ...
def solve(case: CaseLike | Program, *, out: Path | None = None, **options: Any) -> Solution | ProgramSolution:
    """Solves the stochastic problem of a case or a `Program`; for one scenario, the self-schedule."""
    if isinstance(case := as_program(case), Program):
        return solve_program(case, {"out": out, **options})
    summary, files = run(_engine.solve, as_case(case), Arguments.of({"out": out, **options}))
    return Solution(json.loads(summary), dict(files))


@overload
def vss(case: CaseLike, **options: Unpack[DayOptions]) -> Value: ...
@overload
def vss(case: Program, **options: Unpack[ProgramOptions]) -> ProgramValue: ...
def vss(case: CaseLike | Program, **options: Any) -> Value | ProgramValue:
    """Works out RP, WS, EV, EEV, VSS and EVPI of a case or a `Program`."""
    if isinstance(case := as_program(case), Program):
        return value_program(case, options)
    return Value(json.loads(run(_engine.vss, as_case(case), Arguments.of(options))))


def bid(
    case: CaseLike, *, strategy: Strategy | None = None, out: Path | None = None, **options: Unpack[DayOptions]
) -> Bid:
    """Makes offers that the exchange will take, and says what they are worth. Only `out` writes to the disk."""
    case = as_case(case)
    repeated = ("day", "seed", "keep", "cleared", "state", "gap", "method")
    again = Arguments.of({key: options.get(key) for key in repeated})
    for file in (options.get("cleared"), options.get("state")):
        if isinstance(file, str | os.PathLike):
            # The engine reports a file that cannot be read.
            with suppress(OSError):
                again.options.contents[os.fspath(file)] = pathlib.Path(file).read_bytes()
    summary, files, contenders = run(_engine.bid, case, Arguments.of({"strategy": strategy, "out": out, **options}))
    return Bid(json.loads(summary), dict(files), Trial(case, again, contenders))
