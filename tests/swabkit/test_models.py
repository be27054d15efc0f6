"""The paper's four models against reference values, quadrature and brute force."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import oracle
import pytest
from oracle import BASE
from scipy import stats

from swabkit import Problem, evaluate, from_moments, models, solve

GAMMA = {"lead_time_demand": stats.gamma(9, scale=20), "backorder_cost": 50}


@pytest.mark.parametrize(
    ("capacity", "expected"),
    [
        (stats.expon(scale=300), (335.182199, 1675.910995, 370.458858, 321.208494, 2558.336755)),
        (stats.norm(250, 170), (320.323981, 1601.619907, 355.663026, 318.724109, 2471.935678)),
        (stats.gamma(4, scale=75), (296.574104, 1482.870522, 332.330702, 314.660952, 2334.958269)),
        (
            from_moments("uniform", 250, 170),
            (329.202147, 1646.010733, 364.620382, 319.281016, 2519.506990),
        ),
    ],
)
def test_reference_values(capacity, expected):
    two = solve(Problem(**BASE, capacity=capacity))
    four = solve(Problem(**BASE, capacity=capacity, **GAMMA))
    found = two.order_quantity, two.cost, four.order_quantity, four.reorder_point, four.cost
    assert found == pytest.approx(expected, abs=1e-6)


def test_stockpyl_textbook_instance():
    problem = Problem(
        demand_rate=1300,
        order_cost=8,
        holding_cost=0.225,
        backorder_cost=7.5,
        lead_time_demand=stats.norm(1300 / 12, 150 / 12**0.5),
    )
    assert models.model_1(problem).order_quantity == pytest.approx(304.04678, rel=1e-7)
    policy = solve(problem)
    found = policy.order_quantity, policy.reorder_point, policy.cost
    assert found == pytest.approx((318.590181, 213.970442, 95.451140), rel=1e-7)


@pytest.mark.parametrize("rate", [10, 1e4, 1e8])
@pytest.mark.parametrize("family", ["uniform", "normal", "exponential", "gamma", "lognormal"])
def test_optimum_meets_both_conditions_by_quadrature(family, rate):
    eoq = np.sqrt(80 * rate)
    capacity = from_moments(family, eoq, 0.6 * eoq)
    demand = from_moments(family, 0.2 * rate, 0.05 * rate)
    problem = Problem(
        **BASE | {"demand_rate": rate},
        capacity=capacity,
        lead_time_demand=demand,
        backorder_cost=50,
    )
    policy = models.model_4(problem)
    q, r = policy.order_quantity, policy.reorder_point
    first, second = oracle.delivery_moments(capacity, q)
    per_order = 200 + 50 * oracle.loss(demand, r)
    assert 2 * q * first - second == pytest.approx(2 * rate * per_order / 5, rel=1e-7)
    assert demand.sf(r) == pytest.approx(5 * first / (50 * rate), rel=1e-7)
    cost = (rate * per_order + 2.5 * second) / first + 5 * (r - demand.mean())
    assert policy.cost == pytest.approx(cost, rel=1e-7)


def brute_force(seen, capacity, backorder_cost):
    """The lowest K over a fine grid of Q, with R at each observation."""
    q = np.linspace(200, 2000, 9001)[:, None]
    z = q if capacity is None else np.minimum(q, capacity)
    first, second = z.mean(axis=1, keepdims=True), (z**2).mean(axis=1, keepdims=True)
    waiting = np.maximum(seen[:, None] - seen, 0).mean(axis=0)
    cost = (1000 * (200 + backorder_cost * waiting) + 2.5 * second) / first
    return (cost + 5 * (seen - seen.mean())).min()


def test_observed_demand_reaches_the_brute_force_minimum_where_algorithm_2_stalls():
    rng, stalls = np.random.default_rng(1), 0
    for trial in range(40):
        seen = rng.lognormal(5, 0.9, 25).round()
        capacity = rng.uniform(0, 900, 8) if trial % 2 else None
        problem = Problem(**BASE, capacity=capacity, lead_time_demand=seen, backorder_cost=20)
        cost = (models.model_3 if capacity is None else models.model_4)(problem).cost
        assert cost == pytest.approx(brute_force(seen, capacity, 20), rel=1e-7)
        stalls += models.algorithm_2(problem).cost[-1] > cost * (1 + 1e-4)
    assert stalls >= 3


def test_two_humped_continuous_demand_takes_the_cheaper_hump():
    demand = stats.rv_histogram(([93, 0, 7], [100, 200, 900, 1000]), density=False)
    problem = Problem(**BASE, lead_time_demand=demand, backorder_cost=25)
    grid = models.total_cost(problem, np.arange(200, 900.0)[:, None], np.arange(100, 1000, 0.5))
    with pytest.warns(UserWarning, match="costs at least 19% more than the best"):
        assert solve(problem).cost == pytest.approx(grid.min(), rel=1e-5)


def test_algorithms_climb_from_the_eoq_to_the_fast_solution():
    rng = np.random.default_rng(2)
    problem = Problem(
        **BASE,
        backorder_cost=rng.uniform(30, 300, 500),
        capacity=from_moments("uniform", rng.uniform(50, 5000, 500), rng.uniform(0, 200, 500)),
        lead_time_demand=stats.norm(3000, rng.uniform(1, 900, 500)),
    )
    for algorithm, model in (
        (models.algorithm_1, models.model_3),
        (models.algorithm_2, models.model_4),
    ):
        steps, policy = algorithm(problem), model(problem)
        assert steps.converged.all()
        assert steps.order_quantity[0] == pytest.approx(np.sqrt(80_000))
        assert (np.diff(steps.order_quantity, axis=0) > -1e-8).all()
        assert steps.order_quantity[-1] == pytest.approx(policy.order_quantity, rel=1e-8)
        assert steps.reorder_point[-1] == pytest.approx(policy.reorder_point, rel=1e-8)
    assert not models.algorithm_1(problem, max_rounds=2).converged.any()


def test_a_batch_of_many_blocks_equals_its_instances():
    rates, sds = np.linspace(500, 5000, 150)[:, None], np.linspace(1, 90, 120)

    def policy(rate, sd):
        distributions = {
            "capacity": stats.gamma(4, scale=sd),
            "lead_time_demand": stats.norm(200, sd),
        }
        return solve(Problem(**BASE | {"demand_rate": rate}, **distributions, backorder_cost=50))

    batch = policy(rates, sds)
    for i, j in (0, 0), (70, 33), (149, 119):
        assert batch.cost[i, j] == pytest.approx(policy(rates[i, 0], sds[j]).cost, rel=1e-10)


def test_root_above_the_largest_capacity_is_returned_and_flagged():
    problem = Problem(**BASE, capacity=stats.uniform(0, [200, 2000]))
    policy = solve(problem)
    assert policy.above_capacity.tolist() == [True, False]
    assert policy.order_quantity[0] == pytest.approx((80_000 + 200**2 / 3) / 200)
    assert evaluate(problem, 200).cost[0] == pytest.approx(policy.cost[0])


def test_breakdown_lead_time_and_horizon():
    policy = solve(Problem(**BASE, horizon=3, lead_time=0.1, unit_cost=2))
    assert isinstance(policy.cost, float)
    assert (policy.reorder_point, policy.backorders, policy.fill_rate) == (100, 0, 1)
    assert policy.cycles == pytest.approx(3 * np.sqrt(5 * 1000 / 400))
    parts = policy.breakdown
    assert (parts.ordering, parts.holding) == pytest.approx((policy.cost / 2,) * 2)
    assert parts.purchases == 6000


def test_a_problem_keeps_its_own_copy_of_arrays():
    costs = np.array([200.0, 800.0])
    problem = Problem(**BASE | {"order_cost": costs})
    costs[:] = 1
    assert solve(replace(problem, horizon=2)).order_quantity[1] == pytest.approx(np.sqrt(320_000))


def test_solving_loads_numpy_and_scipy_only():
    code = (
        "import sys, swabkit; swabkit.solve(swabkit.Problem(demand_rate=1, order_cost=1, "
        "holding_cost=1)); print({'pandas', 'matplotlib', 'papermill'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("family", ["uniform", "normal", "exponential", "gamma", "lognormal"])
def test_the_tuned_path_agrees_with_the_plain_equations(family):
    rng = np.random.default_rng(3)
    supply, mean = rng.uniform(40, 4000, (2, 300))
    problem = Problem(
        **BASE,
        backorder_cost=rng.uniform(20, 300, 300),
        horizon=rng.uniform(0.5, 3, 300),
        capacity=from_moments(family, supply, supply * rng.uniform(0, 0.55, 300)),
        lead_time_demand=from_moments(family, mean, mean * rng.uniform(0.01, 0.3, 300)),
    )
    for model, seen in (models.model_3, replace(problem, capacity=None)), (models.model_4, problem):
        policy = model(problem)
        q, r = policy.order_quantity, policy.reorder_point
        assert models.m_function(seen, q, r) / q**2 == pytest.approx(0, abs=1e-8)
        assert models.best_reorder_point(seen, q) == pytest.approx(r, rel=1e-8)
        assert models.total_cost(seen, q, r) == pytest.approx(policy.cost, rel=1e-12)
        assert models.expected_backorders(seen, r) == pytest.approx(policy.backorders, rel=1e-12)
    steady = models.model_2(problem)
    assert models.total_cost(problem, steady.order_quantity) == pytest.approx(
        steady.cost, rel=1e-12
    )


def test_an_algorithm_leaves_out_the_instances_that_have_no_solution():
    problem = Problem(**BASE, **GAMMA | {"backorder_cost": [[50, 0.1, -1]]}, on_error="mark")
    steps = models.algorithm_2(problem)
    assert steps.converged.tolist() == [[True, False, False]]
    assert steps.cost[-1] == pytest.approx(solve(problem).cost, nan_ok=True)


def test_equations_take_their_arguments_by_name_and_check_them():
    problem = Problem(**BASE, **GAMMA)
    assert models.m_function(problem, reorder_point=1e9, order_quantity=0) == -80_000
    with pytest.raises(ValueError, match="order_quantity is 0"):
        models.total_cost(problem, 0)
    with pytest.raises(ValueError, match="reorder_point is None"):
        models.m_function(problem, 10, None)
    with pytest.raises(ValueError, match="backorder_cost is missing"):
        models.total_cost(Problem(**BASE), 10, 10)


@pytest.mark.filterwarnings("error")
def test_the_papers_policy_is_a_local_minimum_and_not_the_lowest_k():
    problem = Problem(**BASE, backorder_cost=5.2, lead_time_demand=stats.norm(1500, 300))
    policy = models.model_3(problem)
    q, r = policy.order_quantity, policy.reorder_point
    nudges = np.linspace(-5, 5, 11)
    assert models.total_cost(problem, q + nudges, r + nudges[:, None]).min() >= policy.cost - 1e-9
    rival = (1000 * (200 + 5.2 * oracle.loss(stats.norm(1500, 300), 573))) / 1039
    rival += 5 * (1039 / 2 + 573 - 1500)
    assert (policy.cost, rival) == pytest.approx((2839.6, 2794.9), abs=0.06)
