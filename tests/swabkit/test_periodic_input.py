"""The ways to state a periodic problem, and what is refused or questioned."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from swabkit import (
    PeriodicProblem,
    Problem,
    constant,
    evaluate_periodic,
    from_observations,
    simulate_periodic,
    solve,
    solve_periodic,
)

pytestmark = pytest.mark.filterwarnings("error")
TWO = [[0.9, 0.1], [0.4, 0.6]]


def make(**changes):
    given = {"demand": [4, 6, 5], "order_cost": 8, "holding_cost": 1, "waiting_cost": 5}
    return PeriodicProblem(**given | changes)


def cost(**changes):
    return solve_periodic(make(**changes)).cost


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"demand": np.array([4, 6, 5])}, {"demand": constant([4, 6, 5])}),
        ({"demand": (4, [6, 6], stats.norm(5, 0))}, {}),
        (
            {"demand": [4, -6, 5], "capacity": [9, 9, -1]},
            {"demand": [4, 0, 5], "capacity": [9, 9, 0]},
        ),
        (
            {"demand": [[2, 3, 4], 6, stats.randint(1, 3)]},
            {"demand": [stats.randint(2, 5), 6, [1, 2]]},
        ),
        ({"demand": np.array([[2, 3], [5, 6]])}, {"demand": stats.randint(0, 2, [2, 5])}),
        ({"demand": stats.poisson(4), "order_cost": [8] * 3}, {"demand": [stats.poisson(4)] * 3}),
        ({"demand": stats.Normal(mu=[9, 7], sigma=2)}, {"demand": stats.norm([9, 7], 2)}),
        ({"capacity": from_observations([3, 4, 5])}, {"capacity": stats.randint(3, 6)}),
        ({"capacity": [None, 1e9, np.inf]}, {}),
        ({"capacity": from_observations([0, 1e15])}, {"capacity": from_observations([0, 15])}),
        ({"transition": TWO}, {}),
        ({"capacity": constant(np.inf)}, {}),
        ({"capacity": constant([2, np.inf, 3])}, {"capacity": [2, 99, 3]}),
        (
            {"transition": TWO, "capacity": constant([np.inf, 0])},
            {"transition": TWO, "capacity": constant([99, 0])},
        ),
        (
            {"transition": TWO, "capacity": [[None, 2]] * 3},
            {"transition": TWO, "capacity": constant([99, 2])},
        ),
        (
            {"transition": TWO, "demand": [stats.poisson([3, 9]), stats.poisson(5), 2]},
            {
                "transition": TWO,
                "demand": [[stats.poisson(3), stats.poisson(9)], stats.poisson([5, 5]), 2],
            },
        ),
        (
            {"demand": pd.Series({"a": 4, "b": 9}), "order_cost": pd.Series({"b": 1, "a": 20})},
            {"demand": [4, 9], "order_cost": [20, 1]},
        ),
        (
            {
                "transition": TWO,
                "demand": pd.Series({"a": 4, "b": 9, "c": 1}),
                "order_cost": pd.Series({"b": 1, "c": 2, "a": 20}),
            },
            {"demand": [4, 9, 1], "order_cost": [20, 1, 2]},
        ),
    ],
)
def test_two_ways_to_say_the_same(one, other):
    assert cost(**one) == pytest.approx(cost(**other), rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": None}, "demand is None"),
        ({"demand": []}, "demand is empty"),
        ({"demand": "456"}, "demand is '456'"),
        ({"demand": [4, np.nan, 5]}, "demand in period 1 is not valid"),
        ({"demand": [4, None, 5]}, r"demand\[1\] is None"),
        ({"demand": stats.poisson([4, 5, -1])}, "demand in period 2 is not valid"),
        ({"demand": stats.poisson}, "demand is the family"),
        ({"demand": stats.norm([4, 5, 6], [1, 2])}, "do not broadcast together: demand's loc"),
        ({"demand": [stats.pareto(0.9)] * 3}, "demand in period 0 has no finite mean"),
        ({"demand": stats.poisson(np.ones((3, 2)))}, "give a transition matrix"),
        ({"demand": [stats.poisson([1, 2])] * 3}, r"demand\[0\] holds"),
        ({"demand": stats.poisson([4, 5, 6]), "transition": TWO}, r"values\[:, None\]"),
        ({"demand": constant([4, np.inf, 5])}, "demand in period 1 is not valid"),
        ({"capacity": constant([4, None, 5])}, "period 1 is not valid.*np.inf for ample"),
        ({"capacity": [3, 4]}, "demand has 3, capacity has 2"),
        ({"capacity": stats.norm(5, -1)}, "capacity in period 0 is not valid"),
        ({"order_cost": [1, -1, 1]}, "order_cost in period 1 is -1"),
        ({"order_cost": np.ones((3, 2))}, "order_cost has shape"),
        ({"holding_cost": np.nan}, "holding_cost is nan"),
        ({"waiting_cost": np.inf}, "waiting_cost is inf"),
        ({"backorder_cost": "a lot"}, "backorder_cost is 'a lot'"),
        ({"lead_time": 1.5}, "lead_time is 1.5"),
        ({"lead_time": -1}, "lead_time is -1"),
        ({"initial_stock": [1, 2]}, "initial_stock is an array"),
        ({"discount": 0}, "discount is 0"),
        ({"discount": 1.05}, "discount is 1.05"),
        ({"transition": [0.5, 0.5]}, "transition has shape"),
        ({"transition": [[0.9, 0.4], [0.1, 0.6]]}, "Row 0 of transition"),
        ({"transition": [[1.1, -0.1], [0, 1]]}, r"transition\[0, 1\] is -0.1"),
        ({"initial_regime": 1}, "initial_regime is 1"),
    ],
)
def test_bad_input_is_refused_by_name(changes, message):
    with pytest.raises(ValueError, match=message):
        make(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": stats.poisson(4)}, "how many periods"),
        (
            {"demand": [4, 6], "capacity": stats.poisson([3, 9]), "transition": TWO},
            "capacity has 2",
        ),
        ({"capacity": [[9, 2]] * 3, "transition": TWO}, "read as a sample"),
        ({"demand": 4, "capacity": [9, 2], "transition": TWO}, "capacity has 2 entries"),
        ({"waiting_cost": 0}, "a shortage is free"),
        ({"lead_time": 7}, "no order arrives in time"),
        (
            {
                "capacity": 4,
                "demand": [stats.poisson(1)] * 3,
                "waiting_cost": 1e15,
                "initial_stock": 30,
            },
            "rounding",
        ),
    ],
)
def test_what_may_have_meant_something_else_is_questioned(changes, message):
    with pytest.warns(UserWarning, match=message):
        cost(**changes)


def test_a_problem_past_the_limit_is_refused_before_any_work():
    # Tabulating a million different Poisson distributions would take a quarter of an hour.
    problem = make(demand=stats.poisson(np.linspace(1, 9, 10**6)))
    with pytest.raises(ValueError, match=r"too large.*longer periods"):
        solve_periodic(problem)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((3, 0), "period is 3"),
        ((-1, 0), "period is -1"),
        ((0, np.nan), "position is nan"),
        ((0, 0, 1), "regime is 1"),
    ],
)
def test_order_size_refuses_by_name(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve_periodic(make()).order_size(*arguments)


@pytest.mark.parametrize("price", [evaluate_periodic, simulate_periodic])
def test_a_bad_rule_is_refused(price):
    for rule, error, message in [
        ((3, 9), TypeError, "rule is"),
        (lambda t, y: 0, TypeError, "period, position, regime"),
        (lambda t, y, i: -1, ValueError, "rule orders -1"),
        (lambda t, y, i: None, ValueError, "rule orders nan"),
        (lambda t, y, i: (3, 9), ValueError, "rule returns shape"),
        (solve_periodic(make(demand=[1, 2])), ValueError, "policy for 2 periods"),
    ]:
        with pytest.raises(error, match=message):
            price(make(), rule)


@pytest.mark.parametrize("caught", [TypeError, ValueError])
def test_the_wrong_kind_of_argument_is_caught_as_either_error(caught):
    for mistake in [
        lambda: solve_periodic(3),
        lambda: evaluate_periodic(make(), (3, 9)),
        lambda: simulate_periodic(make(), lambda t, y, i: {"order": 3}),
        lambda: make(capacity=stats.Normal),
        lambda: Problem(demand_rate=1, order_cost=1, holding_cost=1, capacity=stats.Normal),
    ]:
        with pytest.raises(caught, match=r"^(problem|rule|capacity) "):
            mistake()


def test_both_solvers_refuse_what_is_no_problem_with_a_value_error():
    for solver in solve, solve_periodic:
        with pytest.raises(ValueError, match="problem is a dict"):
            solver({})


def test_a_problem_keeps_its_inputs_and_a_policy_can_be_stored():
    demand = [4, 6, 5]
    problem = make(demand=demand)
    demand[0] = 100
    assert pickle.loads(pickle.dumps(solve_periodic(problem))).cost == cost()


def test_solving_loads_no_pandas():
    script = (
        "import swabkit as s, sys; "
        "s.solve_periodic(s.PeriodicProblem(demand=[1], order_cost=1, holding_cost=1, "
        "waiting_cost=9)); assert not {'pandas', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_numbers_can_name_the_regimes():
    problem = PeriodicProblem(
        demand=[stats.poisson(40)] * 26,
        transition=pd.DataFrame([[0.95, 0.05], [0.2, 0.8]], index=[1, 2], columns=[1, 2]),
        capacity=pd.DataFrame({2: [0] * 26, 1: [90] * 26}),
        order_cost=100,
        holding_cost=1,
        waiting_cost=10,
    )
    assert solve_periodic(problem).cost == pytest.approx(7812.15, abs=0.005)


@pytest.mark.parametrize("labels", [["2024-03", "2024-02"], [202403, 202402], ["2024Q2", "2024Q1"]])
def test_periods_listed_backwards_get_a_warning(labels):
    demand = stats.poisson(pd.Series([90, 10], index=labels))
    with pytest.warns(UserWarning, match="not in order"):
        PeriodicProblem(demand=demand, order_cost=100, holding_cost=1, waiting_cost=10)
