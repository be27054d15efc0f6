"""The pages that marking leaves: each student's feedback, and the lecturer's summary."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from swablab._course.homework.marking import Script
from swablab._course.homework.marks import number
from swablab.exercises import Question

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ccc; padding: .4em .7em; text-align: left; vertical-align: top }
td, p { overflow-wrap: break-word; white-space: pre-line }
"""


def feedback(script: Script, row: Mapping[str, str], questions: Mapping[str, Question]) -> str:
    """`row` has the marks as they stand, with the lecturer's edits."""
    lines = []
    for label, verdict in script.verdicts.items():
        ours = script.held or number(row[label]) == verdict.mark
        changed = "" if ours else "\nYour lecturer set this mark."
        name = f"{label}: {questions[label].title}"
        lines.append([name, row[label], verdict.answer, verdict.remark + changed])
    return _page(
        f"Feedback for {row['id']}",
        _paragraphs([f"Total: {row['total']} out of {len(questions)}."] if row["total"] else []),
        _table(["Exercise", "Mark", "Your answer", "Comment"], lines),
        _paragraphs(script.notes),
    )


def summary(
    scripts: Mapping[str, Script],
    marked: Sequence[str],
    strays: Sequence[str],
    questions: Mapping[str, Question],
) -> str:
    lines = []
    for label, question in questions.items():
        verdicts = [scripts[student].verdicts[label] for student in marked]
        kinds = Counter(verdict.kind for verdict in verdicts if not verdict.mark)
        mistakes = "\n".join(f"{times} × {kind}" for kind, times in kinds.most_common())
        lines.append((f"{label}: {question.title}", len(verdicts) - kinds.total(), mistakes))
    noted = [(student, "\n".join(s.notes + s.private)) for student, s in scripts.items()]
    opening = (
        f"{len(marked)} of {len(scripts)} students handed in a notebook that could be read. The "
        "hardest exercise comes first. The counts leave out any marks that you have edited."
    )
    return _page(
        "Summary of the marks",
        _paragraphs([opening]),
        _table(["Exercise", "Right", "Mistakes"], sorted(lines, key=lambda line: line[1])),
        "<h2>Notes</h2>" if strays or any(notes for _, notes in noted) else "",
        _paragraphs(f"Not marked: {stray}" for stray in strays),
        _table(["Student", "Notes"], [line for line in noted if line[1]]),
    )


def _page(title: str, *parts: str) -> str:
    head = (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{escape(title)}</h1>"
    )
    return "\n".join([head, *parts, "</html>\n"])


def _paragraphs(texts: Iterable[str]) -> str:
    return "\n".join(f"<p>{escape(text)}</p>" for text in texts)


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    lines = [line("th", header), *(line("td", row) for row in rows)]
    return "\n".join(["<table>", *lines, "</table>"]) if rows else ""
