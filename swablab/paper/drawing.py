"""Drawing that several notebooks share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from swabkit.simulation import Simulation

__all__ = ["draw_stock", "label"]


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
        if np.abs(axis.get_view_interval()).max() >= 10_000:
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
    arrives, received = orders.arrives[shown], orders.received[shown]
    total = np.append(0, np.cumsum(received))

    # Between steps, stock falls in a straight line and jumps at each delivery.
    without_deliveries = stock[0] - total[np.searchsorted(arrives, time, side="right")]
    before = np.interp(arrives, time, without_deliveries) + total[:-1]
    x = np.concatenate([np.repeat(arrives, 2), time])
    y = np.concatenate([np.column_stack([before, before + received]).ravel(), stock[0]])
    order = np.argsort(x, kind="stable")
    axes.plot(x[order], y[order], label=name, **style)
    if (short := received < orders.ordered[shown]).any():
        # An order far above all capacity would otherwise flatten the rest of the picture.
        asked, top = (before + orders.ordered[shown])[short], 1.5 * y.max()
        name = "shortfall" if asked.max() <= top else "shortfall (cut off)"
        look: dict[str, Any] = {"color": "C1", "linestyle": ":", "linewidth": 2, "label": name}
        axes.vlines(arrives[short], (before + received)[short], np.minimum(asked, top), **look)
