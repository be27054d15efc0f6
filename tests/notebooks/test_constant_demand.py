"""What notebooks 0 to 4 say, draw and record, on the paper's inputs and on others."""

import json
import re
from dataclasses import replace

import jupytext
import matplotlib.pyplot as plt
import pytest
from scipy import stats

from swabkit import Problem, evaluate, solve
from swablab._notebooks import catalogue

pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")

START, SETTING = "00_start", "02_setting"
MODEL_1, MODEL_2 = "03_economic_order_quantity", "04_random_capacity"
CLINIC = Problem(demand_rate=12, order_cost=60, holding_cost=0.1)


def cells(name):
    return jupytext.read(catalogue.shipped()[name], fmt="py:percent").cells


def run_lesson(name, changes, until=None):
    """Run a notebook as far as its exercises, or the cell that holds `until`. Return its names."""
    plt.switch_backend("agg")
    names = {}
    for cell in cells(name):
        tags = cell.metadata.get("tags", [])
        if "exercise" in tags:
            break
        if cell.cell_type != "code":
            continue
        exec(cell.source, names)
        if "parameters" in tags:
            names.update(changes)
        if until and until in cell.source:
            break
    plt.close("all")
    return names


@pytest.mark.parametrize("name", [START, SETTING, MODEL_1, MODEL_2])
@pytest.mark.parametrize(("horizon", "too_short"), [(30, True), (61, False)])
def test_a_horizon_shorter_than_one_cycle_is_called_too_short(name, horizon, too_short, capsys):
    run_lesson(name, {"horizon": horizon})  # the EOQ lasts 60.4 days
    shown = capsys.readouterr().out
    assert ("The horizon is too short" in shown) == too_short
    assert ("Notebook 11" in shown) == too_short


@pytest.mark.parametrize(
    ("name", "parameter", "value", "result"),
    [
        (MODEL_1, "demand_rate", 2e6, "order_quantity"),
        (MODEL_1, "order_cost", 4e4, "order_quantity"),
        (MODEL_1, "holding_cost_per_year", 0.02, "order_quantity"),
        (MODEL_1, "horizon", 200, "cost"),
        (MODEL_2, "demand_rate", 2e6, "order_quantity"),
        (MODEL_2, "order_cost", 4e4, "order_quantity"),
        (MODEL_2, "holding_cost_per_year", 0.02, "order_quantity"),
        (MODEL_2, "horizon", 200, "cost"),
        (MODEL_2, "capacity_mean", 1e8, "stated_order_quantity"),
        (MODEL_2, "tight_capacity_mean", 2e7, "order_quantity"),
        (MODEL_2, "capacity_spread", 0.5, "order_quantity"),
        (MODEL_2, "capacity_family", "exponential", "stated_order_quantity"),
    ],
)
def test_each_parameter_of_the_model_moves_a_result(name, parameter, value, result, tmp_path):
    run_lesson(name, {parameter: value, "output_dir": str(tmp_path)})
    changed = json.loads((tmp_path / f"results/{name}.json").read_bytes())["numbers"]
    default = catalogue.expected(name)["numbers"]
    assert changed[result] != pytest.approx(default[result], rel=1e-3)


def test_figure_2_has_a_solid_benchmark_and_a_dashed_model_2_on_one_pair_of_axes():
    figure = run_lesson(MODEL_2, {}, until='"figure_2"')["figure"]
    (axes,) = figure.axes
    benchmark, random_capacity = axes.lines
    assert (benchmark.get_linestyle(), random_capacity.get_linestyle()) == ("-", "--")
    # The highest teeth are the two orders that the paper's text quotes.
    assert max(benchmark.get_ydata()) == pytest.approx(60_415_000, rel=1e-5)
    assert max(random_capacity.get_ydata()) == pytest.approx(72_267_588, rel=1e-5)
    assert "uniform, with mean 40,000,000" in figure.get_supxlabel()


def test_the_three_suppliers_mean_deliveries_are_those_worked_out_by_hand():
    means = run_lesson(SETTING, {})["mean_deliveries"]
    assert means.loc["Random yield"].tolist() == pytest.approx([40 / 3, 80, 240], rel=0.005)
    by_hand = [20 - 20**2 / 360, 80, 90]  # Q - Q²/360 up to the largest capacity, 180
    assert means.loc["Random capacity"].tolist() == pytest.approx(by_hand, rel=0.005)


def test_an_order_below_the_eoq_can_be_as_good_as_the_root_of_g():
    """This is why notebook 4's summary says that the root is never below the EOQ, which is 120."""
    small_supplier = replace(CLINIC, capacity=stats.uniform(0, 60))
    best = solve(small_supplier)
    assert best.order_quantity > 120
    assert evaluate(small_supplier, 60).cost == pytest.approx(best.cost)


@pytest.mark.parametrize("misjudged", ["demand_rate", "order_cost", "holding_cost"])
@pytest.mark.parametrize("factor", [0.5, 2])
def test_misjudging_one_input_by_a_factor_of_two_adds_6_percent(misjudged, factor):
    believed = replace(CLINIC, **{misjudged: factor * getattr(CLINIC, misjudged)})
    cost = evaluate(CLINIC, solve(believed).order_quantity).cost
    assert cost / solve(CLINIC).cost == pytest.approx(1.06, abs=0.001)


@pytest.mark.parametrize(("name", "numbers"), [(MODEL_1, "12"), (MODEL_2, "3456")])
def test_the_equations_of_section_4_carry_the_papers_numbers(name, numbers):
    text = "\n".join(cell.source for cell in cells(name))
    assert sorted(re.findall(r"\\tag\{(\d+)\}", text)) == list(numbers)
