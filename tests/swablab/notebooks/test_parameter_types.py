"""A user's value takes the type of its parameter's default, or is refused."""

from pathlib import Path

import numpy as np
import pytest

from swablab._notebooks.parameters import coerce


@pytest.mark.parametrize(
    ("value", "default", "wanted"),
    [
        ("1e-6", 1.0, 1e-6),
        ("50_000", 1.0, 50_000.0),
        (5, 1.0, 5.0),
        (np.float32(0.5), 1.0, 0.5),
        ("1e3", 1, 1000),
        (4.0, 1, 4),
        ("12345678901234567891", 1, 12345678901234567891),
        ("false", True, False),
        ("Yes", False, True),
        (0, True, False),
        (2020, "", "2020"),
        (Path("a"), "", "a"),
        ("[1, 2e1]", [1, 0.5], [1.0, 20.0]),
        (np.arange(2), [1], [0, 1]),
        ("[NO, SE]", ["DK"], ["NO", "SE"]),
        ("[1, 2]", [], [1.0, 2.0]),
        (["a=b"], [], ["a=b"]),
    ],
)
def test_a_value_takes_the_type_of_its_default(value, default, wanted):
    assert repr(coerce("x", value, default)) == repr(wanted)


@pytest.mark.parametrize(
    ("default", "values"),
    [
        (1.0, ["ten", "50,000", "", "nan", float("inf"), 10**400, True, None, [1.0]]),
        (1, [2.5, "2.5", False]),
        (True, ["maybe", 2, None, [True]]),
        ("", [False, None, 1.5, ["a"]]),
        ([1], [1, "1,2", "[1, 2", "[1, x]", [1.5], {"a": 1}]),
    ],
)
def test_an_ill_typed_value_is_refused_by_name(default, values):
    for value in values:
        with pytest.raises(ValueError, match="parameter order_cost must be"):
            coerce("order_cost", value, default)
