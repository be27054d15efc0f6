# %% [markdown]
# # 19. Lost sales
#
# The paper assumes that demand which finds no stock is backordered: people wait, and are tested
# when the swabs arrive. But a test that is not done today is often never done. Inventory theory
# calls that a *lost sale*.
#
# **How do $Q$ and $R$ change when sales are lost, and how good is the usual approximation?**
#
# **You need** Model 3, its loss function $b(R)$ and Algorithm 1, from
# [notebook 5](05_random_demand.ipynb), and the Poisson distribution.
#
# **You will be able to** find $Q$ and $R$ under lost sales by the textbook approximation, price them
# exactly when one order is open at a time, and simulate them when several are.

# %% tags=["parameters"]
lost_demand_rate = 10.0  # λ, patients a day; each needs one test kit
lost_order_cost = 20.0  # A, dollars an order
lost_holding_cost = 1.0  # h, dollars to keep one kit for a day
lost_sale_cost = 6.0  # π, dollars for each patient who finds no kit
lost_lead_time = 1.0  # τ, days
lost_lead_times = [0.5, 1.0, 2.0, 4.0, 8.0, 16.0]  # days, on which the approximation is tried
lost_patients = 50_000  # in each simulation
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from functools import cache
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from swabkit import Problem, models
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("19_lost_sales", globals())

# %% [markdown] tags=["slide"]
# ## What changes in a cycle
#
# Patients come to a clinic as a Poisson process with rate $\lambda$, so demand $D$ in a lead time is
# Poisson with mean $\lambda\tau$. The clinic orders $Q$ kits when its inventory position falls to
# $R$. For now the supplier is reliable. Assume also that $R < Q$. A delivery then lifts the stock
# above $R$, so **at most one order is open at a time**, and each order goes out with exactly $R$
# kits on the shelf.

# %% [markdown] tags=["slide"]
# In the lead time that follows, $b(R) = E(D - R)^+$ patients find no kit, just as with backorders.
# But they do not come back, and that changes two things.
#
# 1. **More stock is left.** No backorders wait for the delivery. It finds $(R - D)^+$ kits on the
#    shelf, which is $R - D + (D - R)^+$ and so has mean $R - \lambda\tau + b(R)$.
# 2. **The cycle is longer.** It sees $Q$ patients who are served and $b(R)$ who are not, so it lasts
#    $(Q + b(R))/\lambda$ on average.

# %% [markdown] tags=["slide"]
# For the holding cost, follow the kits of one delivery. The $j$-th waits until the leftover kits
# have gone and $j$ more patients have come, and a patient comes every $1/\lambda$ on average. The
# mean of $j$ is $(Q + 1)/2$. The *renewal-reward theorem* divides a cycle's cost by its length:
#
# $$K(Q, R) = \frac{A\lambda + \pi\lambda\,b(R) + hQ\left(\frac{Q + 1}{2} + R - \lambda\tau + b(R)\right)}{Q + b(R)}.$$
#
# ### An example by hand
#
# Take $\lambda = 1$, $\tau = 1$, $A = 20$, $h = 1$ and $\pi = 10$, with $Q = 4$ and $R = 0$. The shelf
# is empty through the lead time, so one patient is lost on average. The four kits wait 1, 2, 3 and
# 4 days. The cycle costs $20 + 10 + 10$ and lasts 5 days, so $K = 8$.

# %%
lam, A, h = lost_demand_rate, lost_order_cost, lost_holding_cost


def loss(R, mean):
    """b(R) = E(D − R)⁺ for a Poisson D and a whole number R."""
    return mean * stats.poisson.sf(R - 1, mean) - R * stats.poisson.sf(R, mean)


def exact_cost(Q, R, lead_time, price, lam=lam, A=A, h=h):
    """The cost a day when each lost sale costs `price`. It holds for R < Q."""
    b = loss(R, lam * lead_time)
    holding = h * Q * ((Q + 1) / 2 + R - lam * lead_time + b)
    return (lam * (A + price * b) + holding) / (Q + b)


assert np.allclose(exact_cost(4, 0, lead_time=1, price=10, lam=1, A=20, h=1), 8)

# %% [markdown] tags=["slide"]
# ## The usual approximation
#
# The approximation that goes back to Hadley and Whitin keeps the first change and drops the second.
# It takes lost sales to be so few that a cycle lasts $Q/\lambda$, and it treats stock as continuous:
#
# $$K(Q, R) \approx \frac{\lambda\,(A + \pi\,b(R))}{Q} + h\left(\frac{Q}{2} + R - \lambda\tau + b(R)\right).$$

