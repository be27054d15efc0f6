# %% [markdown]
# # 20. Reactive planning (§6)
#
# The paper's models hold the supplier fixed, and a pandemic does not. So the paper advises a buyer
# to watch the parameters during one cycle, and to react in the next. Its guidelines say which way.
# **How much does reacting save, and how much must the buyer know to do it?**
#
# **You need** [Model 2](04_random_capacity.ipynb), [Model 4](06_random_demand_and_capacity.ipynb)
# and the guidelines of [the numerical study](07_numerical_study.ipynb).
#
# **You will be able to** run the loop of watching and reacting, compare buyers fairly on the same
# luck, put a price on foresight, and learn an order size from costs alone.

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
reactive_paths = 2000  # how many times the story is run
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
lam, A, h = reactive_demand_rate, reactive_order_cost, reactive_holding_cost
pi, T = reactive_backorder_cost, reactive_horizon
eoq = np.sqrt(2 * A * lam / h)
width = 2 * reactive_demand_spread * lam * reactive_lead_time  # the range of lead-time demand
cheapest_backorder = 1.01 * h * (width / 2 + np.hypot(width / 2, eoq)) / lam  # that Model 3 takes
if len(reactive_turning_days) != 4 or (np.diff([0, *reactive_turning_days, T]) <= 0).any():
    raise ValueError(
        f"reactive_turning_days is {reactive_turning_days}; give four days in rising order, "
        f"between 0 and reactive_horizon, which is {T:g}."
    )
for name, lowest, highest in [
    ("reactive_horizon", 2 * eoq / lam, 200 * eoq / lam),  # from 2 to 200 cycles of the EOQ
    ("reactive_lead_time", 0.01, T),
    ("reactive_demand_spread", 0.01, 1),
    ("reactive_backorder_cost", cheapest_backorder, np.inf),
    ("reactive_calm_mean", eoq / 5, np.inf),
    ("reactive_worst_mean", eoq / 5, np.inf),
    ("reactive_calm_sd", reactive_calm_mean / 1000, 2 * reactive_calm_mean),
    ("reactive_worst_sd", reactive_worst_mean / 1000, 2 * reactive_worst_mean),
    ("reactive_memory", 1, np.inf),
    ("reactive_paths", 100, 100_000),
]:
    if not lowest <= (value := run.parameters[name]) <= highest:
        raise ValueError(f"{name} is {value:g}; give a value from {lowest:g} to {highest:g}.")

# %% [markdown]
# ## One reaction by hand
#
# Go back to the clinic of Model 2, with steady demand, $\lambda = 12$, $A = 60$ and $h = 0.1$. It
# orders its EOQ of 120 kits, for 12 dollars a day. Then its supplier's capacity becomes uniform
# between 0 and 180, so that $P(x > u) = 1 - u/180$. An order brings $z = \min(Q, x)$, and
#
# $$E[z] = \int_0^Q P(x > u)\,du = Q - \frac{Q^2}{360}, \qquad E[z^2] = \int_0^Q 2u\,P(x > u)\,du = Q^2 - \frac{Q^3}{270}.$$
#
# A day costs $(2A\lambda + h\,E[z^2])/(2E[z])$.
#
# | The clinic | $Q$ | $E[z]$ | $E[z^2]$ | Dollars a day |
# |---|---|---|---|---|
# | does not react | 120 | 80.0 | 8000 | 14.00 |
# | follows Guideline 3, "order more", by a tenth | 132 | 83.6 | 8906 | 13.94 |
# | solves Model 2 again | 139.3 | 85.4 | 9393 | 13.93 |
#
# The disruption adds 2 dollars a day, and the best reaction wins back 7 cents. A rough step in the
# right direction wins most of those, because a cost curve is flat near its minimum. We now ask
# whether that holds through a whole pandemic, with random demand and a harsher disruption.

