# %% [markdown]
# # 9. The claims: what holds, and when
#
# **Can a buyer rely on the paper's lemmas and guidelines?** For the most part, yes. There are four
# things to know.
#
# 1. **The method works.** The paper's Algorithm 2 finds the cheapest policy on every instance of
#    its study. We also prove that it converges, which the paper leaves open.
# 2. **"Order more from an unreliable supplier" is safe advice only for constant demand.** With
#    random demand, the best order can fall. The paper's Guideline 3.2 allows for that, but its
#    closing section, §7, does not.
# 3. **"Reorder earlier when capacity becomes limited" is right wherever Algorithm 2 finds the
#    cheapest policy.** With lumpy demand the algorithm can miss that policy, and the advice can fail.
# 4. **The paper twice calls a cost convex when it is only unimodal**, which means that it falls
#    and then rises. No result depends on the difference.
#
# We first test the guidelines on the whole of the paper's study. Then we prove those that can be
# proved. A table of every claim and its outcome comes last. The unit of time is the year.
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

from swabkit import Problem, from_moments, models
from swablab import paper
from swablab.notebook import start

run = start("09_claims", globals())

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
#
# ## How to test a guideline
#
# The paper supports each guideline with a few rows of a table. We use its whole *grid*, which is
# every combination of its values of $\mu$, $\sigma$, $\lambda$ and $\Sigma$.
#
# To test "as $\sigma$ goes up, $R$ rises", we solve two instances that differ by one step in
# $\sigma$, and look at $R$. That is one *comparison*. In the same way we compare an instance with
# and without a limit on capacity, or with and without random demand.
#
# A comparison **holds** if the result moves as the guideline says, and is **reversed** if it moves
# the other way. It is a **tie** if the result moves by less than one part in a billion. Ties are
# common, because a supplier who always fills the order might as well be ample.

# %% [markdown]
# Two of the guidelines come with words that we have to make precise.
#
# - Guideline 1 speaks of large and small $\mu$. We take the upper and the lower half of the grid.
# - Guideline 3.2 makes an exception for a small supplier. We take that to mean $\mu < \lambda$ and
#   $\sigma < \Sigma$. A comparison with such a supplier is **exempt**. It counts neither for the
#   guideline nor against it.
#
# A guideline should not depend on the shape of a distribution or on the size of the problem. So we
# solve the grid in twelve variants, one for each combination of these choices.
#
# - **Three families**, for capacity and demand alike: uniform, normal and *shifted* exponential. A
#   plain exponential distribution has $\sigma = \mu$, which would leave no $\sigma$ to vary. So we
#   shift it to start at $\mu - \sigma$. The shift is our choice; the paper does not say how it
#   used this family. A capacity below zero delivers nothing.
# - **Two interpretations of lead-time demand** $D$. One is a whole year's demand, which gives the
#   paper's order quantities. The other is that distribution scaled down to the lead time.
# - **Two scales.** For the pandemic's scale, we multiply demand until the lowest $\lambda$ is a
#   million a day, and take the costs of the paper's swab examples. Capacity grows as the EOQ does,
#   so that it still matters.

# %%
comparisons = paper.compare_guidelines(study)
keys = ["scale", "lead_time_demand", "family", "part", "statement", "outcome"]
tally = comparisons.groupby(keys, observed=True).size().unstack(fill_value=0)
tally = tally.reindex(columns=["holds", "tie", "reversed"], fill_value=0)
run.save_table(tally.reset_index(), "guideline_counts")

comparisons["verdict"] = comparisons["outcome"].astype(str).mask(comparisons["exempt"], "exempt")
print(", ".join(f"{name}: {n:,}" for name, n in comparisons["verdict"].value_counts().items()))

# %% [markdown]
# ## What the grid shows
#
# Each bar is one statement, over all twelve variants. The number at its end is the share of
# comparisons that go against it.

# %% tags=["slide"]
words = comparisons["statement"].str.replace(r" \(.*|^demand made random: |^Σ up: ", "", regex=True)
words = words.mask(comparisons["part"] == "4", "less certain demand: " + words)
names = comparisons["part"].astype(str) + "   " + words
looks = {"holds": "#56B4E9", "tie": "0.88", "exempt": "#F6C9A0", "reversed": "#7A2E00"}
shares = 100 * pd.crosstab(names, comparisons["verdict"], normalize="index")
shares = shares.reindex(index=names.unique(), columns=list(looks), fill_value=0)

