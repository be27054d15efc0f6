"""The script that runs notebook 21's test on many suppliers, on a synthetic file."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from tools.compare_suppliers import compare, main, simulate

SENDS = {
    "007": lambda q: min(q, 90),
    "7a": lambda q: min(q, 120),
    "share": lambda q: round(0.7 * q),
    "generous": lambda q: q + 1,
    "lorry": lambda q: q * (q % 2),
}


def test_it_counts_suppliers_of_known_kinds(tmp_path, capsys):
    sizes = np.random.default_rng(0).integers(30, 300, 60)
    rows = [f"{name},{q},{send(q)}" for q in sizes for name, send in SENDS.items()]
    (path := tmp_path / "synthetic.csv").write_text(
        "\n".join(["supplier,ordered,received", *rows, "new,5,3"])
    )
    main([str(path)])
    said = capsys.readouterr().out
    assert "301 orders from 6 suppliers." in said
    assert "20% brought too much" in said
    known = {"Suppliers": 5, "Never short": 1, "Only all or nothing": 1, "a tie": 0}
    known["enough of them for a verdict"] = 3
    for row, count in (known | {"capacity clearly better": 2, "yield clearly better": 1}).items():
        assert re.search(rf"{row} +{count} ", said), row
    # The real count, and then the counts for deliveries simulated from each of the three models.
    assert re.search(r"Only all or nothing +1 +1.0 ± 0.0 +1.0 ± 0.0 +[34]\.\d ±", said)


def test_a_supplier_who_looks_a_row_late_is_named_and_still_tested(tmp_path, capsys):
    sizes = np.random.default_rng(0).integers(30, 300, 41)
    rows = [f"late,{q},{before}" for before, q in pairwise(sizes)]
    (path := tmp_path / "synthetic.csv").write_text("\n".join(["supplier,ordered,received", *rows]))
    main([str(path)])
    said = capsys.readouterr().out
    assert "40 orders from 1 suppliers." in said
    assert "each row counts as an order:\nlate\n" in said


@pytest.mark.parametrize("model", ["capacity", "yield", "all or nothing"])
def test_simulated_deliveries_are_of_the_model_and_not_of_the_record(model):
    rng = np.random.default_rng(0)
    ordered = rng.integers(30, 300, 400)
    received = np.minimum(ordered, rng.integers(40, 160, 400))
    records = {"capped": pd.DataFrame({"ordered": ordered, "received": received})}
    simulated = simulate(records, model, rng)
    assert simulated["capped"]["ordered"].tolist() == ordered.tolist()
    assert (simulated["capped"]["received"] % 1 == 0).all()
    assert compare(simulated)["verdict"].item() == model


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ordered,received\n5,3\n", "needs a column 'supplier'"),
        ("supplier,ordered,received\nA,5,3\n", "no supplier has 20 orders"),
        ("supplier,ordered,received\nA,5,3\nA,5,-3\n", "cannot be negative"),
    ],
)
def test_a_file_that_will_not_do_gets_a_reason(text, message, tmp_path, capsys):
    (path := tmp_path / "synthetic.csv").write_text(text)
    with pytest.raises(SystemExit):
        main([str(path)])
    assert message in capsys.readouterr().err
