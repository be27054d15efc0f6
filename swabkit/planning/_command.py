"""`swabkit plan`: its options, and the order in which its work is done."""

import argparse
import math
import re
import sys
from collections.abc import Callable
from typing import Any

_CAPACITY_FORMS = (
    "a number, uniform:LOW:HIGH, exponential:MEAN, or normal, gamma or lognormal with :MEAN:SD"
)
_EXAMPLE = (
    "Try it on a synthetic example, from any folder:\n"
    "  swabkit plan data/synthetic_demand.csv --lead-time 14 "
    "--order-cost 500 --holding-cost 0.5/year --fill-rate 99%"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog, parser.formatter_class = _EXAMPLE, argparse.RawDescriptionHelpFormatter
    parser.usage = (
        "%(prog)s FILE --lead-time DAYS --order-cost COST --holding-cost COST\n"
        "       (--backorder-cost COST | --fill-rate SHARE) [options]"
    )
    parser.add_argument("file", metavar="FILE", help="demand by day, week or month: CSV or xlsx")

    def adder(group: Any) -> Callable[..., None]:
        def add(flag: str, metavar: str | None, text: str, **more: Any) -> None:
            group.add_argument(flag, help=text, **more, **({"metavar": metavar} if metavar else {}))

        return add

    costs = parser.add_argument_group("lead time and costs, all in one currency")
    add = adder(costs)
    add("--lead-time", "DAYS", "from an order to its arrival", type=_not_negative, required=True)
    add("--order-cost", "COST", "the fixed cost of one order", type=_positive, required=True)
    text = "of one unit in stock for a day, or for a year as in 0.5/year"
    add("--holding-cost", "COST", text, type=_daily_cost, required=True)
    add = adder(costs.add_mutually_exclusive_group(required=True))
    add("--backorder-cost", "COST", "paid once for each unit that has to wait", type=_positive)
    add("--fill-rate", "SHARE", "of demand to serve at once, as in 0.99 or 99%%", type=_share)

    supplier = parser.add_argument_group("the supplier (default: delivers every order in full)")
    add = adder(supplier.add_mutually_exclusive_group())
    add("--capacity", "LAW", f"the most that one order brings: {_CAPACITY_FORMS}", type=_capacity)
    add("--deliveries", "FILE", "past orders, with the quantities ordered and received")
    add = adder(supplier)
    add("--ordered", "COLUMN", "that file's column of quantities ordered")
    add("--received", "COLUMN", "that file's column of quantities received")
    pairs = {"type": _pair, "action": "append", "default": []}
    add("--deliveries-where", "COLUMN=VALUE", "as --where, for that file", **pairs)
    add("--deliveries-sheet", "NAME", "as --sheet")
    add("--deliveries-decimal", "MARK", "as --decimal", choices=[".", ","])
    add("--deliveries-encoding", "NAME", "as --encoding")

    add = adder(parser.add_argument_group("whether to order now (with --by, one for each item)"))
    amounts = {"type": _item_amount, "action": "append", "default": []}
    add("--stock", "[ITEM=]UNITS", "on hand today, less backorders", **amounts)
    add("--on-order", "[ITEM=]UNITS", "confirmed and still to arrive (default: 0)", **amounts)

    add = adder(parser.add_argument_group("reading FILE (needed only where it is ambiguous)"))
    either = argparse.BooleanOptionalAction
    add("--by", "COLUMN", "plan every item or region named in this column")
    add("--date", "COLUMN", "the column of dates")
    add("--demand", "COLUMN", "the column of demand")
    add("--where", "COLUMN=VALUE", "keep only these rows; may be repeated", **pairs)
    add("--sum-rows", None, "add the rows that share a date", action="store_true")
    add("--cumulative", None, "whether demand is a running total", action=either)
    add("--dayfirst", None, "whether 03/04/2021 is 3 April", action=either)
    add("--period", None, "what one value covers", choices=["day", "week", "month"])
    text = "a period without a value is left out (the default), is zero, or shares the next value"
    add("--gaps", None, text, choices=["unknown", "zero", "spread"], default="unknown")
    add("--sheet", "NAME", "the sheet of an xlsx file")
    add("--decimal", "MARK", "the decimal mark: . or ,", choices=[".", ","])
    add("--encoding", "NAME", "of a text file, such as cp1250")

    add = adder(parser.add_argument_group("output"))
    add("--json", None, "print JSON for scripts", action="store_true")
    add("--report", "FILE.html", "also write a report with figures, which opens offline")


def run(arguments: argparse.Namespace) -> int:
    from swabkit.planning import _report, _wording
    from swabkit.planning._request import Request, advise

    request = Request.from_options(vars(arguments))
    report = None if arguments.report is None else _report.destination(arguments.report, request)
    results = advise(request)
    print((_wording.as_json if arguments.json else _wording.as_text)(request, results), flush=True)
    failed = [advice for advice in results if advice.error]
    if report and len(failed) < len(results):
        _report.write(report, request)
        print(f"\nWrote {arguments.report!r}.", file=sys.stderr if arguments.json else sys.stdout)
    if failed:
        raise ValueError(
            f"no plan for {len(failed):,} of {len(results):,} items. "
            f"The first is {failed[0].item!r}: {failed[0].error}"
        )
    return 0


def _number(word: str, wanted: str = "a number") -> float:
    try:
        if math.isfinite(number := float(word)):
            return number
    except ValueError:
        pass
    hint = ", with a decimal point and no thousands marks" if "," in word else ""
    raise argparse.ArgumentTypeError(f"{word!r} must be {wanted}{hint}")


def _positive(word: str) -> float:
    if (number := _number(word)) <= 0:
        raise argparse.ArgumentTypeError(f"{word!r} must be above zero")
    return number


def _not_negative(word: str) -> float:
    if (number := _number(word)) < 0:
        raise argparse.ArgumentTypeError(f"{word!r} must be zero or more")
    return number


def _daily_cost(word: str) -> float:
    amount, slash, period = word.partition("/")
    days = {"day": 1, "week": 7, "month": 365 / 12, "year": 365}
    if slash and period.strip().lower() not in days:
        raise argparse.ArgumentTypeError(f"{word!r} must end in /day, /week, /month or /year")
    return _positive(amount) / days.get(period.strip().lower(), 1)


def _share(word: str) -> float:
    share = _number(word.removesuffix("%")) / (100 if word.endswith("%") else 1)
    if not 0 < share < 1:
        raise argparse.ArgumentTypeError(
            f"{word!r} must lie between 0 and 1, both excluded, such as 0.99 or 99%"
        )
    return share


def _capacity(word: str) -> list[Any]:
    """The name of a family, then its numbers."""
    if not re.match(r"\s*[A-Za-z]", word):
        return ["constant", _positive(word)]
    family, *words = word.strip().lower().split(":")
    counts = {"uniform": 2, "exponential": 1, "normal": 2, "gamma": 2, "lognormal": 2}
    if len(words) != counts.get(family):
        raise argparse.ArgumentTypeError(f"{word!r} must be {_CAPACITY_FORMS}")
    numbers = [_not_negative(each) for each in words]
    if family == "uniform" and numbers[0] >= numbers[1]:
        raise argparse.ArgumentTypeError(f"in {word!r}, LOW must be less than HIGH")
    if family != "uniform" and numbers[0] == 0:
        raise argparse.ArgumentTypeError(f"in {word!r}, MEAN must be above zero")
    return [family, *numbers]


def _pair(word: str) -> list[str]:
    column, equals, value = word.partition("=")
    if not (column and equals):
        raise argparse.ArgumentTypeError(f"{word!r} must be COLUMN=VALUE, such as region=North")
    return [column, value]


def _item_amount(word: str) -> list[Any]:
    item, equals, amount = word.rpartition("=")
    return [item if equals else None, _number(amount, "a number of units")]
