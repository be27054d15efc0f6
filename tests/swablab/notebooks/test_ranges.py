"""The ranges of the shipped notebooks' parameters, as `start` checks them."""

import re

import pytest

from swablab._notebooks import catalogue
from swablab._notebooks.ranges import CONSTRAINTS, RANGES
from swablab.notebook import start


def start_with(number, **changes):
    (path,) = catalogue.select([str(number)])
    return start(path.stem, catalogue.defaults(path) | changes)


def test_exactly_the_shipped_parameters_have_a_range():
    shipped = {name for path in catalogue.shipped().values() for name in catalogue.defaults(path)}
    assert RANGES.keys() == shipped - {"output_dir"}, "see swablab/_notebooks/ranges.py"
    assert CONSTRAINTS.keys() <= catalogue.shipped().keys()


@pytest.mark.parametrize(
    ("notebook", "name", "value", "allowed"),
    [
        (1, "snapshot_date", "19 April", "a date like 2020-04-19"),
        (3, "order_cost", 0, "above 0"),
        (5, "backorder_cost", 0, "above 0"),
        (7, "study_demand_means", [0.0], "each above 0"),
        (7, "study_table_demand_low", 2001, "at most 2000, which is study_table_demand_high"),
        (7, "study_capacity_sds", [], "one or more numbers, each at least 0"),
        (12, "plan_lead_time", 91, "from 1 to 90"),
        (13, "replay_lead_times", [2, -1], "each at least 0"),
        (13, "replay_capacity", 0, "above 0"),
        (15, "review_demand_means", [0.0, 0.0], "at least one must be above 0"),
        (15, "review_holding_cost", 0, "above 0"),
        (16, "wave_weeks", -3, "at least 2"),
        (16, "wave_width", 0, "above 0"),
        (16, "wave_base_demand", 0, "above 0"),
        (16, "wave_outage_weeks", 0.5, "at least 1"),
        (16, "wave_outage_share", -1, "at least 0"),
        (17, "yield_capacity_mean", 0, "above 0"),
        (17, "yield_lowest", 1, "at least 0 and below 1"),
        (17, "late_capacity_lowest", 370, "below 370"),
        (17, "late_fill_rate", 1, "above 0 and below 1"),
        (18, "second_capacity_mean", 0, "above 0"),
        (19, "lost_patients", 15_999, "at least 16000"),
        (19, "lost_sale_cost", 2, "above 2, or it does not pay"),
        (20, "reactive_turning_days", [60.0, 90.0, 210.0], "four days in rising order"),
        (20, "reactive_turning_days", [60.0, 90.0, 210.0, 365.0], "four days in rising order"),
        (20, "reactive_horizon", 2001, "from 20 to 2000"),
        (20, "reactive_lead_time", 366, "at most 365"),
        (20, "reactive_backorder_cost", 1.28, "at least 1.29"),
        (20, "reactive_worst_mean", 23, "at least 24"),
        (20, "reactive_calm_sd", 601, "from 0.3 to 600"),
        (21, "supplier_name", "Acme", "both or neither"),
        (21, "supplier_orders", 19, "from 20 to 1000"),
        (22, "outage_weekly_order_cost", 301, "at most 300"),
        (22, "outage_weekly_waiting_cost", 0.5, "from 1 to 1000"),
        (22, "outage_capacity_highest", 24, "at least 25"),
    ],
)
def test_an_error_gives_the_name_the_value_and_what_is_allowed(notebook, name, value, allowed):
    with pytest.raises(ValueError, match=re.escape(allowed)) as error:
        start_with(notebook, **{name: value})
    assert str(error.value).startswith(f"{name} is {value!r}")


@pytest.mark.parametrize(
    ("notebook", "changes"),
    [
        (6, {"lead_time": 0, "demand_spread": 0, "capacity_spread": 0}),
        (7, {"study_table_demand_low": 2000}),
        (12, {"plan_lead_time": 90}),
        (15, {"review_order_cost": 0, "review_capacity": 0, "review_demand_means": [0.0, 20.0]}),
        (16, {"wave_weeks": 2, "wave_peak_week": -1, "wave_backorder_cost": 0}),
        (16, {"wave_peak_demand": 0, "wave_waiting_cost": 0}),
        (17, {"yield_lowest": 0, "late_capacity_lowest": 0}),
        (19, {"lost_patients": 16_000}),
        (22, {"outage_capacity_highest": 25}),
    ],
)
def test_a_value_at_the_end_of_its_range_is_taken(notebook, changes):
    assert changes.items() <= start_with(notebook, **changes).parameters.items()


@pytest.mark.parametrize(
    ("name", "other", "value"),
    [
        ("wave_waiting_cost", "wave_backorder_cost", 0),
        ("wave_peak_demand", "wave_lead_time", 0),
        ("wave_peak_demand", "wave_peak_week", 39.0),
    ],
)
def test_a_zero_that_another_parameter_rules_out_is_refused_by_both_names(name, other, value):
    with pytest.raises(ValueError, match=f"^{name} is 0; it must be above 0, because {other} is"):
        start_with(16, **{name: 0, other: value})


def test_a_notebook_of_ones_own_may_give_a_name_another_meaning():
    assert start("mine", {"order_cost": -1, "output_dir": ""}).parameters["order_cost"] == -1


@pytest.mark.parametrize("notebook", catalogue.shipped())
def test_a_value_out_of_range_is_refused_by_the_name_that_was_typed(notebook):
    defaults = catalogue.defaults(catalogue.shipped()[notebook])
    assert start(notebook, dict(defaults)).is_default
    for name in defaults:
        if name.endswith(("family", "_cost", "_spread", "_mean", "_rate", "_per_year")):
            wrong = "unifrom" if name.endswith("family") else -1.0
            with pytest.raises(ValueError, match=f"^{name} is "):
                start(notebook, defaults | {name: wrong})
