# %% [markdown]
# # 18. Two suppliers with random capacities
#
# The paper's story has two makers of swabs, one in Maine and one in Italy, but its models have one
# supplier. A buyer who can turn to both has more to decide.
#
# **How should an order be split, and what is a second source worth?**
#
# **You need** the cost of Model 2 and its first-order condition, from
# [notebook 4](04_random_capacity.ipynb), and partial derivatives.
#
# **You will be able to** split an order between suppliers with independent capacities, and say how
# much extra a second source may cost before it stops paying.

# %% tags=["parameters"]
neighbour_demand_rate = 1000.0  # λ, units a year
neighbour_order_cost = 200.0  # A, dollars an order
neighbour_holding_cost = 5.0  # h, dollars to keep one unit for a year
first_capacity_mean = 300.0  # units an order; both capacities are exponential
second_capacity_mean = 100.0  # units an order
seed = 0
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.optimize import brentq, minimize, minimize_scalar

from swabkit import Problem, solve
from swablab.notebook import start
from swablab.paper.drawing import label

run = start("18_two_suppliers", globals())

# %% [markdown] tags=["slide"]
# ## The cost of a split order
#
# The buyer asks supplier $i$ for $Q_i$, and receives $z_i = \min(Q_i, x_i)$. Assume that one order
# cost $A$ covers both, and that both charge the same for a unit. Assume also that demand is steady,
# and that the buyer learns $z_1$ and $z_2$ on ordering and has both arrive just as stock runs out.
# A cycle then starts with $z = z_1 + z_2$ units, and the *renewal-reward theorem* gives the same
# cost rate as in Model 2, the paper's Eq. (5):
#
# $$K = \frac{2A\lambda + h\,E[z^2]}{2\,E[z]}.$$

# %% [markdown]
# Finally, assume that the two capacities are independent. Then the variances add, as well as the means:
#
# $$E[z] = E[z_1] + E[z_2], \qquad E[z^2] = \operatorname{Var} z_1 + \operatorname{Var} z_2 + E[z]^2.$$

# %% [markdown] tags=["slide"]
# ### An example by hand
#
# Take $\lambda = 200$, $A = 100$ and $h = 1$, so that a reliable supplier would cost 200. Each of
# two suppliers sends either everything or nothing, with equal probability.
#
# | Order | Deliveries | $E[z]$ | $E[z^2]$ | $K$ |
# |---|---|---|---|---|
# | 400 from one | 0 or 400 | 200 | 80,000 | (40,000 + 80,000) / 400 = 300 |
# | 200 from each | 0, 200, 200 or 400 | 200 | 60,000 | (40,000 + 60,000) / 400 = 250 |
#
# The split brings no more on average. It is cheaper because both suppliers fail together less often
# than one fails, so deliveries vary less. This is *risk pooling*.

# %% [markdown]
# ### Exponential capacities
#
# For a capacity with mean $\mu$, the survival function is $P(x > u) = e^{-u/\mu}$. Integrate it, and
# then $2u$ times it, from 0 to $Q$:
#
# $$E[z] = \mu\,(1 - e^{-Q/\mu}), \qquad E[z^2] = 2\mu\,\bigl(E[z] - Q\,e^{-Q/\mu}\bigr).$$

# %%
lam, A, h = neighbour_demand_rate, neighbour_order_cost, neighbour_holding_cost
means = np.array([first_capacity_mean, second_capacity_mean])


def moments(Q, mean):
    """E[z] and E[z²] from one supplier, or from each of an array of them."""
    Ez = -mean * np.expm1(-Q / mean)  # expm1(t) is exp(t) − 1
    return Ez, 2 * mean * (Ez - Q * np.exp(-Q / mean))


def cost_rate(orders, means):
    """The cost a year of asking each supplier for its entry in `orders`."""
    Ez, Ez2 = moments(orders, means)
    total, variance = Ez.sum(), (Ez2 - Ez**2).sum()
    return (2 * A * lam + h * (variance + total**2)) / (2 * total)


# %% [markdown]
# If we ask the second supplier for nothing, this should be the cost of Model 2.

# %%
reliable = Problem(demand_rate=lam, order_cost=A, holding_cost=h)
alone = solve(replace(reliable, capacity=stats.expon(scale=first_capacity_mean)))
assert np.allclose(cost_rate(np.array([alone.order_quantity, 0]), means), alone.cost)
print(f"The first supplier alone: order {alone.order_quantity:,.1f}, at {alone.cost:,.1f} a year.")

