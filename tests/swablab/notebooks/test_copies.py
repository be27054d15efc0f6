"""Copying the notebooks out, and running the copies, on the tiny project."""

from pathlib import Path

import jupytext


def test_the_student_copy_has_exercises_and_no_solutions(project, command, contents):
    assert command("notebooks", "class")[0] == 0
    assert contents("class") == contents(project.notebooks)
    assert b"the perimeter is 12.0" in contents("class")["01_square.ipynb"]

    assert command("notebooks", "class", "--student")[0] == 0
    for file in ("01_square.py", "01_square.ipynb"):
        assert b"the perimeter is" not in contents("class")[file]
        cells = jupytext.read(Path("class", file)).cells
        full = jupytext.read(project.notebooks / file).cells
        assert [cell.source for cell in cells] == [cell.source for cell in full[:-1]]
        assert cells[-1].metadata.tags == ["exercise"]


def test_putting_solutions_into_a_student_copy_is_pointed_out(project, command):
    assert "replaced" not in command("notebooks", "class", "--student")[1]
    assert "replaced" not in command("notebooks", "class", "--student")[1]
    assert "replaced a copy without solutions" in command("notebooks", "class")[1]
    assert "replaced" not in command("notebooks", "class")[1]


def test_a_changed_pair_is_left_whole(project, command, contents):
    command("notebooks", "class")
    Path("class/01_square.ipynb").write_text("my work")
    Path("class/01_square.py").unlink()
    Path("class/jupytext.toml").write_text("# mine")
    before = contents("class")
    Path("class/02_count.py").unlink()
    status, said = command("notebooks", "class", "--student")
    assert status == 0
    assert "Copied 1 of 2" in said
    assert "differ from the shipped ones: 01_square" in said
    assert "may still hold solutions" in said
    assert contents("class") == before


def test_a_renamed_copy_runs(project, command):
    command("notebooks", ".", "--student")
    Path("02_count.ipynb").rename("my homework.ipynb")
    status, said = command("reproduce", "my homework.ipynb")
    assert status == 0, said
    assert "agrees" in said
    assert Path("build/notebooks/my homework.ipynb").is_file()


def test_a_copy_outlives_the_rewriting_of_its_notebook(project, command):
    command("notebooks", ".", "--student")
    for old, new in [
        ("seed = 7", "seed = 7\nheight = 2.0"),
        ('{"shape": ["square"],', '{"height": [height], "shape": ["square"],'),
        ("sides=[side, 2 * side]", "volume=height * side**2"),
    ]:
        project.edit("notebooks/01_square.py", old, new)
    assert project.refresh("1") == 0
    status, said = command("reproduce", "01_square.ipynb")
    assert status == 0, said
    assert "1 notebook agree" in said
    assert "Passed over in 01_square: sides (among its numbers) is new" in said

    copy = Path("01_square.py").read_text()
    Path("wrong.py").write_text(copy.replace("[side**2]", "[side**3]"))
    status, said = command("reproduce", "wrong.py")
    assert status == 1
    assert "Disagreement in wrong: areas.csv, row 1, column area is 27.0, expected 9.0" in said

    Path("apart.py").write_text(copy.replace('"areas"', '"sizes"'))
    assert (
        "they share no numbers with the shipped notebooks: apart"
        in command("reproduce", "apart.py")[1]
    )
