# %% [markdown]
# # 16. A pandemic's waves: the paper's open problem
#
# The paper holds the means of demand and capacity constant. Its conclusion (§7) asks what happens
# when they move, suggests Brownian motion, and warns that the optimum might not be tractable. With one
# order a week, dynamic programming finds it. **How much does a steady model lose, is that for want
# of a forecast or of a better method, and how early should a buyer build stock?**
#
# We will find that a steady model, solved again each week with the true means, loses little while
# the supplier has room to spare. Once demand can outrun capacity, it can lose a great deal. In a
# wave, that is mostly for want of a forecast.
#
# **You need** the Bellman equation of [periodic review](15_periodic_review.ipynb), and the paper's
# [Model 4](06_random_demand_and_capacity.ipynb).
#
# **You will be able to** model a wave, a drifting mean and a lasting outage, and to compare any
# ordering rule with the optimum. All the numbers here are synthetic.

# %% tags=["parameters"]
wave_weeks = 40  # T
wave_base_demand = 1000.0  # mean kits a week in calm times
wave_peak_demand = 3000.0  # mean kits a week at the top of the wave
wave_peak_week = 24.0
wave_width = 3.5  # weeks; the standard deviation of the wave's bell curve
wave_demand_variation = 0.2  # a week's standard deviation over its mean
wave_capacity_mean = 2000.0  # kits a week from the tight supplier; the roomy one has ten times this
wave_capacity_variation = 0.3  # a week's standard deviation over its mean
wave_volatility = 0.08  # standard deviation of the weekly change in the log of a drifting mean
wave_outage_weeks = 5.0  # mean length of an outage, 1 or more
wave_outage_share = 0.25  # share of the capacity that is left in an outage
wave_lead_time = 1  # L, weeks
wave_order_cost = 500.0  # A, dollars an order
wave_holding_cost = 0.1  # h, dollars a kit a week
wave_backorder_cost = 2.0  # π, dollars for each kit backordered
wave_waiting_cost = 1.0  # p, dollars for each week that it waits
seed = 16
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from swabkit import (
    PeriodicProblem,
    Problem,
    evaluate_periodic,
    from_moments,
    models,
    simulate_periodic,
    solve_periodic,
)
from swabkit.periodic import brownian_lattice
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("16_pandemic_waves", globals())
T, L, base = wave_weeks, wave_lead_time, wave_base_demand
A, h, pi, p = wave_order_cost, wave_holding_cost, wave_backorder_cost, wave_waiting_cost
weeks = np.arange(T)

# %% [markdown] tags=["slide"]
# ## Two additions to the Bellman equation
#
# **A regime.** Let $i$ be the state of the world, such as calm or outage. The buyer sees it before
# ordering, and it sets that week's distributions of demand and capacity. Regimes form a *Markov
# chain*: regime $j$ follows regime $i$ with probability $P_{ij}$.
#
# **A lead time.** An order arrives $L$ weeks later. We assume that the buyer learns at once how much
# was shipped, so the inventory position counts what is really on its way. This week's order can do
# nothing for the stock before week $t + L$. So we charge it with the cost of that week, and call the
# expectation of that cost $G_t(y, i)$.

# %% [markdown] tags=["slide"]
# Nothing else changes:
#
# $$W_t(y, i) = G_t(y, i) + \sum_j P_{ij}\,E\,V_{t+1}(y - D, j),$$
#
# $$V_t(y, i) = \min\Bigl\{W_t(y, i),\; A + \min_{Q > 0} E\,W_t\bigl(y + \min(Q, x), i\bigr)\Bigr\}.$$

# %% [markdown]
# We leave this recursion to `solve_periodic`. A *world* is a table of mean demands and one of mean
# capacities, with a row for each week and a column for each regime. Around those means, both are
# gamma distributed. The store opens with calm demand for the lead time and two weeks more.


# %%
def world(demand, capacity, transition=((1,),), initial_regime=0):
    table = np.ones((T, len(transition)))
    demand, capacity = demand * table, capacity * table
    problem = PeriodicProblem(
        demand=from_moments("gamma", demand, wave_demand_variation * demand),
        capacity=from_moments("gamma", capacity, wave_capacity_variation * capacity),
        transition=transition,
        initial_regime=initial_regime,
        order_cost=A,
        holding_cost=h,
        backorder_cost=pi,
        waiting_cost=p,
        lead_time=L,
        initial_stock=(L + 2) * base,
    )
    return problem, demand, capacity


