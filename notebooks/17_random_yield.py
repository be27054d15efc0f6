# %% [markdown]
# # 17. Random yield, and shortfalls that show late
#
# Deliveries fall short for two different reasons. The supplier may be unable to make enough, which
# is the paper's *random capacity*. Or a share of every batch may be unusable, which is *random
# yield*. The obvious remedy for both is to order more than is needed.
#
# **Why does inflating the order cure one and not the other?** And since most buyers learn of a
# shortfall only when the box arrives, **what is it worth to have the supplier confirm quantities
# early?**
#
# **You need** the cost of Model 2, from [notebook 4](04_random_capacity.ipynb), and for the
# second question the inventory position and fill rate of [notebook 10](10_exact_cost.ipynb).
#
# **You will be able to** find the best order under random yield, with or without random capacity,
# and set a reorder point when open orders hide their shortfalls.

# %% tags=["parameters"]
neighbour_demand_rate = 1000.0  # λ, units a year
neighbour_order_cost = 200.0  # A, dollars an order
neighbour_holding_cost = 5.0  # h, dollars to keep one unit for a year
yield_lowest = 0.6  # the usable share of a batch is uniform from this to 1
yield_capacity_mean = 300.0  # units an order; this capacity is exponential
late_capacity_lowest = 30.0  # the last section's capacity is uniform from this many units...
late_capacity_highest = 370.0  # ...to this many
late_lead_times = [0.0, 0.125, 0.25, 0.5, 1.0]  # τ, years
late_fill_rate = 0.95  # the share of demand to serve at once
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from swabkit import Problem, simulate, solve
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("17_random_yield", globals())

# %% [markdown] tags=["slide"]
# ## One cost for every kind of short delivery
#
# Assume that demand is steady, that each delivery comes just as stock runs out, and that deliveries
# are independent of each other. A delivery of $z$ usable units lasts $z/\lambda$. Its cycle costs
# $A$ for the order and $hz^2/(2\lambda)$ for the stock. By the *renewal-reward theorem*, the
# long-run cost rate is the mean cost of a cycle over its mean length:
#
# $$K = \frac{2A\lambda + h\,E[z^2]}{2\,E[z]}.$$
#
# This is Model 2's cost, the paper's Eq. (5), for one unit of time. Nothing in the argument asks why
# $z$ is random. We assume that unusable units are found on arrival, and are neither stored nor paid for.

# %%
lam, A, h = neighbour_demand_rate, neighbour_order_cost, neighbour_holding_cost


def cost_rate(Ez, Ez2):
    """The cost a year of deliveries with these first two moments."""
    return (2 * A * lam + h * Ez2) / (2 * Ez)


reliable = Problem(demand_rate=lam, order_cost=A, holding_cost=h)
eoq = solve(reliable).order_quantity
reliable_cost = cost_rate(eoq, eoq**2)  # every delivery is the same
print(f"A reliable supplier: order {eoq:,.1f} units, at {reliable_cost:,.1f} dollars a year.")

# %% [markdown] tags=["slide"]
# Let $c$ be the *coefficient of variation* of a delivery: its standard deviation over its mean.
# Then $E[z^2] = E[z]^2(1 + c^2)$, and the cost splits into ordering and holding:
#
# $$K = \frac{A\lambda}{E[z]} + \frac{h\,E[z]}{2}\,(1 + c^2).$$
#
# So a supplier can do harm in two ways. The mean delivery can be the wrong size, and deliveries can
# vary. We will ask what a larger order does to each.
#
# ### An example by hand
#
# Take $\lambda = 200$, $A = 100$ and $h = 1$, so that the economic order quantity (EOQ) is 200 and
# costs 200. Suppose that either 60% or all of a batch is usable, with equal probability.
#
# | Order | Deliveries | $E[z]$ | $E[z^2]$ | $K$ |
# |---|---|---|---|---|
# | 200 | 120 or 200 | 160 | 27,200 | (40,000 + 27,200) / 320 = 210 |
# | 250 | 150 or 250 | 200 | 42,500 | (40,000 + 42,500) / 400 = 206.25 |
#
# The larger order brings the mean delivery back to 200. The 6.25 that remains is the price of
# variation.
#
# ## Random yield
#
# With *proportional yield*, an order of $Q$ brings $z = UQ$, where the usable share $U$ is random
# and its distribution does not depend on $Q$. Then $E[z] = Q\,E[U]$ and $E[z^2] = Q^2E[U^2]$, so
#
# $$K(Q) = \frac{1}{E[U]}\left(\frac{A\lambda}{Q} + \frac{h\,E[U^2]\,Q}{2}\right).$$
#
# The bracket is the cost of Model 1, with $h\,E[U^2]$ in place of $h$. So its minimum is at
#
# $$Q^* = \sqrt{\frac{2A\lambda}{h\,E[U^2]}} = \frac{\text{EOQ}}{\sqrt{E[U^2]}}.$$

