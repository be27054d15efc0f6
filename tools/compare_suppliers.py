"""Run notebook 21's test on each supplier of a file: `python -m tools.compare_suppliers FILE`."""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from swabplan.reading import RepairWarning, read_deliveries
from tools.notebook_functions import functions_of

FEWEST_ORDERS = 20  # as in the notebook
LARGE_ORDER = 10  # in smaller orders, rounding to whole units hides the difference
TIE = 1e-12  # a smaller lead is rounding error

notebook = functions_of("21_which_supplier")


def read_records(path: Path) -> dict[str, pd.DataFrame]:
    """Each supplier's orders, in the order of the file."""
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    if "supplier" not in rows:
        raise ValueError(f"it needs a column 'supplier', between commas. It has {list(rows)}.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*More was received", RepairWarning)  # counted below
        return {
            name: read_deliveries(path, where={"supplier": name})
            for name in rows["supplier"].unique()
            if name.strip()
        }


def compare(records: dict[str, pd.DataFrame], held_out_share: float) -> pd.DataFrame:
    """The scores and the verdict for each supplier with enough orders."""
    rows = {}
    for name, record in records.items():
        ordered, received = notebook.tidy(record)
        if ordered.size >= FEWEST_ORDERS:
            scores = notebook.held_out_scores(ordered, received, held_out_share)
            gaps = scores["yield"] - scores["capacity"]
            rows[name] = {model: scored.mean() for model, scored in scores.items()} | {
                "lead": notebook.lead(scores)[0],
                "lead in units": (gaps * ordered[-gaps.size :]).mean(),
                "verdict": notebook.verdict(ordered, received, held_out_share),
                "enough": notebook.enough_partial(ordered, received, held_out_share),
                "median order": np.median(ordered),
            }
    if not rows:
        raise ValueError(f"no supplier has {FEWEST_ORDERS} orders above zero.")
    return pd.DataFrame.from_dict(rows, orient="index")


def summarise(results: pd.DataFrame) -> dict[str, str]:
    partial = results[~results["verdict"].isin(["never short", "all or nothing"])]
    counts = {
        "Suppliers": len(results),
        "Never short": (results["verdict"] == "never short").sum(),
        "Only all or nothing": (results["verdict"] == "all or nothing").sum(),
        "Some partial deliveries": len(partial),
        "  enough of them for a verdict": partial["enough"].sum(),
        "  capacity scores better": (partial["lead"] > TIE).sum(),
        "  capacity clearly better": (partial["verdict"] == "capacity").sum(),
        "  yield scores better": (partial["lead"] < -TIE).sum(),
        "  yield clearly better": (partial["verdict"] == "yield").sum(),
        "  a tie": (partial["lead"].abs() <= TIE).sum(),
        "  in units, capacity better": (partial["lead in units"] > TIE).sum(),
        "  in units, yield better": (partial["lead in units"] < -TIE).sum(),
    }
    table = {name: str(count) for name, count in counts.items()}
    for model in "capacity", "yield", "all or nothing":
        table[f"  mean score of {model}"] = f"{partial[model].mean():.3f}"
    lead = partial["lead"]
    return table | {"  capacity's lead": f"{lead.mean():+.3f} ± {lead.sem():.3f}"}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a CSV file: supplier, ordered, received")
    path = parser.parse_args(arguments).file
    try:
        records = read_records(path)
        results = {share: compare(records, share) for share in (0.5, 0.25)}
    except (OSError, ValueError) as error:
        parser.error(f"{path.name}: {error}")

    orders = pd.concat(records.values()).query("ordered > 0")
    ordered, received = orders["ordered"], orders["received"]
    print(f"{len(orders):,} orders from {len(records)} suppliers.")
    print(f"{(ordered <= 2).mean():.0%} are of two units or fewer.")
    print(f"{(received == 0).mean():.0%} brought nothing.")
    print(f"{(received > ordered).mean():.0%} brought too much, and count as full.")
    for share, result in results.items():
        large = result[result["median order"] >= LARGE_ORDER]
        columns = {"all": summarise(result), f"median order {LARGE_ORDER}+": summarise(large)}
        print(f"\nWith {FEWEST_ORDERS} orders or more, and the last {share:.0%} held out:")
        print(pd.DataFrame(columns).to_string())


if __name__ == "__main__":
    main()
