"""Every kind of distribution agrees with quadrature or a plain sum."""

import numpy as np
import oracle
import pytest
from oracle import BASE
from scipy import stats

from swabkit import Problem, evaluate, from_moments, models, solve

CONTINUOUS = {
    "uniform": stats.uniform(150, 300),
    "uniform across zero": stats.uniform(-40, 600),
    "normal": stats.norm(250, 100),
    "shifted exponential": stats.expon(50, 200),
    "spiky gamma": stats.gamma(0.2, scale=1500),
    "gamma across zero": stats.gamma(3, loc=-30, scale=100),
    "lognormal": stats.lognorm(1.2, scale=200),
    "triangular": stats.triang(0.3, 50, 500),
    "weibull": stats.weibull_min(0.6, scale=300),
    "u-shaped beta": stats.beta(0.5, 0.5, scale=600),
    "pareto": stats.pareto(1.5, scale=100),
    "student": stats.t(2.5, 300, 40),
    "kappa, whose mean SciPy lacks": stats.kappa4(-0.1, 0.1, loc=200, scale=30),
    "histogram": stats.rv_histogram(([3, 0, 1, 4], [0, 100, 200, 300, 400]))(),
}


@pytest.mark.filterwarnings("ignore:lead_time_demand lies below zero")
@pytest.mark.parametrize("name", CONTINUOUS)
def test_continuous_distributions_match_quadrature(name):
    distribution = CONTINUOUS[name]
    problem = Problem(
        **BASE, capacity=distribution, lead_time_demand=distribution, backorder_cost=50
    )
    for q in 0.01, 250.0, 5000.0:
        first, second = oracle.delivery_moments(distribution, q)
        assert evaluate(problem, q, 0).expected_delivery == pytest.approx(first, rel=1e-7)
        assert models.total_cost(problem, q) == pytest.approx((2e5 + 2.5 * second) / first, 1e-7)
    for r in distribution.ppf([0.1, 0.9, 0.9999]):
        assert models.expected_backorders(problem, r) == pytest.approx(
            oracle.loss(distribution, r), 1e-6
        )
    chance = 5 * oracle.delivery_moments(distribution, 300)[0] / 50_000
    assert models.best_reorder_point(problem, 300) == pytest.approx(
        distribution.isf(chance), rel=1e-8
    )


@pytest.mark.parametrize(
    "capacity",
    [
        stats.norm(1e9, 1e9),
        stats.norm(1e9, 10),
        stats.uniform(-1e9, 3e9),
        stats.expon(scale=1e9),
        stats.logistic(1e9, 1e9),
        stats.logistic(1e9, 10),
        stats.weibull_min(2, scale=1e9),
        stats.cauchy(300, 50),
        stats.pareto(0.5, scale=100),
        stats.norm(-200, 100),
        stats.expon(scale=0.5),
    ],
    ids=lambda distribution: f"{distribution.dist.name}{distribution.args}",
)
def test_capacity_far_from_the_order_size_keeps_its_digits(capacity):
    expected = oracle.model_2_quantity(capacity, **BASE)
    assert solve(Problem(**BASE, capacity=capacity)).order_quantity == pytest.approx(expected, 1e-7)


@pytest.mark.parametrize(
    ("distribution", "values"),
    [
        (stats.poisson(180), np.arange(500)),
        (stats.poisson(1e8), np.arange(1e8 - 1e5, 1e8 + 1e5)),
        (stats.nbinom(3, 0.02), np.arange(4000)),
        (stats.binom(400, 0.5, loc=7), np.arange(410)),
        (stats.randint(0, 100_000), np.arange(100_000)),
        (stats.zipf(3.5), np.arange(1, 2e6)),
        (stats.rv_discrete(values=([10.5, 200, 900], [0.2, 0.5, 0.3]))(), np.r_[10.5, 200, 900]),
    ],
    ids=["poisson", "vast poisson", "nbinom", "binom", "wide randint", "zipf", "listed"],
)
def test_discrete_distributions_match_sums(distribution, values):
    chances = distribution.pmf(values) / distribution.pmf(values).sum()
    problem = Problem(
        **BASE, capacity=distribution, lead_time_demand=distribution, backorder_cost=50
    )
    r = distribution.ppf(0.6)
    expected = np.maximum(values - r, 0) @ chances
    assert models.expected_backorders(problem, r) == pytest.approx(expected, rel=1e-6)
    delivery = np.minimum(values, 210.5) @ chances
    assert evaluate(problem, 210.5, r).expected_delivery == pytest.approx(delivery, rel=1e-6)
    assert models.best_reorder_point(problem, 210.5) == distribution.isf(delivery / 10_000)


