"""Algorithm 2 with a search that counts Q up from zero, one unit at a time.

The paper raises Q from zero by increments of no stated size; steps of one are our inference. The
search gets every advantage: plain floats, closed forms for the uniform distributions, and no
quadrature.
"""

from functools import partial
from math import sqrt
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from timing import agree, seconds

import swabkit
from swabkit.support import data_dir

H, PI = 0.01 / 365, 0.05  # Example 2's holding cost a day, and its backorder cost
MAX_ROUNDS = 100  # only ends a search that would never finish


def example_2(rate: float) -> swabkit.Policy:
    """Example 2 with capacity uniform up to 80 days' demand, in proportion to a daily demand."""
    problem = swabkit.Problem(
        demand_rate=rate,
        order_cost=0.05 * rate,
        holding_cost=H,
        backorder_cost=PI,
        capacity=stats.uniform(0, 80 * rate),
        lead_time_demand=stats.uniform(0.1 * rate, 1.8 * rate),
    )
    return swabkit.solve(problem)


def example_2_by_unit_steps(rate: float) -> float:
    order_cost = 0.05 * rate
    top = 80 * rate  # the largest capacity
    width = 1.8 * rate  # the range of lead-time demand
    q = sqrt(2 * order_cost * rate / H)
    for _ in range(MAX_ROUNDS):
        chance = H * (q - q * q / (2 * top)) / (PI * rate)
        target = 2 * rate * (order_cost + PI * width * chance**2 / 2) / H
        found = next(float(n) for n in range(int(top)) if n * n - n**3 / (3 * top) > target)
        if found == q:
            break
        q = found
    return q


def compare(figure_path: Path) -> None:
    rates = 10.0 ** np.arange(1, 9)
    ours = seconds(*(partial(example_2, rate) for rate in rates), repeats=20)
    finished = rates[:5]
    theirs = seconds(*(partial(example_2_by_unit_steps, rate) for rate in finished), repeats=1)
    exact = example_2(1e4).order_quantity
    agree("unit steps at λ = 10,000", example_2_by_unit_steps(1e4), exact, 1 / exact)
    for i, rate in enumerate(rates):
        other = f", unit steps {1e3 * theirs[i]:,.1f} ms" if i < len(theirs) else ""
        print(f"        λ = {rate:,.0f}: swabkit {1e3 * ours[i]:.2f} ms{other}")

    plt.style.use(data_dir() / "swabkit.mplstyle")
    figure, axes = plt.subplots()
    axes.loglog(rates, ours, "o-", label="swabkit")
    axes.loglog(finished, theirs, "s--", label="unit steps, measured")
    beyond = rates[len(theirs) - 1 :]
    axes.loglog(beyond, theirs[-1] * beyond / beyond[0], "C1:", label="unit steps, extrapolated")
    axes.set(xlabel="Demand λ (units a day)", ylabel="Time for one instance (seconds)")
    axes.set_title("Counting up takes longer as demand grows; root finding does not")
    axes.legend()
    figure_path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(figure_path, metadata={"Software": None})
    print(f"Wrote {figure_path}")
