# %% [markdown]
# # 7. The numerical study: what to do when things change (§6)
#
# **The supplier becomes less steady, or larger, or demand becomes harder to predict. Which way
# should the buyer move?** The paper answers in §6. It solves its models for many combinations of
# inputs and draws four guidelines from the results. We rerun that study here, with Tables 3 to 6
# and Figure 5. The paper means its guidelines for *reactive planning*, in which a buyer sees an
# input change and adjusts the next order. [Notebook 20](20_reactive_planning.ipynb) measures what
# that saves.
#
# The unit of time in this notebook is the year. **By default, so is the lead time, although the
# paper states two days.** That makes our reorder points far larger than the printed ones. The
# section "Which lead time?" explains why we chose it.
#
# **You need** [Model 2](04_random_capacity.ipynb) and
# [Model 4](06_random_demand_and_capacity.ipynb).
#
# **You will be able to** solve a grid of instances in one call, and explain which way the best
# policy moves when the supplier or demand changes.

# %% tags=["parameters"]
study_capacity_means = [250.0, 300.0, 350.0, 400.0]  # μ, units an order
study_capacity_sds = [10.0, 30.0, 50.0, 70.0, 90.0, 110.0, 130.0, 150.0, 170.0]  # σ, units
study_demand_means = [1000.0, 1500.0, 2000.0, 2500.0]  # λ, units a year
study_demand_sds = [250.0, 300.0, 400.0, 500.0]  # Σ, of a year's demand
study_order_cost = 200.0  # A, dollars an order
study_holding_cost = 5.0  # h, dollars a unit a year
study_backorder_cost = 50.0  # π, dollars a unit backordered
study_lead_time_days = 2.0  # τ, days
study_horizon = 1.0  # T, years
# Capacity and demand both come from this family.
study_family = "uniform"  # or normal, gamma, lognormal, exponential (shifted to give the spread)
study_lead_time_demand = (
    "yearly"  # yearly: a whole year's distribution; scaled: that distribution times τ
)
study_table_capacity_mean = 300.0  # μ in Tables 3, 5 and 6
study_table_capacity_sd = 10.0  # σ in Table 4
study_table_demand_low = 0.0  # lowest yearly demand in the tables
study_table_demand_high = 2000.0  # highest yearly demand in the tables
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown, display

from swabkit import evaluate, models, solve
from swablab import paper
from swablab.notebook import start

run = start("07_numerical_study", globals())

# %% [markdown] tags=["slide"]
# ## The grid
#
# Four inputs vary: the mean $\mu$ and standard deviation $\sigma$ of the supplier's capacity $x$,
# and the mean $\lambda$ and standard deviation $\Sigma$ of a year's demand. Each combination is an
# *instance*. The order cost $A$, holding cost $h$ and backorder cost $\pi$ stay fixed.
#
# The paper's grid has 576 instances, although its §5.2 speaks of 459. Capacity and demand are both
# uniform. Two of its suppliers, with $\mu = 250$ and $\sigma = 150$ or $170$, then have a range
# that reaches below zero. We count a negative capacity as no delivery.

# %%
study = paper.Study(
    capacity_means=study_capacity_means,
    capacity_sds=study_capacity_sds,
    demand_means=study_demand_means,
    demand_sds=study_demand_sds,
    order_cost=study_order_cost,
    holding_cost=study_holding_cost,
    backorder_cost=study_backorder_cost,
    lead_time=study_lead_time_days / 365,
    horizon=study_horizon,
)

# %% [markdown]
# ## Which lead time? A whole year, or two days
#
# The models need the distribution of $D$, the demand during the lead time $\tau$. The paper states
# a lead time of two days, but it gives only the distribution of a *year's* demand. There are two
# ways to get $D$ from that, and `study_lead_time_demand` chooses between them.
#
# | Choice | $D$ is | So the lead time is | It comes close to the paper's |
# |---|---|---|---|
# | `"yearly"`, the default | a year's demand | **a whole year** | order quantities |
# | `"scaled"` | a year's demand times $\tau$ | `study_lead_time_days` | reorder points |
#
# Scaling multiplies both the mean and the standard deviation by $\tau$, as if demand had one steady
# but unknown rate all year. That is not the assumption of notebooks 5 and 6. There, days were
# independent, and the standard deviation was multiplied by $\sqrt\tau$.
#
# Neither choice gives all the printed values. We chose `"yearly"` because it reproduces the order
# quantities of Table 6. But a buyer who waits a year for each delivery must reorder while a year's
# demand is still in stock or on order. **So the default's reorder points are not for a buyer who
# waits two days**, and nor is its cost of safety stock. Every table of reorder points below says
# which lead time it uses.