figure, axes = plt.subplots(figsize=(10, 7))
shares.plot.barh(stacked=True, color=looks, width=0.75, legend=False, ax=axes)
for row, share in enumerate(shares["reversed"]):
    axes.text(101, row, f"{share:.2g}% reversed" if share else "", va="center", size=11)
axes.set(xlim=(0, 100), xlabel="Share of the comparisons (%)", ylabel="")
axes.invert_yaxis()
axes.grid(False)
tested = shares[shares["exempt"] < 100]
clean = (tested["reversed"] == 0).sum()
figure.suptitle(f"Of the {len(tested)} statements that the grid tests, {clean} are never reversed")
figure.legend(loc="outside lower center", ncols=4)
run.save_figure(figure, "guideline_shares")

# %% [markdown]
# How large are the reversals, and does the pandemic's scale add any?

# %%
against = comparisons[comparisons["verdict"] == "reversed"]
size = abs(against["after"] / against["before"] - 1)
for part, largest in size.groupby(against["part"], observed=True).max().items():
    print(f"Guideline {part}: the largest move in the wrong direction is {largest:.1%}.")
at_paper, at_pandemic = (
    set(against.query("scale == @s")["statement"]) for s in ("paper", "pandemic")
)
print(f"Statements reversed at the pandemic's scale alone: {len(at_pandemic - at_paper)}.")

# %% [markdown] tags=["slide"]
# ### Why the order can fall
#
# Guidelines 1.2, 1.3 and 3.2 all say that a worse supplier calls for a larger $Q$. But two forces
# act on $Q$. Short deliveries push it up. They also raise $R$, so each cycle has fewer backorders
# to pay for, and that pulls $Q$ down. The second force is strong when lead-time demand is widely
# spread. The exception in Guideline 3.2 points to just this case.

# %% [markdown]
# How much of the grid does that exception cover, and what happens to $Q$ with the paper's own
# uniform distributions?

# %% tags=["slide-more"]
limited_q = comparisons.query("statement == 'capacity limited: Q rises'")
print(f"The exception covers {limited_q['exempt'].mean():.0%} of the comparisons.")
uniform = limited_q.query("scale == 'paper' and family == 'uniform'")
for kind, name in ("yearly", "a year's demand"), ("scaled", "demand scaled to the lead time"):
    own = uniform[uniform["lead_time_demand"] == kind]
    falls = (1 - own["after"] / own["before"])[own["outcome"] == "reversed"]
    print(
        f"With {name} as D, limited capacity lowers Q in {len(falls)} of {len(own)} instances, "
        f"by under {np.ceil(1e4 * max(falls, default=0) + 1e-9) / 1e4:.2%}."
    )

# %% [markdown] tags=["slide"]
# For the paper's inputs the exception covers everything. No result on that grid could have gone
# against Guideline 3.2, so **the study does not test it**.
#
# The paper's conclusions, in §7, repeat the advice without the exception: when supply is disrupted,
# the optimal order rises. The instances that we have just counted go against that shorter version.
# To be fair to it, the falls are small for those inputs, and they all but vanish when demand is
# scaled to the lead time.

# %% [markdown]
# ### Where Guideline 1 is reversed
#
# Guideline 1.1 is at risk for another reason. A distribution of capacity that is wide enough
# reaches below zero. We count a negative capacity as none, so widening the distribution further
# raises its mean. The supplier is then in effect larger.

# %%
below_zero = against.query("part == '1.1'")["below_zero"]
print(f"Guideline 1.1 is reversed in {below_zero.size:,} comparisons.")
print(f"In {below_zero.sum():,} of them, the distribution of capacity reaches below zero.")

# %% [markdown]
# Such a reversal says more about the distribution than about the guideline.
#
# The next figure shows where the reversals lie. Each square is one supplier, at the paper's scale
# and with a year's demand as $D$. Its number counts the demand distributions for which the step in
# $\sigma$ goes the wrong way.

