"""`swabkit plan`, as a planner uses it. All data here is synthetic."""

import json
import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

from swabkit import fit_capacity, plan
from swabkit.cli import main
from swabplan import example_file

COSTS = "--lead-time 7 --order-cost 500 --holding-cost 0.365/year"
PRICED = f"{COSTS} --backorder-cost 2"
TERMS = {"lead_time": 7, "order_cost": 500, "holding_cost": 0.001, "backorder_cost": 2}
DAYS = pd.date_range("2024-01-01", periods=70)
USED = [100 + 7 * day % 31 for day in range(70)]
ORDERS = pd.DataFrame({"ordered": [4000, 8000] * 6, "received": [4000, 5000, 3000, 8000] * 3})


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    use = pd.DataFrame({"date": DAYS, "used": USED})
    use.to_csv("use.csv", index=False)
    south = use.assign(site="South", used=2 * use["used"])
    pd.concat([use.assign(site="North"), south]).to_csv("sites.csv", index=False)
    ORDERS.to_csv("orders.csv", index=False)

    def run(line):
        try:
            status = main(["plan", *shlex.split(line)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def plans(outcome):
    assert outcome[0] == 0, outcome
    return json.loads(outcome[1])["plans"]


def test_the_example_in_the_help_works_in_any_folder(command):
    status, text, errors = command(command("--help")[1].rpartition("swabkit plan ")[2])
    history = pd.read_csv(example_file("synthetic_demand.csv"))["swabs"]
    made = plan(history, order_cost=500, holding_cost=0.5 / 365, fill_rate=0.99)
    assert (status, errors) == (0, "")
    assert f"Order {made.order_quantity:,.0f} units" in text
    assert f"is {int(made.reorder_point):,} units" in text


@pytest.mark.filterwarnings("ignore:Capacity is")
@pytest.mark.parametrize(
    ("option", "capacity"),
    [
        ("", lambda: None),
        ("--capacity 3000", lambda: 3000),
        ("--capacity uniform:1000:9000", lambda: stats.uniform(1000, 8000)),
        ("--capacity gamma:6000:3000", lambda: stats.gamma(4, scale=1500)),
        ("--deliveries orders.csv", lambda: fit_capacity(ORDERS["ordered"], ORDERS["received"])),
    ],
)
def test_json_holds_what_the_library_gives(command, option, capacity):
    [entry] = plans(command(f"use.csv {PRICED} {option} --json"))
    made = plan(USED, **TERMS, capacity=capacity())
    for name in "order_quantity", "reorder_point", "cost", "fill_rate":
        assert entry[name] == pytest.approx(getattr(made, name))
    assert entry["history"]["total"] == sum(USED)
    assert entry["order_now"] is None


def test_a_limited_supplier_gets_a_word_on_when_shortfalls_are_known(command):
    limited = f"use.csv {PRICED} --capacity uniform:1000:9000"
    assert "--shortfall-known" not in command(f"use.csv {PRICED}")[1]
    assert re.search(r"confirms each.*--shortfall-known\s+delivery", command(limited)[1], re.S)
    late = f"{limited} --shortfall-known delivery"
    assert re.search(r"only when the order.*--shortfall-known\s+order", command(late)[1], re.S)
    document = json.loads(command(f"{late} --json")[1])
    made = plan(USED, **TERMS, capacity=stats.uniform(1000, 8000), shortfall_known="delivery")
    assert document["inputs"]["shortfall_known"] == "delivery"
    assert document["plans"][0]["reorder_point"] == made.reorder_point


def test_whether_to_order_now_counts_stock_on_order(command):
    point = int(plan(USED, **TERMS).reorder_point)
    assert "Order now." in command(f"use.csv {PRICED} --stock {point}")[1]
    assert "Do not order yet." in command(f"use.csv {PRICED} --stock {point} --on-order 1")[1]
    deep = command(f"use.csv {PRICED} --stock -30000")[1]
    [total] = re.findall(r"not enough to pass it: order ([\d,]+)", deep)
    assert -30_000 + int(total.replace(",", "")) > point


def test_each_item_has_its_own_plan_stock_and_deliveries(command):
    pd.concat([ORDERS.assign(Site="North"), (ORDERS // 4).assign(Site="South")]).to_csv(
        "orders.csv", index=False
    )
    line = f"sites.csv {PRICED} --deliveries orders.csv --json"
    north, south = plans(command(f"{line} --by site --stock south=10 --stock North=1e5"))
    [alone] = plans(command(f"{line} --where site=South"))
    assert (north["order_now"], south["order_now"]) == (False, True)
    assert south["demand_rate"] == pytest.approx(2 * north["demand_rate"])
    assert south["expected_delivery"] < north["expected_delivery"] / 2
    assert south["reorder_point"] == alone["reorder_point"]
    assert "cannot show whether the supplier can send over 2,000" in south["notes"][0]


def test_one_bad_item_does_not_stop_the_rest(command):
    with open("sites.csv", "a") as stream:
        stream.write("2024-01-01,5,East\n")
    status, text, errors = command(f"sites.csv {PRICED} --by site --json")
    document = json.loads(text)
    assert (status, document["format_version"]) == (2, 1)
    assert [entry["item"] for entry in document["plans"]] == ["North", "South"]
    assert document["errors"][0]["item"] == "East"
    assert "no plan for 1 of 3 items" in errors


def test_an_item_that_stops_early_is_pointed_out(command):
    pd.read_csv("sites.csv")[:-20].to_csv("sites.csv", index=False)
    north, south = plans(command(f"sites.csv {PRICED} --by site --json"))
    assert north["notes"] == []
    assert "ends on 2024-02-19, but others run to 2024-03-10" in south["notes"][-1]


def test_a_monthly_item_runs_to_the_end_of_its_last_month(command):
    with open("sites.csv", "a") as stream:
        for month in pd.date_range(end="2024-03-01", periods=24, freq="MS"):
            stream.write(f"{month:%Y-%m-%d},{900 + month.month % 5},East\n")
    east = plans(command(f"sites.csv {PRICED} --by site --json"))[-1]
    assert east["item"] == "East"
    assert "others run to" not in " ".join(east["notes"])


def test_repairs_are_reported_with_flags(command):
    pd.DataFrame({"date": DAYS, "used": USED}).drop(30).to_csv("use.csv", index=False)
    status, text, errors = command(f"use.csv {PRICED}")
    assert (status, errors) == (0, "")
    assert re.search(r"What was repaired.*2024-01-31.*--gaps\s+zero", text, re.DOTALL)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"missing.csv {PRICED}", "missing.csv"),
        (f"~$use.xlsx {PRICED}", "~$use.xlsx"),
        (f"use.csv {COSTS}", "--backorder-cost --fill-rate is required"),
        (f"use.csv {COSTS} --fill-rate 99", "such as 0.99 or 99%"),
        (f"use.csv {PRICED} --lead-time nan", "must be a number"),
        (f"use.csv {PRICED} --order-cost 1,500", "no thousands marks"),
        (f"use.csv {PRICED} --holding-cost 1/decade", "/year"),
        (f"use.csv {PRICED} --capacity uniform:9:1", "LOW must be less"),
        (f"use.csv {PRICED} --capacity normal:5,000", ":MEAN:SD"),
        (f"use.csv {PRICED} --capacity 9 --deliveries orders.csv", "not allowed with"),
        (f"use.csv {PRICED} --ordered asked", "needs --deliveries"),
        (f"use.csv {PRICED} --deliveries-lag 0", "needs --deliveries"),
        (f"use.csv {PRICED} --deliveries orders.csv --deliveries-lag -1", "--deliveries-lag -1"),
        (f"use.csv {PRICED} --count-rows --demand used", "--count-rows and --demand COLUMN"),
        (f"use.csv {PRICED} --on-order 5", "needs --stock"),
        (f"use.csv {PRICED} --stock 5 --on-order -5", "zero or more"),
        (f"use.csv {PRICED} --stock 5 --stock 6", "twice"),
        (f"use.csv {PRICED} --stock North=5", "needs --by"),
        (f"use.csv {PRICED} --demand tests", "--demand COLUMN"),
        (f"use.csv {PRICED} --deliveries use.csv", "--ordered COLUMN"),
        (f"use.csv {PRICED} --deliveries orders.csv --deliveries-sheet A", "--deliveries-sheet"),
        (f"sites.csv {PRICED}", "--by COLUMN, or add the rows of each date with --sum-rows"),
        (f"sites.csv {PRICED} --by site --stock 5", "'North' and 'South'"),
        (f"sites.csv {PRICED} --where site", "COLUMN=VALUE"),
        (f"use.csv {PRICED} --report plan.pdf", "must end in .html"),
        (f"use.csv {PRICED} --report nowhere/plan.html", "does not exist"),
    ],
)
def test_a_mistake_gets_one_line(command, line, words):
    status, text, errors = command(line)
    assert (status, text, errors.count("\n")) == (2, "", 1)
    assert words in errors
    assert "=..." not in errors


def test_the_report_replaces_nothing_but_a_report(command):
    Path("link.html").hardlink_to("orders.csv")
    Path("mine.html").write_text("<p>Mine</p>")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for name in "use.csv", "./orders.csv", "link.html", "mine.html":
        status, _, errors = command(f"use.csv {PRICED} --deliveries orders.csv --report {name}")
        assert status == 2
        assert ("not a report" if name == "mine.html" else "is an input file") in errors
    assert before == {path: path.read_bytes() for path in Path().iterdir()}


def test_two_keys_name_an_item_and_find_its_deliveries(command):
    pd.read_csv("sites.csv").assign(item="A / B").to_csv("sites.csv", index=False)
    pd.concat([ORDERS.assign(site="North"), (ORDERS // 4).assign(site="South")]).to_csv(
        "orders.csv", index=False
    )
    line = f"sites.csv {PRICED} --by site --by item --deliveries orders.csv --json"
    north, south = plans(command(f"{line} --stock 'south / a / b=0'"))
    assert (north["item"], south["item"]) == ("North / A / B", "South / A / B")
    assert (north["order_now"], south["order_now"]) == (None, True)
    assert south["expected_delivery"] < north["expected_delivery"] / 2


def rows(form, header):
    lines = (form.format(d=d.date(), n=n, i=7001 + i) for i, (d, n) in enumerate(TRANSACTIONS))
    return "\n".join([header, *lines])


TRANSACTIONS = [(day, n) for day, n in zip(DAYS, USED, strict=True) if n % 3 == 1]
TOTAL = sum(n for _, n in TRANSACTIONS)
ACROSS = f"part,{','.join(DAYS.astype(str))}\n" + "".join(
    f"{part},{','.join(map(str, USED))}\n" for part in "AB"
)


@pytest.mark.parametrize(
    ("text", "advice", "flags", "totals"),
    [
        (rows("{d},-{n}\n{d},500", "day,qty"), "--ledger receipts", "", [TOTAL]),
        (rows("{d},-{n}\n{d},1", "day,qty"), "--ledger returns", "", [TOTAL - len(TRANSACTIONS)]),
        (rows("{d},{i}", "day,Invoice"), "--count-rows", "", [len(TRANSACTIONS)]),
        (rows("{d},{n}\n{d},1", "day,qty"), "--sum-rows", "", [TOTAL + len(TRANSACTIONS)]),
        (rows("{d},{n},{n}", "day,caps,gowns"), "--each-column", "", [TOTAL] * 2),
        (rows("{d},{n},{n}", "day,a,b"), "--demand COLUMN", "--demand a --demand b", [TOTAL] * 2),
        (ACROSS, "--by COLUMN", "--by part", [sum(USED)] * 2),
    ],
)
def test_the_flag_that_a_refusal_names_works(command, text, advice, flags, totals):
    Path("mine.csv").write_text(text)
    status, _, errors = command(f"mine.csv {PRICED}")
    assert (status, errors.count("\n")) == (2, 1)
    assert advice in errors
    made = plans(command(f"mine.csv {PRICED} {flags or advice} --json"))
    assert [entry["history"]["total"] for entry in made] == totals


def test_gaps_overrule_what_was_assumed(command):
    Path("mine.csv").write_text(rows("{d},{i},{n}", "day,Invoice no,qty"))
    [assumed] = plans(command(f"mine.csv {PRICED} --json"))
    [told] = plans(command(f"mine.csv {PRICED} --gaps unknown --json"))
    assert assumed["history"]["unknown"] == 0 < told["history"]["unknown"]
    assert "Give --gaps unknown" in " ".join(assumed["history"]["repairs"])


def test_a_stock_report_and_open_orders_as_deliveries(command):
    line = f"use.csv {PRICED} --deliveries orders.csv --json"
    [plain] = plans(command(line))
    ORDERS.assign(received=ORDERS["ordered"] - ORDERS["received"]).to_csv(
        "orders.csv", index=False, header=["ordered", "x"]
    )
    assert "--outstanding COLUMN" in command(line)[2]
    assert plans(command(f"{line} --outstanding x"))[0]["cost"] == plain["cost"]
    late = {"ordered": [*ORDERS["ordered"], 0], "received": [0, *ORDERS["received"]]}
    pd.DataFrame(late).to_csv("orders.csv", index=False)
    assert "--deliveries-lag 1" in command(line)[2]
    assert plans(command(f"{line} --deliveries-lag 1"))[0]["cost"] == plain["cost"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_keeps_a_users_words_as_text(command):
    item, column = "<script>$\\frac{a$ **b** 綿棒", '<i>"{x}"</i>'
    table = pd.DataFrame({"date": DAYS, "used": USED, column: item})
    pd.concat([table, table[:3].assign(**{column: "new"})]).to_csv("a&b.csv", index=False)
    Path("plan.html").write_text('<meta name="generator" content="swabkit plan">')
    options = f"--by {shlex.quote(column)} --deliveries orders.csv --json --report plan.html"
    _, text, _ = command(f"'a&b.csv' {PRICED} {options}")

    [entry], page = json.loads(text)["plans"], Page("plan.html")
    assert not page.tags & {"script", "link", "i", "strong", "pre"}
    addresses = [address[:14] for address in page.addresses]
    assert addresses == ["#item-0", "#item-1", *["data:image/png"] * 2]
    assert page.text.index("Achieved in the replay") < page.text.index("Advice")
    expected = f"Order {entry['order_quantity']:,.0f} units", "Lower bound", "Lead time doubled"
    for words in item, column, "a&b.csv", "No plan", *expected:
        assert words in page.text
