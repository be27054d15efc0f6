# %% [markdown]
# # 13. Replaying the pandemic
#
# **Would the paper's policy have kept swabs on the shelf?** The paper advises governments to
# plan reactively (§6), but in its examples the mean of demand never moves. Here we run its model
# through the real first year of COVID-19 testing, beside the planner of
# [the last notebook](12_planning.ipynb).
#
# **You need** that notebook. The data come with swabkit.
#
# **You will be able to** compare ordering rules on real demand, and set the service that each
# promises beside what it achieves.

# %% tags=["parameters"]
replay_country = "United States"  # the country to look at in detail
replay_lead_times = [2, 14]  # τ, days; the detailed look uses the longest
replay_order_cost = 0.05  # A, dollars an order for each test of a country's mean day
replay_holding_cost_per_year = 0.01  # dollars to keep one swab for a year; h is this over 365
replay_backorder_cost = 0.05  # π, dollars for each swab backordered
replay_capacity = 80.0  # the supplier's largest capacity, in days of mean demand
replay_paths = 40  # how many sets of capacity draws to average over
replay_seed = 0  # for those draws
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.dates import DateFormatter
from scipy import stats

from swablab.notebook import start
from swabplan import replay

run = start("13_pandemic_replay", globals())

# %% [markdown] tags=["slide"]
# ## The data
#
# We take one swab for each test, and keep every country with at least 300 unbroken days of
# counts, none of them negative.
#
# *Data: Hasell et al., "A cross-country database of COVID-19 testing", Scientific Data 7, 345
# (2020), published by Our World in Data under CC BY 4.0.*

# %% tags=["slide-more"]
path = run.data_file("owid_testing_timeseries.csv")
reports = pd.read_csv(path, usecols=["Entity", "Year", "new_tests"]).dropna()
# Despite its name, Year counts days from 21 January 2020.
reports.index = pd.Timestamp("2020-01-21") + pd.to_timedelta(reports["Year"], unit="D")
tests = {}
for country, reported in reports.groupby("Entity")["new_tests"]:
    days = reported.sort_index().asfreq("D")  # a missing day becomes NaN, and fails the next test
    if len(days) >= 300 and (days >= 0).all():
        tests[country] = days
if replay_country not in tests:
    raise ValueError(f"replay_country is {replay_country!r}; choose from {', '.join(tests)}.")
print(f"{len(tests)} countries. {replay_country}: {tests[replay_country].mean():,.0f} tests a day.")

# %% [markdown] tags=["slide"]
# ## Four buyers
#
# Costs follow the paper's example, and capacity is that of the smaller supplier who fits
# [its Table 1](08_ledger.ipynb#Table-1:-one-zero). Both are scaled to each country's mean daily
# demand $m$. The order cost $A$ is a multiple of $m$, and capacity $x$ is uniform from zero to a
# multiple of $m$. We have no record of these countries' orders and deliveries, so capacity is an
# assumption. [Notebook 21](21_which_supplier.ipynb) shows how to test it where there is such a
# record.
#
# Four buyers watch the first eight weeks. They then start with the same stock, meet the same
# demand and the same capacity draws, and look at their stock once a day. None sees the future.

# %% [markdown] tags=["slide"]
# | Rule | Looks at | Takes lead-time demand $D$ to be | Plans |
# |---|---|---|---|
# | **solved once** | the first eight weeks | normal, with spread $\sigma\sqrt{\tau + 1}$ | once |
# | **textbook** | the last four weeks | normal, with spread $\sigma\sqrt{\tau + 1}$ | each week |
# | **smoothing** | all the past, by simple exponential smoothing | normal, with the spread of its one-week errors | each week |
# | **plan** | all the past, with a damped trend | lognormal, with the spread of its own past errors | each week |

# %% [markdown]
# The first three use the paper's [Model 4](06_random_demand_and_capacity.ipynb). Here $\sigma$ is
# the standard deviation of a day's demand, and $\tau$ is the lead time.


