# %% [markdown]
# # 10. When is the paper's policy good enough?
#
# The cost $K$ of [Model 4](06_random_demand_and_capacity.ipynb) is an approximation. This notebook
# goes beyond the paper to work out the exact cost in the long run. **How much does a buyer lose by
# trusting the approximation, and what decides that?**
#
# On the paper's own 576 instances, almost nothing: its policy costs at most 0.022% more than the best
# one. It can lose a great deal if shortages are large beside deliveries, or if backorders are cheap.
# All of this is for the long run, and for a buyer who learns at once how much each order will bring.
#
# **You need** Model 4, and the idea of a weighted average.
#
# **You will be able to** compute the exact cost and fill rate of any $(Q, R)$ policy, check them
# with a simulation of your own, tell when the paper's policy is safe to use, and plan for a
# service target.

# %% tags=["parameters"]
exact_demand_rate = 1000.0  # λ, units a year
exact_order_cost = 200.0  # A, dollars an order
exact_holding_cost = 5.0  # h, dollars a unit a year
exact_backorder_cost = 5.0  # π, dollars for each unit backordered
exact_demand_mean = 1000.0  # of lead-time demand, units
exact_demand_sd = 500.0
exact_capacity_mean = 200.0  # units an order
exact_capacity_variation = 0.5  # standard deviation over mean
# Capacity and demand both come from this family.
exact_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
seed = 10
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from collections import deque
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import minimize

from swabkit import Problem, evaluate, from_moments, models, simulate, solve, solve_service_level
from swablab.notebook import start
from swablab.paper import study_problem

run = start("10_exact_cost", globals())

# %% [markdown] tags=["slide"]
# ## Where the approximation goes wrong
#
# Take the clinic again. It uses $\lambda = 12$ kits a day, and its lead time is $\tau = 5$ days.
# Its lead-time demand $D$ is uniform between 30 and 90 kits, so the mean is $\lambda\tau = 60$.
# Give it a reorder point of $R = 66$, and tiny deliveries of 6 kits.
#
# Demand exceeds 66 with probability 0.4, and then by 12 kits on average. So the loss function is
# $b(66) = 0.4 \times 12 = 4.8$. The paper's cost charges for 4.8 backorders in every cycle of 6 kits, as
# if 80% of demand were backordered. That cannot be right, since the clinic runs short at most 40% of
# the time.

# %% [markdown] tags=["slide-more"]
# The trouble is that $b(R)$ counts all the backorders that stand when a delivery arrives. Six kits
# cannot clear twelve backorders, so those that remain are counted again in the next cycle.

# %% [markdown] tags=["slide"]
# ## The exact cost, in three steps
#
# To count each backorder once, we stop counting by cycles. We ask instead how much stock the clinic has
# at a random moment.
#
# ### Step 1: the inventory position
#
# The *inventory position* is the stock on hand and on order, less backorders. We assume that the buyer
# *learns the shortfall on ordering*, and orders again at once if nothing is coming. Then each order
# lifts the position from $R$ to $R + z$, where $z$ is the delivery. Demand wears it down to $R$ again.

# %% [markdown] tags=["slide"]
# Write the position as $R + U$. What is the distribution of $U$? Suppose that deliveries are 60 or 120
# kits, with equal probability. Every cycle passes through the values of $U$ from 60 down to 0, but only
# half of the cycles pass through those from 120 down to 60. So the low values are twice as likely.
#
# In general, a cycle passes through $U = u$ only if its delivery is larger than $u$. So the density of
# $U$ is proportional to $P(z > u)$. The integral of $P(z > u)$ is $E[z]$, so the density is
#
# $$\frac{P(z > u)}{E[z]}, \qquad 0 \le u \le Q.$$
#
# This is called the *equilibrium distribution* of $z$. With ample capacity it is uniform.

# %% [markdown] tags=["slide"]
# ### Step 2: net stock
#
# *Net stock* is the stock on hand less backorders. Look one lead time ahead. By then, everything that
# is on order today has arrived, and nothing that was ordered later has. Meanwhile a demand $D$ has
# come. So net stock is then $R + U - D$, however many orders were on their way.
#
# We assume that $D$ is independent of $U$, and that demand comes in amounts that are small beside $Q$.

