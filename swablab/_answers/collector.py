"""What runs beside a student's code: it runs the cells, and reports the answers as plain values.

It holds no key and judges nothing. A lecturer's own kernel is sent this file's text, since it may
have another release of swabkit. So this file must import nothing from swabkit.
"""

import ast
import asyncio
import builtins
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any

_CHECK_NAME = "_swabkit_check"
# No real answer comes near these limits. They keep a stray table or a runaway loop from filling
# the lecturer's memory or disk.
_LONGEST_TEXT = 200
_LONGEST_LIST = 1000
_DEEPEST_LIST = 3
_LARGEST_FILE = 100_000_000  # bytes


def simplify_answer(value: Any, depth: int = 0) -> Any:
    """An answer as None, a truth value, a float, a short text, or lists of these.

    A list, array or table of one item, such as `fsolve` returns, stands for that item. Anything
    else becomes the name of its type.
    """
    import numpy as np

    with suppress(Exception):
        if hasattr(value, "__array__") and np.size(value) <= _LONGEST_LIST:
            value = np.asanyarray(value).tolist()
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, str):
            return value[:_LONGEST_TEXT]
        is_list = isinstance(value, list | tuple)
        if is_list and len(value) <= _LONGEST_LIST and depth < _DEEPEST_LIST:
            items = [simplify_answer(item, depth + 1) for item in value]
            return items[0] if len(items) == 1 else items
        return float(value)
    return f"<{type(value).__name__[:_LONGEST_TEXT]}>"


def encode_arguments(value: Any) -> Any:
    """A trial's arguments as JSON can hold them, with whole numbers kept whole."""
    if hasattr(value, "dist"):
        return {
            "distribution": value.dist.name,
            "args": encode_arguments(value.args),
            "kwds": {name: encode_arguments(item) for name, item in value.kwds.items()},
        }
    if isinstance(value, list | tuple):
        return [encode_arguments(item) for item in value]
    if hasattr(value, "tolist"):
        return {"array": value.tolist()} if value.ndim else value.tolist()
    if value is None or isinstance(value, int | float | str):
        return value
    raise ValueError(f"a trial cannot hold {value!r:.60}. Use numbers, lists or distributions.")


def decode_arguments(value: Any) -> Any:
    import numpy as np
    from scipy import stats

    if isinstance(value, list):
        return [decode_arguments(item) for item in value]
    if isinstance(value, dict) and "array" in value:
        return np.array(value["array"])
    if isinstance(value, dict):
        return getattr(stats, value["distribution"])(*value["args"], **value["kwds"])
    return value


class Collector(ast.NodeTransformer):
    """Takes over each call of a check, whatever the notebook has made of `run.check`."""

    def __init__(self, trials: dict[str, list[Any]]) -> None:
        """`trials` has, for every label, the encoded arguments on which to try a function."""
        self._trials = trials
        self._answers: list[tuple[str, dict[str, Any]]] = []
        self._null_device = open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115

        self._shell = sys.modules["IPython"].get_ipython()
        self._shell.display_pub.publish = lambda *_, **__: None
        self._shell.showtraceback = lambda *_, **__: None
        self._shell.ask_exit = sys.exit
        if hasattr(self._shell, "kernel"):
            self._shell.loop_runner = _await_in_thread
        self._shell.ast_transformers.append(self)
        setattr(builtins, _CHECK_NAME, self.check)
        if "swablab.assignment" in sys.modules:  # for a check that is called under another name
            sys.modules["swablab.assignment"].Assignment.check = staticmethod(self.check)
        _limit_file_sizes()

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """Turn `run.check("3.1", ...)` and `check("3.1", ...)` into a call of our own check."""
        name = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
        if name == "check" and node.args:
            label = node.args[0]
            if isinstance(label, ast.Constant) and label.value in self._trials:
                node.func = ast.copy_location(ast.Name(_CHECK_NAME, ast.Load()), node.func)
        return self.generic_visit(node)

    def check(self, label: str, answer: Any) -> None:
        """Note an answer's value; or a function's results, up to the first trial that fails."""
        if label not in self._trials or answer is None:
            return
        if not (self._trials[label] and callable(answer)):
            self._answers.append((label, {"value": simplify_answer(answer)}))
            return
        results = []
        try:
            for trial in self._trials[label]:
                results.append(simplify_answer(answer(*decode_arguments(trial))))
        except (Exception, SystemExit) as error:
            self._answers.append((label, {"results": results, "error": _name_and_message(error)}))
            return
        if any(result is not None for result in results):
            self._answers.append((label, {"results": results}))

    def run(self, source: str) -> dict[str, Any]:
        """Run a cell, and report its answers and its error."""
        self._answers = []
        with redirect_stdout(self._null_device), redirect_stderr(self._null_device):
            result = self._shell.run_cell(source, silent=True)
        error = None
        if not result.success:
            error = _name_and_message(result.error_before_exec or result.error_in_exec)
        return {"answers": self._answers[-_LONGEST_LIST:], "error": error}


def _await_in_thread(coroutine: Any) -> Any:
    """Run a cell that has a top-level `await`. A kernel's own event loop is busy running us."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def _limit_file_sizes() -> None:
    if sys.platform != "win32":  # which has no such limits
        import resource

        with suppress(ValueError):  # a lower limit is already set
            resource.setrlimit(resource.RLIMIT_FSIZE, (_LARGEST_FILE, _LARGEST_FILE))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _name_and_message(error: BaseException) -> list[str]:
    return [type(error).__name__, str(error)[:_LONGEST_TEXT]]
