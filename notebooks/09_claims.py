# %% [markdown]
# # 9. The claims: what holds, and when
#
# **Can a buyer rely on the paper's lemmas and guidelines?** For the most part, yes. We find four
# things.
#
# 1. **The method works.** Algorithm 2 finds the cheapest policy on every instance of the paper's
#    study. We also prove that it converges, which the paper leaves open.
# 2. **A worse supplier calls for an earlier order, and costs more.** Worse means limited, smaller
#    or less steady. We prove this wherever Algorithm 2 finds the cheapest policy. For a less steady
#    supplier, the distribution of capacity must also keep its shape and stay above zero.
# 3. **A worse supplier need not call for a larger order.** It does when demand is constant. With
#    random demand the best order can fall, though in the study a buyer loses almost nothing by not
#    lowering it.
# 4. **Lemma 3, that all cycles should be alike, needs a condition.** The paper's own examples, with
#    their uniform demand, meet it.
#
# We first test the guidelines on the paper's whole study, and then prove those that we can. The
# unit of time is the year.
#
# **You need** [Model 4](06_random_demand_and_capacity.ipynb) and
# [the numerical study](07_numerical_study.ipynb).
#
# **You will be able to** tell evidence from proof, argue how an optimum moves when an input
# changes, and say when Algorithm 2 finds the cheapest policy.

# %% tags=["parameters"]
study_capacity_means = [250.0, 300.0, 350.0, 400.0]  # μ, units an order
study_capacity_sds = [10.0, 30.0, 50.0, 70.0, 90.0, 110.0, 130.0, 150.0, 170.0]  # σ, units
study_demand_means = [1000.0, 1500.0, 2000.0, 2500.0]  # λ, units a year
study_demand_sds = [250.0, 300.0, 400.0, 500.0]  # Σ, of a year's demand
study_order_cost = 200.0  # A, dollars an order
study_holding_cost = 5.0  # h, dollars a unit a year
study_backorder_cost = 50.0  # π, dollars a unit backordered
study_lead_time_days = 2.0  # τ, days; it matters when lead-time demand is scaled
study_horizon = 1.0  # T, years
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Markdown
from scipy import stats
from scipy.integrate import cumulative_trapezoid

from swabkit import Problem, from_moments, models
from swablab import paper
from swablab.notebook import start

run = start("09_claims", globals())

# %% [markdown]
# ## What the guidelines say
#
# Each guideline says that when one thing changes, the best policy moves a certain way. The policy
# has an order quantity $Q$ and a reorder point $R$. It leads to $N$ cycles, $b$ backorders in each,
# and a cost $K$. Capacity has mean $\mu$ and standard deviation $\sigma$. A year's demand has mean
# $\lambda$ and standard deviation $\Sigma$.

# %% [markdown] tags=["slide"]
# | Guideline | When | Then |
# |---|---|---|
# | 1.1 | the supplier is less steady ($\sigma$ up) | $R$ and $N$ rise, and $b$ falls |
# | 1.2, 1.3 | the same, for a large and for a small $\mu$ | $Q$ and $K$ rise |
# | 2.1, 2.2 | the supplier is larger ($\mu$ up) | $R$ and $N$ fall, and $b$ rises |
# | 3.1 | ample capacity becomes limited, with constant demand | $Q$ rises |
# | 3.2 | the same, with random demand | $Q$ and $R$ rise and $b$ generally falls, unless capacity's mean and standard deviation are small beside demand's |
# | 3.3 | the same, with either demand | $K$ rises |
# | 4 | demand is less certain | $Q$ rises, and $N$ falls |

# %% [markdown]
# ## How to test a guideline
#
# Guideline 1.1 says that $R$ rises with $\sigma$. To test that, we solve two problems that differ
# only in $\sigma$, and look at $R$. Here is a buyer from the paper's study. As in notebook 7, a
# whole year's demand serves as the lead-time demand. **That amounts to a lead time of a year, where
# the paper says two days**, and it is why the reorder points are so high.

# %%
buyer = Problem(
    demand_rate=1000,
    order_cost=200,
    holding_cost=5,
    backorder_cost=50,
    lead_time_demand=stats.uniform(0, 2000),
)
for sigma in 50, 70:
    policy = models.model_4(replace(buyer, capacity=from_moments("uniform", 300, sigma)))
    print(f"σ = {sigma}: R = {policy.reorder_point:,.1f}")

# %% [markdown] tags=["slide"]
# That is one *comparison*, and it **holds**: $R$ moved as the guideline says. Had $R$ fallen, the
# comparison would be **reversed**. If a result does not move, we call it a **tie**. That happens,
# for example, when both suppliers always fill the order.
#
# The paper supports each guideline with a few comparisons. We make all those on its *grid*, which
# is every combination of its values of $\mu$, $\sigma$, $\lambda$ and $\Sigma$.

# %% [markdown]
# A guideline should not depend on the shape of a distribution, or on the size of the problem. So we
# solve the grid in twelve variants, one for each combination of these choices.
#
# - **Three families** of distributions: uniform, normal and shifted exponential. A plain
#   exponential has $\sigma = \mu$, so we shift it to start at $\mu - \sigma$. The paper does not say
#   how it used this family.
# - **Two interpretations of lead-time demand** $D$. One is a whole year's demand, which gives the
#   paper's order quantities. The other is that distribution scaled down to the lead time.
# - **Two scales.** One is the study's. The other has the costs of the swab examples and at least a
#   million swabs a day, with capacity scaled up as the EOQ is.
#
# Two guidelines use words that we have to make precise. For Guideline 1's "large" and "small"
# $\mu$, we take the upper and the lower half of the grid. For Guideline 3.2's exception, we take
# $\mu < \lambda$ and $\sigma < \Sigma$. A comparison inside that exception is **exempt**: it counts
# neither for the guideline nor against it.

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
comparisons = paper.compare_guidelines(study)

variant_and_statement = ["scale", "lead_time_demand", "family", "part", "statement"]
tally = comparisons.groupby([*variant_and_statement, "outcome"], observed=True).size()
tally = tally.unstack(fill_value=0).reindex(columns=["holds", "tie", "reversed"], fill_value=0)
run.save_table(tally.reset_index(), "guideline_counts")

