"""pandas inputs to a periodic problem mean what their labels say, in whatever order they come."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from swabkit import (
    PeriodicProblem,
    constant,
    evaluate_periodic,
    from_moments,
    simulate_periodic,
    solve_periodic,
)

pytestmark = pytest.mark.filterwarnings("error")
COSTS = {"order_cost": 100, "holding_cost": 1, "waiting_cost": 10}
WEEKS, STATES = pd.date_range("2024-01-01", periods=3, freq="W"), ["up", "down"]
CHAIN = pd.DataFrame([[0.95, 0.05], [0.2, 0.8]], STATES, STATES)
BY_WEEK = pd.Series([10, 20, 90], WEEKS)
BY_STATE = pd.Series([90, 5], STATES)
TABLE = pd.DataFrame([[70, 4], [15, 9], [40, 25]], WEEKS, STATES)


def make(**changes):
    given = {"demand": stats.poisson(TABLE[["up"]]), "capacity": constant(BY_STATE)}
    return PeriodicProblem(**COSTS | given | {"transition": CHAIN} | changes)


def cost(**changes):
    return solve_periodic(make(**changes)).cost


def check_by_simulation(problem, expected):
    policy = solve_periodic(problem)
    played = simulate_periodic(problem, policy, paths=20_000, rng=0)
    assert policy.cost == pytest.approx(expected, abs=0.005)
    assert played.cost == pytest.approx(expected, abs=4 * played.standard_error)
    return played


def test_demand_sets_the_order_of_the_periods():
    demand, capacity = stats.poisson(pd.Series([10, 20, 90])), pd.Series([50] * 3)[::-1]
    played = check_by_simulation(PeriodicProblem(demand=demand, capacity=capacity, **COSTS), 390.24)
    assert played.demand.mean(axis=0) == pytest.approx([10, 20, 90], rel=0.01)


def test_transition_sets_the_order_of_the_regimes():
    capacity = constant(pd.Series({"down": 0, "up": 90}))
    played = check_by_simulation(make(demand=[stats.poisson(40)] * 26, capacity=capacity), 7812.15)
    assert not played.shipped[played.regime == 1].any()


# Each takes a function that either reverses a table's labels or drops them.
@pytest.mark.parametrize(
    "changes",
    [
        lambda f: {"capacity": f(BY_WEEK)},
        lambda f: {"capacity": stats.poisson(f(BY_STATE))},
        lambda f: {"capacity": stats.poisson(f(TABLE))},
        lambda f: {"capacity": stats.poisson(f(BY_WEEK.to_frame()))},
        lambda f: {"capacity": stats.uniform(scale=f(BY_STATE), loc=TABLE)},
        lambda f: {"capacity": stats.Normal(mu=f(TABLE), sigma=f(BY_STATE) / 5)},
        lambda f: {"capacity": from_moments("gamma", f(TABLE), 3)},
        lambda f: {"capacity": constant(f(TABLE))},
        lambda f: {"capacity": [constant(f(BY_STATE))] * 3},
        lambda f: {"capacity": [stats.poisson(f(BY_STATE)), None, 30]},
        lambda f: {"capacity": f(BY_WEEK.map(stats.poisson))},
        lambda f: {"capacity": [f(BY_STATE.map(stats.poisson))] * 3},
        lambda f: {"capacity": f(TABLE.map(stats.poisson))},
        lambda f: {"transition": None, "capacity": stats.poisson(f(BY_WEEK))},
        lambda f: {"transition": None, "capacity": constant(f(BY_WEEK))},
        lambda f: {"order_cost": f(BY_WEEK)},
        *(
            lambda f, name=name: {name: f(TABLE) / 10}
            for name in (*COSTS, "unit_cost", "backorder_cost")
        ),
    ],
)
def test_reversed_labels_cost_what_plain_arrays_in_order_do(changes):
    turned = make(**changes(lambda x: x.iloc[::-1, ::-1] if x.ndim == 2 else x.iloc[::-1]))
    expected = cost(**changes(lambda x: x.to_numpy()))
    assert solve_periodic(turned).cost == pytest.approx(expected, rel=1e-9)
    copied = replace(pickle.loads(pickle.dumps(turned)), lead_time=0)
    assert solve_periodic(copied).cost == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"transition": CHAIN[["down", "up"]]}, {}),
        ({"transition": CHAIN[::-1], "initial_regime": "up"}, {}),
        ({"initial_regime": "down"}, {"initial_regime": 1}),
        ({"transition": pd.DataFrame({"1": [0.05, 0.8], "0": [0.95, 0.2]})}, {}),
        ({"capacity": [BY_STATE[::-1]] * 3}, {}),
        ({"capacity": TABLE[["down", "up"]]}, {"capacity": constant(TABLE)}),
        ({"order_cost": BY_STATE[::-1].to_frame().T}, {"order_cost": [[90, 5]]}),
        ({"order_cost": TABLE.set_axis([0, 1], axis=1)}, {"order_cost": TABLE}),
        ({"demand": pd.DataFrame([[4], [6], [5]])}, {"demand": [4, 6, 5]}),
        (
            {"demand": pd.DataFrame([[1, 2, 9], [4, 5, 7]] * 2)},
            {"demand": [[1, 2, 9], [4, 5, 7]] * 2},
        ),
    ],
)
def test_two_ways_to_say_the_same(one, other):
    assert cost(**one) == pytest.approx(cost(**other), rel=1e-9)


def test_a_new_matrix_is_for_the_same_regimes():
    changed = replace(make(capacity=constant(BY_STATE[::-1])), transition=np.eye(2))
    assert solve_periodic(changed).cost == pytest.approx(cost(transition=None, capacity=90))


def test_a_copy_can_have_other_dates():
    later = BY_WEEK.shift(52, freq="W")
    assert solve_periodic(replace(make(), demand=later)).cost == cost(demand=[10, 20, 90])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": constant(BY_STATE.rename({"up": "on"}))}, "capacity is labelled 'on'"),
        ({"order_cost": BY_WEEK.shift(1, freq="W")}, "order_cost is labelled.*by position"),
        ({"order_cost": BY_WEEK.set_axis(WEEKS[[0, 0, 1]])}, "each once"),
        ({"transition": CHAIN.set_axis(["a", "b"], axis=1)}, "transition's header is labelled"),
        ({"order_cost": BY_WEEK[::-1], "unit_cost": [1, 2, 3]}, "unit_cost has no labels"),
        (
            {"transition": CHAIN.to_numpy(), "order_cost": TABLE[["down", "up"]]},
            "transition has no",
        ),
        ({"demand": BY_WEEK[::-1]}, "not in order"),
        ({"capacity": pd.DataFrame(TABLE.to_numpy())}, "read as a sample"),
        (
            {
                "transition": pd.DataFrame(np.eye(2), [1, 2], [1, 2]),
                "capacity": None,
                "initial_regime": 1,
            },
            "the one labelled 2",
        ),
    ],
)
def test_doubtful_labels_are_questioned(changes, message):
    with pytest.warns(UserWarning, match=message):
        make(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"initial_regime": "sideways"}, "initial_regime is 'sideways'.*label"),
        ({"initial_regime": None}, "initial_regime is None"),
        ({"capacity": stats.poisson(TABLE[:2].T)}, "a row for each regime"),
        ({"capacity": BY_STATE}, "capacity has a row for each regime"),
        ({"order_cost": BY_STATE}, "order_cost has a row for each regime"),
        ({"order_cost": BY_WEEK[:2]}, "demand has 3, order_cost has 2"),
    ],
)
def test_labels_that_make_no_sense_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        make(**changes)


def test_a_policy_knows_its_labels():
    policy = solve_periodic(make())
    assert policy.order_size(WEEKS[1], -20, "down") == policy.order_size(1, -20, 1)
    assert policy.order_size(WEEKS[1], -20, "up") == policy.order_size(1, -20, 0) > 5
    turned = make(transition=CHAIN[::-1], initial_regime="up")
    assert evaluate_periodic(turned, policy) == pytest.approx(policy.cost)
    played = simulate_periodic(turned, policy, paths=5000, rng=0)
    assert played.cost == pytest.approx(policy.cost, abs=4 * played.standard_error)
    with pytest.warns(UserWarning, match="rule is labelled"):
        evaluate_periodic(
            make(transition=CHAIN.add_suffix("s").T.add_suffix("s").T, capacity=9), policy
        )
