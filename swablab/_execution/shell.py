"""The IPython shell in which a worker runs cells. It stands in for a Jupyter kernel.

A process has one shell, and cells leave their mark on it. So this is only for a worker's process.
"""

import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from matplotlib.backend_bases import FigureCanvasBase
from traitlets.config import Config

# An exception may quote a whole table, and a reply must stay short.
_LONGEST_MESSAGE = 10_000


class _QuietShell(InteractiveShell):
    display_error: BaseException | None = None

    def showtraceback(self, exc_tuple: Any = None, *others: Any, **options: Any) -> None:
        """Note what could not be displayed. The cell goes on, but papermill counts it a failure."""
        if not exc_tuple or self.display_error:
            return
        _, error, traceback = exc_tuple
        if traceback.tb_frame.f_globals["__name__"] == "IPython.core.formatters":
            self.display_error = error

    def ask_exit(self) -> None:
        """IPython's `exit()` calls this. In a kernel it would end the run, so it is an error."""
        raise SystemExit("the notebook calls exit()")

    def enable_gui(self, gui: Any = None) -> None:
        """`%matplotlib inline` asks for this, and needs nothing of it."""


class Shell:
    """Runs cells, magics included, and shows nothing."""

    def __init__(self, ipython_dir: str, *, draw: bool = False) -> None:
        """IPython keeps its profile in `ipython_dir`, which should be a temporary folder."""
        os.makedirs(ipython_dir, exist_ok=True)
        config = Config({"HistoryManager": {"enabled": False}})
        self._shell = _QuietShell.instance(config=config, ipython_dir=ipython_dir)
        if not draw:  # drawing a figure that nobody will see would be most of the work
            self._shell.display_formatter.active_types = ["text/plain"]  # type: ignore[union-attr]
            FigureCanvasBase.draw_idle = lambda *_, **__: None  # type: ignore[method-assign]
        self._null_device = open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115

        # A kernel imports from the working folder, and pandas shows 20 columns in it.
        sys.path.insert(0, "")
        if "pandas" in sys.modules:
            sys.modules["pandas"].set_option("display.max_columns", 20)

    def run(self, source: str) -> dict[str, Any]:
        with redirect_stdout(self._null_device), redirect_stderr(self._null_device):
            result = self._shell.run_cell(source, store_history=True)  # type: ignore[no-untyped-call]
        error = self._shell.display_error or result.error_before_exec or result.error_in_exec
        self._shell.display_error = None
        if error is None:
            return {"error": None}
        return {"error": [type(error).__name__, str(error)[:_LONGEST_MESSAGE]]}
