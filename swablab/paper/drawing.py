"""Drawing that several notebooks share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter
from numpy.typing import NDArray

from swabkit.simulation import Simulation

__all__ = ["draw_stock", "label"]

_Floats = NDArray[np.float64]

# From five digits on, the numbers along an axis crowd each other.
_SHORTEN_FROM = 10_000
# A shortfall is drawn up to this multiple of the highest stock. An order far above all capacity
# would otherwise flatten the rest of the picture.
_SHORTFALL_CEILING = 1.5


def label(axes: Axes, x: str, y: str, title: str = "") -> None:
    """Name the axes, and write large numbers on them short: 60M for 60,000,000.

    Parameters
    ----------
    axes
        The Matplotlib axes. Draw on them first, since the range decides how numbers are written.
    x, y, title
        The two axis labels, and the title above the plot.
    """
    axes.set(xlabel=x, ylabel=y, title=title)
    for axis in axes.xaxis, axes.yaxis:
        if np.abs(axis.get_view_interval()).max() >= _SHORTEN_FROM:
            axis.set_major_formatter(EngFormatter(sep=""))


def draw_stock(axes: Axes, simulation: Simulation, name: str, **style: Any) -> None:
    """Draw net stock on the first path, and show what each short delivery lacks.

    Parameters
    ----------
    axes
        The Matplotlib axes to draw on.
    simulation
        From `swabkit.simulate`, with ``keep_paths=True`` and no order on its way at the start.
    name
        The line's name in the legend.
    **style
        Options for ``axes.plot``, such as ``color``.
    """
    orders, time, stock = simulation.orders, simulation.time, simulation.stock
    if orders is None or time is None or stock is None:
        raise ValueError("simulation has no paths to draw; run simulate with keep_paths=True.")
    shown = (orders.path == 0) & (orders.arrives <= time[-1])
    arrives, ordered, received = (
        orders.arrives[shown],
        orders.ordered[shown],
        orders.received[shown],
    )
    before = _stock_before_deliveries(time, stock[0], arrives, received)
    after = before + received

    # The line joins the stock at each step, and just before and after each delivery. A stable sort
    # keeps the points of one moment in the order in which they are listed here.
    times = np.concatenate([np.repeat(arrives, 2), time])
    levels = np.concatenate([np.column_stack([before, after]).ravel(), stock[0]])
    by_time = np.argsort(times, kind="stable")
    axes.plot(times[by_time], levels[by_time], label=name, **style)

    short = received < ordered
    if short.any():
        if_full = before + ordered
        ceiling = _SHORTFALL_CEILING * levels.max()
        _draw_shortfalls(axes, arrives[short], after[short], if_full[short], ceiling)


def _stock_before_deliveries(
    time: _Floats, stock: _Floats, arrives: _Floats, received: _Floats
) -> _Floats:
    """The stock just before each delivery, which may come between two steps of the simulation.

    Without its deliveries, stock falls in a straight line from step to step. So we take them out,
    interpolate, and put back those that came earlier.
    """
    total_received = np.append(0, np.cumsum(received))  # entry n is the sum of the first n
    deliveries_so_far = np.searchsorted(arrives, time, side="right")
    without_deliveries = stock - total_received[deliveries_so_far]
    return np.interp(arrives, time, without_deliveries) + total_received[:-1]


def _draw_shortfalls(
    axes: Axes, times: _Floats, reached: _Floats, if_full: _Floats, ceiling: float
) -> None:
    """Draw a dotted line from the stock that each delivery reached to that of a full delivery."""
    name = "shortfall" if if_full.max() <= ceiling else "shortfall (cut off)"
    tops = np.minimum(if_full, ceiling)
    axes.vlines(times, reached, tops, color="C1", linestyle=":", linewidth=2, label=name)
