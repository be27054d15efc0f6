import matplotlib
import pytest


@pytest.fixture(autouse=True)
def _restore_style():
    """`start` sets the figure style for the whole process."""
    with matplotlib.rc_context():
        yield
