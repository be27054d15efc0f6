"""Every way of saving one table must give the same series. All data here is synthetic."""

import datetime as dt
import os
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from swabplan.reading import RepairWarning, read_deliveries, read_demand, read_demands

pytestmark = pytest.mark.filterwarnings("ignore::swabplan.reading.RepairWarning")

DAYS = pd.date_range("2021-02-24", periods=9)
USED = [950, 1204, 0, 2418, 873, 1100, 12_030, 640, 1999]
NAN = np.nan


@pytest.fixture
def save(tmp_path):
    def write(content, encoding="utf-8"):
        path = tmp_path / "use.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def book(tmp_path):
    def write(merge=None, **sheets):
        workbook = openpyxl.Workbook()  # its first sheet stays empty
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
        workbook.save(tmp_path / "use.xlsx")
        return tmp_path / "use.xlsx"

    return write


def body(form="{d:%Y-%m-%d},{n}"):
    return "".join(form.format(d=d, n=n) + "\n" for d, n in zip(DAYS, USED, strict=True))


def daily(values):
    days = pd.date_range("2021-03-01", periods=len(values))
    return "date,used\n" + "".join(f"{d:%Y-%m-%d},{v}\n" for d, v in zip(days, values, strict=True))


def dated(dates, name="date"):
    return f"{name};used\n" + "".join(f"{d};{5 + i % 2}\n" for i, d in enumerate(dates))


def assert_clean(series):
    assert series.dtype == float
    assert series.to_dict() == dict(zip(DAYS, USED, strict=True))
    assert series.index.is_monotonic_increasing
    assert series.attrs["period"] == "day"


def said(result):
    return " ".join(result.attrs["repairs"])


CLEAN = "date,used\n" + body()


@pytest.mark.filterwarnings("error")
def test_a_clean_file_needs_no_repair(save):
    series = read_demand(save(CLEAN))
    assert_clean(series)
    assert series.attrs["repairs"] == []
    for fact in ("use.csv", "'used'", "'date'", "9 rows", "2021-02-24 to 2021-03-04"):
        assert fact in series.attrs["source"]


def test_repairs_come_as_one_warning_at_the_caller(save):
    with pytest.warns(RepairWarning) as caught:
        series = read_demand(save(daily([9, "", 8, -2, 7])))
    assert [warning.filename for warning in caught] == [__file__]
    assert len(series.attrs["repairs"]) == 2
    assert said(series) in str(caught[0].message)


