# %% [markdown]
# # 5. Model 3: random demand, ample capacity (§5.1)
#
# The supplier is reliable again, but demand now changes from day to day. While an order is on its
# way, stock may run out, and people then have to wait for their tests. **How early should the
# buyer order?**
#
# **You need** [Model 1](03_economic_order_quantity.ipynb), partial derivatives, and quantiles.
#
# **You will be able to** compute the loss function, find a reorder point from the target stockout
# probability, and write Algorithm 1. This notebook also makes the paper's Figure 3, and solves the
# first half of its Example 2.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
backorder_cost = 0.05  # π, dollars for each unit backordered
lead_time = 1.0  # τ, days
demand_spread = 0.9  # daily demand runs this share of its mean to either side
demand_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
seed = 5
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import quad

from swabkit import Problem, from_moments, models, simulate, solve
from swablab.notebook import start
from swablab.paper.drawing import draw_stock, label

run = start("05_random_demand", globals())

# %% [markdown] tags=["slide"]
# ## Figure 3: one cycle
#
# The buyer watches the stock all the time. When the inventory position falls to the reorder point
# $R$, they order $Q$, and it arrives one lead time $\tau$ later. Call the demand during that time
# $D$. If $D$ exceeds $R$, there is a *stockout*, and the excess is backordered until the delivery
# comes. (The paper's $R$ is stock on hand. [The setting](02_setting.ipynb#The-words) says when the
# two agree.)

# %% [markdown]
# The figure uses made-up numbers, with a reorder point that is too low. You can skip the code that
# draws it.

# %%
toy = Problem(demand_rate=8, order_cost=1, holding_cost=1, lead_time=5)
days = np.random.default_rng(seed).uniform(2, 14, size=18)
days *= toy.demand_rate / days.mean()
cycle = simulate(toy, (100, 20), demand_series=days, initial_stock=50, paths=1, keep_paths=True)
(placed, next_placed), arrives = cycle.orders.placed[:2], cycle.orders.arrives[0]
low = 50 - np.interp(arrives, cycle.time, np.append(0, days.cumsum()))
run.record(figure_3=[placed, arrives, next_placed, low])
run.record(figure_3_order_day=placed, figure_3_arrival_day=arrives)
run.record(figure_3_next_order_day=next_placed, figure_3_lowest_stock=low)


def span(axes, start, end, text, offset):
    """A two-headed arrow with its name beside it."""
    axes.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
    middle = np.mean([start, end], axis=0)
    axes.annotate(text, middle, offset, textcoords="offset points", ha="center", va="center")


# %% tags=["slide"]
figure, axes = plt.subplots(figsize=(10, 5.2))
draw_stock(axes, cycle, "net stock")
x, y = axes.lines[0].get_data()
axes.fill_between(x, y, where=y < 0, interpolate=True, color="C1", alpha=0.5, label="backorders")
axes.axhline(20, color="0.3", linestyle="--", linewidth=1.5, label="reorder point $R$")
axes.axhline(0, color="black", linewidth=1)
axes.plot([placed, next_placed], [20, 20], "ko", label="order placed")
span(axes, (placed, -28), (arrives, -28), r"lead time $\tau$", (0, -11))
span(axes, (placed, 102), (next_placed, 102), "one cycle", (0, 10))
span(axes, (arrives + 0.3, low), (arrives + 0.3, low + 100), "$Q$", (12, 20))
span(axes, (placed, 20), (placed, low), "demand $D$", (-48, 0))
axes.set(ylim=(-42, 115), xticks=range(0, 19, 3))
label(axes, "Day", "Stock less backorders (units)", "Demand in the lead time decides who waits")
axes.legend(loc="upper right", bbox_to_anchor=(1, 0.88))
run.save_figure(figure, "figure_3")

# %% [markdown] tags=["slide"]
# ## How many backorders? The loss function
#
# The clinic of Model 1 still uses 12 kits a day on average. Its lead time is 5 days, and demand in
# that time is uniform between 30 and 90 kits. Each backordered kit costs $\pi = 5$ dollars,
# however long it waits. We assume that backordered demand is never lost.

# %%
lam, A, h, pi = 12, 60, 0.1, 5
demand = stats.uniform(30, 60)  # from 30, with a width of 60

# %% [markdown] tags=["slide-more"]
# Say that it orders at $R = 78$. Demand exceeds 78 with probability $12/60 = 0.2$, which is the
# *stockout probability*. When it does, the shortage is uniform between 0 and 12, so it averages 6
# kits. An average cycle therefore has $0.2 \times 6 = 1.2$ backorders.

