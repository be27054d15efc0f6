"""The order list: a row for each item, with what to order now first. `--out` writes it."""

import io
import math
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from swabkit.support import escape_formula, write_csv
from swabplan._cli import outputs
from swabplan._cli.advice import Advice

_HEADER = (
    "item",
    "to_order",
    "order_quantity",
    "reorder_point",
    "safety_stock",
    "days_of_cover",
    "stock",
    "on_order",
    "demand_rate",
    "fill_rate",
    "notes",
    "repairs",
)


def by_urgency(results: Sequence[Advice]) -> list[Advice]:
    """What to order now, the shortest cover first; then the rest; then those without a plan."""

    def urgency(advice: Advice) -> tuple[bool, bool, float]:
        cover = math.inf if advice.days_of_cover is None else advice.days_of_cover
        return bool(advice.error), not advice.to_order, cover

    return sorted(results, key=urgency)


def _row(advice: Advice) -> list[Any]:
    item = advice.item if advice.item is not None else str(advice.history.name or "")
    if advice.error:
        blank_row = dict.fromkeys(_HEADER)
        return list((blank_row | {"item": item, "notes": f"No plan. {advice.error}"}).values())
    plan = advice.plan
    numbers = [
        advice.to_order,
        plan.order_quantity,
        plan.reorder_point,
        plan.safety_stock,
        advice.days_of_cover,
        advice.stock,
        advice.on_order,
        plan.demand_rate,
        plan.fill_rate,
    ]
    notes = " ".join(plan.notes)
    repairs = " ".join(advice.history.attrs["repairs"])
    return [item, *map(_rounded, numbers), notes, repairs]


def _rounded(number: float | None) -> float | None:
    """Whole numbers as they are, and others to five digits, with at least one decimal."""
    if number is None:
        return None
    if number % 1 == 0:
        return int(number)
    whole_digits = len(f"{abs(number):.0f}")
    return round(number, max(5 - whole_digits, 1))


def destination(options: Namespace) -> Path:
    return outputs.destination(options, "out", (".csv", ".xlsx"), "an order list", _is_list)


def _is_list(path: Path) -> bool:
    if path.suffix.lower() == ".csv":
        with path.open(encoding="utf-8-sig", errors="replace") as stream:
            return stream.readline(1000).strip() == ",".join(_HEADER)
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with CalamineWorkbook.from_path(path) as book:
            first_row = book.get_sheet_by_index(0).to_python(nrows=1)
            return len(book.sheet_names) == 1 and first_row == [list(_HEADER)]
    except CalamineError:
        return False


def render(path: Path, results: Sequence[Advice]) -> bytes:
    rows = [_row(advice) for advice in by_urgency(results)]
    return _as_csv(rows) if path.suffix.lower() == ".csv" else _as_workbook(rows)


def _as_csv(rows: list[list[Any]]) -> bytes:
    escaped = [[escape_formula(item), *cells] for item, *cells in rows]
    saved = io.BytesIO()
    write_csv(saved, [_HEADER, *escaped], always_bom=True)
    return saved.getvalue()


def _as_workbook(rows: list[list[Any]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Order list", "B2"
    for i, row in enumerate([list(_HEADER), *rows], start=1):
        for j, value in enumerate(row, start=1):
            cell = sheet.cell(i, j)
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                cell.data_type = "s"  # openpyxl would take =1+1 for a formula
            else:
                cell.value = value
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = 30 if cell.value == "item" else 16
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
