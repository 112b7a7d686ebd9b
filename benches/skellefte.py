"""Schedules the 15 stations of the Skellefte river over a week, beside the same model written for SciPy.

The case is built from ../shared/data/hydro-skellefte on each run. The water balance is then checked from
schedule.csv and the source tables alone. Usage: python benches/skellefte.py [BINARY]
"""

import csv
import json
import math
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

ROOT = Path(__file__).absolute().parent.parent
DATA = ROOT.parent / "shared/data/hydro-skellefte"
# The source measures contents in hours of 1 m3/s.
HM3 = 0.0036
GAP = 1e-4


@dataclass
class Route:
    to: str | None
    minutes: int
    flow_before: float


@dataclass
class Station:
    name: str
    capacity: float
    initial: float
    final: float
    inflow: float
    min_flow: float
    max_flow: float
    mw_per_m3s: float
    discharge: Route
    spill: Route


def read_source() -> tuple[list[Station], list[float]]:
    values: dict[tuple[str, str], Any] = {}
    for file in DATA.glob("*parameter-values.txt"):
        for line in file.read_text(encoding="utf-8").splitlines():
            _, subject, parameter, _, value = line.split("\t")
            values[subject, parameter] = json.loads(value)

    def route(name: str, kind: str) -> Route:
        ours = {p: (s, v) for (s, p), v in values.items() if s.startswith(f"{name}_to_") and f"_{kind}," in s}
        before = ours["fix_connection_flow"][1]["data"][0]
        if "connection_flow_delay" not in ours:
            return Route(None, 0, before)
        subject, delay = ours["connection_flow_delay"]
        minutes = int(delay["data"][:-1]) * {"m": 1, "h": 60, "D": 1440}[delay["data"][-1]]
        return Route(subject.split(",")[1].removesuffix("_upper"), minutes, before)

    def station(name: str) -> Station:
        node, plant = f"{name}_upper", f"{name}_pwr_plant"
        initial, *_, final = values[node, "fix_node_state"]["data"].values()
        max_flow = values[f"{plant},{node}", "unit_capacity"]
        return Station(
            name=name,
            capacity=values[node, "node_state_cap"],
            initial=initial,
            final=final,
            inflow=-values[node, "demand"],
            min_flow=max_flow * values.get((f"{plant},{node}", "minimum_operating_point"), 0),
            max_flow=max_flow,
            mw_per_m3s=values[f"{plant},electricity_node,{node}", "fix_ratio_out_in_unit_flow"],
            discharge=route(name, "disch"),
            spill=route(name, "spill"),
        )

    names = sorted(subject.removesuffix("_upper") for subject, parameter in values if parameter == "node_state_cap")
    prices = [-cost for cost in values["electricity_load,electricity_node", "vom_cost"]["data"]]
    return [station(name) for name in names], prices


def case_text(stations: list[Station], prices: list[float]) -> str:
    def keys(route: Route, to_key: str, prefix: str) -> str:
        past = f"{prefix}in_transit_m3s = {route.flow_before}"
        return f'{to_key} = "{route.to}"\n{prefix}delay_minutes = {route.minutes}\n{past}\n' if route.to else ""

    text = f'version = 1\n[horizon]\nperiods = {len(prices)}\n[[market]]\nname = "spot"\nprice = {prices}\n'
    for s in stations:
        text += (
            f'[[reservoir]]\nname = "{s.name}"\nmax_hm3 = {s.capacity * HM3}\ninitial_hm3 = {s.initial * HM3}\n'
            f"final_hm3 = {s.final * HM3}\ninflow_m3s = {s.inflow}\n{keys(s.spill, 'spills_to', 'spill_')}"
            f'[[hydro]]\nname = "{s.name} plant"\nfrom = "{s.name}"\nmw_per_m3s = {s.mw_per_m3s}\n'
            f"min_m3s = {s.min_flow}\nmax_m3s = {s.max_flow}\n{keys(s.discharge, 'to', '')}"
        )
    return text


