# %% [markdown]
# # 11. What changes when the horizon really ends?
#
# The paper's horizon is finite, but its cost is a long-run rate times $T$. It allows a fraction of
# a cycle, and asks supply to meet demand only on average. A real campaign places a whole number of
# orders, and should end with empty shelves. **What does that cost, and how should orders change as
# the end comes near?** Demand is constant throughout this notebook, and nothing is backordered.
#
# **You need** the cost of a cycle from [Model 1](03_economic_order_quantity.ipynb), and
# [Model 2](04_random_capacity.ipynb). You need not have met dynamic programming.
#
# **You will be able to** write a Bellman equation, solve it by hand and in code, and say when the
# end of the horizon matters.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
capacity_spread = 1.0  # capacity runs this share of its mean to either side
capacity_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
seed = 11
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from swabkit import Problem, from_moments, from_observations, simulate, solve, solve_horizon
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("11_true_horizon", globals())

# %% [markdown] tags=["slide"]
# ## Ample capacity: a whole number of cycles
#
# The clinic uses 12 kits a day, and we assume that this demand is constant. Its campaign lasts 25
# days, so it needs 300 kits. With an EOQ of 120, the paper's formula gives 2.5 orders and a cost
# of $25 \times 12 = 300$ dollars.
#
# Nobody can place half an order. By Lemma 1 the orders should be equal, so we try two of 150 kits
# and three of 100.

# %% tags=["slide-more"]
lam, A, h = 12, 60, 0.1


def cycle_cost(z):
    return A + h * z**2 / (2 * lam)


for N in 1, 2, 3, 4:
    print(f"{N} × {300 / N:3.0f} kits: {N * cycle_cost(300 / N):.2f} dollars")

# %%
campaign = Problem(demand_rate=lam, order_cost=A, holding_cost=h, horizon=25)
assert np.allclose(3 * cycle_cost(100), solve_horizon(campaign).cost)

# %% [markdown]
# Three orders are best, and cost a little more than the formula says. In general $N$ equal cycles
# cost $NA + h\lambda T^2/(2N)$. That is convex in $N$, so the best whole number is one of the two
# next to the paper's $N^*$.

# %% tags=["slide"]
campaigns = replace(campaign, horizon=np.linspace(6, 70, 400))
extra = solve_horizon(campaigns).cost / solve(campaigns).cost - 1

figure, axes = plt.subplots(figsize=(9, 4))
axes.plot(campaigns.horizon, 100 * extra)
title = "Whole cycles matter only in a short campaign"
label(axes, "The clinic's horizon $T$ (days)", "Cost above the paper's (%)", title)
plt.show()

# %% [markdown]
# The gap closes whenever the horizon holds a whole number of 10-day EOQ cycles, and its peaks fade
# quickly.

# %% [markdown] tags=["slide"]
# ## Random capacity: work backwards from the end
#
# Now the clinic cannot know how many orders it will take, so it cannot fix a plan in advance. It
# needs a rule that says what to order in each situation.
#
# All that matters about a situation is $d$, the number of kits still to be bought. That is called
# the *state*. Let $V(d)$ be the lowest expected cost from that state to the end. $V$ is called the
# *value function*, and $V(0) = 0$.

# %% [markdown] tags=["slide"]
# An order of $Q$ brings $z = \min(Q, x)$. It costs one cycle, and leaves $d - z$ kits to buy. From
# there, the best that the clinic can do is $V(d - z)$. So it should choose the $Q$ that makes the
# sum smallest:
#
# $$V(d) = \min_{Q \le d}\; E\left[A + \frac{hz^2}{2\lambda} + V(d - z)\right].$$
#
# This is the *Bellman equation*. Its right side needs $V$ only for smaller $d$, so we can fill in
# $V$ from the bottom up. That method is called *dynamic programming*.

# %% [markdown] tags=["slide"]
# Try it by hand. Capacity is 60 or 120 kits with equal probability, and orders come in boxes
# of 60. A cycle of 60 kits costs 75 dollars, and one of 120 costs 120.
#
# | Left, $d$ | Order 60 | Order 120 | $V(d)$ |
# |---|---|---|---|
# | 60 | $75$ | | 75 |
# | 120 | $75 + V(60) = 150$ | $\tfrac12(75 + V(60)) + \tfrac12 \cdot 120 = 135$ | 135 |
# | 180 | $75 + V(120) = 210$ | $\tfrac12(75 + V(120)) + \tfrac12(120 + V(60)) = 202.5$ | 202.5 |

