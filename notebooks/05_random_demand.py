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
# ## One cycle with random demand (Section 5)
#
# The buyer watches the stock all the time. When the inventory position falls to the reorder point
# $R$, they order $Q$, and it arrives one lead time $\tau$ later. Call the demand during that time
# $D$. If $D$ exceeds $R$, there is a *stockout*, and the excess is backordered until the delivery
# comes. (The paper's $R$ is stock on hand. [The setting](02_setting.ipynb#The-words) says when the
# two agree.)

# %% [markdown]
# The figure simulates one cycle with made-up numbers. Demand averages 8 units a day, and the lead
# time is 5 days. The buyer orders $Q = 100$ at $R = 20$, which is too low. You can skip the code.

# %%
toy = Problem(demand_rate=8, order_cost=1, holding_cost=1, lead_time=5)
days = np.random.default_rng(seed).uniform(2, 14, size=18)
days *= toy.demand_rate / days.mean()
cycle = simulate(toy, (100, 20), demand_series=days, initial_stock=50, paths=1, keep_paths=True)
placed, next_placed = cycle.orders.placed[:2]
arrives = cycle.orders.arrives[0]
lowest_stock = 50 - np.interp(arrives, cycle.time, np.append(0, days.cumsum()))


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
span(axes, (arrives + 0.3, lowest_stock), (arrives + 0.3, lowest_stock + 100), "$Q$", (12, 20))
span(axes, (placed, 20), (placed, lowest_stock), "demand $D$", (-48, 0))
axes.set(ylim=(-42, 115), xticks=range(0, 19, 3))
label(axes, "Day", "Stock less backorders (units)", "Lead-time demand above $R$ is backordered")
axes.legend(loc="upper right", bbox_to_anchor=(1, 0.88))
run.save_figure(figure, "stockout_cycle")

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
# $$b(R) = E\,(D - R)^+ = \int_R^\infty (y - R)\,f_D(y)\,dy,$$
#
# where $(\cdot)^+$ keeps a positive number and turns a negative one into zero, and $f_D$ is the
# density of $D$. (The paper calls that density $d$.)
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
# Adding them up over the horizon gives the paper's cost, with purchases left out:
#
# $$K(Q, R) = T\left[\frac{\lambda\,\bigl(A + \pi b(R)\bigr)}{Q} + h\left(\frac{Q}{2} + R - \lambda\tau\right)\right]. \tag{A}$$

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
# function, turns the probability into $R$.

# %% [markdown]
# Proposition 3 asks for both conditions at once. With $F_D$ for the distribution function of $D$,
#
# $$Q^* = \sqrt{\frac{2\lambda\,\bigl(A + \pi b(R^*)\bigr)}{h}}, \quad R^* = F_D^{-1}\left(1 - \frac{hQ^*}{\pi\lambda}\right). \tag{12}$$
#
# One minus the target is $P(D \le R)$. It is the counterpart of the *critical ratio* in the
# newsvendor problem, where a buyer orders just once for an uncertain demand. We meet that in
# [notebook 15](15_periodic_review.ipynb).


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
# The algorithm repeats steps 2 and 3 until $Q$ stops changing. (Our copy of the paper says to start
# from the EOQ, but then drops the 2 from its formula for $Q_1$.)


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
# for a larger order again. For the clinic each change is smaller than the last, and the rounds
# converge. `swabkit` reaches the same point.

# %%
clinic = Problem(
    demand_rate=lam, order_cost=A, holding_cost=h, backorder_cost=pi, lead_time_demand=demand
)
policy = solve(clinic)
assert np.allclose(rounds.iloc[-1], [policy.order_quantity, policy.reorder_point, policy.cost])

