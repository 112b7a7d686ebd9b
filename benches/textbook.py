"""The textbook bidding model in Pyomo, solved on HiGHS whole or by mpi-sppy's progressive hedging.

    python benches/textbook.py {extensive,hedging} CASE_FOLDER GAP SECONDS

It prints `{"profit": ..., "bound": ...}` as its last line. It knows only what the fleet and three-market
benchmarks use: thermal units with rising cost blocks, a day-ahead curve, regulation, a balancing market with a
price slope, and an imbalance penalty, all in hourly periods.
"""

import argparse
import bisect
import csv
import json
import math
import time
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

STARTED = time.perf_counter()
# The share of its time that progressive hedging may iterate; the rest values the offer that it reached.
HEDGING_SHARE = 0.6
# About a price's spread per MW of a unit, so that the penalty is felt without freezing the offer.
HEDGING_RHO = 0.1


@dataclass
class Scenario:
    probability: float
    series: dict[str, list[float]] = field(default_factory=dict)


class Case:
    def __init__(self, folder: Path) -> None:
        data = tomllib.loads((folder / "case.toml").read_text())
        self.periods = range(data["horizon"]["periods"])
        self.units: list[dict[str, Any]] = data["thermal"]
        self.capacity = sum(unit["max_mw"] for unit in self.units)
        self.markets: dict[str, dict[str, Any]] = {market["name"]: market for market in data["market"]}
        self.penalty: float | None = data.get("imbalance", {}).get("penalty")
        self.scenarios = read_scenarios(folder / "scenarios.csv")
        self.levels = [
            self.markets["day_ahead"].get("price_levels")
            or sorted({s.series["day_ahead"][t] for s in self.scenarios})[1:]
            for t in self.periods
        ]
        shown = [tuple(s.series["day_ahead"] + s.series.get("agc", [])) for s in self.scenarios]
        nodes = {key: node for node, key in enumerate(dict.fromkeys(shown))}
        self.reserve_node = [nodes[key] for key in shown]

    def step(self, scenario: Scenario, t: int) -> int:
        return bisect.bisect_right(self.levels[t], scenario.series["day_ahead"][t])


def read_scenarios(file: Path) -> list[Scenario]:
    scenarios: dict[str, Scenario] = {}
    with file.open(newline="") as lines:
        for row in csv.DictReader(lines):
            scenario = scenarios.setdefault(row["scenario"], Scenario(float(row["probability"])))
            for name in list(row)[3:]:
                scenario.series.setdefault(name, []).append(float(row[name]))
    total = sum(scenario.probability for scenario in scenarios.values())
    return [Scenario(scenario.probability / total, scenario.series) for scenario in scenarios.values()]


def add_offer(model: Any, case: Case) -> None:
    steps = [(t, step) for t in case.periods for step in range(len(case.levels[t]) + 1)]
    model.offer = pyo.Var(steps, bounds=(0, case.capacity), initialize=0)
    rises = [(t, step) for t, step in steps if step > 0]
    model.monotone = pyo.Constraint(rises, rule=lambda m, t, step: m.offer[t, step] >= m.offer[t, step - 1])


def add_unit(b: Any, unit: dict[str, Any], periods: range) -> None:
    """Gives the block `output`, `reserve` and `cost`."""
    blocks = unit["marginal_cost"]
    blocks = blocks if isinstance(blocks, list) else [{"up_to_mw": unit["max_mw"], "cost": blocks}]
    edges = [0] + [block["up_to_mw"] for block in blocks]
    b.on = pyo.Var(periods, within=pyo.Binary)
    b.start, b.stop = pyo.Var(periods, bounds=(0, 1)), pyo.Var(periods, bounds=(0, 1))
    b.fill = pyo.Var(periods, range(len(blocks)), bounds=lambda _, t, k: (0, edges[k + 1] - edges[k]))
    b.output = pyo.Var(periods, bounds=(0, unit["max_mw"]))
    b.reserve = pyo.Var(periods, bounds=(0, unit.get("reserve_mw", {}).get("agc", 0)))
    b.rows = pyo.ConstraintList()
    for t in periods:
        b.rows.add(b.output[t] == sum(b.fill[t, :]))
        b.rows.add(b.output[t] - b.reserve[t] >= unit["min_mw"] * b.on[t])
        b.rows.add(b.output[t] + b.reserve[t] <= unit["max_mw"] * b.on[t])
    add_dynamics(b, unit, periods)
    fuel = sum(block["cost"] * b.fill[t, k] for t in periods for k, block in enumerate(blocks))
    b.cost = pyo.Expression(
        expr=fuel + unit["no_load_cost"] * sum(b.on[:]) + unit.get("startup_cost", 0) * sum(b.start[:])
    )


