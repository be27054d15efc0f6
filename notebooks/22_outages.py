# %% [markdown]
# # 22. Outages and the long run
#
# The paper speaks of a persistent disruption, by which it means that capacity stays variable. Its
# models draw that capacity afresh for each order. A bad delivery then says nothing about the next
# one. A factory that has closed is different: it will probably still be closed next week. **How
# should a buyer prepare for outages, and what does it cost to treat its weeks as
# independent?**
#
# **You need** the renewal-reward theorem of [Model 2](04_random_capacity.ipynb), the Bellman
# equation of [notebook 15](15_periodic_review.ipynb), and a Markov chain with two states.
#
# **You will be able to** solve the EOQ with disruptions, and find the best long-run policy by
# relative value iteration, with ample, random or interrupted supply.

# %% tags=["parameters"]
outage_demand_rate = 1000.0  # λ, units a year, in the EOQ with disruptions
outage_order_cost = 200.0  # A, dollars an order
outage_holding_cost = 5.0  # h, dollars to keep one unit for a year
outage_lost_sale_cost = 50.0  # π, dollars for each unit of demand that is lost
outage_failure_rate = 2.0  # α, failures for each year that the supplier is up
outage_recovery_rate = 12.0  # β, recoveries for each year that the supplier is down
outage_weekly_demand_mean = 10.0  # units a week, Poisson, in the weekly model
outage_weekly_order_cost = 64.0  # A, dollars an order
outage_weekly_holding_cost = 1.0  # h, dollars for each unit in stock at a week's end
outage_weekly_waiting_cost = 9.0  # p, dollars for each unit backordered at a week's end
outage_capacity_highest = 40  # random capacity is a whole number from 0 to this, all equally likely
outage_down_share = 0.2  # the share of weeks in which the interrupted supplier is down
outage_mean_weeks = 2.5  # the mean length of one outage
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats
from scipy.optimize import minimize_scalar

from swabkit import PeriodicProblem, constant, solve_periodic
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("22_outages", globals())

# %% [markdown]
# ## The EOQ with disruptions
#
# Demand is steady and there is no lead time, as in Model 1. The supplier is either *up* or *down*.
# It stays up for an exponential time with rate $\alpha$, and then down for an exponential time
# with rate $\beta$. The buyer orders $Q$ when stock runs out. If the supplier is down just then,
# the buyer waits, and each unit of demand in the meantime is lost at a cost of $\pi$.
#
# Every cycle starts with a delivery, so the supplier is up at its start. Let $\psi(t)$ be the
# probability that it is down $t$ later. Probability flows into that state at the rate
# $\alpha(1 - \psi)$ and out at the rate $\beta\psi$. So $\psi' = \alpha - (\alpha + \beta)\psi$,
# and starting from $\psi(0) = 0$ gives
#
# $$\psi(t) = \frac{\alpha}{\alpha + \beta}\left(1 - e^{-(\alpha + \beta)t}\right).$$
#
# Stock runs out at $t = Q/\lambda$. An exponential time has no memory, so an outage that is under
# way lasts another $1/\beta$ on average. The mean wait in a cycle is therefore
# $w = \psi(Q/\lambda)/\beta$. By the renewal-reward theorem, the cost per unit of time is
#
# $$g(Q) = \frac{A + hQ^2/(2\lambda) + \pi\lambda w}{Q/\lambda + w}.$$
#
# ### An example by hand
#
# The clinic uses 12 kits a day, with $A = 60$ and $h = 0.1$, and a lost test costs 5 dollars. Its
# supplier is up for 40 days and down for 10, on average. The EOQ of 120 kits lasts 10 days.
#
# 1. The rates add up to $\tfrac1{40} + \tfrac1{10} = 0.125$, so $\psi = 0.2\,(1 - e^{-1.25}) = 0.1427$.
# 2. The mean wait is $w = 1.427$ days, which costs $5 \times 12 \times 1.427 = 85.6$ dollars.
# 3. So $g = (60 + 60 + 85.6)/11.427 = 17.99$ dollars a day. With no outages it was 12.


