# %% [markdown]
# # 4. Model 2: constant demand, random capacity (§4.2)
#
# Demand is still steady, but now an order of $Q$ brings only $z = \min(Q, x)$, where $x$ is the
# supplier's capacity. **Should the buyer ask for more or for less, and what does the unreliable
# supplier cost?**
#
# **You need** [Model 1](03_economic_order_quantity.ipynb), the quotient rule, and the mean of a
# continuous random variable.
#
# **You will be able to** find the cost of an order size for any distribution of capacity, compute
# the best size, and check both by simulation. This notebook also makes the paper's Table 1 and
# Figure 2.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
capacity_mean = 400_000_000.0  # units an order, as Example 1 states
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
capacity_spread = 1.0  # capacity runs this share of its mean to either side
capacity_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

from swabkit import Problem, evaluate, from_moments, simulate, solve
from swablab.notebook import start
from swablab.paper import table_1
from swablab.paper.drawing import draw_stock, label

run = start("04_random_capacity", globals())

# %% [markdown] tags=["slide"]
# ## What does an order bring?
#
# We return to the clinic of Model 1, whose EOQ is 120 kits. Its supplier's capacity is now uniform
# between 0 and 180 kits. We make three assumptions.
#
# - Capacity is drawn afresh for each order, independently of the past.
# - What is not delivered never comes, and the clinic pays $A$ all the same.
# - The clinic learns $z$ when it orders, so it can still time the next order for the moment that
#   stock runs out.

# %%
lam, A, h = 12, 60, 0.1
capacity = stats.uniform(0, 180)  # SciPy takes the lowest value, and then the width

# %% [markdown] tags=["slide"]
# Say that the clinic orders $Q = 120$. One time in three, capacity is above 120 and the order
# comes in full. Otherwise the delivery is uniform between 0 and 120, where its mean is 60 and its
# mean square is $120^2/3 = 4800$. So
#
# $$E[z] = \tfrac13 \cdot 120 + \tfrac23 \cdot 60 = 80, \qquad E[z^2] = \tfrac13 \cdot 120^2 + \tfrac23 \cdot 4800 = 8000.$$
#
# These two numbers are the *limited moments* of capacity. For a capacity with density $f$, the
# same split into short and full deliveries gives
#
# $$E[z^k] = \int_0^Q x^k f(x)\,dx + Q^k\,P(x > Q).$$

# %% [markdown] tags=["slide"]
# How do they change with $Q$? By *Leibniz's rule*, the derivative of the integral is its integrand
# at the upper limit, $Q^k f(Q)$. By the product rule, the derivative of the second term is
# $kQ^{k-1}P(x > Q) - Q^k f(Q)$. The two terms with $f$ cancel, which leaves
#
# $$\frac{d\,E[z]}{dQ} = P(x > Q), \qquad \frac{d\,E[z^2]}{dQ} = 2Q\,P(x > Q).$$

# %% [markdown]
# In words, asking for one more unit matters only when the supplier has it. Both moments are zero
# at $Q = 0$, so we can get them back by integrating these derivatives. That form is the easiest to
# compute, since it needs only the *survival function* $P(x > u)$, which SciPy calls `sf`.


# %%
def limited_moment(Q, power):
    """E[min(Q, x) ** power]."""
    # quad integrates a function of u from 0 to Q. It returns the integral and its error.
    return quad(lambda u: power * u ** (power - 1) * capacity.sf(u), 0, Q)[0]


print(f"E[z] = {limited_moment(120, 1):.0f} and E[z²] = {limited_moment(120, 2):.0f}")

# %% [markdown] tags=["slide"]
# ## The cost of an order size
#
# A delivery of $z$ starts a cycle just like one of Model 1. It lasts $z/\lambda$ days, and costs
# $A + hz^2/(2\lambda)$. Both the length and the cost are now random.
#
# Every cycle starts from an empty shelf with a fresh capacity, so the cycles are independent and
# alike. Take a long run of $n$ cycles. By the law of large numbers, they cost about $n$ times the
# mean cost, and last about $n$ times the mean length. Dividing one by the other gives the
# *renewal-reward theorem*:
#
# $$\text{long-run cost per day} = \frac{E[\text{cost of a cycle}]}{E[\text{length of a cycle}]} = \frac{A + h\,E[z^2]/(2\lambda)}{E[z]/\lambda}.$$

