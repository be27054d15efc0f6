"""Tables 1 to 6, computed from the paper's equations for any problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd

from swabkit import models
from swabkit.problem import Policy, Problem
from swabkit.support import Array, as_distribution
from swablab.paper._printed import agrees, printed_values, with_thousands_separators

# The attribute of a Policy that holds each of the paper's symbols.
FIELDS = {
    "Q": "order_quantity",
    "R": "reorder_point",
    "N": "cycles",
    "b": "backorders",
    "K": "cost",
}
# The quantities that vary down the rows of Tables 3 to 6.
_ROW_SYMBOLS = {"mu": "μ", "sigma": "σ"}
# From this size up, decimals would only make a number harder to read.
_SHOW_WHOLE_FROM = 1e5
# A row's μ or σ is computed from its distribution. Rounding it gives back 10, not 9.999999999.
_ROW_LABEL_DIGITS = 12


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Table:
    """One of the paper's tables. End a notebook cell with it, or print it, to read it.

    Attributes
    ----------
    number : int
        Its number in the paper.
    computed : pandas.DataFrame
        The results, not rounded, in the paper's rows and columns.
    frame : pandas.DataFrame
        The same as a flat table to save. Any printed values, and any cost with a stated lead
        time, are in columns of their own.
    """

    number: int
    computed: pd.DataFrame
    _title: str
    _printed: pd.DataFrame | None = None
    _with_stated_lead_time: pd.DataFrame | None = None  # the cost with random demand, at that τ

    @property
    def frame(self) -> pd.DataFrame:
        columns = {}
        for name, values in self.computed.items():
            columns[name] = values
            if (stated := self._stated_column(name)) is not None:
                columns[f"{name} with stated lead time"] = stated
            if self._printed is not None:
                columns[f"{name} printed"] = self._printed[name]
        return pd.DataFrame(columns).reset_index()

    def __repr__(self) -> str:
        return f"{self._caption()}\n{self._formatted().to_string()}"

    def _repr_html_(self) -> str:
        return f"<p>{self._caption()}</p>\n{self._formatted().to_html(border=0)}"

    def _stated_column(self, name: str) -> "pd.Series | None":
        """A column's values at the stated lead time, if it has any."""
        if self._with_stated_lead_time is None:
            return None
        return self._with_stated_lead_time.get(name)

    def _caption(self) -> str:
        caption = f"Table {self.number}. {self._title}."
        if self._formatted().map(lambda text: "≠" in text).any(axis=None):
            caption += " ≠ marks a printed value that differs from the computed one."
        return caption

    def _formatted(self) -> pd.DataFrame:
        """The table as text, for a reader."""
        if self._printed is None and self._with_stated_lead_time is None:
            return self.computed.map(_format_number).set_axis(self._row_headings())
        columns = {}
        for name, values in self.computed.items():
            columns[name, "computed"] = values.map(_format_number)
            stated = self._stated_column(name)
            if stated is not None:
                columns[name, "stated τ"] = stated.map(_format_number)
            if self._printed is not None:
                ours = values if stated is None else stated
                pairs = zip(self._printed[name], ours, strict=True)
                columns[name, "printed"] = [_format_printed(text, value) for text, value in pairs]
        return pd.DataFrame(columns).set_axis(self._row_headings())

    def _row_headings(self) -> list[str]:
        rows = self.computed.index
        if rows.name in _ROW_SYMBOLS:
            return [f"{_ROW_SYMBOLS[rows.name]} = {value:,.10g}" for value in rows]
        return [f"{FIELDS[symbol].replace('_', ' ')} {symbol}" for symbol in rows]


def table_1(problem: Problem, *, printed: bool = False) -> Table:
    """Constant demand, with ample and with random capacity (Models 1 and 2, Example 1).

    Parameters
    ----------
    problem
        One instance.
    printed
        Set the paper's values beside the results. They belong to the paper's own inputs.

    Returns
    -------
    Table
        The results in the paper's layout. Its ``computed`` holds them as a DataFrame.

    Examples
    --------
    >>> table_1(Problem(demand_rate=1000, order_cost=200, holding_cost=5, capacity=250))
    Table 1. Constant demand: what random capacity changes.
                     ample capacity random capacity
    order quantity Q         282.84          285.00
    cycles N                   3.54            4.00
    cost K                 1,414.21        1,425.00
    """
    results = _ample_beside_random(
        ["Q", "N", "K"], models.model_1(problem), models.model_2(problem)
    )
    return _make_table(1, "Constant demand: what random capacity changes", results, printed)