# %% [markdown] tags=["slide"]
# ### Step 3: the costs
#
# - **Ordering.** The clinic places $\lambda/E[z]$ orders a day, at $A$ each.
# - **Holding.** It pays $h$ a day for each kit on hand. The stock on hand is $(R + U - D)^+$, which
#   means the net stock if that is positive, and zero otherwise.
# - **Backorders.** It pays $\pi$ for each patient who comes while net stock is negative. That is a
#   share $P(D > R + U)$ of the $\lambda$ patients a day.
#
# So the exact cost per day is
#
# $$C = \frac{\lambda A}{E[z]} + h\,E\,(R + U - D)^+ + \pi\lambda\,P(D > R + U). \tag{A}$$

# %% [markdown] tags=["slide"]
# The *fill rate*, the share of demand that is served at once, is $1 - P(D > R + U)$.
#
# Go back to the deliveries of 6 kits. The position is uniform between 66 and 72. Demand exceeds it
# with a probability that runs evenly from $24/60$ down to $18/60$, and so averages $21/60$. So 35%
# of demand is backordered, and not 80%.

# %% [markdown]
# Now we compute Eq. (A) for the clinic's usual supplier, whose capacity is uniform from 0 to 180 kits.
# We put $U$ on a fine grid, with $P(z > u)$ as the weights. We put $D$ on a grid of equally likely
# values, which SciPy's `ppf` gives: it turns a probability into a quantile.

# %%
lam, A, h, pi = 12, 60, 0.1, 5
capacity, demand = stats.uniform(0, 180), stats.uniform(30, 60)
midpoints = (np.arange(500) + 0.5) / 500  # evenly spread between 0 and 1


def exact_cost_per_day(Q, R):
    u = Q * midpoints
    weights = capacity.sf(u)  # P(z > u), since u is below Q
    mean_delivery = Q * weights.mean()
    net_stock = R + u[:, None] - demand.ppf(midpoints)  # a row for each u, a column for each D
    on_hand = np.average(np.maximum(net_stock, 0).mean(axis=1), weights=weights)
    backordered = np.average(demand.sf(R + u), weights=weights)
    return lam * A / mean_delivery + h * on_hand + pi * lam * backordered


# %%
clinic = Problem(
    demand_rate=lam,
    order_cost=A,
    holding_cost=h,
    backorder_cost=pi,
    capacity=capacity,
    lead_time_demand=demand,
)
for Q, R in (120, 78), (6, 66):
    exact, approximate = exact_cost_per_day(Q, R), models.total_cost(clinic, Q, R)
    assert np.allclose(exact, evaluate(clinic, Q, R, "exact").cost, rtol=1e-4)
    print(f"Q = {Q:3}, R = {R}: exact {exact:6.2f}, the paper's {approximate:6.2f}")

# %% [markdown]
# For a sensible policy the two costs all but agree, and for tiny deliveries they do not. A
# general-purpose minimiser now gives the exact optimum. `solve` with `method="exact"` does the
# same job, with more care for awkward distributions.

# %%
found = minimize(lambda policy: exact_cost_per_day(*policy), x0=[120, 78], method="Nelder-Mead")
assert np.allclose(found.fun, solve(clinic, method="exact").cost, rtol=1e-4)
clinic_policy = models.model_4(clinic)
print("The exact optimum:  Q = {:.0f}, R = {:.0f}".format(*found.x))
print(
    f"The paper's policy: Q = {clinic_policy.order_quantity:.0f}, R = {clinic_policy.reorder_point:.0f}"
)

# %% [markdown] tags=["slide"]
# ## A check with Poisson demand
#
# A derivation can be wrong, so we test it with a simulation that uses no formula. Patients arrive
# one at a time, at random, 12 a day on average. Demand over a 5-day lead time then has a Poisson
# distribution with a mean of 60. The simulation moves from one patient to the next, and takes in
# any delivery that has arrived in between.


# %%
def simulated_cost_per_day(Q, R, capacity, lead_time, rng, patients=300_000):
    stock = position = R + Q
    on_their_way = deque()  # (time of arrival, kits), the earliest first
    capacities = iter(capacity.rvs(patients, random_state=rng).tolist())
    now = cost = 0
    for patient_time in np.cumsum(rng.exponential(1 / lam, patients)).tolist():
        # Take in the deliveries that come before this patient.
        while on_their_way and on_their_way[0][0] < patient_time:
            arrival, kits = on_their_way.popleft()
            cost += h * max(stock, 0) * (arrival - now)
            now = arrival
            stock += kits

        # Serve the patient, or backorder their kit.
        cost += h * max(stock, 0) * (patient_time - now)
        now = patient_time
        if stock <= 0:
            cost += pi
        stock -= 1
        position -= 1

        # Order until the position is above R.
        while position <= R:
            kits = min(Q, next(capacities))  # the buyer learns this on ordering
            on_their_way.append((now + lead_time, kits))
            position += kits
            cost += A
    return cost / now


