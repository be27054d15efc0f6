# %% [markdown]
# # 24. Index of the paper
#
# **Where is Eq. (13), or Lemma 3, or Table 4, and does it hold?** Each row below is one item of the
# paper. Its name links to the place where a notebook shows it. The row also gives the function that
# computes it, if there is one, and our verdict.
#
# Go to the [sections](#Sections), the [equations](#Equations), the
# [lemmas, propositions, corollaries and algorithms](#Lemmas,-propositions,-corollaries-and-algorithms),
# the [observation and the assumption](#The-observation-and-the-assumption), the
# [guidelines](#Guidelines), the [examples](#Examples), the [tables](#Tables) or the
# [figures](#Figures). Notebook 2 explains [the symbols](02_setting.ipynb#The-symbols).
#
# There is nothing to compute here. To try a function, run these two cells, and then ask for its
# description with, say, `help(models.model_4)`.

# %% tags=["parameters"]
output_dir = ""  # folder for tables and figures; this notebook writes none

# %%
from swabkit import Policy, Problem, models
from swablab import paper
from swablab.notebook import start

run = start("24_index", globals())

# %% [markdown]
# ## Sections
#
# | Section | Subject | Function | Verdict |
# |:--|:--|:--|:--|
# | [§1](01_why_testing.ipynb) | Why swabs ran short | – | We test each of its [three contributions](01_why_testing.ipynb#The-paper's-three-contributions). |
# | [§2](02_setting.ipynb#The-literature-(Section-2)) | Earlier work | – | We know [some of these works](00_start.ipynb#Bibliography) only through the paper. |
# | [§3](02_setting.ipynb) | The setting and the symbols | `Problem` | Its capacity [limits each order](23_conclusions.ipynb#What-we-found), and not the rate of supply. |
# | [§4](03_economic_order_quantity.ipynb#One-cycle,-by-hand) | Constant demand | – | The lead time has no effect on the cost, as the paper says. |
# | [§4.1](03_economic_order_quantity.ipynb) | Model 1 (Benchmark 1): ample capacity | `models.model_1` | See Lemma 1 and Proposition 1. |
# | [§4.2](04_random_capacity.ipynb) | Model 2: random capacity | `models.model_2` | See Lemma 2 and Proposition 2. Its cost is a long-run rate, and [a horizon that ends](11_true_horizon.ipynb) can call for other orders. |
# | [§5](05_random_demand.ipynb#One-cycle-with-random-demand-(Section-5)) | Random demand | – | Its cost is an approximation to [the exact cost](10_exact_cost.ipynb). |
# | [§5.1](05_random_demand.ipynb) | Model 3 (Benchmark 2): ample capacity | `models.model_3` | See Lemma 3 and Proposition 3. |
# | [§5.2](06_random_demand_and_capacity.ipynb) | Model 4: random capacity | `models.model_4` | See Assumption 1 and Proposition 4. |
# | [§6](07_numerical_study.ipynb) | The numerical study | `paper.Study` | We rerun it with [a whole year's demand](07_numerical_study.ipynb#Which-lead-time?-A-whole-year,-or-two-days) as lead-time demand, although it states a lead time of two days. |
# | [§6.1](07_numerical_study.ipynb#Changes-in-the-supplier's-capacity-(Section-6.1)) | Changes in capacity | – | See Guidelines 1 and 2. |
# | [§6.2](07_numerical_study.ipynb#Disruptions-of-the-supply-chain-(Section-6.2)) | Disruptions | – | See Guidelines 3 and 4. |
# | [§7](23_conclusions.ipynb) | Conclusions | `paper.verdicts` | Its advice to order more in a disruption is safe only when demand is constant. |