def table_2(problem: Problem, *, printed: bool = False) -> Table:
    """Random demand, with ample and with random capacity (Models 3 and 4, Example 2).

    The arguments are those of `table_1`.

    Examples
    --------
    >>> from scipy import stats
    >>> problem = Problem(demand_rate=1000, order_cost=200, holding_cost=5, backorder_cost=50,
    ...     capacity=stats.expon(scale=300), lead_time_demand=stats.gamma(9, scale=20))
    >>> table_2(problem).computed.loc["Q"].round(1).tolist()
    [320.4, 370.5]
    """
    results = _ample_beside_random(
        ["R", "Q", "b", "K"], models.model_3(problem), models.model_4(problem)
    )
    return _make_table(2, "Random demand: what random capacity changes", results, printed)


def table_3(problem: Problem, *, printed: bool = False, lead_time: float | None = None) -> Table:
    """Model 4 as the standard deviation of capacity, σ, changes.

    Parameters
    ----------
    problem
        A batch with one instance for each row, whose capacity is a frozen SciPy distribution.
    printed
        Set the paper's values beside the results. They belong to the paper's own inputs.
    lead_time
        τ. The models take λτ, in the term −hλτ of K, to be the mean of lead-time demand. The paper
        states τ separately. If it is given, K is also shown with that τ, and it is this cost that
        is compared with a printed one.

    Returns
    -------
    Table
        The results in the paper's layout. Its ``computed`` holds them as a DataFrame.

    Examples
    --------
    >>> from swablab.paper import Study, study_problem
    >>> study = Study(capacity_means=[300], demand_means=[1000], demand_sds=[250])
    >>> table_3(study_problem(study)).computed.shape
    (9, 5)
    """
    results = _row_for_each_instance(
        problem, "sigma", ["Q", "N", "R", "b", "K"], {"": models.model_4(problem)}
    )
    table = _make_table(3, "Random demand: a less steady supplier", results, printed)
    return _add_stated_lead_time(table, "K", problem, lead_time)


def table_4(problem: Problem, *, printed: bool = False, lead_time: float | None = None) -> Table:
    """Model 4 as the mean of capacity, μ, changes. The arguments are those of `table_3`.

    Examples
    --------
    >>> from swablab.paper import Study, study_problem
    >>> study = Study(capacity_sds=[10], demand_means=[1000], demand_sds=[250])
    >>> table_4(study_problem(study)).computed.index.tolist()
    [250.0, 300.0, 350.0, 400.0]
    """
    results = _row_for_each_instance(
        problem, "mu", ["Q", "N", "R", "b", "K"], {"": models.model_4(problem)}
    )
    table = _make_table(4, "Random demand: a larger supplier", results, printed)
    return _add_stated_lead_time(table, "K", problem, lead_time)


def table_5(problem: Problem, *, printed: bool = False) -> Table:
    """Models 1 and 2 as σ changes. ``problem`` and ``printed`` are as in `table_3`.

    Examples
    --------
    >>> from swablab.paper import Study, study_problem
    >>> study = Study(capacity_means=[300], demand_means=[1000], demand_sds=[250])
    >>> print(f"{table_5(study_problem(study)).computed.loc[170, 'K random capacity']:.1f}")
    1548.6
    """
    policies = {
        "ample capacity": models.model_1(problem),
        "random capacity": models.model_2(problem),
    }
    results = _row_for_each_instance(problem, "sigma", ["N", "Q", "K"], policies)
    return _make_table(5, "Constant demand: ample against random capacity", results, printed)


def table_6(problem: Problem, *, printed: bool = False, lead_time: float | None = None) -> Table:
    """Models 2 and 4 as σ changes. The arguments are those of `table_3`.

    Examples
    --------
    >>> from swablab.paper import Study, study_problem
    >>> study = Study(capacity_means=[300], demand_means=[1000], demand_sds=[250])
    >>> table_6(study_problem(study)).computed.columns[:2].tolist()
    ['N constant demand', 'N random demand']
    """
    policies = {
        "constant demand": models.model_2(problem),
        "random demand": models.model_4(problem),
    }
    results = _row_for_each_instance(problem, "sigma", ["N", "Q", "K"], policies)
    table = _make_table(6, "Random capacity: constant against random demand", results, printed)
    return _add_stated_lead_time(table, "K random demand", problem, lead_time)


