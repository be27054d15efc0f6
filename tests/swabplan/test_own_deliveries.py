"""Items with their own records of deliveries, planned together. All data here is synthetic."""

import numpy as np
import pytest
from scipy import stats

from swabplan import _planner
from swabplan._capacity import estimate_capacity
from swabplan._history import as_history
from swabplan._terms import Terms


def record(rng, size, orders=40, reach=1.2):
    ordered = (size * rng.uniform(1, 6, orders)).round() + 1
    return ordered, np.minimum(ordered, (size * rng.gamma(4, reach, orders)).round())


def items(goals):
    """Fast and slow items. Records are short or long, and seldom, always or never fall short."""
    rng, histories, terms = np.random.default_rng(0), [], []
    shapes = [(40, 1.2), (5, 1.2), (40, 0.1), (40, 1000), (400, 1.2), (60, 0.6)]
    for rate in 60, 0.8:
        fits = [estimate_capacity(*record(rng, 7 * rate, *shape)).distribution for shape in shapes]
        for at, capacity in enumerate([*fits, fits[0]]):
            histories.append(as_history(rng.poisson(rate, 90)))
            backorder_cost, fill_rate = goals[at % len(goals)]
            costs = (50, 2)[at % 2], 0.01, backorder_cost
            terms.append(Terms(7 + at, *costs, fill_rate, capacity, pack_size=12 * (at == 5)))
    return histories, terms


@pytest.mark.parametrize("goals", [[(None, 0.95), (None, 0.7)], [(3, None), (0.01, None)]])
def test_a_plan_is_the_same_as_when_its_item_is_planned_alone(goals):
    histories, terms = items(goals)
    for history, own, made in zip(histories, terms, _planner.plans(histories, terms), strict=True):
        [alone] = _planner.plans([history], [own])
        assert (made.order_quantity, made.notes) == (alone.order_quantity, alone.notes)
        for name in "reorder_point", "cost", "fill_rate", "expected_delivery":
            assert getattr(made, name) == pytest.approx(getattr(alone, name), rel=1e-9)


def test_fits_share_a_batch_unless_one_is_far_longer():
    rng = np.random.default_rng(1)
    fits = [estimate_capacity(*record(rng, 900, n)).distribution for n in (20, 40, 60, 2000)]
    *usual, long = (Terms(7, 50, 0.01, None, 0.95, fit) for fit in fits)
    assert {terms.kind for terms in usual} == {usual[0].kind} != {long.kind}
    assert Terms.stacked(usual).capacity.mean == pytest.approx([fit.mean for fit in fits[:3]])


@pytest.mark.parametrize("size", [2, 500])  # small orders tie with each other and with deliveries
def test_the_fit_is_scipys_kaplan_meier_estimate(size):
    ordered, received = record(np.random.default_rng(2), size, 200)
    short = received < ordered
    seen = stats.CensoredData(uncensored=received[short], right=ordered[~short] - 0.5)
    below = np.arange(received.max())
    fitted = estimate_capacity(ordered, received).distribution
    assert fitted.sf(below) == pytest.approx(stats.ecdf(seen).sf.evaluate(below), abs=1e-12)
