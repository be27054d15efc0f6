"""Bad input is refused by name, or marked."""

import re
from dataclasses import replace

import numpy as np
import pytest
from oracle import BASE
from scipy import stats

from swabkit import (
    Problem,
    evaluate,
    from_moments,
    models,
    solve,
    solve_horizon,
    solve_service_level,
)

RANDOM = BASE | {"lead_time_demand": stats.norm(300, 100), "backorder_cost": 50}


@pytest.mark.parametrize("value", [np.nan, np.inf, 0, -1, "5", [], True, 1j])
@pytest.mark.parametrize("name", [*BASE, "horizon", "backorder_cost"])
def test_numbers(name, value):
    with pytest.raises(ValueError, match=f"^{name} is"):
        Problem(**RANDOM | {name: value})


@pytest.mark.parametrize(
    ("name", "distribution", "says"),
    [
        ("capacity", [], "empty"),
        ("capacity", [1, np.nan], "position 1"),
        ("capacity", [[1, 2], [3, 4]], "flat sequence"),
        ("capacity", "plenty", "scipy.stats distribution"),
        ("capacity", stats.norm, "family"),
        ("capacity", stats.norm(300, -1), "invalid parameters"),
        ("capacity", stats.weibull_min(-1), "invalid parameters"),
        ("capacity", stats.Normal(mu=1, sigma=-1), "invalid parameters"),
        ("capacity", stats.uniform(-10, 10), "never positive"),
        ("capacity", [0, 0, -3], "never positive"),
        ("lead_time_demand", stats.gamma(0), "invalid parameters"),
        ("lead_time_demand", stats.norm(np.inf, 1), "invalid parameters"),
        ("lead_time_demand", stats.poisson(-2), "invalid parameters"),
        ("lead_time_demand", stats.cauchy(100), "no finite mean"),
        ("lead_time_demand", stats.pareto(1), "no finite mean"),
        ("lead_time_demand", stats.zipf(1.9), "no finite mean"),
        ("lead_time_demand", [-5, -7], "negative mean"),
    ],
)
def test_distributions(name, distribution, says):
    with pytest.raises(ValueError, match=f"^{name} .*{says}"):
        Problem(**RANDOM | {name: distribution})


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda p: solve(replace(p, backorder_cost=None)), "backorder_cost is missing"),
        (lambda p: solve(replace(p, backorder_cost=None), "exact"), "backorder_cost is missing"),
        (lambda p: solve(replace(p, waiting_cost=3)), "waiting_cost.*exact"),
        (lambda p: solve(p, "best"), "method is 'best'"),
        (lambda p: solve(RANDOM), "problem is a dict"),
        (lambda p: solve(replace(p, demand_rate=1e308)), "too large"),
        (lambda p: solve(replace(p, demand_rate=1e308), "exact"), "too large"),
        (lambda p: replace(p, order_cost=[1, 2], horizon=[1, 2, 3]), r"order_cost \(2,\)"),
        (lambda p: evaluate(p, 0, 10), "order_quantity is 0"),
        (lambda p: evaluate(p, 10), "reorder_point is missing"),
        (lambda p: evaluate(Problem(**BASE, lead_time=1), 10, 0), "backorder_cost is missing"),
        (lambda p: solve_service_level(p), "one target"),
        (lambda p: solve_service_level(Problem(**BASE), fill_rate=99), "fill_rate is 99"),
        (lambda p: replace(p, capacity=0.5, lead_time_demand=stats.poisson(5)), "one whole unit"),
        (lambda p: from_moments("gamma", [1, 2], [1, 2, 3]), r"mean \(2,\), sd"),
        (lambda p: solve_horizon(p), "constant demand"),
        (lambda p: from_moments("beta", 1, 1), "family is 'beta'"),
        (lambda p: from_moments("gamma", 0, 1), "mean is 0"),
    ],
)
def test_calls(call, says):
    with pytest.raises(ValueError, match=says):
        call(Problem(**RANDOM))


@pytest.mark.parametrize("capacity", [None, stats.uniform(0, 400), stats.expon(scale=3000)])
@pytest.mark.parametrize(
    "demand", [stats.norm(300, 100), stats.uniform(0, 2000), stats.poisson(40), [5, 80, 700], 90]
)
def test_the_stated_lowest_backorder_cost_is_sharp(capacity, demand):
    problem = Problem(**BASE, capacity=capacity, lead_time_demand=demand, backorder_cost=0.01)
    with pytest.raises(ValueError, match=r"backorder_cost is 0\.01") as caught:
        solve(problem)
    lowest = float(re.search(r"at least ([\d.]+\d|\d)", str(caught.value))[1])
    # `solve` would call this model, and then warn that its policy is dear at the edge.
    model = models.model_3 if capacity is None else models.model_4
    assert model(replace(problem, backorder_cost=lowest)).solved
    with pytest.raises(ValueError, match="too low"):
        solve(replace(problem, backorder_cost=0.998 * lowest))


def test_a_batch_names_the_first_bad_instance_and_the_count():
    with pytest.raises(ValueError, match=r"order_cost is -1.*instance 1, the first of 2 bad among"):
        Problem(**BASE | {"order_cost": [5, -1, 5, np.nan]})
    with pytest.raises(ValueError, match=r"at least.*instance \(1, 0\), the first of 1.*'mark'"):
        solve(Problem(**RANDOM | {"backorder_cost": [[50, 50], [0.1, 50]]}))


def test_marked_instances_leave_the_rest_alone():
    changes = {"order_cost": [200, np.nan, 200, 200], "backorder_cost": [50, 50, 0.1, 50]}
    capacity = stats.weibull_min([2, 2, 2, -1], scale=300)
    policy = solve(Problem(**RANDOM | changes, capacity=capacity, on_error="mark"))
    assert policy.solved.tolist() == [True, False, False, False]
    names = [reason.split(" ")[0] for reason in policy.reason]
    assert names == ["", "order_cost", "backorder_cost", "capacity"]
    assert np.isnan(policy.order_quantity[1:]).all()
    alone = solve(Problem(**RANDOM, capacity=stats.weibull_min(2, scale=300)))
    assert policy.cost[0] == pytest.approx(alone.cost)


@pytest.mark.filterwarnings("error")
def test_a_marked_batch_can_be_priced_again_and_given_bad_targets():
    problem = Problem(**BASE, lead_time_demand=stats.poisson([50, -1, 50]), on_error="mark")
    policy = solve_service_level(problem, fill_rate=[0.9, 0.9, 1])
    assert [reason.split(" ")[0] for reason in policy.reason] == [
        "",
        "lead_time_demand",
        "fill_rate",
    ]
    again = evaluate(problem, policy.order_quantity, policy.reorder_point, "exact")
    assert again.cost == pytest.approx(policy.cost, nan_ok=True)
    assert again.solved.tolist() == [True, False, False]


def test_doubtful_input_warns_at_the_callers_line():
    with pytest.warns(UserWarning, match="below zero") as caught:
        Problem(**RANDOM | {"lead_time_demand": stats.norm(10, 50)})
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="check the units"):
        Problem(**RANDOM, lead_time=2)
