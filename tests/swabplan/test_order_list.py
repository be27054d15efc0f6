"""The item list that goes in, and the order list that comes out. All data here is synthetic."""

import json
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from swabkit import plan
from swabkit.cli import main

DAYS = pd.date_range("2024-01-01", periods=140)
USED = {
    name: np.random.default_rng(rate).poisson(rate, DAYS.size)
    for name, rate in (("007", 40), ("=1+1", 90), ("Gloves, large", 15))
}
FLAGS = "use.csv --by sku --lead-time 7 --order-cost 50 --holding-cost 0.01 --fill-rate 95%"
TERMS = {"lead_time": 7, "order_cost": 50, "holding_cost": 0.01, "fill_rate": 0.95}


def write_history(used):
    frames = (pd.DataFrame({"date": DAYS, "sku": name, "qty": used[name]}) for name in used)
    pd.concat(frames).to_csv("use.csv", index=False)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_history(USED)

    def run(line, items=None):
        if items:
            Path("items.csv").write_text(items.replace(" / ", "\n"), encoding="utf-8")
        status = main(["plan", *shlex.split(line), *["--items", "items.csv"] * bool(items)])
        return status, *capsys.readouterr()

    return run


def entries(outcome):
    return {entry["item"]: entry for entry in json.loads(outcome[1])["plans"]}


def test_each_item_has_its_own_terms_and_a_flag_fills_a_blank(command):
    items = (
        "SKU;Stock;Lead time;holding_cost;backorder_cost;capacity;review / 007;10;21;;2,5;;7 / "
        "=1+1;;;7.3/year;;300; / Gloves, large;9000;;;;;"
    )
    found = entries(command(f"{FLAGS} --stock 0 --json", items))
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


def test_packs_and_minimum_orders_are_kept_and_so_is_the_target(command):
    items = 'sku,stock,pack_size,minimum_order / 007,0,144, / =1+1,0,500,4200 / "Gloves, large",0,,'
    found = entries(command(f"{FLAGS} --json", items))
    assert found["007"]["order_quantity"] % 144 == found["007"]["to_order"] % 144 == 0
    assert found["=1+1"]["order_quantity"] == 4500
    for entry in found.values():
        assert 0.95 <= entry["fill_rate"] < 0.955


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_the_list_keeps_names_as_text_and_puts_the_urgent_first(command, name):
    items = 'sku,stock / 007,5000 / =1+1,100 / "Gloves, large",0'
    for _ in range(2):  # the second run replaces the first list
        assert command(f"{FLAGS} --out {name}", items)[0] == 0
    if name.endswith("csv"):
        table, formula = pd.read_csv(name, dtype={"item": str}), "'=1+1"
    else:
        table, formula = pd.read_excel(name, engine="calamine", dtype={"item": str}), "=1+1"
        assert {cell.data_type for cell in openpyxl.load_workbook(name).active["A"]} == {"s"}
    assert table["item"].tolist() == ["Gloves, large", formula, "007"]
    assert (table["to_order"] > 0).tolist() == [True, True, False]
    assert table["days_of_cover"][2] == pytest.approx(5000 / 40, rel=0.05)
    protected = table["reorder_point"] - table["safety_stock"]
    assert protected.tolist() == pytest.approx([8 * 15, 8 * 90, 8 * 40], rel=0.07)


def test_an_item_missing_from_either_file_is_named(command):
    items = "sku,stock,lead_time / 007,5,3 / =1+1,5,3 / Masks,5,3"
    status, text, errors = command(f"{FLAGS} --out list.csv", items)
    notes = pd.read_csv("list.csv", dtype=str).set_index("item")["notes"]
    assert status == 2
    assert "'Masks'" in errors
    assert "no history" in notes["Masks"]
    assert "not in the item list" in notes["Gloves, large"]
    _, text, _ = command(f"{FLAGS.replace('--lead-time 7', '')} --json", items)
    [gloves, _] = json.loads(text)["errors"]
    assert (gloves["item"], "--lead-time" in gloves["message"]) == ("Gloves, large", True)


def test_a_bad_cell_stops_its_own_item_alone(command):
    items = 'sku,fill_rate,order_cost / 007,95,1 / =1+1,99%,1e308 / "Gloves, large",0.9,1'
    outcome = command(f"{FLAGS} --json", items)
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
def test_a_mistake_gets_one_line_and_changes_no_file(command, items, more, words):
    command(f"{FLAGS} --out list.csv", "sku,stock / 007,1")
    for name in "mine.csv", "mine.xlsx":
        Path(name).write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.name != "items.csv"}
    status, text, errors = command(f"{FLAGS} --out list.csv {more}", items)
    assert (status, text, errors.count("\n")) == (2, "", 1)
    assert words in errors
    assert before == {path: path.read_bytes() for path in before}


