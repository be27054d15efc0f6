"""Expectations on a grid of inventory positions.

A function on the grid is taken as straight between the points, and as carrying straight on below
the lowest. Its expectation then follows exactly from the loss function, however heavy the tail.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil

import numpy as np
from scipy import fft

from swabkit._inputs.checks import Array, Mask
from swabkit.periodic._problem import PeriodicProblem
from swabkit.periodic._schedule import Schedule, is_multiple

ROUNDING = 4e-15  # a bound on a sum's error, as a share of its largest term: 18 machine epsilons
# Two rough break-even points, which decide only how a sum is worked out.
_FEW_VALUES = 8  # of demand, up to which adding shifted copies beats a convolution
_SHORT_SUM = 400_000  # products below which a direct convolution beats the FFT


@dataclass(frozen=True, eq=False)
class Grid:
    """The multiples of ``step`` from −``depth`` to ``top``, or just beyond them.

    ``blurred`` and ``extra_steps`` perturb the problem by about as much as the grid itself does,
    so that the change in cost measures the grid's error.
    """

    problem: PeriodicProblem
    step: float
    depth: float
    top: float
    blurred: bool = False  # move what is off the grid a step up or down, half of the time
    extra_steps: int = 0  # steps added to the capacity and the initial stock
    _tables: dict[str, tuple[float, Array]] = field(default_factory=dict)  # the latest, by step

    @cached_property
    def zero(self) -> int:
        """The index of position 0."""
        return max(ceil(self.depth / self.step), 2)

    @cached_property
    def size(self) -> int:
        return self.zero + max(ceil(self.top / self.step), 2) + 2

    @cached_property
    def positions(self) -> Array:
        return np.arange(-self.zero, self.size - self.zero, dtype=np.float64) * self.step

    @property
    def initial_stock(self) -> float:
        stock = self.problem.initial_stock
        return stock + self.extra_steps * self.step if stock > 0 else stock

    def at(self, values: Array, position: float) -> float:
        """A function's value at any position, on the grid or off it."""
        place = position / self.step + self.zero
        left = min(max(int(place), 0), self.size - 2)
        return float(values[left] + (place - left) * (values[left + 1] - values[left]))

    def off_grid(self, schedule: Schedule) -> Mask:
        """Which distributions have values between the points."""
        return ~is_multiple(schedule.unit, self.step)

    @cached_property
    def exact(self) -> bool:
        """Whether the position always stays on the grid, as long as the orders do."""
        problem = self.problem
        off = self.off_grid(problem._demand).any() or self.off_grid(problem._capacity).any()
        return not off and bool(is_multiple(problem.initial_stock, self.step))

    def _table(self, schedule: Schedule, tabulate: Callable[[float, int], Array]) -> Array:
        """An integral of each distribution's survival function, at each step from zero up."""
        reach = np.max(schedule.reach, where=~schedule.ample, initial=0)
        count = int(min(reach / self.step + 2, self.size)) + 2
        step, table = self._tables.get(schedule.name, (0.0, np.empty((0, 0))))
        if step != self.step or table.shape[1] < count:
            table = tabulate(self.step, count)
            self._tables[schedule.name] = self.step, table
        table = table[:, :count]
        if self.blurred:
            table = table.copy()
            rows = self.off_grid(schedule) | ~is_multiple(self.problem.initial_stock, self.step)
            table[rows, 1:-1] += np.diff(table[rows], 2) / 4
        return table

    @cached_property
    def _demand_loss(self) -> Array:
        return self._table(self.problem._demand, self.problem._demand.loss)

    def has_slight_demand(self, chance: float) -> bool:
        """Whether some demand between the points is counted as zero with more than this chance."""
        loss = self._demand_loss[self.off_grid(self.problem._demand)]
        return bool((1 - (loss[:, 0] - loss[:, 1]) / self.step > chance).any())

    @cached_property
    def _capacity_survival(self) -> Array:
        capacity = self.problem._capacity
        survival = np.diff(self._table(capacity, capacity.limited_mean)) / self.step
        return np.hstack([survival[:, :1]] * self.extra_steps + [survival])

    @cached_property
    def _latest(self) -> dict[bytes, "Demand"]:
        return {}

    def demand(self, period: int) -> "Demand":
        rows = self.problem._demand.row[period]
        key = rows.tobytes()
        if key not in self._latest:
            self._latest.clear()
            self._latest[key] = Demand(self, self._demand_loss[rows])
        return self._latest[key]

    def capacity(self, period: int, regime: int) -> Array | None:
        """The mean of P(x > u) over each step of u from 0 up. None: every order is filled."""
        capacity = self.problem._capacity
        row = capacity.row[period, regime]
        if capacity.ample[row]:
            return None
        count = min(capacity.reach[row] / self.step + 2 + self.extra_steps, self.size)
        return self._capacity_survival[row, : int(count)]