# %%
def disrupted_cost(Q, lam, A, h, pi, alpha, beta):
    """g(Q), the cost per unit of time."""
    down = alpha / (alpha + beta) * (1 - np.exp(-(alpha + beta) * Q / lam))
    wait = down / beta
    return (A + h * Q**2 / (2 * lam) + pi * lam * wait) / (Q / lam + wait)


print(f"{disrupted_cost(120, 12, 60, 0.1, 5, 1 / 40, 1 / 10):.2f} dollars a day")

# %% [markdown]
# ### The best order
#
# $Q$ stands both inside and outside an exponential, so we minimise $g$ numerically. We look along
# a wide grid first, and then search between the neighbours of its lowest point.


# %%
def best_disrupted_order(lam, A, h, pi, alpha, beta):
    case = lam, A, h, pi, alpha, beta
    sizes = np.sqrt(2 * A * lam / h) * np.geomspace(1e-2, 1e4, 600)
    near = sizes[disrupted_cost(sizes, *case).argmin()]
    return minimize_scalar(disrupted_cost, bounds=(near / 1.1, near * 1.1), args=case).x


lam, A, h = outage_demand_rate, outage_order_cost, outage_holding_cost
pi, alpha, beta = outage_lost_sale_cost, outage_failure_rate, outage_recovery_rate
case = lam, A, h, pi, alpha, beta
Q_star = best_disrupted_order(*case)
g_star = disrupted_cost(Q_star, *case)
print(f"Order {Q_star:,.1f} units, for {g_star:,.2f} dollars a year.")
if g_star > pi * lam:
    print(f"Lost sales are so cheap that never ordering costs less: {pi * lam:,.2f} a year.")

# %% [markdown]
# To test the formula, we simulate many cycles without using $\psi$. In each, the supplier goes up
# and down until there comes a spell of being up that ends after the stock has run out. The next
# delivery comes when the stock runs out or when that spell starts, whichever is later.


# %%
def cycle_lengths(lasts, cycles, rng):
    up_since, up_until = np.zeros(cycles), rng.exponential(1 / alpha, cycles)
    while (early := up_until < lasts).any():
        up_since[early] = up_until[early] + rng.exponential(1 / beta, early.sum())
        up_until[early] = up_since[early] + rng.exponential(1 / alpha, early.sum())
    return np.maximum(lasts, up_since)


lengths = cycle_lengths(Q_star / lam, 200_000, np.random.default_rng(seed))
costs = A + h * Q_star**2 / (2 * lam) + pi * (lam * lengths - Q_star)
simulated = costs.sum() / lengths.sum()
error = stats.sem(costs - simulated * lengths) / lengths.mean()  # the standard error of a ratio
print(f"Simulated: {simulated:,.0f} dollars a year, with a standard error of {error:,.0f}.")
assert abs(simulated - g_star) < 5 * error

# %% [markdown]
# ### What would Model 2 advise?
#
# In the long run the supplier is up for a share $\beta/(\alpha + \beta)$ of the time. The paper has
# no model of outages, but a buyer might use Model 2, with that share as the probability that an
# order succeeds. A failed order is then repeated at once, with a new random draw, and no sale is ever
# lost. By Exercise 4.3, the best order is the EOQ over the square root of that probability. We
# price this advice under the true outages.

# %%
eoq = np.sqrt(2 * A * lam / h)
advice = {"EOQ": eoq, "Model 2": eoq / np.sqrt(beta / (alpha + beta)), "Best": Q_star}
excess = {name: disrupted_cost(Q, *case) / g_star - 1 for name, Q in advice.items()}
for name in "EOQ", "Model 2":
    print(f"{name}: order {advice[name]:,.1f}, and pay {excess[name]:.1%} more than the lowest.")