# %%
lead_times = {"yearly": "a whole year", "scaled": f"{study_lead_time_days:g} days"}
lead_time_used = lead_times[study_lead_time_demand]
lead_time_note = f"Computed with a lead time of {lead_time_used}. The paper states two days."


def with_lead_time(table):
    """Show a table under a caption that gives its lead time."""
    display(Markdown(f"**{lead_time_note}**"), table)


def reorder_points(inputs, rows=None):
    """The best R of each instance of a study, with a column for each of the two lead times."""
    columns = {}
    for choice, length in lead_times.items():
        problem = paper.study_problem(inputs, family=study_family, lead_time_demand=choice)
        solved = models.model_4(replace(problem, on_error="mark"))
        columns[f"R* with a lead time of {length}"] = solved.reorder_point.ravel()
    return pd.DataFrame(columns, index=rows)


both_lead_times = reorder_points(study)
both_lead_times.agg(["min", "median", "max"]).map("{:,.2f}".format)

# %% [markdown]
# Those are the reorder points of the whole grid under each choice. From here on we use the choice
# in the parameters.
#
# ## The best policy for every instance
#
# The whole grid is one problem whose inputs are arrays, and one call solves it.

# %%
options = {"family": study_family, "lead_time_demand": study_lead_time_demand}
grid = paper.study_problem(study, **options)
best = solve(grid)
print(
    f"Solved {best.cost.size} instances: {' × '.join(map(str, grid.shape))} values of μ, σ, λ, Σ."
)

# %% [markdown]
# A policy orders $Q$ whenever the inventory position falls to the reorder point $R$. The supplier
# delivers $z = \min(Q, x)$. The buyer goes through $N$ cycles, expects $b(R) = E(D - R)^+$
# backorders in each, and pays $K$ in all, leaving purchases aside. Here is the range of each.

# %%
results = {"Q": best.order_quantity, "R": best.reorder_point, "N": best.cycles}
results |= {"b": best.backorders, "K": best.cost}
inputs = study.capacity_means, study.capacity_sds, study.demand_means, study.demand_sds
index = pd.MultiIndex.from_product(inputs, names=["mu", "sigma", "demand_mean", "demand_sd"])
instances = pd.DataFrame({name: values.ravel() for name, values in results.items()}, index=index)
run.save_table(instances.reset_index(), "study_instances")
with_lead_time(instances.agg(["min", "median", "max"]).map("{:,.2f}".format))

# %%
above_capacity = np.count_nonzero(best.above_capacity)
print(f"In {above_capacity} instances, Q* is more than the supplier could ever deliver.")
if too_short := np.count_nonzero(best.cycles < 1):
    print(f"In {too_short}, N is below 1: too short a horizon for the formula. See notebook 11.")

# %% [markdown]
# An order above all capacity amounts to "send all you have". Any order from the largest capacity
# upwards brings the same deliveries at the same cost. In those instances, the $Q^*$ that we report
# is the one that solves Eq. (14).
#
# Averaging over demand shows the main effects of the supplier at a glance.

# %%
averages = instances.groupby(["mu", "sigma"]).mean()
labels = {"Q": "Order quantity Q* (units)", "N": "Cycles N*", "K": "Cost K* (dollars)"}
figure, panels = plt.subplots(1, 3, figsize=(12, 4.4))
for axes, (name, label) in zip(panels, labels.items(), strict=True):
    for i, (mu, line) in enumerate(averages[name].unstack().iterrows()):
        axes.plot(line, marker="os^Dv"[i % 5], label=f"μ = {mu:g}")
    axes.set(xlabel="Capacity's sd, σ (units)", ylabel=label)
figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
point = "Averaged over the grid, a small or unsteady supplier means more orders and more cost"
title = point if run.is_default else "The best policy, averaged over demand"
figure.suptitle(f"{title}\n{lead_time_note}")
run.save_figure(figure, "study_overview")

