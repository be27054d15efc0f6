"""The decks that a wheel writes, in headless Chromium: `make test-print`."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from swablab._course.slides import syllabus

ROOT = Path(__file__).parents[2]
FAULTS = """() => {
    const slide = document.querySelector("section.current"), body = slide.querySelector(".body");
    const frame = slide.getBoundingClientRect(), faults = [];
    if (body.scrollHeight > body.clientHeight + 1) faults.push("too long");
    if (body.scrollWidth > body.clientWidth + 1) faults.push("too wide");
    if (parseFloat(getComputedStyle(body).fontSize) < 24) faults.push("small type");
    if (!body.innerText.trim() && !body.querySelector("img, svg")) faults.push("empty");
    if (/\\$|\\\\[a-z]|\\*\\*\\w.*\\w\\*\\*|\\|-{3}/.test(slide.innerText)) faults.push("markup");
    if (slide.querySelector('[data-mjx-error], [fill="red"]')) faults.push("bad formula");
    for (const picture of slide.querySelectorAll("img"))
        if (!picture.naturalWidth || picture.height < 300) faults.push("bad picture");
    for (const part of slide.querySelectorAll("h1, .body > *, .body mjx-container > svg")) {
        const box = part.getBoundingClientRect();
        if (box.left < frame.left || box.right > frame.right || box.top < frame.top
            || box.bottom > frame.bottom) faults.push("outside the slide");
    }
    if (frame.top < -1 || frame.left < -1) faults.push("outside the window");
    return faults.map(fault => `${location.hash} ${slide.querySelector("h1").innerText}: ${fault}`);
}"""


@pytest.fixture(scope="module")
def decks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slides")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(folder / "site")
    command = [sys.executable, "-m", "swabkit", "slides", "--out", folder / "decks"]
    # Python looks first in the folder that it starts from.
    subprocess.run(command, cwd=folder / "site", env=os.environ | {"PYTHONPATH": ""}, check=True)
    return folder / "decks"


@pytest.fixture
def open_deck(page, decks):
    """The test fails if the deck asks for any other file, or a script fails."""
    asked, errors = [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(str(error)))

    def open_deck(number, place=""):
        page.goto((decks / f"class_{number}.html").as_uri() + place)
        page.wait_for_selector("body.ready", state="attached")

    yield open_deck
    assert {url for url in asked if not re.match(r"data:|file:.*/class_\d+\.html", url)} == set()
    assert errors == []


@pytest.mark.parametrize("number", [lesson.number for lesson in syllabus.lessons()])
def test_every_slide_is_typeset_and_fits(page, open_deck, number):
    page.set_viewport_size({"width": 1024, "height": 768})
    open_deck(number)
    assert page.evaluate(f"slides.flatMap((_, index) => (show(index), ({FAULTS})()))") == []
    assert page.url.endswith(f"#{page.locator('section').count()}")
    assert page.locator(".body mjx-container svg").count() > 10
    assert page.locator(".body img").count() > 1


def test_the_overview_cuts_no_slide_short(page, open_deck):
    open_deck(4)
    page.keyboard.press("o")
    hidden = "bodies => bodies.map(body => body.scrollHeight - body.clientHeight)"
    assert max(page.locator(".body").evaluate_all(hidden)) <= 1


def test_a_slide_that_overflows_is_noticed(page, open_deck):
    open_deck(1, "#2")
    page.locator(".current .body").evaluate("body => body.append('word '.repeat(500))")
    assert page.evaluate(FAULTS) == ["#2 Today: too long"]


def test_the_keys(page, open_deck):
    open_deck(1, "#2")
    title = page.locator("h1:visible")
    expect(title).to_have_text("Today")
    for key, shown in ("End", "Homework"), ("Home", "Class 1"), ("PageUp", "Class 1"):
        page.keyboard.press(key)
        expect(title).to_contain_text(shown)
    for key in "Space", "ArrowRight", "ArrowLeft":
        page.keyboard.press(key)
    expect(title).to_have_text("Today")
    page.keyboard.press("o")
    page.get_by_role("heading", name="Figure 1").click()
    expect(title).to_have_text("Figure 1: testing and cases")
    expect(page.locator("aside:visible")).to_have_count(0)
    page.keyboard.press("n")
    expect(page.locator("aside:visible")).to_have_count(1)
