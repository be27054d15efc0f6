"""The answer: `PeriodicPolicy`."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from swabkit._inputs.checks import Array, Numbers, checked
from swabkit.periodic._accuracy import MAX_CELLS, is_affordable
from swabkit.periodic._grid import Grid
from swabkit.periodic._optimum import Optimum, Regions
from swabkit.periodic._problem import PeriodicProblem
from swabkit.problem import Values

if TYPE_CHECKING:
    import pandas as pd

# For backlogs below the grid, which are solved when they are asked about. These are round numbers
# that keep that work well below the limit for the policy itself.
_BAND_FACTOR = 4.0  # each band of positions is this many times deeper than the last
_WHOLE_RANGE_CELLS = MAX_CELLS / 100  # up to here, solve for every position that can follow
_FINE_GRID_CELLS = MAX_CELLS / 10  # up to here, keep the policy's own step
_COARSE_POSITIONS = 2048  # otherwise, enough to tell whether to order


@dataclass(frozen=True, kw_only=True, eq=False)
class PeriodicPolicy:
    """The optimal order for each period, inventory position and regime.

    Attributes
    ----------
    cost
        The expected total, discounted, from the initial stock and regime. It includes purchases.
    step
        The distance between the inventory positions that were solved. Levels are multiples of it.
    exact
        True if every position that can occur is one of those. If not, the cost is within 0.2%.
    """

    cost: float
    step: float
    exact: bool
    _problem: PeriodicProblem = field(repr=False)
    _regions: dict[int, Regions] = field(repr=False)
    _lowest: float = field(repr=False)  # the regions hold from this position up
    _top: float = field(repr=False)
    _deeper: dict[int, tuple[float, dict[int, Regions]]] = field(default_factory=dict, repr=False)

    def order_size(self, period: Any, position: Numbers, regime: Any = 0) -> Values:
        """How much to order at an inventory position, or at each of an array of them.

        Parameters
        ----------
        period, regime
            Both count from 0. Where the problem has labels other than numbers, those will do too.
        position
            Stock on hand and shipped, less backorders.

        Returns
        -------
        float or numpy.ndarray
            The order at each position. It never exceeds the largest capacity.

        Examples
        --------
        >>> from swabkit import solve_periodic
        >>> problem = PeriodicProblem(demand=[20, 30], order_cost=50, holding_cost=1,
        ...                           waiting_cost=10)
        >>> solve_periodic(problem).order_size(0, [-5, 0, 20])
        array([55., 50.,  0.])
        """
        period = self._problem._axes.periods.index("period", period, self._problem.periods)
        regime = self._problem._axes.regimes.index("regime", regime, self._problem.regimes)
        positions = checked("position", position, "finite")
        y = positions.reshape(-1)
        level = self._regions[period].level_at(y, regime)
        below = y < self._lowest
        if below.any():
            level[below] = self._level_far_below(period, y[below], regime)
        sizes = np.clip(level - y, 0, self._largest(period)[regime]).reshape(positions.shape)
        return sizes if sizes.ndim else float(sizes)

    def _largest(self, period: int) -> Array:
        capacity = self._problem._capacity
        return capacity.largest[capacity.row[period]]

    def _level_far_below(self, period: int, y: Array, regime: int) -> Array:
        """Solve again, on a deeper grid for each band of positions that is asked about."""
        bands = np.ceil(np.log(y / self._lowest) / np.log(_BAND_FACTOR)).astype(int)
        level = np.empty(y.size)
        for band in np.unique(bands).tolist():
            if band not in self._deeper:
                self._deeper[band] = self._solve_down_to(self._lowest * _BAND_FACTOR**band)
            step, regions = self._deeper[band]
            found = regions[period].level_at(y[bands == band], regime)
            if step > self.step:  # a coarse grid says whether to order, and the fine one how far
                own = self._regions[period].deepest_level[regime]
                found = np.where(found > -np.inf, max(own, 0), found)
            level[bands == band] = found
        return level

    def _solve_down_to(self, position: float) -> tuple[float, dict[int, Regions]]:
        grid = Grid(self._problem, self.step, -2 * position, self._top)
        everything = replace(grid, depth=self._problem._all_demand - position)
        if is_affordable(everything, _WHOLE_RANGE_CELLS):
            grid = everything
        elif not is_affordable(grid, _FINE_GRID_CELLS):
            grid = replace(grid, step=max((grid.depth + grid.top) / _COARSE_POSITIONS, self.step))
        return grid.step, Optimum(grid).regions

    def to_frame(self) -> "pd.DataFrame":
        """The policy as a table, with a row for each region of positions in which it orders.

        At a position higher than ``above`` and no higher than ``reorder_point``, order up to
        ``order_up_to``, or as near as the largest capacity allows. An (s, S) policy has one row for
        each period and regime. One that orders nothing has none. Backlogs far deeper than the
        policy lets arise are left out: `order_size` covers those too.

        Examples
        --------
        >>> from scipy import stats
        >>> from swabkit import solve_periodic
        >>> problem = PeriodicProblem(demand=stats.poisson([60, 40]), order_cost=100,
        ...                           holding_cost=1, waiting_cost=10)
        >>> solve_periodic(problem).to_frame()
           period  regime  above  reorder_point  order_up_to
        0       0       0   -inf           55.0        109.0
        1       1       0   -inf           28.0         49.0
        """
        import pandas as pd

        tables = []
        for period, regions in sorted(self._regions.items()):
            regime, end = regions.regime, regions.end
            if self.exact:
                end = np.floor(end / self.step) * self.step
            above = np.where(np.diff(regime, prepend=-1) > 0, -np.inf, np.roll(end, 1))
            level = np.minimum(regions.level, end + self._largest(period)[regime])
            table = np.column_stack([np.full(end.size, period), regime, above, end, level])
            tables.append(table[level > -np.inf])
        columns = ["period", "regime", "above", "reorder_point", "order_up_to"]
        return pd.DataFrame(np.vstack(tables), columns=columns).astype(
            {"period": int, "regime": int}
        )
