# %% [markdown]
# # 7. The numerical study: what to do when things change
#
# **The supplier becomes less steady, or larger, or demand becomes harder to predict. Which way
# should the buyer move?** The paper answers in §6. It solves its models for many combinations of
# inputs and draws four guidelines from the results. We rerun that study here, with Tables 3 to 6
# and Figure 5.
#
# The unit of time in this notebook is the year.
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

from swabkit import evaluate, models, solve
from swablab import paper
from swablab.notebook import start

run = start("07_numerical_study", globals())

# %% [markdown] tags=["slide"]
# ## The grid
#
# Four inputs vary: the mean $\mu$ and standard deviation $\sigma$ of the supplier's capacity $x$,
# and the mean $\lambda$ and standard deviation $\Sigma$ of a year's demand. Each combination is
# an *instance*. The order cost $A$, holding cost $h$ and backorder cost $\pi$ stay fixed.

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
# The models need the distribution of $D$, the demand during the lead time $\tau$. The paper gives
# only that of a year's demand, so we have to interpret it. Its order quantities come out when a
# whole year's demand is taken as $D$, and that `"yearly"` interpretation is our default. The other
# one, `"scaled"`, multiplies a year's demand by $\tau$, and comes close to the paper's reorder
# points. Exercise 7.1 tries it.
#
# For our models, the default amounts to a lead time of a whole year. So expect reorder points in
# the thousands, and a large cost of safety stock.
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
run.record(
    median_order_quantity=instances["Q"].median(),
    median_reorder_point=instances["R"].median(),
    median_cost=instances["K"].median(),
)
instances.agg(["min", "median", "max"]).map("{:,.2f}".format)

# %%
flat = np.count_nonzero(best.above_capacity)
run.record(instances_ordering_above_capacity=flat)
print(f"In {flat} instances, Q* is more than the supplier could ever deliver.")

# %% [markdown]
# In such an instance the policy amounts to "send all you have". Any order from the largest
# capacity upwards brings the same deliveries at the same cost.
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
figure.suptitle(point if run.is_default else "The best policy, averaged over demand")
run.save_figure(figure, "study_overview")

# %% [markdown]
# ## The paper's tables
#
# Each table follows one line through the inputs, with a demand distribution of its own that the
# captions give by its lowest and highest value. We take the mean and standard deviation of that
# uniform distribution.

# %%
low, high = study_table_demand_low, study_table_demand_high
if not 0 <= low <= high:
    raise ValueError(f"study_table_demand_low must be from 0 to {high:g}, but is {low:g}.")
line = replace(study, demand_means=[(low + high) / 2], demand_sds=[(high - low) / np.sqrt(12)])
sigma_line = replace(line, capacity_means=[study_table_capacity_mean])
over_sigma = paper.study_problem(sigma_line, **options)
over_mu = paper.study_problem(replace(line, capacity_sds=[study_table_capacity_sd]), **options)

# %% [markdown]
# With the shipped parameters, the paper's printed values stand beside ours. They count as equal
# within one unit in the last printed place or 0.01%, whichever is larger. The paper prints $Q$
# and $N$ as whole numbers; we do not round them.
#
# The cost with random demand is shown twice. The formula for $K$ has a term $-h\lambda\tau$,
# because the stock that is used during the lead time is no longer held. The column *computed*
# takes $\lambda\tau$ to be the mean of $D$, as our models do everywhere. The column *stated τ*
# puts the stated lead time into that term, as the paper's formula asks. That is the fair one to
# compare with the printed cost. The two differ by an amount that no policy changes, so they have
# the same best $Q$ and $R$. Outside the tables, $K$ means the computed cost.


# %%
def show(table, note):
    """Save and return a table. The note, on the printed values, is for the paper's inputs only."""
    run.save_table(table.frame, f"table_{table.number}")
    print(note if run.is_default else "The inputs are not the paper's, so nothing is compared.")
    return table


def trend(table, *columns):
    """Say where some columns start and end."""
    for column in columns:
        first, last = table.computed[column].iloc[[0, -1]]
        print(f"{column} goes from {first:,.2f} in the first row to {last:,.2f} in the last.")


# %% [markdown] tags=["slide"]
# ## Guideline 1: a less steady supplier
#
# > As $\sigma$ grows, reorder earlier (part 1), which leaves fewer backorders in each of more
# > cycles. Order more, and expect to pay more, whether $\mu$ is large (part 2) or small (part 3).

# %%
table_3 = paper.table_3(over_sigma, printed=run.is_default, lead_time=study.lead_time)
show(
    table_3,
    "The printed values fit demand from 500 to 1,500, not the caption's 0 to 2,000,\n"
    "with R multiplied by τ, b divided by τ, and a simpler formula for the cycle stock.",
)

# %%
trend(table_3, "R", "b", "N", "Q", "K")
if (everything := solve(over_sigma).above_capacity).any():
    print(f"In {everything.sum()} rows Q* is above all capacity, so the buyer takes all there is.")

# %% [markdown]
# For a given order, the delivery $\min(Q, x)$ is concave in the capacity $x$. By *Jensen's
# inequality*, a *mean-preserving spread* of capacity therefore cannot raise the mean delivery
# $E[z]$. It leaves $E[z]$ as it is if the order is always filled, or never, and otherwise lowers
# it.

# %% [markdown] tags=["slide-more"]
# A lower $E[z]$ means more cycles for the same demand. Each cycle is one more occasion to run out,
# which makes safety stock worth more. The reorder point is set to meet the *target stockout
# probability*,
#
# $$P(D > R^*) = \frac{h\,E[z]}{\pi\lambda},$$
#
# so $R^*$, $b(R^*)$ and $N^* = \lambda T / E[z]$ all move with the one number $E[z]$.

