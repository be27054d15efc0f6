# %% [markdown]
# # 20. Reactive planning (§6)
#
# The paper's models hold the supplier fixed, and a pandemic does not. So the paper advises a buyer
# to watch the supplier during one cycle, and to change the policy in the next.
# **How much does reacting save, and how much must the buyer know to do it?**
#
# We will find that it saves only a small part of what a disruption costs. In the paper's model, even
# a buyer who never reacts gets every kit in the end, simply by ordering more often. The damage is
# the cost of those extra orders, and a new policy avoids few of them.
#
# **You need** [Model 2](04_random_capacity.ipynb), [Model 4](06_random_demand_and_capacity.ipynb)
# and the guidelines of [the numerical study](07_numerical_study.ipynb).
#
# **You will be able to** simulate a buyer who watches and reacts, compare two buyers fairly, put a
# price on foresight, and learn an order size from costs alone.

# %% tags=["parameters"]
reactive_demand_rate = 12.0  # λ, kits a day
reactive_order_cost = 60.0  # A, dollars an order
reactive_holding_cost = 0.1  # h, dollars to keep one kit for a day
reactive_backorder_cost = 5.0  # π, dollars for each kit backordered
reactive_lead_time = 5.0  # τ, days
reactive_demand_spread = 0.5  # lead-time demand is uniform, this share of its mean to either side
reactive_calm_mean = 300.0  # μ before and after the disruption, kits an order; capacity is gamma
reactive_calm_sd = 30.0  # σ before and after the disruption
reactive_worst_mean = 60.0  # μ at the worst of the disruption
reactive_worst_sd = 75.0  # σ at the worst of the disruption
reactive_turning_days = [60.0, 90.0, 210.0, 300.0]  # the fall starts and ends, then the recovery
reactive_horizon = 365.0  # T, days
reactive_memory = 10  # how many past cycles the learning buyer uses
reactive_paths = 2000  # how many times the disruption is simulated
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from collections import namedtuple
from dataclasses import replace
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from swabkit import Problem, evaluate, from_moments, models, solve
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("20_reactive_planning", globals())

# %% [markdown]
# ## One reaction by hand
#
# Go back to the clinic of Model 2, with steady demand, $\lambda = 12$, $A = 60$ and $h = 0.1$. It
# orders its EOQ of 120 kits every ten days. We call the order cost $A$ a *fee*. The clinic pays 6
# dollars a day in fees, and 6 for holding stock.
#
# Then its supplier's capacity becomes uniform between 0 and 180, so that $P(x > u) = 1 - u/180$. An
# order brings $z = \min(Q, x)$, and
#
# $$E[z] = \int_0^Q P(x > u)\,du = Q - \frac{Q^2}{360}, \qquad E[z^2] = \int_0^Q 2u\,P(x > u)\,du = Q^2 - \frac{Q^3}{270}.$$
#
# The clinic still needs 12 kits a day, so it places $\lambda/E[z]$ orders a day. Each day it pays
# $A\lambda/E[z]$ in fees, and $h\,E[z^2]/(2E[z])$ for holding.
#
# | The clinic | $Q$ | $E[z]$ | $E[z^2]$ | Fees | Holding | Dollars a day |
# |---|---|---|---|---|---|---|
# | before the disruption | 120 | 120.0 | 14400 | 6.00 | 6.00 | 12.00 |
# | does not react | 120 | 80.0 | 8000 | 9.00 | 5.00 | 14.00 |
# | orders a tenth more | 132 | 83.6 | 8906 | 8.61 | 5.33 | 13.94 |
# | solves Model 2 again | 139.3 | 85.4 | 9393 | 8.43 | 5.50 | 13.93 |
#
# The disruption adds 2 dollars a day, and the best reaction wins back only 7 cents. Three things
# explain that.
#
# 1. There are no lost kits to win back, even for the clinic that does not react. A short delivery
#    runs out sooner, and the next order meets a new capacity. The clinic pays for three orders
#    where it used to pay for two.
# 2. Asking for more changes only the deliveries that came in full, which here are one in three. So
#    it saves few orders.
# 3. Those larger deliveries cost more to hold, which takes back most of the fees that were saved.
#
# The package agrees with the table.

