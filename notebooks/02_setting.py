# %% [markdown]
# # 2. The setting (§3) and the literature (§2)
#
# A country uses swabs every day, and buys them from one supplier. Each order has a fixed cost, so
# large orders are tempting. Stock costs money to keep, so small ones are too. And the supplier,
# whose own factory is disrupted, may send less than was asked for. **How much should the buyer
# order, and when?**
#
# **You need** the idea of a probability distribution and its mean, and a little Python.
#
# **You will be able to** use the words and symbols of inventory theory, describe a problem in
# code, tell random capacity from random yield, and say what the paper adds to earlier work.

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
# | $c$ | price of one unit | $c$ | left out |
# | $T$ | the horizon over which costs add up | $T$ | `horizon` |
# | $\tau$ | lead time | $L$ | `lead_time` |
# | $x$ | the supplier's capacity for one order | | `capacity` |
# | $f$, $F$ | the density and distribution function of $x$ | | |
# | $D$ | lead-time demand, with mean $\lambda\tau$ | $D$ | `lead_time_demand` |
# | $Q$ | order quantity | $Q$ | `order_quantity` |
# | $R$ | reorder point | $r$ or $s$ | `reorder_point` |
# | $(Q, R)$ | the policy | $(r, Q)$ | `Policy` |
# | $R + Q$ | the inventory position just after an order that is met in full | $S$, in an $(s, S)$ policy | |
# | $z$ | what is delivered, $\min(Q, x)$ | | its mean is `expected_delivery` |
# | $N$ | number of cycles in the horizon | | `cycles` |
# | $b(R)$ | loss function: mean backorders in a cycle | $n(r)$ | `backorders` |
# | $K$ | expected cost over the horizon | $g$, per unit of time | `cost` |
#
# An $(s, S)$ policy orders *up to* the level $S$ whenever the position is at or below $s$. When
# demand comes one unit at a time and review is continuous, it is the same as a $(Q, R)$ policy.
#
# The paper uses $z$ for lead-time demand too, and $D$ for a distribution function. We keep one
# meaning for each letter in this table. Other letters are defined where they are used. Every policy
# buys the same $\lambda T$ units in the end, so the cost of purchases, $c\lambda T$, plays no part
# in any decision. Like the paper's tables, $K$ leaves it out.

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
deliveries = np.minimum(120, capacities)
print(f"Mean capacity {capacities.mean():.0f}, mean delivery {deliveries.mean():.0f}")

# %% [markdown]
# This is *Jensen's inequality*. The function $\min(Q, x)$ is concave in $x$, so its mean is at
# most its value at the mean: $E[\min(Q, x)] \le \min(Q, E[x])$. The figure shows the gap for the
# supplier of the coming notebooks, whose capacity is uniform between 0 and 180 kits.

# %% tags=["slide"]
draws = stats.uniform(0, 180).rvs(100_000, random_state=seed)
sizes = np.linspace(0, 240, 49)
delivered = [np.minimum(Q, draws).mean() for Q in sizes]

figure, axes = plt.subplots()
axes.plot(sizes, np.minimum(sizes, 90), "C1--", label="a sure capacity of 90")
axes.plot(sizes, delivered, "C0", label="a random capacity with a mean of 90")
title = "A random capacity delivers no more than a sure one of the same mean"
label(axes, "Order $Q$ (kits)", "Mean delivery $E[z]$ (kits)", title)
axes.legend(loc="lower right")
plt.show()

# %% [markdown]
# ## The assumptions of §3
#
# The paper's §3 sets up all its models in the same way.
#
# - **One buyer orders one item from one supplier.** The buyer may be a country, a state or a city.
# - **The horizon $T$ is finite.** It is divided into $N$ cycles, and each may have its own length,
#   order quantity and reorder point. The buyer chooses these to make the expected cost lowest.
# - **Review is continuous**, and the lead time $\tau$ is fixed.
# - **An order brings $\min(Q, x)$.** The buyer knows the distribution of the capacity $x$, but not
#   its value, when choosing $Q$.
# - **Mean demand is the same throughout.** With constant demand (§4), stockouts are not allowed.
#   With random demand (§5), unmet demand is backordered and never lost.
# - **An order costs $A$**, however much of it arrives. Holding costs $h$ for each unit and each
#   unit of time.
#
# The paper does not spell out two more, which we infer from its equations.
#
# - **Each order meets a fresh capacity**, independent of the last, however soon it follows.
# - **The buyer learns of a shortfall on ordering**, and so can time the next order to suit.
#
# Later notebooks drop these assumptions, one or two at a time.
#
# | What if | Notebook |
# |---|---|
# | there is a second supplier? | [18](18_two_suppliers.ipynb) |
# | the buyer can order only once a week? | [15](15_periodic_review.ipynb) |
# | the distribution of capacity is unknown? | [21](21_which_supplier.ipynb) |
# | mean demand and mean capacity move? | [16](16_pandemic_waves.ipynb) and [20](20_reactive_planning.ipynb) |
# | unmet demand is lost? | [19](19_lost_sales.ipynb) |
# | a supplier who is down stays down for a while? | [22](22_outages.ipynb) |
# | a shortfall shows only on delivery? | [17](17_random_yield.ipynb) |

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
# The paper calls Models 1 and 3 its *benchmarks*, and constant demand *stationary*.

