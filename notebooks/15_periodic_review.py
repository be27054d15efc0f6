# %% [markdown]
# # 15. Periodic review: one order a period
#
# The paper's buyer can order at any moment, and can order again at once after a short delivery.
# Most buyers get one order a week. **What is the best policy then, and what changes when the
# supplier's capacity truly binds?**
#
# **You need** expected values, and the delivery $z = \min(Q, x)$ of
# [Model 2](04_random_capacity.ipynb).
#
# **You will be able to** write the Bellman equation of an inventory problem, solve it from a blank
# cell, and recognise the newsvendor, base-stock, $(s, S)$ and Wagner–Whitin models as its special
# cases.

# %% tags=["parameters"]
review_demand_means = [20.0, 40.0, 60.0, 40.0]  # mean of each period's Poisson demand, in kits
review_order_cost = 100.0  # A, dollars an order
review_holding_cost = 1.0  # h, dollars for each kit in stock at a period's end
review_waiting_cost = 10.0  # p, dollars for each kit backordered at a period's end
review_capacity = 65  # kits a period
seed = 15
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from swabkit import PeriodicProblem, Problem, simulate_periodic, solve, solve_periodic
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("15_periodic_review", globals())
means, A, h, p = review_demand_means, review_order_cost, review_holding_cost, review_waiting_cost

# %% [markdown] tags=["slide"]
# ## What happens in a period
#
# 1. The buyer sees the *inventory position* $y$, which here is stock less backorders.
# 2. The buyer orders $Q$, and pays $A$ if $Q > 0$.
# 3. The supplier delivers $z = \min(Q, x)$ at once. Until we say otherwise, capacity $x$ is ample.
# 4. Demand $D$ arrives. What cannot be met is backordered.
# 5. Each unit left in stock costs $h$, and each unit backordered costs $p$.
#
# Unlike the paper's $\pi$, the *waiting cost* $p$ is paid again for each period that a unit waits.
# We count periods from 0, and assume that their demands are independent.
#
# ## One period: the newsvendor
#
# Suppose that there is only one period, and that an order costs nothing. If the position after the
# delivery is $y$, the expected cost is
#
# $$G(y) = h\,E(y - D)^+ + p\,E(D - y)^+.$$
#
# Try it by hand. A clinic needs 10, 20, 30 or 40 kits, each as likely as the others, with $h = 1$
# and $p = 2$.
#
# | $y$ | Mean left over | Mean backordered | $G(y)$ |
# |---|---|---|---|
# | 20 | 2.5 | 7.5 | 17.5 |
# | 30 | 7.5 | 2.5 | 12.5 |
# | 40 | 15 | 0 | 15 |

# %% [markdown] tags=["slide"]
# To find the best $y$ without a table, add one unit. It is left over with probability $P(D \le y)$,
# and otherwise it saves a backorder:
#
# $$G(y + 1) - G(y) = h\,P(D \le y) - p\,P(D > y).$$
#
# This difference increases with $y$, so $G$ is convex. The best level is the first at which the
# difference is no longer negative. That is the smallest $S$ with
#
# $$P(D \le S) \ge \frac{p}{h + p}.$$
#
# The right side is the *critical ratio*. For the clinic it is 2/3, which gives $S = 30$.

# %% [markdown]
# In code, a function of the position is an array with one value for each whole number in a wide
# range. The one tool that we need is the expectation $E f(y - D)$, which is a convolution.

# %%
demands = [stats.poisson(mean) for mean in means]
most = int(sum(demand.isf(1e-12) for demand in demands)) + 1  # all the demand there can be
y = np.arange(-2 * most, most + 1)


def expect(f, demand):
    """E f(y − D) at each position y. Below the range, f repeats its first value."""
    chances = demand.pmf(np.arange(demand.isf(1e-12) + 1))
    padded = np.append(np.full(len(chances) - 1, f[0]), f)
    return np.convolve(padded, chances, mode="valid")


