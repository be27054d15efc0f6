"""The README's findings, and the conditions that notebooks 8 to 11 put on them."""

from dataclasses import replace
from pathlib import Path

import pytest
from scipy import stats

from swabkit import Problem, evaluate, models, simulate, solve, solve_horizon
from swablab import paper
from swablab._notebooks import catalogue

ROOT = Path(__file__).parents[2]


def page_text(name):
    """A page, without its line breaks."""
    return " ".join((ROOT / name).read_text(encoding="utf-8").split())


def excess_cost(problem):
    policy = models.model_4(problem)
    paid = evaluate(problem, policy.order_quantity, policy.reorder_point, method="exact").cost
    return paid / solve(problem, method="exact").cost - 1


@pytest.mark.parametrize("lead_time_demand", ["yearly", "scaled"])
def test_the_studys_excess_cost_is_small_for_either_lead_time_demand(lead_time_demand):
    assert excess_cost(paper.study_problem(lead_time_demand=lead_time_demand)).max() <= 0.00022
    assert "at most 0.022% more" in page_text("README.md")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("days", "said"), [(365, "7.6%"), (66, "37%")])
def test_a_horizon_that_ends_loses_over_five_percent_with_no_warning(days, said):
    rate, order_cost, holding_cost = 1e6, 50_000, 0.01 / 365
    problem = Problem(
        demand_rate=rate, order_cost=order_cost, holding_cost=holding_cost, horizon=days
    )
    eoq = solve(problem).order_quantity

    def cycle_cost(size):
        return order_cost + holding_cost * size**2 / (2 * rate)

    full_orders, rest = divmod(rate * days, eoq)
    with_the_eoq = full_orders * cycle_cost(eoq) + cycle_cost(rest)
    best = min(count * cycle_cost(rate * days / count) for count in range(1, 20))
    policy = solve_horizon(problem)

    assert [policy.fixed_quantity_cost, policy.cost] == pytest.approx([with_the_eoq, best])
    assert f"{100 * (with_the_eoq / best - 1):.2g}%" == said
    assert f"{said} over" in page_text("README.md")
    assert f"{said} over" in page_text("docs/models.md")


@pytest.mark.filterwarnings("error")
def test_a_shortfall_known_on_delivery_loses_over_five_percent_with_no_warning():
    problem = Problem(
        demand_rate=1000,
        order_cost=200,
        holding_cost=5,
        backorder_cost=50,
        lead_time=0.5,
        capacity=stats.uniform(30, 340),
    )
    policy = solve(problem)
    earlier = policy.order_quantity, policy.reorder_point + 500
    papers, better = (
        simulate(problem, rule, shortfall_known="delivery", paths=2000, rng=0).cost.mean
        for rule in (policy, earlier)
    )
    assert papers > 2 * better


def test_other_inputs_alone_give_as_many_results_as_the_readme_says():
    not_inputs = [
        "unit steps",
        "simpler cycle stock",
        "rescaled R and b",
        "shifted rows",
        "swapped column",
        "repeated cost",
    ]
    explained = paper.ledger(without=not_inputs).query("verdict == 'explained'")
    assert explained["table"].value_counts().to_dict() == {1: 2, 2: 5, 3: 9}
    assert f"are enough for {len(explained)} of them" in page_text("README.md")


def test_the_readme_gives_the_waves_loss_with_and_without_the_margin():
    numbers = catalogue.expected("16_pandemic_waves")["numbers"]
    readme = page_text("README.md")
    assert 1 + numbers["weekly_paper_loss_percent"] / 100 == pytest.approx(3, abs=0.2)
    assert f"pays {numbers['building_ahead_loss_percent']:.0f}% more" in readme
    assert numbers["with_margin_loss_percent"] < 2
    assert "under 2%" in readme


def test_the_erratic_suppliers_excess_cost_needs_cheap_backorders():
    erratic = Problem(
        demand_rate=12,
        order_cost=60,
        holding_cost=0.1,
        backorder_cost=1,
        capacity=[0, 0, 0, 1000],
        lead_time_demand=stats.uniform(55, 10),
    )
    assert excess_cost(erratic) == pytest.approx(0.70, abs=0.005)
    assert solve(erratic, method="exact").fill_rate < 0.5
    assert excess_cost(replace(erratic, backorder_cost=2)) < 0.02


@pytest.mark.parametrize("family", ["uniform", "normal", "exponential"])
@pytest.mark.parametrize("lead_time_demand", ["yearly", "scaled"])
def test_where_a_limit_lowers_the_order_the_old_order_costs_little_more(family, lead_time_demand):
    problem = paper.study_problem(family=family, lead_time_demand=lead_time_demand)
    best = models.model_4(problem)
    old_order = models.model_3(problem).order_quantity
    loss = models.total_cost(problem, old_order, best.reorder_point) / best.cost - 1

    assert (loss[best.order_quantity < old_order] < 0.0007).all()
    assert "adds under 0.07% to K" in page_text("docs/errata.md")
