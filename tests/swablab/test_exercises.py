"""The exercises, their worked solutions and the answer checker."""

import re
from dataclasses import replace
from functools import cache

import nbformat
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from swablab import _keys
from swablab._answer_verdicts import Outcome, Verdict
from swablab._notebooks import catalogue
from swablab.exercises import Choice, Code, Number, check_answer

NOTEBOOKS = catalogue.shipped()
KEYS = _keys.keys()


def cells(name):
    return nbformat.read(NOTEBOOKS[name].with_suffix(".ipynb"), as_version=4).cells


def tagged(tag):
    return [c for name in NOTEBOOKS for c in cells(name) if tag in c.metadata.get("tags", [])]


def parameters(label):
    name = next(name for name in NOTEBOOKS if int(name[:2]) == int(label.split(".")[0]))
    return catalogue.defaults(NOTEBOOKS[name])


@cache
def key(label):
    return _keys.key(label, parameters(label))


def verdict(label, answer, given):
    return str(_keys.check_exercise(label, answer, given))


def test_each_exercise_has_a_solution_that_runs():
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
    assert all(solved.values())
    # Labels count up from 1 in each notebook, so none is lost, and each key has its exercise.
    numbers = [tuple(map(int, label.split("."))) for label in solved]
    assert all(last == 1 or (notebook, last - 1) in numbers for notebook, last in numbers)
    lessons = NOTEBOOKS.keys() - {"00_start", "24_index"}
    assert {notebook for notebook, _ in numbers} == {int(name[:2]) for name in lessons}
    assert solved.keys() - KEYS.keys() == {"13.1", "13.2", "14.1"}, "these three are open questions"


def test_four_exercises_in_five_have_a_check_and_each_model_has_one_on_code():
    text = "".join(cell.source for cell in tagged("exercise"))
    labels = re.findall(r"### Exercise (\d+\.\d+)", text)
    assert len(KEYS) >= 0.8 * len(labels)
    coded = {label.split(".")[0] for label in KEYS if isinstance(key(label), Code)}
    assert coded >= {"3", "4", "5", "6", "10", "11"}


def test_the_checker_accepts_each_worked_solution():
    asked = re.findall(r'run\.check\("([\d.]+)"', "".join(c.source for c in tagged("exercise")))
    shown = "".join(o.get("text", "") for c in tagged("solution") for o in c.get("outputs", []))
    assert sorted(asked) == sorted(KEYS)
    assert re.findall(r"Exercise ([\d.]+): correct", shown) == asked


@pytest.mark.parametrize("label", [label for label in KEYS if isinstance(key(label), Number)])
def test_a_solution_prints_a_number_that_the_check_accepts(label):
    (cell,) = (cell for cell in tagged("solution") if f'run.check("{label}"' in cell.source)
    shown = "".join(o.get("text", "") or o["data"].get("text/plain", "") for o in cell.outputs)
    found = re.findall(r"(-?\d+\.?\d*)(%?)", re.sub(r",|Exercise \S+", "", shown))
    numbers = [float(digits) / (100 if percent else 1) for digits, percent in found]
    assert "correct." in map(key(label).judge, numbers)


@pytest.mark.parametrize("label", KEYS)
def test_each_usual_mistake_gets_its_own_hint(label):
    found = key(label)
    mistakes = found.hints.items() if isinstance(found, Choice) else found.mistakes
    assert found.judge(found.right) == "correct."
    assert mistakes
    for wrong, hint in mistakes:
        assert wrong is found.right or found.judge(wrong) == f"not yet. {hint}"


@pytest.mark.parametrize("label", KEYS)
def test_no_other_answer_passes(label):
    found = key(label)
    wrong = ["", "maybe", True, [1, 2], np.nan, -12345.6, print, lambda *_: 1.0, lambda: 0]
    if isinstance(found, Number):
        wrong += [found.right + sign * max(0.06 * abs(found.right), 1e-6) for sign in (-1, 1)]
    if isinstance(found, Code):
        first = found.right(*found.trials[0])
        wrong += [lambda *_: first, lambda *given: 1.1 * np.array(found.right(*given))]
    assert [answer for answer in wrong if found.judge(answer) == "correct."] == []


