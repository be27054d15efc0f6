"""The commands and links in the README and docs. Their Python examples run as doctests."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

import swabkit
from swablab import _keys
from swabplan import plan, read_demand

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/[!.]*.md"))]


def shell_blocks(page):
    return re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)


def shell(script, folder):
    """Run the lines with no shell, and so only what PowerShell and Unix shells both understand."""
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1", "PYTHONIOENCODING": "utf-8"}
    printed = ""
    for line in script.splitlines():
        match shlex.split(line, comments=True):
            case ["echo", text, ">" | ">>" as redirection, file]:
                with open(folder / file, "w" if redirection == ">" else "a") as stream:
                    print(text, file=stream)
            case ["swabkit", *arguments]:
                words = [sys.executable, "-m", "swabkit", *arguments]
                done = subprocess.run(words, cwd=folder, env=environment, capture_output=True)
                assert done.returncode == 0, done.stderr
                printed += done.stdout.decode()
            case _:
                pytest.fail(f"This line may not work on Windows: {line}")
    return printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_that_needs_a_unix_shell_shows_the_form_for_windows_too(page):
    text = page.read_text(encoding="utf-8")
    lines = [line for block in shell_blocks(page) for line in block.splitlines()]
    assert [line for line in lines if re.search(r"#|printf|\\$|<<|\$\(|\| ", line)] == []
    if any(line.startswith(("make ", "source ")) for line in lines):
        assert "py run.py" in text


def test_no_page_installs_by_a_name_that_we_do_not_own_or_an_old_version():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert re.findall(r"(?<!Do not run `)pip install (?:--?\w+ )*swabkit(?!-\d)", text) == []
    assert set(re.findall(r"swabkit-([\d.]+)-py3", text)) == {swabkit.__version__}


def test_the_readmes_two_commands_are_what_ci_runs():
    for line in shell_blocks("README.md")[0].splitlines():
        command = shlex.join(shlex.split(line, comments=True))
        assert command in (ROOT / ".ci/run").read_text().splitlines()


def test_the_readmes_three_uses_work_when_pasted_in_an_empty_folder(tmp_path):
    _, rerun, hand_out, homework, reproduce = shell_blocks("README.md")
    shell(rerun, tmp_path)
    smaller = json.loads((tmp_path / "tighter/results/04_random_capacity.json").read_bytes())
    assert smaller["parameters"]["tight_capacity_mean"] == 2e7

    shell(hand_out + homework, tmp_path)
    copies = sorted((tmp_path / "class").glob("*.ipynb"))
    assert [path.name for path in copies] == sorted(p.name for p in ROOT.glob("notebooks/*.ipynb"))
    assert not any('"solution"' in path.read_text(encoding="utf-8") for path in copies)
    marks = pd.read_csv(tmp_path / "marks.csv", dtype={"id": str}).set_index("id")
    assert marks["total"].to_dict() == {"00417": 2, "00418": 2}

    shell(reproduce, tmp_path)
    costs = pd.read_csv(tmp_path / "mine/results.csv").set_index("order_cost")["cost"]
    assert costs[2e4] < costs[5e4] < costs[8e4]
    assert costs[5e4] < smaller["numbers"]["cost"]


def test_the_planners_first_example_prints_the_plan(tmp_path):
    said = shell(shell_blocks("docs/planning.md")[0], tmp_path)
    history = read_demand(ROOT / "data/synthetic_demand.csv")
    made = plan(history, 14, order_cost=500, holding_cost=0.5 / 365, fill_rate=0.99)
    assert f"{made.order_quantity:,.0f}" in said
    assert f"{made.reorder_point:,.0f}" in said


def test_a_lecturers_week_runs_from_the_copies_to_the_marks(tmp_path):
    (own,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/teaching.md").read_text("utf-8"), re.S
    )
    (tmp_path / "mine.py").write_text(own)
    week = "".join(shell_blocks("docs/teaching.md"))
    shell(f"{week}swabkit grade week2 week2/keys --out own.csv", tmp_path)
    assert "\n00417,1,1,1,3,\n" in (tmp_path / "marks.csv").read_text()
    assert (tmp_path / "own.csv").read_text().startswith("id,4.3,cycle,total,notes\n00417,1,1,2,\n")
    question = nbformat.read(tmp_path / "week2/students/00417.ipynb", as_version=4).cells[-2]
    assert re.search(r"uses [\d.]+ kits a day, and orders \d+ at a time", question.source)


def test_the_sweep_of_model_4_shows_what_the_docs_say(tmp_path):
    (sweep,) = (block for block in shell_blocks("docs/reproducing.md") if "swabkit sweep" in block)
    shell(sweep, tmp_path)
    results = pd.read_csv(tmp_path / "sweep/results.csv")
    results = results[
        ["demand_spread", "tight_capacity_mean", "reorder_point", "order_quantity", "cost"]
    ]
    spread, capacity = (results.groupby(name).mean() for name in results.columns[:2])
    by_spread, by_capacity = (means.max() / means.min() for means in (spread, capacity))
    assert by_spread.reorder_point > 1.3 > 1.05 > by_capacity.reorder_point
    for name in "order_quantity", "cost":
        assert by_capacity[name] > 1.3 > 1.05 > by_spread[name]


@pytest.mark.parametrize(
    "page", [*PAGES, *sorted(ROOT.glob("notebooks/*.py"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(
        r'(?:\]\(|src=")(?!https?:|#)([\w./-]+\.\w+)', page.read_text(encoding="utf-8")
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_guide_marks_just_the_homework_that_cannot_be_assigned():
    lines = re.findall(r"^Homework: .*", (ROOT / "docs/teaching.md").read_text("utf-8"), re.M)
    marked = dict(re.findall(r"(\d+\.\d+)(†?)", " ".join(lines)))
    assert {label for label in marked if not marked[label]} == marked.keys() & _keys.questions()
    assert len(marked) > 30
