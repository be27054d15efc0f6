"""The reader's messages name Python options. The command's users need them as flags."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from swabkit.support import is_users_mistake
from swabplan._cli.options import FILE_FORM

_KEYWORD = re.compile(r"""(?<![^ (])([a-z_]+)=(\.\.\.|True|False|-?\d+|'[^']*')""")
# What follows a flag in place of the dots, where that is not " COLUMN".
_METAVARS = {
    "where": " COLUMN=VALUE",
    "deliveries_lag": " N",
    "decimal": " MARK",
    "sheet": " NAME",
    "encoding": " NAME",
    "gaps": "",
    "dayfirst": "",
}


def arguments_to_flags(message: str, prefix: str = "") -> str:
    """``name=value`` as a flag. Those that each file has for itself begin with `prefix`."""

    def flag(match: re.Match[str]) -> str:
        name, value = match.groups()
        option = name.replace("_", "-")
        if name in (*FILE_FORM, "where"):
            option = prefix + option
        if value == "True":
            return f"--{option}"
        if value == "False":
            return f"--no-{option}"
        if value == "...":
            usage = f"--{option}{_METAVARS.get(name, ' COLUMN')}"
            # The dots may also stand for a full stop.
            ends_sentence = re.match(r"$| [A-Z]", message[match.end() :])
            return f"{usage}." if ends_sentence else usage
        return f"--{option} " + re.sub(r"^'(\w+)'$", r"\1", value)

    return _KEYWORD.sub(flag, message)


@contextmanager
def as_flags(place: str = "", prefix: str = "") -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if not is_users_mistake(error):
            raise
        raise ValueError(place + arguments_to_flags(str(error), prefix)) from None


def explain_item_error(error: ValueError) -> str:
    """Why one item has no plan. Even a bug of ours must not cost the other items theirs."""
    if is_users_mistake(error) or error.__traceback__ is None:
        return str(error)
    return (
        f"This is a bug in swabkit, and not your mistake ({error}). To report it, plan this item "
        "alone, with --where and --traceback."
    )
