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
MODELS = "capacity", "yield", "all or nothing"
SIMULATIONS = 20  # of the whole file, from each model

Records = dict[str, pd.DataFrame]  # each supplier's orders, with columns ordered and received

notebook = functions_of("21_which_supplier")


def read_records(path: Path) -> tuple[Records, list[str]]:
    """Each supplier's orders, and the suppliers whose rows do not look like separate orders."""
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    if "supplier" not in rows:
        raise ValueError(f"it needs a column 'supplier', between commas. It has {list(rows)}.")
    records, doubtful = {}, []
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*More was received", RepairWarning)  # counted later
        for name in filter(str.strip, rows["supplier"].unique()):
            where = {"supplier": name}
            try:
                records[name] = read_deliveries(path, where=where)
            except ValueError:
                # Among hundreds of suppliers, a few will look like a stock report by chance.
                # Any other error is raised again.
                records[name] = read_deliveries(path, where=where, deliveries_lag=0)
                doubtful.append(name)
    return records, doubtful


def testable(records: Records) -> Records:
    """The suppliers with enough orders."""
    return {
        name: record
        for name, record in records.items()
        if (record["ordered"] > 0).sum() >= FEWEST_ORDERS
    }


def compare(records: Records, held_out_share: float = 0.5) -> pd.DataFrame:
    """The scores and the verdict for each supplier."""
    rows = []
    for record in records.values():
        ordered, received = notebook.tidy(record)
        scores = notebook.held_out_scores(ordered, received, held_out_share)
        gaps = scores["yield"] - scores["capacity"]
        rows.append(
            [
                *(scores[model].mean() for model in MODELS),
                notebook.lead(scores)[0],
                (gaps * ordered[-gaps.size :]).mean(),
                notebook.verdict(ordered, received, held_out_share),
                notebook.enough_partial(ordered, received, held_out_share),
                np.median(ordered),
            ]
        )
    columns = [*MODELS, "lead", "lead in units", "verdict", "enough", "median order"]
    return pd.DataFrame(rows, columns=columns)


def with_partial_deliveries(results: pd.DataFrame) -> pd.DataFrame:
    return results[~results["verdict"].isin(["never short", "all or nothing"])]


def with_large_orders(results: pd.DataFrame) -> pd.DataFrame:
    return results[results["median order"] >= LARGE_ORDER]


def count_leads(results: pd.DataFrame) -> dict[str, int]:
    partial = with_partial_deliveries(results)
    return {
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


def summarise(results: pd.DataFrame) -> dict[str, str]:
    table = {name: str(count) for name, count in count_leads(results).items()}
    partial = with_partial_deliveries(results)
    for model in MODELS:
        table[f"  mean score of {model}"] = f"{partial[model].mean():.3f}"
    lead = partial["lead"]
    return table | {"  capacity's lead": f"{lead.mean():+.3f} ± {lead.sem():.3f}"}


def simulate(records: Records, model: str, rng: np.random.Generator) -> Records:
    """The same orders, with deliveries drawn from `model` as fitted to each whole record."""
    simulated = {}
    for name, record in records.items():
        ordered, received = notebook.tidy(record)
        fitted = notebook.fit(ordered, received)[model]
        drawn = notebook.deliver(fitted, ordered, rng.random(ordered.size))
        if (ordered % 1 == 0).all() and (received % 1 == 0).all():
            drawn = drawn.round()  # as the real ones are in whole units
        simulated[name] = pd.DataFrame({"ordered": ordered, "received": drawn})
    return simulated


def count_empty(records: Records, size: int) -> tuple[int, int]:
    """How many orders of this size brought nothing, and how many there were."""
    orders = pd.concat(records.values())
    received = orders["received"][orders["ordered"] == size]
    return int((received == 0).sum()), len(received)


def count_all(records: Records) -> dict[str, int]:
    """The counts by which a simulated file is set beside the real one."""
    results = compare(records)
    counts = count_leads(results)
    for name, count in count_leads(with_large_orders(results)).items():
        counts[f"Median order {LARGE_ORDER}+: {name.strip()}"] = count
    return counts | {"Two-unit orders that brought nothing": count_empty(records, 2)[0]}


def print_orders(records: Records) -> None:
    orders = pd.concat(records.values()).query("ordered > 0")
    ordered, received = orders["ordered"], orders["received"]
    print(f"{len(orders):,} orders from {len(records)} suppliers.")
    print(f"{(ordered <= 2).mean():.0%} are of two units or fewer.")
    print(f"{(received == 0).mean():.0%} brought nothing.")
    for size in 1, 2:
        empty, total = count_empty(records, size)
        print(f"{empty:,} of {total:,} orders of size {size} brought nothing.")
    print(f"{(received > ordered).mean():.0%} brought too much, and count as full.")


def print_results(title: str, results: pd.DataFrame) -> None:
    large = with_large_orders(results)
    columns = {"all": summarise(results), f"median order {LARGE_ORDER}+": summarise(large)}
    print(f"\n{title}:\n{pd.DataFrame(columns).to_string()}")


def print_simulations(records: Records) -> None:
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"real": count_all(records)})
    for model in MODELS:
        counts = pd.DataFrame(count_all(simulate(records, model, rng)) for _ in range(SIMULATIONS))
        table[model] = counts.apply(lambda count: f"{count.mean():.1f} ± {count.std():.1f}")
    print("\nThe real deliveries, beside deliveries simulated from each model")
    print(f"(mean ± standard deviation of {SIMULATIONS} simulations):\n{table.to_string()}")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "file", type=Path, help="a CSV file with a row for each order: supplier, ordered, received"
    )
    path = parser.parse_args(arguments).file
    try:
        records, doubtful = read_records(path)
    except (OSError, ValueError) as error:
        parser.error(f"{path.name}: {error}")
    tested = testable(records)
    if not tested:
        parser.error(f"{path.name}: no supplier has {FEWEST_ORDERS} orders above zero.")

    print_orders(records)
    if doubtful:
        print("These look like running totals or late deliveries, but each row counts as an order:")
        print(", ".join(doubtful))
    for share in 0.5, 0.25:
        title = f"With {FEWEST_ORDERS} orders or more, and the last {share:.0%} held out"
        print_results(title, compare(tested, share))
    larger = testable({name: record[record["ordered"] != 1] for name, record in tested.items()})
    if larger:
        print_results("Without the orders of one unit, and the last 50% held out", compare(larger))
    print_simulations(tested)


if __name__ == "__main__":
    main()
