"""What each of the paper's statements says, when it holds, and how we know.

This is the one list of the statements. `verdicts` shows it, and `claims` tests each entry.
"""

from typing import Literal, NamedTuple

import pandas as pd


class Verdict(NamedTuple):
    """One statement of the paper. `verdicts` describes the fields."""

    claim: str
    says: str
    basis: Literal["proved", "checked", "refuted"]
    notebook: str
    condition: str = ""


_MODEL_1 = "03_economic_order_quantity"
_MODEL_2 = "04_random_capacity"
_MODEL_3 = "05_random_demand"
_MODEL_4 = "06_random_demand_and_capacity"
_CLAIMS = "09_claims"

_ALGORITHM_SUCCEEDS = "With random demand, Algorithm 2 finds the cheapest local minimum."
_STRETCHED = "Capacity is stretched about its mean, and is never negative."
_STRETCHED_AND_ALGORITHM_SUCCEEDS = f"{_STRETCHED} {_ALGORITHM_SUCCEEDS}"
_STRETCHED_AND_CONSTANT_DEMAND = f"Demand is constant. {_STRETCHED}"
_LARGER = f"P(x > u) rises or stays the same for every u. {_ALGORITHM_SUCCEEDS}"

VERDICTS = {
    "lemma_1": Verdict("Lemma 1", "Cycles of equal length are cheapest", "proved", _MODEL_1),
    "proposition_1": Verdict(
        "Proposition 1",
        "The economic order quantity is cheapest",
        "proved",
        _MODEL_1,
        "N* is a whole number.",
    ),
    "lemma_2": Verdict(
        "Lemma 2",
        "Equal orders are cheapest when supply meets demand on average",
        "proved",
        _MODEL_2,
    ),
    "proposition_2_convex": Verdict("Proposition 2", "K(Q) is convex in Q", "refuted", _CLAIMS),
    "proposition_2_unimodal": Verdict(
        "Proposition 2",
        "K(Q) is unimodal in Q: it falls, then never falls again",
        "proved",
        _MODEL_2,
    ),
    "proposition_2_root": Verdict(
        "Proposition 2", "G has one root, and it is the cheapest Q", "proved", _MODEL_2
    ),
    "corollary_1": Verdict(
        "Corollary 1", "With vast capacity, Model 2 is Model 1", "proved", _MODEL_2
    ),
    "lemma_3": Verdict(
        "Lemma 3",
        "Equal orders and reorder points are cheapest",
        "proved",
        _CLAIMS,
        "There are at least two cycles, and π > hT/2. Also, either the cheapest Q up to λT/2 "
        "gives a whole N, or lead-time demand is uniform on a range no wider than πλ/h.",
    ),
    "proposition_3": Verdict(
        "Proposition 3",
        "Eq. (12) gives the cheapest Q and R",
        "proved",
        _MODEL_3,
        "Only local minima are compared. If Eq. (12) has several solutions, take the cheapest.",
    ),
    "algorithm_1": Verdict(
        "Algorithm 1",
        "It converges to the policy of Proposition 3",
        "proved",
        _CLAIMS,
        "Eq. (12) has a solution. If it has several, the limit is the one with the smallest Q.",
    ),
    "lemma_4_convex": Verdict("Lemma 4", "K(Q, R) is convex in Q", "refuted", _CLAIMS),
    "lemma_4_unimodal": Verdict(
        "Lemma 4",
        "K(Q, R) is unimodal in Q: it falls, then never falls again",
        "proved",
        _MODEL_4,
    ),
    "lemma_5": Verdict("Lemma 5", "K(Q, R) is convex in R", "proved", _MODEL_4),
    "proposition_4": Verdict(
        "Proposition 4",
        "Eq. (14) with R*(Q) gives the cheapest Q and R",
        "proved",
        _CLAIMS,
        "hE[x] < πλ, as in all of §6, or else only local minima are compared. If there are "
        "several solutions, take the cheapest.",
    ),
    "corollary_2": Verdict("Corollary 2", "Random demand raises Q*", "proved", _MODEL_4),
    "corollary_3": Verdict(
        "Corollary 3", "With vast capacity, Model 4 is Model 3", "proved", _MODEL_4
    ),
    "algorithm_2": Verdict(
        "Algorithm 2",
        "In the numerical study, it converges to a minimum of K",
        "checked",
        _CLAIMS,
        "We prove that it converges if any policy meets both first-order conditions. That its "
        "limit is the cheapest is only checked, on the study's grid.",
    ),
    "guideline_1_1": Verdict(
        "Guideline 1.1",
        "A less steady supplier raises R and N, and lowers b",
        "proved",
        _CLAIMS,
        _STRETCHED_AND_ALGORITHM_SUCCEEDS,
    ),
    "guideline_1_2_order": Verdict(
        "Guideline 1.2",
        "With large μ, a steadier supplier lowers Q",
        "proved",
        _CLAIMS,
        _STRETCHED_AND_CONSTANT_DEMAND,
    ),
    "guideline_1_2_cost": Verdict(
        "Guideline 1.2",
        "With large μ, a steadier supplier lowers K",
        "proved",
        _CLAIMS,
        _STRETCHED_AND_ALGORITHM_SUCCEEDS,
    ),
    "guideline_1_3_order": Verdict(
        "Guideline 1.3",
        "With small μ, a less steady supplier raises Q",
        "proved",
        _CLAIMS,
        _STRETCHED_AND_CONSTANT_DEMAND,
    ),
    "guideline_1_3_cost": Verdict(
        "Guideline 1.3",
        "With small μ, a less steady supplier raises K",
        "proved",
        _CLAIMS,
        _STRETCHED_AND_ALGORITHM_SUCCEEDS,
    ),
    "guideline_2_1": Verdict(
        "Guideline 2.1", "A larger supplier lowers R and raises b", "proved", _CLAIMS, _LARGER
    ),
    "guideline_2_2": Verdict(
        "Guideline 2.2", "A larger supplier lowers N", "proved", _CLAIMS, _LARGER
    ),
    "guideline_3_1": Verdict(
        "Guideline 3.1", "With constant demand, limited capacity raises Q", "proved", _CLAIMS
    ),
    "guideline_3_2_order": Verdict(
        "Guideline 3.2",
        "With random demand, limited capacity raises Q, unless its mean and standard deviation "
        "are small beside demand's",
        "checked",
        _CLAIMS,
        "The check does not confirm it. The exception, as we interpret it, covers the study's "
        "whole grid. Off the grid, Q can fall outside the exception too.",
    ),
    "guideline_3_2_reorder_point": Verdict(
        "Guideline 3.2",
        "With the same exception, limited capacity raises R and generally lowers b",
        "proved",
        _CLAIMS,
        "Algorithm 2 finds the cheapest local minimum. The exception is then not needed.",
    ),
    "guideline_3_3": Verdict(
        "Guideline 3.3", "Limited capacity raises K", "proved", _CLAIMS, _ALGORITHM_SUCCEEDS
    ),
    "guideline_4": Verdict(
        "Guideline 4",
        "Less certain demand raises Q and lowers N",
        "proved",
        _CLAIMS,
        "Constant demand becomes random, or demand is stretched about its mean and Algorithm 2 "
        "finds the cheapest local minimum.",
    ),
}


def verdicts() -> pd.DataFrame:
    """Each lemma, proposition, corollary, algorithm and part of a guideline, and when it holds.

    Nothing is computed here. `claims` tests the same statements, in the same order.

    Returns
    -------
    pandas.DataFrame
        The ``claim`` and what it ``says``; whether its ``basis`` is that we "proved" it, only
        "checked" it or "refuted" it; the ``notebook`` that does so; and the ``condition`` under
        which it holds, which is empty if there is none. "Raises" and "lowers" allow a tie.

    Examples
    --------
    >>> verdicts().set_index("claim").loc["Proposition 1", ["basis", "condition"]].tolist()
    ['proved', 'N* is a whole number.']
    """
    return pd.DataFrame(VERDICTS.values())
