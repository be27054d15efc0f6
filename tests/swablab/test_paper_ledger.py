"""The printed values, the tables and the ledger, against formulas written out afresh."""

import hashlib
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

from swabkit import Problem, models, paper
from swablab.paper import _interpretations, _ledger, _printed

ROOT = Path(__file__).parents[2]
COUNTS = r"(\d+)\s+match\s+as\s+stated,\s+(\d+)\s+are\s+explained,\s+(\d+)\s+are\s+unexplained"
VERDICTS = ["matches", "explained", "unexplained"]
STUDY = (1000, 200, 5, 50)  # λ, A, h, π, over one year
EXAMPLE = (365e6, 50_000, 0.01, 0.05)


@pytest.fixture(scope="module")
def ledger():
    return paper.ledger()


def by_hand(inputs, capacity, demand, lead_time=None):
    """The optimum for uniform distributions given by their ends. None is ample, or constant."""
    rate, order, hold, back = inputs

    def results(q):
        mean, square = q, q * q
        if capacity:
            low, high = capacity
            cut = min(max(q, low), high)
            mean = ((cut**2 - low**2) / 2 + q * (high - cut)) / (high - low)
            square = ((cut**3 - low**3) / 3 + q * q * (high - cut)) / (high - low)
        bottom, top = demand or (0, 0)
        chance = hold * mean / (back * rate)
        r, b = top - chance * (top - bottom), chance**2 * (top - bottom) / 2
        used = rate * lead_time if demand and lead_time else (bottom + top) / 2
        stock = square / (2 * mean) + r - used
        cost = rate * (order + back * b) / mean + hold * stock
        m = 2 * q * mean - square - 2 * rate * (order + back * b) / hold
        return {"Q": q, "R": r, "b": b, "N": rate / mean, "K": cost, "M": m}

    eoq = np.sqrt(2 * rate * order / hold)
    return results(optimize.brentq(lambda q: results(q)["M"], eoq / 2, 2 * eoq))


def stated_by_hand(table, row, column, day=1, year=1):
    ample = "ample" in column
    if table <= 2:
        demand = (100_000 * day, 1_900_000 * day) if table == 2 else None
        return by_hand(EXAMPLE, None if ample else (0, 800e6), demand)[row]
    value = float(row.partition("=")[2])
    mu, sigma = (value, 10) if table == 4 else (300, value)
    capacity = None if ample else (mu - np.sqrt(3) * sigma, mu + np.sqrt(3) * sigma)
    demand = None if table == 5 or "constant" in column else (0, 2000 * year)
    return by_hand(STUDY, capacity, demand, lead_time=2 / 365)[column[0]]


def test_printed_values_are_those_copied_from_the_paper():
    # A changed last digit can stay within the tolerance, so no verdict would show it.
    values = _printed.printed_values()
    text = "\n".join(f"{key[0]},{key[1]},{key[2]},{digits}" for key, digits in values.items())
    assert values.groupby("table").size().tolist() == [6, 8, 45, 20, 54, 54]
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "0b54912e2dfdbefd"


def test_every_stated_value_agrees_with_formulas_by_hand(ledger):
    expected = [
        stated_by_hand(entry.table, entry.row, entry.column) for entry in ledger.itertuples()
    ]
    np.testing.assert_allclose(ledger["as_stated"], expected, rtol=1e-8)


def test_costs_as_stated_use_the_stated_lead_time(ledger):
    costs = ledger.query("table == 4 and column == 'K'")
    assert costs["as_stated"].round(2).tolist() == [11_273.60, 11_240.10, 11_237.51, 11_237.51]


@pytest.mark.parametrize(("number", "column"), [(3, "K"), (4, "K"), (6, "K random demand")])
def test_a_table_given_the_lead_time_shows_the_cost_as_stated(ledger, number, column):
    problem = _interpretations.table_problem(number, frozenset())
    build = getattr(paper, f"table_{number}")
    plain, table = build(problem, printed=True), build(problem, printed=True, lead_time=2 / 365)
    stated = ledger.query("table == @number and column == @column")["as_stated"]
    np.testing.assert_allclose(table.frame[f"{column} with stated lead time"], stated)
    assert table.frame[list(plain.frame)].equals(plain.frame)
    assert f"{stated.iloc[0]:,.2f}" in repr(build(problem, lead_time=2 / 365))
    if number == 4:
        assert "≠ 11,239.31" in repr(plain)
        assert "≠ 11,239.31" not in repr(table)


def test_the_two_day_values_agree_with_formulas_by_hand(ledger):
    expected = [stated_by_hand(c.table, c.row, c.column, 2, 2 / 365) for c in ledger.itertuples()]
    np.testing.assert_allclose(ledger["two_day_demand"], expected, rtol=1e-7)
    entry = ledger.set_index(["table", "row", "column"]).loc[4, "mu=300", "R"]
    assert round(entry["two_day_demand"], 2) == 10.65


def test_verdicts_follow_from_one_tolerance(ledger):
    released = "table,row,column,printed,as_stated,reconstructed,verdict,cause"
    assert ",".join(ledger) == released + ",two_day_demand"
    printed = ledger["printed"].astype(float)
    unit = 10.0 ** -ledger["printed"].str.partition(".")[2].str.len()
    allowed = np.maximum(unit, 1e-4 * printed) + 1e-9
    close = [abs(ledger[name] - printed) <= allowed for name in ("as_stated", "reconstructed")]
    assert ledger["verdict"].tolist() == np.select(close, VERDICTS[:2], VERDICTS[2]).tolist()


@pytest.mark.parametrize(
    ("printed", "inside", "outside"),
    [("3", 4.0, 4.01), ("98.8050", 98.814, 98.816), ("8.05", 8.059, 8.061), ("0.50", 0.49, 0.48)],
)
def test_tolerance(printed, inside, outside):
    assert _printed.agrees(inside, printed)
    assert not _printed.agrees(outside, printed)


