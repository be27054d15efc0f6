# %% [markdown]
# # 8. The ledger: checking every printed number
#
# **If we put the paper's inputs into the paper's equations, do we get the paper's tables?** For
# more than half of the numbers, we do. Most of the other differences change nothing that the paper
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
# We trace these three first. Then comes the *ledger*, a list of every printed number beside ours,
# and after it the smaller differences. The notebook is about the paper's own inputs, so it has
# none to change.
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
# ## What we compare
#
# The paper has six tables. The first two are examples about swabs. The others come from the
# [numerical study](07_numerical_study.ipynb) in its §6. We quote each printed number where we
# use it, and show all six tables further on.
#
# | Table | Demand | What changes within the table |
# |---|---|---|
# | 1 | constant | capacity is ample, or random |
# | 2 | random | capacity is ample, or random |
# | 3 | random | the standard deviation of capacity, $\sigma$ |
# | 4 | random | the mean of capacity, $\mu$ |
# | 5 | constant | $\sigma$, beside ample capacity |
# | 6 | constant, or random | $\sigma$ |

# %% [markdown]
# Each number in a table is a *cell*. It is an order quantity $Q$, a reorder point $R$, a number of
# cycles $N$, the backorders in a cycle $b$, or a cost $K$.
#
# We first compute each cell **as stated**, from the paper's equations and the inputs that it
# gives. That takes one choice of ours. The equations need the distribution of $D$, the demand
# during the lead time $\tau$. The paper gives only that of a day's demand (Table 2) or of a year's
# (§6). We let that distribution serve as $D$, because the printed $Q$ then comes out.
#
# The cost also has $\tau$ itself in it, in the term $-h\lambda\tau$. There we use the two days that
# §6 states. No lead time is stated for Table 2, so we take the one day that its demand covers.

# %% [markdown] tags=["slide"]
# Where our value is not the printed one, we look for an **interpretation**: a small, definite
# change of input or method under which the printed number comes out. It shows how the number could
# have arisen. It is our inference, not knowledge of what the authors ran, and we work from a text
# copy of the paper that may have slips of its own.
#
# Each cell then gets one of three verdicts. It *matches* if it comes out as stated. It is
# *explained* if it comes out under our interpretations. Otherwise it is *unexplained*.

# %%
ledger = paper.ledger()
run.save_table(ledger, "ledger")


def with_marks(digits):
    whole, point, decimals = digits.partition(".")
    return f"{int(whole):,}{point}{decimals}"


def entries(query, columns=("as_stated", "reconstructed")):
    """A few cells of the ledger. The reconstructed value is the one under our interpretations."""
    rows = ledger.query(query).set_index(["table", "row", "column"])
    numbers = rows[list(columns)].map(lambda value: f"{value:,.{0 if value > 1e5 else 3}f}")
    return rows[["printed"]].map(with_marks).join(numbers).join(rows["verdict"])


# %% [markdown] tags=["slide"]
# ## The three differences that matter
#
# ### Table 1: one zero
#
# Example 1 states a capacity that is uniform from 0 to 800 million. A supplier that large would
# rarely fall short of an order of about 60 million. Yet the printed order is much larger than
# that, and so is the printed cost.

# %% tags=["slide-more"]
entries("table == 1 and column == 'random capacity' and row != 'N'", ["as_stated"])

# %% [markdown] tags=["slide"]
# The printed $Q$ lets us work backwards. For capacity uniform from 0 to $u$, the first-order
# condition $G(Q) = 0$ reads $Q^2 - Q^3/(3u) = 2A\lambda/h$. We solve it for $u$.

# %% tags=["slide"]
example = Problem(demand_rate=1e6, order_cost=50_000, holding_cost=0.01 / 365, horizon=365)
eoq, printed_q = solve(example).order_quantity, 72_267_588
print(f"The printed Q implies u = {printed_q**3 / (3 * (printed_q**2 - eoq**2)):,.0f}.")

# %% [markdown] tags=["slide-more"]
# That is 80 million, to seven digits. We call this interpretation **smaller capacity**. We found it
# from $Q$ alone, so the printed cost is a fair test of it.

