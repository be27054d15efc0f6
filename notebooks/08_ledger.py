# %% [markdown]
# # 8. The ledger: checking every printed number
#
# **If we put the paper's inputs into the paper's equations, do we get the paper's tables?** For
# more than half of the numbers, we do. Most of the differences change nothing that the paper
# concludes. Three of them would change what a reader takes away.
#
# 1. **Example 1's supplier seems to have one zero too many.** The paper reports that an unreliable
#    supplier adds about a fifth to the cost. That comes out for a supplier a tenth of the stated
#    size. With the stated one, the cost rises by about 1%.
# 2. **Table 4 suggests that a larger supplier can cost more.** At the best order size it does not.
#    Three of the table's four orders are not the best ones.
# 3. **Table 6 shows random demand as cheaper than constant demand.** The paper's text says the
#    opposite, and the text is right. The costs seem to be in the wrong columns.
#
# We trace these three first, and then go through the other tables. The notebook is about the
# paper's own inputs, so it has none for you to change.
#
# **You need** the four models, in notebooks [3](03_economic_order_quantity.ipynb) to
# [6](06_random_demand_and_capacity.ipynb).
#
# **You will be able to** check a published table against its equations, and work back from a
# printed number to the inputs behind it.

# %% tags=["parameters"]
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.patches import Patch
from scipy import stats

from swabkit import Problem, evaluate, solve
from swablab import paper
from swablab.notebook import start

run = start("08_ledger", globals())

# %% [markdown] tags=["slide"]
# ## The three differences that matter
#
# ### Table 1: one zero
#
# Table 1 belongs to Example 1, in which demand is constant and the supplier's capacity is uniform
# from 0 to 800 million swabs. With random capacity, it prints an order $Q$ of 72,267,588 swabs and a
# cost $K$ of 722,680 dollars. We solve the same problem.

# %% tags=["slide-more"]
example = Problem(demand_rate=1e6, order_cost=50_000, holding_cost=0.01 / 365, horizon=365)
ample = solve(example)
stated = solve(replace(example, capacity=stats.uniform(0, 800e6)))
print(f"Ample capacity:      Q = {ample.order_quantity:,.0f} and K = {ample.cost:,.0f}")
print(f"The stated supplier: Q = {stated.order_quantity:,.0f} and K = {stated.cost:,.0f}")

# %% [markdown] tags=["slide"]
# The first line agrees with the table, and the second is far from it. Our answer makes sense: a
# supplier who has up to 800 million seldom falls short of an order of 61 million, so it is almost as
# good as an ample one.
#
# Which supplier *would* give the printed order? Let capacity be uniform from 0 to some unknown $u$.
# In notebook 4 we wrote the first-order condition, Eq. (6), as $Q^2 - E[s^2] = \text{EOQ}^2$, where
# $s$ is the shortfall on an order. Here $E[s^2] = \int_0^Q (Q - x)^2\,dx/u = Q^3/(3u)$, and the
# condition becomes
#
# $$Q^2 - \frac{Q^3}{3u} = \text{EOQ}^2, \qquad\text{so}\qquad u = \frac{Q^3}{3\,(Q^2 - \text{EOQ}^2)}.$$

# %% tags=["slide-more"]
printed_q, eoq = 72_267_588, ample.order_quantity
print(f"The printed Q implies u = {printed_q**3 / (3 * (printed_q**2 - eoq**2)):,.0f}.")

# %% [markdown] tags=["slide"]
# That is 80 million, to seven digits, or the stated capacity with one zero fewer.
#
# So far we have tuned one input to match one number, which proves little. But we have not used the
# printed cost. If our guess is right, it should give that too.

# %% tags=["slide-more"]
small = replace(example, capacity=stats.uniform(0, 80e6))
for name, policy in ("800 million", stated), ("80 million", solve(small)):
    extra = policy.cost / ample.cost - 1
    print(f"Capacity up to {name}: K = {policy.cost:,.0f}, or {extra:.1%} above ample capacity.")

# %% [markdown] tags=["slide-more"]
# It gives the printed cost, and the 19.6% that the paper reports. So the paper is right that random
# capacity raises the cost, but the size of the effect belongs to the smaller supplier.

