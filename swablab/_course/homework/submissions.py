"""Find the notebooks among the files that were handed in, and whose each is."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from swablab._course.downloads import files_in
from swablab._course.homework.record import Record
from swablab._course.homework.roster import folded
from swablab._course.homework.sheets import IMPORTS

# What these sites put before the name that the student gave the file.
_CANVAS = re.compile(r"(?P<name>[^_]+)_(?:late_)?(?P<user>\d+)_\d+_(?=.)", re.IGNORECASE)
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<user>\d+)_assignsubmission_file_?")
_COPY = re.compile(r"(-\d+| ?\(\d+\)|-copy\d*| copy)$")


@dataclass
class Submission:
    name: str
    fault: str = ""  # why it cannot be run
    cells: list[str] = field(default_factory=list)
    places: list[str] = field(default_factory=list)  # the exercise that each cell stands under
    made_for: str = ""
    assignment: str = ""


@dataclass
class Pile:
    """The notebooks to mark, and what the lecturer should know, by student."""

    notebooks: dict[str, list[Submission]] = field(default_factory=lambda: defaultdict(list))
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    strays: list[str] = field(default_factory=list)  # sentences on the files that are nobody's
    uploaders: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    doubts: list[tuple[str, str]] = field(default_factory=list)  # the notes to print as well

    def is_disputed(self, student: str) -> bool:
        return len(self.uploaders[student]) > 1


def gather(place: Path, record: Record) -> Pile:
    files = [_read(name, content, list(record.exercises)) for name, content in files_in(place)]
    if not any(".ipynb" in file.name.lower() for file in files):
        raise ValueError(f"{place} holds no .ipynb file.")
    ids = {folded(student): student for student in record.numbers}
    # Canvas names the uploader by a number, which helps only if the roster uses those numbers.
    users = [user for file in files if (user := _canvas_user(file.name))]
    by_canvas = sum(user in ids for user in users) > len(users) / 2

    pile, borrowed = Pile(), []
    for file in files:
        inside = ids.get(folded(file.made_for))
        account = ids.get(_canvas_user(file.name)) if by_canvas else None
        owner = account or ids.get(_named(file.name, ids, folded(file.made_for))) or inside
        if owner and (uploader := _uploader(file.name)) not in ("", *pile.uploaders[owner]):
            pile.uploaders[owner].append(uploader)
        if owner is None:
            pile.strays.append(f"{file.name} {file.fault or 'names nobody on the roster'}.")
        elif file.fault:
            pile.notes[owner].append(f"The file {file.name} {file.fault}.")
        elif file.made_for and inside != owner:
            borrowed.append((owner, inside, file))
        else:
            pile.notebooks[owner].append(file)
        folder = ids.get(_named(file.name.rpartition("/")[0], ids, ""))
        if owner and folder and folder != owner:
            note = f"The file {file.name} was taken for {owner}'s, but its folder names {folder}."
            pile.notes[owner].append(note)
            pile.notes[folder].append(note)
        if owner and file.assignment not in ("", record.name):
            pile.notes[owner].append(f"The file {file.name} is from another assignment.")
    with_their_own = set(pile.notebooks)
    for owner, inside, file in borrowed:
        note = f"The file {file.name} is named for {owner}, but was made for {file.made_for}. "
        if owner in with_their_own:
            note += f"It was not marked, since {owner} has another."
        else:
            note += f"It was marked for {owner}, with that student's numbers."
            pile.notebooks[owner].append(file)
        for student in filter(None, (owner, inside)):
            pile.notes[student].append(note)
    for student, note in _doubts(pile):
        pile.notes[student].append(note)
        pile.doubts.append((student, note))
    return pile


def _doubts(pile: Pile) -> Iterator[tuple[str, str]]:
    """The students whose files and uploaders do not pair off, each with a note."""
    for student, uploaders in pile.uploaders.items():
        if pile.is_disputed(student):
            advice = "Remove the wrong file and grade again, or type the marks."
            yield student, f"Files came from {' and '.join(uploaders)}, so none counts. {advice}"
        for uploader in uploaders:
            sent = [owner for owner, theirs in pile.uploaders.items() if uploader in theirs]
            if 2 <= len(sent) <= 3:  # more is a class's way of naming files, such as hw_3_1_ID
                yield student, f"The uploader {uploader} sent files for {' and '.join(sent)}."


def _uploader(name: str) -> str:
    """Who sent a file, as the site names and numbers them; or ""."""
    found = _prefix(_MOODLE, name) or _prefix(_CANVAS, name)
    return f"{found['name']} ({found['user']})" if found else ""


def _canvas_user(name: str) -> str:
    return found["user"] if (found := _prefix(_CANVAS, name)) else ""


def _prefix(site: re.Pattern[str], name: str) -> re.Match[str] | None:
    # Files and zips come first, since a folder such as week_1_2026_all looks like Canvas's too.
    parts = sorted(name.split("/"), key=lambda part: "." not in part)
    return next(filter(None, map(site.match, parts)), None)


def _named(name: str, ids: Iterable[str], made_for: str) -> str:
    """The id that a file's name gives, or else the nearest folder's; or ""."""
    for part in reversed(folded(name).split("/")):
        stem = re.sub(r"\.(ipynb.*|zip|pdf|html|py|docx)$", "", part)
        prefix = _MOODLE.match(stem) or _CANVAS.match(stem)
        given = stem[prefix.end() :] if prefix else stem
        whole = [text for text in (stem, given, _COPY.sub("", given)) if text in ids]
        if whole:
            return made_for if made_for in whole else whole[0]
        within = [
            student
            for student in ids
            if student in given
            and (len(student) > 2 or student == made_for)  # "homework 2" names nobody
            and re.search(rf"(?<![^\W_]){re.escape(student)}(?![^\W_])", given)
        ]
        within = [one for one in within if not any(one != it and one in it for it in within)]
        if made_for in within or len(within) == 1:
            return made_for if made_for in within else within[0]
    return ""


def _read(name: str, content: bytes | str, labels: list[str]) -> Submission:
    if isinstance(content, str):
        return Submission(name, content)
    if ".ipynb" not in name.rpartition("/")[2].lower():
        return Submission(name, "is not a notebook")
    any_label = "|".join(map(re.escape, labels))
    sign = re.compile(rf"""(?:# Exercise |check\(\s*["'])({any_label})[:"']""")
    # The imports come first, in case their cell was deleted.
    file, place = Submission(name, cells=[IMPORTS], places=[""]), ""
    try:
        # No schema is applied: a duplicated cell breaks it, and does no harm.
        notebook = json.loads(content)
        stamp = notebook.get("metadata", {}).get("swabkit", {})
        file.made_for, file.assignment = (str(stamp.get(k, "")) for k in ("student", "assignment"))
        for cell in notebook["cells"]:
            source = "".join(cell.get("source", ""))
            place = found[1] if (found := sign.search(source)) else place
            if cell.get("cell_type") == "code" and source.strip():
                file.cells.append(source)
                file.places.append(place)
                # Some editors drop a notebook's metadata.
                if given := re.search(r"""Assignment\(\s*student=(["'])(.*?)\1""", source):
                    file.made_for = file.made_for or given[2]
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        file.fault = "is damaged, and cannot be read as a notebook"
    return file
