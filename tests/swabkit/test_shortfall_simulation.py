"""The simulator when a shortfall shows only on delivery, against one written event by event."""

import warnings
from collections import deque
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from swabkit import Problem, simulate, solve_horizon

DAILY = Problem(demand_rate=10, order_cost=7, holding_cost=1, backorder_cost=3, waiting_cost=2)
LATE = {"shortfall_known": "delivery"}


def event_by_event(demands, q, r, lead_time, stock, deliveries, *, periodic):
    """One path: when it orders, its stock as each day ends, its backorders and its stock-days."""
    deliveries, open_orders = iter(deliveries), deque()
    placed, closing, late, held = [], [], 0.0, 0.0
    for day, rate in enumerate(demands):
        now = day
        while True:
            above = stock + sum(size for _, size, _ in open_orders) - r[day]
            if open_orders and open_orders[0][0] <= now + 1e-9:
                stock += open_orders.popleft()[2]
            elif now >= day + 1 - 1e-9:
                break
            elif above <= 1e-9 and (now == day or not periodic):
                open_orders.append((now + lead_time, q[day], next(deliveries)))
                placed.append(now)
            else:
                arrival = open_orders[0][0] if open_orders else np.inf
                reorder = now + above / rate if rate and not periodic else np.inf
                until = min(arrival, reorder, day + 1)
                used = rate * (until - now)
                served = min(max(stock, 0), used)
                held += (max(stock, 0) - served / 2) * (served / rate if rate else until - now)
                stock, late, now = stock - used, late + used - served, until
        closing.append(stock)
    return placed, closing, late, held


@pytest.mark.parametrize("review", ["continuous", "periodic"])
@pytest.mark.parametrize("lead_time", [0, 0.13, 1, 2.5, 11])
@pytest.mark.parametrize("capacity", [stats.norm(8, 9), [0, 0, 4, 50]], ids=["normal", "lumpy"])
def test_every_path_matches_an_event_by_event_simulation(review, lead_time, capacity):
    rng = np.random.default_rng(0)
    demands = rng.exponential(12, 40) * (rng.random(40) < 0.8)
    q, r = rng.uniform(5, 25, 40), rng.uniform(0, 30, 40) + 15 * lead_time
    problem = replace(DAILY, lead_time=lead_time, capacity=capacity)
    options = {"review": review, "initial_stock": -20, "paths": 4, "keep_paths": True, "rng": 1}
    run = simulate(problem, (q, r), demand_series=demands, **options, **LATE)
    for path in range(4):
        own = run.orders.path == path
        placed, closing, late, held = event_by_event(
            demands, q, r, lead_time, -20, run.orders.received[own], periodic=review == "periodic"
        )
        assert run.orders.placed[own] == pytest.approx(placed)
        assert run.stock[path, -1] == pytest.approx(closing[-1])
        assert run.breakdown.backorders.values[path] == pytest.approx(3 * late)
        assert run.breakdown.holding.values[path] == pytest.approx(held)
        if lead_time:  # otherwise the record includes what is ordered as a day begins
            assert run.stock[path, 1:] == pytest.approx(closing)


def test_a_hand_worked_path():
    # 20 are ordered at once, and 8 come at time 1. The books then fall from 15 to 3, below R.
    problem = replace(DAILY, lead_time=1, capacity=8)
    options = {"demand_series": [10, 10], "initial_stock": 5, "paths": 1, "keep_paths": True}
    assert simulate(problem, (20, 5), **options).orders.placed == pytest.approx([0, 0.8, 1.6])
    assert simulate(problem, (20, 5), **options, **LATE).orders.placed == pytest.approx([0, 1])


def test_an_instance_worked_out_separately():
    problem = replace(DAILY, demand_rate=1000, capacity=stats.uniform(30, 340), lead_time=0.5)
    assert simulate(problem, (320, 520), rng=0).fill_rate.mean == 1
    run = simulate(problem, (320, 520), paths=5000, rng=0, **LATE)
    assert run.fill_rate.mean == pytest.approx(0.23, abs=0.01)


@pytest.mark.parametrize(
    "given",
    [{"lead_time": 3}, {"lead_time": 3, "capacity": 99}, {"capacity": stats.norm(8, 9)}],
    ids=["ample", "never short", "no lead time"],
)
@pytest.mark.parametrize("review", ["continuous", "periodic"])
def test_it_makes_no_difference_when_nothing_can_be_hidden(given, review):
    problem = replace(DAILY, horizon=20, **given)
    options = {"demand": stats.poisson(10), "review": review, "paths": 50, "rng": 0}
    early, late = (
        simulate(problem, (15, 30), **options),
        simulate(problem, (15, 30), **options, **LATE),
    )
    assert late.cost.values.tolist() == early.cost.values.tolist()


def test_whole_units_stay_whole():
    problem = replace(DAILY, horizon=20, lead_time=3, capacity=stats.uniform(0, 20))
    run = simulate(problem, (15, 50), demand=stats.poisson(10), paths=20, keep_paths=True, **LATE)
    assert (run.orders.received % 1 == 0).all()
    assert run.stock == pytest.approx(run.stock.round())


@pytest.mark.parametrize(
    ("capacity", "q", "options"),
    [
        (stats.uniform(0, 30), 25, {}),
        (stats.expon(scale=8), 40, {"review": "periodic", "demand": stats.poisson(10)}),
        (stats.uniform(19, 1), 50, {}),  # two deliveries nearly match a lead time's demand
    ],
)
def test_paths_start_in_the_long_run_state(capacity, q, options):
    problem = replace(DAILY, lead_time=4, capacity=capacity, horizon=120)
    run = simulate(problem, (q, 100), paths=500, rng=0, **options, **LATE)
    opening, closing = run.opening_stock.values, run.closing_stock.values
    assert stats.ks_2samp(opening, closing).pvalue > 0.001


def test_a_horizon_policy_is_refused_unless_there_is_no_lead_time():
    problem = replace(DAILY, horizon=5, waiting_cost=None, capacity=stats.uniform(0, 30))
    policy = solve_horizon(problem)
    assert policy.cost in simulate(problem, policy, confidence=0.999, rng=0, **LATE).cost
    with pytest.raises(ValueError, match=r"HorizonPolicy.*shortfall_known='delivery'"):
        simulate(replace(problem, lead_time=1), policy, **LATE)


def test_doubtful_runs_say_so():
    problem = replace(DAILY, capacity=stats.uniform(0, 30))
    with pytest.warns(UserWarning, match="not the same as random demand"):
        simulate(replace(problem, lead_time_demand=stats.gamma(9)), (20, 9), paths=5, **LATE)
    with pytest.warns(UserWarning, match="more than 1,000 lead times"):
        simulate(replace(problem, lead_time=0.1), (1e5, 9), paths=5, **LATE)
    with warnings.catch_warnings(action="error"):
        simulate(replace(problem, lead_time=1), (20, 9), paths=5, **LATE)


@pytest.mark.parametrize("word", ["arrival", "Delivery", None, True])
def test_an_unknown_word_is_refused(word):
    with pytest.raises(ValueError, match=r"shortfall_known is .*'order' or 'delivery'"):
        simulate(DAILY, (20, 5), shortfall_known=word)
