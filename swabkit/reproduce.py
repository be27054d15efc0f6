"""The released path of the function behind `swabkit reproduce`. The command is the interface."""

from swablab._reproduce import reproduce as reproduce
