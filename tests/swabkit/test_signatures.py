"""mypy, an editor and `help` show a user the real arguments and result of each public function."""

import inspect
import pydoc
import re
import subprocess
import sys
from pathlib import Path

import jedi
import pytest

import swabkit
from swabkit import Policy, Problem, models

ROOT = Path(__file__).parents[2]
MODEL_FUNCTIONS = [name for name in models.__all__ if name != "Iterates"]

SET_UP = """\
import numpy as np
import swabkit
from swabkit.models import algorithm_2, model_4, total_cost
problem = swabkit.Problem(demand_rate=1000, order_cost=200, holding_cost=5, backorder_cost=50)
weeks = swabkit.PeriodicProblem(demand=[20, 30], order_cost=50, holding_cost=1, waiting_cost=9)
"""
NUMBER_OR_ARRAY = r"float \| numpy\.ndarray\[.*"
RIGHT_CALLS = {
    "total_cost(problem, 300)": NUMBER_OR_ARRAY,
    "total_cost(problem, [250, 300.5], np.arange(2))": NUMBER_OR_ARRAY,
    "total_cost(problem=problem, order_quantity=[[1], [2]], reorder_point=None)": NUMBER_OR_ARRAY,
    "total_cost(problem, swabkit.models.best_order_quantity(problem, 9))": NUMBER_OR_ARRAY,
    "algorithm_2(problem, tolerance=1e-6, max_rounds=5)": "swabkit.models.Iterates",
    "model_4(problem=problem)": "swabkit.problem.Policy",
    "swabkit.solve(problem, 'exact')": "swabkit.problem.Policy",
    "swabkit.solve_horizon(problem)": "swabkit.horizon.HorizonPolicy",
    "swabkit.simulate(problem, (300, 0)).cost.mean": "float",
    "swabkit.evaluate_periodic(weeks, lambda t, y, i: max(30 - y, 0))": "float",
    "swabkit.evaluate_periodic(weeks, swabkit.solve_periodic(weeks))": "float",
}
WRONG_CALLS = {
    "total_cost(problem)": "call-arg",
    "total_cost(problem, 300, reorder_level=5)": "call-arg",
    "total_cost(problem, '300')": "arg-type",
    "total_cost(weeks, 300)": "arg-type",
    "algorithm_2(problem, max_rounds=2.5)": "arg-type",
    "algorithm_2(problem).costs": "attr-defined",
    "model_4(problem, 300)": "call-arg",
    "swabkit.solve(problem, 'best')": "arg-type",
    "swabkit.slove(problem)": "attr-defined",
    "swabkit.evaluate_periodic(weeks, 30)": "arg-type",
}


@pytest.fixture(scope="module")
def mypy_says(tmp_path_factory):
    """What mypy says of each line of a user's program, outside the repository."""
    folder = tmp_path_factory.mktemp("user")
    lines = SET_UP.splitlines()
    lines += [f"reveal_type({call})" for call in RIGHT_CALLS]
    lines += WRONG_CALLS
    lines += [f"reveal_type(swabkit.{name})" for name in swabkit.__all__]
    lines += [f"reveal_type(swabkit.models.{name})" for name in MODEL_FUNCTIONS]
    (folder / "program.py").write_text("\n".join(lines))
    # mypy finds the packages as installed ones, which it reads only if they have py.typed.
    command = [sys.executable, "-m", "mypy", "--strict", "program.py"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 1, done.stdout + done.stderr
    said = {line: [] for line in lines}
    for number, message in re.findall(r"^program\.py:(\d+): (.*)", done.stdout, re.M):
        said[lines[int(number) - 1]].append(message)
    return said


def revealed_type(mypy_says, expression):
    (message,) = mypy_says[f"reveal_type({expression})"]
    return re.fullmatch(r'note: Revealed type is "(.*)"', message)[1].replace("builtins.", "")


def test_mypy_accepts_the_imports_and_the_problems(mypy_says):
    assert [message for line in SET_UP.splitlines() for message in mypy_says[line]] == []


@pytest.mark.parametrize("call", RIGHT_CALLS)
def test_mypy_knows_the_result_of_a_right_call(call, mypy_says):
    found = revealed_type(mypy_says, call)
    found = re.sub(r"^Union\[float, ", "float | ", found)  # as older versions print it
    assert re.fullmatch(RIGHT_CALLS[call], found)


@pytest.mark.parametrize("call", WRONG_CALLS)
def test_mypy_flags_a_wrong_call(call, mypy_says):
    assert any(message.endswith(f"[{WRONG_CALLS[call]}]") for message in mypy_says[call])


@pytest.mark.parametrize("name", [*swabkit.__all__, *(f"models.{n}" for n in MODEL_FUNCTIONS)])
def test_mypy_and_an_editor_list_the_arguments_that_python_does(name, mypy_says):
    module = models if name.startswith("models.") else swabkit
    arguments = list(inspect.signature(getattr(module, name.removeprefix("models."))).parameters)
    assert re.findall(r"(\w+): ", revealed_type(mypy_says, f"swabkit.{name}")) == arguments

    script = jedi.Script(f"import swabkit\nswabkit.{name}(", project=jedi.Project(ROOT))
    (signature,) = script.get_signatures()
    offered = [parameter.name for parameter in signature.params]
    if inspect.isfunction(getattr(module, name.removeprefix("models."))):
        assert offered == arguments
    else:  # some versions of jedi also offer a dataclass's fields that are no arguments
        assert offered[: len(arguments)] == arguments


def test_an_editor_completes_the_fields_of_a_result():
    for call, field in ("algorithm_2", "converged"), ("model_4", "fill_rate"):
        script = jedi.Script(f"{SET_UP}{call}(problem).", project=jedi.Project(ROOT))
        assert field in [completion.name for completion in script.complete()]


@pytest.mark.parametrize("name", MODEL_FUNCTIONS)
def test_help_shows_what_a_model_function_takes_and_really_returns(name):
    function = getattr(models, name)
    signature = inspect.signature(function)
    assert signature.parameters["problem"].annotation is Problem

    problem = Problem(
        demand_rate=1000, order_cost=200, holding_cost=5, backorder_cost=50, lead_time_demand=90
    )
    given = {n: 100 for n in ("order_quantity", "reorder_point") if n in signature.parameters}
    kind = type(function(problem, **given))
    assert kind in (float, Policy, models.Iterates)
    assert kind in getattr(signature.return_annotation, "__args__", [signature.return_annotation])

    page = pydoc.render_doc(function, renderer=pydoc.plaintext)
    assert "problem: swabkit.problem.Problem" in page
    assert function.__doc__.splitlines()[0] in page