# %% [markdown]
# Here is a problem of the paper's size, made from the parameters at the top. Demand is per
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
policies = {
    "Model 1": models.model_1(problem),
    "Model 2": models.model_2(problem),
    "Model 3": models.model_3(problem),
    "Model 4": models.model_4(problem),
}
if any(policy.cycles < 1 for policy in policies.values()):
    print("The horizon is too short for these formulas: one full order would outlast it.")
    print("Notebook 11 finds the best plan for a horizon that ends.")

results = pd.DataFrame(
    [(policy.order_quantity, policy.reorder_point, policy.cost) for policy in policies.values()],
    index=list(policies),
    columns=["Q, units", "R, units", "K, dollars"],
)
results.map("{:,.0f}".format)

# %% [markdown]
# Compare Model 2 with Model 1 to see what random capacity does, and Model 3 with Model 1 to see
# what random demand does. Model 4 has both.
#
# ## The literature (Section 2)
#
# The paper's §2 sorts earlier work by what it assumes of the supplier. There are three kinds.
#
# | Supplier | An order of $Q$ brings | A typical cause |
# |---|---|---|
# | **Ample supply** | $Q$ | The buyer is small beside the supplier |
# | **Random yield** | $UQ$ in the simplest form, where $U$ is a random share | Some units are defective |
# | **Random capacity** | $\min(Q, x)$, where $x$ is a random limit | A machine breaks down, or materials run out |
#
# ### How the three suppliers differ
#
# Random yield takes its share of every order, large or small. Random capacity mostly spares a small
# order, and cuts a large one short.
#
# To see this, give the clinic one supplier of each kind. The yield is uniform between a third and
# one, and the capacity is uniform between 0 and 180 kits, as before. We chose these so that both
# suppliers send 80 kits on average when the clinic asks for 120.

# %%
rng = np.random.default_rng(seed)


def deliveries_for(orders):
    """What each supplier sends for an array of orders, with a fresh draw for each order."""
    usable_share = rng.uniform(1 / 3, 1, orders.size)
    capacity = rng.uniform(0, 180, orders.size)
    return {
        "Ample supply": orders,
        "Random yield": usable_share * orders,
        "Random capacity": np.minimum(orders, capacity),
    }


print("Mean delivery, in kits:")
mean_deliveries = pd.DataFrame()
for Q in 20, 120, 360:
    many_orders = pd.DataFrame(deliveries_for(np.full(200_000, Q)))
    mean_deliveries[f"Q = {Q}"] = many_orders.mean()
mean_deliveries.map("{:.0f}".format)

# %% [markdown]
# At an order of 120 the two unreliable suppliers have the same mean. At an order of 20 the one with
# random capacity is nearly perfect, and at 360 it is much the worse. The figure shows single
# deliveries, one dot for each order.

# %%
orders = np.linspace(0, 360, 120)

figure, panels = plt.subplots(1, 3, figsize=(10, 4), sharey=True)
for axes, (name, received) in zip(panels, deliveries_for(orders).items(), strict=True):
    axes.plot(orders, orders, color="0.6", linewidth=1, label="the full order")
    axes.plot(orders, received, "o", markersize=4, label="one delivery")
    label(axes, "Order $Q$ (kits)", "", name)
panels[0].set_ylabel("Delivery $z$ (kits)")
panels[0].legend(loc="upper left")
plt.show()

