"""SMPS against other solvers: `offerstack solve` beside SCIP, and exported cases solved by SCIP.

    python benches/smps_peers.py target/release/offerstack [NAME...]

The instances are read from ../shared/data/smps, whose expected.csv holds their published optima.
Without names all are solved; dcap233_200 takes minutes.
"""

import argparse
import csv
import json
import math
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyscipopt

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT.parent / "shared" / "data" / "smps"
CASES = ["tied_prices", "early_commitment", "storage_negative_prices", "wind_and_contract"]
GAP = 1e-6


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for each solve")
    args = parser.parse_args()
    listing = INSTANCES / "expected.csv"
    optima = {row["name"]: float(row["rp"]) for row in csv.DictReader(listing.open())} if listing.exists() else {}
    if unknown := set(args.names) - set(optima) - set(CASES):
        sys.exit(f"unknown or absent: {', '.join(sorted(unknown))}")
    names = args.names or [*CASES, *optima]
    with tempfile.TemporaryDirectory() as scratch:
        folder, binary, seconds = Path(scratch, "out"), args.binary, args.time_limit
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
