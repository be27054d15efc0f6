"""The debrief's charts. They name no player, so that they can be shown to the class."""

import base64
import io

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from swabkit.support import count, data_dir
from swablab._course.game.season import RIVALS, Accounts, Season, accounts

_STYLE = ["default", str(data_dir() / "swabkit.mplstyle"), {"svg.hashsalt": "swabkit"}]
# Each rival's colour, line style and marker.
_RIVAL_STYLES = {"eoq": ("C1", ":", "s"), "paper": ("C2", "--", "^"), "optimal": ("C0", "-", "D")}
_GREY = "0.6"


def charts(season: Season, players: list[Accounts]) -> dict[str, str]:
    """Each chart as a data address, under the name that web/debrief.html gives it."""
    drawers = {
        "chart_costs": _draw_costs,
        "chart_parts": _draw_cost_parts,
        "chart_stock": _draw_stock,
        "chart_orders": _draw_orders,
        "chart_luck": _draw_other_seasons,
    }
    drawn = {}
    with matplotlib.style.context(_STYLE):  # type: ignore[arg-type]
        for name, draw in drawers.items():
            figure = Figure()
            picture = io.BytesIO()
            draw(figure, season, players)
            figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
            encoded = base64.b64encode(picture.getvalue()).decode()
            drawn[name] = f"data:image/svg+xml;base64,{encoded}"
    return drawn


def _rivals(season: Season) -> dict[str, Accounts]:
    return {name: accounts(season, rival.orders) for name, rival in season.rivals.items()}


def _top_of_scale(season: Season, players: list[Accounts]) -> float:
    """One player who never ordered would squeeze everyone else into a corner."""
    median = float(np.median([player.cost for player in players]))
    return 3 * max(median, *(rival.cost for rival in _rivals(season).values()), 1)


def _legend(figure: Figure, axes: Axes) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)


def _draw_costs(figure: Figure, season: Season, players: list[Accounts]) -> None:
    axes = figure.subplots()
    rivals = _rivals(season)
    costs = np.sort([player.cost for player in players])
    top = _top_of_scale(season, players)
    ranks, shown = np.arange(1, costs.size + 1), np.minimum(costs, top)
    axes.bar(ranks, shown, color="0.75", label="A player")
    for rank, cost in zip(ranks[costs > top], costs[costs > top], strict=True):
        axes.text(rank, top, f"{cost:,} → ", rotation=90, ha="center", va="top", size=10)
    for name, rival in rivals.items():
        colour, line, _ = _RIVAL_STYLES[name]
        axes.axhline(rival.cost, color=colour, linestyle=line, label=RIVALS[name])
    axes.set(xlabel="Players, from cheapest to dearest", ylabel="The season's cost, dollars")
    axes.set_xlim(0.3, costs.size + 0.7)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _legend(figure, axes)


def _draw_cost_parts(figure: Figure, season: Season, players: list[Accounts]) -> None:
    axes = figure.subplots()
    top = _top_of_scale(season, players)
    ranked = sorted((one for one in players if one.cost <= top), key=lambda one: one.cost)
    half = len(ranked) // 2
    groups = {"The class": ranked}
    if half:
        groups = {"The class's dearer half": ranked[half:], "Its cheaper half": ranked[:half]}
    groups |= {RIVALS[name]: [rival] for name, rival in _rivals(season).items()}
    left = np.zeros(len(groups))
    looks = {"ordering": ("C5", ""), "holding": ("0.85", ".."), "waiting": ("C4", "//")}
    for part, (colour, hatch) in looks.items():
        means = [np.mean([getattr(one, part) for one in group]) for group in groups.values()]
        bars = axes.barh(list(groups), means, left=left, color=colour, hatch=hatch, edgecolor="0.3")
        bars.set_label(part.capitalize())
        left += means
    axes.bar_label(bars, [f"{total:,.0f}" for total in left], padding=4)
    beyond = count(len(players) - len(ranked), "player")
    without = f", without {beyond} above {top:,.0f}" if len(ranked) < len(players) else ""
    axes.set(xlabel=f"Mean cost, dollars{without}", xlim=(0, 1.12 * max(left.max(), 1)))
    axes.invert_yaxis()
    _legend(figure, axes)


def _draw_stock(figure: Figure, season: Season, players: list[Accounts]) -> None:
    figure.set_figheight(6.5)
    axes, below = figure.subplots(2, sharex=True, height_ratios=[5, 2])
    weeks, stock = np.arange(season.rules.weeks + 1), [player.stock for player in players]
    low, median, high = np.percentile(stock, [10, 50, 90], axis=0)
    axes.fill_between(weeks, low, high, color="0.87", linewidth=0)
    axes.plot(weeks, median, "o-", color="0.2", markersize=4, label="The class's median")
    for name, rival in _rivals(season).items():
        colour, line, _ = _RIVAL_STYLES[name]
        axes.plot(weeks, rival.stock, color=colour, linestyle=line, label=RIVALS[name])
    axes.axhline(0, color="0.3", linewidth=1)
    axes.set(ylabel="Closing stock, kits")
    below.bar(weeks[1:], season.capacity, color="0.75", label="Capacity")
    below.plot(weeks[1:], season.demand, "k.", label="Demand")
    below.set(xlabel="Week", ylabel="Kits")
    below.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2)
    below.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5]))
    _legend(figure, axes)


def _draw_orders(figure: Figure, season: Season, players: list[Accounts]) -> None:
    def placed(buyers: list[Accounts]) -> tuple[np.ndarray, np.ndarray]:
        stock = np.concatenate([buyer.stock[:-1] for buyer in buyers])
        orders = np.concatenate([buyer.orders for buyer in buyers])
        # An order beyond the largest capacity has the same effect as one of that size.
        return stock[orders > 0], np.minimum(orders[orders > 0], largest)

    axes = figure.subplots()
    largest = max(season.capacity + season.rules.capacities)
    axes.scatter(*placed(players), s=22, color=_GREY, alpha=0.6, linewidths=0, label="A player")
    for name, rival in _rivals(season).items():
        colour, _, marker = _RIVAL_STYLES[name]
        axes.scatter(*placed([rival]), s=50, color=colour, marker=marker, label=RIVALS[name])
    axes.axvline(0, color="0.3", linewidth=1)
    axes.set(xlabel="Stock when the order was placed, kits", ylabel="Order, kits", ylim=(0, None))
    _legend(figure, axes)


def _draw_other_seasons(figure: Figure, season: Season, players: list[Accounts]) -> None:
    figure.set_figheight(3.2)
    axes = figure.subplots()
    names = list(RIVALS.values())
    rivals = season.rivals.values()
    low = [rival.low_cost for rival in rivals]
    high = [rival.high_cost for rival in rivals]
    axes.hlines(names, low, high, color="0.8", linewidth=14, label="Eight seasons in ten")
    expected = [rival.expected_cost for rival in rivals]
    axes.plot(expected, names, "k|", markersize=24, markeredgewidth=3, label="Expected")
    costs = [rival.cost for rival in _rivals(season).values()]
    axes.plot(costs, names, "o", color="C0", markersize=10, label="This season")
    axes.set(xlabel="A season's cost, dollars", ylim=(2.6, -0.6))
    _legend(figure, axes)
