"""Each strategy's share of perfect foresight on Spain's real prices of 2025, and the time that it takes.

    python benches/backtests.py target/release/offerstack [--year] [CASE...]

By default every third day starts from the initial state. With --year every day is replayed, with the state carried.
It needs ../shared beside the project.
"""

import argparse
import json
import subprocess
import time
from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parents[2] / "shared" / "benchmarks"
CASES = ["spain_ccgt", "spain_ccgt_blocks", "spain_battery", "spain_battery_blocks"]
STRATEGIES = ["stochastic", "deterministic", "confidence_bounds", "marginal_cost"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--year", action="store_true")
    options = parser.parse_intermixed_args()
    if not BENCHMARKS.exists():
        print(f"skipped: {BENCHMARKS} is absent")
        return
    days = ["--from", "2025-01-01", "--to", "2025-12-31", *([] if options.year else ["--every", "3", "--reset-state"])]
    print(f"{'':<22}{''.join(f'{name:>19}' for name in STRATEGIES)}{'perfect, EUR':>15}{'seconds':>9}")
    for name in options.cases:
        start = time.perf_counter()
        command = [options.binary, "backtest", str(BENCHMARKS / name / "case.toml"), *days, "--json"]
        found = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        shares = "".join(f"{found['share_of_perfect'][strategy]:>19.2%}" for strategy in STRATEGIES)
        print(f"{name:<22}{shares}{found['profit']['perfect']:>15,.0f}{time.perf_counter() - start:>9.1f}")
        print(f"  gain over deterministic: {found['gain_over']['deterministic']}", flush=True)


if __name__ == "__main__":
    main()