# %%
clinic = Problem(demand_rate=12, order_cost=60, holding_cost=0.1, capacity=stats.uniform(0, 180))
assert np.allclose(evaluate(clinic, [120, 132, 139.3]).cost, [14.00, 13.94, 13.93], atol=0.005)
assert np.allclose(solve(clinic).order_quantity, 139.3, atol=0.05)

# %% [markdown]
# ## A disruption that comes and goes
#
# Does the same hold through a whole pandemic, with random demand and a harsher disruption? §6
# describes one. As infections rise, the mean $\mu$ of capacity falls and its standard deviation
# $\sigma$ grows. Later both recover.
#
# The paper gives no numbers for this, so ours are synthetic. We use a gamma distribution, which
# stays above zero however large $\sigma$ is.


# %%
def mean_and_sd(day):
    """μ and σ on a day, or on each of an array of days."""
    severity = np.interp(day, reactive_turning_days, [0, 1, 1, 0])
    mean = reactive_calm_mean + severity * (reactive_worst_mean - reactive_calm_mean)
    sd = reactive_calm_sd + severity * (reactive_worst_sd - reactive_calm_sd)
    return mean, sd


def capacity_on(day):
    return from_moments("gamma", *mean_and_sd(day))


# %% [markdown]
# Demand and the costs do not change. Demand during the lead time is uniform around its mean,
# $\lambda\tau$.

# %%
lam, tau, T = reactive_demand_rate, reactive_lead_time, reactive_horizon
A, h, pi = reactive_order_cost, reactive_holding_cost, reactive_backorder_cost

width = 2 * reactive_demand_spread * lam * tau
demand = stats.uniform(lam * tau - width / 2, width)
lowest_demand, highest_demand = demand.support()
ample = Problem(
    demand_rate=lam, order_cost=A, holding_cost=h, backorder_cost=pi, lead_time_demand=demand
)

# %% [markdown]
# For each day, we solve Model 4 as though that day's supplier would last for ever. Day 0 gives the
# *calm policy*.

# %%
days = np.union1d(np.linspace(0, T, 400), reactive_turning_days)
steady = models.model_4(replace(ample, capacity=capacity_on(days)))
calm_Q, calm_R, calm_cost = steady.order_quantity[0], steady.reorder_point[0], steady.cost[0]
print(f"In calm times: Q = {calm_Q:.1f} and R = {calm_R:.1f}, for {calm_cost:.2f} dollars a day.")

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.2))
left.fill_between(days, *capacity_on(days).ppf([[0.1], [0.9]]), alpha=0.25, label="middle 80%")
left.plot(days, mean_and_sd(days)[0], label="mean $\\mu$")
label(left, "Day", "Capacity (kits an order)", "The supplier")
right.plot(days, steady.order_quantity, label="$Q^*$")
right.plot(days, steady.reorder_point, "--", label="$R^*$")
label(right, "Day", "Kits", "Model 4's policy for each day's supplier")
for axes in left, right:
    axes.set_ylim(bottom=0)
    axes.legend()
plt.show()

# %% [markdown]
# The right panel is what a reacting buyer tries to follow. To learn what that is worth, we
# simulate.
#
# ## Simulating a buyer
#
# In each cycle the buyer chooses $Q$ and $R$, and receives $z = \min(Q, x)$. As in the paper's §5.2,
# the cycle lasts $z/\lambda$ days, and costs
#
# $$\underbrace{A}_{\text{fee}} + \underbrace{\pi\,b(R)}_{\text{backorders}} + \underbrace{h\,\frac{z}{\lambda}\left(\frac{z}{2} + R - \lambda\tau\right)}_{\text{holding}}.$$
#
# The *loss function* $b(R)$ is the mean number of backorders in a cycle. It has already averaged
# over demand, so the simulation needs to draw only the capacities.


# %%
def loss(R):
    """b(R) = E(D − R)⁺ for our uniform demand."""
    within_range = np.clip(highest_demand - R, 0, width) ** 2 / (2 * width)
    below_range = np.maximum(lowest_demand - R, 0)
    return within_range + below_range


def cycle_cost(z, R):
    return A + pi * loss(R) + h * z / lam * (z / 2 + R - lam * tau)


# %% [markdown]
# A *buyer* is a function. It is given the past cycles and today's date, and returns $Q$ and $R$. The
# simplest one keeps the same policy whatever happens.


# %%
def keeps(Q, R):
    return lambda past, day: (Q, R)


never_reacts = keeps(calm_Q, calm_R)