# %% [markdown] tags=["slide"]
# ## The paper's policy, with one order a week
#
# Model 4 assumes that the buyer orders the moment the position reaches $R$. Using its $(Q, R)$
# unchanged would be unfair to it, so we make four adjustments.
#
# 1. **The protection interval.** At a weekly review, the position is already below $R$ by some
#    *undershoot* $U$. So $R$ must cover $U$ as well as $L$ weeks of demand. By renewal theory, $U$ has
#    about the *equilibrium distribution* of a week's demand $D$, whose moments are
#    $E[U] = E[D^2]/(2E[D])$ and $E[U^2] = E[D^3]/(3E[D])$.
# 2. **The order.** The buyer orders up to $S = R + Q - E[U]$, so that the mean order is still $Q$.
#    After a run of short deliveries, this also asks for all that is missing.
# 3. **The cost of a shortage.** A backordered kit waits at least one week, so Model 4 gets $\pi + p$.
# 4. **The end of the horizon.** $S$ is capped at the newsvendor level for all the remaining demand.
#    The last order must be large enough to repay $A$, and none is placed too late to arrive.


# %%
def paper_levels(mean, sd, capacity, capacity_sd):
    """R and S from Model 4, for arrays of the weekly means and standard deviations."""
    U = (mean**2 + sd**2) / (2 * mean)
    U_squared = 2 * U * (mean + 2 * sd**2 / mean) / 3  # from the gamma's third moment
    protected = from_moments("gamma", L * mean + U, np.sqrt(L * sd**2 + U_squared - U**2))
    steady = Problem(
        demand_rate=mean,
        order_cost=A,
        holding_cost=h,
        backorder_cost=pi + p,
        capacity=from_moments("gamma", capacity, capacity_sd),
        lead_time_demand=protected,
        on_error="mark",
    )
    best = models.model_4(steady)
    # Where Model 4 has no optimum, safety stock does not pay: cover the mean demand and no more.
    R = np.where(best.solved, best.reorder_point, L * mean + U)
    Q = np.where(best.solved, best.order_quantity, np.sqrt(2 * A * mean / h))
    return R, R + np.maximum(Q - U, 0)


# %%
def paper_rule(mean, sd, capacity, capacity_sd):
    """A function that gives the paper's order, with any extra safety stock."""
    R, S = paper_levels(mean, sd, capacity, capacity_sd)
    left = (T - weeks)[:, None]
    ratio = (pi + p) / (pi + p + h * np.maximum(left - L, 1))
    enough = from_moments("gamma", left * mean, np.sqrt(left) * sd + 1e-6 * mean).ppf(ratio)

    def order(t, position, regime, extra=0):
        level = min(S[t, regime] + extra, enough[t, regime])
        point = min(R[t, regime] + extra, enough[t, regime] - A / (pi + p))
        return np.where((position <= point) & (t < T - L), level - position, 0)

    return order


# %% [markdown]
# The buyer can use this in two ways.
#
# - **Solved once.** Model 4 gets the mean and the variance of a week picked at random from the whole
#   horizon. This is generous, for it knows the season in advance, though not the order of its weeks.
# - **Solved each week.** Model 4 gets this week's capacity, and the mean demand that is expected from
#   this week until the order arrives. It takes them to last for ever.


# %%
def solved_once(problem, demand, capacity):
    P, first = problem.transition, problem.initial_regime
    chances = np.array([np.linalg.matrix_power(P, t)[first] for t in weeks]) / T

    def pooled(means, variation):
        mean, square = np.sum(chances * means), np.sum(chances * means**2) * (1 + variation**2)
        return np.full(means.shape, mean), np.sqrt(max(square - mean**2, 0))

    return paper_rule(
        *pooled(demand, wave_demand_variation), *pooled(capacity, wave_capacity_variation)
    )


def current_means(problem, demand):
    P = problem.transition
    ahead = [
        demand[np.minimum(weeks + k, T - 1)] @ np.linalg.matrix_power(P, k).T for k in range(L + 1)
    ]
    return np.mean(ahead, axis=0)


def solved_each_week(problem, demand, capacity):
    mean = current_means(problem, demand)
    return paper_rule(
        mean, wave_demand_variation * mean, capacity, wave_capacity_variation * capacity
    )


# %% [markdown]
# Is this form fair? The test is a steady world, where the paper's assumptions hold apart from the
# weekly review. Whatever it loses there should not be blamed on moving means.
# `evaluate_periodic` prices a rule by the same recursion as the optimum, and a
# simulation checks it.

