"""Calls whose meaning is open get the right number or a warning, and ordinary ones get neither."""

from dataclasses import replace

import numpy as np
import pytest
from oracle import BASE
from scipy import stats

import swabkit
from swabkit import (
    Problem,
    constant,
    from_observations,
    simulate,
    solve,
    solve_horizon,
    solve_service_level,
)

pytestmark = pytest.mark.filterwarnings("error")

PRICED = BASE | {"backorder_cost": 50}


def test_a_list_as_long_as_the_batch_can_be_said_either_way():
    pair = BASE | {"demand_rate": [1000, 1000]}
    with pytest.warns(UserWarning, match=r"pooled.*swabkit\.constant.*swabkit\.from_observations"):
        pooled = solve(Problem(**pair, capacity=[50, 5000])).cost
    assert solve(Problem(**pair, capacity=from_observations([50, 5000]))).cost.tolist() == [*pooled]
    each = solve(Problem(**pair, capacity=constant([50, 5000]))).cost
    assert each == pytest.approx([200 * 1000 / 50 + 5 * 25, np.sqrt(2e6)])


@pytest.mark.parametrize("pair", [(180, 60), [180, 60], np.array([180.0, 60.0])])
def test_a_pair_may_be_a_mean_and_a_standard_deviation(pair):
    with pytest.warns(UserWarning, match=r"stats\.norm\(180, 60\)"):
        Problem(**PRICED, lead_time_demand=pair)
    assert (
        round(solve(Problem(**PRICED, lead_time_demand=stats.norm(180, 60))).reorder_point) == 292
    )


def test_a_pair_is_questioned_wherever_a_distribution_is_taken():
    with pytest.warns(UserWarning, match=r"stats\.uniform\(150, 300\)"):
        swabkit.plan([9] * 30, order_cost=5, holding_cost=1, fill_rate=0.9, capacity=(150, 450))
    with pytest.warns(UserWarning, match=r"stats\.norm\(1500, 500\)"):
        simulate(Problem(**BASE, horizon=9), (300, 0), demand=(1500, 500), paths=2)


@pytest.mark.parametrize("solver", [solve, solve_horizon])
@pytest.mark.parametrize("price", [{"waiting_cost": 2}, {"backorder_cost": 1.3}])
def test_a_price_for_backorders_is_not_dropped_in_silence(solver, price):
    with pytest.warns(UserWarning, match=f"{next(iter(price))}.*method='exact'"):
        solver(Problem(**BASE, **price))
    solver(Problem(**BASE, backorder_cost=1.42))  # just too dear for backorders to pay


def test_the_exact_method_plans_backorders():
    policy = solve(Problem(**BASE, waiting_cost=2), "exact")
    assert policy.cost == pytest.approx(np.sqrt(2 * 200 * 1000 * 5 * 2 / 7))
    assert solve(Problem(**BASE, backorder_cost=1.42), "exact").cost == pytest.approx(np.sqrt(2e6))


def test_small_counts_need_whole_units_and_large_ones_do_not():
    seen = np.array([0, 1, 1, 2, 2, 3])
    slow = Problem(demand_rate=12, order_cost=2, holding_cost=5, lead_time_demand=seen)
    with pytest.warns(UserWarning, match="whole_units=True"):
        solve_service_level(slow, fill_rate=0.95)
    whole = replace(slow, lead_time_demand=from_observations(seen, whole_units=True))
    policy = solve_service_level(whole, fill_rate=0.95)
    assert (policy.order_quantity, policy.reorder_point) == (4, 2)
    assert policy.fill_rate == pytest.approx(np.mean(seen[:, None] < 2 + np.arange(1, 5)))
    for quiet in 100 * seen, from_observations(seen, whole_units=False):
        solve_service_level(replace(slow, lead_time_demand=quiet), fill_rate=0.95)
    with pytest.raises(ValueError, match=r"holds 1\.5"):
        from_observations([1, 1.5], whole_units=True)