# %% [markdown]
# Model 2 sees a failure as one wasted order cost. Here a failure loses sales for as long as it
# lasts. The buyer is exposed to it once in each cycle, so where lost sales are dear it pays to
# have fewer and longer cycles.
#
# This buyer still waits for an empty shelf. A safety stock would protect them too, and for that we
# need a model in which they choose when to order.
#
# ## The long run, one week at a time
#
# A week goes as in notebook 15. The buyer sees the stock $y$ and the state $r$ of the supplier, and
# may order. What is delivered comes at once. Demand $D$ is then met or backordered, and the closing
# stock costs $h$ a unit, or $p$ a unit if it is negative. Call the mean of that cost $L$.
#
# With no last week, the total cost is infinite. But the best cost over $n$ weeks settles down to
# $ng + V_r(y)$. Here $g$ is the long-run cost a week, and the *relative value* $V_r(y)$ is the
# lasting handicap of starting from $y$ and $r$. Put that into the Bellman equation, and $n$ cancels:
#
# $$g + V_r(y) = \min\Bigl\{G_r(y),\; A + \min_Q E\,G_r\bigl(y + \min(Q, x)\bigr)\Bigr\}, \qquad G_r(y) = L(y) + E\,V_{r'}(y - D).$$
#
# $G_r$ is the cost from the moment after the delivery, and $r'$ is next week's state. (Notebook 15
# writes $W$ for this $G$, and $G$ for our $L$.) Adding a constant to $V$ changes nothing, so we may
# set it to zero in one state.
#
# ### An example by hand
#
# Let demand be exactly one unit a week, with ample supply, $A = 2$, $h = 1$ and dear backorders. An
# order of three units costs 2 to place and $2 + 1 + 0$ to hold, or $\tfrac53$ a week. In the same
# way, an order of one costs $2$ a week, and an order of two costs $\tfrac32$. So the best is two at
# a time, and a week starts with 0 or 1 in stock. The equation for each is
#
# $$g + V(0) = 2 + 1 + V(1), \qquad g + V(1) = 0 + V(0).$$
#
# Set $V(0) = 0$. Then $g = 1.5$ and $V(1) = -1.5$: a unit on the shelf is worth a dollar and a half.
#
# ### Relative value iteration
#
# We hold $V$ on a grid of stock levels, which must reach far enough to cover a long outage.


# %%
def weekly_model(demand, A, h, p, weeks=40):
    """The costs, the probability of each demand, and a grid that covers so many weeks."""
    chances = demand.pmf(np.arange(demand.ppf(1 - 1e-13) + 1))
    reach = int(weeks * (demand.mean() + 1) + 3 * np.sqrt(2 * A * demand.mean() / h))
    levels = np.arange(-reach, reach + 1)
    closing = levels[:, None] - np.arange(chances.size)
    L = np.maximum(h * closing, -p * closing) @ chances
    return SimpleNamespace(A=A, chances=chances, levels=levels, L=L)


def after_delivery(model, V):
    """G(y) = L(y) + E V(y − D). Stock below the grid counts as its lowest level."""
    padded = np.concatenate([np.full(model.chances.size - 1, V[0]), V])
    return model.L + np.convolve(padded, model.chances, "valid")


# %% [markdown]
# Each kind of supplier turns $G$ into the right side of the equation in its own way. One who is
# down leaves no choice. An ample one lets the buyer move to the cheapest level above $y$.
#
# We will also want the cost of a given *$(s, S)$ policy*, which orders up to $S$ whenever the stock
# is at or below $s$. For that, we follow the rule in place of taking the minimum.


# %%
def down(model, G, rule):
    return G


def ample(model, G, rule):
    if rule is None:
        cheapest_above = np.minimum.accumulate(G[::-1])[::-1]
        return np.minimum(G, model.A + cheapest_above)
    s, S = rule
    return np.where(model.levels <= s, model.A + G[model.levels == S], G)


