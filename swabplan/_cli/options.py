"""The flags of `swabkit plan`: a function for each group in its help."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace, RawDescriptionHelpFormatter
from typing import Any

from swabplan._cli import values

# These flags go by the same names to `plan`.
TERMS = (
    "lead_time",
    "order_cost",
    "holding_cost",
    "backorder_cost",
    "fill_rate",
    "shortfall_known",
    "review",
)
# Each of the input files has these flags for itself.
FILE_FORM = ("sheet", "encoding", "decimal")

_PAIRS = {"metavar": "COLUMN=VALUE", "type": values.pair, "action": "append", "default": []}
_USAGE = """%(prog)s FILE --lead-time DAYS --order-cost COST --holding-cost COST
       (--backorder-cost COST | --fill-rate SHARE) [options]"""
_EXAMPLE = (
    "Try it on a synthetic example, from any folder:\n"
    "  swabkit plan data/synthetic_demand.csv --lead-time 14 "
    "--order-cost 500 --holding-cost 0.5/year --fill-rate 99%"
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage, parser.epilog = _USAGE, _EXAMPLE
    parser.formatter_class = RawDescriptionHelpFormatter
    parser.add_argument("file", metavar="FILE", help="past demand: CSV, xlsx, xls or ods")
    _add_terms(parser.add_argument_group("lead time and costs, all in one currency"))
    _add_supplier(parser.add_argument_group("the supplier (default: delivers every order in full)"))
    _add_stock(parser.add_argument_group("whether to order now (with --by, one for each item)"))
    _add_items(parser.add_argument_group("each item's own values"))
    _add_reading(parser.add_argument_group("reading FILE (needed only where it is ambiguous)"))
    _add_output(parser.add_argument_group("output"))


def check_together(options: Namespace) -> None:
    """Refuse a flag that would do nothing without another, and the lack of one that is needed."""
    if options.items is None:
        if missing := missing_flag(vars(options)):
            raise ValueError(f"{missing} is required. See `swabkit plan --help`.")
    elif not (options.by or columns_are_items(options)):
        raise ValueError("--items needs --by COLUMN or --each-column, to say what the items are.")
    for name, value in vars(options).items():
        of_deliveries = name.startswith(("ordered", "received", "outstanding", "deliveries_"))
        if of_deliveries and value not in (None, []) and options.deliveries is None:
            raise ValueError(f"--{name.replace('_', '-')} needs --deliveries FILE.")
        if name.startswith("items_") and value and options.items is None:
            raise ValueError(f"--{name.replace('_', '-')} needs --items FILE.")


def columns_are_items(options: Namespace) -> bool:
    """Whether each of several columns of demand is an item of its own."""
    return options.each_column or len(options.demand or []) > 1


def missing_flag(terms: dict[str, Any]) -> str | None:
    """The flag for the first value without which there can be no plan."""
    for name in "lead_time", "order_cost", "holding_cost":
        if terms[name] is None:
            return f"--{name.replace('_', '-')}"
    if terms["backorder_cost"] is None and terms["fill_rate"] is None:
        return "one of --backorder-cost --fill-rate"
    return None


def _add_terms(group: Any) -> None:
    add = group.add_argument
    add(
        "--lead-time",
        metavar="DAYS",
        type=values.not_negative,
        help="from an order to its arrival",
    )
    add(
        "--order-cost",
        metavar="COST",
        type=values.positive,
        help="the fixed cost of one order",
    )
    add(
        "--holding-cost",
        metavar="COST",
        type=values.daily_cost,
        help="of one unit in stock for a day, or for a year as in 0.5/year",
    )
    add(
        "--review",
        metavar="DAYS",
        type=values.whole_days,
        default=1,
        help="orders can be placed only this often (default: 1)",
    )
    either = group.add_mutually_exclusive_group().add_argument
    either(
        "--backorder-cost",
        metavar="COST",
        type=values.positive,
        help="paid once for each backordered unit",
    )
    either(
        "--fill-rate",
        metavar="SHARE",
        type=values.share,
        help="of demand to serve at once, as in 0.99 or 99%%",
    )


def _add_supplier(group: Any) -> None:
    either = group.add_mutually_exclusive_group().add_argument
    either(
        "--capacity",
        metavar="DISTRIBUTION",
        type=values.capacity,
        help=f"the most that one order brings: {values.CAPACITY_FORMS}",
    )
    either(
        "--deliveries", metavar="FILE", help="past orders, with the quantities ordered and received"
    )
    add = group.add_argument
    add(
        "--shortfall-known",
        choices=["order", "delivery"],
        default="order",
        help="when you learn that an order is short: on ordering (the default), or on delivery",
    )
    add("--ordered", metavar="COLUMN", help="that file's column of quantities ordered")
    add("--received", metavar="COLUMN", help="that file's column of quantities received")
    add("--outstanding", metavar="COLUMN", help="or its column of what is still to come")
    add(
        "--deliveries-lag",
        metavar="N",
        type=int,
        help="what a row ordered is received N rows later, as in a stock report",
    )
    add("--deliveries-where", **_PAIRS, help="as --where, for that file")
    add("--deliveries-sheet", metavar="NAME", help="as --sheet")
    add("--deliveries-decimal", metavar="MARK", choices=[".", ","], help="as --decimal")
    add("--deliveries-encoding", metavar="NAME", help="as --encoding")


def _add_stock(group: Any) -> None:
    add = group.add_argument
    units = {"metavar": "[ITEM=]UNITS", "type": values.item_amount, "action": "append"}
    add("--stock", **units, default=[], help="on hand today, less backorders")
    add("--on-order", **units, default=[], help="on order and still to arrive (default: 0)")


def _add_items(group: Any) -> None:
    add = group.add_argument
    add(
        "--items",
        metavar="FILE",
        help="a row for each item: the --by columns, and any of stock, on_order, lead_time, "
        "review, order_cost, holding_cost, backorder_cost, fill_rate, capacity, pack_size and "
        "minimum_order; a flag gives the value for a blank",
    )
    add("--items-sheet", metavar="NAME", help="as --sheet, for that file")
    add("--items-decimal", metavar="MARK", choices=[".", ","], help="as --decimal")
    add("--items-encoding", metavar="NAME", help="as --encoding")


def _add_reading(group: Any) -> None:
    add = group.add_argument
    columns = {"metavar": "COLUMN", "action": "append"}
    add("--by", **columns, help="plan every item or region named in this column; may be repeated")
    add("--date", metavar="COLUMN", help="the column of dates")
    add("--demand", **columns, help="the column of demand; if repeated, each is an item")
    add("--each-column", action="store_true", help="plan every column of quantities as an item")
    add("--count-rows", action="store_true", help="each row is one unit, as in a till export")
    add(
        "--ledger",
        choices=["receipts", "returns"],
        help="negative rows are use; positive ones are receipts to ignore, or returns to take off",
    )
    add("--where", **_PAIRS, help="keep only these rows; may be repeated")
    add("--sum-rows", action="store_true", help="add the rows that share a date")
    add("--cumulative", action=BooleanOptionalAction, help="whether demand is a running total")
    add("--dayfirst", action=BooleanOptionalAction, help="whether 03/04/2021 is 3 April")
    add("--period", choices=["day", "week", "month"], help="what one value covers")
    add(
        "--gaps",
        choices=["unknown", "zero", "spread"],
        help="a period without a value is left out, is zero, or shares the next value (default: "
        "unknown in a report, zero in a list of transactions)",
    )
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by position from 0")
    add("--decimal", metavar="MARK", choices=[".", ","], help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")


def _add_output(group: Any) -> None:
    add = group.add_argument
    add("--out", metavar="FILE", help="also write the order list, as .csv or .xlsx")
    add("--json", action="store_true", help="print JSON for scripts")
    add(
        "--report",
        metavar="FILE.html",
        help="also write a report with figures, which opens offline",
    )