LAYOUTS = {
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "declared separator": "sep=;\r\n" + CLEAN.replace(",", ";"),
    "padded and quoted": "date, used\n" + body('"{d:%Y-%m-%d}", " {n} "'),
    "reversed": "used,date\n" + "".join(body("{n},{d:%Y-%m-%d}").splitlines(True)[::-1]),
    "title": "Swabs, by day; draft\n\n" + CLEAN,
    "export details": "Exported,2021-04-01\nRows,9\n" + CLEAN,
    "details like data": "2021-04-01,9\n\n" + CLEAN,
    "units": "date,used\n,pieces\n" + body(),
    "footers": CLEAN + ",\nTotal 2021,21214\nPeople,77\nSource: wards 1, 2, and so on\n",
    "total on top": "date,used\nTotal,21214\n" + body(),
    "subtotal": CLEAN.replace("2021-03-01", "February total,5445\nMarch 2021,\n2021-03-01"),
    "repeated header": CLEAN.replace("2021-03-01", "\ndate,used\n2021-03-01"),
    "no header": body(),
    "number as name": "date,2021\n" + body(),
    "row numbers": pd.DataFrame({"date": DAYS, "used": USED}).to_csv(),
    "notes": "date,used,note\n" + body('{d:%Y-%m-%d},{n},"a;b;c\nd"'),
    "trailing separator": "date,used\n" + body("{d:%Y-%m-%d},{n},"),
    "same dates twice": "day,stamp,used\n" + body("{d:%d.%m.%Y},{d:%Y-%m-%d} 18:00,{n}"),
    "export date": "exported,day,used\n" + body("2021-04-01,{d:%Y-%m-%d},{n}"),
    "thousands commas": "date,used\n" + body('{d:%Y-%m-%d},"{n:,}"'),
    "thousands points": "date;used\n" + body("{d:%Y-%m-%d};{n:,}").replace(",", "."),
    "thousands spaces": "date;used\n" + body("{d:%Y-%m-%d};{n:,}").replace(",", "\u202f"),
    "apostrophes": "date;used\n" + body("{d:%Y-%m-%d};{n:,.2f}").replace(",", "’"),
    "decimal commas": "date;used, pcs\n" + body("{d:%Y-%m-%d};{n:.1f}").replace(".", ","),
    "exponents": "date,used\n" + body("{d:%Y-%m-%d},{n:E}"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(save, name):
    assert_clean(read_demand(save(LAYOUTS[name])))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[(e, "Stück") for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850")],
        ("cp1250", "Zużycie"),
        ("cp1251", "Количество тестов"),
        ("cp932", "検査実施人数"),
    ],
)
def test_encodings(save, encoding, name):
    path = save(CLEAN.replace("used", name), encoding)
    assert_clean(read_demand(path, demand=f" {name.upper()} "))
    assert name in read_demand(path, encoding=encoding).attrs["source"]
    if encoding not in ("cp850", "cp932"):  # one word of these is too little to guess from
        assert name in read_demand(path).attrs["source"]


def test_a_stray_byte_does_not_spoil_utf8(save):
    text = "date,Stück,note\n" + body("{d:%Y-%m-%d},{n},")
    assert_clean(read_demand(save(text.encode()[:-1] + b"caf\xe9"), demand="Stück"))


@pytest.mark.parametrize(
    "form",
    [
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%y-%m-%d", "%Y/%m/%d", "%Y%m%d"),
        *("%d-%b-%y", "%B %d, %Y", "%a, %d %b %Y", "%Y年%m月%d日", "%G-W%V-%u", "%d%b%Y"),
        *("%Y-%m-%dT23:30:00-05:00", "%m/%d/%Y 11:59:00 PM", "%d.%m.%Y 00:00", "%Y. %m. %d."),
        *("w/c %d/%m/%Y", "Week ending %d %b %Y"),
    ],
)
def test_date_forms(save, form):
    assert_clean(read_demand(save("date,used\n" + body('"{d:' + form + '}",{n}'))))


@pytest.mark.parametrize(
    ("dates", "period", "index"),
    [
        ("31. März 2021|1er avril 2021|2 de abril de 2021", "day", "21-03-31 21-04-01 21-04-02"),
        ("01.03.2021|02.03.2021|03.03.2021", "day", "21-03-01 21-03-02 21-03-03"),
        ("44256|44257.75", "day", "21-03-01 21-03-02"),
        ("2020-W52|2020-W53|2021W01", "week", "20-12-21 20-12-28 21-01-04"),
        ("KW 53/2020|KW 1/2021", "week", "20-12-28 21-01-04"),
        ("2020-52|2020-53|2021-01", "week", "20-12-21 20-12-28 21-01-04"),
        ("2021-03-07|2021-03-14|2021-03-22", "week", "21-03-07 21-03-14 21-03-21"),
        ("2020-12|2021-01", "month", "20-12-01 21-01-01"),
        ("Dec-20|Jan-21", "month", "20-12-01 21-01-01"),
        ("2021-01-31|2021-02-28|2021-03-31", "month", "21-01-01 21-02-01 21-03-01"),
    ],
)
def test_periods(save, dates, period, index):
    series = read_demand(save(dated(dates.split("|"))))
    assert series.attrs["period"] == period
    assert " ".join(series.index.strftime("%y-%m-%d")) == index


@pytest.mark.parametrize(
    ("text", "period", "last"),
    [
        ("Jahr;KW;Tests\n2020;53;9\n2021;1;7\nSumme;;16\n", "week", "2021-01-04"),
        ("month,year,used\nDecember,2020,9\nJanuary,2021,7\n", "month", "2021-01-01"),
        ("day,month,year,used\n2,1,2021,9\n3,1,2021,7\n", "day", "2021-01-03"),
    ],
)
def test_a_date_over_several_columns(save, text, period, last):
    series = read_demand(save(text))
    assert (series.tolist(), series.attrs["period"]) == ([9, 7], period)
    assert series.index[-1] == pd.Timestamp(last)


def test_weekly_values_in_daily_rows_are_reported(save):
    series = read_demand(save(daily([70, *[""] * 6, 63, *[""] * 6, 77])))
    assert (series.tolist(), series.attrs["period"]) == ([70, 63, 77], "week")
    assert "period='day'" in said(series)


def test_the_header_tells_weeks_from_months(save):
    for dates in (["2021-01", "2021-02"], ["202101", "202102"]):
        assert read_demand(save(dated(dates, "year_week"))).index[1] == pd.Timestamp("2021-01-11")


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_more_than_a_year_of_months_settles_the_order(save, form):
    months = pd.date_range("2020-01-01", periods=14, freq="MS")
    assert list(read_demand(save(dated(months.strftime(form)))).index) == list(months)


def test_options_settle_what_is_ambiguous(save):
    path = save(dated(["03/04/2021", "04/04/2021"]))
    assert read_demand(path, dayfirst=True).index[0] == pd.Timestamp("2021-04-03")
    assert read_demand(path, dayfirst=False).index[0] == pd.Timestamp("2021-03-01")
    path = save(daily(["2.418", "1.204"]))
    assert read_demand(path, decimal=",").tolist() == [2418, 1204]
    assert read_demand(path, decimal=".").tolist() == [2.418, 1.204]
    path = save(daily([1, 2, 3, 4, 6]))
    assert read_demand(path, cumulative=False).tolist() == [1, 2, 3, 4, 6]
    path = save(dated(["2021-03-01", "2021-03-04", "2021-03-09"]))
    assert read_demand(path, period="day", gaps="zero").tolist() == [5, 0, 0, 6, 0, 0, 0, 0, 5]
    weeks = read_demand(path, period="week", sum_rows=True)
    assert weeks.tolist() == [11, 5]
    assert "only in part" in said(weeks)


def test_another_column_shows_the_decimal_mark(save):
    path = save("date;used;share\n2021-03-01;2.418;7,6\n2021-03-02;2.064;7,0\n")
    series = read_demand(path, demand="used")
    assert series.tolist() == [2418, 2064]
    assert "decimal=" in said(series)


def test_a_header_over_two_rows(save):
    path = save("Date,Swabs,,Masks,\n,used,lost,used,lost\n" + body("{d:%Y-%m-%d},{n},1,2,3"))
    assert_clean(read_demand(path, demand="swabs used"))
    assert read_demand(path, demand="masks lost").sum() == 27
    with pytest.raises(ValueError, match="'Swabs used' and 'Masks used'"):
        read_demand(path, demand="used")


REFUSALS = [
    ("", {}, "empty"),
    ("date,used\n", {}, "no rows"),
    (b"\xd0\xcf\x11\xe0 old", {}, "Save it as CSV or xlsx"),
    (b"PK\3\4 cut short", {}, "damaged"),
    (CLEAN, {"encoding": "klingon"}, "encoding='klingon'"),
    (CLEAN, {"gaps": "skip"}, "gaps='skip'"),
    (CLEAN, {"cumulative": "no"}, "cumulative='no'"),
    (CLEAN, {"where": "a=b"}, "where="),
    (CLEAN, {"sheet": "Data"}, "text file"),
    (CLEAN, {"demand": "use"}, "In demand=..., name one of 'date' and 'used'"),
    (CLEAN, {"cumulative": True}, "cumulative=False"),
    (CLEAN + "2021-03-04,3\n", {}, "2021-03-04 is in rows 10 and 11"),
    (CLEAN.replace("2021-03-04", "2201-03-04"), {}, "Correct its year"),
    (CLEAN.replace("2021-02-28", "2021-02-30"), {}, "Row 6 has '2021-02-30'"),
    (CLEAN.replace("2021-03-04", "2021-03-4th?x"), {}, "Row 10"),
    (CLEAN.replace("2021-02-28", ""), {}, "Row 6 has nothing"),
    (CLEAN.replace("1204", "1,204"), {}, "Row 3 has more cells"),
    (CLEAN.replace("1204", '"1204'), {}, "Row 3 cannot be split"),
    ("date,used,note\n" + body("{d:%Y-%m-%d},{n},").replace("1204", "1,204"), {}, "Row 3 has more"),
    *[(daily([4, bad, 3]), {}, "Row 3 has") for bad in ("<5", "inf", "1e999", "12²", "5%", "1 2")],
    (daily(["2.418", "1.204"]), {}, "decimal="),
    (daily(["950", "1.204", "2.41", "1.311", "870", "1.002", "1.107"]), {}, "'2.41' does not"),
    (daily(["1.5", '"2,5"']), {}, "mixes decimal marks"),
    (daily([1, 2, 3, 4, 6]), {}, "cumulative=True"),
    (daily([10, 20, 30, 4, 50, 60, 70]), {}, "cumulative=True"),
    (daily([-4, -7, 2]), {}, "negative"),
    (daily([90, "(40)", 70]), {}, "write a minus sign"),
    (CLEAN.replace("2021-02-26", ""), {}, "fill the column down"),
    ("year,week,used\n2014,53,4\n2015,1,5\n2015,53,3\n", {}, "neither ISO nor MMWR"),
    (dated([202104, 202105], "Period"), {}, "period='month' or period='week'"),
    (dated(["21-Apr", "22-Apr"]), {}, "'21-Apr', which are not dates"),
    ("Fiscal Year,Month,used\n2021,Apr,5\n2021,May,4\n", {}, "fiscal years"),
    (daily([5]), {"cumulative": True}, "two values"),
    (daily([70, 80, 90, 100, 5, 15, 25]), {"cumulative": True}, "start again"),
    (dated(["03/04/2021", "04/04/2021"]), {}, "dayfirst=True"),
    (dated(["13/04/2021", "04/14/2021"]), {}, "mixes day-first and month-first"),
    (dated(["13/04/2021", "14/04/2021", "04/15/2021"]), {"dayfirst": True}, "Row 4"),
    (dated(["2021-11-03", "2021-12-03", "13/03/2021"]), {}, "swapped day and month"),
    (dated(["2021-01-01", "2021-04-01", "2021-07-01"]), {}, "period="),
    (dated(["2021-W52", "2021-W53"]), {}, "Row 3"),
    (dated([35, 36, 37], "Year"), {}, "count of days"),
    (dated([2019, 2020], "Year"), {"date": "Year"}, "not dates"),
    ("date,a,b\n" + body("{d:%Y-%m-%d},{n},1"), {}, "'a' and 'b'. Choose one with demand="),
    ("a,b,n\n2021-03-01,2021-03-02,5\n2021-03-02,2021-03-04,4\n", {}, "date="),
    ("day,a,b\n2021-03-01,1,2\nday,b,a\n2021-03-02,2,1\n", {"demand": "a"}, "second table"),
]


@pytest.mark.parametrize(("content", "options", "words"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusals_name_the_cause_on_one_line(save, content, options, words):
    with pytest.raises(ValueError, match=re.escape(words)) as caught:
        read_demand(save(content), **options)
    assert "\n" not in str(caught.value)


def test_a_short_row_is_reported(save):
    path = save("date,a,b\n2021-03-01,1,2\n2021-03-02,7\n2021-03-03,1,2\n")
    assert "too few cells in row 3" in said(read_demand(path, demand="a"))


@pytest.mark.parametrize(
    ("gaps", "expected"),
    [("unknown", [4, NAN, NAN, 9]), ("zero", [4, 0, 0, 9]), ("spread", [4, 3, 3, 3])],
)
def test_gaps(save, gaps, expected):
    text = daily([4, "n/a", 1, 9, ""]).replace("2021-03-03,1\n", "")
    series = read_demand(save(text), gaps=gaps)
    np.testing.assert_array_equal(series, expected)
    assert "2021-03-02 to 2021-03-03" in said(series)
    assert "after the last value" in said(series)


@pytest.mark.parametrize(
    ("totals", "expected", "words"),
    [
        ([100, 110, "", "", 140], [10, 10, 10, 10], "2021-03-03 to 2021-03-04"),
        ([100, 110, 12, 130, 140], [10, 10, 10, 10], "12 on 2021-03-03"),
        ([100, 110, 1200, 130, 140], [10, 10, 10, 10], "1,200 on 2021-03-03"),
        ([100, 110, 120, 1300, 140], [10, 10, 10, 10], "1,300 on 2021-03-04"),
        ([100, 0, 0, 130, 140], [10, 10, 10, 10], "0 on 2021-03-03"),
        ([1000, 110, 120, 130, 140], [10, 10, 10], "as the base"),
        ([100, 110, 120, 130, 14], [10, 10, 10], "left it out"),
        ([100, 140, 180, 190, 170, 171], [40, 24, 6, 0, 1], "-20 on 2021-03-05"),
        ([0, 1, 2, 3, 4, 5, 6, 700], [1, 1, 1, 1, 1, 1, 694], "check it"),
        ([0, 9000, 9010, 9020, 9030, 9040], [9000, 10, 10, 10, 10], "jumps from 0 to 9,000"),
    ],
)
def test_running_totals(save, totals, expected, words):
    series = read_demand(save(daily(totals)), cumulative=True)
    assert series.tolist() == expected
    assert words in said(series)


@pytest.mark.parametrize("seed", range(20))
def test_corrections_keep_the_total_and_leave_nothing_negative(save, seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(50, 200, 60)
    values[rng.choice(60, 4, replace=False)] = -rng.integers(1, 400, 4)
    series = read_demand(save(daily(values)))
    assert series.sum() == values.sum()
    assert ((series >= 0) & (series <= values.clip(min=0))).all()
    assert len(series.attrs["repairs"]) == 4


@pytest.mark.parametrize("seed", range(20))
def test_any_one_wrong_running_total_keeps_the_total(save, seed):
    rng = np.random.default_rng(seed)
    totals = rng.integers(50, 200, 20).cumsum()
    totals[1 + seed % 18] *= rng.choice([0, 0.1, 0.9, 1.1, 10])
    series = read_demand(save(daily(totals)), cumulative=True)
    assert series.sum() == pytest.approx(totals[-1] - totals[0])
    assert series.between(0, 400).all()


@pytest.mark.parametrize("values", [[7] * 20, [0] * 15 + [3, 0, 4], list(range(7)) * 2])
def test_flat_sparse_and_weekly_patterns_are_not_taken_for_running_totals(save, values):
    assert read_demand(save(daily(values))).tolist() == values


def long_table(**sites):
    rows = (
        f"2021-03-{day:02},{code:02},{site},{value}\n"
        for code, (site, values) in enumerate(sites.items())
        for day, value in enumerate(values, 1)
    )
    return "date,code,site,used\n" + "".join(rows)


def test_where(save):
    path = save(long_table(North=[5, 1], South=[7, 2], NA=[9, 3]))
    for where in ({"SITE": " south"}, {"code": 1}, {"code": "01"}, {"code": 1.0, "site": "South"}):
        assert read_demand(path, demand="used", where=where).tolist() == [7, 2]
    assert read_demand(path, demand="used", where={"site": "NA"}).tolist() == [9, 3]
    with pytest.raises(ValueError, match="'North', 'South' and 'NA'"):
        read_demand(path, demand="used", where={"site": "East"})
    with pytest.raises(ValueError, match=r"Column 'site' has .* where=.* sum_rows=True"):
        read_demand(path, demand="used")


@pytest.mark.parametrize("label", ["Total", "Austria"])
def test_sum_rows_does_not_add_a_total_to_its_parts(save, label):
    path = save(long_table(A=[5, 1, 4], B=[7, 2, 9], **{label: [12, 3, 13]}))
    with pytest.raises(ValueError, match=f"twice: the rows with '{label}'"):
        read_demand(path, demand="used", sum_rows=True)
    for sites, expected in ((["A", "B"], [12, 3, 13]), (["A", "B", label], [24, 6, 26])):
        series = read_demand(path, demand="used", sum_rows=True, where={"site": sites})
        assert series.tolist() == expected


def test_sum_rows(save):
    options = {"demand": "used", "sum_rows": True}
    path = save(long_table(A=[10] * 4, B=[20] * 4, C=[30] * 4))
    assert read_demand(path, **options).tolist() == [60] * 4
    path = save(long_table(A=[100, "", 120, 130], B=["", 50, 55, 60]))
    assert "too low" in said(read_demand(path, **options))
    assert read_demand(path, cumulative=True, **options).tolist() == [10, 15, 15]


WARDS = dict(zip("ABCDEF", np.random.default_rng(1).integers(20, 90, (6, 28)), strict=True))
NORTH, SOUTH = (sum(WARDS[ward] for ward in wards) for wards in ("ABC", "DEF"))


@pytest.mark.parametrize(
    ("totals", "named"),
    [
        ({"North": NORTH, "South": SOUTH, "England": NORTH + SOUTH}, "England"),
        ({"North": NORTH + 1, "South": SOUTH + 2, "England": NORTH + SOUTH + 4}, "England"),
        ({"CH": NORTH + SOUTH, "FL": NORTH % 2, "CHFL": NORTH + SOUTH + NORTH % 2}, "CHFL"),
        ({"North": NORTH, "South": SOUTH}, "(North|South)"),
        ({"North": NORTH}, "North"),
    ],
)
def test_sum_rows_finds_nested_totals_and_subtotals(save, totals, named):
    with pytest.raises(ValueError, match=f"twice: the rows with '{named}'"):
        read_demand(save(long_table(**WARDS, **totals)), demand="used", sum_rows=True)


@pytest.mark.parametrize("seed", range(12))
def test_sum_rows_adds_unrelated_sites_however_alike_or_sparse(save, seed):
    rng = np.random.default_rng(seed)
    sites = rng.poisson([0.1, 1, 500][seed % 3], (3 + 4 * seed, 28))
    sites[1] = sites[0]
    path = save(long_table(**{f"site {i}": values for i, values in enumerate(sites)}))
    assert read_demand(path, demand="used", sum_rows=True).tolist() == list(sites.sum(axis=0))


def test_sum_rows_reports_copied_and_negative_rows(save):
    series = read_demand(save(CLEAN + "2021-03-04,1999\n2021-03-03,40-\n"), sum_rows=True)
    assert series.tolist()[-2:] == [600, 3998]
    assert "copies of earlier rows in row 11" in said(series)
    assert "-40 from row 12" in said(series)


def test_receipts_in_a_stock_ledger_are_not_taken_for_corrections(save):
    path = save(long_table(Issue=NORTH, Receipt=[-400, -500, -600]))
    options = {"demand": "used", "sum_rows": True}
    with pytest.raises(ValueError, match=r"'Receipt' in column 'site' .* -1,500.* where="):
        read_demand(path, **options)
    assert read_demand(path, where={"site": "Issue"}, **options).sum() == NORTH.sum()
    both = read_demand(path, where={"site": ["Issue", "Receipt"]}, **options)
    assert both.sum() == NORTH.sum() - 1500


@pytest.mark.parametrize("order", [1, -1])
def test_fiscal_years_are_known_by_their_order(save, order):
    months = pd.date_range("2020-04-01", periods=24, freq="MS")[::order]

    def table(lag):
        rows = (f"{d.year - (d.month <= lag)},{d:%b},{5 + d.month % 2}\n" for d in months)
        return save("Year,Month,used\n" + "".join(rows))

    assert list(read_demand(table(lag=0)).index) == sorted(months)
    with pytest.raises(ValueError, match="fiscal years"):
        read_demand(table(lag=3))


def test_an_item_without_rows_is_idle_to_the_end_of_the_table(save):
    text = "date,item,used\n" + "".join(f"2021-03-{day:02},swabs,9\n" for day in range(1, 32))
    text += "".join(f"2021-{month:02}-02,gowns,40\n" for month in (1, 2, 3))
    path = save(text + "2201-03-01,masks,1\n")
    gowns = read_demands(path, "item", gaps="zero")["gowns"]
    assert list(gowns.index) == list(pd.date_range("2021-01-02", "2021-03-31"))
    assert gowns.sum() == 120
    assert "2021-03-03 to 2021-03-31" in said(gowns)
    assert gowns.equals(read_demand(path, where={"item": "gowns"}, gaps="zero"))
    assert read_demand(path, where={"item": "gowns"}).tolist() == [40, 40, 40]


def test_an_item_named_only_in_its_first_row_is_filled_down_and_reported(save):
    path = save("item,date,used\ngowns,2021-03-01,4\n,2021-03-02,5\n,2021-03-03,3\n")
    assert "same as above" in said(read_demand(path, where={"item": "gowns"}))
    assert read_demands(path, "item")["gowns"].tolist() == [4, 5, 3]


def test_issues_alone_may_all_be_negative(save):
    series = read_demand(save(daily(["40-", '"1,841.000-"', 0])))
    assert series.tolist() == [40, 1841, 0]
    assert "negative ones as use" in said(series)


def test_read_demands_keeps_one_item_s_fault_from_the_others(save):
    text = long_table(B=[5, 1], A=[7, "lots"], C=[3, -1]) + "2021-03-03,0,b ,4\nTotal,,,19\n"
    with pytest.warns(RepairWarning, match="'C': Set the correction") as caught:
        found = read_demands(save(text), "site", demand="used")
    assert len(caught) == 1
    assert list(found) == ["B", "A", "C"]
    assert found["B"].tolist() == [5, 1, 4]
    assert found["C"].tolist() == [2, 0]
    assert isinstance(found["A"], ValueError)
    assert "'lots'" in str(found["A"])


def test_workbook(book):
    rows = [["Title"], [], [None, "date", "used", "ok"]]
    rows += [[None, day, used, True] for day, used in zip(DAYS, USED, strict=True)]
    assert_clean(read_demand(book(Notes=[["Made", dt.date(2021, 4, 1)]], Data=rows)))
    other = [["date", "used"], [dt.date(2021, 3, 1), 2.418], [dt.date(2021, 3, 2), 1]]
    path = book(Data=rows, Other=other)
    with pytest.raises(ValueError, match=r"'Data' and 'Other'.*sheet="):
        read_demand(path)
    assert read_demand(path, sheet="other").tolist() == [2.418, 1]
    assert_clean(read_demand(path, sheet=1))


def test_a_merged_date_belongs_to_each_of_its_rows(book):
    rows = [["date", "used"], [dt.date(2021, 3, 1), 4], [None, 5], [dt.date(2021, 3, 2), 6]]
    assert read_demand(book(Data=rows, merge="A2:A3"), sum_rows=True).tolist() == [9, 6]


def test_size_limits(tmp_path, book):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(ValueError, match="limit of 200 MB"):
        read_demand(tmp_path / "big.csv")
    path = book(Data=[["date", "used"]])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as part,
    ):
        part.writelines([b" " * 1_000_000] * 201)
    with pytest.raises(ValueError, match="unpacks to 201"):
        read_demand(path)
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["AZ1000000"] = 1
    workbook.save(path)
    with pytest.raises(ValueError, match="1,000,000 rows and 52 columns"):
        read_demand(path)


@pytest.mark.parametrize(
    "text",
    [
        "ordered,received\n1500,1500\n900,0\n700,650.5\n",
        "Lieferungen\n\nGeliefert;Bestellt\n1.500;1.500\n0;900\n650,5;700\n;800\nEnde;\n",
        "Order no,Ordered,Delivered\n1,1500,1500\n2,900,0\n3,700,650.5\nTotal,3100,2150.5\n",
        "ordered,received\n1500,1500\n900,0\n700,650.5\n3100,2150.5\n",
        "by,ordered,received\nA,1500,1500\nA,900,0\nSum A,2400,1500\nTotal Care,700,650.5\n",
    ],
)
def test_deliveries(save, text):
    frame = read_deliveries(save(text))
    assert frame.to_dict("list") == {"ordered": [1500, 900, 700], "received": [1500, 0, 650.5]}
    assert bool(frame.attrs["repairs"]) == (text.count("\n") > 4)


def test_deliveries_with_options_and_faults(save):
    path = save("by,a,b\nX,5,4\nY,6,-1\nZ,12 boxes,some\nX,7,7\n")
    with pytest.raises(ValueError, match="ordered="):
        read_deliveries(path)
    assert read_deliveries(path, "a", "b", {"by": "x"}).to_numpy().tolist() == [[5, 4], [7, 7]]
    for supplier, words in (("Y", "negative"), ("Z", "Row 4 has '12 boxes'")):
        with pytest.raises(ValueError, match=words):
            read_deliveries(path, "a", "b", {"by": supplier})


@pytest.mark.skipif("SWABKIT_DATA" not in os.environ, reason="SWABKIT_DATA is not set")
@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        ("de_rki_weekly.csv", {"demand": "tests_total"}, 152_447_539),
        ("it_dpc_national.csv", {"demand": "tamponi", "cumulative": True}, 284_345_373),
    ],
)
def test_published_files(name, options, total):
    series = read_demand(Path(os.environ["SWABKIT_DATA"], name), **options)
    assert series.sum() == total
    assert series.between(0, 3e6).all()
