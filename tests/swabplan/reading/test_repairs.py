"""Gaps, running totals and corrections. All data here is synthetic."""

import numpy as np
import pytest
from samples import daily, said

from swabplan.reading import read_demand

NAN = np.nan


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


def test_whole_units_stay_whole_across_a_gap(file):
    path = file("date,used / 2024-01-01,5 / 2024-01-02,9 / 2024-01-05,19")
    assert read_demand(path, cumulative=True).tolist() == [4, 3, 4, 3]
    assert read_demand(path, gaps="spread").tolist() == [5, 9, 6, 7, 6]
    path = file("date,used / 2024-01-01,5 / 2024-01-02,8.5 / 2024-01-04,9.5")
    assert read_demand(path, cumulative=True).tolist() == [3.5, 0.5, 0.5]