def G(demand):
    return expect(h * np.maximum(y, 0) + p * np.maximum(-y, 0), demand)


# %% [markdown]
# We check the first period against the critical ratio, and against the package.

# %%
newsvendor = PeriodicProblem(demand=demands[:1], order_cost=0, holding_cost=h, waiting_cost=p)
level, cost = y[G(demands[0]).argmin()], G(demands[0]).min()

assert level == demands[0].ppf(p / (h + p))
assert np.allclose(cost, solve_periodic(newsvendor).cost)
print(f"Order up to {level} kits, at an expected cost of {cost:.2f} dollars.")

# %% [markdown] tags=["slide"]
# ## Many periods: the Bellman equation
#
# Now what is left over is not wasted, for it opens the next period. Let the *value function*
# $V_t(y)$ be the least expected cost from period $t$ on, starting at position $y$. After the last
# period nothing more is paid, so $V_T = 0$.
#
# Suppose that we know $V_{t+1}$. From a position $y$ *after* the delivery, we pay for this period
# and then go on from $y - D$:
#
# $$W_t(y) = G_t(y) + E\,V_{t+1}(y - D).$$

# %% [markdown] tags=["slide"]
# *Before* the delivery, we either wait, or pay $A$ to move to any higher position:
#
# $$V_t(y) = \min\Bigl\{W_t(y),\; A + \min_{S \ge y} W_t(S)\Bigr\}.$$
#
# This is the *Bellman equation*. It gives $V_t$ from $V_{t+1}$, so we work back from the end. That
# method is *dynamic programming*. We write the choice of order as a function of its own, because
# it is the only part that capacity will change.


# %%
def choose(W, A):
    """V, and the best order, at each position."""
    level = np.array([i + W[i:].argmin() for i in range(len(y))])
    orders = A + W[level] < W - 1e-9
    return np.where(orders, A + W[level], W), np.where(orders, y[level] - y, 0)


def work_back(choose, *arguments):
    """The cost from an empty store, and each period's W and orders."""
    V, Ws, Qs = np.zeros(len(y)), [], []
    for demand in reversed(demands):
        W = G(demand) + expect(V, demand)
        V, Q = choose(W, *arguments)
        Ws, Qs = [W, *Ws], [Q, *Qs]
    return V[y == 0].item(), Ws, Qs


# %% [markdown] tags=["slide"]
# ## Without an order cost: base stock
#
# Let $A = 0$. Sums and expectations of convex functions are convex. So if $V_{t+1}$ is convex, then
# $W_t$ is too, and it has a lowest point $S_t$. Below $S_t$ the buyer orders up to it, and above it
# the buyer waits. That makes $V_t$ flat up to $S_t$ and equal to $W_t$ beyond, which is convex
# again. By *induction*, the argument holds in every period.
#
# This is a *base-stock policy*. Its level is never above the newsvendor's. It can be lower when
# demand is about to fall sharply, since what is left over may then be more than the next period
# wants. Otherwise the two levels are the same.

# %%
problem = PeriodicProblem(demand=demands, order_cost=A, holding_cost=h, waiting_cost=p)
cost, Ws, Qs = work_back(choose, 0)

assert np.allclose(cost, solve_periodic(replace(problem, order_cost=0)).cost)
print("Base-stock levels:", [int(Q[y == 0].item()) for Q in Qs])
print("Newsvendor levels:", [int(demand.ppf(p / (h + p))) for demand in demands])

# %% [markdown] tags=["slide"]
# ## With an order cost: the $(s, S)$ policy
#
# With $A > 0$, an order must save more than it costs. Let $S$ be the lowest point of $W$, and let
# $s$ be the highest position below it at which $W(s) > A + W(S)$. The buyer orders up to $S$ when
# the position is $s$ or less.

