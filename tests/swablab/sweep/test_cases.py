"""What `swabkit sweep` makes of grids and files of cases, before anything runs."""

from pathlib import Path

import pytest

from swablab._notebooks import catalogue
from swablab._sweep.cases import plan_cases

MANY = ",".join(map(str, range(1, 1001)))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "say what to sweep"),
        (["--grid", "side"], "must be NAME=V1,V2"),
        (["--grid", "sid=1,2"], "Did you mean side?"),
        (["--grid", "side=1,big"], "side must be a finite number"),
        (["--grid", "seed=1,2.5"], "seed must be a whole number"),
        (["--grid", "side=1,,2"], "blank value"),
        (["--grid", "side=50,000"], "comma inside a number"),
        (["--grid", "output_dir=a,b"], "--out"),
        (["--grid", "side=1", "--grid", "side=2"], "set twice"),
        (["--grid", "side=1", "-p", "side", "2"], "set twice"),
        (["--grid", "side=1", "-p", "seed", "2", "-p", "seed", "3"], "several values"),
        (["--grid", f"side={MANY}", "--grid", f"seed={MANY}"], "1,000,000 cases"),
        (["--grid", "side=1", "--jobs", "0"], "--jobs"),
        (["--grid", "side=1", "--timeout", "nan"], "--timeout"),
        (["--cases", "missing.csv"], "missing.csv"),
        (["--cases", "side,colour\n1,red\n"], "unknown parameter 'colour'"),
        (["--cases", "side\n1\n\nbig\n"], "row 4: parameter side"),
        (["--cases", "side\n1,500\n"], "--decimal"),
        (["--cases", "side,seed\n"], "no cases"),
    ],
    ids=lambda value: str(value)[:50],
)
def test_a_mistake_is_refused_before_anything_is_written(project, command, words, message):
    if words and "\n" in words[-1]:
        Path("cases.csv").write_text(words[-1])
        words = ["--cases", "cases.csv"]
    status, said = command("sweep", "1", *words, "--out", "out")
    assert status == 2
    assert message in said
    assert not Path("out").exists()


def test_a_file_as_a_spreadsheet_saves_it_is_crossed_with_the_grid(project, capsys):
    text = "Cases, March\r\n\r\ncase;Side;seed\r\nsmall;0,5;1\r\n;;\r\nlarge;1.200,25;\r\n"
    Path("cases.csv").write_text(text, encoding="utf-8-sig", newline="")
    cases = plan_cases(catalogue.shipped()["01_square"], ["draw=yes,no"], Path("cases.csv"), [], [])
    assert [(label, *values.values()) for label, values in cases.rows] == [
        ("small", 0.5, 1, True),
        ("small", 0.5, 1, False),
        ("large", 1200.25, 7, True),
        ("large", 1200.25, 7, False),
    ]
    assert "where seed is blank, as in row 6, it is 7" in capsys.readouterr().out


def test_a_grid_takes_lists_and_quoted_text_and_wins_over_a_scenario(project):
    path = Path("mine.py")
    cell = 'sizes = [1]\nlabel = ""\nside = 1.0\nfree = None\noutput_dir = ""\n'
    path.write_text(f'# %% tags=["parameters"]\n{cell}')
    grids = ["sizes=[1, 2],[3]", 'label="a, b", 007', "free=3"]
    cases = plan_cases(path, grids, None, [], ["large"])
    assert cases.fixed == {"side": 1000}
    assert [repr(list(values.values())) for _, values in cases.rows] == [
        "[[1, 2], 'a, b', 3]",
        "[[1, 2], '007', 3]",
        "[[3], 'a, b', 3]",
        "[[3], '007', 3]",
    ]