# %% [markdown]
# The simulation asks the buyer for an order, draws a capacity, pays for the cycle, and moves on to
# the day of the next order. One run through the horizon is a *path*. We run many paths at once, so
# each quantity is an array with an entry for each path.
#
# The last cycle does not end exactly on day $T$. Suppose that it ends four days later. Then the buyer
# has paid for four days too many, so we refund four days at the calm cost.

# %%
Cycle = namedtuple("Cycle", ["day", "Q", "R", "z"])
Outcome = namedtuple("Outcome", ["cost", "cycles"])


def simulate_buyer(buyer, seed, paths=None, capacity_on=capacity_on):
    """The cost over the horizon on each path, and the list of cycles."""
    rng, paths = np.random.default_rng(seed), paths or reactive_paths
    day, cost, past = np.zeros(paths), np.zeros(paths), []
    while (day < T).any():
        Q, R = buyer(past, day)
        z = np.minimum(Q, capacity_on(day).ppf(rng.random(paths)))
        past.append(Cycle(day, Q, R, z))
        cost += np.where(day < T, cycle_cost(z, R), 0)
        day = np.where(day < T, day + z / lam, day)
    return Outcome(cost - calm_cost * (day - T), past)


# %% [markdown]
# We test it where we know the answer. If the worst supplier lasts for ever, Model 4 gives the cost of
# any fixed policy. By the renewal-reward theorem, that should equal the mean cost of a simulated
# cycle over its mean length.

# %%
worst_day = reactive_turning_days[1]
worst = replace(ample, capacity=capacity_on(worst_day))
always_worst = simulate_buyer(never_reacts, seed, 2000, capacity_on=lambda day: worst.capacity)
z = np.concatenate([cycle.z for cycle in always_worst.cycles])

simulated = cycle_cost(z, calm_R).mean() / (z.mean() / lam)
expected = evaluate(worst, calm_Q, calm_R).cost
print(f"Simulated: {simulated:.2f} dollars a day. Model 4: {expected:.2f}.")
assert np.allclose(simulated, expected, rtol=0.03)

# %% [markdown]
# ## What does the disruption cost?
#
# Take the buyer who never reacts through the disruption, and count their orders. Of the last cycle,
# we count only the part that lies within the horizon.


# %%
def mean_orders(outcome):
    """The mean number of cycles within the horizon."""
    count = 0
    for cycle in outcome.cycles:
        count += np.clip((T - cycle.day) / (cycle.z / lam), 0, 1)
    return count.mean()


outcomes = {"never reacts": simulate_buyer(never_reacts, seed)}
orders, calm_orders = mean_orders(outcomes["never reacts"]), lam * T / steady.expected_delivery[0]
added = outcomes["never reacts"].cost.mean() - calm_cost * T
extra_fees = A * (orders - calm_orders)

print(f"With no disruption: {calm_orders:.1f} orders, and {calm_cost * T:,.0f} dollars.")
print(f"With it: {orders:.1f} orders, and {calm_cost * T + added:,.0f} dollars.")
print(f"The cost changes by {added:+z,.0f}: fees by {extra_fees:+z,.0f},", end=" ")
print(f"and holding and backorders by {added - extra_fees:+z,.0f}.")

# %% [markdown]
# This buyer still receives all $\lambda T$ kits, as the clinic did. The paper's capacity limits one
# order, and not the supply in a week, so more orders always make up a shortfall. Each extra order
# brings a fee, and one more occasion to run out. The fees alone can exceed all that the disruption
# adds, since small deliveries are cheaper to hold.
#
# ## What does reacting save?
#
# Now let the buyer watch. During each cycle they learn the true $\mu$ and $\sigma$ of the supplier
# who filled that order. They do not know what comes next.
#
# ### A buyer who solves again
#
# This buyer solves Model 4 in each cycle, for the supplier that they saw last. We have those
# solutions already, and only need to look them up.


# %%
def policy_for(day):
    Q = np.interp(day, days, steady.order_quantity)
    R = np.interp(day, days, steady.reorder_point)
    return Q, R


def solves_again(past, day):
    return policy_for(past[-1].day if past else 0)


# %% [markdown]
# The saving may be small beside the differences from one path to the next. To measure it, we give
# every buyer the same seed. On a given path, each buyer's first order then uses the same random
# number, and so does each one's second order, and so on. A number that brings one buyer a short
# delivery tends to bring the other a short one too.
#
# These are *common random numbers*. When we subtract one buyer's cost from the other's, path by path,
# much of the noise cancels.


