"""Every figure and file equals the command line's, digit for digit."""

import json
import pickle

import pandas as pd
import pytest
from conftest import DAYS, HISTORY, REFERENCE, command_line

import offerstack

CURVES = REFERENCE / "thermal_curves"


def test_prices():
    prices = offerstack.read_prices(HISTORY, column="agc", period_minutes=30)
    assert prices.summary == command_line("prices", HISTORY, "--column", "agc", "--period-minutes", 30)
    assert prices.values.tolist() == pd.read_csv(HISTORY)["agc"].repeat(2).tolist()


def test_fit(case, case_file, tmp_path):
    model = offerstack.fit(case, day=DAYS[0])
    assert model.summary == command_line("fit", case_file, "--day", DAYS[0], "--out", tmp_path / "model.json")
    assert model.to_json() == (tmp_path / "model.json").read_text()


def test_scenarios(case, case_file, tmp_path):
    tree = offerstack.scenarios(case, day=DAYS[0], seed=7, keep=3)
    printed = command_line("scenarios", case_file, "--day", DAYS[0], "--seed", 7, "--keep", 3, "--out", tmp_path / "t")
    assert tree.summary | {"stability": []} == printed
    assert tree.to_table() == offerstack.read_scenarios(tmp_path / "t").to_table()


@pytest.mark.parametrize(
    ("table", "options", "flags"),
    [
        ("cvar", {"keep": 4}, "--keep 4"),
        ("cvar", {"relative_distance": 0.5, "norm": "max", "swap": True}, "--relative-distance 0.5 --norm max --swap"),
        (
            "three_markets",
            {"stages": {"day_ahead": 2, ("agc", "balancing"): 2}},
            "--stage day_ahead=2 --stage agc,balancing=2",
        ),
    ],
)
def test_reduce(table, options, flags):
    file = REFERENCE / table / "scenarios.csv"
    assert offerstack.reduce(file, **options).summary == command_line("reduce", file, *flags.split())


@pytest.mark.parametrize("name", ["thermal_curves", "wind_and_contract", "price_maker"])
def test_vss_of_a_pickled_case(name):
    file = REFERENCE / name / "case.toml"
    value = offerstack.vss(pickle.loads(pickle.dumps(offerstack.Case(file))), gap=1e-7, threads=1)
    assert value.summary == command_line("vss", file, "--gap", 1e-7)
    assert value.rp == pytest.approx(json.loads((REFERENCE / name / "expected.json").read_text())["rp"], rel=1e-5)


def assert_same_files(ours, theirs):
    found, expected = (json.loads((folder / "summary.json").read_text()) for folder in (ours, theirs))
    # Python records only the options given, and calls a backtest's days `start` and `end`.
    given, flags = found.pop("flags"), expected.pop("flags")
    flags |= {"start": flags.get("from"), "end": flags.get("to")}
    assert given and given.items() <= flags.items()
    assert found == expected
    for file in theirs.iterdir():
        if file.name != "summary.json":
            assert (ours / file.name).read_bytes() == file.read_bytes(), file.name


def test_solve(tmp_path):
    solution = offerstack.solve(CURVES / "case.toml", method="extensive", out=tmp_path / "ours")
    assert solution.summary == command_line(
        "solve", CURVES / "case.toml", "--method", "extensive", "--out", tmp_path / "theirs"
    )
    assert_same_files(tmp_path / "ours", tmp_path / "theirs")
    assert solution.schedule["value"].tolist() == pd.read_csv(tmp_path / "theirs/schedule.csv")["value"].tolist()


@pytest.mark.parametrize("strategy", ["stochastic", "marginal_cost"])
def test_bid(case, case_file, tmp_path, strategy):
    bid = offerstack.bid(case, strategy=strategy, out=tmp_path / "ours")
    assert bid.summary == command_line("bid", case_file, "--strategy", strategy, "--out", tmp_path / "theirs")
    assert_same_files(tmp_path / "ours", tmp_path / "theirs")
    written = pd.read_csv(tmp_path / "theirs/offers.csv", parse_dates=["start"])
    pd.testing.assert_frame_equal(bid.offers.to_pandas(), written, check_dtype=False, check_exact=True)


def test_backtest(case, case_file, tmp_path):
    result = offerstack.backtest(case, *DAYS, look_ahead=6, seed=3, out=tmp_path / "ours")
    flags = ["--from", DAYS[0], "--to", DAYS[1], "--look-ahead", 6, "--seed", 3, "--out", tmp_path / "theirs"]
    assert result.summary == command_line("backtest", case_file, *flags)
    assert_same_files(tmp_path / "ours", tmp_path / "theirs")
    written = pd.read_csv(tmp_path / "theirs/days.csv", parse_dates=["day"])
    pd.testing.assert_frame_equal(result.by_day.to_pandas(), written, check_dtype=False, atol=0.005, rtol=0)


SMALL = """version = 1
horizon = { periods = 1 }
market = [{ name = "day_ahead", price = 20, min_mw = %s }]
[[thermal]]
name = "gas"
min_mw = %s
max_mw = 10
marginal_cost = 50
%s
"""


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (SMALL % (0, 20, "startup_cots = 1"), offerstack.InputError),
        ("version = ", offerstack.InputError),
        (SMALL % (15, 0, ""), offerstack.InfeasibleError),
    ],
)
def test_errors(tmp_path, text, kind):
    (tmp_path / "case.toml").write_text(text)
    with pytest.raises(kind) as raised:
        offerstack.solve(tmp_path / "case.toml")
    error, printed = pickle.loads(pickle.dumps(raised.value)), command_line("solve", tmp_path / "case.toml")
    assert (str(error), error.exit_code) == (printed["error"], printed["exit_code"])
    assert list(getattr(error, "faults", ())) == [offerstack.Fault(**fault) for fault in printed["faults"]]


def test_no_solution_in_time():
    file = REFERENCE / "hydro_cascade/case.toml"
    with pytest.raises(offerstack.NoSolutionError) as raised:
        offerstack.solve(file, time_limit=0)
    assert str(raised.value) == command_line("solve", file, "--time-limit", 0)["error"]


def test_the_log_goes_through_logging(caplog):
    file = REFERENCE / "pumped_hydro/case.toml"
    offerstack.solve(file)
    assert not caplog.records
    for level, has_highs in [("INFO", False), ("DEBUG", True)]:
        with caplog.at_level(level, logger="offerstack"):
            offerstack.solve(file)
        assert any(line.startswith("Better plan: rp = ") for line in caplog.messages)
        assert any(line.startswith("HiGHS: ") for line in caplog.messages) == has_highs


def test_bid_from_a_state(case, case_file, tmp_path):
    state = tmp_path / "state.toml"
    state.write_text("version = 1\nday = 2026-03-27\nplant.ccgt.initial = { on = false, hours = 1 }\n")
    bid = offerstack.bid(case, day=DAYS[0], state=state)
    assert bid.summary == command_line("bid", case_file, "--day", DAYS[0], "--state", state)
    with pytest.raises(offerstack.Error, match="at the end of 2026-03-27"):
        offerstack.bid(case, day=DAYS[1], state=state)
