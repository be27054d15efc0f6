"""Write a student's notebook, with or without the solutions."""

import ast
import json
import re
from collections.abc import Mapping
from inspect import cleandoc
from typing import Any

import numpy as np

from swablab._course.homework.collector import packed, unpacked
from swablab._course.homework.questions import PLACEHOLDER
from swablab._course.homework.record import FORMAT_VERSION, Record
from swablab.exercises import Choice, Code, Number, Question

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


def sheet(
    record: Record,
    student: str,
    questions: Mapping[str, Question],
    keys: Mapping[str, Number | Choice | Code],
    *,
    solved: bool,
) -> str:
    """The text of an .ipynb file. It is the same for the same record."""
    numbers, forms = record.numbers[student], []
    for label, key in keys.items():
        hinted = record.hints and not record.exercises[label]  # a lecturer's key stays private
        form = {"hints_for": numbers[label]} if hinted else _form(key)
        forms.append(f"        {label!r}: {form!r},\n")
    opening = _OPENING.format(
        title="Solutions" if solved else "Assignment",
        student=student,
        check=_HINTS if record.hints else _FORM_ONLY,
    )
    setup = (
        f"{IMPORTS}\nfrom swablab.assignment import Assignment\n\nrun = Assignment(\n"
        f"    student={student!r},\n    forms={{\n{''.join(forms)}    }},\n"
        f"    format_version={FORMAT_VERSION},\n)"
    )
    cells = [("markdown", opening), ("code", setup)]
    for label, question in questions.items():
        text = _text(question, keys[label], numbers[label])
        cells.append(("markdown", f"## Exercise {label}: {question.title}\n\n{text}"))
        given = "".join(f"{name} = {value!r}\n" for name, value in numbers[label].items())
        work, name = answer_code(label, question, keys[label], solved=solved)
        cells.append(("code", f'{given}\n{work}\nrun.check("{label}", {name})'.lstrip()))
    stamp = {"format_version": FORMAT_VERSION, "assignment": record.name, "student": student}
    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    notebook = {
        "cells": [_cell(place, *cell) for place, cell in enumerate(cells)],
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}, "swabkit": stamp},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def answer_code(
    label: str, question: Question, key: Number | Choice | Code, *, solved: bool
) -> tuple[str, str]:
    """The code that gives the answer, or leaves room for it; and the answer's name."""
    try:
        ast.parse(solution := question.solution.strip("\n"))
    except IndentationError:  # it is indented as a whole, to suit the file that it stands in
        solution = cleandoc(question.solution)
    if not isinstance(key, Code):
        right = float(key.right) if isinstance(key, Number) else key.right
        return (solution or f"answer = {right!r}") if solved else "answer = None", "answer"
    functions = [node for node in ast.parse(solution).body if isinstance(node, ast.FunctionDef)]
    if not (functions and question.trial and key.trials):
        raise ValueError(
            f"exercise {label} asks for a function. Give it a solution that defines one, a trial "
            "that draws unseen arguments, and at least one trial in its key."
        )
    name, arguments = functions[-1].name, ast.unparse(functions[-1].args)
    starter = f"def {name}({arguments}):\n    return None  # your code here"
    return f"{solution if solved else starter}\n\n", name


def _text(question: Question, key: Number | Choice | Code, numbers: Mapping[str, Any]) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        return f"{value:,}" if type(value) in (int, float) else str(value)

    text = PLACEHOLDER.sub(lambda found: shown(numbers[found[1]]), cleandoc(question.text))
    text = re.sub(r"(?<![\d.,])\b(1\s+(?:day|dollar|kit|swab|unit|week|year))s\b", r"\1", text)
    if isinstance(key, Choice):
        options = ", ".join(f'`"{option}"`' for option in _form(key)["options"])
        text += f"\n\nAnswer with one of {options}."
    return text


def _form(key: Number | Choice | Code) -> dict[str, Any]:
    if isinstance(key, Choice):
        return {"kind": "choice", "options": sorted({key.right, *key.hints})}
    if isinstance(key, Code):
        example = packed(key.trials[0])
        shape = np.squeeze(key.right(*unpacked(example))).shape
        return {"kind": "function", "example": example, "shape": list(shape)}
    return {"kind": "number"}


def _cell(place: int, kind: str, source: str) -> dict[str, Any]:
    unrun: dict[str, Any] = {"execution_count": None, "outputs": []} if kind == "code" else {}
    lines = source.splitlines(keepends=True)
    return {"cell_type": kind, "id": f"cell-{place}", "metadata": {}, "source": lines, **unrun}