def add_dynamics(b: Any, unit: dict[str, Any], periods: range) -> None:
    initial = unit.get("initial", {"on": False, "hours": math.inf, "mw": 0})
    up, down, most = unit.get("min_up_h", 1), unit.get("min_down_h", 1), unit["max_mw"]
    holds = unit.get("agc", {}).get("holds_output", False)
    if holds:
        b.regulating = pyo.Var(periods, within=pyo.Binary)
    for t in periods:
        was_on, was = (b.on[t - 1], b.output[t - 1]) if t else (int(initial["on"]), initial["mw"])
        rise = b.output[t] - was
        b.rows.add(b.on[t] - was_on == b.start[t] - b.stop[t])
        b.rows.add(sum(b.start[k] for k in range(max(0, t - up + 1), t + 1)) <= b.on[t])
        b.rows.add(sum(b.stop[k] for k in range(max(0, t - down + 1), t + 1)) <= 1 - b.on[t])
        b.rows.add(rise <= unit["ramp_up_mw_per_h"] * was_on + unit.get("startup_limit_mw", most) * b.start[t])
        b.rows.add(-rise <= unit["ramp_down_mw_per_h"] * b.on[t] + unit.get("shutdown_limit_mw", most) * b.stop[t])
        if unit.get("commitment") == "must_run" or t < (up if initial["on"] else down) - initial["hours"]:
            b.on[t].fix(int(initial["on"]))
        if holds:
            b.rows.add(b.reserve[t] <= b.reserve[t].ub * b.regulating[t])
            b.rows.add(rise <= unit["ramp_up_mw_per_h"] * (1 - b.regulating[t]))
            b.rows.add(-rise <= unit["ramp_down_mw_per_h"] * (1 - b.regulating[t]))


def add_balancing(b: Any, case: Case, scenario: Scenario) -> tuple[list[Any], Any]:
    """The MW sold in each period, and the chords of their revenue."""
    market = case.markets["balancing"]
    width = (market["max_mw"] - market["min_mw"]) / market["segments"]
    b.piece = pyo.Var(case.periods, range(market["segments"]), bounds=(0, width))
    edges = [market["min_mw"] + k * width for k in range(market["segments"] + 1)]
    revenue = 0.0
    for t in case.periods:
        at = [(scenario.series["balancing"][t] - scenario.series["balancing_slope"][t] * mw) * mw for mw in edges]
        revenue += at[0] + sum((at[k + 1] - at[k]) / width * b.piece[t, k] for k in range(market["segments"]))
    return [market["min_mw"] + sum(b.piece[t, :]) for t in case.periods], revenue


def add_scenario(b: Any, case: Case, scenario: Scenario, offer: Any, reserve: list[Any]) -> None:
    """Gives the block `profit`."""
    b.unit = pyo.Block(range(len(case.units)), rule=lambda block, u: add_unit(block, case.units[u], case.periods))
    units = list(b.unit.values())
    b.short = pyo.Var(case.periods, bounds=(0, 0 if case.penalty is None else None))
    b.long = pyo.Var(case.periods, bounds=(0, 0 if case.penalty is None else None))
    b.rows = pyo.ConstraintList()
    later, revenue = add_balancing(b, case, scenario) if "balancing" in case.markets else ([0] * len(case.periods), 0)
    for t in case.periods:
        price, sold = scenario.series["day_ahead"][t], offer[t, case.step(scenario, t)]
        b.rows.add(sum(unit.output[t] for unit in units) + b.short[t] - b.long[t] == sold + later[t])
        revenue += price * (sold + b.long[t] - b.short[t]) - (case.penalty or 0) * (b.long[t] + b.short[t])
        if "agc" in case.markets:
            b.rows.add(sum(unit.reserve[t] for unit in units) == reserve[t])
            revenue += scenario.series["agc"][t] * reserve[t]
    b.profit = pyo.Expression(expr=revenue - sum(unit.cost for unit in units))


