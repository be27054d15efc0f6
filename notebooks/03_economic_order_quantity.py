# %% [markdown]
# # 3. Model 1: constant demand, ample capacity (§4.1)
#
# Suppose that nothing is random. Demand is steady, and every order arrives in full. **How large
# should an order be?** The answer is the *economic order quantity* (EOQ). The paper calls this
# model Benchmark 1, and the other three build on it.
#
# **You need** derivatives, and the symbols of [the setting](02_setting.ipynb).
#
# **You will be able to** write down the cost of an ordering plan, derive the EOQ, and say how much
# a wrong order size costs.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
seed = 1  # has no effect, since nothing in this model is random
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize_scalar

from swabkit import Problem, evaluate, solve
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("03_economic_order_quantity", globals())

# %% [markdown] tags=["slide"]
# ## One cycle, by hand
#
# A clinic uses $\lambda = 12$ test kits a day. An order costs $A = 60$ dollars, and keeping one
# kit for one day costs $h = 0.10$ dollars. We assume that no demand may be backordered.

# %% [markdown]
# Demand is steady, so the clinic can time each delivery for the moment that stock runs out. It
# orders one lead time before that moment, when the inventory position is $R = \lambda\tau$. The
# lead time then has no effect on the cost, which is why the paper's §4 takes it to be zero.
#
# Say that the clinic orders $Q = 60$ kits each time. Its stock jumps to 60 at each delivery, and
# falls in a straight line to zero. This picture is called the *sawtooth*.

# %% tags=["slide-more"]
days = [0, 0, 5, 5, 10, 10, 15]
stock = [0, 60, 0, 60, 0, 60, 0]

figure, axes = plt.subplots(figsize=(9, 3.6))
axes.plot(days, stock, label="stock")
axes.axhline(30, color="0.3", linestyle="--", linewidth=1.5, label="mean stock, $Q/2$")
axes.fill_between([0, 5], [60, 0], alpha=0.2, label="kit-days held in one cycle")
label(axes, "Day", "Stock (kits)", r"Each order of $Q$ = 60 kits lasts $Q/\lambda$ = 5 days")
axes.set(xticks=[0, 5, 10, 15], yticks=[0, 30, 60], ylim=(0, 78))
axes.legend(ncols=3, loc="upper center")
plt.show()

# %% [markdown] tags=["slide"]
# Each tooth is one *cycle*, and we can read its cost off the picture.
#
# 1. The 60 kits last $Q/\lambda = 5$ days.
# 2. Stock falls in a straight line from 60 to 0, so it averages $Q/2 = 30$ kits.
# 3. The shaded area is $30 \times 5 = 150$ kit-days. At 10 cents each, they cost 15 dollars.
# 4. With the order, the cycle costs 75 dollars, which is 15 dollars a day.

# %% [markdown] tags=["slide-more"]
# The same steps in symbols give the cost of any cycle:
#
# $$A + h \cdot \frac{Q}{2} \cdot \frac{Q}{\lambda} = A + \frac{hQ^2}{2\lambda}.$$

# %%
lam, A, h = 12, 60, 0.1  # lam is λ; Python keeps the word lambda for itself


def cycle_cost(Q):
    return A + h * Q**2 / (2 * lam)


print(f"A cycle of 60 kits costs {cycle_cost(60):.0f} dollars.")

# %% [markdown]
# ## Equal orders are best (Lemma 1)
#
# The paper lets every cycle have its own size. Say that there are $N$ cycles, and that cycle $i$
# lasts $t_i$ days. Its order is then $Q_i = \lambda t_i$, so it costs $A + h\lambda t_i^2/2$. The
# kits themselves cost $c$ each, and the clinic needs $\lambda T$ of them over the horizon $T$.
# Adding up gives the buyer's problem:
#
# $$\min_{N,\,t_i}\; NA + cT\lambda + \frac{h\lambda}{2}\sum_{i=1}^{N} t_i^2, \tag{1}$$
#
# where the cycles must fill the horizon, so that $t_1 + \dots + t_N = T$. The purchases
# $cT\lambda$ are the same for every plan, and we leave them out of the costs that we compute.
#
# Here are three ways to buy 30 days' kits in three orders.

# %%
for sizes in [120, 120, 120], [90, 120, 150], [30, 30, 300]:
    print(f"Orders of {sizes}: {sum(cycle_cost(Q) for Q in sizes):.2f} dollars")

