"""What in a history would mislead a forecast: it is set aside where that is safe, and noted."""

from dataclasses import replace

import numpy as np

from swabplan._history import History

# These are rules of thumb. The first two groups alter the history, so they are strict.
_UNLIKELY = 1e-4  # a run of zeros this improbable is a change, and not chance
_MIN_DEMANDS = 4  # fewer do not show how often demand comes

_OUTLIER_RATIO = 5  # an outlier is this many times the next largest value
_MIN_DEMANDS_FOR_OUTLIER = 8  # fewer do not show what is usual
_PERIODS_FOR_TWO_OUTLIERS = 100  # in a shorter history, two large values count as recurring

# These only decide on a note.
_RECENT_STRIDES = 16  # in which the empty periods are counted
_BASELINE_STRIDES = 4  # with which the latest stride is compared


def screened(history: History) -> tuple[History, list[str]]:
    """The history to forecast from, and sentences on what was found in it."""
    notes = []
    start = min(_leading_zeros(history.demand), len(history) - history.min_periods)
    if start:
        notes.append(
            f"The first {start:,} {history.period}s have no demand. They were left out, as from "
            "before a launch."
        )
        history = history.part(start, None)
    history, outlier_notes = _cap_outliers(history)
    return history, [*notes, *outlier_notes, *_recent_pattern(history)]


def _leading_zeros(demand: np.ndarray) -> int:
    """How many periods at the start are empty, if that is too many for the frequency after."""
    run = int(np.argmax(demand > 0))
    demands = np.count_nonzero(demand)
    # The first demand ends the run whatever the frequency, so it is no evidence.
    frequency = (demands - 1) / (demand.size - run + 1)
    return run if (1 - frequency) ** run < _UNLIKELY and demands >= _MIN_DEMANDS else 0


def _cap_outliers(history: History) -> tuple[History, list[str]]:
    """Cut one or two isolated values down to the next largest. Those that recur are demand."""
    demand = history.demand
    if np.count_nonzero(demand) < max(_MIN_DEMANDS_FOR_OUTLIER, demand.size / 2):
        return history, []
    max_outliers = 2 if demand.size >= _PERIODS_FOR_TWO_OUTLIERS else 1
    ceiling = np.sort(demand)[-max_outliers - 1]
    outliers = np.flatnonzero(demand > _OUTLIER_RATIO * ceiling).tolist()
    if not outliers:
        return history, []
    notes = [
        f"The demand of {demand[at]:,.10g} {history.describe_period(at)} is far above the rest, "
        f"and was counted as {ceiling:,.10g}. If it is a slip or a backlog of reports, correct "
        "it. If it can happen again, this plan does not cover it."
        for at in outliers
    ]
    return replace(history, demand=np.minimum(demand, ceiling)), notes


def _recent_pattern(history: History) -> list[str]:
    """The first way, if any, in which recent demand strains the forecast."""
    period, stride = history.period, history.stride
    run = _leading_zeros(history.demand[::-1])
    if run >= stride:
        return [
            f"There has been no demand for {run:,} {period}s. Is the item discontinued, or out of "
            "stock? If it is out of stock, leave those periods blank: the plan takes them at face "
            "value."
        ]
    recent = history.demand[-_RECENT_STRIDES * stride :]
    if np.mean(recent == 0) > 0.5:
        return [f"Most recent {period}s have no demand, so the fill rate is rough."]
    latest = recent[-stride:].mean()
    before = recent[-(_BASELINE_STRIDES + 1) * stride : -stride].mean()
    if before / 2 <= latest <= 2 * before:
        return []
    change = "more than doubled" if latest > before else "fell by more than half"
    return [
        f"Demand {change} in the last {'month' if period == 'month' else 'week'}. Check that the "
        "latest values are right and complete, and plan again soon."
    ]
