"""Gather a class's files. Each ends up either counted, or left out with a reason."""

import io
import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from swablab._course.game.decisions import Play, legible, read_play

_LARGEST_FILE = 1_000_000  # bytes; a decisions file has about 3,000
_DEEPEST_ZIP = 3
_UNREADABLE = (
    OSError,
    EOFError,
    RuntimeError,  # a password, or an unknown compression
    ValueError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)

# A file's name, and either its content or why that cannot be had
_Found = Iterator[tuple[str, bytes | str]]


@dataclass
class Class:
    """The plays of one season, cheapest first, and each other file with its reason."""

    plays: list[Play] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)


def collect(source: Path) -> Class:
    if not source.exists():
        raise ValueError(f"{source} does not exist. Give a folder or zip of the players' files.")
    found, plays = Class(), []
    for name, content in _on_disk(source, "" if source.is_dir() else source.name, set()):
        name = legible(name)
        if _is_clutter(name):
            content = "It is the operating system's own file."
        if isinstance(content, str):
            found.left_out.append((name, content))
            continue
        try:
            plays.append(read_play(name, content))
        except ValueError as fault:
            found.left_out.append((name, str(fault)))

    # First attempts come first. Of copies, an unedited one does, and then one without a "(1)".
    plays.sort(key=lambda play: (play.attempt, len(play.notes), len(play.file), play.file))
    season = _most_played(plays)
    for play in plays:
        if play.season.fingerprint != season:
            reason = (
                f"It is from another game (seed {play.season.seed}, fingerprint "
                f"{play.season.fingerprint}). Debrief that game's files on their own."
            )
        elif not (reason := _repeats(play, found.plays)):
            _note_doubts(play, found.plays)
            found.plays.append(play)
            continue
        found.left_out.append((play.file, " ".join([reason, *play.notes])))
    found.plays.sort(key=lambda play: (play.accounts.cost, play.file))
    found.left_out.sort()
    return found


def _most_played(plays: list[Play]) -> str | None:
    """A season's fingerprint. Copies get one vote, and a tie goes to the lowest seed."""
    votes = {(play.season.seed, play.season.fingerprint, play.identity) for play in plays}
    counts = Counter(fingerprint for _, fingerprint, _ in sorted(votes))
    return max(counts, key=counts.__getitem__, default=None)


def _repeats(play: Play, counted: list[Play]) -> str:
    """Why the play adds nothing to those already counted, or an empty string."""
    for other in counted:
        if (play.identity, play.accounts.orders) == (other.identity, other.accounts.orders):
            renamed = "" if play.player == other.player else f', under the name "{play.player}"'
            return f"It is a copy of {other.file}{renamed}."
        if _same_name(play, other) and play.attempt > other.attempt:
            return f"It is a replay by the player of {other.file}, who had seen the season by then."
    return ""


def _note_doubts(play: Play, counted: list[Play]) -> None:
    if play.attempt > 1:
        play.notes.append(f"Attempt {play.attempt} in its browser: the season may have been known.")
    alike = {
        "It is the same play as {}, with other orders: one of them was edited.": [
            other for other in counted if other.identity == play.identity
        ],
        "It has the same name as {}. Both count.": [
            other for other in counted if _same_name(play, other)
        ],
        "It has the same orders as {}. Both count.": [
            other for other in counted if other.accounts.orders == play.accounts.orders
        ],
    }
    play.notes += [note.format(others[0].file) for note, others in alike.items() if others]


def _same_name(one: Play, other: Play) -> bool:
    return bool(one.player) and one.player.casefold() == other.player.casefold()


def _is_clutter(name: str) -> bool:
    last = name.rpartition("/")[2]
    return last.startswith("._") or last in (".DS_Store", "Thumbs.db", "desktop.ini")


def _on_disk(path: Path, name: str, seen: set[Path]) -> _Found:
    try:
        if path.is_dir():
            if path.resolve() in seen:
                yield name, "It leads to a folder that has been read already."
                return
            seen.add(path.resolve())
            for child in sorted(path.iterdir()):
                yield from _on_disk(child, f"{name}/{child.name}".lstrip("/"), seen)
        elif not path.is_file():
            yield name, "It is a broken link, or not an ordinary file."
        elif path.suffix.lower() == ".zip" or (not seen and zipfile.is_zipfile(path)):
            yield from _in_zip(path, f"{name}/" if seen else "", 1)
        elif path.stat().st_size > _LARGEST_FILE:
            yield name, "It is too large to be a decisions file."
        else:
            yield name, path.read_bytes()
    except _UNREADABLE as error:
        yield name or str(path), _unreadable(error)


def _in_zip(source: Path | io.BytesIO, prefix: str, depth: int) -> _Found:
    with zipfile.ZipFile(source) as archive:
        for member in archive.infolist():
            name = prefix + member.filename.replace("\\", "/")
            if name.endswith("/"):
                continue
            try:
                with archive.open(member) as stream:
                    content = stream.read(_LARGEST_FILE + 1)
                if len(content) > _LARGEST_FILE:
                    yield name, "It is too large to be a decisions file."
                elif not name.lower().endswith(".zip"):
                    yield name, content
                elif depth < _DEEPEST_ZIP:
                    yield from _in_zip(io.BytesIO(content), f"{name}/", depth + 1)
                else:
                    yield name, "It lies within too many zip files. Unzip it first."
            except _UNREADABLE as error:
                yield name, _unreadable(error)


def _unreadable(error: Exception) -> str:
    if "password" in str(error):
        return "It needs a password. Unzip it first."
    return f"It cannot be read: {legible(getattr(error, 'strerror', None) or str(error))}."