# %% tags=["slide-more"]
for top in 800e6, 80e6:
    cost = solve(replace(example, capacity=stats.uniform(0, top))).cost
    extra = cost / solve(example).cost - 1
    print(f"Capacity up to {top / 1e6:.0f} million costs {cost:,.0f}, which adds {extra:.1%}.")

# %% [markdown] tags=["slide-more"]
# The smaller supplier gives the printed cost, and the 19.6% that the paper reports. So the paper's
# conclusion is right in its direction, but its size belongs to the smaller supplier.
#
# ### Table 4: does a larger supplier cost more?
#
# In Table 4 the supplier's mean capacity $\mu$ grows from row to row. The printed cost falls, and
# then rises again in the last row. From this the paper infers that a larger supplier only sometimes
# saves money. Here are its orders and costs beside ours.

# %% tags=["slide"]
entries("table == 4 and column in ['Q', 'K']", ["as_stated"]).sort_index(level="column")

# %% [markdown] tags=["slide"]
# Our costs are all within 0.3% of the printed ones, though we ask for 0.01% to call it a match.
# Ours never rise. Our $Q$ levels off, while
# the printed $Q$ keeps climbing. Where do the printed orders come from?

# %% [markdown]
# The table drops the decimals of $Q$. But it prints $b$ to seven digits, and $b$ depends on $Q$, so
# we can recover them. First we need the units of $b$. Take the row for $\mu = 300$, where the
# printed $Q$ agrees with ours.

# %%
tau = 2 / 365
print(
    f"The printed R over τ is {10.63035 / tau:,.0f}; the printed b times τ is {164.0405 * tau:.3f}."
)
entries("table == 4 and row == 'mu=300' and column in ['R', 'b']", ["as_stated"])

# %% [markdown]
# So the printed $R$ is ours multiplied by $\tau$, and the printed $b$ is ours divided by $\tau$. We
# call this **rescaled R and b**. Now we can work back from each $b$ to its $Q$, in three steps.
#
# 1. Demand is uniform with width $w = 2000$. A stockout probability $p$ then gives $b = p^2 w/2$,
#    so $b$ tells us $p$.
# 2. The reorder point meets the target stockout probability, $p = hE[z]/(\pi\lambda)$. So $p$ tells
#    us the mean delivery $E[z]$, since §6 has $\pi = 50$, $\lambda = 1000$ and $h = 5$.
# 3. The mean delivery tells us the order $Q$.
#
# We compare that $Q$ with the supplier's lowest capacity, $\mu - \sqrt{3}\sigma$.

# %%
line = paper.Study(capacity_sds=[10], demand_means=[1000], demand_sds=[2000 / np.sqrt(12)])
over_mu = paper.study_problem(line)
lowest, highest = (end.ravel() for end in over_mu.capacity.support())
printed_b = ledger.query("table == 4 and column == 'b'")["printed"].astype(float).to_numpy()
delivery = np.sqrt(2 * printed_b * tau / 2000) * 50 * 1000 / 5  # E[z] = pπλ/h
# Between its ends, a uniform capacity has E[z] = Q − (Q − lowest)² / (2 × its width).
implied = highest - np.sqrt(2 * (highest - lowest) * ((lowest + highest) / 2 - delivery))
clues = {"optimal Q": solve(over_mu).order_quantity.ravel(), "Q behind b": implied}
clues |= {"lowest capacity": lowest, "difference": abs(implied - lowest)}
pd.DataFrame(clues, index=[f"μ = {mu:g}" for mu in line.capacity_means]).map("{:.2f}".format)

# %% [markdown]
# Every difference is a whole number, and three of them are zero. That points to how $Q$ was found.
# The paper raises $Q$ until its function $M(Q, R)$, which has the sign of the cost's derivative,
# turns positive. It says that it starts from zero, and it gives no step size.

# %% [markdown] tags=["slide-more"]
# Suppose instead that the search starts at the lowest capacity, takes steps of 1, and ends at the
# highest. We call this **unit steps**. That one rule accounts for all four rows.
#
# - At $\mu = 300$, step 31 is the first past the optimum.
# - At $\mu = 350$ and $400$, the search starts above the optimum and stops at once.
# - At $\mu = 250$, the optimum is above the highest capacity. The search finds nothing, and $Q$
#   stays where it began.