# %% [markdown] tags=["slide"]
# Multiplying this rate by $T$ gives the paper's cost over the horizon:
#
# $$K(Q) = T\,\frac{2A\lambda + h\,E[z^2]}{2\,E[z]}. \tag{5}$$
#
# For the clinic at $Q = 120$, the cost per day is $(1440 + 800)/160 = 14$ dollars. With ample
# capacity it was 12.


# %%
def cost_per_day(Q):
    return (2 * A * lam + h * limited_moment(Q, 2)) / (2 * limited_moment(Q, 1))


print(f"{cost_per_day(120):.2f} dollars a day")

# %% [markdown]
# The paper reaches Eq. (5) by another route. It adds up the expected costs of $N$ cycles, whose
# deliveries are $z_1, \dots, z_N$, and the price $c$ of each unit:
#
# $$\min_{Q,\,N}\; NA + c\lambda T + \frac{h}{2\lambda}\,E\left[\sum_{i=1}^{N} z_i^2\right]. \tag{3}$$
#
# It asks that supply meet demand *on average*, so that $N\,E[z] = \lambda T$. That fixes the number
# of cycles:
#
# $$N = \frac{\lambda T}{E[z]}. \tag{4}$$
#
# The expected sum in Eq. (3) is $N\,E[z^2]$. Put in this $N$, leave out the purchases $c\lambda T$,
# and Eq. (5) follows. (The paper writes each limited moment out as an integral.) So although the
# paper's horizon is finite, its cost is that of the long run. [Notebook 11](11_true_horizon.ipynb)
# asks instead that *exactly* $\lambda T$ units be bought.

# %% [markdown] tags=["slide"]
# We can test the renewal-reward theorem by simulating the stock. Each cycle draws a capacity,
# receives a delivery, and uses it up. The stock over a cycle is a triangle, and its area is the
# number of kit-days held.


# %% tags=["slide-more"]
def simulated_cost_per_day(Q, cycles, rng):
    deliveries = np.minimum(Q, capacity.rvs(cycles, random_state=rng))
    days = deliveries / lam
    kit_days = deliveries * days / 2
    return (cycles * A + h * kit_days.sum()) / days.sum()


for cycles in 10, 1000, 1_000_000:
    simulated = simulated_cost_per_day(120, cycles, np.random.default_rng(seed))
    print(f"{cycles:9,} cycles: {simulated:.2f} dollars a day")
assert np.allclose(simulated, cost_per_day(120), rtol=0.005)

# %% [markdown] tags=["slide"]
# ## The best order size (Proposition 2)
#
# Differentiate $K$ by the quotient rule, using the two derivatives that we found earlier:
#
# $$K'(Q) = T\,\frac{2hQ\,P(x > Q)\,E[z] - \bigl(2A\lambda + h\,E[z^2]\bigr)\,P(x > Q)}{2\,E[z]^2}.$$
#
# Take out the common factor $h\,P(x > Q)$, and call what is left $G$:
#
# $$K'(Q) = \frac{Th\,P(x > Q)}{2\,E[z]^2}\;G(Q), \qquad G(Q) = 2Q\,E[z] - E[z^2] - \frac{2A\lambda}{h}.$$

# %% [markdown] tags=["slide"]
# The factor in front is never negative, so $G$ decides whether the cost is falling or rising.
# Three facts settle its shape.
#
# 1. At $Q = 0$ both moments vanish, so $G(0) = -2A\lambda/h$ is negative.
# 2. Its derivative is $2E[z] + 2Q\,P(x > Q) - 2Q\,P(x > Q) = 2E[z]$, which is positive.
# 3. That derivative never shrinks as $Q$ grows, so $G$ must reach zero.
#
# So $G$ has exactly one root $Q^*$, which solves the first-order condition
#
# $$2Q\,E[z] = E[z^2] + \frac{2A\lambda}{h}. \tag{6}$$
#
# The cost never rises before that root, and never falls after it. Such a cost is called *unimodal*.