# %%
steady = world(base, wave_capacity_mean)
rule = solved_once(*steady)
cost, least = evaluate_periodic(steady[0], rule), solve_periodic(steady[0]).cost
played = simulate_periodic(steady[0], rule, paths=4000, rng=seed)

assert abs(played.cost - cost) <= 4 * played.standard_error + 0.002 * cost
print(
    f"In a steady world, the paper's policy costs {max(cost / least - 1, 0):.1%} more than the optimum."
)

# %% [markdown] tags=["slide"]
# ## A known wave
#
# Start by hand, with nothing random. Demand over six weeks is 10, 10, 10, 30, 30 and 10, and the
# supplier can send 20 a week. Each of the two high weeks is 10 short, so 20 must be in stock before
# they begin. A calm week has 10 to spare, so building that stock takes two weeks.
#
# In general, let $B_t$ be the stock needed at the start of week $t$. It must cover that week's
# shortfall and leave $B_{t+1}$:
#
# $$B_t = \max\{0,\; B_{t+1} + d_t - x\}.$$


# %%
def stock_needed(demand, capacity):
    B = np.zeros(len(demand) + 1)
    for t in reversed(range(len(demand))):
        B[t] = max(0, B[t + 1] + demand[t] - capacity)
    return B[:-1]


by_hand = stock_needed([10, 10, 10, 30, 30, 10], 20)
print("Stock needed at the start of each week:", by_hand)

# %% [markdown]
# The solver agrees, if orders are free and shortages are dear. Its stock at the end of each week is
# what the next week needs.

# %%
small = PeriodicProblem(
    demand=[10, 10, 10, 30, 30, 10], capacity=20, order_cost=0, holding_cost=1, waiting_cost=100
)
closing = simulate_periodic(small, solve_periodic(small), paths=1).stock[0]
assert np.allclose(closing[:-1], by_hand[1:])

# %% [markdown]
# Now for the full problem. Mean demand follows a bell curve, which the buyer knows in advance.

# %%
bell = np.exp(-0.5 * ((weeks - wave_peak_week) / wave_width) ** 2)
wave_means = base + (wave_peak_demand - base) * bell
wave = world(wave_means[:, None], wave_capacity_mean)
optimum, weekly = solve_periodic(wave[0]), solved_each_week(*wave)
paths = {
    name: simulate_periodic(wave[0], rule, paths=2000, rng=seed)
    for name, rule in [("optimum", optimum), ("paper, solved each week", weekly)]
}
for name, result in paths.items():
    print(f"{name}: {result.cost:,.0f} dollars, and {result.fill_rate:.1%} of demand met on time")


# %%
def reorder_point(rule, t, regime=0):
    """The highest position at which a rule orders, or NaN if it orders at none."""
    positions = np.linspace(0, T * max(base, wave_peak_demand), 20_000)
    ordering = positions[rule(t, positions, regime) > 0]
    return ordering.max() if ordering.size else np.nan


# %% tags=["slide"]
figure, (top, middle, bottom) = plt.subplots(3, sharex=True, figsize=(9, 9))
top.plot(weeks, wave_means, "k", label="mean demand")
top.axhline(wave_capacity_mean, color="0.4", linestyle=":", label="mean capacity")
for (name, result), rule, style in zip(
    paths.items(), [optimum.order_size, weekly], ["-", "--"], strict=True
):
    middle.plot(weeks, [reorder_point(rule, t) for t in weeks], style, label=name)
    bottom.plot(weeks, result.stock.mean(axis=0), style, label=name)
needed = stock_needed(wave_means, wave_capacity_mean)
bottom.plot(weeks[:-1], needed[1:], ":", label="needed if nothing were random")
bottom.axhline(0, color="0.3", linewidth=1)
label(top, "", "Kits a week", "The wave")
label(middle, "", "Kits", "The reorder point")
label(bottom, "Week", "Kits", "Mean closing stock; below zero, backorders")
for axes in top, middle:
    axes.legend()
bottom.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25), ncols=3)
run.save_figure(figure, "waves_policy")

# %% [markdown]
# Where the wave rises above the capacity, only stock that was built beforehand can meet it. A steady
# model cannot see this coming. Nor does it see the danger when it is there, because in Model 4 a
# buyer who is short simply orders again.
#
# ### Is it the knowledge or the method?
#
# That comparison changes two things at once. The optimum has a better method, and it also knows the
# whole wave, while the paper's rule knows only the current means. To separate the two, we give both
# methods the same knowledge.
#
# First, take the wave away from dynamic programming. Like the paper's rule, it now takes the current
# mean to last, and solves again each week. To save time, we round that mean to one of eleven levels.


