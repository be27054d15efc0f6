# %% [markdown]
# # 21. Which supplier do you have?
#
# Everything in the paper rests on one assumption: an order of $Q$ brings $z = \min(Q, x)$, where
# the capacity $x$ does not depend on the order. A supplier can fall short in other ways too. **How
# can a buyer test that assumption on their own record, and what does the wrong model cost?**
#
# **You need** [Model 2](04_random_capacity.ipynb). It helps to have met
# [random yield](17_random_yield.ipynb).
#
# **You will be able to** tell three kinds of supplier apart in a picture, fit each with censoring,
# score the fits on orders held out, and do all of that on your own file.

# %% tags=["parameters"]
supplier_file = ""  # your CSV file or workbook of orders and deliveries; empty uses a synthetic one
supplier_ordered_column = ""  # the column of what was ordered, if its name does not say so
supplier_received_column = ""  # the column of what was received, likewise
supplier_name_column = ""  # with several suppliers or items, the column that names them
supplier_name = ""  # the one to test, as it is written in that column
supplier_demand_rate = 12.0  # λ, units a day
supplier_order_cost = 60.0  # A, dollars an order
supplier_holding_cost = 0.1  # h, dollars to keep one unit for a day
supplier_mean_share = 0.6  # the share of an order that each synthetic supplier sends on average
supplier_orders = 80  # how many orders a synthetic record has
supplier_held_out_share = 0.5  # the later part of a record, which is kept for scoring
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import brentq

from swabkit import Problem, solve
from swablab.notebook import start
from swablab.paper.drawing import label
from swabplan.reading import read_deliveries, read_table

run = start("21_which_supplier", globals())

# %% [markdown]
# ## Three ways to fall short
#
# | Model | An order of $Q$ brings | For example |
# |---|---|---|
# | Random capacity | $\min(Q, x)$ | The factory has only so much |
# | Proportional yield | $UQ$, for a random share $U$ | Part of each batch fails, or all buyers are rationed |
# | All or nothing | $Q$ with probability $p$, and otherwise 0 | The lorry comes, or it does not |
#
# Say that the clinic has ordered 100 kits twice, and received 100 and 60. A capacity that is
# sometimes 60 explains that, and so does a yield that is sometimes 60%. Now the clinic orders 50.
# The first supplier would send all 50, while the second would sometimes send 30. So **only orders
# of different sizes can tell capacity from yield.**
#
# All or nothing is a special case of both. Its capacity is either zero or ample, and its yield is
# either 0 or 1.
#
# We can write all three in one way. A supplier draws a value from a list, with given probabilities,
# and combines it with the order. For capacity that means taking the minimum, and for yield it means
# multiplying.


# %%
def supplier(combine, values, chances):
    """A function from orders to their possible deliveries (a row each) and the probabilities."""
    return lambda Q: (combine.outer(np.atleast_1d(Q), values), np.asarray(chances))


def deliver(model, Q, draws):
    """One delivery for each order. `draws` has a uniform random number for each."""
    z, chances = model(Q)
    return z[np.arange(len(Q)), np.searchsorted(chances.cumsum()[:-1], draws)]


# %% [markdown]
# ## Synthetic records, whose truth we know
#
# Our buyer's orders vary from a third of the EOQ to three times it. We set up one supplier of each
# kind, so that all send the same share of an order on average. That average is all that a usual
# supplier scorecard shows, and it cannot tell them apart.
#
# The capacity is gamma distributed, and we solve for the scale that gives this average. The yield has
# a beta distribution. We represent each by a list of 200 equally likely quantiles.

# %%
lam, A, h = supplier_demand_rate, supplier_order_cost, supplier_holding_cost
share = supplier_mean_share
eoq = np.sqrt(2 * A * lam / h)
quantiles, equal = (np.arange(200) + 0.5) / 200, np.full(200, 1 / 200)
usual = eoq * np.geomspace(1 / 3, 3, 200)  # the order sizes
shape = stats.gamma(3).ppf(quantiles)
scale = brentq(lambda k: np.minimum(1, k * shape / usual[:, None]).mean() - share, 0, 100 * eoq)
truths = {
    "capacity": supplier(np.minimum, scale * shape, equal),
    "yield": supplier(np.multiply, stats.beta(5 * share, 5 - 5 * share).ppf(quantiles), equal),
    "all or nothing": supplier(np.multiply, [0, 1], [1 - share, share]),
}


