"""The reader's messages name Python options. The command's users need them as flags."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_OF_DELIVERIES = ("ordered", "received", "outstanding", "deliveries_lag")
_VALUES = dict.fromkeys(["date", "demand", "by", *_OF_DELIVERIES], "COLUMN") | {
    "deliveries_lag": "N",
    "where": "COLUMN=VALUE",
    "sheet": "NAME",
    "encoding": "NAME",
    "decimal": "MARK",
    "gaps": "zero or spread",
}
_OTHERS = ("cumulative", "sum_rows", "dayfirst", "period", "ledger", "count_rows", "each_column")
_KEYWORD = re.compile(
    rf"(?<![\w'\"])({'|'.join([*_VALUES, *_OTHERS])})=(\.\.\.|True|False|-?\d+|'[^']*'|\"[^\"]*\")"
)


def respell(message: str, *, deliveries: bool = False) -> str:
    """The reader's ``name=value`` options as the command's flags."""

    def flag(match: re.Match[str]) -> str:
        name, value = match.groups()
        prefix = "deliveries-" if deliveries and name not in _OF_DELIVERIES else ""
        option = prefix + name.replace("_", "-")
        if value in ("True", "False"):
            return f"--{'no-' * (value == 'False')}{option}"
        if value[-1].isdigit():
            return f"--{option} {value}"
        if value != "...":
            return f"--{option} {value[1:-1] if value[1:-1].isalnum() else value}"
        # The dots also stood for a full stop.
        ends = re.match(r"$| [A-Z]", message[match.end() :])
        return f"--{option} {_VALUES.get(name, '')}".strip() + "." * bool(ends)

    text = _KEYWORD.sub(flag, message)
    # Each of these has a function of its own in Python.
    pick, choose = "pick one with --where COLUMN=VALUE", "Choose one with --demand COLUMN"
    if text.startswith("Several columns could be the demand"):
        text = text.replace(choose, f"{choose}, or plan each with --each-column")
    return text.replace(f"{pick}.", f"{pick}, or plan each with --by COLUMN.").replace(
        f"{pick}, or add", f"{pick}, plan each with --by COLUMN, or add"
    )


def respelt(read: Any, *, deliveries: bool = False) -> Any:
    read.attrs["repairs"] = [respell(each, deliveries=deliveries) for each in read.attrs["repairs"]]
    return read


@contextmanager
def as_flags(*, deliveries: bool = False) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        where = "in the deliveries file: " if deliveries else ""
        raise ValueError(where + respell(str(error), deliveries=deliveries)) from None