# %%
kinds = {
    "1.1  σ up: N rises": "statement == 'σ up: N rises'",
    "1.2, 1.3  σ up: Q rises": "part in ['1.2', '1.3'] and statement.str.endswith('Q rises')",
}
families = {"uniform": "uniform", "normal": "normal", "exponential": "shifted exponential"}


def count_by_supplier(kind, family):
    rows = against.query("scale == 'paper' and lead_time_demand == 'yearly' and family == @family")
    rows = rows.query(kinds[kind])
    counts = pd.crosstab(rows["mu"], rows["sigma"])
    return counts.reindex(index=study.capacity_means, columns=study.capacity_sds, fill_value=0)


# %%
most = len(study.demand_means) * len(study.demand_sds)
figure, panels = plt.subplots(2, 3, figsize=(13, 6), sharex=True, sharey=True)
for row, kind in zip(panels, kinds, strict=True):
    for axes, family in zip(row, families, strict=True):
        counts = count_by_supplier(kind, family).to_numpy(int)
        axes.imshow(counts, cmap="Blues", vmin=-0.5, vmax=most, aspect="auto", origin="lower")
        for y, x in np.argwhere(counts):
            ink = "white" if counts[y, x] > most / 2 else "black"
            axes.text(x, y, counts[y, x], size=11, color=ink, ha="center", va="center")
        axes.set_title(f"{kind}\n{families[family]}", size=12, weight="normal")
        axes.set_xticks(range(counts.shape[1]), [f"{sd:g}" for sd in study.capacity_sds], size=11)
        axes.set_yticks(range(counts.shape[0]), [f"{mu:g}" for mu in study.capacity_means], size=11)
        axes.grid(False)
figure.supxlabel("Capacity's standard deviation, σ (units)", size=13)
figure.supylabel("Capacity's mean, μ (units)", size=13)
figure.suptitle(f"Where Guideline 1 is reversed (count among {most} demand distributions)")
run.save_figure(figure, "guideline_exceptions")

# %% [markdown] tags=["slide"]
# ## From evidence to proof
#
# A grid can refute a statement, but it cannot prove one. For the proofs, recall that an order of
# $Q$ from a capacity of $x$ brings a delivery of $z = \min(Q, x)$. Write $s = Q - z$ for the
# shortfall. Since $2Qz - z^2 = Q^2 - s^2$, the paper's two first-order conditions become
#
# $$Q^2 - E[s^2] = \frac{2\lambda}{h}\big(A + \pi b(R)\big), \tag{1}$$
#
# $$P(D > R) = \frac{h\,E[z]}{\pi\lambda}. \tag{2}$$
#
# The right side of (2) is the *target stockout probability*.

# %% [markdown]
# We will use two facts again and again. The first is from [Model 2](04_random_capacity.ipynb): the
# left side of (1) increases with $Q$, and its derivative is $2E[z]$.
#
# The second is a short form of the cost. Condition (1) says that
# $\lambda\,(A + \pi b) = h\,(Q\,E[z] - E[z^2]/2)$. Put that into
# [Model 4's](06_random_demand_and_capacity.ipynb) $K$, and the terms in $E[z^2]$ cancel. So
# wherever (1) holds, $K = hT(Q + R - \lambda\tau)$.
#
# Below, "raises" means "never lowers", so ties are allowed.

# %% [markdown] tags=["slide"]
# ### Algorithm 2 converges
#
# One round takes an order quantity, finds $R$ from (2), and then finds the next $Q$ from (1). Call
# the result $\Phi(Q)$. A policy meets both conditions exactly when $\Phi(Q) = Q$, and such a $Q$
# is called a *fixed point*. We assume that there is one.
#
# **$\Phi$ is monotone increasing.**
#
# 1. A larger $Q$ raises the mean delivery $E[z]$.
# 2. That raises the target stockout probability in (2), and so lowers $R$.
# 3. A lower $R$ raises the backorders $b(R)$.
# 4. That raises the right side of (1), and so raises the next $Q$.

# %% [markdown] tags=["slide"]
# **The rounds only go up.**
#
# 5. The right side of (1) is at least $\text{EOQ}^2$, and the left side is at most $Q^2$. So every
#    solution of (1) is at least the EOQ.
# 6. The algorithm starts at the EOQ, so $Q_2 \ge Q_1$.
# 7. Apply the monotone $\Phi$ to both sides, and $Q_3 \ge Q_2$. By induction, every round goes up.