# %% [markdown]
# The equal plan wins, and it is no accident. Write $\bar t = T/N$ for the mean length of a cycle.
# Expand each square around that mean:
#
# $$t_i^2 = \bar t^{\,2} + 2\bar t\,(t_i - \bar t) + (t_i - \bar t)^2.$$
#
# Now add over $i$. The middle terms cancel, because deviations from a mean add up to zero. That
# leaves
#
# $$\sum_i t_i^2 = \frac{T^2}{N} + \sum_i (t_i - \bar t)^2.$$
#
# The last sum is zero for equal cycles, and positive for any other plan. This proves **Lemma 1**:
# whatever the number of cycles, they should be equally long. Only that number is left to choose,
# and Eq. (1) becomes
#
# $$\min_N\; NA + cT\lambda + \frac{h\lambda T^2}{2N}. \tag{2}$$

# %% [markdown] tags=["slide"]
# ## The best order size (Proposition 1)
#
# Choosing the number of cycles is the same as choosing the order size, since $N = \lambda T/Q$. Put
# that into the cost of $N$ equal cycles, Eq. (2), and leave out the purchases:
#
# $$K(Q) = T\left(\frac{\lambda A}{Q} + \frac{hQ}{2}\right).$$
#
# The bracket is the cost per day: a cycle's cost, divided by its length $Q/\lambda$. Its first term
# is ordering, which falls as $Q$ grows. Its second is holding, which rises.


# %%
def cost_per_day(Q):
    return lam * A / Q + h * Q / 2


for Q in 60, 120, 240:
    print(f"Q = {Q:3}: {cost_per_day(Q):.2f} dollars a day")

# %% [markdown] tags=["slide"]
# To find the minimum, differentiate:
#
# $$K'(Q) = T\left(\frac{h}{2} - \frac{\lambda A}{Q^2}\right).$$
#
# This derivative increases with $Q$, so $K$ is convex, and its minimum is where the derivative is
# zero. That equation is called the *first-order condition*. Solving it gives the EOQ:
#
# $$Q^* = \sqrt{\frac{2A\lambda}{h}}.$$

# %% [markdown]
# Put $Q^*$ back into $K$, and both terms in the bracket come to $hQ^*/2$. That gives the rest of
# **Proposition 1**, the lowest cost and the number of orders:
#
# $$K^* = ThQ^* = T\sqrt{2Ah\lambda}, \qquad N^* = \frac{\lambda T}{Q^*} = T\sqrt{\frac{h\lambda}{2A}}.$$
#
# For the clinic, $Q^* = \sqrt{2 \times 60 \times 12/0.1} = 120$ kits, at 12 dollars a day. Let us
# check the formula against a numerical search, and against `swabkit`.

# %%
eoq = np.sqrt(2 * A * lam / h)
searched = minimize_scalar(cost_per_day, bounds=(1, 1000)).x
clinic = Problem(demand_rate=lam, order_cost=A, holding_cost=h)  # the horizon defaults to 1

assert np.allclose([searched, solve(clinic).order_quantity], eoq)
assert np.allclose(cost_per_day(eoq), solve(clinic).cost)
print(f"Order {eoq:.0f} kits, for {cost_per_day(eoq):.2f} dollars a day.")

# %% tags=["slide"]
sizes = np.linspace(30, 360, 200)

figure, axes = plt.subplots()
axes.plot(sizes, cost_per_day(sizes), label="total")
axes.plot(sizes, lam * A / sizes, "--", label="ordering")
axes.plot(sizes, h * sizes / 2, ":", label="holding")
axes.plot(eoq, cost_per_day(eoq), "ko", label="EOQ")
title = "The total is lowest where the two costs are equal"
label(axes, "Order $Q$ (kits)", "Cost (dollars a day)", title)
axes.legend(ncols=2, loc="upper center")
plt.show()

# %% [markdown]
# ## The paper's example
#
# Example 1 in the paper is the United States, buying swabs for a year. Its numbers are the default
# parameters at the top of this notebook. Demand is given per day, so the yearly holding cost has
# to become a daily one.

# %%
problem = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    horizon=horizon,
)
best = solve(problem)
print(f"Order {best.order_quantity:,.0f} units every {horizon / best.cycles:.1f} days.")
if best.cycles >= 1:
    print(f"That makes {best.cycles:.2f} orders, at a cost of {best.cost:,.0f} dollars.")
else:
    print("The horizon is too short for this formula: one full order would outlast it.")
    print("Notebook 11 finds the best plan for a horizon that ends.")