# %% [markdown] tags=["slide"]
# ### The same method for every table
#
# We have just found an **interpretation**: a small, definite change of input or method under which
# the printed numbers come out. We call this one **smaller capacity**. It took three steps.
#
# 1. Compute the number **as stated**, from the paper's equations and inputs.
# 2. If it differs from the printed one, work backwards to a change that would give it.
# 3. Test that change on other printed numbers, which played no part in finding it.

# %% [markdown]
# The *ledger* is the result of doing so for every entry of the paper's six tables. It holds the
# printed value, the value as stated, and the *reconstructed* value, which is the one under our
# interpretations. An entry **matches** if it comes out as stated. It is **explained** if it comes out
# under our interpretations. Otherwise it is **unexplained**.

# %%
ledger = paper.ledger()
run.save_table(ledger, "ledger")


def with_commas(digits):
    """A printed number with commas between its thousands, and all its decimals."""
    whole, point, decimals = digits.partition(".")
    return f"{int(whole):,}{point}{decimals}"


def rounded(value):
    return f"{value:,.0f}" if value > 100_000 else f"{value:,.3f}"


def entries(query, ours=("as_stated", "reconstructed")):
    """The entries of the ledger that a pandas query selects, as a table to read."""
    rows = ledger.query(query).set_index(["table", "row", "column"])
    shown = pd.DataFrame({"printed": rows["printed"].map(with_commas)})
    for name in ours:
        shown[name.replace("_", " ")] = rows[name].map(rounded)
    return shown.join(rows["verdict"])


entries("table == 1")

# %% [markdown]
# Here $N$ is the number of orders in the year. Neither supplier gives the printed 8, so that entry is
# unexplained. Exercise 8.2 looks at it again.
#
# With random demand, "as stated" takes one choice of ours. The equations need the distribution of
# $D$, the demand during the lead time $\tau$. The paper gives only that of a day's demand, in Example
# 2, or of **a whole year's**, in §6. We use those as $D$, because a year's demand gives the printed
# $Q$ of Table 6. **In §6 that amounts to a lead time of a year, where the paper says two days**, so
# our reorder points are far above the printed ones.
# [Further on](#What-if-we-had-chosen-two-days'-demand?) we try the other choice.

# %% [markdown] tags=["slide"]
# ### Table 4: does a larger supplier cost more?
#
# In Table 4, demand is random, and the supplier's mean capacity $\mu$ grows from row to row. The
# printed cost falls, and then rises in the last row. The paper concludes that a larger supplier only
# sometimes saves money.

# %% tags=["slide-more"]
entries("table == 4 and column == 'K'", ours=["as_stated"])

# %% [markdown] tags=["slide"]
# Our costs never rise. That is as it should be: in the last two rows the supplier can always fill the
# best order, so more capacity changes nothing. Three of the printed costs are a little higher than
# ours, which suggests that they belong to orders that are not the best.
#
# So look at the orders. Each grey bar is the range of one supplier's capacity, which is uniform with
# a standard deviation of $\sigma = 10$.

# %% tags=["slide"]
means = np.array([250, 300, 350, 400])
half_width = np.sqrt(3) * 10  # of a uniform distribution with a standard deviation of 10
orders = ledger.query("table == 4 and column == 'Q'")

figure, axes = plt.subplots(figsize=(9, 4))
axes.barh(means, 2 * half_width, left=means - half_width, height=22, color="0.85", label="capacity")
axes.plot(orders["as_stated"], means, "x", ms=11, mew=2.5, label="best order")
axes.plot(
    orders["printed"].astype(float), means, "o", ms=12, mew=2, mfc="none", label="printed order"
)
axes.set(xlabel="Units", ylabel="Mean capacity μ (units)", yticks=means, xlim=(220, 430))
axes.set_title("Three of Table 4's four orders are at the lowest capacity")
axes.legend(loc="lower right")
plt.show()

