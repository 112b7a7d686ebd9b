"""Fits ARIMA (2,0,1)(1,1,1)[24] by conditional least squares, here and with statsforecast, to made-up series.

Prints how far the coefficients and the next day's forecasts differ, and the ratio of the fitting times. The
forecasts are statsmodels' with statsforecast's coefficients, since statsforecast 2.1 forecasts zeros after
this estimator.
Run it from the project's root: python benches/arima_peers.py
"""

import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter
from statsforecast.models import ARIMA
from statsmodels.tsa.statespace.sarimax import SARIMAX

NAMES = ["ar1", "ar2", "ma1", "sar1", "sma1"]


def made_up(days: int, seed: int) -> NDArray[np.float64]:
    def daily(coefficient: float) -> list[float]:
        return [1.0] + [0.0] * 23 + [coefficient]

    ar = np.convolve(np.convolve([1, -0.9, 0.3], daily(-0.3)), daily(-1.0))
    ma = np.convolve([1, 0.4], daily(-0.7))
    return 60 + lfilter(ma, ar, np.random.default_rng(seed).normal(0, 3, days * 24))


def ours(values: NDArray[np.float64]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "values.txt"
        np.savetxt(file, values)
        command = ["cargo", "bench", "--quiet", "--bench", "arima", "--", str(file)]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def peer(values: NDArray[np.float64]) -> tuple[ARIMA, float]:
    """The fitted model and the least processor seconds of three fits."""
    times = []
    for _ in range(3):
        model = ARIMA(order=(2, 0, 1), seasonal_order=(1, 1, 1), season_length=24, method="CSS")
        start = time.process_time()
        model.fit(values)
        times.append(time.process_time() - start)
    return model, min(times)


def main() -> None:
    print("days  coefficients differ  forecasts differ  variance ratio  our ms  peer ms  peer / ours")
    for days in (60, 365):
        values = made_up(days, seed=days)
        our, (model, seconds) = ours(values), peer(values)
        coefficients = [value for factor in our["model"]["factors"] for value in factor["ar"] + factor["ma"]]
        theirs = [model.model_["coef"][name] for name in NAMES]
        apart = np.abs(np.subtract(coefficients, theirs)).max()
        exact = SARIMAX(values, order=(2, 0, 1), seasonal_order=(1, 1, 1, 24))
        forecast = exact.filter([*theirs, model.model_["sigma2"]], cov_type="none", low_memory=True).forecast(24)
        forecasts_apart = np.abs(forecast - our["forecast"]).max()
        variance_ratio = our["model"]["variance"] / model.model_["sigma2"]
        print(
            f"{days:4}  {apart:19.5f}  {forecasts_apart:16.5f}  {variance_ratio:14.5f}"
            f"  {1e3 * our['seconds']:6.2f}  {1e3 * seconds:7.2f}  {seconds / our['seconds']:11.1f}"
        )


if __name__ == "__main__":
    main()