def synthetic_record(truth, count, number=0):
    """Orders and deliveries. Records with the same number have the same orders and draws."""
    rng = np.random.default_rng([seed, number])
    ordered = rng.choice(usual, count)
    return ordered, deliver(truth, ordered, rng.random(count))


# %% [markdown]
# ## The picture
#
# Plot each delivery against its order.


# %%
def draw_record(axes, ordered, received, title):
    full = received >= ordered
    axes.axline((0, 0), slope=1, color="0.6", linewidth=1)
    axes.plot(ordered[full], received[full], "o", fillstyle="none", label="in full")
    axes.plot(ordered[~full], received[~full], "x", label="short")
    label(axes, "Ordered (units)", "Received (units)", title)


records = {name: synthetic_record(truth, supplier_orders) for name, truth in truths.items()}
figure, panels = plt.subplots(1, 3, sharex=True, sharey=True, figsize=(12, 4.4))
for axes, (name, record) in zip(panels, records.items(), strict=True):
    draw_record(axes, *record, name.capitalize())
    axes.label_outer()
panels[0].legend()
figure.suptitle("Three synthetic suppliers: a level band, a fan, and two lines")
plt.show()

# %% [markdown]
# With a capacity, small orders tend to come in full, and large ones stop at a level that does not
# grow with the order. With a yield, the points fan out from the origin, and a small order is as
# likely to be short as a large one. With all or nothing, no point lies between the two lines.
#
# ## Fitting, with censoring
#
# Yield is easy to fit: each order shows its share $z/Q$, and we take those as equally likely. For
# all or nothing, we take $p$ to be the mean share.
#
# Capacity is harder. A short delivery shows $x$, but a full one shows only that $x \ge Q$. Such an
# observation is *censored*. The *Kaplan–Meier* estimate uses both kinds. It climbs through the short
# deliveries, and asks at each level: of the orders that got this far and wanted more, what share
# stopped here? Take five orders.
#
# | Ordered | 50 | 100 | 100 | 150 | 150 |
# |---|---|---|---|---|---|
# | Received | 50 | 40 | 100 | 80 | 120 |
#
# 1. All five reached 40 and wanted more, and one stopped there. So $P(x > 40) = \tfrac45$.
# 2. Three reached 80 and wanted more, and one stopped. So $P(x > 80) = \tfrac45 \cdot \tfrac23 = \tfrac8{15}$.
# 3. One reached 120 and wanted more, and it stopped. So $P(x > 120) = 0$.
#
# The mean capacity comes to 93.3, while the deliveries average only 78. If some probability is left
# over at the top, the record does not say where it lies, and we count it as ample.


# %%
def kaplan_meier(ordered, received):
    """The possible capacities, and their probabilities."""
    levels, stopped = np.unique(received[received < ordered], return_counts=True)
    at_risk = ((received >= levels[:, None]) & (ordered > levels[:, None])).sum(axis=1)
    survival = np.cumprod(1 - stopped / at_risk)
    return np.append(levels, np.inf), -np.diff(np.concatenate([[1], survival, [0]]))


values, chances = kaplan_meier(np.array([50, 100, 100, 150, 150]), np.array([50, 40, 100, 80, 120]))
print(f"The mean capacity is {values[:-1] @ chances[:-1]:.1f}.")

# %% [markdown]
# SciPy has its own Kaplan–Meier estimate. We check ours against it on a longer record, and look at
# what we would get by taking the deliveries for capacities.

# %%
ordered, received = synthetic_record(truths["capacity"], 1000)
values, chances = kaplan_meier(ordered, received)
scipys = stats.ecdf(stats.CensoredData.right_censored(received, received >= ordered))
assert np.allclose(1 - chances.cumsum()[:-1], scipys.sf.evaluate(values[:-1]))

