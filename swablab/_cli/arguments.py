"""What the commands' flags share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

# Declares a subcommand, from its name and summary, and returns its parser.
NewCommand: TypeAlias = Callable[[str, str], argparse.ArgumentParser]


def user_path(word: str) -> Path:
    """The path of a file or folder, in which ~ stands for the home folder."""
    if not word:
        raise argparse.ArgumentTypeError("the name is empty")
    from swabkit.support import expand_home  # which loads NumPy

    return expand_home(word)
