"""Write a student's notebook, with or without the solutions."""

import ast
import json
import re
from collections.abc import Mapping
from inspect import cleandoc
from typing import Any

from swablab._answers.forms import SHEET_FORMAT_VERSION, form_of
from swablab._course.homework.questions import PLACEHOLDER
from swablab._course.homework.record import AssignmentRecord
from swablab.exercises import Choice, Code, Number, Question, QuestionKey

IMPORTS = """\
import numpy as np
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

import swabkit"""
_OPENING = """\
# {title} for `{student}`

The numbers in these questions are your own. Run the first cell, and then answer each question in
the cell below it. Keep a question's work in that cell, since the next may give the same names other
values. Give each number to at least three significant digits. A function will be tried on inputs
that you have not seen, so use its arguments.

Keep each `run.check` line, because it hands your answer in. {check}

The notebook will be run afresh, with nobody at the keyboard and no other file beside it. So restart
the kernel and run all the cells before you save it, and submit it as `{student}.ipynb`."""
_FORM_ONLY = "It tells you whether the answer has the\nright form, and not whether it is right."
_HINTS = "Where it can, it also tells you whether\nthe answer is right, and hints at a mistake."
# A number may come out as 1, and the unit after it must then lose its s.
_ONE_WITH_PLURAL = re.compile(r"(?<![\d.,])\b(1\s+(?:day|dollar|kit|swab|unit|week|year))s\b")


def sheet_text(
    record: AssignmentRecord,
    student: str,
    questions: Mapping[str, Question],
    keys: Mapping[str, QuestionKey],
    *,
    solved: bool,
) -> str:
    """The text of an .ipynb file. It is the same for the same record."""
    opening = _OPENING.format(
        title="Solutions" if solved else "Assignment",
        student=student,
        check=_HINTS if record.hints else _FORM_ONLY,
    )
    cells = [("markdown", opening), ("code", _setup_code(record, student, keys))]
    for label, question in questions.items():
        numbers = record.numbers[student][label]
        text = _question_text(question, keys[label], numbers)
        cells.append(("markdown", f"## Exercise {label}: {question.title}\n\n{text}"))
        given = "".join(f"{name} = {value!r}\n" for name, value in numbers.items())
        work, answer_name = answer_code(label, question, keys[label], solved=solved)
        cells.append(("code", f'{given}\n{work}\nrun.check("{label}", {answer_name})'.lstrip()))

    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    origin = {"format_version": SHEET_FORMAT_VERSION, "assignment": record.name, "student": student}
    notebook = {
        "cells": [_cell(position, kind, source) for position, (kind, source) in enumerate(cells)],
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}, "swabkit": origin},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def answer_code(
    label: str, question: Question, key: QuestionKey, *, solved: bool
) -> tuple[str, str]:
    """The code that gives the answer, or leaves room for it; and the answer's name."""
    solution = _solution_code(question)
    if not isinstance(key, Code):
        if not solved:
            return "answer = None", "answer"
        right = float(key.right) if isinstance(key, Number) else key.right
        return solution or f"answer = {right!r}", "answer"

    functions = [node for node in ast.parse(solution).body if isinstance(node, ast.FunctionDef)]
    if not (functions and question.trial and key.trials):
        raise ValueError(
            f"exercise {label} asks for a function. Give it a solution that defines one, a trial "
            "that draws unseen arguments, and at least one trial in its key."
        )
    function = functions[-1]
    starter = (
        f"def {function.name}({ast.unparse(function.args)}):\n    return None  # your code here"
    )
    return f"{solution if solved else starter}\n\n", function.name


def _solution_code(question: Question) -> str:
    solution = question.solution.strip("\n")
    try:
        ast.parse(solution)
    except IndentationError:  # it is indented as a whole, to suit the file that it stands in
        return cleandoc(question.solution)
    return solution


def _setup_code(record: AssignmentRecord, student: str, keys: Mapping[str, QuestionKey]) -> str:
    lines = [
        IMPORTS,
        "from swablab.assignment import Assignment",
        "",
        "run = Assignment(",
        f"    student={student!r},",
        "    forms={",
    ]
    for label, key in keys.items():
        is_lecturers_own = record.exercises[label] is not None  # whose key stays private
        if record.hints and not is_lecturers_own:
            form = {"hints_for": record.numbers[student][label]}
        else:
            form = form_of(key)
        lines.append(f"        {label!r}: {form!r},")
    lines += ["    },", f"    format_version={SHEET_FORMAT_VERSION},", ")"]
    return "\n".join(lines)


def _question_text(question: Question, key: QuestionKey, numbers: Mapping[str, Any]) -> str:
    text = PLACEHOLDER.sub(lambda match: _format_value(numbers[match[1]]), cleandoc(question.text))
    text = _ONE_WITH_PLURAL.sub(r"\1", text)
    if isinstance(key, Choice):
        options = ", ".join(f'`"{option}"`' for option in form_of(key)["options"])
        text += f"\n\nAnswer with one of {options}."
    return text


def _format_value(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return f"{value:,}" if type(value) in (int, float) else str(value)


def _cell(position: int, kind: str, source: str) -> dict[str, Any]:
    cell: dict[str, Any] = {
        "cell_type": kind,
        "id": f"cell-{position}",
        "metadata": {},
        "source": source.splitlines(keepends=True),
    }
    if kind == "code":
        cell |= {"execution_count": None, "outputs": []}
    return cell