u = np.linspace(0, ordered.max(), 400)
figure, axes = plt.subplots()
axes.plot(u, stats.gamma(3, scale=scale).sf(u), "k", linewidth=1.2, label="the truth")
axes.plot(u, (values > u[:, None]) @ chances, label="Kaplan–Meier")
axes.plot(u, (received > u[:, None]).mean(axis=1), "--", label="deliveries taken as capacities")
label(
    axes,
    "Level $u$ (units)",
    "$P(x > u)$",
    "Ignoring the censoring makes the supplier look smaller",
)
axes.legend()
plt.show()


# %%
def fit(ordered, received):
    """The three models, each fitted to the same record."""
    shares = received / ordered
    return {
        "capacity": supplier(np.minimum, *kaplan_meier(ordered, received)),
        "yield": supplier(np.multiply, np.sort(shares), np.full(shares.size, 1 / shares.size)),
        "all or nothing": supplier(np.multiply, [0, 1], [1 - shares.mean(), shares.mean()]),
    }


# %% [markdown]
# ## A score on orders held out
#
# A flexible model can fit any record that it has seen. So we fit on the earlier orders, and let
# each model forecast the later deliveries from their order sizes alone.
#
# A forecast is a whole distribution. We judge it by the *continuous ranked probability score*. If
# $Z$ and $Z'$ are two independent draws from the forecast, and $z$ is what came, then
#
# $$\text{score} = E\,|Z - z| - \tfrac12 E\,|Z - Z'|.$$
#
# Lower is better. The first term is the mean miss, and the second allows for the spread that the
# forecast admitted. The score is *proper*: no forecast has a lower mean score than the truth.
#
# Say that a forecast gives even odds to 60 and 100, and that 60 comes. The mean miss is 20, and two
# draws are 20 apart on average. So the score is $20 - 10 = 10$. We divide by the order, so that a
# few large orders do not decide everything.
#
# The code finds $E\,|Z - Z'|$ without listing every pair. The distance between two draws is the sum
# of the gaps between neighbouring values that they straddle. If a draw is below a gap with
# probability $F$, then two draws straddle it with probability $2F(1 - F)$.


# %%
def score(model, ordered, received):
    """The score of each order, as a share of that order."""
    z, chances = model(ordered)  # each row is in rising order
    below = chances.cumsum()[:-1]
    half_spread = np.diff(z, axis=1) @ (below * (1 - below))
    return (abs(z - received[:, None]) @ chances - half_spread) / ordered


even_odds = supplier(np.minimum, [60, 500], [0.5, 0.5])
by_hand = score(even_odds, ordered=np.array([100]), received=np.array([60]))[0]
print(f"The example, for an order of 100, scores {by_hand:.2f}.")

# %% [markdown]
# Now we cut each synthetic record in two, fit the three models to the earlier part, and score them on
# the later part. Each row below is one true supplier, and its lowest score names the best forecast.


# %%
def held_out_scores(ordered, received, held_out_share):
    """Each model's score on each of the later orders."""
    cut = round(len(ordered) * (1 - held_out_share))
    fitted = fit(ordered[:cut], received[:cut])
    return {name: score(model, ordered[cut:], received[cut:]) for name, model in fitted.items()}


# %%
scores = {name: held_out_scores(*rows, supplier_held_out_share) for name, rows in records.items()}
means = pd.DataFrame({f"truth: {name}": pd.DataFrame(s).mean() for name, s in scores.items()})
means.T.rename_axis(columns="mean score of").round(3)

# %% [markdown]
# Is a gap between two scores more than chance? Both models forecast the same orders, so we take the
# difference order by order. We call a lead *clear* if it is more than two standard errors.
#
# That standard error counts the randomness of the later orders, but not that of the fit. The two fits
# differ only if some deliveries were *partial*, bringing something but not everything. With just
# one or two of those, either model can take a clear lead by chance. So we ask for five in the
# earlier orders, and five in the later ones.
#
# All or nothing is the simplest model, so it stands if no delivery in the record was partial.


