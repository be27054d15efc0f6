"""Keys to the exercises of notebook 23."""

from swablab.exercises import Choice, Parameters


def _order_after_the_limit(p: Parameters) -> Choice:
    hint = "That is proved only for constant demand. Solve the problem with and without the limit."
    return Choice("smaller", {"larger": hint})


KEYS = {"23.1": _order_after_the_limit}
