# %% [markdown]
# # 1. Why testing matters, and why swabs ran short (§1)
#
# **Did the countries that tested more have fewer cases?** The paper opens by saying that they did,
# and goes on to ask how a country should buy the swabs that testing needs. This notebook tells
# that story, draws the paper's Figure 1 from open data, and lists what the paper sets out to add.
#
# **You need** no inventory theory. The data come with swabkit.
#
# **You will be able to** say why swabs ran short, why a scatter of countries cannot show what
# testing does, and where each of the paper's three contributions is tested.

# %% tags=["parameters"]
snapshot_date = "2020-04-19"  # the day on which to compare countries, as YYYY-MM-DD
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from datetime import date

import matplotlib.pyplot as plt
import pandas as pd

from swablab.notebook import start

run = start("01_why_testing", globals())

# %% [markdown] tags=["slide"]
# ## No swab, no test
#
# For the first year of COVID-19 there was no vaccine. The way to slow the virus without closing
# everything was to find infected people early, and that meant testing on a vast scale. The usual
# test starts with a swab, a thin stick with a soft tip that takes a sample from the nose. Each
# swab is used once.

# %% [markdown] tags=["slide"]
# Most of those swabs came from two firms, Puritan in Maine and Copan in Italy, and the pandemic
# disrupted the makers just as demand soared. A health ministry could place an order, but it could
# not count on getting all of it. The trouble lasted: the paper cites a survey of March 2021 in
# which 45% of laboratories in the United States found testing supplies hard to get.
#
# So the buyer faces a dilemma. Small orders mean paying the fixed cost of ordering again and
# again. Large ones fill the warehouse, if they arrive in full. And an empty shelf leaves people
# waiting for a test. **How much should the buyer order, and when?**

# %% [markdown]
# ## The evidence: testing and cases, country by country
#
# The paper's Figure 1 comes from a third party (Craven et al., 2020), whose data we do not have.
# We use the testing series of Our World in Data, so ours is a figure on the same question and
# not a copy.
#
# *Data: Hasell et al., "A cross-country database of COVID-19 testing", Scientific Data 7, 345
# (2020), published by Our World in Data under CC BY 4.0.*
#
# There are two common ways to say how much a country tests.
#
# - **Tests per thousand people** says how large the effort is.
# - **Tests per confirmed case** says how large it is beside the outbreak. A country that runs
#   hundreds of tests for each case it finds is looking well beyond the obviously ill.
#
# The file gives both as running totals. Dividing the first by the second gives cases per thousand
# people.

# %%
columns = {
    "Entity": "series",
    "Year": "day",  # despite its name, a count of days from 21 January 2020
    "total_tests_per_thousand": "tests_per_thousand",
    "cumulative_tests_per_case": "tests_per_case",
}
reports = pd.read_csv(run.data_file("owid_testing_timeseries.csv"), usecols=list(columns))
reports = reports.rename(columns=columns).query("tests_per_thousand > 0 and tests_per_case > 0")
reports["date"] = pd.Timestamp("2020-01-21") + pd.to_timedelta(reports["day"], unit="D")
reports["cases_per_million"] = 1000 * reports["tests_per_thousand"] / reports["tests_per_case"]

# %% [markdown]
# A few countries have two series, such as "Italy" and "Italy, people tested". We count each
# country once, by its main series where that has a report for the day.

# %%
reports["country"] = reports["series"].str.split(",").str[0]
reports = reports.sort_values("series").drop_duplicates(["country", "date"])


def snapshot(day):
    """One row for each country that reported on `day`."""
    rows = reports[reports["date"] == pd.Timestamp(date.fromisoformat(day))]
    if len(rows) < 10:
        countries_by_day = reports.groupby("date").size()
        busy = countries_by_day.index[countries_by_day >= 10]
        raise ValueError(
            f"Only {len(rows)} countries reported on {day}. Choose a snapshot_date "
            f"from {busy.min():%Y-%m-%d} to {busy.max():%Y-%m-%d}."
        )
    return rows.set_index("country")[["tests_per_case", "tests_per_thousand", "cases_per_million"]]


countries = snapshot(snapshot_date)
print(f"{len(countries)} countries reported on {snapshot_date}.")

# %% [markdown]
# Countries differ by factors of a thousand, so we compare their ranks and not their values.
# Spearman's rank correlation is +1 when two lists put the countries in the same order, −1 when
# they put them in opposite orders, and near 0 when one says little about the other.

# %%
measures = {
    "tests_per_case": "Tests per confirmed case",
    "tests_per_thousand": "Tests per thousand people",
}