# %% [markdown] tags=["slide"]
# To make it a hard test, we give the clinic a small supplier, who sends from 0 to 10 kits. A dozen
# orders are then on their way at any time.

# %% tags=["slide-more"]
small = stats.randint(0, 11)
strained = replace(clinic, capacity=small, lead_time_demand=stats.poisson(60))
rng = np.random.default_rng(seed)
poisson_simulated = simulated_cost_per_day(10, 60, small, lead_time=5, rng=rng)
poisson_exact = evaluate(strained, 10, 60, method="exact").cost
assert np.allclose(poisson_simulated, poisson_exact, rtol=0.02)
print(f"Simulated: {poisson_simulated:.1f}. Exact: {poisson_exact:.1f}.")
print(f"The paper's cost: {evaluate(strained, 10, 60).cost:.1f}.")

# %% [markdown] tags=["slide-more"]
# The simulation sides with the exact cost.
#
# ## The paper's own instances
#
# A wrong cost matters only if it leads to a worse policy. So we price the paper's policy exactly,
# and ask how much dearer it is than the exact optimum. Call that the *excess cost*. We start with
# the 576 instances of [the paper's numerical study](07_numerical_study.ipynb), with uniform
# distributions. As in that notebook, a year's demand serves as lead-time demand. That is a harder
# test than the paper's two days, because it makes the shortages larger.


# %% tags=["slide-more"]
def excess_cost(problem, policy):
    paid = evaluate(problem, policy.order_quantity, policy.reorder_point, method="exact").cost
    return paid / solve(problem, method="exact").cost - 1


instances = study_problem()
study_excess = excess_cost(instances, models.model_4(instances))
print(f"The largest excess cost in {study_excess.size} instances is {study_excess.max():.3%}.")

# %% [markdown] tags=["slide-more"]
# On the authors' own instances, the approximation is excellent. The cases that follow are ours.
#
# ## What governs the error?
#
# A backorder is counted twice when a delivery is too small to clear it. So we compare the size of a
# shortage with the size of a delivery, and call the result the *shortage ratio*:
#
# $$\text{shortage ratio} = \frac{\text{mean shortage when there is a stockout}}{\text{mean delivery}} = \frac{b(R)/P(D > R)}{E[z]}.$$


# %%
def shortage_ratio(policy):
    stockout_probability = 1 - policy.cycle_service
    return policy.backorders / stockout_probability / policy.expected_delivery


# %% [markdown]
# We keep the costs of the paper's numerical study, where the unit of time is the year. A
# backorder costs ten years' holding, so nobody could call it cheap. Lead-time demand has a mean of
# 1,000, and capacity is exponential.

# %%
study = Problem(demand_rate=1000, order_cost=200, holding_cost=5, backorder_cost=50)
for family, sd, mean_capacity in ("gamma", 100, 300), ("gamma", 500, 100), ("lognormal", 1000, 100):
    case = replace(
        study,
        capacity=stats.expon(scale=mean_capacity),
        lead_time_demand=from_moments(family, 1000, sd),
    )
    policy = models.model_4(case)
    print(f"{family} demand with sd {sd}, mean capacity {mean_capacity}:")
    ratio, extra = shortage_ratio(policy), excess_cost(case, policy)
    print(f"  shortage ratio {ratio:.1f}, excess cost {extra:.1%}")

# %% [markdown]
# The excess cost grows with the ratio, and it can be large. The figure repeats the experiment for
# many suppliers and many spreads of demand. The left panel is a map for gamma demand. The right panel
# adds two more families, and plots every case against its shortage ratio, up to an excess of 50%.

# %%
mean_capacities, sds = np.geomspace(25, 1600, 9), np.geomspace(50, 1000, 9)
excess, ratios = {}, {}
for family in "gamma", "exponential", "lognormal":
    cases = replace(
        study,
        capacity=stats.expon(scale=mean_capacities),
        lead_time_demand=from_moments(family, 1000, sds[:, None]),
    )
    policies = models.model_4(cases)
    excess[family] = 100 * excess_cost(cases, policies)
    ratios[family] = shortage_ratio(policies)

