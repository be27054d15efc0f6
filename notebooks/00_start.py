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
# You need not have read it. You do need calculus, a first course in probability and a little
# Python. Each model is first worked by hand for a small clinic. We then write it in a few lines of
# NumPy and SciPy, check it against the `swabkit` package, and apply it to the paper's numbers.
# Each notebook runs on its own, and keeps its inputs in its first code cell, ready to be changed.
#
# If you have the paper beside you, [the index](24_index.ipynb) takes each of its sections, equations,
# results, tables and figures to its place here.
#
# ## A first taste
#
# The inputs below describe a year of testing in the United States. We compare a reliable supplier
# with one whose capacity for each order is anything from zero to a limit.

# %% tags=["parameters"]
demand_rate = 1_000_000.0  # λ, units a day
order_cost = 50_000.0  # A, dollars an order
holding_cost_per_year = 0.01  # dollars to keep one unit for a year; h is this over 365
horizon = 365.0  # T, days
tight_capacity_mean = 40_000_000.0  # units an order, from a supplier who often falls short
output_dir = ""  # folder for tables and figures; empty writes nothing

# %%
from dataclasses import replace

from scipy import stats

from swabkit import Problem, solve
from swablab.notebook import start

run = start("00_start", globals())

# %%
problem = Problem(
    demand_rate=demand_rate,
    order_cost=order_cost,
    holding_cost=holding_cost_per_year / 365,
    horizon=horizon,
)
reliable = solve(problem)
unreliable = solve(replace(problem, capacity=stats.uniform(0, 2 * tight_capacity_mean)))

for name, policy in ("Reliable", reliable), ("Unreliable", unreliable):
    print(f"{name} supplier: order {policy.order_quantity:,.0f} swabs at a time.")
    print(f"  Over the horizon, ordering and holding stock cost {policy.cost:,.0f} dollars.")
if reliable.cycles < 1:
    print("The horizon is too short for these formulas: one full order would outlast it.")
    print("Notebook 11 finds the best plan for a horizon that ends.")

# %% tags=["bookkeeping"]
run.record(
    reliable_order_quantity=reliable.order_quantity,
    reliable_cost=reliable.cost,
    unreliable_order_quantity=unreliable.order_quantity,
    unreliable_cost=unreliable.cost,
)

# %% [markdown]
# The buyer asks for *more* from the supplier who may deliver less, and still pays more for ordering
# and holding stock. With constant demand and in the long run, the best order from an unreliable
# supplier is never the smaller of the two. [Notebook 4](04_random_capacity.ipynb) explains why, and
# [notebook 9](09_claims.ipynb) shows that with random demand the best order can fall.
#
# ## Where to go
#
# | If you want to | Read |
# |---|---|
# | learn the theory | [2](02_setting.ipynb) to [7](07_numerical_study.ipynb) in order, then [10](10_exact_cost.ipynb) |
# | get a feel for it first | [14, the explorer](14_explorer.ipynb) |
# | check the paper's numbers and claims | [8, the ledger](08_ledger.ipynb) and [9, the claims](09_claims.ipynb) |
# | see demand and capacity change over time | [15, periodic review](15_periodic_review.ipynb), then [16](16_pandemic_waves.ipynb) |
# | meet the neighbouring models | [17, random yield](17_random_yield.ipynb), [18, two suppliers](18_two_suppliers.ipynb) and [19, lost sales](19_lost_sales.ipynb) |
# | follow a disruption from start to end | [20, reactive planning](20_reactive_planning.ipynb) and [22, outages](22_outages.ipynb) |
# | test the paper's supplier on your own record | [21, which supplier](21_which_supplier.ipynb) |
# | plan from your own data | [12, planning](12_planning.ipynb), then [13](13_pandemic_replay.ipynb) to see how far to trust it |
# | teach it | the exercises that close each notebook; `swabkit notebooks DIR --student` makes a copy without the solutions |
#
# ## Contents
#
# | Notebook | In the paper | Makes |
# |---|---|---|
# | [1. Why testing matters](01_why_testing.ipynb) | §1 | Figure 1 |
# | [2. The setting and the literature](02_setting.ipynb) | §3 and §2 | the symbols, the assumptions and three kinds of supplier |
# | [3. Model 1: constant demand, ample capacity](03_economic_order_quantity.ipynb) | §4.1 | the economic order quantity |
# | [4. Model 2: constant demand, random capacity](04_random_capacity.ipynb) | §4.2, Example 1 | Table 1, Figure 2 |
# | [5. Model 3: random demand, ample capacity](05_random_demand.ipynb) | §5.1 | Figure 3 |
# | [6. Model 4: random demand, random capacity](06_random_demand_and_capacity.ipynb) | §5.2, Example 2 | Table 2, Figure 4 |
# | [7. The numerical study](07_numerical_study.ipynb) | §6 | Tables 3 to 6, Figure 5 |
# | [8. The ledger](08_ledger.ipynb) | every table | a verdict on each printed number |
# | [9. The claims](09_claims.ipynb) | every lemma and guideline | a verdict on each claim |
# | [10. When is the paper's policy good enough?](10_exact_cost.ipynb) | beyond it | the exact cost, service targets |
# | [11. What changes when the horizon ends?](11_true_horizon.ipynb) | beyond it | the best orders near the end |
# | [12. Planning from your own data](12_planning.ipynb) | beyond it | a policy from a spreadsheet |
# | [13. Replaying the pandemic](13_pandemic_replay.ipynb) | beyond it | a test on real demand |
# | [14. The explorer](14_explorer.ipynb) | all four models | sliders to play with |
# | [15. Periodic review](15_periodic_review.ipynb) | beyond it | the best policy with one order a period |
# | [16. A pandemic's waves](16_pandemic_waves.ipynb) | its open problem | what a steady model loses when the means move |
# | [17. Random yield, and shortfalls that show late](17_random_yield.ipynb) | beyond it | when inflating an order helps |
# | [18. Two suppliers](18_two_suppliers.ipynb) | beyond it | how to split an order |
# | [19. Lost sales](19_lost_sales.ipynb) | beyond it | Q and R when unmet demand is lost |
# | [20. Reactive planning](20_reactive_planning.ipynb) | §6 | what reacting, foresight and learning save |
# | [21. Which supplier do you have?](21_which_supplier.ipynb) | its main assumption | a test on your own deliveries |
# | [22. Outages and the long run](22_outages.ipynb) | beyond it | the long-run (s, S) policy, and the price of outages that last |
# | [23. Conclusions](23_conclusions.ipynb) | §7 | every result with its condition, and what is still open |
# | [24. Index of the paper](24_index.ipynb) | every numbered item | its place, its function and our verdict |
#
# ## How we treat the paper
#
# The paper's method is sound, though some of its statements need a condition that it leaves out.
# Some of its printed numbers do not follow from its stated inputs. Most of those fit other inputs,
# another formula, a coarser search, a change of scale or a misplaced entry, and a few we cannot
# explain. We always compute from the equations, show the printed value alongside, and say what we
# infer about the difference. `swabkit reproduce` reruns the whole book and checks it against the
# results shown here.
#
# We worked from the paper's text and captions, without its pictures or its appendix of proofs. So
# our Figures 1 to 5 follow what the text says of them, and may look different from the printed
# ones. The proofs here are our own. An equation with a number, such as (5), is the paper's equation
# of that number, in our notation. An equation with a letter, such as (A), is labelled by us, and
# the letters start again in each notebook.

