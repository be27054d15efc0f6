"""The study's grid, the guidelines, the check of Algorithm 2 and the table of claims."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from swabkit import Problem, models, solve
from swablab import paper
from swablab._notebooks import catalogue
from swablab.paper import _search

ERRATA = Path(__file__).parents[2] / "docs/errata.md"
TINY = paper.Study(capacity_means=[300], capacity_sds=[50], demand_means=[1000], demand_sds=[250])
CONDITIONAL = [
    "Proposition 1",
    "Lemma 3",
    "Proposition 3",
    "Proposition 4",
    "Guideline 1.1",
    "Guideline 1.2",
    "Guideline 1.3",
]


@pytest.fixture(scope="module")
def comparisons():
    return paper.compare_guidelines()


@pytest.fixture(scope="module")
def claims():
    return paper.claims()


def counts(comparisons, statement, family="uniform"):
    rows = comparisons.query("scale == 'paper' and lead_time_demand == 'yearly'")
    rows = rows[(rows["statement"] == statement) & (rows["family"] == family)]
    return rows["outcome"].value_counts(sort=False).tolist()


def test_an_instance_of_the_grid_is_the_problem_it_stands_for():
    tau = 2 / 365
    one = Problem(
        demand_rate=2500,
        order_cost=200,
        holding_cost=5,
        backorder_cost=50,
        capacity=stats.norm(300, 90),
        lead_time_demand=stats.norm(2500 * tau, 400 * tau),
    )
    grid = solve(paper.study_problem(family="normal", lead_time_demand="scaled"))
    assert grid.cost[1, 4, 3, 2] == pytest.approx(solve(one).cost, rel=1e-10)


def test_pandemic_scale_has_the_examples_costs_and_capacity_that_binds_as_before():
    small, large = paper.study_problem(), paper.study_problem(scale="pandemic")
    assert models.model_1(large).order_quantity.min() == pytest.approx(60_415_230)
    premiums = [models.model_2(p).cost / models.model_1(p).cost for p in (small, large)]
    np.testing.assert_allclose(*premiums, rtol=1e-9)


def test_counts_on_the_papers_own_variant(comparisons):
    assert counts(comparisons, "σ up: R rises") == [372, 127, 13]
    assert counts(comparisons, "μ up: N falls") == [427, 5, 0]
    assert counts(comparisons, "capacity limited: Q rises")[2] == 69
    assert counts(comparisons, "capacity limited: Q rises", "exponential")[2] == 557
    assert solve(paper.study_problem()).above_capacity.sum() == 167


def test_a_comparison_holds_the_values_of_its_two_instances(comparisons):
    row = comparisons.query(
        "scale == 'paper' and lead_time_demand == 'yearly' and family == 'uniform' and mu == 350 "
        "and sigma == 50 and demand_mean == 1000 and demand_sd == 500 "
        "and statement == 'σ up, large μ: Q rises'"
    ).squeeze()
    pair = replace(TINY, capacity_means=[350], capacity_sds=[30, 50], demand_sds=[500])
    before, after = solve(paper.study_problem(pair)).order_quantity.flat
    assert (row["before"], row["after"]) == pytest.approx((before, after))
    assert after < before
    assert row["outcome"] == "reversed"


def test_outcomes(claims):
    named = claims.groupby("outcome")["claim"].agg(list)
    assert named["fails"] == ["Proposition 2", "Lemma 4"]
    assert named["holds under a condition"] == CONDITIONAL
    assert named["not tested"] == ["Guideline 3.2"] * 2
    assert len(named["holds"]) == 18
    assert f"{len(claims)} statements, and 18 hold" in ERRATA.read_text(encoding="utf-8")
    assert claims["detail"].eq("").equals(claims["outcome"].eq("holds"))


def test_the_verdicts_are_those_of_the_claims(claims):
    verdicts = paper.verdicts()
    assert list(claims) == ["claim", "says", "check", "outcome", "detail", "extension"]
    assert verdicts[["claim", "says"]].equals(claims[["claim", "says"]])
    assert verdicts["basis"].eq("refuted").equals(claims["outcome"].eq("fails"))
    conditional = claims["outcome"] == "holds under a condition"
    assert verdicts["condition"][conditional].ne("").all()
    assert set(verdicts["notebook"]) <= catalogue.shipped().keys()


def test_every_numbered_result_has_a_verdict():
    counts = {"Lemma": 5, "Proposition": 4, "Corollary": 3, "Algorithm": 2}
    expected = {f"{kind} {n}" for kind, count in counts.items() for n in range(1, count + 1)}
    parts = ["1.1", "1.2", "1.3", "2.1", "2.2", "3.1", "3.2", "3.3", "4"]
    expected |= {f"Guideline {part}" for part in parts}
    assert set(paper.verdicts()["claim"]) == expected


def test_the_order_falls_where_the_mean_is_large_and_the_standard_deviation_small(comparisons):
    falls = comparisons.query(
        "statement == 'capacity limited: Q rises' and outcome == 'reversed' "
        "and scale == 'paper' and lead_time_demand == 'yearly'"
    )
    uniform = falls.query("family == 'uniform'")
    assert uniform.groupby("mu").size().to_dict() == {250: 5, 300: 13, 350: 23, 400: 28}
    assert (uniform["sigma"] <= 70).sum() == 58
    largest = (1 - falls["after"] / falls["before"]).groupby(falls["family"], observed=True).max()
    assert largest.tolist() == pytest.approx([0.014, 0.165, 0.271], abs=5e-4)
    errata = ERRATA.read_text(encoding="utf-8")
    assert "5, 13, 23 and 28" in errata
    assert "58 have σ ≤ 70" in errata


def test_guideline_3_2_is_reversed_only_where_the_paper_exempts_it(comparisons):
    against = comparisons.query("part == '3.2' and outcome == 'reversed'")
    assert len(against) == 2310
    assert against["exempt"].all()
    assert not comparisons.query("part != '3.2'")["exempt"].any()
    large = paper.Study(
        capacity_means=[250], capacity_sds=[140], demand_means=[200], demand_sds=[100]
    )
    assert "fails" in paper.claims(large).query("claim == 'Guideline 3.2'")["outcome"].tolist()


def test_guideline_3_2_is_tested_only_by_a_supplier_outside_its_exception(claims):
    assert "Q falls in 69 of 576" in claims.query("claim == 'Guideline 3.2'")["detail"].iloc[0]
    outside = paper.claims(replace(TINY, capacity_means=[300, 1200], capacity_sds=[260]))
    assert "not tested" not in outside.query("claim == 'Guideline 3.2'")["outcome"].tolist()


def test_limited_capacity_can_lower_r_where_algorithm_2_misses_the_cheapest_policy():
    limited = Problem(
        demand_rate=1000,
        order_cost=200,
        holding_cost=5,
        backorder_cost=3.8,
        lead_time_demand=[100, 100, 100, 1100, 1100],
        capacity=stats.uniform(0, 800),
    )
    ample, best = models.model_3(limited), models.model_4(limited)
    assert (ample.reorder_point, best.reorder_point) == (1100, 100)
    assert ample.cost == pytest.approx(np.sqrt(2 * 200 * 5 * 1000) + 5 * (1100 - 500))
    # All capacity is taken, so E[z] = 400 and the cycle stock is 800 / 3. And b(100) = 400.
    assert best.cost == pytest.approx(1000 * (200 + 3.8 * 400) / 400 + 5 * (800 / 3 + 100 - 500))
    found = models.algorithm_2(limited)
    assert found.reorder_point[-1] == 1100
    assert best.cost < ample.cost < found.cost[-1]


def test_a_less_certain_shape_can_lower_q_though_a_stretch_cannot():
    def quantity(demand):
        given = {"demand_rate": 1000, "order_cost": 200, "holding_cost": 5, "backorder_cost": 50}
        return solve(Problem(**given, lead_time_demand=demand)).order_quantity

    assert quantity(stats.triang(0.5, 0, 1000)) == pytest.approx(328.8, abs=0.05)
    # For uniform demand of width w, Eq. (12) gives Q = EOQ / √(1 − hw / πλ).
    assert quantity(stats.uniform(0, 1000)) == pytest.approx(np.sqrt(80_000 / 0.9))
    assert (np.diff(quantity(stats.triang(0.5, 0, [500, 1000, 1500]))) > 0).all()


def test_errata_lists_every_claim_that_does_not_simply_hold(claims):
    section = ERRATA.read_text(encoding="utf-8").split("## Statements")[1].split("\n## ")[0]
    listed = [line.split("|")[1].strip() for line in section.splitlines() if line.startswith("| ")]
    assert listed[1:] == claims.query("outcome != 'holds'")["claim"].tolist()


def test_algorithm_2_finds_the_lowest_cost_on_every_instance():
    checks = paper.check_algorithm_2()
    assert len(checks) == 12
    assert (checks[["instances", "converged", "q_never_fell", "agreed"]] == 576).all(axis=None)


def test_search_finds_a_value_known_from_quadrature():
    problem = Problem(
        demand_rate=1000,
        order_cost=200,
        holding_cost=5,
        backorder_cost=50,
        capacity=stats.expon(scale=300),
        lead_time_demand=stats.gamma(9, scale=20),
    )
    assert _search.lowest_cost(problem) == pytest.approx(2558.336755, rel=1e-9)


def test_check_notices_an_algorithm_that_stops_early(monkeypatch):
    algorithm = models.algorithm_2
    monkeypatch.setattr(models, "algorithm_2", lambda problem: algorithm(problem, max_rounds=1))
    checks = paper.check_algorithm_2(replace(TINY, order_cost=201))
    assert checks["agreed"].sum() == checks["converged"].sum() == 0


def test_theorems_hold_away_from_the_papers_grid():
    study = paper.Study(
        capacity_means=[40, 130, 900],
        capacity_sds=[0, 7, 22],
        demand_means=[300, 9000],
        demand_sds=[0, 20, 150],
        order_cost=35,
        holding_cost=2,
        backorder_cost=18,
    )
    against = paper.compare_guidelines(study).query("outcome == 'reversed'")
    # The theorems on σ need a capacity that stays above zero.
    against = against[~(against["below_zero"] & against["statement"].str.startswith("σ up"))]
    assert set(against["statement"]) <= {
        "σ up, large μ: Q rises",
        "σ up, small μ: Q rises",
        "capacity limited: Q rises",
    }
    assert (np.diff(solve(paper.study_problem(study)).cost, axis=0) <= 1e-9).all()


def test_a_grid_without_steps_proves_nothing():
    outcomes = paper.claims(TINY).set_index("claim")["outcome"]
    assert outcomes["Guideline 2.1"] == "not tested"
    assert outcomes["Guideline 3.1"] == "holds"


def test_exponential_distributions_keep_both_moments():
    capacity = paper.study_problem(TINY, family="exponential").capacity
    assert capacity.mean().item() == 300
    assert capacity.std().item() == 50


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.Study(capacity_sds=[]), "capacity_sds is empty"),
        (lambda: paper.Study(demand_means=[1000, -1]), "demand_means"),
        (lambda: paper.Study(holding_cost=0), "holding_cost"),
        (lambda: paper.study_problem("normal"), "give a Study"),
        (lambda: paper.study_problem(family="cauchy"), "family is 'cauchy'"),
        (lambda: paper.study_problem(scale="large"), "scale is 'large'"),
        (lambda: paper.study_problem(lead_time_demand="daily"), "lead_time_demand is 'daily'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