# %% tags=["slide"]
figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.8))
bands = {"levels": np.log([1e-9, 1, 5, 1e3]), "colors": ["#F2F2F2", "#F6C9A0", "#D55E00"]}
left.contourf(mean_capacities, sds, np.log(excess["gamma"].clip(1e-8)), **bands)
for x, y, text in (400, 110, "under 1%"), (150, 235, "1% to 5%"), (50, 600, "over 5%"):
    left.text(x, y, text, ha="center", weight="bold")
left.set(xscale="log", yscale="log", xlabel="Mean capacity (units)")
left.set(ylabel="Sd of lead-time demand (units)", title="Wide demand and a small supplier")
left.set_yticks([50, 100, 200, 500, 1000])
left.minorticks_off()
left.grid(False)
names = ["gamma", "shifted exponential", "lognormal"]
for family, name, mark in zip(excess, names, "o^s", strict=True):
    right.semilogx(ratios[family].ravel(), excess[family].ravel(), mark, ms=4, label=name)
right.axhline(5, color="0.3", linestyle="--", linewidth=1, label="5%")
right.set(xlabel="Shortage ratio", ylabel="Excess cost (%)", ylim=(-2, 50))
right.set_title("Here the excess sets in near a ratio of 1")
right.legend(loc="upper left")
for axis in left.xaxis, left.yaxis, right.xaxis:
    axis.set_major_formatter("{x:,g}")
run.save_figure(figure, "extra_cost_map")

# %% [markdown]
# In these cases the paper's policy is nearly optimal while a typical shortage is well under one
# delivery. Beyond that, double counting makes backorders look too dear, and the policy holds too
# much safety stock.

# %% [markdown] tags=["slide"]
# ## A small shortage ratio is not enough
#
# The paper's policy can also fail when backorders are cheap. Give the clinic a nearly steady demand,
# and an erratic supplier who sends nothing three times in four. Then lower the backorder cost.

# %% tags=["slide-more"]
erratic = replace(
    clinic, backorder_cost=1, capacity=[0, 0, 0, 1000], lead_time_demand=stats.uniform(55, 10)
)
for price in 5, 2, 1:
    case = replace(erratic, backorder_cost=price)
    policy = models.model_4(case)
    ratio, extra = shortage_ratio(policy), excess_cost(case, policy)
    print(f"π = {price}: shortage ratio {ratio:.2f}, excess cost {extra:.1%}")

# %% [markdown] tags=["slide"]
# The ratio is tiny each time, and yet at 1 dollar the excess is large. At that price, backordering
# every patient would cost $\pi\lambda = 12$ dollars a day, and a few more for the orders. Keeping
# stock for them all costs about 24. So the best policy backorders most of the demand.
#
# The paper's cost $K$ hides this. An empty delivery clears no backorders, so $K$ charges for the same
# ones again. With three empty deliveries in four, backorders look four times as dear as they are, and
# the paper's policy goes on serving nearly everyone.

# %% [markdown]
# ## A condition that is enough
#
# Can we be sure that a policy is nearly optimal, without finding the optimum? We can if we have a
# *lower bound*: a cost that no policy can beat. **If our policy costs only a few percent more than the
# bound, then it is within a few percent of the optimum.** We build such a bound for the clinic, where
# the paper's policy has an exact cost of $C = 16.50$ dollars a day.
#
# First, ask what a day costs in holding and backorders when the inventory position is $y$. These are
# the last two terms of Eq. (A), with $y$ in place of $R + U$:
#
# $$g(y) = h\,E\,(y - D)^+ + \pi\lambda\,P(D > y).$$
#
# A low position is dear because of backorders, and a high one because of holding. Let $y_0$ be the
# position at which the backorders alone cost $C$ a day. That is, $P(D > y_0) = C/(\pi\lambda)$.

# %%
C = exact_cost_per_day(clinic_policy.order_quantity, clinic_policy.reorder_point)
y0 = demand.isf(C / (pi * lam))  # isf gives the level that D exceeds with this probability

y = np.linspace(60, 240, 400)
stock_on_hand = np.maximum(y[:, None] - demand.ppf(midpoints), 0).mean(axis=1)
g = h * stock_on_hand + pi * lam * demand.sf(y)