# %% [markdown]
# For the clinic, $G(120) = 19{,}200 - 8000 - 14{,}400 = -3200$. The cost is still falling, so the
# clinic should ask for more than its EOQ. SciPy's `brentq` finds the root, given one point where
# $G$ is negative and one where it is positive.


# %% tags=["slide-code"]
def G(Q):
    return 2 * Q * limited_moment(Q, 1) - limited_moment(Q, 2) - 2 * A * lam / h


Q_star = brentq(G, 0, 1000)
print(f"Order {Q_star:.1f} kits, for {cost_per_day(Q_star):.2f} dollars a day.")

# %%
clinic = Problem(demand_rate=lam, order_cost=A, holding_cost=h, capacity=capacity)
assert np.allclose(Q_star, solve(clinic).order_quantity)
assert np.allclose(cost_per_day(Q_star), solve(clinic).cost)

# %% [markdown]
# The cost per day is $h$ times the order, as it was in Model 1. To see why, multiply Eq. (6) by
# $h$. It says $2A\lambda + h\,E[z^2] = 2hQ^*E[z]$. The left side is the numerator of $K$, so
# $K^* = ThQ^*$.
#
# That explains why the buyer asks for more from a supplier who may send less.
#
# 1. Add one kit to the order. If it arrives, it is the last to be used, so it waits $Q/\lambda$
#    days and costs $hQ/\lambda$ to hold.
# 2. It also puts off the next order by $1/\lambda$ of a day. So that extra time costs $hQ$ a day,
#    and is worth having as long as an average day costs more than $hQ$.
# 3. Short deliveries make the average day dearer, because each pays the whole of $A$ and lasts
#    fewer days. So it pays to go on to a larger $Q$.

# %% tags=["slide"]
sizes = np.linspace(70, 240, 120)
ample_clinic = replace(clinic, capacity=None)  # a copy with one input changed

figure, axes = plt.subplots()
axes.axvspan(180, 240, color="0.93")
axes.text(210, 15.2, "More than the supplier\ncan ever send", ha="center")
for case, name, style in (ample_clinic, "ample", "-"), (clinic, "random", "--"):
    axes.plot(sizes, evaluate(case, sizes).cost, style, label=f"{name} capacity")
    best = solve(case)
    axes.plot(best.order_quantity, best.cost, "ko")
    axes.text(best.order_quantity, best.cost + 0.15, f"{best.order_quantity:.0f} kits", ha="center")
title = "Random capacity raises the lowest cost, and moves the best order up"
label(axes, "Order $Q$ (kits)", "Cost (dollars a day)", title)
axes.set_xlim(70, 240)
axes.legend(loc="lower right")
plt.show()

# %% [markdown]
# Most of the extra cost cannot be avoided: moving from 120 kits to the best order saves only a few
# cents a day. (Far to the right, random capacity is the cheaper, because the small supplier saves
# the clinic from its own oversized order.)
#
# Notice too that the dashed curve rises a little after its minimum. It then turns flat once $Q$
# passes the largest capacity, because asking for more then changes nothing. A convex function
# cannot rise and then turn flat. So $K$ is not convex, although **Proposition 2** says that it is.
# The proposition's best order stands, because the argument needs only that $K$ is unimodal.

# %% [markdown] tags=["slide"]
# ## The best order and the EOQ (Corollary 1)
#
# Write $s = Q - z$ for the *shortfall* on an order. Then $2Qz - z^2 = Q^2 - s^2$. Take the mean of
# both sides, and Eq. (6) becomes
#
# $$Q^{*2} = \frac{2A\lambda}{h} + E[s^2] = \text{EOQ}^2 + E[s^2].$$
#
# So with constant demand, $Q^*$ is never below the EOQ.