# %% [markdown]
# ## Equations
#
# The notebooks show each equation with the paper's number, in our notation. The functions leave out
# the cost of the purchases, which no policy changes.
#
# | Equation | What it gives | Function | Verdict |
# |:--|:--|:--|:--|
# | [Eq. (1)](03_economic_order_quantity.ipynb#Equal-orders-are-best-(Lemma-1)) | Model 1's cost, for cycles of any length | – | We derive it. |
# | [Eq. (2)](03_economic_order_quantity.ipynb#Equal-orders-are-best-(Lemma-1)) | The same, for equal cycles | – | We derive it. |
# | [Eq. (3)](04_random_capacity.ipynb#The-cost-of-an-order-size) | Model 2's cost, in Q and N | – | We derive it. |
# | [Eq. (4)](04_random_capacity.ipynb#The-cost-of-an-order-size) | The number of cycles N | `Policy.cycles` | It balances supply and demand on average. |
# | [Eq. (5)](04_random_capacity.ipynb#The-cost-of-an-order-size) | Model 2's cost K(Q) | `models.total_cost` | It is a long-run rate, times the horizon. |
# | [Eq. (6)](04_random_capacity.ipynb#The-best-order-size-(Proposition-2)) | The best Q, as the root of G | `models.g_function` | See Proposition 2. |
# | [Eq. (7)](05_random_demand.ipynb#The-cost-of-unequal-cycles) | The orders add up to the expected demand | – | It is a constraint of the model. |
# | [Eq. (8)](05_random_demand.ipynb#Figure-3:-the-paper's-route-to-the-holding-cost) | The area under one cycle's stock | – | It takes a cycle to last Qᵢ/λ, which is so if the reorder points are equal. |
# | [Eq. (9)](05_random_demand.ipynb#The-cost-of-unequal-cycles) | Model 3's cost, for unequal cycles | – | With two or more cycles, it is unbounded below if π < hT/2. |
# | [Eq. (10)](05_random_demand.ipynb#One-policy-for-every-cycle-(Lemma-3)) | Eq. (7) for equal cycles | `Policy.cycles` | We derive it. |
# | [Eq. (11)](05_random_demand.ipynb#One-policy-for-every-cycle-(Lemma-3)) | Eq. (9) for equal cycles | `models.total_cost` | Our copy of the paper has Q² for QR in one term. No result is affected. |
# | [Eq. (12)](05_random_demand.ipynb#Two-first-order-conditions-(Proposition-3)) | Model 3's best Q and R | `models.model_3` | See Proposition 3. |
# | [Eq. (13)](06_random_demand_and_capacity.ipynb#The-cost-of-a-policy) | The number of cycles N | `Policy.cycles` | It balances supply and demand on average. |
# | [Eq. (14)](06_random_demand_and_capacity.ipynb#Both-conditions-at-once-(Proposition-4)) | The best Q for a given R, as the root of M | `models.m_function` | See Proposition 4. |

