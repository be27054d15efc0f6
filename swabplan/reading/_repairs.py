"""From reported values to demand: running totals, corrections and gaps.

Each function takes one value for each period of `days`, with NaN where there is none.
"""

import re
from bisect import bisect_right

import numpy as np

from swabkit.support import count
from swabplan.reading._dates import iso_date
from swabplan.reading._periods import describe_runs
from swabplan.reading._words import format_amount, normalize

CUMULATIVE_WORD = r"[ck]umul|(\b|_)cum(\b|_)|running|to.date|ytd|累[計计]|누적"

# A running total has so many rises for each fall.
_RISES_TO_SUSPECT = 4  # fewer, and it is taken for demand
_RISES_TO_BE_SURE = 25  # more than a weekly pattern can give, which is six
_RISING_SHARE = 0.8  # in between, so many of the values must form one rising sequence

MAX_CORRECTION_SHARE = 0.3  # of the values; more falls or negatives are the rule, and no slips
_MAX_DIP = 3  # values in a row that may be too low, before the fall is taken to last
_NEARBY_STEPS = 28  # by which a step is judged: four whole weeks of days
_LEAP = 30  # times those steps, which is a month's demand in one day


def is_whole(values: np.ndarray) -> bool:
    """Whether the values are whole units, which a repair must then leave whole."""
    return not (values % 1 > 0).any()


def looks_cumulative(values: np.ndarray, name: str, min_rises: int) -> bool:
    """Whether the values rise too steadily to be taken for demand without asking."""
    values = values[~np.isnan(values)]
    rises = (np.diff(values) > 0).sum()
    falls = (np.diff(values) < 0).sum()
    if re.search(CUMULATIVE_WORD, normalize(name)) and rises > falls:
        return True
    if rises < max(min_rises, _RISES_TO_SUSPECT * falls):
        return False
    if rises >= _RISES_TO_BE_SURE * falls:  # also a total that starts again each year
        return True
    # A weekly pattern can rise six days in seven, but it does not keep its gains.
    keeps_gains = _longest_rising_subsequence(values) >= _RISING_SHARE * len(values)
    return keeps_gains and values[0] < values[1:].mean() < values[-1]


def _longest_rising_subsequence(values: np.ndarray) -> int:
    """The most values that never fall when taken in order, found by patience sorting."""
    ends: list[float] = []  # the lowest end of such a sequence, for each length
    for value in values.tolist():
        place = bisect_right(ends, value)
        if place == len(ends):
            ends.append(value)
        else:
            ends[place] = value
    return len(ends)


def differences(
    days: np.ndarray, totals: np.ndarray, period: str, repairs: list[str]
) -> np.ndarray:
    """Each period's rise in a running total. The base, and periods outside the data, get NaN."""
    known = np.flatnonzero(~np.isnan(totals))
    steps = np.diff(totals[known])
    if not len(steps):
        raise ValueError("A cumulative column needs two values or more: the first is only a base.")
    falls = (steps < 0).sum()
    if falls > max(2, MAX_CORRECTION_SHARE * np.count_nonzero(steps)):
        raise ValueError(
            f"cumulative=True was given, but the values fall {falls:,} times in "
            f"{count(len(steps), 'step')}. Give cumulative=False if each is one {period}'s demand."
        )
    if len(known) < len(totals):
        repairs.append(
            f"No running total for {count(len(totals) - len(known), period)} "
            f"({describe_runs(days, np.isnan(totals))}); spread the rise over each gap evenly."
        )
    known = known[~_wrong_totals(days[known], totals[known], repairs)]
    filled = np.interp(np.arange(len(days)), known, totals[known], left=np.nan, right=np.nan)
    return np.diff(filled.round() if is_whole(totals) else filled, prepend=np.nan)


def _wrong_totals(days: np.ndarray, totals: np.ndarray, repairs: list[str]) -> np.ndarray:
    """Values that their neighbours contradict. A fall that lasts is a correction, and stays."""
    wrong = np.zeros(len(totals), bool)
    steps = np.diff(totals)
    for i in np.flatnonzero(steps < 0).tolist():
        if wrong[i] or wrong[i + 1]:
            continue
        blamed = _blame_for_fall(days, totals, steps, i)
        if blamed is None:
            continue
        run, action = blamed
        wrong[run] = True
        repairs.extend(
            f"The running total falls on {iso_date(days[i + 1])}, and the value "
            f"{format_amount(total)} on {iso_date(day)} is out of line; {action}."
            for day, total in zip(days[run], totals[run], strict=True)
        )
    _note_leaps(days, totals, wrong, repairs)
    return wrong


