"""Distributions stated as the paper states them: by mean and standard deviation."""

from typing import Any

import numpy as np
from scipy import stats

from swabkit._inputs.checks import Array, Numbers, check_choice, checked, common_shape
from swabkit._inputs.labels import Labels

_FAMILIES = ("uniform", "normal", "exponential", "gamma", "lognormal")


def from_moments(family: str, mean: Numbers, sd: Numbers | None = None) -> Any:
    """Build the SciPy distribution of a family that has a given mean and standard deviation.

    Parameters
    ----------
    family : {"uniform", "normal", "exponential", "gamma", "lognormal"}
        The shape of the distribution.
    mean, sd : number or array
        Arrays broadcast. ``sd=0`` is a constant to swabkit, though SciPy's own methods give NaN
        for it. An exponential distribution's own standard deviation is its mean, so it may go
        without ``sd``; given one, it is shifted to start at ``mean - sd``.

    Returns
    -------
    distribution
        A frozen ``scipy.stats`` distribution.

    Examples
    --------
    >>> distribution = from_moments("uniform", mean=300, sd=100)
    >>> print("{:.1f} to {:.1f}".format(*distribution.support()))
    126.8 to 473.2
    """
    check_choice("family", family, _FAMILIES)
    if sd is None and family != "exponential":
        raise ValueError(f"sd is missing; a {family} distribution needs one (0 for a constant).")
    labels = Labels()
    centre = checked("mean", labels.align("mean", mean), "not negative")
    spread = centre if sd is None else checked("sd", labels.align("sd", sd), "not negative")
    shape = common_shape({"mean": centre.shape, "sd": spread.shape})
    frozen = _frozen(family, centre, spread)
    frozen._labels = labels.fitted(shape)
    return frozen


def _frozen(family: str, centre: Array, spread: Array) -> Any:
    if family == "uniform":
        return stats.uniform(centre - np.sqrt(3) * spread, 2 * np.sqrt(3) * spread)
    if family == "normal":
        return stats.norm(centre, spread)
    if family == "exponential":
        return stats.expon(centre - spread, spread)

    # A constant is a scale of zero at the mean; its shape is never used.
    varies = spread > 0
    centre = np.where(varies, checked("mean", np.where(varies, centre, 1), "positive"), centre)
    ratio = np.where(varies, spread, 1) / np.where(varies, centre, 1)
    loc = np.where(varies, 0, centre)[()]
    if family == "gamma":
        return stats.gamma(ratio**-2, loc, spread * ratio)
    return stats.lognorm(np.sqrt(np.log1p(ratio**2)), loc, (centre - loc) / np.hypot(1, ratio))
