# %% [markdown]
# # 2. The setting and its notation (§3)
#
# A country uses swabs every day, and buys them from one supplier. Each order has a fixed cost, so
# large orders are tempting. Stock costs money to keep, so small ones are too. And the supplier,
# whose own factory is disrupted, may send less than was asked for. **How much should the buyer
# order, and when?**
#
# **You need** the idea of a probability distribution and its mean, and a little Python.
#
# **You will be able to** use the words and symbols of inventory theory, describe a problem in
# code, and say where the paper's four models come from.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
capacity_spread = 1.0  # capacity runs this share of its mean to either side
capacity_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
backorder_cost = 0.05  # π, dollars for each unit backordered
lead_time = 1.0  # τ, days
demand_spread = 0.9  # daily demand runs this share of its mean to either side
demand_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
seed = 2
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from swabkit import Problem, evaluate, from_moments, models
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("02_setting", globals())

# %% [markdown] tags=["slide"]
# ## A small clinic
#
# The paper counts in millions, so we learn each model on a small example first. A clinic uses 12
# test kits a day. Placing an order costs 60 dollars, whatever its size. Keeping one kit for one
# day costs 10 cents.
#
# Say that the clinic orders 60 kits every 5 days. Ordering then costs $60/5 = 12$ dollars a day.
# Its stock runs from 60 down to 0 and averages 30, so holding costs 3 dollars a day.

# %% [markdown]
# In code, a `Problem` holds the inputs, and `evaluate` prices an order size. **Use one unit of
# time throughout.** Here it is the day.

# %%
clinic = Problem(demand_rate=12, order_cost=60, holding_cost=0.1)
for size in 60, 120, 240:
    costs = evaluate(clinic, order_quantity=size).breakdown
    print(f"Orders of {size:3}: ordering {costs.ordering:5.2f}, holding {costs.holding:5.2f} a day")

# %% [markdown]
# One cost falls as the other rises. Every model in the paper is a version of this trade-off.

# %% [markdown] tags=["slide"]
# ## The words
#
# - The **lead time** is the delay from placing an order to receiving it.
# - A **stockout** happens when demand meets an empty shelf. That demand is **backordered**: it is
#   served when the next delivery comes.
# - **Net stock** is the stock on hand, less the backorders.
# - The **inventory position** is net stock plus what is on its way. It is the number to watch,
#   because it stops the buyer from ordering twice for the same need.
# - Under **continuous review**, the buyer may order at any moment. Under **periodic review**, they
#   may order only at set times, such as once a week.
# - A **$(Q, R)$ policy** orders the quantity $Q$ whenever the inventory position falls to the
#   **reorder point** $R$. A **cycle** runs from one order to the next.

# %% [markdown]
# Suppose that the clinic has 20 kits on the shelf and 120 on their way. Its net stock is 20, and
# its inventory position is 140. With $R = 78$ it does not order yet.
#
# **Here we depart from the paper.** Its $R$ is a level of *stock on hand*, and ours is an
# inventory position. The two agree if nothing is on its way and nothing is backordered when an
# order is placed. That holds if $R$ is not negative and each delivery exceeds the demand in a lead
# time, so that it arrives before the next order is due. Otherwise they differ: a clinic that
# watched only its shelf would overlook the 120 kits. We keep the paper's equations, and read their
# $R$ as an inventory position throughout.
#
# ## The symbols
#
# We follow the paper. Textbooks use other letters, so the table gives the most common ones too.
# Beware of two clashes: in many books $K$ is the cost of an order, and $D$ is the demand rate.
#
# | Here | Meaning | In textbooks | In code |
# |---|---|---|---|
# | $\lambda$ | mean demand per unit of time | $\lambda$ or $D$ | `demand_rate` |
# | $A$ | fixed cost of an order, whatever arrives | $K$ | `order_cost` |
# | $h$ | cost of holding one unit for one unit of time | $h$ | `holding_cost` |
# | $\pi$ | cost of one backorder, however long it lasts | $p$ | `backorder_cost` |
# | $T$ | the horizon over which costs add up | $T$ | `horizon` |
# | $\tau$ | lead time | $L$ | `lead_time` |
# | $x$ | the supplier's capacity for one order | | `capacity` |
# | $D$ | lead-time demand, with mean $\lambda\tau$ | $D$ | `lead_time_demand` |
# | $Q$ | order quantity | $Q$ | `order_quantity` |
# | $R$ | reorder point | $r$ or $s$ | `reorder_point` |
# | $(Q, R)$ | the policy | $(r, Q)$ | `Policy` |
# | $R + Q$ | the position after a full delivery is ordered | $S$, in an $(s, S)$ policy | |
# | $z$ | what is delivered, $\min(Q, x)$ | | its mean is `expected_delivery` |
# | $N$ | number of cycles in the horizon | | `cycles` |
# | $b(R)$ | loss function: mean backorders in a cycle | $n(r)$ | `backorders` |
# | $K$ | expected cost over the horizon | $g$, per unit of time | `cost` |
#
# An $(s, S)$ policy orders *up to* the level $S$ whenever the position is at or below $s$. When
# demand comes one unit at a time and review is continuous, it is the same as a $(Q, R)$ policy.
#
# The paper uses $z$ for lead-time demand too, and $D$ for a distribution function. We keep one
# meaning for each letter in this table. Other letters are defined where they are used. The
# purchase price $c$ plays no part in any decision, because every policy buys the same $\lambda T$
# units in the end. Like the paper's tables, $K$ leaves it out.

