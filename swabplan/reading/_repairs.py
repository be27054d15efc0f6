"""From reported values to demand: running totals, corrections and gaps.

Each function takes one value for each period of `days`, with NaN where there is none.
"""

import re
from bisect import bisect_right

import numpy as np

from swabkit.support import count
from swabplan.reading._dates import iso
from swabplan.reading._periods import spans
from swabplan.reading._words import amount, fold

CUMULATIVE_WORD = r"[ck]umul|(\b|_)cum(\b|_)|running|to.date|ytd|累[計计]|누적"


def whole(values: np.ndarray) -> bool:
    """Whether the values are whole units, which a repair must then leave whole."""
    return not (values % 1 > 0).any()


def looks_cumulative(values: np.ndarray, name: str, least_rises: int) -> bool:
    """Whether the values rise too steadily to be taken for demand without asking."""
    values = values[~np.isnan(values)]
    rises, falls = (np.diff(values) > 0).sum(), (np.diff(values) < 0).sum()
    if re.search(CUMULATIVE_WORD, fold(name)) and rises > falls:
        return True
    if rises < max(least_rises, 4 * falls):
        return False
    if rises >= 25 * falls:  # also a total that starts again each year
        return True
    # A weekly pattern can rise six days in seven, but it does not keep its gains.
    longest: list[float] = []
    for value in values.tolist():
        place = bisect_right(longest, value)
        longest[place : place + 1] = [value]
    return len(longest) >= 0.8 * len(values) and values[0] < values[1:].mean() < values[-1]


def differences(
    days: np.ndarray, totals: np.ndarray, period: str, repairs: list[str]
) -> np.ndarray:
    """Each period's rise in a running total. The base, and periods outside the data, get NaN."""
    known = np.flatnonzero(~np.isnan(totals))
    steps = np.diff(totals[known])
    if not len(steps):
        raise ValueError("A cumulative column needs two values or more: the first is only a base.")
    if (falls := (steps < 0).sum()) > max(2, 0.3 * np.count_nonzero(steps)):
        raise ValueError(
            f"cumulative=True was given, but the values fall {falls:,} times in "
            f"{count(len(steps), 'step')}. Give cumulative=False if each is one {period}'s demand."
        )
    if len(known) < len(totals):
        repairs.append(
            f"No running total for {count(len(totals) - len(known), period)} "
            f"({spans(days, np.isnan(totals))}); spread the rise over each gap evenly."
        )
    known = known[~_wrong_totals(days[known], totals[known], repairs)]
    filled = np.interp(np.arange(len(days)), known, totals[known], left=np.nan, right=np.nan)
    return np.diff(filled.round() if whole(totals) else filled, prepend=np.nan)


