"""From rows to a history: ledgers, tills, and what a missing row means. All data is synthetic."""

import re

import numpy as np
import pandas as pd
import pytest

from swabplan.reading import read_demand, read_demands


def dated(header, days, cells):
    return " / ".join(
        [header, *(f"2023-{d},{c}" for d, c in zip(days.split(), cells, strict=True))]
    )


FOUR = "05-01 05-04 05-13 05-19"
LEDGER = dated("day,qty", FOUR, [-9, 2, -6, -5])
TILL = ["7101,Tea", "7102,Tea", "7104,Tea", "7105,Tea"]
COUNT = {"count_rows": True}
UNSIGNED = dated("day,type,qty", FOUR, ["Receipt,90", "Issue,8", "Issue,3", "Issue,9"])


@pytest.mark.parametrize(
    ("rows", "words", "remedy", "total"),
    [
        (LEDGER, "ledger='receipts'", {"ledger": "receipts"}, 20),
        (dated("day,qty", FOUR, ["(9)", 2, "(6)", "(5)"]), "ledger=", {"ledger": "returns"}, 18),
        (LEDGER, "ledger='returns'", {"ledger": "returns"}, 18),
        (dated("day,qty", FOUR, [500, -6, -5, 200]), "ledger=", {"ledger": "receipts"}, 11),
        (UNSIGNED, "'Receipt' as well as 'Issue'", {"where": {"type": "Issue"}}, 20),
        (UNSIGNED, "list there every value", {"where": {"type": ["Issue", "Receipt"]}}, 110),
        *[
            (dated(f"day,{name},item", FOUR, TILL), "count_rows=True", COUNT, 4)
            for name in ("Transaction", "InvoiceNo", "Belegnr.", "Order", "Kuitti", "单据号")
        ],
        (dated("", FOUR, TILL)[3:], "count_rows=True", COUNT, 4),
        (
            dated("day,Ticket", FOUR, [4, 9, 1, 2]),
            "demand=",
            {"demand": "Ticket", "sum_rows": True},
            16,
        ),
        (dated("day,item", FOUR, ["Tea"] * 4), "count_rows=True", COUNT, 4),
        (dated("day,Bill no,Paid", FOUR, ["1,5", "2,8", "3,5", "4,1"]), "count_rows", COUNT, 4),
        (
            dated("day,at,x", FOUR, ["9:01,2.50", "9:30,1.20", "8:15,3.75", "9:09,2"]),
            "prices",
            COUNT,
            4,
        ),
        (
            dated("day,at,x", FOUR, ["9:01,4417", "9:30,1202", "8:15,3751", "9:09,1202"]),
            "codes",
            COUNT,
            4,
        ),
        (dated("day,qty", FOUR, [4, 9, 1, 2]), "period='day'", {"period": "day"}, 16),
    ],
)
def test_following_a_refusals_advice_works(file, rows, words, remedy, total):
    with pytest.raises(ValueError, match=re.escape(words)) as caught:
        read_demand(file(rows))
    assert "\n" not in str(caught.value)
    history = read_demand(file(rows), **remedy)
    assert (history.sum(), history.isna().sum(), history.attrs["period"]) == (total, 0, "day")


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (dated("day,qty", FOUR, [4, 9, 1, 2]), {"ledger": "receipts"}, "there are none"),
        (dated("day,qty", FOUR, [90, -9, -1, -2]), {"ledger": "returns"}, "ledger='receipts'"),
        (LEDGER, {"ledger": "signed"}, "'receipts', 'returns'"),
        (LEDGER, {"ledger": "receipts", "cumulative": True}, "cannot go together"),
    ],
)
def test_options_that_do_not_fit(file, rows, options, words):
    with pytest.raises(ValueError, match=words):
        read_demand(file(rows), **options)


def test_a_ledger_is_known_by_the_whole_file(file):
    path = file(dated("day,item,qty", f"{FOUR} 05-20", ["a,-4", "a,-3", "a,-1", "b,50", "b,-2"]))
    with pytest.raises(ValueError, match="ledger="):
        read_demands(path, "item")
    with pytest.raises(ValueError, match="ledger="):
        read_demand(path, where={"item": "b"})
    assert read_demand(path, where={"item": "b"}, ledger="receipts").sum() == 2


def test_a_sales_list_with_codes_prices_returns_and_undated_rows(file, notes):
    cells = ["11,6,2.5,901", "12,8,2.5,902", "13,(1),2.5,901", "14,3,2.5,777"]
    rows = dated("day,InvoiceNo,Quantity,UnitPrice,CustomerID", FOUR, cells)
    history = read_demand(file(rows.replace("902 / ", "902 / NA,10,42,2.5,901 / ")))
    assert (history.sum(), len(history)) == (16, 19)
    for words in "'InvoiceNo', 'UnitPrice' and 'CustomerID'", "brackets", "42 units without a date":
        assert words in notes(history)