# %%
def optimum_each_week(problem, demand, capacity):
    mean = current_means(problem, demand)
    levels = np.linspace(mean.min(), mean.max(), 11)
    nearest = np.abs(mean - levels).argmin(axis=1)
    policies = {i: solve_periodic(world(levels[i], capacity)[0]) for i in set(nearest)}
    return lambda t, position, regime: policies[nearest[t]].order_size(t, position)


# %% [markdown]
# Second, tell the paper's rule about the wave. This week's order arrives in week $t + L$, and that
# week should close with $B_{t+L+1}$ in stock. So we raise $R$ and $S$ by that much.
#
# The recursion for $B_t$ counts on the whole mean capacity in every week. A careful buyer would leave
# a *margin*, and count on only a share of it. We try four shares and keep the best. The trials use
# separate random draws, but **they are trials of this same wave and supplier**. A real buyer could not
# tune the margin like that, so we report the rule both with it and without it.


# %%
def building_ahead(problem, demand, capacity, share=1):
    rule = solved_each_week(problem, demand, capacity)
    B = np.append(stock_needed(demand[:, 0], share * capacity[0, 0]), np.zeros(L + 1))
    return lambda t, position, regime: rule(t, position, regime, extra=B[t + L + 1])


margin_shares = [1, 0.9, 0.8, 0.7]


def best_share(case):
    def cost(share):
        rule = building_ahead(*case, share)
        return simulate_periodic(case[0], rule, paths=500, rng=seed + 1).cost

    return min(margin_shares, key=cost)


# %% [markdown]
# We simulate each rule and the optimum on the same seasons. These *common random numbers* make the
# difference between two rules more precise than either cost.


# %%
def above(optimum, problem, rules):
    """Each rule's cost above the optimum, in percent, and the largest of their standard errors."""
    runs = [simulate_periodic(problem, rule, paths=2000, rng=seed) for rule in [optimum, *rules]]
    least, *costs = (result.period_cost.sum(axis=1) for result in runs)
    ratios = np.mean(costs, axis=1) / least.mean()
    errors = np.std(costs - ratios[:, None] * least, axis=1) / np.sqrt(len(least)) / least.mean()
    return 100 * np.append(ratios - 1, errors.max())


# %% tags=["slide"]
share = best_share(wave)
buyers = {
    ("the current means", "the paper's policy"): weekly,
    ("the current means", "dynamic programming"): optimum_each_week(*wave),
    ("the wave", "the paper's policy, plus B"): building_ahead(*wave),
    ("the wave", "the same, with a tuned margin"): building_ahead(*wave, share),
    ("the wave", "dynamic programming"): optimum,
}
*wave_losses, error = above(optimum, wave[0], buyers.values())

print(f"The margin counts on {share:.0%} of the mean capacity.")
print(f"The largest standard error is {error:.1f} percentage points.")
index = pd.MultiIndex.from_tuples(buyers, names=["knows", "method"])
pd.DataFrame({"cost above the optimum (%)": wave_losses}, index).round(1)

# %% [markdown] tags=["slide-more"]
# Rows with the same knowledge differ by the value of the method. The step from one group to the
# other is the value of knowing the wave. A small loss has a smaller standard error than the one
# printed, as such a rule stays close to the optimum in each season.

# %%
paper_blind, dynamic_blind, no_margin, tuned_margin, _ = 100 + np.array(wave_losses)
print("With the paper's policy, knowing the wave saves")
print(f"- {1 - no_margin / paper_blind:z.0%} with no margin,")
print(f"- {1 - tuned_margin / paper_blind:z.0%} with the tuned margin.")
print("Against the paper's policy with the same knowledge, dynamic programming saves")
print(f"- {1 - dynamic_blind / paper_blind:z.0%} if neither knows the wave,")
print(f"- {1 - 100 / no_margin:z.0%} if both know it, and there is no margin,")
print(f"- {1 - 100 / tuned_margin:z.0%} if both know it, and the margin is tuned.")

# %% [markdown]
# How much rests on the tuning? Here is the loss for each share that the buyer might have guessed.

# %%
guesses = [building_ahead(*wave, guess) for guess in margin_shares]
*loss_by_share, _ = above(optimum, wave[0], guesses)
for guess, percent in zip(margin_shares, loss_by_share, strict=True):
    print(
        f"Counting on {guess:4.0%} of the mean capacity costs {percent:z.1f}% more than the optimum."
    )

