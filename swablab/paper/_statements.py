"""Numerical checks of the paper's lemmas, propositions, corollaries and algorithms.

Each is a test that the statement could fail, not a proof. They use the last row of the paper's
Tables 5 and 6, or a small variation of it where that gives a counterexample.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from swabkit import models
from swabkit.distributions import from_moments
from swabkit.horizon import solve_horizon
from swabkit.problem import Problem
from swabkit.support import Array, as_distribution
from swablab.paper._search import check_algorithm_2, lowest_cost
from swablab.paper._study import Study

# The last row of Tables 5 and 6, as each of the four models sees it.
_MODEL_1 = Problem(demand_rate=1000, order_cost=200, holding_cost=5)
_MODEL_2 = replace(_MODEL_1, capacity=from_moments("uniform", 300, 170))
_MODEL_3 = replace(_MODEL_1, backorder_cost=50, lead_time_demand=stats.uniform(0, 2000))
_MODEL_4 = replace(_MODEL_3, capacity=_MODEL_2.capacity)

_VAST_CAPACITY = from_moments("uniform", 1e6, 170)  # far above any order that is tried
_ORDER_QUANTITIES = np.arange(1, 800.1, 0.25)  # to well past the largest capacity, which is 594
_RANDOM_PLANS = 2000  # enough for some to lie close to the equal plan
_CYCLES = 4  # in each random plan: the whole number nearest to this instance's N*
_ROUNDING_ERROR = 1e-9  # a smaller difference between two costs counts as zero
_SOLVER_TOLERANCE = 1e-8  # two solvers that agree to this share have found the same answer


class Evidence(NamedTuple):
    """What a numerical check found.

    Attributes
    ----------
    check
        How the statement was checked, in words.
    passed
        Whether it passed as it stands. None if nothing could have gone against it.
    detail
        The counterexample, or why it was not tested. It is shown only if it did not pass.
    passed_under_condition
        Whether it passed where the condition of its `Verdict` is met.
    extension
        What we find outside the paper's own assumptions.
    """

    check: str
    passed: bool | None
    detail: str = ""
    passed_under_condition: bool = False
    extension: str = ""


def check_statements(study: Study | None) -> dict[str, Evidence]:
    """The evidence on each statement of §4 and §5, under its key in `VERDICTS`."""
    constant_demand_costs = np.asarray(models.total_cost(_MODEL_2, _ORDER_QUANTITIES))
    reorder_point = models.model_4(_MODEL_4).reorder_point
    random_demand_costs = np.asarray(models.total_cost(_MODEL_4, _ORDER_QUANTITIES, reorder_point))
    return {
        "lemma_1": _lemma_1(),
        "proposition_1": _proposition_1(),
        "lemma_2": _lemma_2(),
        "proposition_2_convex": _convexity(constant_demand_costs),
        "proposition_2_unimodal": _unimodality(constant_demand_costs),
        "proposition_2_root": _root_of_g(constant_demand_costs),
        "corollary_1": _corollary_1(),
        "lemma_3": _lemma_3(),
        "proposition_3": _proposition_3(),
        "algorithm_1": _algorithm_1(),
        "lemma_4_convex": _convexity(random_demand_costs),
        "lemma_4_unimodal": _unimodality(random_demand_costs),
        "lemma_5": _lemma_5(),
        "proposition_4": _proposition_4(),
        "corollary_2": _corollary_2(),
        "corollary_3": _corollary_3(),
        "algorithm_2": _algorithm_2(study),
    }


# §4: constant demand


def _lemma_1() -> Evidence:
    sums_of_squares = (_random_shares() ** 2).sum(axis=1)
    return Evidence(
        f"Eq. (1) for {_RANDOM_PLANS:,} random ways to cut the horizon in four",
        passed=bool(np.all(sums_of_squares >= 1 / _CYCLES)),
    )


def _proposition_1() -> Evidence:
    formula, best_plan = models.model_1(_MODEL_1), solve_horizon(_MODEL_1)
    whole_cycles = replace(_MODEL_1, horizon=_CYCLES / formula.cycles)
    return Evidence(
        "Against the best whole number of cycles",
        passed=_is_close(formula.cost, best_plan.cost),
        detail=f"At N* = {formula.cycles:.2f} the formula gives {formula.cost:,.1f}, but the best "
        f"plan, {best_plan.cycles:.0f} orders, costs {best_plan.cost:,.1f}.",
        passed_under_condition=_is_close(
            models.model_1(whole_cycles).cost, solve_horizon(whole_cycles).cost
        ),
    )


def _lemma_2() -> Evidence:
    # For a given sum of E[z], equal orders minimise the sum of E[z²] if it is convex in E[z].
    capacity = as_distribution("capacity", _MODEL_2.capacity)
    orders_within_capacity = np.arange(1.0, 590)
    mean, mean_square = capacity.limited_moments(orders_within_capacity)
    derivative = np.diff(mean_square) / np.diff(mean)

    demand_left = np.linspace(500, 1000, 101)
    orders = solve_horizon(_MODEL_2).order_size(demand_left)
    return Evidence(
        "Convexity of E[z²] in E[z]",
        passed=bool(np.all(np.diff(derivative) > 0)),
        extension="If exactly λT units must be bought, the best order depends on the demand "
        f"left, and moves between about {orders.min():.0f} and {orders.max():.0f}.",
    )


def _convexity(costs: Array) -> Evidence:
    check = "Second differences for Q = 1 to 800"
    concave = _ORDER_QUANTITIES[1:-1][np.diff(costs, 2) < -_ROUNDING_ERROR]
    if not concave.size:
        return Evidence(check, passed=True)
    return Evidence(
        check,
        passed=False,
        detail=f"At μ = 300, σ = 170 it is concave from Q = {concave[0]:.0f} to "
        f"{int(concave[-1])}. No result needs convexity: it is enough that K is unimodal.",
    )


def _unimodality(costs: Array) -> Evidence:
    differences, lowest = np.diff(costs), costs.argmin()
    falls_before = np.all(differences[:lowest] < 0)
    never_falls_after = np.all(differences[lowest:] >= -_ROUNDING_ERROR)
    return Evidence(
        "First differences for Q = 1 to 800", passed=bool(falls_before and never_falls_after)
    )


def _root_of_g(costs: Array) -> Evidence:
    best = models.model_2(_MODEL_2)
    positive = models.g_function(_MODEL_2, _ORDER_QUANTITIES) > 0
    changes_sign_at_best = np.array_equal(positive, best.order_quantity < _ORDER_QUANTITIES)
    return Evidence(
        "Signs of G, and K at the root, against Q = 1 to 800",
        passed=bool(changes_sign_at_best and best.cost <= costs.min()),
    )


def _corollary_1() -> Evidence:
    vast = models.model_2(replace(_MODEL_2, capacity=_VAST_CAPACITY))
    return Evidence(
        "Both models at μ = 1,000,000",
        passed=_is_close(vast.order_quantity, models.model_1(_MODEL_1).order_quantity),
    )


# §5: random demand


def equation_9(problem: Problem, orders: Array, reorder_points: Array) -> Array:
    """The cost of plans whose cycles run along the last axis, without purchases."""
    λ, A, h = problem.demand_rate, problem.order_cost, problem.holding_cost
    λτ = as_distribution("lead_time_demand", problem.lead_time_demand).mean
    next_reorder_points = np.roll(reorder_points, -1, axis=-1)
    mean_stock = (orders + reorder_points + next_reorder_points) / 2 - λτ
    backorders = models.expected_backorders(problem, reorder_points)
    cycle_costs = A + h * mean_stock * orders / λ + problem.backorder_cost * backorders
    return np.sum(cycle_costs, axis=-1)


def _lemma_3() -> Evidence:
    total_demand = _MODEL_3.demand_rate * _MODEL_3.horizon
    equal_orders = np.full(_CYCLES, total_demand / _CYCLES)
    equal_points = np.asarray(models.best_reorder_point(_MODEL_3, equal_orders))
    equal_cost = equation_9(_MODEL_3, equal_orders, equal_points)

    # The random plans run from almost equal to far from it.
    distance = np.geomspace(1e-3, 1, _RANDOM_PLANS)[:, None]
    orders = equal_orders + distance * (total_demand * _random_shares() - equal_orders)
    points = equal_points + distance * np.random.default_rng(1).uniform(-300, 300, orders.shape)
    equal_is_cheapest = bool(np.all(equation_9(_MODEL_3, orders, points) > equal_cost))

    # Over 40 years π < hT/2. Put a very low reorder point between two long cycles.
    long_horizon = replace(_MODEL_3, horizon=40)
    long_orders = np.array([19_000.0, 19_000, 1000, 1000])
    unequal_cost = equation_9(long_horizon, long_orders, np.array([0.0, -50_000, 0, 2000]))
    papers_cost = models.model_3(long_horizon).cost
    return Evidence(
        f"Eq. (9) for {_RANDOM_PLANS:,} random unequal plans, and one built to break it",
        passed=equal_is_cheapest and bool(unequal_cost >= papers_cost),
        detail="If π < hT/2, Eq. (9) is unbounded below, because it rewards negative stock. With "
        f"π = 50, h = 5 and T = 40, the paper's policy costs {papers_cost:,.0f}, and an unequal "
        f"plan costs {_with_minus_sign(unequal_cost)}.",
        passed_under_condition=equal_is_cheapest,
    )


def _proposition_3() -> Evidence:
    cheap_backorders = replace(_MODEL_3, backorder_cost=5.2, lead_time_demand=stats.norm(1500, 300))
    local_minimum = models.model_3(cheap_backorders).cost
    near_the_edge = models.total_cost(cheap_backorders, 1039, 573)
    searched = lowest_cost(replace(_MODEL_3, capacity=_VAST_CAPACITY))
    return Evidence(
        "Against a grid search of K, and a policy built to break it",
        passed=bool(near_the_edge >= local_minimum),
        detail="K counts backorders as negative stock, so it is unbounded below once hQ > πλ, and "
        "can be lower just short of that: with π = 5.2 and normal demand (1500, 300), Eq. (12) "
        f"costs {local_minimum:,.1f}, and Q = 1039, R = 573 costs {near_the_edge:,.1f}.",
        passed_under_condition=_is_close(models.model_3(_MODEL_3).cost, searched),
    )


def _algorithm_1() -> Evidence:
    rounds, best = models.algorithm_1(_MODEL_3), models.model_3(_MODEL_3)
    return Evidence(
        "Its last round against that policy",
        passed=bool(rounds.converged) and _is_close(rounds.order_quantity[-1], best.order_quantity),
    )


def _lemma_5() -> Evidence:
    order_quantity = models.model_4(_MODEL_4).order_quantity
    costs = models.total_cost(_MODEL_4, order_quantity, np.arange(-500.0, 2501, 5))
    return Evidence(
        "Second differences for R from −500 to 2,500",
        passed=bool(np.all(np.diff(costs, 2) >= -_ROUNDING_ERROR)),
    )


def _proposition_4() -> Evidence:
    vast = replace(_MODEL_4, capacity=_VAST_CAPACITY)
    far_away = models.total_cost(vast, 20_000, -20_000)
    return Evidence(
        "Against a grid search of K, and a policy built to break it",
        passed=bool(far_away >= models.model_4(vast).cost),
        detail="With vast capacity, Q = 20,000 and R = −20,000 give "
        f"K = {_with_minus_sign(far_away)}.",
        passed_under_condition=_is_close(models.model_4(_MODEL_4).cost, lowest_cost(_MODEL_4)),
    )


def _corollary_2() -> Evidence:
    roots_of_m = models.best_order_quantity(_MODEL_4, np.arange(0.0, 2000, 5))
    root_of_g = models.model_2(_MODEL_2).order_quantity
    return Evidence(
        "The root of M against the root of G, for R from 0 to 2,000",
        passed=bool(np.all(roots_of_m > root_of_g)),
    )


def _corollary_3() -> Evidence:
    vast = models.model_4(replace(_MODEL_4, capacity=_VAST_CAPACITY))
    ample = models.model_3(_MODEL_3)
    return Evidence(
        "Both models at μ = 1,000,000",
        passed=_is_close(vast.order_quantity, ample.order_quantity)
        and _is_close(vast.reorder_point, ample.reorder_point),
    )


def _algorithm_2(study: Study | None) -> Evidence:
    total = check_algorithm_2(study).sum(numeric_only=True)

    # Lead-time demand is about 100 twice as often as it is about 400.
    two_peaks = replace(
        _MODEL_4,
        backorder_cost=5,
        capacity=from_moments("uniform", 600, 170),
        lead_time_demand=stats.rv_histogram(([2, 0, 1], [95, 105, 395, 405]), density=False),
    )
    stopped, lowest = models.algorithm_2(two_peaks).cost[-1], models.model_4(two_peaks).cost
    return Evidence(
        f"A grid search of K in {total['instances']:,} instances",
        passed=bool(total["instances"] == total["converged"] == total["agreed"]),
        detail=f"It reached the search's lowest cost in only {total['agreed']:,}.",
        extension="It converges to the smallest Q that meets both conditions. If demand has two "
        f"peaks, a larger Q can be cheaper: in one case it stops at K = {stopped:,.0f}, where "
        f"{lowest:,.0f} is possible.",
    )


# §6: counterexamples to the guidelines that lie off the study's grid


def order_falls_outside_exception() -> str:
    """Guideline 3.2 where capacity has a larger mean and standard deviation than demand."""
    problem = replace(
        _MODEL_4,
        demand_rate=200,
        capacity=from_moments("uniform", 250, 140),
        lead_time_demand=from_moments("exponential", 200, 100),
    )
    ample, limited = models.model_3(problem), models.model_4(problem)
    return (
        "Off the paper's grid, Q can also fall outside the exception. With uniform capacity "
        "(μ = 250, σ = 140) and shifted exponential demand (λ = 200, Σ = 100), it goes from "
        f"{ample.order_quantity:.1f} to {limited.order_quantity:.1f}."
    )


def reorder_point_falls_with_lumpy_demand() -> str:
    """Guideline 3.2 where the cheapest local minimum is not the one that Algorithm 2 finds."""
    problem = replace(
        _MODEL_4,
        backorder_cost=3.8,
        capacity=stats.uniform(0, 800),
        lead_time_demand=[100, 100, 100, 1100, 1100],
    )
    ample, limited = models.model_3(problem), models.model_4(problem)
    return (
        "It needs no exception where Algorithm 2 finds the cheapest local minimum. Elsewhere R "
        "can fall: in one case with two levels of demand and cheap backorders, it goes from "
        f"{ample.reorder_point:,.0f} to {limited.reorder_point:,.0f}."
    )


def order_falls_with_change_of_shape() -> str:
    """Guideline 4 where demand becomes less certain by a change of shape."""
    triangular = models.model_3(replace(_MODEL_3, lead_time_demand=stats.triang(0.5, 0, 1000)))
    uniform = models.model_3(replace(_MODEL_3, lead_time_demand=stats.uniform(0, 1000)))
    return (
        "The paper varies Σ within one family. A change of shape can lower Q: from triangular to "
        "uniform demand on [0, 1000], the variance doubles and Q goes from "
        f"{triangular.order_quantity:.1f} to {uniform.order_quantity:.1f}."
    )


def _random_shares() -> Array:
    """Random ways to cut a whole into `_CYCLES` parts, one to a row."""
    return np.random.default_rng(0).dirichlet(np.ones(_CYCLES), _RANDOM_PLANS)


def _is_close(one: Any, other: Any) -> bool:
    return bool(np.isclose(one, other, rtol=_SOLVER_TOLERANCE, atol=0))


def _with_minus_sign(cost: Any) -> str:
    return f"{cost:,.0f}".replace("-", "−")