def correlation_with_cases(table):
    return table.corr(method="spearman")["cases_per_million"][list(measures)]


correlation = correlation_with_cases(countries)
for measure, label in measures.items():
    print(f"{label}, against cases per head: {correlation[measure]:+.2f}")

# %% [markdown]
# ### Figure 1: testing and cases
#
# The figure uses each country's totals up to `snapshot_date`, from Our World in Data. Each dot is
# a country, and the same countries are marked in both panels. The axes are logarithmic: each
# labelled step is a factor of ten.

# %% tags=["slide"]
markers = {"Iceland": "^", "Italy": "s", "United States": "D", "Taiwan": "P", "India": "v"}
named = countries.filter(markers, axis="index")

figure, panels = plt.subplots(1, 2, figsize=(11, 5.4), sharey=True)
for axes, (measure, label) in zip(panels, measures.items(), strict=True):
    axes.loglog(countries[measure], countries["cases_per_million"], "o", alpha=0.45, mew=0)
    for country, row in named.iterrows():
        point = row[measure], row["cases_per_million"]
        axes.plot(*point, markers[country], ms=9, mec="black", label=country)
    trend = "fewer" if correlation[measure] < 0 else "more"
    axes.set_title(f"More {label.lower()}, {trend} cases", size=13)
    axes.set_xlabel(f"{label} (rank correlation {correlation[measure]:+.2f})")
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.yaxis.set_major_formatter("{x:,g}")
panels[0].set_ylabel("Confirmed cases per million people")
panels[1].legend(loc="upper left", handletextpad=0, frameon=True, framealpha=1)
credit = "Data: Our World in Data (Hasell et al., 2020), CC BY 4.0."
figure.supxlabel(f"{len(countries)} countries, totals up to {snapshot_date}. {credit}", size=10)
run.save_figure(figure, "figure_1")

# %% [markdown]
# ### Beside the paper
#
# The paper takes its figure to show that wider testing goes with fewer cases per head. It prints no
# number, and its data are not ours, so we can compare the direction only. On our default date, in
# April 2020, its remark holds for tests per confirmed case. For tests per head, the relation runs
# the other way. Exercise 1.1 tries other dates.

# %% [markdown] tags=["slide"]
# Neither panel shows what testing *does* to an epidemic.
#
# - A case is confirmed only by a test, so a country that tests little finds little. And a country
#   with a large outbreak has more reason to test. Both tilt the right-hand cloud upwards.
# - In the left-hand panel, cases are on both axes: in the numerator of one ratio and the
#   denominator of the other. That alone tilts the cloud downwards, as Exercise 1.2 shows.
# - Some countries count people and others count samples, and the virus reached them at different
#   times.

# %% [markdown]
# The case for testing rests on how it works: a person who knows that they are infected can stay
# at home. None of the paper's models depends on this figure. They take the need for tests as given.

# %% [markdown]
# ## From the story to four models
#
# The paper keeps four features of this story.
#
# 1. **The supplier's capacity is random.** An order is filled only up to what can be made.
# 2. **The horizon is finite.** The emergency is expected to end, in about a year.
# 3. **Stock is reviewed continuously.** An order can go out at any moment.
# 4. **Unmet demand is backordered.** Someone who cannot be tested today joins a queue.
#
# Demand may be a fixed daily target, as in the paper's example of Germany, or it may vary round a
# steady average, as in its example of the United States. The supplier may fill every order, or may
# fall short. Two kinds of demand and two kinds of supplier make
# [four models](02_setting.ipynb#Four-models). The two in which every order is filled are textbook
# benchmarks. Set beside the other two, they show what an unreliable supplier costs.
#
# Nothing in the models is special to swabs. The paper suggests them for protective equipment and
# computer chips too, and for any supplier who is recovering from a fire or an earthquake.
#
# ## The paper's three contributions
#
# The paper's §1 claims three contributions. Here is each, with the notebooks that test it.
#
# 1. **A new problem.** A buyer orders for a limited time from a supplier whose capacity is random.
#    [Notebook 2](02_setting.ipynb) sets this beside earlier work, and notebooks
#    [4](04_random_capacity.ipynb) and [6](06_random_demand_and_capacity.ipynb) solve it.
#    [Notebook 11](11_true_horizon.ipynb) tests how well the paper's answer does when the horizon
#    really ends.
# 2. **Guidelines for reacting to change.** They say which way to move the order, and the stock level
#    at which it is placed, when supply or demand changes. One of them answers a less steady supplier
#    with larger and earlier orders. [Notebook 7](07_numerical_study.ipynb) reruns the study behind
#    them, and [notebook 9](09_claims.ipynb) tests each one and finds its exceptions.
#    [Notebook 20](20_reactive_planning.ipynb) measures what reacting saves.
# 3. **Advice on stock, queues and forecasts.** With a larger supplier, the buyer should let stock run
#    lower before ordering, and accept a few more backorders on each order. And a buyer who can
#    forecast demand exactly pays less. These are in the paper's Guidelines 2 and 4, which
#    [notebook 9](09_claims.ipynb) tests. [Notebook 13](13_pandemic_replay.ipynb) plans from
#    forecasts of the real demand for tests.