# %% [markdown] tags=["slide"]
# ### How early should the buyer start?
#
# Suppose that the buyer learns of the wave only in some week. Until then the buyer follows the
# optimum for a calm season, and from then on the optimum for the wave. The extra cost is the price of
# late notice.

# %% tags=["slide-more"]
calm = solve_periodic(steady[0])


def told_in(week):
    return lambda t, position, regime: (optimum if t >= week else calm).order_size(t, position)


told = np.unique(np.clip(round(wave_peak_week) - np.arange(2, 22, 2), 0, T))
late = [simulate_periodic(wave[0], told_in(week), paths=2000, rng=seed).cost for week in told]
extra = np.array(late) / paths["optimum"].cost - 1

figure, axes = plt.subplots(figsize=(9, 4))
axes.plot(wave_peak_week - told, 100 * extra, "o-")
axes.set_xticks(wave_peak_week - told)
label(
    axes, "Notice (weeks before the peak)", "Cost above the optimum (%)", "The price of late notice"
)

# %%
in_time = told[extra <= 0.01].max(initial=0)  # from week 0, the policy is the optimum itself
print(f"Notice {wave_peak_week - in_time:g} weeks before the peak keeps the loss within 1%.")
if needed.any():
    first = np.flatnonzero(needed)[0] - 1 - L  # the first order that adds to the stock
    when = f"{wave_peak_week - first:g} weeks before it" if first >= 0 else "from the very start"
    print(f"If nothing were random, orders would rise {when}.")
else:
    print("If nothing were random, the supplier could meet the wave as it came.")

# %% [markdown]
# So the recursion for $B_t$ gives a first estimate that needs no solver. Randomness calls for safety
# stock on top, and that too takes time to build.

# %% [markdown] tags=["slide"]
# ## A mean that follows Brownian motion
#
# Now nobody knows where demand is going. In *Brownian motion*, each week's change in the mean is
# normal, with a *drift* as its mean and a *volatility* $\sigma$ as its standard deviation. We apply
# it to the logarithm of the mean, so that the mean stays positive.

# %% [markdown]
# To make regimes of it, we allow only points that are a distance $\Delta$ apart. Each week the walk
# moves one point up with probability $q$, and one point down with the same probability. The variance
# of that move is $2q\Delta^2$, so we set $q = \sigma^2/(2\Delta^2)$. At either end, a move outwards
# is a stay.


# %%
def random_walk(points, spacing, volatility):
    q = volatility**2 / (2 * spacing**2)
    moves = q * (np.eye(points, k=1) + np.eye(points, k=-1))
    return moves + np.diag(1 - moves.sum(axis=1))


example = brownian_lattice(start=100, volatility=5, periods=17, points=7)
assert np.allclose(np.diff(example.mean[0]), 20)
assert np.allclose(example.transition, random_walk(7, spacing=20, volatility=5))

# %% [markdown]
# `brownian_lattice` builds such a walk, wide enough for the horizon. It can also add a drift, or move
# demand and capacity together. We keep the expected demand at its calm level, for which its
# logarithm drifts slightly down.

# %%
lattice = brownian_lattice(
    start=base, volatility=wave_volatility, periods=T, points=11, geometric=True
)
drift = world(lattice.mean, wave_capacity_mean, lattice.transition, lattice.initial_regime)
best_with_drift = solve_periodic(drift[0])

# %% tags=["slide"]
week = T // 4
regimes = np.flatnonzero(lattice.mean[week] <= max(1.3 * wave_capacity_mean, 1.5 * base))
figure, axes = plt.subplots()
for name, rule, style in [
    ("optimum", best_with_drift.order_size, "o-"),
    ("paper, solved each week", solved_each_week(*drift), "s--"),
]:
    points = [reorder_point(rule, week, regime) for regime in regimes]
    axes.plot(lattice.mean[week, regimes], points, style, label=name)
if wave_capacity_mean <= lattice.mean[week].max():
    axes.axvline(wave_capacity_mean, color="0.4", linestyle=":", label="mean capacity")
label(
    axes,
    "Current mean demand (kits a week)",
    "Reorder point (kits)",
    f"A drifting mean: the policy in week {week}",
)
axes.legend()
run.save_figure(figure, "waves_drift")

# %% [markdown]
# A drifting mean is its own best forecast, so solving again each week uses the right demand. What
# it misses is that shortfalls pile up once the mean is near the capacity, and that the mean may
# wander there. The optimum builds stock against that risk while there is still capacity to spare.

# %% [markdown] tags=["slide"]
# ## Outages that last, and that come when demand is high
#
# There are three regimes: calm, a surge, and a surge with an outage. A surge puts demand halfway up to
# the wave's peak. An outage seldom starts in calm times, and it lasts a geometric number of weeks.

