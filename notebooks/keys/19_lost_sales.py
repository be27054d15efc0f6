"""Keys to the exercises of notebook 19."""

from scipy import stats

from swablab.exercises import PERCENT, Choice, Code, Number, Parameters


def _stockout_probability(p: Parameters) -> Number:
    holding, losing = 30 * p["lost_holding_cost"], p["lost_sale_cost"] * p["lost_demand_rate"]
    right = holding / (losing + holding)
    return Number(
        right,
        [
            (holding / losing, "That is the formula for backorders. Lost sales add a term."),
            (1 - right, "That is the probability of no stockout."),
            (100 * right, PERCENT),
        ],
    )


def _fill_rate(_: Parameters) -> Code:
    def lost(r: int, mean: float) -> float:
        return mean - r + sum((r - d) * stats.poisson.pmf(d, mean) for d in range(r))

    return Code(
        lambda q, r, mean: q / (q + lost(r, mean)),
        [(4, 0, 1), (20, 8, 10), (7, 5, 6.5)],
        [
            (
                lambda q, r, mean: 1 - lost(r, mean) / q,
                "That takes a cycle to see Q patients. It also sees those who are lost.",
            ),
            (
                lambda q, r, mean: stats.poisson.cdf(r, mean),
                "That is the share of cycles without a stockout. Count patients.",
            ),
            (
                lambda q, r, mean: lost(r, mean) / (q + lost(r, mean)),
                "That is the share of patients who are lost.",
            ),
        ],
    )


def _how_often(_: Parameters) -> Choice:
    hint = "Each order brings Q kits. How many kits does each clinic use in a year?"
    return Choice("fewer", {"more": hint, "as many": hint})


KEYS = {
    "19.1": _stockout_probability,
    "19.2": _fill_rate,
    "19.3": _how_often,
}
