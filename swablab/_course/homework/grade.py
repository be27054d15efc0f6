"""`swabkit grade`: from a folder or zip of submissions to marks, feedback and a summary."""

import sys
from collections import defaultdict
from pathlib import Path

from swabkit.support import checked_number, count, edits, refuse_if_open
from swablab._course.homework import pages
from swablab._course.homework.answer_keys import ClassKeys, class_keys, encoded_trials
from swablab._course.homework.mark_edits import EarlierMarks, read_earlier_marks
from swablab._course.homework.marking import GradedSubmission, disputed, mark_submission, unanswered
from swablab._course.homework.marks import doubtful_edits, write_marks
from swablab._course.homework.marks_record import Row
from swablab._course.homework.ownership import SubmissionSet, match_to_students
from swablab._course.homework.questions import load_questions, read_source
from swablab._course.homework.record import AssignmentRecord, read_record
from swablab._course.homework.running import SubmissionJob, run_submissions
from swablab._course.homework.submissions import read_submissions
from swablab._files.system_files import find_files

# A notebook's name within the download, and its marks.
_Attempt = tuple[str, GradedSubmission]


def grade(folder: Path, source: Path, out: Path, *, timeout: float, kernel: str | None) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    checked_number("--timeout", timeout, "positive")
    record = read_record(folder)
    _check_paths(folder, source, out)
    refuse_if_open([out])
    _check_kernel(kernel)
    earlier = read_earlier_marks(out, record)
    submissions = match_to_students(read_submissions(source, list(record.exercises)), record)
    feedback_folder = out.with_name(f"{out.stem}-feedback")
    summary_file = out.with_name(f"{out.stem}-summary.html")
    author = f"grade {record.name}"
    _check_pages_are_ours([summary_file, *find_files(feedback_folder, "*.html")], author)
    marked = [student for student in record.students if student in submissions.notebooks]
    _check_nobody_is_lost(earlier, marked, source, out)
    _warn_of_changed_questions(record)

    questions = load_questions(record.exercises, record.sources)
    graded = _grade_class(submissions, class_keys(record, questions), timeout, kernel)

    earlier = read_earlier_marks(out, record)  # the lecturer may have saved an edit meanwhile
    rows = write_marks(out, record, graded, marked, earlier)
    for student, submission in graded.items():
        page = pages.feedback_page(submission, rows[student], questions)
        _write_page(feedback_folder / f"{student}.html", page, author)
    page = pages.summary_page(graded, marked, submissions.unmatched, questions)
    _write_page(summary_file, page, author)

    _print_findings(graded, marked, submissions)
    _print_edits(graded, rows, earlier)
    print(f"Wrote {out}, {summary_file} and a page for each student in {feedback_folder}.")
    return 0


def _grade_class(
    submissions: SubmissionSet, keys: ClassKeys, timeout: float, kernel: str | None
) -> dict[str, GradedSubmission]:
    queue = [(student, file) for student, files in submissions.notebooks.items() for file in files]
    jobs = [SubmissionJob(file.cells, encoded_trials(keys[student])) for student, file in queue]
    results = {}
    with run_submissions(jobs, timeout, kernel) as ended:
        for position, runs in ended:
            student, file = queue[position]
            results[position] = mark_submission(student, runs, file.cell_labels, keys)
            progress = f"[{len(results)}/{len(queue)}] {student}: {results[position].total}"
            print(progress, file=sys.stderr)

    attempts = defaultdict(list)
    for position, (student, file) in enumerate(queue):
        attempts[student].append((file.name, results[position]))
    graded = {}
    for student, own_keys in keys.items():
        submission = _final_marks(student, attempts[student], submissions, list(own_keys))
        submission.private_notes += submissions.notes[student]
        submission.uploader = " and ".join(submissions.uploaders[student])
        graded[student] = submission
    return graded


