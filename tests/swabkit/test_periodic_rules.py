"""Rules whose orders lie between the points of the grid."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from swabkit import PeriodicProblem, evaluate_periodic, simulate_periodic

pytestmark = pytest.mark.filterwarnings("error")


def make(demand, **more):
    return PeriodicProblem(demand=demand, order_cost=100, holding_cost=1, waiting_cost=10, **more)


def up_to(level):
    return lambda period, position, regime: max(level - position, 0)


def base_stock_cost(demand, level, periods):
    """Each period opens at the level, and an order follows any demand above zero."""
    if hasattr(demand, "pmf"):
        left_over = demand.expect(lambda d: level - d, ub=int(level))
        mean = demand.mean()
    else:
        left_over, mean = quad(demand.cdf, 0, level)[0], quad(demand.sf, 0, np.inf)[0]
    stock = left_over + 10 * (left_over - level + mean)
    return periods * stock + 100 * (1 + (periods - 1) * demand.sf(0))


@pytest.mark.parametrize(("periods", "expected"), [(20, 1344.53), (3, 232.95)])
def test_a_level_in_tenths(periods, expected):
    cost = evaluate_periodic(make([stats.poisson(1)] * periods), up_to(2.3))
    assert cost == pytest.approx(expected, abs=0.005)
    assert cost == pytest.approx(base_stock_cost(stats.poisson(1), 2.3, periods), rel=1e-9)


@pytest.mark.parametrize(
    ("demand", "level", "accuracy"),
    [
        (stats.poisson(1), 7 / 3, 1e-9),
        (stats.poisson(1), np.pi, 2e-3),
        (stats.poisson(1), 2 + 1e-8, 2e-3),
        (stats.norm(5, 10), 17.3, 2e-3),
        (stats.norm(5, 10), 16, 2e-3),
        (stats.gamma(0.3, scale=10), 8, 2e-3),
    ],
)
def test_any_level_when_demand_is_often_nothing(demand, level, accuracy):
    cost = evaluate_periodic(make([demand] * 6), lambda t, y, i: np.maximum(level - y, 0))
    assert cost == pytest.approx(base_stock_cost(demand, level, 6), rel=accuracy)


def test_a_rounding_error_places_no_order():
    problem = make([stats.uniform(0, 50), 0, 0])
    played = simulate_periodic(problem, up_to(np.pi), rng=0)
    assert not played.ordered[:, 2].any()


def test_a_rule_that_cannot_be_priced_is_refused():
    with pytest.raises(ValueError, match=r"cannot be priced.*simulate_periodic"):
        evaluate_periodic(
            make([stats.poisson(1), stats.pareto(1.3)] * 3),
            lambda t, y, i: np.maximum(np.pi - y, 0),
        )