figure, axes = plt.subplots(figsize=(9, 4.4))
axes.axvspan(y[0], y0, color="0.9", label=f"below $y_0$ = {y0:.1f}")
axes.plot(y, g, label="$g(y)$")
axes.plot(y[y >= y0], h * (y[y >= y0] - demand.mean()), "--", label=r"$h\,(y - \lambda\tau)$")
axes.axhline(C, color="0.3", linestyle=":", label=f"our policy's cost, $C$ = {C:.2f}")
axes.set(xlabel="Inventory position $y$ (kits)", ylabel="Dollars a day", xlim=(y[0], y[-1]), ylim=0)
axes.set_title("Below $y_0$ a day costs more than $C$; above it, at least the dashed line")
axes.legend(loc="upper center", ncols=2)
plt.show()

# %% [markdown]
# Now imagine a rival policy that is cheaper than ours. We make its cost lower still, in two steps,
# until it is a cost that we know.
#
# 1. **Leave out its time in the grey band.** A day there costs more than $C$, while the rival's average
#    is below $C$. Leaving out days that are dearer than the average can only lower the average.
# 2. **Charge it only the dashed line for the rest.** The mean stock on hand is at least the mean net
#    stock, $y - \lambda\tau$. So $g(y)$ is at least $h\,(y - \lambda\tau)$.
#
# What is left is a buyer who pays for orders and for holding, and whose position never falls below
# $y_0$. That is the buyer of [Model 2](04_random_capacity.ipynb), with a safety stock of at least
# $y_0 - \lambda\tau$ on top. Step 1 may also have cut a piece off each delivery. That is like
# having a smaller supplier, and in Model 2 a smaller supplier never costs less.
#
# Write $K_2$ for Model 2's lowest cost per day. Then the rival costs at least
#
# $$K_2 + h\,(y_0 - \lambda\tau). \tag{B}$$

# %%
K2 = models.model_2(clinic).cost
bound = K2 + h * (y0 - demand.mean())
print(f"No policy costs less than {K2:.2f} + {bound - K2:.2f} = {bound:.2f} dollars a day.")
print(f"Ours costs {C:.2f}, so its excess cost is at most {C / bound - 1:.1%}.")

# %% [markdown]
# The argument used nothing about the clinic's distributions, so we can make a function of it. It needs
# $C$ to be below $\pi\lambda$, the cost of backordering all demand. Otherwise there is no $y_0$, and no
# guarantee.


# %%
def excess_cost_bound(problem, policy):
    """The most that a policy's excess cost can be, by Eq. (B). The horizon must be 1."""
    C = evaluate(problem, policy.order_quantity, policy.reorder_point, method="exact").cost
    probability = C / (problem.backorder_cost * problem.demand_rate)
    if probability >= 1:
        return np.inf
    safety_stock = problem.lead_time_demand.isf(probability) - problem.lead_time_demand.mean()
    bound = models.model_2(problem).cost + problem.holding_cost * safety_stock
    if bound <= 0:
        return np.inf
    return max(C / bound - 1, 0)


# %%
examples = {
    "The clinic": clinic,
    "With backorders at 50 dollars": replace(clinic, backorder_cost=50),
    "The erratic supplier": erratic,
}
for name, case in examples.items():
    policy = models.model_4(case)
    most, actual = excess_cost_bound(case, policy), excess_cost(case, policy)
    assert actual <= most
    guarantee = f"at most {most:.1%}" if np.isfinite(most) else "no guarantee"
    print(f"{name}: {guarantee}; the excess cost is {actual:.2%}.")

# %% [markdown]
# The bound is cautious, but it never passes a bad policy. It is closest when backorders are dear, and
# when demand varies little beside the size of an order.
#
# `solve` makes this check for you. It tries this bound and a sharper one. If neither shows that the
# excess cost is at most 5%, it finds the exact optimum, and warns if the excess is over 5%. The
# functions in `models` make no such check.
#
# ## Ignoring capacity
#
# A cruder mistake is to take no notice of capacity at all, and use Model 3. Here is what that does
# to the clinic.

# %%
naive = models.model_3(clinic)
paid = exact_cost_per_day(naive.order_quantity, naive.reorder_point)
print(f"Model 3 promises {naive.cost:.2f} dollars a day, and its policy costs {paid:.2f}.")
print(f"The best policy costs {found.fun:.2f}.")

