"""Orders, open orders and stock reports as records of deliveries. All data here is synthetic."""

import numpy as np
import pandas as pd
import pytest

from swabplan.reading import read_deliveries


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


@pytest.mark.parametrize(
    "name",
    ["Still to be delivered (qty)", "Outstanding Qty", "Not received", "Noch zu liefern", "Open"],
)
def test_what_is_outstanding_is_not_what_was_received(file, notes, name):
    header = f"Purchase order,Order Quantity,{name},Open value,Net Order Value"
    record = read_deliveries(file(f"{header} / 7001,60,0,0,6 / 7002,90,25,2,9 / 7003,40,40,4,4"))
    assert record["received"].tolist() == [60, 65, 0]
    assert "not yet due" in notes(record)


def test_a_column_of_receipts_comes_first_unless_the_other_is_named(file):
    path = file("Ordered,Received,Left to deliver / 60,50,5 / 90,90,0")
    assert read_deliveries(path)["received"].tolist() == [50, 90]
    assert read_deliveries(path, outstanding="left to deliver")["received"].tolist() == [55, 90]
    with pytest.raises(ValueError, match="cannot go together"):
        read_deliveries(path, received="Received", outstanding="Left to deliver")
    with pytest.raises(ValueError, match="Row 2 has more outstanding than ordered"):
        read_deliveries(path, ordered="Received", outstanding="Ordered")


@pytest.mark.parametrize("seed", range(6))
def test_a_stock_report_pairs_each_order_within_its_site_and_by_date(tmp_path, seed):
    rng, lag = np.random.default_rng(seed), 1 + seed % 2
    months, sites, expected = pd.date_range("2022-01", periods=18, freq="MS"), [], []
    for site in "EW":
        ordered = rng.integers(10, 200, 18)
        brought = np.minimum(ordered, rng.integers(80, 250, 18))
        columns = {"year": months.year, "month": months.month, "site": site, "ordered": ordered}
        report = pd.DataFrame(columns | {"received": np.roll(brought, lag), "monthly use": 9})
        sites.append(report.drop(7))  # a report that never came
        expected += [[ordered[i], brought[i]] for i in range(18 - lag) if 7 not in (i, i + lag)]
    pd.concat(sites).sample(frac=1, random_state=rng).to_csv(
        path := tmp_path / "r.csv", index=False
    )
    with pytest.raises(ValueError, match=f"deliveries_lag={lag} .* deliveries_lag=0"):
        read_deliveries(path)
    assert sorted(read_deliveries(path, deliveries_lag=lag).to_numpy().tolist()) == sorted(expected)
    assert len(read_deliveries(path, deliveries_lag=0)) == 34


def test_a_few_generous_deliveries_are_only_reported(file, notes):
    record = read_deliveries(file("ordered,received / 60,60 / 10,12 / 90,90 / 30,30"))
    assert "More was received than ordered in row 3" in notes(record)


def test_a_supplier_named_once_for_its_orders(file):
    path = file("from,ordered,received / X,60,50 / ,20,20 / Y,90,90 / ,30,10")
    assert read_deliveries(path, where={"from": "Y"})["received"].tolist() == [90, 10]


@pytest.mark.parametrize(
    "form", ["2024-0{}", "20240{}", "20244{}", "{}", "01/0{}/2024", "0{}/01/2024"]
)
def test_periods_out_of_order(file, notes, form):
    rows = {3: "80,20", 1: "100,0", 4: "10,80", 2: "20,100", 5: "50,10"}
    lines = " / ".join(f"{form.format(n)},{row}" for n, row in rows.items())
    record = read_deliveries(file(f"period,ordered,received / {lines}"), deliveries_lag=1)
    assert record["received"].tolist() == record["ordered"].tolist() == [80, 100, 10, 20]
    assert "in the order of 'period'" in notes(record)


def test_without_clear_dates_the_order_of_the_file_is_said_to_count(file, notes):
    path = file("month,ordered,received / 11,50,0 / 12,20,50 / 1,70,20 / 2,10,70")
    record = read_deliveries(path, deliveries_lag=1)
    assert record["received"].tolist() == [50, 20, 70]
    assert "in the order of the file" in notes(record)


@pytest.mark.parametrize("items", ["A", "AB"])
@pytest.mark.parametrize("order", [1, -1])
def test_running_totals_are_not_taken_for_orders(file, items, order):
    rows = [
        f"2024-0{month}-01,{item},{100 * month * size},{(70 * month - 10) * size}"
        for month in range(1, 7)
        for size, item in enumerate(items, 1)
    ]
    path = file(" / ".join(["date,item,ordered,received", *rows[::order]]))
    with pytest.raises(ValueError, match=r"running total.*deliveries_lag=0"):
        read_deliveries(path)
    assert len(read_deliveries(path, deliveries_lag=0)) == len(rows)


def test_two_pairs_among_scattered_weeks_do_not_show_a_lag(file):
    weeks, ordered = [1, 2, 9, 10, 20, 28, 35, 41, 47], [2, 1, 3, 1, 2, 1, 2, 1, 2]
    rows = map("{},{},{}".format, weeks, ordered, [3, 2, 0, 3, 2, 2, 1, 1, 3])
    assert len(read_deliveries(file(" / ".join(["week,ordered,received", *rows])))) == 9


def test_a_few_rising_orders_are_only_reported(file, notes):
    record = read_deliveries(file("ordered,received / 100,60 / 200,140 / 300,200"))
    assert "running total" in notes(record)


def test_an_error_cell_is_named(file, notes):
    record = read_deliveries(file("ordered,received / 100,60 / 200,#VALUE! / 50,50"))
    assert "'#VALUE!' in row 3 of column 'received'" in notes(record)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("period", "2023.11 2023.12 2024.01 2024.02 2024.03"),
        ("period", "2023-P11 2023-P12 2024-P01 2024-P02 2024-P03"),
        ("period", "P8 P9 P10 P11 P12"),
        ("Fiscal period", "2023011 2023012 2024001 2024002 2024003"),
        ("YYYYMM", "202311 202312 202401 202402 202403"),
    ],
)
def test_labelled_periods_are_put_in_order(file, name, labels):
    pairs = "100,0", "20,100", "80,20", "10,80", "50,10"
    rows = [f"{labels.split()[i]},{pairs[i]}" for i in (2, 0, 3, 1, 4)]
    path = file(" / ".join([f"{name},ordered,received", *rows]))
    record = read_deliveries(path, deliveries_lag=1)
    assert record["received"].tolist() == record["ordered"].tolist() == [80, 100, 10, 20]


def test_totals_for_the_year_to_date_are_not_orders(file):
    rows = "2023-11-01,900,700 / 2023-12-01,1000,780 / 2024-01-01,100,60 / 2024-02-01,200,140"
    with pytest.raises(ValueError, match="running total"):
        read_deliveries(file(f"date,Ordered YTD,Received YTD / {rows}"))
    assert not read_deliveries(file(f"date,Ordered,Received YTD / {rows}")).attrs["repairs"]
