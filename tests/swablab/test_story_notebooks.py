"""Notebooks 20 to 22: their own code against known answers, and on other numbers."""

import json
from functools import cache
from itertools import product

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from swabkit import Problem, evaluate, fit_capacity, solve
from swablab._notebooks import catalogue
from tools.notebook_functions import functions_of

pytestmark = pytest.mark.filterwarnings("error", "ignore:FigureCanvasAgg is non-interactive")

REACTIVE, SUPPLIER, OUTAGES = "20_reactive_planning", "21_which_supplier", "22_outages"


def run_with(name, changes, until=None):
    """Run a notebook's cells, or only those up to the one that defines `until`."""
    plt.switch_backend("agg")
    names = {}
    try:
        for cell in jupytext.read(catalogue.shipped()[name], fmt="py:percent").cells:
            exec(cell.source if cell.cell_type == "code" else "", names)
            names |= changes if "parameters" in cell.metadata.get("tags", []) else {}
            if until in names:
                break
    finally:
        plt.close("all")
    return names


@cache
def built(name, until):
    return run_with(name, {}, until)


@pytest.mark.parametrize(
    ("name", "changes", "exercises"),
    [
        (
            REACTIVE,
            {"reactive_demand_rate": 1e6, "reactive_order_cost": 5e4, "reactive_paths": 200}
            | {"reactive_holding_cost": 0.01 / 365, "reactive_backorder_cost": 0.05}
            | {"reactive_calm_mean": 4e8, "reactive_calm_sd": 1e8, "reactive_memory": 1}
            | {"reactive_worst_mean": 4e7, "reactive_worst_sd": 2e7},
            3,
        ),
        (SUPPLIER, {"supplier_mean_share": 0.3, "supplier_orders": 20, "seed": 3}, 3),
        (SUPPLIER, {"supplier_mean_share": 0.95, "supplier_demand_rate": 1e6}, 3),
        (
            OUTAGES,
            {"outage_weekly_demand_mean": 2, "outage_capacity_highest": 6}
            | {"outage_weekly_order_cost": 5, "outage_mean_weeks": 6, "outage_down_share": 0.1}
            | {"outage_lost_sale_cost": 0.5, "outage_recovery_rate": 1},
            4,
        ),
    ],
)
def test_their_own_checks_hold_on_other_numbers(name, changes, exercises, tmp_path, capsys):
    run_with(name, changes | {"output_dir": str(tmp_path)})
    assert capsys.readouterr().out.count(": correct.") == exercises
    numbers = json.loads((tmp_path / f"results/{name}.json").read_bytes())["numbers"]
    assert numbers.keys() == catalogue.expected(name)["numbers"].keys()
    assert all(isinstance(number, int | float) for number in numbers.values())


@pytest.mark.parametrize(
    ("name", "parameter", "value"),
    [
        (REACTIVE, "reactive_turning_days", [60, 50, 210, 300]),
        (REACTIVE, "reactive_worst_mean", 0),
        (REACTIVE, "reactive_backorder_cost", 0.5),
        (SUPPLIER, "supplier_held_out_share", 50),
        (SUPPLIER, "supplier_name", "S1"),
        (OUTAGES, "outage_capacity_highest", 20),
        (OUTAGES, "outage_down_share", 20),
    ],
)
def test_a_bad_parameter_is_named(name, parameter, value):
    with pytest.raises(ValueError, match=parameter):
        run_with(name, {parameter: value})


def test_with_no_disruption_nobody_saves_and_foresight_finds_the_steady_policy():
    steady = {"reactive_worst_mean": 100, "reactive_calm_mean": 100, "reactive_paths": 100}
    names = run_with(REACTIVE, steady | {"reactive_worst_sd": 50, "reactive_calm_sd": 50}, "V")
    assert names["savings"]()["saving"].to_numpy() == pytest.approx(0, abs=1e-6)
    assert names["V"][0] == pytest.approx(365 * names["calm_cost"], rel=1e-3)
    assert names["best_Q"][0] == pytest.approx(names["calm_Q"], abs=names["box"])


def test_a_buyer_who_never_reacts_buys_the_shortfall_back_with_more_orders():
    """One path at a time, with NumPy's own gamma draws."""
    rng, orders = np.random.default_rng(1), np.zeros(1000)
    for path in range(orders.size):
        day = 0
        while day < 365:
            mean = np.interp(day, [60, 90, 210, 300], [300, 60, 60, 300])
            sd = np.interp(day, [60, 90, 210, 300], [30, 75, 75, 30])
            days = min(126.49, rng.gamma((mean / sd) ** 2, sd**2 / mean)) / 12
            orders[path] += min(1, (365 - day) / days)
            day += days

    numbers = catalogue.expected(REACTIVE)["numbers"]
    assert numbers["never_reacts_orders"] == pytest.approx(orders.mean(), abs=5 * stats.sem(orders))
    assert numbers["calm_orders"] == pytest.approx(12 * 365 / 126.49, rel=1e-3)
    assert numbers["disruption_extra_fees"] > numbers["disruption_cost"]


