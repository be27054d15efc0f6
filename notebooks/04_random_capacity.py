# %% [markdown]
# # 4. Model 2: constant demand, random capacity (§4.2)
#
# Demand is still steady, but now an order of $Q$ brings only $z = \min(Q, x)$.
# **Should the buyer ask for more, or less, and what does the unreliable supplier cost?**
#
# This notebook makes the paper's **Table 1** and **Figure 2**. It looks at two suppliers: the one
# that Example 1 states, and a tight one on whom the effects are easier to see.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
capacity_mean = 400_000_000.0  # units an order, as Example 1 states
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
capacity_spread = 1.0  # capacity runs this share of its mean to either side
capacity_family = "uniform"  # or normal, exponential, gamma, lognormal: same mean and variance
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from swabkit import evaluate, from_moments, models, simulate, solve
from swabkit.notebook import start
from swabkit.paper import table_1
from swabkit.paper.drawing import draw_stock, label
from swabkit.paper.examples import example_problem

run = start("04_random_capacity", globals())
stated, tight = example_problem(run.parameters), example_problem(run.parameters, tight=True)

# %% [markdown]
# ## The cost of an order size
#
# A delivery of $z$ lasts $z/\lambda$, so its cycle costs $A + hz^2/(2\lambda)$, as in
# [Model 1](03_economic_order_quantity.ipynb). The paper asks that supply meet demand *on average*,
# which takes $N = \lambda T/E[z]$ cycles (Eq. 4). Multiply the two (Eq. 5):
#
# $$K(Q) = T\,\frac{2A\lambda + h\,E[z^2]}{2\,E[z]}.$$
#
# ## Lemma 2: equal orders are best
#
# Raise $Q$ by one unit. This matters only when capacity exceeds $Q$, which has chance $P(x > Q)$.
# Then $z$ grows by 1 and $z^2$ by $2Q$:
#
# $$\frac{d\,E[z]}{dQ} = P(x > Q), \qquad \frac{d\,E[z^2]}{dQ} = 2Q\,P(x > Q).$$
#
# So one more unit of expected supply adds $2Q$ to $E[z^2]$, and is cheapest in the smallest order.
# Shifting supply from a large order to a small one pays until they are equal. To see it, take
# orders of two sizes in turn.

# %%
best = solve(tight)
for gap in 0.0, 0.2, 0.5:
    pair = evaluate(tight, best.order_quantity * np.array([1 - gap, 1 + gap]))
    cost = np.average(pair.cost, weights=pair.expected_delivery)  # weighted by cycle length
    assert cost >= best.cost * (1 - 1e-12)
    print(f"Orders {gap:3.0%} below and above Q* in turn: {cost:,.0f} dollars")

# %% [markdown]
# ## Proposition 2: the best order size
#
# The same two derivatives give the slope of $K$:
#
# $$K'(Q) = \frac{Th\,P(x > Q)}{2\,E[z]^2}\;G(Q), \qquad
# G(Q) = 2Q\,E[z] - E[z^2] - \frac{2A\lambda}{h}.$$
#
# This $G$ is Eq. (6) with its integrals named. It starts below zero and has slope $2E[z] > 0$, so it
# has exactly one root $Q^*$. The cost falls before that root and never falls after it. Putting
# $G = 0$ back into $K$ leaves a neat result: $K^* = ThQ^*$.

# %%
assert np.isclose(best.cost, horizon * tight.holding_cost * best.order_quantity)
sizes = best.order_quantity * np.linspace(0.4, 1.6, 200)

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2))
left.plot(sizes, models.total_cost(tight, sizes))
left.plot(best.order_quantity, best.cost, "ko")
right.plot(sizes, models.g_function(tight, sizes) / best.order_quantity**2)
right.plot(best.order_quantity, 0, "ko")
right.axhline(0, color="0.3", linewidth=1)
label(left, "Order $Q$ (units)", "$K$ (dollars)", "The cost is lowest...")
label(right, "Order $Q$ (units)", "$G$, in units of $Q^{*2}$", "...where $G$ crosses zero")

# %% [markdown]
# The paper calls $K$ convex. It has one dip, which is all that the argument needs, but it is not
# convex: once $Q$ passes the largest capacity, asking for more changes nothing and $K$ is flat.
#
# ## Corollary 1: a vast capacity gives the EOQ back
#
# If $z = Q$ always, then $G(Q) = Q^2 - 2A\lambda/h$. Otherwise $2Qz - z^2 = Q^2 - (Q - z)^2$ is
# smaller, so the root lies further out. **Random capacity never lowers the best order.**

# %%
ample = models.model_1(tight)
multiples = np.array([0.5, 1, 10, 100, 1000])
means = multiples * ample.order_quantity
growing = solve(replace(tight, capacity=from_moments("exponential", means)))
run.record(corollary_1=growing.order_quantity)
for multiple, size in zip(multiples, growing.order_quantity, strict=True):
    print(
        f"Exponential capacity, mean {multiple:4g} EOQ: Q* = {size / ample.order_quantity:.4f} EOQ"
    )

