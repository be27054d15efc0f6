"""The `swabkit` command. It hands each subcommand to the package that declares it."""

import argparse
import io
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

from swabkit._errors import describe_bug, describe_mistake, is_users_mistake
from swabkit._signals import on_stop
from swabkit._version import __version__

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
        mistake in the command or its files, 70 for a bug in swabkit, and 130 if interrupted.

    Examples
    --------
    >>> main(["reproduce", "no_such_notebook"])
    2
    """
    parser = _parser()
    arguments = parser.parse_args(argv)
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
    except Exception as error:
        return _report(error, arguments)


def _report(error: Exception, arguments: argparse.Namespace) -> int:
    """Print what went wrong, and return the exit status."""
    if arguments.traceback:
        print(f"swabkit {__version__}, Python {sys.version}, on {sys.platform}", file=sys.stderr)
        traceback.print_exception(error)
    if is_users_mistake(error):
        print(f"swabkit {arguments.command}: {describe_mistake(error)}", file=sys.stderr)
        return 2
    print(f"swabkit {arguments.command}: {describe_bug(error)}", file=sys.stderr)
    return 70  # the usual status for an internal error, EX_SOFTWARE


def _parser() -> argparse.ArgumentParser:
    from swablab._cli import course, runs
    from swabplan import _cli as planner

    parser = _Parser(
        prog="swabkit",
        description="How much to order, and when, from a supplier who may deliver short.",
    )
    parser.add_argument("--version", action="version", version=f"swabkit {__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        return commands.add_parser(name, help=summary, description=description)

    for package in runs, course, planner:
        package.add_commands(command)
    # The flag may stand before the command or after it.
    explanation = "after an error, show where in swabkit it arose"
    parser.add_argument("--traceback", action="store_true", help=explanation)
    for subparser in commands.choices.values():
        subparser.add_argument(
            "--traceback", action="store_true", default=argparse.SUPPRESS, help=explanation
        )
    return parser
