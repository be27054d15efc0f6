"""Keys to the exercises of notebook 18."""

from swablab.exercises import Choice, Code, Number, Parameters

from ._neighbours import MEAN_LEFT_OUT, VARIANCE_LEFT_OUT, priced


def _split_by_hand(_: Parameters) -> Number:
    return Number(
        120,
        [
            (80, "That is in proportion to capacity. Make the expected shortfalls equal."),
            (180, "It is the expected shortfalls that are equal, not the orders."),
            (18, "That is the expected shortfall. Which order gives it at the second supplier?"),
        ],
    )


def _pooled_cost(_: Parameters) -> Code:
    return Code(
        priced(lambda q, n, p: (n * p * q, n * p * (1 - p) * q**2 + (n * p * q) ** 2)),
        [(100, 3, 0.5, 200, 100, 1), (40, 5, 0.8, 1000, 20, 5), (300, 1, 0.9, 50, 70, 2)],
        [
            (priced(lambda q, n, p: (n * p * q, (n * p * q) ** 2)), VARIANCE_LEFT_OUT),
            (priced(lambda q, n, p: (n * p * q, n * p * (1 - p) * q**2)), MEAN_LEFT_OUT),
            (
                priced(lambda q, n, p: (n * p * q, n * p * q**2)),
                "Variances add up over independent suppliers, but second moments do not.",
            ),
            (
                priced(lambda q, n, p: (n * p * q, p * (n * q) ** 2)),
                "That is for suppliers who all fail together. These are independent.",
            ),
        ],
    )


def _reliable_second_source(_: Parameters) -> Choice:
    hint = "What is the reliable supplier's expected shortfall? The first one's must match it."
    return Choice("nothing", {"half": hint, "mean capacity": hint})


KEYS = {
    "18.1": _split_by_hand,
    "18.2": _pooled_cost,
    "18.3": _reliable_second_source,
}