comparisons["verdict"] = comparisons["outcome"].astype(str).mask(comparisons["exempt"], "exempt")
against = comparisons[comparisons["verdict"] == "reversed"]
share = len(against) / len(comparisons)
print(f"Of {len(comparisons):,} comparisons, {share:.1%} go against the guidelines.")

# %% [markdown]
# ## What the grid shows
#
# Each bar is one statement, over all twelve variants. Look for the dark ends, which are the
# reversals.


# %%
def short_name(part, statement):
    """A statement's label, without the model that it was tested on."""
    change, effect = statement.split(" (")[0].split(": ")
    if part == "4":
        change = "less certain demand"
    return f"{part}   {change}: {effect}"


names = pd.Series(map(short_name, comparisons["part"], comparisons["statement"]))
colours = {"holds": "#56B4E9", "tie": "0.88", "exempt": "#F6C9A0", "reversed": "#7A2E00"}
shares = 100 * pd.crosstab(names, comparisons["verdict"], normalize="index")
shares = shares.reindex(index=names.unique(), columns=list(colours), fill_value=0)

# %% tags=["slide"]
figure, axes = plt.subplots(figsize=(10, 7))
shares.plot.barh(stacked=True, color=colours, width=0.75, legend=False, ax=axes)
for row, share in enumerate(shares["reversed"]):
    if share > 0:
        axes.text(101, row, f"{share:.2g}% reversed", va="center", size=11)
axes.set(xlim=(0, 100), xlabel="Share of the comparisons (%)", ylabel="")
axes.invert_yaxis()
axes.grid(False)
tested = shares[shares["exempt"] < 100]
clean = (tested["reversed"] == 0).sum()
figure.suptitle(f"Of the {len(tested)} statements that the grid tests, {clean} are never reversed")
figure.legend(loc="outside lower center", ncols=4)
run.save_figure(figure, "guideline_shares")

# %% [markdown]
# How large are the reversals, and does the swabs' scale add any?

# %%
change = abs(against["after"] / against["before"] - 1)
for part, largest in change.groupby(against["part"], observed=True).max().items():
    print(f"Guideline {part}: the largest move in the wrong direction is {largest:.1%}.")
at_study_scale = set(against.query("scale == 'paper'")["statement"])
at_swab_scale = set(against.query("scale == 'pandemic'")["statement"])
print(f"Statements reversed at the swabs' scale alone: {len(at_swab_scale - at_study_scale)}.")

# %% [markdown] tags=["slide"]
# ### Two first-order conditions
#
# To see why a guideline is reversed, we need the two conditions of Proposition 4. An order of $Q$
# from a capacity of $x$ brings a delivery of $z = \min(Q, x)$. Write $s = Q - z$ for the
# *shortfall*. Since $2Qz - z^2 = Q^2 - s^2$, the conditions become
#
# $$Q^2 - E[s^2] = \frac{2\lambda}{h}\big(A + \pi b(R)\big), \tag{A}$$
#
# $$P(D > R) = \frac{h\,E[z]}{\pi\lambda}. \tag{B}$$
#
# Condition (A) is the paper's Eq. (14). The right side of (B) is the *target stockout probability*.

# %% [markdown] tags=["slide"]
# ### Why the order can fall
#
# Guidelines 1.2, 1.3 and 3.2 say that a worse supplier calls for a larger $Q$. But shortfalls act
# on $Q$ in two ways.
#
# - **They push it up.** In (A), a larger $E[s^2]$ needs a larger $Q$.
# - **They pull it down.** They lower $E[z]$, so (B) raises $R$. Each cycle then has fewer
#   backorders, and the right side of (A) is smaller.
#
# The push grows with the *square* of the shortfall. The pull grows with the shortfall itself, since
# $E[z] = Q - E[s]$. So the pull can win when shortfalls are small.

# %% [markdown]
# Here is our buyer's best order from suppliers of many sizes. Read the figure from right to left,
# as the supplier gets smaller.

# %% tags=["slide"]
capacity_means = np.linspace(180, 480, 301)
figure, axes = plt.subplots()
axes.axhline(models.model_3(buyer).order_quantity, color="0.4", ls=":", label="Ample capacity")
for sigma, style in (30, "-"), (70, "--"):
    limited = replace(buyer, capacity=from_moments("uniform", capacity_means, sigma))
    axes.plot(capacity_means, models.model_4(limited).order_quantity, style, label=f"σ = {sigma}")
axes.set(xlabel="Capacity's mean, μ (units)", ylabel="Best order, Q (units)")
axes.set_title("Small shortfalls lower the best order, and large ones raise it")
axes.legend()
run.save_figure(figure, "order_against_capacity")

# %% [markdown]
# The largest suppliers always fill the order, so they are as good as ample. Once a supplier begins
# to fall short, the best order goes *down*. It rises above the ample order only when the
# shortfalls are large. With constant demand there are no backorders, so there is no pull.
#
# On the far left, the order is above the largest capacity, $\mu + \sqrt{3}\,\sigma$. The curves
# there show the solution of (A), but every order from that capacity upwards brings the same
# deliveries, and is just as good.
#
# ### Guideline 3.2 and its exception
#
# Guideline 3.2 allows $Q$ to fall if capacity's mean and standard deviation are small beside
# demand's. Is that where it falls? The table counts the falls for each supplier, with the paper's
# uniform distributions and a year's demand as $D$.


# %%
def count_by_supplier(rows, family):
    """How many of the rows each μ and σ has, at the study's scale and with a year's demand."""
    rows = rows.query("scale == 'paper' and lead_time_demand == 'yearly' and family == @family")
    counts = pd.crosstab(rows["mu"], rows["sigma"])
    return counts.reindex(index=study.capacity_means, columns=study.capacity_sds, fill_value=0)


limited_orders = comparisons.query("statement == 'capacity limited: Q rises'")
falls = limited_orders.query("outcome == 'reversed'")
table = count_by_supplier(falls, "uniform").astype(int)
table = table.rename(index="μ = {:g}".format, columns="σ = {:g}".format)
table.assign(total=table.sum(axis=1)).rename_axis(index=None, columns=None)

