# %% [markdown]
# # 6. Model 4: random demand, random capacity (§5.2)
#
# Now both things are uncertain: how many tests people need, and how many swabs arrive. **How
# should an unreliable supplier change the reorder point?**
#
# **You need** the limited moments of [Model 2](04_random_capacity.ipynb), and the loss function
# and target stockout probability of [Model 3](05_random_demand.ipynb).
#
# **You will be able to** derive the paper's two conditions for the best policy, and write
# Algorithm 2 from a blank cell. This notebook also makes the paper's Table 2 and Figure 4.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
capacity_mean = 400_000_000.0  # units an order, as Example 1 states
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
capacity_spread = 1.0  # capacity runs this share of its mean to either side
capacity_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
backorder_cost = 0.05  # π, dollars for each unit backordered
lead_time = 1.0  # τ, days
demand_spread = 0.9  # daily demand runs this share of its mean to either side
demand_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
seed = 6
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

from swabkit import Problem, from_moments, models, simulate, solve
from swablab.notebook import start
from swablab.paper import table_2
from swablab.paper.drawing import draw_stock, label

run = start("06_random_demand_and_capacity", globals())

# %% [markdown] tags=["slide"]
# ## The two building blocks
#
# The clinic now has both the supplier of Model 2 and the demand of Model 3. Capacity $x$ is
# uniform between 0 and 180 kits, and lead-time demand $D$ is uniform between 30 and 90. We assume
# that the two are independent.
#
# We need the two functions that those notebooks built. Both are areas under a survival function:
#
# $$E[z^k] = \int_0^Q k\,u^{k-1}\,P(x > u)\,du, \qquad b(R) = \int_R^\infty P(D > y)\,dy.$$

# %%
lam, A, h, pi = 12, 60, 0.1, 5
capacity, demand = stats.uniform(0, 180), stats.uniform(30, 60)


def limited_moment(Q, power):
    """E[z ** power] for the delivery z = min(Q, x)."""
    return quad(lambda u: power * u ** (power - 1) * capacity.sf(u), 0, Q)[0]


def loss(R):
    """b(R), the expected backorders in a cycle."""
    return quad(demand.sf, R, demand.isf(1e-12))[0]


# %% [markdown] tags=["slide"]
# ## One cycle (Observation 1 and Assumption 1)
#
# Observation 1 is that a cycle goes as in Model 3, except that the buyer receives $z = \min(Q, x)$
# in place of $Q$. Assumption 1 is that all cycles have the same $Q$ and the same $R$. We also
# assume that the buyer learns $z$ on ordering. Consider a cycle whose delivery is $z$.
#
# 1. It lasts $z/\lambda$ days on average, until the inventory position is back at $R$.
# 2. Its mean stock is the safety stock plus half the delivery, $R - \lambda\tau + z/2$.
# 3. It pays for one order, and for $b(R)$ backorders.

# %% [markdown]
# Its holding cost is $h$ times its length times its mean stock. Add the other two costs, and take
# the mean over all values of $z$. A cycle then costs
#
# $$A + \pi b(R) + \frac{h}{\lambda}\left(\frac{E[z^2]}{2} + (R - \lambda\tau)\,E[z]\right).$$
#
# (In §5.2 the paper writes $z$ for both the delivery and lead-time demand. We keep $D$ for the
# demand.)

# %% [markdown] tags=["slide"]
# ## The cost of a policy
#
# The deliveries must add up to the horizon's demand $\lambda T$, so the number of cycles is
#
# $$N = \frac{\lambda T}{E[z]} = \frac{\lambda T}{\int_0^Q x f(x)\,dx + Q\,\bigl(1 - F(Q)\bigr)}. \tag{13}$$
#
# Here $f$ and $F$ are the density and distribution function of capacity. The horizon costs $N$
# times as much as an average cycle:
#
# $$K(Q, R) = T\left[\frac{\lambda\,\bigl(A + \pi b(R)\bigr)}{E[z]} + h\left(\frac{E[z^2]}{2\,E[z]} + R - \lambda\tau\right)\right].$$

# %% [markdown]
# The bracket is a cycle's mean cost over its mean length. By the *renewal-reward theorem*, that is
# the cost per day in the long run.
#
# As in Model 3, the formula is an approximation. It counts backorders as negative stock, and it
# supposes that each delivery clears them all. The second is now easier to break, because a delivery
# can be very small.
#
# Try the clinic at $Q = 120$ and $R = 78$. We found earlier that $E[z] = 80$, $E[z^2] = 8000$ and
# $b = 1.2$. So the cost per day is $12 \times 66/80 + 0.1 \times (50 + 18) = 16.70$ dollars.