def test_many_items_get_a_table_and_progress(command):
    write_history({f"P{i:03}": USED["007"] + i for i in range(260)})
    status, text, errors = command(f"{FLAGS} --stock P200=0 --stock P007=9999 --capacity 5000")
    lines = text.splitlines()
    assert status == 0
    assert len(lines) < 290
    assert [line[:4] for line in lines if line.startswith("P")][:3] == ["P200", "P007", "P000"]
    assert "--shortfall-known" in text
    assert errors.endswith("Planned 260 of 260 items.\n")


def test_a_caution_is_not_buried_among_the_repairs(command):
    write_history(USED | {"007": np.append(USED["007"][:100], np.zeros(40, int))})
    command(f"{FLAGS} --out list.csv", "sku,stock,colour / 007,5,red")
    row = pd.read_csv("list.csv", dtype=str).set_index("item").loc["007"]
    assert "discontinued" in row["notes"]
    assert "colour" in row["repairs"]
    assert "colour" not in row["notes"]


@pytest.mark.parametrize("error", ["#REF!", "#N/A"])
@pytest.mark.parametrize("name", ["items.csv", "items.xlsx"])
def test_an_error_cell_is_no_blank(command, name, error):
    table = pd.DataFrame({"sku": ["007"], "stock": [100], "lead_time": [error]})
    (table.to_csv if name.endswith("csv") else table.to_excel)(name, index=False)
    status, _, errors = command(f"{FLAGS} --items {name}")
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
def test_an_item_list_as_typed(command, items):
    outcome = command(f"{FLAGS} --lead-time 7 --json", items)
    terms = entries(outcome)["007"]["terms"]
    assert outcome[0] == 0
    found = terms["lead_time"], terms["holding_cost"], terms["fill_rate"]
    assert found == pytest.approx((7, 2.5 / 365, 0.975))


def test_an_unknown_unit_is_not_taken_for_days(command):
    assert "lead_time is in 'months'" in command(FLAGS, "sku,lead_time / ,months / 007,2")[2]
    assert "stock is in 'thousands'" in command(FLAGS, "sku,stock / ,thousands / 007,2")[2]


def test_days_out_of_stock_are_a_caution(command):
    stock = np.where(DAYS.day == 9, 0, 70)
    pd.DataFrame({"date": DAYS, "sku": "A", "qty": 9, "stock": stock}).to_csv(
        "use.csv", index=False
    )
    assert "understates" in entries(command(f"{FLAGS} --demand qty --json"))["A"]["notes"][0]


@pytest.mark.parametrize("flag", ["--out a.csv", "--out a.xlsx", "--report a.html"])
def test_an_edit_is_kept_and_so_is_the_mode(command, flag):
    path, line = Path(flag.split()[1]), f"{FLAGS} --where sku=007 {flag} --stock"
    pd.read_csv("use.csv", dtype=str)[:30].to_csv("use.csv", index=False)
    command(f"{line} 1")
    path.chmod(0o640)
    command(f"{line} 2")
    assert not list(Path().glob("a.kept*"))
    for n in 1, 2:
        if path.suffix == ".xlsx":
            book = openpyxl.load_workbook(path)
            book.active["B2"] = n
            book.save(path)
        else:
            path.write_bytes(path.read_bytes() + b"rang the supplier")
        edited, kept = path.read_bytes(), path.with_stem(f"a.kept-{n}")
        assert f"kept as {kept.name!r}" in command(f"{line} 2")[1]
        assert kept.read_bytes() == edited != path.read_bytes()
        assert kept.stat().st_mode == path.stat().st_mode == 0o100640


def test_a_list_without_a_checksum_is_kept_once_and_a_link_stays_a_link(command):
    header = "item,to_order,order_quantity,reorder_point,safety_stock,days_of_cover,stock,"
    earlier = f"{header}on_order,demand_rate,fill_rate,notes,repairs\n007,12\n"
    Path("list.csv").write_text(earlier, "utf-8-sig")
    Path("link.csv").symlink_to("list.csv")
    for days in 5, 6:
        assert command(f"{FLAGS} --lead-time {days} --out link.csv")[0] == 0
    assert [path.read_text("utf-8-sig") for path in Path().glob("*kept*")] == [earlier]
    assert Path("link.csv").is_symlink()
    assert len(pd.read_csv("list.csv")) == 3


def test_a_locked_list_is_named_and_left_alone(command, monkeypatch):
    def locked(draft, path):
        raise PermissionError(13, "Permission denied", str(draft))

    command(f"{FLAGS} --out list.csv")
    Path("list.csv").write_bytes(Path("list.csv").read_bytes() + b"mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr(Path, "replace", locked)
    assert "cannot use list.csv: Permission denied" in command(f"{FLAGS} --out list.csv")[2]
    assert before == {path: path.read_bytes() for path in Path().iterdir()}