@pytest.mark.parametrize(
    ("days", "options", "transactions"),
    [
        ("01-17 03-08 07-21 10-04", {"sum_rows": True, "period": "month"}, True),
        ("01-17 02-20 03-16 06-24", {"sum_rows": True, "period": "month"}, True),
        ("05-01 05-01 05-02 05-02 05-04", {"sum_rows": True}, True),
        ("05-01 05-02 05-06 05-09 05-19", {}, True),
        ("01-01 03-01 07-01 10-01", {"sum_rows": True, "period": "month"}, False),
        ("01-31 03-31 06-30 10-31", {"sum_rows": True, "period": "month"}, False),
        ("01 03 07 10", {"sum_rows": True}, False),
        ("05-01 05-08 05-29 06-05", {}, False),
        ("05-01 05-02 05-04 05-05 05-08", {"sum_rows": True}, False),
    ],
)
def test_a_missing_period_is_zero_or_unknown_and_gaps_overrule(
    file, notes, days, options, transactions
):
    path = file(dated("day,qty", days, [7, 3, 8, 2, 5][: len(days.split())]))
    history = read_demand(path, **options)
    assert history.hasnans != transactions
    assert ("list of transactions" if transactions else "a report") in notes(history)
    assert read_demand(path, gaps="unknown", **options).hasnans
    assert not read_demand(path, gaps="zero", **options).hasnans


def test_a_stock_card_is_a_list_of_transactions(file):
    path = file(dated("day,In,Out,Balance", FOUR, ["50,0,50", "0,4,46", "9,0,55", "0,3,52"]))
    assert read_demand(path, demand="Out").mean() == 7 / 19


def test_advice_on_repeated_dates_names_only_columns_that_help(file):
    days = "05-01 05-01 05-01 05-02 05-02 05-09"
    cells = [f"9:0{i},{70 + i},{'AB'[i % 2]},Tea,1.{i}5,{2 + i % 3}" for i in range(6)]
    with pytest.raises(ValueError, match=r"rows 2, 3 and 4\. Add [^']*sum_rows=True\.$"):
        read_demand(file(dated("day,time,Invoice,clerk,item,price,qty", days, cells)))
    cells = [f"{site},{item},5" for site in "EW" for item in "ab"]
    path = file(dated("day,site,item,qty", "05-01 " * 4, cells))
    with pytest.raises(ValueError, match="Columns 'site' and 'item' tell them apart"):
        read_demand(path)
    assert read_demand(path, where={"site": "E", "item": "a"}).tolist() == [5]


def test_different_units_or_items_in_one_history_are_reported(file, notes):
    path = file(dated("day,item,UoM,qty", "05-01 05-02", ["caps,EA,4", "gowns,BOX,1"]))
    assert "'EA' and 'BOX'" in notes(read_demand(path))
    assert "'caps' and 'gowns'" in notes(read_demand(path))


@pytest.mark.parametrize(
    ("days", "period", "expected"),
    [
        (pd.date_range("2023-01-01", "2023-04-09"), "month", [31, 28, 31]),
        (pd.date_range("2023-01-20", "2023-04-30"), "month", [28, 31, 30]),
        (pd.date_range("2023-05-04", "2023-05-23"), "week", [7, 7]),
        (pd.bdate_range("2023-05-01", "2023-05-19"), "week", [5, 5, 5]),
        (
            pd.to_datetime(["2023-06-30", "2023-07-31", "2023-08-31", "2023-09-08"]),
            "month",
            [1] * 3,
        ),
    ],
)
def test_a_period_covered_in_part_is_left_out(file, notes, days, period, expected):
    path = file(" / ".join(["day,qty", *(f"{day.date()},1" for day in days)]))
    history = read_demand(path, sum_rows=True, period=period)
    assert history.tolist() == expected
    assert ("only in part" in notes(history)) == (sum(expected) < len(days))


@pytest.mark.parametrize(
    ("right", "wrong", "shuffled"),
    [
        ("2023-12-20", "2024-12-20", True),
        ("2023-01-09", "2022-01-09", True),
        ("2023-01-09", "2024-01-09", False),
        ("2023-07-01", "2032-07-01", False),
    ],
)
def test_a_mistyped_year_is_named_and_spares_other_items(file, right, wrong, shuffled):
    days = pd.date_range("2023-01-01", "2023-12-31").astype(str)
    rows = [f"{day},{item},5" for item in ("caps", "gowns") for day in days]
    rows = list(np.random.default_rng(0).permutation(rows)) if shuffled else rows
    rows[at := rows.index(f"{right},caps,5")] = f"{wrong},caps,5"
    found = read_demands(file(" / ".join(["day,item,qty", *rows])), "item", gaps="zero")
    assert f"Row {at + 2} has the date {wrong}" in str(found["caps"])
    assert found["gowns"].tolist() == [5] * 365


def test_a_report_from_before_1970_ends_where_its_rows_do(file):
    assert read_demand(file("month,qty / 1960-01,4 / 1960-02,3")).tolist() == [4, 3]
