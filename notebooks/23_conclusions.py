# %% [markdown]
# # 23. Conclusions (§7)
#
# **What does the paper conclude, how much of it stands, and what is still open?** Its models and
# its algorithms stand. So does most of its advice, and we can prove more of it than the paper
# claims to. One piece of advice, to order more from a disrupted supplier, is safe only when demand
# is constant.
#
# **You need** [Model 4](06_random_demand_and_capacity.ipynb). The proofs are in other notebooks,
# and you can read this one without them.
#
# **You will be able to** state each of the paper's results with its condition, say whether it is
# proved or only checked, and choose an open question to work on.

# %% tags=["parameters"]
study_order_cost = 200.0  # A, dollars an order
study_holding_cost = 5.0  # h, dollars a unit a year
study_backorder_cost = 50.0  # π, dollars a unit backordered
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import pandas as pd
from IPython.display import Markdown
from scipy import stats

from swabkit import Problem, from_moments, models
from swablab import paper
from swablab.notebook import start

run = start("23_conclusions", globals())

# %% [markdown]
# ## What the paper concludes
#
# The paper solves four models of a buyer with a finite horizon. Demand is constant or random, and
# the supplier's capacity is ample or random.
#
# | | Ample capacity | Random capacity |
# |---|---|---|
# | **Constant demand** | [Model 1](03_economic_order_quantity.ipynb): order the EOQ | [Model 2](04_random_capacity.ipynb): order the one root of $G$ |
# | **Random demand** | [Model 3](05_random_demand.ipynb): find $Q$ and $R$ by Algorithm 1 | [Model 4](06_random_demand_and_capacity.ipynb): find $Q$ and $R$ by Algorithm 2 |
#
# In each, the buyer does the same in every cycle. The paper argues that this is best in the first
# three (Lemmas 1 to 3), and assumes it in the fourth (Assumption 1).
#
# From its numerical study, it draws three pieces of advice.
#
# 1. **When the supplier grows less steady, reorder earlier.** Each cycle then has fewer backorders.
#    If the supplier is small, order more as well, and expect a higher cost.
# 2. **When demand grows less certain, order more,** and expect a higher cost.
# 3. **When a disruption limits the supply, order more,** and expect a higher cost.
#
# ## The advice, tried on one buyer
#
# Our buyer is the one of the paper's Table 6, who uses 1,000 units a year. We take a whole year's
# demand as the lead-time demand, because that gives the table's orders. **It amounts to a lead time
# of a year, where the paper says two days**, so the reorder points are high. We also take a year
# for $\tau$ in the cost's term $-h\lambda\tau$. [The ledger](08_ledger.ipynb) keeps two days in
# that term, as the paper's tables seem to. That adds a constant to each cost, and changes no
# policy.
#
# We start with an ample supplier, limit its capacity, make it less steady, and last make demand
# more certain.

# %%
ample = Problem(
    demand_rate=1000,
    order_cost=study_order_cost,
    holding_cost=study_holding_cost,
    backorder_cost=study_backorder_cost,
    lead_time_demand=stats.uniform(0, 2000),
)
limited = replace(ample, capacity=from_moments("uniform", 300, 30))
unsteady = replace(ample, capacity=from_moments("uniform", 300, 170))
calm = replace(unsteady, lead_time_demand=stats.uniform(500, 1000))
problems = {
    "Ample supplier": ample,
    "Limited supplier (μ = 300, σ = 30)": limited,
    "Less steady supplier (σ = 170)": unsteady,
    "The same, with demand half as wide": calm,
}

# %%
rows = {}
for name, problem in problems.items():
    policy = models.model_4(problem)
    rows[name] = [policy.order_quantity, policy.reorder_point, policy.backorders, policy.cost]
advice = pd.DataFrame.from_dict(rows, orient="index", columns=["Q", "R", "b", "K"])
run.save_table(advice.reset_index(names="case"), "closing_advice")
advice.map("{:,.2f}".format)

# %% [markdown]
# With the paper's costs, the table bears out two of the three pieces of advice.
#
# 1. From the second row to the third, the supplier grows less steady. The buyer reorders earlier,
#    has fewer backorders, orders more and pays more.
# 2. From the fourth row back to the third, demand grows less certain. The buyer orders more and
#    pays more.
# 3. From the first row to the second, the supply becomes limited. The buyer pays more, but orders a
#    little *less*. Short deliveries make the buyer reorder earlier. That leaves fewer backorders in
#    each cycle, and so less reason to make cycles long.
#
# The paper's Guideline 3.2 allows for such a fall, but §7 repeats the advice without that
# exception. Little is at stake: on the study's instances, a buyer who moves the reorder point but
# keeps the old order [loses almost nothing](09_claims.ipynb#Guideline-3.2-and-its-exception).
#
# ## What we found
#
# **The method is sound.** Algorithm 2 converges whenever some policy meets both of its conditions,
# and it finds the lowest value of the paper's approximate cost $K$ on every instance of the study
# ([notebook 9](09_claims.ipynb)). With lumpy demand it can stop at a dearer policy.
#
# **The advice on the reorder point and the cost can be proved.** A limited, smaller or less steady
# supplier calls for an earlier order, and costs more. The table below gives the conditions. The
# advice on the order's size is weaker: with random demand, a worse supplier can call for a smaller
# order.
#
# **The cost formula is an approximation, and a good one for the study.** On those instances the
# paper's policy costs almost the same as the exact optimum, in the long run and with shortfalls
# known on ordering. It can cost far more if shortages are large beside the mean delivery, or if
# backorders are cheap ([notebook 10](10_exact_cost.ipynb)).
#
# **The horizon plays almost no part in the paper's policies.** Each cost is a long-run rate times
# $T$. If the buyer must end with empty shelves, the best order depends on the demand that is left.
# That matters most when there are few cycles ([notebook 11](11_true_horizon.ipynb)).
#
# **Some printed numbers do not follow from the stated inputs.** We can account for most of them, by
# other inputs, a simpler formula, a coarse search or a misplaced entry. These accounts are our
# inferences ([the ledger](08_ledger.ipynb)).
#
# **The paper's capacity limits each order, and not the rate of supply.** Every order draws a fresh
# capacity, so a buyer can make up for a small supplier by ordering more often. A limit for each week
# can cost much more ([notebook 15](15_periodic_review.ipynb)), and outages that last call for
# another policy ([notebook 22](22_outages.ipynb)).
#
# ## Every result, and when it holds
#
# Each row is one statement of the paper. We **proved** it under the condition shown, or only
# **checked** it on examples, with the outcome shown, or **refuted** it. "Raises" and "lowers" allow
# a tie. To *stretch* a distribution is to multiply every distance from its mean by the same factor,
# which is what a larger standard deviation does to a uniform or a normal distribution with a fixed
# mean.
#
# The proofs are our own. We did not have the paper's appendix of proofs.

