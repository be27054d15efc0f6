"""The committed notebooks, results and package files are in step with their sources."""

import ast
import re
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import jupytext
import nbformat
import papermill
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import swabkit
from swablab._notebooks import catalogue, parameters
from swablab._notebooks.scenarios import read_scenario

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PYTHONS = list(SpecifierSet(PROJECT["requires-python"]).filter(f"3.{n}" for n in range(100)))
SOURCES = catalogue.shipped()

each_notebook = pytest.mark.parametrize("name", SOURCES)


def executed(name):
    return nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4)


def inputs(notebook):
    return [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in notebook.cells]


@each_notebook
def test_the_pair_agrees(name):
    source = jupytext.read(SOURCES[name], fmt="py:percent")
    assert inputs(executed(name)) == inputs(source), f"run: make refresh NOTEBOOKS={name}"


@each_notebook
def test_papermill_sees_the_one_parameters_cell(name):
    assert sum("parameters" in (tags or []) for _, _, tags in inputs(executed(name))) == 1
    seen = papermill.inspect_notebook(str(SOURCES[name].with_suffix(".ipynb")))
    defaults = catalogue.defaults(SOURCES[name])
    assert seen.keys() == defaults.keys(), "a second = on a line hides its parameter"
    assert defaults.pop("output_dir") == ""
    assert defaults == catalogue.expected(name)["parameters"]


@each_notebook
def test_it_was_run_top_to_bottom_and_left_no_trace_of_the_machine(name):
    notebook = executed(name)
    nbformat.validate(notebook)
    assert notebook.metadata.keys() == {"kernelspec", "language_info"}
    kept = {"tags", "jupyter", "lines_to_next_cell", "lines_to_end_of_cell_marker"}
    assert all(cell.metadata.keys() <= kept for cell in notebook.cells)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        text = output.get("text") or output.data.get("text/plain", "")
        assert str(ROOT) not in text
        assert not re.search(r"(?<![\w.])(/home/|/Users/|/tmp/|[A-Z]:\\)", text)


def test_every_generated_file_has_exactly_one_source():
    assert {path.stem for path in (ROOT / "notebooks").glob("*.ipynb")} == SOURCES.keys()
    assert {path.name for path in (ROOT / "data/expected").glob("[0-9]*")} == SOURCES.keys()
    for kind, folder, pattern in [
        ("figures", "figures", "*.png"),
        ("tables", "data/expected", "*/*.csv"),
    ]:
        made = [item for name in SOURCES for item in catalogue.expected(name)[kind]]
        assert len(made) == len(set(made))
        assert set(made) == {path.stem for path in (ROOT / folder).glob(pattern)}


def test_scenarios_mean_the_same_to_swabkit_and_to_plain_papermill():
    declared = [item for path in SOURCES.values() for item in catalogue.defaults(path).items()]
    for path in (ROOT / "data/scenarios").glob("*.yaml"):
        ours, theirs = read_scenario(path.stem), papermill.iorw.read_yaml_file(str(path))
        assert ours.keys() <= dict(declared).keys(), path.name
        for name, default in declared:
            if name in ours:
                values = [parameters.coerce(name, read[name], default) for read in (ours, theirs)]
                assert values[0] == values[1], path.name


def ranges(lines):
    return {canonicalize_name(item.name): item.specifier for item in map(Requirement, lines)}


def test_the_conda_environment_is_in_step():
    python, *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    (calamine,) = (line for line in PROJECT["dependencies"] if line.startswith("python-calamine"))
    assert ranges([*conda, calamine]) == ranges(["pip", *PROJECT["dependencies"]])
    assert python.removeprefix("python=") in PYTHONS, "Binder reads only python=3.x"
    assert pip == {"pip": [calamine, "--editable ."]}


def test_binder_takes_the_locked_versions():
    python, _, pip = yaml.safe_load((ROOT / "binder/environment.yml").read_bytes())["dependencies"]
    assert python.removeprefix("python=") in PYTHONS
    assert pip == {"pip": ["--constraint ../requirements.lock", "--editable .."]}


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == swabkit.__version__


def test_the_command_has_the_packages_version(command):
    assert command("--version") == (0, f"swabkit {swabkit.__version__}\n")


def test_the_set_up_takes_the_pythons_that_pip_does():
    # `make lock` checks that the lock has wheels for each of them.
    assert set(runpy.run_path(str(ROOT / "run.py"))["VERSIONS"]) == set(PYTHONS)


def test_the_lock_is_in_step_and_holds_only_names_and_versions():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in lines)
    locked = {name: next(iter(pin)).version for name, pin in ranges(lines).items()}
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for name, allowed in ranges(PROJECT["dependencies"] + extras).items():
        assert name in locked, "run: make lock"
        assert locked[name] in allowed, "run: make lock"


def test_whatever_is_imported_is_declared():
    imported = set()
    for path in [*ROOT.glob("swab*/**/*.py"), *ROOT.glob("notebooks/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    providers, declared = packages_distributions(), ranges(PROJECT["dependencies"]).keys()
    undeclared = {
        module
        for module in imported - sys.stdlib_module_names - {"swabkit", "swablab", "swabplan"}
        if not declared & set(map(canonicalize_name, providers.get(module, [])))
    }
    assert not undeclared, "add to pyproject.toml and environment.yml, then run: make lock"
