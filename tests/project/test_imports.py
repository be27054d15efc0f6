"""Imports point one way. The contracts are in pyproject.toml."""

import ast
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def lint_imports(folder):
    command = shutil.which("lint-imports", path=Path(sys.executable).parent)
    return subprocess.run([command, "--no-cache"], cwd=folder, capture_output=True)


def test_the_contracts_are_kept():
    done = lint_imports(ROOT)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_an_import_the_wrong_way_is_found(tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for package in "swabkit", "swablab", "swabplan":
        shutil.copytree(ROOT / package, tmp_path / package)
    strays = {
        "swabkit": ["swabplan"],
        "swablab": [
            "swabkit._exact.cost",
            "swabkit.distributions._base",
            "swabplan.reading._cells",
        ],
        "swabplan": ["swablab.paper", "papermill", "swabkit._inputs.checks"],
    }
    for package, modules in strays.items():
        (tmp_path / package / "_stray.py").write_text("".join(f"import {m}\n" for m in modules))
    done = lint_imports(tmp_path)
    assert done.returncode == 1
    for package, modules in strays.items():
        for module in modules:
            assert f"{package}._stray -> {module} ".encode() in done.stdout


def test_the_other_packages_and_the_notebooks_take_only_names_that_swabkit_lists():
    """import-linter sees modules. This sees the names that are taken from them."""
    for pattern in "swablab/**/*.py", "swabplan/**/*.py", "notebooks/**/*.py":
        for path in ROOT.glob(pattern):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("swabkit"):
                    listed = {*import_module(node.module).__all__, "models"}
                    assert {alias.name for alias in node.names} <= listed, path


def test_solving_loads_only_numpy_and_scipy():
    code = (
        "import sys, swabkit; "
        "swabkit.solve(swabkit.Problem(demand_rate=1, order_cost=1, holding_cost=1, capacity=1)); "
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"swablab", "swabplan", "pandas", "matplotlib", "yaml"} & set(loaded)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("swabkit.notebook", "swablab.notebook"),
        ("swabkit.paper", "swablab.paper"),
        ("swabkit.paper.drawing", "swablab.paper.drawing"),
        ("swabkit.paper.examples", "swablab.paper.examples"),
        ("swabkit.planning", "swabplan"),
        ("swabkit.planning.reading", "swabplan.reading"),
    ],
)
def test_a_released_path_gives_the_same_objects(old, new):
    old, new = import_module(old), import_module(new)
    assert all(getattr(old, name) is getattr(new, name) for name in old.__all__)


def test_the_released_module_of_the_command_still_runs_it(tmp_path):
    from swabkit.reproduce import reproduce

    assert reproduce(["0"], out=tmp_path, parameters={}, scenarios=[], download=False) == 0
    assert (tmp_path / "notebooks/00_start.ipynb").exists()


def test_a_warning_points_at_the_caller_through_every_package(tmp_path):
    import swabkit

    (tmp_path / "use.csv").write_text("A title\ndate,used\n2024-01-01,1\n2024-01-02,2\n")
    with pytest.warns(UserWarning, match="Skipped|capacity") as caught:  # noqa: PT031
        swabkit.read_demand(tmp_path / "use.csv")
        swabkit.plan(
            [5.0, 6.0] * 50, 7, order_cost=1, holding_cost=1, fill_rate=0.9, capacity=[9, 11]
        )
    assert {warning.filename for warning in caught} == {__file__}