# %%
clinic = Problem(demand_rate=12, order_cost=60, holding_cost=0.1, capacity=stats.uniform(0, 180))
assert np.allclose(evaluate(clinic, [120, 132, 139.3]).cost, [14.00, 13.94, 13.93], atol=0.005)
assert np.allclose(solve(clinic).order_quantity, 139.3, atol=0.05)

# %% [markdown]
# ## The story
#
# In §6, infections rise and then fall. As they rise, the mean $\mu$ of capacity falls and its
# standard deviation $\sigma$ grows. Later both recover. The paper gives no numbers for this story,
# so ours are synthetic. We use a gamma distribution, which stays above zero however large
# $\sigma$ is.


# %%
def mean_and_sd(day):
    """μ and σ on a day, or on each of an array of days."""
    severity = np.interp(day, reactive_turning_days, [0, 1, 1, 0])
    mean = reactive_calm_mean + severity * (reactive_worst_mean - reactive_calm_mean)
    return mean, reactive_calm_sd + severity * (reactive_worst_sd - reactive_calm_sd)


def capacity_on(day):
    return from_moments("gamma", *mean_and_sd(day))


# %% [markdown]
# For every day of the story, we solve Model 4 as though that day's supplier would last for ever.

# %%
demand = stats.uniform(lam * reactive_lead_time - width / 2, width)  # during the lead time
lowest_demand, highest_demand = demand.support()
ample = Problem(
    demand_rate=lam, order_cost=A, holding_cost=h, backorder_cost=pi, lead_time_demand=demand
)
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
# ## The loop
#
# In each cycle the buyer chooses $Q$ and $R$, and receives $z = \min(Q, x)$. We keep the paper's
# accounts, from §5.2. The cycle lasts $z/\lambda$ days, and costs
#
# $$A + \pi b(R) + h\,\frac{z}{\lambda}\left(\frac{z}{2} + R - \lambda\tau\right).$$
#
# Here $b(R)$ is the mean number of backorders in a cycle. Since that is already a mean over demand,
# we need to draw only the capacities. Like the paper's §5.2, these accounts give a cycle one
# reorder point, and leave out the small cost or saving of moving to the next one.


# %%
def loss(R):
    """b(R) = E(D − R)⁺ for our uniform demand."""
    return np.clip(highest_demand - R, 0, width) ** 2 / (2 * width) + np.maximum(
        lowest_demand - R, 0
    )


def cycle_cost(z, R):
    return A + pi * loss(R) + h * z / lam * (z / 2 + R - lam * reactive_lead_time)


# %% [markdown]
# A *buyer* is a function that is given the past cycles and today's date, and returns $Q$ and $R$.
# We run many paths at once, so each of these is an array.
#
# Two things keep the comparison fair. Every buyer has the same luck: on a given path, the $n$-th
# order meets the same quantile of that day's capacity. And since the last cycle runs past the
# horizon, we take the extra days off again at the calm cost a day.

# %%
Cycle = namedtuple("Cycle", ["day", "Q", "R", "z"])


def live_through(buyer, rng, paths=None, capacity_on=capacity_on):
    """The cost over the horizon on each path, and the list of cycles."""
    rng, paths = np.random.default_rng(rng), paths or reactive_paths
    day, cost, past = np.zeros(paths), np.zeros(paths), []
    while (going := day < T).any():
        Q, R = buyer(past, day)
        z = np.minimum(Q, capacity_on(day).ppf(rng.random(paths)))
        past.append(Cycle(day, Q, R, z))
        cost += going * cycle_cost(z, R)
        day = day + going * z / lam
    return cost - calm_cost * (day - T), past


# %% [markdown]
# First we test the loop. If the worst supplier lasts for ever, a fixed policy should cost what
# Model 4 says: its mean cost of a cycle, over its mean length.