def worst_imbalance_m3(stations: list[Station], schedule: Path, hours: int) -> float:
    """Follows the water minute by minute; returns the worst miss of a reported content, a limit or a target."""
    columns: dict[tuple[str, str], list[float]] = {}
    with schedule.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            columns.setdefault((row["name"], row["quantity"]), []).append(float(row["value"]))
    net = {s.name: np.full(60 * hours, s.inflow, dtype=float) for s in stations}
    for s in stations:
        for route, column in [(s.discharge, (f"{s.name} plant", "flow_m3s")), (s.spill, (s.name, "spill_m3s"))]:
            flow = np.repeat(columns[column], 60)
            net[s.name] -= flow
            if route.to:
                net[route.to] += np.concatenate([np.full(route.minutes, route.flow_before), flow])[: len(flow)]
    misses = []
    for s in stations:
        content = HM3 * (s.initial + np.cumsum(net[s.name])[59::60] / 60)
        off = np.abs(content - columns[s.name, "content_hm3"]).max()
        misses += [off, abs(content[-1] - HM3 * s.final), -content.min(), content.max() - HM3 * s.capacity]
    return 1e6 * float(max(misses))


def solve_with_scipy(stations: list[Station], prices: list[float]) -> float:
    hours, number = len(prices), {s.name: k for k, s in enumerate(stations)}
    content, flow, spill = np.arange(3 * len(stations) * hours).reshape(3, len(stations), hours)
    size = 3 * content.size
    cost, lower, upper, kind = np.zeros(size), np.zeros(size), np.full(size, np.inf), np.zeros(size)
    balance, given = lil_array((content.size, size)), np.zeros(content.size)
    for k, s in enumerate(stations):
        cost[flow[k]] = -s.mw_per_m3s * np.array(prices)
        lower[flow[k]], upper[flow[k]], upper[content[k]] = s.min_flow, s.max_flow, s.capacity
        # 2 marks a variable that is 0 or within its bounds.
        kind[flow[k]] = 2 if s.min_flow else 0
        lower[content[k, -1]] = upper[content[k, -1]] = s.final
        balance[content[k], content[k]] = balance[content[k], flow[k]] = balance[content[k], spill[k]] = 1
        balance[content[k, 1:], content[k, :-1]] = -1
        given[content[k]] += s.inflow
        given[content[k, 0]] += s.initial
        for route, sent in [(s.discharge, flow[k]), (s.spill, spill[k])]:
            late, whole = math.modf(route.minutes / 60)
            for lag, share in [(int(whole), 1 - late), (int(whole) + 1, late)] if route.to else []:
                rows = content[number[str(route.to)]]
                given[rows[:lag]] += share * route.flow_before
                balance[rows[lag:], sent[: hours - lag]] = -share
    rows_hold = LinearConstraint(balance.tocsr(), given, given)
    options = {"mip_rel_gap": GAP}
    return -float(milp(cost, constraints=rows_hold, bounds=Bounds(lower, upper), integrality=kind, options=options).fun)


def main() -> None:
    if not DATA.exists():
        print("skipped: ../shared/data/hydro-skellefte is absent")
        return
    binary = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/offerstack")
    stations, prices = read_source()
    with tempfile.TemporaryDirectory() as folder:
        case, schedule = Path(folder, "case.toml"), Path(folder, "out", "schedule.csv")
        case.write_text(case_text(stations, prices), encoding="utf-8")
        started = time.perf_counter()
        command = [binary, "solve", str(case), "--json", "--gap", str(GAP), "--out", str(schedule.parent)]
        ours = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        seconds = time.perf_counter() - started
        imbalance = worst_imbalance_m3(stations, schedule, len(prices))
    started = time.perf_counter()
    peer = solve_with_scipy(stations, prices)
    peer_seconds = time.perf_counter() - started

    print(f"{len(stations)} stations, {len(prices)} hours; the water balance closes within {imbalance:.1f} m3")
    print(f"offerstack  {ours['rp']:.0f} in {seconds:.2f} s, {seconds / peer_seconds:.2f} times SciPy's")
    print(f"SciPy       {peer:.0f} in {peer_seconds:.2f} s")
    # schedule.csv rounds contents to 1 m3.
    if imbalance > 10 or abs(ours["rp"] - peer) > GAP * peer:
        sys.exit("the schedule is wrong")


if __name__ == "__main__":
    main()
