"""The default price model beside a LEAR ensemble on scikit-learn, both fitted daily to the same file and days.

    python benches/lear_peer.py target/release/offerstack [epf_de | epf_pjm] [--every DAYS]

LEAR follows Lago, Marcjasz, De Schutter and Weron (2021): a lasso for each hour on asinh-scaled inputs, its penalty
chosen by Akaike's criterion, averaged over four calibration windows. It needs ../shared beside the project.
"""

import argparse
import json
import subprocess
import tempfile
import time
import warnings
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from price_scores import MARKETS, case_text
from sklearn.linear_model import LassoLarsIC

Array = NDArray[np.float64]
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
WINDOWS = [56, 84, 1092, 1456]


def inputs(prices: Array, exogenous: list[Array], day: int) -> Array:
    lagged = [prices[day - lag] for lag in (1, 2, 3, 7)]
    return np.concatenate(lagged + [column[day - lag] for column in exogenous for lag in (0, 1, 7)])


def centre_and_scale(values: Array) -> tuple[Array, Array]:
    centre = np.median(values, axis=0)
    return centre, np.maximum(np.median(np.abs(values - centre), axis=0) / 0.6745, 1e-6)


def lear(prices: Array, exogenous: list[Array], day: int, window: int) -> Array:
    days = np.arange(max(day - window, 0) + 7, day + 1)
    features, targets = np.array([inputs(prices, exogenous, past) for past in days]), prices[days[:-1]]
    (x_centre, x_scale), (y_centre, y_scale) = centre_and_scale(features[:-1]), centre_and_scale(targets)
    x = np.hstack([np.arcsinh((features - x_centre) / x_scale), np.eye(7)[days % 7]])
    y = np.arcsinh((targets - y_centre) / y_scale)
    # A short window has fewer days than inputs, so the criterion takes the target's own variance as the noise.
    fits = [LassoLarsIC("aic", noise_variance=hour.var(), max_iter=2500).fit(x[:-1], hour) for hour in y.T]
    return y_centre + y_scale * np.sinh(np.array([fit.predict(x[-1:])[0] for fit in fits]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("market", nargs="?", default="epf_de", choices=["epf_de", "epf_pjm"])
    parser.add_argument("--every", type=int, default=13)
    options = parser.parse_args()
    market = MARKETS[options.market]
    lines = (DATA / market.file).read_text().splitlines()[1:]
    *exogenous, prices = np.loadtxt(lines, delimiter=",", usecols=(1, 2, 3)).T.reshape(3, -1, 24)
    first_day = date(*map(int, lines[0].split()[0].split("/")))
    first, last = ((date.fromisoformat(day) - first_day).days for day in (market.first, market.last))
    days = range(first, last + 1, options.every)

    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder) / "case.toml"
        case.write_text(case_text(market, DATA))
        span = ["--from", market.first, "--to", market.last, "--every", str(options.every)]
        run = subprocess.run([options.binary, "score", case, *span, "--json"], check=True, stdout=subprocess.PIPE)
    ours, middle = json.loads(run.stdout)["mae"], time.perf_counter()
    warnings.simplefilter("ignore")
    forecasts = [np.mean([lear(prices, exogenous, day, window) for window in WINDOWS], axis=0) for day in days]
    theirs = np.abs(np.array(forecasts) - prices[days]).mean()
    print(f"{len(days)} days: MAE {ours:.3f} in {middle - start:.0f} s", end=", ")
    print(f"LEAR ensemble {theirs:.3f} in {time.perf_counter() - middle:.0f} s, ratio {ours / theirs:.3f}")


if __name__ == "__main__":
    main()