# %% [markdown] tags=["slide"]
# Three printed orders sit at the left end of their bar. Why there? The paper finds $Q$ by a search:
# it raises $Q$ from zero until the cost's derivative turns positive. Suppose that the search instead
# starts at the lowest capacity, goes up in steps of 1, and gives up at the highest. We call this
# interpretation **unit steps**. It accounts for all four rows.
#
# - At $\mu = 300$, the best order lies within the bar. The search walks up to it and stops.
# - At $\mu = 350$ and $400$, the search starts above the best order, so it stops at once.
# - At $\mu = 250$, the best order lies beyond the bar, which means "send all that you can". The
#   search gives up before it gets there, and returns the order with which it began.

# %% [markdown]
# We did not use the costs to find this rule, so they can test it.

# %%
entries("table == 4 and column == 'K' and row != 'mu=300'")

# %% [markdown]
# All three come out to the cent. So the rise in the last row seems to come from the search, and not
# from the supplier. The paper's Guideline 2, which this table supports, makes no claim about the cost,
# and it stands. The table's reorder points and backorders have
# [a section of their own](#Table-4:-the-units-of-R-and-b).

# %% [markdown] tags=["slide"]
# ### Table 6: the cheaper column
#
# Table 6 sets constant demand beside random demand. It prints a much lower cost for random demand,
# although the text beside it says the opposite. Here are its first and last rows.

# %% tags=["slide-more"]
costs = "table == 6 and column in ['K constant demand', 'K random demand']"
entries(f"{costs} and row in ['sigma=10', 'sigma=170']", ours=["as_stated"])

# %% [markdown] tags=["slide"]
# Our values agree with the paper's text: random demand costs more. Two clues show what happened to
# the table.
#
# - The first cost under "constant demand" is 11,239.31. We have just seen that number in Table 4,
#   where demand is *random*. So this column seems to hold the other one's costs. We call that
#   **swapped column**.
# - The cost under "random demand" is 1,414.214 in every row. That is $\sqrt{2Ah\lambda}$, the cost of
#   Model 1, in which nothing is random. We call that **repeated cost**.

# %% [markdown]
# ## The whole ledger
#
# To count the verdicts, we must say when two numbers agree. Ours must be within one unit of the last
# printed digit, or within 0.01% if that is more. So a printed $Q$ of 282 agrees with anything from 281
# to 283.

# %% tags=["slide"]
counts = ledger["verdict"].value_counts()
print(
    f"Of {len(ledger)} printed results, {counts['matches']} match as stated, "
    f"{counts['explained']} are explained, {counts['unexplained']} are unexplained."
)

# %% [markdown]
# The picture shows the six tables as printed, with each entry shaded by its verdict.

# %%
fills = {"matches": "#F2F2F2", "explained": "#56B4E9", "unexplained": "#7A2E00"}


def draw_table(axes, table):
    rows, columns = list(table["row"].unique()), list(table["column"].unique())
    for entry in table.itertuples():
        x, y = columns.index(entry.column), rows.index(entry.row)
        axes.add_patch(plt.Rectangle((x - 0.5, y - 0.5), 1, 1, fc=fills[entry.verdict], ec="white"))
        ink = "white" if entry.verdict == "unexplained" else "black"
        axes.text(x, y, with_commas(entry.printed), ha="center", va="center", size=9.5, color=ink)
    axes.set_xticks(range(len(columns)), [name.replace(" ", "\n") for name in columns], size=10)
    names = [row.replace("sigma=", "σ = ").replace("mu=", "μ = ") for row in rows]
    axes.set_yticks(range(len(rows)), names, size=10)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5), frame_on=False)
    axes.tick_params(length=0)
    axes.grid(False)


# %%
figure, panels = plt.subplots(3, 2, figsize=(12, 10), height_ratios=[4, 9, 9])
for axes, (number, table) in zip(panels.flat, ledger.groupby("table"), strict=True):
    draw_table(axes, table)
    axes.set_title(f"Table {number}")
keys = [Patch(fc=fill, ec="0.5", label=f"{name} ({counts[name]})") for name, fill in fills.items()]
figure.legend(handles=keys, loc="outside lower center", ncols=3)
figure.suptitle(
    f"All but {counts['unexplained']} of the {len(ledger)} printed results can be traced"
)
run.save_figure(figure, "ledger_map")

