"""Advice in plain words."""

import math
import textwrap
from collections.abc import Sequence
from enum import StrEnum
from typing import Any

from swabplan._cli.advice import Advice
from swabplan._cli.inputs import Supplier

_LINE_WIDTH = 99  # one short of a wide terminal's 100 columns


class Heading(StrEnum):
    """The sections of an item's advice."""

    NO_PLAN = "No plan"
    CAUTIONS = "Read this first"
    ADVICE = "Advice"
    OUTLOOK = "What to expect"
    NOTES = "Take care"
    ASSUMED = "What was assumed"
    READ = "What was read"
    REPAIRED = "What was repaired"


# What is assumed of a limited supplier, for each value of --shortfall-known.
SHORTFALL_ASSUMPTIONS = {
    "order": "The supplier confirms each quantity when you order, and you count only that as on "
    "order. If you learn of a shortfall only when the order arrives, this plan can serve "
    "far less than it says: give --shortfall-known delivery.",
    "delivery": "You learn of a shortfall only when the order arrives, so count each open order at "
    "the quantity ordered. If the supplier confirms quantities at once, give --shortfall-known "
    "order.",
}


def format_number(value: float) -> str:
    """Whole numbers from 100 up, and three digits below."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def format_percent(share: float) -> str:
    """A share, which is never rounded up to a promise of everything."""
    return "over 99.9%" if share > 0.9995 else f"{share:.1%}"


def format_reorder_point(value: float) -> str:
    """Rounded down, so that a count of stock is at or below it only if it is at or below R."""
    return format_number(math.floor(value) if abs(value) >= 100 else math.floor(10 * value) / 10)


def sections(advice: Advice) -> dict[Heading, list[str]]:
    """Sentences under their headings."""
    if advice.error:
        return {Heading.NO_PLAN: [advice.error]}
    sources = [advice.history.attrs["source"]]
    repairs = list(advice.history.attrs["repairs"])
    record = advice.supplier.record
    if record is not None:
        sources.append(record.source)
        repairs += [f"Deliveries: {repair}" for repair in record.repairs]
    assumed = [_costs(advice.terms), *_lots(advice.lots), _supplier(advice.supplier)]
    if advice.supplier.distribution is not None:
        assumed.append(SHORTFALL_ASSUMPTIONS[advice.terms["shortfall_known"]])
    found = {
        Heading.CAUTIONS: list(advice.cautions),
        Heading.ADVICE: [*_policy(advice), *_today(advice)],
        Heading.OUTLOOK: _outlook(advice),
        Heading.NOTES: list(advice.plan.notes[len(advice.cautions) :]),
        Heading.ASSUMED: assumed,
        Heading.READ: sources,
        Heading.REPAIRED: repairs,
    }
    return {heading: sentences for heading, sentences in found.items() if sentences}


def _policy(advice: Advice) -> list[str]:
    plan = advice.plan
    review = advice.terms["review"]
    level = f"{format_reorder_point(plan.reorder_point)} units or fewer"
    how_often = "once a day" if review == 1 else f"every {review} days"
    stride = "month" if advice.history.attrs["period"] == "month" else "week"
    return [
        f"Order {format_number(plan.order_quantity)} units whenever the inventory position is "
        f"{level}.",
        "The inventory position is the stock on hand and on order, less backorders.",
        f"Check the stock {how_often}, and plan again each {stride}.",
    ]


def _today(advice: Advice) -> list[str]:
    plan, position = advice.plan, advice.position
    if position is None:
        return ["Give --stock and --on-order to learn whether to order now."]
    state = f"With {advice.stock:,.10g} units in stock and {advice.on_order:,.10g} on order"
    if position > plan.reorder_point:
        days = (position - plan.reorder_point) / plan.demand_rate
        wait = f"in about {days:,.0f} days" if days >= 1.5 else "in a day or so"
        return [f"Do not order yet. {state}, you should reach the reorder point {wait}."]

    lines = [f"Order now. {state}, you are at or below the reorder point."]
    gap = plan.reorder_point - position
    if advice.supplier.distribution is not None and advice.terms["shortfall_known"] == "order":
        lines.append(
            f"Keep ordering until the supplier has confirmed more than {format_number(gap)} "
            "units in all."
        )
    elif gap >= plan.order_quantity:
        total = advice.to_order or 0.0
        apart = "" if advice.supplier.distribution is None else ", in orders of the usual size"
        lines.append(
            f"One usual order is not enough to pass it: order {format_number(total)} units{apart}."
        )
    if position < plan.demand_rate * advice.terms["lead_time"]:
        lines.append("Expect to run out before a new order arrives.")
    return lines


def _outlook(advice: Advice) -> list[str]:
    plan = advice.plan
    counted = (
        "ordering and holding" if advice.terms["fill_rate"] else "ordering, holding and backorders"
    )
    season = ", with a yearly season" if plan.seasonal else ""
    return [
        f"Demand of {format_number(plan.demand_rate)} units a day, by exponential smoothing of "
        f"about the last {plan.forecast_days:,} days{season}. Over a lead time, such forecasts "
        f"have been off by about {plan.forecast_error:.0%}.",
        f"An order every {format_number(plan.expected_delivery / plan.demand_rate)} days, bringing "
        f"{format_number(plan.expected_delivery)} units on average.",
        f"A fill rate (the share of demand served at once) of {format_percent(plan.fill_rate)}, if "
        "forecasts go no further wrong than before.",
        f"A cost of {format_number(plan.cost)} a day for {counted}, in the currency of your costs.",
    ]


def _costs(terms: dict[str, Any]) -> str:
    lead_time, holding_cost = terms["lead_time"], terms["holding_cost"]
    shortage = (
        f"the target fill rate is {100 * terms['fill_rate']:.10g}%"
        if terms["fill_rate"]
        else f"a backordered unit costs {terms['backorder_cost']:,.10g}"
    )
    days = "day" if lead_time == 1 else "days"
    return (
        f"The lead time is {lead_time:g} {days}. An order costs "
        f"{terms['order_cost']:,.10g}, a unit in stock costs {holding_cost:,.4g} a day "
        f"({365 * holding_cost:,.6g} a year), and {shortage}."
    )


def _lots(lots: dict[str, float]) -> list[str]:
    sentences = {
        "pack_size": "Orders are in packs of {:,.10g}.",
        "minimum_order": "The minimum order is {:,.10g}.",
    }
    return [sentences[name].format(amount) for name, amount in lots.items() if amount]


def _supplier(supplier: Supplier) -> str:
    record = supplier.record
    if record is not None:
        short = (record.received < record.ordered).sum()
        return f"Capacity is estimated from {len(record):,} past orders; {short:,} came short."
    if supplier.stated is None:
        return "The supplier delivers in full. If not, give --deliveries or --capacity."
    family, (first, *rest) = supplier.stated
    if family == "constant":
        return f"The supplier delivers at most {first:,.10g} units on one order."
    if family == "uniform":
        return f"Capacity for one order is uniform from {first:,.10g} to {rest[0]:,.10g} units."
    spread = f" and a standard deviation of {rest[0]:,.10g}" if rest else ""
    return f"Capacity for one order is {family}, with a mean of {first:,.10g} units{spread}."


def format_section(heading: str, sentences: Sequence[str]) -> str:
    wrapper = textwrap.TextWrapper(
        _LINE_WIDTH,
        initial_indent="  ",
        subsequent_indent="    ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join([heading, *map(wrapper.fill, sentences)])


def as_text(results: Sequence[Advice]) -> str:
    blocks = []
    for advice in results:
        # repr keeps a name's line breaks and escape codes from acting on the terminal.
        lines = [] if advice.item is None else [f"== {advice.item!r} =="]
        lines += [
            format_section(heading, sentences) for heading, sentences in sections(advice).items()
        ]
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)
