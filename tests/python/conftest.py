"""The tests need the installed package, and the command line built with `cargo build --release`."""

import json
import subprocess
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import offerstack

ROOT = Path(__file__).parents[2]
HISTORY = ROOT / "scenarios/made_up_history.csv"
REFERENCE = ROOT / "tests/reference"
DAYS = ("2026-03-28", "2026-03-31")  # The clocks change on the 29th.

# A quick model and few paths, since nothing here is about their quality.
QUICK_CASE = """
version = 1
name = "quick"
horizon = { timezone = "Europe/Madrid" }
series.day_ahead = { history = "prices/*.csv", column = "day_ahead", model = "lognormal" }
scenarios = { paths = 60, keep = 4, fresh = 30 }
market = [{ name = "day_ahead", price = "day_ahead", exchange = "omie" }]
imbalance = { penalty = 30 }

[[thermal]]
name = "ccgt"
min_mw = 150
max_mw = 380
marginal_cost = [{ up_to_mw = 270, cost = 68 }, { up_to_mw = 380, cost = 77 }]
startup_cost = 14000
min_up_h = 4
min_down_h = 3
"""


def command_line(*words):
    """What a command prints with `--json`, whether or not it fails."""
    command = [ROOT / "target/release/offerstack", *map(str, words), "--json"]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def write_quick_case(folder):
    """The case, with its history in two files and a note beside them."""
    header, *rows = HISTORY.read_text().splitlines(keepends=True)
    (folder / "prices").mkdir()
    (folder / "prices/early.csv").write_text("".join([header, *rows[-2400:-1000]]))
    (folder / "prices/late.csv").write_text("".join([header, *rows[-1000:]]))
    (folder / "prices/readme.csv").write_text("Made-up prices")
    (folder / "case.toml").write_text(QUICK_CASE)
    return folder / "case.toml"


def quick_keys(history):
    keys = tomllib.loads(QUICK_CASE)
    keys["series"]["day_ahead"] = {"history": history, "model": "lognormal"}
    return keys


def two_market_keys(frame):
    """A unit that trades again in a balancing market, so that each fresh draw is a small tree."""
    keys = quick_keys(frame["day_ahead"])
    keys["series"]["balancing"] = {"history": frame["balancing"], "model": "lognormal"}
    keys["market"].append({"name": "balancing", "price": "balancing", "min_mw": -5, "max_mw": 5})
    keys["scenarios"] = {"paths": [20, 10], "keep": [2, 2], "fresh": 5}
    keys["thermal"] = [{"name": "gas", "min_mw": 0, "max_mw": 40, "marginal_cost": 75}]
    return keys


@pytest.fixture(scope="session")
def case_file(tmp_path_factory):
    return write_quick_case(tmp_path_factory.mktemp("quick"))


@pytest.fixture(scope="session")
def case(case_file):
    return offerstack.Case(case_file)


@pytest.fixture(scope="session")
def frame():
    """The same history, indexed by local time."""
    table = pd.read_csv(HISTORY).tail(2400)
    return table.set_index(pd.to_datetime(table.pop("start"), utc=True).dt.tz_convert("Europe/Madrid"))
