"""The flags of the commands that serve a course. Each imports its work only when it runs."""

import argparse

from swablab._course.game import commands as game
from swablab._flags import NewCommand, folder


def add_commands(command: NewCommand) -> None:
    notebooks = command("notebooks", "copy the notebooks to a folder, ready to run")
    notebooks.set_defaults(run=_notebooks)
    notebooks.add_argument(
        "folder", type=folder, metavar="DIR", help="changed files in it are left as they are"
    )
    notebooks.add_argument("--student", action="store_true", help="leave out the solutions")
    game.add_commands(command)


def _notebooks(arguments: argparse.Namespace) -> int:
    from swablab._course.copies import copy_notebooks

    return copy_notebooks(arguments.folder, student=arguments.student)