# %%
def cost_per_day(Q, R):
    mean, square = limited_moment(Q, 1), limited_moment(Q, 2)
    return lam * (A + pi * loss(R)) / mean + h * (square / (2 * mean) + R - demand.mean())


print(f"{cost_per_day(120, 78):.2f} dollars a day")

# %% [markdown] tags=["slide"]
# ## The best Q for a given R (Lemma 4)
#
# Hold $R$ fixed. Then $K$ is the cost of Model 2, plus a constant, with $A + \pi b(R)$ as the cost
# of an order. So we can reuse that model's result, with this order cost in $G$. The paper calls
# the new function $M$:
#
# $$M(Q, R) = 2Q\,E[z] - E[z^2] - \frac{2\lambda}{h}\bigl(A + \pi b(R)\bigr).$$
#
# Like $G$, it starts below zero and increases with $Q$. So $K$ is unimodal in $Q$, and is lowest
# at the one root of $M$. (Lemma 4 also calls $K$ convex in $Q$. As in Model 2 it need not be, and
# nothing depends on that.)


# %%
def best_Q(R):
    cost_term = 2 * lam * (A + pi * loss(R)) / h

    def M(Q):
        return 2 * Q * limited_moment(Q, 1) - limited_moment(Q, 2) - cost_term

    return brentq(M, 0, 1000)  # M is negative at 0, and positive at 1000


# %% [markdown] tags=["slide"]
# ## The best R for a given Q (Lemma 5)
#
# Hold $Q$ fixed. Differentiate in $R$, and use $b'(R) = -P(D > R)$:
#
# $$\frac{\partial K}{\partial R} = T\left[h - \frac{\pi\lambda}{E[z]}\,P(D > R)\right].$$
#
# This derivative increases with $R$, so $K$ is convex in $R$. It is zero where
#
# $$P(D > R) = \frac{h\,E[z]}{\pi\lambda}.$$

# %% [markdown] tags=["slide-more"]
# This is Model 3's target stockout probability, with the mean delivery in place of the order. Short
# deliveries mean more cycles, and each cycle is an occasion to run short. So the buyer accepts less
# risk in each.


# %%
def best_R(Q):
    return demand.isf(h * limited_moment(Q, 1) / (pi * lam))


# %% [markdown]
# ## Both conditions at once (Proposition 4)
#
# Proposition 4 says that the best policy meets both conditions. The paper writes the first,
# $M(Q, R) = 0$, with the two moments of $z$ spelt out as integrals:
#
# $$\begin{aligned} & Q^2\bigl(1 - F(Q)\bigr) + 2Q\int_0^Q x f(x)\,dx \\ & \quad = \int_0^Q x^2 f(x)\,dx + \frac{2\lambda}{h}\bigl(A + \pi b(R)\bigr). \end{aligned} \tag{14}$$
#
# The second makes $R$ a quantile of lead-time demand, whose distribution function is $F_D$:
#
# $$R = F_D^{-1}\left(1 - \frac{h\,E[z]}{\pi\lambda}\right).$$
#
# (Our copy of the paper calls this quantile function $G^{-1}$ here, and $F^{-1}$ in Corollary 3.
# Neither is the $G$ of Model 2 or the $F$ of capacity.)
#
# In Model 3 the conditions gave only a local minimum, because a huge order pushed the target
# stockout probability past 1. Here the mean delivery is at most the mean capacity $E[x]$. So if
# $hE[x] < \pi\lambda$, no order can do that, and the global minimum meets both conditions. The
# clinic has $hE[x] = 9$ and $\pi\lambda = 60$. With a much larger supplier, we are back to looking
# for a local minimum.

# %% [markdown] tags=["slide"]
# ## Algorithm 2
#
# Each condition needs the other's answer. So Algorithm 2 applies them in turn, as Algorithm 1 did.
# Here is the first round for the clinic.
#
# 1. Start from the EOQ, $Q_1 = 120$.
# 2. It brings $E[z] = 80$. The target stockout probability is $0.1 \times 80/60 = 2/15$, so
#    $R_1 = 90 - 60 \times 2/15 = 82$.
# 3. Then $b(82) = \tfrac{2}{15} \times 4 = 0.53$, and $Q_2$ is the root of $M(Q, 82)$.
# 4. Repeat steps 2 and 3 until $Q$ stops changing.