# %% [markdown]
# ## The smaller differences
#
# None of these changes a conclusion of the paper. Read on to see how each was traced, or go to the
# [summary](#Summary).
#
# ### Table 2: a reorder point above all demand
#
# Table 2 belongs to Example 2, which adds random demand to Example 1. It also prints a reorder point
# $R$, and the mean number of backorders in a cycle, $b$. None of its entries comes out as stated. The
# main reasons seem to be Table 1's smaller supplier, and a slightly wider range of demand.

# %%
entries("table == 2")

# %% [markdown]
# The clue is the reorder point with random capacity, 1,951,800. Example 2 says that demand never
# exceeds 1,900,000. If that is the lead-time demand, this policy could never run short. Yet the
# table gives it backorders. So demand seems to have reached higher, and we can work out how high.
# Let it be uniform, with an unknown width $w$.
#
# 1. The best $R$ has the stockout probability $p = hE[z]/(\pi\lambda)$, by Proposition 4. The printed
#    $Q$ gives the smaller supplier's mean delivery $E[z]$, and so it gives $p$.
# 2. Demand exceeds $R$ with probability $p$, so the highest demand is $R + pw$.
# 3. A stockout leaves from 0 to $pw$ units backordered, or $pw/2$ on average. So $b = p^2 w/2$, and the
#    printed $b$ gives $w$.

# %%
mean_delivery = evaluate(small, 72_289_194).expected_delivery
stockout = small.holding_cost * mean_delivery / (0.05 * small.demand_rate)
width = 2 * 469.14 / stockout**2
highest = 1_951_800 + stockout * width
print(f"Demand runs from about {round(highest - width, -3):,.0f} to {round(highest, -3):,.0f}.")

# %% [markdown]
# The midpoint of that range is the stated mean of 1,000,000, although nothing in our steps forced it to
# be. We call this interpretation **wider demand**.
#
# The column for ample capacity still does not come out. Its reorder point is much lower, as it would
# be if backorders were cheaper than the stated 5 cents. So we try lower values of $\pi$.

# %%
wider_demand = stats.uniform(5_000, 1_990_000)  # from 5,000 to 1,995,000
trials = {"printed": [1_664_700, 60_581_000, 110_240]}
for pi in 0.05, 0.01, 0.005:
    policy = solve(replace(example, backorder_cost=pi, lead_time_demand=wider_demand))
    trials[f"π = {pi}"] = [policy.reorder_point, policy.order_quantity, policy.backorders]
pd.DataFrame(trials, index=["R", "Q", "b"]).map("{:,.0f}".format)

# %% [markdown]
# One cent gives both $R$ and $Q$. One tuned input matches two numbers, so we accept it, and call it
# **lower backorder cost**. Half a cent gives $b$ and nothing else. There we tuned one input to match one
# number, which proves nothing, so $b$ stays unexplained. This is our rule throughout: **an
# interpretation must explain more entries than it has tuned inputs.**
#
# The cost in this column is 604,150, exactly as in Table 1, where demand is constant. It is another
# repeated cost.
#
# ### Table 2: a cost that is too low
#
# With random capacity, Table 2 prints a cost of 658,400. That is *below* Table 1's 722,680 for the same
# supplier, although random demand should add to the cost. Some of the holding cost seems to be missing.
#
# The paper's cost charges for an average stock of
#
# $$\underbrace{\frac{E[z^2]}{2E[z]}}_{\text{cycle stock}} + \underbrace{R - \lambda\tau}_{\text{safety stock}}.$$
#
# The cycle stock is more than half the mean delivery, because a large delivery also lasts longer. It
# would be natural to write just $E[z]/2$, as in the EOQ model. And Example 2 states no lead time $\tau$.
# We took one day, since the demand is a day's, but §6 has two. We try both changes.

# %%
best = solve(replace(small, backorder_cost=0.05, lead_time_demand=wider_demand))
other_costs = best.breakdown.ordering + best.breakdown.backorders
print(f"By the equations:      {best.cost:,.0f}")
for days in 1, 2:
    stock = best.expected_delivery / 2 + best.reorder_point - small.demand_rate * days
    holding = small.holding_cost * small.horizon * stock
    print(f"With E[z]/2 and τ = {days}: {other_costs + holding:,.0f}")

