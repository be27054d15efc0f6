"""A table: named columns over rows of cells. It knows nothing of demand or deliveries."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from swabkit.support import join_items
from swabplan.reading._cells import Grid
from swabplan.reading._dates import looks_like_date
from swabplan.reading._numbers import (
    SPREADSHEET_ERROR,
    is_missing,
    looks_like_number,
    parse_numbers,
    to_number,
)
from swabplan.reading._words import normalize, quote

Where = Mapping[str, object]
PIVOT_CAPTION = r"(sum|count) of |(summe|anzahl) von |somme de |suma de |som van |求和项"
_PIVOT_WORD = r"grand total|row labels|gesamtergebnis|total g[ée]\w+al|eindtotaal|общий итог"
UNMATCHED = "could not tell what it stands for"
SAMPLE_SIZE = 300  # cells by which a column is judged, so that a long one takes no longer
_MIN_NUMERIC_SHARE = 0.25  # low, so that a column with many bad cells is refused, and not ignored
_ROWS_DESCRIBED = 3  # in a message


@dataclass
class Table:
    """A grid's rows below the header. Rows and columns are known by position."""

    grid: Grid
    start: int
    labels: list[list[str]]  # each column's cells in the header, top first
    file: str
    across: bool = False  # whether dates head the columns
    repairs: list[str] = field(default_factory=list)
    _indexes: dict[int, dict[str | float, np.ndarray]] = field(default_factory=dict)

    @property
    def columns(self) -> range:
        return range(len(self.labels))

    @cached_property
    def codes(self) -> np.ndarray:
        return self.grid.codes[self.start :]

    @cached_property
    def names(self) -> list[str]:
        names = [" ".join(" ".join(parts).split()) for parts in self.labels]
        uses = Counter(names)
        return [
            name if name and uses[name] == 1 else f"{name} column {j + 1}".strip()
            for j, name in enumerate(names)
        ]

    @cached_property
    def pivot(self) -> bool:
        """Whether the top of the sheet has the words that a spreadsheet gives a pivot table."""
        top = normalize(" ".join(self.grid.texts[self.grid.codes[: self.start]].ravel()))
        return bool(re.search(f"{PIVOT_CAPTION}|{_PIVOT_WORD}", top))

    @cached_property
    def samples(self) -> list[list[str]]:
        """Some distinct cells from all along each column, without the missing ones."""
        samples = []
        for column in self.codes.T:
            codes = pd.unique(column)
            step = len(codes) // SAMPLE_SIZE + 1
            texts = self.grid.texts[codes[::step]]
            samples.append([text for text in texts if not is_missing(text)])
        return samples

    @cached_property
    def date_columns(self) -> list[int]:
        def dated(texts: list[str]) -> bool:
            figures = [text for text in texts if any(map(str.isdigit, text))]
            return 2 * sum(map(looks_like_date, figures)) > len(figures)

        return [j for j, texts in enumerate(self.samples) if dated(texts)]

    @cached_property
    def number_columns(self) -> list[int]:
        """Columns that may hold quantities. A doubtful one counts, so that the user is asked."""

        def numeric(j: int) -> bool:
            if not self.labels[j] or self.names[j] == "Unnamed: 0":
                top = [
                    to_number(text, ".") for text in self.grid.texts[self.codes[:SAMPLE_SIZE, j]]
                ]
                if top[0] in (0, 1) and (np.diff(top) == 1).all():
                    return False  # the row numbers that pandas and R write
            texts = self.samples[j]
            numbers = sum(looks_like_number(text.strip("()")) for text in texts)
            return numbers >= _MIN_NUMERIC_SHARE * max(len(texts), 1)

        return [j for j in self.columns if j not in self.date_columns and numeric(j)]

    @cached_property
    def _is_error(self) -> np.ndarray:
        return np.fromiter(map(bool, map(SPREADSHEET_ERROR.fullmatch, self.grid.texts)), bool)

    def describe_errors(
        self, rows: np.ndarray, columns: np.ndarray | list[int], action: str
    ) -> list[str]:
        """A sentence on the spreadsheet errors in these cells, if any. The positions broadcast."""
        found = self._is_error[self.codes[rows, columns]]
        if not found.any():
            return []
        rows, columns = (np.broadcast_to(each, found.shape)[found] for each in (rows, columns))
        cells = (
            f"{quote(self.cell(i, j))} in row {self.line(i)} of column {self.quoted([j])}"
            for i, j in zip(rows, columns, strict=True)
        )
        return [f"Found a spreadsheet's error, and {action}: {join_items(cells, 3)}."]

    def cell(self, row: int, column: int) -> str:
        return self.grid.texts[self.codes[row, column]]

    def joined(self, row: int, columns: Iterable[int]) -> str:
        """Some cells of a row as one text, such as a year and a month."""
        return " ".join(self.cell(row, j) for j in columns).strip()

    def texts_in(self, rows: np.ndarray, column: int) -> np.ndarray:
        """The distinct texts that some rows have in a column, in the order of the rows."""
        return self.grid.texts[pd.unique(self.codes[rows, column])]

    def line(self, row: int) -> int:
        return self.grid.lines[self.start + row]

    def describe_rows(self, rows: Sequence[int] | np.ndarray) -> str:
        """Row numbers as the user sees them, each with its first words."""
        rows = pd.unique(np.asarray(rows))
        # The rest are only counted, so they need no words.
        phrases = [""] * len(rows)
        for i, row in enumerate(rows[:_ROWS_DESCRIBED]):
            codes = self.codes[row]
            first_text = self.grid.texts[codes[codes > 0][0]]
            phrases[i] = f"{self.line(row)} ({quote(first_text)})"
        noun = "row" if len(rows) == 1 else "rows"
        return f"{noun} {join_items(phrases, _ROWS_DESCRIBED)}"

    def distinct(self, column: int | list[int]) -> tuple[np.ndarray, np.ndarray]:
        """The distinct texts of some columns, and for each cell the position of its own."""
        cells = self.codes[:, column]
        positions, codes = pd.factorize(cells.ravel())
        return self.grid.texts[codes], positions.reshape(cells.shape)

    def matches(self, name: str) -> list[int]:
        """Columns of this name, by the strictest comparison that finds any."""
        tests: list[Callable[[int], bool]] = [
            lambda j: self.names[j] == name,
            lambda j: normalize(self.names[j]) == normalize(name),
            lambda j: normalize(name) in map(normalize, self.labels[j][-1:]),
            lambda j: normalize(name) in map(normalize, self.labels[j]),
        ]
        for test in tests:
            if found := [j for j in self.columns if test(j)]:
                return found
        return []

    def find(self, name: str, option: str) -> int:
        found = self.matches(name)
        if len(found) == 1:
            return found[0]
        raise ValueError(
            f"{'Several columns are' if found else 'No column is'} called {quote(str(name))}. In "
            f"{option}=..., name one of {self.quoted(found or self.columns)}."
        )

    def quoted(self, columns: Iterable[int]) -> str:
        return join_items((quote(self.names[j]) for j in columns), 30)

    def select(self, where: Where) -> np.ndarray:
        """The rows that meet every condition."""
        kept = None  # all rows, which would take long to list for each of many items
        for name, wanted in where.items():
            column = self.find(name, "where")
            chosen = [np.arange(0)]
            for value in values_of(wanted):
                rows = self._rows_with(column, value)
                if kept is not None:
                    rows = np.intersect1d(kept, rows, assume_unique=True)
                if not len(rows):
                    searched = np.arange(len(self.codes)) if kept is None else kept
                    present = self.texts_in(searched, column)
                    raise ValueError(
                        f"No row has {quote(value)} in column {quote(name)}. In where=..., "
                        f"use one of {join_items(map(quote, present), 15)}."
                    )
                chosen.append(rows)
            kept = np.unique(np.concatenate(chosen))
        return np.arange(len(self.codes)) if kept is None else kept

    def _rows_with(self, column: int, value: str) -> np.ndarray:
        """The rows with this value. 9 finds "09", but only where no cell is "9"."""
        index = self._index(column)
        for key in normalize(value), to_number(value, "."):
            if key in index:
                return index[key]
        return np.arange(0)

    def _index(self, column: int) -> dict[str | float, np.ndarray]:
        """The rows with each normalized text and each number, found once for all items."""
        if column not in self._indexes:
            texts, positions = self.distinct(column)
            rows = pd.Series(positions)
            numbers = [to_number(text, ".") for text in texts]
            words = [normalize(text) for text in texts]
            index: dict[str | float, np.ndarray] = {}
            for keys in numbers, words:
                index |= rows.groupby(pd.Categorical(keys)[positions], observed=True).indices
            self._indexes[column] = index
        return self._indexes[column]

    def groups(self, rows: np.ndarray, columns: Iterable[int]) -> np.ndarray:
        """A number for each row, shared by rows that `select` could not part by these columns."""
        groups = np.zeros(len(rows), np.int64)
        for j in columns:
            positions, codes = pd.factorize(self.codes[rows, j])
            words = np.array([normalize(text) for text in self.grid.texts[codes]], object)
            word_numbers = pd.factorize(words)[0]
            groups = pd.factorize(groups * len(codes) + word_numbers[positions])[0]
        return groups

    def numbers(self, columns: list[int], decimal: str | None) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's number or NaN, under one decimal mark, and whether the cell is invalid.

        A number in brackets is negative, and invalid too, since brackets have other meanings.
        """
        texts, positions = self.distinct(columns)
        bracketed = np.array([text[:1] == "(" and text[-1] == ")" for text in texts], bool)
        texts[bracketed] = [f"-{text[1:-1]}" for text in texts[bracketed]]
        values = self.parse(texts, columns[0], decimal)
        invalid = np.isnan(values)
        invalid[invalid] = [not is_missing(text) for text in texts[invalid]]
        return values[positions], (invalid | bracketed)[positions]

    def parse(self, texts: np.ndarray, column: int, decimal: str | None) -> np.ndarray:
        """The numbers in a column's distinct texts. Other columns may show the decimal mark."""
        others = (text for j in self.number_columns for text in self.samples[j])
        name, separator = self.names[column], self.grid.separator
        return parse_numbers(texts, name, decimal, separator, others, self.repairs)

    def numbers_by_column(
        self, columns: list[int], decimal: str | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """The same, with a decimal mark for each column."""
        values, invalid = zip(*(self.numbers([j], decimal) for j in columns), strict=True)
        return np.hstack(values), np.hstack(invalid)

    def not_a_number_error(self, row: int, column: int) -> ValueError:
        text = self.cell(row, column)
        remedy = "Correct the cell, or empty it if the value is unknown."
        if text.startswith("(") and looks_like_number(text.strip("()")):
            remedy = "Brackets may mark a negative or a doubtful value: write a minus sign or none."
        return ValueError(
            f"Row {self.line(row)} has {quote(text)} in column {quote(self.names[column])}, which "
            f"cannot be read as a number. {remedy}"
        )

    def source(self, where: Where) -> str:
        """Words for the file, the sheet and the rows that were chosen."""
        source = quote(self.file)
        if self.grid.sheet:
            source += f", sheet {quote(self.grid.sheet)}"
        if where:
            conditions = [
                f"{quote(name)} is {' or '.join(map(quote, values_of(wanted)))}"
                for name, wanted in where.items()
            ]
            source += f", where {join_items(conditions)}"
        return source


def values_of(wanted: object) -> list[str]:
    """One value or several, as text."""
    if isinstance(wanted, Iterable) and not isinstance(wanted, str):
        return [str(value).strip() for value in wanted]
    return [str(wanted).strip()]