# %%
def savings():
    """Each buyer so far, against the one who never reacts. Costs are in dollars."""
    baseline = outcomes["never reacts"].cost
    rows = {}
    for name, outcome in outcomes.items():
        saved = baseline - outcome.cost
        rows[name] = {
            "orders": mean_orders(outcome),
            "cost": outcome.cost.mean(),
            "saving": saved.mean(),
            "standard error": stats.sem(saved),
            "saving (%)": 100 * saved.mean() / baseline.mean(),
        }
    return pd.DataFrame(rows).T


outcomes["solves again"] = simulate_buyer(solves_again, seed)
savings().round(1)

# %% [markdown]
# Look at the orders. Reacting removes few of the extra ones, for the clinic's reason: when the
# supplier is the limit, most orders already bring all that there is. The other source of the saving
# is $R$. With more occasions to run out, a larger safety stock pays.
#
# ### A buyer who follows the guidelines
#
# The paper offers its guidelines to a buyer who has no time to solve anything. We take three
# directions from them.
#
# - When $\sigma$ rises, raise $Q$ and $R$. When it falls, lower them (Guideline 1).
# - When $\mu$ rises, lower $R$. When it falls, raise $R$ (Guideline 2).
# - Keep both at least as high as they would be with ample capacity, in Model 3 (Guideline 3).
#
# The guidelines do not say how far to move. So this buyer takes one step of a fixed size after each
# cycle that showed a change. The step in $Q$ is a share of $Q$, and the step in $R$ is a share of the
# range of lead-time demand. If the two directions for $R$ disagree, $R$ stays where it is.

# %%
unlimited = models.model_3(ample)


def follows_directions(Q_step, R_step):
    def buyer(past, day):
        if len(past) < 2:
            return calm_Q, calm_R
        mean, sd = mean_and_sd(past[-1].day)
        mean_before, sd_before = mean_and_sd(past[-2].day)
        mean_moved, sd_moved = np.sign(mean - mean_before), np.sign(sd - sd_before)  # 1, 0 or −1
        Q = past[-1].Q * (1 + Q_step) ** sd_moved
        R = past[-1].R + R_step * width * np.sign(sd_moved - mean_moved)
        Q = np.maximum(Q, unlimited.order_quantity)
        return Q, np.clip(R, unlimited.reorder_point, highest_demand)

    return buyer


# %% [markdown]
# Which steps should the buyer take? We try many, on a separate set of random draws, and keep the best
# pair. Each entry below is the change in cost from never reacting, in per cent, so a negative entry
# is a saving.


# %%
def trial_cost(buyer):
    return simulate_buyer(buyer, seed + 1, paths=200).cost.mean()


steps = product([0, 0.02, 0.05, 0.1, 0.2, 0.4], [0, 0.005, 0.01, 0.02, 0.05])
trials = pd.Series({pair: trial_cost(follows_directions(*pair)) for pair in steps})
Q_step, R_step = trials.idxmin()
print(f"The best steps are {Q_step:.1%} in Q and {R_step:.1%} in R.")

change = 100 * (trials / trials[0, 0] - 1)
change.rename_axis(["step in Q", "step in R"]).unstack().round(1)

# %% [markdown]
# The best steps give the guidelines their best chance. A real buyer could not try the pandemic out
# beforehand, and might land anywhere in this table.
#
# ### A buyer who prepares once
#
# Perhaps watching is not needed at all, and a more cautious fixed policy would do as well. We try
# fixed policies between the calm one and the one for the worst day, and again keep the best.

# %%
worst_Q, worst_R = policy_for(worst_day)
candidates = product(np.linspace(calm_Q, worst_Q, 6), np.linspace(calm_R, worst_R, 6))
fixed_Q, fixed_R = min(candidates, key=lambda pair: trial_cost(keeps(*pair)))
print(f"The best of these fixed policies is Q = {fixed_Q:.1f} and R = {fixed_R:.1f}.")

outcomes["follows directions"] = simulate_buyer(follows_directions(Q_step, R_step), seed)
outcomes["prepares once"] = simulate_buyer(keeps(fixed_Q, fixed_R), seed)
savings().round(1)

