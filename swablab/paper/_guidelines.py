"""Guidelines 1 to 4, broken into statements that two solved instances can confirm or refute."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from swabkit import models
from swabkit.problem import Policy, Problem
from swabkit.support import Array, Mask, as_distribution
from swablab.paper._study import Study, at_pandemic_scale, given_or_paper, grid_axes, variants
from swablab.paper._tables import FIELDS

# Smaller relative changes are ties: far below any that matters, and above the solver's error.
_TIE_TOLERANCE = 1e-9
_OUTCOMES = ["holds", "tie", "reversed"]
# The survival function gives P(x > u). At this u it is P(x ≥ 0), so a capacity of zero counts.
_JUST_BELOW_ZERO = -1e-200
# A notebook asks for one study several times. Each result is some megabytes, so few are kept.
_CACHED_STUDIES = 4
_AXES = ("mu", "sigma", "demand_mean", "demand_sd")
_MODELS = {1: models.model_1, 2: models.model_2, 3: models.model_3, 4: models.model_4}
# A statement ends with these words, which name the model after the change.
_MODEL_LABELS = {2: " (constant demand)", 3: " (ample capacity)", 4: ""}


class _Part(NamedTuple):
    """A part of a guideline: one change, and what it is said to do."""

    name: str
    change: str
    effects: tuple[str, ...]
    model_pairs: tuple[tuple[int, int], ...]  # the model before the change, and after it
    axis: str | None = None  # the axis on which the change is a step up


_PARTS = (
    _Part("1.1", "σ up", ("R rises", "b falls", "N rises"), ((4, 4),), "sigma"),
    _Part("1.1", "σ up", ("N rises",), ((2, 2),), "sigma"),
    _Part("1.2", "σ up, large μ", ("Q rises", "K rises"), ((4, 4), (2, 2)), "sigma"),
    _Part("1.3", "σ up, small μ", ("Q rises", "K rises"), ((4, 4), (2, 2)), "sigma"),
    _Part("2.1", "μ up", ("R falls", "b rises"), ((4, 4),), "mu"),
    _Part("2.2", "μ up", ("N falls",), ((4, 4), (2, 2)), "mu"),
    _Part("3.1", "capacity limited", ("Q rises",), ((1, 2),)),
    _Part("3.2", "capacity limited", ("Q rises", "R rises", "b falls"), ((3, 4),)),
    _Part("3.3", "capacity limited", ("K rises",), ((3, 4), (1, 2))),
    _Part("4", "demand made random", ("Q rises", "N falls"), ((2, 4), (1, 3))),
    _Part("4", "Σ up", ("Q rises", "N falls"), ((4, 4), (3, 3)), "demand_sd"),
)


def compare_guidelines(study: Study | None = None) -> pd.DataFrame:
    """Every comparison that Guidelines 1 to 4 make on a study's grid, and how it turns out.

    A comparison is one step up one axis, or one instance under two models. The paper does not say
    which μ are large; we take the upper half. The grid is solved in twelve variants: both scales
    and both interpretations of `study_problem`, with uniform, normal and shifted exponential
    distributions.

    Parameters
    ----------
    study
        The inputs. None: the paper's 576 instances.

    Returns
    -------
    pandas.DataFrame
        A row for each comparison: the variant (``scale``, ``lead_time_demand``, ``family``); the
        guideline's ``part`` and ``statement``; the instance after the change (``mu``, ``sigma``,
        ``demand_mean``, ``demand_sd``, as in ``study`` at either scale); whether its distribution
        of capacity reaches ``below_zero``; the value ``before`` and ``after``; the ``outcome``,
        which is "holds", "tie" or "reversed"; and whether the paper makes the comparison
        ``exempt``. Guideline 3.2 does so for a capacity whose mean and standard deviation are
        small beside demand's, which we take to mean μ < λ and σ < Σ. That compares
        one order's capacity with one year's demand, which is the period that the paper uses.

    Examples
    --------
    >>> rows = compare_guidelines().set_index(["scale", "lead_time_demand", "family"])
    >>> rows = rows[rows.statement == "σ up: R rises"].sort_index()
    >>> rows.loc["paper", "yearly", "uniform"].outcome.value_counts().to_dict()
    {'holds': 372, 'tie': 127, 'reversed': 13}
    """
    return _all_comparisons(given_or_paper(study)).copy()


class StatementParts(NamedTuple):
    change: str
    symbol: str


def split_statement(statement: str) -> StatementParts:
    """What changes, and the result that moves: "σ up" and "Q" in "σ up, large μ: Q rises"."""
    change, effect = statement.split(": ")
    return StatementParts(change=change.split(",")[0], symbol=effect.split()[0])


@lru_cache(maxsize=_CACHED_STUDIES)
def _all_comparisons(study: Study) -> pd.DataFrame:
    inputs = dict(zip(_AXES, np.broadcast_arrays(*grid_axes(study)), strict=True))
    small_supplier = {
        "paper": _is_small_supplier(study),
        "pandemic": _is_small_supplier(at_pandemic_scale(study)),
    }
    labels, blocks = [], []
    for variant, problem in variants(study):
        policies = {number: model(problem) for number, model in _MODELS.items()}
        below_zero = _reaches_below_zero(problem)
        for part in _PARTS:
            included = _included_instances(part, problem.shape)
            exempt = small_supplier[variant["scale"]] & (part.name == "3.2")
            for statement, results in _compare(part, policies):
                columns = {**inputs, "below_zero": below_zero, **results, "exempt": exempt}
                labels.append({**variant, "part": part.name, "statement": statement})
                blocks.append({name: values[included] for name, values in columns.items()})
    return _concatenate(labels, blocks)


def _concatenate(labels: list[dict[str, Any]], blocks: list[dict[str, Any]]) -> pd.DataFrame:
    """One frame from blocks of columns, with each block's labels repeated down its rows."""
    label_rows = pd.DataFrame(labels)
    for name in label_rows.columns:
        # Categories keep the paper's order in every summary, and keep the frame small.
        label_rows[name] = pd.Categorical(label_rows[name], label_rows[name].unique())
    block_sizes = [block["mu"].size for block in blocks]
    rows = label_rows.loc[label_rows.index.repeat(block_sizes)].reset_index(drop=True)
    for name in blocks[0]:
        rows[name] = np.concatenate([block[name] for block in blocks])
    return rows.assign(outcome=pd.Categorical.from_codes(rows["outcome"], _OUTCOMES))


