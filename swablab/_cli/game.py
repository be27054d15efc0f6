"""The flags of `swabkit game` and `swabkit debrief`. Each imports its work only when it runs."""

import argparse
import os
from pathlib import Path

from swablab._cli.arguments import NewCommand, folder

DEFAULT_SEED = 28


def how_picked(seed: int) -> str:
    """What the command, the game's ending and the debrief must say of a seed that we chose."""
    if seed != DEFAULT_SEED:
        return ""
    return (
        "We picked this season because each rival's cost in it is near its expected cost. "
        "In most seasons, the rivals do not finish in their expected order."
    )


def add_commands(command: NewCommand) -> None:
    game = command("game", "write the clinic game as one page that needs no network")
    game.set_defaults(run=_game)
    game.add_argument("file", type=_file, metavar="FILE.html", help="the page to write")
    game.add_argument(
        "--seed",
        type=int,
        default=DEFAULT_SEED,
        metavar="N",
        help="picks the luck that every player meets (default: %(default)s)",
    )

    debrief = command("debrief", "chart a class's decisions in the game, for the discussion")
    debrief.set_defaults(run=_debrief)
    debrief.add_argument(
        "decisions", type=folder, metavar="DECISIONS", help="a folder or zip of the players' files"
    )
    debrief.add_argument(
        "--out", type=_file, required=True, metavar="FILE.html", help="the page to write"
    )


def _file(word: str) -> Path:
    if not word:
        raise argparse.ArgumentTypeError("the file's name is empty")
    return Path(os.path.expanduser(word))


def _game(arguments: argparse.Namespace) -> int:
    from swablab._course.game.play import write_game

    return write_game(arguments.file, arguments.seed)


def _debrief(arguments: argparse.Namespace) -> int:
    from swablab._course.game.debrief import write_debrief

    return write_debrief(arguments.decisions, arguments.out)
