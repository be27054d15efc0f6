# %% tags=["parameters"]
order_quantity = 120.0
demand_rate = 12.0
output_dir = ""

# %%
import pandas as pd

from swablab.notebook import start

run = start("cycles", globals())
if order_quantity <= 0:
    raise ValueError("order_quantity must be above zero.")
days = order_quantity / demand_rate
run.record(days=days, stock=[order_quantity, 0])
run.save_table(pd.DataFrame({"cycle": [1, 2], "ends": [days, 2 * days]}), "cycles")