@pytest.mark.parametrize(
    ("capacity", "known"),
    [
        (stats.expon(scale=100), [0.10, 0.054, 0.022, 0.007]),
        (stats.expon(scale=300), [0.74, 0.29, 0.083, 0.022]),
        (stats.uniform(0, 600), [0.29, 0.13, 0.039, 0.011]),
        (stats.rv_discrete(values=([0, 10**7], [0.5, 0.5]))(), [5.7, 3.3, 0.69, 0.17]),
    ],
)
def test_the_learner_loses_what_a_separate_simulation_found(capacity, known):
    learn = functions_of(REACTIVE).learn
    reached = learn(capacity.rvs((100, 20_000), random_state=1), 1000, 200, 5)[[4, 9, 29, 99]]
    problem = Problem(demand_rate=1000, order_cost=200, holding_cost=5, capacity=capacity)
    excess = evaluate(problem, reached).cost.mean(axis=1) / solve(problem).cost - 1
    assert 100 * excess == pytest.approx(known, rel=0.1)


def test_a_full_delivery_is_not_at_risk_at_its_own_size():
    """Whole units make ties. An order of 2 that comes in full does not show that x is above 2."""
    rng = np.random.default_rng(0)
    ordered = rng.integers(1, 6, 20_000)
    received = np.minimum(ordered, rng.integers(0, 4, ordered.size))
    values, chances = built(SUPPLIER, "lead")["kaplan_meier"](ordered, received)
    assert values.tolist() == [0, 1, 2, 3, np.inf]
    assert chances == pytest.approx([0.25, 0.25, 0.25, 0.25, 0], abs=0.015)
    assert chances[:4] == pytest.approx(fit_capacity(ordered, received).pmf(values[:4]))


def test_the_score_is_that_of_its_definition():
    names = built(SUPPLIER, "lead")
    ordered, received = names["records"]["capacity"]
    for model in names["fit"](ordered[:15], received[:15]).values():
        (z,), chances = model(ordered[20])
        spread = sum(
            p * q * abs(a - b) for (a, p), (b, q) in product(zip(z, chances, strict=True), repeat=2)
        )
        wanted = (abs(z - received[20]) @ chances - spread / 2) / ordered[20]
        assert names["score"](model, ordered[20:21], received[20:21]) == pytest.approx([wanted])


def test_orders_of_one_size_cannot_tell_capacity_from_yield():
    received = np.minimum(100, np.random.default_rng(0).uniform(0, 150, 200))
    assert built(SUPPLIER, "lead")["verdict"](np.full(200, 100.0), received, 0.5) == "cannot tell"


@pytest.mark.filterwarnings("ignore:.*More was received")
@pytest.mark.parametrize(
    ("who", "verdict"), [("ceiling", "capacity"), ("share", "yield"), ("gone", "all or nothing")]
)
def test_a_readers_file_gets_the_right_verdict(who, verdict, tmp_path):
    sends = {"ceiling": lambda q: min(q + 1, 90), "share": lambda q: 0.7 * q, "gone": lambda q: 0}
    sizes = [0, *np.random.default_rng(0).integers(30, 300, 40)]
    rows = [f"{name};{q};{send(q):.0f}" for q in sizes for name, send in sends.items()]
    (path := tmp_path / "synthetic.csv").write_text("\n".join(["firm;a;b", *rows]))
    chosen = {"supplier_file": str(path), "supplier_name_column": "firm", "supplier_name": who}
    columns = {"supplier_ordered_column": "a", "supplier_received_column": "b"}
    names = run_with(SUPPLIER, chosen | columns)
    assert (names["found"], names["ordered"].size) == (verdict, 40)


def test_a_supplier_who_is_seldom_short_is_seldom_given_the_wrong_name():
    verdict, rng = built(SUPPLIER, "lead")["verdict"], np.random.default_rng(0)
    ordered = rng.integers(40, 360, (300, 20))
    capacity = np.where(rng.random(ordered.shape) < 0.1, rng.integers(10, 100, ordered.shape), 999)
    found = [verdict(Q, np.minimum(Q, x), 0.5) for Q, x in zip(ordered, capacity, strict=True)]
    assert found.count("yield") <= 3


