"""Which cells make which slides, and in what order each class shows them.

A cell tagged `slide` starts a slide with its text or its outputs, and `slide-code` does so with
the code as well. `slide-more` adds a cell to the slide before. docs/book.md has the details.
"""

import re
from dataclasses import dataclass, field
from typing import Any

from swablab import _keys
from swablab._course.slides.syllabus import Lesson, Step
from swablab._notebooks import catalogue

_TAGS = {"slide", "slide-code", "slide-more"}
_HEADING = re.compile(r"^#{2,} (.+)$", re.M)
_EXERCISE = re.compile(r"^### (Exercise (\d+\.\d+).*)$", re.M)
_PARAMETER = re.compile(r"^(\w+) = .*$", re.M)
_BLANKS = re.compile(r"^(answer = None|run\.check\().*\n?", re.M)


@dataclass
class Slide:
    """A part is Markdown, or one of a cell's outputs. Notes are the prose that was left out."""

    title: str
    parts: list[Any]
    kind: str = "content"
    source: str = ""
    notes: list[str] = field(default_factory=list)


@dataclass
class Chapter:
    """A notebook's slides. `sections` says how many of them come before each heading."""

    slides: list[Slide]
    sections: dict[str, int]
    exercises: dict[str, Slide]


def chapters() -> dict[str, Chapter]:
    return {
        name: chapter(catalogue.read(path.with_suffix(".ipynb")).cells)
        for name, path in catalogue.shipped().items()
    }


def chapter(cells: list[Any]) -> Chapter:
    first, *rest = cells
    opening = _opening(first.source)
    found = Chapter([opening], {"": 0}, _exercises(rest, opening.title))
    title = opening.title
    lead_in: list[Any] = []  # the prose between a heading and its first slide
    for cell in rest:
        tags = set(cell.metadata.get("tags", []))
        if tags & {"exercise", "solution"}:
            continue
        if unknown := sorted(tag for tag in tags - _TAGS if tag.startswith("slide")):
            raise ValueError(
                f'"{opening.title}" has a cell tagged {unknown[0]!r}. '
                f"Choose from: {', '.join(sorted(_TAGS))}."
            )
        for heading, parts in _pieces(cell, with_code="slide-code" in tags):
            if heading:
                title, lead_in = heading, []
                found.sections[heading.replace(" ", "-")] = len(found.slides)
            last = found.slides[-1]
            if not parts or title in ("Further reading", "Exercises"):
                continue
            if not tags & _TAGS:
                if cell.cell_type == "markdown":
                    (last.notes if last.title == title else lead_in).extend(parts)
            elif "slide-more" in tags and last.title == title:
                last.parts += parts
            else:
                found.slides.append(Slide(title, parts, source=opening.title, notes=lead_in))
                lead_in = []
    return found


def _pieces(cell: Any, *, with_code: bool) -> list[tuple[str, list[Any]]]:
    """What a cell shows, cut at its headings. The first piece has no heading."""
    if cell.cell_type == "code":
        return [("", [_code(cell.source)] * with_code + cell.outputs)]
    cut = ["", *_HEADING.split(cell.source)]
    pairs = zip(cut[::2], cut[1::2], strict=True)
    return [(heading, [text] if text.strip() else []) for heading, text in pairs]


def _opening(text: str) -> Slide:
    """The title, and the paragraphs as far as the question that the notebook asks in bold."""
    title, *paragraphs = text.split("\n\n")
    end = next((i for i, text in enumerate(paragraphs, 1) if "?**" in text), 1)
    labels = [text for text in paragraphs[end:] if "**synthetic**" in text]  # data keep theirs
    return Slide(title.lstrip("# "), paragraphs[:end] + labels, "opening", notes=paragraphs[end:])


def _exercises(cells: list[Any], source: str) -> dict[str, Slide]:
    """Each question, with the parameters that it names and any code that it starts from."""
    parameters = "\n".join(c.source for c in cells if catalogue.has_tag(c, "parameters"))
    found: dict[str, Slide] = {}
    slide = Slide("", [])
    for cell in (cell for cell in cells if catalogue.has_tag(cell, "exercise")):
        if cell.cell_type == "markdown" and (heading := _EXERCISE.search(cell.source)):
            question = cell.source[heading.end() :]
            slide = found[heading[2]] = Slide(heading[1], [question], "exercise", source)
            slide.notes.append(_code(parameters))
            named = [m[0] for m in _PARAMETER.finditer(parameters) if f"`{m[1]}`" in question]
            if named:
                slide.parts.append(_code("\n".join(named)))
        elif cell.cell_type == "markdown":
            slide.parts.append(cell.source)
        elif given := _BLANKS.sub("", cell.source).strip():
            number = source.partition(".")[0]
            slide.parts += [f"Run notebook {number}, and work in this cell of it:", _code(given)]
    return found


def _code(source: str) -> str:
    return f"```python\n{source}\n```"


def step_slides(step: Step, course: list[Lesson], book: dict[str, Chapter]) -> list[Slide]:
    """A step runs from its section to where another step takes up the same notebook."""
    exercises = [_exercise(label, book) for label in step.exercises]
    if not step.notebook:
        title, _, task = step.what.partition(": ")
        task = task[:1].upper() + task[1:]
        return exercises or [Slide(title, [task], "opening", f"{step.end - step.start} minutes")]
    start = _start(step, book)
    others = [s for lesson in course for s in lesson.steps if s.notebook == step.notebook]
    end = min((at for other in others if (at := _start(other, book)) > start), default=None)
    return book[step.notebook].slides[start:end] + exercises


def deck(lesson: Lesson, course: list[Lesson], book: dict[str, Chapter]) -> list[Slide]:
    rows = [f"| {s.start}–{s.end} | {_topic(s)} | {', '.join(s.exercises)} |" for s in lesson.steps]
    plan = "\n".join(["| Minutes | What | Exercises |", "|---|---|---|", *rows])
    slides = [
        Slide(f"Class {lesson.number}: {lesson.title}", [lesson.aims], "title"),
        Slide("Today", [plan]),
        *(slide for step in lesson.steps for slide in step_slides(step, course, book)),
    ]
    if lesson.homework:
        slides.append(_homework(lesson.homework, book))
    return slides


def _homework(labels: list[str], book: dict[str, Chapter]) -> Slide:
    """Only the titles: each question needs its notebook, where the numbers may be one's own."""
    titles = "\n".join(f"- {_exercise(label, book).title}" for label in labels)
    where = f"Exercise {labels[0]} is at the end of notebook {labels[0].split('.')[0]}, and so on."
    if _keys.questions().keys() & labels:
        where += " If you were given a notebook of your own, use it for those that it has."
    return Slide("Homework", [titles, where])


def _topic(step: Step) -> str:
    return f"Notebook {step.what}" if step.what.startswith("[") else step.what


def _start(step: Step, book: dict[str, Chapter]) -> int:
    if step.notebook not in book or step.section not in book[step.notebook].sections:
        raise ValueError(f"the teaching guide links to no notebook or heading in: {step.what}")
    return book[step.notebook].sections[step.section]


def _exercise(label: str, book: dict[str, Chapter]) -> Slide:
    for found in book.values():
        if label in found.exercises:
            return found.exercises[label]
    raise ValueError(f"the teaching guide sets Exercise {label}, which is in no notebook.")
