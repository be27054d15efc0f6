"""`swabkit compare`, on folders from reproduce and from sweep."""

import shutil
from pathlib import Path


def test_compare_says_what_differs_and_by_how_much(project, command):
    def differs(other, *phrases):
        status, said = command("compare", "a", other)
        assert (status, [phrase for phrase in phrases if phrase not in said]) == (1, []), said

    command("reproduce", "1", "--out", "a")
    assert "committed results, within 1e-06" in Path("a/report.md").read_text()
    command("sweep", "1", "--grid", "seed=7", "--out", "b")
    assert command("compare", "a", "b")[0] == 0
    project.edit(Path("b/sweep.json").absolute(), '"python": "3', '"python": "4')
    assert "The version of python is 3" in command("compare", "a", "b")[1]
    Path("b/tables/areas.csv").write_text("area\n1\n")
    differs("b", "tables/areas.csv in B has been changed")
    command("sweep", "1", "--grid", "seed=7,8", "-p", "side", "4", "--out", "c")
    differs(
        "c",
        "Parameter side is 3.0 in A, and 4.0 in B",
        "column area is 9.0 in A, and 16.0 in B (they differ by 7, or 43.8% of the larger)",
        "seed=8: it is only in B",
    )
    shutil.copytree("a", "d")
    Path("d/tables/areas.csv").unlink()
    differs("d", "areas.csv is missing")
    assert command("compare", "a", "nowhere")[0] == 2


def test_two_sweeps_that_failed_alike_do_not_agree(sweep, command):
    Path("trouble").touch()
    sweep("--grid", "x=2")
    status, said = command("compare", "out", shutil.copytree("out", "copy"))
    assert (status, "Nothing was compared" in said, "agree" in said) == (1, True, False)


def test_agreement_does_not_count_cases_that_gave_nothing(sweep, command):
    Path("trouble").touch()
    sweep("--grid", "x=1,2")
    status, said = command("compare", "out", shutil.copytree("out", "refused"))
    assert (status, "in 1 of 2 runs" in said) == (0, True)
    sweep("--grid", "x=1,3")
    status, said = command("compare", "out", shutil.copytree("out", "crashed"))
    assert (status, "its process died" in said) == (1, True)


def test_old_results_do_not_pass_for_those_of_a_run_that_disagreed(project, command):
    command("reproduce", "1", "--out", "a")
    shutil.copytree("a", "b")
    project.edit(Path("b/manifest.json").absolute(), '"finished": "2', '"finished": "1')
    project.edit("notebooks/01_square.py", "[side**2]", "[side**2 + 7]")
    assert command("reproduce", "1", "--out", "b")[0] == 1
    status, said = command("compare", "a", "b")
    assert (status, "The latest run in B failed" in said) == (1, True)
    assert "9.0 in A, and 16.0 in B" in command("compare", "a", *Path("b/failed").iterdir())[1]