# %% [markdown] tags=["slide"]
# For the paper's inputs, **only half of the exception fits**. The falls are commonest where $\sigma$
# is small, as it says. But they are commonest where $\mu$ is *large*, because those are the
# suppliers whose shortfalls are small.
#
# The exception is also hard to apply. The mean $\mu$ is in units an order, and $\lambda$ is in units
# a year, so $\mu < \lambda$ depends on the unit of time. As we interpret it, the exception covers
# the paper's whole grid, so the study cannot test Guideline 3.2.

# %% [markdown]
# The paper's conclusions (§7) drop the exception, and say that a disruption raises the best order.
# That is not always so. How often the order falls, and how far, depends on the variant.

# %%
study_scale = limited_orders.query("scale == 'paper'")
for (demand, family), rows in study_scale.groupby(["lead_time_demand", "family"], observed=True):
    fallen = rows.query("outcome == 'reversed'")
    largest = max(1 - fallen["after"] / fallen["before"], default=0)
    variant = f"{demand} demand, {family}:"
    print(f"{variant:27} Q falls in {len(fallen):3} of {len(rows)}, by at most {largest:5.1%}")

# %% [markdown]
# The pull works through the backorders, so it is strong only if lead-time demand is widely spread
# or has a long tail. Two days' demand varies little, and there the falls all but vanish.
#
# Does a fall matter? Let each of these buyers keep the order that was best with ample capacity, and
# change only the reorder point.

# %%
yearly_falls = falls.query("scale == 'paper' and lead_time_demand == 'yearly'")
for family, rows in yearly_falls.groupby("family", observed=True):
    buyers = Problem(
        demand_rate=rows["demand_mean"],
        order_cost=study_order_cost,
        holding_cost=study_holding_cost,
        backorder_cost=study_backorder_cost,
        lead_time_demand=from_moments(family, rows["demand_mean"], rows["demand_sd"]),
        capacity=from_moments(family, rows["mu"], rows["sigma"]),
    )
    best = models.model_4(buyers)
    kept = models.total_cost(buyers, rows["before"], best.reorder_point)
    print(f"{family}: keeping the old order adds at most {np.max(kept / best.cost - 1):.4%} to K.")

# %% [markdown]
# With the paper's inputs, hardly at all. The cost is flat near its minimum, and flatter still where
# the supplier can seldom fill either order.
#
# ### Where Guideline 1 is reversed
#
# Guideline 1.1 is reversed for another reason. A wide distribution of capacity reaches below zero,
# and we count a negative capacity as none. Widening it further then raises its mean, so the
# supplier is in effect larger. (A normal distribution always reaches below zero, though a narrow
# one does so by very little.)

# %%
below_zero = against.query("part == '1.1'")["below_zero"]
print(f"Guideline 1.1 is reversed in {below_zero.size:,} comparisons.")
print(f"In {below_zero.sum():,} of them, the distribution of capacity reaches below zero.")

# %% [markdown]
# The next figure shows both kinds of reversal. Each square is one supplier, and its number counts
# the demand distributions for which the step up to that $\sigma$ goes the wrong way. On the paper's
# grid, $N$ is reversed where $\mu$ is small beside $\sigma$, so that capacity comes near zero. $Q$
# is reversed for suppliers with small shortfalls.

# %%
demand_count = len(study.demand_means) * len(study.demand_sds)


def draw_counts(axes, counts):
    axes.imshow(counts, cmap="Blues", vmin=-0.5, vmax=demand_count, aspect="auto", origin="lower")
    for y, x in np.argwhere(counts):
        ink = "white" if counts[y, x] > demand_count / 2 else "black"
        axes.text(x, y, counts[y, x], size=11, color=ink, ha="center", va="center")
    axes.set_xticks(range(counts.shape[1]), [f"{sd:g}" for sd in study.capacity_sds], size=11)
    axes.set_yticks(range(counts.shape[0]), [f"{mu:g}" for mu in study.capacity_means], size=11)
    axes.grid(False)


# %%
order_statements = ["σ up, large μ: Q rises", "σ up, small μ: Q rises"]
reversals = {
    "1.1  σ up: N rises": against.query("statement == 'σ up: N rises'"),
    "1.2, 1.3  σ up: Q rises": against[against["statement"].isin(order_statements)],
}
families = {"uniform": "uniform", "normal": "normal", "exponential": "shifted exponential"}
figure, panels = plt.subplots(2, 3, figsize=(13, 6), sharex=True, sharey=True)
for row, (statement, rows) in zip(panels, reversals.items(), strict=True):
    for axes, (family, name) in zip(row, families.items(), strict=True):
        draw_counts(axes, count_by_supplier(rows, family).to_numpy(int))
        axes.set_title(f"{statement}\n{name}", size=12, weight="normal")
figure.supxlabel("Capacity's standard deviation, σ (units)", size=13)
figure.supylabel("Capacity's mean, μ (units)", size=13)
figure.suptitle(f"Where Guideline 1 is reversed (count among {demand_count} demand distributions)")
run.save_figure(figure, "guideline_exceptions")

# %% [markdown] tags=["slide"]
# ## From evidence to proof
#
# A grid can refute a statement, but it cannot prove one. Our proofs use (A), (B) and two facts.
#
# 1. **The left side of (A) increases with $Q$.** Its derivative is $2E[z]$, as in
#    [Model 2](04_random_capacity.ipynb).
# 2. **Wherever (A) holds, the cost is $K = hT(Q + R - \lambda\tau)$.**
#
# From here on, "higher" and "lower" allow a tie.

# %% [markdown]
# To see the second fact, recall [Model 4's](06_random_demand_and_capacity.ipynb) cost without
# purchases. In it, $\lambda\tau$ is the mean lead-time demand.
#
# $$K = T\left[\frac{\lambda\,(A + \pi b) + h\,E[z^2]/2}{E[z]} + h\,(R - \lambda\tau)\right].$$
#
# Condition (A) says that $\lambda\,(A + \pi b) = h\,(Q\,E[z] - E[z^2]/2)$. So the terms in $E[z^2]$
# cancel, and the fraction is just $hQ$.