# %%
worst_day = reactive_turning_days[1]
worst = replace(ample, capacity=capacity_on(worst_day))
_, cycles = live_through(lambda past, day: (calm_Q, calm_R), seed, 2000, lambda _: worst.capacity)
z = np.concatenate([cycle.z for cycle in cycles])
simulated = cycle_cost(z, calm_R).mean() / (z.mean() / lam)
expected = evaluate(worst, calm_Q, calm_R).cost
print(f"Simulated: {simulated:.2f} dollars a day. Model 4: {expected:.2f}.")
assert np.allclose(simulated, expected, rtol=0.03)

# %% [markdown]
# ## Three buyers with the same knowledge
#
# All three start with the best policy for calm times. During each cycle, they learn the true $\mu$
# and $\sigma$ that its order met. None of them knows what comes next.
#
# The first never reacts. The second solves Model 4 again in each cycle, for the supplier that they
# saw last. We have those solutions already, and only need to look them up.


# %%
def never_reacts(past, day):
    return calm_Q, calm_R


def policy_for(day):
    return np.interp(day, days, steady.order_quantity), np.interp(day, days, steady.reorder_point)


def solves_again(past, day):
    return policy_for(past[-1].day if past else 0)


# %% [markdown]
# The third solves nothing, and follows only the directions of the guidelines. The paper offers them
# for a buyer who has no time to run its algorithms.
#
# - By Guideline 1, $Q$ and $R$ both move the same way as $\sigma$.
# - By Guideline 2, $R$ moves the opposite way to $\mu$.
# - By Guideline 3, neither goes below its value for ample capacity, which Model 3 gives.
#
# That is our simplification. Guideline 1 speaks of raising $Q$ when $\mu$ is small, and of lowering
# it when $\mu$ is large. Guideline 3 excepts a capacity whose mean and spread are small beside those
# of demand. Our buyer ignores both conditions.
#
# The guidelines do not say how far. This buyer takes one step of a fixed size in each cycle that
# showed a change. The step in $Q$ is a share of $Q$, and the step in $R$ is a share of the range of
# lead-time demand.

# %%
unlimited = models.model_3(ample)


def follows_directions(Q_step, R_step):
    def buyer(past, day):
        if len(past) < 2:
            return calm_Q, calm_R
        change = np.subtract(mean_and_sd(past[-1].day), mean_and_sd(past[-2].day))
        mean_moved, sd_moved = np.sign(change)
        Q = past[-1].Q * (1 + Q_step) ** sd_moved
        R = past[-1].R + R_step * width * np.sign(sd_moved - mean_moved)
        R = np.clip(R, unlimited.reorder_point, highest_demand)
        return np.maximum(Q, unlimited.order_quantity), R

    return buyer


# %% [markdown]
# To give the guidelines their best chance, we try many steps on separate luck, and keep the best
# pair. A real buyer could not rehearse the pandemic, so the table also shows what a poor guess
# costs. Each entry is the cost above that of never reacting, in per cent.

# %%
steps = list(product([0, 0.02, 0.05, 0.1, 0.2, 0.4], [0, 0.005, 0.01, 0.02, 0.05]))
rehearsal = {
    pair: live_through(follows_directions(*pair), seed + 1, paths=200)[0].mean() for pair in steps
}
best_steps = min(rehearsal, key=rehearsal.get)
print(f"The best steps are {best_steps[0]:.1%} in Q and {best_steps[1]:.1%} in R.")
trials = pd.Series(rehearsal).rename_axis(["step in Q", "step in R"]).unstack()
(100 * (trials / rehearsal[0, 0] - 1)).round(1)

# %% [markdown]
# Now for the comparison. We take each buyer's saving path by path, against the buyer who never
# reacts. Much of the luck cancels in that difference, which makes its standard error small.

# %%
buyers = {
    "never reacts": never_reacts,
    "follows directions": follows_directions(*best_steps),
    "solves again": solves_again,
}
lived = {name: live_through(buyer, seed) for name, buyer in buyers.items()}