# %% [markdown]
# ### Figure 5
#
# Each point is the best policy for one $\sigma$.

# %% tags=["slide"]
rows = table_3.computed
figure, axes = plt.subplots()
axes.plot(rows["b"], rows["Q"], "o-")
for sigma, row in rows.iterrows():
    label = f"σ = {sigma:g}"
    axes.annotate(label, (row["b"], row["Q"]), (3, 8), textcoords="offset points", size=11)
axes.margins(x=0.1, y=0.12)
axes.set_xlabel("Expected backorders b(R*) (units a cycle)")
axes.set_ylabel("Order quantity Q* (units)")
change = rows.iloc[-1] - rows.iloc[0]
usual = change["Q"] > 1e-6 and change["b"] < -1e-6 * rows["b"].max()
point = "larger orders and fewer backorders a cycle" if usual else "how the best policy moves"
axes.set_title(f"A less steady supplier: {point}")
run.save_figure(figure, "figure_5")

# %%
if (fall := rows["Q"].iloc[0] - rows["Q"].min()) > 1e-6:
    print(f"Q* falls by {fall:,.2f} from its start, and is lowest at σ = {rows['Q'].idxmin():g}.")
else:
    print("Q* is never below its value for the steadiest supplier.")

# %% [markdown]
# Two forces act on $Q^*$. Larger shortfalls push it up, as they did in Model 2. But a higher $R$
# leaves fewer backorders to pay for in each cycle, and that pulls it down. So $Q^*$ need not rise
# at every step.

# %% [markdown] tags=["slide"]
# ## Guideline 2: a larger supplier
#
# > As $\mu$ grows, reorder later and accept more backorders in each cycle (part 1). There will be
# > fewer cycles (part 2).

# %%
table_4 = paper.table_4(over_mu, printed=run.is_default, lead_time=study.lead_time)
show(
    table_4,
    "Except at μ = 300, the printed Q is the lowest possible capacity, not the optimum.\n"
    "The printed R is multiplied by τ, and b is divided by τ. The printed K is close to ours\n"
    "with the stated τ.",
)

# %%
trend(table_4, "R", "b", "N")

# %% [markdown] tags=["slide-more"]
# This is Guideline 1 run backwards: a larger supplier raises $E[z]$. Once even the lowest capacity
# covers the order, nothing more changes, and the policy is that of ample capacity. The same two
# forces act on $Q^*$, so it can move either way.
#
# ## Guideline 3: a supplier who becomes limited
#
# > When ample capacity turns into random capacity, order more (part 1). With random demand, order
# > more and reorder earlier, unless the mean and standard deviation of capacity are small beside
# > those of demand (part 2). The cost goes up either way (part 3).

# %%
table_5 = paper.table_5(over_sigma, printed=run.is_default)
show(table_5, "Every printed value agrees with the computed one.")

# %%
last = table_5.computed.iloc[-1]
for name in "QK":
    rise = last[f"{name} random capacity"] / last[f"{name} ample capacity"] - 1
    print(f"In the last row, random capacity raises {name} by {rise:.1%}.")

# %% [markdown]
# The two rises are the same, and that is no accident: with constant demand, both models have
# $K^* = hTQ^*$. The buyer asks for more so that good deliveries make up for bad ones.
#
# Table 5 is for constant demand, so it says nothing about part 2. On the paper's grid every
# supplier is small beside demand, and falls under that part's exception.
# [The claims](09_claims.ipynb) looks at what happens there.

# %% [markdown] tags=["slide"]
# ## Guideline 4: less certain demand
#
# > When demand is random, order more, in fewer cycles, whatever the supplier.

# %%
table_6 = paper.table_6(over_sigma, printed=run.is_default, lead_time=study.lead_time)
show(
    table_6,
    "Q and N agree. The costs printed under constant demand fit random demand, with a\n"
    "simpler formula for the cycle stock. Those printed under random demand are Model 1's.",
)

# %%
first = table_6.computed.iloc[0]
for name in "QNK":
    change = first[f"{name} random demand"] / first[f"{name} constant demand"] - 1
    print(f"In the first row, random demand changes {name} by {change:+.1%}.")

# %% [markdown] tags=["slide-more"]
# With random demand, each cycle costs $A + \pi b(R)$ and not just $A$. Cycles are dearer, so the
# buyer asks for more and has fewer of them, as far as the supplier allows. The cost also has to
# pay for safety stock.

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
pd.DataFrame({name: np.ravel(v) for name, v in columns.items()}, labels).map("{:,.2f}".format)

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

# %% [markdown] tags=["slide"]
# ## Summary
#
# The table gives the directions on the paper's own grid. Any of them can also be a tie.
#
# | When | $Q^*$ | $R^*$ | $N^*$ | $b(R^*)$ | $K^*$ |
# |---|---|---|---|---|---|
# | the supplier is less steady | mostly up | mostly up | mostly up | mostly down | up |
# | the supplier is larger | either way | down | down | up | down |
# | capacity becomes limited | up, if demand is constant | up | up | down | up |
# | demand's $\Sigma$ is larger | up | up | down | up | up |

# %% [markdown]
# - The supplier acts on $R$, $N$ and $b$ through one number, the average delivery $E[z]$.
# - On the paper's inputs, Table 5 comes out as printed. Tables 3, 4 and 6 differ in part, and
#   [the ledger](08_ledger.ipynb) traces the differences.
# - A larger $\Sigma$ stretches $D$ about its mean. That raises $R$ when $R$ is above the mean, as it
#   is throughout this grid.
# - A table is one line through the grid. [The claims](09_claims.ipynb) tests each guideline on
#   all of it, and finds the exceptions.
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