# %% [markdown] tags=["slide"]
# ### Algorithm 2 converges
#
# One round takes an order quantity, finds $R$ from (B), and then finds the next $Q$ from (A). Call
# the result $\Phi(Q)$. A policy meets both conditions exactly when $\Phi(Q) = Q$, and such a $Q$
# is called a *fixed point*. We assume that there is one.
#
# **$\Phi$ is monotone increasing.**
#
# 1. A larger $Q$ raises the mean delivery $E[z]$.
# 2. That raises the target stockout probability in (B), and so lowers $R$.
# 3. A lower $R$ raises the backorders $b(R)$.
# 4. That raises the right side of (A), and so raises the next $Q$.

# %% [markdown] tags=["slide"]
# **The rounds only go up.**
#
# 5. The right side of (A) is at least $\text{EOQ}^2$, and the left side is at most $Q^2$. So every
#    solution of (A) is at least the EOQ.
# 6. The algorithm starts at the EOQ, so $Q_2 \ge Q_1$.
# 7. Apply the monotone $\Phi$ to both sides, and $Q_3 \ge Q_2$. By induction, every round goes up.

# %% [markdown] tags=["slide"]
# **They never pass a fixed point.**
#
# 8. Let $\bar Q$ be any fixed point. By step 5, $Q_1 \le \bar Q$.
# 9. Apply $\Phi$ to both sides, and $Q_2 \le \Phi(\bar Q) = \bar Q$. By induction, every round
#    stays at or below $\bar Q$.
#
# An increasing sequence with an upper bound converges. Each round's $Q$ and $R$ meet (B), and each
# $R$ and the next $Q$ meet (A), so the limit meets both. By step 9 it is the *smallest* fixed
# point. Algorithm 1 is the case of ample capacity, so it converges too.

# %% [markdown] tags=["slide"]
# ### Can it stop too soon?
#
# The smallest fixed point need not be the cheapest. Compare a smooth demand with a *lumpy* one of
# the same mean, which is 100 two times in three and 400 otherwise. The paper assumes a density, but
# a density with two narrow peaks behaves in the same way.

# %% tags=["slide-more"]
supplier = from_moments("uniform", 600, 170)
base = Problem(demand_rate=1000, order_cost=200, holding_cost=5, capacity=supplier)
cases = {
    "Smooth demand": replace(base, backorder_cost=5, lead_time_demand=stats.uniform(0, 400)),
    "Lumpy demand": replace(base, backorder_cost=5, lead_time_demand=[100, 100, 400]),
}
found, lowest = {}, {}
for name, case in cases.items():
    found[name] = models.algorithm_2(case).cost[-1]
    lowest[name] = models.model_4(case).cost
    print(
        f"{name}: Algorithm 2 stops at K = {found[name]:,.0f}; the lowest is {lowest[name]:,.0f}."
    )

# %% [markdown]
# In the figure, a fixed point is where $\Phi$ meets the diagonal. Each round is one step of the
# staircase: up to $\Phi$, and across to the diagonal. The upright line on the right is a jump in
# $\Phi$, where the best reorder point drops from 400 to 100.

# %% tags=["slide"]
sizes = np.linspace(250, 600, 701)
figure, panels = plt.subplots(1, 2, figsize=(11, 5), sharey=True)
for axes, (name, case) in zip(panels, cases.items(), strict=True):
    after = models.best_order_quantity(case, models.best_reorder_point(case, sizes))
    path = models.algorithm_2(case).order_quantity.repeat(2)
    cheapest = models.model_4(case).order_quantity
    axes.plot(sizes, sizes, ":", color="0.4", lw=1.5, label="No change")
    axes.plot(sizes, after, label="One round, Φ(Q)")
    axes.plot(path[:-1], path[1:], "o--", lw=1.3, ms=6, label="Algorithm 2")
    axes.plot(cheapest, cheapest, "k*", ms=17, mfc="none", label="Cheapest policy")
    axes.set_title(name, weight="normal")
    axes.set_xlabel("Q before a round (units)")
panels[0].set_ylabel("Q after the round (units)")
panels[0].legend(loc="upper left")
figure.suptitle("Algorithm 2 climbs to the first fixed point, which may not be the cheapest")
run.save_figure(figure, "algorithm_2_rounds")

# %% [markdown] tags=["slide"]
# With lumpy demand, the EOQ already leads to a reorder point that covers the peak. There are no
# backorders, so the next $Q$ is the same, and the algorithm stops. It would be cheaper to order
# more and give up on the peak. `solve` and `model_4` compare every fixed point, and so find the
# cheapest local minimum of $K$.

# %% [markdown]
# Does the algorithm stop too soon anywhere on the grid? We compare it with a search that knows
# nothing of (A) or (B). The search tries a wide range of $Q$ and $R$, and then closes in on the
# cheapest.

# %%
checks = paper.check_algorithm_2(study)
run.save_table(checks, "algorithm_2_checks")
total = checks.sum(numeric_only=True)
print(f"Algorithm 2 converged on {total['converged']:,} of {total['instances']:,} instances.")
print(f"Its cost equals the search's, to one part in a billion, on {total['agreed']:,}.")
print(f"None needed more than {checks['most_rounds'].max()} rounds to fix Q to six digits.")

# %% [markdown]
# ### When a local minimum is global (Proposition 4)
#
# **If $hE[x] < \pi\lambda$, the cheapest fixed point is the global minimum of $K$.** All of the
# paper's study meets this condition.
#
# 1. No order brings more than $E[x]$ on average. So the target in (B) stays below some probability
#    less than 1, however large $Q$ is.
# 2. So the best $R$ has a lower bound, and the right side of (A) has an upper bound.
# 3. The left side of (A) passes that bound at some $Q$. Beyond it, a larger order never saves money.
# 4. Very small orders are dear too, because there are so many. So $K$ has a global minimum in
#    between, and it meets (A) and (B).
#
# If $hE[z]$ can pass $\pi\lambda$, as it can with ample capacity, then $K$ is unbounded below
# (Exercise 5.3). That is a flaw of the formula, which [the exact cost](10_exact_cost.ipynb) does
# not share. So by "the cheapest policy" we always mean the cheapest *local* minimum.