# %% [markdown]
# Now start from $V = 0$, and compute the right side again and again. If $V$ solved the equation,
# the right side would exceed it by $g$ in every state. Until then, $g$ lies between the smallest
# and the largest of those gaps, which tells us when to stop.
#
# Two details matter. We subtract one state's value in each round, so that $V$ does not grow for
# ever. And we move only half of the way, since a regular rhythm of orders, like that of the
# example, would otherwise make $V$ swing back and forth.


# %%
def long_run(model, suppliers, transition, rule=None):
    """The cost a week, and G in the first state. There is one supplier for each state."""
    V = np.zeros((len(suppliers), model.levels.size))
    for _ in range(50_000):
        G = [after_delivery(model, row) for row in np.asarray(transition) @ V]
        gaps = [supplier(model, G[r], rule) for r, supplier in enumerate(suppliers)] - V
        if np.ptp(gaps) < 1e-7 * gaps.max():
            return gaps.mean(), G[0]
        V += gaps / 2
        V -= V[0, model.levels == 0]
    raise RuntimeError("The cost did not settle in 50,000 rounds. Try a smaller order cost.")


example = weekly_model(stats.bernoulli(1), A=2, h=1, p=100)
print(f"The example by hand: {long_run(example, [ample], [[1]])[0]:.4f} dollars a week")

# %% [markdown]
# ## Ample supply
#
# We read the policy from $G$. The level $S$ is its lowest point, and $s$ is the highest stock at
# which ordering beats not ordering.


# %%
def reorder_levels(model, G, supplier=ample):
    orders = supplier(model, G, None) < G - 1e-9
    return int(model.levels[orders].max()), int(model.levels[G.argmin()])


demand = stats.poisson(outage_weekly_demand_mean)
prices = outage_weekly_order_cost, outage_weekly_holding_cost, outage_weekly_waiting_cost
week = weekly_model(demand, *prices, weeks=20 + 20 * outage_mean_weeks)
ample_cost, ample_G = long_run(week, [ample], [[1]])
ample_rule = reorder_levels(week, ample_G)
print(f"(s, S) = {ample_rule}, for {ample_cost:.3f} dollars a week.")
if run.is_default:
    print("stockpyl's tests quote (6, 40) and 35.022 from Zheng and Federgruen (1991).")

# %% [markdown]
# ## Random capacity
#
# This is the paper's supplier, with a fresh capacity every week. The $k$-th unit of an order comes
# with probability $P(x \ge k)$. If it comes, it changes the cost by $G(y + k) - G(y + k - 1)$. A
# running sum of those changes prices every order size at once.


# %%
def order_costs(model, G):
    """The cost from each level (rows) of ordering 0, 1, 2, ... units (columns)."""
    top = model.highest_capacity
    comes = 1 - np.arange(1, top + 1) / (top + 1)
    changes = sliding_window_view(np.append(np.diff(G), np.zeros(top)), top)
    return np.column_stack([G, model.A + G[:, None] + np.cumsum(comes * changes, axis=1)])


def limited(model, G, rule):
    if rule is None:
        return order_costs(model, G).min(axis=1)
    s, S = rule
    Q = np.where(model.levels <= s, np.minimum(S - model.levels, model.highest_capacity), 0)
    return order_costs(model, G)[np.arange(G.size), Q]


# %% [markdown]
# With a limit on capacity, the best policy need not be of the $(s, S)$ kind, as notebook 15 shows.
# So we also price the $(s, S)$ policy that we read from $G$, to see what its simplicity costs.

