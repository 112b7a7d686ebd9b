"""A larger out-of-sample test is the bid's own with more scenarios, however it is cut up."""

import numpy as np
import pytest
from conftest import REFERENCE, quick_keys, two_market_keys

import offerstack


@pytest.mark.parametrize(
    ("keys_of", "draws"),
    [
        (lambda frame: quick_keys(frame["day_ahead"]), 50),
        (lambda frame: quick_keys(frame["day_ahead"]) | {"bid": {"look_ahead_h": 4}}, 50),
        (lambda frame: quick_keys(frame["day_ahead"]) | {"imbalance": None}, 50),
        (lambda frame: two_market_keys(frame) | {"thermal": quick_keys(None)["thermal"]}, 10),
    ],
    ids=["one market", "look-ahead", "undeliverable", "two markets"],
)
def test_it_equals_a_bid_with_that_many_fresh_scenarios(frame, keys_of, draws):
    keys = keys_of(frame)
    keys["scenarios"]["fresh"] = 0
    bid = offerstack.bid(keys, seed=4)
    keys["scenarios"]["fresh"] = draws
    whole = offerstack.evaluate(bid, draws)
    assert whole.summary == offerstack.bid(keys, seed=4).out_of_sample
    assert offerstack.evaluate(bid, draws, parts=3) == whole

    profits, probabilities = whole.profits["offers"], whole.profits["probability"]
    delivered = ~np.isnan(profits)
    assert np.average(profits[delivered], weights=probabilities[delivered]) == pytest.approx(whole.offers["profit"])
    assert probabilities[~delivered].sum() == pytest.approx(whole.offers["undeliverable_share"])


def test_a_table_of_fresh_scenarios(frame):
    days = frame["day_ahead"].to_numpy()[:240].reshape(10, 24)
    tables = {
        "file": offerstack.Scenarios({"day_ahead": days[:4]}),
        "fresh_file": offerstack.Scenarios({"day_ahead": days[4:]}),
    }
    bid = offerstack.bid(quick_keys(None) | {"horizon": {"periods": 24}, "series": None, "scenarios": tables})
    assert offerstack.evaluate(bid, parts=8).summary == bid.out_of_sample
    with pytest.raises(offerstack.InputError, match="those of `fresh_file`"):
        offerstack.evaluate(bid, 100)


def test_a_case_without_fresh_scenarios_is_refused():
    with pytest.raises(offerstack.InputError, match="no fresh scenarios"):
        offerstack.evaluate(offerstack.bid(REFERENCE / "tied_prices/case.toml"), 10)