# %% [markdown] tags=["slide"]
# In general, the expected backorders in a cycle are given by the *loss function*
#
# $$b(R) = E\,(D - R)^+ = \int_R^\infty (y - R)\,d(y)\,dy,$$
#
# where $(\cdot)^+$ keeps a positive number and turns a negative one into zero, and $d$ is the
# density of $D$.
#
# Differentiate it by *Leibniz's rule*. The moving limit adds nothing, because the integrand is
# zero at $y = R$. Inside the integral, the derivative of $y - R$ is $-1$. So
#
# $$b'(R) = -P(D > R).$$

# %% [markdown]
# In words, one more unit of stock saves one backorder in each cycle that runs short. Since $b$ is
# zero at the highest possible demand, $b(R)$ is also the area under the survival function from $R$
# upwards. That is the easiest form to compute.


# %%
def loss(R):
    """E(D − R)⁺."""
    highest = demand.isf(1e-12)  # the level that demand all but never exceeds
    return quad(demand.sf, R, highest)[0]


print(f"b(78) = {loss(78):.2f} kits")

# %% [markdown] tags=["slide"]
# ## The cost of a policy
#
# There are three costs, and we take them one at a time.
#
# 1. **Ordering.** There are $\lambda/Q$ cycles a day, and each costs $A$.
# 2. **Backorders.** Each cycle also has $b(R)$ backorders, at $\pi$ each.
# 3. **Holding.** Just before a delivery, stock averages $R - \lambda\tau$, which is called the
#    *safety stock*. Just after, it is $Q$ higher. The mean stock is halfway between the two.
#
# Adding them up over the horizon gives the paper's cost (Eqs. 10 and 11):
#
# $$K(Q, R) = T\left[\frac{\lambda\,\bigl(A + \pi b(R)\bigr)}{Q} + h\left(\frac{Q}{2} + R - \lambda\tau\right)\right].$$

# %% [markdown] tags=["slide"]
# This is Hadley and Whitin's approximation, and it rests on two assumptions. It counts backorders
# as negative stock, which is harmless while they are few. And it supposes that each delivery
# clears all the backorders. [Notebook 10](10_exact_cost.ipynb) does without both.
#
# For the clinic at $Q = 120$ and $R = 78$, the cost per day is
# $12 \times 66/120 + 0.1 \times (60 + 18) = 14.40$ dollars.


# %%
def cost_per_day(Q, R):
    safety_stock = R - demand.mean()
    return lam * (A + pi * loss(R)) / Q + h * (Q / 2 + safety_stock)


print(f"{cost_per_day(120, 78):.2f} dollars a day")

# %% [markdown] tags=["slide"]
# ## Two first-order conditions (Proposition 3)
#
# **Hold $R$ fixed.** Then $K$ is the cost of Model 1, plus a constant, with $A + \pi b(R)$ as the
# cost of an order. So the best $Q$ is an EOQ:
#
# $$Q = \sqrt{\frac{2\lambda\,\bigl(A + \pi b(R)\bigr)}{h}}.$$

# %% [markdown] tags=["slide"]
# **Hold $Q$ fixed.** Differentiate in $R$, and use $b'(R) = -P(D > R)$:
#
# $$\frac{\partial K}{\partial R} = T\left[h - \frac{\pi\lambda}{Q}\,P(D > R)\right].$$
#
# One more unit of $R$ costs $h$ a day, and saves $\pi$ in each cycle that runs short. The
# derivative increases with $R$, so $K$ is convex in $R$, and is lowest where
#
# $$P(D > R) = \frac{hQ}{\pi\lambda}.$$

# %% [markdown] tags=["slide"]
# The right side is the *target stockout probability*: the risk that the buyer should accept in
# each cycle. So $R$ is a quantile of lead-time demand. SciPy's `isf`, the inverse of the survival
# function, turns the probability into $R$. These two conditions are the paper's Eq. (12).

# %% [markdown]
# One minus the target is $P(D \le R)$. That is the counterpart of the newsvendor's *critical
# ratio*, which we meet in [notebook 15](15_periodic_review.ipynb).


# %%
def best_Q(R):
    return np.sqrt(2 * lam * (A + pi * loss(R)) / h)


def best_R(Q):
    return demand.isf(h * Q / (pi * lam))


# %% [markdown] tags=["slide"]
# ## Algorithm 1
#
# Each condition needs the other's answer. So we start from the EOQ, and apply them in turn. Here
# is the first round by hand.
#
# 1. The EOQ is $Q_1 = 120$.
# 2. The target stockout probability is $0.1 \times 120/(5 \times 12) = 0.2$, so $R_1 = 78$.
# 3. We know that $b(78) = 1.2$, so $Q_2 = \sqrt{2 \times 12 \times 66/0.1} = 125.9$.
#
# The algorithm repeats steps 2 and 3 until $Q$ stops changing.


