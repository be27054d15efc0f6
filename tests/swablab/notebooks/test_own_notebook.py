"""A lecturer's own notebook calls `start`: by hand, under papermill and under `reproduce`."""

import json
import subprocess
import sys
from pathlib import Path

import jupytext
import pytest
from jupyter_client.manager import run_kernel

from swablab.notebook import start

PARAMETERS = 'rate: float = 2.0\nshow = True\nlimit = None\noutput_dir = ""'
START = 'from swablab.notebook import start\nrun = start("Week 3: queues/stock", globals())'
LECTURE = f"""# %%
import math

# %% tags=["parameters"]
{PARAMETERS}

# %%
{START}
run.record(double=2 * rate)
"""


pytestmark = pytest.mark.usefixtures("project")


def after(*cells):
    """The namespace of a kernel that has run these cells."""
    namespace = {"_ih": ["", *cells]}
    for cell in cells:
        exec(cell, namespace)
    return namespace


def test_the_parameters_are_those_of_its_own_cell():
    run = start("lecture", after("other = 1", PARAMETERS, "more = 2"))
    assert run.parameters == {"rate": 2.0, "show": True, "limit": None, "output_dir": ""}
    assert run.is_default


def test_a_script_has_its_plain_variables_for_parameters():
    run = start("lecture", {"__name__": "__main__", "json": json, "rate": 2, "output_dir": ""})
    assert run.parameters == {"rate": 2, "output_dir": ""}


@pytest.mark.parametrize(
    ("line", "name", "value"), [("show = 'no'", "show", False), ("limit = 5", "limit", 5)]
)
def test_an_injected_value_is_not_the_default(line, name, value):
    run = start("lecture", after(PARAMETERS, f"# Parameters\n{line}"))
    assert (run.parameters[name], run.is_default) == (value, False)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([PARAMETERS, "# Parameters\nrtae = 3"], "unknown parameter 'rtae'. Did you mean rate"),
        ([PARAMETERS, "# Parameters\nrate = 'x'"], "parameter rate must be a finite number"),
        ([f"{PARAMETERS}\nyear = 365 * rate", "# Parameters\nrate = 3"], "would miss the new"),
        (["# Parameters\nrate = 3", "import math", PARAMETERS], 'the tag "parameters"'),
    ],
)
def test_what_papermill_would_get_wrong_in_silence_is_refused(cells, message):
    with pytest.raises(ValueError, match=message):
        start("lecture", after(*cells))


def test_a_copy_under_a_new_name_is_default_only_with_the_shipped_values():
    copy = 'side = {}\nseed = 7\ndraw = True\nmine = 1\noutput_dir = ""'
    assert start("lecture", after(copy.format(3.0))).is_default
    assert not start("lecture", after(copy.format(4.0))).is_default


def test_a_person_may_edit_and_rerun_a_cell_that_looks_like_papermills(monkeypatch):
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")
    first = '# Parameters\nrate = 2\noutput_dir = ""'
    second = first.replace("rate = 2", "rate = 2.5\nadded = 1")
    check = 'assert run.parameters == {"rate": 2.5, "added": 1, "output_dir": ""}'
    with run_kernel(kernel_name="python3") as kernel:
        for cell in first, second, START, check:
            # JupyterLab's requests allow input, and papermill's do not.
            reply = kernel.execute(cell, allow_stdin=True, reply=True, timeout=120)
            assert reply["content"]["status"] == "ok", reply["content"]


def test_plain_papermill_runs_it():
    notebook = jupytext.reads(LECTURE, "py:percent")
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    jupytext.write(notebook, "lecture.ipynb")
    words = ["lecture.ipynb", "out.ipynb", "-p", "show", "false", "-p", "output_dir", "out"]
    subprocess.run([sys.executable, "-m", "papermill", *words], check=True)
    (results,) = Path("out/results").iterdir()
    assert json.loads(results.read_bytes())["parameters"]["show"] is False


def test_reproduce_runs_it_and_compares_it_with_nothing(command):
    Path("lecture.py").write_text(LECTURE)
    status, said = command("reproduce", "lecture.py", "-p", "rate", "4")
    assert status == 0, said
    assert "notebooks of your own have no committed results: lecture" in said
    (results,) = Path("build/results").iterdir()
    assert json.loads(results.read_bytes())["numbers"] == {"double": 8.0}
    assert "Did you mean rate?" in command("reproduce", "lecture.py", "-p", "rtae", "4")[1]
