# %% [markdown]
# # 12. Planning from your own data
#
# **A buyer has a spreadsheet of daily use and a list of past deliveries. How much should they
# order, and when?** The paper's models start from distributions of demand and capacity that are
# known. Here we estimate both, and meet a trap in each.
#
# All the data in this notebook are **synthetic**. We made them up, so we know the right answers.
#
# **You need** the reorder point of [Model 3](05_random_demand.ipynb), and a little pandas.
#
# **You will be able to** forecast by exponential smoothing, turn the forecast's own errors into a
# reorder point, allow for a season and for slow items, estimate capacity from deliveries, and test
# a plan on past demand.

# %% tags=["parameters"]
plan_lead_time = 14  # τ, days from an order to its arrival
plan_order_cost = 500.0  # A, dollars an order
plan_holding_cost_per_year = 0.5  # dollars to keep one swab for a year; h is this over 365
plan_backorder_cost = 2.0  # π, dollars for each swab backordered
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.dates import DateFormatter
from scipy import stats

from swabkit import Problem, solve
from swablab.notebook import start
from swabplan import example_file, fit_capacity, plan, read_demand, replay

run = start("12_planning", globals())

# %% [markdown]
# ## The history
#
# `read_demand` takes a CSV file or workbook as people save them, and says what it found. Our example
# is a laboratory's use of swabs through two waves of infection, with quiet weekends.

# %%
history = read_demand(example_file("synthetic_demand.csv"))
print(history.attrs["source"])

# %% [markdown] tags=["slide"]
# ## The first trap: days are not independent
#
# The reorder point $R$ must cover the demand $D$ that comes before an order can arrive. The
# lead time is $\tau$ days. But our buyer counts the stock once a day, so not ordering today means
# waiting until tomorrow, and the stock must last $\tau + 1$ days. That is called the *protection
# interval*.

# %% [markdown] tags=["slide"]
# The textbook takes the mean $\lambda$ and standard deviation $\sigma$ of recent days, and says
# that $D$ has mean $\lambda(\tau + 1)$ and standard deviation $\sigma\sqrt{\tau + 1}$. If $D$ is
# also normal, it should exceed its mean by two standard deviations on about one day in forty.
# Let us stand at each day of the year and check.

# %% tags=["slide-more"]
interval = plan_lead_time + 1


def textbook_limit(demand):
    """For each day, the textbook's upper limit and the demand of the days that followed."""
    recent = demand.rolling(28)
    limit = recent.mean() * interval + 2 * recent.std() * np.sqrt(interval)
    actual = demand.rolling(interval).sum().shift(-interval)
    return pd.DataFrame({"actual": actual, "limit": limit}).dropna()


days = textbook_limit(history)
over = days["actual"] > days["limit"]
print(f"Demand should pass the limit on {stats.norm.sf(2):.1%} of days.")
print(f"It did on {over.mean():.1%}.")

# %% tags=["slide"]
figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(9, 6.4))
top.plot(history, color="0.3", lw=1)
top.set(title="Demand comes in waves (synthetic data)", ylabel="Swabs a day", ylim=0)
bottom.plot(days["actual"], label="What came")
bottom.plot(days["limit"], "--", label="The textbook's upper limit")
shade = {"color": "0.85", "transform": bottom.get_xaxis_transform(), "label": "Limit passed"}
bottom.fill_between(days.index, 0, 1, where=over, **shade)
bottom.set(title="The textbook falls behind when a wave builds", xlabel="Month", ylim=0)
bottom.set_ylabel(f"Swabs in the next {interval} days")
bottom.xaxis.set_major_formatter(DateFormatter("%b"))
figure.legend(loc="outside lower center", ncols=3)
run.save_figure(figure, "planning_demand")

# %% [markdown] tags=["slide"]
# The square root assumes that busy days and quiet days cancel out. They do when the days are
# independent, but in a wave one busy day follows another. The risk is then that the *level* of demand
# moves, and $\sigma\sqrt{\tau + 1}$ does not allow for it.
#
# There is a second fault. The textbook treats estimates from the last 28 days as if they were the true
# $\lambda$ and $\sigma$. To see what remains without the first fault, we shuffle the days, which
# destroys the waves.

# %% tags=["slide-more"]
shares = []
for shuffle in range(100):
    trial = textbook_limit(history.sample(frac=1, random_state=shuffle))
    shares.append(np.mean(trial["actual"] > trial["limit"]))
