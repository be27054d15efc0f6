"""Keys to the exercises of notebook 17."""

from math import sqrt

from swablab.exercises import Code, Number, Parameters

from ._neighbours import MEAN_LEFT_OUT, VARIANCE_LEFT_OUT, priced


def _spoilt_batch(p: Parameters) -> Number:
    eoq = sqrt(
        2 * p["neighbour_order_cost"] * p["neighbour_demand_rate"] / p["neighbour_holding_cost"]
    )
    return Number(
        eoq / sqrt(0.75),
        [
            (eoq / 0.75, "That restores the mean delivery. The formula needs E[U²], not E[U]²."),
            (eoq, "That is the order for a reliable supplier. Allow for the yield."),
            (2 * eoq, "U is the usable share, so it is 1 in three batches out of four."),
        ],
    )


def _binomial_cost(_: Parameters) -> Code:
    return Code(
        priced(lambda q, p: (p * q, p * (1 - p) * q + (p * q) ** 2)),
        [(10, 0.5, 20, 3, 2), (250, 0.8, 200, 100, 1), (4, 0.9, 1, 5, 7)],
        [
            (priced(lambda q, p: (p * q, (p * q) ** 2)), VARIANCE_LEFT_OUT),
            (priced(lambda q, p: (p * q, p * (1 - p) * q)), MEAN_LEFT_OUT),
            (
                priced(lambda q, p: (p * q, p * q**2)),
                "That is for a whole batch that fails together. Here units fail one by one.",
            ),
        ],
    )


def _hidden_shortfall(p: Parameters) -> Number:
    demand = p["neighbour_demand_rate"] / 4
    return Number(
        demand / 240 * 160,
        [
            (demand / 400 * 160, "Shortfalls are ordered again: divide λτ by E[z], not by Q."),
            (demand / 250 * 150, "E[z] is the mean of min(Q, x), which is below the mean of x."),
            (160, "That is what one order lacks. How many orders are open?"),
        ],
    )


KEYS = {
    "17.1": _spoilt_batch,
    "17.2": _binomial_cost,
    "17.3": _hidden_shortfall,
}