# %%
def algorithm_2():
    rounds = []
    Q = np.sqrt(2 * A * lam / h)  # step 1
    for _ in range(100):
        R = best_R(Q)  # step 2
        rounds.append({"Q": Q, "R": R, "cost per day": cost_per_day(Q, R)})
        previous, Q = Q, best_Q(R)  # step 3
        if abs(Q - previous) < 1e-4:  # step 4
            return pd.DataFrame(rounds, index=range(1, len(rounds) + 1))
    raise RuntimeError("Q did not converge in 100 rounds.")


rounds = algorithm_2()
rounds.round(4)

# %%
clinic = Problem(
    demand_rate=lam,
    order_cost=A,
    holding_cost=h,
    backorder_cost=pi,
    capacity=capacity,
    lead_time_demand=demand,
)
policy = solve(clinic)
assert np.allclose(rounds.iloc[-1], [policy.order_quantity, policy.reorder_point, policy.cost])

# %% [markdown]
# The package agrees. The figure shows the same rounds on a contour map of the cost. Each step
# moves along one axis, to the lowest point in that direction. The optimum is where the two curves
# cross.

# %% tags=["slide"]
sizes, points = np.linspace(105, 175, 80), np.linspace(72, 90, 80)
costs = models.total_cost(clinic, sizes, points[:, None])  # a row for each R, a column for each Q
steps_Q, steps_R = rounds["Q"].repeat(2).iloc[1:], rounds["R"].repeat(2).iloc[:-1]

figure, axes = plt.subplots()
axes.clabel(axes.contour(sizes, points, costs, 7, colors="0.7", linewidths=1), fontsize=10)
axes.plot(sizes, models.best_reorder_point(clinic, sizes), label="best $R$ for each $Q$")
axes.plot(models.best_order_quantity(clinic, points), points, "--", label="best $Q$ for each $R$")
axes.plot(steps_Q, steps_R, "ko-", linewidth=1.3, markersize=6, label="Algorithm 2")
axes.annotate("start", (120, 82), (0, 9), textcoords="offset points", ha="center")
label(axes, "Order $Q$ (kits)", "Reorder point $R$ (kits)", "Two rounds all but reach the optimum")
axes.grid(False)
axes.legend(loc="upper right", frameon=True, framealpha=1)
plt.show()

# %% [markdown]
# The paper finds each root of $M$ by raising $Q$ from zero in increments, and expects hundreds of
# hours for its study at a pandemic's scale. A root finder takes a handful of steps at any scale.
# [Notebook 9](09_claims.ipynb) proves that the rounds converge, provided that some policy meets
# both conditions.
#
# ## The four models side by side (Corollary 2 and Corollary 3)
#
# **Corollary 2: making demand random never lowers the best order.** Model 2's order is the root of
# $G$, and Model 4's is the root of
#
# $$M(Q, R) = G(Q) - \frac{2\lambda\pi\,b(R)}{h}.$$
#
# Both increase with $Q$, and $M$ is never above $G$. So $M$ reaches zero no sooner than $G$ does.
#
# **Corollary 3: with ample capacity, Model 4 is Model 3.** If the supplier always delivers in full,
# then $z = Q$. So $2Q\,E[z] - E[z^2]$ is $Q^2$, and the two conditions become Eq. (12).
#
# Here are all four models for the clinic.

# %% tags=["slide"]
four = {
    "1: nothing random": models.model_1(clinic),
    "2: random capacity": models.model_2(clinic),
    "3: random demand": models.model_3(clinic),
    "4: both random": models.model_4(clinic),
}
rows = {name: [p.order_quantity, p.reorder_point, p.cost] for name, p in four.items()}
pd.DataFrame(rows, index=["Q", "R", "cost per day"]).T.round(1)

# %% [markdown] tags=["slide-more"]
# Compare the last two rows. The unreliable supplier raises the clinic's reorder point, which
# answers our question. It also raises the order here. With other inputs the order can fall,
# because the higher $R$ leaves fewer backorders to add to the cost of each order.

# %% [markdown]
# ## Example 2 and Table 2
#
# Example 2 adds random demand to Example 1. As in notebook 4, we look at two suppliers: the one
# that the paper states, and a tight one. The paper gives no lead time for this example, so our
# default is one day. Days are independent, so the standard deviation of lead-time demand grows as
# $\sqrt\tau$.


