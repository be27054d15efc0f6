"""From cells to dates, and the periods that they name. All data here is synthetic."""

import re

import pandas as pd
import pytest
from samples import assert_clean, body, dated

from swabplan.reading import read_demand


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
    fields = re.sub(r"%-?\w", r"{d:\g<0>}", form)  # on Windows, strftime cannot pass on 年
    assert_clean(read_demand(save("date,used\n" + body('"' + fields + '",{n}'))))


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


def test_the_header_tells_weeks_from_months(save):
    for dates in (["2021-01", "2021-02"], ["202101", "202102"]):
        assert read_demand(save(dated(dates, "year_week"))).index[1] == pd.Timestamp("2021-01-11")


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_more_than_a_year_of_months_settles_the_order(save, form):
    months = pd.date_range("2020-01-01", periods=14, freq="MS")
    assert list(read_demand(save(dated(months.strftime(form)))).index) == list(months)


@pytest.mark.parametrize("order", [1, -1])
def test_fiscal_years_are_known_by_their_order(save, order):
    months = pd.date_range("2020-04-01", periods=24, freq="MS")[::order]

    def table(lag):
        rows = (f"{d.year - (d.month <= lag)},{d:%b},{5 + d.month % 2}\n" for d in months)
        return save("Year,Month,used\n" + "".join(rows))

    assert list(read_demand(table(lag=0)).index) == sorted(months)
    with pytest.raises(ValueError, match="fiscal years"):
        read_demand(table(lag=3))


@pytest.mark.parametrize(
    ("rows", "first"),
    [  # In the CDC's calendar, 2014 week 53 ends on 3 January 2015.
        ("YEAR,WEEK,tests / 2014,52,4 / 2014,53,5 / 2015,1,3", "2014-12-21"),
        ("MMWR year,MMWR week,tests / 2015,52,4 / 2016,1,5 / 2016,2,3", "2015-12-27"),
        ("YEAR,WEEK,tests / 2015,52,4 / 2015,53,5 / 2016,1,3", "2015-12-21"),  # ISO
    ],
)
def test_us_health_weeks(file, rows, first):
    history = read_demand(file(rows))
    assert history.tolist() == [4, 5, 3]
    assert list(history.index) == list(pd.date_range(first, periods=3, freq="7D"))