def test_observations_are_summed_exactly():
    seen = np.random.default_rng(0).normal(250, 130, 200)
    policy = evaluate(
        Problem(**BASE, capacity=seen, lead_time_demand=seen, backorder_cost=9), 300, 310
    )
    z, waiting = np.clip(seen, 0, 300), np.maximum(seen - 310, 0).mean()
    cost = (1000 * (200 + 9 * waiting) + 2.5 * (z**2).mean()) / z.mean() + 5 * (310 - seen.mean())
    assert policy.cost == pytest.approx(cost, rel=1e-12)


@pytest.mark.parametrize(
    ("new", "frozen"),
    [
        (stats.Normal(mu=[200, 300], sigma=50), stats.norm([200, 300], 50)),
        (stats.Uniform(a=100, b=400), stats.uniform(100, 300)),
        (stats.Normal() * 50 + 300, stats.norm(300, 50)),
        (stats.make_distribution(stats.gamma)(a=[4, 9]) * 30, stats.gamma([4, 9], scale=30)),
        (
            stats.truncate(stats.Normal(mu=100, sigma=50), lb=0),
            stats.truncnorm(-2, np.inf, 100, 50),
        ),
        (
            stats.exp(stats.Normal(mu=[[5], [6]], sigma=[0.2, 0.5])),
            stats.lognorm([0.2, 0.5], scale=np.exp([[5], [6]])),
        ),
        (stats.Binomial(n=[400, 500], p=0.4), stats.binom([400, 500], 0.4)),
        (stats.poisson_binom([0.4] * 30), stats.binom(30, 0.4)),
        (stats.Binomial(n=500, p=0.4), stats.binom(500, 0.4)),
        (stats.erlang([4, 9], scale=[[20], [30]]), stats.gamma([4, 9], scale=[[20], [30]])),
    ],
)
def test_two_spellings_of_a_distribution_agree(new, frozen):
    one, other = (
        solve(
            Problem(**BASE, capacity=distribution, lead_time_demand=distribution, backorder_cost=50)
        )
        for distribution in (new, frozen)
    )
    assert one.order_quantity == pytest.approx(other.order_quantity, rel=1e-7)
    assert one.reorder_point == pytest.approx(other.reorder_point, rel=1e-7)


@pytest.mark.parametrize("family", ["uniform", "normal", "exponential", "gamma", "lognormal"])
def test_from_moments_has_those_moments_and_allows_a_constant(family):
    distribution = from_moments(family, [300, 400], 70)
    assert distribution.mean() == pytest.approx([300, 400])
    assert distribution.std() == pytest.approx([70, 70])
    distribution = from_moments(family, 200, [0, 30])
    for method in "paper", "exact":
        policy = solve(
            Problem(
                **BASE, capacity=distribution, lead_time_demand=distribution, backorder_cost=50
            ),
            method,
        )
        assert policy.reorder_point[0] == pytest.approx(200)
        assert policy.cost[0] == pytest.approx(5 * 200 + 5 * 200 / 2)
        assert policy.cost[1] > policy.cost[0]


def test_the_work_for_a_batch_of_random_variables_grows_in_proportion():
    evaluated = []

    class Weibull(type(stats.weibull_min)):
        def _sf(self, x, c):
            evaluated.append(np.broadcast(x, c).size)
            return super()._sf(x, c)

    family = stats.make_distribution(Weibull(a=0, name="weibull"))

    def work(count):
        evaluated.clear()
        Problem(**BASE, capacity=300 * family(c=np.linspace(2, 3, count)))
        return sum(evaluated)

    assert 0 < work(20) < 12 * work(2)


@pytest.mark.parametrize(
    "demand",
    [
        stats.poisson([0.01, 3, 50, 5000, -1], loc=[0, 2, 0, 0, 0]),
        stats.nbinom([0.1, 2, 40, 0.5, 3], [0.9, 0.2, 0.5, 0.005, 2]),
    ],
    ids=["poisson", "nbinom"],
)
def test_a_batch_of_small_large_and_invalid_counts_matches_sums(demand):
    problem = Problem(**BASE, lead_time_demand=demand, on_error="mark")
    values = np.arange(10_000)[:, None]
    expected = (np.maximum(values - 4, 0) * demand.pmf(values)).sum(axis=0)
    assert models.expected_backorders(problem, 4) == pytest.approx(expected, rel=1e-9, nan_ok=True)