def savings():
    costs = pd.DataFrame({name: cost for name, (cost, _) in lived.items()})
    saved = costs.rsub(costs["never reacts"], axis=0)
    table = {"cost": costs.mean(), "saving": saved.mean(), "standard error": saved.sem()}
    return pd.DataFrame(table).assign(percent=100 * saved.mean() / costs["never reacts"].mean())


savings().round(1)

# %%
added = lived["never reacts"][0].mean() - calm_cost * T
gap = lived["follows directions"][0] - lived["solves again"][0]
run.record(disruption_cost=added)
print(f"The disruption adds {added:,.0f} dollars to a calm horizon's {calm_cost * T:,.0f}.")
print(f"Solving again saves {gap.mean():.1f} dollars more than following directions does,")
print(f"with a standard error of {stats.sem(gap):.1f}.")

# %% [markdown]
# Set the savings beside what the disruption adds. When the supplier is the limit, most orders bring
# all that there is, and asking for more changes only the few lucky ones. No reaction can buy back
# the missing capacity. A saving can even be negative, if cycles are so long that the buyer reacts to
# a supplier who has already changed again.
#
# How much of the saving comes from reacting? The buyer who never reacts was unprepared, too. So we
# let one rehearse the story, as we did for the steps, and then keep a single policy throughout. The
# choices lie between the calm policy and the one for the worst day.


# %%
def keeps(Q, R):
    return lambda past, day: (Q, R)


between = np.linspace((calm_Q, calm_R), policy_for(worst_day), 6)
fixed_Q, fixed_R = min(
    product(*between.T), key=lambda pair: live_through(keeps(*pair), seed + 1, paths=200)[0].mean()
)
print(f"The best fixed policy in rehearsal is Q = {fixed_Q:.1f} and R = {fixed_R:.1f}.")
lived["prepares once"] = live_through(keeps(fixed_Q, fixed_R), seed)
savings().round(1)

# %% [markdown]
# This buyer's saving needs no watching. Only what the others save beyond it is out of a fixed
# policy's reach.
#
# ## What would foresight add?
#
# Now take a buyer who knows the whole course of $\mu$ and $\sigma$, though not the capacities that
# will be drawn. Let $V(t)$ be the lowest expected cost from an order on day $t$ to the end. An
# order that brings $z$ moves the next one to $t + z/\lambda$, so the Bellman equation is
#
# $$V(t) = \min_{Q, R}\; E\bigl[\text{cost of the cycle} + V(t + z/\lambda)\bigr].$$
#
# $R$ has no effect on the next date. So for each $Q$, the best $R$ meets Model 4's target stockout
# probability, $hE[z]/(\pi\lambda)$.


# %%
def reorder_point(mean_delivery):
    return highest_demand - width * np.minimum(h * mean_delivery / (pi * lam), 1)


# %% [markdown]
# We count deliveries in small lots, and time in the days that one lot lasts. The $k$-th lot of an
# order comes if capacity reaches its middle. As in Model 2, the mean of any function of $z$ is then
# a running sum: each lot's addition to the function, times the probability that the lot comes.

# %%
lot = eoq / 40
sizes = lot * np.arange(1, 8 * steady.order_quantity.max() / lot)  # the orders to choose from
dates = np.arange(0, T, lot / lam)
comes = capacity_on(dates[:, None]).sf(sizes - lot / 2)  # a row for each date


def mean_of(values, comes):
    """E f(z) for each order size, given f at each size, and f(0) = 0."""
    return np.cumsum(np.diff(values, prepend=0) * comes)


# %% [markdown]
# We work backwards from the horizon. Let $p$ be the probability that the first lot comes. If it does
# not, no time passes, and the buyer is still at $V(t)$. So the equation has the form
# $V(t) = C + (1 - p)V(t)$, where $C$ holds the cost of the cycle and the terms for later dates. That
# gives $V(t) = C/p$.