# %% [markdown]
# ## How to read the tables
#
# Each table varies one input of the supplier, and keeps the rest fixed. The tables have a demand of
# their own, which is not on the grid. The paper gives its lowest and highest value, so we take the
# mean and standard deviation of a uniform distribution between those.

# %%
low, high = study_table_demand_low, study_table_demand_high
line = replace(study, demand_means=[(low + high) / 2], demand_sds=[(high - low) / np.sqrt(12)])
sigma_line = replace(line, capacity_means=[study_table_capacity_mean])
mu_line = replace(line, capacity_sds=[study_table_capacity_sd])
over_sigma = paper.study_problem(sigma_line, **options)
over_mu = paper.study_problem(mu_line, **options)

costs = f"A = {study_order_cost:g}, h = {study_holding_cost:g}, π = {study_backorder_cost:g}"
demand = f"λ = {line.demand_means[0]:,.0f}, Σ = {line.demand_sds[0]:,.0f}"
table_inputs = f"{costs}, {demand}, {study_family} distributions"
print(f"All four tables have {table_inputs}.")
print(f"Tables 3, 5 and 6 vary σ, at μ = {study_table_capacity_mean:g}.")
print(f"Table 4 varies μ, at σ = {study_table_capacity_sd:g}.")

# %% [markdown]
# With the default parameters, the paper's printed values stand beside ours, and the text under each
# table says why they differ. Two values count as equal within one unit in the last printed place or
# 0.01%, whichever is larger. The paper prints $Q$ and $N$ as whole numbers; we do not round them.
# For $N$ this is a loose test, since a printed 3 passes for anything from 2 to 4.
#
# The cost with random demand is shown twice, because its formula has a term $-h\lambda\tau$ for the
# stock that is used during the lead time.
#
# - The column *computed* takes $\lambda\tau$ to be the mean of $D$, as our models do everywhere.
#   Outside the tables, $K$ means this cost.
# - The column *stated τ* puts `study_lead_time_days` into that one term, and leaves $D$ as it is.
#   The printed costs seem to be made that way, so this is the column that we compare with them.
#
# The two differ by an amount that no policy changes, so they have the same best $Q$ and $R$.

# %% [markdown]
# ## Changes in the supplier's capacity (Section 6.1)
#
# The two guidelines of §6.1 are for a supplier whose capacity is already random. They say how to
# react when its standard deviation changes, and when its mean does. We give each guideline in our
# own words.

# %% [markdown] tags=["slide"]
# ### Guideline 1: a less steady supplier
#
# > As $\sigma$ grows, reorder earlier (part 1), which leaves fewer backorders in each of more
# > cycles. Order more, and expect to pay more, whether $\mu$ is large (part 2) or small (part 3).

# %% [markdown]
# Why should a less steady supplier call for a higher $R$? Keep the order fixed for a moment.
#
# 1. A larger $\sigma$ at the same $\mu$ makes low capacities lower and high ones higher, with the
#    same mean. That is called a *mean-preserving spread*. (The mean stays the same only as long as
#    capacity stays above zero.)
# 2. The delivery $\min(Q, x)$ is concave in $x$: a lower capacity cuts it, but a higher one cannot
#    lift it above $Q$.
# 3. So by *Jensen's inequality*, the spread cannot raise the mean delivery $E[z]$, and it usually
#    lowers it.

# %% [markdown] tags=["slide-more"]
# A lower $E[z]$ means more cycles for the same demand. Each cycle is one more occasion to run out,
# which makes safety stock worth more. The reorder point is set to meet the *target stockout
# probability*,
#
# $$P(D > R^*) = \frac{h\,E[z]}{\pi\lambda},$$
#
# so $R^*$, $b(R^*)$ and $N^* = \lambda T / E[z]$ all move with the one number $E[z]$.

# %% [markdown]
# That argument is not a proof, because the buyer also changes $Q$. [Notebook 9](09_claims.ipynb)
# gives a proof, with the conditions that it needs, and tests the guideline on the whole grid.
#
# ### Table 3: the best policy as capacity varies more

# %%
table_3 = paper.table_3(over_sigma, printed=run.is_default, lead_time=study.lead_time)
run.save_table(table_3.frame, "table_3")
with_lead_time(table_3)

