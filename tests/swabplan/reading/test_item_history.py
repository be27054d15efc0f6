"""Picking one item's rows, and making its history. All data here is synthetic."""

import pandas as pd
import pytest
from samples import daily, long_table, said

from swabplan.reading import read_demand, read_demands


def test_weekly_values_in_daily_rows_are_reported(save):
    series = read_demand(save(daily([70, *[""] * 6, 63, *[""] * 6, 77])))
    assert (series.tolist(), series.attrs["period"]) == ([70, 63, 77], "week")
    assert "period='day'" in said(series)


def test_where(save):
    path = save(long_table(North=[5, 1], South=[7, 2], NA=[9, 3]))
    for where in ({"SITE": " south"}, {"code": 1}, {"code": "01"}, {"code": 1.0, "site": "South"}):
        assert read_demand(path, demand="used", where=where).tolist() == [7, 2]
    assert read_demand(path, demand="used", where={"site": "NA"}).tolist() == [9, 3]
    with pytest.raises(ValueError, match="'North', 'South' and 'NA'"):
        read_demand(path, demand="used", where={"site": "East"})
    with pytest.raises(ValueError, match=r"Column 'site' has .* where=.* sum_rows=True"):
        read_demand(path, demand="used")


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


@pytest.mark.parametrize(
    ("name", "usual", "empty", "noted"),
    [
        ("stock", 50, 0, True),
        ("Qty on hand", 50, -2, True),
        ("Days out of stock", 0, 1, True),
        ("stock", 0, 0, False),
        ("Stock received", 50, 0, False),
    ],
)
def test_days_out_of_stock(file, notes, name, usual, empty, noted):
    cells = [f"10,{usual}"] * 100 + [f"0,{empty}"] * 10 + [f"10,{usual}"] * 10
    rows = map("{:%F},{}".format, pd.date_range("2024", periods=120), cells)
    said = notes(read_demand(file(" / ".join([f"date,used,{name}", *rows])), demand="used"))
    assert ("ran out on 10 dates (2024-04-10" in said) == ("understates" in said) == noted
