"""What belongs to the paper itself: its printed values, its study and its claims."""

from swabkit.paper._claims import claims
from swabkit.paper._guidelines import compare_guidelines
from swabkit.paper._ledger import ledger
from swabkit.paper._search import check_algorithm_2
from swabkit.paper._study import Study, study_problem
from swabkit.paper._tables import Table, table_1, table_2, table_3, table_4, table_5, table_6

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
