"""What notebooks 5 to 7 say and draw stays true, on the paper's inputs and on others."""

import io
import json
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Annotation

from swabkit import models
from swablab import paper
from swablab._notebooks import catalogue
from swablab.notebook import Run

pytestmark = [
    pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive"),
    pytest.mark.filterwarnings("ignore:The paper's policy costs"),
]

MODEL_3, MODEL_4, STUDY = "05_random_demand", "06_random_demand_and_capacity", "07_numerical_study"


def lesson(name, **changes):
    """Run a notebook up to its exercises. Keep its variables, text, figures and numbers."""
    plt.switch_backend("agg")
    variables, figures = {}, {}
    with (
        TemporaryDirectory() as folder,
        redirect_stdout(io.StringIO()) as text,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setattr(Run, "save_figure", lambda _, figure, name: figures.update({name: figure}))
        patch.setattr("IPython.display.display", lambda caption, table: print(caption.data))
        for cell in jupytext.read(catalogue.shipped()[name], fmt="py:percent").cells:
            tags = cell.metadata.get("tags", [])
            if "exercise" in tags:
                break
            if cell.cell_type == "code":
                exec(cell.source, variables)
            if "parameters" in tags:
                variables.update(changes, output_dir=folder)
        numbers = json.loads(Path(folder, "results", f"{name}.json").read_bytes())["numbers"]
    plt.close("all")
    return SimpleNamespace(
        variables=variables, text=text.getvalue(), figures=figures, numbers=numbers
    )


@cache
def default_lesson(name):
    return lesson(name)


def another_value(value):
    if isinstance(value, str):
        return {"uniform": "gamma", "yearly": "scaled"}[value]
    if isinstance(value, list):
        return value[1:]
    if isinstance(value, int) or value == 0:
        return value + 1
    return 0.9 * value


def parameters():
    for name in MODEL_3, MODEL_4, STUDY:
        for parameter, value in catalogue.defaults(catalogue.shipped()[name]).items():
            if parameter != "output_dir":
                yield name, parameter, value


@pytest.mark.parametrize(("name", "parameter", "value"), list(parameters()))
def test_every_parameter_moves_a_recorded_number(name, parameter, value):
    before = default_lesson(name).numbers
    after = lesson(name, **{parameter: another_value(value)}).numbers
    single = [key for key in before if isinstance(before[key], int | float)]
    assert any(after[key] != pytest.approx(before[key], rel=1e-6) for key in single)


def test_figure_3_shades_the_area_of_equation_8():
    found = default_lesson(MODEL_3)
    (axes,) = found.figures["figure_3"].axes
    shaded = 0
    for region in axes.collections:
        x, y = region.get_paths()[0].vertices.T
        shaded += abs(np.trapezoid(y, x))
    assert shaded == pytest.approx(found.variables["area"](120, 78, 66))
    assert {"$R_i$", "$R_{i+1}$"} <= {text.get_text() for text in axes.texts}


def test_a_lopsided_plan_breaks_lemma_3_on_a_long_horizon():
    equation_9 = default_lesson(MODEL_3).variables["equation_9"]
    assert equation_9([120] * 36, [78] * 36) == pytest.approx(5184)
    lopsided = equation_9([2220] + [60] * 35, [-5000, -5000] + [78] * 34)
    assert lopsided == pytest.approx(-21_810, abs=1)


@pytest.mark.parametrize(("days", "unbounded"), [(99, False), (101, True)])
def test_equation_9_is_unbounded_once_half_the_horizons_holding_exceeds_pi(days, unbounded):
    equation_9 = default_lesson(MODEL_3).variables["equation_9"]  # 2π/h is 100 days
    orders = [6 * days - 0.5, 6 * days - 0.5, 1]
    falls = equation_9(orders, [78, -2000, 78]) < equation_9(orders, [78, -1000, 78])
    assert falls == unbounded


def test_notebook_5_says_which_side_of_that_condition_its_inputs_are_on():
    assert "is bounded below" in default_lesson(MODEL_3).text
    assert "is unbounded below" in lesson(MODEL_3, horizon=4000).text


@pytest.mark.parametrize(
    ("name", "changes"),
    [(MODEL_3, {"horizon": 30}), (MODEL_4, {"horizon": 30}), (STUDY, {"study_horizon": 0.1})],
)
def test_a_horizon_of_less_than_one_cycle_is_called_too_short(name, changes):
    assert "too short" not in default_lesson(name).text
    text = lesson(name, **changes).text
    assert "too short" in text
    assert "notebook 11" in text


@pytest.mark.parametrize("horizon", [365, 30])
def test_figure_4_shows_deliveries_of_both_models_on_one_pair_of_axes(horizon):
    figures = lesson(MODEL_4, horizon=horizon).figures
    (axes,) = figures["figure_4"].axes
    styles = {line.get_label().split(":")[0]: line.get_linestyle() for line in axes.lines}
    assert styles == {"benchmark": "-", "random capacity": "--"}
    for marks in figures["stock_before_deliveries"].axes[0].lines[:2]:
        assert len(marks.get_xdata()) >= 2


def test_figure_5_stands_beside_the_values_that_table_3_prints():
    printed = default_lesson(STUDY).figures["figure_5"].axes[1].lines[0].get_xydata()
    assert printed[[0, -1]].tolist() == [[79.4, 298], [49.71, 326]]


@pytest.mark.parametrize("order_cost", [50, 1])
def test_figure_5_claims_no_direction_and_overprints_no_label_on_other_inputs(order_cost):
    figure = lesson(STUDY, study_order_cost=order_cost).figures["figure_5"]
    assert figure.get_suptitle() == "The best policy for each σ"
    figure.draw_without_rendering()
    first, last = (text for text in figure.axes[0].texts if isinstance(text, Annotation))
    assert not first.get_window_extent().overlaps(last.get_window_extent())


@pytest.mark.parametrize(
    ("changes", "lead_time", "years"),
    [
        ({}, "a whole year", 1),
        ({"study_lead_time_days": 7}, "a whole year", 1),
        ({"study_lead_time_days": 7, "study_lead_time_demand": "scaled"}, "7 days", 7 / 365),
    ],
)
def test_captions_give_the_lead_time_behind_the_reorder_points(changes, lead_time, years):
    found = lesson(STUDY, **changes)
    # The tables' demand is at most 2,000 a year, and R is near the top of its range.
    assert found.variables["table_3"].computed["R"].to_numpy() == pytest.approx(2000 * years, 0.05)
    assert found.text.count(f"Computed with a lead time of {lead_time}.") == 5
    assert lead_time in found.figures["figure_5"].axes[0].get_title(loc="left")
    assert lead_time in found.figures["study_overview"].get_suptitle()


def test_less_certain_demand_can_lower_a_reorder_point_that_is_above_the_mean():
    study = paper.Study(demand_means=[2500], demand_sds=[250, 300], backorder_cost=3.5)
    points = models.model_3(paper.study_problem(study)).reorder_point[0, 0, 0]
    # By hand: R = λ + w(1/2 − hQ/πλ), with Q = EOQ / √(1 − hw/πλ) and w = √12 Σ.
    assert points == pytest.approx([2621.6, 2602.9], abs=0.1)


def test_figures_4_and_5_carry_their_inputs():
    assert "with mean 40,000,000" in default_lesson(MODEL_4).figures["figure_4"].get_supxlabel()
    assert "λ = 1,000, Σ = 577" in default_lesson(STUDY).figures["figure_5"].get_supxlabel()
