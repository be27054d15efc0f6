"""What `swablab` and `swabplan` share with `swabkit`, beyond its public names.

It lets the three packages check arguments, warn and write files in one way. It is their only way
into `swabkit`'s private modules. It is not for other programs: a release may change it.

- `Array`, `Index`, `Mask` and `Rule` are types, for annotations.
- `as_floats`, `as_generator`, `check_choice` and the `checked` functions take a user's argument or
  raise a ValueError that names it. `Labels` matches pandas inputs by label.
- `warn` warns at the caller's line. `count`, `first_true_index`, `join_items` and
  `truncate_list` help to word a message.
- `as_distribution` turns what a user gives into a `Distribution`, which has the loss function and
  the moments of a delivery. `warn_if_misread` says when that may not be what they meant.
  A `Table` is a batch of distributions, and `from_atoms` makes one of its rows.
- `data_dir` and `notebooks_dir` find the shipped files, in a checkout or a wheel.
- `write_atomic` writes a file in one step, and the module `edits` keeps what a user has edited.
  `refuse_if_open` says beforehand that a file cannot be replaced.
  `write_csv` and `escape_formula` write a table for a spreadsheet.
- `expand_home` reads a path that may start with ~.
- `is_users_mistake` tells bad input from a bug. Ask it before you reword a ValueError.
- `on_stop` handles Ctrl-C and its like.
"""

from typing import TYPE_CHECKING, Any

from swabkit._errors import is_users_mistake
from swabkit._files import edits
from swabkit._files.atomic import refuse_if_open, write_atomic
from swabkit._files.paths import expand_home
from swabkit._files.spreadsheets import escape_formula, write_csv
from swabkit._inputs.checks import (
    Array,
    Index,
    Mask,
    Rule,
    as_floats,
    as_generator,
    check_choice,
    checked,
    checked_count,
    checked_number,
    first_true_index,
    warn,
)
from swabkit._inputs.labels import Labels
from swabkit._inputs.words import count, join_items, truncate_list
from swabkit._shipped import data_dir, notebooks_dir
from swabkit._signals import on_stop
from swabkit._version import __version__

if TYPE_CHECKING:
    from swabkit.distributions._base import Distribution
    from swabkit.distributions._convert import as_distribution, warn_if_misread
    from swabkit.distributions._pieces import from_atoms
    from swabkit.distributions._table import Table

__all__ = [
    "Array",
    "Distribution",
    "Index",
    "Labels",
    "Mask",
    "Rule",
    "Table",
    "__version__",
    "as_distribution",
    "as_floats",
    "as_generator",
    "check_choice",
    "checked",
    "checked_count",
    "checked_number",
    "count",
    "data_dir",
    "edits",
    "escape_formula",
    "expand_home",
    "first_true_index",
    "from_atoms",
    "is_users_mistake",
    "join_items",
    "notebooks_dir",
    "on_stop",
    "refuse_if_open",
    "truncate_list",
    "warn",
    "warn_if_misread",
    "write_atomic",
    "write_csv",
]


def __getattr__(name: str) -> Any:
    # The distributions load SciPy, which takes a second that a command may not need to spend.
    if name in __all__:
        from swabkit.distributions import _convert

        return getattr(_convert, name)
    raise AttributeError(f"module 'swabkit.support' has no attribute {name!r}")
