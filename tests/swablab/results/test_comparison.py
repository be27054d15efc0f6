"""The comparison with expected results forgives rounding and names everything else."""

from pathlib import Path

import pytest

from swablab._notebooks import catalogue
from swablab._results.comparison import compare_with_committed
from swablab._results.run_results import RunResults


def compared(table="shape,area\nsquare,9\n", shipped=True, **changes):
    Path("tables").mkdir(exist_ok=True)
    Path("tables/areas.csv").write_text(table)
    results = RunResults.from_json(catalogue.expected("01_square") | changes)
    return compare_with_committed(results, Path(), shipped=shipped)


def compare(*table, **changes):
    return compared(*table, **changes).disagreements


def test_rounding_is_forgiven(project):
    assert compare("shape,area\nsquare,9.000001\n", numbers={"sides": [3, 5.999999]}) == []


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"table": "shape,area\nsquare,9.0001"}, "areas.csv, row 1, column area is 9.0001,"),
        ({"table": "shape,area\nsquare,"}, "column area is blank, expected 9.0"),
        ({"table": "shape,area\ncircle,9"}, "column shape is circle, expected square"),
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


OLD = "shape,side,area\nsquare,3,9.0\nsquare,4,16.0\ncube,3,54.0\n"


@pytest.mark.parametrize(
    "rewritten",
    [
        "note,area,shape,side\na,9,square,3\nb,16,square,4\nc,54,cube,3",
        "shape,side,area\ncube,3,54\nsquare,4,16\nsquare,3,9",
        "shape,side,area\nsquare,2,4\nsquare,3,9\nsquare,4,16\ncube,3,54",
        "shape,side,area\nsquare,4,16",
        "shape,side,area\ncircle,1,3.14\nsquare,4,16\ncube,3,54",
        "figure,side,area\nsquare,3,9\nsquare,4,16\ncube,3,54",
    ],
    ids=["columns", "order", "more rows", "fewer rows", "another row", "heading"],
)
def test_an_old_copy_agrees_with_a_rewritten_table_unless_a_number_is_wrong(project, rewritten):
    (catalogue.expected_dir("01_square") / "areas.csv").write_text(rewritten)
    assert compare(OLD, shipped=True)
    assert compare(OLD, shipped=False) == []
    for wrong, shown in ("16.1", "16.1"), ("", "blank"):
        (found,) = compare(OLD.replace("16.0", wrong), shipped=False)
        assert found == f"areas.csv, row 2, column area is {shown}, expected 16"


def test_a_wrong_number_cannot_pass_for_a_new_label(project):
    (catalogue.expected_dir("01_square") / "areas.csv").write_text("area,side\n9,3\n16,4")
    (found,) = compare("area,side\n9,3\n17,4", shipped=False)
    assert "row 2, column area is 17" in found


def test_what_a_copy_cannot_be_compared_in_is_named(project):
    found = compared("shape,area,note\nsquare,9,x", shipped=False, numbers={"sides": [3, 4, 5]})
    assert (found.disagreements, found.numbers_compared) == ([], 1)
    assert found.ignored == [
        "sides has 3 values, expected 2",
        "areas.csv has the columns ['shape', 'area', 'note'], expected ['shape', 'area']",
    ]