# %% [markdown]
# The code does the same for every whole number of kits. We assume that each capacity in the list
# is equally likely, and that none is zero.


# %% tags=["slide-code"]
def value_function(total, capacities):
    V = np.zeros(total + 1)
    for d in range(1, total + 1):
        Q = np.arange(1, d + 1)
        z = np.minimum(Q[:, None], capacities)  # a row for each Q, a column for each capacity
        V[d] = (cycle_cost(z) + V[d - z]).mean(axis=1).min()
    return V


V = value_function(300, [60, 120])
print(V[[60, 120, 180, 240, 300]])

# %% [markdown]
# The first three values are those of the table. `solve_horizon` solves the same equation on a fine
# grid, for any distribution of capacity.

# %%
unreliable = replace(campaign, capacity=from_observations([60, 120]))
assert np.allclose(V[300], solve_horizon(unreliable).cost, rtol=1e-4)
print(f"With a true end: {V[300]:.2f} dollars. The paper's formula: {solve(unreliable).cost:.2f}.")

# %% [markdown]
# The paper's formula is never too high. It charges every kit the lowest long-run cost that any
# order size can reach, and the real campaign cannot do better than that.
#
# ## The order depends on what is left
#
# The $Q$ that attains each minimum is the best order in that state. Here it is for the supplier of
# Model 2, whose capacity is uniform between 0 and 180 kits.

# %% tags=["slide"]
longer = replace(campaign, capacity=stats.uniform(0, 180), horizon=50)
left = np.linspace(0, 600, 1500)
sizes = solve_horizon(longer).order_size(left)

figure, axes = plt.subplots()
axes.plot(left, sizes, label="best order")
axes.plot(
    left, np.minimum(left, solve(longer).order_quantity), "--", label="the paper's, cut to fit"
)
label(axes, "Kits left to buy", "Order (kits)", "The last orders differ most from the paper's")
axes.legend(loc="lower right")
run.save_figure(figure, "horizon_orders")

# %% [markdown] tags=["slide"]
# Read the figure from right to left, as time runs. The best order swings about the paper's, and the
# swings grow as the end nears. There it pays to ask for all that is left, in the hope of finishing
# in one order, or to split it more evenly between two.
#
# This does not contradict Lemma 2. That lemma is about supply that meets demand on average, and we
# have asked for more.
#
# ## The paper's example
#
# We take Example 1 with the tight supplier of Model 2, and compare three costs. The first is the
# paper's formula. The second keeps to the paper's order size, cut short at the end so that nothing
# is left over. The third uses the best orders.

# %%
capacity_sd = capacity_spread * tight_capacity_mean / np.sqrt(3)
problem = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    horizon=horizon,
    capacity=from_moments(capacity_family, tight_capacity_mean, capacity_sd),
)
paper, best = solve(problem), solve_horizon(problem)
fixed = solve_horizon(problem, order_quantity=paper.order_quantity)

# %% tags=["slide-more"]
paths = int(np.clip(500_000 / best.cycles, 100, 50_000))  # fewer if each has many orders
rows = {"the paper's formula": [f"{paper.cycles:.2f}", f"{paper.cost:,.0f}", ""]}
for name, policy in ("the paper's order, true horizon", fixed), ("the best orders", best):
    simulated = simulate(problem, policy, paths=paths, rng=seed).cost
    rows[name] = [f"{policy.cycles:.2f}", f"{policy.cost:,.0f}", f"{simulated:,.0f}"]
pd.DataFrame(rows, index=["orders", "cost, dollars", "simulated (95% interval)"]).T

# %%
gap = max(best.cost - paper.cost, 0)
print(
    f"The formula is {gap:,.0f} dollars too low, which is {gap / order_cost:.2f} of one order's cost."
)
print(f"Keeping to the paper's order size loses {max(fixed.cost / best.cost - 1, 0):.2%}.")

# %% [markdown]
# These are two different errors. The first is in the *budget*: the formula charges a fraction of $A$
# for a fraction of a cycle, but a real order costs the whole of $A$, however little it brings. The
# second is in the *decisions*, and only that one can be put right by ordering differently.
#
# A budget also has to cover the run that happens, and not only the average one. The last
# simulation shows the range.