def solve(model: Any, gap: float, deadline: float) -> tuple[float | None, float | None]:
    solver = pyo.SolverFactory("appsi_highs")
    solver.set_instance(model)
    options = {"mip_rel_gap": gap, "time_limit": max(deadline - time.perf_counter(), 0.1)}
    problem = solver.solve(model, options=options, load_solutions=False).problem
    profit, bound = (
        value if value is not None and math.isfinite(value) else None
        for value in (problem.lower_bound, problem.upper_bound)
    )
    return profit, bound


def extensive_form(case: Case, scenarios: list[int]) -> Any:
    model = pyo.ConcreteModel()
    add_offer(model, case)
    model.reserve = pyo.Var({case.reserve_node[s] for s in scenarios}, case.periods, within=pyo.NonNegativeReals)

    def add(block: Any, s: int) -> None:
        add_scenario(block, case, case.scenarios[s], model.offer, list(model.reserve[case.reserve_node[s], :]))

    model.scenario = pyo.Block(scenarios, rule=add)
    profit = sum(case.scenarios[s].probability * model.scenario[s].profit for s in scenarios)
    model.objective = pyo.Objective(expr=profit, sense=pyo.maximize)
    return model


def extensive(case: Case, gap: float, seconds: float) -> tuple[float | None, float | None]:
    return solve(extensive_form(case, list(range(len(case.scenarios)))), gap, STARTED + seconds)


def mean_offer(case: Case, models: list[Any]) -> dict[tuple[int, int], float]:
    """Each step's mean among the scenarios that clear at it, raised where that would make the curve fall."""
    sold = [(case.scenarios[s], model.offer) for model in models for s in model.scenario]
    offer: dict[tuple[int, int], float] = {}
    for t, step in models[0].offer:
        users = [(scenario.probability, own[t, step].value) for scenario, own in sold if case.step(scenario, t) == step]
        mean = sum(p * mw for p, mw in users) / sum(p for p, _ in users) if users else 0
        offer[t, step] = min(max(mean, offer.get((t, step - 1), 0)), case.capacity)
    return offer


def hedging(case: Case, gap: float, seconds: float) -> tuple[float | None, float | None]:
    """Hedges on the offer, each reserve node being one subproblem; then fixes the mean offer and values it."""
    from mpisppy.opt.ph import PH
    from mpisppy.utils.sputils import attach_root_node

    def subproblem(node: int) -> Any:
        return extensive_form(case, [s for s, own in enumerate(case.reserve_node) if own == node])

    def create(name: str) -> Any:
        model = subproblem(int(name))
        model._mpisppy_probability = sum(case.scenarios[s].probability for s in model.scenario)
        model.objective.expr /= model._mpisppy_probability
        attach_root_node(model, 0, [model.offer])
        return model

    nodes = sorted(set(case.reserve_node))
    options = {
        "solver_name": "appsi_highs",
        "PHIterLimit": 1000,
        "time_limit": HEDGING_SHARE * seconds,
        "defaultPHrho": HEDGING_RHO,
        "convthresh": 0.1,
        "linearize_proximal_terms": True,
        "verbose": False,
        "display_progress": False,
        "iter0_solver_options": {"mip_rel_gap": gap / 10},
        "iterk_solver_options": {"mip_rel_gap": gap},
    }
    hedger = PH(options, [str(node) for node in nodes], create)
    _, _, bound = hedger.ph_main(finalize=False)
    offer = mean_offer(case, list(hedger.local_scenarios.values()))
    total = 0.0
    for node in nodes:
        model = subproblem(node)
        model.monotone.deactivate()
        for key, mw in offer.items():
            model.offer[key].fix(mw)
        profit, _ = solve(model, gap / 10, math.inf)
        if profit is None:
            return None, bound
        total += profit
    return total, bound


def main() -> None:
    methods = {"extensive": extensive, "hedging": hedging}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=methods)
    parser.add_argument("case", type=Path)
    parser.add_argument("gap", type=float)
    parser.add_argument("seconds", type=float)
    args = parser.parse_args()
    profit, bound = methods[args.method](Case(args.case), args.gap, args.seconds)
    print(json.dumps({"profit": profit, "bound": bound}))


if __name__ == "__main__":
    main()
