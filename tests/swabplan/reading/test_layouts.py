"""From a table to rows: each layout gives the same histories. All data here is synthetic."""

import re

import numpy as np
import pandas as pd
import pytest

from swabplan.reading import read_demand, read_demands

ITEMS = ["Caps", "Gowns", "Saline 0.9%"]


def long(wide):
    return wide.rename_axis(columns="item").stack().rename("qty").reset_index()


def transactions(wide, rng):
    """Each period's use, split at random into two rows. No use has no row."""
    rows = long(wide)
    part = rng.integers(0, rows["qty"] + 1)
    rows = pd.concat([rows.assign(qty=part), rows.assign(qty=rows["qty"] - part)])
    return rows[rows["qty"] > 0].sort_index(kind="stable").reset_index(drop=True)


def till(wide, rng):
    rows = long(wide)
    rows = rows.loc[rows.index.repeat(rows.pop("qty"))]
    return rows.assign(Receipt=np.arange(len(rows)) // 2 + 1)


def ledger(wide, rng):
    rows = transactions(wide, rng)
    return pd.concat([rows.assign(qty=-rows["qty"]), rows[::4].assign(qty=60)]).sort_index()


def filled_down(rows, column):
    return rows.assign(**{column: rows[column].mask(rows[column].duplicated())})


def by_item(wide):
    return long(wide).sort_values("item", kind="stable")[["item", "date", "qty"]]


def across(wide):
    return wide.T.rename_axis("item").reset_index()


def with_totals(wide):
    return across(pd.concat([t := wide.assign(Total=wide.sum(axis=1)), t.sum().to_frame("Sum").T]))


BY = {"by": "item"}
LAYOUTS = {
    "long": (lambda wide, rng: long(wide).sample(frac=1, random_state=rng), BY),
    "a column each": (lambda wide, _: wide.reset_index(), {"each_column": True}),
    "named columns": (lambda wide, _: wide.assign(x=1).reset_index(), {"demand": ITEMS}),
    "dates across": (lambda wide, _: across(wide), BY),
    "latest first": (lambda wide, _: across(wide[::-1]), BY),
    "across with totals": (lambda wide, _: with_totals(wide), BY),
    "dates filled down": (lambda wide, _: filled_down(long(wide), "date"), BY),
    "items filled down": (lambda wide, _: filled_down(by_item(wide), "item"), BY),
    "transactions": (transactions, BY | {"sum_rows": True}),
    "till": (till, BY | {"count_rows": True}),
    "ledger": (ledger, BY | {"ledger": "receipts"}),
    "issues": (lambda w, rng: transactions(w, rng).eval("qty = -qty"), BY | {"sum_rows": True}),
}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_history_in_each_layout_reads_back_the_same(tmp_path, layout, seed):
    rng = np.random.default_rng(seed)
    period, step, form = [
        ("day", "D", "%d.%m.%Y"),
        ("week", "W-MON", "%G-W%V"),
        ("month", "MS", "%b-%y"),
    ][seed % 3]
    dates = pd.date_range("2021-11-01", periods=rng.integers(15, 40), freq=step)
    used = rng.poisson([0.7, 3, 9], (len(dates), 3))
    used[0], used[-1, 2] = used[0] + 1, 5  # a list of transactions shows no zeros at its ends
    wide = pd.DataFrame(used, pd.Index(dates.strftime(form), name="date"), ITEMS)
    arrange, options = LAYOUTS[layout]
    table = arrange(wide, rng)
    if seed < 5:
        path, title = tmp_path / "use.csv", "Use of stock\nPrinted 2024-06-01\n\n" * (seed % 2)
        path.write_text(title + table.to_csv(index=False, sep=",;\t"[seed % 3]), newline="")
    else:
        table.to_excel(path := tmp_path / "use.xlsx", index=False, startrow=2, startcol=1)

    found = read_demands(path, **options)
    assert sorted(found) == ITEMS
    for item, history in found.items():
        assert history.to_dict() == dict(zip(dates, wide[item], strict=True))
        assert history.attrs["period"] == period
        assert "too low" not in " ".join(history.attrs["repairs"])


def values(found):
    return {item: history.tolist() for item, history in found.items()}


@pytest.mark.parametrize(
    ("header", "options", "first"),
    [
        ("part,Nov 2022,Dec 2022,Jan 2023", {}, "2022-11-01"),
        ("part,202211,202212,202301", {}, "2022-11-01"),
        ("part,202201,202202,202203", {"period": "week"}, "2022-01-03"),
        ("part,44866,44896,44927", {}, "2022-11-01"),
        ("part,Menge Okt 2022,Menge Nov 2022,Menge Dez 2022", {}, "2022-10-01"),
        ("part,sold_2022_11,sold_2022_12,sold_2023_01", {}, "2022-11-01"),
        ("part,2022年11月,2022年12月,2023年1月", {}, "2022-11-01"),
        (",2022,,2023 / part,Nov,Dec,Jan", {}, "2022-11-01"),
        (",2022,, / part,W1,W2,W3", {}, "2022-01-03"),
        (",2022,,2023 / ,Qtr4,,Qtr1 / part,Nov,Dec,Jan", {}, "2022-11-01"),
        ("year,2022,2022,2022 / week,1,2,3 / part,,,", {}, "2022-01-03"),
        (",Mon,Tue,Wed / part,2023-05-01,2023-05-02,2023-05-03", {}, "2023-05-01"),
        ("From,2022-11-01,to,2023-01-31 / part,2022-11,2022-12,2023-01", {}, "2022-11-01"),
    ],
)
def test_headings_of_dates(file, header, options, first):
    found = read_demands(file(f"{header} / 70,4,0,2 / 71,1,6,3"), "part", **options)
    assert values(found) == {"70": [4, 0, 2], "71": [1, 6, 3]}
    assert found["70"].index[0] == pd.Timestamp(first)


def test_dates_across_with_several_labels_subtotals_and_ragged_ends(file):
    path = file(
        "Issues by ward / Ward,Item,Price,2023-01,2023-02,2023-03,Total / East,Caps,2.5,4,0,2,6 / "
        ",Total Care,1.5,1,7 / East Total,,,5,7,2,14 / West,Caps,2.5,,NA,9,9 / ,,,5,7,11,23 / By us"
    )
    found = read_demands(path, ["ward", "item"])
    assert values(found) == {
        "East / Caps": [4, 0, 2],
        "East / Total Care": [1, 7],
        "West / Caps": [9],
    }
    assert found["West / Caps"].attrs["labels"] == {"ward": "West", "item": "Caps"}
    assert read_demand(path, where={"item": "caps"}, sum_rows=True).tolist() == [4, 0, 11]
    assert read_demand(path, where={"ward": "East Total"}).tolist() == [5, 7, 2]


def test_a_blank_is_no_use_in_a_pivot_table_and_unknown_in_a_report(file):
    rows = "Item,Jan-23,Feb-23,Mar-23,Apr-23,{} / Caps,4,,2,,6 / Gowns,1,1,3,1,6"
    assert read_demands(file(rows.format("Grand Total")), "Item")["Caps"].tolist() == [4, 0, 2, 0]
    report = read_demands(file(rows.format("Total")), "Item")["Caps"]
    np.testing.assert_array_equal(report, [4, np.nan, 2])


def test_a_row_for_each_year(file):
    months = ",".join(pd.date_range("2022", periods=12, freq="MS").strftime("%b"))
    history = read_demand(file(f"Year,{months} / 2022{',3,1' * 6} / 2023,8,5"))
    assert history.tolist() == [3, 1] * 6 + [8, 5]


def test_each_column_leaves_out_what_is_no_item(file, notes):
    path = file(
        "day,Row ID,caps,gowns,Year,Hour,Total / 2023-05-01,1,4,1,2023,9,5 / "
        "2023-05-02,2,3,x2,2023,9,3"
    )
    found = read_demands(path, each_column=True)
    assert (list(found), found["caps"].tolist()) == (["caps", "gowns"], [4, 3])
    assert "'Row ID', 'Year', 'Hour' and 'Total'" in notes(found["caps"])
    assert "'x2' in column 'gowns'" in str(found["gowns"])


def test_columns_and_labels_combine(file):
    path = file("day,site,caps,gowns / 2023-05-01,East,4,1 / 2023-05-01,West,3,2")
    expected = {"East / caps": [4], "East / gowns": [1], "West / caps": [3], "West / gowns": [2]}
    assert values(read_demands(path, "site", each_column=True)) == expected


@pytest.mark.parametrize(
    "rows",
    [
        "Day,Time,Qty / 2023-05-02,14:07:31,4 / 2023-05-06,09:12:05,3",
        "2023-05-02,14:07:31,4 / 2023-05-06,09:12:05,3",
        "Day,Time,Qty / 2023-05-02,2:07 PM,4 / 2023-05-06,9:12 AM,3",
        "Day,Month,Qty / 2023-05-02 14:07,May 2023,4 / 2023-05-06 09:12,May 2023,3",
        "时间,编码,数量 / 2023-05-02 星期二 14:07,81,4 / 2023-05-06 星期六 9:12,81,3",
    ],
)
def test_times_and_other_columns_beside_the_date(file, rows):
    assert read_demand(file(rows)).tolist() == [4, 0, 0, 0, 3]


def test_blanks_that_do_not_mean_as_above_are_not_filled(file):
    rows = "day,item,qty / 2023-05-01,caps,4 / 2023-05-02,caps,3 / 2023-05-03,,9"
    found = read_demands(file(rows), "item")
    assert (found["caps"].sum(), "names no item" in str(found[""])) == (7, True)
    subtotals = "day,qty / 2023-05-01,4 / ,3 / ,7 / 2023-05-02,1 / ,1 / ,2"
    with pytest.raises(ValueError, match="not a date"):
        read_demand(file(subtotals), sum_rows=True)
    subtotals = "i,day,qty / a,2023-05-01,4 / a,2023-05-02,3 / a,,7 / b,2023-05-01,1 / b,,1"
    assert "not a date" in str(read_demands(file(subtotals), "i", sum_rows=True)["a"])
    total = "day,qty / 2023-05-01,4 / ,3 / 2023-05-02,1 / ,1 / ,9"
    assert read_demand(file(total), sum_rows=True).tolist() == [7, 2]


def test_a_year_or_an_item_written_once_for_its_block(file):
    assert (
        read_demand(file("Year,Month,qty / 2022,Nov,4 / ,Dec,3 / 2023,Jan,5 / ,Feb,1")).sum() == 13
    )
    path = file("item,day,qty / caps,, / ,2023-05-01,4 / ,2023-05-02,3 / gowns,, / ,2023-05-01,1")
    assert values(read_demands(path, "item")) == {"caps": [4, 3], "gowns": [1]}


TWO = "Item,Jan 2023,,Feb 2023, / ,Qty,Value,Qty,Value / caps,4,40,3,30"
ONE = "Item,Jan-23,Feb-23 / caps,4,3"


@pytest.mark.parametrize(
    ("rows", "given", "words", "remedy"),
    [
        (TWO, {}, "'Qty' and 'Value'. Choose one with demand=", {"demand": "qty"}),
        (ONE, {"demand": "qty"}, "leave out demand=", {}),
        (ONE, {"count_rows": True}, "leave out count_rows=True", {}),
        (f"{ONE} / gowns,1,1", {}, "'Item' has 'caps' and 'gowns'", {"where": {"Item": "caps"}}),
        ("Item,202301,202302,202303 / caps,4,3,0", {}, "period='month'", {"period": "month"}),
        ("Item,01/02/2023,01/03/2023 / caps,4,3", {}, "dayfirst=True", {"dayfirst": True}),
        ("Item,Jan,Feb / caps,4,3", {}, "with its year", None),
        ("Item,Jan-01,Jan-02,Jan-03 / caps,4,3,1", {}, "with its year", None),
        (f"{ONE} / Item,Jan-24,Feb-24 / caps,1,1", {"sum_rows": True}, "second table", None),
        (f"{ONE} / gowns,2 boxes,1", {"sum_rows": True}, "'2 boxes' in column 'Jan-23'", None),
    ],
)
def test_refusals_of_dates_across(file, rows, given, words, remedy):
    with pytest.raises(ValueError, match=re.escape(words)):
        read_demand(file(rows), **given)
    if remedy is not None:
        assert read_demand(file(rows), **remedy).sum() == 7


def test_groups_in_a_compact_pivot_table_are_not_added_to_their_members(file):
    path = file(
        "Row Labels,Jan-23,Feb-23 / East,5,4 / caps,4,3 / gowns,1,1 / West,2,6 / masks,2,6 / "
        "Grand Total,7,10"
    )
    with pytest.raises(ValueError, match="subtotals"):
        read_demand(path, sum_rows=True)
    groups = {"Row Labels": ["East", "West"]}
    assert read_demand(path, where=groups, sum_rows=True).tolist() == [7, 10]


def test_a_pivot_table_with_dates_down_is_read_in_tabular_form(file):
    compact = "Row Labels,caps,gowns / 2022,7,2 / Nov,4,1 / Dec,3,1 / 2023,5,6 / Jan,5,6"
    with pytest.raises(ValueError, match="tabular form"):
        read_demands(file(compact), each_column=True)
    path = file(
        "Sum of Qty,,Item,, / Years,Date,caps,gowns,Grand Total / 2022,Nov,4,1,5 / ,Dec,,2,2 / "
        "2022 Total,,4,3,7 / 2023,Jan,5,6,11 / 2023 Total,,5,6,11 / Grand Total,,9,9,18"
    )
    assert values(read_demands(path, each_column=True)) == {"caps": [4, 0, 5], "gowns": [1, 2, 6]}


def test_other_dates_beside_dates_across(file):
    path = file("part,Since,Stock 2023-04-01,Jan-23,Feb-23 / a,2020-05-06,90,4,3")
    assert values(read_demands(path, "part")) == {"a": [4, 3]}
