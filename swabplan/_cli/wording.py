"""Advice in plain words."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from swabplan._cli.advice import Advice
from swabplan._cli.inputs import Supplier
from swabplan._planner import CAUTION

FIRST = "Read this first"


def figure(value: float) -> str:
    """Whole numbers from 100 up, and three digits below."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def percent(share: float) -> str:
    """A share, which is never rounded up to a promise of everything."""
    return "over 99.9%" if share > 0.9995 else f"{share:.1%}"


def reorder_level(value: float) -> str:
    """Rounded down, so that a count of stock is at or below it only if it is at or below R."""
    return figure(math.floor(value) if abs(value) >= 100 else math.floor(10 * value) / 10)


def sections(advice: Advice) -> dict[str, list[str]]:
    """Sentences under their headings."""
    if advice.error:
        return {"No plan": [advice.error]}
    read = [each.attrs for each in (advice.history, advice.supplier.record) if each is not None]
    found = {
        FIRST: [note for note in advice.plan.notes if note.startswith(CAUTION)],
        "Advice": [*_policy(advice), *_today(advice)],
        "What to expect": _outlook(advice),
        "Take care": [note for note in advice.plan.notes if not note.startswith(CAUTION)],
        "What was assumed": [
            _costs(advice.terms),
            *_lots(advice.lots),
            _supplier(advice.supplier),
            *_shortfalls(advice),
        ],
        "What was read": [each["source"] for each in read],
        "What was repaired": [
            *advice.history.attrs["repairs"],
            *(f"Deliveries: {repair}" for each in read[1:] for repair in each["repairs"]),
        ],
    }
    return {heading: sentences for heading, sentences in found.items() if sentences}


def _policy(advice: Advice) -> list[str]:
    made = advice.plan
    review = advice.terms["review"]
    level = f"{reorder_level(made.reorder_point)} units or fewer"
    return [
        f"Order {figure(made.order_quantity)} units whenever the inventory position is {level}.",
        "The inventory position is the stock on hand and on order, less backorders.",
        f"Check the stock {'once a day' if review == 1 else f'every {review} days'}, and plan "
        "again each "
        f"{'month' if advice.history.attrs['period'] == 'month' else 'week'}.",
    ]


def _today(advice: Advice) -> list[str]:
    made, position = advice.plan, advice.position
    if position is None:
        return ["Give --stock and --on-order to learn whether to order now."]
    state = f"With {advice.stock:,.10g} units in stock and {advice.on_order:,.10g} on order"
    if position > made.reorder_point:
        days = (position - made.reorder_point) / made.demand_rate
        wait = f"in about {days:,.0f} days" if days >= 1.5 else "in a day or so"
        return [f"Do not order yet. {state}, you should reach the reorder point {wait}."]

    lines = [f"Order now. {state}, you are at or below the reorder point."]
    gap = made.reorder_point - position
    if advice.supplier.distribution is not None and advice.terms["shortfall_known"] == "order":
        lines.append(
            f"Keep ordering until the supplier has confirmed more than {figure(gap)} units in all."
        )
    elif gap >= made.order_quantity:
        total = advice.to_order or 0.0
        apart = "" if advice.supplier.distribution is None else ", in orders of the usual size"
        lines.append(
            f"One usual order is not enough to pass it: order {figure(total)} units{apart}."
        )
    if position < made.demand_rate * advice.terms["lead_time"]:
        lines.append("Expect to run out before a new order arrives.")
    return lines


def _outlook(advice: Advice) -> list[str]:
    made = advice.plan
    counted = (
        "ordering and holding" if advice.terms["fill_rate"] else "ordering, holding and backorders"
    )
    return [
        f"Demand of {figure(made.demand_rate)} units a day, by exponential smoothing of about the "
        f"last {made.forecast_days:,} days{', with a yearly season' * made.seasonal}. Over a lead "
        f"time, such forecasts have been off by about {made.forecast_error:.0%}.",
        f"An order every {figure(made.expected_delivery / made.demand_rate)} days, bringing "
        f"{figure(made.expected_delivery)} units on average.",
        f"A fill rate (the share of demand served at once) of {percent(made.fill_rate)}, if "
        "forecasts go no further wrong than before.",
        f"A cost of {figure(made.cost)} a day for {counted}, in the currency of your costs.",
    ]


def _costs(terms: dict[str, Any]) -> str:
    lead_time, holding_cost = terms["lead_time"], terms["holding_cost"]
    shortage = (
        f"the target fill rate is {100 * terms['fill_rate']:.10g}%"
        if terms["fill_rate"]
        else f"a backordered unit costs {terms['backorder_cost']:,.10g}"
    )
    return (
        f"The lead time is {lead_time:g} day{'s' * (lead_time != 1)}. An order costs "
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
    if (record := supplier.record) is not None:
        short = (record["received"] < record["ordered"]).sum()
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


def _shortfalls(advice: Advice) -> list[str]:
    if advice.supplier.distribution is None:
        return []
    if advice.terms["shortfall_known"] == "order":
        return [
            "The supplier confirms each quantity when you order, and you count only that as on "
            "order. If you learn of a shortfall only when the order arrives, this plan can serve "
            "far less than it says: give --shortfall-known delivery."
        ]
    return [
        "You learn of a shortfall only when the order arrives, so count each open order at the "
        "quantity ordered. If the supplier confirms quantities at once, give --shortfall-known "
        "order."
    ]


def block(heading: str, sentences: Sequence[str]) -> str:
    wrapper = textwrap.TextWrapper(
        99,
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
        blocks.append("\n".join([*lines, *(block(*each) for each in sections(advice).items())]))
    return "\n\n".join(blocks)