# %% [markdown]
# ## A better supplier (Guidelines 1, 2 and 3)
#
# Guidelines 1, 2 and 3 each compare a better supplier with a worse one. **We show that the better
# supplier brings a lower $R$, fewer cycles and a lower cost.** We draw condition (A) as a picture,
# and use it to say what "better" means. Then we prove the result for constant demand, and last for
# random demand.
#
# ### Condition (A) is an area
#
# Draw the mean delivery $E[z]$ against the order $Q$, and call that the supplier's *delivery
# curve*. It tells us two things.
#
# - **Its slope is $P(x > Q)$**, the probability that the order is filled. One more unit on the
#   order arrives only if there is capacity to spare.
# - **The area under it is half the left side of (A).** Both start at zero, and both have the
#   derivative $E[z]$.
#
# So (A) says: raise $Q$ until the area under the delivery curve is $\lambda(A + \pi b)/h$. Let us do
# that for a steady and an unsteady supplier, each with a mean capacity of 300. Demand is constant
# for now, so $b = 0$, and the area must be $1000 \times 200/5 = 40{,}000$.

# %%
orders = np.linspace(0, 450, 4501)
suppliers = {"Steady": stats.uniform(200, 200), "Unsteady": stats.uniform(0, 600)}
curves, best_orders = {}, {}
for name, capacity in suppliers.items():
    curves[name] = cumulative_trapezoid(capacity.sf(orders), orders, initial=0)
    area = cumulative_trapezoid(curves[name], orders, initial=0)
    best_orders[name] = np.interp(40_000, area, orders)
    package = models.model_2(replace(base, capacity=capacity))
    assert np.isclose(best_orders[name], package.order_quantity)

# %%
figure, panels = plt.subplots(1, 2, figsize=(11, 4.5), sharey=True)
for axes, (name, curve) in zip(panels, curves.items(), strict=True):
    Q = best_orders[name]
    delivery = np.interp(Q, orders, curve)
    axes.plot(orders, orders, ":", color="0.4", lw=1.5, label="Ample supplier")
    axes.plot(orders, curve, label="Delivery curve")
    axes.fill_between(orders, curve, where=orders <= Q, alpha=0.25, label="Area of 40,000")
    axes.plot(Q, delivery, "ko")
    axes.set_title(f"{name}: Q = {Q:.0f}, E[z] = {delivery:.0f}", weight="normal")
    axes.set(xlabel="Order, Q (units)", xlim=(0, 450), ylim=(0, 350))
panels[0].set_ylabel("Mean delivery, E[z] (units)")
panels[0].legend(loc="upper left")
figure.suptitle("The same area is narrower and taller under the steeper curve")
run.save_figure(figure, "delivery_curves")

# %% [markdown]
# The steady supplier is asked for less, and yet delivers more. The reason is that its curve is
# steeper. Call one supplier **better** than another if its delivery curve is steeper *at every
# height*. In words: ask each for enough to get the same mean delivery, and the better one is the
# more likely to fill its order.
#
# Fill the same area under both curves.
#
# 1. Both curves start at zero, so the steeper one lies above the other. It has filled the area at
#    **a smaller $Q$**.
# 2. Now follow both curves up to the same height. Each small rise adds a strip of area, as tall
#    under one curve as under the other. The steeper curve's strip is narrower, so it has used less
#    of the area.
# 3. So when the worse supplier's area is full, the better one has some left at that height, and
#    climbs on. It ends with **a larger $E[z]$**.
#
# ### Three ways to be better
#
# **An ample supplier is better than a limited one.** Its slope is 1, the most that a probability
# can be.
#
# **A larger supplier is better.** By larger we mean that $P(x > u)$ is higher for every $u$, as when
# $\mu$ rises and $\sigma$ stays. Its curve is steeper at every $Q$, so it reaches any given height
# at a smaller order. Both the larger capacity and the smaller order make a full delivery more
# likely.
#
# **A steadier supplier is better.** Raising $\sigma$ within one family *stretches* capacity: every
# distance from the mean $\mu$ is multiplied by some $k > 1$. Suppose that capacity is still never
# negative, and take any order from the steady supplier.
#
# 1. Stretch that order's distance from $\mu$ by $k$ as well, and place it with the unsteady
#    supplier. It is just as likely to be filled.
# 2. The capacity that is left unused, $(x - Q)^+$, is now $k$ times as large.
# 3. Capacity is either delivered or unused, so $E[z] = \mu - E(x - Q)^+$. The mean delivery is
#    therefore now lower.
# 4. To get the mean delivery back up, the buyer must order more. That order is less likely to be
#    filled, so the unsteady supplier's curve is flatter at this height.
#
# ### With constant demand
#
# The area is $\lambda A/h$ for every supplier, so we are done. A better supplier has a smaller $Q$,
# and a lower cost $K = hTQ$. It has a larger $E[z]$, and so fewer cycles, $N = \lambda T/E[z]$.
#
# That proves **Guideline 3.1**, and all that Guidelines 1, 2 and 3.3 say of constant demand.
#
# ### With random demand
#
# The area now depends on the backorders, so the two buyers fill different areas. Let both run
# Algorithm 2, side by side. **The buyer with the better supplier has the larger $E[z]$ after every
# round.**
#
# 1. Both start at the EOQ, where the better supplier's curve is higher.
# 2. The buyer with the larger $E[z]$ takes the lower $R$, by (B). That leaves more backorders, and
#    so a larger area to fill.
# 3. The same area would already give the better supplier the larger $E[z]$. A larger area gives
#    more still. So that buyer is ahead again, and we are back at step 2.
#
# What is true after every round is true in the limit. So the better supplier ends with a larger
# $E[z]$, a lower $R$, more backorders in a cycle, and fewer cycles. We learn nothing about $Q$,
# because the steeper curve lowers it and the larger area raises it.
#
# Now suppose that **Algorithm 2 finds the cheapest policy for both buyers**. Then we have proved
# **Guidelines 1.1, 2.1 and 2.2**, and what **Guideline 3.2** says of $R$ and $b$. The cost takes two
# more steps.
#
# 4. Let the buyer with the better supplier copy the other's higher $R$. The areas are then equal, so
#    this buyer has the smaller $Q$, and the lower cost $K = hT(Q + R - \lambda\tau)$.
# 5. Their own $R$ is cheaper still. The cost grows without limit as $R$ rises, so if any higher $R$
#    beat their own, there would be a cheaper local minimum up there.
#
# That proves **Guideline 3.3**, and what **Guidelines 1.2 and 1.3** say of the cost, for large and
# small $\mu$ alike.
#
# ### What the proof needs
#
# **Capacity must never be negative.** Otherwise a stretch raises its mean, and we saw that reverse
# Guideline 1.1 on the grid. So the proof for a less steady supplier does not cover a normal
# capacity.
#
# **Capacity must be stretched.** A *mean-preserving spread* is any added noise that leaves the mean
# where it was. Not every such spread is a stretch. Take a capacity of 200 or 600, and split just
# the 200 into 100 and 300.

