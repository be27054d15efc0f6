"""A simulation warns of demand that contradicts its problem, and is otherwise quiet."""

from dataclasses import replace

import numpy as np
import pytest
from oracle import BASE
from scipy import stats

from swabkit import Problem, simulate

pytestmark = pytest.mark.filterwarnings("error")

DAILY = {"demand_rate": 10, "order_cost": 20, "holding_cost": 0.1, "horizon": 400}


@pytest.mark.parametrize(
    "demand",
    [
        {"demand": stats.poisson(10)},
        {"demand_series": np.random.default_rng(0).poisson(10, 400)},
    ],
)
def test_a_simulation_that_disagrees_about_the_spread_says_so(demand):
    wide = Problem(**DAILY, lead_time_demand=stats.gamma(2, scale=75))
    with pytest.warns(UserWarning, match="disagree about the spread.*lead_time_demand of 106"):
        simulate(wide, (100, 200), paths=2, **demand)
    simulate(replace(wide, lead_time_demand=stats.poisson(150)), (100, 200), paths=2, **demand)


def test_a_series_in_other_units_than_the_costs():
    problem, days = Problem(**BASE), np.full(365, 1000 / 365)
    with pytest.warns(UserWarning, match="far from demand_rate.*step=1/365"):
        simulate(problem, (250, 0), demand_series=days, paths=1)
    year = simulate(problem, (250, 0), demand_series=days, step=1 / 365, initial_stock=0, paths=1)
    assert year.cost.mean == pytest.approx(1425)


def test_other_arguments_that_a_simulation_would_set_aside():
    with pytest.warns(UserWarning, match="lasts 30 and horizon is 400"):
        simulate(Problem(**DAILY), (100, 0), demand_series=[10] * 30, paths=1)
    with pytest.warns(UserWarning, match="give them as demand_series"):
        simulate(Problem(**DAILY), (100, 0), demand=[9, 11] * 200, paths=1)
