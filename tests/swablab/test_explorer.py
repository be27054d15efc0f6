"""Notebook 14: what the explorer says and draws, and the answers to its questions."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from test_story_notebooks import built, run_with

from swabkit import evaluate, solve
from swablab.paper.explorer import _draw_cost

pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")


@pytest.fixture
def explorer():
    return built("14_explorer", "before_and_after")


@pytest.mark.parametrize(
    "changes",
    [
        {"capacity_mean": 12},
        {"capacity_mean": 400, "model": 2},
        {"capacity_mean": 100, "capacity_family": "gamma"},
        {"capacity_mean": 100, "capacity_variation": 0},
    ],
)
def test_with_a_small_supplier_the_cost_curve_is_no_L(explorer, changes):
    settings = explorer["opening"] | changes
    problem, axes = explorer["build_problem"](settings), Figure().subplots()
    policy = solve(problem)
    _draw_cost(axes, problem, policy, settings)
    costs = axes.lines[0].get_ydata()
    height = (costs - policy.cost) / (costs.max() - policy.cost)
    assert (height > 0.05).mean() > 0.2  # the falling part has a fair share of the width
    assert height[-1] < 0.001


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"backorder_cost": 0.1}, "No policy: backorder cost is 0.1"),
        ({"order_cost": 2, "holding_cost": 0.2, "capacity_mean": 12}, "Note: The paper's policy"),
    ],
)
def test_advice_names_the_menu_and_following_it_works(explorer, changes, start):
    settings = explorer["opening"] | changes
    lines, _ = explorer["explorer"]._view(settings)
    assert lines[-1].startswith(start)
    assert lines[-1].endswith('set "method" to "exact".')
    assert "swabkit" not in lines[-1]

    lines, picture = explorer["explorer"]._view(settings | {"method": "exact"})
    assert picture
    assert not any(line.startswith(("No policy", "Note")) for line in lines)


def test_reset_brings_back_the_opening_view(explorer):
    panel, button, text, _ = explorer["explorer"].widgets()
    (order_cost,) = (each for each in panel.children if each.description == "order cost")
    before = text.value
    order_cost.value *= 4
    assert text.value != before
    button.click()
    assert text.value == before


def test_asking_a_smaller_supplier_for_more_saves_money(explorer):
    """Question 3 would have no answer if the old order already took all there is."""
    model, name, factor = explorer["questions"][3]
    settings = explorer["opening"] | {"model": model}
    old_order = solve(explorer["build_problem"](settings)).order_quantity
    smaller = explorer["build_problem"](settings | {name: factor * settings[name]})
    assert solve(smaller).cost < evaluate(smaller, old_order).cost - 0.5
    assert "all there is" not in explorer["before_and_after"](model, name, factor)["Q"]
    assert explorer["before_and_after"](model, name, 0.5)["Q"].endswith("(all there is)")


def test_with_random_demand_a_smaller_supplier_can_lower_the_order(explorer):
    settings = explorer["opening"] | {"demand_variation": 1.5, "capacity_variation": 0.1}
    large, small = (
        solve(explorer["build_problem"](settings | {"capacity_mean": mean}))
        for mean in (3000, 1500)
    )
    assert small.order_quantity < large.order_quantity
    assert small.reorder_point > large.reorder_point


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"capacity_family": "gamma", "capacity_variation": 1.2, "demand_family": "normal"},
        {"capacity_mean": 300, "order_cost": 50, "demand_family": "lognormal"},
    ],
)
def test_the_policy_moves_as_the_answers_say(explorer, changes):
    Q, R, cost = {}, {}, {}  # after, over before
    for number, (model, name, factor) in explorer["questions"].items():
        settings = explorer["opening"] | changes | {"model": model}
        before, after = (
            solve(explorer["build_problem"](each))
            for each in (settings, settings | {name: factor * settings[name]})
        )
        Q[number] = after.order_quantity / before.order_quantity
        R[number] = after.reorder_point / before.reorder_point
        cost[number] = after.cost / before.cost

    assert [Q[1], R[1], Q[2], R[2], cost[2]] == pytest.approx([2, 1, 1, 2, 1])
    assert Q[3] > 1
    assert Q[4] == pytest.approx(cost[4])
    assert Q[4] < 1
    assert R[5] > Q[5] > 1
    assert R[6] < 1 < R[7]


@pytest.mark.parametrize(
    "changes", [{"explorer_backorder_cost": 0.05}, {"explorer_capacity_mean": 0}]
)
def test_opening_settings_with_no_policy_do_not_stop_the_notebook(changes, capsys):
    with np.errstate(divide="ignore"):  # the slider's scale is logarithmic
        names = run_with("14_explorer", changes)
    assert capsys.readouterr().out.startswith("No policy")
    assert names["before_and_after"](*names["questions"][7])["change"] == "no policy"