# %% [markdown]
# As the supplier grows, shortfalls die out and $Q^*$ comes back to the EOQ. That limit is
# **Corollary 1**. Here is the clinic with ever larger suppliers. A `Problem` takes arrays, and
# `solve` then treats all the cases at once.

# %% tags=["slide-more"]
tops = np.array([180, 360, 1800, 18_000])
growing = solve(replace(clinic, capacity=stats.uniform(0, tops)))
for top, size in zip(tops, growing.order_quantity, strict=True):
    print(f"Capacity up to {top:6,}: order {size:.1f} kits")

# %% [markdown]
# At the other extreme, a supplier may be so small that $Q^*$ lies above its largest capacity. Every
# order from that capacity upwards then brings the same deliveries, and is as good as $Q^*$. The rule
# is simply to take all that the supplier has, as in Exercise 4.2.
#
# ## Equal orders are best (Lemma 2)
#
# We assumed one $Q$ for all cycles. Could a mix of large and small orders be cheaper, with the
# same number of orders and the same expected supply?
#
# **Lemma 2** says that it cannot. We found that $E[z^2]$ grows $2Q$ times as fast as $E[z]$ when
# the order grows. So one more unit of expected supply adds $2Q$ to an order's $E[z^2]$, and costs
# less to hold in a small order than in a large one. Moving supply from the larger order to the
# smaller saves money, until the two are equal or both ask for all that the supplier can send.

# %%
for pair in [120, 120], [100, 150], [90, 180]:
    supply = sum(limited_moment(Q, 1) for Q in pair)
    holding = sum(h * limited_moment(Q, 2) / (2 * lam) for Q in pair)
    print(f"Orders of {pair} bring {supply:.0f} kits, which cost {holding:.2f} dollars to hold.")

# %% [markdown]
# The unequal pairs bring no more kits, and yet cost more to hold.
#
# ## Example 1: a year of swabs for the United States
#
# The default parameters are those of the paper's Example 1. (Its text gives both 5,000 and 50,000
# dollars for an order. Its results follow from the second.) We look at two suppliers: the *stated*
# one, whose mean is `capacity_mean`, and a *tight* one, whose mean is `tight_capacity_mean`.
#
# `from_moments` makes a SciPy distribution from its mean and standard deviation. A
# uniform distribution that reaches $w$ to either side of its mean has a standard deviation of
# $w/\sqrt3$.


# %%
def supplier(mean):
    return from_moments(capacity_family, mean, sd=capacity_spread * mean / np.sqrt(3))


ample = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    horizon=horizon,
)
stated = replace(ample, capacity=supplier(capacity_mean))
tight = replace(ample, capacity=supplier(tight_capacity_mean))

# %% [markdown]
# ### Table 1: what random capacity changes
#
# The table is for the stated supplier. With the default parameters the paper's printed values stand
# alongside, and ≠ marks those that differ.

# %%
if solve(ample).cycles < 1:
    print("The horizon is too short for these formulas: one full order would outlast it.")
    print("Notebook 11 finds the best plan for a horizon that ends.")

table = table_1(stated, printed=run.is_default)
run.save_table(table.frame, "table_1")
table

# %% [markdown]
# **Why the paper's table differs.** Example 1 states a capacity that is uniform from 0 to 800
# million, but its printed order and cost are those of a capacity from 0 to 80 million, our default
# tight supplier. We infer that the text has one zero too many. Neither supplier gives the printed
# number of cycles, which [the ledger](08_ledger.ipynb#Table-1:-one-zero) leaves unexplained.
#
# Here are the two suppliers together.

# %%
for name, problem in ("stated", stated), ("tight", tight):
    best = solve(problem)
    extra = best.cost / solve(ample).cost - 1
    print(f"The {name} supplier: order {best.order_quantity:,.0f}, in {best.cycles:.2f} cycles.")
    print(f"  That costs {best.cost:,.0f} dollars, or {extra:.1%} more than with ample capacity.")
    if best.above_capacity:
        print("  That order is above the largest capacity, so it means: send all that you can.")

