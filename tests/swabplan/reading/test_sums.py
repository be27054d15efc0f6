"""Adding the rows that share a date, without counting any twice. All data here is synthetic."""

import numpy as np
import pytest
from samples import CLEAN, NORTH, SOUTH, WARDS, long_table, said

from swabplan.reading import read_demand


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