# %% [markdown]
# ## Example 2 with ample capacity
#
# The paper's Example 2 gives the distribution of one day's demand. It gives no lead time, so our
# default is one day. We assume that days are independent. Their variances then add up, and the
# standard deviation of $D$ grows as $\sqrt\tau$. We give $D$ the same shape as one day's demand,
# which is an approximation for any other lead time.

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
print(f"Order {best.order_quantity:,.0f} units at a reorder point of {best.reorder_point:,.0f}.")
print(f"{1 - best.cycle_service:.1%} of cycles run short, and b(R) = {best.backorders:,.1f} units.")
print(f"Random demand adds {best.cost / models.model_1(problem).cost - 1:.1%} to the cost.")

# %% [markdown]
# Equation (A) charges for $\lambda T/Q$ orders, whether or not that is a whole number. This matters
# little when the horizon holds many cycles. When it holds less than one, the formula charges for a
# fraction of an order, which nobody can place. [Notebook 11](11_true_horizon.ipynb) plans for a
# horizon that really ends.

# %%
print(f"The horizon holds {best.cycles:,.2f} cycles, and costs {best.cost:,.0f} dollars.")
if best.cycles < 1:
    print("That horizon is too short for the formula. See notebook 11.")

# %% [markdown]
# [The next notebook](06_random_demand_and_capacity.ipynb) sets this policy beside the paper's
# Table 2.
#
# ## What if backorders are cheap?
#
# The target $hQ/(\pi\lambda)$ has to be a probability. If $\pi$ is low enough, the target passes 1
# and the method has no answer. `model_3` then stops, and names the lowest `backorder_cost` that
# will do. For a cost below that, go to "Your own instance" in [notebook 10](10_exact_cost.ipynb).
#
# Below we solve for many values of $\pi$ in one call, and `on_error="mark"` leaves a gap where
# there is no solution.

# %% tags=["slide"]
prices = backorder_cost * np.geomspace(0.01, 10, 300)
sweep = models.model_3(replace(problem, backorder_cost=prices, on_error="mark"))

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
# ## Why the minimum is only local
#
# Even when Algorithm 1 converges, the formula for $K$ has lower values far away. They are a flaw of
# the approximation, and not a saving that a buyer could make. To see where they come from, lower
# $R$ by one unit.
#
# 1. The formula takes $h$ a day off the holding cost. It does so even when no stock is left,
#    because it counts backorders as negative stock.
# 2. It adds at most one backorder to each cycle, which is at most $\pi\lambda/Q$ a day.
# 3. So if the order is so large that $hQ > \pi\lambda$, every step down seems to pay.
#
# For the clinic, that takes an order of more than $5 \times 12/0.1 = 600$ kits, which is far above
# its $Q^*$. The policy that we want is the *local* minimum, where backorders are few and the
# approximation is good. We will meet the same flaw again in Lemma 3.
#
# ## Figure 3: the paper's route to the holding cost
#
# We took the mean stock to be halfway between its lowest and its highest level. The paper works
# harder, because it lets cycle $i$ have its own order $Q_i$ and its own reorder point $R_i$. Cycle
# $i$ begins when stock falls to $R_i$, and ends when it falls to $R_{i+1}$.
#
# Each unit costs $h$ for each day that it is held. So the holding cost of a cycle is $h$ times the
# area under its expected stock. Figure 3 shows that area. The paper's text gives no numbers for the
# figure, so we use the clinic's, with $Q_i = 120$, $R_i = 78$ and $R_{i+1} = 66$.

# %%
tau = demand.mean() / lam
Q_i, R_i, R_next = 120, 78, 66
t_i = Q_i / lam  # the length of the cycle
before_delivery = R_i - lam * tau
after_delivery = before_delivery + Q_i

