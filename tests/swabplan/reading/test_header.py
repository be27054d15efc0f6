"""Finding the header among titles, notes and footers. All data here is synthetic."""

import pandas as pd
import pytest
from samples import CLEAN, DAYS, USED, assert_clean, body, said

from swabplan.reading import read_demand
from swabplan.reading._header import load_table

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


def test_a_header_over_two_rows(save):
    path = save("Date,Swabs,,Masks,\n,used,lost,used,lost\n" + body("{d:%Y-%m-%d},{n},1,2,3"))
    assert_clean(read_demand(path, demand="swabs used"))
    assert read_demand(path, demand="masks lost").sum() == 27
    with pytest.raises(ValueError, match="'Swabs used' and 'Masks used'"):
        read_demand(path, demand="used")


def test_a_short_row_is_reported(save):
    path = save("date,a,b\n2021-03-01,1,2\n2021-03-02,7\n2021-03-03,1,2\n")
    assert "too few cells in row 3" in said(read_demand(path, demand="a"))


def test_a_plain_table_needs_no_dates(file):
    table = load_table(file("Our items / item,stock,may / caps,4,1 / gowns,,2"), ["item"], {})
    assert table.names == ["item", "stock", "may"]
    assert table.numbers([table.find("Stock", "items")], None)[0][0] == 4