# %% [markdown] tags=["slide"]
# ## A supplier who may fall short
#
# The buyer asks for $Q$ and receives $z = \min(Q, x)$. What is missing never comes, and the buyer
# just orders again sooner.
#
# Suppose that the clinic orders 120 kits, and that capacity is 60 or 180 with equal probability.
# The mean capacity is 120, exactly the order. But the deliveries are 60 and 120, and so the mean
# delivery is only 90.

# %%
capacities = np.array([60, 180])
print(
    f"Mean capacity {capacities.mean():.0f}, mean delivery {np.minimum(120, capacities).mean():.0f}"
)

# %% [markdown]
# This is *Jensen's inequality*. The function $\min(Q, x)$ is concave in $x$, so its mean is at
# most its value at the mean: $E[\min(Q, x)] \le \min(Q, E[x])$. The figure shows the gap for the
# supplier of the coming notebooks, whose capacity is uniform between 0 and 180 kits.

# %% tags=["slide"]
draws = stats.uniform(0, 180).rvs(100_000, random_state=seed)
sizes = np.linspace(0, 240, 49)
delivered = [np.minimum(Q, draws).mean() for Q in sizes]
run.record(clinic_deliveries=delivered[::6])
run.record(clinic_mean_delivery_by_order=delivered[::6])

figure, axes = plt.subplots()
axes.plot(sizes, np.minimum(sizes, 90), "C1--", label="a sure capacity of 90")
axes.plot(sizes, delivered, "C0", label="a random capacity with a mean of 90")
title = "A random supplier delivers less than a steady one of the same size"
label(axes, "Order $Q$ (kits)", "Mean delivery $E[z]$ (kits)", title)
axes.legend(loc="lower right")
plt.show()

# %% [markdown] tags=["slide"]
# ## Four models
#
# Demand is constant or random. Capacity is random, or *ample*, which means that every order is met
# in full. That makes four models.
#
# | | Ample capacity | Random capacity |
# |---|---|---|
# | **Constant demand** | [Model 1](03_economic_order_quantity.ipynb) | [Model 2](04_random_capacity.ipynb) |
# | **Random demand** | [Model 3](05_random_demand.ipynb) | [Model 4](06_random_demand_and_capacity.ipynb) |
#
# All four assume one item, one supplier, continuous review and a fixed lead time. Capacity is
# independent from order to order, and unmet demand is backordered and never lost.

# %% [markdown]
# Here is the paper's example, made from the parameters at the top of this notebook. Demand is per
# day, so the yearly holding cost becomes a daily one. `from_moments` makes a SciPy distribution
# from a mean and a standard deviation. A uniform distribution that reaches $w$ to either side of
# its mean has a standard deviation of $w/\sqrt3$. We take days as independent, so the standard
# deviation of lead-time demand is a day's times $\sqrt\tau$.

