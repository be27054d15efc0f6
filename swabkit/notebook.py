"""The released names of `swabkit.notebook`, which stand in `swablab.notebook`."""

from swablab.notebook import Run, start

__all__ = ["Run", "start"]
