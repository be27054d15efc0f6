"""What the commands' flags share. `swabkit --help` loads this, so it imports nothing heavy."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

# Declares a subcommand, from its name and summary, and returns its parser.
NewCommand: TypeAlias = Callable[[str, str], argparse.ArgumentParser]


def folder(word: str) -> Path:
    if not word:
        raise argparse.ArgumentTypeError("the folder's name is empty")
    return Path(os.path.expanduser(word))