# %% [markdown]
# **Why the printed Table 3 differs.** It fits a demand from 500 to 1,500, and not the 0 to 2,000 of
# its caption. Its $Q$ seems to have been searched in steps of one, and its cost to have $E[z]/2$ in
# place of $E[z^2]/(2E[z])$ in the mean stock.
#
# The large gaps in $R$ and $b$ are a change of scale: $R$ seems to be multiplied by $\tau = 2/365$,
# and $b$ divided by it. From $\sigma = 70$ on, each printed $b$ is also that of the next row. These
# are our inferences, which [the ledger](08_ledger.ipynb#Table-3:-narrower-demand) works through;
# they leave the last row's $Q$ and $b$ unexplained.
#
# Here is $R^*$ for the same rows under both choices of the lead time. The printed $R$ is on the
# scale of two days' demand.

# %%
reorder_points(sigma_line, [f"σ = {sd:g}" for sd in study.capacity_sds]).map("{:,.2f}".format)

# %%
if (everything := solve(over_sigma).above_capacity).any():
    print(f"In {everything.sum()} rows of Table 3, Q* is above all capacity: send all you have.")

# %% [markdown]
# ### Figure 5: order quantity against backorders
#
# Each point is the best policy for one $\sigma$; equal policies share a point. The paper's text gives
# no inputs for this figure. It illustrates Guideline 1, as Table 3 does, so we use that table's
# inputs. With the default parameters, a second panel plots the $Q$ and $b$ that Table 3 prints.
# Those are the only printed values that we have for the figure.


# %%
def draw_policies(axes, backorders, orders, title):
    """Plot Q against b for the rows of Table 3, and colour each point by its σ."""
    sigmas = table_3.computed.index
    b, Q = backorders.round(8).to_numpy(), orders.round(8).to_numpy()  # hide rounding errors
    axes.plot(b, Q, color="0.7", linewidth=1.5, zorder=1)
    points = axes.scatter(b, Q, c=sigmas, s=80, edgecolors="black")
    for row, lift in (0, -22), (-1, 12):  # the first name goes below, and the last above
        name = f"σ = {sigmas[row]:g}"
        axes.annotate(name, (b[row], Q[row]), (0, lift), textcoords="offset points", ha="center")
    axes.margins(0.15)
    axes.locator_params(axis="x", nbins=5)
    axes.set_xlabel("Expected backorders b(R*) (units a cycle)")
    axes.set_title(title, size=13, weight="normal")
    return points


# %% tags=["slide"]
rows = table_3.frame
if run.is_default:
    figure, (ours, theirs) = plt.subplots(1, 2, sharey=True, figsize=(11, 5))
    printed = rows[["b printed", "Q printed"]].astype(float)
    draw_policies(theirs, printed["b printed"], printed["Q printed"], "Printed in Table 3")
    figure.suptitle("From σ = 10 to 170, backorders fall and the order ends higher")
else:
    figure, ours = plt.subplots()
    figure.suptitle("The best policy for each σ")
points = draw_policies(ours, rows["b"], rows["Q"], f"Ours, with a lead time of {lead_time_used}")
ours.set_ylabel("Order quantity Q* (units)")
figure.colorbar(points, ax=figure.axes, label="Capacity's sd, σ (units)")
figure.supxlabel(f"Our inputs: μ = {study_table_capacity_mean:g}, {table_inputs}", size=11)
run.save_figure(figure, "figure_5")

# %%
orders = table_3.computed["Q"]
if (fall := orders.iloc[0] - orders.min()) > 1e-6:
    print(f"Our Q* falls by {fall:,.2f} from its start, and is lowest at σ = {orders.idxmin():g}.")
else:
    print("Our Q* is never below its value for the steadiest supplier.")

# %% [markdown]
# On the paper's inputs the two panels have much the same shape. Their scales differ for the reasons
# given under Table 3, above all because the printed $b$ is divided by $\tau$.
#
# $Q^*$ need not rise at every step. To see why, write $s = Q - z$ for the shortfall on an order.
# Then $2Qz - z^2 = Q^2 - s^2$, so Model 4's condition for $Q$ becomes
#
# $$Q^{*2} = \text{EOQ}^2 + E[s^2] + \frac{2\lambda\pi}{h}\,b(R^*).$$
#
# A less steady supplier has larger shortfalls, which push $Q^*$ up. But its higher $R$ leaves fewer
# backorders in each cycle, and that pulls $Q^*$ down. Either force can win.