# %%
low, high = np.quantile(simulated.values, [0.05, 0.95])
print(f"With the best orders, nine runs in ten cost between {low:,.0f} and {high:,.0f} dollars.")

# %% [markdown]
# ## How far from the end is far?
#
# With ample capacity we can answer by hand. Suppose that $n + \tfrac12$ EOQ cycles are left. The
# best plan spreads the odd half cycle over about $n$ orders, so each differs from the EOQ by a share
# of about $1/(2n)$. That is 10% at five cycles from the end, and still 1% at fifty.
#
# Deliveries of unforeseen sizes upset such a plan, so there is less to gain from making it early. We
# compare ample capacity with our tight supplier, and with a roomy one who has ten times as much. With
# the default parameters, the roomy supplier is the one that Example 1 states. As before, the paper's
# order is cut to fit what is left.

# %%
cases = {"ample": replace(problem, capacity=None)}
limits = {"ample": np.inf}  # the most that each supplier can send
for name, mean in ("roomy", 10 * tight_capacity_mean), ("tight", tight_capacity_mean):
    capacity = from_moments(capacity_family, mean, capacity_spread * mean / np.sqrt(3))
    cases[name] = replace(problem, capacity=capacity)
    limits[name] = capacity.ppf(1 - 1e-6) if capacity_spread > 0 else mean
cycles_left = np.linspace(1, 20, 1901)


def difference(case, limit):
    """The best order's difference from the paper's, in percent, at each of `cycles_left`."""
    steady = solve(case)
    cycle = horizon / steady.cycles  # the mean time between the paper's orders
    left = cycles_left * cycle * demand_rate
    sizes = solve_horizon(replace(case, horizon=20 * cycle)).order_size(left)
    most = np.minimum(left, limit)  # all orders above the limit have the same effect
    return 100 * (np.minimum(sizes, most) / np.minimum(steady.order_quantity, most) - 1)


differences = pd.DataFrame(
    {name: difference(cases[name], limits[name]) for name in cases}, cycles_left
)

# %%
figure, panels = plt.subplots(3, sharex=True, sharey=True, figsize=(9, 7))
for axes, name in zip(panels, cases, strict=True):
    axes.plot(differences[name])
    label(axes, "", "Difference (%)", f"{name.capitalize()} capacity")
panels[-1].set(xlabel="Cycles left until the end", xticks=[1, 5, 10, 15, 20])
figure.suptitle("How far the best order is from the paper's")
run.save_figure(figure, "horizon_distance")

# %%
distances = np.array([2, 5, 10, 15])
largest = pd.DataFrame(
    {f"{n} to 20 cycles left": differences.loc[n:].abs().max() for n in distances}
)

print("The largest difference from the paper's order, in percent:")
largest.round(1)

# %% [markdown]
# So "far" has no one answer. It depends on the supplier, and on how large a difference matters.
#
# ## What does the paper's order lose?
#
# Usually little, because the cost is flat near its minimum. But the paper's order can leave a few units
# over for a last order, which costs a whole $A$. An even split would have saved that order. Here is the
# loss over the whole horizon.

# %%
for name, case in cases.items():
    policy = solve_horizon(case)
    loss = max(policy.fixed_quantity_cost - policy.cost, 0)
    print(f"{name}: {loss / policy.cost:.2%}, or {loss / order_cost:.2f} of one order's cost")

# %% [markdown]
# In a short campaign, one wasted order is a large share of the cost. Take ample capacity, and a horizon
# of 1.09 EOQ cycles. A buyer who keeps to the EOQ must order twice, where one order, 9% larger, would do.

# %%
ample_cycle = solve(cases["ample"]).order_quantity / demand_rate
short_horizon = 1.09 * ample_cycle
short = solve_horizon(replace(cases["ample"], horizon=short_horizon))
short_loss = short.fixed_quantity_cost / short.cost - 1
print(f"Over {short_horizon:.0f} days, keeping to the paper's order loses {short_loss:.0%}.")

# %% [markdown]
# These losses come from keeping to the paper's $Q$. With ample capacity, its Lemma 1 shows the way
# out: choose a whole number of cycles, and make them equal.
#
# `solve` gives no warning of such a loss, since it judges a policy by its cost in the long run. For
# a campaign of only a few orders, use `solve_horizon`.

