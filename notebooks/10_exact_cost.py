# %% [markdown]
# # 10. When is the paper's policy good enough?
#
# The cost $K$ of [Model 4](06_random_demand_and_capacity.ipynb) is an approximation. This notebook
# goes beyond the paper to work out the exact cost. **How much does the approximation lose, and
# what decides that?**
#
# On the paper's own 576 instances it loses almost nothing: at most 0.022%, as we will compute.
# With other suppliers and other demand, it can lose a great deal.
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
# Take the clinic again, with lead-time demand $D$ uniform between 30 and 90 kits. Give it a
# reorder point of $R = 66$, and tiny deliveries of 6 kits.
#
# The loss function is $b(66) = 0.4 \times 12 = 4.8$. The paper's cost therefore charges 4.8
# backorders for every 6 kits delivered, as if 80% of demand were backordered. That cannot be
# right. The inventory position is never below 66, and demand exceeds 66 only 40% of the time.
#
# The trouble is that $b(R)$ counts all the backorders that are waiting when a delivery arrives. A
# small delivery does not clear them, so the same ones are counted again in the next cycle.
#
# ## The exact cost, in three steps
#
# **Step 1: the inventory position.** We assume that the buyer *learns the shortfall on ordering*,
# and orders again at once if the position is still at $R$. Then each order lifts the position from
# $R$ to $R + z$, and demand wears it down again.

# %% [markdown] tags=["slide"]
# Write the position as $R + U$. A cycle passes through the level $R + u$ only if its delivery is
# larger than $u$, and it then spends the same time there as at any other level. So the share of
# time spent near $u$ is proportional to $P(z > u)$. These weights add up to $E[z]$, so $U$ has the
# density
#
# $$\frac{P(z > u)}{E[z]}, \qquad 0 \le u \le Q.$$
#
# This is called the *equilibrium distribution* of $z$. With ample capacity it is uniform.

# %% [markdown] tags=["slide"]
# **Step 2: net stock.** One lead time from now, all that is on order today will have arrived, and
# nothing ordered later will have. Meanwhile a demand $D$ will have gone. So net stock is then
# $R + U - D$, however many orders were on their way. We assume that $D$ is independent of $U$, and
# that demand comes in amounts that are small beside $Q$.

# %% [markdown] tags=["slide"]
# **Step 3: the costs.** Holding is paid on positive net stock only. A unit of demand is
# backordered if it arrives while net stock is negative. So the cost per day is
#
# $$\frac{\lambda A}{E[z]} + h\,E\,(R + U - D)^+ + \pi\lambda\,P(D > R + U).$$
#
# The *fill rate*, the share of demand that is served at once, is $1 - P(D > R + U)$.
#
# In our example the position is uniform between 66 and 72. Demand exceeds its midpoint, 69, with
# probability $21/60$. So 35% of demand is backordered, and not 80%.

# %% [markdown]
# To compute these averages, we put $U$ on a fine grid with the weights above, and $D$ on a grid of
# equally likely values. SciPy's `ppf` gives those: it turns a probability into a quantile.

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
    assert np.allclose(exact_cost_per_day(Q, R), evaluate(clinic, Q, R, "exact").cost, rtol=1e-4)
    paper_cost = models.total_cost(clinic, Q, R)
    print(
        f"Q = {Q:3}, R = {R}: exact {exact_cost_per_day(Q, R):6.2f}, the paper's {paper_cost:6.2f}"
    )

# %% [markdown]
# For a sensible policy the two costs all but agree, and for tiny deliveries they do not. A
# general-purpose minimiser now gives the exact optimum. `solve` with `method="exact"` does the
# same job, with more care for awkward distributions.

