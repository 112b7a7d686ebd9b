"""mpi-sppy with HiGHS on a problem that `offerstack export` has written. `smps_peers.py` runs it.

    mpiexec -n 2 python benches/smps_sppy.py FOLDER l-shaped GAP
    python benches/smps_sppy.py FOLDER extensive GAP

The last line printed is JSON. mpi-sppy's own SMPS reader takes only two stages, so the models are built here.
"""

import json
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import highspy
import pyomo.environ as pyo
from mpisppy.opt.ef import ExtensiveForm
from mpisppy.opt.lshaped import LShapedMethod
from mpisppy.scenario_tree import ScenarioNode

SOLVER = "highs"


@dataclass
class Scenario:
    probability: float
    # By column, or RHS, and row.
    numbers: dict[tuple[str, str], float]
    # At each stage, named as mpi-sppy wants them.
    nodes: list[str]


def records(file: Path) -> list[list[str]]:
    return [line.split() for line in file.read_text().splitlines() if line.startswith(" ")]


class Problem:
    def __init__(self, folder: Path) -> None:
        highs = highspy.Highs()
        highs.silent()
        with tempfile.TemporaryDirectory() as scratch:
            highs.readModel(shutil.copy(next(folder.glob("*.cor")), f"{scratch}/core.mps"))
        lp = highs.getLp()
        self.columns, self.rows = list(lp.col_names_), list(lp.row_names_)
        self.bounds = dict(zip(self.columns, zip(lp.col_lower_, lp.col_upper_, strict=True), strict=True))
        self.limits = dict(zip(self.rows, zip(lp.row_lower_, lp.row_upper_, strict=True), strict=True))
        self.integers = {self.columns[at] for at, kind in enumerate(lp.integrality_) if kind.name == "kInteger"}
        self.numbers = {(name, "OBJ"): cost for name, cost in zip(self.columns, lp.col_cost_, strict=True) if cost}
        starts, indices, values = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
        for at, name in enumerate(self.columns):
            self.numbers |= {(name, self.rows[indices[k]]): values[k] for k in range(starts[at], starts[at + 1])}
        firsts = [self.columns.index(record[0]) for record in records(next(folder.glob("*.tim")))]
        self.stages = [self.columns[a:b] for a, b in zip(firsts, [*firsts[1:], None], strict=True)]
        self.scenarios: dict[str, Scenario] = {}
        self.children: dict[str, int] = {}
        for record in records(next(folder.glob("*.sto"))):
            if record[0] == "SC":
                scenario = self.branch(*record[1:])
            else:
                column, row, value = record
                scenario.numbers[column, row] = float(value)

    def branch(self, name: str, parent: str, probability: str, period: str) -> Scenario:
        before = self.scenarios.get(parent, Scenario(0, {}, ["ROOT"]))
        nodes = before.nodes[: max(int(period.removeprefix("STAGE")) - 1, 1)]
        while len(nodes) < len(self.stages):
            self.children[nodes[-1]] = self.children.get(nodes[-1], 0) + 1
            nodes.append(f"{nodes[-1]}_{self.children[nodes[-1]] - 1}")
        self.scenarios[name] = Scenario(float(probability), dict(before.numbers), nodes)
        return self.scenarios[name]

    def model(self, name: str) -> pyo.ConcreteModel:
        scenario, m = self.scenarios[name], pyo.ConcreteModel(name)
        m.x = pyo.Var(
            self.columns,
            bounds=lambda _, column: self.bounds[column],
            within=lambda _, column: pyo.Integers if column in self.integers else pyo.Reals,
        )
        terms: dict[str, list[object]] = {}
        for (column, row), value in (self.numbers | scenario.numbers).items():
            if column != "RHS":
                terms.setdefault(row, []).append(value * m.x[column])
        m.cost = pyo.Objective(expr=pyo.quicksum(terms.pop("OBJ")))
        m.rows = pyo.ConstraintList()
        for row, listed in terms.items():
            ends = (None if abs(end) > 1e19 else scenario.numbers.get(("RHS", row), end) for end in self.limits[row])
            m.rows.add((next(ends), pyo.quicksum(listed), next(ends)))
        m._mpisppy_probability, m._mpisppy_node_list = scenario.probability, []
        for stage, (node, columns) in enumerate(zip(scenario.nodes, self.stages[:-1], strict=False)):
            costs = (self.numbers.get((column, "OBJ"), 0) * m.x[column] for column in columns)
            parent = scenario.nodes[stage - 1] if stage else None
            # The extensive form weighs scenarios by their own probabilities, and not by their nodes'.
            share = 1 / self.children[parent] if parent else 1.0
            decisions = [m.x[column] for column in columns]
            m._mpisppy_node_list.append(
                ScenarioNode(node, share, stage + 1, pyo.quicksum(costs), decisions, m, parent_name=parent)
            )
        return m


def main() -> None:
    problem, method, gap = Problem(Path(sys.argv[1])), sys.argv[2], float(sys.argv[3])
    names = list(problem.scenarios)
    if method == "l-shaped":
        options = {"root_solver": SOLVER, "sp_solver": SOLVER, "max_iter": 1000, "tol": gap, "verbose": False}
        solver = LShapedMethod(options, names, problem.model)
        solver.lshaped_algorithm()
        value = solver._LShaped_bound
    else:
        nodes = sorted({node for scenario in problem.scenarios.values() for node in scenario.nodes})
        solver = ExtensiveForm(
            {"solver": SOLVER}, names, problem.model, all_nodenames=nodes if len(problem.stages) > 2 else None
        )
        solver.solve_extensive_form(solver_options={"mip_rel_gap": gap})
        value = solver.get_objective_value()
    if solver.cylinder_rank == 0:
        print(json.dumps({"rp": value}))


if __name__ == "__main__":
    main()
