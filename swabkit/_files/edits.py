"""Never overwrite a user's edits.

A command stores a checksum of each file that it writes: in its own records, or in a comment at the
end of the file. `is_edited` compares the file with that checksum. The four functions after it are
the policies for a file that was edited, and docs/edited-files.md says which file has which.
"""

import hashlib
import os
import re
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from swabkit._files.atomic import write_atomic
from swabkit._inputs.words import join_items

# Some stored formats keep only the first digits of a checksum.
SHORT_CHECKSUM_LENGTH = 16

_FOOTER = re.compile(rb"<!-- swabkit (?P<author>[\w ]+) (?P<checksum>[0-9a-f]{64}) -->\r?\n")
# Up to 5b14df6, report.md ended in a shorter comment.
_OLD_REPORT_FOOTER = re.compile(rb"\r?\n<!-- (?P<checksum>[0-9a-f]{16}) -->\r?\n")


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_checksum(path: Path) -> str:
    return checksum(path.read_bytes())


def add_footer(content: bytes, author: str) -> bytes:
    """End an HTML or Markdown file with a comment that holds its author and its checksum.

    The author is the command that writes the file, such as "slides".
    """
    return content + f"<!-- swabkit {author} {checksum(content)} -->\n".encode()


def footer_author(path: Path) -> str | None:
    """The author that a file's footer names, whether or not the file was edited."""
    footer = _FOOTER.search(path.read_bytes()) if path.is_file() else None
    return footer["author"].decode() if footer else None


def is_edited(path: Path, checksums: Collection[str] = (), *, author: str | None = None) -> bool:
    """Whether the path holds anything but a file that is as we wrote it.

    Ours is a file that has one of these `checksums`, or ends in a valid footer by this `author`.
    A path that does not exist is not edited. A folder or a symbolic link is, since we write none.
    """
    if not os.path.lexists(path):
        return False
    if path.is_symlink() or not path.is_file():
        return True
    content = path.read_bytes()
    if author is not None:
        content, checksums = _split_footer(content, author)

    # Git may have converted the line ends, in either direction, and that is no edit.
    unix_content = content.replace(b"\r\n", b"\n")
    for candidate in content, unix_content, unix_content.replace(b"\n", b"\r\n"):
        found = checksum(candidate)
        if found in checksums or found[:SHORT_CHECKSUM_LENGTH] in checksums:
            return False
    return True


def refuse_if_edited(
    checksums: Mapping[Path, Collection[str]], advice: str, *, author: str | None = None
) -> None:
    """The policy *refuse*: raise ValueError, with the advice, if any of these files was edited."""
    edited = [path for path in checksums if is_edited(path, checksums[path], author=author)]
    if not edited:
        return
    first, *others = edited
    name = str(first)
    if others:
        name += f" (like {join_items(path.name for path in others)})"
    if author is None:
        raise ValueError(
            f"{name} was changed, or not written by swabkit, and would be overwritten. {advice}"
        )
    raise ValueError(f"{name} was changed, or `swabkit {author}` did not write it. {advice}")


def write_unless_edited(
    path: Path, content: bytes, checksums: Collection[str] = (), *, author: str | None = None
) -> bool:
    """The policy *skip*: leave an edited file as it is. Returns False if it did so."""
    if is_edited(path, checksums, author=author):
        return False
    if author is not None:
        content = add_footer(content, author)
    if not path.exists() or path.read_bytes() != content:
        write_atomic(path, content)
    return True


def write_beside_if_edited(path: Path, content: bytes, other_path: Path, *, author: str) -> Path:
    """The policy *write beside*: use `other_path` if the file was edited. Returns the one used."""
    if is_edited(path, author=author):
        path = other_path
    write_atomic(path, add_footer(content, author))
    return path


def back_up_if_edited(path: Path, checksums: Collection[str], backup: Path) -> bool:
    """The policy *back up*: copy an edited file, which may then be replaced. Returns if it did."""
    if not is_edited(path, checksums):
        return False
    backup.parent.mkdir(parents=True, exist_ok=True)
    backup.touch(0o600, exist_ok=False)  # the file may be private
    try:
        shutil.copy2(path, backup)
    except OSError:
        backup.unlink()
        raise
    return True


def _split_footer(content: bytes, author: str) -> tuple[bytes, list[str]]:
    """The content before the author's footer, and the checksum in it, if it ends in one."""
    for footer in _FOOTER.finditer(content):
        if footer.end() == len(content) and footer["author"].decode() == author:
            return content[: footer.start()], [footer["checksum"].decode()]
    for footer in _OLD_REPORT_FOOTER.finditer(content):
        if footer.end() == len(content) and author == "report":
            return content[: footer.start()], [footer["checksum"].decode()]
    return content, []
