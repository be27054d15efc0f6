"""Advice on many items, as one table for the terminal."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from swabplan._cli import wording
from swabplan._cli.advice import Advice
from swabplan._cli.order_list import by_urgency
from swabplan._cli.wording import figure, percent, reorder_level
from swabplan.reading._words import listing, quote

_MOST_SENTENCES = 8  # under one heading


def cells(advice: Advice) -> dict[str, str]:
    """An item's figures, under their headings."""
    made = advice.plan
    return {
        "Order now": "" if advice.to_order is None else figure(advice.to_order),
        "Days of cover": "" if advice.days_of_cover is None else f"{advice.days_of_cover:,.0f}",
        "Order size": figure(made.order_quantity),
        "Reorder point": reorder_level(made.reorder_point),
        "Demand a day": figure(made.demand_rate),
        "Fill rate": percent(made.fill_rate),
    }


def as_text(results: Sequence[Advice]) -> str:
    planned = [advice for advice in by_urgency(results) if not advice.error]
    blocks = [wording.block(wording.FIRST, first)] if (first := cautions(planned)) else []
    blocks += [_summary(planned), _grid(planned)] if planned else []
    every = [(advice.item, wording.sections(advice)) for advice in results]
    for heading in "No plan", "Take care", "What was assumed", "What was repaired":
        pairs = ((item, each) for item, found in every for each in found.get(heading, []))
        # Every item without a plan is named, and so is what was assumed of shortfalls.
        if sentences := _grouped(pairs, len(planned), complete=heading == "No plan"):
            blocks.append(wording.block(heading, sentences))
    return "\n\n".join(blocks)


def cautions(results: Sequence[Advice]) -> list[str]:
    """What must be read before any figure, with the items that it is about."""
    found = ((each.item, wording.sections(each).get(wording.FIRST, [])) for each in results)
    pairs = ((item, note) for item, notes in found for note in notes)
    return _grouped(pairs, len(results), complete=False)


def _summary(planned: Sequence[Advice]) -> str:
    due = sum(bool(advice.to_order) for advice in planned)
    unknown = sum(advice.to_order is None for advice in planned)
    sentences = [f"Order {due:,} of {len(planned):,} items now."] * (unknown < len(planned))
    if unknown:
        sentences.append(f"For {unknown:,} items, give the stock to learn whether to order now.")
    sentences.append(
        "Order an item whenever its inventory position is at or below its reorder point."
    )
    return wording.block("Advice", sentences)


def _grid(planned: Sequence[Advice]) -> str:
    # repr keeps a name's line breaks and escape codes from acting on the terminal.
    rows = [[repr(advice.item)[1:-1], *cells(advice).values()] for advice in planned]
    rows.insert(0, ["Item", *cells(planned[0])])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(min(first, 40)), *map(str.rjust, rest, widths)])
        for name, *rest in rows
    )


def _grouped(pairs: Iterable[tuple[str | None, str]], count: int, *, complete: bool) -> list[str]:
    """Each sentence once, with the items that it is about; the most common first."""
    about = defaultdict(list)
    for item, sentence in pairs:
        about[sentence].append(quote(item or ""))
    ranked = sorted(about, key=lambda each: ("--shortfall-known" not in each, -len(about[each])))
    shown = ranked if complete else ranked[:_MOST_SENTENCES]
    lines = []
    for sentence in shown:
        items = about[sentence]
        names = listing(items, len(items) if complete else 5)
        lines.append(sentence if len(items) == count and not complete else f"{names}: {sentence}")
    if hidden := len(ranked) - len(shown):
        lines.append(f"There are {hidden:,} more. --report shows all that is said of each item.")
    return lines
