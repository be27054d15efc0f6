"""`--report`: the advice, its replay and its sensitivity, as one HTML file.

Every word from a user's files is escaped, mostly by `_element` and `_table`.
"""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from swabplan._cli import outputs
from swabplan._cli.advice import Advice
from swabplan._cli.charts import forecast_chart, stock_chart
from swabplan._cli.order_list import by_urgency
from swabplan._cli.table import cautions, item_figures
from swabplan._cli.wording import (
    Heading,
    format_number,
    format_percent,
    format_reorder_point,
    sections,
)
from swabplan._history import as_history
from swabplan._planner import plans
from swabplan._replay import Replay, replay_on_terms
from swabplan._terms import Terms

# Figures and replays are slow, so these bound the wait. The most urgent items come first.
_MAX_IN_DETAIL = 12
_MAX_REPLAYED = 60
_YEARS_REPLAYED = 3  # enough for a season to be learnt and then used
_RULE_LABELS = {
    "solved once": "Solved once",
    "textbook": "Textbook rule",
    "smoothing": "Smoothing",
    "plan": "This plan",
}

# The page tells the browser to fetch and run nothing.
_MARK = '<meta name="generator" content="swabkit plan">'
_HEAD = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{_MARK}
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Order plan</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
  max-width: 56rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }}