# %% [markdown]
# ## Bibliography
#
# A ‡ marks a work that we know only through the paper's account of it and its reference list. We
# checked the other entries, and the sections that we cite, against abstracts, contents lists and
# other authors' citations, and not against the full text.
#
# - Berk, E., and Arreola-Risa, A. (1994). Note on "Future supply uncertainty in EOQ models". *Naval
#   Research Logistics* 41(1), 129–132.
# - Bertsekas, D. P. (2017). *Dynamic Programming and Optimal Control*, Vol. I, 4th ed. Athena
#   Scientific.
# - Bijvank, M., and Vis, I. F. A. (2011). Lost-sales inventory theory: a review. *European Journal
#   of Operational Research* 215(1), 1–13.
# - Chen, W., Shi, C., and Duenyas, I. (2020). Optimal learning algorithms for stochastic inventory
#   systems with random capacities. *Production and Operations Management*, 1624–1649.
# - Ciarallo, F. W., Akella, R., and Morton, T. E. (1994). A periodic review, production planning
#   model with uncertain capacity and uncertain demand: optimality of extended myopic policies.
#   *Management Science*.
# - Craven, M., Liu, L., Mysore, M., and Wilson, M. (2020). COVID-19: implications for business.
#   McKinsey & Company. ‡
# - Dinkelbach, W. (1967). On nonlinear fractional programming. *Management Science* 13(7), 492–498.
# - Eftekhar, M., and Webster, S. (2020). Inventory policies for disaster relief operations: a mix
#   of reactive and proactive alternatives. SSRN 3694817. ‡
# - Erdem, A. S., Fadiloglu, M. M., and Özekici, S. (2006). An EOQ model with multiple suppliers and
#   random capacity. *Naval Research Logistics* 53(1), 101–114.
# - Federgruen, A., and Zheng, Y.-S. (1992). An efficient algorithm for computing an optimal (r, Q)
#   policy in continuous review stochastic inventory systems. *Operations Research* 40(4), 808–813.
# - Federgruen, A., and Zipkin, P. (1986). An inventory model with limited production capacity and
#   uncertain demands, I and II. *Mathematics of Operations Research* 11(2).
# - Gerchak, Y. (1992). Order point/order quantity models with random yield. *International Journal
#   of Production Economics* 26(1–3), 297–298. ‡
# - Gneiting, T., and Raftery, A. E. (2007). Strictly proper scoring rules, prediction, and
#   estimation. *Journal of the American Statistical Association* 102(477), 359–378.
# - Hadley, G., and Whitin, T. M. (1963). *Analysis of Inventory Systems*. Prentice-Hall.
# - Hariga, M., and Haouari, M. (1999). An EOQ lot sizing model with random supplier capacity.
#   *International Journal of Production Economics* 58(1), 39–47. ‡
# - Harris, F. W. (1913). How many parts to make at once. *Factory, The Magazine of Management*
#   10(2), 135–136, 152. Reprinted (1990) in *Operations Research* 38(6), 947–950.
# - Hasell, J., Mathieu, E., Beltekian, D., and others (2020). A cross-country database of COVID-19
#   testing. *Scientific Data* 7, 345.
# - Hyndman, R. J., and Athanasopoulos, G. (2021). *Forecasting: Principles and Practice*, 3rd ed.
#   OTexts.
# - Iida, T. (2002). A non-stationary periodic review production–inventory model with uncertain
#   production capacity and uncertain demand. *European Journal of Operational Research* 140(3),
#   670–683. ‡
# - Johansen, S. G., and Thorstenson, A. (2004). The (r, q) policy for the lost-sales inventory
#   system when more than one order may be outstanding. Working paper L-2004-03, Aarhus School of
#   Business.
# - Kaplan, E. L., and Meier, P. (1958). Nonparametric estimation from incomplete observations.
#   *Journal of the American Statistical Association* 53(282), 457–481.
# - Moon, I., Ha, B. H., and Kim, J. (2012). Inventory systems with variable capacity. *European
#   Journal of Industrial Engineering* 6(1), 68–86. ‡
# - Nahmias, S., and Olsen, T. L. (2015). *Production and Operations Analysis*, 7th ed. Waveland
#   Press.
# - Parlar, M., and Berkin, D. (1991). Future supply uncertainty in EOQ models. *Naval Research
#   Logistics* 38(1), 107–121.
# - Ross, S. M. (2019). *Introduction to Probability Models*, 12th ed. Academic Press. The chapter
#   number that we give is that of the 11th edition.
# - Rothschild, M., and Stiglitz, J. E. (1970). Increasing risk: I. A definition. *Journal of
#   Economic Theory* 2(3), 225–243.
# - Sandve, G. K., Nekrutenko, A., Taylor, J., and Hovig, E. (2013). Ten simple rules for
#   reproducible computational research. *PLoS Computational Biology* 9(10), e1003285.
# - Sargent, T. J., and Stachurski, J. Inventory Dynamics. In *Intermediate Quantitative Economics
#   with Python*. QuantEcon.
# - Scarf, H. (1960). The optimality of (S, s) policies in the dynamic inventory problem. In
#   *Mathematical Methods in the Social Sciences*, 196–202. Stanford University Press.
# - Schwarz, L. B. (1972). Economic order quantities for products with finite demand horizons.
#   *AIIE Transactions* 4(3), 234–237. ‡
# - Shaoxiang, C., and Lambrecht, M. (1996). X-Y band and modified (s, S) policy. *Operations
#   Research* 44(6), 1013–1019.
# - Silver, E. A. (1976). Establishing the order quantity when the amount received is uncertain.
#   *INFOR*. ‡
# - Snyder, L. V., Atan, Z., Peng, P., and others (2016). OR/MS models for supply chain disruptions:
#   a review. *IIE Transactions* 48(2), 89–109.
# - Snyder, L. V., and Shen, Z.-J. M. (2019). *Fundamentals of Supply Chain Theory*, 2nd ed. Wiley.
# - Song, J.-S., and Zipkin, P. (1993). Inventory control in a fluctuating demand environment.
#   *Operations Research* 41(2), 351–370.
# - Teunter, R. H., Babai, M. Z., and Syntetos, A. A. (2026). Deriving near-optimality conditions
#   using approximation procedures for an inventory control system with lost sales. *International
#   Journal of Production Economics*, 110015.
# - Wagner, H. M., and Whitin, T. M. (1958). Dynamic version of the economic lot size model.
#   *Management Science* 5(1), 89–96.
# - Wang, C. H. (2010). Some remarks on an optimal order quantity and reorder point when supply and
#   demand are uncertain. *Computers & Industrial Engineering* 58(4), 809–813. ‡
# - Wang, Y., and Gerchak, Y. (1996). Continuous review inventory control when capacity is
#   variable. *International Journal of Production Economics* 45(1–3), 381–388. ‡
# - Yano, C. A., and Lee, H. L. (1995). Lot sizing with random yields: a review. *Operations
#   Research* 43(2), 311–334. ‡
# - Zheng, Y.-S. (1992). On properties of stochastic inventory systems. *Management Science* 38(1),
#   87–103.
# - Zheng, Y.-S., and Federgruen, A. (1991). Finding optimal (s, S) policies is about as simple as
#   evaluating a single policy. *Operations Research* 39(4), 654–665.
# - Zipkin, P. H. (2000). *Foundations of Inventory Management*. Irwin/McGraw-Hill.
