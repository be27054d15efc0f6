"""What runs beside a student's code: it runs the cells, and reports the answers as JSON.

It holds no key and judges nothing. A kernel is sent this file's text, so it needs no swabkit.
"""

import ast
import builtins
import json
import os
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any, cast

_CHECK = "_swabkit_check"
_LONGEST_TEXT = 200
_LONGEST_LIST = 1000
_LARGEST_FILE = 100_000_000  # bytes


def plain(value: Any, depth: int = 0) -> Any:
    """An answer as None, a truth value, a float, a short text, or lists of these.

    A list, array or table of one item, such as `fsolve` returns, stands for that item.
    """
    import numpy as np

    with suppress(Exception):
        if hasattr(value, "__array__") and np.size(value) <= _LONGEST_LIST:
            value = np.asanyarray(value).tolist()
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, str):
            return value[:_LONGEST_TEXT]
        if isinstance(value, list | tuple) and len(value) <= _LONGEST_LIST and depth < 3:
            items = [plain(item, depth + 1) for item in value]
            return items[0] if len(items) == 1 else items
        return float(value)
    return f"<{type(value).__name__:.{_LONGEST_TEXT}}>"


def packed(value: Any) -> Any:
    """A trial's arguments as JSON can hold them, with whole numbers kept whole."""
    if hasattr(value, "dist"):
        named = {name: packed(item) for name, item in value.kwds.items()}
        return {"distribution": value.dist.name, "args": packed(value.args), "kwds": named}
    if isinstance(value, list | tuple):
        return [packed(item) for item in value]
    if hasattr(value, "tolist"):
        return {"array": value.tolist()} if value.ndim else value.tolist()
    if value is None or isinstance(value, int | float | str):
        return value
    raise ValueError(f"a trial cannot hold {value!r:.60}. Use numbers, lists or distributions.")


def unpacked(value: Any) -> Any:
    import numpy as np
    from scipy import stats

    if isinstance(value, dict) and "array" in value:
        return np.array(value["array"])
    if isinstance(value, dict):
        return getattr(stats, value["distribution"])(*value["args"], **value["kwds"])
    return [unpacked(item) for item in value] if isinstance(value, list) else value


class Collector(ast.NodeTransformer):
    """Takes over each call of a check, whatever the notebook has made of `run.check`."""

    def __init__(self, trials: dict[str, list[Any]]) -> None:
        """`trials` has, for every label, the packed arguments on which to try a function."""
        from IPython.core.getipython import get_ipython

        self.shell = cast(Any, get_ipython())
        self.trials = trials
        self.answers: list[tuple[str, dict[str, Any]]] = []
        self.nowhere = open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115
        self.shell.ast_transformers.append(self)
        self.shell.display_pub.publish = lambda *_, **__: None
        self.shell.showtraceback = lambda *_, **__: None
        self.shell.ask_exit = sys.exit
        setattr(builtins, _CHECK, self.check)
        with suppress(ImportError):  # for a check that is called under another name
            from swablab.assignment import Assignment

            setattr(Assignment, "check", staticmethod(self.check))  # noqa: B010
        with suppress(ImportError, ValueError):  # Windows has no such limits
            import resource

            resource.setrlimit(resource.RLIMIT_FSIZE, (_LARGEST_FILE, _LARGEST_FILE))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def visit_Call(self, node: ast.Call) -> ast.AST:
        name = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
        label = node.args[0].value if node.args and isinstance(node.args[0], ast.Constant) else None
        if name == "check" and label in self.trials:
            node.func = ast.copy_location(ast.Name(_CHECK, ast.Load()), node.func)
        return self.generic_visit(node)

    def check(self, label: str, answer: Any) -> None:
        if label not in self.trials or answer is None:
            return
        if not (self.trials[label] and callable(answer)):
            self.answers.append((label, {"value": plain(answer)}))
            return
        results = []
        try:
            for trial in self.trials[label]:
                results.append(plain(answer(*unpacked(trial))))
        except (Exception, SystemExit) as error:
            self.answers.append((label, {"results": results, "error": _described(error)}))
            return
        if any(result is not None for result in results):
            self.answers.append((label, {"results": results}))

    def run(self, source: str) -> str:
        """Run a cell, and report its answers and its error."""
        self.answers = []
        with redirect_stdout(self.nowhere), redirect_stderr(self.nowhere):
            result = self.shell.run_cell(source, silent=True)
        error = result.error_before_exec or result.error_in_exec
        said = "" if result.success else ": ".join(_described(error))
        return json.dumps({"answers": self.answers[-_LONGEST_LIST:], "error": said})


def _described(error: BaseException) -> list[str]:
    return [type(error).__name__, str(error)[:_LONGEST_TEXT]]