# %% [markdown] tags=["slide"]
# ## How to split the order
#
# Raise $Q_1$ by one unit. That matters only when $x_1 > Q_1$. In that case the first supplier sends
# $Q_1$, so $z = Q_1 + z_2$. Then $z$ grows by 1, and $z^2$ grows by $2(Q_1 + z_2)$. By independence,
# $z_2$ has its usual mean there:
#
# $$\frac{\partial E[z]}{\partial Q_1} = P(x_1 > Q_1), \qquad
# \frac{\partial E[z^2]}{\partial Q_1} = 2\,\bigl(Q_1 + E[z_2]\bigr)\,P(x_1 > Q_1).$$
#
# The quotient rule then gives
#
# $$\frac{\partial K}{\partial Q_1} = \frac{P(x_1 > Q_1)}{E[z]}\,\Bigl(h\,\bigl(Q_1 + E[z_2]\bigr) - K\Bigr).$$

# %% [markdown] tags=["slide"]
# So the *first-order condition* is $Q_1 + E[z_2] = K/h$. In the same way, $Q_2 + E[z_1] = K/h$.
# Subtract $E[z] = E[z_1] + E[z_2]$ from both:
#
# $$Q_1 - E[z_1] \;=\; Q_2 - E[z_2] \;=\; \frac{K}{h} - E[z].$$
#
# **Split the order so that both suppliers have the same expected shortfall.** We have not used the
# exponential distribution here, and the same steps work for any number of suppliers.

# %% [markdown]
# That leaves one unknown, the common shortfall $s$. A supplier's expected shortfall grows with the
# order, so each $s$ above zero fixes every $Q_i$. The best $s$ is the root of $s + E[z] - K/h$.
#
# The best split need not be unique. If the suppliers between them are sure to deliver the EOQ, then
# $s = 0$, and any split of it that both can meet will do. And if an order is already above all that a
# supplier can ever send, then $P(x_i > Q_i) = 0$, and asking for more changes nothing. Neither
# happens with exponential capacities.


# %%
def order_for(shortfall, mean):
    """The order on which a supplier falls short by this much on average."""
    return brentq(lambda Q: Q - moments(Q, mean)[0] - shortfall, 0, 2 * (shortfall + mean))


def best_split(means):
    def orders(shortfall):
        return np.array([order_for(shortfall, mean) for mean in means])

    def first_order_condition(shortfall):
        Q = orders(shortfall)
        return shortfall + moments(Q, means)[0].sum() - cost_rate(Q, means) / h

    most = 2 * cost_rate(means, means) / h  # the best s is below K / h for any orders
    return orders(brentq(first_order_condition, 1e-14 * most, most, xtol=1e-14 * most))


# %%
best = best_split(means)
best_cost, shortfalls = cost_rate(best, means), best - moments(best, means)[0]
for name, mean, Q, shortfall in zip(["First", "Second"], means, best, shortfalls, strict=True):
    print(
        f"{name:6} supplier, mean capacity {mean:,.0f}: order {Q:,.3f}, short by {shortfall:,.3f}"
    )
print(f"Together they cost {best_cost:,.3f} dollars a year.")

# %% [markdown]
# Two checks. A numerical search over both orders, which knows nothing of shortfalls, should reach
# the same cost. So should a long run of simulated cycles.

# %%
guess = np.log([alone.order_quantity / 2] * 2)
search = minimize(lambda logs: cost_rate(np.exp(logs), means), guess, method="Nelder-Mead")
assert best_cost <= search.fun * (1 + 1e-9)
assert np.allclose(best_cost, search.fun, rtol=1e-3)

capacities = np.random.default_rng(seed).exponential(means, (200_000, 2))
z = np.minimum(best, capacities).sum(axis=1)
lengths = z / lam
assert np.allclose(np.sum(A + h * z / 2 * lengths) / np.sum(lengths), best_cost, rtol=0.01)

# %% [markdown]
# ### Against the obvious rule
#
# The obvious rule is to split the order in proportion to the mean capacities. To be fair to it, we
# give every split the total order that suits it best.


# %%
def cost_of_share(share):
    """The least cost when the second supplier is asked for this share of the order."""
    split = np.array([1 - share, share])

    def cost_of_total(log_total):
        return cost_rate(np.exp(log_total) * split, means)

    middle = np.log(best.sum())  # we search from a twentieth of the best total to twenty times it
    return minimize_scalar(cost_of_total, bounds=(middle - 3, middle + 3)).fun