# %%
for capacities in [200, 200, 600, 600], [100, 300, 600, 600]:
    policy = models.model_2(replace(base, capacity=capacities))
    print(f"Capacity {capacities}: Q = {policy.order_quantity:.1f}, N = {policy.cycles:.2f}")

# %% [markdown]
# The second supplier is less steady, and yet $N$ falls, against Guideline 1.1. The order still
# rises. With constant demand it does so for any such spread, because $s^2$ is convex in $x$, and so
# *Jensen's inequality* says that the spread raises $E[s^2]$.
#
# **Algorithm 2 must find the cheapest policy.** Let lead-time demand be 100 three times in five, and
# 1,100 otherwise, and make backorders cheap. The figure shows the cost of each $R$, with the best $Q$
# for that $R$.

# %%
lumpy = replace(base, backorder_cost=3.8, lead_time_demand=[100, 100, 100, 1100, 1100])
reorder_points = np.linspace(-200, 1400, 321)
figure, axes = plt.subplots()
for name, capacity, style in ("Ample", None, "-"), ("Limited", stats.uniform(0, 800), "--"):
    case = replace(lumpy, capacity=capacity)
    quantities = models.best_order_quantity(case, reorder_points)
    costs = models.total_cost(case, quantities, reorder_points)
    axes.plot(reorder_points, costs, style, label=f"{name} capacity")
    best = models.model_4(case)
    (star,) = axes.plot(best.reorder_point, best.cost, "k*", ms=17, mfc="none")
star.set_label("Cheapest local minimum")
axes.set(xlabel="Reorder point, R (units)", ylabel="Cost, K (dollars)")
axes.set_title("With lumpy demand, a limit on capacity can lower the best R")
axes.legend(loc="lower right")
run.save_figure(figure, "reorder_point_local_minima")

# %% [markdown]
# Algorithm 2 stops at $R = 1{,}100$ for both buyers, and there the limited one pays more, as we
# proved. But the dashed curve has a second local minimum, at $R = 100$, and that one is cheaper.
# The solid curve has none: it keeps falling to the left, where $K$ is unbounded below. So if we
# compare the two stars, the limit on capacity lowers both $R$ and the cost.
#
# ## Less certain demand (Guideline 4)
#
# **Stretching demand about its mean raises $Q$ and lowers $N$.** Raising $\Sigma$ within one family
# is such a stretch, by a factor $k > 1$. Again let two buyers run Algorithm 2 side by side, this
# time with the same supplier.
#
# 1. Both start at the EOQ.
# 2. At the same $Q$, they have the same target stockout probability. But every shortage of the
#    stretched demand is $k$ times as large, and so is $b$.
# 3. So that buyer has the larger right side in (A), and the larger next $Q$. Since $\Phi$ is
#    monotone, a buyer who is ahead stays ahead.
# 4. So the limit has the larger $Q$. That brings a larger $E[z]$, and fewer cycles.
#
# This proves **Guideline 4** wherever Algorithm 2 finds the cheapest policy. Making a constant
# demand random has the same effect, since it raises $b$ from zero. The paper adds that the cost
# rises. Every policy does cost more, because $(D - R)^+$ is convex in $D$, and so by Jensen's
# inequality a stretch raises $b(R)$ at every $R$.
#
# For $Q$, the stretch is needed. A uniform demand has twice the variance of a triangular one on the
# same range. But at the same small stockout probability, the uniform's shortages are smaller,
# because it has no thin tail. Only those shortages enter $b$, so $Q$ falls.

# %%
for name, shape in ("Triangular", stats.triang(0.5, 0, 1000)), ("Uniform", stats.uniform(0, 1000)):
    policy = models.model_3(replace(buyer, lead_time_demand=shape))
    print(f"{name:10} demand: sd {shape.std():.0f}, and Q = {policy.order_quantity:.1f}")