# %%
ends = 1 / wave_outage_weeks
transition = np.array(
    [
        [0.95, 0.04, 0.01],  # from calm
        [0.10, 0.70, 0.20],  # from a surge
        [ends / 4, 3 * ends / 4, 1 - ends],  # from an outage
    ]
)
surge = (base + wave_peak_demand) / 2
regime_demand, regime_supply = np.array([base, surge, surge]), np.array([1, 1, wave_outage_share])
outages = world(regime_demand, wave_capacity_mean * regime_supply, transition)
best_with_outages = solve_periodic(outages[0])

# %% tags=["slide-more"]
figure, panels = plt.subplots(1, 3, sharey=True, figsize=(10, 4.2))
rules = {
    "optimum": best_with_outages.order_size,
    "paper, solved each week": solved_each_week(*outages),
}
for regime, (axes, title) in enumerate(zip(panels, ["Calm", "Surge", "Outage"], strict=True)):
    for (name, rule), style in zip(rules.items(), ["-", "--"], strict=True):
        axes.plot(weeks, [reorder_point(rule, t, regime) for t in weeks], style, label=name)
    label(axes, "Week", "" if regime else "Reorder point (kits)", title)
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
run.save_figure(figure, "waves_outages")

# %% [markdown]
# Any gap in the first panel is a stockpile, which the optimum keeps in calm times for a surge or an
# outage that may never come. It runs down as the end of the horizon nears.
#
# How much of the cost comes from persistence? Give each regime the same share of the weeks, but draw
# it afresh every week.

# %%
shares = np.mean([np.linalg.matrix_power(transition, t)[0] for t in weeks[1:]], axis=0)
fleeting = solve_periodic(replace(outages[0], transition=[shares] * 3))
print(f"Regimes that last:    {best_with_outages.cost:,.0f} dollars")
print(f"Regimes drawn afresh: {fleeting.cost:,.0f} dollars")

# %% [markdown]
# ## How much does the steady model lose?
#
# A practical buyer who distrusts a model adds safety stock. So we enter a third rule: the paper's
# policy solved each week, plus one constant buffer. We raise the buffer until the cost stops falling,
# again on separate random draws.
#
# The optimum knows how the means will move, or with what probabilities. The rule that is solved
# each week does not, so its loss holds the value of that knowledge as well as of the method. The
# buffer is tuned on the true model, and so has some of the knowledge.
#
# We try two suppliers. The *tight* one is the supplier that we have had so far, and the *roomy* one
# has ten times its capacity.


# %%
def with_best_buffer(problem, rule):
    def buffered(extra):
        return lambda t, position, regime: rule(t, position, regime, extra)

    best, least = 0, np.inf
    for extra in base * np.array([0, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 10, 12, 16, 24]):
        cost = simulate_periodic(problem, buffered(extra), paths=500, rng=seed + 1).cost
        if cost >= least:
            break
        best, least = extra, cost
    return buffered(best)


# %%
def losses(case, optimum=None):
    problem, weekly = case[0], solved_each_week(*case)
    rules = [solved_once(*case), weekly, with_best_buffer(problem, weekly)]
    return above(optimum or solve_periodic(problem), problem, rules)


# %% tags=["slide"]
roomy = 10 * wave_capacity_mean
roomy_wave = world(wave_means[:, None], roomy)
best_with_room = solve_periodic(roomy_wave[0])
rows = {
    ("roomy", "steady"): losses(world(base, roomy)),
    ("roomy", "known wave"): losses(roomy_wave, best_with_room),
    ("roomy", "drifting mean"): losses(
        world(lattice.mean, roomy, lattice.transition, lattice.initial_regime)
    ),
    ("roomy", "outages"): losses(world(regime_demand, roomy * regime_supply, transition)),
    ("tight", "steady"): losses(steady, calm),
    ("tight", "busy"): losses(world(0.9 * wave_capacity_mean, wave_capacity_mean)),
    ("tight", "known wave"): losses(wave, optimum),
    ("tight", "drifting mean"): losses(drift, best_with_drift),
    ("tight", "outages"): losses(outages, best_with_outages),
}
names = ["solved once", "solved each week", "with a buffer"]
table = pd.DataFrame(rows, index=[*names, "largest standard error"]).T.rename_axis(
    ["supplier", "world"]
)
run.save_table(table.reset_index(), "waves_losses")
print("Cost above the optimum, in percent:")
table.round(1)