# %% [markdown]
# ## Lemmas, propositions, corollaries and algorithms
#
# We **proved** a statement, or only **checked** it on examples, or **refuted** it. That word links to
# our argument. A result that says several things has a row for each. The two refuted statements do no
# harm, because the method needs only that the cost is unimodal.
#
# | Result | What it says | Function | Verdict |
# |:--|:--|:--|:--|
# | [Lemma 1](03_economic_order_quantity.ipynb#Equal-orders-are-best-(Lemma-1)) | Cycles of equal length are cheapest | – | [Proved](03_economic_order_quantity.ipynb#Equal-orders-are-best-(Lemma-1)). |
# | [Proposition 1](03_economic_order_quantity.ipynb#The-best-order-size-(Proposition-1)) | The economic order quantity is cheapest | `models.model_1` | [Proved](03_economic_order_quantity.ipynb#The-best-order-size-(Proposition-1)). Condition: N\* is a whole number. |
# | [Lemma 2](04_random_capacity.ipynb#Equal-orders-are-best-(Lemma-2)) | Equal orders are cheapest when supply meets demand on average | – | [Proved](04_random_capacity.ipynb#Equal-orders-are-best-(Lemma-2)). |
# | [Proposition 2](04_random_capacity.ipynb#The-best-order-size-(Proposition-2)) | K(Q) is convex in Q | `models.total_cost` | [Refuted](09_claims.ipynb#Unimodal,-but-not-convex-(Proposition-2-and-Lemma-4)). |
# | [Proposition 2](04_random_capacity.ipynb#The-best-order-size-(Proposition-2)) | K(Q) is unimodal in Q: it falls, then never falls again | `models.model_2` | [Proved](04_random_capacity.ipynb#The-best-order-size-(Proposition-2)). |
# | [Proposition 2](04_random_capacity.ipynb#The-best-order-size-(Proposition-2)) | G has one root, and it is the cheapest Q | `models.model_2` | [Proved](04_random_capacity.ipynb#The-best-order-size-(Proposition-2)). |
# | [Corollary 1](04_random_capacity.ipynb#The-best-order-and-the-EOQ-(Corollary-1)) | With vast capacity, Model 2 is Model 1 | – | [Proved](04_random_capacity.ipynb#The-best-order-and-the-EOQ-(Corollary-1)). |
# | [Lemma 3](05_random_demand.ipynb#One-policy-for-every-cycle-(Lemma-3)) | Equal orders and reorder points are cheapest | – | [Proved](09_claims.ipynb#When-equal-cycles-are-best-(Lemma-3)). Condition: There are at least two cycles, and π > hT/2. Also, either the cheapest Q up to λT/2 gives a whole N, or lead-time demand is uniform on a range no wider than πλ/h. |
# | [Proposition 3](05_random_demand.ipynb#Two-first-order-conditions-(Proposition-3)) | Eq. (12) gives the cheapest Q and R | `models.model_3` | [Proved](05_random_demand.ipynb#Two-first-order-conditions-(Proposition-3)). Condition: Only local minima are compared. If Eq. (12) has several solutions, take the cheapest. |
# | [Algorithm 1](05_random_demand.ipynb#Algorithm-1) | It converges to the policy of Proposition 3 | `models.algorithm_1` | [Proved](09_claims.ipynb#Algorithm-2-converges). Condition: Eq. (12) has a solution. If it has several, the limit is the one with the smallest Q. |
# | [Lemma 4](06_random_demand_and_capacity.ipynb#The-best-Q-for-a-given-R-(Lemma-4)) | K(Q, R) is convex in Q | `models.total_cost` | [Refuted](09_claims.ipynb#Unimodal,-but-not-convex-(Proposition-2-and-Lemma-4)). |
# | [Lemma 4](06_random_demand_and_capacity.ipynb#The-best-Q-for-a-given-R-(Lemma-4)) | K(Q, R) is unimodal in Q: it falls, then never falls again | `models.m_function` | [Proved](06_random_demand_and_capacity.ipynb#The-best-Q-for-a-given-R-(Lemma-4)). |
# | [Lemma 5](06_random_demand_and_capacity.ipynb#The-best-R-for-a-given-Q-(Lemma-5)) | K(Q, R) is convex in R | `models.best_reorder_point` | [Proved](06_random_demand_and_capacity.ipynb#The-best-R-for-a-given-Q-(Lemma-5)). |
# | [Proposition 4](06_random_demand_and_capacity.ipynb#Both-conditions-at-once-(Proposition-4)) | Eq. (14) with R\*(Q) gives the cheapest Q and R | `models.model_4` | [Proved](09_claims.ipynb#When-a-local-minimum-is-global-(Proposition-4)). Condition: hE[x] < πλ, as in all of §6, or else only local minima are compared. If there are several solutions, take the cheapest. |
# | [Corollary 2](06_random_demand_and_capacity.ipynb#The-four-models-side-by-side-(Corollary-2-and-Corollary-3)) | Random demand raises Q\* | – | [Proved](06_random_demand_and_capacity.ipynb#The-four-models-side-by-side-(Corollary-2-and-Corollary-3)). |
# | [Corollary 3](06_random_demand_and_capacity.ipynb#The-four-models-side-by-side-(Corollary-2-and-Corollary-3)) | With vast capacity, Model 4 is Model 3 | – | [Proved](06_random_demand_and_capacity.ipynb#The-four-models-side-by-side-(Corollary-2-and-Corollary-3)). |
# | [Algorithm 2](06_random_demand_and_capacity.ipynb#Algorithm-2) | In the numerical study, it converges to a minimum of K | `models.algorithm_2` | [Checked](09_claims.ipynb#From-evidence-to-proof). We prove that it converges if any policy meets both first-order conditions. That its limit is the cheapest is only checked, on the study's grid. |