# %% [markdown] tags=["slide-more"]
# $W$ need no longer be convex. It can have a local minimum for each number of periods that one
# order might cover. Scarf proved that it is still *K-convex*, with K the order cost. It follows that
# every position below $s$ calls for an order too, and that above $S$, $W$ never falls by more than
# $A$. So no position above $s$ calls for an order, and the $(s, S)$ policy is optimal.

# %% [markdown]
# The proof needs a condition: *the order cost must not rise from one period to the next*. Ours is
# constant, so it holds. We will see below what can happen otherwise.
#
# In the package's table, `reorder_point` is $s$ and `order_up_to` is $S$. A row applies only to
# positions higher than `above`, which matters when a period has several rows. The next notebook
# explains `regime`.

# %%
cost, Ws, Qs = work_back(choose, A)
policy = solve_periodic(problem)

assert np.allclose(cost, policy.cost)
assert all(np.array_equal(Q[y >= 0], policy.order_size(t, y[y >= 0])) for t, Q in enumerate(Qs))
print(f"Expected cost: {cost:,.4f} dollars")
policy.to_frame()

# %% tags=["slide"]
W = Ws[0]
S = y[W.argmin()]
s = y[(y < S) & (A + W.min() < W)].max(initial=y[0])
shown = (y >= s - 0.1 * (S - s) - 5) & (y <= max(1.1 * sum(means), 1.3 * S))

figure, axes = plt.subplots()
axes.plot(y[shown], W[shown], label="$W_0$: the cost without an order")
axes.plot(y[shown], choose(W, A)[0][shown], "--", label="$V_0$: the cost with the best choice")
for name, point, offset in ("s", s, (8, 4)), ("S", S, (22, -6)):
    axes.plot(point, W[y == point], "ko")
    axes.annotate(
        f"${name}$ = {point}", (point, W[y == point].item()), offset, textcoords="offset points"
    )
label(
    axes, "Inventory position (kits)", "Expected cost (dollars)", "Order when it saves more than A"
)
axes.legend()
run.save_figure(figure, "periodic_value")

# %% [markdown]
# ### When the order cost rises
#
# $V_{t+1}$ is K-convex with the *next* period's order cost as K. So $W_t$ can fall by that much
# between one local minimum and another. If ordering is cheaper today, such a fall can repay it. Here
# an order costs 10 dollars in the first period, and 200 in the others.

# %%
rising = PeriodicProblem(
    demand=stats.poisson([20, 40, 60, 40]),
    order_cost=[10, 200, 200, 200],
    holding_cost=1,
    waiting_cost=10,
)
first_orders = solve_periodic(rising).order_size(0, [50, 70, 90])

print("From positions of 50, 70 and 90, the best orders are", first_orders.astype(int).tolist())

# %% [markdown]
# The buyer waits with 70 kits, and yet orders with 90. No $(s, S)$ policy does that. Seventy kits are
# about right for two periods, after which the buyer pays for one dear order. With 90, that plan would
# hold spare kits for nothing, and it is cheaper to stock up now for the whole horizon.
#
# ## With certain demand: Wagner and Whitin
#
# Suppose that demand is known, and that shortages are not allowed. Then an order is needed only
# when the store is empty, since any stock on hand could have come with that order and saved its
# holding cost. So each order covers a whole number of periods.
#
# Take demands of 20, 40 and 60, with $A = 100$ and $h = 1$. One order for all three periods costs
# $100 + 40 + 2 \times 60 = 260$. An order in each costs 300. One order for the first two and
# another for the third costs $100 + 40 + 100 = 240$, and the only other plan costs 260.
#
# The Bellman equation no longer needs the position. Let $F_t$ be the least cost from an empty store
# in period $t$, and let $u$ be the period of the next order:
#
# $$F_t = \min_{u > t}\Bigl\{A_t + h \sum_{k = t}^{u - 1} (k - t)\,d_k + F_u\Bigr\}.$$