class Demand:
    """One period's demand D, with a row for each regime."""

    def __init__(self, grid: Grid, loss: Array) -> None:
        loss = loss[:, : np.count_nonzero(loss.any(axis=0)) + 2]
        y, mean = grid.positions, loss[:, :1]

        # Expected units at the period's end, from each opening stock y.
        self.backorders = np.zeros((len(loss), grid.size))
        self.backorders[:, : grid.zero] = mean - y[: grid.zero]
        self.backorders[:, grid.zero :][:, : loss.shape[1]] = loss[:, : grid.size - grid.zero]
        self.on_hand = y - mean + self.backorders
        self.newly_backordered = self.backorders - np.maximum(-y, 0)

        # Each value is shared between its two neighbours on the grid, which keeps the mean.
        count = loss.shape[1]
        at_least = np.zeros((len(loss), count + 1))
        at_least[:, 0] = 1
        at_least[:, 1:-1] = (loss[:, :-1] - loss[:, 1:]) / grid.step
        self._weights = at_least[:, :-1] - at_least[:, 1:]
        self._beyond = loss[:, -1:] / grid.step
        rounding = ROUNDING * count * at_least[:, :-1]
        self._values = np.flatnonzero((abs(self._weights) > rounding).any(axis=0))
        self._steps_down = np.arange(count - 1.0, 0, -1)
        self._length = fft.next_fast_len(grid.size + count - 1, real=True)

    @cached_property
    def _spectrum(self) -> Array:
        return fft.rfft(self._weights, self._length)

    def expect(self, f: Array) -> Array:
        """E f(y − D) at each position y."""
        size, reach = f.shape[1], self._weights.shape[1] - 1
        rise = f[:, :1] - f[:, 1:2]  # for each step down, below the grid
        padded = np.zeros((len(f), self._length))
        padded[:, :reach] = f[:, :1] + rise * self._steps_down
        padded[:, reach : reach + size] = f
        if len(self._values) <= _FEW_VALUES:
            weights = self._weights[:, self._values]
            weights = weights / weights.sum(axis=1, keepdims=True)
            shifted = (padded[:, reach - k : reach - k + size] for k in self._values)
            mean = sum(w[:, None] * g for w, g in zip(weights.T, shifted, strict=True))
        elif len(f) == 1 and size * reach <= _SHORT_SUM:
            mean = np.convolve(padded[0, : reach + size], self._weights[0], "valid")
        else:
            product = fft.rfft(padded) * self._spectrum
            mean = fft.irfft(product, self._length)[:, reach : reach + size]
        return mean + rise * self._beyond


def convolve(first: Array, second: Array) -> Array:
    if first.size * second.size <= _SHORT_SUM:
        return np.convolve(first, second)
    size = first.size + second.size - 1
    length = fft.next_fast_len(size, real=True)
    return fft.irfft(fft.rfft(first, length) * fft.rfft(second, length), length)[:size]