# %%
# This grid need not cover outages, but a high order cost calls for more weeks of stock.
weeks_worth_a_fee = outage_weekly_order_cost / (outage_weekly_holding_cost * demand.mean())
short_week = weekly_model(demand, *prices, weeks=40 + weeks_worth_a_fee)
short_week.highest_capacity = outage_capacity_highest
random_cost, random_G = long_run(short_week, [limited], [[1]])
random_rule = reorder_levels(short_week, random_G, limited)
rule_cost = long_run(short_week, [limited], [[1]], random_rule)[0]
print(f"The best policy costs {random_cost:.3f} dollars a week.")
print(f"(s, S) = {random_rule} costs {rule_cost:.3f}.")

# %% [markdown]
# Where the two costs agree, the simple policy loses nothing that shows in these digits. That is a
# finding about these numbers, and not a theorem.
#
# ### When $S$ means "take all there is"
#
# The buyer orders only from $s$ or below, so every order is for at least $S - s$ units. Compare that
# with the largest capacity. If it is as large, every order brings all that the supplier has, and the
# value of $S$ no longer matters. The policy is then **"at $s$ or below, take all there is"**, and any
# $S$ from $s$ plus the largest capacity upwards costs the same.

# %%
s, S = random_rule
takes_all = outage_capacity_highest <= S - s
print(f"The smallest order is {S - s}, and the largest capacity is {outage_capacity_highest}.")
if takes_all:
    print(f"So the policy is: at a stock of {s} or less, take all there is.")
else:
    print("So some orders can come in full, and S matters.")
for level in sorted({s + outage_capacity_highest, S, S + 5 * outage_capacity_highest}):
    cost = long_run(short_week, [limited], [[1]], (s, level))[0]
    print(f"(s, S) = {s, level} costs {cost:.5f} dollars a week.")

# %% [markdown]
# ## Interrupted supply
#
# This supplier is ample when up, and sends nothing when down. An outage ends each week with a
# probability of one over its mean length. In the long run, failures are as frequent as recoveries,
# and that fixes the probability of a failure:
#
# $$\text{share of weeks up} \times P(\text{fails}) = \text{share of weeks down} \times P(\text{recovers}).$$


# %%
def outages(down_share, mean_weeks):
    """The transition matrix. The first state is up, and the second is down."""
    recovers = 1 / mean_weeks
    fails = recovers * down_share / (1 - down_share)
    return np.array([[1 - fails, fails], [recovers, 1 - recovers]])


chain = outages(outage_down_share, outage_mean_weeks)
interrupted_cost, interrupted_G = long_run(week, [ample, down], chain)
interrupted_rule = reorder_levels(week, interrupted_G)
print(f"While up, (s, S) = {interrupted_rule}, for {interrupted_cost:.3f} dollars a week.")

# %%
solved = {
    "ample": (week, ample_G, ample_rule, ample_cost),
    "random": (short_week, random_G, random_rule, random_cost),
    "interrupted": (week, interrupted_G, interrupted_rule, interrupted_cost),
}
rules = np.array([ample_rule, random_rule, interrupted_rule])
shown = np.arange(rules.min() - outage_weekly_demand_mean, 1.4 * rules.max() + 2).round()

figure, axes = plt.subplots()
for name, style in zip(solved, ["-", "--", "-."], strict=True):
    model, G, marked, _ = solved[name]
    if name == "random" and takes_all:  # no order reaches S, so we mark only s
        name, marked = "random: take all there is", marked[:1]
    (line,) = axes.plot(shown, np.interp(shown, model.levels, G - G.min()), style, label=name)
    axes.plot(marked, np.interp(marked, model.levels, G - G.min()), "o", color=line.get_color())
axes.axhline(week.A, color="0.3", linestyle=":", linewidth=1.5, label="order cost $A$")
axes.set_ylim(-0.1 * week.A, 3 * week.A)
title = "When to order ($s$, left dot), and up to what level ($S$, right dot)"
label(axes, "Stock after delivery (units)", "$G$ above its minimum (dollars)", title)
figure.legend(loc="outside lower center", ncols=4)
plt.show()

