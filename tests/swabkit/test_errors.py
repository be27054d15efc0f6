"""A user's mistake gets a plain message, and a bug of ours says that it is ours."""

import numpy as np
import pytest

from swablab._course.homework import roster
from swablab._results import compare


def in_our_package(source):
    """A function with this body, as if it stood in one of our modules."""
    namespace = {"__name__": "swablab._results.compare", "np": np}
    exec(f"def broken(*_, **__): {source}", namespace)
    return namespace["broken"]


@pytest.mark.parametrize(
    "bug",
    [
        "list(zip([1], [], strict=True))",
        "first, second = [1]",
        "int('one')",
        "np.zeros(-3)",
        "np.linspace(0, 1, -3)",
        "{}['key']",
        "broken()",
        "raise TypeError('wrong')",
    ],
)
def test_a_bug_is_ours_and_a_flag_shows_its_traceback(command, monkeypatch, bug):
    monkeypatch.setattr(compare, "compare", in_our_package(bug))
    status, said = command("compare", "a", "b")
    assert (status, said.count("\n")) == (70, 1)
    assert "a bug in swabkit, and not your mistake" in said
    assert "--traceback" in said
    status, said = command("compare", "a", "b", "--traceback")
    assert (status, "Traceback (most recent call last)" in said, "in broken" in said) == (
        70,
        True,
        True,
    )


def test_a_mistake_gets_its_message_alone(command, tmp_path):
    status, said = command("compare", tmp_path, tmp_path)
    assert (status, said.count("\n"), "bug" in said) == (2, 1, False)
    assert "Give a folder that" in said
    status, said = command("compare", tmp_path, tmp_path, "--traceback")
    assert command("--traceback", "compare", tmp_path, tmp_path)[1] == said
    assert (status, "Traceback (most recent call last)" in said) == (2, True)


def test_a_bug_is_not_reworded_as_a_fault_in_the_users_file(command, monkeypatch, tmp_path):
    monkeypatch.setattr(roster, "read_table", in_our_package("np.ones(2) + np.ones(3)"))
    status, said = command("assign", tmp_path / "roster.csv", "3.1", "--out", tmp_path / "week")
    assert (status, "a bug in swabkit" in said) == (70, True)
