"""Any stochastic program: SMPS files, or one model for each scenario."""

from __future__ import annotations

import json
import os
import pathlib
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Self

from . import _engine
from ._call import Arguments, Figure, Result, RunOptions, T
from ._errors import refusal
from ._frames import Path
from ._table import Table, read_result

Interval = list[float | None]


class ProgramOptions(RunOptions, total=False):
    gap: float | None
    time_limit: float | None
    method: (
        Literal[
            "auto", "extensive", "decomposition", "l-shaped", "integer-l-shaped", "nested-benders", "sddp", "sampling"
        ]
        | None
    )
    sample: int | None
    keep: int | None
    seed: int | None


class Program:
    """A stochastic program, read once. `Program(path)` takes SMPS files or their folder."""

    def __init__(self, path: Path) -> None:
        with Arguments.of({}).call() as call:
            self._read = _engine.Program(call, os.fspath(path))

    @classmethod
    def from_scenarios(
        cls,
        scenarios: Path | Iterable[Any] | Mapping[str, Any],
        *,
        first_stage: str | Iterable[Any],
        probabilities: Iterable[float] | Mapping[str, float] | Path | None = None,
    ) -> Self:
        """A program of two stages from one model for each scenario, matched by the names of columns and rows.

        A scenario is an MPS or LP file, or a model of Pyomo or PuLP. Give a list of them, a dict by name, or a folder.
        In `first_stage`, `*` stands for any text, and `acres` also takes `acres[wheat]`. `probabilities` go by order,
        by name, or from a table of file and probability; by default they are equal.
        """
        arguments = Arguments.of({})
        named = _named(scenarios)
        files = [_hold(name, scenario, arguments.options.contents) for name, scenario in named]
        names = [first_stage] if isinstance(first_stage, str) else [str(name) for name in first_stage]
        table = os.fspath(probabilities) if isinstance(probabilities, str | os.PathLike) else None
        program = cls.__new__(cls)
        with arguments.call() as call:
            program._read = _engine.Program.from_scenarios(call, files, names, _listed(probabilities, named), table)
        return program

    @property
    def stages(self) -> int:
        """The number of stages."""
        return self._read.stages()

    @property
    def scenarios(self) -> float:
        """The number of scenarios, which is infinite with a continuous distribution."""
        return self._read.scenarios()

    def __repr__(self) -> str:
        return f"<Program: {self.stages} stages, {self.scenarios:g} scenarios>"


def _named(scenarios: Path | Iterable[Any] | Mapping[str, Any]) -> list[tuple[str, Any]]:
    if isinstance(scenarios, Mapping):
        return [(str(name), scenario) for name, scenario in scenarios.items()]
    listed = [scenarios] if isinstance(scenarios, str | os.PathLike) else scenarios
    return [
        (pathlib.Path(scenario).stem if isinstance(scenario, str | os.PathLike) else str(number), scenario)
        for number, scenario in enumerate(listed, 1)
    ]


def _hold(name: str, scenario: Any, contents: dict[str, bytes]) -> str:
    """The file that the engine reads. It names a scenario after its file, so one of another name is held in memory."""
    if isinstance(scenario, str | os.PathLike):
        path = pathlib.Path(scenario)
        if path.stem == name or not path.is_file():
            return os.fspath(scenario)
        suffix, content = path.suffix, path.read_bytes()
    else:
        suffix, content = ".lp", _as_lp(scenario)
    file = f"<scenario {len(contents) + 1}>/{name.replace('/', '_')}{suffix}"
    contents[file] = content
    return file


def _as_lp(model: Any) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        file = pathlib.Path(folder, "model.lp")
        if hasattr(model, "writeLP"):
            model.writeLP(str(file))
        elif hasattr(model, "component_objects"):
            model.write(str(file), io_options={"symbolic_solver_labels": True})
        else:
            raise refusal(
                f"a {type(model).__name__} is no scenario", "give an MPS or LP file, or a Pyomo or PuLP model"
            )
        return file.read_bytes()


def _listed(
    given: Iterable[float] | Mapping[str, float] | Path | None, named: list[tuple[str, Any]]
) -> list[float] | None:
    if given is None or isinstance(given, str | os.PathLike):
        return None
    if isinstance(given, Mapping):
        by_name = {str(name): probability for name, probability in given.items()}
        if odd := by_name.keys() ^ {name for name, _ in named}:
            raise refusal(f"`{min(odd)}` is not both a scenario and in `probabilities`", "use the same names in both")
        given = [by_name[name] for name, _ in named]
    try:
        return [float(probability) for probability in given]
    except (TypeError, ValueError):
        raise refusal("`probabilities` are not numbers", "give one from 0 to 1 for each scenario") from None


class _ProgramOptimum(Result):
    rp = Figure[float]()
    rp_interval_95 = Figure[Interval | None]()
    bound = Figure[float | None]()
    gap = Figure[float | None]()
    status = Figure[str]()
    method = Figure[str]()

    @property
    def first_stage(self) -> dict[str, float]:
        """Each first-stage column's value."""
        return dict(self.summary["first_stage"])

    @property
    def notices(self) -> list[str]:
        """What the user should know."""
        return list(self.summary["notices"])


@dataclass(frozen=True, repr=False)
class ProgramSolution(_ProgramOptimum):
    """The optimum, in the program's own sign. `files` holds the content of what `out` would, but for the summary."""

    files: dict[str, bytes] = field(compare=False)

    @cached_property
    def schedule(self) -> Table:
        """Each column's value at each node of its stage."""
        return self._table("schedule.csv")

    @cached_property
    def costs(self) -> Table:
        """Each scenario's probability, cost or profit, and nodes."""
        return self._table("costs.csv")

    def _table(self, name: str) -> Table:
        if name not in self.files:
            raise refusal("this solution has no tables", "leave out `tables=False`, or allow more time")
        return read_result(self.files[name])


class ProgramValue(_ProgramOptimum):
    """The indicators. One that is infeasible, or that ran out of time, is `None`."""

    ws = Figure[float | None]()
    ev = Figure[float | None]()
    eev = Figure[float | None]()
    vss = Figure[float | None]()
    evpi = Figure[float | None]()

    @property
    def intervals(self) -> dict[str, Interval | None]:
        """Where each figure lies, given the open gaps; for a program that was sampled, 95 times in 100."""
        return dict(self.summary["intervals"])


def as_program(given: T) -> Program | T:
    """The program at a path to SMPS files; anything else as it is."""
    if isinstance(given, str | os.PathLike) and _engine.is_smps(str(given)):
        return Program(str(given))
    return given


def solve_program(program: Program, options: Mapping[str, Any]) -> ProgramSolution:
    with Arguments.of(options).call() as call:
        summary, files = program._read.solve(call)
    return ProgramSolution(json.loads(summary), dict(files))


def value_program(program: Program, options: Mapping[str, Any]) -> ProgramValue:
    with Arguments.of(options).call() as call:
        return ProgramValue(json.loads(program._read.vss(call)))
