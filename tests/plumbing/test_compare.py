"""The comparison with expected results forgives rounding and names everything else."""

from pathlib import Path

import pytest

from swabkit._book import _catalogue
from swabkit._book._compare import differences


def compare(table="shape,area\nsquare,9\n", shipped=True, **changes):
    Path("tables").mkdir()
    Path("tables/areas.csv").write_text(table)
    return list(differences(_catalogue.expected("01_square") | changes, Path(), shipped=shipped))


def test_rounding_is_forgiven(project):
    assert compare("shape,area\nsquare,9.000001\n", numbers={"sides": [3, 5.999999]}) == []


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"table": "shape,area\nsquare,9.0001"}, "areas.csv, row 1, column area is 9.0001,"),
        ({"table": "shape,area\nsquare,"}, "column area is blank, expected 9.0"),
        ({"table": "shape,area\ncircle,9"}, "column shape is circle, expected square"),
        ({"table": "shape,area\nsquare"}, "row 1 has 1 cells, expected 2"),
        ({"table": "shape,area\n"}, "has 0 rows, expected 1"),
        ({"table": "shape,size\nsquare,9"}, "has the columns"),
        ({"numbers": {"sides": [3, 6.001]}}, "sides[1] is 6.001, expected 6.0"),
        ({"numbers": {"sides": ["nan", 6]}}, "sides[0] is nan"),
        ({"numbers": {"sides": [3]}}, "sides has 1 values, expected 2"),
        ({"numbers": {"sides": 3}}, "sides is 3, expected [3.0, 6.0]"),
        ({"numbers": {}}, "sides (among its numbers) was not produced"),
        ({"figures": ["square", "cube"]}, "cube (among its figures) is new"),
        ({"notebook": "03_new"}, "no expected results"),
    ],
)
def test_a_difference_is_named(project, changes, place):
    (found,) = compare(**changes)
    assert place in found


def test_a_copy_may_add_and_drop_results_but_not_change_them(project):
    found = compare(shipped=False, figures=[], numbers={"mine": 1, "sides": [3, 7]})
    assert found == ["sides[1] is 7, expected 6.0"]
