"""The notebooks on the paper's neighbours, against a separate brute-force calculation."""

import json

import jupytext
import matplotlib.pyplot as plt
import pytest

from swablab._notebooks import catalogue

KNOWN = {
    "17_random_yield": {
        "random_yield_best": [349.927106, 1428.869017],
        "yield_and_capacity_best": [433.313931, 1769.365218],
    },
    "18_two_suppliers": {
        "orders": [229.6851, 145.9681],
        "shortfalls": [69.1992, 69.1992],
        "cost": 1532.270180,
    },
}


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize("name", KNOWN)
def test_running_the_notebook_gives_the_known_answers(name, tmp_path):
    run_with(name, {"output_dir": str(tmp_path)})
    found = json.loads((tmp_path / f"results/{name}.json").read_bytes())["numbers"]
    for number, known in KNOWN[name].items():
        assert found[number] == pytest.approx(known, rel=1e-6), number


@pytest.mark.filterwarnings("error", "ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("17_random_yield", {"neighbour_order_cost": 2e5, "late_lead_times": [0.3]}),
        ("18_two_suppliers", {"neighbour_order_cost": 3, "second_capacity_mean": 5000}),
        ("19_lost_sales", {"lost_sale_cost": 2.1, "lost_lead_times": [3]}),
    ],
)
def test_their_own_checks_hold_on_other_numbers(name, changes, capsys):
    run_with(name, changes)
    assert capsys.readouterr().out.count(": correct.") == 3


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_the_search_for_lost_sales_gets_past_a_local_minimum():
    """One descent from the approximation ends at 22 a day here, and holding no stock costs 21."""
    names = run_with("19_lost_sales", {"lost_sale_cost": 2.1, "lost_lead_times": [16]})
    assert names["comparison"].loc[0, "best cost"] < 2.1 * 10


def run_with(name, changes):
    plt.switch_backend("agg")
    names = {}
    for cell in jupytext.read(catalogue.shipped()[name], fmt="py:percent").cells:
        exec(cell.source if cell.cell_type == "code" else "", names)
        names |= changes if "parameters" in cell.metadata.get("tags", []) else {}
    plt.close("all")
    return names
