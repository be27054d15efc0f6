"""Turn the text that a user gave for a parameter into its value."""

import math
from contextlib import suppress
from typing import Any

from swablab._notebooks import catalogue
from swablab._notebooks.parameters import coerce

Values = dict[str, Any]


def check_name(name: str, defaults: Values) -> None:
    """Refuse a name that is not a parameter which a sweep can set."""
    if name == "output_dir":
        raise ValueError("output_dir is set for each case. Choose the folder with --out.")
    catalogue.unused_parameters({name}, defaults.keys(), scenario=False)


def parse_value(name: str, text: str, defaults: Values) -> Any:
    if defaults[name] is not None:
        return coerce(name, text, defaults[name])
    # The default shows no type, so the text is read as `papermill -p` would read it.
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        if math.isfinite(float(text)):
            return float(text)
    return {"True": True, "False": False, "None": None}.get(text, text)
