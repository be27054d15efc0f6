"""What belongs to the paper itself: its printed values, its study and its claims."""

from swablab.paper._claims import claims
from swablab.paper._guidelines import compare_guidelines
from swablab.paper._ledger import ledger
from swablab.paper._search import check_algorithm_2
from swablab.paper._study import Study, study_problem
from swablab.paper._tables import Table, table_1, table_2, table_3, table_4, table_5, table_6
from swablab.paper._verdicts import verdicts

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
    "verdicts",
]