# %%
def supplier(mean):
    return from_moments(capacity_family, mean, sd=capacity_spread * mean / np.sqrt(3))


daily_sd = demand_spread * demand_rate / np.sqrt(3)
ample = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    backorder_cost=backorder_cost,
    horizon=horizon,
    lead_time_demand=from_moments(
        demand_family, mean=demand_rate * lead_time, sd=daily_sd * np.sqrt(lead_time)
    ),
)
stated = replace(ample, capacity=supplier(capacity_mean))
tight = replace(ample, capacity=supplier(tight_capacity_mean))

# %% [markdown]
# Table 2 is for the stated supplier. With the default parameters the paper's printed values stand
# alongside, and ≠ marks those that differ. If `backorder_cost` is too low for a solution, the cell
# stops and names the lowest that will do. For a cost below that, go to "Your own instance" in
# [notebook 10](10_exact_cost.ipynb).

# %%
table = table_2(stated, printed=run.is_default)
run.save_table(table.frame, "table_2")
table

# %% [markdown]
# **Why the printed Table 2 differs.** It seems to come from other inputs than the example states.
# With random capacity, its $Q$, $R$ and $b$ fit a supplier a tenth of the size, as in Table 1, and
# a slightly wider range of demand. With ample capacity, its $Q$ and $R$ fit that demand and a
# backorder cost of one cent.
#
# Its first cost repeats Table 1's. Its second fits a lead time of two days, with $E[z]/2$ in place
# of $E[z^2]/(2E[z])$ in the mean stock. These are our inferences, which
# [the ledger](08_ledger.ipynb#Table-2:-a-reorder-point-above-all-demand) works through. We cannot
# explain the printed $b$ with ample capacity.
#
# The paper's conclusion stands: on its inputs, random capacity raises $Q$, $R$ and the cost. How
# much it raises them depends on the supplier.

# %%
cases = {"ample capacity": ample, "stated supplier": stated, "tight supplier": tight}
policies = {name: models.model_4(problem) for name, problem in cases.items()}
rows = {name: [p.order_quantity, p.reorder_point, p.cycles, p.cost] for name, p in policies.items()}
results = pd.DataFrame(rows, index=["Q", "R", "N", "K"]).T
results.map("{:,.0f}".format).assign(N=results["N"].round(2))

# %% [markdown]
# Equation (13) does not make $N$ a whole number. This matters little when the horizon holds many
# cycles. When it holds less than one, the formula charges for a fraction of an order, which nobody
# can place. [Notebook 11](11_true_horizon.ipynb) plans for a horizon that really ends.

# %%
benchmark, best = policies["ample capacity"], policies["tight supplier"]
if results["N"].min() < 1:
    print("N is below 1, so this horizon is too short for the formula. See notebook 11.")

# %% [markdown]
# ## Figure 4: the two models on the same demand
#
# Two buyers meet the same simulated daily demand, and each follows the best policy for their own
# supplier. The benchmark, Model 3, has ample capacity. The other buyer has the **tight** supplier,
# because the order that the paper quotes for its Figure 4 fits that one. By default, the other
# inputs are those of Example 2, with our lead time of one day. All of them stand under the figure.
#
# Both buyers start with the benchmark's $Q + R$ in stock. If the horizon is too short to show a few
# deliveries, we simulate beyond its end. Our random draws are not the paper's, in which five of six
# deliveries fell short.

# %%
daily_demand = from_moments(demand_family, demand_rate, daily_sd)
opening_stock = benchmark.order_quantity + benchmark.reorder_point


def one_path(name, days):
    """Simulate one of the cases for so many days, under its best policy."""
    problem = replace(cases[name], horizon=days)
    options = {"demand": daily_demand, "initial_stock": opening_stock, "rng": seed}
    return simulate(problem, policies[name], paths=1, keep_paths=True, **options)


three_cycles = 3 * benchmark.order_quantity / demand_rate
days_shown = max(horizon, np.ceil(three_cycles + lead_time))
ample_path = one_path("ample capacity", days_shown)
tight_path = one_path("tight supplier", days_shown)