# %%
usable = stats.uniform(yield_lowest, 1 - yield_lowest)
EU, EU2 = usable.moment(1), usable.moment(2)


def yield_moments(Q):
    return Q * EU, Q**2 * EU2


Q_yield = eoq / np.sqrt(EU2)
K_yield = cost_rate(*yield_moments(Q_yield))
print(f"Random yield: order {Q_yield:,.3f} units, at {K_yield:,.3f} dollars a year.")

# %% [markdown]
# Two checks. A numerical search should find the same order. And a long run of cycles, with all
# their costs added up and divided by the time that they took, should give the same cost.

# %%
rng = np.random.default_rng(seed)
cycles = 200_000


def simulated_cost(deliveries):
    lengths = deliveries / lam
    return np.sum(A + h * deliveries / 2 * lengths) / np.sum(lengths)


search = minimize_scalar(lambda Q: cost_rate(*yield_moments(Q)), bounds=(eoq / 2, 4 * eoq))
assert np.allclose(search.x, Q_yield, rtol=1e-3)
assert np.allclose(
    simulated_cost(Q_yield * usable.rvs(cycles, random_state=rng)), K_yield, rtol=0.01
)

# %% [markdown] tags=["slide"]
# ## Why a larger order cures one and not the other
#
# For a fair comparison, take a second supplier whose goods are flawless, but whose capacity is
# $x = U \cdot \text{EOQ}$. A buyer who orders the EOQ cannot tell the two apart, because both send
# $U \cdot \text{EOQ}$. They differ only in how they answer an order of another size.

# %% [markdown]
# Under random capacity $z = \min(Q, x)$, and its moments come from the survival function of $x$.


# %%
def capacity_moments(Q, capacity):
    """E[z] and E[z²] for z = min(Q, x)."""
    top = min(Q, capacity.isf(1e-12))  # capacity is all but never above this
    Ez = quad(capacity.sf, 0, top)[0]
    Ez2 = quad(lambda u: 2 * u * capacity.sf(u), 0, top)[0]
    return Ez, Ez2


twin = stats.uniform(yield_lowest * eoq, (1 - yield_lowest) * eoq)
assert np.allclose(capacity_moments(eoq, twin), yield_moments(eoq), rtol=1e-4)

# %% tags=["slide"]
orders = eoq * np.linspace(0.8, 1.3 * Q_yield / eoq, 60)
curves = {
    "random yield": np.array(yield_moments(orders)),
    "random capacity": np.transpose([capacity_moments(Q, twin) for Q in orders]),
}

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2))
for (name, (Ez, Ez2)), style in zip(curves.items(), ["-", "--"], strict=True):
    left.plot(orders / eoq, Ez / eoq, style, label=name)
    right.plot(orders / eoq, 100 * (cost_rate(Ez, Ez2) / reliable_cost - 1), style)
left.axhline(1, color="0.3", linewidth=1)
right.set_ylim(bottom=0)
left.legend()
label(left, "Order (in EOQs)", "Mean delivery (in EOQs)")
label(right, "Order (in EOQs)", "Cost above reliable (%)")
figure.suptitle("Two suppliers who look alike at the EOQ: a larger order helps with only one")
run.save_figure(figure, "yield_and_capacity")

