"""Exports whose figures are not simply each period's demand. All data here is synthetic."""

import pandas as pd
import pytest

from swabplan.reading import read_demand


@pytest.mark.parametrize(
    ("header", "arrives", "leaves"),
    [
        ("Source Location,Destination Location", "Vendors,Store", "Store,Customers"),
        ("From,To", ",Store", "Store,Ward"),
        ("FromWarehouse,ToWarehouse", "Depot,Store", "Store,Ward"),
        ("Sender,Receiver", "Depot,Store", "Store,Ward"),
        ("location_id,location_dest_id", "Depot,Store", "Store,Ward"),
        ("From,To", "Partners/Vendors,WH/Input", "WH/Stock,Partners/Customers"),
        ("Direction,Site", "Inbound,A", "Outbound,A"),
    ],
)
def test_stock_moves_in_both_directions(file, header, arrives, leaves):
    moves = ("02", arrives, 400), ("05", leaves, 30), ("12", leaves, 30), ("20", leaves, 40)
    rows = (f"2024-01-{day},Gloves,{places},{units}" for day, places, units in moves)
    path = file(" / ".join([f"Date,Product,{header},Quantity", *rows]))
    options = {"sum_rows": True, "period": "day", "gaps": "zero"}
    with pytest.raises(ValueError, match="where="):
        read_demand(path, **options)
    where = {header.split(",")[0]: leaves.split(",")[0]}
    assert read_demand(path, where=where, **options).sum() == 100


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


def test_whole_units_stay_whole_across_a_gap(file):
    path = file("date,used / 2024-01-01,5 / 2024-01-02,9 / 2024-01-05,19")
    assert read_demand(path, cumulative=True).tolist() == [4, 3, 4, 3]
    assert read_demand(path, gaps="spread").tolist() == [5, 9, 6, 7, 6]
    path = file("date,used / 2024-01-01,5 / 2024-01-02,8.5 / 2024-01-04,9.5")
    assert read_demand(path, cumulative=True).tolist() == [3.5, 0.5, 0.5]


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