# %% [markdown] tags=["slide"]
# This is Model 3's cost with one more term, $h\,b(R)$. That term does not involve $Q$, so the
# first-order condition for $Q$ is Model 3's. For $R$, use $b'(R) = -P(D > R)$ and set the derivative
# to zero, which gives a new *target stockout probability*:
#
# $$Q = \sqrt{\frac{2\lambda\,(A + \pi\,b(R))}{h}}, \qquad
# P(D > R) = \frac{hQ}{\pi\lambda + hQ} \quad\text{in place of}\quad \frac{hQ}{\pi\lambda}.$$

# %% [markdown]
# Algorithm 1 solves either pair of conditions, by taking them in turn. It starts from the EOQ.

# %%
eoq = np.sqrt(2 * A * lam / h)


def hadley_whitin(lead_time, price, lost):
    """Q and R, with lost sales or with backorders. Both are NaN if there is no solution."""
    mean, Q = lam * lead_time, eoq
    for _ in range(1000):
        target = h * Q / (price * lam + h * Q) if lost else h * Q / (price * lam)
        if target >= 1:
            return np.nan, np.nan
        R = stats.poisson.isf(target, mean)
        previous, Q = Q, np.sqrt(2 * lam * (A + price * loss(R, mean)) / h)
        if np.isclose(Q, previous):
            break
    return Q, R


# %% [markdown]
# With backorders this should be the package's Algorithm 1. We check that at a price high enough for
# Model 3 to have a solution.

# %%
high = 10 * h * (eoq + lam * lost_lead_time) / lam
demand = stats.poisson(lam * lost_lead_time)
clinic = Problem(
    demand_rate=lam, order_cost=A, holding_cost=h, backorder_cost=high, lead_time_demand=demand
)
rounds = models.algorithm_1(clinic)
theirs = rounds.order_quantity[-1], rounds.reorder_point[-1]
assert np.allclose(hadley_whitin(lost_lead_time, high, lost=False), theirs, rtol=1e-4)

with_backorders = hadley_whitin(lost_lead_time, lost_sale_cost, lost=False)
with_lost_sales = hadley_whitin(lost_lead_time, lost_sale_cost, lost=True)
for name, (Q, R) in ("Backorders", with_backorders), ("Lost sales", with_lost_sales):
    print(f"{name}: no solution" if np.isnan(Q) else f"{name}: Q = {Q:.1f}, R = {R:.0f}")

# %% [markdown]
# ## How $Q$ and $R$ change
#
# The new target is the smaller of the two. So by this approximation, at the same price $\pi$, lost
# sales can only raise the reorder point. Fewer patients then go without in each cycle, so there is
# less reason to keep cycles few, and $Q$ can only fall.
#
# Does the exact cost agree? Write it as a numerator over $Q + b(R)$, and treat $R$ as continuous.
# One more unit of $R$ adds $hQ - (\pi\lambda + hQ)\,P(D > R)$ to the numerator, and takes
# $P(D > R)$ from the denominator. By the quotient rule, the derivative of $K$ is zero where
#
# $$P(D > R) = \frac{hQ}{\pi\lambda + hQ - K}.$$
#
# The new term $-K$ comes from the longer cycle, which the approximation dropped. It is not small.
# With steady demand the best cost is $K = hQ$, and then it cancels the other new term and gives
# Model 3's target back. With random demand $K$ also pays for safety stock, so the two cancel only
# roughly. Either way they work against each other, and the approximation keeps only the one that
# raises $R$.
#
# The figure shows both policies over a range of prices. Beside them is the minimum of the exact
# cost, from trying every pair with $R < Q$. It is left out where that limit holds $R$ down.


# %%
def exact_best(lead_time, price):
    most = 2 * (eoq + lam * lead_time) + 10
    Q, R = np.arange(1, most)[:, None], np.arange(most)
    costs = np.where(R < Q, exact_cost(Q, R, lead_time, price), np.inf)
    row, column = np.unravel_index(costs.argmin(), costs.shape)
    return Q[row, 0], R[column]