# %%
V = -calm_cost * (lot / lam * np.arange(dates.size + sizes.size) - T)  # right past the horizon
plan = np.zeros((2, dates.size))
for t in reversed(range(dates.size)):
    delivery = mean_of(sizes, comes[t])
    R = reorder_point(delivery)
    now = A + pi * loss(R) + h / lam * delivery * (R - lam * reactive_lead_time)
    later = mean_of(h * sizes**2 / (2 * lam) + V[t + 1 : t + 1 + sizes.size], comes[t])
    best = np.argmin(now + later)
    V[t], plan[:, t] = (now + later)[best] / comes[t, 0], (sizes[best], R[best])


def foresees(past, day):
    return np.interp(day, dates, plan[0]), np.interp(day, dates, plan[1])


# %% [markdown]
# The loop shares none of that arithmetic, so it can check $V(0)$. We also add a buyer who knows
# today's supplier but not tomorrow's. That separates the value of fresh news from the value of
# foresight.

# %%
lived["knows today"] = live_through(lambda past, day: policy_for(day), seed)
lived["foresees"] = live_through(foresees, seed)
paid = lived["foresees"][0]
print(f"V(0) = {V[0]:,.0f}. Simulated: {paid.mean():,.0f}, standard error {stats.sem(paid):.0f}.")
assert abs(paid.mean() - V[0]) < 5 * stats.sem(paid) + 0.01 * V[0]  # the lots are a little coarse
savings().round(1)

# %% [markdown]
# Foresight adds little while the supplier changes slowly, because the last cycle is then a good
# guide to the next. It adds more when the fall is sudden. To see that, make the second of
# `reactive_turning_days` one day later than the first, and run the notebook again.
#
# All of our buyers wait for the reorder point. One who may also place extra orders to build up
# stock could gain more, and is the subject of [notebook 16](16_pandemic_waves.ipynb).
#
# ## A buyer who knows nothing of capacity
#
# So far we have told the buyers $\mu$ and $\sigma$. A real buyer sees only deliveries, and a full
# delivery does not even show the capacity. Can they do without its distribution?
#
# In Model 2, the cost a day at the best order is $hQ^*$. Read that backwards, as a rule:
#
# $$\text{next } Q = \frac{\text{cost so far}}{h \times \text{days so far}}.$$
#
# Say that the clinic receives 120 kits, and then only 40. The two cycles cost $120 + 66.67$ dollars,
# and last $10 + 3.33$ days. That is 14 dollars a day, so the next order is 140.
#
# Why should this work? No order costs less than $hQ^*$ a day, so with exact means the rule never
# goes below $Q^*$. It is also Newton's method for Model 2's first-order condition,
# $G(Q) = 2Q\,E[z] - E[z^2] - 2A\lambda/h = 0$. The derivative is $G'(Q) = 2E[z]$, so Newton's step
# leads to
#
# $$Q - \frac{G(Q)}{G'(Q)} = \frac{2A\lambda/h + E[z^2]}{2E[z]},$$
#
# which is the cost a day over $h$. The buyer has only a sample, though, so we test it with steady
# suppliers, starting from the EOQ.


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


assert np.allclose(learn([500, 40], 12, 60, 0.1), [120, 140])

# %% [markdown]
# For three suppliers, the table gives the mean cost of the order reached, in per cent above the
# lowest, with its standard error. The rival that needs no knowledge either is the EOQ.

# %%
suppliers = {
    "the story's worst": worst.capacity,
    "exponential, with the EOQ as its mean": stats.expon(scale=eoq),
    "all or nothing, half the time": stats.rv_discrete(values=([0, int(1e4 * eoq)], [0.5, 0.5]))(),
}
learned = {}
for name, supplier in suppliers.items():
    problem = Problem(demand_rate=lam, order_cost=A, holding_cost=h, capacity=supplier)
    reached = learn(supplier.rvs((100, 2000), random_state=np.random.default_rng(seed)), lam, A, h)
    learned[name] = {"EOQ": f"{100 * (evaluate(problem, eoq).cost / solve(problem).cost - 1):.3f}"}
    for count in 5, 10, 30, 100:
        excess = 100 * (evaluate(problem, reached[count - 1]).cost / solve(problem).cost - 1)
        learned[name][f"after {count} orders"] = f"{excess.mean():.3f} ± {stats.sem(excess):.3f}"
