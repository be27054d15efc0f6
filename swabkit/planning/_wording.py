"""Advice in plain words, and as JSON."""

import json
import math
import textwrap
from collections.abc import Sequence
from typing import Any

from swabkit.planning._request import Advice, Request

FORMAT_VERSION = 1


def figure(value: float) -> str:
    """Whole numbers from 100 up, and three digits below."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def percent(share: float) -> str:
    """A share, which is never rounded up to a promise of everything."""
    return "over 99.9%" if share > 0.9995 else f"{share:.1%}"


def reorder_level(value: float) -> str:
    """Rounded down, so that a count of stock is at or below it only if it is at or below R."""
    return figure(math.floor(value) if abs(value) >= 100 else math.floor(10 * value) / 10)


def sections(request: Request, advice: Advice) -> dict[str, list[str]]:
    """Sentences under their headings."""
    if advice.error:
        return {"No plan": [advice.error]}
    read = [advice.history, advice.supplier.record]
    found = {
        "Advice": [*_policy(advice), *_today(request, advice)],
        "What to expect": _outlook(request, advice),
        "Take care": list(advice.plan.notes),
        "What was assumed": [_costs(request), _supplier(request, advice)],
        "What was read": [each.attrs["source"] for each in read if each is not None],
        "What was repaired": [
            *advice.history.attrs["repairs"],
            *(f"Deliveries: {repair}" for repair in _record(advice).get("repairs", [])),
        ],
    }
    return {heading: sentences for heading, sentences in found.items() if sentences}


def _policy(advice: Advice) -> list[str]:
    made = advice.plan
    level = f"{reorder_level(made.reorder_point)} units or fewer"
    return [
        f"Order {figure(made.order_quantity)} units whenever stock on hand and on order, less "
        f"backorders, is {level}.",
        "Check the stock once a day, and plan again each "
        f"{'month' if advice.history.attrs['period'] == 'month' else 'week'}.",
    ]


def _today(request: Request, advice: Advice) -> list[str]:
    if advice.stock is None:
        return ["Give --stock and --on-order to learn whether to order now."]
    made, position = advice.plan, advice.stock + advice.on_order
    state = f"With {advice.stock:,.10g} units in stock and {advice.on_order:,.10g} on order"
    if position > made.reorder_point:
        days = (position - made.reorder_point) / made.demand_rate
        wait = f"in about {days:,.0f} days" if days >= 1.5 else "in a day or so"
        return [f"Do not order yet. {state}, you should reach the reorder point {wait}."]

    lines = [f"Order now. {state}, you are at or below the reorder point."]
    gap = made.reorder_point - position
    if advice.supplier.law is not None:
        lines.append(
            f"Keep ordering until the supplier has confirmed more than {figure(gap)} units in all."
        )
    elif gap >= made.order_quantity:
        total = (gap // made.order_quantity + 1) * made.order_quantity
        lines.append(f"One usual order is not enough to pass it: order {figure(total)} units.")
    if position < made.demand_rate * request.lead_time:
        lines.append("Expect to run out before a new order arrives.")
    return lines


def _outlook(request: Request, advice: Advice) -> list[str]:
    made = advice.plan
    counted = "ordering and holding" if request.fill_rate else "ordering, holding and backorders"
    return [
        f"Demand of {figure(made.demand_rate)} units a day, the average of the history's last "
        f"{made.forecast_days:,} days. Over a lead time, such forecasts have been off by about "
        f"{made.forecast_error:.0%}.",
        f"An order every {figure(made.expected_delivery / made.demand_rate)} days, bringing "
        f"{figure(made.expected_delivery)} units on average.",
        f"A fill rate (the share of demand served at once) of {percent(made.fill_rate)}, if "
        "forecasts go no further wrong than before.",
        f"A cost of {figure(made.cost)} a day for {counted}, in the currency of your costs.",
    ]


def _costs(request: Request) -> str:
    shortage = (
        f"the target fill rate is {100 * request.fill_rate:.10g}%"
        if request.fill_rate
        else f"a unit that has to wait costs {request.backorder_cost:,.10g}"
    )
    return (
        f"The lead time is {request.lead_time:g} day{'s' * (request.lead_time != 1)}. An order "
        f"costs {request.order_cost:,.10g}, a unit in stock costs {request.holding_cost:,.4g} a "
        f"day ({365 * request.holding_cost:,.6g} a year), and {shortage}."
    )


def _supplier(request: Request, advice: Advice) -> str:
    if (record := advice.supplier.record) is not None:
        short = (record["received"] < record["ordered"]).sum()
        return f"Capacity is estimated from {len(record):,} past orders; {short:,} came short."
    if request.capacity is None:
        return "The supplier delivers in full. If not, give --deliveries or --capacity."
    family, first, *rest = request.capacity
    if family == "constant":
        return f"The supplier delivers at most {first:,.10g} units on one order."
    if family == "uniform":
        return f"Capacity for one order is uniform from {first:,.10g} to {rest[0]:,.10g} units."
    spread = f" and a standard deviation of {rest[0]:,.10g}" if rest else ""
    return f"Capacity for one order is {family}, with a mean of {first:,.10g} units{spread}."


def _record(advice: Advice) -> dict[str, Any]:
    return {} if advice.supplier.record is None else advice.supplier.record.attrs


def as_text(request: Request, results: Sequence[Advice]) -> str:
    blocks = []
    for advice in results:
        # repr keeps a name's line breaks and escape codes from acting on the terminal.
        lines = [] if advice.item is None else [f"== {advice.item!r} =="]
        for heading, sentences in sections(request, advice).items():
            lines.append(heading)
            lines += [
                textwrap.fill(
                    sentence,
                    99,
                    initial_indent="  ",
                    subsequent_indent="    ",
                    break_long_words=False,
                    break_on_hyphens=False,
                )
                for sentence in sentences
            ]
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def as_json(request: Request, results: Sequence[Advice]) -> str:
    names = "lead_time", "order_cost", "holding_cost", "backorder_cost", "fill_rate"
    document = {
        "format_version": FORMAT_VERSION,
        "inputs": {name: getattr(request, name) for name in names},
        "plans": [_entry(advice) for advice in results if not advice.error],
        "errors": [{"item": each.item, "message": each.error} for each in results if each.error],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _entry(advice: Advice) -> dict[str, Any]:
    made, history, record = advice.plan, advice.history, advice.supplier.record
    position = None if advice.stock is None else advice.stock + advice.on_order
    return {
        "item": advice.item,
        "order_quantity": made.order_quantity,
        "reorder_point": made.reorder_point,
        "cost": made.cost,
        "fill_rate": made.fill_rate,
        "demand_rate": made.demand_rate,
        "forecast_days": made.forecast_days,
        "forecast_error": made.forecast_error,
        "expected_delivery": made.expected_delivery,
        "position": position,
        "order_now": None if position is None else position <= made.reorder_point,
        "notes": made.notes,
        "history": {
            "period": history.attrs["period"],
            "first": history.index[0].date().isoformat(),
            "last": history.index[-1].date().isoformat(),
            "periods": len(history),
            "unknown": int(history.isna().sum()),
            "total": float(history.sum()),
            "source": history.attrs["source"],
            "repairs": history.attrs["repairs"],
        },
        "deliveries": None
        if record is None
        else {
            "orders": len(record),
            "source": record.attrs["source"],
            "repairs": record.attrs["repairs"],
        },
    }
