"""The built book in headless Chromium, from a sub-folder on loopback: `make test-book`."""

import re
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import pypdfium2
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from swablab._notebooks.catalogue import has_tag

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
PAGES = [
    "index",
    "running",
    "citing",
    *(f"{path.parent.name}/{path.stem}" for path in [*NOTEBOOKS, *sorted(ROOT.glob("docs/*.md"))]),
    *(f"api/{path.stem}" for path in sorted(ROOT.glob("build/book/api/*.html"))),
]
PHONE = {"width": 375, "height": 740}
PROSE = """article => {
    const copy = article.cloneNode(true);
    const literal = "pre, code, .sig, .field-list strong, mjx-container, style";
    copy.querySelectorAll(literal).forEach(node => node.remove());
    return copy.textContent;
}"""
# The theme clips what sticks out, so the page's own width would not show it.
TOO_WIDE = """article => {
    const edge = article.getBoundingClientRect().right + 1;
    const visit = node => {
        if (node.matches(".headerlink, mjx-assistive-mml")) return [];
        if (node.getBoundingClientRect().right > edge) return [node.outerHTML.slice(0, 200)];
        if (getComputedStyle(node).overflowX === "auto") return [];
        return [...node.children].flatMap(visit);
    };
    const clipped = article.scrollWidth > article.clientWidth + 1 ? ["the article"] : [];
    return [...clipped, ...[...article.children].flatMap(visit)];
}"""
expect.set_options(timeout=30_000)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *details):
        pass


@pytest.fixture(scope="module")
def address():
    assert (ROOT / "build/book/index.html").is_file(), "run: make book"
    handler = partial(QuietHandler, directory=ROOT / "build")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/book/"
        server.shutdown()


@pytest.fixture
def visit(page, address):
    """Open a page by name. The test fails on a failed or outside request, or a script's error."""
    faults = []
    page.on("request", lambda r: r.url.startswith(address) or faults.append(f"outside: {r.url}"))
    page.on("response", lambda r: r.status < 400 or faults.append(f"{r.status}: {r.url}"))
    page.on(  # leaving a page aborts its requests, and so does a download
        "requestfailed", lambda r: "ABORTED" in r.failure or faults.append(f"{r.failure}: {r.url}")
    )
    page.on("pageerror", lambda error: faults.append(str(error)))

    def visit(name):
        page.goto(f"{address}{name}.html")
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")

    yield visit
    assert faults == []


def download(page, link):
    with page.expect_download() as started:
        link.click()
    return started.value


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_and_fits_a_laptop_and_a_phone(page, visit, name):
    visit(name)
    article = page.locator("article.bd-article")
    page.locator("details.solution").evaluate_all("all => all.forEach(box => box.open = true)")
    assert re.findall(r".*(?:\$|\\[(\[a-z]|\|-{3}|\*\*\w).*", article.evaluate(PROSE)) == []
    assert page.locator(".math:not(:has(mjx-container svg))").count() == 0
    assert page.locator('[data-mjx-error], mjx-container [fill="red"]').count() == 0
    assert article.evaluate(TOO_WIDE) == []
    page.set_viewport_size(PHONE)
    assert article.evaluate(TOO_WIDE) == []


def test_a_phone_shows_formulas_and_printed_sentences_whole(page, visit):
    page.set_viewport_size(PHONE)
    visit("notebooks/04_random_capacity")
    hidden = "all => all.map(node => node.scrollWidth - node.clientWidth)"
    assert max(page.locator("div.math, div.math mjx-container").evaluate_all(hidden)) <= 1
    assert page.locator(".cell_output pre", has_text="That costs").evaluate_all(hidden) == [0]


@pytest.mark.parametrize("name", ["05_random_demand", "06_random_demand_and_capacity"])
def test_a_phone_shows_wide_equations_whole_with_their_tags(page, visit, name):
    page.set_viewport_size(PHONE)
    visit(f"notebooks/{name}")
    tags = re.findall(r"\\tag{(\w+)}", (ROOT / f"notebooks/{name}.py").read_text("utf-8"))
    assert tags
    expect(page.locator("div.math .eqno:visible")).to_contain_text([f"({tag})" for tag in tags])
    hidden = "all => all.map(node => node.scrollWidth - node.clientWidth)"
    assert max(page.locator("div.math, div.math mjx-container").evaluate_all(hidden)) <= 1


@pytest.mark.parametrize("name", ["04_random_capacity", "07_numerical_study"])
def test_a_printed_page_clips_no_code_and_no_table(page, visit, name):
    visit(f"notebooks/{name}")
    shown = page.locator("article :is(pre, table.dataframe td):visible").all_inner_texts()
    document = pypdfium2.PdfDocument(page.pdf(format="A4", margin={"left": "1cm", "right": "1cm"}))
    printed = "".join("".join(p.get_textpage().get_text_bounded() for p in document).split())
    lines = [line for text in shown for line in text.splitlines() if line.isascii()]
    assert max(map(len, lines)) > 95
    assert [line for line in lines if "".join(line.split()) not in printed] == []


