"""The classes, as the teaching guide plans them. The guide is the only place that lists them."""

import re
from dataclasses import dataclass

from swabkit.support import notebooks_dir

_CLASS = re.compile(r"^## Class (\d+): (.+)\n((?:(?!## ).*\n?)*)", re.M)
_ROW = re.compile(r"^\| *(\d+)–(\d+) *\|(.*)\|(.*)\|$", re.M)
_NOTEBOOK = re.compile(r"\[\d+\]\(\.\./notebooks/(\w+)\.ipynb(?:#([^)]+))?\)")
_LABEL = re.compile(r"\d+\.\d+")


@dataclass(frozen=True)
class Step:
    """A row of a class's table. `section` is the anchor at which it takes up its notebook."""

    start: int
    end: int
    what: str
    notebook: str
    section: str
    exercises: list[str]


@dataclass(frozen=True)
class Lesson:
    number: int
    title: str
    aims: str
    steps: list[Step]
    homework: list[str]


def lessons() -> list[Lesson]:
    guide = notebooks_dir().parent / "docs" / "teaching.md"
    return [_lesson(*found) for found in _CLASS.findall(guide.read_text(encoding="utf-8"))]


def _lesson(number: str, title: str, text: str) -> Lesson:
    aims = re.search(r"\*\*Aims\.\*\*(.*?)(?:\*\*Prerequisites|\n\n)", text, re.S)
    homework = re.search(r"^Homework.*?\.(?=\s|\Z)", text, re.M | re.S)
    steps = []
    for start, end, what, exercises in _ROW.findall(text):
        link = _NOTEBOOK.search(what)
        notebook, section = link.groups("") if link else ("", "")
        labels = _LABEL.findall(exercises)
        steps.append(Step(int(start), int(end), what.strip(), notebook, section, labels))
    if not (aims and steps):
        raise ValueError(f"Class {number} of the teaching guide needs its aims and its table.")
    return Lesson(
        int(number), title, aims[1].strip(), steps, _LABEL.findall(homework[0] if homework else "")
    )