# %% [markdown]
# Where an order comes in full, it pays once $G$ is more than $A$ above its minimum. With random
# capacity the order may stop short of that minimum, so $G$ must be higher still. A buyer who takes all
# there is has no level to order up to, and their curve has no right dot.
#
# ### A check from the other side
#
# `solve_periodic` solves a horizon that ends, and shares no code with ours. Over a long horizon,
# each extra week should add $g$ to its cost.

# %%
supplies = {
    "ample": {},
    "random": {"capacity": stats.randint(0, outage_capacity_highest + 1)},
    "interrupted": {"capacity": constant([np.inf, 0]), "transition": chain},
}
named = dict(zip(["order_cost", "holding_cost", "waiting_cost"], prices, strict=True))
span = int(60 + 10 * outage_mean_weeks + 10 * rules.max() / outage_weekly_demand_mean)
for name, supply in supplies.items():
    shorter, longer = (
        solve_periodic(PeriodicProblem(demand=[demand] * weeks, **named, **supply)).cost
        for weeks in (span, 2 * span)
    )
    print(f"{name:11}: each extra week adds {(longer - shorter) / span:.3f} dollars")
    assert np.allclose((longer - shorter) / span, solved[name][-1], rtol=0.005)

# %% [markdown]
# ## What does it cost to treat the weeks as independent?
#
# Suppose that a buyer counts the weeks in which the supplier was down, and gets that share right.
# But they take the weeks to be independent, as the paper does with capacity. In their mind an
# outage ends with the same probability as any week is up, however long it has lasted. They solve
# that model exactly.
#
# We compare four buyers. All see whether the supplier is up before they order, and none pays for
# an order while it is down.
#
# - The first ignores outages, and keeps the policy for ample supply.
# - The second takes the weeks to be independent.
# - The third adds a safety stock to both of the ample levels, by a rule of thumb. It is the demand
#   during the mean wait for the supplier, which is the share of bad weeks times an outage's length.
# - The fourth solves the true model.
#
# The third and fourth know the length of outages, and the second uses only their share. The share
# stays fixed below, while outages grow longer and rarer.

# %%
independent_weeks = 1 / (1 - outage_down_share)
independent = outages(outage_down_share, independent_weeks)
independent_rule = reorder_levels(week, long_run(week, [ample, down], independent)[1])


def compare_buyers(mean_weeks):
    model = weekly_model(demand, *prices, weeks=20 + 15 * mean_weeks)
    world = model, [ample, down], outages(outage_down_share, mean_weeks)
    extra = round(outage_down_share * mean_weeks * demand.mean())
    rules = {
        "ignores outages": ample_rule,
        "independent weeks": independent_rule,
        "rule of thumb": (ample_rule[0] + extra, ample_rule[1] + extra),
        "true model": reorder_levels(model, long_run(*world)[1]),
    }
    rows = {name: (*rule, long_run(*world, rule)[0]) for name, rule in rules.items()}
    table = pd.DataFrame.from_dict(rows, "index", columns=["s", "S", "cost a week"])
    return table.assign(excess=table["cost a week"] / table["cost a week"].iloc[-1] - 1)


# %%
buyers = compare_buyers(outage_mean_weeks)
buyers.round(3).assign(excess=buyers["excess"].map("{:.1%}".format))

# %%
mean_lengths = independent_weeks * np.array([1, 2, 3, 5, 8])
sweep = pd.DataFrame({weeks: compare_buyers(weeks)["excess"] for weeks in mean_lengths}).T
run.save_table(sweep.rename_axis("mean_weeks").reset_index(), "outage_lengths")

figure, axes = plt.subplots()
for name, style in zip(sweep.columns[:-1], ["s--", "o-", "^:"], strict=True):
    axes.plot(100 * sweep[name], style, label=name)
title = f"The supplier is down in {outage_down_share:.0%} of weeks at every point"
label(axes, "Mean length of an outage (weeks)", "Cost above the lowest (%)", title)
axes.legend()
plt.show()

