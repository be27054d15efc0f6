"""`swabkit plan`, in the order in which its work is done.

=========== ===========================================================================
options     The flags. Each is declared here once, and read as ``options.name`` after that
values      What a flag's text means, such as 0.5/year
inputs      The user's files: a history and a supplier for each item
items       The item list, whose cells take the place of flags
respelling  The reader's messages, with flags in place of Python's keywords
advice      Each item's terms, and the call of the planner
wording     The advice in sentences, for the terminal and the report
table       The advice on many items, for the terminal
document    The advice as JSON
order_list  The advice as a CSV file or workbook
outputs     Where a file may be written, and the keeping of an edited one
report      The advice as an HTML page, with the figures in `charts`
=========== ===========================================================================

`swabkit --help` loads the first two, so they import nothing but the standard library.
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from swabplan._cli.options import add_arguments, check_together

_FEW_ITEMS = 5  # get their advice in sentences, a screen each; more get a table


def add_commands(command: Callable[[str, str], ArgumentParser]) -> None:
    plan = command("plan", "work out how much to order, and when, from your own demand history")
    plan.set_defaults(run=run)
    add_arguments(plan)


def run(options: Namespace) -> int:
    from swabplan._cli import advice, document, order_list, outputs, table, wording

    check_together(options)
    page = None
    if options.report is not None:
        from swabplan._cli import report  # loads Matplotlib

        page = report.destination(options)
    sheet = None if options.out is None else order_list.destination(options)
    results = advice.advise(options, progress=True)
    if options.json:
        print(document.as_json(options, results), flush=True)
    elif len(results) > _FEW_ITEMS:
        print(table.as_text(results), flush=True)
    else:
        print(wording.as_text(results), flush=True)
    failed = [each for each in results if each.error]
    if len(failed) < len(results):
        said = sys.stderr if options.json else sys.stdout
        if page:
            print(f"\n{outputs.save(page, report.render(results))}", file=said)
        if sheet:
            print(f"\n{outputs.save(sheet, order_list.render(sheet, results))}", file=said)
    if failed:
        raise ValueError(
            f"no plan for {len(failed):,} of {len(results):,} items. "
            f"The first is {failed[0].item!r}: {failed[0].error}"
        )
    return 0