h2 {{ border-top: 2px solid #0072b2; padding-top: 0.8rem; margin-top: 2.5rem; }}
h3 {{ margin: 1.4rem 0 0.3rem; break-after: avoid; }}
ul {{ margin: 0; }}
img {{ max-width: 100%; height: auto; }}
table {{ border-collapse: collapse; margin: 0.6rem 0; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 0.2rem 0.7rem; border-bottom: 1px solid #ccc; text-align: right;
  overflow-wrap: break-word; }}
th:first-child, td:first-child {{ text-align: left; padding-left: 0; }}
</style>
</head>
<body>
<h1>Order plan</h1>
<p>How much to order, and when, worked out from a history of demand by
<code>swabkit plan</code>.</p>
"""


def destination(options: Namespace) -> Path:
    return outputs.destination(options, "report", (".html", ".htm"), "a report", _is_report)


def _is_report(path: Path) -> bool:
    with path.open("rb") as stream:
        return _MARK.encode() in stream.read(1000)


def render(results: Sequence[Advice]) -> bytes:
    body = "\n".join(_page(by_urgency(results)))
    return f"{_HEAD}{body}\n</body>\n</html>\n".encode(errors="backslashreplace")


def _page(results: list[Advice]) -> Iterator[str]:
    replays = {}
    for number, advice in enumerate(results[:_MAX_REPLAYED]):
        if advice.plan:
            replays[number] = _try_replay(advice)
    if first := cautions(results):
        yield _element("h2", Heading.CAUTIONS) + "".join(_element("p", each) for each in first)
    yield _element("h2", "Order list")
    rows = [_list_row(n, each, replays.get(n)) for n, each in enumerate(results)]
    yield _table(rows, escaped=True)
    if len(results) > _MAX_IN_DETAIL:
        yield _element(
            "p",
            f"The first {_MAX_IN_DETAIL} items have figures, and the first {_MAX_REPLAYED} are "
            "replayed. For those of another, use --where.",
        )
    for number, advice in enumerate(results):
        yield f'<h2 id="item-{number}">{_name(advice)}</h2>'
        for heading, sentences in sections(advice).items():
            yield _element("h3", heading)
            yield f"<ul>{''.join(_element('li', each) for each in sentences)}</ul>"
        if advice.plan and number < _MAX_IN_DETAIL:
            yield _element("h3", "History and forecast")
            yield forecast_chart(advice)
            yield from _replay_section(advice, replays[number])
            yield from _sensitivity_section(advice)


def _list_row(number: int, advice: Advice, replay: Replay | str | None) -> dict[str, str]:
    """A line of the order list, as HTML."""
    row = {"Item": f'<a href="#item-{number}">{_name(advice)}</a>'}
    if advice.error:
        return row | {"Order now": "no plan"}
    row |= item_figures(advice)
    row["Fill rate promised"] = row.pop("Fill rate")
    achieved = (
        format_percent(replay.summary.loc["plan", "fill_rate"])
        if isinstance(replay, Replay)
        else ""
    )
    return row | {"Achieved in the replay": achieved}


def _try_replay(advice: Advice) -> Replay | str:
    """An item's replay, or the reason why it has none."""
    history = advice.history
    recent = history.loc[history.index[-1] - pd.DateOffset(years=_YEARS_REPLAYED) :]
    try:
        return replay_on_terms(recent, Terms(**advice.terms, **advice.lots))
    except ValueError as error:
        return str(error)


def _replay_section(advice: Advice, replay: Replay | str) -> Iterator[str]:
    yield _element("h3", "Replay: how this way of planning would have done")
    if isinstance(replay, str):
        yield _element("p", f"There is no replay. {replay}")
        return
    period, days = advice.checked.period, len(replay.demand)
    stride = "month" if period == "month" else "week"
    yield _element(
        "p",
        f"Four rules meet your demand from {replay.demand.index[0].date()} on, each knowing only "
        f"the past. One is solved once and never changed. The textbook rule is solved each "
        f"{stride}, but takes each day's demand to be independent of the last. Smoothing is solved "
        f"each {stride} too, from simple exponential smoothing. This plan is made "
        f"afresh each {stride}. Deliveries are simulated.",
    )
    if period != "day":
        yield _element(
            "p", f"Each {stride}'s demand is spread evenly over its days, which flatters them all."
        )
    rows = [
        {
            "Rule": _RULE_LABELS[rule],
            "Cost a day": format_number(row["cost"] / days),
            "Fill rate promised": format_percent(row["promised"]),
            "Fill rate achieved": format_percent(row["fill_rate"]),
        }
        for rule, row in replay.summary.iterrows()
    ]
    if replay.lower_bound is None:
        yield _table(rows)
        yield _element(
            "p", "Backorders have no price here, so a rule that misses the target looks cheap."
        )
    else:
        bound = format_number(replay.lower_bound / days)
        yield _table([*rows, {"Rule": "Lower bound, with hindsight", "Cost a day": bound}])
    yield stock_chart(replay)


def _sensitivity_section(advice: Advice) -> Iterator[str]:
    yield _element("h3", "Sensitivity: what if an input is wrong?")
    yield _element("p", "Each row changes one input and plans again.")
    terms = advice.terms
    changes: dict[str, dict[str, Any]] = {}
    for name in "lead_time", "order_cost", "holding_cost", "backorder_cost":
        if terms[name]:
            label = name.replace("_", " ").capitalize()
            changes[f"{label} halved"] = {name: terms[name] / 2}
            changes[f"{label} doubled"] = {name: terms[name] * 2}
    if target := terms["fill_rate"]:
        for other in 0.9, 0.95, 0.99, 0.999:
            if not np.isclose(other, target):
                changes[f"Target fill rate {other:.1%}"] = {"fill_rate": other}
    if terms["capacity"] is not None:
        changes["Ample capacity"] = {"capacity": None}
    histories = [advice.checked] * len(changes)
    histories.append(as_history(1.25 * advice.history))
    changes["Demand a quarter higher"] = {}
    varied = [Terms(**terms | change, **advice.lots) for change in changes.values()]
    results = {"As given": advice.plan}
    results.update(zip(changes, plans(histories, varied), strict=True))
    rows = [
        {
            "Change": label,
            "Order (units)": format_number(each.order_quantity),
            "Reorder point (units)": format_reorder_point(each.reorder_point),
            "Cost a day": format_number(each.cost),
            "Fill rate": format_percent(each.fill_rate),
        }
        for label, each in results.items()
    ]
    yield _table(rows)


def _name(advice: Advice) -> str:
    return escape("Your item" if advice.item is None else advice.item)


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def _table(rows: list[dict[str, str]], *, escaped: bool = False) -> str:
    with pd.option_context("display.max_colwidth", None):
        return pd.DataFrame(rows).fillna("").to_html(index=False, border=0, escape=not escaped)
