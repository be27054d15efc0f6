"""The index lists every item of the paper, leads to each, and agrees with our verdicts."""

import re
from dataclasses import fields
from operator import attrgetter
from types import SimpleNamespace

import pytest
from pages import NOTEBOOKS, ROOT, links, markdown, section_at, sections, target

from swabkit import Policy, Problem, models
from swablab import paper

INDEX = ROOT / "notebooks/24_index.ipynb"

# Listed from the paper's text. It does not number the parts of a guideline, but refers to them so.
SECTIONS = ["1", "2", "3", "4", "4.1", "4.2", "5", "5.1", "5.2", "6", "6.1", "6.2", "7"]
GUIDELINES = ["1.1", "1.2", "1.3", "2.1", "2.2", "3.1", "3.2", "3.3", "4"]
EQUATIONS = range(1, 15)
COUNTS = {
    "Lemma": 5,
    "Proposition": 4,
    "Corollary": 3,
    "Observation": 1,
    "Assumption": 1,
    "Algorithm": 2,
    "Example": 2,
    "Table": 6,
    "Figure": 5,
}
ITEMS = [
    *(f"§{number}" for number in SECTIONS),
    *(f"Guideline {number}" for number in GUIDELINES),
    *(f"Eq. ({number})" for number in EQUATIONS),
    *(f"{kind} {number + 1}" for kind, count in COUNTS.items() for number in range(count)),
]


def words(entry):
    """What the reader sees of an entry."""
    return re.sub(r"\[(.*?)\]\(\S*\)", r"\1", entry).replace(r"\*", "*")


def rows(heading=None):
    """The entries of each row of the index, or of its table under one heading."""
    found = []
    for section in sections(INDEX):
        if heading in (None, section.heading):
            lines = re.findall(r"^\| (.*) \|$", section.text, re.M)
            found += [line.split(" | ") for line in lines[1:]]  # the first names the columns
    return found


def follow(entry):
    """The notebook and the section to which an entry's one link leads."""
    ((file, anchor),) = links(entry)
    notebook = target(INDEX, file)
    return notebook, section_at(notebook, anchor)


def names(text, item):
    """Whether a text names this item, and not just a longer one, as §4.1 is longer than §4."""
    return re.search(re.escape(item) + r"(?!\.?\d)", text) is not None


def test_the_index_has_every_item_of_the_paper_and_no_other():
    assert {words(row[0]) for row in rows()} == set(ITEMS)


def test_each_numbered_equation_is_shown_exactly_once():
    text = "\n".join(markdown(notebook) for notebook in NOTEBOOKS)
    tags = re.findall(r"\\tag\*?\s*\{(\d+)\}", text)
    assert sorted(map(int, tags)) == list(EQUATIONS)


@pytest.mark.parametrize("row", rows(), ids=lambda row: words(row[0]))
def test_an_item_leads_to_the_section_that_shows_it(row):
    item, (_, section) = words(row[0]), follow(row[0])
    if equation := re.fullmatch(r"Eq\. \((\d+)\)", item):
        assert rf"\tag{{{equation[1]}}}" in section.text
    elif part := re.fullmatch(r"(Guideline \d)\.(\d)", item):
        assert names(section.heading, part[1])
        assert f"(part {part[2]})" in section.text
    elif item == "§4":  # its one paragraph has no heading of its own
        assert names(section.text, item)
    else:  # a heading that a link names spells out "§", which JupyterLab cannot follow
        assert names(section.heading.replace("Section ", "§"), item)


def test_each_function_exists():
    # A dataclass's fields are not attributes of the class itself.
    policy = SimpleNamespace(**{field.name: field for field in fields(Policy)})
    imported = SimpleNamespace(Policy=policy, Problem=Problem, models=models, paper=paper)
    functions = re.findall(r"`([\w.]+)`", markdown(INDEX))
    for function in functions:
        attrgetter(function)(imported)
    assert {f"models.model_{number}" for number in (1, 2, 3, 4)} <= set(functions)


def test_the_statements_have_the_words_conditions_and_notebooks_of_their_verdicts():
    statements = rows("Lemmas, propositions, corollaries and algorithms") + rows("Guidelines")
    for row, verdict in zip(statements, paper.verdicts().itertuples(), strict=True):
        expected = f"{verdict.basis.capitalize()}."
        if verdict.condition and verdict.basis == "proved":
            expected += " Condition:"
        expected = f"{expected} {verdict.condition}".strip()
        assert (words(row[0]), words(row[1])) == (verdict.claim, verdict.says)
        assert words(row[-1]) == expected
        assert follow(row[-1])[0].stem == verdict.notebook, verdict.claim


def test_the_tables_have_the_ledgers_counts_and_lead_to_their_place_in_it():
    labels = {"matches": "matching", "explained": "explained", "unexplained": "unexplained"}
    by_table = paper.ledger().groupby("table")["verdict"]
    for row, (number, verdicts) in zip(rows("Tables"), by_table, strict=True):
        counts = verdicts.value_counts()
        expected = [f"{counts[key]} {label}" for key, label in labels.items() if key in counts]
        assert (words(row[0]), words(row[-1])) == (f"Table {number}", ", ".join(expected))
        notebook, section = follow(row[-1])
        assert notebook.stem == "08_ledger"
        assert names(section.heading, f"Table {number}")


@pytest.mark.parametrize("page", ["README.md", "notebooks/00_start.ipynb"])
def test_the_opening_of_a_front_page_leads_to_the_index(page):
    opening = sections(ROOT / page)[0].text
    assert INDEX in [target(ROOT / page, file) for file, _ in links(opening)]