# %% [markdown]
# At the left end the weeks really are independent, and that buyer loses nothing. Further right,
# the share of bad weeks is the same, but they come in runs. Backorders pile up through a run and
# each of them waits longer, so the cost of an outage grows with the square of its length.
#
# In per cent, the loss does not grow without limit, because the lowest cost grows with the length of
# outages too.
#
# These costs are computed, and have no sampling error. As a last check, we let the four buyers
# live through the same simulated outages and demands.


# %%
def simulate_weeks(s, S, paths=1000, weeks=2000, warm_up=300):
    """The cost a week on each path (columns), for each policy (rows)."""
    rng = np.random.default_rng(seed)
    A, h, p = prices
    up, stock, total = np.ones(paths, bool), np.zeros((len(s), paths)), 0
    for now in range(warm_up + weeks):
        orders = up & (stock <= s)
        stock = np.where(orders, S, stock) - rng.poisson(outage_weekly_demand_mean, paths)
        if now >= warm_up:
            total += np.where(orders, A, 0) + np.maximum(h * stock, -p * stock)
        up = rng.random(paths) < np.where(up, chain[0, 0], chain[1, 0])
    return total / weeks


paid = simulate_weeks(buyers[["s"]].to_numpy(), buyers[["S"]].to_numpy())
assert (abs(paid.mean(axis=1) - buyers["cost a week"]) < 5 * stats.sem(paid, axis=1)).all()
for name, more in zip(buyers.index[:-1], paid[:-1] - paid[-1], strict=True):
    error = stats.sem(more)
    print(
        f"{name:17}: {more.mean():.2f} dollars a week above the best (standard error {error:.2f})"
    )

# %% tags=["bookkeeping"]
run.record(
    disrupted_order_quantity=Q_star,
    disrupted_cost_per_year=g_star,
    disrupted_eoq_relative_excess_cost=excess["EOQ"],
    disrupted_model_2_relative_excess_cost=excess["Model 2"],
    random_s_S_cost_per_week=rule_cost,
    ample_reorder_point=ample_rule[0],
    ample_order_up_to=ample_rule[1],
    ample_cost_per_week=ample_cost,
    random_reorder_point=random_rule[0],
    random_order_up_to=random_rule[1],
    random_cost_per_week=random_cost,
    interrupted_reorder_point=interrupted_rule[0],
    interrupted_order_up_to=interrupted_rule[1],
    interrupted_cost_per_week=interrupted_cost,
    ignores_outages_relative_excess_cost=buyers["excess"]["ignores outages"],
    independent_weeks_relative_excess_cost=buyers["excess"]["independent weeks"],
    rule_of_thumb_relative_excess_cost=buyers["excess"]["rule of thumb"],
)
# The two costs were found on different grids.
assert np.allclose(buyers["cost a week"]["true model"], interrupted_cost, rtol=1e-4)
if run.is_default:
    assert ample_rule == (6, 40)
    assert abs(ample_cost - 35.022) < 0.0005

# %% [markdown]
# ## Summary
#
# - The EOQ with disruptions is one more use of the renewal-reward theorem. A cycle now ends with a
#   wait, whose mean is $\psi/\beta$.
# - Relative value iteration gives the long-run cost and the policy together, with bounds that say
#   when to stop. Only one small function depends on the kind of supplier.
# - If every order is for more than the supplier can ever send, $S$ has no effect. The policy is to
#   take all there is.
# - The share of time that a supplier is down does not settle the policy. The length of an outage
#   matters too, and a model with independent capacities has no place for it.
# - A buyer who treats the weeks as independent can hold too little stock when outages last, since
#   backorders pile up through a run. Even a rule of thumb that uses the length of outages can then
#   do better.
# - So before you use the paper's models, look in your record for bad deliveries that come in runs.
#
# ## Further reading
#
# - Parlar and Berkin (1991) posed the EOQ with disruptions, and Berk and Arreola-Risa (1994)
#   corrected its cost. Snyder and Shen (2019), *Fundamentals of Supply Chain Theory*, Chapter 9,
#   teaches it, and Snyder and others (2016) review the field.
# - Zheng and Federgruen (1991) find the best $(s, S)$ policy for ample supply by a much faster
#   search. The stockpyl package has that search and the EOQ with disruptions, and swabkit's benchmark
#   checks this notebook's functions against both.
# - [Notebook 16](16_pandemic_waves.ipynb) has outages that come when demand is high.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 22.1: the sales that the EOQ loses
#
# Use this notebook's parameters for the EOQ with disruptions. A buyer orders the plain EOQ. How many
# units of demand do they lose in a year? Work it out by hand, from the mean wait in a cycle.

