"""A Brownian lattice has the moments asked for, and checks its arguments."""

import numpy as np
import pandas as pd
import pytest

from swabkit.periodic import brownian_lattice

pytestmark = pytest.mark.filterwarnings("error")


def test_a_brownian_lattice_has_the_drift_volatility_and_correlation_asked_for():
    lattice = brownian_lattice(
        start=[500, 900], drift=[3, -2], volatility=[10, 20], correlation=-0.6, periods=30
    )
    for t in 1, 10, 29:
        chances = np.linalg.matrix_power(lattice.transition, t)[lattice.initial_regime]
        assert lattice.mean[:, t] @ chances == pytest.approx([500 + 3 * t, 900 - 2 * t])
        covariance = np.cov(lattice.mean[:, t], aweights=chances, ddof=0)
        assert covariance / t == pytest.approx(np.array([[100, -120], [-120, 400]]), rel=0.015)


@pytest.mark.parametrize("periods", [2, 52])
def test_a_geometric_lattice_grows_at_its_drift(periods):
    lattice = brownian_lattice(
        start=80, drift=0.02, volatility=0.1, periods=periods, geometric=True
    )
    t = periods - 1
    chances = np.linalg.matrix_power(lattice.transition, t)[lattice.initial_regime]
    assert lattice.mean[0, lattice.initial_regime] == pytest.approx(80)
    assert lattice.mean[t] @ chances == pytest.approx(80 * np.exp(0.02 * t))
    variance = np.cov(np.log(lattice.mean[t]), aweights=chances, ddof=0)
    assert variance == pytest.approx(0.01 * t, rel=0.02)


@pytest.mark.parametrize(
    "changes",
    [{"volatility": -1}, {"points": 4}, {"correlation": 0.5}, {"start": [1, 2, 3]}, {"periods": 0}],
)
def test_a_bad_lattice_is_refused_by_name(changes):
    with pytest.raises(ValueError, match=next(iter(changes))):
        brownian_lattice(**{"start": 100, "volatility": 2, "periods": 9} | changes)


def test_a_lattice_that_often_reaches_zero_says_so():
    with pytest.warns(UserWarning, match="set to zero"):
        assert brownian_lattice(start=10, volatility=5, periods=9).mean.min() == 0


def test_a_lattice_matches_its_pairs():
    start, volatility = pd.Series({"use": 100, "supply": 180}), pd.Series({"supply": 8, "use": 1})
    labelled = brownian_lattice(start=start, volatility=volatility, periods=4)
    plain = brownian_lattice(start=[100, 180], volatility=[1, 8], periods=4)
    assert (labelled.mean == plain.mean).all()