# %% [markdown]
# The last line agrees with the printed cost. We call the two changes **simpler cycle stock** and
# **two-day lead time**. Only this entry needs the second. But we did not tune it, since two days is the
# only lead time that the paper gives for random demand. The first will be tested on Tables 3 and 6.
#
# ### Table 4: the units of R and b
#
# Table 4's reorder points are far smaller than ours, and its backorders are far larger. Both differ by
# the same factor. Take the row for $\mu = 300$, where the printed order agrees with ours.

# %%
entries("table == 4 and row == 'mu=300' and column in ['R', 'b']", ours=["as_stated"])

# %% [markdown]
# The study in §6 counts time in years, so its lead time of two days is $\tau = 2/365$. Divide the
# printed $R$ by $\tau$, and multiply the printed $b$ by it.

# %%
tau = 2 / 365
print(f"R / τ = {10.63035 / tau:,.0f} and b × τ = {164.0405 * tau:.3f}")

# %% [markdown]
# Those are our values. So the table seems to print $R\tau$ and $b/\tau$. We call this **rescaled R and
# b**.
#
# The printed $b$ has seven digits, and it depends on $Q$. That makes it a much finer test of the
# search than the printed $Q$, which has no decimals. It is what told us that the steps are of one unit.

# %%
backorders = "table == 4 and column == 'b'"
with_steps = ledger.query(backorders).set_index("row")
without_steps = paper.ledger(without=["unit steps"]).query(backorders).set_index("row")
comparison = {
    "printed b": with_steps["printed"],
    "at the best Q": without_steps["reconstructed"],
    "with unit steps": with_steps["reconstructed"],
}
pd.DataFrame(comparison).round(4)

# %% [markdown]
# ### Table 3: narrower demand
#
# Table 3 varies $\sigma$, the standard deviation of capacity. Its numbers seem to be for a demand from
# 500 to 1,500, although its caption says 0 to 2,000.
#
# By the captions, Table 3's first row and Table 4's second row are the same problem. Yet they print
# different values. We undo the rescaling in both.

# %%
printed = {"Table 4, μ = 300": (10.63035, 164.0405), "Table 3, σ = 10": (8.05, 79.4)}
for name, (r, b) in printed.items():
    print(f"{name}: R / τ = {r / tau:,.0f} and b × τ = {b * tau:.3f}")

# %% [markdown]
# Stockouts are rare here, so $R$ lies just under the highest demand. That is 2,000 in Table 4, and it
# seems to be 1,500 in Table 3. Since $b = p^2 w/2$, a $b$ half as large points to a range half as wide.
# So demand runs from 500 to 1,500. We call this **narrower demand**.
#
# Now for the hardest test. The costs in Tables 3 and 6 are printed to about seven digits, and we have
# tuned nothing to them. Do our interpretations give them?

# %%
table_3_costs = "table == 3 and column == 'K'"
table_6_costs = "table == 6 and column == 'K constant demand'"
for name, left_out in ("At the best Q", ["unit steps"]), ("With unit steps", []):
    rows = paper.ledger(without=left_out).query(f"({table_3_costs}) or ({table_6_costs})")
    gaps = abs(rows["reconstructed"] - rows["printed"].astype(float))
    print(f"{name}, the {len(rows)} costs are off by at most {gaps.max():.3f} dollars.")

# %% [markdown]
# With unit steps and the simpler cycle stock, they all come out to within half a cent.
#
# ### Table 3: a column that slips
#
# The first three values of $b$ now agree too, but the others do not.

# %%
unshifted = paper.ledger(without=["shifted rows"]).query("table == 3 and column == 'b'")
unshifted.set_index("row")[["printed", "reconstructed"]].round(3)

# %% [markdown]
# Read down the two columns. From $\sigma = 70$ on, each printed value is the one that we compute for
# the *next* row, as if one entry had dropped out. We call this **shifted rows**. Either way, $b$ falls
# as $\sigma$ grows, which is the point that the paper makes with it.
#
# ### Table 5: every entry matches
#
# Table 5 has constant demand and the inputs of §6. It needs no interpretation.