inputs = (
    f"λ = {demand_rate:,.10g} a day, A = {order_cost:,.10g} dollars, "
    f"h = {holding_cost_per_year:g} dollars a year, π = {backorder_cost:g} dollars.\n"
    f"Daily demand is {demand_family}, with standard deviation {daily_sd:,.0f}. "
    f"Lead time in days: {lead_time:g}. Seed: {seed}.\n"
    f"Capacity is {capacity_family}, with mean {tight_capacity_mean:,.10g} "
    f"and standard deviation {capacity_spread * tight_capacity_mean / np.sqrt(3):,.0f}."
)

# %%
figure, axes = plt.subplots(figsize=(10, 6))
draw_stock(axes, ample_path, "benchmark: ample capacity", color="0.45", linewidth=1.8)
draw_stock(axes, tight_path, "random capacity: tight supplier", color="C0", linestyle="--")
ample_line, tight_line = axes.lines
if days_shown > horizon:
    axes.axvspan(horizon, days_shown, color="0.93", zorder=0, label="beyond the horizon")
orders = tight_path.orders
arrived = orders.arrives <= days_shown
short = arrived & (orders.received < orders.ordered)
title = f"With random capacity, {short.sum():,} of {arrived.sum():,} deliveries fall short"
label(axes, "Day", "Stock less backorders (units)", title)
axes.set_ylim(top=1.22 * axes.get_ylim()[1])  # room for the legend
axes.legend(loc="upper center", ncols=2)
figure.supxlabel(inputs, size=11)
run.save_figure(figure, "figure_4")

# %% [markdown]
# A dotted line shows what a delivery lacks. A short delivery runs out sooner, and so brings the
# next order forward. One path has few deliveries, so it can be far from the average. Compare this
# one with the model's $E[z]$.

# %%
print(f"Mean delivery on this path: {orders.received[arrived].mean():,.0f} units")
print(f"E[z] in the long run:       {best.expected_delivery:,.0f} units")

# %% [markdown]
# ### A close-up of the safety stock
#
# On the scale of a whole order, the safety stock can be too small to see. So we add a figure of our
# own, which shows only the stock that is left just before each delivery on those two paths. A mark
# below zero is a stockout.


# %%
def mark_before_deliveries(axes, line, marker, **style):
    day, stock = line.get_data()
    before = np.flatnonzero(np.diff(stock) > 0)  # stock rises only at a delivery
    colour = line.get_color()
    axes.vlines(day[before], 0, stock[before], color=colour, linewidth=1)
    axes.plot(day[before], stock[before], marker, color=colour, label=line.get_label(), **style)


figure, axes = plt.subplots(figsize=(10, 4))
mark_before_deliveries(axes, ample_line, "s", markersize=11, fillstyle="none")
mark_before_deliveries(axes, tight_line, "o")
axes.axhline(0, color="black", linewidth=1)
bottom, top = axes.get_ylim()
bottom = min(bottom, -0.25 * top)  # always leave room for the band of stockouts
axes.axhspan(bottom, 0, color="C1", alpha=0.15, label="stockout")
axes.set(xlim=(0, days_shown), ylim=(bottom, top))
label(axes, "Day", "Stock less backorders (units)", "What is left just before each delivery")
figure.legend(loc="outside lower center", ncols=3)
run.save_figure(figure, "stock_before_deliveries")