# %%
def wagner_whitin(d, A, h):
    """The least cost of meeting the demands d, all above zero, at the order costs A."""
    F = np.zeros(len(d) + 1)
    for t in reversed(range(len(d))):
        holding = h * np.cumsum(np.arange(len(d) - t) * d[t:])
        F[t] = np.min(A[t] + holding + F[t + 1 :])
    return F[0]


print(f"The example by hand: {wagner_whitin([20, 40, 60], [100, 100, 100], 1):.0f} dollars")

# %% [markdown]
# Here is Wagner and Whitin's own example of twelve months, whose answer is 864. We have it from
# public code that cites them. The package takes certain demand as a list of numbers, and a large
# waiting cost rules shortages out.

# %%
monthly = [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]
order_costs = [85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]
certain = PeriodicProblem(demand=monthly, order_cost=order_costs, holding_cost=1, waiting_cost=1000)
plan = solve_periodic(certain)

assert np.allclose(wagner_whitin(monthly, order_costs, 1), plan.cost)
print(f"Cost: {plan.cost:.0f} dollars")
print("Orders:", simulate_periodic(certain, plan, paths=1).ordered[0].astype(int).tolist())

# %% [markdown] tags=["slide"]
# ## With a capacity
#
# Now an order of $Q$ moves the position to $y + \min(Q, x)$:
#
# $$V_t(y) = \min\Bigl\{W_t(y),\; A + \min_{Q > 0} E\,W_t\bigl(y + \min(Q, x)\bigr)\Bigr\}.$$
#
# The $Q$-th unit of the order arrives only if $x \ge Q$. So, as in Model 2, it changes the expected
# cost by
#
# $$P(x \ge Q)\,\bigl[W_t(y + Q) - W_t(y + Q - 1)\bigr].$$

# %% [markdown]
# We add up these changes, one unit at a time, and keep the best order so far.


# %%
def choose_with_capacity(W, A, capacity):
    V, best, ordering = W.copy(), np.zeros(len(y), int), A + W
    change = np.append(np.diff(W), np.zeros(len(y)))
    for Q in range(1, min(int(capacity.support()[1]), len(y)) + 1):
        ordering = ordering + capacity.sf(Q - 1) * change[Q - 1 : Q - 1 + len(y)]
        better = ordering < V - 1e-9
        V[better], best[better] = ordering[better], Q
    return V, best


# %% [markdown] tags=["slide"]
# We try two suppliers with the same mean capacity. One always has that much. The other has
# anything from nothing to twice as much, with equal probabilities.

# %% tags=["slide-more"]
suppliers = {
    "fixed": stats.randint(review_capacity, review_capacity + 1),
    "random": stats.randint(0, 2 * review_capacity + 1),
}
policies = {"ample": policy}
for name, capacity in suppliers.items():
    policies[name] = solve_periodic(replace(problem, capacity=capacity))
    assert np.allclose(work_back(choose_with_capacity, A, capacity)[0], policies[name].cost)
for name, best in policies.items():
    print(f"{name:>6} capacity: {best.cost:,.2f} dollars")

# %% [markdown]
# The solver and our code rest on the same equation. A simulation does not, so it is a second check.

# %%
unreliable = replace(problem, capacity=suppliers["random"])
played = simulate_periodic(unreliable, policies["random"], paths=20_000, rng=seed)

assert abs(played.cost - policies["random"].cost) <= 4 * played.standard_error + 1e-9
print(
    f"Simulated: {played.cost:,.1f} dollars, with a standard error of {played.standard_error:.1f}"
)

# %% [markdown]
# ### The optimum need not be $(s, S)$
#
# The change in cost has the sign of the change in $W_t$, or is zero for a unit that cannot arrive.
# So whatever the capacity, the buyer can aim for a local minimum of $W_t$. But which one? With
# ample capacity it is the lowest above the position. With a capacity, the lowest may be out of
# reach, and a nearer one may be better than stopping on the way there. So the level can depend on
# the position. We look at the period that has the most levels.
#
# Each row of the table holds for positions higher than `above`, and no higher than `reorder_point`.
# An order is cut off at the capacity, so a level that is out of reach just means "take all there
# is".

