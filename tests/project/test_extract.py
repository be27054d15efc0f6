"""The shipped extract of Our World in Data's series is small, and true to its source."""

import gzip
import runpy
import zlib
from pathlib import Path

import pandas as pd
import pytest

from swablab._notebooks import catalogue, data_files

ROOT = Path(__file__).parents[2]
NAME = "owid_testing_timeseries.csv"
EXTRACT = ROOT / "data" / data_files.listed_files()[NAME]["extract"]


@pytest.fixture
def source():
    try:
        return data_files.locate_whole(NAME)
    except data_files.MissingDataError as error:
        pytest.skip(str(error))


def test_no_shipped_notebook_needs_more_than_a_small_extract():
    needed = {file for name in catalogue.shipped() for file in catalogue.expected(name)["sources"]}
    assert needed == {NAME}
    assert EXTRACT.stat().st_size < 400_000


def test_it_has_the_published_mean_of_the_united_states():
    reports = pd.read_csv(EXTRACT).query("Entity == 'United States'")
    assert round(reports["new_tests"].mean()) == 918_370


def test_the_script_rebuilds_it(source):
    rebuilt = runpy.run_path(str(ROOT / "tools/extract_owid.py"))["extract"](source)
    assert gzip.decompress(rebuilt) == gzip.decompress(EXTRACT.read_bytes())
    assert rebuilt == EXTRACT.read_bytes() or "ng" in zlib.ZLIB_RUNTIME_VERSION


def test_it_keeps_every_value_of_its_columns(source):
    part = pd.read_csv(EXTRACT)
    whole = pd.read_csv(source)[part.columns].dropna(thresh=3).reset_index(drop=True)
    pd.testing.assert_frame_equal(part, whole)
