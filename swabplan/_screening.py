"""What in a history would mislead a forecast: it is set aside where that is safe, and noted."""

from dataclasses import replace

import numpy as np

from swabplan._history import History

_UNLIKELY = 1e-4  # a run of zeros this improbable is a change, and not luck
_WILD = 5  # times the next largest value


def screened(history: History) -> tuple[History, list[str]]:
    """The history to forecast from, and sentences on what was found in it."""
    notes = []
    if start := min(_empty_run(history.demand), len(history) - history.fewest):
        notes.append(
            f"The first {start:,} {history.period}s have no demand. They were left out, as from "
            "before a launch."
        )
        history = history.part(start, None)
    history, wild = _without_wild_values(history)
    return history, [*notes, *wild, *_recent_pattern(history)]


def _empty_run(demand: np.ndarray) -> int:
    """How many periods at the start are empty, if that is too many for the frequency after."""
    run = int(np.argmax(demand > 0))
    # The first demand ends the run whatever the frequency, so it is no evidence.
    frequency = (np.count_nonzero(demand) - 1) / (demand.size - run + 1)
    return run if (1 - frequency) ** run < _UNLIKELY and np.count_nonzero(demand) > 3 else 0


def _without_wild_values(history: History) -> tuple[History, list[str]]:
    """Cut one or two isolated values down to the next largest. Those that recur are demand."""
    demand = history.demand
    if np.count_nonzero(demand) < max(8, demand.size / 2):
        return history, []
    ceiling = np.sort(demand)[-3 if demand.size >= 100 else -2]
    wild = np.flatnonzero(demand > _WILD * ceiling).tolist()
    notes = [
        f"The demand of {demand[at]:,.10g} {history.when(at)} is far above the rest, and was "
        f"counted as {ceiling:,.10g}. If it is a slip or a backlog of reports, correct it. If it "
        "can happen again, this plan does not cover it."
        for at in wild
    ]
    return replace(history, demand=np.minimum(demand, ceiling)) if notes else history, notes


def _recent_pattern(history: History) -> list[str]:
    """The first way, if any, in which recent demand strains the forecast."""
    period, stride = history.period, history.stride
    if (run := _empty_run(history.demand[::-1])) >= stride:
        return [
            f"There has been no demand for {run:,} {period}s. Is the item discontinued, or out of "
            "stock? If it is out of stock, leave those periods blank: the plan takes them at face "
            "value."
        ]
    recent = history.demand[-16 * stride :]
    if np.mean(recent == 0) > 0.5:
        return [f"Most recent {period}s have no demand, so the fill rate is rough."]
    latest, before = recent[-stride:].mean(), recent[-5 * stride : -stride].mean()
    if before / 2 <= latest <= 2 * before:
        return []
    change = "more than doubled" if latest > before else "fell by more than half"
    return [
        f"Demand {change} in the last {'month' if period == 'month' else 'week'}. Check that the "
        "latest values are right and complete, and plan again soon."
    ]