# %%
def lead(scores):
    """How much lower capacity scores than yield, and the standard error of that."""
    gaps = np.round(scores["yield"] - scores["capacity"], 12)  # so that a tie is exactly zero
    return gaps.mean(), gaps.std(ddof=1) / np.sqrt(gaps.size)


def enough_partial(ordered, received, held_out_share):
    partial = (received > 0) & (received < ordered)
    cut = round(len(ordered) * (1 - held_out_share))
    return min(partial[:cut].sum(), partial[cut:].sum()) >= 5


def verdict(ordered, received, held_out_share):
    if (received == ordered).all():
        return "never short"
    if ((received == 0) | (received == ordered)).all():
        return "all or nothing"
    if not enough_partial(ordered, received, held_out_share):
        return "cannot tell"
    gap, error = lead(held_out_scores(ordered, received, held_out_share))
    if abs(gap) <= 2 * error:
        return "cannot tell"
    return "capacity" if gap > 0 else "yield"


# %% [markdown]
# ### How often is the verdict right?
#
# One record proves little. We draw many from each supplier, and count the verdicts, in per cent.
# With 200 records, each figure has a standard error of at most 3.5 points.

# %%
counts = {}
for name, truth in truths.items():
    for count in sorted({20, supplier_orders, 200}):
        drawn = (synthetic_record(truth, count, number) for number in range(200))
        found = pd.Series([verdict(*record, supplier_held_out_share) for record in drawn])
        counts[name, count] = 100 * found.value_counts(normalize=True)
pd.DataFrame(counts).T.fillna(0).rename_axis(["truth", "orders"]).round(1)

# %% [markdown]
# A short record often cannot tell, but here it seldom names the wrong supplier. Two things make
# these suppliers easy to tell apart.
#
# - The orders differ widely in size. Where they are much alike, the two models forecast almost the
#   same deliveries, and a clear lead is more often due to chance.
# - Our yield never fills an order. One that often does, and otherwise varies widely, looks more
#   like a capacity. Even a long record then often cannot tell.
#
# ## What does the wrong model cost?
#
# Take steady demand. The cost a day of Model 2 holds for any kind of short delivery:
#
# $$\frac{2A\lambda + h\,E[z^2]}{2\,E[z]}.$$
#
# So each fitted model recommends an order, which we find on a fine grid.


# %%
def cost_per_day(model, Q, lam, A, h):
    z, chances = model(Q)
    with np.errstate(divide="ignore"):  # a supplier who sends nothing costs without limit
        return (2 * A * lam + h * (z**2 * chances).sum(axis=1)) / (2 * (z * chances).sum(axis=1))


def best_order(model, lam, A, h):
    """The cheapest order from one to twenty times the EOQ. Of equals, it is the smallest."""
    sizes = np.sqrt(2 * A * lam / h) * np.geomspace(1, 20, 400)
    return sizes[cost_per_day(model, sizes, lam, A, h).argmin()]


costs = lam, A, h
lowest = {name: cost_per_day(m, best_order(m, *costs), *costs)[0] for name, m in truths.items()}
problem = Problem(demand_rate=lam, order_cost=A, holding_cost=h, capacity=scale * shape)
assert np.allclose(lowest["capacity"], solve(problem).cost, rtol=1e-4)

# %% [markdown]
# We fit each model to a whole record, and price its order with the true supplier. There are three
# rivals, who see the same record. One keeps the EOQ. One divides the EOQ by the mean share
# delivered, as a planner's rule of thumb does. And one follows whichever model had the lowest score.


# %%
def recommendations(ordered, received):
    orders = {name: best_order(model, *costs) for name, model in fit(ordered, received).items()}
    scores = held_out_scores(ordered, received, supplier_held_out_share)
    return {f"{name} model": Q for name, Q in orders.items()} | {
        "EOQ": eoq,
        "EOQ over mean share": eoq / max((received / ordered).mean(), 1 / 20),
        "lowest score": orders[min(scores, key=lambda name: scores[name].mean())],
    }