# %%
for name in names:
    close = [" ".join(case) for case in table.index[table[name] <= 5]]
    print(
        f"{name.capitalize()}, the paper is within 5% for: {', '.join(close) or 'none of these'}."
    )

# %% [markdown]
# The "busy" world is steady too, with demand at 90% of the mean capacity. Any loss there has nothing
# to do with moving means. It shows the effect of capacity that [truly binds](15_periodic_review.ipynb).
#
# Solving each week need not beat solving once. The pooled variance keeps a large safety stock all
# season, while the current means take calm weeks at face value.
#
# ### When does it matter?
#
# The table has only two suppliers. For the known wave, we now try a range of them, and add the rule
# that knows the wave and builds ahead. Its margin is tuned afresh for each supplier.

# %% tags=["slide"]
headroom = np.array([0.6, 0.8, 1, 1.25, 1.5, 2])
steady_losses, ahead_losses = np.zeros((len(headroom), 4)), np.zeros((len(headroom), 3))
for i, ratio in enumerate(headroom):
    case = world(wave_means[:, None], ratio * wave_means.max())
    best = solve_periodic(case[0])
    ahead = [building_ahead(*case), building_ahead(*case, best_share(case))]
    steady_losses[i], ahead_losses[i] = losses(case, best), above(best, case[0], ahead)

by_headroom = pd.DataFrame(steady_losses[:, :3], headroom, names)
by_headroom[["building ahead, no margin", "building ahead, tuned margin"]] = ahead_losses[:, :2]

figure, axes = plt.subplots()
for name, style in zip(by_headroom, ["^:", "s--", "o-", "x:", "D-."], strict=True):
    axes.plot(by_headroom[name], style, label=name)
label(
    axes,
    "Mean capacity / peak demand",
    "Cost above the optimum (%)",
    "What a steady model loses in a known wave",
)
axes.legend(title="The paper's policy")
run.save_figure(figure, "waves_losses")

# %%
print("Cost above the optimum, in percent:")
by_headroom.rename_axis("mean capacity / peak demand").round(1).T

# %% [markdown]
# ### A buyer who must estimate the mean
#
# Even the rule that is solved each week was told the true current mean. A real buyer has only the
# past. So the losses above are not a limit on what a real buyer can lose. To see that, go back to the
# wave with the roomy supplier, and give Model 4 a forecast from the last four weeks. One forecast is
# their average, and the other extends a straight line through them. We are generous, and let the
# buyer see those weeks' means without noise.

# %%
history = np.append(np.full(4, base), wave_means)
last_four = np.array([history[t : t + 4] for t in weeks])
slope, now = np.polyfit([-4, -3, -2, -1], last_four.T, 1)
forecasts = {
    "the true current mean": current_means(*roomy_wave[:2])[:, 0],
    "the average of four weeks": last_four.mean(axis=1),
    "a line through four weeks": np.maximum(now + slope * L / 2, 0.1 * base),
}
estimated = []
for forecast in forecasts.values():
    mean = forecast[:, None]
    estimated.append(
        paper_rule(mean, wave_demand_variation * mean, roomy, wave_capacity_variation * roomy)
    )
*forecast_losses, _ = above(best_with_room, roomy_wave[0], estimated)
for name, percent in zip(forecasts, forecast_losses, strict=True):
    print(f"With {name}, the paper's policy costs {percent:z.0f}% more than the optimum.")

# %% tags=["bookkeeping"]
run.record(
    wave_stock=[result.stock.mean(axis=0) for result in paths.values()],
    knowledge_and_method=wave_losses,
    share_counted_on=share,
    weekly_paper_loss_percent=wave_losses[0],
    weekly_program_loss_percent=wave_losses[1],
    building_ahead_loss_percent=wave_losses[2],
    with_margin_loss_percent=wave_losses[3],
    loss_percent_by_share_counted_on=loss_by_share,
    extra_cost_share_by_week_told=extra,
    lasting_regimes_cost=best_with_outages.cost,
    fresh_regimes_cost=fleeting.cost,
    headroom=steady_losses,
    headroom_building_ahead=by_headroom["building ahead, tuned margin"],
    loss_percent_by_headroom=by_headroom[[*names, "building ahead, tuned margin"]],
    true_mean_loss_percent=forecast_losses[0],
    moving_average_loss_percent=forecast_losses[1],
    trend_line_loss_percent=forecast_losses[2],
)
assert np.allclose(by_hand, [0, 0, 10, 20, 10, 0])
assert min(wave_losses) >= -4 * error - 0.2  # no rule beats the optimum, which is found to 0.2%