TABLE_FUNCTIONS: dict[int, Callable[[Problem], Table]] = {
    1: table_1,
    2: table_2,
    3: table_3,
    4: table_4,
    5: table_5,
    6: table_6,
}


def lead_time_term(problem: Problem, lead_time: float) -> Array:
    """What K gains if its term −hλτ takes this τ, and not the mean of lead-time demand for λτ."""
    mean_demand = as_distribution("demand", problem.lead_time_demand).mean
    extra_stock = mean_demand - problem.demand_rate * lead_time
    extra_cost = problem.holding_cost * problem.horizon * extra_stock
    return np.broadcast_to(extra_cost, problem.shape).ravel()


def row_labels(results: pd.DataFrame) -> list[str]:
    """The rows as the file of printed values names them."""
    rows = results.index
    if rows.name in _ROW_SYMBOLS:
        return [f"{rows.name}={value:g}" for value in rows]
    return list(rows)


def _format_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= _SHOW_WHOLE_FROM else f"{value:,.2f}"


def _format_printed(printed: str, computed: float) -> str:
    """A printed value, marked if the computed one differs from it."""
    text = with_thousands_separators(printed)
    return text if agrees(computed, printed) else f"≠ {text}"


def _add_stated_lead_time(
    table: Table, cost_column: str, problem: Problem, lead_time: float | None
) -> Table:
    if lead_time is None:
        return table
    if not (isinstance(lead_time, Real) and 0 <= lead_time < np.inf):
        raise ValueError(f"lead_time is {lead_time!r}; give one finite number, zero or more.")
    cost = table.computed[cost_column] + lead_time_term(problem, lead_time)
    return replace(table, _with_stated_lead_time=cost.to_frame())


def _ample_beside_random(symbols: Sequence[str], ample: Policy, random: Policy) -> pd.DataFrame:
    """The layout of Tables 1 and 2: a row for each symbol, and a column for each supplier."""
    if np.ndim(ample.cost):
        raise ValueError(f"problem is a batch of shape {ample.cost.shape}; give one instance.")
    columns = {
        "ample capacity": [getattr(ample, FIELDS[symbol]) for symbol in symbols],
        "random capacity": [getattr(random, FIELDS[symbol]) for symbol in symbols],
    }
    return pd.DataFrame(columns, index=pd.Index(symbols, name="quantity"))


def _row_for_each_instance(
    problem: Problem, varied: str, symbols: Sequence[str], policies: dict[str, Policy]
) -> pd.DataFrame:
    """The layout of Tables 3 to 6: a column for each symbol of each named policy.

    The rows are labelled by the capacity's "mu" or "sigma", as `varied` says.
    """
    varying_axes = np.count_nonzero(np.greater(problem.shape, 1))
    if not hasattr(problem.capacity, "dist") or varying_axes > 1:
        raise ValueError(
            f"problem (shape {problem.shape}) must vary along one axis at most, with a frozen "
            "SciPy distribution as its capacity. Build it with study_problem."
        )
    with np.errstate(invalid="ignore"):  # SciPy gives a constant no standard deviation
        if varied == "mu":
            values = as_distribution("capacity", problem.capacity).mean
        else:
            values = np.nan_to_num(problem.capacity.std())
    each_row = np.broadcast_to(values, problem.shape).ravel()
    labels = [float(f"{value:.{_ROW_LABEL_DIGITS}g}") for value in each_row]

    columns = {}
    for symbol in symbols:
        for name, policy in policies.items():
            heading = f"{symbol} {name}" if name else symbol
            columns[heading] = np.ravel(getattr(policy, FIELDS[symbol]))
    return pd.DataFrame(columns, index=pd.Index(labels, name=varied))


def _make_table(number: int, title: str, results: pd.DataFrame, printed: bool) -> Table:
    if not printed:
        return Table(number=number, computed=results, _title=title)
    papers_table = printed_values()[number].unstack()
    rows = row_labels(results)
    if sorted(rows) != sorted(papers_table.index):
        raise ValueError(
            f"The paper's Table {number} does not have the rows {', '.join(rows)}, so there is "
            "nothing to compare with. Use printed=False."
        )
    in_our_order = papers_table.loc[rows].set_axis(results.index)
    return Table(number=number, computed=results, _title=title, _printed=in_our_order)