def test_unit_steps_give_the_last_printed_digit(ledger):
    """Far tighter than the ledger's tolerance, which would let a slightly wrong search pass."""
    rows = ledger.query("verdict == 'explained' and cause.str.contains('unit steps')")
    unit = 10.0 ** -rows["printed"].map(_printed.decimals)
    assert len(rows) == 57
    assert (abs(rows["reconstructed"] - rows["printed"].astype(float)) < unit).all()


@pytest.mark.parametrize("interpretation", _interpretations.INTERPRETATIONS)
def test_an_interpretation_explains_more_entries_than_it_has_fitted_numbers(ledger, interpretation):
    lost = paper.ledger(without=[interpretation])["verdict"] != ledger["verdict"]
    assert lost.sum() > len(_interpretations.INTERPRETATIONS[interpretation].fitted)
    assert ledger.loc[lost, "cause"].str.contains(interpretation).all()


@pytest.mark.parametrize(
    ("interpretation", "number"),
    [(name, key) for name, one in _interpretations.INTERPRETATIONS.items() for key in one.fitted],
)
def test_no_fitted_number_serves_a_single_entry(ledger, interpretation, number, monkeypatch):
    """A number fitted to one entry could hide in an interpretation that explains many."""
    fitted = _interpretations.INTERPRETATIONS[interpretation].fitted
    monkeypatch.setitem(fitted, number, 1.9 * fitted[number])
    monkeypatch.setattr(_ledger, "_table_values", cache(_ledger._table_values.__wrapped__))
    assert (paper.ledger()["verdict"] != ledger["verdict"]).sum() >= 2


def test_an_entry_that_needs_a_backorder_cost_of_its_own_is_unexplained(ledger):
    entries = ledger.query("table == 2 and column == 'ample capacity'").set_index("row")
    one_cent = by_hand((*EXAMPLE[:3], 0.01), None, (5_000, 1_995_000))
    for symbol in "RQb":
        assert entries.loc[symbol, "reconstructed"] == pytest.approx(one_cent[symbol])
    assert entries.loc[list("RQb"), "verdict"].tolist() == ["explained", "explained", "unexplained"]


def test_without_interpretations_nothing_is_explained():
    bare = paper.ledger(without=list(_interpretations.INTERPRETATIONS))
    assert bare["reconstructed"].equals(bare["as_stated"])


def test_rows_beyond_table_3_do_not_give_its_last_b():
    study = paper.Study(
        capacity_means=[300],
        capacity_sds=[180, 190],
        demand_means=[1000],
        demand_sds=[1000 / np.sqrt(12)],
    )
    problem = paper.study_problem(study)
    q = _interpretations.order_by_unit_steps(problem)
    r = models.best_reorder_point(problem, q)
    b = models.expected_backorders(problem, r) / study.lead_time
    assert int(q.flat[0]) == 326
    assert not any(_printed.agrees(value, "49.71") for value in b.flat)


@pytest.mark.parametrize("page", ["docs/errata.md", "README.md"])
def test_pages_give_the_computed_counts(ledger, page):
    found = re.findall(COUNTS, (ROOT / page).read_text(encoding="utf-8").replace("*", ""))
    weak = ledger.query("verdict == 'matches' and (row == 'N' or column.str.startswith('N'))")
    said = re.findall(r"(\d+)\s+of\s+the\s+matches", (ROOT / page).read_text("utf-8"))
    assert set(said) == {str(len(weak))} or (page == "README.md" and not said)
    assert set(found) == {tuple(str(ledger["verdict"].eq(name).sum()) for name in VERDICTS)}


def test_errata_lists_each_interpretation_and_each_unexplained_entry(ledger):
    text = (ROOT / "docs/errata.md").read_text(encoding="utf-8")
    lines = [f"| {interpretation} |" for interpretation in _interpretations.INTERPRETATIONS] + [
        f"| {c.table} | {c.row} | {c.column} | {c.printed} | {c.as_stated:.2f} | "
        f"{c.reconstructed:.2f} |"
        for c in ledger.query("verdict == 'unexplained'").itertuples()
    ]
    assert [line for line in lines if line not in text] == []


def test_table_shows_printed_values_only_when_asked():
    problem = Problem(
        demand_rate=365e6, order_cost=50_000, holding_cost=0.01, capacity=stats.uniform(0, 800e6)
    )
    alone, beside = paper.table_1(problem), paper.table_1(problem, printed=True)
    assert list(alone.frame) == ["quantity", "ample capacity", "random capacity"]
    assert "printed" not in repr(alone) + alone._repr_html_()
    assert beside.frame["random capacity printed"].tolist() == ["72267588", "8", "722680"]
    for shown in repr(beside), beside._repr_html_():
        assert "≠ 72,267,588" in shown
        assert "60,415,000" in shown
        assert "≠ 60,415,000" not in shown


def test_table_labels_a_constant_capacity():
    study = paper.Study(
        capacity_means=[300], capacity_sds=[0, 5], demand_means=[1000], demand_sds=[250]
    )
    assert paper.table_3(paper.study_problem(study)).computed.index.tolist() == [0, 5]
    with pytest.raises(ValueError, match="does not have the rows sigma=0, sigma=5"):
        paper.table_3(paper.study_problem(study), printed=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.table_1(paper.study_problem()), "give one instance"),
        (lambda: paper.table_3(paper.study_problem()), "one axis at most"),
        (
            lambda: paper.table_4(_interpretations.table_problem(4, set()), lead_time=-1),
            "time is -1",
        ),
        (lambda: paper.ledger(without=["luck"]), "without names 'luck'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