# %%
def play(history, lead_time, **changes):
    mean = history.mean()
    terms = {
        "order_cost": replay_order_cost * mean,
        "holding_cost": replay_holding_cost_per_year / 365,
        "backorder_cost": replay_backorder_cost,
        "capacity": stats.uniform(0, replay_capacity * mean),
    }
    return replay(history, lead_time, **terms | changes, paths=replay_paths, rng=replay_seed)


lead_times = sorted(set(replay_lead_times))
longest = lead_times[-1]
games = {}
for tau in lead_times:
    for country, days in tests.items():
        games[tau, country] = play(days, tau)

# %% [markdown] tags=["slide"]
# ## One country in detail
#
# The **fill rate** is the share of demand served at once. Each rule's model promises one, and
# the replay shows what it achieved.

# %% tags=["slide-more"]
game = games[longest, replay_country]
table = pd.DataFrame({"Cost, thousand dollars": game.summary["cost"] / 1000})
table["Orders"] = game.summary["orders"]
table["Promised, %"] = 100 * game.summary["promised"]
table["Achieved, %"] = 100 * game.summary["fill_rate"]
print(f"{replay_country}, {len(game.demand)} days, with a lead time of {longest} days.")
print(f"Nobody could have paid less than {game.lower_bound / 1000:,.1f} thousand dollars.")
run.save_table(table.reset_index(names="Rule"), "replay_country")
table.round(2)

# %% [markdown]
# The line above the table is a **lower bound with hindsight**. Give a buyer all future demand,
# and a supplier with ample capacity. Each swab then costs at least the lesser of $\pi$ and of
# holding it since the latest delivery, and dynamic programming finds the best days for
# deliveries. No real buyer can beat that, so it shows the most that is left to gain.

# %%
styles = {
    "solved once": ("C2", ":"),
    "textbook": ("C1", "--"),
    "smoothing": ("C3", "-."),
    "plan": ("C0", "-"),
}
credit = "Data: Our World in Data (Hasell et al., 2020), CC BY 4.0."
scale, units = (1e6, "million") if game.demand.mean() > 2e5 else (1e3, "thousand")
came = game.demand.rolling(longest + 1).sum().shift(-longest) / scale

# %% tags=["slide"]
figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(9, 7.2))
top.fill_between(came.index, came, color="0.82", label=f"demand in the next {longest + 1} days")
for rule, (colour, dashes) in styles.items():
    top.plot(game.reorder_point[rule] / scale, dashes, color=colour, label=rule)
    bottom.plot(game.stock[rule] / scale, dashes, color=colour)
bottom.axhline(0, color="black", lw=0.8)
bottom.xaxis.set_major_formatter(DateFormatter("%b\n%Y"))
top.set(title=f"{replay_country}: a reorder point must stay above the demand to come", ylim=0)
top.set_ylabel(f"Reorder point\n({units} swabs)")
bottom.set(title="Where it does not, stock can run out and swabs are backordered")
bottom.set_ylabel(f"Stock less backorders\n({units} swabs)")
figure.legend(loc="outside upper center", ncols=3, columnspacing=1)
figure.supxlabel(f"The stock is for one set of capacity draws. {credit}", size=10)
run.save_figure(figure, "replay_stock")

# %% [markdown] tags=["slide"]
# A policy solved once is built for the demand of spring 2020. When testing grows, its orders go
# out too late for good. The textbook rule follows the growth, but from behind, and with a margin
# meant for day-to-day noise. Smoothing follows more closely. `plan` adds a trend, and measures its
# errors over the whole protection interval.

# %% [markdown]
# ## All the countries
#
# We divide each rule's cost by the textbook rule's in the same country. Ratios are averaged
# geometrically, so that a halving and a doubling cancel. The other columns are fill rates: the
# median, worst and mean achieved across the countries, and the mean promised.

# %%
results = pd.concat({key: each.summary for key, each in games.items()})
results.index.names = ["lead_time", "country", "rule"]
costs = results["cost"].unstack()
costs["lower bound"] = pd.Series({key: each.lower_bound for key, each in games.items()})
ratios = costs.div(costs["textbook"], axis="index")
against_smoothing = costs["plan"] / costs["smoothing"]
fill = 100 * results["fill_rate"].unstack()
promised = 100 * results["promised"].unstack()
run.save_table(results.reset_index(), "replay_all_countries")