# %% [markdown] tags=["slide"]
# **They never pass a fixed point.**
#
# 8. Let $\bar Q$ be any fixed point. By step 5, $Q_1 \le \bar Q$.
# 9. Apply $\Phi$ to both sides, and $Q_2 \le \Phi(\bar Q) = \bar Q$. By induction, every round
#    stays at or below $\bar Q$.
#
# An increasing sequence with an upper bound converges. If $\Phi$ is continuous, the limit is a
# fixed point, and by step 9 it is the *smallest* one. Algorithm 1 is the case of ample capacity,
# so it converges too.

# %% [markdown]
# The same induction gives a *comparison rule* that we need below. Take two problems. Suppose that the second
# starts no lower than the first, and that from any given point its round leads at least as high.
# Rounds are monotone, so the second problem stays ahead after every round. **So a change of inputs
# that raises the start and every round also raises the limit.**

# %% [markdown] tags=["slide"]
# ### Can it stop too soon?
#
# The smallest fixed point need not be the cheapest. Compare a smooth demand with one that has the
# same mean, but is 100 two times in three and 400 otherwise. The paper assumes a density, so this
# discrete case goes beyond it. A density with two narrow peaks behaves in the same way.

# %% tags=["slide-more"]
supplier = from_moments("uniform", 600, 170)
base = Problem(demand_rate=1000, order_cost=200, holding_cost=5, capacity=supplier)
cases = {
    "Smooth demand": replace(base, backorder_cost=5, lead_time_demand=stats.uniform(0, 400)),
    "Lumpy demand": replace(base, backorder_cost=5, lead_time_demand=[100, 100, 400]),
}
for name, case in cases.items():
    found, lowest = models.algorithm_2(case).cost[-1], models.model_4(case).cost
    print(f"{name}: Algorithm 2 stops at K = {found:,.0f}; the lowest is {lowest:,.0f}.")
    run.record(**{name.lower().replace(" ", "_"): [found, lowest]})
    run.record(**{f"{name.split()[0].lower()}_demand_algorithm_2_cost": found})
    run.record(**{f"{name.split()[0].lower()}_demand_lowest_cost": lowest})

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
# With lumpy demand the algorithm covers the worst case, finds no small change that pays, and
# stops. It would be cheaper to give up on the rare peak altogether. `solve` and `model_4` look at
# every fixed point, and so find the cheapest local minimum of $K$.

# %% [markdown]
# Is that the global minimum? It is if $hE[x] < \pi\lambda$, because the target stockout
# probability is then below 1 for every $Q$. Otherwise it need not be.
# Once $hE[z]$ passes $\pi\lambda$, the paper's
# $K$ is unbounded below (Exercise 5.3), and it can already be lower just short of that.
# [The exact cost](10_exact_cost.ipynb) has no such flaw.
#
# Does the algorithm stop too soon anywhere on the grid? We compare it with a search that knows
# nothing of the two conditions. The search prices a wide mesh of $Q$ and $R$, and refines it round
# the best point.

# %%
checks = paper.check_algorithm_2(study)
run.save_table(checks, "algorithm_2_checks")
total = checks.sum(numeric_only=True)
print(f"Of {total['instances']:,} instances, {total['converged']:,} converged.")
print(f"Q never fell from one round to the next in {total['q_never_fell']:,}.")
print(f"The cost equals the search's, to one part in a billion, in {total['agreed']:,}.")
print(f"None needed more than {checks['most_rounds'].max()} rounds to fix Q to six digits.")