def test_the_checker_follows_a_students_own_numbers():
    given = parameters("3.1") | {"order_cost": 200.0, "holding_cost_per_year": 365.0}
    assert verdict("3.1", 2000, given).endswith("correct.")
    assert "time units" in verdict("3.1", 104.7, given)
    assert "too high" in verdict("3.1", 2100, given)
    assert "one number" in verdict("3.1", "2,000", given)


def test_a_label_without_quotes_is_told_so():
    with pytest.raises(ValueError, match="needs quotes"):
        verdict(4.3, 1.0, parameters("4.3"))


def test_a_parameter_of_another_notebook_leads_to_its_namesake():
    with pytest.raises(ValueError, match="Did you mean exact_demand_rate"):
        catalogue.unused_parameters({"demand_rate"}, parameters("10.1").keys(), scenario=False)


def test_a_check_in_another_notebook_names_the_parameter_that_it_lacks():
    with pytest.raises(ValueError, match="needs the parameter 'demand_rate'"):
        verdict("5.2", 1, {})


def test_a_students_function_gets_a_reason_and_never_the_answer():
    square = Code(lambda x: x * x, [(2,), (3,)])
    assert "(3), it returns 6, which is not right" in square.judge(lambda x: 2 * x)
    assert "raises ZeroDivisionError" in square.judge(lambda x: x / 0)
    assert "returns nothing yet" in square.judge(lambda x: None)
    assert "should return 2 numbers" in replace(square, right=lambda x: (x, x)).judge(abs)
    assert "without brackets" in square.judge(4)


def test_a_right_function_may_use_up_its_arguments():
    def cost(sizes, lam, A, h):
        total = days = 0
        while sizes:
            size = sizes.pop(0)
            total, days = total + A + h * size**2 / (2 * lam), days + size / lam
        return total / days

    assert [key("3.3").judge(cost) for _ in range(2)] == ["correct."] * 2


def test_the_two_mistakes_that_the_teaching_guide_predicts_get_a_hint():
    assert "min(Q, E[x])" in key("4.1").judge(365e6 / 40e6)

    def squared_mean(lam, A, h, pi, capacity, demand):
        def delivery(q):
            return quad(capacity.sf, 0, q)[0]

        def m(q, b):
            return 2 * q * delivery(q) - delivery(q) ** 2 - 2 * lam * (A + pi * b) / h

        q = (2 * A * lam / h) ** 0.5
        for _ in range(5):
            r = demand.isf(h * delivery(q) / (pi * lam))
            q = brentq(m, 1, 5 * q, args=(quad(demand.sf, r, demand.isf(1e-12))[0],), rtol=1e-6)
        return q, r

    assert "mean of the squares" in key("6.3").judge(squared_mean)


def test_a_notebook_with_numeric_exercises_says_how_precise_to_be():
    numeric = {int(label.split(".")[0]) for label in KEYS if isinstance(key(label), Number)}
    for name in (name for name in NOTEBOOKS if int(name[:2]) in numeric):
        assert any("three significant digits" in cell.source for cell in cells(name)), name
    assert min(key(label).tolerance for label in KEYS if isinstance(key(label), Number)) >= 0.005


def test_a_lecturers_own_judge_method_decides():
    class WithinOne(Number):
        def judge(self, answer):
            return "correct." if abs(answer - self.right) <= 1 else super().judge(answer)

    own = WithinOne(10, [(20, "Halve it.")])
    assert [check_answer(own, answer) for answer in (11, 20, 50)] == [
        Verdict(Outcome.CORRECT),
        Verdict(Outcome.KNOWN_MISTAKE, "Halve it."),
        Verdict(Outcome.WRONG, "That is too high."),
    ]
