"""Numerical checks of the paper's lemmas, propositions and corollaries.

Each is a test that the statement could fail, not a proof. They use the last row of the paper's
Tables 5 and 6, or a small variation of it where that gives a counterexample.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from swabkit import models
from swabkit.distributions import from_moments
from swabkit.horizon import solve_horizon
from swabkit.problem import Problem
from swabkit.support import Array, as_distribution
from swablab.paper._search import lowest_cost

_STEADY = Problem(
    demand_rate=1000, order_cost=200, holding_cost=5, capacity=from_moments("uniform", 300, 170)
)
_RANDOM = replace(_STEADY, backorder_cost=50, lead_time_demand=stats.uniform(0, 2000))
_VAST = from_moments("uniform", 1e6, 170)
_SIZES = np.arange(1, 800.1, 0.25)
_PLANS = 2000
_NOISE = 1e-9


class Claim(NamedTuple):
    claim: str
    says: str
    check: str
    outcome: str
    detail: str
    extension: str = ""  # what we find outside the paper's own assumptions


def judge(always: Any, detail: str = "", *, restricted: Any = False) -> tuple[str, str]:
    """The outcome and its detail, given whether a claim passed as it stands and when restricted."""
    if always:
        return "holds", ""
    return "holds under a condition" if restricted else "fails", detail


def constant_demand() -> Iterator[Claim]:
    """The statements of §4."""
    lengths = _shares()
    yield Claim(
        "Lemma 1",
        "Cycles of equal length are cheapest",
        f"Eq. (1) for {_PLANS:,} random ways to cut the horizon in four",
        *judge(np.all((lengths**2).sum(axis=1) >= 1 / 4)),
    )

    ample = replace(_STEADY, capacity=None)
    paper, whole = models.model_1(ample), solve_horizon(ample)
    fitting = replace(ample, horizon=4 / paper.cycles)
    yield Claim(
        "Proposition 1",
        "The economic order quantity is cheapest",
        "Against the best whole number of cycles",
        *judge(
            _close(paper.cost, whole.cost),
            f"N* must be a whole number. At N* = {paper.cycles:.2f} the formula gives "
            f"{paper.cost:,.1f}, but the best plan, {whole.cycles:.0f} orders, costs "
            f"{whole.cost:,.1f}.",
            restricted=_close(models.model_1(fitting).cost, solve_horizon(fitting).cost),
        ),
    )

    # For a given sum of E[z], equal orders minimise the sum of E[z²] if it is convex in E[z].
    delivery, square = as_distribution("capacity", _STEADY.capacity).limited_moments(
        np.arange(1.0, 590)
    )
    orders = solve_horizon(_STEADY).order_size(np.linspace(500, 1000, 101))
    yield Claim(
        "Lemma 2",
        "Equal orders are cheapest when supply meets demand on average",
        "Convexity of E[z²] in E[z]",
        *judge(np.all(np.diff(np.diff(square) / np.diff(delivery)) > 0)),
        extension="If exactly λT units must be bought, the best order depends on the demand "
        f"left, and moves between about {orders.min():.0f} and {orders.max():.0f}.",
    )

    cost = np.asarray(models.total_cost(_STEADY, _SIZES))
    best = models.model_2(_STEADY)
    yield from _shape_in_q("Proposition 2", "K(Q)", cost)
    yield Claim(
        "Proposition 2",
        "G has one root, and it is the cheapest Q",
        "Signs of G, and K at the root, against Q = 1 to 800",
        *judge(
            np.array_equal(models.g_function(_STEADY, _SIZES) > 0, best.order_quantity < _SIZES)
            and best.cost <= cost.min()
        ),
    )
    limit = models.model_2(replace(_STEADY, capacity=_VAST))
    yield Claim(
        "Corollary 1",
        "With vast capacity, Model 2 is Model 1",
        "Both models at μ = 1,000,000",
        *judge(_close(limit.order_quantity, paper.order_quantity)),
    )


def random_demand() -> Iterator[Claim]:
    """The statements of §5."""
    ample = replace(_RANDOM, capacity=None)
    third, fourth = models.model_3(ample), models.model_4(_RANDOM)
    yield _lemma_3(ample)
    yield _proposition_3(third.cost)
    steps = models.algorithm_1(ample)
    yield Claim(
        "Algorithm 1",
        "It converges to the policy of Proposition 3",
        "Its last round against that policy",
        *judge(steps.converged and _close(steps.order_quantity[-1], third.order_quantity)),
    )

    yield from _shape_in_q(
        "Lemma 4", "K(Q, R)", np.asarray(models.total_cost(_RANDOM, _SIZES, fourth.reorder_point))
    )
    cost = models.total_cost(_RANDOM, fourth.order_quantity, np.arange(-500.0, 2501, 5))
    yield Claim(
        "Lemma 5",
        "K(Q, R) is convex in R",
        "Second differences for R from −500 to 2,500",
        *judge(np.all(np.diff(cost, 2) >= -_NOISE)),
    )
    yield _proposition_4(fourth.cost)

    points = np.arange(0.0, 2000, 5)
    sizes = models.best_order_quantity(_RANDOM, points)
    yield Claim(
        "Corollary 2",
        "Random demand raises Q*",
        "The root of M against the root of G, for R from 0 to 2,000",
        *judge(np.all(sizes > models.model_2(_RANDOM).order_quantity)),
    )
    limit = models.model_4(replace(_RANDOM, capacity=_VAST))
    yield Claim(
        "Corollary 3",
        "With vast capacity, Model 4 is Model 3",
        "Both models at μ = 1,000,000",
        *judge(
            _close(limit.order_quantity, third.order_quantity)
            and _close(limit.reorder_point, third.reorder_point)
        ),
    )


def stalled_algorithm() -> str:
    """What Algorithm 2 does where lead-time demand is about 100 twice as often as about 400."""
    two_peaks = stats.rv_histogram(([2, 0, 1], [95, 105, 395, 405]), density=False)
    problem = replace(_RANDOM, backorder_cost=5, lead_time_demand=two_peaks)
    problem = replace(problem, capacity=from_moments("uniform", 600, 170))
    stalled, lowest = models.algorithm_2(problem).cost[-1], models.model_4(problem).cost
    return (
        "It converges to the smallest Q that meets both conditions. If demand has two peaks, a "
        f"larger Q can be cheaper: in one case it stops at K = {stalled:,.0f}, where "
        f"{lowest:,.0f} is possible."
    )


def large_supplier() -> str:
    """Guideline 3.2 where capacity has a larger mean and standard deviation than demand."""
    problem = replace(_RANDOM, demand_rate=200, capacity=from_moments("uniform", 250, 140))
    problem = replace(problem, lead_time_demand=from_moments("exponential", 200, 100))
    ample, limited = models.model_3(problem), models.model_4(problem)
    return (
        "Off the paper's grid, Q can also fall outside the exception. With uniform capacity "
        "(μ = 250, σ = 140) and shifted exponential demand (λ = 200, Σ = 100), it goes from "
        f"{ample.order_quantity:.1f} to {limited.order_quantity:.1f}."
    )


def falling_reorder_point() -> str:
    """Guideline 3.2 where the cheapest local minimum is not the one that Algorithm 2 finds."""
    problem = replace(_RANDOM, backorder_cost=3.8, lead_time_demand=[100, 100, 100, 1100, 1100])
    problem = replace(problem, capacity=stats.uniform(0, 800))
    ample, limited = models.model_3(problem), models.model_4(problem)
    return (
        "It needs no exception where Algorithm 2 finds the cheapest policy. Elsewhere R can fall: "
        "in one case with two levels of demand and cheap backorders, it goes from "
        f"{ample.reorder_point:,.0f} to {limited.reorder_point:,.0f}."
    )


def other_shape() -> str:
    """Guideline 4 where demand becomes less certain by a change of shape."""
    peaked, flat = (
        models.model_3(replace(_RANDOM, lead_time_demand=demand)).order_quantity
        for demand in (stats.triang(0.5, 0, 1000), stats.uniform(0, 1000))
    )
    return (
        "The paper varies Σ within one family. A change of shape can lower Q: from triangular to "
        f"uniform demand on [0, 1000], the variance doubles and Q goes from {peaked:.1f} to "
        f"{flat:.1f}."
    )


def _shape_in_q(claim: str, name: str, cost: Array) -> Iterator[Claim]:
    concave = _SIZES[1:-1][np.diff(cost, 2) < -_NOISE]
    span = f"{concave[0]:.0f} to {int(concave[-1])}" if concave.size else ""
    yield Claim(
        claim,
        f"{name} is convex in Q",
        "Second differences for Q = 1 to 800",
        *judge(
            not concave.size,
            f"At μ = 300, σ = 170 it is concave from Q = {span}. No result needs convexity: "
            "it is enough that K is unimodal.",
        ),
    )
    differences, bottom = np.diff(cost), cost.argmin()
    yield Claim(
        claim,
        f"{name} is unimodal in Q: it falls, then never falls again",
        "First differences for Q = 1 to 800",
        *judge(np.all(differences[:bottom] < 0) and np.all(differences[bottom:] >= -_NOISE)),
    )


def _lemma_3(problem: Problem) -> Claim:
    def cost(problem: Problem, q: Array, r: Array) -> Array:
        """Eq. (9), less the terms that do not depend on Q or R."""
        stock = q * (r + np.roll(r, -1, axis=-1) + q) / (2 * problem.demand_rate)
        short = models.expected_backorders(problem, r)
        return np.sum(problem.holding_cost * stock + problem.backorder_cost * short, axis=-1)

    def equal_cost(problem: Problem) -> Array:
        r = np.asarray(models.best_reorder_point(problem, [250] * 4))
        return cost(problem, np.full(4, 250.0), r)

    # From plans a hair's breadth from equal to plans far from it.
    reach = np.geomspace(1e-3, 1, _PLANS)[:, None]
    q = 250 + reach * (1000 * _shares() - 250)
    nudges = np.random.default_rng(1).uniform(-300, 300, q.shape)
    unequal = cost(problem, q, models.best_reorder_point(problem, 250) + reach * nudges)
    cheap = replace(problem, backorder_cost=2, lead_time_demand=stats.uniform(0, 20))
    lopsided = cost(cheap, np.array([450.0, 450, 50, 50]), np.array([20, -10_000.0, 20, 20]))
    return Claim(
        "Lemma 3",
        "Equal orders and reorder points are cheapest",
        f"Eq. (9) for {_PLANS:,} random unequal plans, and one built to break it",
        *judge(
            np.all(unequal > equal_cost(problem)) and lopsided >= equal_cost(cheap),
            "Backorders must be dear enough. At π = 2, two long cycles with a very low R between "
            "them beat any equal plan of four cycles, since Eq. (9) rewards negative stock.",
            restricted=np.all(unequal > equal_cost(problem)),
        ),
    )


def _proposition_3(cost: float) -> Claim:
    cheap = replace(
        _RANDOM, capacity=None, backorder_cost=5.2, lead_time_demand=stats.norm(1500, 300)
    )
    found, rival = models.model_3(cheap).cost, models.total_cost(cheap, 1039, 573)
    return Claim(
        "Proposition 3",
        "Eq. (12) gives the cheapest Q and R",
        "Against a grid search of K, and a policy built to break it",
        *judge(
            rival >= found,
            "It gives the cheapest local minimum. K counts backorders as negative stock, so it is "
            "unbounded below once hQ > πλ, and can be lower just short of that: with π = 5.2 and "
            f"normal demand (1500, 300), Eq. (12) costs {found:,.1f}, and Q = 1039, R = 573 costs "
            f"{rival:,.1f}.",
            restricted=_close(cost, lowest_cost(replace(_RANDOM, capacity=_VAST))),
        ),
    )


def _proposition_4(cost: float) -> Claim:
    far = models.total_cost(replace(_RANDOM, capacity=_VAST), 20_000, -20_000)
    return Claim(
        "Proposition 4",
        "Eq. (14) with R*(Q) gives the cheapest Q and R",
        "Against a grid search of K, and a policy built to break it",
        *judge(
            far >= cost,
            "It gives the global minimum if hE[x] < πλ, as in all of §6, and otherwise the "
            "cheapest local minimum. With vast capacity, Q = 20,000 and R = −20,000 give "
            f"K = {far:,.0f}.".replace("-", "−"),
            restricted=_close(cost, lowest_cost(_RANDOM)),
        ),
    )


def _shares() -> Array:
    return np.random.default_rng(0).dirichlet(np.ones(4), _PLANS)


def _close(one: Any, other: Any) -> bool:
    return bool(np.isclose(one, other, rtol=1e-8, atol=0))