# %% [markdown]
# We did not use the costs to find the rule, so they can test it. Here are the three rows whose $Q$
# is far from the optimum.

# %%
entries("table == 4 and column == 'K' and row != 'mu=300'")

# %% [markdown]
# They come out to the cent. If our inference is right, the rise in the last row comes from the
# search and not from the supplier. The paper's Guideline 2, which is about $R$, $b$ and $N$, stands.

# %% [markdown] tags=["slide"]
# ### Table 6: the cheaper column
#
# Table 6 sets constant demand beside random demand. It prints a much lower cost for random demand,
# although the text beside it says the opposite. Here are its first and last rows.

# %% tags=["slide-more"]
ends = "table == 6 and row in ['sigma=10', 'sigma=170'] and column.str.startswith('K')"
entries(ends, ["as_stated"])

# %% [markdown] tags=["slide"]
# There are two clues. The first cost under "constant demand", 11,239.31, is also printed in Table 4,
# where demand is *random*. We call this **swapped column**.
#
# The cost under "random demand" does not change with $\sigma$. It is $\sqrt{2Ah\lambda}$, the cost
# of Model 1, in which nothing is random. We call this **repeated cost**.
#
# The values as stated agree with the paper's text: random demand costs more.

# %% [markdown]
# ## The whole ledger
#
# To count verdicts we need two rules.
#
# **When do two numbers agree?** Our value, not rounded, must be within one unit in the last printed
# place or within 0.01%, whichever is larger. So a printed $Q$ of 282 agrees with anything from 281
# to 283. The paper prints $N$ as a small whole number, and a printed 3 agrees with anything from 2
# to 4. A match in $N$ therefore shows little, and we count those matches separately.

# %% [markdown] tags=["slide"]
# **When does an interpretation count?** Some have a *free number*, which we chose to fit the
# printed digits. The 80 million above is one. A free number can be made to fit any one cell, and
# that proves nothing. So an interpretation must explain more cells than it has free numbers.

# %% tags=["slide-more"]
counts = ledger["verdict"].value_counts()
run.record(
    printed_results=len(ledger),
    results_matching=counts["matches"],
    results_explained=counts["explained"],
    results_unexplained=counts["unexplained"],
)
print(
    f"Of {len(ledger)} printed results, {counts['matches']} match as stated, "
    f"{counts['explained']} are explained, {counts['unexplained']} are unexplained."
)
weak = ledger.query("verdict == 'matches' and (row == 'N' or column.str.startswith('N'))")
print(f"Of the matches, {len(weak)} are values of N and {counts['matches'] - len(weak)} are not.")

# %% [markdown]
# The picture shows the six tables as printed, with each cell shaded by its verdict.

# %%
fills = {"matches": "#F2F2F2", "explained": "#56B4E9", "unexplained": "#7A2E00"}


def draw(axes, cells):
    rows, columns = list(cells["row"].unique()), list(cells["column"].unique())
    for cell in cells.itertuples():
        x, y = columns.index(cell.column), rows.index(cell.row)
        axes.add_patch(plt.Rectangle((x - 0.5, y - 0.5), 1, 1, fc=fills[cell.verdict], ec="white"))
        ink = "white" if cell.verdict == "unexplained" else "black"
        axes.text(x, y, with_marks(cell.printed), ha="center", va="center", size=9.5, color=ink)
    axes.set_xticks(range(len(columns)), [name.replace(" ", "\n") for name in columns], size=10)
    names = [row.replace("sigma=", "σ = ").replace("mu=", "μ = ") for row in rows]
    axes.set_yticks(range(len(rows)), names, size=10)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5), frame_on=False)
    axes.tick_params(length=0)
    axes.grid(False)


# %%
figure, panels = plt.subplots(3, 2, figsize=(12, 10), height_ratios=[4, 9, 9])
for axes, (number, cells) in zip(panels.flat, ledger.groupby("table"), strict=True):
    draw(axes, cells)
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

# %%
entries("table == 2")

# %% [markdown]
# Example 2 says that demand never exceeds 1,900,000. Its reorder point with random capacity is
# higher than that, and yet it has backorders. So the distribution must have been wider.
#
# We keep Table 1's smaller capacity, and work backwards again. The printed $Q$ gives the stockout
# probability $p$. Then $b = p^2 w/2$ gives the width $w$. And $R$ lies $pw$ below the highest demand.