# %% [markdown] tags=["slide"]
# Under random yield, a larger order scales up every delivery, good and bad alike. The buyer can put
# the mean delivery anywhere, and $c$ stays as it was. Only the price of variation is left: putting
# $Q^*$ back into $K$ gives the reliable supplier's cost times $\sqrt{1 + c^2}$.
#
# Under random capacity, a larger order changes only those deliveries that were met in full. The
# short ones stay exactly as short. Our second supplier never sends more than the EOQ, so asking for
# more does nothing at all. With a supplier who sometimes has plenty, it does raise the mean, but
# only by making the large deliveries larger. That raises $c$, and the mean can never pass $E[x]$.

# %%
capacity = stats.expon(scale=yield_capacity_mean)
rows = {}
for multiple in 1, 2, 4:
    Q = multiple * eoq
    suppliers = {"yield": yield_moments(Q), "exponential capacity": capacity_moments(Q, capacity)}
    row = {}
    for name, (Ez, Ez2) in suppliers.items():
        row[name, "mean delivery"] = f"{Ez:,.0f}"
        row[name, "c"] = f"{np.sqrt(max(Ez2 / Ez**2 - 1, 0)):.2f}"
    rows[f"order {multiple} × EOQ"] = row
pd.DataFrame.from_dict(rows, orient="index")

# %% [markdown]
# ## Yield and capacity together
#
# Now the supplier sends $m = \min(Q, x)$, and a share $U$ of that is usable, so $z = Um$. Assume
# that $U$ and $x$ are independent. Then the moments multiply:
#
# $$K(Q) = \frac{2A\lambda + h\,E[U^2]\,E[m^2]}{2\,E[U]\,E[m]}.$$
#
# Apart from the constant factor $1/E[U]$, this is Model 2's cost with $h\,E[U^2]$ in place of $h$.
# So $Q^*$ is the root of Model 2's function $G$, with the same change:
#
# $$G(Q) = 2Q\,E[m] - E[m^2] - \frac{2A\lambda}{h\,E[U^2]}.$$


# %%
def G(Q):
    Em, Em2 = capacity_moments(Q, capacity)
    return 2 * Q * Em - Em2 - 2 * A * lam / (h * EU2)


Q_both = brentq(G, eoq / 2, 1e6 * eoq)
Em, Em2 = capacity_moments(Q_both, capacity)
K_both = cost_rate(EU * Em, EU2 * Em2)
print(f"Yield and capacity: order {Q_both:,.3f} units, at {K_both:,.3f} dollars a year.")

# %% [markdown]
# The package knows nothing of yield, but it can solve Model 2 with the changed holding cost.

# %%
policy = solve(replace(reliable, holding_cost=h * EU2, capacity=capacity))
assert np.allclose([Q_both, K_both], [policy.order_quantity, policy.cost / EU])

sent = np.minimum(Q_both, capacity.rvs(cycles, random_state=rng))
deliveries = usable.rvs(cycles, random_state=rng) * sent
assert np.allclose(simulated_cost(deliveries), K_both, rtol=0.02)

# %% [markdown] tags=["slide"]
# ## When the shortfall shows only on delivery
#
# We assumed that each delivery comes just as stock runs out. With a lead time $\tau$, the next order
# may be due before the last one has arrived. To time it, the buyer needs the supplier to say at once
# what each order will bring. Without that, the buyer's records count an open order at the quantity
# ordered. The inventory position looks higher than it is, and the next order goes out too late.

# %% [markdown] tags=["slide"]
# Go back to flawless goods and random capacity. In this example the buyer orders 320 units at a time,
# and capacity is uniform between 30 and 370. A lead time's demand is 500 units, and the reorder
# point $R$ is 520, which looks safe.

# %% tags=["slide-more"]
example = Problem(
    demand_rate=1000, order_cost=200, holding_cost=5, lead_time=0.5, capacity=stats.uniform(30, 340)
)
for known in "order", "delivery":
    outcome = simulate(example, (320, 520), shortfall_known=known, paths=10_000, rng=seed)
    print(f"Shortfall known on {known}: {outcome.fill_rate.mean:.0%} of demand is served at once.")

