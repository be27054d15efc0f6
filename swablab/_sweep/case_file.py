"""Read the file of `--cases`, with a column for each parameter and a row for each case."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from swabkit.support import is_users_mistake
from swablab._sweep.parameter_text import Values, check_name, parse_value
from swabplan.reading import read_table

_LABEL_COLUMN = "case"


class CaseFile(NamedTuple):
    labels: list[str]  # empty if the file has no column of them
    rows: list[Values]


def read_case_file(
    file: Path, defaults: Values, fixed: Values, most_rows: int, **reader_options: Any
) -> CaseFile:
    """A blank entry takes the parameter's fixed value, or else its default."""
    try:
        table = _read_table(file, defaults, reader_options)
        labels = []
        if _LABEL_COLUMN in table and _LABEL_COLUMN not in defaults:
            labels = table.pop(_LABEL_COLUMN).tolist()
        if table.empty:
            raise ValueError("it has no cases. Put each in a row, under the parameters' names.")
        if len(table) > most_rows:
            raise ValueError(f"it has {len(table):,} cases, and the most is {most_rows:,}.")
        _check_columns(file, table, defaults, defaults | fixed)
        return CaseFile(labels, _parse_rows(table, defaults, defaults | fixed))
    except ValueError as error:
        if not is_users_mistake(error):
            raise
        # The reader names its Python arguments, and the user needs the command's flags.
        message = re.sub(r"\b(sheet|encoding|decimal)=(\.\.\.)?", r"--\1 ", str(error))
        raise ValueError(f"{file}: {message}".strip()) from None


def _read_table(file: Path, defaults: Values, reader_options: dict[str, Any]) -> Any:
    """The file as text, under the parameters' own names. A heading may say "Order cost"."""
    names_by_heading = {}
    numeric_headings = []
    for name in [_LABEL_COLUMN, *defaults]:
        for heading in name, name.replace("_", " "):
            names_by_heading[heading.casefold()] = name
            if name in defaults and type(defaults[name]) in (int, float, type(None)):
                numeric_headings.append(heading)

    table = read_table(file, expected=names_by_heading, numbers=numeric_headings, **reader_options)
    for repair in table.attrs["repairs"]:
        print(f"In {file.name}: {repair}")
    table.columns = [
        heading if heading in defaults else names_by_heading.get(heading.casefold(), heading)
        for heading in table.columns
    ]
    if table.columns.has_duplicates:
        raise ValueError(f"two columns set {table.columns[table.columns.duplicated()][0]}.")
    return table


def _check_columns(file: Path, table: Any, defaults: Values, fallbacks: Values) -> None:
    for name in table:
        check_name(name, defaults)
        blank_rows = table.index[table[name] == ""]
        if blank_rows.empty:
            continue
        row = blank_rows[0]
        if fallbacks[name] is None:
            raise ValueError(f"row {row} has no value for {name}. Fill it in.")
        print(f"In {file.name}: where {name} is blank, as in row {row}, it is {fallbacks[name]}.")


def _parse_rows(table: Any, defaults: Values, fallbacks: Values) -> list[Values]:
    rows = []
    for row_number, texts in table.to_dict("index").items():
        values = {}
        for name, text in texts.items():
            try:
                values[name] = parse_value(name, text, defaults) if text else fallbacks[name]
            except ValueError as error:
                if not is_users_mistake(error):
                    raise
                raise ValueError(f"row {row_number}: {error}") from None
        rows.append(values)
    return rows