# %% [markdown]
# [The next notebook](04_random_capacity.ipynb) sets this beside the paper's Table 1.
#
# Proposition 1 has one limit: it allows a fraction of an order. It is exact if $N^*$ is a whole
# number. Otherwise every real plan costs more than $K^*$. The gap is small if the horizon holds many
# cycles, and can be large if it holds less than one. [Notebook 11](11_true_horizon.ipynb) finds the
# best whole number of orders.

# %% [markdown] tags=["slide"]
# ## How much does a wrong input matter?
#
# The cost curve is flat near its minimum. Suppose that the buyer misjudges demand, orders the EOQ
# for the wrong figure, and then meets the true demand. An error by some factor moves $Q$ by only
# the square root of that factor. `evaluate` gives the cost of any order size.

# %% tags=["slide-more"]
factors = np.array([0.25, 0.5, 2, 4])
extra = evaluate(problem, np.sqrt(factors) * best.order_quantity).cost / best.cost - 1
for factor, share in zip(factors, extra, strict=True):
    print(f"Planning for {factor:4g} times the true demand adds {share:5.1%} to the cost.")

# %% [markdown]
# These shares are the same for any inputs, as Exercise 3.2 shows. The order cost and the holding
# cost are under the same square root, so an error in either does as little harm. That is a comfort
# in a pandemic, when no input is well known.

# %% tags=["bookkeeping"]
run.record(
    order_quantity=best.order_quantity,
    cycles=best.cycles,
    cost=best.cost,
    extra_cost_share_by_input_error=extra,
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# - A cycle that starts with $Q$ units costs $A + hQ^2/(2\lambda)$. Every later model builds on
#   this.
# - Equal orders are best. In the long run the best size is the EOQ, $\sqrt{2A\lambda/h}$. Over a
#   finite horizon it is exactly the best only if it makes a whole number of cycles.
# - At the EOQ ordering and holding cost the same, and $K^* = ThQ^*$.
# - The cost is flat near its minimum. Misjudging one input by a factor of two adds only 6% to it.
#
# ## Further reading
#
# - Harris (1913), "How many parts to make at once", is the origin of the EOQ. It was reprinted in
#   1990.
# - Snyder and Shen (2019), *Fundamentals of Supply Chain Theory*, §3.2, is a textbook account. Its
#   §3.5 allows planned backorders.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 3.1: a regional laboratory
#
# A laboratory has a hundredth of `demand_rate`, and the costs in this notebook's parameters. By
# hand, how many units should it order at a time?

# %% tags=["exercise"]
answer = None
run.check("3.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Put $\lambda/100$ and the *daily* holding cost into the formula. The order is a
# tenth as large, so it lasts ten times as long. Small buyers gain by pooling their orders.

# %% tags=["solution"]
answer = np.sqrt(2 * order_cost * (demand_rate / 100) / (holding_cost_per_year / 365))
print(f"{answer:,.0f} units")
run.check("3.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 3.2: filling the container
#
# To fill a container, the buyer orders one and a half times the EOQ. By what share does the cost
# rise? (A share of 0.2 means 20%.) Show that the answer does not depend on $A$, $h$ or $\lambda$.

# %% tags=["exercise"]
answer = None
run.check("3.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** At the EOQ each of the two costs is $K^*/2$. Ordering $k$ times as much divides the
# ordering cost by $k$, and multiplies the holding cost by $k$. So $K/K^* = (k + 1/k)/2$. For
# $k = 3/2$ that is $13/12$, a rise of $1/12$.

# %% tags=["solution"]
answer = evaluate(problem, 1.5 * best.order_quantity).cost / best.cost - 1
print(f"{answer:.2%}")
run.check("3.2", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 3.3: the cost of any plan
#
# A buyer places the orders in the list `sizes`, one after another. Each arrives just as the last
# runs out. Write a function that gives the average cost per day of that plan. The check tries it
# on several inputs, so use its arguments and not the clinic's numbers.


# %% tags=["exercise"]
def plan_cost_per_day(sizes, lam, A, h):
    return None  # your code here


run.check("3.3", plan_cost_per_day)

# %% [markdown] tags=["solution"]
# **Solution.** Add up the costs of the cycles, and divide by their total length. An average of
# each cycle's own cost per day would be wrong, because it gives a short cycle as much weight as a
# long one. [The next notebook](04_random_capacity.ipynb) starts from this idea.


# %% tags=["solution"]
def plan_cost_per_day(sizes, lam, A, h):
    total_cost = sum(A + h * Q**2 / (2 * lam) for Q in sizes)
    return total_cost / (sum(sizes) / lam)


run.check("3.3", plan_cost_per_day)