# %% [markdown]
# ## When equal cycles are best (Lemma 3)
#
# Lemma 3 says that in [Model 3](05_random_demand.ipynb), nothing is gained by giving each cycle its
# own $Q_i$ and $R_i$. **That is false if $\pi < hT/2$. We prove it for $\pi > hT/2$, under one more
# condition.**
#
# The cost of a plan is the paper's Eq. (9). The orders add up to $\lambda T$, and the last cycle
# ends at the first one's reorder point. Without purchases,
#
# $$\Gamma = \sum_{i=1}^N \left[A + \pi b(R_i) + \frac{hQ_i}{\lambda}\left(\frac{Q_i + R_i + R_{i+1}}{2} - \lambda\tau\right)\right].$$
#
# We take this formula as printed. It gives cycle $i$ the length $Q_i/\lambda$, which is exact only
# if the reorder points are equal.
#
# ### Any plan is an average of equal plans
#
# An *equal plan* has the same $Q$ and $R$ in every cycle, and costs $K(Q, R)$. We will write
# $\Gamma$ as an average of such costs, because an average cannot be below the lowest of them.
#
# Each reorder point ends one cycle and starts the next. So let $W_i = (Q_{i-1} + Q_i)/2$ be the
# mean of the two orders beside $R_i$, where $Q_0$ means $Q_N$. The $W_i$ also add up to
# $\lambda T$.
#
# 1. Collect the terms in each $R_i$. That gives $\sum Q_i(R_i + R_{i+1})/2 = \sum W_i R_i$.
# 2. Expand the squares to see that $(Q_{i-1}^2 + Q_i^2)/2 = W_i^2 + (Q_i - Q_{i-1})^2/4$. Adding
#    over $i$ gives $\sum Q_i^2 = \sum W_i^2 + \sum (Q_i - Q_{i-1})^2/4$.
# 3. Put both into $\Gamma$. The terms in $W_i$ and $R_i$ are then
#    $A + \pi b(R_i) + (hW_i/\lambda)(W_i/2 + R_i - \lambda\tau)$.
# 4. That is the cost of one cycle of the equal plan $(W_i, R_i)$. This plan has $\lambda T/W_i$
#    cycles, so one of them costs the share $W_i/(\lambda T)$ of $K(W_i, R_i)$.
#
# $$\Gamma = \sum_{i=1}^N \frac{W_i}{\lambda T}\,K(W_i, R_i) + \frac{h}{8\lambda}\sum_{i=1}^N (Q_i - Q_{i-1})^2. \tag{C}$$
#
# The first sum is a weighted average of the costs of equal plans. The second is a penalty for
# unequal orders. We check (C) on a plan of four cycles for our buyer.


# %%
def equation_9(problem, Q, R):
    """The cost of a plan with the orders Q and the reorder points R."""
    mean_stock = (Q + R + np.roll(R, -1)) / 2 - problem.lead_time_demand.mean()
    holding = problem.holding_cost * mean_stock * Q / problem.demand_rate
    backorders = problem.backorder_cost * models.expected_backorders(problem, R)
    return np.sum(problem.order_cost + backorders + holding)


Q = np.array([100, 400, 300, 200])
R = np.array([1900, 1950, 1850, 1980])
W = (np.roll(Q, 1) + Q) / 2
average = np.average(models.total_cost(buyer, W, R), weights=W)
penalty = buyer.holding_cost / (8 * buyer.demand_rate) * np.sum((Q - np.roll(Q, 1)) ** 2)
assert np.isclose(equation_9(buyer, Q, R), average + penalty)
print(f"Γ = {equation_9(buyer, Q, R):,.2f}: an average of {average:,.2f}, plus {penalty:,.2f}.")

# %% [markdown]
# ### What follows from (C)
#
# Take a plan with at least two cycles. Two orders add up to at most $\lambda T$, so each $W_i$ is at
# most $\lambda T/2$.
#
# Now lower a reorder point that is already below all demand. Each unit adds a backorder, at a cost
# of $\pi$. It also takes $hW_i/\lambda$ off the holding cost. If $hW_i > \pi\lambda$, that is a
# saving, and it can be repeated for ever. So everything turns on whether $hT/2$ is above or below
# $\pi$.
#
# **If $\pi < hT/2$, there is no best plan.** Put nearly all the demand in two neighbouring orders.
# Their $W_i$ is close to $\lambda T/2$, so $hW_i > \pi\lambda$. Lowering the reorder point between
# them now lowers $\Gamma$ without end. This happens for any $\pi$, on a long enough horizon. Over 40
# years, our buyer has $hT/2 = 100$, and $\pi$ is only 50.

# %%
long_horizon = replace(buyer, horizon=40)
print(f"The paper's policy costs {models.model_3(long_horizon).cost:,.0f}.")
Q = np.array([19_000, 19_000, 1000, 1000])
for low in 0, -20_000, -50_000:
    cost = equation_9(long_horizon, Q, np.array([0, low, 0, 2000]))
    print(f"Two huge orders with R = {low:7,} between them: {cost:9,.0f}")

# %% [markdown]
# No real buyer can earn money in this way. The formula counts backorders as negative stock, and
# pays the buyer for holding them. An equal plan has the same flaw if its orders are huge, but not
# once it has enough cycles. An unequal plan can have it with any number of cycles, because the two
# huge orders can stay while we split up the rest.
#
# **If $\pi > hT/2$, no such plan beats the best equal one.** Among the orders up to $\lambda T/2$,
# $K$ now has a lowest value. An average cannot be below that, and the penalty is positive unless
# all the orders are equal. This proves Lemma 3 **if the best of those orders gives a whole number
# of cycles**, which Proposition 1 needs too.
#
# What if it does not, or if $N$ is given? With $\pi > hT/2$, we can still prove the lemma when
# **lead-time demand is uniform, on a range of width $w \le \pi\lambda/h$**.
#
# 1. Give each $W_i$ its best reorder point. By (B), its stockout probability is
#    $p = hW_i/(\pi\lambda)$, which is below 1 because $\pi > hT/2$. So $R_i$ lies $pw$ below the
#    highest demand, and leaves $b = wp^2/2$ backorders.
# 2. Put these into one cycle's cost, $A + \pi b + (hW_i/\lambda)(W_i/2 + R_i - \lambda\tau)$. It
#    becomes a quadratic in $W_i$. The backorders add $h^2w/(2\pi\lambda^2)$ to the coefficient of
#    $W_i^2$, and the lower $R_i$ takes off twice that. So the coefficient is
#    $\frac{h}{2\lambda}\left(1 - \frac{hw}{\pi\lambda}\right)$.
# 3. That coefficient is not negative, and the $W_i$ have a fixed sum. So equal $W_i$ are best, as in
#    Lemma 1. Equal orders give equal $W_i$, and no penalty.
#
# Example 2 and the study's uniform demands meet both $\pi > hT/2$ and this limit on $w$. So Lemma 3
# is true for them. With a much wider demand the coefficient is negative, and unequal cycles can be
# the cheaper for a given $N$.
#
# ## Unimodal, but not convex (Proposition 2 and Lemma 4)
#
# The paper twice calls $K$ convex in $Q$. It need not be. Past its minimum, $K$ rises. But once $Q$
# passes the largest capacity, a larger order changes nothing, and $K$ is flat. A convex function
# cannot rise and then level off.
#
# No result depends on this. The paper's method needs only that $K$ is *unimodal*: it falls, and
# then never falls again.
#
# ## All the claims
#
# This table is for reference. It puts each of the paper's statements to a numerical test, on every
# run. The guidelines and Algorithm 2 are tested on the twelve variants of the grid, and the rest on
# the last row of the paper's Tables 5 and 6. An *extension* is something that we found outside the
# paper's assumptions or grid, and is no fault of the claim.
#
# Passing a test is not a proof. [The conclusions](23_conclusions.ipynb) list the same statements,
# with what is proved and under which condition.

