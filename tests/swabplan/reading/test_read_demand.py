"""`read_demand` and `read_demands` as a whole: their options, warnings and refusals.

All data here is synthetic, but for the published files at the end.
"""

import os
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest
from samples import CLEAN, assert_clean, body, daily, dated, long_table, said

from swabplan.reading import RepairWarning, read_demand, read_demands


def test_a_clean_file_needs_no_repair(save):
    with warnings.catch_warnings(action="error"):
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
