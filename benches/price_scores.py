"""Scores the default price model on real markets, beside the naive forecast and the published benchmarks.

The price files are not part of the project; --data names their folder. Run it from the project's root, after
`cargo build --release`: python benches/price_scores.py [MARKET ...] [--refit-every DAYS]
"""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

FIGURES = ["mae", "crps", "coverage_90", "naive_mae"]


@dataclass
class Market:
    file: str
    timezone: str
    keys: str
    first: str
    last: str
    every: int
    published: str = ""


# The two benchmark files have 24 rows on every day, so they are read as UTC and their holidays are listed.
GERMAN = (
    '"01-01", "easter-2", "easter+1", "05-01", "easter+39", "easter+50", "10-03", "12-24", "12-25", "12-26", "12-31"'
)
AMERICAN = '"01-01", "05-mon-last", "07-04", "09-mon-1", "11-thu-4", "12-25"'
MARKETS = {
    "spain_2025": Market(
        "history/es_pt_da_hourly_2023-2026.csv", "Europe/Madrid", 'column = "Spain"', "2025-01-01", "2025-12-31", 3
    ),
    "spain_2019": Market("exports/esios_spot.csv", "Europe/Madrid", "", "2019-01-01", "2019-12-31", 9),
    "germany_2019": Market("exports/epex_de_lu_2019.csv", "Europe/Berlin", "", "2018-11-01", "2019-10-07", 9),
    "nordic_2018": Market(
        "exports/nordpool_wide_2018_a.csv", "Europe/Oslo", 'column = "SYS"', "2018-02-01", "2018-12-06", 9
    ),
    "ercot_2025": Market(
        "exports/ercot_dam_spp_2025.xlsx", "America/Chicago", 'column = "HB_NORTH"', "2025-02-01", "2025-12-13", 9
    ),
    "epf_de": Market(
        "history/epf_DE.csv",
        "UTC",
        f'column = "OT"\nexogenous = ["Wind", "load"]\nholidays = [{GERMAN}]',
        "2016-01-04",
        "2017-12-31",
        1,
        "LEAR ensemble 3.609, DNN ensemble 3.413",
    ),
    "epf_pjm": Market(
        "history/epf_PJM.csv",
        "UTC",
        f'column = "OT"\nexogenous = ["System", "COMED"]\nholidays = [{AMERICAN}]',
        "2016-12-27",
        "2018-12-24",
        1,
        "LEAR ensemble 3.013, DNN ensemble 2.862",
    ),
}


def case_text(market: Market, data: Path) -> str:
    return f"""version = 1
horizon = {{ timezone = "{market.timezone}" }}
market = [{{ name = "day_ahead", price = "price" }}]
thermal = [{{ name = "gas", min_mw = 0, max_mw = 1, marginal_cost = 50 }}]

[series.price]
history = {json.dumps(str(data.resolve() / market.file))}
timezone = "{market.timezone}"
{market.keys}
"""


def score(market: Market, options: argparse.Namespace, folder: Path) -> list[dict[str, Any]]:
    """The scores of the whole span, or of each run of days that shares one saved fit."""

    def run(*arguments: object) -> dict[str, Any]:
        command = [str(options.binary), *map(str, arguments), "--json"]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    case, reusing = folder / "case.toml", folder / "reusing.toml"
    case.write_text(case_text(market, options.data))
    if options.refit_every is None:
        return [run("score", case, "--from", market.first, "--to", market.last, "--every", market.every)]
    reusing.write_text(case.read_text() + 'fitted = "model.json"\n')
    first, last, scores = date.fromisoformat(market.first), date.fromisoformat(market.last), []
    while first <= last:
        after = first + timedelta(options.refit_every)
        run("fit", case, "--day", first, "--out", folder / "model.json")
        scores.append(run("score", reusing, "--from", first, "--to", min(last, after - timedelta(1))))
        first = after
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("markets", nargs="*", help=f"any of {', '.join(MARKETS)} (default: all)")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--binary", type=Path, default=Path("target/release/offerstack"))
    parser.add_argument("--refit-every", type=int, metavar="DAYS", help="score every day, but fit only this often")
    options = parser.parse_args()
    print(f"{'market':14}{'days':>5}" + "".join(f"{figure:>13}" for figure in FIGURES) + "  published MAE")
    for name in options.markets or MARKETS:
        with tempfile.TemporaryDirectory() as folder:
            scores = score(MARKETS[name], options, Path(folder))
        days = sum(part["days"] for part in scores)
        means = [sum(part[figure] * part["days"] for part in scores) / days for figure in FIGURES]
        print(
            f"{name:14}{days:5}" + "".join(f"{mean:13.3f}" for mean in means), "", MARKETS[name].published, flush=True
        )


if __name__ == "__main__":
    main()