def _blame_for_fall(
    days: np.ndarray, totals: np.ndarray, steps: np.ndarray, i: int
) -> tuple[slice, str] | None:
    """Which values are wrong where the total falls after ``i``, and words for their repair.

    None means that the fall is a correction.
    """
    last = len(totals) - 1
    high, low = totals[i], totals[i + 1]
    recoveries = np.flatnonzero(totals[i + 2 : i + 2 + _MAX_DIP] >= high)
    recovers = len(recoveries) > 0
    spike = i > 0 and totals[i - 1] <= low
    if spike and recovers:  # either could be wrong: blame the one further out of line
        spike = recoveries[0] > 0 or high - totals[i - 1] > totals[i + 2] - low

    if i + 1 == last and i > 1 and not spike:
        usual_step = np.abs(steps[max(i - _NEARBY_STEPS, 0) : i]).mean()
        if high - low <= min(_LEAP * usual_step, high / 2):
            return None
        return slice(last, None), "left it out, as no later value confirms it"
    if i == 0 and last > 2 and not recovers:
        return slice(0, 1), "took the next value as the base"
    if spike:
        return slice(i, i + 1), "spread the rise between its neighbours evenly"
    if recovers:
        return slice(i + 1, i + 2 + recoveries[0]), "spread the rise across it evenly"
    # A total that halves has started again, unless it was still small: a tenth of its highest.
    if low < high / 2 and high - low > totals.max() / 10:
        raise ValueError(
            f"The running total drops from {format_amount(high)} to {format_amount(low)} on "
            f"{iso_date(days[i + 1])} and seems to start again. Make it one running total, or "
            "give each period's demand."
        )
    return None


def _note_leaps(
    days: np.ndarray, totals: np.ndarray, wrong: np.ndarray, repairs: list[str]
) -> None:
    """Point out a leap at either end, where no neighbour can contradict it.

    It takes a handful of other steps to show what is usual.
    """
    steps = np.diff(totals)
    earlier = np.abs(steps[-_NEARBY_STEPS - 1 : -1])
    if len(earlier) > 4 and steps[-1] > _LEAP * earlier.max() > 0 and not wrong[-2]:
        repairs.append(
            f"The last running total, on {iso_date(days[-1])}, jumps by "
            f"{format_amount(steps[-1])}; kept it, but check it, as no later value confirms it."
        )
    first = int(np.argmax(steps > 0))
    later = np.abs(steps[first + 1 : first + 1 + _NEARBY_STEPS])
    if totals[first] == 0 and len(later) > 3 and steps[first] > _LEAP * later.max() > 0:
        repairs.append(
            f"The running total jumps from 0 to {format_amount(steps[first])} on "
            f"{iso_date(days[first + 1])}; kept that as demand. If it counts earlier use, delete "
            "the rows with 0 before it."
        )


def absorb_negatives(days: np.ndarray, values: np.ndarray, repairs: list[str]) -> np.ndarray:
    """Take each negative correction out of the periods before it, keeping the total."""
    negative = np.flatnonzero(values < 0)
    if not len(negative):
        return values
    max_corrections = max(3, MAX_CORRECTION_SHARE * np.count_nonzero(~np.isnan(values)))
    if np.nansum(values) < 0 or len(negative) > max_corrections:
        raise ValueError(
            f"The demand adds up to {format_amount(np.nansum(values))}, and is negative on "
            f"{count(len(negative), 'date')}: too much for corrections. Check the signs; if "
            "negative rows are use and the others receipts, give ledger='receipts'."
        )
    result = np.nan_to_num(values).clip(min=0)
    for i in negative.tolist():
        correction = -values[i]
        # No period loses more than half if that can be helped: false zeros would upset a forecast.
        # The window doubles backwards and then, if all the past is not enough, forwards.
        start, stop = max(i - 1, 0), i
        while result[start:stop].sum() < 2 * correction and start > 0:
            start = max(2 * start - i, 0)
        while result[start:stop].sum() < correction and stop < len(result):
            stop = min(2 * stop - i + 1, len(result))
        window = result[start:stop]
        kept = np.cumsum(window) * max(1 - correction / max(window.sum(), correction), 0)
        window[:] = np.diff(
            kept.round() if is_whole(np.r_[window, correction]) else kept, prepend=0
        )
        source = describe_runs(days[start:stop], np.ones(stop - start, bool))
        repairs.append(
            f"Set the correction of {format_amount(-correction)} on {iso_date(days[i])} to zero "
            f"and took it from {source}, so the total is kept."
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
    if why:
        action += f", as the file looks like {why}. Give {otherwise}"
    repairs.append(
        f"No value for {count(missing.sum(), period)} ({describe_runs(days, missing)}); {action}."
    )
    if gaps == "spread":
        lengths = np.diff(np.flatnonzero(~missing), prepend=-1)
        shares = np.repeat(values[~missing] / lengths, lengths)
        return np.diff(shares.cumsum().round(), prepend=0) if is_whole(values) else shares
    return np.nan_to_num(values) if gaps == "zero" else values
