"""`run.check` after a parameter has changed, when `start` has not been run again."""

import pytest

from swablab._notebooks import catalogue

NAME = "04_random_capacity"
START = f"from swablab.notebook import start\nrun = start({NAME!r}, globals())"
# Exercise 4.1 asks for λT / E[z]. A capacity that is uniform up to 2e7, which is below the EOQ,
# always delivers itself, so E[z] = 1e7. At the default, E[z] = Q - Q² / 1.6e8.
EOQ = (2 * 50_000 * 1e6 * 365 / 0.01) ** 0.5
DEFAULT_ANSWER = 365e6 / (EOQ - EOQ**2 / 1.6e8)
CHANGED_ANSWER = 36.5
CORRECT = "Exercise 4.1: correct.\n"


def parameters_cell(**changes):
    values = catalogue.defaults(catalogue.shipped()[NAME]) | changes
    return "\n".join(f"{name} = {value!r}" for name, value in values.items())


@pytest.fixture
def check_after(capsys):
    """What the check prints in a kernel that has started the notebook, and then run more cells."""

    def run(*cells, answer):
        namespace = {"_ih": [""]}
        for cell in parameters_cell(), START, *cells, f"run.check('4.1', {answer})":
            namespace["_ih"].append(cell)
            exec(cell, namespace)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("answer", [CHANGED_ANSWER, DEFAULT_ANSWER])
def test_nothing_is_judged_after_an_edit_of_the_parameters_cell(check_after, answer):
    assert check_after(parameters_cell(tight_capacity_mean=1e7), answer=answer) == (
        "Exercise 4.1: not checked, since tight_capacity_mean is no longer 40000000.0. "
        "Run all the cells again.\n"
    )


def test_the_new_value_counts_once_start_has_run_again(check_after):
    edited = parameters_cell(tight_capacity_mean=1e7)
    assert check_after(edited, START, answer=CHANGED_ANSWER) == CORRECT


@pytest.mark.parametrize("changes", [{}, {"horizon": "365"}, {"output_dir": "elsewhere"}])
def test_running_the_cell_again_with_the_same_parameters_changes_nothing(check_after, changes):
    assert check_after(parameters_cell(**changes), answer=DEFAULT_ANSWER) == CORRECT


@pytest.mark.parametrize(
    "cell",
    ["for horizon in (1, 2): pass", "import numpy\nhorizon = numpy.ones(3)", "del horizon"],
)
def test_a_later_cell_may_reuse_a_parameters_name(check_after, cell):
    assert check_after(cell, answer=DEFAULT_ANSWER) == CORRECT


def test_a_wrong_answer_is_told_of_a_parameter_that_a_later_cell_changed(check_after):
    hint, note = check_after("tight_capacity_mean = 1e7", answer=CHANGED_ANSWER).splitlines()
    assert hint.startswith("Exercise 4.1: not yet.")
    assert "tight_capacity_mean is no longer 40000000.0" in note
    assert "run all the cells again" in note
    assert len(check_after(answer=CHANGED_ANSWER).splitlines()) == 1