# %%
def excess_costs(name):
    """How much dearer each rule's order is than the best (columns), on 200 records (rows)."""
    truth = truths[name]
    drawn = [synthetic_record(truth, supplier_orders, number) for number in range(200)]
    orders = pd.DataFrame([recommendations(*record) for record in drawn])
    paid = orders.apply(lambda Q: cost_per_day(truth, Q.to_numpy(), *costs))
    return paid / lowest[name] - 1


def in_per_cent(shares):
    return f"{100 * shares.mean():.3f} ± {100 * shares.sem():.3f}"


excess = {name: excess_costs(name) for name in truths}
shown = {f"truth: {name}": table.apply(in_per_cent) for name, table in excess.items()}
pd.DataFrame(shown).rename_axis("per cent above the lowest cost")

# %% [markdown]
# Each entry is a mean over the records, with its standard error. The cost is flat near its minimum,
# so even the wrong model's order may lose little. But compare the two mistakes. Taking a capacity
# for a yield asks for too much, and much of the excess never comes. Taking a yield for a capacity
# asks for too little, and every delivery is smaller for it.
#
# A wrong model misleads more when it is used outside the record. Suppose that the buyer wants to
# build up a stock, and places one order that is twice the largest so far.

# %%
for truth_name in "capacity", "yield":
    large = 2 * records[truth_name][0].max()
    forecasts = {"truth": truths[truth_name]} | fit(*records[truth_name])
    brings = {name: np.dot(*model(large))[0] for name, model in forecasts.items()}
    print(f"The {truth_name} supplier gets an order of {large:,.0f}.")
    print(f"  It sends {brings['truth']:,.0f} on average.")
    print(f"  Capacity forecasts {brings['capacity']:,.0f}, and yield {brings['yield']:,.0f}.")

# %% [markdown]
# Under a yield, asking for more brings more. Under a capacity, it soon brings nothing more, and the
# buyer needs [a second supplier](18_two_suppliers.ipynb). That is the decision for which the test
# matters most.
#
# ## Your own record
#
# Set `supplier_file` to the full path of a CSV file or workbook. It needs a row for each order, oldest
# first, with what was ordered and what came. If it holds several suppliers or items, choose one with
# `supplier_name_column` and `supplier_name`. Set $\lambda$, $A$ and $h$ to your own values too.
#
# The record must be of one supplier and one item. Say that one supplier sends 90% of small orders,
# and another 30% of large ones. Both have a yield, but together they look like a capacity. So we
# stop if a column with a usual name, such as *Supplier* or *Item*, shows a mixture.
#
# If `read_deliveries` asks for another option, such as `sheet`, `decimal` or `deliveries_lag`, add
# it in the cell below. Without a file, we use a synthetic supplier who fits none of the models: a
# capacity, from which some units then fail.

# %%
if supplier_file:
    where = {supplier_name_column: supplier_name} if supplier_name else {}
    columns = supplier_ordered_column or None, supplier_received_column or None
    record = read_deliveries(supplier_file, *columns, where)
    print(record.attrs["source"])
    print("We take all of these rows to be one supplier's orders of one item, oldest first.")
else:
    ordered, made = synthetic_record(truths["capacity"], supplier_orders, number=1000)
    passed = np.random.default_rng(seed).uniform(0.9, 1.1, supplier_orders).clip(max=1)
    record = pd.DataFrame({"ordered": ordered, "received": made * passed})
    print("This record is synthetic.")


