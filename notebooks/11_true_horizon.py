# %% [markdown]
# # 11. What changes when the horizon really ends?
#
# The paper's horizon is finite, but its cost is a long-run rate times $T$: it allows a fraction of a
# cycle, and asks supply to meet demand only on average. A real campaign places a whole number of
# orders, and should end with empty shelves. **What does that cost, and how should orders change as
# the end comes near?** We take Example 1 with the tight supplier of
# [Model 2](04_random_capacity.ipynb).

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
capacity_spread = 1.0  # capacity runs this share of its mean to either side
capacity_family = "uniform"  # or normal, exponential, gamma, lognormal: same mean and variance
seed = 11
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from swabkit import simulate, solve, solve_horizon
from swabkit.notebook import start
from swabkit.paper.drawing import label
from swabkit.paper.examples import example_problem

run = start("11_true_horizon", globals())
problem = example_problem(run.parameters, tight=True)
reliable = replace(problem, capacity=None)

# %% [markdown]
# ## Ample capacity: a whole number of cycles
#
# By Lemma 1, $N$ cycles should be equal, and cost $NA + h\lambda T^2/(2N)$. This is convex in $N$, so
# the best whole number is next to the paper's $N^*$. Comparing neighbours shows that $N$ beats
# $N + 1$ until $N^{*2}$ passes $N(N + 1)$.

# %%
cycle = horizon / solve(reliable).cycles
campaigns = replace(reliable, horizon=cycle * np.linspace(0.6, 7, 400))
extra = solve_horizon(campaigns).cost / solve(campaigns).cost - 1
run.record(rounding=1 + extra[::40])

figure, axes = plt.subplots(figsize=(9, 4))
axes.plot(campaigns.horizon, 100 * extra)
title = "Whole cycles matter only in a short campaign"
label(axes, "Horizon $T$ (days)", "Cost above the paper's (%)", title)

# %% [markdown]
# The gap closes whenever the horizon holds a whole number of EOQ cycles, and its peaks fade quickly.
#
# ## Random capacity: work backwards from the end
#
# Now the buyer cannot know how many orders it will take. Let $V(d)$ be the lowest expected cost when
# $d$ units remain to be bought. An order of $Q$ brings $z$, costs one cycle, and leaves $d - z$:
#
# $$V(d) = \min_{Q \le d}\; E\left[A + \frac{hz^2}{2\lambda} + V(d - z)\right], \qquad V(0) = 0.$$
#
# `solve_horizon` works this out from small $d$ upwards. It also prices the paper's fixed order, cut
# short at the end so that nothing is left over.

# %%
paper, best = solve(problem), solve_horizon(problem)
fixed = solve_horizon(problem, order_quantity=paper.order_quantity)
run.record(costs=[paper.cost, fixed.cost, best.cost])
rows = {"the paper's formula": [f"{paper.cycles:.2f}", f"{paper.cost:,.0f}", ""]}
for name, policy in ("the paper's order, true horizon", fixed), ("the best orders", best):
    simulated = simulate(problem, policy, paths=50_000, rng=seed).cost
    rows[name] = [f"{policy.cycles:.2f}", f"{policy.cost:,.0f}", f"{simulated:,.0f}"]
pd.DataFrame(rows, index=["orders", "cost, dollars", "simulated (95% interval)"]).T

# %%
gap = best.cost - paper.cost
print(f"The formula is {gap:,.0f} dollars too low: {gap / order_cost:.2f} of one order's cost.")
print(f"Keeping to the paper's order size loses {fixed.cost / best.cost - 1:.2%}.")

# %% [markdown]
# These are two different errors. The paper's *cost* is too low, because the last order pays the
# whole of $A$ for a remnant. The paper's *order size* is another matter, and is very nearly right.
#
# ## The order depends on what is left

# %%
left = np.linspace(0, min(demand_rate * horizon, 4 * paper.order_quantity), 1500)
sizes = best.order_size(left)
run.record(order_sizes=sizes[::100])

figure, axes = plt.subplots()
axes.plot(left, sizes, label="best order")
axes.plot(left, fixed.order_size(left), "--", label="the paper's order, cut at the end")
label(axes, "Demand left to buy (units)", "Order (units)", "Only the last orders differ")
axes.legend(loc="lower right")
run.save_figure(figure, "horizon_orders")

# %% [markdown]
# Read the figure from right to left, as time runs. Far from the end, the best order is the paper's.
# Near the end it pays to stretch for the chance of finishing in one order, or to split what is left
# more evenly between two. So Lemma 2's equal orders are not best once the horizon really ends.
#
# ## One year is not the average year
#
# A budget has to cover the year that happens, and the simulator shows the range.

# %%
years = simulate(problem, best, paths=50_000, rng=seed)
low, high = np.quantile(years.cost.values, [0.05, 0.95])
run.record(range=[low, high])
print(f"Nine runs in ten cost between {low:,.0f} and {high:,.0f} dollars.")
print(f"{np.mean(years.cost.values > paper.cost):.0%} of runs cost more than the paper's figure.")

# %% [markdown]
# ## Summary
#
# - A horizon that ends adds part of one order's cost, which matters when there are few cycles.
# - The paper's order size stays good until the last order or two.
# - Luck with the supplier can move the cost by more than either correction.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# ### Exercise 11.1: one order or two?
#
# Capacity is ample, and a campaign lasts 1.45 EOQ cycles. By hand, what is its lowest cost, in
# dollars? *Hint: at the EOQ, one cycle's holding cost equals $A$.*

# %% tags=["exercise"]
answer = None
run.check("11.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** $N$ equal cycles cost $A\,(N + 1.45^2/N)$. That is $3.10A$ for one and $3.05A$ for two.
# Two are better, although 1.45 rounds to 1: the switch comes at $\sqrt{2}$.

# %% tags=["solution"]
policy = solve_horizon(replace(reliable, horizon=1.45 * cycle))
print(f"{policy.cycles:.0f} orders, {policy.cost:,.0f} dollars")
run.check("11.1", order_cost * (2 + 1.45**2 / 2))

# %% [markdown] tags=["exercise"]
# ### Exercise 11.2: does the gap grow?
#
# Would the paper's formula be twice as far off, in dollars, over twice the horizon? Guess first, then
# compute. What would you tell a planner who does not know when the pandemic will end?

# %% [markdown] tags=["solution"]
# **Solution.** No. The gap comes from the last orders alone, so it settles at a constant. A planner
# can order the paper's $Q$ without knowing $T$, and needs the end date only when it is a cycle or two
# away.

# %% tags=["solution"]
longer = replace(problem, horizon=horizon * np.array([0.5, 2]))
for days, gap in zip(longer.horizon, solve_horizon(longer).cost - solve(longer).cost, strict=True):
    print(f"{days:5.0f} days: {gap / order_cost:.2f} of one order's cost")
