"""From a frame of prices to plotted offer stacks, in `stacks.png`. The prices and the unit are made up.

It needs pandas and matplotlib.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import offerstack

ZONE = "Europe/Madrid"
HOURS = (3, 8, 11, 14, 18, 21)

prices = pd.read_csv(Path(__file__).parents[3] / "scenarios/made_up_history.csv")
prices.index = pd.to_datetime(prices.pop("start"), utc=True)

case = offerstack.Case(
    {
        "horizon": {"timezone": ZONE},
        "series": {"day_ahead": {"history": prices["day_ahead"]}},
        "market": [{"name": "day_ahead", "price": "day_ahead", "exchange": "omie"}],
        "imbalance": {"penalty": 30},
        "thermal": [
            {
                "name": "ccgt",
                "min_mw": 150,
                "max_mw": 380,
                "marginal_cost": [{"up_to_mw": 270, "cost": 68}, {"up_to_mw": 380, "cost": 77}],
                "no_load_cost": 2200,
                "startup_cost": 14000,
                "min_up_h": 4,
                "min_down_h": 3,
            }
        ],
    }
)
bid = offerstack.bid(case)
test = offerstack.evaluate(bid, 2000)
low, high = test.vss_interval_95
print(f"Expected profit {test.offers['profit']:,.0f} {case.currency}")
print(f"Gain over the plan for the mean price {test.vss:,.0f} (95% interval {low:,.0f} to {high:,.0f})")

offers = bid.offers.to_pandas()
offers["hour"] = offers["start"].dt.tz_convert(ZONE).dt.hour
paths = offerstack.fit(case).sample(1000)["day_ahead"]
bottom, top = np.quantile(paths, [0.002, 0.998])

figure, panels = plt.subplots(2, 3, figsize=(10, 6), sharex=True, sharey=True, layout="constrained")
for hour, panel in zip(HOURS, panels.flat, strict=True):
    stack = offers[offers["hour"] == hour]
    band = np.quantile(paths[:, stack["period"].iloc[0] - 1], [0.05, 0.95])
    panel.axhspan(*band, color="tab:orange", alpha=0.2, linewidth=0, label="90% of the prices drawn")
    # A step's total is sold from its price up to the next step's.
    edges = [*stack["price"], max(top, stack["price"].max())]
    panel.stairs(stack["total_mw"], edges, orientation="horizontal", baseline=None, linewidth=2, label="Offer")
    panel.set(title=f"{hour:02}:00", xlim=(-15, 395), ylim=(bottom, top))
figure.suptitle(f"Offer stacks for {bid.summary['day']} (made-up prices)")
figure.supxlabel("MW sold")
figure.supylabel(f"Clearing price, {case.currency}/MWh")
panels[0, 0].legend(loc="upper left")
figure.savefig("stacks.png", dpi=90)