# %%
measures = {
    "Cost ratio": ratios.groupby("lead_time").agg(stats.gmean),
    "Median, %": fill.groupby("lead_time").median(),
    "Worst, %": fill.groupby("lead_time").min(),
    "Mean, %": fill.groupby("lead_time").mean(),
    "Promised, %": promised.groupby("lead_time").mean(),
}
overall = pd.DataFrame({name: frame.stack() for name, frame in measures.items()})
overall = overall.reindex(pd.MultiIndex.from_product([lead_times, [*styles, "lower bound"]]))
overall.index.names = ["Lead time", "Rule"]
run.save_table(overall.reset_index(), "replay_summary")
overall.map("{:.2f}".format).replace("nan", "")

# %%
for tau in lead_times:
    planner = overall.loc[tau, "plan"]
    over_smoothing = stats.gmean(against_smoothing[tau])
    once = overall.loc[(tau, "solved once"), "Median, %"]
    print(f"At {tau} days, plan costs {planner['Cost ratio']:.0%} of what the textbook rule does.")
    print(f"  Against smoothing, the strongest simple rule, it costs {over_smoothing:.0%}.")
    print(f"  It promises {planner['Promised, %']:.2f}% and achieves {planner['Mean, %']:.2f}%.")
    print(f"  Solved once, the model serves {once:.0f}% at once in the median country.")

# %% tags=["slide"]
order = against_smoothing[longest].sort_values(ascending=False).index
figure, (left, right) = plt.subplots(1, 2, sharey=True, figsize=(11, 8.2))
for tau, marker in zip(lead_times[::-1], "oxs^v+D", strict=False):
    left.plot(against_smoothing[tau][order], order, marker, color="black", label=f"τ = {tau} days")
left.axvline(1, color="black", lw=0.8)
left.set(title="Left of the line, plan is cheaper", xlabel="Cost of plan / cost of smoothing")
for rule, marker in ("smoothing", "s"), ("plan", "o"):
    achieved, said = fill.loc[longest, rule][order], promised.loc[longest, rule][order]
    right.hlines(order, achieved, said, color=styles[rule][0], lw=1)
    face = "white" if rule == "smoothing" else None
    right.plot(achieved, order, marker, color=styles[rule][0], mfc=face, label=rule)
right.set_title(f"Promises and results, τ = {longest} days")
right.set_xlabel("Fill rate achieved (%), with a line to the promise")
figure.legend(loc="outside upper center", ncols=4)
figure.supxlabel(credit, size=10)
run.save_figure(figure, "replay_countries")

# %% [markdown]
# The longer the lead time, the further demand can drift before an order arrives, and the more
# it matters to have measured that drift. Over a short lead time there is little to gain.
#
# ### Where `plan` loses

# %%
lost = against_smoothing[against_smoothing > 1].sort_values(ascending=False).index
losses = pd.DataFrame({"Cost over smoothing's": against_smoothing, "Fill of plan, %": fill["plan"]})
losses["Fill of smoothing, %"] = fill["smoothing"]
for tau in lead_times:
    dearer = (against_smoothing[tau] > 1).sum()
    print(f"At {tau} days, plan is dearer in {dearer} of {len(tests)} countries.")
losses.loc[lost].rename_axis(["Lead time", "Country"]).round(2)

# %% [markdown]
# Safety stock is insurance, and insurance does not always pay. Compare the two fill rates. Where
# smoothing happens to serve nearly everyone, `plan` has held stock that was not needed. Where
# smoothing falls short and is still cheaper, `plan` has paid more for the stock than the
# backorders would have cost.

# %% tags=["bookkeeping"]
assert (costs.idxmin(axis="columns") == "lower bound").all()
if run.is_default:  # what the summary says
    assert overall.loc[(14, "plan"), "Cost ratio"] <= 0.65
    assert overall.loc[(14, "plan"), "Median, %"] >= 99
    assert overall.loc[(2, "plan"), "Cost ratio"] <= 1
    assert stats.gmean(against_smoothing[14]) <= 0.85
    assert 0.97 <= stats.gmean(against_smoothing[2]) <= 1.03