# %% [markdown] tags=["slide"]
# ### How much do the open orders hide?
#
# In the long run, deliveries must match demand, so the buyer places $\lambda/E[z]$ orders a year.
# Each stays open for $\tau$. By *Little's law*, $\lambda\tau/E[z]$ orders are open on average. Each
# lacks $Q - E[z]$ on average, so the records overstate the position by
#
# $$\frac{\lambda\tau}{E[z]}\,\bigl(Q - E[z]\bigr).$$
#
# The divisor is $E[z]$ and not $Q$, because a shortfall is ordered again, and that order falls
# short too. These hidden shortfalls act like extra lead-time demand.

# %%
Ez, _ = capacity_moments(320, example.capacity)
print(
    f"On average {500 / Ez:.1f} orders are open, and they lack {500 / Ez * (320 - Ez):.0f} units."
)

# %% [markdown]
# ### The stock, one lead time at a time
#
# A reorder point must cover the variation of the hidden shortfalls as well as their mean, so we
# need the distribution of *net stock*, which is stock on hand less backorders. Look at it once
# every lead time, and reason in three steps.
#
# 1. Whatever was on order at the last look has now arrived. So the open orders are just those
#    placed since.
# 2. In the records each counts as $Q$, and the buyer stops ordering once the position is above $R$.
#    So their number $N$ is the smallest that lifts the net stock above $R$, at $Q$ apiece.
# 3. By the next look those $N$ orders have arrived, and $\lambda\tau$ units have been used.
#
# $$\text{next net stock} = \text{net stock} + z_1 + \dots + z_N - \lambda\tau.$$
#
# The next value depends on the past only through the present one, so this is a *Markov chain*. If
# we measure net stock from $R$, then $R$ drops out, and one run serves every reorder point.


# %%
def a_lead_time_later(net, Q, lead_time_demand, capacity, rng):
    """One step of the chain, for an array of paths. Net stock is measured from R."""
    N = np.maximum(np.floor(-net / Q) + 1, 0).astype(int)
    path = np.repeat(np.arange(net.size), N)  # the path that each open order belongs to
    z = np.minimum(Q, capacity.rvs(path.size, random_state=rng))
    return net + np.bincount(path, z, net.size) - lead_time_demand


# %% [markdown]
# We start the chain from the net stock of a buyer who is told at once. That buyer's position is $R$
# plus what is left of the latest delivery. A large delivery lasts longer, so a random moment falls
# in it with a probability in proportion to its size. This is the *equilibrium distribution* of
# [notebook 10](10_exact_cost.ipynb). The effect of this start fades by a factor of about
# $1 - E[z]/Q$ in each step, since that share of each order has to be ordered again.


# %%
def net_stock(Q, lead_time_demand, capacity, known):
    """A sample of net stock less R, in the long run."""
    rng = np.random.default_rng(seed)
    z = np.minimum(Q, capacity.rvs(40_000, random_state=rng))
    net = rng.choice(z, z.size, p=z / z.sum()) * rng.random(z.size) - lead_time_demand
    if known == "order" or lead_time_demand == 0:
        return net
    looks = [net[:2000]]
    for _ in range(round(7 * Q / z.mean()) + 20):  # enough for the start to fade, then 20 to keep
        looks.append(a_lead_time_later(looks[-1], Q, lead_time_demand, capacity, rng))
    return np.concatenate(looks[-20:])


# %% [markdown]
# Demand is steady, so the fill rate is the share of time with stock on hand. The chain should agree
# with the package's simulation, which follows every order and every delivery.

# %%
on_hand = np.maximum(520 + net_stock(320, 500, example.capacity, "delivery"), 0)
assert np.allclose(np.mean(on_hand > 0), outcome.fill_rate.mean, atol=0.015)
assert np.allclose(5 * on_hand.mean(), outcome.breakdown.holding.mean, rtol=0.08)
print(f"The chain serves {np.mean(on_hand > 0):.0%} at once.")