# %% [markdown]
# ## Example 1 and Table 1
#
# The paper's example is the United States, testing for a year. First, the supplier as stated. With
# the default parameters the printed values stand alongside, and ≠ marks those that differ.

# %%
table = table_1(stated, printed=run.is_default)
run.save_table(table.frame, "table_1")
table

# %% [markdown]
# On the paper's own inputs, its column for random capacity does not come out: the stated supplier
# seldom falls short. A supplier with a tenth of that capacity, our default tight one, gives the order
# and cost that the paper prints, so its text may have one zero too many.
# [The ledger](08_ledger.ipynb) goes through every cell.

# %%
print(
    f"Tight supplier: Q* = {best.order_quantity:,.0f}, N* = {best.cycles:.2f}, K* = {best.cost:,.0f}"
)
for name, problem in ("stated", stated), ("tight", tight):
    print(f"The {name} supplier adds {solve(problem).cost / ample.cost - 1:.1%} to the cost.")

# %% [markdown]
# ## Figure 2: one possible year
#
# Short deliveries bring the next order forward. The buyer pays the fixed cost more often, and asks
# for more each time to make the most of the good days.

# %%
options = {"paths": 1, "step": 1, "initial_stock": 0, "keep_paths": True, "rng": seed}
benchmark = simulate(replace(tight, capacity=None), ample, **options)

figure, panels = plt.subplots(2, sharex=True, sharey=True, figsize=(10, 6.5))
for axes, (name, problem) in zip(panels, [("Stated", stated), ("Tight", tight)], strict=True):
    path = simulate(problem, solve(problem), **options)
    draw_stock(axes, benchmark, "ample capacity")
    draw_stock(axes, path, "random capacity", linestyle="--")
    short = (path.orders.received < path.orders.ordered).sum()
    title = f"{name} supplier: short on {short} of {path.orders.ordered.size} orders"
    label(axes, "Day" if axes is panels[-1] else "", "Stock (units)", title)
    run.record(**{f"figure_2_{name.lower()}": path.orders.received})
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
run.save_figure(figure, "figure_2")

# %% [markdown]
# ## Summary
#
# - The best order is the one root of $G$, and it costs $ThQ^*$.
# - It is never below the EOQ, and the cost rises by the same share as the order.
# - Lemma 2 rests on supply meeting demand on average. When [the horizon really
#   ends](11_true_horizon.ipynb), orders should depend on the demand that is left.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# ### Exercise 4.1: how many orders?
#
# A buyer takes no notice of capacity, and orders the EOQ from the tight supplier. Use Eq. (4) to find
# how many orders they should expect to place over the horizon.

# %% tags=["exercise"]
answer = None
run.check("4.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** $N = \lambda T/E[z]$. For capacity uniform on $[0, c]$ and $Q \le c$, the mean delivery
# is $Q - Q^2/(2c)$; for any law, `evaluate` gives it.

# %% tags=["solution"]
answer = demand_rate * horizon / evaluate(tight, ample.order_quantity).expected_delivery
print(f"{answer:.2f} orders")
run.check("4.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 4.2: a root beyond reach
#
# Capacity is uniform between zero and the EOQ. By hand, find the root of $G$, in units. *Hint: it
# lies above every possible capacity, so $z = x$.*

# %% tags=["exercise"]
answer = None
run.check("4.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Call the EOQ $c$. Then $E[z] = c/2$, $E[z^2] = c^2/3$ and $2A\lambda/h = c^2$, so
# $G = Qc - 4c^2/3$ and the root is $4c/3$. Any order from $c$ up costs the same, and the policy's
# `above_capacity` flag says so.

# %% tags=["solution"]
policy = solve(replace(tight, capacity=stats.uniform(0, ample.order_quantity)))
print(f"{policy.order_quantity / ample.order_quantity:.3f} EOQ; flagged: {policy.above_capacity}")
run.check("4.2", policy.order_quantity)

# %% [markdown] tags=["exercise"]
# ### Exercise 4.3: all or nothing
#
# A supplier sends nothing on one order in four, and everything on the others. Derive the best
# order. Which input of Model 1 has in effect changed?

# %% [markdown] tags=["solution"]
# **Solution.** With chance $s$ of success, $E[z] = sQ$ and $E[z^2] = sQ^2$. So $G = sQ^2 - 2A\lambda/h$,
# and $Q^*$ is the EOQ for an order cost of $A/s$: the cost of trying until an order succeeds.

# %% tags=["solution"]
plenty = 100 * ample.order_quantity
policy = solve(replace(tight, capacity=[0, plenty, plenty, plenty]))  # four equally likely values
dearer = models.model_1(replace(tight, order_cost=order_cost / 0.75))
print(f"{policy.order_quantity:,.0f} units by Model 2, and {dearer.order_quantity:,.0f} by Model 1")
