"""Stochastic programs from SMPS files, scenario files and modelling libraries."""

import runpy

import pulp
import pytest
from conftest import ROOT, command_line

import offerstack

FARMER = ROOT / "scenarios/farmer"


def newsvendor(demand):
    """Papers cost 1 and sell for 3."""
    model = pulp.LpProblem("newsvendor", pulp.LpMaximize)
    buy, sell = model.add_variable("buy", 0, cat="Integer"), model.add_variable("sell", 0, demand)
    model += 3 * sell - buy
    model += sell <= buy
    return model


def test_the_pyomo_farmer_has_the_textbooks_figures():
    value = runpy.run_path(str(ROOT / "crates/python/examples/farmer.py"))["main"]()
    assert (value.rp, value.vss, value.evpi) == pytest.approx((108390, 1150, 7015.56))
    assert value.first_stage == pytest.approx({"acres(wheat)": 170, "acres(corn)": 80, "acres(beet)": 250})


def test_files_give_what_the_command_line_does(tmp_path):
    assert offerstack.vss(FARMER / "smps").summary == command_line("vss", FARMER / "smps")
    program = offerstack.Program.from_scenarios(FARMER / "lp", first_stage="acres")
    solved = offerstack.solve(program, method="l-shaped", out=tmp_path)
    assert solved.summary == command_line("solve", FARMER / "lp", "--first-stage", "acres", "--method", "l-shaped")
    assert (tmp_path / "schedule.csv").read_bytes() == solved.files["schedule.csv"]
    assert solved.costs["probability"] @ solved.costs["profit"] == pytest.approx(solved.rp)


def test_pulp_models_take_their_probabilities_by_name():
    models = {"quiet": newsvendor(10), "busy": newsvendor(20)}
    for busy, bought in [(0.5, 20), (0.2, 10)]:
        chances = {"busy": busy, "quiet": 1 - busy}
        solved = offerstack.solve(offerstack.Program.from_scenarios(models, first_stage=["buy"], probabilities=chances))
        assert solved.first_stage == {"buy": bought}
        assert list(solved.schedule["scenario"]) == ["quiet", "quiet", "busy"]


def test_sampling_gives_an_interval():
    solved = offerstack.solve(offerstack.Program(ROOT / "scenarios/newsvendor"), method="sampling", sample=20)
    low, high = solved.rp_interval_95
    assert low <= -25 <= high
    assert solved.bound is None


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"first_stage": "bye"}, "no scenario has a column `bye`"),
        ({"first_stage": "buy", "probabilities": [1.0]}, "1 probabilities for 2 files"),
        ({"first_stage": "buy", "probabilities": {"3": 1.0}}, "is not both a scenario"),
    ],
)
def test_what_does_not_fit_is_refused(given, words):
    with pytest.raises(offerstack.InputError, match=words):
        offerstack.Program.from_scenarios([newsvendor(10), newsvendor(20)], **given)