def _is_small_supplier(study: Study) -> Mask:
    """The instances that Guideline 3.2 exempts."""
    capacity_mean, capacity_sd, demand_mean, demand_sd = grid_axes(study)
    return (capacity_mean < demand_mean) & (capacity_sd < demand_sd)


def _reaches_below_zero(problem: Problem) -> Mask:
    capacity = as_distribution("capacity", problem.capacity)
    return np.broadcast_to(capacity.sf(_JUST_BELOW_ZERO) < 1, problem.shape)


def _included_instances(part: _Part, shape: tuple[int, ...]) -> Mask:
    """The instances that a part speaks of, as they are after the change."""
    position = dict(zip(_AXES, np.indices(shape), strict=True))
    large_mean = position["mu"] >= shape[0] // 2
    included = np.ones(shape, bool)
    if part.name == "1.2":
        included &= large_mean
    if part.name == "1.3":
        included &= ~large_mean
    if part.axis:
        included &= position[part.axis] > 0  # no step leads up to the first value
    return included


def _compare(part: _Part, policies: dict[int, Policy]) -> Iterator[tuple[str, dict[str, Array]]]:
    """Each statement of a part, with every instance's values before and after, and outcome."""
    for effect, (model_before, model_after) in product(part.effects, part.model_pairs):
        symbol, direction = effect.split()
        before = getattr(policies[model_before], FIELDS[symbol])
        after = getattr(policies[model_after], FIELDS[symbol])
        if part.axis:
            before = np.roll(before, 1, axis=_AXES.index(part.axis))
        outcome = _outcome_codes(before, after, rises=direction == "rises")
        statement = f"{part.change}: {effect}{_MODEL_LABELS[model_after]}"
        yield statement, {"before": before, "after": after, "outcome": outcome}


def _outcome_codes(before: Array, after: Array, *, rises: bool) -> Array:
    """Each comparison's outcome, as a position in `_OUTCOMES`."""
    codes = np.where(
        (after > before) == rises, _OUTCOMES.index("holds"), _OUTCOMES.index("reversed")
    )
    tie = abs(after - before) <= _TIE_TOLERANCE * abs(before)
    return np.where(tie, _OUTCOMES.index("tie"), codes)
