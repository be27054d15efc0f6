"""The item list that `--items` reads. All data here is synthetic."""

import json
from pathlib import Path

import pandas as pd
import pytest
from item_files import FLAGS, TERMS, USED, entries

from swabkit import plan


def test_each_item_has_its_own_terms_and_a_flag_fills_a_blank(plan_items):
    items = (
        "SKU;Stock;Lead time;holding_cost;backorder_cost;capacity;review / 007;10;21;;2,5;;7 / "
        "=1+1;;;7.3/year;;300; / Gloves, large;9000;;;;;"
    )
    found = entries(plan_items(f"{FLAGS} --stock 0 --json", items))
    own = {
        "007": {"lead_time": 21, "backorder_cost": 2.5, "fill_rate": None, "review": 7},
        "=1+1": {"holding_cost": 0.02, "capacity": 300},
        "Gloves, large": {},
    }
    for name, changes in own.items():
        alone = plan(USED[name], **TERMS | changes)
        assert found[name]["order_quantity"] == alone.order_quantity
        assert found[name]["reorder_point"] == alone.reorder_point
    assert [found[name]["position"] for name in own] == [10, 0, 9000]
    for entry in found["007"], found["=1+1"]:
        after = entry["position"] + entry["to_order"]
        assert after - entry["order_quantity"] <= entry["reorder_point"] < after
    assert found["Gloves, large"]["to_order"] == 0


def test_packs_and_minimum_orders_are_kept_and_so_is_the_target(plan_items):
    items = 'sku,stock,pack_size,minimum_order / 007,0,144, / =1+1,0,500,4200 / "Gloves, large",0,,'
    found = entries(plan_items(f"{FLAGS} --json", items))
    assert found["007"]["order_quantity"] % 144 == found["007"]["to_order"] % 144 == 0
    assert found["=1+1"]["order_quantity"] == 4500
    for entry in found.values():
        assert 0.95 <= entry["fill_rate"] < 0.955


def test_an_item_missing_from_either_file_is_named(plan_items):
    items = "sku,stock,lead_time / 007,5,3 / =1+1,5,3 / Masks,5,3"
    status, text, errors = plan_items(f"{FLAGS} --out list.csv", items)
    notes = pd.read_csv("list.csv", dtype=str).set_index("item")["notes"]
    assert status == 2
    assert "'Masks'" in errors
    assert "no history" in notes["Masks"]
    assert "not in the item list" in notes["Gloves, large"]
    _, text, _ = plan_items(f"{FLAGS.replace('--lead-time 7', '')} --json", items)
    [gloves, _] = json.loads(text)["errors"]
    assert (gloves["item"], "--lead-time" in gloves["message"]) == ("Gloves, large", True)


def test_a_bad_cell_stops_its_own_item_alone(plan_items):
    items = 'sku,fill_rate,order_cost / 007,95,1 / =1+1,99%,1e308 / "Gloves, large",0.9,1'
    outcome = plan_items(f"{FLAGS} --json", items)
    assert list(entries(outcome)) == ["Gloves, large"]
    assert "row 2 of the item list, fill_rate" in json.loads(outcome[1])["errors"][0]["message"]


@pytest.mark.parametrize(
    ("items", "more", "words"),
    [
        ("sku,stock / 007,1 / 007,2", "", "row 3 lists '007' again"),
        ("sku,leadtime / 007,1", "", "looks like 'lead_time'"),
        ("code,stock / 007,1", "", "named under 'sku'"),
        ("sku,price / 007,1", "", "no column gives a value"),
        ("sku;stock / 007;1.500", "", "--items-decimal"),
        ("sku,stock / 007,1", "--out items.csv", "is an input file"),
        ("sku,stock / 007,1", "--out use.csv", "is an input file"),
        ("sku,stock / 007,1", "--out mine.csv", "not an order list"),
        ("sku,stock / 007,1", "--out mine.xlsx", "not an order list"),
        ("sku,stock / 007,1", "--out list.pdf", ".csv or .xlsx"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_no_file(plan_items, items, more, words):
    plan_items(f"{FLAGS} --out list.csv", "sku,stock / 007,1")
    for name in "mine.csv", "mine.xlsx":
        Path(name).write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.name != "items.csv"}
    status, text, errors = plan_items(f"{FLAGS} --out list.csv {more}", items)
    assert (status, text, errors.count("\n")) == (2, "", 1)
    assert words in errors
    assert before == {path: path.read_bytes() for path in before}


@pytest.mark.parametrize("error", ["#REF!", "#N/A"])
@pytest.mark.parametrize("name", ["items.csv", "items.xlsx"])
def test_an_error_cell_is_no_blank(plan_items, name, error):
    table = pd.DataFrame({"sku": ["007"], "stock": [100], "lead_time": [error]})
    (table.to_csv if name.endswith("csv") else table.to_excel)(name, index=False)
    status, _, errors = plan_items(f"{FLAGS} --items {name}")
    assert status == 2
    assert f"row 2 of the item list, lead_time is {error!r}" in errors


@pytest.mark.parametrize(
    "items",
    [
        "item,holding_cost,fill_rate / 007,2.5/year,97.5%",
        "sku;holding_cost;fill_rate / 007;2,5/year;97,5%",
        "sku,stock,holding_cost,fill_rate / ,pcs,$ per unit per year,% / 007,5,2.5,97.5",
        "sku,lead_time,holding_cost,fill_rate / code,weeks,,% / 007,1,2.5/year,0.975",
        "sku,lead_time,holding_cost,fill_rate / 007,1,2.5,97.5 / ,weeks,per year,%",
        "Stock list / sku,stock,holding_cost,fill_rate / 007,5,2.5/year,97.5% / Total,5,, / End",
    ],
)
def test_an_item_list_as_typed(plan_items, items):
    outcome = plan_items(f"{FLAGS} --lead-time 7 --json", items)
    terms = entries(outcome)["007"]["terms"]
    assert outcome[0] == 0
    found = terms["lead_time"], terms["holding_cost"], terms["fill_rate"]
    assert found == pytest.approx((7, 2.5 / 365, 0.975))


def test_an_unknown_unit_is_not_taken_for_days(plan_items):
    assert "lead_time is in 'months'" in plan_items(FLAGS, "sku,lead_time / ,months / 007,2")[2]
    assert "stock is in 'thousands'" in plan_items(FLAGS, "sku,stock / ,thousands / 007,2")[2]