# %% [markdown]
# The difference matters to the buyer. Under random yield, twice the order brings twice as much, so
# the buyer can make up the mean loss by inflating the order. Under random capacity, a larger order
# adds nothing to a delivery that was already short, and the mean delivery never passes the mean
# capacity. [Notebook 17](17_random_yield.ipynb) finds the best order for each, and
# [notebook 21](21_which_supplier.ipynb) tells them apart from a record of deliveries.
#
# ### Earlier work, and where we take it up
#
# A ‡ marks a work that **we know only through the paper**, and describe as it does. We know the
# others from abstracts, contents lists and other authors' citations. The
# [bibliography](00_start.ipynb#Bibliography) has the full references.
#
# **Ample supply** is the classical assumption. Harris (1913) found the best order for constant
# demand, and Schwarz (1972)‡ gave that model a finite horizon. It is Model 1, in
# [notebook 3](03_economic_order_quantity.ipynb). Model 3, in [notebook 5](05_random_demand.ipynb),
# is the $(Q, R)$ model of Hadley and Whitin (1963), and the paper's Algorithm 1 is their way of
# solving it.
#
# **Random yield** was added to the first of these models by Silver (1976)‡, and to the second by
# Gerchak (1992)‡, among others. Yano and Lee (1995)‡ review the field. The paper leaves yield out:
# every unit that arrives is good. [Notebook 17](17_random_yield.ipynb) puts it back, alone and then
# together with random capacity, a pair that Moon, Ha and Kim (2012)‡ also study.
#
# **Random capacity under continuous review** is the paper's own field. Wang and Gerchak (1996)‡
# added it to both classical models, over an infinite horizon, and gave conditions for an optimum.
# Hariga and Haouari (1999)‡ showed that with no lead time the cost is *unimodal*: it falls and then
# rises. Wang (2010)‡ gave conditions under which the optimum is unique. These are the nearest
# relatives of Models 2 and 4, in notebooks [4](04_random_capacity.ipynb) and
# [6](06_random_demand_and_capacity.ipynb). Erdem, Fadiloglu and Özekici (2006) split an order among
# several such suppliers, as [notebook 18](18_two_suppliers.ipynb) does.
#
# **Limited capacity under periodic review** has a literature of its own. Federgruen and Zipkin
# (1986) showed that with a fixed capacity and no order cost, it is best to order up to a target
# level, or as near to it as capacity allows. Ciarallo, Akella and Morton (1994) found that such
# targets are still best when capacity is random, although the cost is no longer convex. Iida
# (2002)‡ let the distributions change over time. Notebooks [15](15_periodic_review.ipynb) and
# [16](16_pandemic_waves.ipynb) take up these models.
#
# The review closes with work on pandemics and disaster relief. For example, Eftekhar and Webster
# (2020)‡ ask how much to buy before a disaster and how much after it. We do not take that up.
#
# ### What the paper adds
#
# The paper names three differences from the earlier work on continuous review.
#
# 1. **The horizon is finite**, because a pandemic ends.
# 2. **Orders may differ from cycle to cycle.** The paper says that earlier work assumes equal orders.
#    It derives them for Models 1 to 3 (Lemmas 1 to 3, of which the last needs a condition). It
#    still assumes them for Model 4 (Assumption 1).
# 3. **Each model is set beside a benchmark** with ample capacity, which puts a price on the
#    disruption.
#
# The first two change the answer less than one might expect. The paper allows a fraction of a cycle,
# and asks that supply meet demand only on average. Its cost is then a long-run cost per day times
# $T$, and its best order does not depend on $T$. So we infer that its conditions for an optimum are
# close to Wang and Gerchak's, though we have not compared the equations.
# [Notebook 11](11_true_horizon.ipynb) makes the horizon really end. With random capacity, the best
# order then does change from cycle to cycle.

# %% tags=["bookkeeping"]
run.record(clinic_mean_delivery_by_order=delivered[::6], policies=results)
for number, (Q, R, K) in enumerate(results.to_numpy(), start=1):
    run.record(**{f"model_{number}_order_quantity": Q})
    run.record(**{f"model_{number}_reorder_point": R})
    run.record(**{f"model_{number}_cost": K})

# %% [markdown]
# ## Summary
#
# - A policy is a pair: order $Q$ whenever the inventory position falls to $R$.
# - The supplier delivers $z = \min(Q, x)$. Its mean is at most the order, and at most the mean
#   capacity.
# - Random yield is different: it takes a share of every order, so a larger order makes up the mean
#   loss.
# - The four models add random capacity and random demand to the same trade-off between ordering
#   and holding.
# - The paper sets them in a finite horizon, but its cost is a long-run cost per day times $T$.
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
