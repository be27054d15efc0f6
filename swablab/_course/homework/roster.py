"""Read the students' ids from a roster."""

import re
import unicodedata
from pathlib import Path

from swabkit.support import is_users_mistake
from swabplan.reading import read_table

# An id names files on any system, and must not read as a formula in a spreadsheet.
_ID = re.compile(r"[^\W_][^\x00-\x1f/\\:*?\"<>|;]{0,79}(?<!\.)")
# Windows keeps these names for its devices.
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def normalise_id(name: str) -> str:
    """The form in which two ids or file names are the same on some file system."""
    return unicodedata.normalize("NFC", name).casefold()


def read_roster(path: Path) -> list[str]:
    """The ids, in order. Whatever was skipped or guessed is printed."""
    try:
        table = read_table(path, expected=["id"])
    except ValueError as error:
        if not is_users_mistake(error):
            raise
        raise ValueError(f"cannot read the roster {path}. {error}") from None
    column = next((name for name in table if normalise_id(name) == "id"), table.columns[0])
    if re.fullmatch(r"\S*[\d@]\S*", column):
        raise ValueError(f"{path} starts with {column!r}, which looks like an id. Put id above it.")
    for repair in table.attrs["repairs"]:
        print(f"{path}: {repair}")
    if normalise_id(column) != "id":
        print(f"{path} has no column called id, so the ids are those under {column!r}.")
    students = _checked_ids(path, table[column].to_dict())
    if not students:
        raise ValueError(f"{path} lists no student under {column!r}.")
    return students


def _checked_ids(path: Path, ids_by_row: dict[int, str]) -> list[str]:
    first_rows: dict[str, int] = {}
    for row, student in ids_by_row.items():
        if not student:
            print(f"{path}: row {row} has no id, and gets no notebook.")
        elif not _ID.fullmatch(student) or _DEVICE.fullmatch(student):
            raise ValueError(
                f"row {row} of {path} has the id {student!r}, which cannot be a file's name. Start "
                "it with a letter or digit, keep it to 80 characters, and leave out "
                '/ \\ : ; * ? " < > and |.'
            )
        elif (first := first_rows.setdefault(normalise_id(student), row)) != row:
            raise ValueError(
                f"rows {first} and {row} of {path} both have the id {student!r}, if case is "
                "ignored. Give each student one row, with an id of their own."
            )
    return [ids_by_row[row] for row in first_rows.values()]
