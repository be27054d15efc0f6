"""Run a notebook's cells in this process, in an IPython shell that stands in for a kernel.

A process has one shell, and cells leave their mark on it. So this is for a job of `_forks`.
"""

import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import Any, NamedTuple

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

# What the notebooks import, for the server to load once.
PRELOAD = (
    __name__,
    "ipywidgets",
    "matplotlib.backends.backend_agg",
    "matplotlib.pyplot",
    "pandas",
    "scipy.integrate",
    "scipy.optimize",
    "scipy.stats",
    "swabkit.simulation",
    "swabkit.solvers",
    "swablab.exercises",
    "swablab.notebook",
    "swablab.paper",
    "swablab.paper.drawing",
)
# For the server. With one thread in each library, it is safe to fork.
ENVIRONMENT = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "MKL_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class Failure(NamedTuple):
    """The exception that a cell raised."""

    name: str
    message: str


class _Shell(InteractiveShell):
    def enable_gui(self, gui: Any = None) -> None:
        """`%matplotlib inline` asks for this, and needs nothing of it."""


class Shell:
    """Runs cells, magics included, and shows nothing. `namespace` holds their variables."""

    def __init__(self, ipython_dir: str) -> None:
        """IPython keeps its profile in `ipython_dir`, which should be a temporary folder."""
        config = Config({"HistoryManager": {"enabled": False}})
        self._shell = _Shell.instance(config=config, ipython_dir=ipython_dir)
        # Drawing a figure that nobody will see would be most of the work.
        self._shell.display_formatter.active_types = ["text/plain"]  # type: ignore[union-attr]
        self._nowhere = open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115
        self.namespace: dict[str, Any] = self._shell.user_ns
        sys.path.insert(0, "")  # a kernel imports from the working folder

    def run(self, source: str) -> Failure | None:
        with redirect_stdout(self._nowhere), redirect_stderr(self._nowhere):
            result = self._shell.run_cell(source, store_history=True)
        error = result.error_before_exec or result.error_in_exec
        return None if result.success else Failure(type(error).__name__, str(error))
