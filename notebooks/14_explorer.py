# %% [markdown]
# # 14. The explorer
#
# A hospital's supplier shrinks. Should the hospital ask for less, since less will come, or for
# more? **Can you say which way the best policy moves, before you solve anything?**
#
# Here you can test yourself. Run all the cells, and go to [Try it](#Try-it). There you predict what
# a change will do, and then move a slider to see. The answers and their reasons follow it.
#
# **You need** the words of [the setting](02_setting.ipynb), and a running Jupyter for the sliders.
# The questions on each model are easier after its notebook.
#
# **You will be able to** predict which way the order quantity and the reorder point move when one
# input changes, and say why.

# %% tags=["parameters"]
explorer_demand_rate = 100.0  # λ, units a day
explorer_order_cost = 200.0  # A, dollars an order
explorer_holding_cost = 0.02  # h, dollars a unit a day
explorer_backorder_cost = 5.0  # π, dollars for each unit backordered
explorer_lead_time = 5.0  # τ, days
explorer_demand_variation = 0.5  # a day's standard deviation over its mean
explorer_capacity_mean = 1200.0  # units an order
explorer_capacity_variation = 0.5  # standard deviation over mean
seed = 14
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
import warnings
from contextlib import suppress

import ipywidgets
import pandas as pd

from swabkit import Problem, from_moments, models, solve
from swablab.notebook import start
from swablab.paper.explorer import Explorer

run = start("14_explorer", globals())

# %% [markdown]
# ## The hospital
#
# The hospital orders $Q$ units whenever its inventory position falls to the reorder point $R$. The
# paper's four models differ in what is random.
#
# | | Ample capacity | Random capacity |
# |---|---|---|
# | **Constant demand** | [Model 1](03_economic_order_quantity.ipynb) | [Model 2](04_random_capacity.ipynb) |
# | **Random demand** | [Model 3](05_random_demand.ipynb) | [Model 4](06_random_demand_and_capacity.ipynb) |
#
# These are the *opening settings*, with one control for each. The numbers are made up, and the unit
# of time is the day. A *variation* is a standard deviation divided by its mean, and a *family* is a
# shape of distribution. Each family is shifted or scaled to the mean and variation that you choose.

# %%
opening = {
    "model": 4,
    "method": "paper",  # or "exact", the method of notebook 10
    "demand_family": "gamma",
    "capacity_family": "uniform",
    "demand_rate": explorer_demand_rate,
    "order_cost": explorer_order_cost,
    "holding_cost": explorer_holding_cost,
    "backorder_cost": explorer_backorder_cost,
    "lead_time": explorer_lead_time,
    "demand_variation": explorer_demand_variation,
    "capacity_mean": explorer_capacity_mean,
    "capacity_variation": explorer_capacity_variation,
}

# %% [markdown]
# We turn the settings into a `Problem`, and leave out what the chosen model does not use. Days are
# independent, so their variances add up. The standard deviation of demand over $\tau$ days is
# therefore $\sqrt{\tau}$ times that of one day.


# %%
def demand_over(days, settings):
    rate = settings["demand_rate"]
    daily_sd = settings["demand_variation"] * rate
    return from_moments(settings["demand_family"], rate * days, daily_sd * days**0.5)


def build_problem(settings):
    always = "demand_rate", "order_cost", "holding_cost", "lead_time"
    given = {name: settings[name] for name in always}
    if settings["model"] in (2, 4):
        mean = settings["capacity_mean"]
        sd = settings["capacity_variation"] * mean
        given["capacity"] = from_moments(settings["capacity_family"], mean, sd)
    if settings["model"] in (3, 4):
        given["lead_time_demand"] = demand_over(settings["lead_time"], settings)
        given["backorder_cost"] = settings["backorder_cost"]
    return Problem(**given, horizon=120)


# %% [markdown]
# ## Two pictures of a policy
#
# `Explorer` solves the problem and draws the result. This is its view of the opening settings.

# %%
explorer = Explorer(opening, build_problem, demand_over, seed)
explorer.show()

