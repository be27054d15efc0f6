"""Only keeps a released import working. The code is now in `swablab._reproduce.command`."""

from swablab._reproduce.command import reproduce as reproduce
