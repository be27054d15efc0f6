"""The pages that marking leaves: each student's feedback, and the lecturer's summary."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from swablab._course.homework.mark_values import parse_mark
from swablab._course.homework.marking import GradedSubmission
from swablab.exercises import Question

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ccc; padding: .4em .7em; text-align: left; vertical-align: top }
td, p { overflow-wrap: break-word; white-space: pre-line }
"""


def feedback_page(
    submission: GradedSubmission, row: Mapping[str, str], questions: Mapping[str, Question]
) -> str:
    """`row` has the marks as they stand, with the lecturer's edits."""
    lines = []
    for label, answer in submission.answers.items():
        remark = answer.remark
        if parse_mark(row[label]) != answer.mark and not submission.is_left_to_lecturer:
            remark += "\nYour lecturer set this mark."
        lines.append([f"{label}: {questions[label].title}", row[label], answer.answer, remark])
    return _page(
        f"Feedback for {row['id']}",
        _paragraphs([f"Total: {row['total']} out of {len(questions)}."] if row["total"] else []),
        _table(["Exercise", "Mark", "Your answer", "Comment"], lines),
        _paragraphs(submission.notes),
    )


def summary_page(
    graded: Mapping[str, GradedSubmission],
    marked: Sequence[str],
    unmatched: Sequence[str],
    questions: Mapping[str, Question],
) -> str:
    exercise_rows = []
    for label, question in questions.items():
        answers = [graded[student].answers[label] for student in marked]
        mistakes = Counter(answer.category for answer in answers if not answer.mark)
        listed = "\n".join(f"{times} × {category}" for category, times in mistakes.most_common())
        exercise_rows.append(
            (f"{label}: {question.title}", len(answers) - mistakes.total(), listed)
        )
    exercise_rows.sort(key=lambda row: row[1])

    note_rows = []
    for student, submission in graded.items():
        if notes := [*submission.notes, *submission.private_notes]:
            note_rows.append((student, "\n".join(notes)))
    opening = (
        f"{len(marked)} of {len(graded)} students handed in a notebook that could be read. The "
        "hardest exercise comes first. The counts leave out any marks that you have edited."
    )
    return _page(
        "Summary of the marks",
        _paragraphs([opening]),
        _table(["Exercise", "Right", "Mistakes"], exercise_rows),
        "<h2>Notes</h2>" if unmatched or note_rows else "",
        _paragraphs(f"Not marked: {sentence}" for sentence in unmatched),
        _table(["Student", "Notes"], note_rows),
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
    if not rows:
        return ""
    lines = [_table_row("th", header), *(_table_row("td", row) for row in rows)]
    return "\n".join(["<table>", *lines, "</table>"])


def _table_row(tag: str, entries: Sequence[object]) -> str:
    content = "".join(f"<{tag}>{escape(str(entry))}</{tag}>" for entry in entries)
    return f"<tr>{content}</tr>"
