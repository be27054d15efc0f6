"""What the commands' flags share."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

# Declares a subcommand, from its name and summary, and returns its parser.
NewCommand: TypeAlias = Callable[[str, str], argparse.ArgumentParser]


def user_path(word: str) -> Path:
    """The path of a file or folder, in which ~ stands for the home folder."""
    if not word:
        raise argparse.ArgumentTypeError("the name is empty")
    return Path(os.path.expanduser(word))