# %%
small = replace(example, capacity=stats.uniform(0, 80e6))
stockout = small.holding_cost * evaluate(small, 72_289_194).expected_delivery / (0.05 * 1e6)
width = 2 * 469.14 / stockout**2
top = 1_951_800 + stockout * width
print(f"Demand runs from about {round(top - width, -3):,.0f} to {round(top, -3):,.0f}.")

# %% [markdown]
# Those are round numbers, and their mean is the stated one. We call this **wider demand**.
#
# The column for ample capacity still does not come out. Could its backorder cost $\pi$ differ from
# the stated 5 cents? We find $p$ from the printed $R$ and solve for $\pi$. Then we do the same from
# the printed $b$.

# %%
probabilities = {"R": (1_995_000 - 1_664_700) / 1_990_000, "b": np.sqrt(2 * 110_240 / 1_990_000)}
for name, p in probabilities.items():
    half = p * 1_990_000 / 2  # Eq. (12) becomes Q² = EOQ² + 2 × half × Q
    q = half + np.hypot(half, eoq)
    print(f"The printed {name} implies π = {example.holding_cost * q / (p * 1e6):.4f} dollars.")

# %% [markdown]
# One cent gives $R$, and it gives the printed $Q$ too. That is two cells for one free number, so it
# counts, though only just. We call it **lower backorder cost**. Half a cent gives $b$ and nothing
# else. That is one cell for one free number, so $b$ stays unexplained.
#
# The cost in this column has the very digits of Table 1's, where demand is constant. It is another
# **repeated cost**.
#
# ### Costs that are too low
#
# With random capacity, Table 2's cost is *below* Table 1's for the same supplier. Random demand
# should add to the cost, so something is missing. In the paper's $K$, the average cycle stock is
# $E[z^2]/(2E[z])$. That is more than half the average delivery, because a large delivery also lasts
# longer. What if it were just $E[z]/2$?

# %%
wide = replace(small, backorder_cost=0.05, lead_time_demand=stats.uniform(5_000, 1_990_000))
best = solve(wide)
others = best.breakdown.ordering + best.breakdown.backorders
print(f"By the equations: {best.cost:,.0f}")
for days, name in (1, "one day"), (2, "two days"):
    stock = best.expected_delivery / 2 + best.reorder_point - days * 1e6
    print(f"With E[z]/2, and {name} as the lead time: {others + 0.01 * stock:,.0f}")

# %% [markdown]
# The last line agrees with the printed 658,400. It takes two interpretations. One is the **simpler
# cycle stock**, $E[z]/2$. The other is a **two-day lead time** in this example. Only this cell needs
# it, but the number is not free: it is the lead time of §6, the only one that the paper gives for
# random demand.
#
# ### Table 3: narrower demand
#
# By their captions, the first row of Table 3 and the second row of Table 4 are the same instance.
# Yet they print different values. Undo the rescaling in both.

# %%
pairs = {"Table 4, μ = 300": (10.63035, 164.0405), "Table 3, σ = 10": (8.05, 79.4)}
for table, (r, b) in pairs.items():
    print(f"{table}: R / τ = {r / tau:,.0f} and b × τ = {b * tau:.3f}")

# %% [markdown]
# Table 4's pair is for demand from 0 to 2,000, as the captions say. In Table 3, $R$ is just under
# 1,500 and $b$ is half as large. That fits a distribution half as wide, from 500 to 1,500. We call
# this **narrower demand**.
#
# We can now test our interpretations on numbers that played no part in finding them: the costs in
# Tables 3 and 6. These are printed to seven digits, far finer than our rule for agreement asks.

# %%
costs = "table == 3 and column == 'K' or table == 6 and column == 'K constant demand'"
for name, left_out in {"At the exact optimum": ["unit steps"], "With unit steps": []}.items():
    rows = paper.ledger(without=left_out).query(costs)
    gaps = abs(rows["reconstructed"] - rows["printed"].astype(float))
    print(f"{name}, the {len(rows)} costs are off by at most {gaps.max():.3f} dollars.")

# %% [markdown]
# With unit steps and the simpler cycle stock, they all come out to the last printed digit.
#
# ### Table 3: a column that slips
#
# The first three values of $b$ now agree too. Look at the others.