# %% [markdown] tags=["slide"]
# ### What is it worth to have the supplier confirm quantities early?
#
# Let two buyers meet the same target fill rate, each with the cheapest $(Q, R)$ policy. One is told on
# ordering, and the other finds out on delivery. For each $Q$, the lowest $R$ that meets the target
# is a quantile of the sample. Then we try a range of $Q$.

# %% [markdown]
# The gap between their costs is only an *upper bound* on what confirmation is worth. The second buyer
# counts each open order in full, and a cleverer rule can do better without any news from the
# supplier. For example, it could count each open order at its mean delivery. (We take it that the
# first buyer, who has nothing to guess, keeps to a $(Q, R)$ policy.)

# %%
supplier = stats.uniform(late_capacity_lowest, late_capacity_highest - late_capacity_lowest)
model_2 = solve(replace(reliable, capacity=supplier))
largest = min(late_capacity_highest, 1.3 * model_2.order_quantity / late_fill_rate)
mean_delivery = {Q: capacity_moments(Q, supplier)[0] for Q in largest * np.linspace(0.25, 1, 11)}


def cheapest(lead_time, known):
    """The cost a year, Q and R of the cheapest (Q, R) policy that meets the target."""
    options = []
    for Q, Ez in mean_delivery.items():
        net = net_stock(Q, lam * lead_time, supplier, known)
        R = -np.quantile(net, 1 - late_fill_rate)
        options.append((A * lam / Ez + h * np.maximum(R + net, 0).mean(), Q, R))
    return min(options)


# %% tags=["slide-more"]
lead_times = sorted(late_lead_times)
early = np.array([cheapest(lead_time, "order") for lead_time in lead_times])
late = np.array([cheapest(lead_time, "delivery") for lead_time in lead_times])

table = {
    ("told on ordering", "Q"): early[:, 1],
    ("told on ordering", "R"): early[:, 2],
    ("told on delivery", "Q"): late[:, 1],
    ("told on delivery", "R"): late[:, 2],
    ("worth at most", "dollars a year"): late[:, 0] - early[:, 0],
}
pd.DataFrame(table, pd.Index(lead_times, name="lead time")).map("{:z,.0f}".format)

# %% tags=["slide"]
figure, axes = plt.subplots()
axes.plot(lead_times, late[:, 0], "o-", label="shortfall known on delivery")
axes.plot(lead_times, early[:, 0], "s--", label="shortfall known on ordering")
axes.fill_between(lead_times, early[:, 0], late[:, 0], color="0.9")
axes.set_ylim(0, 1.1 * late[:, 0].max())
axes.legend(loc="lower right")
title = f"Early confirmation is worth at most the gap, at a fill rate of {100 * late_fill_rate:g}%"
label(axes, "Lead time (years)", "Cost (dollars a year)", title)
run.save_figure(figure, "early_confirmation")

# %% [markdown]
# These costs come from samples, so a gap of a few tenths of a percent is noise. The cost is flat
# near the best $Q$, so the orders in the table are rough. A negative $R$ means that the buyer lets
# a few backorders gather before ordering, as the target allows.
#
# For the buyer who is told at once, the lead time costs nothing, because demand is steady and
# nothing else is unknown. The other buyer has two defences. A higher $R$ covers the mean of the
# hidden shortfalls, and that is free, since those units never come. Their variation needs safety
# stock, or else smaller orders, which fall short less often. Both cost money, and that cost is the
# most that confirmation is worth. It is zero if the supplier always meets the order in full.
#
# The greater danger is to find out late and plan as if told at once, as the buyer with $R = 520$
# did. For your own data, `swabkit.plan(..., shortfall_known="delivery")` runs this chain with random
# demand and daily review. The manual describes it under "When a shortfall becomes known".