# %% tags=["slide"]
def algorithm_1():
    rounds = []
    Q = np.sqrt(2 * A * lam / h)
    for _ in range(100):
        R = best_R(Q)
        rounds.append({"Q": Q, "R": R, "cost per day": cost_per_day(Q, R)})
        previous, Q = Q, best_Q(R)
        if abs(Q - previous) < 1e-4:
            return pd.DataFrame(rounds, index=range(1, len(rounds) + 1))
    raise RuntimeError("Q did not converge in 100 rounds.")


rounds = algorithm_1()
rounds.round(4)

# %% [markdown]
# $Q$ only rises and $R$ only falls. A larger order means fewer cycles, and so fewer occasions to
# run short. That allows a lower $R$. A lower $R$ leaves more backorders in each cycle, which calls
# for a larger order again. Each change is smaller than the last, and the rounds converge.
# `swabkit` reaches the same point.

# %%
clinic = Problem(
    demand_rate=lam, order_cost=A, holding_cost=h, backorder_cost=pi, lead_time_demand=demand
)
policy = solve(clinic)
assert np.allclose(rounds.iloc[-1], [policy.order_quantity, policy.reorder_point, policy.cost])
run.record(clinic=rounds.iloc[-1])
run.record(clinic_order_quantity=policy.order_quantity, clinic_reorder_point=policy.reorder_point)
run.record(clinic_cost=policy.cost)

# %% [markdown]
# ## The paper's example
#
# Example 2 gives the distribution of one day's demand. It gives no lead time, so our default is
# one day. We assume that days are independent. Their variances then add up, and the standard
# deviation of $D$ grows as $\sqrt\tau$.

# %%
daily_sd = demand_spread * demand_rate / np.sqrt(3)  # a uniform's half-width over √3
problem = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    backorder_cost=backorder_cost,
    horizon=horizon,
    lead_time_demand=from_moments(
        demand_family, mean=demand_rate * lead_time, sd=daily_sd * np.sqrt(lead_time)
    ),
)

# %%
best = models.model_3(problem)
run.record(policy=[best.order_quantity, best.reorder_point, best.backorders, best.cost])
run.record(order_quantity=best.order_quantity, reorder_point=best.reorder_point, cost=best.cost)
run.record(backorders_per_cycle=best.backorders)
print(f"Order {best.order_quantity:,.0f} units at a reorder point of {best.reorder_point:,.0f}.")
print(f"{1 - best.cycle_service:.1%} of cycles run short, and b(R) = {best.backorders:,.1f} units.")
print(f"Random demand adds {best.cost / models.model_1(problem).cost - 1:.1%} to the cost.")

# %% [markdown]
# [The next notebook](06_random_demand_and_capacity.ipynb) sets this beside the paper's Table 2.
#
# ## What if backorders are cheap?
#
# The target $hQ/(\pi\lambda)$ has to be a probability. If $\pi$ is low enough, it passes 1 and the
# method has no answer. `model_3` then stops, and names the lowest `backorder_cost` that will do.
# For a cost below that, go to "Your own instance" in [notebook 10](10_exact_cost.ipynb).
#
# Below we solve for many values of $\pi$ in one call, and `on_error="mark"` leaves a gap where
# there is no solution.

# %% tags=["slide"]
prices = backorder_cost * np.geomspace(0.01, 10, 300)
sweep = models.model_3(replace(problem, backorder_cost=prices, on_error="mark"))
run.record(sweep=sweep.reorder_point[::30])
run.record(reorder_point_by_backorder_cost=sweep.reorder_point[::30])

figure, axes = plt.subplots()
axes.semilogx(prices, sweep.reorder_point, label="best $R$")
axes.axhline(demand_rate * lead_time, color="0.3", linestyle="--", label="mean lead-time demand")
if not sweep.solved.all():
    axes.axvspan(prices[0], prices[~sweep.solved].max(), color="0.85", label="no solution")
varies = np.nanmax(sweep.reorder_point) > np.nanmin(sweep.reorder_point)
title = "Dearer backorders call for a higher reorder point" if varies else "Demand is certain"
label(axes, r"Backorder cost $\pi$ (dollars a unit)", "Reorder point (units)", title)
axes.legend(loc="lower right")
plt.show()