# %% [markdown]
# ### Figure 2: the stock under both models
#
# The paper's Figure 2 follows the stock through one simulated horizon. The solid line is the
# benchmark, Model 1, and the dashed line is Model 2. Each orders its own best quantity.
#
# We draw it for the **tight supplier**, because the paper's text says that its dashed line orders the
# quantity printed in Table 1. The inputs stand under the figure. Our random draws are not the
# paper's, in which four of six deliveries fell short.


# %%
def one_horizon(problem):
    """Simulate the best policy, from an empty shelf."""
    policy = solve(problem)
    return simulate(problem, policy, paths=1, step=1, initial_stock=0, keep_paths=True, rng=seed)


benchmark_path = one_horizon(ample)
tight_path = one_horizon(tight)


# %%
def draw_both_models(path, name, mean):
    """Draw Model 1, and a path of Model 2 with a supplier of this name and mean capacity."""
    short = np.sum(path.orders.received < path.orders.ordered)

    figure, axes = plt.subplots(figsize=(10, 5.2))
    draw_stock(axes, benchmark_path, "ample capacity (Model 1)", color="0.55")
    draw_stock(axes, path, "random capacity (Model 2)", color="C0", linestyle="--")
    title = f"The {name} supplier falls short on {short} of {path.orders.ordered.size} orders"
    label(axes, "Day", "Stock (units)", title)
    axes.set_ylim(0, 1.15 * axes.get_ylim()[1])  # room for the legend
    axes.legend(loc="upper center", ncols=3)
    inputs = (
        f"λ = {demand_rate:,.10g} a day, A = {order_cost:,.10g} dollars, "
        f"h = {holding_cost_per_year:g} dollars a year, seed {seed}.\n"
        f"Capacity is {capacity_family}, with mean {mean:,.10g} "
        f"and standard deviation {capacity_spread * mean / np.sqrt(3):,.0f}."
    )
    figure.supxlabel(inputs, size=11)
    return figure


# %% tags=["slide"]
figure = draw_both_models(tight_path, "tight", tight_capacity_mean)
run.save_figure(figure, "figure_2")

# %% [markdown]
# The solid line is the sawtooth of Model 1. The dashed teeth all fall at the same rate, since demand
# is the same. A short delivery makes a smaller tooth, which runs out sooner and brings the next
# order forward. A dotted line shows the part of an order that never came.
#
# ### The same picture for the stated supplier
#
# This figure is ours, and not the paper's. With the inputs that Example 1 states, fewer than one
# order in ten falls short, so the two models are hard to tell apart until one does.

# %%
stated_path = one_horizon(stated)
figure = draw_both_models(stated_path, "stated", capacity_mean)
run.save_figure(figure, "stated_supplier_stock")