# %% [markdown]
# ## The observation and the assumption
#
# | Item | What it says | Verdict |
# |:--|:--|:--|
# | [Observation 1](06_random_demand_and_capacity.ipynb#One-cycle-(Observation-1-and-Assumption-1)) | A cycle of Model 4 is one of Model 3, with the delivery in place of the order | We use it, and assume that the buyer learns the delivery's size on ordering. |
# | [Assumption 1](06_random_demand_and_capacity.ipynb#One-cycle-(Observation-1-and-Assumption-1)) | Every cycle of Model 4 has the same Q and R | We assume it too. Whether that is best [is still open](23_conclusions.ipynb#What-is-still-open). |

# %% [markdown]
# ## Guidelines
#
# Guideline 1.2 is part 2 of Guideline 1. "Raises" and "lowers" allow a tie. To *stretch* a distribution
# is to multiply every distance from its mean by the same factor. Our proofs are for the paper's
# approximate cost K. The function `paper.compare_guidelines` tests all the guidelines on the study's
# grid, and notebook 9 says [what the grid shows](09_claims.ipynb#What-the-grid-shows).
#
# The conditions are ours, and a guideline can fail outside them. For example, the paper gives parts
# 2 and 3 of Guideline 1 for random demand too. There Q sometimes moves the other way, even on the
# study's grid.
#
# | Guideline | What it says | Verdict |
# |:--|:--|:--|
# | [Guideline 1.1](07_numerical_study.ipynb#Guideline-1:-a-less-steady-supplier) | A less steady supplier raises R and N, and lowers b | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: Capacity is stretched about its mean, and is never negative. With random demand, Algorithm 2 finds the cheapest local minimum. |
# | [Guideline 1.2](07_numerical_study.ipynb#Guideline-1:-a-less-steady-supplier) | With large μ, a steadier supplier lowers Q | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: Demand is constant. Capacity is stretched about its mean, and is never negative. |
# | [Guideline 1.2](07_numerical_study.ipynb#Guideline-1:-a-less-steady-supplier) | With large μ, a steadier supplier lowers K | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: Capacity is stretched about its mean, and is never negative. With random demand, Algorithm 2 finds the cheapest local minimum. |
# | [Guideline 1.3](07_numerical_study.ipynb#Guideline-1:-a-less-steady-supplier) | With small μ, a less steady supplier raises Q | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: Demand is constant. Capacity is stretched about its mean, and is never negative. |
# | [Guideline 1.3](07_numerical_study.ipynb#Guideline-1:-a-less-steady-supplier) | With small μ, a less steady supplier raises K | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: Capacity is stretched about its mean, and is never negative. With random demand, Algorithm 2 finds the cheapest local minimum. |
# | [Guideline 2.1](07_numerical_study.ipynb#Guideline-2:-a-larger-supplier) | A larger supplier lowers R and raises b | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: P(x > u) rises or stays the same for every u. With random demand, Algorithm 2 finds the cheapest local minimum. |
# | [Guideline 2.2](07_numerical_study.ipynb#Guideline-2:-a-larger-supplier) | A larger supplier lowers N | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: P(x > u) rises or stays the same for every u. With random demand, Algorithm 2 finds the cheapest local minimum. |
# | [Guideline 3.1](07_numerical_study.ipynb#Guideline-3:-a-supplier-who-becomes-limited) | With constant demand, limited capacity raises Q | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). |
# | [Guideline 3.2](07_numerical_study.ipynb#Guideline-3:-a-supplier-who-becomes-limited) | With random demand, limited capacity raises Q, unless its mean and standard deviation are small beside demand's | [Checked](09_claims.ipynb#Guideline-3.2-and-its-exception). The check does not confirm it. The exception, as we interpret it, covers the study's whole grid. Off the grid, Q can fall outside the exception too. |
# | [Guideline 3.2](07_numerical_study.ipynb#Guideline-3:-a-supplier-who-becomes-limited) | With the same exception, limited capacity raises R and generally lowers b | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: Algorithm 2 finds the cheapest local minimum. The exception is then not needed. |
# | [Guideline 3.3](07_numerical_study.ipynb#Guideline-3:-a-supplier-who-becomes-limited) | Limited capacity raises K | [Proved](09_claims.ipynb#A-better-supplier-(Guidelines-1,-2-and-3)). Condition: With random demand, Algorithm 2 finds the cheapest local minimum. |
# | [Guideline 4](07_numerical_study.ipynb#Guideline-4:-less-certain-demand) | Less certain demand raises Q and lowers N | [Proved](09_claims.ipynb#Less-certain-demand-(Guideline-4)). Condition: Constant demand becomes random, or demand is stretched about its mean and Algorithm 2 finds the cheapest local minimum. |

