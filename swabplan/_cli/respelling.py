"""The reader's messages name Python options. The command's users need them as flags."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from swabplan._cli.options import FILE_FORM

_KEYWORD = re.compile(r"""(?<![^ (])([a-z_]+)=(\.\.\.|True|False|-?\d+|'[^']*')""")
_VALUES = {"where": " COLUMN=VALUE", "deliveries_lag": " N", "decimal": " MARK"}
_VALUES |= {"sheet": " NAME", "encoding": " NAME", "gaps": "", "dayfirst": ""}


def respell(message: str, prefix: str = "") -> str:
    """``name=value`` as a flag. Those that each file has for itself begin with `prefix`."""

    def flag(match: re.Match[str]) -> str:
        name, value = match.groups()
        option = prefix * (name in (*FILE_FORM, "where")) + name.replace("_", "-")
        if value in ("True", "False"):
            return f"--{'no-' * (value == 'False')}{option}"
        if value == "...":  # the dots may also stand for a full stop
            ends = re.match(r"$| [A-Z]", message[match.end() :])
            return f"--{option}{_VALUES.get(name, ' COLUMN')}{'.' * bool(ends)}"
        return f"--{option} " + re.sub(r"^'(\w+)'$", r"\1", value)

    return _KEYWORD.sub(flag, message)


@contextmanager
def as_flags(place: str = "", prefix: str = "") -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(place + respell(str(error), prefix)) from None