# %% tags=["bookkeeping"]
run.record(
    clinic_order_quantity=Q_star,
    clinic_order_by_capacity=growing.order_quantity,
    order_quantity=solve(tight).order_quantity,
    cycles=solve(tight).cycles,
    cost=solve(tight).cost,
    stated_order_quantity=solve(stated).order_quantity,
    stated_cycles=solve(stated).cycles,
    stated_cost=solve(stated).cost,
    figure_2_ample=benchmark_path.orders.received,
    figure_2_stated=stated_path.orders.received,
    figure_2_tight=tight_path.orders.received,
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# These results are for constant demand, a fresh capacity for each order, and the long run.
#
# - Capacity enters the cost only through the limited moments $E[z]$ and $E[z^2]$.
# - By the renewal-reward theorem, the cost per day is a cycle's mean cost over its mean length.
# - The cost is lowest at the one root $Q^*$ of $G$, where it is $ThQ^*$.
# - $Q^*$ is never below the EOQ, and the cost rises by the same share as $Q^*$.
# - If $Q^*$ is above the largest capacity, any order from that capacity upwards is as good.
#
# ## Further reading
#
# - Ross, *Introduction to Probability Models*, Chapter 7, is an introduction to renewal theory.
# - Wang and Gerchak (1996), "Continuous review inventory control when capacity is variable", study
#   this model over an infinite horizon. Hariga and Haouari (1999), "An EOQ lot sizing model with
#   random supplier capacity", show that its cost is unimodal. We know both only through the
#   paper's review.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 4.1: how many orders?
#
# Use the parameters at the top of notebook 4. A buyer takes no notice of capacity, and orders the EOQ from the
# tight supplier. From $N = \lambda T/E[z]$, find how many orders they should expect to place
# over the horizon. You can work out $E[z]$ by hand for a uniform capacity, or get it from
# `evaluate(tight, Q).expected_delivery`.

# %% tags=["exercise"]
answer = None
run.check("4.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** For a capacity that is uniform on $[0, m]$ and an order $Q \le m$, integrating
# $P(x > u) = 1 - u/m$ gives $E[z] = Q - Q^2/(2m)$. `evaluate` does this for any distribution.

# %% tags=["solution"]
delivery = evaluate(tight, solve(ample).order_quantity).expected_delivery
answer = demand_rate * horizon / delivery
print(f"{answer:.2f} orders")
run.check("4.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 4.2: a root beyond reach
#
# Use this notebook's parameters, but suppose that capacity is uniform between zero and the EOQ. By
# hand, find the root of $G$, in units. *Hint: it lies above every possible capacity, so $z = x$.*

# %% tags=["exercise"]
answer = None
run.check("4.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Call the EOQ $m$, so that $2A\lambda/h = m^2$. Since $z = x$, we have $E[z] = m/2$
# and $E[z^2] = m^2/3$. Then $G = Qm - 4m^2/3$, and its root is $4m/3$. Any order from $m$ upwards
# brings the same deliveries at the same cost, and the policy's `above_capacity` flag says so.

# %% tags=["solution"]
eoq = solve(ample).order_quantity
policy = solve(replace(ample, capacity=stats.uniform(0, eoq)))
print(f"{policy.order_quantity:,.0f} units, or {policy.order_quantity / eoq:.3f} EOQ")
print(f"Above capacity: {policy.above_capacity}")
run.check("4.2", policy.order_quantity)

# %% [markdown] tags=["exercise"]
# ### Exercise 4.3: all or nothing
#
# A supplier sends nothing on one order in four, and everything on the others. Derive the best
# order, and give it as a multiple of the EOQ. Which input of Model 1 has in effect changed?

# %% tags=["exercise"]
answer = None
run.check("4.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Here $E[z] = \tfrac34 Q$ and $E[z^2] = \tfrac34 Q^2$, so
# $G = \tfrac34 Q^2 - 2A\lambda/h$. Its root is the EOQ for an order cost of $\tfrac43 A$. That is
# the mean cost of trying until an order succeeds.

# %% tags=["solution"]
policy = solve(replace(clinic, capacity=[0, 1000, 1000, 1000]))  # four equally likely values
print(f"For the clinic, {policy.order_quantity:.1f} kits is {policy.order_quantity / 120:.4f} EOQ.")
run.check("4.3", np.sqrt(4 / 3))

# %% [markdown] tags=["exercise"]
# ### Exercise 4.4: a supplier known from a record
#
# All that a buyer knows is a list of past capacities, each taken as equally likely. Write a
# function that gives the best order, as the root of $G$. You need no integral, because a mean over
# the list does the same job. The root is below 100,000 in every case that the check tries. Do not
# round it.


# %% tags=["exercise"]
def best_order(capacities, lam, A, h):
    return None  # your code here


run.check("4.4", best_order)

# %% [markdown] tags=["solution"]
# **Solution.** `np.minimum` gives the delivery for every capacity in the list. Square the
# deliveries first, and take their mean afterwards.


# %% tags=["solution"]
def best_order(capacities, lam, A, h):
    def G(Q):
        z = np.minimum(Q, capacities)
        return 2 * Q * z.mean() - (z**2).mean() - 2 * A * lam / h

    return brentq(G, 0, 100_000)


run.check("4.4", best_order)
