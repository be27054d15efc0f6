"""The flags of `swabkit game` and `swabkit debrief`. Each imports its work only when it runs."""

import argparse

from swablab._cli.arguments import NewCommand, user_path
from swablab._course.game.default_seed import DEFAULT_SEED


def add_commands(command: NewCommand) -> None:
    game = command("game", "write the clinic game as one page that needs no network")
    game.set_defaults(run=_game)
    game.add_argument("file", type=user_path, metavar="FILE.html", help="the page to write")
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
        "decisions",
        type=user_path,
        metavar="DECISIONS",
        help="a folder or zip of the players' files",
    )
    debrief.add_argument(
        "--out", type=user_path, required=True, metavar="FILE.html", help="the page to write"
    )


def _game(arguments: argparse.Namespace) -> int:
    from swablab._course.game.play import write_game

    return write_game(arguments.file, arguments.seed)


def _debrief(arguments: argparse.Namespace) -> int:
    from swablab._course.game.debrief import write_debrief

    return write_debrief(arguments.decisions, arguments.out)