# %% tags=["bookkeeping"]
run.record(
    random_yield_order_quantity=Q_yield,
    random_yield_cost=K_yield,
    random_yield_cost_by_order=cost_rate(*curves["random yield"])[::10],
    random_capacity_cost_by_order=cost_rate(*curves["random capacity"])[::10],
    yield_and_capacity_order_quantity=Q_both,
    yield_and_capacity_cost=K_both,
    told_on_ordering=early,
    told_on_delivery=late,
    cost_by_lead_time_told_on_ordering=early[:, 0],
    cost_by_lead_time_told_on_delivery=late[:, 0],
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# These results are for steady demand, and for deliveries that are independent of each other.
# Unusable units are neither stored nor paid for.
#
# - If each delivery comes as stock runs out, the cost needs only $E[z]$ and $E[z^2]$, whatever makes a
#   delivery short.
# - Under proportional yield, order $\text{EOQ}/\sqrt{E[U^2]}$. A larger order scales every delivery,
#   so only the price of variation is left.
# - Under random capacity, a larger order leaves the short deliveries as they were.
# - With both, and independent of each other, find $Q$ from Model 2 with $h\,E[U^2]$ in place of $h$.
# - Shortfalls that show only on delivery act like extra lead-time demand, and their variation costs
#   money. That cost, under a $(Q, R)$ policy, is an upper bound on what early confirmation is worth.
#
# ## Further reading
#
# We know these three through the paper's literature review (§2), and describe them as it does.
#
# - Silver (1976), "Establishing the order quantity when the amount received is uncertain", extends
#   the EOQ to lots with a random share of defective units.
# - Yano and Lee (1995), "Lot sizing with random yields: A review", surveys the field.
# - Moon, Ha and Kim (2012), "Inventory systems with variable capacity", combines yield and capacity
#   in a model with a reorder point and several products.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 17.1: a spoilt batch
#
# One batch in four is spoilt in transit, and none of it can be used. The others are flawless, and
# capacity is ample. Given `neighbour_demand_rate`, `neighbour_order_cost` and
# `neighbour_holding_cost`, what is the best order, in units?

# %% tags=["exercise"]
answer = None
run.check("17.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** $U$ is 0 or 1, so $E[U^2] = E[U] = 3/4$ and $Q^* = \text{EOQ}/\sqrt{3/4}$. That is
# less than the $\text{EOQ}/E[U]$ which would restore the mean delivery: a larger order does nothing
# for a spoilt batch, and makes a good one dearer to hold.

# %% tags=["solution"]
answer = eoq / np.sqrt(0.75)
print(f"{answer:,.1f} units")
run.check("17.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 17.2: units that fail one by one
#
# Under *binomial yield*, each unit is usable with probability $p$, independently of the others. So
# $z$ has mean $pQ$ and variance $p(1 - p)Q$. Write the cost rate of an order of $Q$, from the
# function's own arguments.


# %% tags=["exercise"]
def binomial_cost(Q, p, lam, A, h): ...


run.check("17.2", binomial_cost)

# %% [markdown] tags=["solution"]
# **Solution.** $E[z^2]$ is the variance plus the square of the mean. The cost comes to
# $A\lambda/(pQ) + hpQ/2 + h(1 - p)/2$. The last term is a constant, so the best order is
# $\text{EOQ}/p$, and the cure is all but complete: independent failures average out in a large batch.


# %% tags=["solution"]
def binomial_cost(Q, p, lam, A, h):
    Ez, Ez2 = p * Q, p * (1 - p) * Q + (p * Q) ** 2
    return (2 * A * lam + h * Ez2) / (2 * Ez)


run.check("17.2", binomial_cost)

# %% [markdown] tags=["exercise"]
# ### Exercise 17.3: what the books overstate
#
# A buyer orders 400 units at a time, from a supplier whose capacity is uniform on $[0, 500]$. The
# lead time is a quarter of a year, and shortfalls show only on delivery. By how many units do the
# books overstate the inventory position, on average? Demand is `neighbour_demand_rate`.

# %% tags=["exercise"]
answer = None
run.check("17.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** An order brings $E[z] = 400 - 400^2/1000 = 240$, so it lacks 160. By Little's law,
# $\lambda\tau/240$ orders are open.

# %% tags=["solution"]
answer = lam * 0.25 / 240 * 160
print(f"{answer:,.1f} units")
run.check("17.3", answer)
