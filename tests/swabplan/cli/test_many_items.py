"""What the command says of many items. All data here is synthetic."""

import numpy as np
import pandas as pd
from item_files import DAYS, FLAGS, USED, entries, write_history


def test_many_items_get_a_table_and_progress(plan_items):
    write_history({f"P{i:03}": USED["007"] + i for i in range(260)})
    status, text, errors = plan_items(f"{FLAGS} --stock P200=0 --stock P007=9999 --capacity 5000")
    lines = text.splitlines()
    assert status == 0
    assert len(lines) < 290
    assert [line[:4] for line in lines if line.startswith("P")][:3] == ["P200", "P007", "P000"]
    assert "--shortfall-known" in text
    assert errors.endswith("Planned 260 of 260 items.\n")


def test_a_caution_is_not_buried_among_the_repairs(plan_items):
    write_history(USED | {"007": np.append(USED["007"][:100], np.zeros(40, int))})
    plan_items(f"{FLAGS} --out list.csv", "sku,stock,colour / 007,5,red")
    row = pd.read_csv("list.csv", dtype=str).set_index("item").loc["007"]
    assert "discontinued" in row["notes"]
    assert "colour" in row["repairs"]
    assert "colour" not in row["notes"]


def test_days_out_of_stock_are_a_caution(plan_items):
    stock = np.where(DAYS.day == 9, 0, 70)
    pd.DataFrame({"date": DAYS, "sku": "A", "qty": 9, "stock": stock}).to_csv(
        "use.csv", index=False
    )
    assert "understates" in entries(plan_items(f"{FLAGS} --demand qty --json"))["A"]["notes"][0]
