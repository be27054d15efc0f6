"""JupyterLab in headless Chromium, on loopback: `make test-browser`."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from swabkit import cli
from swablab import _keys
from swablab._execution.papermill_run import METADATA
from swablab._notebooks import catalogue

SCREENSHOTS = Path(__file__).parents[2] / "build" / "screenshots"
# JupyterLab does not look for news or updates.
LAB = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
# A lecturer's first cell, run again after an edit, under the heading that papermill also uses.
LECTURE = [
    '# Parameters\nrate = 2\noutput_dir = ""',
    '# Parameters\nrate = 2.5\nweeks = 3\noutput_dir = ""',
    'from swablab.notebook import start\nstart("lecture", globals()).parameters',
]
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The address of a notebook, in a JupyterLab that serves a fresh copy of them all."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    assert cli.main(["notebooks", str(home / "copy")]) == 0
    for name in catalogue.shipped():  # the committed outputs are what a reader first sees
        shutil.copy(catalogue.shipped()[name].with_suffix(".ipynb"), home / "copy")
    (home / "roster.csv").write_text("id\n00417\n")
    words = [str(home / "roster.csv"), *_keys.questions(), "--out", str(home / "copy/week")]
    assert cli.main(["assign", *words]) == 0
    lecture = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, LECTURE)])
    lecture.metadata = nbformat.from_dict(METADATA)
    nbformat.write(lecture, home / "copy/lecture.ipynb")
    for name, values in SETTINGS.items():
        file = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    folders = {f"JUPYTER_{kind}_DIR": str(home / kind.lower()) for kind in ("CONFIG", "RUNTIME")}
    command = [sys.executable, "-m", "jupyterlab", *LAB, f"--IdentityProvider.token={token}"]
    with (home / "log.txt").open("w") as log:
        server = subprocess.Popen(command, cwd=home / "copy", env=os.environ | folders, stderr=log)
    try:
        for _ in range(600):
            if "is running at" in (home / "log.txt").read_text() or server.poll() is not None:
                break
            time.sleep(0.1)
        address = json.loads(next(home.glob("runtime/jpserver-*.json")).read_text())["url"]
        yield lambda name: f"{address}doc/tree/{name}.ipynb?reset&token={token}"
    finally:
        server.terminate()
        server.wait(30)


def run_all(page, address):
    page.goto(address)
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.locator(".lm-MenuBar-itemLabel", has_text="Run").click()
    page.locator('.lm-Menu-item[data-command="runmenu:run-all"]').click()


def test_a_lecturers_own_notebook_starts(lab, page):
    run_all(page, lab("lecture"))
    shown = "{'rate': 2.5, 'weeks': 3, 'output_dir': ''}"
    expect(page.locator(".jp-OutputArea-output")).to_have_text(shown)


def test_the_explorer_follows_a_slider_and_explains_a_dead_end(lab, page):
    run_all(page, lab("14_explorer"))
    advice, picture = page.locator(".widget-html-content"), page.locator("img.widget-image")
    expect(advice).to_contain_text("Order")
    before = advice.text_content(), picture.get_attribute("src")

    def drag(name, by):
        slider = page.locator(".widget-slider", has=page.get_by_text(name, exact=True))
        handle = slider.locator(".noUi-handle")
        handle.hover()
        page.mouse.down()
        box = handle.bounding_box()
        page.mouse.move(box["x"] + by, box["y"], steps=4)
        page.mouse.up()

    drag("order cost", 30)
    expect(advice).not_to_have_text(before[0])
    expect(picture).not_to_have_attribute("src", before[1])
    sizes = [int(t.split()[1].replace(",", "")) for t in (before[0], advice.text_content())]
    assert sizes[1] > sizes[0]
    picture.scroll_into_view_if_needed()
    page.screenshot(path=SCREENSHOTS / "explorer.png")

    drag("backorder cost", -250)
    expect(advice).to_contain_text("must be at least")
    expect(page.get_by_text("Traceback")).to_have_count(0)


@pytest.mark.parametrize("name", catalogue.shipped())
def test_formulas_render(lab, page, name):
    page.goto(lab(name))
    text = page.locator(".jp-MarkdownCell .jp-RenderedMarkdown")
    expect(text.first).to_be_visible()
    expect(page.get_by_text("| Idle")).to_be_visible()
    expect(text.filter(has_text="$")).to_have_count(0)
    expect(page.locator("mjx-merror")).to_have_count(0)
    height = page.locator(".jp-WindowedPanel-outer").evaluate("panel => panel.scrollHeight")
    page.set_viewport_size({"width": 1350, "height": min(height + 200, 16_000)})
    page.locator(".jp-Notebook").screenshot(path=SCREENSHOTS / f"{name}.png")


def test_bookkeeping_is_folded_and_an_equation_shows_its_tag(lab, page):
    page.goto(lab("04_random_capacity"))
    expect(page.get_by_text("| Idle")).to_be_visible()
    cells = catalogue.read(catalogue.shipped()["04_random_capacity"]).cells
    folded = page.locator(".jp-InputPlaceholder")
    expect(folded).to_have_count(sum(catalogue.has_tag(cell, "bookkeeping") for cell in cells))
    expect(page.locator(".cm-content:visible", has_text="run.record")).to_have_count(0)
    folded.first.scroll_into_view_if_needed()
    page.screenshot(path=SCREENSHOTS / "bookkeeping.png")

    tag = page.locator('mjx-mtd[id="mjx-eqn:5"]')
    expect(tag).to_be_visible()
    tag.scroll_into_view_if_needed()
    page.screenshot(path=SCREENSHOTS / "tag.png")


@pytest.mark.parametrize(
    ("item", "heading"),
    [
        ("Lemma 3", "One policy for every cycle (Lemma 3)"),
        ("§6.2", "Disruptions of the supply chain (Section 6.2)"),
        ("Table 4", "Table 4: the best policy as mean capacity grows"),
        ("Figure 3", "Figure 3: the paper's route to the holding cost"),
    ],
)
def test_a_link_of_the_index_opens_its_notebook_at_the_heading(lab, page, item, heading):
    page.goto(lab("24_index").replace("/doc/tree/", "/lab/tree/"))
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.get_by_role("link", name=item, exact=True).click()
    expect(page.get_by_role("heading", name=heading)).to_be_in_viewport()


def test_an_assignment_shows_its_formulas_and_runs(lab, page):
    run_all(page, lab("week/students/00417"))
    asked = page.locator("h2", has_text="Exercise")
    expect(asked.first).to_be_visible()
    waiting = page.locator(".jp-OutputArea-output", has_text="run this cell again")
    expect(waiting).to_have_count(len(_keys.questions()))
    expect(page.locator(".jp-RenderedMarkdown").filter(has_text="$")).to_have_count(0)
    expect(page.locator("mjx-merror")).to_have_count(0)
    asked.first.scroll_into_view_if_needed()
    page.screenshot(path=SCREENSHOTS / "assignment.png")