# %%
figure, axes = plt.subplots(figsize=(10, 5.2))
axes.plot([0, tau, tau, t_i], [R_i, before_delivery, after_delivery, R_next], color="black")
axes.fill_between([0, tau], [R_i, before_delivery], color="C0", alpha=0.2)
axes.fill_between([tau, t_i], [after_delivery, R_next], color="C0", alpha=0.45)
axes.text(1.9, 18, "1. While the order\nis on its way", ha="center")
axes.text(7.6, 18, "2. After\nthe delivery", ha="center")
corners = {  # each name, with its point and the offset of its text
    "$R_i$": ((0, R_i), (0, 12)),
    r"$R_i - \lambda\tau$": ((tau, before_delivery), (35, -4)),
    r"$R_i - \lambda\tau + Q_i$": ((tau, after_delivery), (0, 12)),
    "$R_{i+1}$": ((t_i, R_next), (10, 12)),
}
for name, (point, offset) in corners.items():
    axes.plot(*point, "ko")
    axes.annotate(name, point, offset, textcoords="offset points", ha="center")
span(axes, (tau - 0.2, before_delivery + 4), (tau - 0.2, after_delivery), "$Q_i$", (-14, 0))
span(axes, (0, -8), (tau, -8), r"lead time $\tau$", (0, -11))
span(axes, (0, -28), (t_i, -28), r"cycle $i$, of length $t_i = Q_i/\lambda$", (0, -11))
axes.set(ylim=(-45, 158), yticks=range(0, 151, 50))
title = "The holding cost of a cycle is $h$ times the shaded area"
label(axes, "Days since the clinic placed order $i$", "Expected stock (kits)", title)
run.save_figure(figure, "figure_3")

# %% [markdown]
# The area is made of two trapezoids.
#
# 1. **While the order is on its way,** stock falls from $R_i$ to $R_i - \lambda\tau$. That takes
#    $\tau$ days. For the clinic, the area is $\tfrac12(78 + 18) \times 5 = 240$ kit-days.
# 2. **After the delivery,** it falls from $R_i - \lambda\tau + Q_i$ to $R_{i+1}$. The paper takes
#    the whole cycle to last $Q_i/\lambda$ days, which leaves $Q_i/\lambda - \tau$ for this part.
#    For the clinic, the area is $\tfrac12(138 + 66) \times 5 = 510$ kit-days.
#
# In general, adding the two and multiplying out gives
#
# $$\text{area}_i = \frac{Q_i}{2\lambda}(R_i + R_{i+1}) + \frac{Q_i^2}{2\lambda} - \tau Q_i + \frac{\tau}{2}(R_i - R_{i+1}). \tag{8}$$


# %%
def area(Q, R, next_R):
    return Q * (R + next_R + Q) / (2 * lam) - tau * Q + tau * (R - next_R) / 2


print(f"{area(Q_i, R_i, R_next):.0f} kit-days")

# %% [markdown]
# The length of the cycle is an approximation. At the mean rate of demand, stock needs
# $(Q_i + R_i - R_{i+1})/\lambda$ days to reach the next reorder point, and not $Q_i/\lambda$. That
# is why the two slopes in Figure 3 differ a little. They agree when the reorder points are equal,
# which is the case that the paper goes on to use.
#
# ## The cost of unequal cycles
#
# Cycle $i$ costs $A + h \cdot \text{area}_i + \pi b(R_i)$, and $cQ_i$ for its purchases at the unit
# price $c$. The orders of all $N$ cycles must add up to the horizon's expected demand:
#
# $$\sum_{i=1}^N Q_i = \lambda T. \tag{7}$$
#
# When we add up the costs of the cycles, two terms of the area become simple.
#
# - By Eq. (7), the terms $-\tau Q_i$ add up to $-\tau\lambda T$, whatever the policy. Likewise the
#   purchases add up to $c\lambda T$.
# - The terms $R_i - R_{i+1}$ cancel in pairs, and leave $R_1 - R_{N+1}$. The paper ends the horizon
#   with the stock that it began with, so that is zero.
#
# What remains is the total cost,
#
# $$\begin{aligned} \Gamma = {} & NA + (c - h\tau)\lambda T + \pi\sum_{i=1}^N b(R_i) \\ & + \frac{h}{2\lambda}\sum_{i=1}^N \Bigl[Q_i(R_i + R_{i+1}) + Q_i^2\Bigr]. \end{aligned} \tag{9}$$
#
# In the code we leave out the purchases, as before. We check Eq. (9) on three unequal cycles, by
# adding up their costs one by one.