def _wrong_totals(days: np.ndarray, totals: np.ndarray, repairs: list[str]) -> np.ndarray:
    """Values that their neighbours contradict. A fall that lasts is a correction, and stays."""
    wrong = np.zeros(len(totals), bool)
    last, steps, highest = len(totals) - 1, np.diff(totals), totals.max()
    for i in np.flatnonzero(steps < 0).tolist():
        if wrong[i] or wrong[i + 1]:
            continue
        high, low = totals[i], totals[i + 1]
        back = np.flatnonzero(totals[i + 2 : i + 5] >= high)  # the total recovers soon
        spike = i > 0 and totals[i - 1] <= low
        if spike and len(back):  # either could be wrong: blame the one further out of line
            spike = back[0] > 0 or high - totals[i - 1] > totals[i + 2] - low
        if i + 1 == last and i > 1 and not spike:
            if high - low <= min(30 * np.abs(steps[max(i - 28, 0) : i]).mean(), high / 2):
                continue
            run, action = slice(last, None), "left it out, as no later value confirms it"
        elif i == 0 and last > 2 and not len(back):
            run, action = slice(0, 1), "took the next value as the base"
        elif spike:
            run, action = slice(i, i + 1), "spread the rise between its neighbours evenly"
        elif len(back):
            run, action = slice(i + 1, i + 2 + back[0]), "spread the rise across it evenly"
        elif low < high / 2 and high - low > highest / 10:
            raise ValueError(
                f"The running total drops from {amount(high)} to {amount(low)} on "
                f"{iso(days[i + 1])} and seems to start again. Make it one running total, or "
                "give each period's demand."
            )
        else:
            continue
        wrong[run] = True
        repairs.extend(
            f"The running total falls on {iso(days[i + 1])}, and the value {amount(total)} on "
            f"{iso(day)} is out of line; {action}."
            for day, total in zip(days[run], totals[run], strict=True)
        )
    if last > 5 and steps[-1] > 30 * np.abs(steps[-29:-1]).max() > 0 and not wrong[-2]:
        repairs.append(
            f"The last running total, on {iso(days[-1])}, jumps by {amount(steps[-1])}; kept it, "
            "but check it, as no later value confirms it."
        )
    first = int(np.argmax(steps > 0))
    later = np.abs(steps[first + 1 : first + 29])
    if totals[first] == 0 and len(later) > 3 and steps[first] > 30 * later.max() > 0:
        repairs.append(
            f"The running total jumps from 0 to {amount(steps[first])} on {iso(days[first + 1])}; "
            "kept that as demand. If it counts earlier use, delete the rows with 0 before it."
        )
    return wrong


def absorb_negatives(days: np.ndarray, values: np.ndarray, repairs: list[str]) -> np.ndarray:
    """Take each negative correction out of the periods before it, keeping the total."""
    negative = np.flatnonzero(values < 0)
    if not len(negative):
        return values
    if np.nansum(values) < 0 or len(negative) > max(3, 0.3 * np.count_nonzero(~np.isnan(values))):
        raise ValueError(
            f"The demand adds up to {amount(np.nansum(values))}, and is negative on "
            f"{count(len(negative), 'date')}: too much for corrections. Check the signs; if "
            "negative rows are use and the others receipts, give ledger='receipts'."
        )
    result = np.nan_to_num(values).clip(min=0)
    for i in negative.tolist():
        debt = -values[i]
        # No period loses more than half if that can be helped: false zeros would upset a forecast.
        start, stop = max(i - 1, 0), i
        while result[start:stop].sum() < 2 * debt and start > 0:
            start = max(2 * start - i, 0)
        while result[start:stop].sum() < debt and stop < len(result):
            stop = min(2 * stop - i + 1, len(result))
        window = result[start:stop]
        kept = np.cumsum(window) * max(1 - debt / max(window.sum(), debt), 0)
        window[:] = np.diff(kept.round() if whole(np.r_[window, debt]) else kept, prepend=0)
        repairs.append(
            f"Set the correction of {amount(-debt)} on {iso(days[i])} to zero and took it from "
            f"{spans(days[start:stop], np.ones(stop - start, bool))}, so the total is kept."
        )
    return np.where(np.isnan(values), np.nan, result)


def fill_gaps(
    days: np.ndarray, values: np.ndarray, period: str, gaps: str, why: str, repairs: list[str]
) -> np.ndarray:
    """Treat the periods without a value as chosen, or as assumed for the reason `why`."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    action, otherwise = {
        "unknown": (
            "left as unknown",
            "gaps='zero' if nothing was used, or gaps='spread' if the next value includes the gap",
        ),
        "zero": ("read as zero demand", "gaps='unknown' if records are missing"),
        "spread": ("shared the next value evenly over each gap", ""),
    }[gaps]
    action += f", as the file looks like {why}. Give {otherwise}" if why else ""
    repairs.append(
        f"No value for {count(missing.sum(), period)} ({spans(days, missing)}); {action}."
    )
    if gaps == "spread":
        lengths = np.diff(np.flatnonzero(~missing), prepend=-1)
        shares = np.repeat(values[~missing] / lengths, lengths)
        return np.diff(shares.cumsum().round(), prepend=0) if whole(values) else shares
    return np.nan_to_num(values) if gaps == "zero" else values
