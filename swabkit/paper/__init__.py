"""What belongs to the paper itself: its printed values, its study and its claims."""

from swabkit.paper._study import Study, study_problem
from swabkit.paper._tables import Table, table_1, table_2, table_3, table_4, table_5, table_6

__all__ = [
    "Study",
    "Table",
    "study_problem",
    "table_1",
    "table_2",
    "table_3",
    "table_4",
    "table_5",
    "table_6",
]
