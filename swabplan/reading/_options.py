"""What the user said about a file of demand. `read_demand` explains each option."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from swabplan.reading._table import Where

_ALLOWED: dict[str, tuple[object, ...]] = {
    **dict.fromkeys(["sum_rows", "count_rows", "each_column"], (True, False)),
    **dict.fromkeys(["cumulative", "dayfirst"], (True, False, None)),
    "period": ("day", "week", "month", None),
    "gaps": ("unknown", "zero", "spread", None),
    "ledger": ("receipts", "returns", None),
}
_EXCLUSIVE = [
    *(("count_rows", other) for other in ("demand", "each_column", "ledger", "cumulative")),
    ("each_column", "demand"),
    ("ledger", "cumulative"),
]


@dataclass(frozen=True, kw_only=True)
class Options:
    by: list[str] = field(default_factory=list)
    date: str | None = None
    demand: list[str] = field(default_factory=list)
    where: Where = field(default_factory=dict)
    cumulative: bool | None = None
    sum_rows: bool = False
    dayfirst: bool | None = None
    decimal: str | None = None
    period: str | None = None
    gaps: str | None = None
    ledger: str | None = None
    count_rows: bool = False
    each_column: bool = False

    def __post_init__(self) -> None:
        for name, allowed in _ALLOWED.items():
            value = getattr(self, name)
            if value not in allowed:
                choices = ", ".join(repr(choice) for choice in allowed if choice is not None)
                raise ValueError(f"{name}={value!r} is not allowed. Give one of {choices}.")
        for pair in _EXCLUSIVE:
            if all(getattr(self, name) for name in pair):
                given = " and ".join(map(self._as_keyword, pair))
                raise ValueError(f"{given} cannot go together. Leave one out.")

    def _as_keyword(self, name: str) -> str:
        value = getattr(self, name)
        return f"{name}=..." if isinstance(value, list) else f"{name}={value!r}"

    @property
    def adds_rows(self) -> bool:
        return self.sum_rows or self.count_rows or bool(self.ledger)


def as_list(names: str | Sequence[str] | None) -> list[str]:
    """No column's name, one or several, as a list without repeats."""
    if isinstance(names, Iterable) and not isinstance(names, str):
        return list(dict.fromkeys(map(str, names)))
    return [] if names is None else [str(names)]