# %% [markdown]
# ### The condition for what follows
#
# The remaining proofs compare the best policies of two problems. With random demand they need one
# condition: **in both problems, Algorithm 2 finds the cheapest policy.** That is, no other reorder
# point in the range that we compare is cheaper. We will see below what can happen without it.
#
# ### Larger shortfalls cost more
#
# Compare two suppliers. Suppose that the second has the larger $E[s^2]$ at every $Q$.
#
# 1. Fix any $R$. The right side of (1) is then the same for both.
# 2. The second supplier's left side is lower at every $Q$, so it takes a larger $Q$ to meet (1).
# 3. Since $K = hT(Q + R - \lambda\tau)$, the second supplier costs more at this $R$.
# 4. That holds for every $R$, so the second supplier's lowest cost is higher too.
#
# With constant demand $R$ is fixed, so step 2 also shows that the best order is larger. Two
# results follow at once.
#
# - Ample capacity has $s = 0$, the least possible. That proves **Guidelines 3.1 and 3.3**.
# - A higher capacity has a smaller shortfall. So a larger supplier costs no more.
#
# The third result needs one more idea. A *mean-preserving spread* of $x$ is what you get by adding
# noise whose mean is zero for each value of $x$. Raising $\sigma$ at a fixed $\mu$, within one
# family, is such a spread. Apply *Jensen's inequality* to the noise at each $x$: it raises the
# mean of any convex function. And $s^2$ is convex in $x$. So a less steady supplier has the larger
# $E[s^2]$.
#
# That proves **Guidelines 1.2 and 1.3** for the cost, and for $Q$ when demand is constant. It
# assumes that capacity stays above zero, and it holds for large and small $\mu$ alike.
#
# ### A larger supplier delivers more
#
# This sounds obvious, but the buyer also changes $Q$, so it needs a proof. Call a supplier
# *larger* if its $P(x > u)$ is at least as high for every $u$. First hold the right side of (1)
# fixed, and imagine raising $Q$ from zero until (1) is met.
#
# 1. The derivative of $E[z]$ is $P(x > Q)$. So one more unit of mean delivery takes $1/P(x > Q)$
#    more units of $Q$.
# 2. Each unit of $Q$ adds $2E[z]$ to the left side. So one more unit of mean delivery adds
#    $2E[z]/P(x > Q)$.
# 3. Write $m$ for the mean delivery so far, and $Q(m)$ for the order that brings it. Adding up
#    step 2, the left side is $\int_0^{E[z]} 2m/P(x > Q(m))\,dm$.
# 4. Compare the two suppliers at the same $m$. The larger one gets there with a smaller $Q(m)$, so
#    its $P(x > Q(m))$ is higher.
# 5. So the larger supplier has the smaller integrand. Its integral must run to a higher $E[z]$ to
#    reach the same right side. (If $Q$ passes all its capacity first, then $E[z] = E[x]$, which is
#    more than the other supplier can deliver.)
#
# Now think of a round of Algorithm 2 as leading from one $E[z]$ to the next. We have just shown
# that a larger supplier raises the result of every round. It also starts higher, since the EOQ
# brings more from it. By the comparison rule, it raises the limit.
#
# 6. So the best policy has a higher $E[z]$.
# 7. By (2), it has a lower $R$, and so a higher $b(R)$. That proves **Guideline 2.1**.
# 8. It has fewer cycles, since $N = \lambda T/E[z]$. That proves **Guideline 2.2**.
#
# No supplier is larger than an ample one. So limited capacity raises $R$ and lowers $b$. That
# proves this half of **Guideline 3.2**, with our condition in place of its exception.
#
# ### Without the condition, the reorder point can fall
#
# Let lead-time demand be 100 three times in five, and 1,100 otherwise. Make backorders cheap. We
# compare an ample supplier with one whose capacity is uniform from 0 to 800.

# %%
lumpy = replace(base, backorder_cost=3.8, lead_time_demand=[100, 100, 100, 1100, 1100])
for name, capacity in ("Ample", None), ("Limited", stats.uniform(0, 800)):
    case = replace(lumpy, capacity=capacity)
    found, best = models.algorithm_2(case), models.model_4(case)
    print(f"{name} capacity")
    print(
        f"  Algorithm 2 stops at    R = {found.reorder_point[-1]:5,.0f}, K = {found.cost[-1]:,.0f}"
    )
    print(f"  Cheapest local minimum  R = {best.reorder_point:5,.0f}, K = {best.cost:,.0f}")

