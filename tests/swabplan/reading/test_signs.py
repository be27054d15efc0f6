"""Telling use from receipts and moves. All data here is synthetic."""

import pytest
from samples import NORTH, daily, long_table, said

from swabplan.reading import read_demand


def test_receipts_in_a_stock_ledger_are_not_taken_for_corrections(save):
    path = save(long_table(Issue=NORTH, Receipt=[-400, -500, -600]))
    options = {"demand": "used", "sum_rows": True}
    with pytest.raises(ValueError, match=r"'Receipt' in column 'site' .* -1,500.* where="):
        read_demand(path, **options)
    assert read_demand(path, where={"site": "Issue"}, **options).sum() == NORTH.sum()
    both = read_demand(path, where={"site": ["Issue", "Receipt"]}, **options)
    assert both.sum() == NORTH.sum() - 1500


def test_issues_alone_may_all_be_negative(save):
    series = read_demand(save(daily(["40-", '"1,841.000-"', 0])))
    assert series.tolist() == [40, 1841, 0]
    assert "negative ones as use" in said(series)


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
