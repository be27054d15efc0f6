"""Measure the time that a job has had, for its time limit."""

import time

# The stopwatch is read many times a second, so a longer gap is a pause.
_LONGEST_STEP = 0.5


class Stopwatch:
    """Leaves out any time for which the command was paused, as by Ctrl-Z or a laptop's lid."""

    def __init__(self) -> None:
        self._last_read = time.monotonic()
        self._seconds = 0.0

    def read(self) -> float:
        now = time.monotonic()
        self._seconds += min(now - self._last_read, _LONGEST_STEP)
        self._last_read = now
        return self._seconds
