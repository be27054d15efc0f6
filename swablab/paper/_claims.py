"""The paper's claims in one table, each with a computed outcome."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from swablab.paper import _statements
from swablab.paper._guidelines import compare_guidelines, split_statement
from swablab.paper._statements import Evidence
from swablab.paper._study import Study
from swablab.paper._verdicts import VERDICTS, Verdict


class _Guideline(NamedTuple):
    """The comparisons that bear on a statement, and which of them meet its condition."""

    part: str
    symbols: tuple[str, ...]
    needs_nonnegative_capacity: bool = False
    needs_constant_demand: bool = False
    extension: Callable[[], str] | None = None


_GUIDELINES = {
    "guideline_1_1": _Guideline("1.1", ("R", "b", "N"), needs_nonnegative_capacity=True),
    "guideline_1_2_order": _Guideline(
        "1.2", ("Q",), needs_nonnegative_capacity=True, needs_constant_demand=True
    ),
    "guideline_1_2_cost": _Guideline("1.2", ("K",), needs_nonnegative_capacity=True),
    "guideline_1_3_order": _Guideline(
        "1.3", ("Q",), needs_nonnegative_capacity=True, needs_constant_demand=True
    ),
    "guideline_1_3_cost": _Guideline("1.3", ("K",), needs_nonnegative_capacity=True),
    "guideline_2_1": _Guideline("2.1", ("R", "b")),
    "guideline_2_2": _Guideline("2.2", ("N",)),
    "guideline_3_1": _Guideline("3.1", ("Q",)),
    "guideline_3_2_order": _Guideline(
        "3.2", ("Q",), extension=_statements.order_falls_outside_exception
    ),
    "guideline_3_2_reorder_point": _Guideline(
        "3.2", ("R", "b"), extension=_statements.reorder_point_falls_with_lumpy_demand
    ),
    "guideline_3_3": _Guideline("3.3", ("K",)),
    "guideline_4": _Guideline(
        "4", ("Q", "N"), extension=_statements.order_falls_with_change_of_shape
    ),
}


def claims(study: Study | None = None) -> pd.DataFrame:
    """Each lemma, proposition, corollary, algorithm and part of a guideline, put to a test.

    The rows are those of `verdicts`, which says what is proved.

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
    evidence = _statements.check_statements(study)
    comparisons = compare_guidelines(study)
    for key, guideline in _GUIDELINES.items():
        evidence[key] = _check_guideline(guideline, comparisons)
    return pd.DataFrame([_table_row(verdict, evidence[key]) for key, verdict in VERDICTS.items()])


def _table_row(verdict: Verdict, evidence: Evidence) -> dict[str, str]:
    if evidence.passed is None:
        outcome, detail = "not tested", evidence.detail
    elif evidence.passed:
        outcome, detail = "holds", ""
    elif evidence.passed_under_condition:
        outcome = "holds under a condition"
        detail = f"{verdict.condition} Otherwise it can fail. {evidence.detail}"
    else:
        outcome, detail = "fails", evidence.detail
    return {
        "claim": verdict.claim,
        "says": verdict.says,
        "check": evidence.check,
        "outcome": outcome,
        "detail": detail,
        "extension": evidence.extension,
    }


def _check_guideline(guideline: _Guideline, comparisons: pd.DataFrame) -> Evidence:
    symbols = comparisons["statement"].map(lambda statement: split_statement(statement).symbol)
    rows = comparisons[(comparisons["part"] == guideline.part) & symbols.isin(guideline.symbols)]
    untested = Evidence(
        _describe_check(rows),
        passed=None,
        extension=guideline.extension() if guideline.extension else "",
    )
    if rows.empty:
        return untested._replace(detail="The grid has no such step.")
    if rows["exempt"].all():
        return untested._replace(detail=_describe_all_exempt(rows))

    against = (rows["outcome"] == "reversed") & ~rows["exempt"]
    if not against.any():
        return untested._replace(passed=True)
    meets_condition = _meets_condition(guideline, rows)
    return untested._replace(
        passed=False,
        detail=_describe_counterexample(rows[against]),
        passed_under_condition=bool(meets_condition.any() and not against[meets_condition].any()),
    )


def _meets_condition(guideline: _Guideline, rows: pd.DataFrame) -> "pd.Series[bool]":
    meets = pd.Series(True, index=rows.index)
    if guideline.needs_nonnegative_capacity:
        meets &= ~rows["below_zero"]
    if guideline.needs_constant_demand:
        meets &= rows["statement"].str.contains("constant demand")
    return meets


def _describe_check(rows: pd.DataFrame) -> str:
    check = f"{len(rows):,} comparisons on the grid"
    exempt = rows[rows["exempt"]]
    if exempt.empty:
        return check
    reversals = (exempt["outcome"] == "reversed").sum()
    return f"{check}. The exception covers {len(exempt):,}, of which {reversals:,} go the other way"


def _describe_all_exempt(rows: pd.DataFrame) -> str:
    """What the grid shows of Guideline 3.2 without its exception, which §7 drops."""
    detail = (
        "The exception, as we interpret it, covers the whole grid, so the study cannot test this."
    )
    if not (rows["outcome"] == "reversed").any():
        return f"{detail} Even so, no comparison goes the other way."
    own = rows.query("scale == 'paper' and lead_time_demand == 'yearly' and family == 'uniform'")
    own = own[own["statement"].str.endswith("Q rises")]
    if own.empty:
        return detail
    falls = (own["outcome"] == "reversed").sum()
    return (
        f"{detail} §7 repeats the advice without the exception. With uniform distributions and a "
        f"year's demand, Q falls in {falls:,} of {len(own):,} instances."
    )


def _describe_counterexample(against: pd.DataFrame) -> str:
    """The largest reversal in the variant nearest to the paper's own, at the largest μ with one."""
    # The variants are in order, with the paper's own first.
    variants = against[["scale", "lead_time_demand", "family"]]
    nearest = against[(variants == variants.iloc[0]).all(axis=1)]
    nearest = nearest[nearest["mu"] == nearest["mu"].max()]
    relative_change = abs(nearest["after"] / nearest["before"] - 1)
    row = nearest.iloc[relative_change.argmax()]
    change, symbol = split_statement(row["statement"])
    return (
        f"{len(against):,} comparisons go the other way. In one ({change}), "
        f"{symbol} goes from {row['before']:,.5g} to "
        f"{row['after']:,.5g} at μ = {row['mu']:g}, σ = {row['sigma']:g}, "
        f"λ = {row['demand_mean']:g}, Σ = {row['demand_sd']:g} ({row['scale']} scale, "
        f"{row['lead_time_demand']} demand, {row['family']} distributions)."
    )