# %%
capacity_sd = capacity_spread * tight_capacity_mean / np.sqrt(3)
daily_sd = demand_spread * demand_rate / np.sqrt(3)
problem = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    backorder_cost=backorder_cost,
    horizon=horizon,
    capacity=from_moments(capacity_family, tight_capacity_mean, capacity_sd),
    lead_time_demand=from_moments(
        demand_family, demand_rate * lead_time, daily_sd * np.sqrt(lead_time)
    ),
)

# %% [markdown]
# Each model sets aside what it does not cover, so we can run all four on this one problem. The
# next four notebooks build them from scratch. Models 3 and 4 have no solution if backorders are
# very cheap. The cell then stops, and names the lowest `backorder_cost` that will do.

# %%
four = [models.model_1, models.model_2, models.model_3, models.model_4]
policies = {f"Model {number}": model(problem) for number, model in enumerate(four, 1)}
rows = {name: [p.order_quantity, p.reorder_point, p.cost] for name, p in policies.items()}
run.record(policies=list(rows.values()))
for n, (Q, R, K) in enumerate(rows.values(), 1):
    run.record(
        **{f"model_{n}_order_quantity": Q, f"model_{n}_reorder_point": R, f"model_{n}_cost": K}
    )
pd.DataFrame(rows, index=["Q, units", "R, units", "K, dollars"]).T.map("{:,.0f}".format)

# %% [markdown]
# ## Where the four models come from
#
# **Model 1** is the economic order quantity of Harris (1913). Schwarz (1972) gave it a finite
# horizon.
#
# **Model 3** is the $(Q, R)$ model of Hadley and Whitin (1963), and the paper's first algorithm is
# their way of solving it. Both models are in the standard textbooks, such as Zipkin (2000) and
# Snyder and Shen (2019).
#
# **Random capacity** was studied under periodic review by Ciarallo, Akella and Morton (1994). They
# found that the cost still has a single minimum, but is no longer convex. We will find the same.
#
# **Models 2 and 4** are close to those of Wang and Gerchak (1996), who added random capacity to
# the other two, over an infinite horizon, and gave conditions for an optimum. The paper's own step
# is to set the models in a finite horizon, to let orders differ from cycle to cycle, and to apply
# them to swabs. Its cost turns out to be a long-run rate times $T$, so we infer that its
# conditions are close to theirs. We know Wang and Gerchak and Schwarz only through the paper's
# review, and have not compared the equations.
#
# The [bibliography](00_start.ipynb#Bibliography) has the full references.
#
# ## Summary
#
# - A policy is a pair: order $Q$ whenever the inventory position falls to $R$.
# - The supplier delivers $z = \min(Q, x)$. Its mean is at most the order, and at most the mean
#   capacity.
# - The four models add random capacity and random demand to the same trade-off between ordering
#   and holding.
#
# ## Further reading
#
# - Nahmias and Olsen (2015), *Production and Operations Analysis*, is a gentle first textbook. Its
#   Chapter 5 covers random demand.
# - Snyder and Shen (2019), *Fundamentals of Supply Chain Theory*, and Zipkin (2000), *Foundations
#   of Inventory Management*, go further and give proofs.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 2.1: the cost of a month's stock
#
# Use this notebook's parameters. Thirty days' demand arrives at once and is used up evenly. By hand,
# what does it cost to hold, in dollars?

# %% tags=["exercise"]
answer = None
run.check("2.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Stock falls from $30\lambda$ to zero, so it averages $15\lambda$ for 30 days.

# %% tags=["solution"]
answer = 15 * demand_rate * 30 * holding_cost_per_year / 365
print(f"{answer:,.0f} dollars")
run.check("2.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 2.2: ordering the mean capacity
#
# Capacity is uniform between zero and twice `tight_capacity_mean`, and the buyer orders exactly
# that mean. By hand, how many units arrive on average?

# %% tags=["exercise"]
answer = None
run.check("2.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Half the orders are met in full. The other half bring $Q/2$ on average. So
# $E[z] = 3Q/4$, as a million draws confirm.

# %% tags=["solution"]
draws = stats.uniform(0, 2 * tight_capacity_mean).rvs(1_000_000, random_state=seed)
print(f"{np.minimum(draws / tight_capacity_mean, 1).mean():.2f} of the order arrives")
answer = 0.75 * tight_capacity_mean
print(f"{answer:,.0f} units on average")
run.check("2.2", answer)