# %%
table = policies["fixed"].to_frame()
period = table.period.mode().min() if len(table) else 0
if table.empty:
    print("With these costs it never pays to order.")
table[table.period == period]

# %% tags=["slide"]
reorder_points = table[table.period == period].reorder_point.tolist() or [0]
margin = max(means) / 2
positions = np.arange(min(reorder_points) - margin, max(reorder_points) + margin).round()

figure, axes = plt.subplots()
for name, style in ("ample", "--"), ("fixed", "-"):
    sizes = policies[name].order_size(period, positions)
    axes.plot(positions, sizes, style, drawstyle="steps-mid", label=f"{name} capacity")
label(axes, "Inventory position (kits)", "Order (kits)", f"The best order in period {period}")
axes.legend()
run.save_figure(figure, "periodic_orders")

# %% [markdown]
# An $(s, S)$ policy that is cut off at the capacity would never order *more* from a higher position.
# If the solid line jumps up anywhere, the optimum does just that.

# %% [markdown] tags=["slide"]
# ## When capacity truly binds
#
# In the paper, a short delivery only brings the next order forward. The buyer places
# $\lambda / E[z]$ orders a period, however many that is. So any supplier can keep up with any
# demand, and a small capacity costs little more than the extra orders.
#
# With one order a period, a shortfall has to wait for the next period, and may meet another
# shortfall there. Backorders then queue up like customers at a busy counter. To see it, we hold
# demand steady for 52 periods and shrink a supplier whose capacity is uniform from zero.

# %% [markdown]
# The two models must have the same costs. The paper charges $\pi$ once for each backordered unit,
# however long it waits. So here the periodic buyer also pays only once, and both get $\pi = p$. The
# paper's Model 4 gets one period's demand as its lead-time demand. We divide each model's cost by its
# own cost with ample capacity. If a backorder is so cheap that the paper's model has no optimum, or
# that the periodic buyer does not order, the table shows NaN.

# %%
rate = np.mean(means)
ratios = np.array([0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 3, 5])  # mean capacity over mean demand
steady = replace(problem, demand=stats.poisson([rate] * 52), waiting_cost=0, backorder_cost=p)
paper = Problem(
    demand_rate=rate,
    order_cost=max(A, 0.01),  # the paper's model needs an order cost
    holding_cost=h,
    backorder_cost=p,
    lead_time_demand=stats.poisson(rate),
    on_error="mark",  # gives NaN, and not an error
)

# %%
continuous = solve(replace(paper, capacity=stats.uniform(0, 2 * rate * ratios)))
periodic_costs, periodic_points = [], []
for ratio in ratios:
    best = solve_periodic(replace(steady, capacity=stats.uniform(0, 2 * rate * ratio)))
    periodic_costs.append(best.cost)
    periodic_points.append(best.to_frame().query("period == 0").reorder_point.max())

binding = pd.DataFrame(
    {
        "capacity over demand": ratios,
        "paper: orders a period": continuous.cycles,
        "paper: cost over ample": continuous.cost / solve(paper).cost,
        "periodic: cost over ample": np.array(periodic_costs) / solve_periodic(steady).cost,
        "paper: R less demand": continuous.reorder_point - rate,
        "periodic: s less demand": np.array(periodic_points) - rate,
    }
)
binding.round(2)

# %% tags=["slide"]
figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.4))
left.plot(ratios, binding["periodic: cost over ample"], "o-", label="one order a period")
left.plot(ratios, binding["paper: cost over ample"], "s--", label="the paper: any number")
right.plot(ratios, binding["periodic: s less demand"], "o-")
right.plot(ratios, binding["paper: R less demand"], "s--")
label(
    left,
    "Mean capacity / mean demand",
    "Cost / cost with ample capacity",
    "What a small supplier costs",
)
label(right, "Mean capacity / mean demand", "Kits", "Reorder point less a period's demand")
left.legend()
run.save_figure(figure, "periodic_binding")