# %% [markdown]
# The policy is only a little worse than the best. But a budget based on Model 3 would be too low,
# because it leaves out the extra orders that short deliveries cause.
#
# ## Your own instance
#
# This section uses the parameters at the top. Their defaults, with a low backorder cost and a
# small supplier, put the approximation under strain.

# %%
problem = Problem(
    demand_rate=exact_demand_rate,
    order_cost=exact_order_cost,
    holding_cost=exact_holding_cost,
    backorder_cost=exact_backorder_cost,
    capacity=from_moments(
        exact_family, exact_capacity_mean, exact_capacity_variation * exact_capacity_mean
    ),
    lead_time_demand=from_moments(exact_family, exact_demand_mean, exact_demand_sd),
    on_error="mark",  # a model without a solution gives NaN, and not an error
)
policies = {"the paper's policy": models.model_4(problem), "exact optimum": solve(problem, "exact")}

# %% [markdown]
# The table gives three costs for each policy: what its own method promises, the exact cost, and the
# result of the package's simulator.
#
# The simulator has to produce a lead-time demand with any distribution that you choose. It does so by
# keeping demand steady, and giving each path its own random lead time, $D/\lambda$. That checks the
# arithmetic of Eq. (A). It is a weaker test than our Poisson simulation, where demand varied from day
# to day.

# %%
rows, results = {}, []
for name, policy in policies.items():
    if not policy.solved or policy.holds_no_stock:
        print(f"{name}: backorders are too cheap for it to hold any stock.")
        continue
    Q, R = policy.order_quantity, policy.reorder_point
    simulated = simulate(problem, policy, paths=40_000, rng=seed).cost
    numbers = [Q, R, policy.cost, evaluate(problem, Q, R, "exact").cost, simulated]
    rows[name] = [f"{value:,.0f}" for value in numbers]
    results.append([name, *numbers[:4]])
headings = ["Q", "R", "promised cost", "exact cost"]
run.save_table(pd.DataFrame(results, columns=["policy", *headings]), "exact_policies")
pd.DataFrame(rows, index=[*headings, "simulated (95% interval)"])

# %% [markdown]
# A $Q$ above the largest capacity simply means "send all that you can".

# %% [markdown] tags=["slide"]
# ## A target instead of a price
#
# Few health planners can put a price on a delayed test, but they can say how rare delays must be.
# There are two usual ways to say it.
#
# - The **fill rate** is the share of demand that is served at once.
# - The **cycle service level** is the share of cycles without any stockout, $P(D \le R)$.

# %% [markdown]
# `solve_service_level` finds the cheapest policy that meets such a target. It also reports the
# *implied* backorder cost: the $\pi$ that would have led to the same reorder point.

# %%
unpriced = replace(problem, backorder_cost=None, on_error="raise")
targets = [0.9, 0.95, 0.99]
by_target = {
    "fill rate": solve_service_level(unpriced, fill_rate=targets),
    "cycle service": solve_service_level(unpriced, cycle_service=targets),
}
rows = {}
for kind, policy in by_target.items():
    for i, target in enumerate(targets):
        rows[f"{kind} {target:.0%}"] = {
            "R": f"{policy.reorder_point[i]:,.0f}",
            "ordering and holding": f"{policy.cost[i]:,.0f}",
            "served at once": f"{policy.fill_rate[i]:.2%}",
            "implied π": f"{policy.implied_backorder_cost[i]:,.1f}",
        }
pd.DataFrame(rows).T

# %% [markdown] tags=["slide-more"]
# The two targets sound alike and are not. The position is at least $R$, so $P(D > R + U)$ is at
# most $P(D > R)$. At the same percentage, the cycle service level is therefore the stricter
# target.

# %% [markdown]
# ## What the exact cost assumes
#
# Our cost is exact for its model, and so is the warning that `solve` gives. Two of the model's
# assumptions matter most. If either fails, the paper's policy can lose much more than 5%, with no
# warning.
#
# - **The buyer goes on for a long time.** If a campaign ends after a few orders, with nothing left over,
#   the last order matters. [Notebook 11](11_true_horizon.ipynb) shows how much.
# - **The buyer learns each shortfall on ordering.** If it shows only on delivery, the buyer counts on
#   stock that never comes. [Notebook 17](17_random_yield.ipynb#When-the-shortfall-shows-only-on-delivery)
#   shows what to do then.

