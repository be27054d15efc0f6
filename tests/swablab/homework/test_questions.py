"""Each question that can be assigned, over a made-up class."""

import re
from dataclasses import replace
from functools import cache
from inspect import cleandoc
from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

import swabkit
from swablab import _keys
from swablab._answers.question_keys import make_key
from swablab._course.homework.sampling import draw_numbers, draw_trials

QUESTIONS = _keys.questions()
CODE = [label for label, question in QUESTIONS.items() if question.trial]
NUMERIC = [label for label in QUESTIONS if label not in CODE]


@cache
def drawn(label):
    question = QUESTIONS[label]
    numbers = [draw_numbers(question, label, f"{n:05}", "a secret") for n in range(100)]
    return [(own, make_key(question, label, own)) for own in numbers]


def solved(label, numbers):
    names = {"np": np, "stats": stats, "quad": quad, "brentq": brentq, "swabkit": swabkit}
    names |= numbers
    exec(cleandoc(QUESTIONS[label].solution), names)
    return names


@pytest.mark.parametrize("label", QUESTIONS)
def test_the_text_shows_each_number_and_no_other(label):
    question = QUESTIONS[label]
    assert set(re.findall(r"\{\{(\w+)\}\}", question.text)) == set(question.numbers)


@pytest.mark.parametrize("label", QUESTIONS)
def test_the_text_defines_what_it_takes_from_the_chapter(label):
    text = cleandoc(QUESTIONS[label].text)
    definitions = {
        r"\$G\b": "G(Q) =",
        r"E\[z": r"z = \min(Q, x)",
        r"b\(R\)": "b(R) =",
        r"\bEOQ\b": "(EOQ)",
        "protection interval": "*protection interval*",
    }
    needed = [definition for term, definition in definitions.items() if re.search(term, text)]
    needed += [f"*{name}*" for name in re.findall(r"(?:Model|Algorithm) \d", text)]
    assert [definition for definition in needed if definition not in text] == []
    assert "\n\n    " not in text, "Markdown would show that paragraph as code"


@pytest.mark.parametrize("label", CODE)
def test_the_text_names_each_argument(label):
    question = QUESTIONS[label]
    arguments = re.findall(r"^def \w+\((.*)\)", cleandoc(question.solution), re.MULTILINE)[-1]
    marked = " ".join(re.findall(r"`.+?`|\$.+?\$", question.text))
    assert set(arguments.split(", ")) <= set(re.findall(r"\w+", marked))


@pytest.mark.parametrize("label", NUMERIC)
def test_the_worked_solution_is_right_for_each_student(label):
    for numbers, key in drawn(label)[:25]:
        assert solved(label, numbers)["answer"] == pytest.approx(key.right, rel=key.tolerance / 2)


@pytest.mark.parametrize("label", NUMERIC)
def test_a_friends_answer_is_wrong_and_so_is_each_mistake(label):
    keys = [key for _, key in drawn(label)]
    shared = [mine.judge(yours.right) == "correct." for mine, yours in combinations(keys, 2)]
    assert np.mean(shared) < 0.02
    hinted = [key.judge(wrong) for key in keys for wrong, _ in key.mistakes]
    assert hinted
    assert "correct." not in hinted


@pytest.mark.parametrize("label", CODE)
def test_unseen_trials_pass_the_worked_solution_and_no_remembered_result(label):
    question = QUESTIONS[label]
    name = re.findall(r"^def (\w+)", cleandoc(question.solution), re.MULTILINE)[-1]
    numbers, key = drawn(label)[0]
    trials = [trial for secret in "ab" for trial in draw_trials(question, label, secret)]
    unseen = replace(key, trials=trials, mistakes=[])
    assert unseen.judge(solved(label, numbers)[name]) == "correct."
    assert unseen.judge(lambda *_: key.right(*key.trials[0])) != "correct."


def test_the_grid_that_the_fill_rate_question_allows_is_accurate_enough():
    def on_a_grid(Q, R, capacity, demand):
        u = np.linspace(0, Q, 200)
        return np.average(demand.cdf(R + u), weights=capacity.sf(u))

    question = QUESTIONS["10.3"]
    trials = [trial for n in range(25) for trial in draw_trials(question, "10.3", str(n))]
    assert replace(question.key(), trials=trials).judge(on_a_grid) == "correct."


def test_the_implied_backorder_cost_gives_back_the_printed_policy():
    for own, key in drawn("8.3")[:25]:
        rate, h, Q, b = (own[name] for name in ("rate", "h", "Q", "b"))
        problem = swabkit.Problem(
            demand_rate=rate,
            order_cost=h * Q**2 / (2 * rate) - key.right * b,
            holding_cost=h,
            backorder_cost=key.right,
            lead_time_demand=stats.uniform(0, own["top"]),
        )
        best = swabkit.solve(problem)
        assert (best.order_quantity, best.backorders) == pytest.approx((Q, b), rel=1e-5)


def test_an_array_of_one_number_is_that_number():
    key = drawn("3.1")[0][1]
    assert key.judge(np.array([key.right])) == "correct."
    assert "one number" in key.judge(np.array([key.right] * 2))