# %% tags=["bookkeeping"]
run.record(
    order_quantity=best.order_quantity,
    reorder_point=best.reorder_point,
    cost=best.cost,
    stated_order_quantity=policies["stated supplier"].order_quantity,
    stated_reorder_point=policies["stated supplier"].reorder_point,
    stated_cost=policies["stated supplier"].cost,
    ample_cost_of_one_path=one_path("ample capacity", horizon).cost.mean,
    tight_cost_of_one_path=one_path("tight supplier", horizon).cost.mean,
    clinic=rounds.iloc[-1],
    clinic_order_quantity=policy.order_quantity,
    clinic_reorder_point=policy.reorder_point,
    clinic_cost=policy.cost,
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# - For a given $R$, Model 4 is Model 2 with the backorders added to the order cost.
# - For a given $Q$, it is Model 3 with the mean delivery $E[z]$ in the target stockout probability.
# - Algorithm 2 applies these two conditions in turn. It needs a backorder cost that is not too low.
# - An unreliable supplier makes cycles shorter, so Algorithm 2's reorder point is at least as high
#   as with ample capacity. If demand has two peaks, Algorithm 2 can miss the cheapest policy, whose
#   reorder point may then be lower, as [notebook 9](09_claims.ipynb) shows.
# - The cost is an approximation, for few backorders, many cycles, and shortfalls that are known on
#   ordering.
#
# ## Further reading
#
# - Wang and Gerchak (1996), "Continuous review inventory control when capacity is variable", give
#   conditions for an optimal $(Q, R)$ with random capacity. Wang (2010), "Some remarks on an
#   optimal order quantity and reorder point when supply and demand are uncertain", says when their
#   solution is unique. We know both only through the paper's review.
# - The file `swabkit/models.py` in the package holds these same equations, in the paper's order.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 6.1: the risk in each cycle
#
# With this notebook's parameters, `best` is the policy for the tight supplier, and its $E[z]$ is
# `best.expected_delivery`. What is the probability that a cycle runs short? Use the condition
# for $R$.

# %% tags=["exercise"]
answer = None
run.check("6.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** It is $hE[z]/(\pi\lambda)$, with $h$ per day. Multiply by the $\lambda T/E[z]$
# cycles, and $E[z]$ cancels. So the expected number of stockouts in the horizon is $hT/\pi$,
# whoever the supplier is.

# %% tags=["solution"]
answer = tight.holding_cost * best.expected_delivery / (backorder_cost * demand_rate)
print(f"{answer:.4f} a cycle, or {answer * best.cycles:.2f} stockouts in the horizon")
run.check("6.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 6.2: fool the algorithm
#
# Lead-time demand may be given as a list of equally likely observations. No $R$ need then hit the
# target stockout probability exactly, so the condition takes the smallest $R$ whose $P(D > R)$ is
# at most the target. The cell below sets up a buyer with ample capacity, whose first target is 0.057.
# It compares the package's Algorithm 2 with `model_4`, which looks at every policy that meets both
# conditions. Find a list for which Algorithm 2 stops at a dearer policy. Why does it stop there?
#
# *Hint: try a demand that is nearly always the same, with one rare and large surge. What is $b(R)$
# if $R$ covers the surge?*


# %% tags=["exercise"]
def compare(observations):
    costs = {"order_cost": 200, "holding_cost": 5, "backorder_cost": 25}
    buyer = Problem(demand_rate=1000, **costs, lead_time_demand=observations)
    stopped, lowest = models.algorithm_2(buyer).cost[-1], models.model_4(buyer).cost
    print(f"Algorithm 2 stops at {stopped:,.0f} dollars, and model_4 finds {lowest:,.0f}.")


compare([100, 150, 200])
answer = None  # your list
run.check("6.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Make the surge a little more likely than the first target: one time in 16
# will do. Algorithm 2 then sets $R$ to cover the surge. That makes $b = 0$, so $Q$ does not move,
# and the algorithm stops. Giving up on the surge *and* ordering more is cheaper, but neither
# change pays alone. The paper assumes that demand has a density, so this case goes beyond it.

# %% tags=["solution"]
answer = [100] * 15 + [1100]
compare(answer)
run.check("6.2", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 6.3: Algorithm 2 from a blank cell
#
# Without looking back, write Algorithm 2. `capacity` and `demand` are SciPy distributions, so you
# have their `sf` and `isf`. Return the pair $(Q, R)$ once $Q$ changes by less than 0.01. In every
# case that the check tries, $Q$ is below 1,000 and ten rounds are enough.
#
# The functions above use the clinic's numbers, so write your own inside this one.


# %% tags=["exercise"]
def my_algorithm_2(lam, A, h, pi, capacity, demand):
    return None  # your code here


run.check("6.3", my_algorithm_2)

# %% [markdown] tags=["solution"]
# **Solution.** We need the limited moments, the loss function and the two conditions.


# %% tags=["solution"]
def my_algorithm_2(lam, A, h, pi, capacity, demand):
    def moment(Q, power):
        return quad(lambda u: power * u ** (power - 1) * capacity.sf(u), 0, Q)[0]

    def M(Q, b):
        return 2 * Q * moment(Q, 1) - moment(Q, 2) - 2 * lam * (A + pi * b) / h

    Q = np.sqrt(2 * A * lam / h)
    for _ in range(10):
        R = demand.isf(h * moment(Q, 1) / (pi * lam))
        b = quad(demand.sf, R, demand.isf(1e-12))[0]
        previous, Q = Q, brentq(M, 0, 1000, args=(b,))
        if abs(Q - previous) < 1e-3:
            break
    return Q, R


run.check("6.3", my_algorithm_2)