def test_the_sidebar_gives_the_parts_and_the_bibliography(page, visit):
    visit("docs/models")
    sidebar = page.locator("#pst-primary-sidebar")
    parts = re.findall(r":caption: (.+)", (ROOT / "tools/book/contents.md").read_text("utf-8"))
    assert parts[:3] == ["The paper", "Checking the paper", "Using it"]
    expect(sidebar.locator(".caption")).to_have_text(parts)
    sidebar.get_by_role("link", name="Bibliography").click()
    expect(page.get_by_role("heading", name="Bibliography")).to_be_in_viewport()


def test_a_phone_has_the_sidebar_behind_a_button(page, visit):
    page.set_viewport_size(PHONE)
    visit("index")
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="19. Lost sales").click()
    expect(page.locator("article h1")).to_contain_text("Lost sales")


@pytest.mark.parametrize(
    ("words", "found"),
    [("lost sales", "notebooks/19_lost_sales"), ("solve_horizon", "api/swabkit.horizon")],
)
def test_search_leads_to_the_page(page, visit, words, found):
    visit("docs/models")
    page.locator(".search-button-field:visible").click()
    page.locator("input[type=search]:visible").fill(words)
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html?*")
    page.locator("#search-results li a").first.click()
    expect(page).to_have_url(re.compile(found))


def test_a_solution_unfolds_with_its_words_code_and_output(page, visit):
    visit("notebooks/03_economic_order_quantity")
    box = page.locator("details.solution").first
    parts = [box.get_by_text("Solution.", exact=True), box.locator("mjx-container").first]
    parts += [box.locator(".cell_input"), box.get_by_text("3.1: correct")]
    for part in parts:
        expect(part).to_be_hidden()
    box.locator("summary").click()
    for part in parts:
        expect(part).to_be_visible()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_solutions_and_nothing_else_are_folded(path):
    html = BeautifulSoup(
        (ROOT / f"build/book/notebooks/{path.stem}.html").read_bytes(), "html.parser"
    )
    cells = nbformat.read(path, as_version=4).cells
    code = [c for c in cells if c.cell_type == "code" and not has_tag(c, "bookkeeping")]
    folded = [bool(cell.find_parent("details")) for cell in html.select("div.cell")]
    assert folded == ["solution" in cell.metadata.get("tags", []) for cell in code]
    assert all(word.find_parent("details") for word in html("strong", string="Solution."))


def test_a_reader_gets_the_committed_notebook_and_the_package(page, visit):
    visit("notebooks/04_random_capacity")
    notebook = download(page, page.get_by_role("link", name="Download this notebook"))
    committed = ROOT / "notebooks" / notebook.suggested_filename
    assert committed.name == "04_random_capacity.ipynb"
    assert notebook.path().read_bytes() == committed.read_bytes()
    student = download(page, page.get_by_role("link", name="without solutions")).path()
    assert "Exercise 4.1" in student.read_text("utf-8")
    assert "Solution." not in student.read_text("utf-8")
    assert "run.record(" in student.read_text("utf-8")
    page.get_by_role("link", name="How to run it").click()
    wheel = download(page, page.get_by_role("link", name=".whl"))
    for_unix, for_windows, for_colab = page.locator("article pre").all()
    expect(for_unix).to_contain_text(f"pip install ./{wheel.suggested_filename}")
    expect(for_windows).to_contain_text(f"pip install {wheel.suggested_filename}")
    expect(for_colab).to_contain_text(f"%pip install --quiet {wheel.suggested_filename}")
    carried = zipfile.ZipFile(wheel.path()).namelist()
    assert "swabkit/notebook.py" in carried
    assert "swabkit/_shipped/data/aliases/04_random_capacity.toml" in carried


def test_the_game_can_be_played_from_the_book(page, visit):
    visit("docs/game")
    page.get_by_role("link", name="Play the game").click()
    page.get_by_role("button", name="Start the season").click()
    page.get_by_role("button", name="Order nothing").click()
    expect(page.get_by_role("heading", name="Week 2 of")).to_be_visible()


def test_a_table_in_an_output_is_a_table(page, visit):
    visit("notebooks/09_claims")
    expect(page.locator(".cell_output table:not(.dataframe)").first).to_be_visible()


def test_a_note_stands_in_for_the_widgets(page, visit):
    visit("notebooks/14_explorer")
    expect(page.locator("#try-it .note")).to_contain_text("only in Jupyter")


def test_the_reference_has_every_public_name():
    lines = (ROOT / "tests/public_interface.txt").read_text().splitlines()
    names = {line.split()[0].split(".")[-1] for line in lines if line.startswith("swab")}
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("build/book/api/*.html"))
    assert names - set(re.findall(r'id="swab[\w.]*\.(\w+)"', text)) == set()
