"""Decide whose each submission is, and note what the lecturer should check."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from swablab._course.homework.course_sites import find_uploader, without_site_prefix
from swablab._course.homework.record import AssignmentRecord
from swablab._course.homework.roster import normalise_id
from swablab._course.homework.submissions import Submission

_EXTENSION = re.compile(r"\.(ipynb.*|zip|pdf|html|py|docx)$")
_COPY_SUFFIX = re.compile(r"(-\d+| ?\(\d+\)|-copy\d*| copy)$")
# A shorter id within a file's name is likely to be chance, as in "homework 2".
_SHORTEST_ID_WITHIN_NAME = 3
# An uploader of more students' files is the class's way of naming them, such as hw_3_1_ID.
_MOST_STUDENTS_OF_A_REAL_UPLOADER = 3


@dataclass
class SubmissionSet:
    """The notebooks to mark, and what the lecturer should know, by student."""

    notebooks: dict[str, list[Submission]] = field(default_factory=lambda: defaultdict(list))
    uploaders: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    warnings: list[tuple[str, str]] = field(default_factory=list)  # the notes to print as well
    unmatched: list[str] = field(default_factory=list)  # a sentence on each file that is nobody's

    def is_disputed(self, student: str) -> bool:
        return len(self.uploaders[student]) > 1

    def warn(self, student: str, note: str) -> None:
        self.notes[student].append(note)
        self.warnings.append((student, note))


def match_to_students(files: list[Submission], record: AssignmentRecord) -> SubmissionSet:
    students = {normalise_id(student): student for student in record.students}
    roster_has_user_ids = _roster_has_user_ids(files, students)
    found = SubmissionSet()
    borrowed = []  # these began as another student's sheet
    for file in files:
        owner = _find_owner(file, students, roster_has_user_ids)
        if owner is None:
            found.unmatched.append(f"{file.name} {file.problem or 'names nobody on the roster'}.")
            continue
        if file.problem:
            found.notes[owner].append(f"The file {file.name} {file.problem}.")
        elif file.made_for and normalise_id(file.made_for) != normalise_id(owner):
            borrowed.append((owner, file))
        else:
            found.notebooks[owner].append(file)
        _note_origin(found, file, owner, students, record.name)

    _add_borrowed(found, borrowed, students)
    _warn_of_uploaders(found)
    return found


def _user_id(file: Submission) -> str | None:
    uploader = find_uploader(file.name)
    return uploader.number if uploader and uploader.site.number_is_user_id else None


def _roster_has_user_ids(files: list[Submission], students: Collection[str]) -> bool:
    """A site's number for an uploader helps only if the roster uses those numbers."""
    user_ids = [user_id for user_id in map(_user_id, files) if user_id]
    return sum(user_id in students for user_id in user_ids) > len(user_ids) / 2


def _find_owner(
    file: Submission, students: dict[str, str], roster_has_user_ids: bool
) -> str | None:
    """The uploader's account decides, or else the file's name, or else the id inside it."""
    made_for = normalise_id(file.made_for)
    account = _user_id(file) if roster_has_user_ids else None
    for candidate in account, _id_in_path(file.name, students, made_for), made_for:
        if candidate in students:
            return students[candidate]
    return None


def _id_in_path(path: str, ids: Collection[str], made_for: str) -> str | None:
    """The id that a file's name gives, or else the nearest folder's. `made_for` breaks a tie."""
    for part in reversed(normalise_id(path).split("/")):
        stem = _EXTENSION.sub("", part)
        given = without_site_prefix(stem)
        exact = [name for name in (stem, given, _COPY_SUFFIX.sub("", given)) if name in ids]
        if exact:
            return made_for if made_for in exact else exact[0]
        within = _ids_within(given, ids, made_for)
        if made_for in within:
            return made_for
        if len(within) == 1:
            return within[0]
    return None


def _ids_within(name: str, ids: Collection[str], made_for: str) -> list[str]:
    """The ids that stand in a name as words of their own, but not those within a longer one."""
    found = []
    for student in ids:
        is_telling = len(student) >= _SHORTEST_ID_WITHIN_NAME or student == made_for
        if student in name and is_telling:
            with_no_letter_beside = rf"(?<![^\W_]){re.escape(student)}(?![^\W_])"
            if re.search(with_no_letter_beside, name):
                found.append(student)

    def is_within_another(student: str) -> bool:
        return any(student in other and student != other for other in found)

    return [student for student in found if not is_within_another(student)]


def _note_origin(
    found: SubmissionSet, file: Submission, owner: str, students: dict[str, str], assignment: str
) -> None:
    """Note who uploaded a file, and whether it is in another's folder or of another assignment."""
    uploader = find_uploader(file.name)
    if uploader and str(uploader) not in found.uploaders[owner]:
        found.uploaders[owner].append(str(uploader))
    folder_id = _id_in_path(file.name.rpartition("/")[0], students, made_for="")
    if folder_id and students[folder_id] != owner:
        other = students[folder_id]
        note = f"The file {file.name} was taken for {owner}'s, but its folder names {other}."
        found.notes[owner].append(note)
        found.notes[other].append(note)
    if file.assignment not in ("", assignment):
        found.notes[owner].append(f"The file {file.name} is from another assignment.")


def _add_borrowed(
    found: SubmissionSet, borrowed: list[tuple[str, Submission]], students: dict[str, str]
) -> None:
    """Such a file counts only for a student who has handed in no sheet of their own."""
    have_their_own = set(found.notebooks)
    for owner, file in borrowed:
        note = f"The file {file.name} is named for {owner}, but was made for {file.made_for}. "
        if owner in have_their_own:
            note += f"It was not marked, since {owner} has another."
        else:
            note += f"It was marked for {owner}, with that student's numbers."
            found.notebooks[owner].append(file)
        found.notes[owner].append(note)
        if lender := students.get(normalise_id(file.made_for)):
            found.notes[lender].append(note)


def _warn_of_uploaders(found: SubmissionSet) -> None:
    """Warn where students and uploaders do not pair off."""
    students_by_uploader = defaultdict(list)
    for student, uploaders in found.uploaders.items():
        for uploader in uploaders:
            students_by_uploader[uploader].append(student)

    for student, uploaders in found.uploaders.items():
        if found.is_disputed(student):
            advice = "Remove the wrong file and grade again, or type the marks."
            found.warn(
                student, f"Files came from {' and '.join(uploaders)}, so none counts. {advice}"
            )
        for uploader in uploaders:
            owners = students_by_uploader[uploader]
            if 1 < len(owners) <= _MOST_STUDENTS_OF_A_REAL_UPLOADER:
                found.warn(
                    student, f"The uploader {uploader} sent files for {' and '.join(owners)}."
                )
