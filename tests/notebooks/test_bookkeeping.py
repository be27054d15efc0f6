"""In every notebook, the bookkeeping stands apart from the lesson."""

import ast
import symtable

import nbformat
import pytest

from swablab._notebooks import catalogue
from swablab._notebooks.aliases import alias_names
from swablab._notebooks.catalogue import has_tag

pytestmark = pytest.mark.parametrize("name", catalogue.shipped())


def code_cells(name):
    notebook = nbformat.read(catalogue.shipped()[name].with_suffix(".ipynb"), as_version=4)
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def calls(cell, function):
    nodes = ast.walk(ast.parse(cell.source))
    return [n for n in nodes if isinstance(n, ast.Call) and ast.unparse(n.func) == function]


def test_numbers_are_recorded_only_in_bookkeeping_cells(name):
    lesson = [cell for cell in code_cells(name) if not has_tag(cell, "bookkeeping")]
    assert [cell.source for cell in lesson if calls(cell, "run.record")] == []


def test_bookkeeping_is_folded_shows_nothing_and_is_in_the_student_copy(name):
    for cell in code_cells(name):
        if has_tag(cell, "bookkeeping"):
            assert cell.metadata.jupyter == {"source_hidden": True}
            assert cell.outputs == []
            assert not has_tag(cell, "solution")
        else:
            assert "jupyter" not in cell.metadata


def test_no_alias_is_recorded_as_well(name):
    recorded = set()
    for cell in code_cells(name):
        for call in calls(cell, "run.record"):
            recorded |= {keyword.arg for keyword in call.keywords}
    assert recorded & alias_names(name) == set()


def test_the_lesson_uses_no_name_that_only_bookkeeping_defines(name):
    """The book leaves those cells out, so its reader could not follow."""
    defined_in_view, defined_out_of_view = set(), set()
    for cell in code_cells(name):
        defined, used = global_names(cell.source)
        if has_tag(cell, "bookkeeping"):
            defined_out_of_view |= defined
        else:
            defined_in_view |= defined
            assert used & (defined_out_of_view - defined_in_view) == set()


def global_names(source):
    """The global names that a cell defines, and those that it or its functions use."""
    cell = symtable.symtable(source, "cell", "exec")
    defined = {s.get_name() for s in cell.get_symbols() if s.is_assigned() or s.is_imported()}
    used, scopes = set(), [cell]
    while scopes:
        scope = scopes.pop()
        used |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
        scopes += scope.get_children()
    return defined, used
