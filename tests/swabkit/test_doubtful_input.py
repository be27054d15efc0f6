"""Calls whose meaning is open get the right number or a warning, and ordinary ones get neither."""

import re
from dataclasses import replace

import numpy as np
import oracle
import pandas as pd
import pytest
from oracle import BASE
from scipy import stats

import swabkit
from swabkit import (
    Problem,
    constant,
    evaluate,
    from_moments,
    from_observations,
    models,
    simulate,
    solve,
    solve_horizon,
    solve_service_level,
)

pytestmark = pytest.mark.filterwarnings("error")

PRICED = BASE | {"backorder_cost": 50}
RATES = pd.Series({"a": 1000.0, "b": 10.0})
BACKWARDS = pd.Series({"b": 1.0, "a": 5.0})


def two_items(**more):
    return Problem(**BASE | {"demand_rate": RATES} | more)


def test_series_are_matched_by_label_and_the_frame_keeps_the_labels():
    frame = solve(two_items(holding_cost=BACKWARDS)).to_frame()
    assert frame["order_quantity"].round().to_dict() == {"a": 283, "b": 63}
    assert (frame["ordering_total"] + frame["holding_total"]).equals(frame["cost"])


@pytest.mark.parametrize(
    "call",
    [
        lambda s: solve(replace(two_items(), holding_cost=s)).cost,
        lambda s: solve(replace(replace(two_items(), demand_rate=[7, 9]), horizon=s)).cost,
        lambda s: solve(two_items(capacity=stats.expon(scale=30 * s))).cost,
        lambda s: solve(two_items(capacity=stats.weibull_min(s, scale=90))).cost,
        lambda s: solve(two_items(capacity=from_moments("gamma", 30 * s, RATES / 50))).cost,
        lambda s: solve(two_items(capacity=from_moments("normal", 90, s))).cost,
        lambda s: solve(two_items(capacity=constant(10 * s))).cost,
        lambda s: evaluate(two_items(), s).cost,
        lambda s: models.total_cost(two_items(), s),
        lambda s: solve_service_level(two_items(), fill_rate=1 - s / 10).cost,
        lambda s: solve_horizon(two_items(), order_quantity=50 * s).cost,
        lambda s: solve_horizon(two_items()).order_size(s),
    ],
)
def test_the_order_of_a_series_makes_no_difference(call):
    assert call(BACKWARDS).tolist() == call(BACKWARDS.sort_index()).tolist()
    assert call(BACKWARDS).tolist() != call(BACKWARDS.set_axis(["a", "b"])).tolist()


def test_frames_are_matched_along_both_axes():
    costs = pd.DataFrame({"b": [1.0, 2.0], "a": [3.0, 4.0]}, index=["north", "south"])
    problem = two_items(order_cost=costs, holding_cost=costs.iloc[::-1, ::-1])
    sizes = solve(problem).to_frame()["order_quantity"]
    assert sizes["south", "b"] == pytest.approx(np.sqrt(20))
    assert sizes["north", "a"] == pytest.approx(np.sqrt(2000))


def test_orders_and_deliveries_are_matched_by_label():
    ordered = pd.Series([100.0] * 6 + [500.0] * 6)
    received = pd.Series([100.0] * 6 + [200.0, 400.0] * 3)
    assert swabkit.fit_capacity(ordered, received[::-1]).mean() == pytest.approx(300)


def test_labels_that_cannot_be_matched_are_named():
    with pytest.warns(UserWarning, match="holding_cost is labelled 'b', 'c'.*by position"):
        two_items(holding_cost=pd.Series({"b": 1, "c": 5}))
    with pytest.warns(UserWarning, match="order_cost has no labels"):
        two_items(order_cost=[1, 2], holding_cost=BACKWARDS)
    assert solve(two_items(holding_cost=pd.Series([5, 1]))).to_frame().index.tolist() == ["a", "b"]
    assert solve(replace(two_items(), demand_rate=5)).to_frame().index.tolist() == [0]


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


@pytest.mark.parametrize(
    ("demand", "loss"),
    [(stats.gamma(4, scale=250), 0.13), (from_moments("lognormal", 1000, 1000), 0.75)],
)
def test_solve_warns_of_a_large_loss_and_does_not_overstate_it(demand, loss):
    capacity = stats.expon(scale=100)
    problem = Problem(**PRICED, capacity=capacity, lead_time_demand=demand)
    with pytest.warns(UserWarning, match="method='exact'") as caught:
        paper = solve(problem)
    paid, least = (
        oracle.exact_cost(capacity, demand, p.order_quantity, p.reorder_point, backorder_cost=50)[0]
        for p in (paper, solve(problem, "exact"))
    )
    assert paid / least - 1 == pytest.approx(loss, abs=0.006)
    stated = int(re.search(r"at least (\d+)%", str(caught[0].message))[1])
    assert 0.85 * loss <= stated / 100 <= paid / least - 1


def test_a_batch_names_its_worst_instance_and_an_ordinary_one_is_quiet():
    means = np.append(np.full(500, 3000.0), 100)
    problem = Problem(**PRICED, lead_time_demand=stats.gamma(4, scale=250))
    with pytest.warns(UserWarning, match="in instance 500"):
        solve(replace(problem, capacity=stats.expon(scale=means)))
    solve(replace(problem, capacity=stats.expon(scale=means[:-1])))


def test_the_papers_policy_is_a_local_minimum_and_not_the_lowest_k():
    problem = Problem(**BASE, backorder_cost=5.2, lead_time_demand=stats.norm(1500, 300))
    policy = models.model_3(problem)
    q, r = policy.order_quantity, policy.reorder_point
    nudges = np.linspace(-5, 5, 11)
    assert models.total_cost(problem, q + nudges, r + nudges[:, None]).min() >= policy.cost - 1e-9
    rival = (1000 * (200 + 5.2 * oracle.loss(stats.norm(1500, 300), 573))) / 1039
    rival += 5 * (1039 / 2 + 573 - 1500)
    assert (policy.cost, rival) == pytest.approx((2839.6, 2794.9), abs=0.06)


def test_dates_and_their_timestamps_are_the_same_labels():
    stamps = pd.date_range("2024-03-01", periods=2)
    for first, second in (stamps, stamps.date), (stamps.date, stamps):
        rates, costs = pd.Series([8, 18], first), pd.Series([1, 4], second)
        policy = solve(Problem(demand_rate=rates, order_cost=costs, holding_cost=1))
        assert policy.order_quantity.tolist() == [4, 12]
