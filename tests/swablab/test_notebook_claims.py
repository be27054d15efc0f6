"""What notebooks 11 and 15 to 18 claim, in their results and in separate calculations.

nbval and the committed results tie the stored numbers to the notebooks' code.
"""

from functools import cache

import numpy as np
import pytest
from scipy import stats
from test_neighbours import run_with

from swabkit import PeriodicProblem, Problem, solve, solve_horizon, solve_periodic
from swablab._notebooks import catalogue


def recorded(notebook, name):
    return np.array(catalogue.expected(notebook)["numbers"][name], float)


def test_the_stated_suppliers_best_order_is_far_from_the_papers_five_cycles_from_the_end():
    lam, A, h, most = 1e6, 5e4, 0.01 / 365, 8e8
    problem = Problem(
        demand_rate=lam, order_cost=A, holding_cost=h, horizon=365, capacity=stats.uniform(0, most)
    )
    paper = solve(problem).order_quantity
    step, V = paper / 400, np.zeros(2161)  # the last state has 5.4 of the paper's orders left
    for d in range(1, len(V)):
        units = np.arange(1, d + 1)
        cost = A + h * (units * step) ** 2 / (2 * lam) + V[d - units]
        short = (np.cumsum(cost) - cost) * step / most
        by_order = short + (1 - (units - 1) * step / most) * cost
        V[d] = by_order.min()

    assert (by_order.argmin() + 1) / 400 == pytest.approx(1.068, abs=0.003)
    best = solve_horizon(problem).order_size(5.4 * paper)
    assert best / paper == pytest.approx(1.068, abs=0.001)


def test_with_a_rising_order_cost_the_optimum_is_not_s_S():
    means, order_costs, units = [20, 40, 60, 40], [10, 200, 200, 200], np.arange(120)
    chances = stats.poisson.pmf(units, np.array(means)[:, None])

    @cache
    def W(t, y):
        left = y - units
        later = [V(t + 1, int(position)) for position in left] if t < 3 else 0
        return chances[t] @ (np.maximum(left, -10 * left) + later)

    @cache
    def V(t, y):
        return min(W(t, y), order_costs[t] + min(W(t, S) for S in range(max(y, 0), 200)))

    problem = PeriodicProblem(
        demand=stats.poisson(means), order_cost=order_costs, holding_cost=1, waiting_cost=10
    )
    orders = solve_periodic(problem).order_size(0, [50, 70, 90])
    assert [V(0, y) < W(0, y) for y in (50, 70, 90)] == list(orders > 0) == [True, False, True]


def test_binding_capacity_is_compared_with_the_papers_kind_of_backorder_cost():
    once = recorded("15_periodic_review", "charged_once")
    assert once == pytest.approx([4.6, 2.05], abs=0.01)
    assert recorded("15_periodic_review", "binding_with_like_costs")[0, 3] == pytest.approx(once[0])
    assert recorded("15_periodic_review", "charged_each_period") == pytest.approx(
        [26.9, 3.9], abs=0.05
    )


def test_in_a_wave_knowledge_is_worth_more_than_the_method():
    blind, dynamic_blind, told, with_margin, _ = recorded(
        "16_pandemic_waves", "knowledge_and_method"
    )
    assert blind > dynamic_blind > 150
    assert [told, with_margin] == pytest.approx([25, 1.5], abs=0.5)


def test_in_a_wave_only_the_tuned_margin_comes_close_to_the_optimum():
    none, tuned, *larger = recorded("16_pandemic_waves", "loss_percent_by_share_counted_on")
    assert tuned < 2 < 10 < min(none, *larger)


def test_a_buyer_who_estimates_the_mean_loses_more_than_the_table_shows():
    true_mean, average, line = recorded("16_pandemic_waves", "estimated_means")
    assert true_mean < 2 < 5 < line < 40 < average


def late_buyers_cost(Q, counted, paths=300):
    """The yearly cost to notebook 17's late buyer, who counts each open order as `counted`.

    The lead time is a quarter of a year, or 100 steps. R moves every stock alike, so we run with
    R = 0 and then shift the stock until it fills 95% of demand.
    """
    rng = np.random.default_rng(0)
    due, placed = np.zeros((2, 100, paths))
    net, used, stocks, orders = Q * rng.random(paths), 1000 / 400, [], []
    for slot in np.arange(8 * 400) % 100:
        net, placed[slot] = net + due[slot], 0
        placed[slot] = net + counted * placed.sum(axis=0) <= 0
        due[slot] = placed[slot] * np.minimum(Q, rng.uniform(30, 370, paths))
        stocks.append(net - used / 2)
        orders.append(placed[slot].mean())
        net = net - used
    settled = np.array(stocks[1200:])
    on_hand = np.maximum(settled - np.quantile(settled, 0.05), 0)
    return 200 * 400 * np.mean(orders[1200:]) + 5 * on_hand.mean()


def test_the_gap_overstates_what_early_confirmation_is_worth():
    cost, Q, _ = recorded("17_random_yield", "told_on_delivery")[2]
    assert late_buyers_cost(Q, counted=Q) == pytest.approx(cost, rel=0.01)
    assert late_buyers_cost(260, counted=260 - 230**2 / 680) < 0.985 * cost  # the mean delivery


def test_a_small_erratic_supplier_can_get_less_than_its_share_of_the_order():
    large, small = np.array([200, 400]), np.array([0, 0, 0, 400])  # equally likely capacities
    first, second = np.meshgrid(np.arange(1, 401), np.arange(401))
    z = np.array([np.minimum(first, x) + np.minimum(second, y) for x in large for y in small])
    best = ((2 * 200 * 1000 + 5 * (z**2).mean(axis=0)) / (2 * z.mean(axis=0))).argmin()
    Q = np.array([first.flat[best], second.flat[best]])

    assert Q[1] / Q.sum() < small.mean() / (small.mean() + large.mean())
    shortfalls = [np.maximum(q - x, 0).mean() for q, x in zip(Q, [large, small], strict=True)]
    assert shortfalls[0] == pytest.approx(shortfalls[1], abs=1)


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("11_true_horizon", {"capacity_spread": 0}),
        ("15_periodic_review", {"review_waiting_cost": 0.5, "review_demand_means": [5, 9]}),
        ("16_pandemic_waves", {"wave_weeks": 12, "wave_peak_week": 8, "wave_lead_time": 0}),
    ],
)
def test_the_comparisons_run_on_other_numbers(name, changes, capsys):
    names = run_with(name, changes)
    shown = capsys.readouterr().out
    assert ": correct." in shown
    assert "not yet" not in shown
    assert np.isfinite(np.asarray(names.get("differences", 0))).all()
