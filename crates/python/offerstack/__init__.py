"""Offer stacks for electricity producers by stochastic programming.

>>> import offerstack
>>> case = offerstack.Case({
...     "horizon": {"periods": 2},
...     "market": [{"name": "day_ahead", "price": [20, 60]}],
...     "thermal": [{"name": "gas", "min_mw": 0, "max_mw": 10, "marginal_cost": 50}],
... })
>>> offerstack.solve(case).rp
100.0
"""

from ._backtest import Backtest, BacktestJob, backtest, backtests
from ._case import Case
from ._engine import VERSION as __version__
from ._errors import Error, Fault, InfeasibleError, InputError, NoSolutionError
from ._evaluation import Evaluation, evaluate
from ._jobs import Bid, Solution, Value, bid, scenarios, solve, vss
from ._model import Model, fit
from ._prices import Prices, read_prices
from ._program import Program, ProgramSolution, ProgramValue
from ._scenarios import Scenarios, read_scenarios, reduce
from ._table import Table

__all__ = [
    "Backtest",
    "BacktestJob",
    "Bid",
    "Case",
    "Error",
    "Evaluation",
    "Fault",
    "InfeasibleError",
    "InputError",
    "Model",
    "NoSolutionError",
    "Prices",
    "Program",
    "ProgramSolution",
    "ProgramValue",
    "Scenarios",
    "Solution",
    "Table",
    "Value",
    "__version__",
    "backtest",
    "backtests",
    "bid",
    "evaluate",
    "fit",
    "read_prices",
    "read_scenarios",
    "reduce",
    "scenarios",
    "solve",
    "vss",
]
