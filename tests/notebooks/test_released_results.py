"""The notebooks still give every released result by its name, some of them through aliases."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from swabkit.support import data_dir
from swablab._notebooks import catalogue
from swablab._notebooks.aliases import read_aliases, source_names

RELEASED = tomllib.loads(Path(__file__).with_name("released_results.toml").read_text("utf-8"))
WITH_ALIASES = sorted(path.stem for path in (data_dir() / "aliases").iterdir())


@pytest.mark.parametrize("name", RELEASED)
def test_every_released_table_figure_and_number_is_still_produced(name):
    released, today = RELEASED[name], catalogue.expected(name)
    assert set(released["tables"]) <= set(today["tables"])
    assert set(released["figures"]) <= set(today["figures"])
    shapes = {key: list(np.shape(value)) for key, value in today["numbers"].items()}
    assert {key: shapes.get(key) for key in released["numbers"]} == released["numbers"]


@pytest.mark.parametrize("name", WITH_ALIASES)
def test_an_alias_is_a_released_name_for_numbers_that_are_recorded_today(name):
    aliases, numbers = read_aliases(name), catalogue.expected(name)["numbers"]
    assert aliases
    assert aliases.keys() <= RELEASED[name]["numbers"].keys(), "a new name needs no alias"
    for alias, sources in aliases.items():
        assert set(source_names(sources)) <= numbers.keys() - aliases.keys(), alias
        values = [np.ravel(numbers[source]) for source in source_names(sources)]
        np.testing.assert_array_equal(np.ravel(numbers[alias]), np.concatenate(values), alias)
