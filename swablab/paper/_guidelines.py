"""Guidelines 1 to 4, broken into statements that two solved instances can confirm or refute."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from swabkit import models
from swabkit.problem import Problem
from swabkit.support import Array, Mask, as_distribution
from swablab.paper._study import Study, at_pandemic_scale, axes, given_or_paper, variants
from swablab.paper._tables import FIELDS

# Smaller relative changes are ties: far below any that matters, and above the solver's error.
_TIE = 1e-9
_OUTCOMES = ["holds", "tie", "reversed"]
_JUST_BELOW_ZERO = -1e-200
_AXES = ("mu", "sigma", "demand_mean", "demand_sd")
_MODELS = {
    1: (models.model_1, "constant", "ample"),
    2: (models.model_2, "constant", "random"),
    3: (models.model_3, "random", "ample"),
    4: (models.model_4, "random", "random"),
}


class _Part(NamedTuple):
    name: str
    change: str
    effects: tuple[str, ...]
    pairs: tuple[tuple[int, int], ...]  # the model before the change, and after it
    along: str | None = None  # the axis on which the change is a step up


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
        small beside demand's, which we take to mean μ < λ and σ < Σ.

    Examples
    --------
    >>> rows = compare_guidelines().set_index(["scale", "lead_time_demand", "family"])
    >>> rows = rows[rows.statement == "σ up: R rises"].sort_index()
    >>> rows.loc["paper", "yearly", "uniform"].outcome.value_counts().to_dict()
    {'holds': 372, 'tie': 127, 'reversed': 13}
    """
    return _all_comparisons(given_or_paper(study)).copy()


@lru_cache(maxsize=4)
def _all_comparisons(study: Study) -> pd.DataFrame:
    places = dict(zip(_AXES, np.broadcast_arrays(*axes(study)), strict=True))
    small = {"paper": _small_supplier(study), "pandemic": _small_supplier(at_pandemic_scale(study))}
    labels, blocks = [], []
    for options, problem in variants(study):
        for part, statement, counted, columns in _comparisons(problem):
            columns["exempt"] = small[options["scale"]] & (part == "3.2")
            labels.append(options | {"part": part, "statement": statement})
            blocks.append({name: values[counted] for name, values in (places | columns).items()})
    sizes = [block["mu"].size for block in blocks]
    # Categories keep the paper's order in every summary, and keep the frame small.
    names = pd.DataFrame(labels).apply(lambda column: pd.Categorical(column, column.unique()))
    rows = names.loc[names.index.repeat(sizes)].reset_index(drop=True)
    for name in blocks[0]:
        rows[name] = np.concatenate([block[name] for block in blocks])
    return rows.assign(outcome=pd.Categorical.from_codes(rows["outcome"], _OUTCOMES))


def _small_supplier(study: Study) -> Mask:
    capacity_mean, capacity_sd, demand_mean, demand_sd = axes(study)
    return (capacity_mean < demand_mean) & (capacity_sd < demand_sd)


def _comparisons(problem: Problem) -> Iterator[tuple[str, str, Mask, dict[str, Any]]]:
    """For each statement: its part, its words, the instances that count, and their results."""
    policies = {number: model(problem) for number, (model, *_) in _MODELS.items()}
    position = np.indices(problem.shape)
    large = position[0] >= problem.shape[0] // 2
    capacity = as_distribution("capacity", problem.capacity)
    below_zero = np.broadcast_to(capacity.sf(_JUST_BELOW_ZERO) < 1, problem.shape)
    for part in _PARTS:
        counted = {"1.2": large, "1.3": ~large}.get(part.name, np.ones(problem.shape, bool))
        if part.along:
            counted = counted & (position[_AXES.index(part.along)] > 0)
        for effect, pair in product(part.effects, part.pairs):
            before, after = (getattr(policies[model], FIELDS[effect[0]]) for model in pair)
            if part.along:
                before = np.roll(before, 1, axis=_AXES.index(part.along))
            outcome = _outcome(before, after, rises=effect.endswith("rises"))
            columns = {"below_zero": below_zero, "before": before, "after": after}
            columns["outcome"] = outcome
            yield part.name, _statement(part, effect, pair[1]), counted, columns


def _outcome(before: Array, after: Array, *, rises: bool) -> Array:
    """The position in `_OUTCOMES`."""
    tie = abs(after - before) <= _TIE * abs(before)
    return np.select([tie, (after > before) == rises], [1, 0], 2)


def _statement(part: _Part, effect: str, model: int) -> str:
    _, demand, capacity = _MODELS[model]
    setting = " (constant demand)" * (demand == "constant")
    setting += " (ample capacity)" * (capacity == "ample")
    return f"{part.change}: {effect}{setting}"
