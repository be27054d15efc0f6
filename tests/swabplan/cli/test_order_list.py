"""The order list that `--out` writes, and edits to it. All data here is synthetic."""

import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from item_files import FLAGS


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_the_list_keeps_names_as_text_and_puts_the_urgent_first(plan_items, name):
    items = 'sku,stock / 007,5000 / =1+1,100 / "Gloves, large",0'
    for _ in range(2):  # the second run replaces the first list
        assert plan_items(f"{FLAGS} --out {name}", items)[0] == 0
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


@pytest.mark.parametrize("flag", ["--out a.csv", "--out a.xlsx", "--report a.html"])
def test_an_edit_is_kept_and_so_is_the_mode(plan_items, flag):
    path, line = Path(flag.split()[1]), f"{FLAGS} --where sku=007 {flag} --stock"
    pd.read_csv("use.csv", dtype=str)[:30].to_csv("use.csv", index=False)
    plan_items(f"{line} 1")
    path.chmod(0o640)
    mode = 0o100640 if os.name == "posix" else 0o100666  # Windows has only a read-only flag
    plan_items(f"{line} 2")
    assert not list(Path().glob("a.kept*"))
    for n in 1, 2:
        if path.suffix == ".xlsx":
            book = openpyxl.load_workbook(path)
            book.active["B2"] = n
            book.save(path)
        else:
            path.write_bytes(path.read_bytes() + b"rang the supplier")
        edited, kept = path.read_bytes(), path.with_stem(f"a.kept-{n}")
        assert f"kept as {kept.name!r}" in plan_items(f"{line} 2")[1]
        assert kept.read_bytes() == edited != path.read_bytes()
        assert kept.stat().st_mode == path.stat().st_mode == mode


@pytest.mark.skipif(
    os.name == "nt", reason="links need special rights on Windows, and Wine has none"
)
def test_a_list_without_a_checksum_is_kept_once_and_a_link_stays_a_link(plan_items):
    header = "item,to_order,order_quantity,reorder_point,safety_stock,days_of_cover,stock,"
    earlier = f"{header}on_order,demand_rate,fill_rate,notes,repairs\n007,12\n"
    Path("list.csv").write_text(earlier, "utf-8-sig")
    Path("link.csv").symlink_to("list.csv")
    for days in 5, 6:
        assert plan_items(f"{FLAGS} --lead-time {days} --out link.csv")[0] == 0
    assert [path.read_text("utf-8-sig") for path in Path().glob("*kept*")] == [earlier]
    assert Path("link.csv").is_symlink()
    assert len(pd.read_csv("list.csv")) == 3


def test_a_locked_list_is_named_and_left_alone(plan_items, monkeypatch):
    def locked(draft, path):
        raise PermissionError(13, "Permission denied", str(draft))

    plan_items(f"{FLAGS} --out list.csv")
    Path("list.csv").write_bytes(Path("list.csv").read_bytes() + b"mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr(Path, "replace", locked)
    assert "cannot use list.csv: Permission denied" in plan_items(f"{FLAGS} --out list.csv")[2]
    assert before == {path: path.read_bytes() for path in Path().iterdir()}
