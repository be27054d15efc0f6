"""Rebuild the committed notebooks, figures and expected results from the .py sources.

`make refresh` runs this. A notebook touches only its own files, so different notebooks can be
refreshed at once.
"""

import argparse
import hashlib
import json
import os
import signal
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode

from swabkit._shipped import notebooks_dir
from swabkit.support import on_stop, write_atomic
from swablab._execution.papermill_run import METADATA, ExecutionResult, execute_notebooks
from swablab._files.ipynb import ipynb_text
from swablab._files.records import write_json
from swablab._notebooks import catalogue
from swablab._notebooks.aliases import read_aliases, source_names

# The last two let jupytext write the .py again to the letter. If it cannot, JupyterLab refuses a
# pair whose .ipynb is the newer file, as it may be after a clone or unzipping.
KEPT_METADATA = ("tags", "lines_to_next_cell", "lines_to_end_of_cell_marker")
# Hexadecimal digits: enough that two cells of one notebook will not share an id.
CELL_ID_LENGTH = 12


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", metavar="NOTEBOOK", help="default: all")
    try:
        paths = catalogue.select(parser.parse_args().notebooks)
        for path in paths:
            _check_source(path)
    except ValueError as error:
        parser.error(str(error))
    os.environ["_SWABKIT_REFRESHING"] = "1"
    with (
        on_stop(signal.default_int_handler),
        TemporaryDirectory() as staging,
        execute_notebooks({path: {} for path in paths}, Path(staging)) as executions,
    ):
        refreshed = [_save(execution) for execution in executions]
    return 0 if all(refreshed) else 1


def _check_source(path: Path) -> None:
    for name, default in catalogue.defaults(path).items():
        if default is None:
            raise ValueError(
                f"parameter {name} of {path.name} is not a plain number, text, True, "
                "False or list. Work out other values in a later cell."
            )
    if path.parent != notebooks_dir() or path.suffix != ".py":
        raise ValueError(f"{path} is not one of the sources in {notebooks_dir()}.")


def _find_error(execution: ExecutionResult) -> str | None:
    """Why a run must not become the committed one, if there is a reason."""
    if execution.failure:
        return execution.failure.describe()
    results = execution.folder / "results" / f"{execution.name}.json"
    if not results.is_file():
        return f'it must call start("{execution.name}", globals()).'
    aliases = read_aliases(execution.name)
    recorded = json.loads(results.read_bytes())["numbers"].keys() - aliases.keys()
    for alias, sources in aliases.items():
        for source in source_names(sources):
            if source not in recorded:
                return f"its alias {alias} needs {source}, which is not recorded or is an alias."
    for cell in execution.notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                return f"cell In [{cell.execution_count}] wrote to stderr:\n{output.text}"
    return None


def _save(execution: ExecutionResult) -> bool:
    """Write a run's notebook and results, or say why not. Return whether they were written."""
    if error := _find_error(execution):
        print(f"{execution.name} is not refreshed: {error}", file=sys.stderr)
        if not execution.lacks_data:
            _print_traceback(execution.notebook)
        return False
    _write_results(execution)
    source = execution.path
    paired = source.with_suffix(".ipynb")
    write_atomic(paired, ipynb_text(_normalise(execution.notebook)))
    # Jupytext takes an .ipynb that is newer than its source for a conflicting edit.
    os.utime(paired, ns=(source.stat().st_atime_ns, source.stat().st_mtime_ns))
    print(f"{execution.name} refreshed in {execution.seconds:.1f} s", flush=True)
    return True


def _print_traceback(notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            for line in output.get("traceback", []):
                print(line, file=sys.stderr)


def _write_results(execution: ExecutionResult) -> None:
    old = catalogue.expected(execution.name)
    new = json.loads((execution.folder / "results" / f"{execution.name}.json").read_bytes())
    del new["format_version"]  # the committed results always go with the code beside them
    expected = catalogue.expected_dir(execution.name)
    for kind, suffix, folder in (
        ("tables", "csv", expected),
        ("figures", "png", notebooks_dir().parent / "figures"),
    ):
        for name in new[kind]:
            content = (execution.folder / kind / f"{name}.{suffix}").read_bytes()
            write_atomic(folder / f"{name}.{suffix}", content)
        for name in set(old.get(kind, [])) - set(new[kind]):
            if kind == "tables" or not _drawn_by_another(name, execution.name):
                (folder / f"{name}.{suffix}").unlink(missing_ok=True)
    # The time only orders the queue, so a small change is not worth a line in a diff.
    seconds = old.get("seconds", 0)
    if not seconds / 2 < execution.seconds < seconds * 2:
        seconds = max(1, round(execution.seconds))
    write_json(expected / "results.json", {"seconds": seconds, **new})


def _drawn_by_another(figure: str, notebook: str) -> bool:
    others = catalogue.shipped().keys() - {notebook}
    return any(figure in catalogue.expected(name).get("figures", []) for name in others)


def _normalise(executed: NotebookNode) -> NotebookNode:
    """The notebook without what differs between two runs: ids, times, paths and widgets."""
    cells = [cell for cell in executed.cells if "injected-parameters" not in cell.metadata.tags]
    seen: Counter[str] = Counter()
    count = 0
    for cell in cells:
        seen[cell.source] += 1
        digest = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()
        cell.id = digest[:CELL_ID_LENGTH]
        cell.metadata = {key: value for key, value in cell.metadata.items() if key in KEPT_METADATA}
        if not cell.metadata.tags:
            del cell.metadata["tags"]
        if cell.cell_type != "code":
            continue
        if catalogue.has_tag(cell, "bookkeeping"):
            cell.metadata["jupyter"] = {"source_hidden": True}  # JupyterLab shows it folded
        count += 1
        cell.execution_count = count
        cell.outputs = _normalised_outputs(cell)
    return nbformat.v4.new_notebook(cells=cells, metadata=nbformat.from_dict(METADATA))


def _normalised_outputs(cell: NotebookNode) -> list[NotebookNode]:
    outputs: list[NotebookNode] = []
    for output in cell.outputs:
        if "execution_count" in output:
            output.execution_count = cell.execution_count
        # A widget is dead without its kernel, and its text stand-in can hold memory addresses.
        if "application/vnd.jupyter.widget-view+json" in output.get("data", {}):
            continue
        # Where the kernel cuts printed text into pieces is a matter of timing.
        if outputs and output.output_type == outputs[-1].output_type == "stream":
            outputs[-1].text += output.text
        else:
            outputs.append(output)
    return outputs


if __name__ == "__main__":
    sys.exit(main())
