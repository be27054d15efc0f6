"""The script that runs notebook 21's test on many suppliers, on a synthetic file."""

import re

import numpy as np
import pytest

from tools.compare_suppliers import main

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


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ordered,received\n5,3\n", "needs a column 'supplier'"),
        ("supplier,ordered,received\nA,5,3\n", "no supplier has 20 orders"),
    ],
)
def test_a_file_that_will_not_do_gets_a_reason(text, message, tmp_path, capsys):
    (path := tmp_path / "synthetic.csv").write_text(text)
    with pytest.raises(SystemExit):
        main([str(path)])
    assert message in capsys.readouterr().err