# %% [markdown]
# Read each panel from right to left. The two models move apart as the mean capacity comes down
# towards the mean demand. With one order a period, the reorder point then has a second job: it must
# cover a run of short deliveries as well as high demand.
#
# Once mean capacity is below mean demand, no policy keeps up, and the mean backlog grows in
# proportion to time. A charge that is paid once hides much of this, since at worst every unit pays
# $\pi$.
#
# ### If waiting costs too
#
# Now go back to a charge of $p$ for *each period* that a unit waits. This is a change of costs, so we
# compare the periodic model with itself, and not with the paper. A growing backlog makes the total
# waiting cost grow with the *square* of the horizon. So twice the horizon can cost about four times
# as much. In the paper's model it costs exactly twice as much.


# %%
def cost_with(case, capacity, periods):
    demand = stats.poisson([rate] * periods)
    return solve_periodic(replace(case, demand=demand, capacity=capacity)).cost


too_small = stats.uniform(0, 2 * rate * 0.8)
over_ample, over_one_year = {}, {}
print("With a mean capacity of 0.8 times demand, and a backorder that is charged")
for name, case in ("once", steady), ("each period", problem):
    one_year = cost_with(case, too_small, 52)
    over_ample[name] = one_year / cost_with(case, None, 52)
    over_one_year[name] = cost_with(case, too_small, 104) / one_year
    print(
        f"- {name}: the cost is {over_ample[name]:.1f} times that with ample capacity,",
        f"and twice the horizon costs {over_one_year[name]:.2f} times as much.",
    )

# %% tags=["bookkeeping"]
run.record(
    cost=policy.cost,
    fixed_capacity_cost=policies["fixed"].cost,
    random_capacity_cost=policies["random"].cost,
    order_by_position_with_ample_capacity=policies["ample"].order_size(period, positions),
    order_by_position_with_fixed_capacity=policies["fixed"].order_size(period, positions),
    binding_with_like_costs=binding.to_numpy(),
    periodic_cost_over_ample_by_capacity=binding["periodic: cost over ample"],
    paper_cost_over_ample_by_capacity=binding["paper: cost over ample"],
    cost_over_ample_if_charged_once=over_ample["once"],
    two_years_over_one_if_charged_once=over_one_year["once"],
    cost_over_ample_if_charged_each_period=over_ample["each period"],
    two_years_over_one_if_charged_each_period=over_one_year["each period"],
)
assert (first_orders > 0).tolist() == [True, False, True]
assert wagner_whitin([20, 40, 60], [100, 100, 100], 1) == 240
assert np.allclose(plan.cost, 864)

# %% [markdown] tags=["slide"]
# ## Summary
#
# - One Bellman equation covers all these models. It is solved by working back from the last period.
# - Suppose that capacity is ample, demands are independent, and backorders are charged for each period
#   that they wait. Then the optimum is a base-stock policy if orders are free. It is an $(s, S)$
#   policy if they have a cost that does not rise over time. With certain demand and no shortages
#   allowed, it is Wagner and Whitin's plan.
# - With a capacity and an order cost, the level to aim for can depend on the position.
# - The paper's capacity limits an order, and not the rate of supply. If a buyer has one order a
#   period, and the mean capacity is near a period's demand, the paper's model can greatly understate
#   what the small supplier costs. A charge for waiting adds to that.