# %% tags=["bookkeeping"]
assert study_excess.max() <= 0.00022  # as the opening and the summary say
run.record(
    poisson_clinic_simulated_cost=poisson_simulated,
    poisson_clinic_exact_cost=poisson_exact,
    largest_study_excess_percent=round(100 * study_excess.max(), 4),
    percent_of_best_cost_map=excess["gamma"][::2, ::2] + 100,
    shortage_ratio_map=ratios["gamma"][::2, ::2],
    erratic_supplier_extra_cost_share=excess_cost(erratic, models.model_4(erratic)),
    paper_promised_cost=policies["the paper's policy"].cost,
    exact_optimum_cost=policies["exact optimum"].cost,
    cost_by_fill_rate_target=by_target["fill rate"].cost,
    cost_by_cycle_service_target=by_target["cycle service"].cost,
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# These results are for the long run, with each shortfall known on ordering.
#
# - The inventory position is $R$ plus a draw from the equilibrium distribution of the delivery.
#   Net stock is that, less lead-time demand, and the exact cost follows.
# - On the paper's own 576 instances, its policy costs at most 0.022% more than the best $(Q, R)$
#   policy.
# - It can lose far more if shortages are large beside the mean delivery, or if backorders are cheap.
#   A lower bound can show that it does not, and `solve` warns of any excess over 5%.
# - A service target implies a backorder cost. Look at that cost before adopting the target.
#
# ## Further reading
#
# - Snyder and Shen (2019), *Fundamentals of Supply Chain Theory*, Chapter 5, has the exact
#   $(r, Q)$ cost for ample capacity, beside its approximations.
# - Zheng (1992), "On properties of stochastic inventory systems", compares the exact optimum with
#   the EOQ. Federgruen and Zheng (1992) give an algorithm for it in whole units.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 10.1: the price of a promise
#
# Take the problem `unpriced`, but with ample capacity (`capacity=None`). A minister raises the
# promised fill rate from 95% to 99.5%. How many dollars a year does that add to ordering and
# holding?

# %% tags=["exercise"]
answer = None
run.check("10.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Solve for both targets in one call, and subtract.

# %% tags=["solution"]
costs = solve_service_level(replace(unpriced, capacity=None), fill_rate=[0.95, 0.995]).cost
print(f"{costs[1] - costs[0]:,.0f} dollars a year")
run.check("10.1", costs[1] - costs[0])

# %% [markdown] tags=["exercise"]
# ### Exercise 10.2: a day's wait or a month's?
#
# The paper charges a late test once, however late it is. Is that fair for an infectious disease?
# Replace $\pi$ by a *waiting cost* $p$, paid for each backorder for as long as it lasts. The last
# term of the exact cost becomes $p\,E\,(D - R - U)^+$.
#
# Differentiate in $R$ to find how the best fill rate depends on $p$ and $h$. Does the supplier
# matter? Check the fill rate for $p = 9h$, as a share.

# %% tags=["exercise"]
answer = None
run.check("10.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** A result loses value with every day, so a waiting cost is arguably the better
# model. One more unit of $R$ costs $h$ while net stock is positive, and saves $p$ while it is
# negative. With a fill rate of $\beta$, these balance when $h\beta = p\,(1 - \beta)$. So
# $\beta = p/(p + h)$, whatever the supplier and the distribution of demand.

# %% tags=["solution"]
for name, supplier in ("ample", None), ("random", capacity):
    waiting = replace(clinic, backorder_cost=None, waiting_cost=9 * h, capacity=supplier)
    print(
        f"With {name} capacity, the clinic serves {solve(waiting, 'exact').fill_rate:.1%} at once."
    )
run.check("10.2", 9 / (9 + 1))

# %% [markdown] tags=["exercise"]
# ### Exercise 10.3: the exact fill rate
#
# Write a function that gives the exact fill rate of a policy. `capacity` and `demand` are SciPy
# distributions. You may use `scipy.integrate.quad`, or a grid of a few hundred points.


# %% tags=["exercise"]
def fill_rate(Q, R, capacity, demand):
    return None  # your code here


run.check("10.3", fill_rate)

# %% [markdown] tags=["solution"]
# **Solution.** Average $P(D > R + u)$ over the equilibrium distribution, and take it from 1.


# %% tags=["solution"]
def fill_rate(Q, R, capacity, demand):
    u = Q * (np.arange(500) + 0.5) / 500
    return 1 - np.average(demand.sf(R + u), weights=capacity.sf(u))


run.check("10.3", fill_rate)
