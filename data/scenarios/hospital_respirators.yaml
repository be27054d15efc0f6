# Synthetic: a hospital buys respirators for half a year from a supplier who rations them.
# The numbers are made up. Time is in days and money in dollars.
demand_rate: 1200
order_cost: 400
holding_cost_per_year: 1.5
horizon: 180
capacity_mean: 30000
tight_capacity_mean: 9000
capacity_spread: 0.9
capacity_family: gamma
backorder_cost: 6
lead_time: 7
demand_spread: 0.7
demand_family: gamma
