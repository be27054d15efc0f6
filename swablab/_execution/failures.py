"""Why a cell or a notebook did not run to its end."""

import signal
from dataclasses import dataclass
from enum import StrEnum


class Cause(StrEnum):
    """A sweep stores these values in case.json."""

    EXCEPTION = "exception"
    TIME_LIMIT = "time limit"
    MEMORY_LIMIT = "memory limit"
    CRASH = "crash"
    NO_RESULTS = "no results"


@dataclass(frozen=True)
class Failure:
    """A cause, with those of the details that go with it. `describe` puts it into words."""

    cause: Cause
    message: str = ""  # of an exception or a crash
    exception_name: str = ""
    limit: float = 0.0  # in seconds or in bytes
    cell_number: int | None = None
    cell_source: str = ""

    def describe(self) -> str:
        if self.cause is Cause.TIME_LIMIT:
            return f"it passed the time limit of {self.limit:g} s"
        if self.cause is Cause.MEMORY_LIMIT:
            return f"it passed the memory limit of {self.limit / 2**30:.2g} GB"
        if self.cause is Cause.NO_RESULTS:
            return "it never calls swablab.notebook.start()"
        if self.cause is Cause.CRASH:
            return self.message
        exception = f"{self.exception_name}: {self.message}"
        if self.cell_number is None:
            return exception
        first_line = self.cell_source.strip().partition("\n")[0]
        return f"cell In [{self.cell_number}] ({first_line}): {exception}"


def crash(exit_status: int) -> Failure:
    """The failure of a process that ended with this status, which is negative after a signal."""
    how = signal.strsignal(-exit_status) if exit_status < 0 else f"exit status {exit_status}"
    return Failure(Cause.CRASH, f"its process died ({how})")