# %% tags=["exercise"]
answer = None
run.check("22.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** A cycle loses $\lambda w$ units, and lasts $Q/\lambda + w$. By the renewal-reward
# theorem, the loss a year is the one over the other.

# %% tags=["solution"]
wait = alpha / (alpha + beta) * (1 - np.exp(-(alpha + beta) * eoq / lam)) / beta
answer = lam * wait / (eoq / lam + wait)
print(f"{answer:.2f} units a year")
run.check("22.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 22.2: rarer but longer
#
# Use this notebook's parameters for the EOQ with disruptions. Another supplier fails half as often,
# and takes twice as long to recover, so it is down for the same share of the time. What is the
# lowest cost with that supplier, in dollars a year?

# %% tags=["exercise"]
answer = None
run.check("22.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Halve both rates, and find the best order again. The supplier is less likely to be
# down when the stock runs out, but the wait is twice as long. The second effect is the stronger,
# because $\psi$ falls by less than half.

# %% tags=["solution"]
slower = lam, A, h, pi, alpha / 2, beta / 2
answer = disrupted_cost(best_disrupted_order(*slower), *slower)
print(f"{answer:,.2f} dollars a year, against {g_star:,.2f}")
run.check("22.2", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 22.3: fewer failures
#
# Use this notebook's parameters for the weekly model. Better maintenance halves the probability
# that a supplier who is up fails in the next week. Outages last as long as before. What is the
# lowest long-run cost now, in dollars a week? Change a copy of `chain`, and use `long_run`.

# %% tags=["exercise"]
answer = None
run.check("22.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Only the first row of the matrix changes, and it must still add up to one. The
# share of weeks that are down falls by less than half.

# %% tags=["solution"]
fails = chain[0, 1] / 2
answer = long_run(week, [ample, down], [[1 - fails, fails], chain[1]])[0]
print(f"{answer:.2f} dollars a week, against {interrupted_cost:.2f}")
run.check("22.3", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 22.4: how many weeks of stock?
#
# Let demand be exactly one unit a week, and let orders be free. In every week that the supplier is
# up, the buyer orders up to $S$. So the $n$-th week of an outage closes with a stock of
# $S - 1 - n$, where $n = 0$ stands for a week that is up. Write a function that gives the best
# whole $S$. *Hint: find the long-run probability that $n$ exceeds a given number, and think of
# the newsvendor.*


# %% tags=["exercise"]
def weeks_of_stock(h, p, down_share, mean_weeks):
    return None  # your code here


run.check("22.4", weeks_of_stock)

# %% [markdown] tags=["solution"]
# **Solution.** This is a newsvendor whose demand is $n + 1$. The probability that $n > 0$ is the
# share of weeks that are down. Each further week multiplies it by the probability that an outage
# goes on. Raise $S$ until the stockout probability is at most $h/(h + p)$.


# %% tags=["solution"]
def weeks_of_stock(h, p, down_share, mean_weeks):
    S, stockout = 1, down_share
    while stockout > h / (h + p):
        S, stockout = S + 1, stockout * (1 - 1 / mean_weeks)
    return S


run.check("22.4", weeks_of_stock)
