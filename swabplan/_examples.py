"""The synthetic files that ship with the package."""

from pathlib import Path

from swabkit.support import check_choice, data_dir

EXAMPLES = ("synthetic_demand.csv", "synthetic_items.csv", "synthetic_deliveries.csv")


def example_file(name: str) -> Path:
    """Where a synthetic example is installed.

    Parameters
    ----------
    name : {"synthetic_demand.csv", "synthetic_items.csv", "synthetic_deliveries.csv"}

    Examples
    --------
    >>> example_file("synthetic_deliveries.csv").read_text().splitlines()[0]
    'ordered,received'
    """
    check_choice("name", name, EXAMPLES)
    return data_dir() / name
