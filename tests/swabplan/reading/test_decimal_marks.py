"""Numbers whose decimal mark is in doubt. All data here is synthetic."""

from samples import said

from swabplan.reading import read_demand


def test_another_column_shows_the_decimal_mark(save):
    path = save("date;used;share\n2021-03-01;2.418;7,6\n2021-03-02;2.064;7,0\n")
    series = read_demand(path, demand="used")
    assert series.tolist() == [2418, 2064]
    assert "decimal=" in said(series)