print(f"Without the waves, demand passes the limit on {np.mean(shares):.0%} of days.")

# %% [markdown] tags=["slide-more"]
# One cure deals with both faults: make a forecast that follows the level, and measure how wrong it
# would have been in the past.

# %% [markdown] tags=["slide"]
# ## Forecasting by exponential smoothing
#
# We work with weekly averages, so that the quiet weekends cancel out. *Simple exponential
# smoothing* keeps one number, the level. After each week it moves the level a share $\alpha$ of
# the way towards what happened. With a level of 100, a week of 140 and $\alpha = 0.25$, the new
# level is 110.
#
# *Holt's method* also keeps a trend, and corrects it by a share $\beta$ of each correction to the
# level. No trend lasts for ever, so we *damp* it: each week it shrinks to 85% of what it was. With
# $\beta = 0$ we are back at simple smoothing.

# %%
weeks = history.to_numpy().reshape(-1, 7).mean(axis=1)  # swabs a day


def smooth(weeks, alpha, beta, ahead):
    """After each week, the forecast for the week that is `ahead` weeks later."""
    level, trend, forecasts = weeks[0], 0, []
    for actual in weeks:
        trend = 0.85 * trend
        error = actual - (level + trend)
        level, trend = level + trend + alpha * error, trend + alpha * beta * error
        forecasts.append(level + trend * sum(0.85**k for k in range(1, ahead + 1)))
    return np.array(forecasts)


# %% [markdown] tags=["slide"]
# Which constants are best? Each forecast uses only the weeks before it, so we can simply compare
# it with what came. This is called *time series cross-validation*. A plan stands for a week, and
# each order under it must look about two weeks further. So we test the forecast for the middle one
# of those three weeks.


# %% tags=["slide"]
def typical_error(forecasts, ahead):
    """The root mean square error, as a share of the mean forecast."""
    made, came = forecasts[:-ahead], weeks[ahead:]
    return np.sqrt(np.mean((came - made) ** 2)) / made.mean()


constants = [(0.1, 0), (0.5, 0), (1, 0), (0.5, 0.15), (1, 0.5)]
tried = {pair: smooth(weeks, *pair, ahead=2) for pair in constants}
errors = np.array([typical_error(forecasts, 2) for forecasts in tried.values()])
for (alpha, beta), error in zip(constants, errors, strict=True):
    print(f"α = {alpha:3}, β = {beta:4}: typical error {error:.0%}")

# %% [markdown] tags=["slide-more"]
# In these waves a large $\alpha$ does best, and a trend helps. On steady demand a small $\alpha$ would
# win. Picking one winner is risky, because it may have won by chance. So we *combine* the forecasts,
# and give much more weight to those with smaller errors.

# %%
weights = (errors.min() / errors) ** 16  # an error 4% larger gets about half the weight
combined = np.average(list(tried.values()), axis=0, weights=weights)

costs = {"order_cost": plan_order_cost, "holding_cost": plan_holding_cost_per_year / 365}
packaged = plan(history, lead_time=14, **costs, fill_rate=0.95)
assert np.allclose(combined[-1], packaged.demand_rate, rtol=0.1)
print(f"Ours: {combined[-1]:,.0f} swabs a day, give or take {typical_error(combined, 2):.0%}.")
print(f"plan: {packaged.demand_rate:,.0f} swabs a day, give or take {packaged.forecast_error:.0%}.")

# %% [markdown]
# `plan` comes close, and differs in details. It tries more constants, tests each on whole
# protection intervals, and counts recent errors most. It also takes three precautions.
#
# - Smoothing lags behind steady growth. If the forecasts have lately run too low or too high,
#   `plan` takes out half of that *bias*.
# - If demand has been steady for a year, its plain mean is hard to beat, so `plan` uses that.
# - It cuts down a single wild value, and leaves out the empty days before a launch.
#
# The forecast and its error give the mean and standard deviation of lead-time demand $D$. `plan`
# takes $D$ as lognormal, a distribution that is never negative and leaves room for a surge.
#
# ### A season
#
# Many items have a busy time of year. *Classical decomposition* measures it with a *seasonal
# index* for each month: that month's demand, divided by the year's mean. We smooth the demand with
# its index taken out, and put the index back into the forecast. Here are three made-up years with
# a winter peak.

