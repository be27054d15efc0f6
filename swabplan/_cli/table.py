"""Advice on many items, as one table for the terminal."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from swabkit.support import join_items, truncate_list
from swabplan._cli import wording
from swabplan._cli.advice import Advice
from swabplan._cli.order_list import by_urgency
from swabplan._cli.wording import Heading, format_number, format_percent, format_reorder_point
from swabplan.reading._words import quote

# These keep the output readable in a terminal. --report shows everything.
_MAX_SENTENCES = 8  # under one heading
_MAX_NAMES = 5  # before a sentence
_MAX_NAME_WIDTH = 40  # a longer name pushes its own row to the right, and not every row


def item_figures(advice: Advice) -> dict[str, str]:
    """An item's figures, under their headings."""
    plan = advice.plan
    return {
        "Order now": "" if advice.to_order is None else format_number(advice.to_order),
        "Days of cover": "" if advice.days_of_cover is None else f"{advice.days_of_cover:,.0f}",
        "Order size": format_number(plan.order_quantity),
        "Reorder point": format_reorder_point(plan.reorder_point),
        "Demand a day": format_number(plan.demand_rate),
        "Fill rate": format_percent(plan.fill_rate),
    }


def as_text(results: Sequence[Advice]) -> str:
    planned = [advice for advice in by_urgency(results) if not advice.error]
    blocks = []
    if first := cautions(planned):
        blocks.append(wording.format_section(Heading.CAUTIONS, first))
    if planned:
        blocks += [_summary(planned), _grid(planned)]
    sections = [(advice.item, wording.sections(advice)) for advice in results]
    for heading in Heading.NO_PLAN, Heading.NOTES, Heading.ASSUMED, Heading.REPAIRED:
        by_item = [(item, found.get(heading, [])) for item, found in sections]
        # Every item without a plan is named.
        sentences = _grouped(by_item, len(planned), complete=heading is Heading.NO_PLAN)
        if sentences:
            blocks.append(wording.format_section(heading, sentences))
    return "\n\n".join(blocks)


def cautions(results: Sequence[Advice]) -> list[str]:
    """What must be read before any figure, with the items that it is about."""
    by_item = [(advice.item, advice.cautions) for advice in results]
    return _grouped(by_item, len(results), complete=False)


def _summary(planned: Sequence[Advice]) -> str:
    due = sum(bool(advice.to_order) for advice in planned)
    unknown = sum(advice.to_order is None for advice in planned)
    sentences = []
    if unknown < len(planned):
        sentences.append(f"Order {due:,} of {len(planned):,} items now.")
    if unknown:
        sentences.append(f"For {unknown:,} items, give the stock to learn whether to order now.")
    sentences.append(
        "Order an item whenever its inventory position is at or below its reorder point."
    )
    return wording.format_section(Heading.ADVICE, sentences)


def _grid(planned: Sequence[Advice]) -> str:
    # repr keeps a name's line breaks and escape codes from acting on the terminal.
    rows = [[repr(advice.item)[1:-1], *item_figures(advice).values()] for advice in planned]
    rows.insert(0, ["Item", *item_figures(planned[0])])
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    name_width = min(name_width, _MAX_NAME_WIDTH)
    lines = []
    for name, *figures in rows:
        lines.append("  ".join([name.ljust(name_width), *map(str.rjust, figures, widths)]))
    return "\n".join(lines)


def _grouped(
    by_item: Iterable[tuple[str | None, Sequence[str]]], count: int, *, complete: bool
) -> list[str]:
    """Each sentence once, with the items that it is about; the most common first.

    Unless the list must be `complete`, it is cut short, and what is true of all `count` items
    names none. What was assumed of shortfalls comes before the rest, so that it is never cut.
    """
    about = defaultdict(list)
    for item, sentences in by_item:
        for sentence in sentences:
            about[sentence].append(quote(item or ""))
    pinned = wording.SHORTFALL_ASSUMPTIONS.values()
    lines = []
    for sentence in sorted(about, key=lambda each: (each not in pinned, -len(about[each]))):
        items = about[sentence]
        if complete:
            lines.append(f"{join_items(items, len(items))}: {sentence}")
        elif len(items) == count:
            lines.append(sentence)
        else:
            lines.append(f"{join_items(items, _MAX_NAMES)}: {sentence}")
    if complete:
        return lines
    rest = "There are {} more. --report shows all that is said of each item."
    return truncate_list(lines, _MAX_SENTENCES, rest)
