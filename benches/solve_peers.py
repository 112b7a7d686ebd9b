"""`offerstack solve` beside a plain Pyomo extensive form and mpi-sppy's progressive hedging, all on HiGHS.

    python benches/solve_peers.py target/release/offerstack [--cap SECONDS] [--peers NAMES] [CASE...]

Every run is a whole command, asked for the case's target gap. A peer that has not proved that gap when its time
is up is slower by more than the ratio shown. The exit code is 1 if offerstack misses a target.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PEERS = {"extensive": "Pyomo extensive form", "hedging": "mpi-sppy hedging"}
# A peer is stopped from outside once it is this many times its cap, as it cannot stop while it builds.
OVERRUN = 1.25


@dataclass(frozen=True)
class Target:
    gap: float
    profit: float = -math.inf
    seconds: float = math.inf
    megabytes: float = math.inf
    times_sooner: float = 0.0
    has_peers: bool = True


TARGETS = {
    "fleet_25": Target(gap=0.003, profit=599_700, times_sooner=20),
    "three_markets_25": Target(gap=0.003, profit=530_400, times_sooner=20),
    "fleet_100": Target(gap=0.004, profit=617_000, seconds=5),
    "fleet_1000": Target(gap=0.005, seconds=40, megabytes=2000),
    "three_markets_225": Target(gap=0.01, seconds=60),
    "price_maker_hydro_10": Target(gap=0.03, seconds=55, has_peers=False),
}


@dataclass(frozen=True)
class Run:
    profit: float
    bound: float
    seconds: float
    megabytes: float

    @property
    def gap(self) -> float:
        return (self.bound - self.profit) / abs(self.profit) if math.isfinite(self.profit) else math.inf

    def row(self, name: str) -> str:
        found = f"{self.profit:>12,.0f}{self.gap:>9.2%}" if math.isfinite(self.profit) else f"{'none in time':>21}"
        return f"  {name:<22}{found}{self.seconds:>9.2f}{self.megabytes:>8.0f}"


def run(command: list[object], profit_key: str, kill_after: float) -> Run:
    """Runs a command whose output ends in a JSON object without objects inside."""
    start = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True) as process:
        killer = threading.Timer(kill_after, process.kill)
        killer.start()
        output = process.stdout.read() if process.stdout else ""
        killer.cancel()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0 and seconds < kill_after and os.waitstatus_to_exitcode(status) != 4:
        sys.exit(f"this failed: {' '.join(map(str, command))}")
    found = json.loads(output[output.rfind("\n{") + 1 :]) if status == 0 else {}
    profit, bound = found.get(profit_key), found.get("bound")
    return Run(
        -math.inf if profit is None else profit, math.inf if bound is None else bound, seconds, usage.ru_maxrss / 1024
    )


def compare(binary: Path, name: str, peers: list[str], cap: float) -> list[str]:
    """Prints a case's runs, and returns the targets that were missed."""
    target, folder = TARGETS[name], HERE / "cases" / name
    limit = min(target.seconds, 60)
    solve = [binary, "solve", folder / "case.toml", "--gap", target.gap, "--time-limit", limit, "--json"]
    ours = run(solve, "rp", 2 * limit)
    print(f"{name}, to a gap of {target.gap:.1%}\n{ours.row('offerstack')}", flush=True)
    met = {
        "profit": ours.profit >= target.profit,
        "gap": ours.gap <= target.gap,
        "time": ours.seconds <= target.seconds,
        "memory": ours.megabytes <= target.megabytes,
    }
    for peer in peers if target.has_peers else []:
        theirs = run([sys.executable, HERE / "textbook.py", peer, folder, target.gap, cap], "profit", OVERRUN * cap)
        ratio, finished = theirs.seconds / ours.seconds, theirs.gap <= target.gap
        print(f"{theirs.row(PEERS[peer])}{('' if finished else '> ') + f'{ratio:.0f}':>9}", flush=True)
        # Each side's solution must lie under the other's bound, or they are not solving the same problem.
        met[f"agreement with {peer}"] = theirs.profit <= ours.bound + 1 and ours.profit <= theirs.bound + 1
        if peer == "extensive":
            met["ratio" if finished else "ratio (raise --cap)"] = ratio >= target.times_sooner
    return [f"{name}: {what}" for what, holds in met.items() if not holds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(TARGETS)} (default: all)")
    parser.add_argument("--cap", type=float, default=300, help="seconds for each peer run (default: 300)")
    parser.add_argument("--peers", default=",".join(PEERS), help="extensive, hedging, both (the default) or none")
    args = parser.parse_intermixed_args()
    peers = [] if args.peers == "none" else args.peers.split(",")
    if unknown := [name for name in args.cases if name not in TARGETS] + [name for name in peers if name not in PEERS]:
        parser.error(f"unknown: {', '.join(unknown)}")
    print(f"{'':<24}{'profit':>12}{'gap':>9}{'seconds':>9}{'MB':>8}{'ratio':>9}")
    missed = [miss for name in args.cases or TARGETS for miss in compare(args.binary, name, peers, args.cap)]
    print("".join(f"missed {miss}\n" for miss in missed) or "all targets met")
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