# At best, ordering and holding cost this much for each kit. At a lower price, stock does not pay.
break_even = h * eoq / lam
prices = break_even * np.geomspace(1.3, 30, 30)
exact_pairs = [exact_best(lost_lead_time, price) for price in prices]
policies = {
    "backorders (Model 3)": [hadley_whitin(lost_lead_time, price, False) for price in prices],
    "lost sales, approximate": [hadley_whitin(lost_lead_time, price, True) for price in prices],
    "lost sales, exact": [(Q, R) if R < Q - 1 else (np.nan, np.nan) for Q, R in exact_pairs],
}

# %% tags=["slide"]
figure, panels = plt.subplots(1, 2, figsize=(10, 4.6))
for column, (axes, symbol) in enumerate(zip(panels, "QR", strict=True)):
    for (name, found), style in zip(policies.items(), ["--", "-", "k."], strict=True):
        axes.semilogx(prices, np.array(found)[:, column], style, label=name)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_locator(plt.LogLocator(subs=(1, 2, 5)))
    axes.minorticks_off()
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    label(axes, "Price $\\pi$ of a patient without a kit (dollars)", f"${symbol}$ (kits)")
if run.is_default:
    figure.suptitle("Where the approximation raises R, it overstates the effect of lost sales")
elif np.isnan(policies["lost sales, exact"]).all():
    print("The limit R < Q holds R down at every price, so the figure has no exact points.")
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
run.save_figure(figure, "lost_sales_policies")

# %% [markdown]
# When a shortage is dear, it is also rare, and it hardly matters what becomes of the few patients
# who meet one. In practice the larger change is often in $\pi$ itself, since a test that is never
# done usually does more harm than a late one.

# %% [markdown] tags=["slide"]
# ## How good is the approximation?
#
# With a long lead time, the best $R$ exceeds $Q$ and several orders are open at once. An order no
# longer goes out with $R$ kits on the shelf, so the exact formula fails too, and we must simulate.

# %% [markdown]
# A lost patient leaves the inventory position as it was, so orders follow *sales*: one goes out
# after every $Q$ of them. Start with $R + Q$ kits. The kits received by any moment are those, plus
# $Q$ for each order that was placed at least a lead time before.


