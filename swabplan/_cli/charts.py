"""The report's two figures, each as an HTML image that carries its own picture.

No word from a user's files goes into one: its fonts lack many scripts, and it reads dollar signs as
mathematics.
"""

import base64
import io
from collections.abc import Callable
from html import escape

import numpy as np
import pandas as pd
from matplotlib import dates, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, Locator

from swabkit.support import data_dir
from swabplan._cli.advice import Advice
from swabplan._cli.wording import format_number
from swabplan._replay import Replay

_STYLE = ["default", str(data_dir() / "swabkit.mplstyle")]  # whatever the user's own settings are
_SIZE = (10, 4)  # inches: wide, as suits a long history


@style.context(_STYLE)
def forecast_chart(advice: Advice) -> str:
    plan, history, known = advice.plan, advice.history, advice.checked
    rate = pd.Series(known.demand / known.days, known.labels).reindex(history.index)
    end = known.labels[-1] + pd.Timedelta(days=known.days[-1])
    ahead = [end, end + pd.Timedelta(days=advice.terms["lead_time"] + advice.terms["review"])]
    low, high = np.maximum(plan.demand_rate * (1 + plan.forecast_error * np.array([-1, 1])), 0)

    axes = Figure(figsize=_SIZE).subplots()
    axes.step([*rate.index, end], [*rate, rate.iloc[-1]], where="post", lw=1, label="Demand")
    axes.plot(ahead, [plan.demand_rate] * 2, color="black", label="Forecast for the lead time")
    axes.fill_between(ahead, low, high, color="C1", alpha=0.35, label="Its typical error")
    axes.set_ylim(bottom=0)
    return _image(
        axes, f"The forecast is {format_number(plan.demand_rate)} units a day", "Units a day"
    )


@style.context(_STYLE)
def stock_chart(replay: Replay) -> str:
    stock = replay.stock.asfreq("D")  # so that the lines break where demand is unknown
    axes = Figure(figsize=_SIZE).subplots()
    axes.plot(stock["plan"], label="This plan")
    axes.plot(stock["smoothing"], "--", lw=1.4, label="Smoothing")
    axes.axhline(0, color="black", lw=0.8)
    title = "Stock in one replay: below zero, demand is backordered"
    return _image(axes, title, "Stock less backorders (units)")


def _image(axes: Axes, title: str, label: str) -> str:
    axes.set(title=title, xlabel="Date", ylabel=label)
    # Matplotlib ships no types for its dates.
    formatter: Callable[[Locator], Formatter] = dates.ConciseDateFormatter
    axes.xaxis.set_major_formatter(formatter(axes.xaxis.get_major_locator()))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    figure = axes.figure
    assert isinstance(figure, Figure)
    figure.legend(loc="outside lower center", ncols=3)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi="figure", metadata={"Software": None})
    encoded = base64.b64encode(picture.getvalue()).decode()
    return f'<img alt="{escape(title)}" src="data:image/png;base64,{encoded}">'
