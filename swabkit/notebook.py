"""Only keeps a released import working. The code is now in `swablab.notebook`."""

from swablab.notebook import Run, start

__all__ = ["Run", "start"]