best_share, by_capacity = best[1] / best.sum(), means[1] / means.sum()
extra = cost_of_share(by_capacity) / best_cost - 1
print(
    f"The second supplier has {by_capacity:.0%} of the capacity and {best_share:.0%} of the order."
)
print(f"Splitting in proportion to capacity costs {extra:z.2%} more than the best split.")

# %%
first, second = np.outer(best, np.linspace(0, 1.8, 50))
first[0] = second[0] = 1e-6 * best.min()  # ordering nothing at all has no cost rate
above = np.empty((second.size, first.size))  # each split's cost above the best, as a share
for row, Q2 in enumerate(second):
    for column, Q1 in enumerate(first):
        above[row, column] = cost_rate(np.array([Q1, Q2]), means) / best_cost - 1

equal = []  # splits with equal expected shortfalls
for shortfall in shortfalls[0] * np.linspace(0, 2, 40) ** 2:
    equal.append([order_for(shortfall, mean) for mean in means])

# %% tags=["slide"]
figure, axes = plt.subplots(figsize=(9, 5.5))
rings = axes.contour(first, second, above, [0.002, 0.01, 0.03, 0.1, 0.3], colors="0.6")
axes.clabel(rings, fmt=lambda level: f"+{100 * level:g}%", colors="0.2")
axes.plot(*np.transpose(equal), label="equal expected shortfalls")
axes.plot(first, first * means[1] / means[0], "--", label="in proportion to capacity")
axes.plot(*best, "ko", ms=9, label="the cheapest split")
axes.set(xlim=(0, first[-1]), ylim=(0, second[-1]))
axes.grid(False)
figure.legend(loc="outside lower center", ncols=3)
title = "The cost is lowest where the expected shortfalls are equal"
label(axes, "Order from the first supplier (units)", "Order from the second (units)", title)
run.save_figure(figure, "order_split")

# %% [markdown]
# Each grey ring joins the splits that cost so much more than the best. Even the ring for 1% is
# wide, so a rough split loses little. Our two capacities have the same shape, so a split in
# proportion to their means leaves the smaller supplier, if there is one, with the smaller shortfall. The
# best split therefore asks that supplier for more than its share. With different shapes it can go the other way:
# a small supplier who often sends nothing can get less than its share.

# %% [markdown] tags=["slide"]
# ## What is a second source worth?
#
# A second source brings two things: more capacity, and risk pooling. To tell them apart, imagine
# that the two capacities rise and fall together, as they might if both plants needed the same raw
# material. With a split in proportion to capacity, they then act as one supplier whose mean capacity
# is the sum. That buyer has the extra capacity without the pooling.

# %% tags=["slide"]
seconds = first_capacity_mean * np.linspace(0.01, max(2, 1.2 * means[1] / means[0]), 40)
pairs = [np.array([first_capacity_mean, second]) for second in seconds]
independent = np.array([cost_rate(best_split(pair), pair) for pair in pairs])
in_step = solve(replace(reliable, capacity=stats.expon(scale=first_capacity_mean + seconds))).cost

figure, axes = plt.subplots()
axes.axhline(alone.cost - solve(reliable).cost, color="0.3", ls=":", label="a reliable supplier")
axes.plot(seconds, alone.cost - independent, label="a second source, independent of the first")
axes.plot(seconds, alone.cost - in_step, "--", label="a second source, in step with the first")
axes.plot(second_capacity_mean, alone.cost - best_cost, "ko", label="this notebook's second source")
axes.set_ylim(bottom=0)
axes.legend(loc="lower right")
title = "A second source is worth more when it fails at other times"
label(axes, "Mean capacity of the second source (units)", "Saving (dollars a year)", title)
run.save_figure(figure, "second_source")

# %% [markdown]
# We assumed that the second source adds nothing to the order cost, and then it cannot hurt, since
# the buyer is free to ask it for nothing. In practice it means a second shipment. An extra cost $a$
# on each order adds $a\lambda/E[z]$ to the cost rate, so the saving above tells us how large $a$ may
# safely be. The true limit is higher, because the buyer would answer with larger orders.

# %%
saving = alone.cost - best_cost
orders_a_year = lam / moments(best, means)[0].sum()
print(f"The second source saves {saving:,.2f} dollars a year, or {saving / alone.cost:.1%}.")
print(f"It pays if it adds at most {saving / orders_a_year:,.2f} to the order cost of {A:,.2f}.")