# %%
rng = np.random.default_rng(12)
months = pd.date_range("2021-01-01", "2023-12-01", freq="MS")
winter = np.where(months.month.isin([1, 2]), 2.0, 0.8)
seasonal = pd.Series(rng.poisson(10 * winter * months.days_in_month), months)

rates = seasonal / months.days_in_month
index = rates.groupby(months.month).mean() / rates.mean()
level = smooth((rates / index[months.month].to_numpy()).to_numpy(), 0.1, 0, ahead=1)[-1]
january = plan(seasonal, lead_time=14, **costs, fill_rate=0.95)
assert np.allclose(level * index[1], january.demand_rate, rtol=0.15)
print(f"December ran at {rates.iloc[-1]:.0f} a day. January's index is {index[1]:.1f}.")
print(f"Our forecast is {level * index[1]:.0f} a day, and plan's is {january.demand_rate:.0f}.")

# %% [markdown]
# These data were made with a January rate of 20 a day, and a forecast without the season would have
# expected about half of that. `plan` comes out a little lower than we do. The last few months were
# quiet by chance, and it follows them faster than our $\alpha = 0.1$.
#
# Indices from a few years can also be noise. So `plan` keeps a season only if each year's pattern
# is predicted by the other years'.
#
# ### A slow item
#
# When an item sells a few units a month, a smooth distribution is a poor guide, since nobody can
# hold half a unit. `plan` then uses the *negative binomial*. It counts whole units like the
# Poisson distribution, and has room for a larger variance. It also smooths slowly, so as not to
# chase one sale.

# %%
slow = pd.Series(rng.poisson(0.6, months.size), months)
spare = plan(slow, lead_time=30, order_cost=5, holding_cost=0.05, fill_rate=0.95)
print(
    f"{slow.sum()} units in three years: order {spare.order_quantity:g} at {spare.reorder_point:g}."
)

# %% [markdown] tags=["slide"]
# ## The second trap: a full delivery hides the capacity
#
# An order of $Q$ brings $z = \min(Q, x)$, where $x$ is the supplier's capacity on that occasion.
# A short delivery shows $x$. A full one shows only that $x$ was *at least* $Q$. Statisticians
# call such an observation **censored**.

# %% tags=["slide-more"]
orders = pd.read_csv(example_file("synthetic_deliveries.csv"))
truth = stats.gamma(4, scale=7_000)  # the distribution from which these capacities were drawn
full = orders["received"] == orders["ordered"]
print(f"{full.sum()} of {len(orders)} orders came in full.")
print(f"Deliveries average {orders['received'].mean():,.0f} swabs.")
print(f"Capacity really averages {truth.mean():,.0f}.")

# %% [markdown] tags=["slide-more"]
# The plain average is far too low, because it blames the supplier for the buyer's small orders.

# %% [markdown] tags=["slide"]
# `fit_capacity` uses the Kaplan–Meier estimate. It climbs through the quantities, and at each
# asks: of the orders that could have shown a capacity this high, what share stopped here? It
# also warns of what the record cannot tell, so we print that.

# %% tags=["slide-more"]
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always", UserWarning)
    capacity = fit_capacity(orders["ordered"], orders["received"])
print(f"The fitted capacity averages {capacity.mean():,.0f} swabs.")
for warning in caught:
    print(warning.message)

# %% tags=["slide"]
largest = orders["ordered"].max()
size = np.linspace(0, 1.5 * largest, 601)
naive = stats.ecdf(orders["received"]).sf.evaluate(size)

figure, axes = plt.subplots()
axes.axvspan(largest, size[-1], color="0.92")
axes.text(1.25 * largest, 0.45, "Above the largest order:\nthe fit is a guess", ha="center")
axes.plot(size, truth.sf(size), ":", color="black", label="The truth")
axes.plot(size, capacity.sf(size), label="fit_capacity")
axes.plot(size, naive, "--", label="Deliveries taken as capacities")
axes.set(
    xlabel="Quantity (swabs)", ylabel="Probability that capacity is higher", xlim=(0, size[-1])
)
axes.set_title("Taking deliveries as capacities underrates the supplier")
axes.xaxis.set_major_formatter("{x:,.0f}")
axes.legend(loc="upper right", frameon=True, framealpha=1)
run.save_figure(figure, "planning_capacity")

