"""Find and check the parameters of a running notebook: a shipped one, a copy, or someone's own."""

import ast
import difflib
import os
from typing import Any

from swablab._notebooks import catalogue
from swablab._notebooks.history import parameter_cells
from swablab._notebooks.parameters import Assignments, coerce, is_plain, literal

Values = dict[str, Any]

# difflib's ratio for two names that differ by a slip of one or two letters.
_MISSPELLING_SIMILARITY = 0.85


def resolve_parameters(name: str, namespace: Values) -> tuple[Values, bool]:
    """The value of each parameter, as its default's type, and whether they are all the defaults."""
    if "output_dir" not in namespace:
        raise ValueError(
            "the parameters have no values. Run the parameters cell first, and check that it has "
            'the line output_dir = "".'
        )
    declared, injected = parameter_cells(namespace)
    own = _own_defaults(declared, namespace)
    if name in catalogue.shipped():
        defaults = baseline = _shipped_defaults(name)
        _report_missing(defaults, own, namespace)
    else:
        defaults, baseline = own, _baseline_of_own_notebook(own)
    _check_injected(declared, injected, defaults)

    values = {}
    for key, default in (defaults | {"output_dir": ""}).items():
        values[key] = coerce(key, namespace.get(key, default), default)
    return values, _is_default(values, baseline, injected)


def _own_defaults(declared: Assignments, namespace: Values) -> Values:
    """The values that the notebook's own text gives its parameters; None where not plain."""
    if declared:
        own = {key: literal(declared[key]) for key in declared if key in namespace}
    else:  # a plain script has no cells, so its plain variables are its parameters
        public = [key for key in namespace if not key.startswith("_")]
        own = {key: namespace[key] for key in public if is_plain(namespace[key])}
    own.pop("output_dir", None)
    return own


def _is_default(values: Values, baseline: Values, injected: Assignments) -> bool:
    for key, default in baseline.items():
        if default is None:  # there is no plain value to compare with
            if key in injected:
                return False
        elif not is_plain(values[key]) or values[key] != default:
            return False
    return True


def _shipped_defaults(name: str) -> Values:
    defaults = catalogue.defaults(catalogue.shipped()[name])
    # In a checkout, saving an edit changes the shipped cell itself. So the values that the
    # cell held at the last refresh have the last word, except while refreshing.
    if not os.environ.get("_SWABKIT_REFRESHING"):
        refreshed = catalogue.expected(name).get("parameters", {})
        defaults = {key: refreshed.get(key, default) for key, default in defaults.items()}
    del defaults["output_dir"]
    return defaults


def _report_missing(defaults: Values, own: Values, namespace: Values) -> None:
    """An old copy lacks the parameters added since. A misspelt one must not pass for that."""
    unknown = [key for key in own if key not in defaults]
    if not unknown:
        return
    for key, default in defaults.items():
        if key in namespace:
            continue
        if close := difflib.get_close_matches(key, unknown, n=1, cutoff=_MISSPELLING_SIMILARITY):
            raise ValueError(f"unknown parameter {close[0]!r}. Did you mean {key}?")
        print(f"The parameters cell lacks {key}, so it takes its default, {default!r}.")


def _baseline_of_own_notebook(own: Values) -> Values:
    """The values that count as default in a notebook of someone's own."""
    # One that began as a copy still has cells that compare a default run with the paper.
    shipped = map(_shipped_defaults, catalogue.shipped())
    origins = [values for values in shipped if values.keys() <= own.keys()]
    return own | max(origins, key=len, default={})


def _check_injected(declared: Assignments, injected: Assignments, defaults: Values) -> None:
    """Refuse what papermill injected in vain. At most it warns, and runs on with the default."""
    known = defaults.keys() | declared.keys()  # the owner of a copy may have added some
    given = injected.keys() - {"output_dir"}
    if unused := catalogue.unused_parameters(given, known, scenario=True):
        print(f"Not used by this notebook: {', '.join(unused)}.")
    for key in declared.keys() - injected.keys():
        for node in ast.walk(declared[key]):
            if isinstance(node, ast.Name) and node.id in injected:
                raise ValueError(
                    f"parameter {key} = {ast.unparse(declared[key])} would miss the new value of "
                    f"{node.id}. Work it out in a later cell."
                )
