"""What goes on the slides, and what happens to the files. tests/browser sees that they fit."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from swabkit.cli import main
from swablab import _keys
from swablab._course.slides import choosing, page, syllabus
from swablab._notebooks import catalogue

ROOT = Path(__file__).parents[2]
COURSE = syllabus.lessons()
each_class = pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.number)


@pytest.fixture(scope="module")
def book():
    return choosing.chapters()


def text(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def code(source, printed, *tags):
    outputs = [new_output("stream", text=printed)]
    return new_code_cell(source, outputs=outputs, metadata={"tags": list(tags)})


def shown(slides, selector=".body"):
    html = BeautifulSoup(page.page(slides, ""), "html.parser")
    return [" ".join(tag.get_text(" ").split()) for tag in html.select(selector)]


def test_tags_choose_the_slides():
    found = choosing.chapter(
        [
            text("# 1. Title\n\n**Why?**\n\n**You need** nothing."),
            text("## One\n\nFirst.", "slide"),
            text("Aside."),
            code("hidden()", "1 < 2", "slide-more"),
            code("seen", "3", "slide-code"),
            text("## Two\n\nSecond.\n\n## Three\n\nThird.\n\n## Further reading\n\nNo.", "slide"),
            text("Secret.", "solution", "slide"),
        ]
    )
    assert shown(found.slides, "h1") == ["1. Title", "One", "One", "Two", "Three"]
    assert shown(found.slides) == ["Why?", "First. 1 < 2", "seen 3", "Second.", "Third."]
    assert found.slides[1].notes == ["Aside."]


def test_the_prose_before_a_sections_first_slide_is_in_its_notes():
    cells = [text("# Title"), text("## None\n\nLost.\n\n## One\n\nWhy."), code("", "1", "slide")]
    assert shown(choosing.chapter(cells).slides[1:], "aside") == ["Why."]


@pytest.mark.parametrize("label", [n for c in COURSE for step in c.steps for n in step.exercises])
def test_an_exercise_for_the_room_shows_what_its_key_reads_or_names_its_notebook(label, book):
    (name,) = (name for name in book if label in book[name].exercises)
    (body,) = shown([book[name].exercises[label]])
    defaults = catalogue.defaults(catalogue.shipped()[name])
    given = {key: value for key, value in defaults.items() if f"{key} = " in body}
    if f"Run notebook {int(name[:2])}," not in body:
        assert _keys.key(label, given).right == _keys.key(label, defaults).right
    for needed in given:
        with pytest.raises(ValueError, match=needed):
            _keys.key(label, {key: defaults[key] for key in defaults.keys() - {needed}})


@pytest.mark.parametrize(("homework", "own"), [(["8.1", "8.2"], False), (["8.1", "8.3"], True)])
def test_homework_mentions_a_notebook_of_ones_own_only_if_it_can_be_assigned(homework, own, book):
    (body,) = shown(choosing.deck(replace(COURSE[2], homework=homework), COURSE, book)[-1:])
    assert "at the end of notebook 8" in body
    assert ("of your own" in body) == own


def test_a_misspelt_tag_is_refused():
    with pytest.raises(ValueError, match="tagged 'slides'"):
        choosing.chapter([text("# Title"), text("Text.", "slides")])


def test_a_sentence_starts_a_line_but_not_within_a_formula_or_brackets():
    lines = ["See Eq. A.", r"Take $x. Y$ (or not. It varies).", "$Q$ is 1.5, e.g. here."]
    assert shown([choosing.Slide("Title", [" ".join(lines)])], ".body p") == lines


@each_class
def test_a_class_fits_its_90_minutes(lesson, book):
    assert [0, *(step.end for step in lesson.steps)] == [*(s.start for s in lesson.steps), 90]
    guide = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    for step in lesson.steps:
        slides = choosing.step_slides(step, COURSE, book)
        needed = 2 * sum(slide.kind == "content" for slide in slides)
        needed += sum(15 if f"{label} (code)" in guide else 5 for label in step.exercises)
        assert needed <= step.end - step.start, step.what


@each_class
def test_a_class_has_homework_that_can_be_assigned(lesson):
    assert _keys.questions().keys() & lesson.homework


@each_class
def test_a_deck_has_its_exercises_and_no_solution(lesson, book):
    slides = choosing.deck(lesson, COURSE, book)
    guide = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    plan = guide.split(f"## Class {lesson.number}:")[1].split("\n## ")[0]
    titles = " ".join(slide.title for slide in slides if slide.kind == "exercise")
    titles += shown(slides[-1:])[0]
    assert re.findall(r"Exercise (\S+):", titles) == re.findall(r" (\d+\.\d+)\b", plan)
    html = page.page(slides, "")
    assert "Solution" not in html
    assert ": correct" not in html


def test_each_tagged_slide_of_a_taught_notebook_is_shown_once(book):
    used = [id(slide) for lesson in COURSE for slide in choosing.deck(lesson, COURSE, book)]
    for name in {step.notebook for lesson in COURSE for step in lesson.steps} - {""}:
        assert {used.count(id(slide)) for slide in book[name].slides} == {1}, name


def test_the_books_parts_run_in_numeric_order():
    contents = (ROOT / "tools/book/contents.md").read_text(encoding="utf-8")
    assert re.findall(r"notebooks/(\w+)", contents) == list(catalogue.shipped())


def test_an_edited_deck_is_kept_and_an_older_one_is_replaced(tmp_path, monkeypatch, capsys, book):
    monkeypatch.setattr(choosing, "chapters", lambda: book)
    monkeypatch.setattr(syllabus, "lessons", lambda: COURSE[:3])
    monkeypatch.setattr(page, "mathjax", lambda: "an older MathJax")
    assert main(["slides", "--out", str(tmp_path)]) == 0
    edited, foreign, untouched = sorted(tmp_path.iterdir())
    mine = edited.read_bytes().replace(b"Today", b"Monday")
    edited.write_bytes(mine)
    foreign.write_bytes(b"\xff mine")
    monkeypatch.setattr(page, "mathjax", lambda: "a newer MathJax")
    assert main(["slides", "--out", str(tmp_path)]) == 0
    assert (edited.read_bytes(), foreign.read_bytes()) == (mine, b"\xff mine")
    assert b"a newer MathJax" in untouched.read_bytes()
    assert re.findall(r"Left (.*) as it is", capsys.readouterr().out) == [str(edited), str(foreign)]


def test_a_file_for_a_folder_and_a_missing_extra_are_explained(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    assert main(["slides", "--out", str(tmp_path / "file")]) == 2
    assert "is a file" in capsys.readouterr().err
    monkeypatch.setattr(page, "_MATHJAX", "not-installed")
    assert main(["slides", "--out", str(tmp_path / "new")]) == 2
    assert "pip install not-installed" in capsys.readouterr().err
    assert not (tmp_path / "new").exists()