# %% tags=["bookkeeping"]
def refuse_a_mixture(path, where):
    kinds = "supplier", "vendor", "item", "product", "material", "article", "part", "sku"
    usual = [kind + end for kind in kinds for end in ("", "name", "id", "code", "no", "number")]
    try:
        rows = read_table(path, expected=[*kinds, *where]).replace("", None).ffill()
    except ValueError:
        print("We could not look for a mixture of suppliers or items. Check that yourself.")
        return
    for column in rows:
        for name, value in where.items():
            if column.casefold() == name.strip().casefold():
                rows = rows[rows[column].str.casefold() == value.strip().casefold()]
    for column in rows:
        counts = rows[column].dropna().str.upper().value_counts()
        names = counts.index[counts > 1]  # a lone cell may be a total or a note
        if "".join(filter(str.isalpha, column.lower())) in usual and len(names) > 1:
            choose = "" if where else ", or set supplier_name_column and supplier_name"
            raise ValueError(
                f"Column {column!r} of supplier_file mixes {names[0]!r} with {names[1]!r}. Copy the "
                f"rows of one to a new file{choose}. If they are the same, delete the column."
            )


if supplier_file:
    refuse_a_mixture(supplier_file, where)

# %% [markdown]
# None of our models sends more than was asked, so we count a surplus as a full delivery. An order of
# zero tells us nothing, and we leave it out.


# %%
def tidy(record):
    placed = record[record["ordered"] > 0]
    return placed["ordered"].to_numpy(), placed[["ordered", "received"]].min(axis=1).to_numpy()


ordered, received = tidy(record)
if ordered.size < 20:
    raise ValueError(
        f"supplier_file has {ordered.size} orders above zero; the test needs 20 or more."
    )
print(f"{ordered.size} orders, from {ordered.min():,.6g} to {ordered.max():,.6g} units.")
print(f"{(received == ordered).sum()} came in full, and {(received == 0).sum()} brought nothing.")

figure, axes = plt.subplots(figsize=(6.5, 4.8))
draw_record(axes, ordered, received, "Your record" if supplier_file else "A synthetic record")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %%
own = held_out_scores(ordered, received, supplier_held_out_share)
gap, error = lead(own)
found = verdict(ordered, received, supplier_held_out_share)
for name, scored in own.items():
    print(f"{name:14} scores {scored.mean():.4f}")
print(f"Capacity's lead over yield is {gap:+.4f}, with a standard error of {error:.4f}.")
print(f"Verdict: {found}.")
if found == "cannot tell" and not enough_partial(ordered, received, supplier_held_out_share):
    print(
        "Too few deliveries were partial, among the earlier orders or the later, to trust a lead."
    )
if found not in ("never short", "all or nothing") and ordered.max() < 2 * ordered.min():
    print("The orders are much alike in size. Only orders that differ can settle the question.")

# %% [markdown]
# Does the choice matter for you? Each row below is one model's best order. Each column says how
# much dearer than the best that order would be, in per cent, if the column's model were true.

# %%
fitted = fit(ordered, received)
if received.any():
    orders = pd.Series({name: best_order(model, *costs) for name, model in fitted.items()})
    stakes = pd.DataFrame({"order": orders})
    for name, model in fitted.items():
        prices = cost_per_day(model, orders.to_numpy(), *costs)
        stakes[f"if {name}"] = 100 * (prices / prices.min() - 1)
    print(stakes.round(1).to_string())
    if not orders.between(ordered.min(), ordered.max()).all():
        print("An order lies outside the record's range, so its cost is a guess. Check λ, A and h.")
    if orders.max() > 19.9 * eoq:
        print("An order is at the end of our search, twenty times the EOQ. The best may be larger.")
else:
    print("Nothing was ever delivered, so no order is best.")

# %% [markdown]
# Read a verdict with care.
#
# - It names the better of the models, and does not show that either is true.
# - All three take the orders to be independent. Bad deliveries that come in runs make the standard
#   error too small, and call for [notebook 22](22_outages.ipynb).
# - All three assume that the buyer chose $Q$ without knowing what the supplier had. A buyer who asks
#   first, and orders what is there, makes any supplier look reliable.
# - In all three, an order is as likely to bring nothing when it is small as when it is large. If
#   your empty deliveries belong to orders of one size, none of the models fits.
#
# The web book's page on real suppliers reports how the models fare on a published record.

# %% tags=["bookkeeping"]
for name in truths:
    truth_name = name.replace(" ", "_")
    identified = counts[name, supplier_orders].get(name, 0) / 100
    run.record(**{f"{truth_name}_identified_share": identified})