# %%
def equation_9(Qs, Rs):
    Qs, next_Rs = np.array(Qs), np.roll(Rs, -1)  # the last cycle leads back to the first R
    holding = h * (Qs * (Rs + next_Rs + Qs)).sum() / (2 * lam) - h * tau * Qs.sum()
    return len(Qs) * A + holding + pi * sum(loss(R) for R in Rs)


cycles = [(100, 72, 84), (120, 84, 78), (140, 78, 72)]  # Q, R and the next R
one_by_one = sum(A + h * area(Q, R, next_R) + pi * loss(R) for Q, R, next_R in cycles)
unequal = equation_9([100, 120, 140], [72, 84, 78])
print(f"One by one, the cycles cost {one_by_one:.2f} dollars. Eq. (9) gives {unequal:.2f}.")

# %% [markdown]
# ## One policy for every cycle (Lemma 3)
#
# Lemma 3 says that unequal cycles gain nothing: Eq. (9) is lowest when all cycles have the same $Q$
# and the same $R$. Equation (7) then becomes
#
# $$NQ = \lambda T, \tag{10}$$
#
# and Eq. (9) becomes
#
# $$\Gamma = NA + (c - h\tau)\lambda T + \frac{hNQR}{\lambda} + \frac{hNQ^2}{2\lambda} + \pi N b(R). \tag{11}$$
#
# (Our copy of the paper has $Q^2$ in place of $QR$ in the third term. Its next line is right.) Put
# $N = \lambda T/Q$ into Eq. (11) and leave out the purchases, and you have our Eq. (A). Here are
# the same 30 days as above, in three equal cycles.

# %%
equal = equation_9([120] * 3, [78] * 3)
print(f"Eq. (9) gives {equal:.2f} dollars, and Eq. (A) gives {30 * cost_per_day(120, 78):.2f}.")

# %% [markdown]
# The equal cycles are cheaper, and there are two reasons to expect that.
#
# 1. **Keep the reorder points equal, and vary the orders.** Only $\sum Q_i^2$ changes. Equal orders
#    make it least, as in Lemma 1.
# 2. **Keep the orders equal, and vary the reorder points** about their mean. Only $\sum b(R_i)$
#    changes. The loss function is convex, so equal reorder points make that least. Here are three
#    pairs with a mean of 78.

# %%
for first, second in (78, 78), (72, 84), (66, 90):
    backorders = loss(first) + loss(second)
    print(f"Reorder points of {first} and {second}: {backorders:.1f} backorders in two cycles")

# %% [markdown]
# ### The condition that Lemma 3 needs
#
# Neither reason covers a plan that varies both at once, and such a plan can break the lemma.
# **Equation (9) has no minimum if $\pi < hT/2$**, which is when a backorder costs less than holding
# one unit for half the horizon. The cause is the negative stock that we met above. Take a plan with
# two or more cycles, and lower one reorder point $R_i$ by one unit.
#
# 1. $R_i$ ends cycle $i - 1$ and begins cycle $i$. So the holding cost in Eq. (9) falls by
#    $h(Q_{i-1} + Q_i)/(2\lambda)$.
# 2. The backorder cost rises by at most $\pi$, and by exactly $\pi$ once $R_i$ is below all demand.
# 3. Now let those two orders bring nearly all of the horizon's demand $\lambda T$. The fall in
#    step 1 is then nearly $hT/2$, and it can never be more.
# 4. So if $hT/2 > \pi$, every step down lowers $\Gamma$, which is unbounded below.
#
# However dear backorders are, a long enough horizon does this. For the clinic, it takes more than
# $2\pi/h = 100$ days. We try one horizon on each side of that. The lopsided plan has as many
# orders as the equal one. But its first two orders bring nearly everything, and it lets backorders
# pile up before the second.

