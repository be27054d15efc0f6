"""The notebooks still run on other numbers, and then leave the paper's printed values out."""

import jupytext
import matplotlib.pyplot as plt
import pytest

from swabkit._shipped import data_dir
from swablab._notebooks import catalogue
from swablab._notebooks.scenarios import read_scenario

HOSPITAL = read_scenario(data_dir() / "scenarios/hospital_respirators.yaml")
CERTAIN = {"lead_time": 0, "demand_spread": 0, "capacity_spread": 0}
SMALL_STUDY = {"study_capacity_sds": [0, 60], "study_demand_means": [800], "study_family": "gamma"}


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.filterwarnings("ignore:The paper's policy costs")  # as it does with such dear orders
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("02_setting", HOSPITAL),
        ("04_random_capacity", HOSPITAL),
        ("04_random_capacity", {"order_cost": 5e6}),
        ("05_random_demand", HOSPITAL),
        ("05_random_demand", CERTAIN),
        ("06_random_demand_and_capacity", HOSPITAL),
        ("06_random_demand_and_capacity", CERTAIN | {"tight_capacity_mean": 5e5}),
        ("07_numerical_study", SMALL_STUDY),
        ("07_numerical_study", {"study_order_cost": 20_000}),
        ("11_true_horizon", HOSPITAL),
    ],
)
def test_it_runs_and_its_solutions_still_check(name, changes, capsys):
    plt.switch_backend("agg")
    namespace = {}
    for cell in jupytext.read(catalogue.shipped()[name], fmt="py:percent").cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
            if "parameters" in cell.metadata.get("tags", []):
                namespace |= {key: value for key, value in changes.items() if key in namespace}
    plt.close("all")
    shown = capsys.readouterr().out
    assert not namespace["run"].is_default
    assert ": correct." in shown
    assert "not yet" not in shown
    assert "printed" not in shown + repr(namespace.get("table"))
