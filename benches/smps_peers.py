"""Stochastic programs against other solvers.

    python benches/smps_peers.py target/release/offerstack [NAME...]
    python benches/smps_peers.py target/release/offerstack --large --release OLD_BINARY [NAME...]

The first solves the instances of ../shared/data/smps/expected.csv beside SCIP, and has SCIP solve exported cases.
Without names all are solved; dcap233_200 takes minutes.

The second solves those of large.csv beside an earlier release's extensive form and beside mpi-sppy, all on 2 cores,
and then times stormG2 with ever more scenarios. Either fails on a wrong optimum or an interval that misses.
"""

import argparse
import csv
import json
import math
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import pyscipopt

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT.parent / "shared" / "data" / "smps"
CASES = ["tied_prices", "early_commitment", "storage_negative_prices", "wind_and_contract"]
GAP = 1e-6
CORES = 2
SAMPLING_SECONDS = 120


def offerstack(binary: Path, *words: object) -> str:
    return subprocess.run([binary, *map(str, words), "--json"], check=True, capture_output=True, text=True).stdout


def scip(file: Path, seconds: float) -> float:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(file))
    model.setParams({"limits/gap": GAP, "limits/time": seconds})
    model.optimize()
    return float(model.getObjVal()) if model.getNSols() else math.nan


def exported(binary: Path, source: Path, folder: Path, kind: str) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    out = folder / "model.mps" if kind == "mps" else folder
    return Path(json.loads(offerstack(binary, "export", source, "--format", kind, "--out", out))["files"][-1])


def agree(*values: float) -> bool:
    return all(math.isclose(value, values[0], rel_tol=1e-5) for value in values)


def instance(binary: Path, name: str, published: float, folder: Path, seconds: float) -> bool:
    """SCIP gets the deterministic equivalent, since it does not read every instance's own files."""
    start = time.perf_counter()
    ours = json.loads(offerstack(binary, "solve", INSTANCES / name, "--gap", GAP, "--time-limit", seconds))
    our_seconds = time.perf_counter() - start
    equivalent = exported(binary, INSTANCES / name, folder, "mps")
    start = time.perf_counter()
    theirs = scip(equivalent, seconds)
    ratio = (time.perf_counter() - start) / our_seconds
    optima = f"{published:>16.6f}{ours['rp']:>16.6f}{theirs:>16.6f}"
    print(f"{name:<24}{optima}{our_seconds:>9.2f}{ratio:>13.2f}  {ours['status']}")
    return agree(published, ours["rp"])


def case(binary: Path, name: str, folder: Path, seconds: float) -> bool:
    source = ROOT / "tests" / "reference" / name
    expected = json.loads((source / "expected.json").read_text())["rp"]
    from_mps = scip(exported(binary, source / "case.toml", folder, "mps"), seconds)
    from_smps = -scip(exported(binary, source / "case.toml", folder, "smps"), seconds)
    print(f"{name:<24}{expected:>16.6f}{from_mps:>16.6f}{from_smps:>16.6f}")
    return agree(expected, from_mps, from_smps)


def timed(command: list[object], seconds: float) -> tuple[dict[str, Any], float, float]:
    """The JSON that a command ends with, which is empty if it is stopped or fails; and its wall and CPU seconds."""
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    words = list(map(str, command))
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            printed = process.communicate(timeout=seconds)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGTERM)
            printed = ""
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    found = json.loads(("\n" + printed)[("\n" + printed).rindex("\n{") :]) if printed and not process.returncode else {}
    return found, time.perf_counter() - start, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def show(name: str, solver: str, found: dict[str, Any], wall: float, cpu: float) -> None:
    if interval := found.get("rp_interval_95"):
        remark = f"{interval[0]:.6g} to {interval[1]:.6g}, {(interval[1] - interval[0]) / abs(found['rp']):.3%} wide"
    else:
        remark = f"gap {found['gap']:.3%}" if found.get("gap") is not None else "" if found else "no answer"
    print(f"{name:<16}{solver:<30}{found.get('rp', math.nan):>18.6f}{wall:>9.2f}{cpu:>9.2f}  {remark}", flush=True)


