"""The flags of the commands that run notebooks. Each imports its work only when it runs."""

import argparse
import math
import sys
from contextlib import suppress

from swablab._cli.arguments import NewCommand, user_path

# More than any one machine has cores, so a larger number is a slip.
_MOST_JOBS = 1024


def add_commands(command: NewCommand) -> None:
    reproduce = command("reproduce", "run the notebooks and write the paper's tables and figures")
    reproduce.set_defaults(run=_reproduce)
    reproduce.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help="a number, name or path (default: all)"
    )
    reproduce.add_argument(
        "--out",
        type=user_path,
        default="build",
        metavar="DIR",
        help="where to write (default: build)",
    )
    _add_parameters(reproduce)
    reproduce.add_argument(
        "--download", action="store_true", help="first fetch any missing public data files"
    )

    sweep = command("sweep", "run one notebook over many cases, and gather the results in a table")
    sweep.set_defaults(run=_sweep)
    add = sweep.add_argument
    add("notebook", metavar="NOTEBOOK", help="a number, name or path")
    add(
        "--grid",
        dest="grids",
        action="append",
        default=[],
        metavar="NAME=V1,V2",
        help="the values of one parameter; repeat it to get every combination",
    )
    add(
        "--cases",
        type=user_path,
        metavar="FILE",
        help="a CSV file or workbook, with a column for each parameter and a row for each case",
    )
    _add_parameters(sweep)
    add("--out", type=user_path, required=True, metavar="DIR", help="where to write, or carry on")
    add(
        "--jobs", type=_job_count, metavar="N", help="cases to run at once (default: one to a core)"
    )
    add("--timeout", type=_seconds, metavar="SECONDS", help="the time limit for one case")
    add(
        "--keep-notebooks",
        action="store_true",
        help="keep each case's executed notebook and figures; this takes fresh kernels",
    )
    add("--fresh-kernels", action="store_true", help="start a kernel for each case, which is slow")
    add("--sheet", metavar="NAME", help="the sheet of --cases")
    add("--encoding", metavar="NAME", help="the encoding of --cases, such as cp1250")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark of --cases")

    compare = command("compare", "say whether two folders from reproduce or sweep agree")
    compare.set_defaults(run=_compare)
    compare.add_argument("first", type=user_path, metavar="DIR_A", help="a folder of results")
    compare.add_argument("second", type=user_path, metavar="DIR_B", help="another")


def _add_parameters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter (see a notebook's first code cell) wherever it occurs; "
        "repeat it to set others",
    )
    parser.add_argument(
        "-f",
        dest="scenarios",
        action="append",
        default=[],
        metavar="SCENARIO",
        help="a YAML file of parameters, or the name of a shipped one, such as "
        "hospital_respirators; -p wins over it",
    )


def _job_count(word: str) -> int:
    if not (word.isdecimal() and 0 < int(word) <= _MOST_JOBS):
        raise argparse.ArgumentTypeError(f"{word!r} must be a whole number from 1 to {_MOST_JOBS}")
    return int(word)


def _seconds(word: str) -> float:
    with suppress(ValueError):
        if 0 < float(word) < math.inf:
            return float(word)
    raise argparse.ArgumentTypeError(f"{word!r} must be a number of seconds above 0")


def _sweep(arguments: argparse.Namespace) -> int:
    from swablab._sweep.command import sweep

    return sweep(arguments)


def _compare(arguments: argparse.Namespace) -> int:
    from swablab._results.compare import compare

    return compare(arguments.first, arguments.second)


def _reproduce(arguments: argparse.Namespace) -> int:
    from swablab._reproduce.command import reproduce

    parameters = dict(arguments.parameters)
    repeated = {name for name, value in arguments.parameters if value != parameters[name]}
    for name in sorted(repeated):
        print(
            f"swabkit reproduce: -p {name} has several values, and only the last is used, "
            f"{parameters[name]}. To run them all, use `swabkit sweep`.",
            file=sys.stderr,
        )
    return reproduce(
        arguments.notebooks,
        out=arguments.out,
        parameters=parameters,
        scenarios=arguments.scenarios,
        download=arguments.download,
    )
