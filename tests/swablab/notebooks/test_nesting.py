"""A file or value that is nested too deeply, or swollen by YAML's aliases, gets one line."""

import json
from pathlib import Path

import pytest

from swablab._notebooks.parameters import coerce


def nested(depth):
    return "[" * depth + "]" * depth


def aliases():
    """Twelve short lists that stand for a trillion values."""
    lists = ["&n0 [1]", *(f"&n{n + 1} [{', '.join([f'*n{n}'] * 10)}]" for n in range(12))]
    return f"[{', '.join(lists)}]"


@pytest.fixture
def refused(project, command):
    def run(*words):
        status, said = command("reproduce", *words)
        assert (status, said.count("\n")) == (2, 1), said[-500:]
        assert len(said) < 500
        return said

    return run


@pytest.mark.parametrize(
    "value",
    [nested(2), nested(5000), "{a: " * 5000, "\n" + "- " * 5000, aliases(), "&self [*self]"],
    ids=["shallow", "lists", "mappings", "dashes", "aliases", "circular"],
)
def test_a_scenario(refused, value):
    Path("deep.yaml").write_text(f"side: {value}\n")
    assert "nested" in refused("-f", "deep.yaml")


@pytest.mark.parametrize("default", [[1.0], [True], ["a"], [], 1.0, True])
def test_a_parameter(default):
    swollen = [1]
    for _ in range(12):
        swollen = [swollen] * 10  # as plain papermill reads aliases
    for value in nested(5000), f"[{aliases()}]", "&self [*self]", swollen:
        with pytest.raises(ValueError, match="parameter sizes must be") as error:
            coerce("sizes", value, default)
        assert len(str(error.value)) < 500


def test_a_manifest(refused):
    Path("build").mkdir()
    Path("build/manifest.json").write_text(nested(100_000))
    assert "manifest.json is not a manifest" in refused()


@pytest.mark.parametrize("depth", [600, 100_000])
def test_a_notebooks_metadata(refused, project, depth):
    notebook = json.loads((project.notebooks / "01_square.ipynb").read_bytes())
    notebook["cells"][0]["metadata"]["deep"] = "HERE"
    Path("deep.ipynb").write_text(json.dumps(notebook).replace('"HERE"', nested(depth)))
    assert "deep.ipynb is not a notebook: it is nested too deeply" in refused("deep.ipynb")


@pytest.mark.parametrize("value", [nested(5000), "-" * 50_000 + "1"], ids=["lists", "signs"])
def test_a_parameters_cell(refused, value):
    Path("deep.py").write_text(f'# %% tags=["parameters"]\noutput_dir = ""\nside = {value}\n')
    assert "cannot read the parameters of" in refused("deep.py")