# %% [markdown] tags=["slide"]
# ### Guideline 2: a larger supplier
#
# > As $\mu$ grows, reorder later and accept more backorders in each cycle (part 1). There will be
# > fewer cycles (part 2).

# %% [markdown] tags=["slide-more"]
# A larger supplier raises $E[z]$. That means fewer cycles, a higher target stockout probability, and
# so a lower $R^*$. Once even the lowest capacity covers the order, the policy is that of ample
# capacity. The same two forces act on $Q^*$, so it can move either way.

# %% [markdown]
# ### Table 4: the best policy as mean capacity grows

# %%
table_4 = paper.table_4(over_mu, printed=run.is_default, lead_time=study.lead_time)
run.save_table(table_4.frame, "table_4")
with_lead_time(table_4)

# %%
for mean in np.compress(solve(over_mu).above_capacity.ravel(), study.capacity_means):
    print(f"At μ = {mean:g}, Q* is above all capacity: send all you have.")

# %% [markdown]
# **Why the printed Table 4 differs.** Except at $\mu = 300$, the printed $Q$ is the supplier's
# lowest capacity and not the optimum, as if the search for $Q$ had started there and never moved.
# That is why the printed cost rises in the last row, while ours does not. As in Table 3, $R$ is
# multiplied by $\tau$ and $b$ is divided by it;
# [the ledger](08_ledger.ipynb#Table-4:-does-a-larger-supplier-cost-more?) works through these
# inferences, which leave the first row's $R$ unexplained.
#
# Here again is $R^*$ under both choices of the lead time.

# %%
reorder_points(mu_line, [f"μ = {mean:g}" for mean in study.capacity_means]).map("{:,.2f}".format)

# %% [markdown]
# ## Disruptions of the supply chain (Section 6.2)
#
# The two guidelines of §6.2 compare one model with another. They say how to react when an ample
# capacity becomes random, and when a constant demand does.

# %% [markdown] tags=["slide"]
# ### Guideline 3: a supplier who becomes limited
#
# > When ample capacity turns into random capacity, order more (part 1). With random demand, order
# > more and reorder earlier, unless the mean and standard deviation of capacity are small beside
# > those of demand (part 2). The cost goes up either way (part 3).

# %% [markdown]
# ### Table 5: ample against random capacity

# %%
table_5 = paper.table_5(over_sigma, printed=run.is_default)
run.save_table(table_5.frame, "table_5")
table_5

# %% [markdown]
# **The printed Table 5 agrees with ours** in every entry, as
# [the ledger](08_ledger.ipynb#Table-5:-every-entry-matches) records.
# Its demand is constant, so the choice of lead time plays no part in it.

# %%
last = table_5.computed.iloc[-1]
for name in "QK":
    rise = last[f"{name} random capacity"] / last[f"{name} ample capacity"] - 1
    print(f"In the last row, random capacity raises {name} by {rise:.1%}.")

# %% [markdown]
# The two rises are the same, and that is no accident: with constant demand, both models have
# $K^* = hTQ^*$. Short deliveries make the average day dearer, and a longer cycle is then worth its
# extra stock, as [notebook 4](04_random_capacity.ipynb) explains.
#
# Part 2 is about random demand, so Table 5 says nothing about it. There the two forces on $Q^*$ are
# at work again, and a limit on capacity can lower the order. [Notebook 9](09_claims.ipynb) finds
# where it does, and compares those instances with the guideline's exception.

# %% [markdown] tags=["slide"]
# ### Guideline 4: less certain demand
#
# > As demand becomes less certain, order more, in fewer cycles, whatever the supplier.

# %% [markdown] tags=["slide-more"]
# With random demand, each cycle costs $A + \pi b(R)$ and not just $A$. Cycles are dearer, so the
# buyer asks for more and has fewer of them, as far as the supplier allows. The cost also has to
# pay for safety stock, and a whole year's lead time needs a great deal of it.

# %% [markdown]
# ### Table 6: constant against random demand

# %%
table_6 = paper.table_6(over_sigma, printed=run.is_default, lead_time=study.lead_time)
run.save_table(table_6.frame, "table_6")
with_lead_time(table_6)