def large(binary: Path, release: Path | None, row: dict[str, str], folder: Path, seconds: float) -> bool:
    """A problem that must be sampled gets SAMPLING_SECONDS, and has no peer: neither gives an interval from SMPS."""
    name, source, is_sampled = row["name"], INSTANCES / row["name"], row["kind"] == "sampled"
    flags = ["--json", "--threads", CORES, "--time-limit", SAMPLING_SECONDS if is_sampled else seconds]
    ours, *times = timed([binary, "solve", source, *flags], 2 * max(seconds, SAMPLING_SECONDS))
    show(name, f"offerstack {ours.get('method')}", ours, *times)
    best, slack = float(row["best_known"]), float(row["uncertainty"])
    if is_sampled:
        low, high = ours.get("rp_interval_95", (math.nan, math.nan))
        return bool(low - slack <= best <= high + slack)
    if release:
        show(name, "release extensive", *timed([release, "solve", source, *flags], 2 * seconds))
    exported(binary, source, folder, "smps")
    # Its L-shaped method is for two stages, and relaxes integer recourse.
    method = "l-shaped" if row["kind"] == "lp" else "extensive"
    ranks = [Path(sys.executable).with_name("mpiexec"), "-n", CORES] if method == "l-shaped" else []
    peer = [*ranks, sys.executable, ROOT / "benches" / "smps_sppy.py", folder, method, 1e-4]
    show(name, f"mpi-sppy {method}", *timed(peer, seconds))
    return agree(best, ours.get("rp", math.nan))


def growth(binary: Path, folder: Path) -> None:
    """stormG2_125 has three blocks of five outcomes. Each outcome is repeated with its demands a little changed."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(INSTANCES / "stormG2_125", folder, copy_function=shutil.copyfile)
    stoch = next(folder.glob("*.sto"))
    lines = [line.split() for line in stoch.read_text().splitlines() if line.startswith(" ")]
    for copies in (1, 2, 4):
        text = "BLOCKS DISCRETE\n"
        for copy in range(copies):
            for *words, value in lines:
                changed = float(value) / copies if words[0] == "BL" else float(value) * (1 + 0.01 * copy)
                text += f" {' '.join(words)} {changed}\n"
        stoch.write_text(text + "ENDATA\n")
        found, *times = timed([binary, "solve", folder, "--json", "--threads", CORES], 600)
        show("stormG2", f"{125 * copies**3} scenarios", found, *times)


def compare_large(args: argparse.Namespace) -> None:
    rows = list(csv.DictReader((INSTANCES / "large.csv").open()))
    if unknown := set(args.names) - {row["name"] for row in rows}:
        sys.exit(f"unknown: {', '.join(sorted(unknown))}")
    rows = [row for row in rows if row["name"] in args.names or not args.names]
    print(f"{'instance':<16}{'solver':<30}{'RP':>18}{'seconds':>9}{'CPU':>9}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, seconds = Path(scratch, "out"), args.time_limit or 60
        wrong = [row["name"] for row in rows if not large(args.binary, args.release, row, folder, seconds)]
        if any(row["name"] == "stormG2_125" for row in rows):
            growth(args.binary, folder)
    if wrong:
        sys.exit(f"not the best known value: {', '.join(wrong)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--time-limit", type=float, help="seconds for each solve: 600, or 60 with --large")
    parser.add_argument("--large", action="store_true", help="solve the large instances")
    parser.add_argument("--release", type=Path, help="an earlier binary to compare with")
    args = parser.parse_intermixed_args()
    if args.large:
        return compare_large(args)
    listing = INSTANCES / "expected.csv"
    optima = {row["name"]: float(row["rp"]) for row in csv.DictReader(listing.open())} if listing.exists() else {}
    if unknown := set(args.names) - set(optima) - set(CASES):
        sys.exit(f"unknown or absent: {', '.join(sorted(unknown))}")
    names = args.names or [*CASES, *optima]
    with tempfile.TemporaryDirectory() as scratch:
        folder, binary, seconds = Path(scratch, "out"), args.binary, args.time_limit or 600
        print(f"{'case':<24}{'expected':>16}{'SCIP on MPS':>16}{'SCIP on SMPS':>16}")
        wrong = [name for name in names if name in CASES and not case(binary, name, folder, seconds)]
        print(f"\n{'instance':<24}{'published':>16}{'offerstack':>16}{'SCIP':>16}{'seconds':>9}{'SCIP / ours':>13}")
        wrong += [
            name for name in names if name in optima and not instance(binary, name, optima[name], folder, seconds)
        ]
    if not optima:
        print(f"skipped: {listing} is absent")
    if wrong:
        sys.exit(f"not within 1e-5: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
