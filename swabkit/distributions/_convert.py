"""From whatever a user calls a distribution to a `Distribution`."""

import copy
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from swabkit._inputs.checks import Array, WrongKindError, as_floats, first_true_index, warn
from swabkit._inputs.labels import Labels
from swabkit.distributions._base import FAR_TAIL, Distribution
from swabkit.distributions._closed import Ample, ClosedForm, Gamma, Lognormal, Normal, Uniform
from swabkit.distributions._pieces import (
    NEGLIGIBLE_ATOM,
    Pieces,
    from_atoms,
    from_lattice,
    from_survival,
)
from swabkit.distributions._table import Table

_CLOSED_FORMS: dict[type, type[ClosedForm]] = {
    type(stats.uniform): Uniform,
    type(stats.norm): Normal,
    type(stats.expon): Gamma,
    type(stats.gamma): Gamma,
    type(stats.lognorm): Lognormal,
}
_COUNTS = (type(stats.poisson), type(stats.nbinom))
# A capacity is rounded down to single units at first, and then in strides that grow with it. That
# keeps a long tail's table small, and moves no value by more than 0.1%.
_SINGLE_UNITS = 2048
_STRIDE = 0.002
_ROUNDING = 1e-9  # numbers this close are equal but for rounding error
_TABLE_LENGTHS = 2 ** np.arange(
    5, 12
)  # 32 to 2,048: counts share a few lengths, and so a few calls
_PLACEHOLDER = from_atoms(np.zeros(1), np.ones(1))  # fills the row of an invalid instance


def as_distribution(name: str, given: Any, labels: Labels | None = None) -> Distribution:
    """Convert the argument called ``name``. Invalid instances get a ``loc`` of NaN."""
    labels = labels or Labels()
    if isinstance(given, Distribution):
        if not hasattr(given, "_labels"):
            return given
        values = labels.align(name, given.loc, given._labels) if given._labels else given.loc
        return constant(np.where(values < np.inf, values, np.nan))
    if isinstance(given, type) and hasattr(given, "ccdf"):
        raise WrongKindError(f"{name} is the family {given.__name__}; call it with its parameters.")
    if isinstance(given, stats.rv_continuous | stats.rv_discrete):
        if given.shapes or type(given) in _CLOSED_FORMS:
            raise ValueError(
                f"{name} is the family stats.{given.name}, not one distribution of it; "
                f"call it with its parameters, as in stats.{given.name}(...)."
            )
        given = given()
    if isinstance(getattr(given, "dist", None), stats.rv_continuous | stats.rv_discrete):
        return _from_frozen(name, given, labels)
    if hasattr(given, "ccdf"):
        return _from_variable(in_order(name, given, labels.align))
    return observed(name, given)


def in_order(name: str, given: Any, align: Callable[..., Any]) -> Any:
    """The same distribution, not yet tabulated, with its parameters put in order by ``align``."""
    if isinstance(given, Distribution) and hasattr(given, "_labels"):  # from swabkit.constant
        return constant(align(name, given.loc, given._labels or None))
    if hasattr(given, "kwds") and given.dist.name != "poisson_binom":
        ordered = copy.copy(given)
        vars(ordered).update(args=(), kwds=_parameters(name, given, align), _labels=None)
        return ordered
    # Of SciPy's newer random variables, some keep their parameters' labels, though only in private.
    parameters = getattr(given, "_original_parameters", {})
    if any(hasattr(value, "iloc") for value in parameters.values()):
        given = stats.Normal(mu=0) if isinstance(given, stats.Normal) else copy.copy(given)
        aligned = {key: np.asarray(align(name, value)) for key, value in parameters.items()}
        given._update_parameters(**aligned)
    return given


def _parameters(name: str, frozen: Any, align: Callable[..., Any]) -> dict[str, Array]:
    """A frozen distribution's shapes, loc and scale."""
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0.0, "scale": 1.0} | dict(zip(names, frozen.args, strict=False)) | frozen.kwds
    own = getattr(frozen, "_labels", None)  # from_moments leaves them there
    return {key: as_floats(f"{name}'s {key}", align(name, given[key], own)) for key in names}


def warn_if_misread(name: str, given: Any, shape: tuple[int, ...] = ()) -> None:
    """Warn where a plain sequence, which is read as observations, may have meant something else."""
    if not hasattr(given, "__len__") or np.ndim(given) != 1:
        return
    values = np.asarray(given, float)
    plainly = "To say that they are observations, write swabkit.from_observations(...)."
    if values.size > 1 and values.size in shape and np.ptp(values) > 0:
        warn(
            f"{name} holds {values.size} values and so does the batch, but they are pooled as "
            "observations that every instance shares. For one value an instance, write "
            f"swabkit.constant(...). {plainly}"
        )
    elif values.size == 2 and values.size not in shape:
        first, second = values
        meant = f"For a mean and a standard deviation, write stats.norm({first:g}, {second:g})."
        if first < second:
            meant += f" For a range, write stats.uniform({first:g}, {second - first:g})."
        warn(f"{name} is read as two observations, {first:g} and {second:g}. {meant} {plainly}")