# %%
def simulated_cost(Q, R, lead_time, price, arrivals):
    """The cost a day of serving patients who come at these times."""
    # For each patient: how many had come a lead time before.
    earlier = np.searchsorted(arrivals, arrivals - lead_time).tolist()
    sold, stock_seen = [0], 0  # sold[i] is the sales to the first i patients
    for count in earlier:
        stock = R + Q + Q * (sold[count] // Q) - sold[-1]
        stock_seen += stock
        sold.append(sold[-1] + (stock > 0))
    patients = len(arrivals)
    each = (A * sold[-1] / Q + price * (patients - sold[-1])) / patients
    return lam * each + h * stock_seen / patients


# %% [markdown]
# The last line uses a property of Poisson arrivals, known as PASTA: they *see time averages*, so
# the mean stock that patients find is the mean stock. Where $R < Q$, the simulation and the exact
# formula should agree. We compare them at a low price, since a few dear lost sales would make the
# result noisy.

# %%
rng = np.random.default_rng(seed)
trial, fresh = rng.exponential(1 / lam, (2, lost_patients)).cumsum(axis=1)

Q, R = (int(value) for value in exact_best(lost_lead_time, 3 * break_even))
exact = exact_cost(Q, R, lost_lead_time, 3 * break_even)
simulated = simulated_cost(Q, R, lost_lead_time, 3 * break_even, fresh)
assert np.allclose(simulated, exact, rtol=0.03)
print(f"Q = {Q}, R = {R}: the exact cost is {exact:.2f} a day, and the simulated {simulated:.2f}.")

# %% [markdown]
# To find a good policy for any lead time, start from a pair $(Q, R)$ and move to the cheapest
# neighbouring pair until none is cheaper, with long steps first.


# %%
def neighbours(Q, R, step):
    """The pair itself, and the allowed pairs that are one step from it."""
    pairs = product([Q, Q - step, Q + step], [R, R - step, R + step])
    return [(q, r) for q, r in pairs if q > 0 and r >= 0]


def descend(Q, R, cost):
    long_step, short_step = round(Q / 5) + 1, max(round(Q / 40), 1)
    for step in long_step, short_step:
        previous = None
        while previous != (Q, R):
            previous = Q, R
            Q, R = min(neighbours(Q, R, step), key=cost)
    return Q, R


# %% [markdown]
# Such a descent can stop at a local minimum, and this cost has many. Each time that $R$ reaches a
# multiple of $Q$, one more order can be open at once, and there tends to be a local minimum just before
# that. So we descend twice: from the approximation, and from the cheapest of those points when $Q$ is the
# EOQ. Even so, the result is the best that we found, and not a proven optimum.
#
# We search on one stream of patients and judge on another, so that the search cannot profit from the
# particular random draws that it saw.


# %%
def whole(Q, R):
    """A policy in whole kits."""
    return max(round(Q), 1), round(R)


def search(Q, R, lead_time):
    @cache
    def cost(pair):
        return simulated_cost(*pair, lead_time, lost_sale_cost, trial)

    size = max(round(eoq), 1)
    open_orders = np.linspace(1, R // size + 1, 10).astype(int).tolist()
    just_below_multiples = [(size, count * size - 1) for count in open_orders]
    second_start = min(just_below_multiples, key=cost)
    return min(descend(Q, R, cost), descend(*second_start, cost), key=cost)


def judged_cost(Q, R, lead_time):
    """A policy's cost on the fresh stream of patients, or NaN if a formula gave no policy."""
    if np.isnan(Q):
        return np.nan
    return simulated_cost(*whole(Q, R), lead_time, lost_sale_cost, fresh)


# %%
lead_times = sorted(lost_lead_times)
rows, model_3_extra = [], []
for lead_time in lead_times:
    Q, R = whole(*hadley_whitin(lead_time, lost_sale_cost, lost=True))
    best_Q, best_R = search(Q, R, lead_time)
    best = judged_cost(best_Q, best_R, lead_time)
    rows.append([lead_time, Q, R, best_Q, best_R, best, judged_cost(Q, R, lead_time) / best - 1])

    model_3 = hadley_whitin(lead_time, lost_sale_cost, lost=False)
    model_3_extra.append(judged_cost(*model_3, lead_time) / best - 1)

    if lost_patients / Q * loss(R, lam * lead_time) < 100:
        print(f"Lead time {lead_time:g}: too few lost sales to judge. Raise lost_patients.")
    if best > lost_sale_cost * lam:
        print(f"Lead time {lead_time:g}: holding no stock at all is cheaper still.")

# %% [markdown]
# In the table, $Q$ and $R$ are the approximation's. Its extra cost is measured from the best policy found.

# %%
headings = ["lead time", "Q", "R", "best Q", "best R", "best cost", "extra cost"]
comparison = pd.DataFrame(rows, columns=headings)
run.save_table(comparison, "lost_sales_search")

shown = comparison.set_index("lead time").round({"best cost": 2})
shown["extra cost"] = comparison["extra cost"].map("{:z.1%}".format).to_numpy()
shown

# %% tags=["slide"]
extra = {"lost sales, approximate": comparison["extra cost"], "backorders (Model 3)": model_3_extra}

figure, axes = plt.subplots()
for (name, values), style in zip(extra.items(), ["C1o-", "C0s--"], strict=True):
    axes.plot(lam * np.array(lead_times) / eoq, 100 * np.array(values), style, label=name)
axes.axhline(0, color="0.3", linewidth=1)
axes.legend(title="Policy from")
title = "What each formula's policy costs when sales are lost"
label(axes, "Demand in a lead time (in EOQs)", "Cost above the best found (%)", title)
run.save_figure(figure, "lost_sales_approximation")

# %% [markdown]
# The horizontal axis is roughly the number of open orders. The simulation is noisy, which is why a
# formula can seem to beat the search. Change `seed` to see how much the points move.
#
# The approximation is built for one open order and few lost sales, and loses little there. With
# many open orders it misses something. A patient who is lost takes no kit from the next delivery,
# so one stockout makes the next less likely. The formula counts the whole of $(D - R)^+$ against
# each open order, and so it overstates the losses and holds too much stock. Model 3 sets a lower $R$,
# so its policy can come closer, although it was made for backorders.

# %% [markdown] tags=["slide"]
# ## With a supplier who falls short
#
# If an order brings $z = \min(Q, x)$ and the shortfall is known on ordering, the same approximation
# adds $h\,b(R)$ to the cost of [Model 4](06_random_demand_and_capacity.ipynb). Again the condition
# for $Q$ stays as it was, and the target stockout probability gains a term:
#
# $$P(D > R) = \frac{h\,E[z]}{\pi\lambda + h\,E[z]}.$$

# %% [markdown]
# A short delivery can leave the position at or below $R$, so several orders may be open even when
# $R < Q$. The caution above then applies sooner.

# %% tags=["bookkeeping"]
run.record(
    approximate_backorders_order_quantity=with_backorders[0],
    approximate_backorders_reorder_point=with_backorders[1],
    approximate_lost_sales_order_quantity=with_lost_sales[0],
    approximate_lost_sales_reorder_point=with_lost_sales[1],
    model_3_q_and_r_by_lost_sale_cost=policies["backorders (Model 3)"],
    approximate_q_and_r_by_lost_sale_cost=policies["lost sales, approximate"],
    exact_q_and_r_by_lost_sale_cost=policies["lost sales, exact"],
    approximate_extra_cost_by_lead_time=comparison["extra cost"],
    approximate_largest_extra_cost_share=comparison["extra cost"].max(),
    model_3_extra_cost_by_lead_time=model_3_extra,
    # These two stack some of the arrays above, which an alias cannot do.
    policies=list(policies.values()),
    extra_costs=list(extra.values()),
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# - With lost sales, more stock is left when a delivery comes, and each cycle lasts longer.
# - The usual approximation keeps only the first effect. Its stockout probability is
#   $hQ/(\pi\lambda + hQ)$. At the same price $\pi$, that raises $R$ and lowers $Q$, if it changes them.
# - With Poisson demand and $R < Q$, the renewal-reward theorem gives the exact cost. The two effects on
#   $R$ then nearly cancel, so $R$ is close to Model 3's at the same price, where Model 3 has a solution.
# - With several orders open, neither formula holds. The approximation then tends to hold too much
#   stock, and even Model 3's policy can cost less. Check the policy by simulation.
#
# ## Further reading
#
# We know the first two through other authors' citations, and have read the abstracts of the others.
#
# - Hadley and Whitin (1963), *Analysis of Inventory Systems*, is the source of the approximation.
# - Bijvank and Vis (2011), "Lost-sales inventory theory: A review", sorts the field by kind of
#   review and of policy.
# - Johansen and Thorstenson (2004), "The (r,q) policy for the lost-sales inventory system when more
#   than one order may be outstanding", analyses that case with a Markov chain, for Poisson demand
#   and Erlang lead times.
# - Teunter, Babai and Syntetos (2026), "Deriving near-optimality conditions using approximation
#   procedures for an inventory control system with lost sales", improves on Hadley and Whitin's
#   condition for $R$, and measures what each loses.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 19.1: the target stockout probability
#
# The clinic must order its kits 30 at a time, and sales are lost. By the usual approximation, what
# probability of a stockout in a cycle should it accept? Use `lost_demand_rate`, `lost_holding_cost`
# and `lost_sale_cost`.

# %% tags=["exercise"]
answer = None
run.check("19.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** It is $hQ/(\pi\lambda + hQ)$ with $Q = 30$. Unlike the target for backorders, it is below
# 1 at any price.

# %% tags=["solution"]
answer = h * 30 / (lost_sale_cost * lam + h * 30)
print(f"{answer:.3f}")
run.check("19.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 19.2: the fill rate
#
# Write the exact share of patients who get a kit, when sales are lost and $R < Q$. Lead-time demand
# is Poisson with the given mean. You may call `loss`.


# %% tags=["exercise"]
def fill_rate(Q, R, mean): ...


run.check("19.2", fill_rate)

# %% [markdown] tags=["solution"]
# **Solution.** A cycle serves $Q$ patients and loses $b(R)$ on average. By the renewal-reward
# theorem, the share served is $Q/(Q + b(R))$.


# %% tags=["solution"]
def fill_rate(Q, R, mean):
    return Q / (Q + loss(R, mean))


run.check("19.2", fill_rate)

# %% [markdown] tags=["exercise"]
# ### Exercise 19.3: how often to order
#
# Two clinics have the same demand, $Q$ and $R$, and both sometimes run out. At one the patients
# wait, and at the other they are lost. Does the second place `"more"` orders in a year, `"fewer"`,
# or `"as many"`?

# %% tags=["exercise"]
answer = None
run.check("19.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Fewer. It buys kits only for the patients whom it serves, so it places $\lambda/Q$
# orders a day times its fill rate. This is the effect that the usual approximation drops.

# %% tags=["solution"]
run.check("19.3", "fewer")
