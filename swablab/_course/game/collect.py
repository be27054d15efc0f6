"""Gather a class's files. Each ends up either counted, or left out with a reason."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from swabkit.support import is_users_mistake
from swablab._course.game.decisions import Play, make_printable, read_play
from swablab._files.walking import walk_files

_LARGEST_FILE = 1_000_000  # bytes; a decisions file has about 3,000


@dataclass
class ClassPlays:
    """The plays of one season, cheapest first, and each other file with its reason."""

    plays: list[Play] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)


def collect(source: Path) -> ClassPlays:
    if not source.exists():
        raise ValueError(f"{source} does not exist. Give a folder or zip of the players' files.")
    plays, unreadable = _read_plays(source)
    found = ClassPlays(left_out=unreadable)
    # First attempts come first. Of copies, an unedited one does, and then one without a "(1)".
    plays.sort(key=lambda play: (play.attempt, len(play.notes), len(play.file), play.file))
    season = _most_played(plays)
    for play in plays:
        if reason := _reason_to_leave_out(play, season, found.plays):
            found.left_out.append((play.file, " ".join([reason, *play.notes])))
        else:
            _note_doubts(play, found.plays)
            found.plays.append(play)
    found.plays.sort(key=lambda play: (play.accounts.cost, play.file))
    found.left_out.sort()
    return found


def _read_plays(source: Path) -> tuple[list[Play], list[tuple[str, str]]]:
    """The finished games, and each other file with the reason that it is none."""
    plays = []
    unreadable = []
    for file in walk_files(source, max_bytes=_LARGEST_FILE, follow_links=True):
        name = make_printable(file.name)
        if file.is_system_file:
            unreadable.append((name, "It is the operating system's own file."))
        elif file.problem:
            unreadable.append((name, f"It {make_printable(file.problem)}."))
        else:
            try:
                plays.append(read_play(name, file.content))
            except ValueError as error:
                if not is_users_mistake(error):
                    raise
                unreadable.append((name, str(error)))
    return plays, unreadable


def _most_played(plays: list[Play]) -> str | None:
    """A season's fingerprint. Copies get one vote, and a tie goes to the lowest seed."""
    votes = {(play.season.seed, play.season.fingerprint, play.identity) for play in plays}
    counts = Counter(fingerprint for _, fingerprint, _ in sorted(votes))
    return max(counts, key=lambda fingerprint: counts[fingerprint], default=None)


def _reason_to_leave_out(play: Play, season: str | None, counted: list[Play]) -> str | None:
    if play.season.fingerprint != season:
        return (
            f"It is from another game (seed {play.season.seed}, fingerprint "
            f"{play.season.fingerprint}). Debrief that game's files on their own."
        )
    for other in counted:
        if (play.identity, play.accounts.orders) == (other.identity, other.accounts.orders):
            renamed = "" if play.player == other.player else f', under the name "{play.player}"'
            return f"It is a copy of {other.file}{renamed}."
        if _same_name(play, other) and play.attempt > other.attempt:
            return f"It is a replay by the player of {other.file}, who had seen the season by then."
    return None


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
    for note, others in alike.items():
        if others:
            play.notes.append(note.format(others[0].file))


def _same_name(one: Play, other: Play) -> bool:
    return bool(one.player) and one.player.casefold() == other.player.casefold()
