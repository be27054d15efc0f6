# Example 1 of Arbabian and Rikhtehgar Berenji (2022), doi:10.1007/s12063-022-00308-1, as stated:
# swabs for a year of testing in the United States. Time is in days and money in dollars.
demand_rate: 1000000
order_cost: 50000
holding_cost_per_year: 0.01
horizon: 365
capacity_mean: 400000000
capacity_spread: 1.0
capacity_family: uniform
