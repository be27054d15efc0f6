"""Only keeps a released import working. The code is now in `swablab.paper`."""

from swablab.paper import (
    Study,
    Table,
    check_algorithm_2,
    claims,
    compare_guidelines,
    ledger,
    study_problem,
    table_1,
    table_2,
    table_3,
    table_4,
    table_5,
    table_6,
)

__all__ = [
    "Study",
    "Table",
    "check_algorithm_2",
    "claims",
    "compare_guidelines",
    "ledger",
    "study_problem",
    "table_1",
    "table_2",
    "table_3",
    "table_4",
    "table_5",
    "table_6",
]
