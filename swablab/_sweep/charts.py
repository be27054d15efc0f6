"""Draw each result against each swept parameter."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from swabkit.support import data_dir
from swablab._results.comparison import is_number
from swablab._results.sweep_folder import Case
from swablab._sweep.tables import singles

_ROWS = 12  # results in one picture; any more go into results-2.png, and so on
_MARKERS = "osD^vP"  # as many as the style has colours
Point = tuple[dict[str, Any], dict[str, Any]]  # a case's parameters, and its results


def draw(cases: Iterable[Case], swept: list[str], varying: list[str], folder: Path) -> None:
    """Draw the results that vary; or all of them, if none does."""
    points = [(case.values, singles(case)) for case in cases if case.status == "ok"]
    numeric = {name: None for _, row in points for name in row if is_number(row[name])}
    names = [name for name in varying if name in numeric] or list(numeric)
    alike = defaultdict(list)  # a number that is recorded under two names is drawn once
    for name in names:
        alike[tuple(row.get(name) for _, row in points)].append(name)
    labels = {group[0]: "\n= ".join(map(_wrapped, group[:3])) for group in alike.values()}
    names = list(labels)
    swept = [p for p in swept if len({str(values[p]) for values, _ in points}) > 1] or swept
    style = [
        "default",
        data_dir() / "swabkit.mplstyle",
        {"font.size": 10, "text.parse_math": False},
    ]
    with matplotlib.style.context(style):  # type: ignore[arg-type]
        for page, start in enumerate(range(0, len(names), _ROWS), start=1):
            shown = names[start : start + _ROWS]
            figure = Figure(figsize=(1 + 4.2 * len(swept), 1.2 + 1.9 * len(shown)))
            grid = figure.subplots(len(shown), len(swept), sharey="row", squeeze=False)
            for row, name in zip(grid, shown, strict=True):
                row[0].set_ylabel(labels[name])
                for axes, parameter in zip(row, swept, strict=True):
                    _panel(axes, points, name, parameter, swept, legend=name == shown[0])
            file = "results.png" if page == 1 else f"results-{page}.png"
            figure.savefig(folder / file, dpi=100, metadata={"Software": None})


def _panel(
    axes: Axes, points: list[Point], name: str, parameter: str, swept: list[str], *, legend: bool
) -> None:
    """A line joins the cases that differ in this parameter alone."""
    others = [other for other in swept if other != parameter]
    on_scale = all(type(values[parameter]) in (int, float) for values, _ in points)
    lines = defaultdict(list)
    for values, results in points:
        x = values[parameter] if on_scale else _brief(values[parameter])
        y = float(results[name]) if is_number(results.get(name)) else math.nan
        lines[tuple(str(values[other]) for other in others)].append((x, y, values))
    # Too many lines for a marker each are shaded in order, and a few of them stand in the legend.
    ordered = list(lines.values())
    if shaded := len(lines) > len(_MARKERS):
        ordered.sort(key=lambda line: [_rank(line[0][2][other]) for other in others])
    named = {round(step * (len(lines) - 1) / 5) for step in range(6)}
    for number, line in enumerate(ordered):
        xs, ys, (values, *_) = zip(*sorted(line, key=lambda p: on_scale and p[0]), strict=True)
        look: dict[str, Any] = {"marker": _MARKERS[number % len(_MARKERS)], "markersize": 4}
        if shaded:
            shade = matplotlib.colormaps["viridis"](0.9 * number / (len(lines) - 1))
            look = {"color": shade, "marker": "."}
        if number in named:
            look["label"] = ", ".join(_brief(values[other]) for other in others)
        axes.plot(xs, ys, linewidth=1.3 if on_scale else 0, **look)
    axes.set_xlabel(parameter)
    if on_scale:
        xs = tuple(values[parameter] for values, _ in points)
        if min(xs) > 0 and max(xs) >= 100 * min(xs):
            axes.set_xscale("log")
        if max(xs) >= 10_000 or axes.get_xscale() == "log":
            axes.xaxis.set_major_formatter(lambda x, _: _brief(float(x)))
    if max(map(abs, axes.get_ylim())) >= 10_000:
        axes.yaxis.set_major_formatter(lambda y, _: _brief(float(y)))
    if legend and others:
        place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1)}
        title = ", ".join(others) + f" ({len(named)} of {len(lines):,} lines)" * shaded
        columns = 3 if len(others) == 1 else 2
        axes.legend(title=textwrap.fill(title, 45), ncols=columns, fontsize=9, **place)


def _rank(value: Any) -> tuple[float, str]:
    return (value, "") if type(value) in (int, float) else (math.inf, str(value))


def _wrapped(name: str) -> str:
    return textwrap.fill(name.replace("_", "_ "), 22).replace("_ ", "_")


def _brief(value: Any) -> str:
    if type(value) in (int, float):
        return EngFormatter(sep="")(value) if abs(value) >= 10_000 else f"{value:g}"
    return str(value)