# %% [markdown]
# The buyer who *prepares once* shows what can be saved with no watching. Like the steps, that
# policy was chosen by trying out this same disruption. Whatever the buyer who *solves again* saves
# beyond that is the value of watching.
#
# The buyer who *follows directions* can save nearly as much as the one who solves again. A cost
# curve is flat near its minimum, so rough steps of the right size lose little.
#
# ## What would foresight add?
#
# Perhaps our buyers save little because they are always one cycle late. To find out, take a buyer who
# knows the whole course of $\mu$ and $\sigma$ in advance, though not the capacities that will be
# drawn. No rule for choosing $Q$ and $R$ can do better, so this buyer shows the most that any
# reaction could save.
#
# We find their policy by *dynamic programming*, in four steps.
#
# **Step 1: the equation.** Let the *value function* $V(t)$ be the lowest expected cost from an order
# on day $t$ to the end. An order that brings $z$ pays for one cycle, and moves the buyer to day
# $t + z/\lambda$. That gives the *Bellman equation*,
#
# $$V(t) = \min_{Q, R}\; E\bigl[\text{cost of the cycle} + V(t + z/\lambda)\bigr].$$
#
# It gives $V(t)$ from its values on later days, so we can work back from the horizon.
#
# **Step 2: the reorder point.** $R$ has no effect on the day of the next order, so it only has to
# minimise the cost of this cycle. Model 4 has solved that: the stockout probability should be
# $hE[z]/(\pi\lambda)$.


# %%
def reorder_point(mean_delivery):
    stockout_probability = np.minimum(h * mean_delivery / (pi * lam), 1)
    return highest_demand - width * stockout_probability


# %% [markdown]
# **Step 3: a grid.** A computer cannot try every $Q$ on every day. So imagine that kits come in small
# boxes, and measure time in the days that one box lasts. A delivery of three boxes then moves the
# buyer exactly three dates along the grid.
#
# We round the capacity to the nearest box. So the third box of an order comes if the capacity is more
# than two and a half boxes.

# %%
eoq = np.sqrt(2 * A * lam / h)
box = eoq / 40  # kits
sizes = box * np.arange(1, 8 * steady.order_quantity.max() / box)  # the orders to choose from
dates = np.arange(0, T, box / lam)
comes = capacity_on(dates[:, None]).sf(sizes - box / 2)  # comes[t, k]: box k + 1 comes on date t

# %% [markdown]
# Now we need means over the delivery, for every order size. Say that the first, second and third
# boxes come with probabilities 0.9, 0.6 and 0.2. An order of one box brings 0.9 on average, an order
# of two brings $0.9 + 0.6$, and an order of three brings $0.9 + 0.6 + 0.2$. One running sum gives
# all three answers.
#
# The same works for any function $f(z)$ with $f(0) = 0$. Each box adds its change in $f$, times the
# probability that it comes.


# %%
def mean_of(values, comes):
    """E f(z) for each order size, given f at one box, two boxes, and so on."""
    return np.cumsum(np.diff(values, prepend=0) * comes)


mean_of([1, 2, 3], [0.9, 0.6, 0.2])

# %% [markdown]
# **Step 4: an order that brings nothing.** Then no time passes, and the buyer faces $V(t)$ again.
# Let $p$ be the probability that at least one box comes, and let $C$ be all the rest of the Bellman
# equation's right side. So $V(t) = C + (1 - p)V(t)$, which gives $V(t) = C/p$. In words, the buyer
# needs $1/p$ tries on average.
#
# Past the horizon, $V$ is the refund for the extra days. From there we work back to day 0.

# %%
V = -calm_cost * (box / lam * np.arange(dates.size + sizes.size) - T)
best_Q, best_R = np.zeros(dates.size), np.zeros(dates.size)
for t in reversed(range(dates.size)):
    delivery = mean_of(sizes, comes[t])  # E[z], for each order size
    R = reorder_point(delivery)
    holding = h / lam * (mean_of(sizes**2, comes[t]) / 2 + delivery * (R - lam * tau))
    later = mean_of(V[t + 1 : t + 1 + sizes.size], comes[t])
    C = A + pi * loss(R) + holding + later
    best = C.argmin()
    V[t], best_Q[t], best_R[t] = C[best] / comes[t, 0], sizes[best], R[best]


def foresees(past, day):
    return np.interp(day, dates, best_Q), np.interp(day, dates, best_R)


