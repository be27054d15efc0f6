"""Rules for the whole suite: the tests, the doctests and the notebooks under nbval."""

import os
from pathlib import Path

import pytest

# Before NumPy loads: the tests already run one to a core.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
# Any other backend would drop the figures that nbval expects.
os.environ.pop("MPLBACKEND", None)
# nbval runs a notebook in its own folder, and some tests change folder.
if os.environ.get("SWABKIT_DATA"):
    os.environ["SWABKIT_DATA"] = str(Path(os.environ["SWABKIT_DATA"]).expanduser().absolute())


def pytest_configure():
    # On a new machine this builds the font cache, whose notice would fail a notebook's cell.
    import matplotlib.font_manager  # noqa: F401
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
    )
    settings.load_profile("repeatable")


def pytest_collection_modifyitems(items):
    # doctest would take the fence that closes a Markdown example for part of its output.
    for item in items:
        if item.path.suffix == ".md":
            for example in item.dtest.examples:
                example.want = example.want.partition("```")[0]
                example.exc_msg = example.exc_msg and example.exc_msg.partition("```")[0]


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _forbid_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _forbid_skip((yield))


def _forbid_skip(report):
    forbidden = os.environ.get("SWABKIT_NO_SKIP", "0") not in ("", "0")
    if forbidden and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"SWABKIT_NO_SKIP forbids this skip. {report.longrepr[-1]}"
    return report