# %%
found = minimize(lambda policy: exact_cost_per_day(*policy), x0=[120, 78], method="Nelder-Mead")
assert np.allclose(found.fun, solve(clinic, method="exact").cost, rtol=1e-4)
print("The exact optimum:  Q = {:.0f}, R = {:.0f}".format(*found.x))
print(
    f"The paper's policy: Q = {solve(clinic).order_quantity:.0f}, R = {solve(clinic).reorder_point:.0f}"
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
    for patient in np.cumsum(rng.exponential(1 / lam, patients)).tolist():
        while on_their_way and on_their_way[0][0] < patient:
            arrival, kits = on_their_way.popleft()
            cost += h * max(stock, 0) * (arrival - now)
            now, stock = arrival, stock + kits
        cost += h * max(stock, 0) * (patient - now) + (pi if stock <= 0 else 0)
        now, stock, position = patient, stock - 1, position - 1
        while position <= R:
            kits = min(Q, next(capacities))  # the buyer learns this on ordering
            on_their_way.append((now + lead_time, kits))
            position, cost = position + kits, cost + A
    return cost / now


# %% [markdown] tags=["slide"]
# To make it a hard test, we give the clinic a small supplier, who sends from 0 to 10 kits. A dozen
# orders are then on their way at any time.

# %% tags=["slide-more"]
small = stats.randint(0, 11)
strained = replace(clinic, capacity=small, lead_time_demand=stats.poisson(60))
simulated = simulated_cost_per_day(10, 60, small, lead_time=5, rng=np.random.default_rng(seed))
exact = evaluate(strained, 10, 60, method="exact").cost
assert np.allclose(simulated, exact, rtol=0.02)
run.record(poisson=[simulated, exact])
run.record(poisson_clinic_simulated_cost=simulated, poisson_clinic_exact_cost=exact)
print(
    f"Simulated {simulated:.1f}, exact {exact:.1f}, the paper's {evaluate(strained, 10, 60).cost:.1f}"
)

# %% [markdown] tags=["slide-more"]
# The simulation sides with the exact cost.
#
# ## The paper's own instances
#
# A wrong cost matters only if it leads to a worse policy. So we price the paper's policy exactly,
# and ask how much dearer it is than the exact optimum. Call that the *excess cost*. We start with
# the 576 instances of [the paper's numerical study](07_numerical_study.ipynb), as that notebook
# interprets them.


# %% tags=["slide-more"]
def excess_cost(problem, policy):
    paid = evaluate(problem, policy.order_quantity, policy.reorder_point, method="exact").cost
    return paid / solve(problem, method="exact").cost - 1


instances = study_problem()
study_excess = excess_cost(instances, models.model_4(instances))
assert study_excess.max() <= 0.00022
run.record(largest_study_excess_percent=round(100 * study_excess.max(), 4))
print(f"The largest excess cost in {study_excess.size} instances is {study_excess.max():.3%}.")

# %% [markdown] tags=["slide-more"]
# Where the authors used it, the approximation is excellent. The cases that follow are ours.
#
# ## What governs the error?
#
# Backorders are counted twice when a shortage outlasts a delivery. That suggests comparing their
# sizes. We call the result the *shortage ratio*:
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
    print(
        f"  shortage ratio {shortage_ratio(policy):.1f}, excess cost {excess_cost(case, policy):.1%}"
    )

# %% [markdown]
# The excess cost can be large. The figure repeats the experiment for many suppliers and many
# spreads of demand. The left panel is a map for gamma demand. The right panel adds two more
# families, and plots every case against its shortage ratio, up to an excess of 50%.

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
    excess[family], ratios[family] = 100 * excess_cost(cases, policies), shortage_ratio(policies)
run.record(excess=excess["gamma"][::2, ::2] + 100, ratios=ratios["gamma"][::2, ::2])
run.record(percent_of_best_cost_map=excess["gamma"][::2, ::2] + 100)
run.record(shortage_ratio_map=ratios["gamma"][::2, ::2])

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
# The ratio uses the *mean* delivery, which can hide many empty ones. Give the clinic a supplier who
# sends nothing three times in four, a nearly steady demand, and backorders at 1 dollar each.

# %% tags=["slide-more"]
erratic = replace(
    clinic, backorder_cost=1, capacity=[0, 0, 0, 1000], lead_time_demand=stats.uniform(55, 10)
)
policy = models.model_4(erratic)
run.record(erratic_excess=excess_cost(erratic, policy))
run.record(erratic_supplier_extra_cost_share=excess_cost(erratic, policy))
print(
    f"Shortage ratio {shortage_ratio(policy):.2f}, excess cost {excess_cost(erratic, policy):.0%}"
)

# %% [markdown] tags=["slide-more"]
# An empty delivery clears no backorders, so $K$ charges the same ones again for each. Backorders
# look four times as dear as they are. The best policy backorders much of the demand, and the
# paper's policy hardly any.

# %% [markdown]
# ## A condition that is enough
#
# To be sure that a policy is nearly optimal, we need a *lower bound* on the cost of every other.
# Let $C$ be our policy's exact cost per day, and suppose that it is below $\pi\lambda$, the cost of
# backordering all demand. Let $y_0$ be the level that $D$ exceeds with probability
# $C/(\pi\lambda)$.
#
# 1. At an inventory position $y$ below $y_0$, backorders alone cost $\pi\lambda\,P(D > y) \ge C$ a
#    day. Time spent there cannot help a rival policy to get below $C$.
# 2. Above $y_0$, holding costs at least $h\,(y - \lambda\tau)$ a day. That is
#    $h\,(y_0 - \lambda\tau)$, plus the cost of holding $y - y_0$ units.
# 3. Ordering, and holding those $y - y_0$ units, is the problem of
#    [Model 2](04_random_capacity.ipynb). Call its lowest cost per day $K_2$.
#
# So any policy that is cheaper than ours still costs at least
#
# $$K_2 + h\,(y_0 - \lambda\tau).$$
#
# **If $C$ is within a few percent of this bound, the policy is within as much of the optimum.**
# That holds for any distributions. The bound tends to be close when backorders are dear and demand
# varies little beside an order. If $C$ is above $\pi\lambda$, there is no $y_0$ and no guarantee.


# %%
def most_excess(problem, policy):
    """An upper bound on the excess cost, for a horizon of 1."""
    C = evaluate(problem, policy.order_quantity, policy.reorder_point, method="exact").cost
    probability = C / (problem.backorder_cost * problem.demand_rate)
    if probability >= 1:
        return np.inf
    safety_stock = problem.lead_time_demand.isf(probability) - problem.lead_time_demand.mean()
    bound = models.model_2(problem).cost + problem.holding_cost * safety_stock
    return C / min(bound, C) - 1 if bound > 0 else np.inf


# %%
examples = {
    "The clinic": clinic,
    "With backorders at 50 dollars": replace(clinic, backorder_cost=50),
    "The erratic supplier": erratic,
}
for name, case in examples.items():
    policy = models.model_4(case)
    most, actual = most_excess(case, policy), excess_cost(case, policy)
    assert actual <= most
    guarantee = f"at most {most:.1%}" if np.isfinite(most) else "no guarantee"
    print(f"{name}: {guarantee}; the excess cost is {actual:.2%}.")

# %% [markdown]
# The bound is cautious, but it never clears a bad policy. `solve` tries this bound and a sharper
# one. Where neither shows the excess to be at most 5%, it finds the exact optimum, and warns if the
# excess is over 5%. The functions in `models` make no such check.
#
# ## Ignoring capacity
#
# A cruder mistake is to take no notice of capacity at all, and use Model 3. Here is what that does
# to the clinic.

# %%
naive = models.model_3(clinic)
paid = exact_cost_per_day(naive.order_quantity, naive.reorder_point)
print(
    f"Model 3 promises {naive.cost:.2f} a day, and costs {paid:.2f}. The best costs {found.fun:.2f}."
)

# %% [markdown]
# The policy is only a little worse than the best, but its budget is badly wrong, because it leaves
# out all the extra orders.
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
# The table sets what each method promises beside the exact cost, and beside the package's
# simulator. That simulator needs a demand process whose total over a lead time has the given
# distribution. So it runs *steady demand with a random lead time*, drawn once for each path as
# $D/\lambda$. This tests the arithmetic for any distribution. It does not test a day-to-day
# pattern of demand, as our Poisson simulation did.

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
run.record(costs=[policy.cost for policy in policies.values()])
run.record(paper_promised_cost=policies["the paper's policy"].cost)
run.record(exact_optimum_cost=policies["exact optimum"].cost)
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
# backorder cost that would have led to the same reorder point.

# %%
unpriced = replace(problem, backorder_cost=None, on_error="raise")
targets, rows = np.array([0.9, 0.95, 0.99]), {}
for kind in "fill_rate", "cycle_service":
    policy = solve_service_level(unpriced, **{kind: targets})
    run.record(**{kind: policy.cost})
    run.record(**{f"cost_by_{kind}_target": policy.cost})
    for i, target in enumerate(targets):
        rows[f"{kind.replace('_', ' ')} {target:.0%}"] = {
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
#
# ## Summary
#
# - The inventory position is $R$ plus a draw from the equilibrium distribution of the delivery.
#   Net stock is that, less lead-time demand, and the exact cost follows.
# - On the paper's own 576 instances, its policy costs at most 0.022% more than the optimum.
# - It can lose far more if shortages outlast deliveries, if orders often bring nothing, or if
#   backorders are cheap. It is sure to be nearly optimal when its exact cost is close to the lower
#   bound. `solve` warns of any excess over 5%.
# - A service target is a backorder cost in disguise. Look at that cost before adopting the target.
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