# %% [markdown]
# For the same reason, the two conditions give only a *local* minimum of $K$. Exercise 5.3 shows
# what happens far away from it.
#
# ## The paper's own route to the cost (Eqs. 8 and 9)
#
# We took the mean stock to be halfway between its lowest and its highest level. The paper works
# harder, because it lets cycle $i$ have its own $Q_i$ and $R_i$. It measures the area under the
# stock in Figure 3, with demand at its mean rate. That area is made of two trapezoids.
#
# 1. **While the order is on its way,** stock falls from $R_i$ to $R_i - \lambda\tau$. That takes
#    $\tau$ days.
# 2. **After the delivery,** it falls from $R_i - \lambda\tau + Q_i$ to the next reorder point,
#    $R_{i+1}$. The paper takes the whole cycle to last $Q_i/\lambda$ days, which leaves
#    $Q_i/\lambda - \tau$ for this part.
#
# For the clinic with $Q = 120$ and $R = 78$, the first is $\tfrac12(78 + 18) \times 5 = 240$
# kit-days, and the second is $\tfrac12(138 + 78) \times 5 = 540$. In general, adding the two and
# multiplying out gives Eq. (8):
#
# $$\text{area}_i = \frac{Q_i}{2\lambda}(R_i + R_{i+1}) + \frac{Q_i^2}{2\lambda} - \tau Q_i + \frac{\tau}{2}(R_i - R_{i+1}).$$

# %%
tau = demand.mean() / lam


def area(Q, R, next_R):
    return Q * (R + next_R + Q) / (2 * lam) - tau * Q + tau * (R - next_R) / 2


print(f"{area(120, 78, 78):.0f} kit-days")

# %% [markdown]
# Cycle $i$ then costs $A + h \cdot \text{area}_i + \pi b(R_i)$, and $cQ_i$ for its purchases. When
# we add up the $N$ cycles, two terms of the area become simple.
#
# - The orders add up to the horizon's demand $\lambda T$ (Eq. 7). So the terms $-\tau Q_i$ add up
#   to $-\tau\lambda T$, and the purchases to $c\lambda T$, whatever the policy.
# - The terms $R_i - R_{i+1}$ cancel in pairs, and leave $R_1 - R_{N+1}$. The paper ends the horizon
#   with the stock that it began with, so that is zero.
#
# What remains is Eq. (9):
#
# $$\Gamma = NA + (c - h\tau)\lambda T + \frac{h}{2\lambda}\sum_{i=1}^N \Bigl[Q_i(R_i + R_{i+1}) + Q_i^2\Bigr] + \pi\sum_{i=1}^N b(R_i).$$
#
# We leave out the purchases, as before. With unequal cycles, this must be the sum of the cycles'
# costs. With equal cycles, it must be our $K$.


# %%
def equation_9(Qs, Rs):
    Qs, next_Rs = np.array(Qs), np.roll(Rs, -1)  # the last cycle leads back to the first R
    holding = h * (Qs * (Rs + next_Rs + Qs)).sum() / (2 * lam) - h * tau * Qs.sum()
    return len(Qs) * A + holding + pi * sum(loss(R) for R in Rs)


cycles = [(100, 72, 84), (120, 84, 78), (140, 78, 72)]  # Q, R and the next R
one_by_one = sum(A + h * area(Q, R, next_R) + pi * loss(R) for Q, R, next_R in cycles)
unequal, equal = equation_9([100, 120, 140], [72, 84, 78]), equation_9([120] * 3, [78] * 3)
assert np.allclose([unequal, equal], [one_by_one, 30 * cost_per_day(120, 78)])
print(f"Thirty days cost {unequal:.2f} dollars in unequal cycles, and {equal:.2f} in equal ones.")

# %% [markdown]
# One step above is an approximation. To fall from one reorder point to a different one, the stock
# needs $(Q_i + R_i - R_{i+1})/\lambda$ days, and not $Q_i/\lambda$. The two agree when the reorder
# points are equal, which is the case that the paper goes on to use.
#
# ## One policy for every cycle (Lemma 3)
#
# We assumed the same $Q$ and $R$ until just now. Eq. (9) lets each cycle have its own, and
# Lemma 3 says that this freedom is worth nothing. Half of the reason is Lemma 1: with equal
# reorder points, equal orders are best. The other half is that $b$ is convex, so unequal reorder
# points with the same mean leave more backorders.

# %%
for low, high in (78, 78), (72, 84), (66, 90):
    print(
        f"Reorder points of {low} and {high}: {loss(low) + loss(high):.1f} backorders in two cycles"
    )

# %% [markdown]
# We found changing both at once to pay only when backorders are very cheap; see
# [the claims](09_claims.ipynb).

