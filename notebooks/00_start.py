# %% [markdown]
# # Ordering from a supplier who may fall short
#
# In 2020, countries that wanted to test for COVID-19 could not get enough swabs. They placed orders,
# and received part of them. How much should such a buyer order, and when?
#
# These notebooks are an independent companion to the paper that asks this:
#
# > M. E. Arbabian and H. Rikhtehgar Berenji, "Inventory systems with uncertain supplier capacity: an
# > application to covid-19 testing", *Operations Management Research* (2022),
# > [doi:10.1007/s12063-022-00308-1](https://doi.org/10.1007/s12063-022-00308-1).
#
# You need not have read it. You do need a little calculus and probability. Each notebook runs on its
# own, and keeps its inputs in its first code cell, ready to be changed.
#
# ## A first taste
#
# Here is the United States' year of testing, with a reliable supplier and with one whose capacity
# for each order is anything from zero to a limit.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from scipy import stats

from swabkit import Problem, solve
from swabkit.notebook import start

run = start("00_start", globals())

# %%
suppliers = {"Reliable": None, "Unreliable": stats.uniform(0, 2 * tight_capacity_mean)}
for name, capacity in suppliers.items():
    problem = Problem(
        demand_rate=demand_rate,
        order_cost=order_cost,
        holding_cost=holding_cost_per_year / 365,
        horizon=horizon,
        capacity=capacity,
    )
    policy = solve(problem)
    run.record(**{name.lower(): [policy.order_quantity, policy.cost]})
    print(f"{name}: order {policy.order_quantity:,.0f} at a time, for {policy.cost:,.0f} dollars.")

# %% [markdown]
# The buyer should ask for *more* from the supplier who delivers less, and still pays more. The book
# explains why, and when that rule fails.
#
# ## Where to go
#
# | If you want to | Read |
# |---|---|
# | learn the theory | [2](02_setting.ipynb) to [7](07_numerical_study.ipynb) in order, then [10](10_exact_cost.ipynb) |
# | get a feel for it first | [14, the explorer](14_explorer.ipynb) |
# | check the paper's numbers and claims | [8, the ledger](08_ledger.ipynb) and [9, the claims](09_claims.ipynb) |
# | plan from your own data | [12, planning](12_planning.ipynb), then [13](13_pandemic_replay.ipynb) to see how far to trust it |
# | teach it | the exercises that close each notebook; `swabkit notebooks DIR --student` makes a copy without the solutions |
#
# ## Contents
#
# | Notebook | In the paper | Makes |
# |---|---|---|
# | [1. Why testing matters](01_why_testing.ipynb) † | §1 | Figure 1 |
# | [2. The setting and its notation](02_setting.ipynb) | §3 | |
# | [3. Model 1: constant demand, ample capacity](03_economic_order_quantity.ipynb) | §4.1 | |
# | [4. Model 2: constant demand, random capacity](04_random_capacity.ipynb) | §4.2, Example 1 | Table 1, Figure 2 |
# | [5. Model 3: random demand, ample capacity](05_random_demand.ipynb) | §5.1 | Figure 3 |
# | [6. Model 4: random demand, random capacity](06_random_demand_and_capacity.ipynb) | §5.2, Example 2 | Table 2, Figure 4 |
# | [7. The numerical study](07_numerical_study.ipynb) | §6 | Tables 3 to 6, Figure 5 |
# | [8. The ledger](08_ledger.ipynb) | every table | a verdict on each printed number |
# | [9. The claims](09_claims.ipynb) | every lemma and guideline | a verdict on each claim |
# | [10. When is the paper's policy good enough?](10_exact_cost.ipynb) | beyond it | the exact cost, service targets |
# | [11. What changes when the horizon ends?](11_true_horizon.ipynb) | beyond it | the best orders near the end |
# | [12. Planning from your own data](12_planning.ipynb) | beyond it | a policy from a spreadsheet |
# | [13. Replaying the pandemic](13_pandemic_replay.ipynb) † | beyond it | a test on real demand |
# | [14. The explorer](14_explorer.ipynb) | all four models | sliders to play with |
#
# † Needs a public data file to rerun. `swabkit reproduce --download` fetches it once.
#
# Some of the paper's printed numbers do not follow from its stated inputs. We always compute from the
# equations, show the printed value alongside, and say why the two differ. `swabkit reproduce` reruns
# the whole book and checks it against the results shown here.