# %% [markdown]
# **Why the printed Table 6 differs.** Its $Q$ and $N$ agree with ours, but its costs seem to be in
# the wrong columns. Those under constant demand fit *random* demand, with $E[z]/2$ in the mean
# stock as in Table 3, and those under random demand are the cost of Model 1, in which nothing is
# random. So the table shows random demand as the cheaper, although the paper's text rightly says
# the opposite; [the ledger](08_ledger.ipynb#Table-6:-the-cheaper-column) gives the evidence.

# %%
first = table_6.computed.iloc[0]
for name in "QNK":
    change = first[f"{name} random demand"] / first[f"{name} constant demand"] - 1
    print(f"In the first row, random demand changes {name} by {change:+.1%}.")

# %% [markdown]
# ### The sweep over Σ
#
# Table 6 only switches randomness on. The guideline says more: the order should keep rising as
# demand grows less certain. The paper's grid varies $\Sigma$, but no table shows the result, so
# we work it out.
#
# Start with a case that can be done by hand. Let capacity be ample, and let $D$ be uniform with
# standard deviation $\Sigma$, so that its width is $w = \sqrt{12}\,\Sigma$.
#
# 1. The target stockout probability is $p = hQ/(\pi\lambda)$.
# 2. So $R$ lies $pw$ below the highest demand, which leaves $b = p^2 w/2$ backorders.
# 3. Put that into $Q^2 = 2\lambda(A + \pi b)/h$, and solve for $Q$:
#
# $$Q^* = \frac{\text{EOQ}}{\sqrt{1 - hw/(\pi\lambda)}}.$$
#
# A larger $\Sigma$ makes the denominator smaller, and so the order larger. We check the formula
# on the paper's own costs.

# %%
A, h, pi, demand_rate = 200, 5, 50, 1000
sds = np.array([250, 300, 400, 500])
by_hand = np.sqrt(2 * A * demand_rate / h / (1 - h * np.sqrt(12) * sds / (pi * demand_rate)))

one_supplier = paper.Study(capacity_means=[300], capacity_sds=[10], demand_means=[demand_rate])
assert np.allclose(by_hand, models.model_3(paper.study_problem(one_supplier)).order_quantity)
for sd, q in zip(sds, by_hand, strict=True):
    print(f"Σ = {sd}: Q* = {q:.1f}")

# %% [markdown]
# With random capacity there is no such formula. So we solve one more line, with the tables'
# supplier and mean demand, and each $\Sigma$ of the grid.

# %%
sweep = replace(sigma_line, capacity_sds=[study_table_capacity_sd], demand_sds=study.demand_sds)
swept = models.model_4(paper.study_problem(sweep, **options))
columns = {"Q": swept.order_quantity, "R": swept.reorder_point, "N": swept.cycles}
columns |= {"b": swept.backorders, "K": swept.cost}
labels = [f"Σ = {sd:g}" for sd in study.demand_sds]
by_demand_sd = pd.DataFrame({name: values.ravel() for name, values in columns.items()}, labels)
with_lead_time(by_demand_sd.map("{:,.2f}".format))

# %% [markdown]
# Stretching demand stretches the shortages and the safety stock $R - E[D]$ with it. So $b$ grows
# roughly in proportion to $\Sigma$, and so does the cost of safety stock. $Q^*$ feels the change
# only through $\pi b$, which is added to the order cost $A$.
#
# Is that one line typical? Take every step up in $\Sigma$ on the whole grid, and count which way
# each result moves.

# %%
moves = {}
for name, values in results.items():
    step, noise = np.diff(values, axis=-1), 1e-9 * abs(values[..., 1:])
    kinds = {"rises": step > noise, "stays": abs(step) <= noise, "falls": step < -noise}
    moves[name] = {kind: where.sum() for kind, where in kinds.items()}
pd.DataFrame(moves)

# %% [markdown]
# $N$ stays as it is where the buyer already takes all that the supplier has, since a larger order
# then brings no more.