# %%
ledger.query("table == 5")["verdict"].value_counts().to_frame()

# %% [markdown]
# ### What if we had chosen two days' demand?
#
# For Tables 3, 4 and 6, we let a year's demand serve as the lead-time demand $D$. Only the term
# $\lambda\tau$ of the cost uses the stated two days. The other natural choice is to scale $D$ down to
# two days as well. The ledger has those values too.

# %%
entries("table == 4 and row == 'mu=300'", ours=["as_stated", "two_day_demand"])

# %% [markdown]
# Now $R$ comes close, but $Q$ and $K$ no longer agree. Neither choice gives the whole row. In fairness
# to the paper, its printed $R$ is a sensible reorder point for two days. The large gap between it and
# the value as stated comes from our choice.
#
# ### What is left
#
# Five entries are unexplained.

# %%
entries("verdict == 'unexplained'")

# %% [markdown]
# - **Table 1's $N$.** It may be a count from one simulated year. Without the authors' random draws we
#   cannot check that.
# - **Table 2's $b$ with ample capacity.** It would need a backorder cost of its own.
# - **Table 3's last $Q$.** Unit steps give 326 at $\sigma = 180$, but the row is for 170 and its cost
#   fits 170. We would be tuning one input to match one number.
# - **Table 3's last $b$.** After the shift it should belong to a row beyond the table, but neither
#   $\sigma = 180$ nor $190$ gives it.
# - **Table 4's first $R$.** The $b$ and $K$ in its row fit the reconstructed $R$, not the printed one.
#
# ## What the ledger shows, and what it cannot
#
# Our eleven interpretations are of five kinds.
#
# | Kind of difference | Interpretations | Tables |
# |---|---|---|
# | Another input | smaller capacity, wider demand, narrower demand, lower backorder cost, two-day lead time | 1, 2, 3 |
# | Another search for $Q$ | unit steps | 3, 4, 6 |
# | Another formula | simpler cycle stock | 2, 3, 4, 6 |
# | Other units | rescaled R and b | 3, 4 |
# | A misplaced entry | swapped column, repeated cost, shifted rows | 2, 3, 6 |
#
# How far do other inputs get us on their own?

# %%
other_kinds = [
    "unit steps",
    "simpler cycle stock",
    "rescaled R and b",
    "swapped column",
    "repeated cost",
    "shifted rows",
]
by_inputs = paper.ledger(without=other_kinds)["verdict"].eq("explained").sum()
print(f"Other inputs alone give {by_inputs} of the {counts['explained']} explained results.")

is_cycle_count = (ledger["row"] == "N") | ledger["column"].str.startswith("N")
matching_counts = ledger[is_cycle_count]["verdict"].eq("matches").sum()
print(f"Of the {counts['matches']} matches, {matching_counts} are values of N.")

# %% [markdown]
# Keep two limits in mind when you quote these counts.
#
# - **An interpretation is our inference.** It shows how a number could have arisen, and not what the
#   authors ran. We worked from a text copy of the paper, which may have slips of its own.
# - **A match in $N$ shows little.** The paper prints $N$ as a small whole number, and by our rule a
#   printed 3 agrees with anything from 2 to 4.

# %% tags=["bookkeeping"]
run.record(
    printed_results=len(ledger),
    results_matching=counts["matches"],
    results_explained=counts["explained"],
    results_unexplained=counts["unexplained"],
)

# %% [markdown]
# ## Summary
#
# - Table 5 and the first column of Table 1 follow from the stated inputs. So do $Q$ and $N$ in Table 6,
#   if a year's demand serves as lead-time demand.
# - Three things read differently after a rerun: the size of the effect in Example 1, the remark
#   that a larger supplier may cost more, and the cost columns of Table 6.
# - Nearly all the other numbers come out under changes that we inferred. Other inputs alone give few
#   of them. Most need another search, another formula, other units, or an entry moved to another place.
# - To trace a number, solve the formula backwards for an input. Then test the idea on numbers
#   that you did not use to find it.
#
# [The next notebook](09_claims.ipynb) tests the paper's guidelines themselves.
#
# ## Further reading
#
# - Sandve and others (2013), "Ten simple rules for reproducible computational research", lists the
#   habits that make this kind of detective work unnecessary.
#
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.