# %% [markdown]
# The policies that Algorithm 2 finds behave as we proved: the limit does not lower $R$, and it
# raises the cost. But the limited buyer has a second local minimum, which gives up on the peak and
# is cheaper. So at the cheapest local minimum, the limit *lowers* both $R$ and the cost.
#
# Why does the ample buyer not do the same? With the low $R$, that buyer would order so much that
# $hQ$ passes $\pi\lambda$. There $K$ is unbounded below, so it has no second local minimum to find.
#
# ### Stretching demand raises the order
#
# Stretch the distribution of $D$ about its mean by a factor $k > 1$. That is what raising $\Sigma$
# does in our three families.
#
# 1. A given $Q$ has the same target stockout probability as before.
# 2. At the same stockout probability, every shortage is $k$ times as large. So $b$ is $k$ times as
#    large.
# 3. That raises the right side of (1), and so raises the result of every round.
# 4. By the comparison rule, the best $Q$ rises. So $E[z]$ rises, and $N$ falls.
#
# Constant demand has $b = 0$, so making it random has the same effect. That proves **Guideline 4**
# for the changes that the paper studies.
#
# It does not cover every way of making demand less certain. Going from a triangular to a uniform
# distribution on the same range doubles the variance. But at the same stockout probability, the
# uniform's shortages are the smaller, because its upper end is not drawn out. And $b$ depends on
# those shortages alone.

# %%
for name, shape in ("Triangular", stats.triang(0.5, 0, 1000)), ("Uniform", stats.uniform(0, 1000)):
    policy = models.model_3(replace(base, backorder_cost=50, lead_time_demand=shape))
    print(f"{name:10} demand: sd {shape.std():.0f}, and Q = {policy.order_quantity:.1f}")

# %% [markdown]
# ## All the claims
#
# This table is for reference. It has a row for each statement in the paper, and its outcomes are
# computed on each run. A statement *holds*, *holds under a condition* that the row gives, or
# *fails*. It is *not tested* if nothing on the grid could have gone against it.
#
# The lemmas, propositions and corollaries are checked
# on the paper's instance with the least steady supplier in its Table 6. Algorithm 2 and the
# guidelines are checked on all twelve variants of the grid. What we find outside the paper's own
# assumptions is marked as an extension, and is no fault of the claim.

# %%
claims = paper.claims(study)
run.save_table(claims, "claims")
print(", ".join(f"{name}: {count}" for name, count in claims["outcome"].value_counts().items()))
lines = ["| Claim | What it says | How it was checked | Outcome |", "|:--|:--|:--|:--|"]
for row in claims.replace(r"\*", r"\\*", regex=True).itertuples():
    outcome = f"**{row.outcome.capitalize()}.** {row.detail}"
    if row.extension:
        outcome += f" *Extension:* {row.extension}"
    lines.append(f"| {row.claim} | {row.says} | {row.check} | {outcome} |")
Markdown("\n".join(lines))

# %% [markdown] tags=["slide"]
# ## Summary
#
# - If any $Q$ meets both conditions, Algorithm 2 converges to the smallest. With lumpy demand a
#   larger one can be cheaper.
# - Wherever Algorithm 2 finds the cheapest policy, a larger supplier lowers $R$, $N$ and the cost.
#   A limit on capacity raises them. A less steady supplier costs more, if capacity stays above
#   zero. And stretching demand raises $Q$.
# - Where the algorithm misses the cheapest policy, a limit on capacity can lower $R$ and the
#   paper's cost.
# - "Order more from an unreliable supplier" is a theorem for constant demand only. With random
#   demand the best order can fall. Guideline 3.2 allows for that with a small supplier, but the
#   study has no other kind, and §7 drops the exception. Solve the model when it matters.
#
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
# The instance below has long-tailed demand. By condition (1), limited capacity changes $Q^{*2}$ by
# $E[s^2] + (2\lambda\pi/h)\,\Delta b$. Here $\Delta b$ is the backorders with limited capacity,
# less those with ample capacity. Solve it with `models.model_3` and `models.model_4`, and find
# both terms. Which wins? Set `answer` to the second term, with its sign.

# %% tags=["exercise"]
tailed = replace(base, capacity=from_moments("uniform", 300, 100), backorder_cost=50)
tailed = replace(tailed, lead_time_demand=from_moments("exponential", 1000, 400))
# A policy's b is its .backorders. You can get E[s²] from condition (1).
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
# the buyer turns to a higher reorder point, and has less reason to order so much. This supplier is
# small beside demand, so the case lies inside the exception of Guideline 3.2.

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
