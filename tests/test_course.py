"""The exercises, their worked solutions and the answer checker."""

import re

import nbformat
import pytest

from swabkit._book import _answers, _catalogue

NOTEBOOKS = _catalogue.shipped()


def cells(name):
    return nbformat.read(NOTEBOOKS[name].with_suffix(".ipynb"), as_version=4).cells


def tagged(tag):
    return [c for name in NOTEBOOKS for c in cells(name) if tag in c.metadata.get("tags", [])]


def parameters(label):
    name = next(name for name in NOTEBOOKS if int(name[:2]) == int(label.split(".")[0]))
    return _catalogue.defaults(NOTEBOOKS[name])


def test_each_of_at_least_20_exercises_has_a_solution_that_runs():
    solved = {}
    for name in NOTEBOOKS:
        for cell in cells(name):
            tags = cell.metadata.get("tags", [])
            if heading := re.search(r"### Exercise (\d+\.\d+)", cell.source):
                assert "exercise" in tags
                assert heading[1] not in solved
                solved[label := heading[1]] = False
            elif "solution" in tags and cell.cell_type == "code":
                solved[label] = True
    assert len(solved) >= 20
    assert all(solved.values())


def test_the_checker_accepts_each_worked_solution():
    asked = re.findall(r'run\.check\("([\d.]+)"', "".join(c.source for c in tagged("exercise")))
    shown = "".join(o.get("text", "") for c in tagged("solution") for o in c.get("outputs", []))
    assert sorted(asked) == sorted(_answers.ANSWERS)
    assert re.findall(r"Exercise ([\d.]+): correct", shown) == asked


@pytest.mark.parametrize("label", _answers.ANSWERS)
def test_each_usual_mistake_gets_its_own_hint(label):
    given = parameters(label)
    for wrong, hint in _answers.ANSWERS[label](given)[1]:
        assert _answers.verdict(label, wrong, given).endswith(f"not yet. {hint}")


def test_the_checker_follows_a_students_own_numbers():
    given = parameters("3.1") | {"order_cost": 200.0, "holding_cost_per_year": 365.0}
    assert _answers.verdict("3.1", 2000, given).endswith("correct.")
    assert "time units" in _answers.verdict("3.1", 104.7, given)
    assert "too high" in _answers.verdict("3.1", 2100, given)
    assert "one number" in _answers.verdict("3.1", "2,000", given)