# %% [markdown]
# The naive curve drops at each size that the buyer liked to order, and the fit does not. No
# method can see into the grey band, because nobody ever asked for that much. This does no harm
# while $Q$ stays to the left of it, since $\min(Q, x)$ does not care how far $x$ exceeds $Q$.
# If $Q$ does lie in the band, `plan` chooses $R$ for the worst case, and says so.

# %% [markdown] tags=["slide"]
# ## Today's plan
#
# `plan` hands these two estimates to the model with
# [random demand and random capacity](06_random_demand_and_capacity.ipynb), and minimises its
# [exact cost](10_exact_cost.ipynb). Its unit of time is the day.

# %%
terms = {
    "lead_time": plan_lead_time,
    "order_cost": plan_order_cost,
    "holding_cost": plan_holding_cost_per_year / 365,
    "backorder_cost": plan_backorder_cost,
    "capacity": capacity,
}
today = plan(history, **terms)

# %% tags=["slide-more"]
print(f"Forecast: {today.demand_rate:,.0f} swabs a day, give or take {today.forecast_error:.0%}.")
print(f"Order Q = {today.order_quantity:,.0f} at R = {today.reorder_point:,.0f}.")
days_of_demand = today.reorder_point / today.demand_rate
print(f"R is {days_of_demand:.0f} days of demand, for a protection interval of {interval}.")
print(f"Expect to pay {today.cost:,.2f} dollars a day, and serve {today.fill_rate:.1%} at once.")

# %% [markdown]
# Each morning the buyer adds the stock on hand to the stock on order, and takes off any
# backorders. If this inventory position is $R$ or less, they order $Q$. The days by which $R$
# exceeds the protection interval are safety stock. The share of demand served at once is the **fill rate**.

# %% [markdown] tags=["slide"]
# ## Would it have worked?
#
# `replay` lives through the history again. After eight weeks to learn from, four buyers meet
# the same demand and the same supplier, knowing only the past. One solves the paper's model once.
# One solves it each week with the textbook's $\sigma\sqrt{\tau + 1}$. One calls `plan` each week.
# And one uses simple exponential smoothing with normal safety stock, as many stock systems do.

# %% tags=["slide"]
past = replay(history, **terms)
table = pd.DataFrame({"Dollars a day": past.summary["cost"] / len(past.demand)})
table["Fill rate promised, %"] = 100 * past.summary["promised"]
table["Fill rate achieved, %"] = 100 * past.summary["fill_rate"]
run.save_table(table.reset_index(names="Rule"), "planning_replay")
table.round(2)

# %% [markdown]
# Compare each promise with what was achieved. A rule that misjudges the risk keeps too little
# safety stock, and pays for it in backorders. Even `plan` can fall short, since the first wave is
# worse than anything that it has seen. These waves were made up; the
# [pandemic replay](13_pandemic_replay.ipynb) runs the same test on real ones.
#
# ## With your own files
#
# The command line does all of this. It also says whether to order today, and writes a report.
#
# ```
# swabkit plan use.xlsx --deliveries orders.csv --lead-time 14 --order-cost 500 \
#     --holding-cost 0.5/year --backorder-cost 2 --stock 3000 --report plan.html
# ```
#
# For many items, add `--by`, an item list with `--items`, and `--out` for an order list to send on.