# %% [markdown]
# ## Examples
#
# | Example | Subject | Verdict |
# |:--|:--|:--|
# | [Example 1](04_random_capacity.ipynb#Example-1:-a-year-of-swabs-for-the-United-States) | A year of swabs for the United States | We infer that its printed order and cost are for [a supplier one tenth of the stated size](08_ledger.ipynb#Table-1:-one-zero). |
# | [Example 2](06_random_demand_and_capacity.ipynb#Example-2-and-Table-2) | The same, with random demand | Its conclusion stands on its inputs. Its printed numbers seem to come from [other inputs](08_ledger.ipynb#Table-2:-a-reorder-point-above-all-demand). |

# %% [markdown]
# ## Tables
#
# The verdict counts a table's printed results, and links to the ledger. A *matching* result comes out
# of the paper's equations and stated inputs, with its demand distribution taken as lead-time demand.
# An *explained* one comes out only under an interpretation, which is our inference.
#
# | Table | Subject | Function | Verdict |
# |:--|:--|:--|:--|
# | [Table 1](04_random_capacity.ipynb#Table-1:-what-random-capacity-changes) | Models 1 and 2 in Example 1 | `paper.table_1` | [3 matching, 2 explained, 1 unexplained](08_ledger.ipynb#Table-1:-one-zero) |
# | [Table 2](06_random_demand_and_capacity.ipynb#Example-2-and-Table-2) | Models 3 and 4 in Example 2 | `paper.table_2` | [7 explained, 1 unexplained](08_ledger.ipynb#Table-2:-a-reorder-point-above-all-demand) |
# | [Table 3](07_numerical_study.ipynb#Table-3:-the-best-policy-as-capacity-varies-more) | The best policy as σ grows | `paper.table_3` | [9 matching, 34 explained, 2 unexplained](08_ledger.ipynb#Table-3:-narrower-demand) |
# | [Table 4](07_numerical_study.ipynb#Table-4:-the-best-policy-as-mean-capacity-grows) | The best policy as μ grows | `paper.table_4` | [5 matching, 14 explained, 1 unexplained](08_ledger.ipynb#Table-4:-does-a-larger-supplier-cost-more?) |
# | [Table 5](07_numerical_study.ipynb#Table-5:-ample-against-random-capacity) | Ample against random capacity | `paper.table_5` | [54 matching](08_ledger.ipynb#Table-5:-every-entry-matches) |
# | [Table 6](07_numerical_study.ipynb#Table-6:-constant-against-random-demand) | Constant against random demand | `paper.table_6` | [36 matching, 18 explained](08_ledger.ipynb#Table-6:-the-cheaper-column) |

# %% [markdown]
# ## Figures
#
# We worked without the paper's pictures, so we cannot say whether ours look the same.
#
# | Figure | Subject | Verdict |
# |:--|:--|:--|
# | [Figure 1](01_why_testing.ipynb#Figure-1:-testing-and-cases) | Testing and cases, by country | We use other data. In April 2020, wider testing goes with fewer cases per head if it is measured in tests per confirmed case, but not in tests per head. |
# | [Figure 2](04_random_capacity.ipynb#Figure-2:-the-stock-under-both-models) | Stock in Models 1 and 2 | We simulate the supplier that fits the printed Table 1, and then the stated one. |
# | [Figure 3](05_random_demand.ipynb#Figure-3:-the-paper's-route-to-the-holding-cost) | The stock in one cycle | The paper's text gives no numbers for it, so we use our own. |
# | [Figure 4](06_random_demand_and_capacity.ipynb#Figure-4:-the-two-models-on-the-same-demand) | Stock in Models 3 and 4 | We simulate the supplier that fits the printed Table 2, with our own random draws. |
# | [Figure 5](07_numerical_study.ipynb#Figure-5:-order-quantity-against-backorders) | Order quantity against backorders | We use Table 3's inputs, and plot its printed values alongside. The shapes are much the same, but the scales differ. |