# %%
verdicts = paper.verdicts()
run.save_table(verdicts, "verdicts")
lines = ["| Result | What it says | Condition | How we know |", "|:--|:--|:--|:--|"]
for row in verdicts.itertuples():
    number = int(row.notebook[:2])
    basis = f"{row.basis.capitalize()} in [notebook {number}]({row.notebook}.ipynb)"
    line = f"| {row.claim} | {row.says} | {row.condition or '–'} | {basis} |"
    lines.append(line.replace("*", r"\*"))  # or Markdown takes Q* for italics
Markdown("\n".join(lines))

# %% [markdown]
# The two refuted statements do no harm. Both call the cost convex, and the method needs only that
# it is unimodal.
#
# ## What is still open
#
# The paper names two limits of its own work, and these notebooks take up both.
#
# **Faster algorithms.** The paper raises $Q$ from zero until its condition is met, and warns that
# a real problem could take days. Newton's method finds the same root in a few steps, at any scale.
# That is how `swabkit` solves all the study's instances in well under a second.
#
# **Means that move.** The paper holds the means of demand and capacity constant, and suggests
# Brownian motion as a next step. [Notebook 16](16_pandemic_waves.ipynb) lets the means move, and
# finds the best policy for a buyer who orders once a week, knows the model and sees the current
# means. We have not solved it for a buyer who may order at any moment.
#
# These questions are also open, at least to us.
#
# 1. **Is Assumption 1 true?** We have no proof that equal cycles are best when demand and capacity
#    are both random.
# 2. **When does Lemma 3 hold for a given number of cycles?** We have a proof for uniform demand that
#    is not too wide. For a normal demand we have none.
# 3. **When does a limit on capacity raise the order?** With random demand, we know of no simple
#    condition to put in place of Guideline 3.2's exception.
# 4. **Do the guidelines hold for the exact cost?** Our proofs use the paper's approximate cost.
# 5. **Which real suppliers behave like the paper's?** [Notebook 21](21_which_supplier.ipynb) gives a
#    test that you can run on a record of deliveries. We have no such record for swabs.

# %% tags=["bookkeeping"]
with_ample, with_limit = advice.iloc[0], advice.iloc[1]
run.record(
    ample_order_quantity=with_ample["Q"],
    limited_order_quantity=with_limit["Q"],
    ample_cost=with_ample["K"],
    limited_cost=with_limit["K"],
)

# %% [markdown]
# ## Summary
#
# - The paper's four models and two algorithms stand. Several of its results need a condition, which
#   the table gives.
# - Wherever Algorithm 2 finds the cheapest policy, a limit on capacity raises the reorder point and
#   the cost. It is sure to raise the order only when demand is constant.
# - Before you use the models, ask whether your horizon holds many cycles, whether your means are
#   steady, and whether each order really meets a fresh capacity.
#
# ## Further reading
#
# - Snyder, Atan, Peng and others (2016), "OR/MS models for supply chain disruptions: a review",
#   surveys the wider field.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# ### Exercise 23.1: advice with its conditions
#
# A ministry's supplier used to fill every order, and now sometimes falls short. An adviser says:
# "Order more each time, reorder earlier, and budget for a higher cost." Use the table of results to
# say which parts of this are proved, and under which condition. Then check that condition for the
# problem below. Does the limit make its best order `"larger"` or `"smaller"`?

# %% tags=["exercise"]
ministry = Problem(
    demand_rate=1000,
    order_cost=200,
    holding_cost=5,
    backorder_cost=50,
    lead_time_demand=stats.norm(1000, 300),
    capacity=stats.uniform(300, 200),
)
answer = None
run.check("23.1", answer)

# %% tags=["solution"]
for name, problem in ("Before", replace(ministry, capacity=None)), ("Now", ministry):
    best = models.model_4(problem)
    reached = models.algorithm_2(problem).cost[-1]
    print(
        f"{name}: Q = {best.order_quantity:.0f}, R = {best.reorder_point:,.0f}, K = {best.cost:,.0f}."
    )
    print(f"Algorithm 2 reaches K = {reached:,.0f}.")
run.check("23.1", "smaller")

# %% [markdown] tags=["solution"]
# **Solution.** Reordering earlier is the part of Guideline 3.2 that we proved, and the higher cost
# is Guideline 3.3. Both need Algorithm 2 to find the cheapest local minimum, with the limit and
# without it. It does so here, and both $R$ and $K$ rise.
#
# Ordering more is not proved for random demand, and for this ministry it is wrong: the best order
# falls.
