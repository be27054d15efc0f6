"""Properties that hold for any instance."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swabkit import Problem, evaluate, from_moments, models, solve

families = st.sampled_from(["uniform", "normal", "exponential", "gamma", "lognormal"])


def sizes(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


@st.composite
def recipes(draw):
    """A function from units of goods, time and money to the same problem in those units."""
    rate, order_cost, holding_cost = (
        draw(sizes(10, 1e8)),
        draw(sizes(1, 1e4)),
        draw(sizes(0.01, 10)),
    )
    eoq = np.sqrt(2 * order_cost * rate / holding_cost)
    supply, need = eoq * draw(sizes(0.1, 10)), eoq * draw(sizes(0.05, 5))
    backorder_cost = holding_cost * (eoq + need) / rate * draw(sizes(20, 2000))
    supply_distribution = draw(families), supply, supply * draw(sizes(0.01, 1))
    demand_distribution = draw(families), need, need * draw(sizes(0.01, 0.5))

    def build(goods=1.0, time=1.0, money=1.0):
        capacity, demand = (
            from_moments(family, mean * goods, sd * goods)
            for family, mean, sd in (supply_distribution, demand_distribution)
        )
        return Problem(
            demand_rate=rate * goods / time,
            order_cost=order_cost * money,
            holding_cost=holding_cost * money / goods / time,
            backorder_cost=backorder_cost * money / goods,
            horizon=time,
            capacity=capacity,
            lead_time_demand=demand,
        )

    return build


@given(recipes(), sizes(1e-3, 1e3), sizes(1e-3, 1e3), sizes(1e-3, 1e3))
@pytest.mark.filterwarnings("ignore:The paper's policy costs")
def test_units_do_not_matter(build, goods, time, money):
    before, after = solve(build()), solve(build(goods, time, money))
    assert after.order_quantity == pytest.approx(before.order_quantity * goods, rel=1e-7)
    assert after.reorder_point == pytest.approx(before.reorder_point * goods, rel=1e-7)
    assert after.cost == pytest.approx(before.cost * money, rel=1e-7)


@pytest.mark.parametrize("method", ["paper", "exact"])
@settings(max_examples=30)
@given(build=recipes())
def test_no_neighbouring_policy_is_cheaper(build, method):
    problem = build()
    best, steps = solve(problem, method), np.array([-0.3, -1e-2, -1e-4, 0, 1e-4, 1e-2, 0.3])
    q = best.order_quantity * (1 + steps[:, None])
    r = best.reorder_point + steps * best.expected_delivery
    assert evaluate(problem, q, r, method).cost.min() >= best.cost * (1 - 1e-10)


@given(recipes())
def test_corollaries_1_and_3_vast_capacity_is_ample(build):
    problem = build()
    vast = replace(
        problem, capacity=from_moments("exponential", 1e10 * solve(problem).order_quantity)
    )
    for limited, ample in (models.model_2, models.model_1), (models.model_4, models.model_3):
        assert limited(vast).order_quantity == pytest.approx(ample(vast).order_quantity, rel=1e-7)
        assert limited(vast).cost == pytest.approx(ample(vast).cost, rel=1e-7)


@given(recipes())
def test_corollary_2_each_kind_of_chance_raises_the_order(build):
    problem = build()
    one, two, four = (
        model(problem).order_quantity for model in (models.model_1, models.model_2, models.model_4)
    )
    assert one * (1 - 1e-12) <= two < four