# %% [markdown]
# The simulation knows nothing of boxes, so it can check $V(0)$. We also add a buyer who knows today's
# supplier, but not tomorrow's.

# %%
outcomes["knows today"] = simulate_buyer(lambda past, day: policy_for(day), seed)
outcomes["foresees"] = simulate_buyer(foresees, seed)

paid = outcomes["foresees"].cost
print(f"V(0) = {V[0]:,.0f}. Simulated: {paid.mean():,.0f}, standard error {stats.sem(paid):.0f}.")
assert abs(paid.mean() - V[0]) < 5 * stats.sem(paid) + 0.01 * V[0]  # the grid is a little coarse
savings().loc[["solves again", "knows today", "foresees"]].round(1)

# %% [markdown]
# Knowing today's supplier is worth the gap between the first two rows. Knowing the future as well
# is worth the gap between the last two. Both gaps are small if the supplier changes little within
# one cycle, because the last cycle is then a good guide to the next. Foresight is worth more when
# the fall is sudden. To see that, make the second of `reactive_turning_days` one day later than the
# first, and run the notebook again.
#
# ## A buyer who knows nothing of capacity
#
# So far we have told the buyers $\mu$ and $\sigma$. A real buyer sees only deliveries. It turns out
# that their own costs are enough to find the best order.
#
# Go back to steady demand and a steady supplier. In Model 2, the best order $Q^*$ costs $hQ^*$ a day.
# So $Q^*$ is the cost a day divided by $h$, which suggests a rule:
#
# $$\text{next } Q = \frac{\text{cost so far}}{h \times \text{days so far}}.$$
#
# Try it on the table at the top. The clinic that orders 120 pays 14 dollars a day, so the rule says
# 140. That is already within one kit of the best order, 139.3.
#
# The rule is so quick because it is Newton's method. Model 2's first-order condition is
# $G(Q) = 2Q\,E[z] - E[z^2] - 2A\lambda/h = 0$, and the derivative is $G'(Q) = 2E[z]$. So Newton's
# step leads to
#
# $$Q - \frac{G(Q)}{G'(Q)} = \frac{2A\lambda/h + E[z^2]}{2E[z]},$$
#
# which is the cost a day over $h$.
#
# A real buyer has a sample in place of those means. Say that the clinic receives 120 kits, and then
# only 40. The two cycles cost $120 + 66.67$ dollars, and last $10 + 3.33$ days. That too is 14
# dollars a day, so the next order is 140.


# %%
def learn(capacities, lam, A, h):
    """The order reached after each cycle. `capacities` has a row for each cycle."""
    Q, cost, time, reached = np.sqrt(2 * A * lam / h), 0, 0, []
    for x in capacities:
        z = np.minimum(Q, x)
        cost, time = cost + A + h * z**2 / (2 * lam), time + z / lam
        with np.errstate(divide="ignore"):  # until something comes, we keep the EOQ
            Q = np.where(time > 0, cost / (h * time), Q)
        reached.append(Q)
    return np.array(reached)


learn([500, 40], lam=12, A=60, h=0.1).round(1)

# %% [markdown]
# How many orders does it take? We try three steady suppliers. The table gives the mean cost of the
# order reached, in per cent above the lowest cost, with its standard error. The first row keeps the
# EOQ, which needs no knowledge of capacity either.


# %%
def learning_curve(capacity):
    problem = Problem(demand_rate=lam, order_cost=A, holding_cost=h, capacity=capacity)
    lowest = solve(problem).cost
    capacities = capacity.rvs((100, 2000), random_state=np.random.default_rng(seed))
    reached = learn(capacities, lam, A, h)
    rows = {"the EOQ": f"{100 * (evaluate(problem, eoq).cost / lowest - 1):.3f}"}
    for count in 5, 10, 30, 100:
        excess = 100 * (evaluate(problem, reached[count - 1]).cost / lowest - 1)
        rows[f"after {count} orders"] = f"{excess.mean():.3f} ± {stats.sem(excess):.3f}"
    return rows


suppliers = {
    "our worst supplier": worst.capacity,
    "exponential, mean EOQ": stats.expon(scale=eoq),
    "nothing, half the time": stats.rv_discrete(values=([0, int(1e4 * eoq)], [0.5, 0.5]))(),
}
pd.DataFrame({name: learning_curve(capacity) for name, capacity in suppliers.items()})

