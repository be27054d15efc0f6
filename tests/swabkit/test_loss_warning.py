"""`solve` warns exactly when the paper's policy loses over 5%, and its advice can be followed."""

import re
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import oracle
import pytest
from oracle import BASE
from scipy import stats

from swabkit import Problem, evaluate, from_moments, models, solve
from swabkit._exact import loss_warning, optimum
from swabkit._numerics.batches import as_batch
from swablab.paper import study_problem

ROOT = Path(__file__).parents[2]
SEARCH = runpy.run_path(str(ROOT / "tools/benchmarks/loss_warning.py"))
ERRATIC = Problem(
    demand_rate=12,
    order_cost=60,
    holding_cost=0.1,
    backorder_cost=1,
    capacity=[0, 0, 0, 1000],
    lead_time_demand=stats.uniform(55, 10),
)


def exact_cost(problem, policy):
    return evaluate(problem, policy.order_quantity, policy.reorder_point, "exact").cost


@pytest.fixture(scope="module")
def trials():
    return list(SEARCH["trials"](seed=2, count=60))


def test_a_supplier_who_often_sends_nothing():
    with pytest.warns(UserWarning, match="at least 69% more than the best"):
        policy = solve(ERRATIC)
    assert exact_cost(ERRATIC, policy) == pytest.approx(24.06, abs=0.005)
    assert solve(ERRATIC, "exact").cost == pytest.approx(14.16, abs=0.005)


def test_a_seeded_search_finds_no_miss_and_no_false_alarm(trials):
    costly = [trial.loss > 0.05 for trial in trials]
    assert 5 < sum(costly) < 55
    assert [trial.warned for trial in trials] == costly


def test_no_bound_rules_out_a_cost_that_a_policy_attains(trials):
    for problem, policy, loss, _ in trials:
        paid = 1.0501 * exact_cost(problem, policy) / (1 + loss) / problem.horizon
        with np.errstate(all="ignore"):
            assert not loss_warning._passes_quick_bound(problem, policy, paid)
            for layers in 1, 3, 200:
                assert not loss_warning._savings_bound(as_batch(problem, ()), paid, layers) <= 1


def test_the_bound_is_close_below_a_cost_found_by_quadrature():
    capacity, demand = stats.uniform(0, 600), stats.norm(500, 40)
    problem = Problem(**BASE, backorder_cost=50, capacity=capacity, lead_time_demand=demand)
    best = solve(problem, "exact")
    q, r = best.order_quantity, best.reorder_point
    least = oracle.exact_cost(capacity, demand, q, r, backorder_cost=50)[0]
    above, below = (
        loss_warning._savings_bound(as_batch(problem, ()), 1.05 * share * least, 24)
        for share in (1, 0.97)
    )
    assert below < 1 < above


@pytest.mark.parametrize(("loss", "warns"), [(0.049, False), (0.051, True)])
def test_the_threshold_with_constant_demand(loss, warns, recwarn):
    # Backordering all demand costs πλ, against the EOQ's √(2Aλh).
    solve(Problem(**BASE, backorder_cost=np.sqrt(2) / (1 + loss)))
    assert len(recwarn) == warns


def test_one_loss_is_found_at_the_end_of_many_near_misses():
    losses = np.append(np.full(300, 0.049), 0.06)
    with pytest.warns(UserWarning, match=r"in instance 300\."):
        solve(Problem(**BASE, backorder_cost=np.sqrt(2) / (1 + losses)))
    whole = as_batch(Problem(**BASE, backorder_cost=np.ones(losses.size)), losses.shape)
    with np.errstate(all="ignore"):
        assert loss_warning._exact_losses(whole, 1000 * (1 + losses)) == pytest.approx(losses)


def test_marked_instances_neither_hide_a_loss_nor_cause_a_warning():
    batch = replace(ERRATIC, backorder_cost=[[np.nan, 50], [1e-3, 1]], on_error="mark")
    with pytest.warns(UserWarning, match=r"69% more than the best one in instance \(1, 1\)\."):
        solve(batch)
    assert solve(replace(batch, backorder_cost=[np.nan, 50, 1e-3])).solved.sum() == 1


def test_an_optimum_that_is_not_found_clears_nothing(monkeypatch):
    monkeypatch.setattr(optimum, "optimum", lambda batch: {"cost": np.full(batch.size, np.nan)})
    with pytest.warns(UserWarning, match="could not be compared"):
        solve(ERRATIC)


@pytest.mark.parametrize("scale", ["paper", "pandemic"])
def test_the_bounds_clear_the_whole_study(scale):
    study = study_problem(scale=scale)
    assert loss_warning._uncleared_instances(study, models.model_4(study))[0].size == 0


def test_the_papers_own_instances_lose_almost_nothing():
    study = study_problem()
    loss = exact_cost(study, solve(study)) / solve(study, "exact").cost - 1
    assert 0.00021 < loss.max() <= 0.00022


@pytest.mark.parametrize("model", [models.model_3, models.model_4])
def test_both_remedies_for_cheap_backorders_work(model):
    problem = replace(ERRATIC, backorder_cost=0.1, capacity=stats.uniform(0, 180))
    with pytest.raises(ValueError, match=r"swabkit\.solve\(problem, method='exact'\)") as caught:
        model(problem)
    lowest = float(re.search(r"at least ([\d.]+)\. ", str(caught.value))[1])
    assert model(replace(problem, backorder_cost=lowest)).solved
    assert np.isfinite(solve(problem, method="exact").cost)


PRICED = BASE | {"backorder_cost": 50}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("demand", "loss"),
    [(stats.gamma(4, scale=250), 0.13), (from_moments("lognormal", 1000, 1000), 0.75)],
)
def test_solve_warns_of_a_large_loss_and_does_not_overstate_it(demand, loss):
    capacity = stats.expon(scale=100)
    problem = Problem(**PRICED, capacity=capacity, lead_time_demand=demand)
    with pytest.warns(UserWarning, match="method='exact'") as caught:
        paper = solve(problem)
    paid, least = (
        oracle.exact_cost(capacity, demand, p.order_quantity, p.reorder_point, backorder_cost=50)[0]
        for p in (paper, solve(problem, "exact"))
    )
    assert paid / least - 1 == pytest.approx(loss, abs=0.006)
    stated = int(re.search(r"at least (\d+)%", str(caught[0].message))[1])
    assert 0.85 * loss <= stated / 100 <= paid / least - 1


@pytest.mark.filterwarnings("error")
def test_a_batch_names_its_worst_instance_and_an_ordinary_one_is_quiet():
    means = np.append(np.full(500, 3000.0), 100)
    problem = Problem(**PRICED, lead_time_demand=stats.gamma(4, scale=250))
    with pytest.warns(UserWarning, match="in instance 500"):
        solve(replace(problem, capacity=stats.expon(scale=means)))
    solve(replace(problem, capacity=stats.expon(scale=means[:-1])))