pd.DataFrame(learned).T

# %% [markdown]
# A few orders are a noisy guide, and may leave the buyer no better off than the EOQ. After that,
# the excess falls roughly as one over the number of orders.
#
# ### The learner in the story
#
# The story needs three changes to the rule. The supplier moves, so the buyer uses only the last few
# cycles. The cost of safety stock does not depend on $Q$, so they leave it out. And they set $R$
# from their own mean delivery. They know demand and the costs, and start from Model 3's policy.


# %%
def learns(past, day):
    if not past:
        return unlimited.order_quantity, unlimited.reorder_point
    z = np.array([cycle.z for cycle in past[-reactive_memory:]])
    R = reorder_point(z.mean(axis=0))
    cost = A + pi * loss(R) + h * z**2 / (2 * lam)
    return cost.sum(axis=0) / (h * z.sum(axis=0) / lam), R


lived["learns"] = live_through(learns, seed)
table = savings()
for name, row in table.iterrows():
    run.record(**{f"{name.replace(' ', '_')}_cost": row["cost"]})
for name, row in table.iloc[1:].iterrows():
    saved = f"{name.replace(' ', '_')}_saving"
    run.record(**{saved: row["saving"], f"{saved}_standard_error": row["standard error"]})
table.round(1)

# %% [markdown]
# Here is what the buyers ask for. Each line is the median, over the paths, of the latest order.


# %%
def median_order(past):
    placed = np.array([cycle.day for cycle in past])
    Q = np.array([np.broadcast_to(cycle.Q, cycle.day.shape) for cycle in past])
    latest = [np.searchsorted(path, days[:-1], "right") - 1 for path in placed.T]
    return np.median(np.take_along_axis(Q.T, np.array(latest), axis=1), axis=0)


styles = {"never reacts": ":", "follows directions": "--", "solves again": "-", "learns": "-."}
figure, axes = plt.subplots(figsize=(10, 5))
axes.axvspan(*reactive_turning_days[1:3], color="0.93", label="the worst")
for name, style in styles.items():
    axes.plot(days[:-1], median_order(lived[name][1]), style, label=name)
axes.plot(days[:-1], median_order(lived["foresees"][1]), "k", linewidth=1.2, label="foresees")
label(axes, "Day", "Latest order $Q$ (kits)", "Who changes their order, and when")
figure.legend(loc="outside lower center", ncols=3)
plt.show()

# %% [markdown]
# An order buys time, and the buyer with foresight asks what that time would otherwise cost. So they
# order more just before the worst, while capacity is still there, and less before a recovery. The learner
# sees a change only through deliveries, and so tends to lag.
#
# ## Summary
#
# - Reactive planning is a loop: order, see the supplier, and change the policy for the next cycle.
# - Compare buyers on the same luck, and set what they save beside what the disruption costs. A
#   reaction cannot replace missing capacity.
# - The guidelines give a direction and no distance. What they save depends on the step that the
#   buyer guesses. Solving again needs no such guess.
# - Foresight is a different kind of knowledge. It lets a buyer order before capacity falls.
# - A buyer who knows nothing of capacity can set $Q$ to their own cost a day, divided by $h$.
#
# ## Further reading
#
# - The paper's §6 tells the story and gives the guidelines. [The claims](09_claims.ipynb) finds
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
# and you have a rough estimate of the saving in the story.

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
# cycle's own cost a day would be ruled by the shortest cycles.


# %% tags=["solution"]
def next_order(deliveries, fade, lam, A, h):
    cost = time = 0
    for z in deliveries:
        cost = fade * cost + A + h * z**2 / (2 * lam)
        time = fade * time + z / lam
    return cost / (h * time)


run.check("20.3", next_order)