# %%
slipped = paper.ledger(without=["shifted rows"]).query("table == 3 and column == 'b'")
slipped.set_index("row")[["printed", "reconstructed"]].round(3)

# %% [markdown]
# From $\sigma = 70$ on, each printed value is the one computed for the next row, as if one entry
# had dropped out. We call this **shifted rows**. Either way, $b$ falls as $\sigma$ grows.
#
# ### What if we had chosen two days' demand?
#
# We let a year's demand serve as $D$ in §6. The other natural choice is to scale it down to the
# two-day lead time. The ledger has that value too, in the column `two_day_demand`.

# %%
entries("table == 4 and row == 'mu=300'", ["as_stated", "two_day_demand"])

# %% [markdown]
# Now $R$ comes close. So the printed $R$ is a sensible reorder point for two days, and its large
# gap from the value as stated comes from our choice. But $Q$ and $K$ no longer agree. Neither
# choice gives the whole row.
#
# ### What is left

# %%
entries("verdict == 'unexplained'")

# %% [markdown]
# - **Table 1's $N$.** Neither capacity gives 8. The printed $N$ may be counts from simulated
#   years, since one instance gets different values in different tables. Without the random
#   numbers we cannot check that; see Exercise 8.2.
# - **Table 2's $b$ with ample capacity.** It would need a backorder cost of its own.
# - **Table 3's last $Q$.** Unit steps give 326 at $\sigma = 180$, but the row is for 170 and its
#   cost fits 170. That would be one free number for one cell.
# - **Table 3's last $b$.** After the shift it should belong to a row beyond the table, but
#   neither $\sigma = 180$ nor $190$ gives it.
# - **Table 4's first $R$.** The $b$ and $K$ in its row fit the reconstructed $R$, not the printed one.
#
# ## Summary
#
# - Table 5, the first column of Table 1, and $Q$ and $N$ in Table 6 follow from the stated inputs.
#   Table 4's costs come close.
# - Three things read differently after a rerun: the size of the effect in Example 1, the remark
#   that a larger supplier may cost more, and the cost columns of Table 6.
# - Nearly all the other numbers follow from a few changes of input or units, a simpler cycle
#   stock, a search in unit steps, and some misplaced entries.
# - To trace a number, solve the formula backwards for an input. Then test the idea on numbers
#   that you did not use to find it.
#
# [The claims](09_claims.ipynb) tests the paper's guidelines themselves.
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
# An interpretation that explains one cell could be luck; one that explains twenty is hard to doubt.
# Leave out each interpretation in turn, and count the cells that are no longer explained.
# Check the count for `"unit steps"`.

# %% tags=["exercise"]
causes = ledger.query("verdict == 'explained'")["cause"]
interpretations = causes.str.split("; ").explode().unique()
# Call paper.ledger(without=[...]) for each of these.
answer = None
run.check("8.1", answer)

# %% tags=["solution"]
lost = {
    name: counts["explained"] - paper.ledger(without=[name])["verdict"].eq("explained").sum()
    for name in interpretations
}
run.check("8.1", lost["unit steps"])
pd.Series(lost, name="cells lost").sort_values(ascending=False, kind="stable").to_frame()

# %% [markdown] tags=["solution"]
# The counts add up to more than the number of explained cells, because most cells need several
# interpretations. Now set each count against the free numbers. The wider and the narrower demand
# have two each, their ends. The smaller capacity, the lower backorder cost, the size of the unit
# step and the first shifted row are one each. The rest have none. So every interpretation passes
# our rule, and the two at the foot of the list have the least support.

# %% [markdown] tags=["exercise"]
# ### Exercise 8.2: could N be a simulated count?
#
# With the smaller capacity, draw deliveries $z = \min(Q, x)$ until they cover the year's 365
# million swabs, and count the orders. Repeat for many years. In what share of the years is the
# count 8? Why does the ledger still call that cell unexplained?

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
# almost any printed value is no evidence for itself, so the cell stays unexplained.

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
# It counts. Half the stated cost gives both printed cells, for one free number. That was not bound
# to happen: we worked back through the condition for $R$ alone, and never used $A$. So the
# condition for $Q$ is a fair test.