# %% tags=["bookkeeping"]
run.record(
    share_of_days_over_limit=over.mean(),
    combined_forecast=combined[-1],
    plan_forecast=packaged.demand_rate,
    january_forecast=january.demand_rate,
    fitted_capacity=capacity.mean(),
    order_quantity=today.order_quantity,
    reorder_point=today.reorder_point,
    cost_per_day=today.cost,
    fill_rate=today.fill_rate,
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# - When the level of demand moves, $\sigma\sqrt{\tau + 1}$ understates the risk. Forecast by
#   exponential smoothing, and measure the forecast's own past errors over the protection interval.
# - A full delivery is only a lower limit on capacity, so the average delivery underrates the
#   supplier. The Kaplan–Meier estimate corrects that, if capacity does not depend on the order. Above
#   the largest order, the record says nothing.
# - A plan is as fresh as its forecast. Make a new one each week, and replay it to see how far to
#   trust its promise.
#
# ## Further reading
#
# - Hyndman and Athanasopoulos (2021), *Forecasting: Principles and Practice*, covers smoothing and
#   decomposition. Its §5.10 explains how to measure a forecast's error on past data.
# - Kaplan and Meier (1958), "Nonparametric estimation from incomplete observations", is the source
#   of the estimate of capacity.
#
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.

# %% [markdown] tags=["exercise"]
# ### Exercise 12.1: the price of service
#
# Few buyers know $\pi$, but most can name a fill rate. Plan for 90%, 99% and 99.9%. Each step
# cuts the backorders tenfold. What does each step cost, and which moves more, $Q$ or $R$? Check
# the cost of the last step, in dollars a day.

# %% tags=["exercise"]
unpriced = terms | {"backorder_cost": None}
# Call plan(history, **unpriced, fill_rate=...) for each target.
answer = None
run.check("12.1", answer)

# %% tags=["solution"]
rows = {}
for target in 0.9, 0.99, 0.999:
    made = plan(history, **unpriced, fill_rate=target)
    rows[f"{target:.1%}"] = [round(made.order_quantity), round(made.reorder_point), made.cost]
answer = rows["99.9%"][-1] - rows["99.0%"][-1]
print(f"The last step costs {answer:.2f} dollars a day.")
run.check("12.1", answer)
pd.DataFrame.from_dict(rows, orient="index", columns=["Q", "R", "Dollars a day"]).round(2)

# %% [markdown] tags=["solution"]
# Service is bought with the reorder point, and the order quantity moves much less. The cost here
# is of ordering and holding alone. Every step adds safety stock, and each saves only a tenth as
# many backorders as the one before, so the last swabs served on time are by far the dearest.

# %% [markdown] tags=["exercise"]
# ### Exercise 12.2: when is the textbook right?
#
# Shuffle the days. That keeps the mean and $\sigma$, and destroys the waves. What should the
# forecast's error be now? Find it with `plan`, and compare its reorder point with that of the
# paper's model with normal $D$, fitted to the whole year. Check the textbook's error: the standard
# deviation of $D$, as a share of its mean.

# %% tags=["exercise"]
shuffled = history.sample(frac=1, random_state=0).to_numpy()
# plan() takes a plain sequence as daily demand.
answer = None
run.check("12.2", answer)

# %% tags=["solution"]
calm = plan(shuffled, **terms)
rate, sigma = shuffled.mean(), shuffled.std()
normal = stats.norm(rate * interval, sigma * np.sqrt(interval))
prices = {name: value for name, value in terms.items() if name != "lead_time"}
textbook = solve(Problem(demand_rate=rate, lead_time_demand=normal, **prices), method="exact")
print(f"Textbook: error {normal.std() / normal.mean():.1%}, R = {textbook.reorder_point:,.0f}")
print(f"plan:     error {calm.forecast_error:.1%}, R = {calm.reorder_point:,.0f}")
print(f"plan now in effect averages the last {calm.forecast_days} days, not {today.forecast_days}.")
run.check("12.2", normal.std() / normal.mean())

# %% [markdown] tags=["solution"]
# They roughly agree. With independent days the square root is right, and measuring the errors
# finds much the same spread. `plan` also sees that last week is no longer a special guide, and
# moves to a long average. So it loses little where the textbook's assumption holds.

# %% [markdown] tags=["exercise"]
# ### Exercise 12.3: a forecast by hand
#
# Simple exponential smoothing, with $\alpha = 0.25$, has reached a level of 400 swabs a day. A wave
# then begins, and the next three weeks average 480, 620 and 850 swabs a day. The buyer counts the
# stock once a day, and the lead time is `plan_lead_time` days. After the third week, how many swabs
# does the method forecast for the protection interval? Would you trust that forecast?

# %% tags=["exercise"]
answer = None
run.check("12.3", answer)

# %% tags=["solution"]
wave = [400, 480, 620, 850]  # smooth() takes the first as its opening level
levels = smooth(wave, alpha=0.25, beta=0, ahead=1)
answer = levels[-1] * interval
print("The level moves to {:.1f}, {:.1f} and {:.1f} swabs a day.".format(*levels[1:]))
print(f"The forecast for {interval} days is {answer:,.0f} swabs.")
print(f"At the last week's rate, they would take {wave[-1] * interval:,.0f}.")
run.check("12.3", answer)

# %% [markdown] tags=["solution"]
# The forecast is too low even if the wave stops growing. Each week closes only a quarter of the
# gap, so the level falls further behind. Three errors in a row with the same sign are the warning.
# A larger $\alpha$, or a trend, would follow the wave more closely.
