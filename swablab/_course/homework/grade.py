"""`swabkit grade`: from a folder or zip of submissions to marks, feedback and a summary."""

import sys
from collections import defaultdict
from pathlib import Path

from swabkit.support import checked_number, count, write_atomic
from swablab._course import seals
from swablab._course.homework import pages, questions
from swablab._course.homework.marking import Keys, Script
from swablab._course.homework.marks import doubts, read_earlier, write_marks
from swablab._course.homework.record import Record, read_record
from swablab._course.homework.running import running
from swablab._course.homework.submissions import Pile, gather


def grade(folder: Path, submissions: Path, out: Path, *, timeout: float, kernel: str | None) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    checked_number("--timeout", timeout, "positive")
    record = read_record(folder)
    _check_places(folder, submissions, out)
    _check_kernel(kernel)
    earlier, pile = read_earlier(out, record), gather(submissions, record)
    feedback, summary = (out.with_name(f"{out.stem}-{end}") for end in ("feedback", "summary.html"))
    maker = f"grade {record.name}"
    for path in summary, *feedback.glob("*.html"):
        if seals.maker_of(path) not in ("", maker):
            raise ValueError(f"{path} belongs to another assignment. Give another name to --out.")
    marked = [student for student in record.numbers if student in pile.notebooks]
    if lost := [student for student in earlier.marked if student not in marked]:
        raise ValueError(
            f"{out} has marks for {count(len(lost), 'student')}, such as {lost[0]}, with no "
            f"notebook in {submissions}. Put all the submissions together. To withdraw a "
            "student's marks, delete their row."
        )
    _warn_of_changed_questions(record)
    asked = questions.loaded(record.exercises, record.sources)
    scripts = _mark(pile, Keys(record, asked), timeout, kernel)

    rows, edits = write_marks(out, record, scripts, marked)
    for student, script in scripts.items():
        page = pages.feedback(script, rows[student], asked)
        _write_page(feedback / f"{student}.html", page, maker)
    _write_page(summary, pages.summary(scripts, marked, pile.strays, asked), maker)

    noted = sum(bool(script.notes or script.private) for script in scripts.values())
    print(f"Marked {len(marked)} of {count(len(scripts), 'student')}. Rows with notes: {noted}.")
    for stray in pile.strays:
        print(f"Not marked: {_printable(stray)}")
    if any(script.uploader for script in scripts.values()):
        print("Compare the column uploader with the ids: anybody can hand in another's notebook.")
    for student, note in pile.doubts:
        print(f"Check {student}: {_printable(note)}")
    if earlier.deleted:
        print(f"Filled in afresh, since their rows had gone: {', '.join(earlier.deleted)}.")
    if edits:
        print(f"Kept {count(edits, 'cell')} that you edited. Empty one to have it filled in again.")
    for student, script in scripts.items():
        for doubt in doubts(rows[student], script, record):
            print(f"Check {student}: {doubt}")
    print(f"Wrote {out}, {summary} and a page for each student in {feedback}.")
    return 0


def _mark(pile: Pile, keys: Keys, timeout: float, kernel: str | None) -> dict[str, Script]:
    queue = [(student, file) for student, files in pile.notebooks.items() for file in files]
    cells, trials = [file.cells for _, file in queue], [keys.trials(who) for who, _ in queue]
    tried: dict[str, dict[int, Script]] = defaultdict(dict)
    with running(cells, trials, timeout, kernel) as outcomes:
        for done, (place, ran) in enumerate(outcomes, 1):
            student, file = queue[place]
            tried[student][place] = script = keys.marked(student, ran, file.places)
            print(f"[{done}/{len(queue)}] {student}: {_total(script)}", file=sys.stderr)
    scripts = {}
    for student in keys.of:
        own = tried[student]
        if pile.is_disputed(student):
            script = keys.held(student)
            for place in sorted(own):
                script.private.append(
                    f"The file {queue[place][1].name} would get {_total(own[place])}."
                )
        elif own:
            # A download's dates do not tell which file is the later.
            best = max(own, key=lambda place: (_total(own[place]), place))
            script = own[best]
            if others := [queue[place][1].name for place in sorted(own) if place != best]:
                script.private.append(
                    f"There were {len(own)} notebooks, and the best counts: "
                    f"{queue[best][1].name}, and not {' or '.join(others)}."
                )
        elif pile.notes[student]:
            script = keys.unanswered(student, "No notebook could be marked.")
        else:
            script = keys.unanswered(student, "No submission was found.")
        script.private += pile.notes[student]
        script.uploader = " and ".join(pile.uploaders[student])
        scripts[student] = script
    return scripts


def _total(script: Script) -> int:
    return sum(verdict.mark for verdict in script.verdicts.values())


def _printable(text: str) -> str:
    return text if text.isprintable() else ascii(text)


def _write_page(path: Path, text: str, maker: str) -> None:
    if seals.is_replaceable(path, maker):
        write_atomic(path, seals.sealed(text.encode(errors="backslashreplace"), maker))
    else:
        print(f"Left the edited {path}, whose marks may be old. For a new one, move it away.")


def _check_places(folder: Path, submissions: Path, out: Path) -> None:
    if folder.resolve().is_relative_to(submissions.resolve()):
        raise ValueError(
            f"{submissions} holds the assignment's keys, which would be taken for submissions. "
            "Put those in a folder of their own."
        )
    if out.is_dir() or out.suffix.lower() != ".csv":
        raise ValueError(f"--out is {out}. Give a file's name that ends in .csv.")
    if out.resolve().is_relative_to((folder / "students").resolve()):
        raise ValueError(f"{out} would be handed out with the notebooks. Put it elsewhere.")


def _check_kernel(name: str | None) -> None:
    if name is not None:
        from jupyter_client.kernelspec import find_kernel_specs

        if name.lower() not in (known := find_kernel_specs()):
            raise ValueError(f"there is no kernel called {name!r}. There are: {', '.join(known)}.")


def _warn_of_changed_questions(record: Record) -> None:
    for path, source in record.sources.items():
        if Path(path).is_file() and questions.source_of(path) != source:
            print(f"{path} has changed. To mark by the new text, run `swabkit assign` again first.")