# %% [markdown]
# A few orders are a noisy guide, and may leave the buyer no better off than the EOQ. After that,
# the excess falls roughly as one over the number of orders.
#
# ### The learner in the disruption
#
# To face a moving supplier and random demand, the rule needs three changes.
#
# 1. Old cycles are out of date, so the buyer uses only the last few.
# 2. The buyer sets $R$ as in Step 2, from the mean of those deliveries.
# 3. The cost includes the backorders. It leaves out the safety stock, whose cost a day does not
#    depend on $Q$.
#
# This buyer knows demand and the costs, and starts from Model 3's policy.


# %%
def learns(past, day):
    if not past:
        return unlimited.order_quantity, unlimited.reorder_point
    z = np.array([cycle.z for cycle in past[-reactive_memory:]])
    R = reorder_point(z.mean(axis=0))
    cost = A + pi * loss(R) + h * z**2 / (2 * lam)
    return cost.sum(axis=0) / (h * z.sum(axis=0) / lam), R


outcomes["learns"] = simulate_buyer(learns, seed)
table = savings()
table.round(1)

# %% [markdown]
# ## When does each buyer move?
#
# On each day we look up the buyer's latest order, and plot its median over the paths.


# %%
def median_order(outcome, day):
    latest = 0
    for cycle in outcome.cycles:
        latest = np.where(cycle.day <= day, cycle.Q, latest)
    return np.median(latest)


styles = {
    "never reacts": "C0:",
    "follows directions": "C1--",
    "solves again": "C2-",
    "learns": "C3-.",
    "foresees": "k-",
}
shown = days[:-1:2]
figure, axes = plt.subplots(figsize=(10, 5))
axes.axvspan(*reactive_turning_days[1:3], color="0.93", label="the worst days")
for name, style in styles.items():
    axes.plot(shown, [median_order(outcomes[name], day) for day in shown], style, label=name)
label(axes, "Day", "Latest order $Q$ (kits)", "Who changes their order, and when")
figure.legend(loc="outside lower center", ncols=3)
plt.show()

# %% [markdown]
# The buyer who follows directions moves as soon as they see $\sigma$ change. The one who solves
# again waits until capacity is low enough to cut orders short, since only then does the best order
# change. The learner is slower still, because a change has to fill their memory first.
#
# The buyer with foresight orders more *before* the worst days begin, and less *before* they end. To
# see why, think of the last kit in an order. It costs something to hold, and it is one kit fewer to
# get later. If the supplier is about to get worse, later kits will come in small deliveries, with many
# fees. So it pays to take more now. If the supplier is about to recover, it pays to take fewer.
#
# ## The limits of this comparison
#
# - **Every order meets a new capacity.** That is the paper's assumption, and it is why the
#   disruption is so mild. [Notebook 16](16_pandemic_waves.ipynb) gives the supplier a capacity for
#   each *week*. Ordering again then brings nothing more, and backorders pile up when demand passes
#   the capacity. There, foresight saves far more than it does here, because the stock must be built
#   beforehand.
# - **We simplified the guidelines.** Guideline 1 states its advice on $Q$ separately for a small and
#   a large $\mu$, and Guideline 3 has an exception. Our buyer ignores those conditions.
# - **Changing $R$ is free.** Like §5.2, we give each cycle one reorder point, and leave out the cost
#   of moving the stock to the next one.
# - **Reacting can lose money,** if cycles are so long that the supplier has changed again by the time
#   that the buyer responds.

# %% tags=["bookkeeping"]
run.record(disruption_cost=added, disruption_extra_fees=extra_fees)
run.record(calm_orders=calm_orders, never_reacts_orders=orders)
for name, row in table.iterrows():
    buyer_name = name.replace(" ", "_")
    run.record(**{f"{buyer_name}_cost": row["cost"]})
    if name != "never reacts":
        run.record(**{f"{buyer_name}_saving": row["saving"]})
        run.record(**{f"{buyer_name}_saving_standard_error": row["standard error"]})
assert np.allclose(learn([500, 40], 12, 60, 0.1), [120, 140])

# %% [markdown]
# ## Summary

# %%
print(
    f"A buyer who never reacts places {orders:.1f} orders, against {calm_orders:.1f} if all is calm."
)
print(f"The disruption adds {added:z,.0f} dollars, and the extra fees are {extra_fees:z,.0f}.")
for name in "prepares once", "learns", "follows directions", "solves again", "foresees":
    saving, percent = table.loc[name, ["saving", "saving (%)"]]
    print(f"The buyer who {name} saves {saving:z,.0f} dollars, or {percent:z.1f}% of all costs.")
