# %% [markdown]
# # 3. Model 1: constant demand, ample capacity (§4.1)
#
# Suppose that nothing is left to chance. Demand is steady and every order arrives in full.
# **How large should an order be?** The answer is the economic order quantity (EOQ), the yardstick
# for the other three models. The symbols are those of [the setting](02_setting.ipynb).

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
seed = 1
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

from swabkit import evaluate, solve
from swabkit.notebook import start
from swabkit.paper.drawing import label
from swabkit.paper.examples import example_problem

run = start("03_economic_order_quantity", globals())
problem = example_problem(run.parameters)

# %% [markdown]
# ## The cost of a plan
#
# With steady demand the buyer can time each delivery for the moment that stock runs out, so
# $R = \lambda\tau$ and nobody waits. A cycle of length $t$ starts with $\lambda t$ units and ends with
# none. Its stock is a triangle of area $\lambda t^2/2$. So $N$ cycles cost (Eq. 1)
#
# $$NA + \frac{h\lambda}{2}\sum_{i=1}^{N} t_i^2, \qquad t_1 + \dots + t_N = T.$$
#
# ## Lemma 1: equal cycles are best
#
# Write each length as its mean plus a deviation. The deviations add up to zero, so
#
# $$\sum_i t_i^2 = \frac{T^2}{N} + \sum_i \left(t_i - \frac{T}{N}\right)^2.$$
#
# The last sum is never negative, and is zero only for equal cycles. Let us try to beat them with
# random plans.

# %%
count = 6
lengths = horizon * np.random.default_rng(seed).dirichlet(np.ones(count), size=10_000)
holding = problem.holding_cost * demand_rate / 2 * (lengths**2).sum(axis=1)
equal = problem.holding_cost * demand_rate / 2 * horizon**2 / count
assert holding.min() > equal
print(f"Holding cost of {count} equal cycles:     {equal:,.0f} dollars")
print(f"Best of {len(lengths):,} random plans:       {holding.min():,.0f} dollars")

# %% [markdown]
# ## Proposition 1: the best order size
#
# With equal orders of $Q$ there are $N = \lambda T/Q$ cycles, and Eq. (2) becomes
#
# $$K(Q) = T\left(\frac{\lambda A}{Q} + \frac{hQ}{2}\right).$$
#
# Its slope, $T(h/2 - \lambda A/Q^2)$, rises through zero once. There
#
# $$Q^* = \sqrt{\frac{2A\lambda}{h}}, \qquad N^* = T\sqrt{\frac{h\lambda}{2A}}, \qquad
# K^* = T\sqrt{2Ah\lambda}.$$

# %%
best = solve(problem)
run.record(policy=[best.order_quantity, best.cycles, best.cost])
print(f"Order {best.order_quantity:,.0f} units every {horizon / best.cycles:.1f} days.")
print(f"That makes {best.cycles:.2f} orders, at a cost of {best.cost:,.0f} dollars.")

# %% [markdown]
# This is the first half of the paper's Example 1; [the next notebook](04_random_capacity.ipynb) sets
# it beside the printed Table 1. Notice that $N^*$ need not be a whole number. The paper lets that
# pass, and [the true horizon](11_true_horizon.ipynb) does not.

# %%
sizes = best.order_quantity * np.linspace(0.25, 3, 200)
plans = evaluate(problem, sizes)

figure, axes = plt.subplots()
axes.plot(sizes, plans.cost, label="total $K$")
axes.plot(sizes, plans.breakdown.ordering, "--", label="ordering")
axes.plot(sizes, plans.breakdown.holding, ":", label="holding")
axes.plot(best.order_quantity, best.cost, "ko", label="EOQ")
label(
    axes, "Order $Q$ (units)", "Cost (dollars)", "The total is lowest where the two costs are equal"
)
axes.legend(ncols=2)
plt.show()

# %% [markdown]
# ## How much does a wrong input matter?
#
# The curve is flat near its lowest point. Suppose that the buyer misjudges demand, orders the EOQ
# for the wrong figure, and then meets the true demand.

# %%
factors = np.array([0.25, 0.5, 2, 4])
mistaken = solve(replace(problem, demand_rate=factors * demand_rate)).order_quantity
extra = evaluate(problem, mistaken).cost / best.cost - 1
run.record(extra=extra)
for factor, share in zip(factors, extra, strict=True):
    print(f"Planning for {factor:4g} times the true demand adds {share:5.1%} to the cost.")

# %% [markdown]
# A square root forgives a great deal. That is a comfort in a pandemic, when no input is well known.
#
# ## Summary
#
# - Equal cycles are best, and the best order is $\sqrt{2A\lambda/h}$.
# - At that size, ordering and holding cost the same.
# - Even a poor estimate of the inputs gives a nearly best order size.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# ### Exercise 3.1: a regional laboratory
#
# A laboratory has a hundredth of the demand above, and the same costs. By hand, how many units
# should it order at a time?

# %% tags=["exercise"]
answer = None
run.check("3.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Put $\lambda/100$ and the *daily* holding cost into the formula. The order is a tenth
# as large, so it lasts ten times as long: small buyers gain by pooling their orders.

# %% tags=["solution"]
answer = np.sqrt(2 * order_cost * (demand_rate / 100) / (holding_cost_per_year / 365))
print(f"{answer:,.0f} units")
run.check("3.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 3.2: filling the container
#
# To fill a container, the buyer orders one and a half times the EOQ. By what share does the cost
# rise? Show that the answer does not depend on $A$, $h$ or $\lambda$.

# %% tags=["exercise"]
answer = None
run.check("3.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** At the EOQ each cost is $K^*/2$. Ordering $k$ times as much divides one by $k$ and
# multiplies the other by $k$, so $K/K^* = (k + 1/k)/2$. For $k = 3/2$ that is $13/12$.

# %% tags=["solution"]
answer = evaluate(problem, 1.5 * best.order_quantity).cost / best.cost - 1
print(f"{answer:.2%}")
run.check("3.2", answer)
