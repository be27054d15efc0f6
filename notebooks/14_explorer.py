# %% [markdown]
# # 14. The explorer
#
# Pick a model, move the sliders, and watch the best policy follow. The numbers are a hospital's,
# made up for the purpose, and the unit of time is the day. Run all cells, then use the controls
# under [Try it](#Try-it).
#
# **You need** the words of [the setting](02_setting.ipynb), and a running Jupyter for the sliders.
#
# **You will be able to** predict which way the best policy moves when one input changes.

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
import io
import warnings

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image

from swabkit import Problem, evaluate, from_moments, models, simulate, solve
from swablab.notebook import start
from swablab.paper.drawing import draw_stock, label

run = start("14_explorer", globals())
opening = {
    name.removeprefix("explorer_"): value
    for name, value in run.parameters.items()
    if name.startswith("explorer_")
}
opening |= {"model": 4, "method": "paper", "demand_family": "gamma", "capacity_family": "uniform"}

# %% [markdown]
# ## From settings to a picture
#
# A few short functions do the work. The first turns the settings into a `Problem`. Days are
# independent, so the standard deviation of lead-time demand grows as $\sqrt{\tau}$.


# %%
def build(s):
    """The problem, and the distribution of a day's demand (None if constant)."""
    rate, days, mean = s["demand_rate"], s["lead_time"], s["capacity_mean"]
    given = {name: s[name] for name in ("demand_rate", "order_cost", "holding_cost", "lead_time")}
    daily = None
    if s["model"] in (2, 4):
        given["capacity"] = from_moments(s["capacity_family"], mean, s["capacity_variation"] * mean)
    if s["model"] in (3, 4):
        sd = s["demand_variation"] * rate
        daily = from_moments(s["demand_family"], rate, sd)
        given["lead_time_demand"] = from_moments(s["demand_family"], rate * days, sd * days**0.5)
        given["backorder_cost"] = s["backorder_cost"]
    return Problem(**given, horizon=120), daily


# %%
def draw(problem, daily, policy):
    """The cost curve and one sample path, as a PNG picture."""
    q, r = policy.order_quantity, policy.reorder_point
    sizes = np.linspace(0.4 * policy.expected_delivery, 2 * q, 150)
    opening_stock = r + policy.expected_delivery
    options = {"paths": 1, "step": 1, "keep_paths": True, "rng": seed}
    path = simulate(problem, policy, demand=daily, initial_stock=opening_stock, **options)
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), width_ratios=[2, 3])
    left.plot(sizes, evaluate(problem, sizes, r, policy.method).cost)
    left.plot(q, policy.cost, "ko")
    draw_stock(right, path, "stock")
    right.axhline(r, color="0.3", linestyle=":", label="reorder point")
    right.margins(y=0.2)
    right.legend(loc="upper center", ncols=3)
    label(left, "Order $Q$ (units)", "Cost (dollars)", f"Cost of {problem.horizon:g} days")
    label(right, "Day", "Stock (units)", "One possible path")
    figure.savefig(picture := io.BytesIO(), dpi=80)
    plt.close(figure)
    return picture.getvalue()


# %%
def view(settings):
    """Lines of text and a picture of the best policy; or the reason why there is none."""
    lines, picture = [], b""
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as notes:
        try:
            problem, daily = build(settings)
            policy = solve(problem, settings["method"])
            if not policy.holds_no_stock:
                q, r = policy.order_quantity, policy.reorder_point
                lines.append(f"Order {q:,.0f} units at a reorder point of {r:,.0f}.")
                lines.append(f"Cost {policy.cost:,.0f} dollars, fill rate {policy.fill_rate:.2%}.")
                if settings == opening:  # the parameters' own case, which a sweep reports
                    run.record(order_quantity=q, reorder_point=r)
                    run.record(cost=policy.cost, fill_rate=policy.fill_rate)
                if policy.above_capacity:
                    lines.append("That is more than the supplier can ever send: take all there is.")
                picture = draw(problem, daily, policy)
        except ValueError as reason:
            lines.append(f"No policy: {reason}")
    return [*lines, *(f"Note: {note.message}" for note in notes)], picture


def explore(**changes):
    lines, picture = view(opening | changes)
    print(*lines, sep="\n")
    return Image(picture) if picture else None


# %% [markdown]
# This is the opening view. It stands in for the controls if you are reading without Jupyter.

# %%
explore()

# %% [markdown]
# Some settings have no solution, and then the explorer says why.

# %%
explore(backorder_cost=explorer_backorder_cost / 50)

# %% [markdown]
# ## Try it

# %%
families = ["uniform", "normal", "exponential", "gamma", "lognormal"]
kinds = ["1: nothing random", "2: random capacity", "3: random demand", "4: both random"]
choices = {
    "model": [(kind, number) for number, kind in enumerate(kinds, 1)],
    "method": ["paper", "exact"],
    "demand_family": families,
    "capacity_family": families,
}


def control(name, value):
    look = {"description": name.replace("_", " "), "style": {"description_width": "9.5em"}}
    look["layout"] = {"width": "27em"}
    if name in choices:
        return ipywidgets.Dropdown(options=choices[name], value=value, **look)
    look |= {"value": value, "continuous_update": False, "readout_format": ",.3r"}
    if name.endswith("variation") or name == "lead_time":
        return ipywidgets.FloatSlider(max=max(3 * value, 1), step=max(value, 0.5) / 10, **look)
    middle = np.log10(value)
    return ipywidgets.FloatLogSlider(min=middle - 2, max=middle + 1, step=0.05, **look)


# %% tags=["nbval-ignore-output"]
controls = {name: control(name, opening[name]) for name in choices | opening}
panel = ipywidgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
text, image = ipywidgets.HTML(), ipywidgets.Image(layout={"max_width": "880px"})


def update(change=None):
    lines, image.value = view({name: widget.value for name, widget in controls.items()})
    text.value = "<br>".join(lines)
    image.layout.visibility = "visible" if image.value else "hidden"


for widget in controls.values():
    widget.observe(update, "value")
update()
ipywidgets.VBox([panel, text, image])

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
# bring the same. The stated order is the root of $G$. It rises because $K^* = ThQ^*$, and small
# deliveries make the cost high.

# %% tags=["solution"]
explore(model=2, capacity_mean=explorer_capacity_mean / 3)

# %% [markdown] tags=["exercise"]
# ### Exercise 14.2: same mean, same variance, same policy?
#
# In Model 3 with a high backorder cost, switch the demand family and leave the sliders alone. Which
# family asks for the highest reorder point, and why? What would you want to know before trusting
# any of them? Check the family's name, for ten times the opening backorder cost.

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
for family in families:
    changes = {"model": 3, "demand_family": family, "backorder_cost": 10 * explorer_backorder_cost}
    points[family] = models.model_3(build(opening | changes)[0]).reorder_point
    print(f"{family:12} R = {points[family]:,.0f}")
run.check("14.2", max(points, key=points.get))