if added > 0.01 * calm_cost * T:  # a share of next to nothing would be noise
    won_back = table.loc["solves again", "saving"] / added
    print(f"So solving again wins back {won_back:z.0%} of what the disruption adds.")

# %% [markdown]
# - In the paper's model, each order meets a new capacity. So a buyer makes up short deliveries by
#   ordering more often, with or without reacting. Each extra order brings a fee, and those fees can
#   exceed all that the disruption adds.
# - A larger $Q$ changes only the deliveries that came in full, so it avoids few of the extra
#   orders. A higher $R$ only trades backorders for stock. That is why reacting saves little here. A
#   more cautious fixed policy can get part of that saving with no watching.
# - Foresight adds little more, unless the supplier changes greatly within one cycle. That too rests
#   on a new capacity for each order. With a capacity for each week, as in notebook 16, foresight
#   can matter most of all.
# - The guidelines give a direction and no distance. Our buyer's steps were tuned on this same
#   disruption, and a poor guess saves less or loses money. Solving again needs no such guess.
# - A buyer who knows nothing of capacity can set $Q$ to their own cost a day, divided by $h$. That
#   finds the best order for a steady supplier, and lags behind one who changes.
# - To measure a small saving, compare the buyers on common random numbers.
#
# ## Further reading
#
# - The paper's §6 describes the disruption and gives the guidelines. [The claims](09_claims.ipynb) finds
#   their exceptions.
# - Chen, Shi and Duenyas (2020) learn a policy from past demands and deliveries alone, with
#   periodic review and random capacity, and prove how fast its cost converges.
# - With exact means, our learning rule is Dinkelbach's (1967) method for minimising a ratio.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 20.1: the learner's next order
#
# Use this notebook's $\lambda$, $A$ and $h$, with steady demand. A buyer who learns from costs has
# had three deliveries: the EOQ, nothing, and half of the EOQ. By hand, what do they order next?

# %% tags=["exercise"]
answer = None
run.check("20.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** A delivery of the EOQ costs $A$ to hold, so half of it costs $A/4$. With the three
# orders, the cost is $4.25A$, and the deliveries last $1.5\,\text{EOQ}/\lambda$ days. Since
# $A\lambda/h = \text{EOQ}^2/2$, the next order is $4.25/3$ times the EOQ.

# %% tags=["solution"]
answer = learn([eoq, 0, eoq / 2], lam, A, h)[-1]
print(f"{answer:.1f} kits")
run.check("20.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 20.2: the price of not reacting, at the worst
#
# Use this notebook's parameters, and suppose that the worst supplier lasts for ever. How many
# dollars a day does a buyer lose by keeping the calm policy, instead of solving again? The problem
# `worst`, and the functions `evaluate` and `models.model_4`, will help.

# %% tags=["exercise"]
answer = None
run.check("20.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Price both policies with the worst supplier. Comparing with the calm cost would
# count the disruption too, which no reaction can undo. Multiply by the days that the worst lasts,
# and you have a rough estimate of the saving over the whole horizon.

# %% tags=["solution"]
answer = evaluate(worst, calm_Q, calm_R).cost - models.model_4(worst).cost
print(f"{answer:.4f} dollars a day")
run.check("20.2", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 20.3: a memory that fades
#
# Our learner forgets a cycle all at once. Write the rule for steady demand with a memory that
# fades instead. The deliveries are listed oldest first. The last cycle has a weight of 1, the one
# before it `fade`, the one before that `fade**2`, and so on. Return the next order.


# %% tags=["exercise"]
def next_order(deliveries, fade, lam, A, h):
    return None  # your code here


run.check("20.3", next_order)

# %% [markdown] tags=["solution"]
# **Solution.** Weight the costs and the lengths alike, and divide the two totals. A mean of each
# cycle's own cost a day would be dominated by the shortest cycles.


# %% tags=["solution"]
def next_order(deliveries, fade, lam, A, h):
    cost = time = 0
    for z in deliveries:
        cost = fade * cost + A + h * z**2 / (2 * lam)
        time = fade * time + z / lam
    return cost / (h * time)


run.check("20.3", next_order)