# %% tags=["bookkeeping"]
assert np.all(largest.loc["ample"] <= 100 / (2 * distances))
run.record(
    cost_ratio_by_horizon=1 + extra[::40],
    clinic_order_by_demand_left=sizes[::100],
    paper_promised_cost=paper.cost,
    paper_true_cost=fixed.cost,
    best_cost=best.cost,
    largest_order_difference_percent=largest.to_numpy(),
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# These results are for constant demand, when exactly $\lambda T$ units must be bought.
#
# - The Bellman equation splits a plan into its first order and the best of what follows.
# - A horizon that really ends costs at least as much as the paper's formula.
# - Keeping to the paper's order can waste most of one order's cost at the end. That is a small share of
#   a long campaign, and a large share of a short one.
# - The best order approaches the paper's as the end recedes. With ample capacity and $n$ cycles left,
#   they can still differ by a share of about $1/(2n)$. Deliveries of varied sizes can close the gap
#   much sooner.
#
# ## Further reading
#
# - Schwarz (1972), "Economic order quantities for products with finite demand horizons", treats
#   the case of ample capacity. We know it only through the paper.
# - Bertsekas, *Dynamic Programming and Optimal Control*, Volume I, is a standard text on the
#   Bellman equation.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 11.1: one order or two?
#
# An order costs `order_cost`, capacity is ample, and a campaign lasts 1.45 EOQ cycles. By
# hand, what is its lowest cost, in dollars? *Hint: at the EOQ, one cycle's holding cost equals
# the order cost.*

# %% tags=["exercise"]
answer = None
run.check("11.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Each of $N$ equal cycles is $1.45/N$ times as long as an EOQ cycle, so its holding
# cost is $(1.45/N)^2 A$. In all they cost $A\,(N + 1.45^2/N)$. That is $3.10A$ for one and $3.05A$
# for two. Two are better, although 1.45 rounds to 1: the switch comes at $\sqrt{2}$.

# %% tags=["solution"]
reliable = replace(problem, capacity=None)
cycle = solve(reliable).order_quantity / demand_rate
policy = solve_horizon(replace(reliable, horizon=1.45 * cycle))
print(f"{policy.cycles:.0f} orders, {policy.cost:,.0f} dollars")
run.check("11.1", order_cost * (2 + 1.45**2 / 2))

# %% [markdown] tags=["exercise"]
# ### Exercise 11.2: does the gap grow?
#
# Would the paper's formula be twice as far off, in dollars, over twice the horizon? Guess first.
# Then compute the gap for the clinic's problem `longer` at 50 and at 100 days, and check the
# second gap divided by the first. What would you tell a planner who does not know when the
# pandemic will end?

# %% tags=["exercise"]
answer = None
run.check("11.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** No. The gap comes from the last orders, and for this supplier it levels off. A planner
# who does not know $T$ can order the paper's $Q$. That loses something when the end comes, but the
# loss does not keep growing with the horizon.

# %% tags=["solution"]
both = replace(longer, horizon=[50, 100])
gaps = solve_horizon(both).cost - solve(both).cost
print(f"{gaps[0]:.1f} dollars at 50 days, and {gaps[1]:.1f} at 100.")
print(f"Their ratio is {gaps[1] / gaps[0]:.2f}.")
run.check("11.2", gaps[1] / gaps[0])

# %% [markdown] tags=["exercise"]
# ### Exercise 11.3: the cost of a simple rule
#
# A buyer always orders $Q$, or what is left if that is less. Write a function that gives the
# expected cost of buying `total` kits in this way. It needs the same recursion as the Bellman
# equation, but without the minimum. All quantities are whole numbers, and each capacity in the
# list is equally likely and above zero.


# %% tags=["exercise"]
def cost_of_rule(total, Q, capacities, lam, A, h):
    return None  # your code here


run.check("11.3", cost_of_rule)

# %% [markdown] tags=["solution"]
# **Solution.** In each state the rule fixes the order, so only the mean over the capacities is
# left. This is called *policy evaluation*.


# %% tags=["solution"]
def cost_of_rule(total, Q, capacities, lam, A, h):
    V = np.zeros(total + 1)
    for d in range(1, total + 1):
        z = np.minimum(min(Q, d), capacities)
        V[d] = np.mean(A + h * z**2 / (2 * lam) + V[d - z])
    return V[total]


run.check("11.3", cost_of_rule)
