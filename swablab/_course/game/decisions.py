"""Read one decisions file. Whatever is wrong with it raises a ValueError that says what."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from swablab._course.game.season import (
    FORMAT,
    FORMAT_VERSION,
    LARGEST_ORDER,
    RIVALS,
    Accounts,
    Rival,
    Rules,
    Season,
    accounts,
)

# Controls, halves of surrogate pairs, and marks that turn the direction of the text that follows
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028-\u202e\u2066-\u2069]")
_LONGEST_NAME = 80  # any real name is shorter, and this still fits the debrief's table


@dataclass
class Play:
    """A finished game. `identity` is drawn when it starts, so its copies share it."""

    file: str
    player: str
    identity: str
    attempt: int
    season: Season
    accounts: Accounts
    notes: list[str] = field(default_factory=list)


def make_printable(text: str) -> str:
    """Someone else's text, made safe to print."""
    return _UNSAFE.sub("\ufffd", text)


def read_play(file: str, content: bytes) -> Play:
    stored = _parse_json(content)
    season = _parse_season(stored.get("season"))
    if season.fingerprint != stored.get("fingerprint"):
        raise ValueError("Edited: its season does not match its fingerprint.")
    orders, weeks = stored.get("orders"), season.rules.weeks
    if not isinstance(orders, list):
        raise ValueError("Broken: it has no list of orders.")
    for week, order in enumerate(orders, 1):
        if not (_is_whole(order) and order <= LARGEST_ORDER):
            raise ValueError(
                f"Edited: the order in week {week} is {json.dumps(order)[:20]}, "
                f"not a whole number from 0 to {LARGEST_ORDER:,}."
            )
    if len(orders) != weeks:
        problem = "Unfinished" if len(orders) < weeks else "Edited"
        raise ValueError(f"{problem}: it has orders for {len(orders)} weeks, not {weeks}.")
    player, identity, attempt = (stored.get(key) for key in ("player", "play", "attempt"))
    if not (isinstance(player, str) and isinstance(identity, str) and _is_whole(attempt)):
        raise ValueError("Broken: its player, play or attempt is missing or of the wrong kind.")

    name = make_printable(" ".join(player.split()))
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}…"
    play = Play(file, name, identity, stored["attempt"], season, accounts(season, orders))
    if stored.get("cost") != play.accounts.cost:
        play.notes.append(
            f"Edited: it states a cost of {json.dumps(stored.get('cost'))[:20]}, "
            f"but its orders cost {play.accounts.cost}, which is what counts."
        )
    return play


def _parse_json(content: bytes) -> dict[str, Any]:
    if not content.strip():
        raise ValueError("Broken: it is empty.")
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        # An editor on Windows may have saved it again, in its own code page.
        text = content.decode("cp1252", errors="replace")
    try:
        stored = json.loads(text)
    except (ValueError, RecursionError):
        if FORMAT in text[:100]:
            raise ValueError("Broken: it is cut short or damaged. Ask for it again.") from None
        if "<!-- swabkit game " in text:
            raise ValueError("It is the game's page, not the file that it downloads.") from None
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError("It is not a decisions file.")
    if (version := stored.get("format_version")) != FORMAT_VERSION:
        raise ValueError(
            f"Its format_version is {json.dumps(version)[:20]}, and this swabkit reads "
            f"{FORMAT_VERSION}. If it came from a newer game, upgrade swabkit."
        )
    return stored


def _parse_season(stored: Any) -> Season:
    try:
        rules = Rules(**stored["rules"])
        rivals = {name: Rival(**stored["rivals"][name]) for name in RIVALS}
        season = Season(stored["seed"], rules, stored["demand"], stored["capacity"], rivals)
        if _is_well_formed(season):
            return season
    except (KeyError, TypeError):
        pass
    raise ValueError("Broken: its season is missing or damaged.")


def _is_well_formed(season: Season) -> bool:
    """Whether every number is whole, and every weekly list has one for each week."""
    weekly_lists = [season.demand, season.capacity]
    weekly_lists += [rival.orders for rival in season.rivals.values()]
    numbers = [season.seed, *season.rules.capacities]
    for values in weekly_lists:
        numbers += values
    for part in season.rules, *season.rivals.values():
        fields = vars(part)
        numbers += [fields[name] for name in fields if name not in ("capacities", "orders")]
    if not all(map(_is_whole, numbers)):
        return False
    return season.rules.weeks > 0 and all(
        len(values) == season.rules.weeks for values in weekly_lists
    )


def _is_whole(value: Any) -> bool:
    """Whether this is a count that JavaScript holds exactly."""
    return type(value) is int and 0 <= value < 2**53
