"""Tables 1 to 6, computed from the paper's equations for any problem."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd

from swabkit import models
from swabkit.problem import Policy, Problem
from swabkit.support import as_distribution
from swablab.paper._printed import agrees, printed_values, with_marks

FIELDS = {
    "Q": "order_quantity",
    "R": "reorder_point",
    "N": "cycles",
    "b": "backorders",
    "K": "cost",
}
_GREEK = {"mu": "μ", "sigma": "σ"}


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
    _stated: pd.DataFrame | None = None  # the cost with random demand, at a stated lead time

    @property
    def frame(self) -> pd.DataFrame:
        columns = {}
        for name, values in self.computed.items():
            columns[name] = values
            if self._stated is not None and name in self._stated:
                columns[f"{name} with stated lead time"] = self._stated[name]
            if self._printed is not None:
                columns[f"{name} printed"] = self._printed[name]
        return pd.DataFrame(columns).reset_index()

    def __repr__(self) -> str:
        return f"{self._caption()}\n{self._readable().to_string()}"

    def _repr_html_(self) -> str:
        return f"<p>{self._caption()}</p>\n{self._readable().to_html(border=0)}"

    def _caption(self) -> str:
        caption = f"Table {self.number}. {self._title}."
        if self._printed is not None and self._readable().map(lambda s: "≠" in s).any(axis=None):
            caption += " ≠ marks a printed value that differs from the computed one."
        return caption

    def _readable(self) -> pd.DataFrame:
        shown = self.computed.map(_rounded)
        if self._printed is not None or self._stated is not None:
            columns = {}
            for name, values in self.computed.items():
                columns[name, "computed"], compared = shown[name], values
                if self._stated is not None and name in self._stated:
                    compared = self._stated[name]
                    columns[name, "stated τ"] = compared.map(_rounded)
                if self._printed is not None:
                    columns[name, "printed"] = [
                        ("" if agrees(value, text) else "≠ ") + with_marks(text)
                        for value, text in zip(compared, self._printed[name], strict=True)
                    ]
            shown = pd.DataFrame(columns)
        if self.computed.index.name in _GREEK:
            symbol = _GREEK[self.computed.index.name]
            return shown.set_axis([f"{symbol} = {value:,.10g}" for value in shown.index])
        return shown.set_axis([f"{FIELDS[row].replace('_', ' ')} {row}" for row in shown.index])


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
    cells = _side_by_side("QNK", models.model_1(problem), models.model_2(problem))
    return _table(1, "Constant demand: what random capacity changes", cells, printed)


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
    cells = _side_by_side("RQbK", models.model_3(problem), models.model_4(problem))
    return _table(2, "Random demand: what random capacity changes", cells, printed)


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
    cells = _sweep(problem, "sigma", "QNRbK", {"": models.model_4(problem)})
    table = _table(3, "Random demand: a less steady supplier", cells, printed)
    return _with_lead_time(table, "K", problem, lead_time)


def table_4(problem: Problem, *, printed: bool = False, lead_time: float | None = None) -> Table:
    """Model 4 as the mean of capacity, μ, changes. The arguments are those of `table_3`.

    Examples
    --------
    >>> from swablab.paper import Study, study_problem
    >>> study = Study(capacity_sds=[10], demand_means=[1000], demand_sds=[250])
    >>> table_4(study_problem(study)).computed.index.tolist()
    [250.0, 300.0, 350.0, 400.0]
    """
    cells = _sweep(problem, "mu", "QNRbK", {"": models.model_4(problem)})
    table = _table(4, "Random demand: a larger supplier", cells, printed)
    return _with_lead_time(table, "K", problem, lead_time)


def table_5(problem: Problem, *, printed: bool = False) -> Table:
    """Models 1 and 2 as σ changes. ``problem`` and ``printed`` are as in `table_3`.

    Examples
    --------
    >>> from swablab.paper import Study, study_problem
    >>> study = Study(capacity_means=[300], demand_means=[1000], demand_sds=[250])
    >>> print(f"{table_5(study_problem(study)).computed.loc[170, 'K random capacity']:.1f}")
    1548.6
    """
    pair = {"ample capacity": models.model_1(problem), "random capacity": models.model_2(problem)}
    cells = _sweep(problem, "sigma", "NQK", pair)
    return _table(5, "Constant demand: ample against random capacity", cells, printed)


def table_6(problem: Problem, *, printed: bool = False, lead_time: float | None = None) -> Table:
    """Models 2 and 4 as σ changes. The arguments are those of `table_3`.

    Examples
    --------
    >>> from swablab.paper import Study, study_problem
    >>> study = Study(capacity_means=[300], demand_means=[1000], demand_sds=[250])
    >>> table_6(study_problem(study)).computed.columns[:2].tolist()
    ['N constant demand', 'N random demand']
    """
    pair = {"constant demand": models.model_2(problem), "random demand": models.model_4(problem)}
    cells = _sweep(problem, "sigma", "NQK", pair)
    table = _table(6, "Random capacity: constant against random demand", cells, printed)
    return _with_lead_time(table, "K random demand", problem, lead_time)


def lead_time_term(problem: Problem, lead_time: float) -> np.ndarray:
    """What K gains if its term −hλτ takes this τ, and not the mean of lead-time demand for λτ."""
    stock = (
        as_distribution("demand", problem.lead_time_demand).mean - problem.demand_rate * lead_time
    )
    return np.broadcast_to(problem.holding_cost * problem.horizon * stock, problem.shape).ravel()


def row_labels(cells: pd.DataFrame) -> list[str]:
    """The rows as the file of printed values names them."""
    name = cells.index.name
    return [f"{name}={row:g}" if name in _GREEK else row for row in cells.index]


def _rounded(value: float) -> str:
    return f"{value:,.{0 if abs(value) >= 1e5 else 2}f}"


def _with_lead_time(table: Table, cost: str, problem: Problem, lead_time: float | None) -> Table:
    if lead_time is None:
        return table
    if not (isinstance(lead_time, Real) and 0 <= lead_time < np.inf):
        raise ValueError(f"lead_time is {lead_time!r}; give one finite number, zero or more.")
    stated = table.computed[cost] + lead_time_term(problem, lead_time)
    return replace(table, _stated=stated.to_frame())


def _side_by_side(symbols: Iterable[str], ample: Policy, random: Policy) -> pd.DataFrame:
    if np.ndim(ample.cost):
        raise ValueError(f"problem is a batch of shape {ample.cost.shape}; give one instance.")
    rows = {s: [getattr(policy, FIELDS[s]) for policy in (ample, random)] for s in symbols}
    columns = ["ample capacity", "random capacity"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("quantity")


def _sweep(
    problem: Problem, along: str, symbols: Iterable[str], policies: dict[str, Policy]
) -> pd.DataFrame:
    if not hasattr(problem.capacity, "dist") or sum(size > 1 for size in problem.shape) > 1:
        raise ValueError(
            f"problem (shape {problem.shape}) must vary along one axis at most, with a frozen "
            "SciPy distribution as its capacity. Build it with study_problem."
        )
    with np.errstate(invalid="ignore"):  # SciPy gives a constant no standard deviation
        rows = (
            as_distribution("capacity", problem.capacity).mean
            if along == "mu"
            else np.nan_to_num(problem.capacity.std())
        )
    labels = [float(f"{row:.12g}") for row in np.broadcast_to(rows, problem.shape).flat]
    columns = {
        f"{symbol} {name}".strip(): np.ravel(getattr(policy, FIELDS[symbol]))
        for symbol in symbols
        for name, policy in policies.items()
    }
    return pd.DataFrame(columns, index=pd.Index(labels, name=along))


def _table(number: int, title: str, cells: pd.DataFrame, printed: bool) -> Table:
    if not printed:
        return Table(number=number, computed=cells, _title=title)
    values, rows = printed_values()[number].unstack(), row_labels(cells)
    if sorted(rows) != sorted(values.index):
        raise ValueError(
            f"The paper's Table {number} does not have the rows {', '.join(rows)}, so there is "
            "nothing to compare with. Use printed=False."
        )
    beside = values.loc[rows].set_axis(cells.index)
    return Table(number=number, computed=cells, _title=title, _printed=beside)
