"""Keys to the exercises of notebook 1."""

from swablab.exercises import Choice, Parameters


def _does_the_date_matter(p: Parameters) -> Choice:
    return Choice("no", {"yes": "Follow each measure through the months, one at a time."})


def _correlation_out_of_nothing(p: Parameters) -> Choice:
    recompute = "After each deal, work out tests per case again, from the dealt tests per head."
    average = "Average over many deals. Tests per head were dealt with no regard to cases."
    hints = {"neither": recompute, "both": average, "tests per head": average}
    return Choice("tests per case", hints)


KEYS = {
    "1.1": _does_the_date_matter,
    "1.2": _correlation_out_of_nothing,
}