# %% [markdown] tags=["exercise"]
# ### Exercise 8.1: what does each interpretation earn?
#
# An interpretation that explains one entry could be a coincidence. One that explains twenty is hard
# to doubt.
# Leave out each interpretation in turn, and count the entries that are no longer explained.
# Check the count for `"unit steps"`.

# %% tags=["exercise"]
causes = ledger.query("verdict == 'explained'")["cause"]
interpretations = causes.str.split("; ").explode().unique()
# Call paper.ledger(without=[...]) for each of these.
answer = None
run.check("8.1", answer)

# %% tags=["solution"]
lost = {}
for name in interpretations:
    still_explained = paper.ledger(without=[name])["verdict"].eq("explained").sum()
    lost[name] = counts["explained"] - still_explained
run.check("8.1", lost["unit steps"])
pd.Series(lost, name="entries lost").sort_values(ascending=False, kind="stable").to_frame()

# %% [markdown] tags=["solution"]
# The counts add up to more than the number of explained entries, because many entries need several
# interpretations. Now set each count against the inputs that we tuned. The wider and the narrower
# demand have two each, their ends. The smaller capacity, the lower backorder cost, the size of the
# unit step and the first shifted row are one each. The rest have none. So every interpretation passes
# our rule, and the two at the foot of the list have the least support.

# %% [markdown] tags=["exercise"]
# ### Exercise 8.2: could N be a simulated count?
#
# With the smaller capacity, draw deliveries $z = \min(Q, x)$ until they cover the year's 365
# million swabs, and count the orders. Repeat for many years. In what share of the years is the
# count 8? Why does the ledger still call that entry unexplained?

# %% tags=["exercise"]
capacities = small.capacity.rvs((50_000, 40), random_state=0)  # 40 orders for each year
# The order is solve(small).order_quantity. Use np.minimum and np.cumsum.
answer = None
run.check("8.2", answer)

# %% tags=["solution"]
received = np.minimum(solve(small).order_quantity, capacities).cumsum(axis=1)
orders = 1 + (received < 365e6).sum(axis=1)
print(f"The count is 8 in {np.mean(orders == 8):.0%} of the years.")
print(
    "In nine years of ten it is from {:.0f} to {:.0f}.".format(*np.quantile(orders, [0.05, 0.95]))
)
run.check("8.2", np.mean(orders == 8))

# %% [markdown] tags=["solution"]
# A count of 8 is quite ordinary, but so are several others. An interpretation that would have fitted
# almost any printed value is no evidence for itself, so the entry stays unexplained.

# %% [markdown] tags=["exercise"]
# ### Exercise 8.3: the backorder cost behind a table
#
# A synthetic report has ample capacity, $\lambda = 1000$ units a year, $A = 200$ dollars, and
# $h = 5$ dollars a year. Its lead-time demand is uniform from 0 to 600. It states $\pi = 50$, and
# prints a best policy with $Q = 301.5$ and $b = 1.091$. By hand, what $\pi$ do those two numbers
# imply? Then solve with your $\pi$. Does it count as an interpretation, by our rule?

# %% tags=["exercise"]
answer = None
run.check("8.3", answer)

# %% tags=["solution"]
stockout = np.sqrt(2 * 1.091 / 600)  # from b = p²w/2
answer = 5 * 301.5 / (stockout * 1000)  # from p = hQ/(πλ)
print(f"The stockout probability is {stockout:.4f}, so π = {answer:.1f} dollars.")
run.check("8.3", answer)

known = {"demand_rate": 1000, "order_cost": 200, "holding_cost": 5}
for pi in 50, answer:
    policy = solve(Problem(**known, backorder_cost=pi, lead_time_demand=stats.uniform(0, 600)))
    print(f"With π = {pi:.1f}: Q = {policy.order_quantity:.1f} and b = {policy.backorders:.3f}.")

# %% [markdown] tags=["solution"]
# It counts. Half the stated cost gives both printed numbers, for one tuned input. That was not bound
# to happen: we worked back through the condition for $R$ alone, and never used $A$. So the
# condition for $Q$ is a fair test.