# %%
columns = {}
for T in 80, 120:
    N = T // 10  # an order of 120 kits lasts 10 days
    small_orders = [10] * (N - 2)
    large_order = (lam * T - sum(small_orders)) / 2
    costs = {"equal cycles": equation_9([120] * N, [78] * N)}
    for R_2 in -1000, -10_000:
        Qs = [large_order, large_order, *small_orders]
        Rs = [78, R_2] + [78] * (N - 2)
        costs[f"lopsided, with R₂ = {R_2:,}"] = equation_9(Qs, Rs)
    columns[f"cost of {T} days"] = costs
plans = pd.DataFrame(columns)
plans.map("{:,.0f}".format)

# %% [markdown]
# Over 80 days, a lower $R_2$ costs more, as it should. Over 120 days it costs less, and Eq. (9)
# even turns negative. No buyer is paid for having backorders, so this is no reason to use unequal
# cycles. It shows that Lemma 3 needs $\pi \ge hT/2$.
#
# The paper's own inputs meet that condition with room to spare, both in Example 2 and in §6. Here
# it is for this notebook's parameters.

# %%
half_horizon_holding = problem.holding_cost * horizon / 2
print(f"π = {backorder_cost:g} dollars, and hT/2 = {half_horizon_holding:.4g}.")
if backorder_cost < half_horizon_holding:
    print("So Eq. (9) is unbounded below, and equal cycles are an assumption for these inputs.")
else:
    print("So Eq. (9) is bounded below for plans of two or more cycles.")

# %% [markdown]
# That condition is necessary, but it is not always enough.
# [Notebook 9](09_claims.ipynb#When-equal-cycles-are-best-(Lemma-3)) proves the lemma for plans of
# two or more cycles, if $\pi > hT/2$ and one of these holds as well.
#
# - The cheapest $Q$ up to $\lambda T/2$ gives a whole number of cycles.
# - Lead-time demand is uniform, on a range no wider than $\pi\lambda/h$. Example 2 and the uniform
#   demands of §6 meet this. The lemma then holds for any given number of cycles.

# %% tags=["bookkeeping"]
assert np.isclose(unequal, one_by_one)
assert np.isclose(equal, 30 * cost_per_day(120, 78))
run.record(
    order_quantity=best.order_quantity,
    reorder_point=best.reorder_point,
    backorders_per_cycle=best.backorders,
    cost=best.cost,
    reorder_point_by_backorder_cost=sweep.reorder_point[::30],
    clinic=rounds.iloc[-1],
    clinic_order_quantity=policy.order_quantity,
    clinic_reorder_point=policy.reorder_point,
    clinic_cost=policy.cost,
    clinic_cost_by_plan_and_horizon=plans,
    stockout_cycle_order_day=placed,
    stockout_cycle_arrival_day=arrives,
    stockout_cycle_next_order_day=next_placed,
    stockout_cycle_lowest_stock=lowest_stock,
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# - The loss function $b(R)$ counts the backorders in a cycle, and its derivative is $-P(D > R)$.
# - The reorder point is the level that lead-time demand exceeds with probability
#   $hQ/(\pi\lambda)$.
# - Backorders act as an extra cost of each order, so $Q^*$ is never below the EOQ.
# - Algorithm 1 applies the two conditions in turn. It finds a local minimum, if the backorder cost
#   is not too low.
# - The cost is an approximation, for few backorders and a horizon of many cycles.
# - Lemma 3, that equal cycles are best, needs at least that $\pi \ge hT/2$.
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
# below zero. Does $K$ `"rise"`, `"level off"` or `"fall for ever"`? Work out what each unit taken
# off $R$ does to the clinic's cost per day.

# %% tags=["exercise"]
answer = None
run.check("5.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Below all demand, $P(D > R) = 1$. Each unit taken off $R$ then adds $\pi\lambda/Q$
# in backorders, and "saves" $h$ in holding. For the clinic that is $0.05 - 0.1 = -0.05$ dollars a
# day, so $K$ is unbounded below. The formula gives a holding credit for negative stock, which no
# real buyer gets.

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