run.record(  # all at the longest lead time
    country_plan_cost=game.summary.loc["plan", "cost"],
    country_plan_fill_rate=game.summary.loc["plan", "fill_rate"],
    plan_cost_over_textbook=overall.loc[(longest, "plan"), "Cost ratio"],
    plan_cost_over_smoothing=stats.gmean(against_smoothing[longest]),
    plan_median_fill_rate=overall.loc[(longest, "plan"), "Median, %"] / 100,
)

# %% [markdown] tags=["slide"]
# ### What the replay cannot show
#
# - The counts are of tests *done*. When swabs were short, demand was higher than the record.
# - The counts were revised afterwards. A buyer at the time had later and rougher ones.
# - Capacity is drawn afresh for each order, as in the paper. In a real shortage, a supplier who
#   is short today is short tomorrow too.
# - The method of `plan` was chosen with these countries in view, though with no setting for any
#   one of them.
# - `plan` differs from smoothing in several ways at once, so the replay does not say which matters most.

# %% [markdown] tags=["slide"]
# ## Summary
#
# These results are for the default parameters, and for a year in which testing mostly grew.
#
# - The paper's advice to plan reactively is right, and it matters: a policy solved once leaves
#   much of a growing demand backordered.
# - Over a long lead time, solving again each week is not enough. The textbook rule and simple smoothing
#   both promise a service that they do not give.
# - `plan` follows the trend, and measures its errors over the whole protection interval. Over a long
#   lead time it nearly keeps its promise, and costs less in most countries. Over a short one it costs
#   about the same as smoothing.
#
# ## Further reading
#
# - Hasell and others (2020), "A cross-country database of COVID-19 testing", describes the data.
# - Wagner and Whitin (1958), "Dynamic version of the economic lot size model", gives the recursion
#   behind the lower bound.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# ### Exercise 13.1: which uncertainty costs more?
#
# The paper is about random capacity. Replay the chosen country with ample capacity. Which saves
# more: giving the textbook buyer a perfect supplier, or giving them `plan`?

# %% tags=["exercise"]
history = tests[replay_country]
# play(history, longest, capacity=None) replays it with ample capacity.

# %% tags=["solution"]
ample = play(history, longest, capacity=None).summary["cost"]
before = game.summary["cost"]
print(
    f"Ample capacity changes the textbook's cost by {ample['textbook'] / before['textbook'] - 1:+.0%}."
)
print(f"Changing to plan changes it by {before['plan'] / before['textbook'] - 1:+.0%}.")
print(f"Both together change it by {ample['plan'] / before['textbook'] - 1:+.0%}.")

# %% [markdown] tags=["solution"]
# Ample capacity means fewer and larger deliveries, so there are fewer orders to pay for and
# fewer occasions to run out. It does nothing for a reorder point that is too low. The two cures
# work on different faults, and only one of them needs the supplier's help. With ample capacity
# nothing is left to draw, so that replay is one run of events, and chance plays a larger part.

# %% [markdown] tags=["exercise"]
# ### Exercise 13.2: a pandemic in reverse
#
# Run the chosen country's history backwards, so that demand mostly falls. Predict what happens
# to each rule's fill rate, and to the advantage of `plan`. Then try it.

# %% tags=["exercise"]
backwards = history.iloc[::-1].reset_index(drop=True)

# %% tags=["solution"]
reverse = play(backwards, longest).summary
ratio = reverse["cost"] / reverse.loc["textbook", "cost"]
pd.DataFrame({"Cost ratio": ratio, "Fill rate, %": 100 * reverse["fill_rate"]}).round(2)

# %% [markdown] tags=["solution"]
# Where demand now falls, a forecast that lags is too high, and the lag itself acts as safety stock.
# Every rule then serves nearly everyone, and the costs draw together. The two mistakes are not
# alike: a spare swab costs a little to hold, and a missing one costs $\pi$. That is why a buyer
# should fear growth more than decline.