@pytest.mark.parametrize(
    ("header", "labels", "where", "mixed"),
    [
        ("Supplier;Item", ["A;swab", "B;swab"], {}, "Supplier"),
        ("Vendor No.;Status", ["1001;open", "1002;shut"], {}, "Vendor No."),
        ("Supplier;Item", ["A;swab", "A;tube", "B;swab"], {"supplier": "a"}, "Item"),
        ("Supplier;Item", ["A;swab", "B;tube"], {"Supplier": "A"}, None),
        ("Supplier;Status", ["Acme;open", "ACME;shut", ";open"], {}, None),
    ],
)
def test_a_mixture_of_suppliers_or_items_is_refused(header, labels, where, mixed, tmp_path, capsys):
    rows = [f"{label};{q};{q // 2}" for q in (90, 40, 70) for label in labels]
    (path := tmp_path / "synthetic.csv").write_text(
        "\n".join([f"{header};ordered;received", *rows, "Total;;600;300"])
    )
    check = functions_of(SUPPLIER).refuse_a_mixture
    if mixed:
        with pytest.raises(ValueError, match=f"Column '{mixed}'"):
            check(path, where)
    else:
        check(path, where)
    assert not capsys.readouterr().out


def test_the_notebook_stops_at_a_mixture(tmp_path):
    rows = [f"{name},{q},{q // 2}" for q in range(40, 80, 2) for name in ("Acme", "Best")]
    (path := tmp_path / "synthetic.csv").write_text("\n".join(["Supplier,ordered,received", *rows]))
    with pytest.raises(ValueError, match="Column 'Supplier' of supplier_file mixes"):
        run_with(SUPPLIER, {"supplier_file": str(path)})


def test_a_yield_that_often_fills_the_order_is_hard_to_tell_from_a_capacity():
    names = built(SUPPLIER, "lead")
    shares = np.append(stats.beta(1, 2).ppf((np.arange(120) + 0.5) / 120), np.ones(80))
    truth = names["supplier"](np.multiply, shares, names["equal"])
    records = (names["synthetic_record"](truth, 200, number) for number in range(100))
    found = [names["verdict"](*record, 0.5) for record in records]
    assert found.count("cannot tell") > 50


def test_a_short_file_is_refused(tmp_path):
    (path := tmp_path / "synthetic.csv").write_text("ordered,received\n10,5\n20,5\n")
    with pytest.raises(ValueError, match="has 2 orders above zero"):
        run_with(SUPPLIER, {"supplier_file": str(path)})


@pytest.mark.parametrize(
    ("case", "known"),
    [
        ((1300, 8, 0.225, 5, 1.5, 14), [772.811, 173.950]),
        ((1000, 200, 5, 50, 2, 12), [551.4332, 2760.6606]),
    ],
)
def test_the_eoq_with_disruptions_is_stockpyls(case, known):
    names = built(OUTAGES, "interrupted_rule")
    Q = names["best_disrupted_order"](*case)
    assert [Q, names["disrupted_cost"](Q, *case)] == pytest.approx(known, rel=1e-6)


@pytest.mark.parametrize(
    ("mean", "rule", "cost"),
    [(10, (6, 40), 35.022), (20, (14, 62), 49.173), (23, (17, 52), 52.757), (64, (55, 74), 78.402)],
)
def test_ample_supply_gives_zheng_and_federgruens_policies(mean, rule, cost):
    """The published values, as stockpyl's tests quote them."""
    names = built(OUTAGES, "interrupted_rule")
    model = names["weekly_model"](stats.poisson(mean), 64, 1, 9)
    found, G = names["long_run"](model, [names["ample"]], [[1]])
    assert names["reorder_levels"](model, G) == rule
    assert found == pytest.approx(cost, abs=0.0005)


def test_each_supplier_has_its_known_long_run_cost():
    names = built(OUTAGES, "interrupted_rule")
    found = [names[f"{supply}_cost"] for supply in ("ample", "random", "interrupted")]
    assert found == pytest.approx([35.02156, 50.828263, 51.13644], rel=1e-6)
    assert names["chain"] == pytest.approx(np.array([[0.9, 0.1], [0.4, 0.6]]))


@pytest.mark.parametrize(("highest", "takes_all"), [(40, True), (120, False)])
def test_S_matters_only_if_an_order_can_come_in_full(highest, takes_all, capsys):
    names = run_with(OUTAGES, {"outage_capacity_highest": highest}, "takes_all")
    assert ("take all there is" in capsys.readouterr().out) == takes_all
    s, _ = names["random_rule"]
    cost, _ = names["long_run"](names["short_week"], [names["limited"]], [[1]], (s, 200))
    assert (cost == pytest.approx(names["rule_cost"], rel=1e-7)) == takes_all
