"""The released path of the function behind `swabkit reproduce`. The command is the interface."""

from swablab._reproduce.command import reproduce as reproduce
