"""The values that the paper prints, and the one rule for saying that a number agrees with one."""

import pandas as pd

from swabkit.support import data_dir

# The paper rounds its large numbers to about five digits and pads them with zeros, as in
# 60,415,000, so the last printed place alone would be too strict.
_RELATIVE_TOLERANCE = 1e-4
# A value exactly on the edge agrees, whichever way floating point happens to round it.
_ROUNDING_ALLOWANCE = 1e-9


def printed_values() -> pd.Series:
    """The printed digits by table, row and column. They stay text, since 98.8050 is not 98.805."""
    path = data_dir() / "printed_tables.csv"
    entries = pd.read_csv(path, comment="#", dtype={"printed": str})
    return entries.set_index(["table", "row", "column"])["printed"]


def decimals(printed: str) -> int:
    return len(printed.partition(".")[2])


def tolerance(printed: str) -> float:
    """One unit in the last printed place or 0.01%, whichever is larger."""
    return max(10.0 ** -decimals(printed), _RELATIVE_TOLERANCE * abs(float(printed)))


def agrees(value: float, printed: str) -> bool:
    """Whether `value`, not rounded, is within the tolerance of `printed`."""
    return bool(abs(value - float(printed)) <= tolerance(printed) * (1 + _ROUNDING_ALLOWANCE))


def with_thousands_separators(printed: str) -> str:
    """The printed digits with a comma between the thousands, and the same decimals."""
    return f"{float(printed):,.{decimals(printed)}f}"