# %% [markdown]
# **On the left** is the cost of each order size, with $R$ held at its best value. Small orders are
# dear because the hospital pays the order cost so often. Large orders would be dear to hold. But
# beyond the top of the capacity (its 99.9th percentile) a larger order brings almost nothing more,
# and the curve goes flat.
#
# **On the right** is one simulated path. The stock falls with demand, and jumps at each delivery. A
# dotted stalk is the part of an order that did not come. The *fill rate* is the share of demand
# that is met at once.
#
# The paper's method has no solution if backorders are cheap enough, and then the explorer says so.

# %%
explorer.show(backorder_cost=explorer_backorder_cost / 50)

# %% [markdown]
# ## Try it
#
# Take the questions one at a time. Press **Reset**, choose the model, and note $Q$ and $R$. Then
# **write down your prediction and a reason**, and only after that move the slider. You can also click
# on a slider's number, and type a new one.
#
# | | Model | The change | Predict |
# |---|---|---|---|
# | 1 | Model 1 | Multiply the order cost by four | Does $Q$ stay the same, double, or grow fourfold? |
# | 2 | Model 1 | Double the lead time | Which of $Q$, $R$ and the cost change? |
# | 3 | Model 2 | Cut the capacity mean by a fifth | Less will come. Should the hospital ask for less, the same, or more? |
# | 4 | Model 2 | Set the capacity variation to zero | The mean is as it was. Does the cost change? Does $Q$? |
# | 5 | Model 3 | Double the demand variation | Which changes by the larger share, $Q$ or $R$? |
# | 6 | Model 3 | Multiply the order cost by four | You know what $Q$ does. Does $R$ rise, fall or stay? |
# | 7 | Model 4 | Cut the capacity mean by a fifth | Demand is no riskier than before. Does $R$ rise, fall or stay? |

# %% tags=["nbval-ignore-output"]
ipywidgets.VBox(explorer.widgets())

# %% [markdown]
# ## What happens, and why
#
# Make your predictions before you read on. The table makes each of the seven changes, and shows the
# result before and after. An order that is marked *all there is* exceeds all that the supplier can
# send, so any larger order would do as well.

# %%
questions = {  # the model, the setting, and what it is multiplied by
    1: (1, "order_cost", 4),
    2: (1, "lead_time", 2),
    3: (2, "capacity_mean", 0.8),
    4: (2, "capacity_variation", 0),
    5: (3, "demand_variation", 2),
    6: (3, "order_cost", 4),
    7: (4, "capacity_mean", 0.8),
}


def order_of(policy):
    mark = " (all there is)" if policy.above_capacity else ""
    return f"{policy.order_quantity:,.0f}{mark}"


def before_and_after(model, name, factor):
    settings = opening | {"model": model}
    changed = settings | {name: factor * settings[name]}
    try:
        before, after = solve(build_problem(settings)), solve(build_problem(changed))
    except ValueError:
        return {"model": model, "change": "no policy"}
    return {
        "model": model,
        "change": f"{name.replace('_', ' ')} × {factor}",
        "Q": f"{order_of(before)} → {order_of(after)}",
        "R": f"{before.reorder_point:,.0f} → {after.reorder_point:,.0f}",
        "cost": f"{before.cost:,.0f} → {after.cost:,.0f}",
    }


pd.DataFrame({number: before_and_after(*change) for number, change in questions.items()}).T

# %% [markdown]
# 1. **$Q$ doubles.** The EOQ is $\sqrt{2A\lambda/h}$, and the square root of four is two.
# 2. **Only $R$ changes.** With constant demand, $R = \lambda\tau$ is exactly what is used while the
#    order is on its way. The hospital orders earlier, and each delivery still comes as the shelf
#    empties.
# 3. **Ask for more.** Short deliveries mean more orders, and each pays the order cost, or *fee*. A
#    larger order takes more whenever the supplier has it, and so saves some of those fees. But if
#    the supplier shrinks so far that the old order already takes all there is, asking for more
#    gains nothing.
# 4. **Both fall,** unless the supplier was already ample. A varying capacity makes the deliveries
#    smaller on average, or less even, or both. Small deliveries add fees, and uneven ones add
#    holding cost. In Model 2 the lowest cost of $T$ days is $ThQ^*$, so the best order $Q^*$ moves
#    with it.
# 5. **Usually $R$.** The part of $R$ above $\lambda\tau$ is the *safety stock*, and it grows roughly
#    in proportion to the standard deviation. $Q$ rises too. Each cycle now ends with more backorders,
#    which act like a higher order cost.
# 6. **$R$ falls.** The hospital can run out only at the end of a cycle. Larger orders mean fewer cycles,
#    so a unit of safety stock is needed less often, while it costs as much to hold. The best stockout
#    probability in a cycle, $hQ/(\pi\lambda)$, goes up.
# 7. **$R$ rises, if the deliveries get smaller.** This is the last answer in reverse. Smaller
#    deliveries mean more cycles, and so more occasions to run out. The best stockout probability is now
#    $hE[z]/(\pi\lambda)$, where $E[z]$ is the mean delivery.
#
# One thing can upset these answers. With a large variation, a uniform, normal or exponential
# capacity reaches below zero. The solver counts that part as zero, which raises the true mean. The
# gamma and lognormal families stay above zero.