# %% [markdown] tags=["slide"]
# ## Summary
#
# - Under periodic review the open problem is tractable, if the buyer sees the current means. A wave
#   is a mean for each week. Outages are Markov regimes, and so is Brownian motion once it is put on a
#   lattice. One Bellman equation solves them all.
# - If the supplier has room to spare, no stock need be built for a wave. Solving the paper's model
#   again with the true current means then loses little more than it does in a steady world.
# - If demand can outrun capacity for weeks, stock must be built beforehand, and no current mean
#   says so. Dynamic programming cannot make up for that: it too must be told what may be coming.
# - Against outages, or steady demand near the capacity, one constant buffer on top of the paper's
#   policy can remove most of the loss. We tuned ours on the true model. It does less well in a
#   wave, since it is held all season.

# %% [markdown] tags=["slide"]
# - For a known wave, add up the demand above capacity, and count back the weeks of spare capacity
#   that it takes to build that much. Start earlier by the lead time. With a tight supplier, that
#   rule comes close to the optimum only with the right margin, and we tuned ours on the same wave.
# - Our losses include the waiting cost $p$, which the paper does not have. To see how much of
#   them it causes, set `wave_waiting_cost` to 0.
# - The optimum here knows the true model and sees the regime, and the paper's rules are given true
#   means. A real buyer must estimate them, and can lose far more than our tables show.
#   [The replay](13_pandemic_replay.ipynb) shows how hard real waves were to forecast.

# %%
print("In the known wave, the paper's policy costs this much more than the optimum:")
print(f"{wave_losses[0]:z6.1f}% if the buyer does not see the wave coming,")
print(f"{wave_losses[2]:z6.1f}% if they build stock for it, with no margin,")
print(f"{wave_losses[3]:z6.1f}% with a margin that was tuned on this same wave.")

# %% [markdown]
# ## Further reading
#
# - Song and Zipkin (1993), "Inventory control in a fluctuating demand environment", let a Markov chain
#   drive demand, and find optimal policies whose levels depend on its state. We know it through
#   others' citations.
# - Ciarallo, Akella and Morton (1994), "A periodic review, production planning model with uncertain
#   capacity and uncertain demand", find order-up-to levels that depend on the distribution of capacity.
#   We know it through its abstract and the paper's review.
# - Ross (2019), *Introduction to Probability Models*, has a chapter on renewal theory.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 16.1: the undershoot
#
# A week's demand has mean 1,000 and standard deviation 600. By how much, on average, is the position
# below the reorder point when the buyer notices?

# %% tags=["exercise"]
answer = None
run.check("16.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** $E[U] = E[D^2]/(2E[D])$, and $E[D^2]$ is the squared mean plus the variance. That is more
# than half a week's demand, because a heavy week is more likely to be the one that crosses the line.

# %% tags=["solution"]
answer = (1000**2 + 600**2) / (2 * 1000)
print(f"{answer:.0f} kits")
run.check("16.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 16.2: the smallest supplier that will do
#
# Demand is a known list, and the store opens with `stock`. There is no lead time. Write a function that
# returns the smallest constant capacity with which no demand is ever backordered.


# %% tags=["exercise"]
def least_capacity(demand, stock): ...


run.check("16.2", least_capacity)

# %% [markdown] tags=["solution"]
# **Solution.** In the first $n$ weeks the supplier can send $nx$. With the opening stock, that must
# cover the demand so far, for every $n$. So the later a wave comes, the more weeks there are to prepare.


# %% tags=["solution"]
def least_capacity(demand, stock):
    so_far = np.cumsum(demand) - stock
    return max(0, np.max(so_far / np.arange(1, len(demand) + 1)))


print(f"{least_capacity(wave_means, 0):,.0f} kits a week would do for this notebook's wave.")
run.check("16.2", least_capacity)

# %% [markdown] tags=["exercise"]
# ### Exercise 16.3: what is more capacity worth?
#
# Before the known wave, the tight supplier offers to raise its capacity by a quarter for the whole
# season. The buyer would order optimally with or without it. What is the most that the buyer should
# pay, in dollars?

# %% tags=["exercise"]
answer = None
run.check("16.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** It is the fall in the optimal cost. The policy must be solved again, since a larger
# supplier lets the buyer build less stock, and later.

# %% tags=["solution"]
larger = world(wave_means[:, None], 1.25 * wave_capacity_mean)[0]
answer = optimum.cost - solve_periodic(larger).cost
print(f"{answer:,.0f} dollars, out of {optimum.cost:,.0f}")
run.check("16.3", answer)
