"""The search on the ten-scenario hydro price-maker, beside HiGHS on the extensive form in the same time.

python benches/price_maker.py target/release/offerstack
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HYDRO = ROOT / "benches/cases/price_maker_hydro_10/case.toml"
TIDAL = ROOT / "cases/tidal_price_maker/case.toml"


def run(binary: str, title: str, *arguments: str | Path) -> float | None:
    """Prints how a command ended, and returns its profit."""
    start = time.perf_counter()
    found = json.loads(subprocess.run([binary, *arguments, "--json"], check=False, stdout=subprocess.PIPE).stdout)
    gap = "unknown" if found.get("gap") is None else f"{found['gap']:.2%}"
    ending = found.get("error") or f"{found['rp']:>10,.0f}  gap {gap}, {found['status']}"
    print(f"{title:<44}{time.perf_counter() - start:>6.1f} s  {ending}", flush=True)
    return found.get("rp")


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run(binary, "hydro: checked offers in 10 s", "bid", HYDRO, "--time-limit", "10", "--out", folder)
    searched = run(binary, "hydro: towards 3% in 55 s", "solve", HYDRO, "--gap", "0.03", "--time-limit", "55")
    plain = run(binary, "hydro: extensive form in 55 s", "solve", HYDRO, "--method", "extensive", "--time-limit", "55")
    if searched and plain:
        print(f"the search earns {searched / plain:.3f} times as much")
    run(binary, "40 units and a barrage: 0.5% in 60 s", "solve", TIDAL, "--time-limit", "60")


if __name__ == "__main__":
    main(*sys.argv[1:])
