"""The flags of the commands that run notebooks. Each imports its work only when it runs."""

import argparse
import sys

from swablab._flags import NewCommand, folder


def add_commands(command: NewCommand) -> None:
    reproduce = command("reproduce", "run the notebooks and write the paper's tables and figures")
    reproduce.set_defaults(run=_reproduce)
    reproduce.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help="a number, name or path (default: all)"
    )
    reproduce.add_argument(
        "--out",
        type=folder,
        default="build",
        metavar="DIR",
        help="where to write (default: build)",
    )
    reproduce.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter (see a notebook's first code cell) in each notebook that has it; "
        "repeat it to set others",
    )
    reproduce.add_argument(
        "-f",
        dest="scenarios",
        action="append",
        default=[],
        metavar="SCENARIO",
        help="a YAML file of parameters, or the name of a shipped one, such as "
        "hospital_respirators; -p wins over it",
    )
    reproduce.add_argument(
        "--download", action="store_true", help="first fetch any missing public data files"
    )


def _reproduce(arguments: argparse.Namespace) -> int:
    from swablab._runs._reproduce import reproduce

    parameters = dict(arguments.parameters)
    for name in sorted({name for name, value in arguments.parameters if value != parameters[name]}):
        print(
            f"swabkit reproduce: -p {name} has several values, and only the last is used, "
            f"{parameters[name]}. For a sweep, run once for each value, each with its own --out.",
            file=sys.stderr,
        )
    return reproduce(
        arguments.notebooks,
        out=arguments.out,
        parameters=parameters,
        scenarios=arguments.scenarios,
        download=arguments.download,
    )
