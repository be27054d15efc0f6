"""Plans for a shortfall that shows only on delivery. All data here is synthetic.

They are judged by the benchmark's day-by-day simulation, which uses nothing from the package.
"""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from swabkit import plan
from swabplan import replay

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "tools/benchmarks/shortfalls.py"))
Case, try_target, try_price = (BENCHMARK[name] for name in ("Case", "try_target", "try_price"))
TERMS = {"order_cost": 200, "holding_cost": 0.01, "capacity": stats.uniform(0, 600)}
LATE = {"shortfall_known": "delivery"}
NOISY = np.random.default_rng(0).gamma(16, 100 / 16, 200)


@pytest.mark.parametrize(
    "case",
    [
        Case("steady", "uniform", 300, 60, 200, 0),
        Case("steady", "all or nothing", 900, 7, 200, 0),
        Case("steady", "exponential", 150, 0, 200, 0),
        Case("Poisson", "constant", 250, 30, 200, 0),
        Case("Poisson", "uniform", 35, 30, 5, 0),  # some ninety orders are open
        Case("Poisson", "fitted", 700, 3.5, 500, 0),
        Case("noisy", "gamma", 6000, 14, 200, 0),
    ],
    ids=lambda case: f"{case.demand}, {case.supplier}, {case.lead_time}",
)
def test_a_plan_for_95_percent_keeps_its_promises(case):
    found = try_target(case._replace(paths=100), seed=0, days=1460, target=0.95)
    assert 0.93 <= found["fill: history"] <= 0.975
    assert found["fill: moments"] == pytest.approx(0.95, abs=0.012)
    assert found["stated cost: moments"] == pytest.approx(1, abs=0.015)


def test_a_plan_for_a_backorder_cost_is_close_to_the_best_that_a_search_finds():
    found = try_price(Case("Poisson", "exponential", 400, 20, 100, 5, paths=40), seed=0, days=1460)
    assert found["excess: history"] < 0.02 < 1 < found["excess: unaware"]
    assert found["stated cost"] == pytest.approx(1, abs=0.02)
    assert found["stated fill less real"] == pytest.approx(0, abs=0.005)


def test_it_asks_for_less_since_a_large_order_hides_more():
    terms = TERMS | {"capacity": stats.expon(scale=300), "fill_rate": 0.95}
    early, late = plan(NOISY, 60, **terms), plan(NOISY, 60, **terms, **LATE)
    assert late.order_quantity < 0.7 * early.order_quantity
    assert late.reorder_point > early.reorder_point
    assert late.cost > early.cost


def test_a_constant_capacity_is_ordered_exactly_and_gives_the_answer_by_hand():
    # The position is uniform on R to R + 300. The share of demand backordered is the mean of
    # (1100 − position)⁺ / 100, which is (1100 − R)² / 60,000 as long as R is 1000 or more.
    made = plan([100] * 60, 10, **TERMS | {"capacity": 300}, fill_rate=0.94, **LATE)
    assert (made.order_quantity, made.expected_delivery) == (300, 300)
    assert made.reorder_point == pytest.approx(1040, abs=0.1)


def test_ample_capacity_leaves_nothing_to_hide():
    terms = TERMS | {"capacity": None, "backorder_cost": 5}
    assert plan(NOISY, **terms, **LATE) == plan(NOISY, **terms)


@pytest.mark.parametrize("unit", [1, 1e-6, 1e9])
def test_the_plan_is_repeatable_and_free_of_units(unit):
    usual = plan(NOISY, **TERMS, backorder_cost=5, **LATE)
    costs = {"order_cost": 200, "holding_cost": 0.01 / unit, "backorder_cost": 5 / unit}
    scaled = plan(NOISY * unit, capacity=stats.uniform(0, 600 * unit), **costs, **LATE)
    assert scaled.reorder_point / unit == pytest.approx(usual.reorder_point, rel=1e-4)
    assert scaled.cost == pytest.approx(usual.cost, rel=1e-6)


def test_the_target_is_met_however_wild_the_forecast_error():
    spike = [10] * 100 + [1e6] + [10] * 20
    assert plan(spike, 0, **TERMS, fill_rate=0.95, **LATE).fill_rate == pytest.approx(0.95)


def test_it_says_when_stock_does_not_pay():
    made = plan(NOISY, **TERMS, backorder_cost=1e-4, **LATE)
    assert made.reorder_point == 0
    assert "does not pay" in made.notes[0]


def test_in_a_replay_only_the_plan_allows_for_it():
    result = replay(NOISY[:150], 14, **TERMS, fill_rate=0.95, paths=50, **LATE)
    filled = result.summary["fill_rate"]
    assert filled["textbook"] < 0.5
    assert filled["plan"] == pytest.approx(0.95, abs=0.05)
    last = plan(NOISY[:147], 14, **TERMS, fill_rate=0.95, **LATE)
    assert result.reorder_point["plan"].iloc[-1] == pytest.approx(last.reorder_point)


@pytest.mark.parametrize("function", [plan, replay])
def test_an_unknown_word_is_refused(function):
    with pytest.raises(ValueError, match="shortfall_known is 'arrival'; choose 'order' or"):
        function(NOISY, **TERMS, fill_rate=0.95, shortfall_known="arrival")
