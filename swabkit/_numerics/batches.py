"""Runs a formula over all instances of a problem, a block at a time.

Formulas see flat arrays of valid instances, in blocks that fit the cache, and never deal with
shapes, bad input or scalars.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from swabkit._inputs.checks import Array, WrongKindError, common_shape
from swabkit.distributions._base import Distribution, flat
from swabkit.distributions._closed import Ample
from swabkit.distributions._convert import constant
from swabkit.problem import Problem

_BLOCK = 8192  # instances, at 64 kB an array, so that a formula's arrays fit the processor's cache

Columns: TypeAlias = dict[str, Any]
# A `Batch` that may come from the body of a function in `models`, where it is annotated as the
# `Problem` that it stands in for.
ModelBatch: TypeAlias = Any


class Batch(NamedTuple):
    """A `Problem` as flat arrays. A cost that was not given is zero."""

    demand_rate: Array
    order_cost: Array
    holding_cost: Array
    backorder_cost: Array
    waiting_cost: Array
    horizon: Array
    capacity: Distribution
    lead_time_demand: Distribution

    @property
    def size(self) -> int:
        return self.demand_rate.size

    def take(self, index: Any) -> "Batch":
        *numbers, capacity, demand = self
        columns = [column[index] for column in numbers]
        return Batch._make([*columns, capacity.take(index), demand.take(index)])


def with_ample_capacity(batch: ModelBatch) -> ModelBatch:
    return batch._replace(capacity=Ample().flat((batch.size,)))


def with_constant_demand(batch: ModelBatch) -> ModelBatch:
    return batch._replace(lead_time_demand=constant(batch.lead_time_demand.mean))


def check_problem(problem: Any) -> None:
    if not isinstance(problem, Problem):
        raise WrongKindError(f"problem is a {type(problem).__name__}; build a swabkit.Problem.")


def as_batch(problem: Problem, shape: tuple[int, ...]) -> Batch:
    numbers = (getattr(problem, name) for name in Batch._fields[:-2])
    columns = [flat(0.0 if value is None else value, shape) for value in numbers]
    return Batch._make(
        [*columns, problem._capacity.flat(shape), problem._lead_time_demand.flat(shape)]
    )


def compute(problem: Problem, formula: Callable[..., Columns], **arrays: Array) -> Columns:
    """``formula(batch, *arrays)`` for every instance; NaN or False for the marked ones."""
    check_problem(problem)
    shapes = {name: array.shape for name, array in arrays.items()}
    shape = common_shape({"problem": problem.shape} | shapes)
    batch = as_batch(problem, shape)
    extras = [flat(array, shape) for array in arrays.values()]
    blocks: list[Any] = [slice(i, i + _BLOCK) for i in range(0, batch.size, _BLOCK)]
    if problem._faults:
        bad = np.logical_or.reduce([flat(mask, shape) for mask, _ in problem._faults])
        if bad.all():
            raise ValueError(f"No instance is valid. One cause: {problem._faults[0][1]}.")
        good = np.flatnonzero(~bad)
        blocks = [good[i : i + _BLOCK] for i in range(0, good.size, _BLOCK)]

    results: Columns = {}
    for block in blocks:
        # A formula signals "no answer" by NaN, which is looked for afterwards.
        with np.errstate(all="ignore"):
            columns = formula(batch.take(block), *(extra[block] for extra in extras))
        if not results:
            results = _allocate_results(columns, batch.size, blank=bool(problem._faults))
        for name, values in columns.items():
            results[name][block] = values
    return {name: values.reshape(shape) for name, values in results.items()}


def _allocate_results(columns: Columns, size: int, *, blank: bool) -> Columns:
    """Arrays for the results. The system maps one large allocation faster than many small ones."""
    flags = [name for name, values in columns.items() if np.asarray(values).dtype == bool]
    numbers = [name for name in columns if name not in flags]
    rows = np.empty((len(numbers), size))
    if blank:
        rows.fill(np.nan)
    results = dict(zip(numbers, rows, strict=True))
    for name in flags:
        results[name] = np.zeros(size, bool)
    return results


def unwrap_scalar(values: Any) -> Any:
    """A Python number for one instance, an array for a batch."""
    array = np.asarray(values)
    return array if array.ndim else array.item()
