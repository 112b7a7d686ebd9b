"""What the default offers earn on real desks beside the deterministic plan, with the state carried.

    python benches/desks.py target/release/offerstack [--earlier] [--days N] [DESK...]

Settings are chosen with --earlier, on days before those that are reported. It needs ../shared beside the project.
"""

import argparse
import csv
import json
import os
import subprocess
from datetime import date, timedelta
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
SPAIN = ["spain_battery", "spain_battery_blocks", "spain_ccgt", "spain_ccgt_blocks"]
# Two weeks of history come before the first day that can be bid for.
EARLIER_DAYS = {"ercot_battery": 0, "de_battery_intraday": 14, "es_gas_fuel": 180, **dict.fromkeys(SPAIN, 365)}


def windows(shared: Path) -> dict[str, tuple[Path, date, date]]:
    """Each desk's case, and its first and last day."""
    found = {name: (shared / "benchmarks" / name, date(2025, 1, 1), date(2025, 12, 31)) for name in SPAIN}
    with (shared / "desks" / "desks.csv").open() as table:
        for row in csv.DictReader(table):
            days = date.fromisoformat(row["from"]), date.fromisoformat(row["to"])
            found[row["name"]] = (shared / "desks" / row["name"], *days)
    return found


def row(binary: str, folder: Path, first: date, last: date) -> str:
    days = ["--from", str(first), "--to", str(last), "--strategies", "stochastic,deterministic"]
    start = os.times().children_user
    run = subprocess.run([binary, "backtest", folder / "case.toml", *days, "--json"], capture_output=True, text=True)
    if run.returncode:
        return f"failed: {run.stderr.strip().splitlines()[0]}"
    found, seconds = json.loads(run.stdout), os.times().children_user - start
    perfect, gain = found["profit"]["perfect"], found["gain_over"]["deterministic"]
    low, high = (100 * end / perfect for end in gain["interval_95"] or [float("nan")] * 2)
    cells = [
        f"{found['days']}",
        f"{perfect:,.0f}",
        *(f"{found['profit'][strategy] / perfect:.1%}" for strategy in ("stochastic", "deterministic")),
        f"{100 * gain['total'] / perfect:+.1f} ({low:+.1f} to {high:+.1f})",
        f"{seconds / found['days']:.2f}",
    ]
    return " | ".join(cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("desks", nargs="*")
    parser.add_argument("--earlier", action="store_true", help="take the days before each window")
    parser.add_argument("--days", type=int, default=366, help="stop after this many days")
    parser.add_argument("--shared", type=Path, default=SHARED)
    options = parser.parse_intermixed_args()
    if not options.shared.exists():
        print(f"skipped: {options.shared} is absent")
        return
    print("| Desk | Days | Perfect foresight | Offers | Deterministic | Gain, points (95%) | CPU s a day |")
    print("|---" * 7 + "|")
    desks = windows(options.shared)
    for name in options.desks or desks:
        folder, first, last = desks[name]
        if options.earlier:
            first, last = first - timedelta(EARLIER_DAYS.get(name, 60)), first - timedelta(1)
        if first <= last:
            last = min(last, first + timedelta(options.days - 1))
            print(f"| `{name}` | {row(options.binary, folder, first, last)} |", flush=True)


if __name__ == "__main__":
    main()
