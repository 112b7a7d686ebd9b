"""Compares the sea levels predicted from Portland's constituents with those of UTide, across a nodal cycle.

Usage: python benches/tide_peer.py [BINARY]
"""

import csv
import json
import subprocess
import sys
import tempfile
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from utide import constit_index_dict, ut_constants
from utide.harmonics import ut_E

ROOT = Path(__file__).absolute().parent.parent
STATION = ROOT.parent / "shared/data/history/tide_portland_me_noaa_8418150.json"
HOURS = 720
UTIDE_NAMES = {"LAM2": "LDA2", "RHO": "RHO1", "2MK3": "MO3"}
# UTide lacks M1, and its SA and S1 are not defined as NOAA's are.
LEFT_OUT = {"M1", "SA", "S1"}

Wave = tuple[str, float, float]


def ours(binary: str, waves: list[Wave], day: date) -> NDArray[np.float64]:
    listed = ", ".join(f'{{ name = "{n}", amplitude_m = {a}, phase_deg = {p} }}' for n, a, p in waves)
    text = f"""version = 1
        horizon = {{ periods = {HOURS} }}
        market = [{{ name = "spot", price = 0 }}]
        [[tidal]]
        name = "gauge"
        scheme = "ebb"
        curves = [{{ from_head_m = 99, points = [[1, 1]] }}]
        basin = {{ points = [[0, 0], [1, 1]], initial_m = 0, sluice_m3s = 0 }}
        tide = {{ start = {day}T00:00:00Z, constituents = [{listed}] }}"""
    with tempfile.TemporaryDirectory() as folder:
        case, out = Path(folder, "case.toml"), Path(folder, "out")
        case.write_text(text)
        subprocess.run([binary, "solve", str(case), "--out", str(out)], check=True, capture_output=True)
        with (out / "schedule.csv").open() as file:
            return np.array([float(row["value"]) for row in csv.DictReader(file) if row["quantity"] == "sea_level_m"])


def utide(waves: list[Wave], day: date, latitude: float) -> NDArray[np.float64]:
    """Each hour's mean of 12 instants."""
    days = day.toordinal() + (np.arange(12 * HOURS) + 0.5) / 288
    index = np.array([constit_index_dict[UTIDE_NAMES.get(name, name)] for name, _, _ in waves])
    basis = ut_E(days, days.mean(), ut_constants.const.freq[index], index, latitude, [False] * 4, [])
    weights = np.array([amplitude * np.exp(-1j * np.radians(phase)) for _, amplitude, phase in waves])
    return np.asarray((basis @ weights).real.reshape(HOURS, 12).mean(axis=1))


def main() -> None:
    if not STATION.exists():
        print("skipped: ../shared/data is absent")
        return
    binary = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/offerstack")
    station = json.loads(STATION.read_text())
    listed = station["harmonic_constituents"]
    waves = [(wave["name"], wave["amplitude"], wave["phase"]) for wave in listed if wave["name"] not in LEFT_OUT]
    days = [date(2010 + 3 * k, 1 + k, 1) for k in range(7)]
    misses = np.concatenate([ours(binary, waves, day) - utide(waves, day, station["latitude"]) for day in days])
    rms, worst = np.sqrt(np.mean(misses**2)), np.abs(misses).max()
    print(f"{len(waves)} constituents, {len(misses)} hours: {1000 * rms:.0f} mm RMS, {1000 * worst:.0f} mm at worst")


if __name__ == "__main__":
    main()