# %% [markdown] tags=["slide"]
# ## Summary
#
# - The loss function $b(R)$ counts the backorders in a cycle, and its derivative is $-P(D > R)$.
# - The reorder point is the level that lead-time demand exceeds with probability
#   $hQ/(\pi\lambda)$.
# - Backorders act as an extra cost of each order, so $Q^*$ is never below the EOQ.
# - Algorithm 1 applies the two conditions in turn. It needs a backorder cost that is not too low.
#
# ## Further reading
#
# - Hadley and Whitin (1963), *Analysis of Inventory Systems*, is the source of this cost and of
#   Algorithm 1, as the paper and later textbooks cite it.
# - Snyder and Shen (2019), *Fundamentals of Supply Chain Theory*, Chapter 5, calls it the
#   expected-inventory-level approximation. Nahmias and Olsen (2015), *Production and Operations
#   Analysis*, §5.4, works through the same iteration.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 5.1: the first round by hand
#
# Use this notebook's parameters. A more cautious buyer puts the backorder cost at four times
# `backorder_cost`. Algorithm 1 starts from the EOQ. What stockout probability does its first
# reorder point allow?

# %% tags=["exercise"]
answer = None
run.check("5.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** It is the target stockout probability $hQ_1/(4\pi\lambda)$, with $h$ per day.

# %% tags=["solution"]
eoq = models.economic_order_quantity(problem)
answer = (holding_cost_per_year / 365) * eoq / (4 * backorder_cost * demand_rate)
print(f"{answer:.5f}")
run.check("5.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 5.2: no safety stock
#
# Lead-time demand is uniform between a half and one and a half times `demand_rate`, and $R$ is its
# mean. By hand, how many units are backordered in an average cycle?

# %% tags=["exercise"]
answer = None
run.check("5.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Half the cycles run short, by a quarter of `demand_rate` on average. So $b$ is an
# eighth of it.

# %% tags=["solution"]
uniform = replace(problem, lead_time_demand=stats.uniform(demand_rate / 2, demand_rate))
answer = models.expected_backorders(uniform, demand_rate)
print(f"{answer:,.0f} units")
run.check("5.2", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 5.3: far from the optimum
#
# Take $Q$ so large that $hQ > \pi\lambda$. For the clinic, 1,200 kits will do. Now lower $R$ far
# below zero. Does $K$ `"rise"`, `"level off"` or `"fall for ever"`? Which step of the derivation
# is to blame?

# %% tags=["exercise"]
answer = None
run.check("5.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Below all demand, $P(D > R) = 1$. Each unit taken off $R$ then adds $\pi\lambda/Q$
# in backorders, and "saves" $h$ in holding, which is more. So $K$ is unbounded below. The blame
# lies with counting backorders as negative stock, which earns a holding credit that no real buyer
# gets.

# %% tags=["solution"]
for R in 0, -1000, -10_000:
    print(f"R = {R:7,}: {models.total_cost(clinic, 1200, R):7.2f} dollars a day")
run.check("5.3", "fall for ever")

# %% [markdown] tags=["exercise"]
# ### Exercise 5.4: Algorithm 1 for normal demand
#
# Textbooks most often take lead-time demand as normal, with some `mean` and standard deviation
# `sd`. Its loss function then needs no integral:
#
# $$b(R) = \text{sd} \times \bigl[\varphi(k) - k\,P(Z > k)\bigr], \qquad k = \frac{R - \text{mean}}{\text{sd}}.$$
#
# Here $Z$ is standard normal. Its density $\varphi(k)$ is `stats.norm.pdf(k)`, and $P(Z > k)$ is
# `stats.norm.sf(k)`. Without looking back, write Algorithm 1 for this case. Return the pair
# $(Q, R)$ once $Q$ changes by less than 0.01.


# %% tags=["exercise"]
def normal_policy(lam, A, h, pi, mean, sd):
    return None  # your code here


run.check("5.4", normal_policy)

# %% [markdown] tags=["solution"]
# **Solution.** The target stockout probability gives $k$ directly, and $k$ gives both $R$ and $b$.


# %% tags=["solution"]
def normal_policy(lam, A, h, pi, mean, sd):
    previous, Q = 0, np.sqrt(2 * A * lam / h)
    while abs(Q - previous) >= 0.01:
        k = stats.norm.isf(h * Q / (pi * lam))
        b = sd * (stats.norm.pdf(k) - k * stats.norm.sf(k))
        previous, Q = Q, np.sqrt(2 * lam * (A + pi * b) / h)
    return Q, mean + k * sd


run.check("5.4", normal_policy)
