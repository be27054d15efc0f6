"""Read the files that were handed in."""

import json
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from swablab._course.homework.sheets import IMPORTS
from swablab._files.walking import FoundFile, walk_files

# A notebook that is full of pictures has some tens of megabytes.
_LARGEST_FILE = 200_000_000
_STUDENT_IN_CODE = re.compile(r"""Assignment\(\s*student=(["'])(?P<student>.*?)\1""")


@dataclass
class Submission:
    name: str  # its path within the download
    problem: str = ""  # why it cannot be run, in words that follow its name
    cells: list[str] = field(default_factory=list)
    cell_labels: list[str] = field(default_factory=list)  # the exercise that each stands under
    made_for: str = ""  # the student and the assignment of the sheet that it began as
    assignment: str = ""


def read_submissions(source: Path, labels: list[str]) -> list[Submission]:
    """Every file in a folder or zip, whether or not it is a notebook."""
    if not source.exists():
        raise ValueError(f"there is no folder or zip file called {source}.")
    if not (source.is_dir() or zipfile.is_zipfile(source)):
        raise ValueError(f"{source} is neither a folder nor a whole zip file.")
    # A link could lead to a key.
    files = walk_files(source, max_bytes=_LARGEST_FILE, follow_links=False)
    submissions = [_read(file, labels) for file in files if not file.is_system_file]
    if not any(".ipynb" in submission.name.lower() for submission in submissions):
        raise ValueError(f"{source} holds no .ipynb file.")
    return submissions


def _read(file: FoundFile, labels: list[str]) -> Submission:
    if file.problem:
        return Submission(file.name, file.problem)
    if ".ipynb" not in file.name.rpartition("/")[2].lower():
        return Submission(file.name, "is not a notebook")
    # The imports come first, in case their cell was deleted.
    submission = Submission(file.name, cells=[IMPORTS], cell_labels=[""])
    try:
        # No schema is applied: a duplicated cell breaks it, and does no harm.
        _fill_in(submission, json.loads(file.content), labels)
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        submission.problem = "is damaged, and cannot be read as a notebook"
    return submission


def _fill_in(submission: Submission, notebook: Any, labels: list[str]) -> None:
    metadata = notebook.get("metadata", {}).get("swabkit", {})
    submission.made_for = str(metadata.get("student", ""))
    submission.assignment = str(metadata.get("assignment", ""))

    any_label = "|".join(map(re.escape, labels))
    heading_or_check = re.compile(rf"""(?:# Exercise |check\(\s*["'])({any_label})[:"']""")
    label = ""
    for cell in notebook["cells"]:
        source = "".join(cell.get("source", ""))
        if match := heading_or_check.search(source):
            label = match[1]
        if cell.get("cell_type") != "code" or not source.strip():
            continue
        submission.cells.append(source)
        submission.cell_labels.append(label)
        # Some editors drop a notebook's metadata.
        if not submission.made_for and (match := _STUDENT_IN_CODE.search(source)):
            submission.made_for = match["student"]
