"""Phrases that messages all over the package share."""

from collections.abc import Iterable


def count(number: int, noun: str) -> str:
    """A number with its noun: "1 row", or "1,200 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def truncate_list(items: Iterable[str], limit: int, rest: str = "and {} more") -> list[str]:
    """At most `limit` items, followed by `rest` with the number of those that are left out.

    >>> truncate_list("abcde", 2)
    ['a', 'b', 'and 3 more']
    """
    everything = list(items)
    if len(everything) <= limit:
        return everything
    return [*everything[:limit], rest.format(f"{len(everything) - limit:,}")]


def join_items(items: Iterable[str], limit: int = 5) -> str:
    """At most `limit` items as a phrase.

    >>> join_items("abc"), join_items("abcde", limit=2)
    ('a, b and c', 'a, b and 3 more')
    """
    shown = truncate_list(items, limit, "{} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def instance(place: tuple[int, ...]) -> str:
    """An instance of a batch, as a user would index it: "instance 3", or "instance (0, 2)"."""
    return f"instance {place[0] if len(place) == 1 else place}"