# %% tags=["bookkeeping"]
run.record(
    median_order_quantity=instances["Q"].median(),
    median_reorder_point=instances["R"].median(),
    median_cost=instances["K"].median(),
    median_reorder_point_at_stated_lead_time=both_lead_times.median().iloc[-1],
    instances_ordering_above_capacity=above_capacity,
    table_3_mean_cost=table_3.computed["K"].mean(),
    table_4_mean_cost=table_4.computed["K"].mean(),
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# These are the directions on the paper's own grid, with a lead time of a whole year. Any of them can
# also be a tie.
#
# | When | $Q^*$ | $R^*$ | $N^*$ | $b(R^*)$ | $K^*$ |
# |---|---|---|---|---|---|
# | the supplier is less steady | mostly up | mostly up | mostly up | mostly down | up |
# | the supplier is larger | either way | down | down | up | down |
# | capacity becomes limited | mostly up | up | up | down | up |
# | demand's $\Sigma$ is larger | up | up | down | up | up |

# %% [markdown]
# - The default lead time is a whole year, where the paper states two days. That choice sets the size
#   of the reorder points and of the safety stock.
# - With constant demand, a limit on capacity never lowers $Q^*$. With random demand it can.
# - The supplier acts on $R$, $N$ and $b$ through one number, the mean delivery $E[z]$ at the best
#   order.
# - On the paper's inputs, Table 5 comes out as printed. Tables 3, 4 and 6 differ in part, and
#   [the ledger](08_ledger.ipynb) traces the differences.
# - A larger $\Sigma$ stretches $D$ about its mean, which raises $R$ throughout the paper's grid.
#   With cheap backorders $R$ can fall, even from above the mean, because the larger order raises
#   the target stockout probability.
# - A table varies one input, for one demand. [Notebook 9](09_claims.ipynb) tests each guideline on
#   the whole grid, and finds the exceptions.
#
# ## Further reading
#
# - The paper's §6 has the guidelines in full, with their meaning for a government.
# - Moon, Ha and Kim (2012), "Inventory systems with variable capacity", is the work on which the
#   paper models its inputs. We know it only through the paper.
#
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.

# %% [markdown] tags=["exercise"]
# ### Exercise 7.1: the other interpretation of lead-time demand
#
# Solve the grid with `lead_time_demand="yearly"` and with `"scaled"`. Compare the median $Q^*$,
# $R^*$ and $K^*$. Which changes by the largest share, `"Q"`, `"R"` or `"K"`? Why?

# %% tags=["exercise"]
scaled_grid = paper.study_problem(study, family=study_family, lead_time_demand="scaled")
# Solve this and its yearly twin, and take np.median of the results.
answer = None
run.check("7.1", answer)

# %% tags=["solution"]
medians = {}
for interpretation in "yearly", "scaled":
    either = paper.study_problem(study, family=study_family, lead_time_demand=interpretation)
    policy = models.model_4(either)
    parts = {"Q": policy.order_quantity, "R": policy.reorder_point, "K": policy.cost}
    medians[interpretation] = {name: np.median(values) for name, values in parts.items()}
medians = pd.DataFrame(medians)
run.check("7.1", abs(medians["scaled"] / medians["yearly"] - 1).idxmax())
medians.round(1)

# %% [markdown] tags=["solution"]
# **Solution.** $R^*$ is a quantile of lead-time demand, so it scales almost in proportion to
# $\tau$. The safety stock scales with it, and so does that part of the cost. $Q^*$ feels the
# change only through the backorder cost $\pi b(R)$ that it adds to each order. With the paper's
# two days, $R^*$ changes most.

# %% [markdown] tags=["exercise"]
# ### Exercise 7.2: the price of not reacting
#
# A buyer picks the best policy for the steadiest supplier of Table 3 and keeps it as $\sigma$
# grows. How many dollars dearer is that than reacting, at the largest $\sigma$? Compare it with the
# rise in cost that even the best policy cannot avoid. Set `answer` to the cost of not reacting.

# %% tags=["exercise"]
old = table_3.computed.iloc[0]
# evaluate(over_sigma, old["Q"], old["R"]).cost.ravel() prices that policy at every σ.
answer = None
run.check("7.2", answer)

# %% tags=["solution"]
unchanged = evaluate(over_sigma, old["Q"], old["R"]).cost.ravel()[-1]
reacting = table_3.computed["K"].iloc[-1]
print(f"The less steady supplier adds {reacting - old['K']:,.2f} dollars to the lowest cost.")
print(f"Not reacting adds another {unchanged - reacting:,.2f}.")
run.check("7.2", unchanged - reacting)

# %% [markdown] tags=["solution"]
# **Solution.** A cost curve is flat at its minimum, so a policy that is a little off costs very
# little more. Where the first number is much the larger, as on the paper's inputs, a steadier
# supplier is worth far more than a fine-tuned order.
