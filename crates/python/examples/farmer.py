"""The farmer's problem of Birge and Louveaux, modelled in Pyomo: plant now, and trade once the harvest is known.

python crates/python/examples/farmer.py
"""

import pyomo.environ as pyo

import offerstack

CROPS = ("wheat", "corn", "beet")
MEAN_YIELD = {"wheat": 2.5, "corn": 3.0, "beet": 20.0}
PLANTING_COST = {"wheat": 150, "corn": 230, "beet": 260}
SELLING_PRICE = {"wheat": 170, "corn": 150, "beet": 36}
BUYING_PRICE = {"wheat": 238, "corn": 210}
FEED = {"wheat": 200, "corn": 240}
HARVESTS = {"bad": 0.8, "average": 1.0, "good": 1.2}


def farm(harvest: float) -> pyo.ConcreteModel:
    """The model of one scenario, as if its harvest were known."""
    m = pyo.ConcreteModel("farmer")
    m.acres = pyo.Var(CROPS, within=pyo.NonNegativeReals)
    m.sold = pyo.Var(CROPS, within=pyo.NonNegativeReals)
    m.bought = pyo.Var(list(FEED), within=pyo.NonNegativeReals)
    m.dumped = pyo.Var(within=pyo.NonNegativeReals)
    m.sold["beet"].setub(6000)
    grown = {crop: harvest * MEAN_YIELD[crop] * m.acres[crop] for crop in CROPS}
    m.land = pyo.Constraint(expr=sum(m.acres.values()) <= 500)
    m.feed = pyo.Constraint(list(FEED), rule=lambda m, crop: grown[crop] + m.bought[crop] - m.sold[crop] >= FEED[crop])
    m.beet = pyo.Constraint(expr=m.sold["beet"] + m.dumped <= grown["beet"])
    sales = sum(SELLING_PRICE[crop] * m.sold[crop] for crop in CROPS) + 10 * m.dumped
    planting = sum(PLANTING_COST[crop] * m.acres[crop] for crop in CROPS)
    buying = sum(BUYING_PRICE[crop] * m.bought[crop] for crop in FEED)
    m.profit = pyo.Objective(expr=sales - planting - buying, sense=pyo.maximize)
    return m


def main() -> offerstack.ProgramValue:
    models = {name: farm(harvest) for name, harvest in HARVESTS.items()}
    program = offerstack.Program.from_scenarios(models, first_stage="acres", probabilities=[1 / 3] * 3)
    value = offerstack.vss(program)
    print(f"Plant {value.first_stage} for a profit of {value.rp:.0f}; planning for the mean loses {value.vss:.0f}")
    return value


if __name__ == "__main__":
    main()