# %%
claims = paper.claims(study)
run.save_table(claims, "claims")
lines = ["| Claim | What it says | How it was checked | Outcome |", "|:--|:--|:--|:--|"]
escaped = claims.map(lambda text: text.replace("*", r"\*"))  # or Markdown takes Q* for italics
for row in escaped.itertuples():
    outcome = f"**{row.outcome.capitalize()}.** {row.detail}"
    if row.extension:
        outcome += f" *Extension:* {row.extension}"
    lines.append(f"| {row.claim} | {row.says} | {row.check} | {outcome} |")
Markdown("\n".join(lines))

# %% tags=["bookkeeping"]
run.record(
    smooth_demand_algorithm_2_cost=found["Smooth demand"],
    smooth_demand_lowest_cost=lowest["Smooth demand"],
    lumpy_demand_algorithm_2_cost=found["Lumpy demand"],
    lumpy_demand_lowest_cost=lowest["Lumpy demand"],
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# - If any $Q$ meets both conditions, Algorithm 2 converges to the smallest. With lumpy demand a
#   larger one can be cheaper.
# - Wherever it finds the cheapest policy, a worse supplier raises $R$, $N$ and the cost. Worse means
#   limited, smaller, or stretched about the same mean while never negative. Under the same
#   condition on the algorithm, stretching demand raises $Q$.
# - Such a supplier also raises $Q$ if demand is constant. With random demand $Q$ can fall, but in
#   the paper's study it costs almost nothing to ignore that.
# - For plans of two or more cycles, Lemma 3 fails if $\pi < hT/2$. It holds if $\pi > hT/2$ and
#   either the best order up to $\lambda T/2$ gives a whole $N$, or lead-time demand is uniform and
#   no wider than $\pi\lambda/h$.

# %% [markdown]
# ## Further reading
#
# - Rothschild and Stiglitz (1970), "Increasing risk: I. A definition", is the usual source for the
#   mean-preserving spread.
# - Wang (2010), "Some remarks on an optimal order quantity and reorder point when supply and
#   demand are uncertain", gives conditions for a unique optimum in a closely related model. We
#   know it only through the paper's review.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 9.1: the two forces on Q
#
# The instance below has long-tailed demand. By condition (A), limited capacity changes $Q^{*2}$ by
# $E[s^2] + (2\lambda\pi/h)\,\Delta b$. Here $\Delta b$ is the backorders with limited capacity,
# less those with ample capacity. Solve it with `models.model_3` and `models.model_4`, and find
# both terms. Which wins? Set `answer` to the second term, with its sign.

# %% tags=["exercise"]
tailed = replace(base, capacity=from_moments("uniform", 300, 100), backorder_cost=50)
tailed = replace(tailed, lead_time_demand=from_moments("exponential", 1000, 400))
# A policy's b is its .backorders. You can get E[s²] from condition (A).
answer = None
run.check("9.1", answer)

# %% tags=["solution"]
ample, limited = models.model_3(tailed), models.model_4(tailed)
q = limited.order_quantity
push = tailed.capacity.expect(lambda x: (q - x) ** 2, ub=min(q, tailed.capacity.support()[1]))
pull = 2 * 1000 * 50 / 5 * (limited.backorders - ample.backorders)
assert np.isclose(q**2 - ample.order_quantity**2, push + pull)
print(f"Shortfalls change Q² by {push:+,.0f}, and fewer backorders by {pull:+,.0f}.")
print(f"Q goes from {ample.order_quantity:,.0f} to {q:,.0f}.")
run.check("9.1", pull)

# %% [markdown] tags=["solution"]
# **Solution.** The backorders win, and the order falls. With ample capacity this buyer orders a
# great deal, in order to face the long tail less often. The limited supplier rules that out. So
# the buyer turns to a higher reorder point, and has less reason to order so much. So a long tail
# can make the pull win even when shortfalls are large. Here the fall changes nothing in practice:
# both orders are above the largest capacity, so both mean "send all that you can".

# %% [markdown] tags=["exercise"]
# ### Exercise 9.2: the plain exponential
#
# Without the shift, an exponential capacity has $\sigma = \mu$, so a larger supplier is also a
# less steady one. Guidelines 1 and 2 then pull $N$ in opposite directions. Does $N$ follow
# `"Guideline 1"` or `"Guideline 2"`? Solve the batch below with `models.model_4`, and explain the
# result with an argument from this notebook.

# %% tags=["exercise"]
means = np.array([250, 300, 350, 400])
plain = replace(tailed, capacity=stats.expon(scale=means))
answer = None
run.check("9.2", answer)

# %% tags=["solution"]
policy = models.model_4(plain)
assert (np.diff(policy.cycles) < 0).all()
run.check("9.2", "Guideline 2")
columns = {"N": policy.cycles, "R": policy.reorder_point, "K": policy.cost}
pd.DataFrame(columns, index=[f"μ = σ = {mean}" for mean in means]).map("{:,.2f}".format)

# %% [markdown] tags=["solution"]
# **Solution.** $N$, $R$ and the cost all fall, as Guideline 2 says. Raising this $\mu$ multiplies
# every possible capacity by the same factor. So the supplier is larger in the sense of our proof.
# Guideline 1 is about spreading capacity while its mean stays put, so it does not apply.
