"""Draw each result of a sweep against each swept parameter."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from swabkit.support import data_dir
from swablab._results.sweep_records import Case, CaseStatus
from swablab._results.tables import is_number

# A taller picture is hard to view, so any more results go into results-2.png, and so on.
_RESULTS_IN_A_PICTURE = 12
_MARKERS = "osD^vP"  # as many as the style has colours
# The sizes are in inches, and were found by eye.
_PANEL_WIDTH, _PANEL_HEIGHT = 4.2, 1.9
_MARGIN_WIDTH, _MARGIN_HEIGHT = 1.0, 1.2
# Values that span two powers of ten crowd together at one end of a linear axis.
_LOG_SCALE_RATIO = 100
# From here on, 20k is easier to read than 20000.
_SMALLEST_ABBREVIATED = 10_000


class Point(NamedTuple):
    """A case that succeeded."""

    parameters: dict[str, Any]
    results: dict[str, Any]


def draw_charts(cases: Iterable[Case], swept: list[str], varying: list[str], folder: Path) -> None:
    """Draw the results that vary; or all of them, if none does."""
    points = [
        Point(case.values, case.single_numbers) for case in cases if case.status is CaseStatus.OK
    ]
    labels = _axis_labels(points, varying)
    parameters = [name for name in swept if _takes_several_values(points, name)] or swept
    style = [
        "default",
        data_dir() / "swabkit.mplstyle",
        {"font.size": 10, "text.parse_math": False},
    ]
    names = list(labels)
    with matplotlib.style.context(style):  # type: ignore[arg-type]
        for page, start in enumerate(range(0, len(names), _RESULTS_IN_A_PICTURE), start=1):
            shown = {name: labels[name] for name in names[start : start + _RESULTS_IN_A_PICTURE]}
            file = "results.png" if page == 1 else f"results-{page}.png"
            figure = _draw_picture(points, shown, parameters)
            figure.savefig(folder / file, dpi=100, metadata={"Software": None})


def _axis_labels(points: list[Point], varying: list[str]) -> dict[str, str]:
    """The label of each result to draw. A number that has several names is drawn once."""
    numeric: dict[str, None] = {}
    for point in points:
        numeric |= {name: None for name, value in point.results.items() if is_number(value)}
    names = [name for name in varying if name in numeric] or list(numeric)

    names_by_values = defaultdict(list)
    for name in names:
        names_by_values[tuple(point.results.get(name) for point in points)].append(name)
    return {group[0]: "\n= ".join(map(_wrap_name, group[:3])) for group in names_by_values.values()}


def _takes_several_values(points: list[Point], parameter: str) -> bool:
    return len({str(point.parameters[parameter]) for point in points}) > 1


def _draw_picture(points: list[Point], labels: dict[str, str], parameters: list[str]) -> Figure:
    """A row of panels for each result, and a column for each parameter."""
    width = _MARGIN_WIDTH + _PANEL_WIDTH * len(parameters)
    height = _MARGIN_HEIGHT + _PANEL_HEIGHT * len(labels)
    figure = Figure(figsize=(width, height))
    grid = figure.subplots(len(labels), len(parameters), sharey="row", squeeze=False)
    for row, (result, label) in enumerate(labels.items()):
        grid[row, 0].set_ylabel(label)
        for axes, parameter in zip(grid[row], parameters, strict=True):
            draw_panel(axes, points, result, parameter, parameters, legend=row == 0)
    return figure


def draw_panel(
    axes: Axes, points: list[Point], result: str, parameter: str, swept: list[str], *, legend: bool
) -> None:
    """A line joins the cases that differ in this parameter alone."""
    others = [name for name in swept if name != parameter]
    is_numeric = all(_is_int_or_float(point.parameters[parameter]) for point in points)
    lines = _group_into_lines(points, others)
    # The legend names as many lines as there are markers, evenly spread.
    steps = len(_MARKERS) - 1
    in_legend = {round(step * (len(lines) - 1) / steps) for step in range(steps + 1)}

    for number, line in enumerate(lines):
        style = _line_style(number, len(lines))
        if number in in_legend:
            style["label"] = ", ".join(_abbreviate(line[0].parameters[name]) for name in others)
        if is_numeric:
            line.sort(key=lambda point: point.parameters[parameter])
            xs = [point.parameters[parameter] for point in line]
        else:
            xs = [_abbreviate(point.parameters[parameter]) for point in line]
        ys = [_as_float(point.results.get(result)) for point in line]
        axes.plot(xs, ys, linewidth=1.3 if is_numeric else 0, **style)

    axes.set_xlabel(parameter)
    if is_numeric:
        _choose_x_scale(axes, [point.parameters[parameter] for point in points])
    if max(map(abs, axes.get_ylim())) >= _SMALLEST_ABBREVIATED:
        axes.yaxis.set_major_formatter(lambda y, _: _abbreviate(float(y)))
    if legend and others:
        _add_legend(axes, others, len(in_legend), len(lines))


def _group_into_lines(points: list[Point], others: list[str]) -> list[list[Point]]:
    groups = defaultdict(list)
    for point in points:
        groups[tuple(str(point.parameters[name]) for name in others)].append(point)
    lines = list(groups.values())
    if len(lines) > len(_MARKERS):  # they will be shaded, so their order must mean something
        lines.sort(key=lambda line: [_sort_key(line[0].parameters[name]) for name in others])
    return lines


def _line_style(number: int, total: int) -> dict[str, Any]:
    if total <= len(_MARKERS):
        return {"marker": _MARKERS[number], "markersize": 4}
    # The last tenth of the colour map is too pale to see on white.
    return {"color": matplotlib.colormaps["viridis"](0.9 * number / (total - 1)), "marker": "."}


def _choose_x_scale(axes: Axes, values: list[float]) -> None:
    if min(values) > 0 and max(values) >= _LOG_SCALE_RATIO * min(values):
        axes.set_xscale("log")
    if max(values) >= _SMALLEST_ABBREVIATED or axes.get_xscale() == "log":
        axes.xaxis.set_major_formatter(lambda x, _: _abbreviate(float(x)))


def _add_legend(axes: Axes, others: list[str], lines_named: int, lines: int) -> None:
    title = ", ".join(others)
    if lines_named < lines:
        title += f" ({lines_named} of {lines:,} lines)"
    axes.legend(
        title=textwrap.fill(title, 45),
        ncols=3 if len(others) == 1 else 2,
        fontsize=9,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
    )


def _is_int_or_float(value: Any) -> bool:
    return type(value) in (int, float)  # which leaves out True and False


def _as_float(value: Any) -> float:
    return float(value) if is_number(value) else math.nan


def _sort_key(value: Any) -> tuple[float, str]:
    """Numbers in order, and then anything else."""
    return (value, "") if _is_int_or_float(value) else (math.inf, str(value))


def _wrap_name(name: str) -> str:
    """Break a long name at its underscores."""
    return textwrap.fill(name.replace("_", "_ "), 22).replace("_ ", "_")


def _abbreviate(value: Any) -> str:
    if not _is_int_or_float(value):
        return str(value)
    return EngFormatter(sep="")(value) if abs(value) >= _SMALLEST_ABBREVIATED else f"{value:g}"
