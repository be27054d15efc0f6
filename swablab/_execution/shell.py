"""Run a notebook's cells in this process, in an IPython shell that stands in for a kernel.

A process has one shell, and cells leave their mark on it. So this is for a job of `_forks`.
"""

import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import Any, NamedTuple

from IPython.core.interactiveshell import InteractiveShell
from matplotlib.backend_bases import FigureCanvasBase
from traitlets.config import Config

from swablab._execution.environment import ONE_THREAD

# What the notebooks import, for the server to load once.
PRELOAD = (
    __name__,
    "IPython.core.completerlib",
    "IPython.core.pylabtools",
    "ipywidgets",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "matplotlib.pyplot",
    "pandas",
    "scipy.integrate",
    "scipy.optimize",
    "scipy.stats",
    "swabkit.horizon",
    "swabkit.periodic",
    "swabkit.simulation",
    "swabkit.solvers",
    "swablab.exercises",
    "swablab.notebook",
    "swablab.paper",
    "swablab.paper.drawing",
    "swablab.paper.examples",
)
# For the server. With one thread in each library, it is safe to fork.
ENVIRONMENT = ONE_THREAD | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}


class Failure(NamedTuple):
    """The exception that a cell raised."""

    name: str
    message: str


class _Shell(InteractiveShell):
    undrawn: BaseException | None = None

    def showtraceback(self, exc_tuple: Any = None, *others: Any, **options: Any) -> None:
        """Note what could not be drawn. The cell goes on, but papermill counts it a failure."""
        if exc_tuple and exc_tuple[2].tb_frame.f_globals["__name__"] == "IPython.core.formatters":
            self.undrawn = self.undrawn or exc_tuple[1]

    def enable_gui(self, gui: Any = None) -> None:
        """`%matplotlib inline` asks for this, and needs nothing of it."""


class Shell:
    """Runs cells, magics included, and shows nothing. `namespace` holds their variables."""

    def __init__(self, ipython_dir: str, *, draw: bool = False) -> None:
        """IPython keeps its profile in `ipython_dir`, which should be a temporary folder."""
        config = Config({"HistoryManager": {"enabled": False}})
        self._shell = _Shell.instance(config=config, ipython_dir=ipython_dir)
        if not draw:  # drawing a figure that nobody will see would be most of the work
            self._shell.display_formatter.active_types = ["text/plain"]  # type: ignore[union-attr]
            FigureCanvasBase.draw_idle = lambda *_, **__: None  # type: ignore[method-assign]
        self._nowhere = open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115
        self.namespace: dict[str, Any] = self._shell.user_ns
        sys.path.insert(0, "")  # a kernel imports from the working folder

    def run(self, source: str) -> Failure | None:
        with redirect_stdout(self._nowhere), redirect_stderr(self._nowhere):
            result = self._shell.run_cell(source, store_history=True)
        error = self._shell.undrawn or result.error_before_exec or result.error_in_exec
        self._shell.undrawn = None
        return None if error is None else Failure(type(error).__name__, str(error))


def run_cells(cells: list[str], ipython_dir: str, draw: bool) -> str:
    """Run cells as papermill does, and say where and why they failed, if they did."""
    os.makedirs(ipython_dir, exist_ok=True)
    shell = Shell(ipython_dir, draw=draw)
    if pandas := sys.modules.get("pandas"):  # it took this process for a terminal
        pandas.set_option("display.max_columns", 20)
    for number, source in enumerate(cells, start=1):
        if failure := shell.run(source):
            if failure.name == "SystemExit" and failure.message in ("", "0"):
                break
            first_line = source.strip().partition("\n")[0]
            return f"cell In [{number}] ({first_line}): {failure.name}: {failure.message}"
    return ""
