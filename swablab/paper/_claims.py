"""The paper's claims in one table, each with a computed outcome."""

from collections.abc import Iterator

import pandas as pd

from swablab.paper import _statements
from swablab.paper._guidelines import compare_guidelines
from swablab.paper._search import check_algorithm_2
from swablab.paper._statements import Claim, judge
from swablab.paper._study import Study

# The part, the quantities that it speaks of, and what it says of them.
_GUIDELINES = (
    ("1.1", "RbN", "A less steady supplier raises R and N, and lowers b"),
    ("1.2", "Q", "With large μ, a steadier supplier lowers Q"),
    ("1.2", "K", "With large μ, a steadier supplier lowers K"),
    ("1.3", "Q", "With small μ, a less steady supplier raises Q"),
    ("1.3", "K", "With small μ, a less steady supplier raises K"),
    ("2.1", "Rb", "A larger supplier lowers R and raises b"),
    ("2.2", "N", "A larger supplier lowers N"),
    ("3.1", "Q", "With constant demand, limited capacity raises Q"),
    (
        "3.2",
        "Q",
        "With random demand, limited capacity raises Q, unless its mean and standard deviation "
        "are small beside demand's",
    ),
    ("3.2", "Rb", "With the same exception, limited capacity raises R and generally lowers b"),
    ("3.3", "K", "Limited capacity raises K"),
    ("4", "QN", "Less certain demand raises Q and lowers N"),
)
_EXTENSIONS = {
    ("3.2", "Q"): _statements.large_supplier,
    ("3.2", "Rb"): _statements.falling_reorder_point,
    ("4", "QN"): _statements.other_shape,
}


def claims(study: Study | None = None) -> pd.DataFrame:
    """Each lemma, proposition, corollary, algorithm and part of a guideline, put to a test.

    Parameters
    ----------
    study
        The grid for Algorithm 2 and the guidelines. None: the paper's 576 instances.

    Returns
    -------
    pandas.DataFrame
        The ``claim``, what it ``says``, the ``check``, the ``outcome`` ("holds", "holds under a
        condition", "fails" or "not tested"), and as ``detail`` the condition or counterexample.
        A guideline holds if no comparison reverses it, apart from those that the paper itself
        exempts. It is not tested if the grid has no comparison, or only exempt ones.
        ``extension`` is what we find beyond the paper's own assumptions and grid, which is no
        fault of the claim.

    Examples
    --------
    >>> claims().set_index("claim").loc["Corollary 2", "outcome"]
    'holds'
    """
    rows = [*_statements.constant_demand(), *_statements.random_demand(), _algorithm_2(study)]
    return pd.DataFrame([*rows, *_guidelines(study)])


def _algorithm_2(study: Study | None) -> Claim:
    total = check_algorithm_2(study).sum(numeric_only=True)
    return Claim(
        "Algorithm 2",
        "In the numerical study, it converges to a minimum of K",
        f"A grid search of K in {total['instances']:,} instances",
        *judge(
            total["instances"] == total["converged"] == total["agreed"],
            f"It reached the search's lowest cost in only {total['agreed']:,}.",
        ),
        extension=_statements.stalled_algorithm(),
    )


def _guidelines(study: Study | None) -> Iterator[Claim]:
    everything = compare_guidelines(study)
    quantity = everything["statement"].map(lambda words: words.partition(": ")[2][0])
    for part, quantities, says in _GUIDELINES:
        rows = everything[(everything["part"] == part) & quantity.isin(list(quantities))]
        check = f"{len(rows):,} comparisons on the grid"
        if (exempt := rows[rows["exempt"]]).size:
            check += (
                f". The exception covers {len(exempt):,}, of which "
                f"{exempt['outcome'].eq('reversed').sum():,} go the other way"
            )
        extend = _EXTENSIONS.get((part, quantities))
        extension = extend() if extend else ""
        yield Claim(f"Guideline {part}", says, check, *_outcome(rows), extension)


def _outcome(rows: pd.DataFrame) -> tuple[str, str]:
    if rows.empty:
        return "not tested", "The grid has no such step."
    if rows["exempt"].all():
        return "not tested", _all_exempt(rows)
    against = (rows["outcome"] == "reversed") & ~rows["exempt"]
    if not against.any():
        return judge(True)
    example = _counterexample(rows[against])
    conditions = {
        "It is enough that demand is constant.": rows["statement"].str.contains("constant demand"),
        "On the grid, it is enough that capacity is never negative.": ~rows["below_zero"],
    }
    for condition, met in conditions.items():
        if met.any() and not against[met].any():
            return judge(False, f"{condition} {example}", restricted=True)
    return judge(False, example)


def _all_exempt(rows: pd.DataFrame) -> str:
    """What the grid shows of Guideline 3.2 without its exception, which §7 drops."""
    detail = "The exception, as we read it, covers the whole grid, so the study cannot test this."
    if not rows["outcome"].eq("reversed").any():
        return f"{detail} Even so, no comparison goes the other way."
    own = rows.query("scale == 'paper' and lead_time_demand == 'yearly' and family == 'uniform'")
    own = own[own["statement"].str.endswith("Q rises")]
    if own.empty:
        return detail
    return (
        f"{detail} §7 repeats the advice without the exception. With uniform distributions and a "
        f"year's demand, Q falls in {own['outcome'].eq('reversed').sum():,} of {len(own):,} "
        "instances."
    )


def _counterexample(against: pd.DataFrame) -> str:
    """The largest reversal in the variant nearest to the paper's own, at the largest μ with one."""
    variant = ["scale", "lead_time_demand", "family"]
    nearest = against[(against[variant] == against[variant].iloc[0]).all(axis=1)]
    nearest = nearest[nearest["mu"] == nearest["mu"].max()]
    row = nearest.loc[abs(nearest["after"] / nearest["before"] - 1).idxmax()]
    change, _, effect = row["statement"].partition(": ")
    return (
        f"{len(against):,} comparisons go the other way. In one ({change.partition(',')[0]}), "
        f"{effect[0]} goes from {row['before']:,.5g} to "
        f"{row['after']:,.5g} at μ = {row['mu']:g}, σ = {row['sigma']:g}, "
        f"λ = {row['demand_mean']:g}, Σ = {row['demand_sd']:g} ({row['scale']} scale, "
        f"{row['lead_time_demand']} demand, {row['family']} distributions)."
    )