def constant(value: Array) -> Distribution:
    """Values that are already checked. `swabkit.constant` is the one for a user's."""
    return Uniform(value, 0.0)


def floor_to_whole_units(capacity: Distribution) -> Distribution:
    """A capacity rounded down, for a flat batch whose demand comes in whole units."""
    if isinstance(capacity, Ample) or capacity.lattice:
        return capacity
    keys = np.stack([capacity.loc, capacity.scale, capacity.form])
    _, firsts, row = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    return Table([_rounded_down(capacity.take([i])) for i in firsts], row.reshape(-1))


def _rounded_down(distribution: Distribution) -> Pieces:
    if isinstance(distribution, Table) and distribution.stepped:
        return from_atoms(np.floor(distribution.knots()[:, 0]), distribution.probabilities()[:, 0])

    extremes = distribution.isf(np.array([1 - FAR_TAIL, FAR_TAIL]))
    start, end = np.floor(np.maximum(extremes, 0) + _ROUNDING)
    strides = np.exp(np.arange(np.log(_SINGLE_UNITS), np.log(end - start + 1), _STRIDE))
    edges = start + np.floor(np.concatenate([np.arange(_SINGLE_UNITS), strides]))
    edges = np.unique(np.minimum(np.append(edges, end), end))
    at_least = distribution.sf(np.nextafter((edges[:-1] + edges[1:] + 1) / 2, 0))
    atoms = from_atoms(edges, -np.diff(at_least, prepend=1, append=0))
    bounded = np.isfinite(distribution.support[1])
    return atoms if bounded else replace(atoms, support=(start, np.inf))


def observed(name: str, given: Any) -> Distribution:
    """The distribution that takes each of some observations as equally likely."""
    try:
        values = as_floats(name, given)
    except ValueError as error:
        raise ValueError(f"{error} A scipy.stats distribution will also do.") from None
    if values.ndim > 1:
        raise ValueError(
            f"{name} has shape {values.shape}; give observations as one flat sequence, "
            "or a scipy.stats distribution with array parameters."
        )
    values = values.reshape(-1)
    bad = ~np.isfinite(values)
    if bad.any():
        raise ValueError(
            f"{name} has {bad.sum()} value(s) that are not finite, the first ({values[bad][0]}) "
            f"at position {first_true_index(bad)[0]}; drop or mend them."
        )
    if values.min() == values.max():
        return constant(values[0])
    table = Table([from_atoms(values, np.ones(values.size))])
    table.counts = bool((values % 1 == 0).all())
    return table


def _closed(family: type[ClosedForm], loc: Any, scale: Any, form: Any = 1.0) -> Distribution:
    valid = np.isfinite(loc) & np.isfinite(scale) & (scale >= 0) & np.isfinite(form) & (form > 0)
    return family(loc if valid.all() else np.where(valid, loc, np.nan), scale, form)


def _from_frozen(name: str, frozen: Any, labels: Labels) -> Distribution:
    family = frozen.dist
    if family.name == "poisson_binom":
        # Its array of probabilities is one distribution, not a batch.
        pieces = _pieces(frozen.sf, frozen.pmf, frozen.ppf, frozen.support(), frozen.mean)
        return _table([pieces], 0, 0.0, 1.0, discrete=True)
    *shapes, loc, scale = _parameters(name, frozen, labels.align).values()
    if type(family) in _CLOSED_FORMS:
        return _closed(_CLOSED_FORMS[type(family)], loc, scale, *shapes)

    discrete = isinstance(family, stats.rv_discrete)
    if discrete:
        # loc goes into the row, so that a point of the distribution is hit without rounding.
        shapes, loc = [*shapes, loc], np.zeros(())
    columns = np.stack(np.broadcast_arrays(*shapes, 0.0), axis=-1)
    keys, row = np.unique(columns.reshape(-1, len(shapes) + 1), axis=0, return_inverse=True)
    known = _small_counts(family, keys[:, :-1]) if type(family) in _COUNTS else {}
    rows = [known.get(i) or _frozen_pieces(family, key[:-1]) for i, key in enumerate(keys)]
    scale = np.where(np.isfinite(scale) & (scale >= 0), scale, np.nan)
    return _table(rows, row.reshape(columns.shape[:-1]), loc, scale, discrete)