# %% [markdown]
# [The next notebook](16_pandemic_waves.ipynb) lets demand and capacity move.
#
# ## Further reading
#
# We know these works through their abstracts, the paper's review and others' citations.
#
# - Scarf (1960), "The optimality of (S, s) policies in the dynamic inventory problem", introduces
#   K-convexity.
# - Wagner and Whitin (1958), "Dynamic version of the economic lot size model", treat known demand.
# - Federgruen and Zipkin (1986), "An inventory model with limited production capacity and uncertain
#   demands", show that without an order cost it is best to get as near a base-stock level as
#   capacity allows. Ciarallo, Akella and Morton (1994), "A periodic review, production planning
#   model with uncertain capacity and uncertain demand", treat random capacity.
# - Shaoxiang and Lambrecht (1996), "X-Y band and modified (s, S) policy", show that with a capacity
#   and an order cost, an $(s, S)$ policy cut off at the capacity need not be optimal.
# - Snyder and Shen (2019), *Fundamentals of Supply Chain Theory*, Chapter 4, is a textbook account.
# - The default four periods are Roberto Rossi's example, from his `inventoryanalytics` package.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 15.1: a newsvendor by hand
#
# One period's demand is uniform between 100 and 300 kits, and orders are free. Each kit left over
# costs `review_holding_cost`, and each kit short `review_waiting_cost`. Up to what level should the
# buyer order?

# %% tags=["exercise"]
answer = None
run.check("15.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Set $P(D \le S) = (S - 100)/200$ equal to the critical ratio $p/(h + p)$.

# %% tags=["solution"]
answer = 100 + 200 * p / (h + p)
print(f"{answer:.1f} kits")
run.check("15.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 15.2: a newsvendor with an unreliable supplier
#
# There is still one period, and orders are still free. Now the capacity is random, and has no upper
# limit. Is the best order "larger", "smaller" or "the same"?

# %% tags=["exercise"]
answer = None
run.check("15.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** It is the same. One more unit changes the cost by $P(x \ge Q)$ times the change in
# $G$, and a positive factor does not move the point where that changes sign. Asking for more does
# not help when the supplier is short, and it hurts when the supplier is not. Capacity raises the
# level only through *later* periods, by changing $V_{t+1}$.

# %% tags=["solution"]
limited = replace(newsvendor, capacity=stats.geom(1 / (1 + 2 * means[0])))
print([solve_periodic(case).order_size(0, 0) for case in (newsvendor, limited)])
run.check("15.2", "the same")

# %% [markdown] tags=["exercise"]
# ### Exercise 15.3: play a policy
#
# Write a function that follows an $(s, S)$ policy from an empty store, through a list of demands,
# and returns the total cost. Each delivery is at most `capacity`. Follow the five steps at the top
# of this notebook.


# %% tags=["exercise"]
def play(s, S, demands, capacity, A, h, p): ...


run.check("15.3", play)

# %% [markdown] tags=["solution"]
# **Solution.** The position carries over from one period to the next, even when it is negative.


# %% tags=["solution"]
def play(s, S, demands, capacity, A, h, p):
    position = cost = 0
    for demand in demands:
        if position <= s:
            position += min(S - position, capacity)
            cost += A
        position -= demand
        cost += h * max(position, 0) + p * max(-position, 0)
    return cost


run.check("15.3", play)

# %% [markdown] tags=["exercise"]
# ### Exercise 15.4: ignoring the capacity
#
# A buyer follows `policy`, which is best for ample capacity, but has the supplier of `unreliable`.
# What is the expected cost? `swabkit.evaluate_periodic(problem, rule)` prices any rule without
# simulation.

# %% tags=["exercise"]
answer = None
run.check("15.4", answer)

# %% [markdown] tags=["solution"]
# **Solution.** The evaluation is the Bellman recursion with the rule's order in place of the best
# one. It cannot come out below the optimum for that supplier.

# %% tags=["solution"]
from swabkit import evaluate_periodic

answer = evaluate_periodic(unreliable, policy)
print(f"{answer:,.2f} dollars, against {policies['random'].cost:,.2f} for the best policy")
run.check("15.4", answer)