# %% [markdown]
# This saving counts ordering and holding only. Demand is steady here and every shortfall is made
# good in time, so a second source gets no credit for preventing a stockout.

# %% tags=["bookkeeping"]
run.record(
    first_order_quantity=best[0],
    second_order_quantity=best[1],
    first_mean_shortfall=shortfalls[0],
    second_mean_shortfall=shortfalls[1],
    cost=best_cost,
    cost_above_best=above[10::10, 10::10],
    independent_cost_by_second_capacity=independent[::5],
    in_step_cost_by_second_capacity=in_step[::5],
    one_supplier_cost=alone.cost,
    second_supplier_saving=saving,
)

# %% [markdown] tags=["slide"]
# ## Summary
#
# These results are for steady demand, and for two suppliers who charge the same price, deliver
# together and share one order cost. Both say on ordering how much they will send.
#
# - The cost is that of Model 2, with $z = z_1 + z_2$.
# - With independent capacities, it is best to give both the same expected shortfall. That turns
#   a search over several orders into one root.
# - A second source saves money by adding capacity and by pooling risk. The pooling needs suppliers
#   that do not fail together. An order cost of its own can outweigh the saving.
#
# ## Further reading
#
# - Erdem, Fadiloglu and Özekici (2006), "An EOQ model with multiple suppliers and random capacity",
#   is the source for this model. We have read its abstract, which gives the rule of equal expected
#   shortfalls, and says that the article goes on to uniform and exponential capacities.
# - Wang and Gerchak (1996), "Continuous review inventory control when capacity is variable", treats
#   one supplier. We know it through the paper's literature review (§2).

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# Where the answer is a number, give at least three significant digits.
#
# ### Exercise 18.1: a split by hand
#
# Two capacities are independent and uniform, on $[0, 900]$ and on $[0, 400]$. The best order from
# the first supplier is 180 units. What is the best order from the second? *Hint: for a capacity
# uniform on $[0, c]$ and $Q \le c$, the mean delivery is $Q - Q^2/(2c)$.*

# %% tags=["exercise"]
answer = None
run.check("18.1", answer)

# %% [markdown] tags=["solution"]
# **Solution.** The expected shortfall is $Q^2/(2c)$, which is 18 for the first supplier. For the
# second it is 18 when $Q = 120$. So uniform suppliers share an order in proportion to the *square
# roots* of their capacities, as long as neither order is above its $c$.

# %% tags=["solution"]
answer = 180 * np.sqrt(400 / 900)
print(f"{answer:.0f} units")
run.check("18.1", answer)

# %% [markdown] tags=["exercise"]
# ### Exercise 18.2: many suppliers
#
# Each of $n$ independent suppliers sends everything with probability $p$, and otherwise nothing.
# The buyer asks each for $Q$, and pays one order cost. Write the cost rate, from the function's own
# arguments. The example by hand gives you two values to try it on.


# %% tags=["exercise"]
def pooled_cost(Q, n, p, lam, A, h): ...


run.check("18.2", pooled_cost)

# %% [markdown] tags=["solution"]
# **Solution.** One supplier's delivery has mean $pQ$ and variance $p(1 - p)Q^2$. Both add up over
# independent suppliers. For a given mean delivery the variance falls as $1/n$, so many unreliable
# suppliers come close to one reliable one.


# %% tags=["solution"]
def pooled_cost(Q, n, p, lam, A, h):
    mean, variance = n * p * Q, n * p * (1 - p) * Q**2
    return (2 * A * lam + h * (variance + mean**2)) / (2 * mean)


print(pooled_cost(400, 1, 0.5, 200, 100, 1), pooled_cost(200, 2, 0.5, 200, 100, 1))
run.check("18.2", pooled_cost)

# %% [markdown] tags=["exercise"]
# ### Exercise 18.3: a reliable second source
#
# The second supplier always delivers in full, and the first still has an exponential capacity. What
# should the first be asked for: `"nothing"`, `"half"` of the order, or its `"mean capacity"`?

# %% tags=["exercise"]
answer = None
run.check("18.3", answer)

# %% [markdown] tags=["solution"]
# **Solution.** Nothing. The reliable supplier's expected shortfall is zero, and an exponential
# capacity matches that only for an order of zero. Any order from the first supplier would add
# variation and nothing else. It would take a lower price to earn that supplier a share.

# %% tags=["solution"]
run.check("18.3", "nothing")