def _small_counts(family: Any, keys: Array) -> dict[int, Pieces]:
    """The rows whose tail ends early, found with a few calls of SciPy in all, not several each."""
    with np.errstate(all="ignore"):
        spent = family.sf(_TABLE_LENGTHS[:, None], *keys[:, :-1].T) < NEGLIGIBLE_ATOM
    small = spent[-1] & np.isfinite(keys).all(axis=1)
    row_ends = _TABLE_LENGTHS[spent.argmax(axis=0)]
    rows = {}
    for end in np.unique(row_ends[small]):
        chosen = np.flatnonzero(small & (row_ends == end))
        counts = np.arange(end + 1)
        *shapes, locs = keys[chosen].T
        table = family.pmf(counts[:, None], *shapes)
        for i, loc, weights in zip(chosen.tolist(), locs, table.T, strict=True):
            atoms = from_atoms(loc + counts, np.where(weights >= NEGLIGIBLE_ATOM, weights, 0))
            rows[i] = replace(atoms, support=(loc, np.inf))
    return rows


def _frozen_pieces(family: Any, shapes: Array) -> Pieces:
    def bound(method: str) -> Any:
        return lambda *x: getattr(family, method)(*x, *shapes)

    if hasattr(family, "xk"):
        return from_atoms(family.xk + shapes[-1], family.pk)
    pmf = bound("pmf") if isinstance(family, stats.rv_discrete) else None
    return _pieces(bound("sf"), pmf, bound("ppf"), bound("support")(), bound("mean"))


def _from_variable(variable: Any) -> Distribution:
    """SciPy's newer random variables."""
    if isinstance(variable, stats.Normal):
        return _closed(Normal, np.array(variable.mu, float), np.array(variable.sigma, float))
    if isinstance(variable, stats.Uniform):
        return _closed(Uniform, np.array(variable.a, float), np.array(variable.b - variable.a))
    median = np.asarray(variable.median())
    # The density comes first because SciPy's pmf recurses without end on a transformed variable.
    discrete = bool(np.isinf(variable.pdf(median)).any() and np.any(variable.pmf(median) > 0))
    low, high, mean = np.broadcast_arrays(*variable.support(), variable.mean(), median)[:3]

    def pieces(at: tuple[int, ...]) -> Pieces:
        alone = _instance(variable, median, at)

        def bound(method: str) -> Any:
            if alone is not None:
                return getattr(alone, method)
            # Evaluate the whole batch, along new last axes, and keep the one at this position.
            batch_axes = tuple(range(-median.ndim, 0))
            return lambda x: getattr(variable, method)(np.expand_dims(x, batch_axes))[..., *at]

        pmf = bound("pmf") if discrete else None
        return _pieces(bound("ccdf"), pmf, bound("icdf"), (low[at], high[at]), lambda: mean[at])

    rows = [pieces(at) for at in np.ndindex(median.shape)]
    return _table(rows, np.arange(median.size).reshape(median.shape), 0.0, 1.0, discrete)


def _instance(variable: Any, median: Array, at: tuple[int, ...]) -> Any:
    """One random variable of a batch, or None. SciPy has no public way to index them."""
    with suppress(AttributeError, TypeError, ValueError):
        given = variable._original_parameters.items()
        alone = copy.copy(variable)
        alone._update_parameters(**{k: np.broadcast_to(v, median.shape)[at] for k, v in given})
        own = alone.median()
        if np.ndim(own) == 0 and np.isclose(
            own, median[at], rtol=_ROUNDING, atol=0, equal_nan=True
        ):
            return alone
    return None


def _pieces(sf: Any, pmf: Any, ppf: Any, support: Any, mean: Any) -> Pieces:
    # Far tails overflow or strain SciPy's own integration harmlessly: the fit stops there.
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        if np.isnan(support).any() or not np.isfinite(ppf(0.5)):
            return _PLACEHOLDER
        ends = float(support[0]), float(support[1])
        if pmf is None:
            return from_survival(sf, ppf, ends, float(mean()))
        return from_lattice(sf, pmf, ppf, ends, float(mean()))


def _table(rows: list[Pieces], row: Any, loc: Any, scale: Any, discrete: bool) -> Table:
    valid = np.array([pieces is not _PLACEHOLDER for pieces in rows])[row]
    valid = valid & np.isfinite(loc) & np.isfinite(scale)
    table = Table(rows, row, np.where(valid, loc, np.nan), scale)
    whole = (pieces.spread > 0 or (pieces.left % 1 == 0).all() for pieces in rows)
    table.lattice = discrete and all(whole)
    return table