# %% tags=["bookkeeping"]
# The opening view has already shown any warning, or the reason why there is no policy.
with warnings.catch_warnings(action="ignore"), suppress(ValueError):
    opening_policy = solve(build_problem(opening))
    run.record(
        order_quantity=opening_policy.order_quantity,
        reorder_point=opening_policy.reorder_point,
        cost=opening_policy.cost,
        fill_rate=opening_policy.fill_rate,
    )

# %% [markdown]
# ## Summary
#
# - $Q$ depends on what a cycle costs. A higher order cost raises it, and so do more backorders in a
#   cycle.
# - With constant demand, a smaller or less steady supplier raises $Q$ too. With random demand it
#   usually does, but $Q$ can fall a little, because a higher $R$ leaves fewer backorders in a
#   cycle. [The claims](09_claims.ipynb) finds such cases.
# - $R$ covers the demand during the lead time. If that demand is random, $R$ also depends on the number
#   of cycles, since each one is an occasion to run out.
# - Once an order exceeds all that the supplier can send, its size no longer matters.

# %% [markdown]
# ## Further reading
#
# - Sargent and Stachurski's QuantEcon lecture "Inventory Dynamics" simulates an $(s, S)$ policy, and
#   follows the distribution of the stock through time.

# %% [markdown] tags=["exercise"]
# ## Exercises
#
# ### Exercise 14.1: when asking for more stops helping
#
# In Model 2, lower the mean capacity until the cost curve only falls and then stays flat. What
# does its flat part mean? Why does the stated order keep rising as the supplier shrinks?

# %% [markdown] tags=["solution"]
# **Solution.** Every order on the flat part exceeds all that the supplier can send, so they all
# bring the same and cost the same. The real advice is "take all there is".
#
# Of all those equal orders, the explorer states the one that solves Model 2's first-order condition.
# That order satisfies $K^* = ThQ^*$, so it rises with the cost. And the cost rises as the supplier
# shrinks, because small deliveries mean many fees.

# %% tags=["solution"]
explorer.show(model=2, capacity_mean=explorer_capacity_mean / 3)

# %% [markdown] tags=["exercise"]
# ### Exercise 14.2: same mean, same variance, same policy?
#
# In Model 3 with a high backorder cost, switch the demand family and leave the sliders alone. Which
# family asks for the highest reorder point, and why? Predict it first. What would you want to know
# before trusting any of them? Check the family's name, for ten times the opening backorder cost.

# %% tags=["exercise"]
answer = None
run.check("14.2", answer)

# %% [markdown] tags=["solution"]
# **Solution.** $R$ is a far quantile, so it depends on the tail, which the mean and variance do not
# fix. A uniform distribution has no tail at all, while the lognormal and exponential have long
# ones. Before choosing, check how often demand over a lead time was far above its mean in your own
# data, as [planning](12_planning.ipynb) does.

# %% tags=["solution"]
points = {}
for family in "uniform", "normal", "exponential", "gamma", "lognormal":
    changes = {"model": 3, "demand_family": family, "backorder_cost": 10 * explorer_backorder_cost}
    points[family] = models.model_3(build_problem(opening | changes)).reorder_point
    print(f"{family:12} R = {points[family]:,.0f}")
run.check("14.2", max(points, key=points.get))
