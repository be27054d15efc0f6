# %% [markdown]
# # 2. The setting and its notation (§3)
#
# A country uses swabs every day and buys them from one supplier. Each order has a fixed cost, so
# large orders are tempting. Stock costs money to keep, so small ones are too. And the supplier,
# whose own factory is disrupted, may send less than was asked for.
#
# **How much should the buyer order, and when?** This notebook sets up that question and the symbols
# that the whole book uses. The numbers are those of the paper's examples.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
capacity_spread = 1.0  # capacity runs this share of its mean to either side
capacity_family = "uniform"  # or normal, exponential, gamma, lognormal: same mean and variance
backorder_cost = 0.05  # π, dollars for each unit that has to wait
lead_time = 1.0  # τ, days
demand_spread = 0.9  # daily demand runs this share of its mean to either side
demand_family = "uniform"  # or normal, exponential, gamma, lognormal: same mean and variance
seed = 2
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from swabkit import Problem, evaluate, models
from swabkit.notebook import start
from swabkit.paper.drawing import label
from swabkit.paper.examples import example_problem

run = start("02_setting", globals())

# %% [markdown]
# ## The symbols
#
# | Symbol | Meaning | In code |
# |---|---|---|
# | $\lambda$ | mean demand per unit of time | `demand_rate` |
# | $A$ | cost of placing an order, whatever arrives | `order_cost` |
# | $h$ | cost of keeping one unit for one unit of time | `holding_cost` |
# | $\pi$ | cost of a *backorder*, a unit of demand that has to wait | `backorder_cost` |
# | $T$ | the horizon over which costs add up | `horizon` |
# | $\tau$ | lead time, from an order to its arrival | `lead_time` |
# | $x$ | the supplier's capacity, drawn afresh for each order | `capacity` |
# | $D$ | demand during a lead time, with mean $\lambda\tau$ | `lead_time_demand` |
# | $Q$ | how much to order | `order_quantity` |
# | $R$ | when to order: at this level of stock, on hand and on order | `reorder_point` |
# | $z$ | what is delivered, $\min(Q, x)$ | its mean is `expected_delivery` |
# | $N$ | the number of *cycles*, each from one order to the next | `cycles` |
# | $b(R)$ | mean backorders in a cycle | `backorders` |
# | $K$ | expected cost over the horizon | `cost` |
#
# The paper uses $z$ for lead-time demand too, and $D$ for a distribution function; we keep one
# meaning for each letter. The purchase price $c$ plays no part in any decision, because every
# policy buys the same $\lambda T$ units in the end. Like the paper's tables, $K$ leaves it out.
#
# ## A problem in code
#
# A `Problem` holds the inputs. **Use one unit of time throughout.** Demand is per day here, so the
# yearly holding cost has to become a daily one.

# %%
simple = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    horizon=horizon,
)
for days in 7, 60, 180:
    parts = evaluate(simple, order_quantity=days * demand_rate).breakdown
    print(
        f"Every {days:3} days: ordering {parts.ordering:9,.0f}, holding {parts.holding:7,.0f} dollars"
    )

# %% [markdown]
# One cost falls as the other rises. Every model in the paper is a version of this trade.
#
# ## A supplier who may fall short
#
# The buyer asks for $Q$ and receives $z = \min(Q, x)$. What is missing never comes: the buyer just
# orders again sooner. `example_problem` builds the `Problem` with all the parameters above, and we
# draw a few capacities from its law.

# %%
problem = example_problem(run.parameters, tight=True)
capacities = problem.capacity.rvs(6, random_state=seed)
orders = pd.DataFrame({"ordered": tight_capacity_mean, "capacity": capacities.clip(0)})
orders["delivered"] = orders.min(axis="columns")
orders.map("{:,.0f}".format)

# %% [markdown]
# A good day at the factory adds nothing beyond $Q$, while a bad one takes away. So the mean delivery
# is below both the order and the mean capacity.

# %%
sizes = np.linspace(0.01, 3, 200) * tight_capacity_mean
delivered = evaluate(problem, sizes, reorder_point=0).expected_delivery
run.record(delivered=delivered[::20])

figure, axes = plt.subplots()
axes.plot(sizes, delivered, label="mean delivery $E[z]$")
axes.plot(sizes, sizes, "--", label="ample capacity")
axes.axhline(tight_capacity_mean, color="0.3", linestyle=":", label="mean capacity")
axes.set_ylim(0, 1.5 * tight_capacity_mean)
label(axes, "Order $Q$ (units)", "Units delivered", "Asking for more brings less and less")
axes.legend(loc="lower right")
plt.show()

# %% [markdown]
# ## Four models
#
# Demand is constant or random, and capacity is ample or random.
#
# | | Ample capacity | Random capacity |
# |---|---|---|
# | **Constant demand** | [Model 1](03_economic_order_quantity.ipynb) | [Model 2](04_random_capacity.ipynb) |
# | **Random demand** | [Model 3](05_random_demand.ipynb) | [Model 4](06_random_demand_and_capacity.ipynb) |
#
# Here is where the next four notebooks are heading. Each model sets aside what it does not cover.

# %%
four = [models.model_1, models.model_2, models.model_3, models.model_4]
policies = {f"Model {number}": model(problem) for number, model in enumerate(four, 1)}
rows = {name: [p.order_quantity, p.reorder_point, p.cost] for name, p in policies.items()}
run.record(policies=list(rows.values()))
pd.DataFrame(rows, index=["Q, units", "R, units", "K, dollars"]).T.map("{:,.0f}".format)

# %% [markdown]
# Random capacity mainly moves the order size. Random demand mainly moves the reorder point.
#
# ## Summary
#
# - A policy is a pair: order $Q$ whenever stock on hand and on order falls to $R$.
# - The supplier delivers $z = \min(Q, x)$, which is on average less than both.
# - The paper assumes one supplier, a fixed lead time, capacities that are independent from order to
#   order, and demand that waits rather than walks away.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# ### Exercise 2.1: the cost of a month's stock
#
# Thirty days' demand arrives at once and is used up evenly. By hand, what does it cost to hold, in
# dollars?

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
# Capacity is uniform between zero and twice `tight_capacity_mean`, and the buyer orders exactly that
# mean. By hand, how many units arrive on average?

# %% tags=["exercise"]
answer = None
run.check("2.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Half the orders are met in full. The other half bring $Q/2$ on average. So
# $E[z] = 3Q/4$, as a million draws confirm.

# %% tags=["solution"]
draws = stats.uniform(0, 2 * tight_capacity_mean).rvs(1_000_000, random_state=seed)
print(f"{np.minimum(draws / tight_capacity_mean, 1).mean():.2f} of the order arrives")
run.check("2.2", 0.75 * tight_capacity_mean)