def _final_marks(
    student: str, attempts: list[_Attempt], submissions: SubmissionSet, labels: list[str]
) -> GradedSubmission:
    """What counts for a student, who may have handed in any number of notebooks."""
    if submissions.is_disputed(student):
        final = disputed(labels)
        for name, attempt in attempts:
            final.private_notes.append(f"The file {name} would get {attempt.total}.")
        return final
    if attempts:
        return _best_attempt(attempts)
    if submissions.notes[student]:
        return unanswered(labels, "No notebook could be marked.")
    return unanswered(labels, "No submission was found.")


def _best_attempt(attempts: list[_Attempt]) -> GradedSubmission:
    """A download's dates do not tell which file is the later, so the highest total counts."""
    best_name, best = max(reversed(attempts), key=lambda attempt: attempt[1].total)
    other_names = [name for name, attempt in attempts if attempt is not best]
    if other_names:
        best.private_notes.append(
            f"There were {len(attempts)} notebooks, and the best counts: "
            f"{best_name}, and not {' or '.join(other_names)}."
        )
    return best


def _write_page(path: Path, text: str, author: str) -> None:
    if not edits.write_unless_edited(path, text.encode(errors="backslashreplace"), author=author):
        print(f"Left the edited {path}, whose marks may be old. For a new one, move it away.")


def _print_findings(
    graded: dict[str, GradedSubmission], marked: list[str], submissions: SubmissionSet
) -> None:
    with_notes = [each for each in graded.values() if each.notes or each.private_notes]
    students = count(len(graded), "student")
    print(f"Marked {len(marked)} of {students}. Rows with notes: {len(with_notes)}.")
    for sentence in submissions.unmatched:
        print(f"Not marked: {_printable(sentence)}")
    if any(submission.uploader for submission in graded.values()):
        print("Compare the column uploader with the ids: anybody can hand in another's notebook.")
    for student, note in submissions.warnings:
        print(f"Check {student}: {_printable(note)}")


def _print_edits(
    graded: dict[str, GradedSubmission], rows: dict[str, Row], earlier: EarlierMarks
) -> None:
    if earlier.deleted:
        print(f"Filled in afresh, since their rows had gone: {', '.join(earlier.deleted)}.")
    if kept := sum(len(own_edits) for own_edits in earlier.edits.values()):
        print(f"Kept {count(kept, 'cell')} that you edited. Empty one to have it filled in again.")
    for student, submission in graded.items():
        for doubt in doubtful_edits(rows[student], submission):
            print(f"Check {student}: {doubt}")


def _printable(text: str) -> str:
    return text if text.isprintable() else ascii(text)


def _check_paths(folder: Path, source: Path, out: Path) -> None:
    if folder.resolve().is_relative_to(source.resolve()):
        raise ValueError(
            f"{source} holds the assignment's keys, which would be taken for submissions. "
            "Put those in a folder of their own."
        )
    if out.is_dir() or out.suffix.lower() != ".csv":
        raise ValueError(f"--out is {out}. Give a file's name that ends in .csv.")
    if out.resolve().is_relative_to((folder / "students").resolve()):
        raise ValueError(f"{out} would be handed out with the notebooks. Put it elsewhere.")


def _check_kernel(name: str | None) -> None:
    if name is None:
        return
    from jupyter_client.kernelspec import find_kernel_specs

    known = find_kernel_specs()
    if name.lower() not in known:
        raise ValueError(f"there is no kernel called {name!r}. There are: {', '.join(known)}.")


def _check_pages_are_ours(paths: list[Path], author: str) -> None:
    for path in paths:
        if edits.footer_author(path) not in (None, author):
            raise ValueError(f"{path} belongs to another assignment. Give another name to --out.")


def _check_nobody_is_lost(
    earlier: EarlierMarks, marked: list[str], source: Path, out: Path
) -> None:
    if lost := [student for student in earlier.marked if student not in marked]:
        raise ValueError(
            f"{out} has marks for {count(len(lost), 'student')}, such as {lost[0]}, with no "
            f"notebook in {source}. Put all the submissions together. To withdraw a "
            "student's marks, delete their row."
        )


def _warn_of_changed_questions(record: AssignmentRecord) -> None:
    for path, source in record.sources.items():
        if Path(path).is_file() and read_source(path) != source:
            print(f"{path} has changed. To mark by the new text, run `swabkit assign` again first.")