for name in truths:
    for rule, mean in excess[name].mean().items():
        result_name = f"relative excess cost of {rule} when {name}"
        run.record(**{result_name.lower().replace(" ", "_"): mean})
run.record(
    record_orders=ordered.size,
    record_capacity_lead=gap,
    record_lead_standard_error=error,
    record_capacity_score=own["capacity"].mean(),
    record_yield_score=own["yield"].mean(),
    record_all_or_nothing_score=own["all or nothing"].mean(),
)
assert np.allclose(by_hand, 0.1)
assert np.allclose(lowest["all or nothing"], h * eoq / np.sqrt(share), rtol=1e-4)  # Exercise 4.3

# %% [markdown]
# ## Summary
#
# - The mean share delivered does not say what kind of supplier you have. The picture of deliveries
#   against orders does, provided that the orders differ in size.
# - A full delivery censors the capacity. The Kaplan–Meier estimate allows for that, if the order was
#   chosen without knowing the capacity.
# - Compare models by a proper score on orders held out, and give the gap a standard error. The winner
#   is the better forecast, which need not be the truth.
# - Price the disagreement. The models may agree on the everyday order, and yet differ widely on what
#   a large order brings.
#
# ## Further reading
#
# - Kaplan and Meier (1958) gave the estimate, for lifetimes. [Notebook 12](12_planning.ipynb) uses
#   it to plan.
# - Gneiting and Raftery (2007) explain proper scores, and the one that we use.
# - Yano and Lee (1995) review the models of random yield. We know it only through the paper.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 21.1: Kaplan–Meier by hand
#
# Six orders of 60, 60, 100, 100, 200 and 200 units brought 60, 30, 100, 70, 90 and 150. Estimate the
# mean capacity by hand, in units.

# %% tags=["exercise"]
answer = None
run.check("21.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** The short deliveries are 30, 70, 90 and 150, where 6, 4, 3 and 1 orders are at risk.
# So the survival function steps down to $\tfrac56$, $\tfrac58$, $\tfrac5{12}$ and 0. The mean is the
# area under it: $30 + 40 \cdot \tfrac56 + 20 \cdot \tfrac58 + 60 \cdot \tfrac5{12}$.

# %% tags=["solution"]
six = np.array([[60, 60, 100, 100, 200, 200], [60, 30, 100, 70, 90, 150]])
values, chances = kaplan_meier(*six)
answer = values[:-1] @ chances[:-1]
print(f"{answer:.2f} units")
run.check("21.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 21.2: a yield taken for a capacity
#
# Use this notebook's $\lambda$, $A$ and $h$. A buyer has always ordered the EOQ, and has always
# received the share `supplier_mean_share` of it. They conclude that this is the supplier's capacity,
# and see no reason to order more. In truth the supplier sends that share of any order. How many
# dollars a day does the mistake cost?

# %% tags=["exercise"]
answer = None
run.check("21.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Call the share $u$. Ordering $\text{EOQ}/u$ would bring exactly the EOQ, at a cost of
# $h\,\text{EOQ}$ a day. Deliveries of $u\,\text{EOQ}$ cost $(u + 1/u)/2$ times as much. One larger
# order would have shown the mistake.

# %% tags=["solution"]
answer = h * eoq * ((share + 1 / share) / 2 - 1)
print(f"{answer:.4f} dollars a day")
run.check("21.2", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 21.3: the score from its definition
#
# A forecast is a list of equally likely deliveries, in any order. Write a function that gives its
# score in units, straight from the definition, for the delivery `z` that came.


# %% tags=["exercise"]
def forecast_score(forecast, z):
    return None  # your code here


run.check("21.3", forecast_score)

# %% [markdown] tags=["solution"]
# **Solution.** The two draws are independent, so the second mean is over all pairs, including each
# value paired with itself.


# %% tags=["solution"]
def forecast_score(forecast, z):
    Z = np.array(forecast)
    return abs(Z - z).mean() - abs(Z - Z[:, None]).mean() / 2


run.check("21.3", forecast_score)