# %% tags=["bookkeeping"]
medians = countries.median()
run.record(
    countries=len(countries),
    tests_per_case_rank_correlation_with_cases=correlation["tests_per_case"],
    tests_per_thousand_rank_correlation_with_cases=correlation["tests_per_thousand"],
    median_tests_per_case=medians["tests_per_case"],
    median_tests_per_thousand=medians["tests_per_thousand"],
    median_cases_per_million=medians["cases_per_million"],
)
if run.is_default:
    assert correlation["tests_per_case"] < 0 < correlation["tests_per_thousand"]

# %% [markdown]
# ## Summary
#
# - The usual test needs a swab, and the few makers of swabs could not promise to fill an order.
# - Whether more testing goes with fewer cases depends on how testing is measured, and neither
#   measure proves a cause.
# - The paper offers a new problem, guidelines for reacting to change, and advice on stock and
#   forecasts.
# - The question from here on is how much to order, and when. [The setting](02_setting.ipynb)
#   gives it a notation.
#
# ## Further reading
#
# - Hasell and others (2020), "A cross-country database of COVID-19 testing", describes the data.
# - The paper's §1 tells the story of the shortage, with its sources.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# ### Exercise 1.1: does the date matter?
#
# One day could be a fluke. Find both rank correlations on the first day of each month from April
# 2020 to February 2021. Does either change sign? Answer `"yes"` or `"no"`.

# %% tags=["exercise"]
days = pd.date_range("2020-04-01", "2021-02-01", freq="MS").strftime("%Y-%m-%d")
# Use snapshot() and correlation_with_cases() on each of these days.
answer = None
run.check("1.1", answer)

# %% tags=["solution"]
by_month = pd.DataFrame({day: correlation_with_cases(snapshot(day)) for day in days}).T
assert (by_month["tests_per_case"] < 0).all()
assert (by_month["tests_per_thousand"] > 0).all()
run.check("1.1", "no")
by_month.rename(columns=measures).round(2)

# %% [markdown] tags=["solution"]
# Neither does. In every month, cases per head fall with tests per case and rise with tests per
# head. The disagreement comes from the two measures, not from the choice of day.

# %% [markdown] tags=["exercise"]
# ### Exercise 1.2: a correlation out of nothing
#
# Imagine a world in which testing has nothing to do with cases. Make it by dealing out the
# countries' tests per head at random, while each keeps its cases per head. Work out tests per
# case again. What do you expect of the two correlations now? Try it, and average over a few
# hundred deals. Which stays far from zero: `"tests per case"`, `"tests per head"`, `"both"` or
# `"neither"`? What does that say about the left-hand panel?

# %% tags=["exercise"]
one_deal = countries["tests_per_thousand"].sample(frac=1, random_state=0).to_numpy()
# Put this in place of tests_per_thousand, and work out tests_per_case from it.
answer = None
run.check("1.2", answer)


# %% tags=["solution"]
def unrelated_world(seed):
    tests = countries["tests_per_thousand"].sample(frac=1, random_state=seed).to_numpy()
    per_case = 1000 * tests / countries["cases_per_million"]
    return countries.assign(tests_per_thousand=tests, tests_per_case=per_case)


deals = pd.DataFrame([correlation_with_cases(unrelated_world(seed)) for seed in range(300)])
assert deals["tests_per_case"].mean() < -0.3
assert abs(deals["tests_per_thousand"].mean()) < 0.1
run.check("1.2", "tests per case")
pd.DataFrame({"Real": correlation, "Dealt at random": deals.mean()}).rename(measures).round(2)

# %% [markdown] tags=["solution"]
# With tests per head the correlation all but vanishes, as it should. With tests per case it is
# strongly negative, though testing does nothing in this world: a country with many cases has a
# large denominator, and so few tests per case. A falling cloud in the left-hand panel is
# therefore no evidence, by itself, that testing keeps cases down.
