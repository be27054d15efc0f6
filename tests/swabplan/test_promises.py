"""A plan keeps its promise under the true supplier, or says first why it may not."""

import json
import re
import runpy
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from swabkit import fit_capacity, plan
from swabkit.cli import main
from swabplan._capacity import estimate_capacity

BENCHMARKS = Path(__file__).parents[2] / "tools/benchmarks"
TERMS = {"lead_time": 14, "order_cost": 200, "holding_cost": 0.01, "fill_rate": 0.95}
NOBODY = (
    "--lead-time 14 --order-cost 500 --holding-cost 0.5/year --backorder-cost 0.03 "
    "--capacity gamma:28000:14000"
)


@pytest.fixture
def records(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return runpy.run_path(str(BENCHMARKS / "records.py"))


def test_plans_from_records_keep_their_promise_without_hoarding(records):
    found = records["trials"](12, seed=5)
    assert found["command"].median() >= 0.93
    assert found["command"].quantile(0.1) >= 0.85
    assert found["cost"].median() < 1.2


@pytest.mark.parametrize("known", ["order", "delivery"])
@pytest.mark.parametrize("truth", [stats.uniform(0, 600), stats.uniform(300, 10)])
def test_an_order_beyond_the_record(records, truth, known):
    capacities = truth.ppf(np.linspace(0.001, 0.999, 500))
    received = np.minimum(300, np.random.default_rng(0).choice(capacities, 60))
    with warnings.catch_warnings(action="ignore"):
        fitted = fit_capacity(300, received, none_if_ample=False)
    terms = TERMS | {"shortfall_known": known}
    made = plan([100] * 365, **terms, capacity=fitted)
    assert made.notes[0].startswith("Caution: the record cannot show")
    assert (made.order_quantity <= 300) == (known == "delivery")
    assert records["outcome"](made, capacities, terms)[0] > 0.9


def test_a_short_record_says_what_a_slightly_worse_supplier_would_do(records):
    terms = TERMS | {"lead_time": 30, "shortfall_known": "delivery"}

    def cautions(orders, **changes):
        fitted = fit_capacity(400, np.resize([100, 300], orders))
        made = plan([100] * 365, **terms | changes, capacity=fitted)
        return made, [note for note in made.notes if note.startswith("Caution: the record is too")]

    made, [caution] = cautions(20)
    worse = np.minimum([100, 300], made.order_quantity)
    worse = worse * np.exp(-2 * worse.std() / 20**0.5 / worse.mean())
    simulated = records["outcome"](made, worse, terms)[0]
    assert float(re.search(r"about (\d+)%", caution)[1]) / 100 == pytest.approx(simulated, abs=0.05)
    assert simulated < 0.8
    assert not cautions(2000)[1]
    assert not cautions(20, shortfall_known="order")[1]


@pytest.mark.parametrize("known", ["order", "delivery"])
def test_the_advice_for_a_record_never_short_gives_the_commands_plan(known):
    with pytest.warns(UserWarning, match="give none_if_ample=False"):
        assert fit_capacity(300, [300] * 20) is None
    with pytest.warns(UserWarning, match="nothing about orders above 300.$"):
        fitted = fit_capacity(300, [300] * 20, none_if_ample=False)
    ours, commands = (
        plan([100] * 365, **TERMS, shortfall_known=known, capacity=capacity)
        for capacity in (fitted, estimate_capacity(300, [300] * 20).distribution)
    )
    assert ours.notes == commands.notes
    assert ours.notes[0].startswith("Caution: the record cannot show")
    assert ours.order_quantity == commands.order_quantity
    assert ours.reorder_point == commands.reorder_point


@pytest.mark.parametrize(
    ("size", "failed", "lead_time"), [(2000, 3, 60), (300, 2, 14), (1000, 1, 60)]
)
def test_a_short_record_of_all_or_nothing_is_cautioned(size, failed, lead_time):
    fitted = estimate_capacity(size, [0] * failed + [size] * (20 - failed)).distribution
    terms = TERMS | {"lead_time": lead_time, "shortfall_known": "delivery"}
    assert "record is too short" in " ".join(plan([100] * 365, **terms, capacity=fitted).notes)


def test_a_buyer_whose_large_orders_all_came_short_is_not_told_to_try_one():
    fitted = fit_capacity(2000, [350] * 60)
    assert not plan([100] * 365, **TERMS, shortfall_known="delivery", capacity=fitted).notes


def test_running_totals_with_a_lag_are_cautioned_first(tmp_path, capsys):
    rows = (f"2024-{n:02}-01,{100 * n},{70 * n}" for n in range(1, 8))
    (record := tmp_path / "orders.csv").write_text("\n".join(["date,ordered,received", *rows]))
    (use := tmp_path / "use.csv").write_text(
        "\n".join(["date,used", *(f"2024-01-{day:02},10" for day in range(1, 32))])
    )
    flags = "--lead-time 3 --order-cost 5 --holding-cost 2/year --fill-rate 95% --json"
    words = [str(use), "--deliveries", str(record), "--deliveries-lag", "1", *flags.split()]
    assert main(["plan", *words]) == 0
    assert re.search(r'"notes": \[\s*"Caution: the deliveries look like', capsys.readouterr().out)


@pytest.mark.parametrize("capacities", [np.arange(1, 600), [0, 600], [100, 100, 100, 300]])
def test_the_standard_error_matches_the_spread_of_many_fits(capacities):
    rng, means, errors = np.random.default_rng(0), [], []
    for _ in range(300):
        ordered = rng.choice([200, 400], 80)
        received = np.minimum(ordered, rng.choice(capacities, 80))
        fit = estimate_capacity(ordered, received).distribution
        means.append(fit.flat((1,)).limited_moments(400.0)[0])
        errors.append(fit._record.standard_error(fit.flat((1,)), 400))
    assert np.mean(errors) == pytest.approx(np.std(means), rel=0.1)


def test_a_low_target_is_cautioned_and_a_sound_plan_is_not():
    assert "only 0.95%" in plan([100] * 365, **TERMS | {"fill_rate": 0.0095}).notes[0]
    assert plan([100] * 365, **TERMS).notes == ()


def test_a_plan_that_serves_nobody_says_so_first_in_every_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    line = f"plan data/synthetic_demand.csv {NOBODY} --stock 0".split()
    assert main([*line, "--out", "list.csv", "--report", "report.html"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert text.startswith("Read this first Caution: this plan serves only 5.7%")
    assert "holding a unit for 21.9 days" in text
    assert ',"Caution: this plan' in Path("list.csv").read_text(encoding="utf-8")
    page = Path("report.html").read_text(encoding="utf-8")
    assert page.index("Caution: this plan") < page.index("<table")
    main([*line, "--json"])
    assert json.loads(capsys.readouterr().out)["plans"][0]["notes"][0].startswith("Caution:")

    days = (f"2024-01-{day:02},{item},400" for day in range(1, 29) for item in "ABCDEF")
    Path("six.csv").write_text("\n".join(["date,item,used", *days]))
    main(f"plan six.csv --by item {NOBODY}".split())
    assert capsys.readouterr().out.startswith("Read this first\n  Caution: this plan serves")


def test_a_missed_benchmark_target_fails_the_run():
    timing = runpy.run_path(str(BENCHMARKS / "timing.py"))
    timing["report"]("Quick", 1, "<= 2", "")
    timing["finish"]()
    timing["report"]("Slow", 3, "<= 2", "")
    with pytest.raises(SystemExit, match="Missed: Slow"):
        timing["finish"]()
