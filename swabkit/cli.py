"""The `swabkit` command. Each subcommand imports what it needs only when it runs."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import NoReturn

from swabkit._book._signals import on_stop
from swabkit.cli import _plan
from swabkit.cli._plan.options import add_arguments

__all__ = ["main"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line.

    Parameters
    ----------
    argv : sequence of str, optional
        The words after ``swabkit``. By default, those of this process.

    Returns
    -------
    int
        The exit status: 0 for success, 1 if a notebook failed or its results disagree, 2 for a
        mistake in the command or its files, and 130 if interrupted.

    Examples
    --------
    >>> main(["reproduce", "no_such_notebook"])
    2
    """
    parser = _parser()
    words = list(sys.argv[1:] if argv is None else argv)
    # The report's notebook is given the words, and parses them again.
    arguments = parser.parse_args(words, argparse.Namespace(words=words))
    if arguments.command is None:
        parser.print_help()
        return 0
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console in a legacy code page has no Greek letters, which is no reason to fail.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Being told to stop gets the same tidying up as Ctrl-C.
        with on_stop(signal.default_int_handler):
            status = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        print(f"swabkit {arguments.command}: interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has gone. Python would complain again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (OSError, RecursionError, ValueError) as error:
        print(f"swabkit {arguments.command}: {_explain(error)}", file=sys.stderr)
        return 2


def _explain(error: Exception) -> str:
    if isinstance(error, RecursionError):
        return "one of the files is nested too deeply to read."
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"cannot use {error.filename}: {error.strerror}."
    return str(error)


def _folder(word: str) -> Path:
    if not word:
        raise argparse.ArgumentTypeError("the folder's name is empty")
    return Path(os.path.expanduser(word))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="swabkit",
        description="How much to order, and when, from a supplier who may deliver short.",
    )
    parser.add_argument(
        "--version", action="version", version=f"swabkit {metadata.version('swabkit')}"
    )
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        return commands.add_parser(name, help=summary, description=description)

    reproduce = command("reproduce", "run the notebooks and write the paper's tables and figures")
    reproduce.set_defaults(run=_reproduce)
    reproduce.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help="a number, name or path (default: all)"
    )
    reproduce.add_argument(
        "--out",
        type=_folder,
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

    plan = command("plan", "work out how much to order, and when, from your own demand history")
    plan.set_defaults(run=_plan.run)
    add_arguments(plan)

    notebooks = command("notebooks", "copy the notebooks to a folder, ready to run")
    notebooks.set_defaults(run=_notebooks)
    notebooks.add_argument(
        "folder", type=_folder, metavar="DIR", help="changed files in it are left as they are"
    )
    notebooks.add_argument("--student", action="store_true", help="leave out the solutions")
    return parser


def _reproduce(arguments: argparse.Namespace) -> int:
    from swabkit.reproduce import reproduce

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


def _notebooks(arguments: argparse.Namespace) -> int:
    from swabkit._book._copy import copy_notebooks

    return copy_notebooks(arguments.folder, student=arguments.student)
