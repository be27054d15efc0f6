"""One page for a reviewer: what was run, how it came out, what differs from the paper, on what."""

import hashlib
import platform
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from swabkit.support import count, write_atomic
from swablab._notebooks import catalogue
from swablab._results import publishing
from swablab._results.comparison import TOLERANCE, read_table

_PAPER = (
    "M. E. Arbabian and H. Rikhtehgar Berenji, *Inventory systems with uncertain supplier "
    "capacity: an application to covid-19 testing* (doi:10.1007/s12063-022-00308-1)"
)
_VERDICTS = "matches", "explained", "unexplained"


def write(out: Path, text: str) -> Path:
    """Write `report.md`; or beside it, if that holds someone's own words."""
    path = out / "report.md"
    if path.exists():
        old = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
        if old != _signed(old.rpartition("\n<!-- ")[0]):
            path = out / f"report-{publishing.dated_folder(out).name}.md"
    write_atomic(path, _signed(text.encode(errors="backslashreplace").decode()))
    return path


def _signed(text: str) -> str:
    """The text with its own hash, by which a later run sees that nobody has changed it."""
    return f"{text}\n<!-- {hashlib.sha256(text.encode()).hexdigest()[:16]} -->\n"


def of_reproduction(out: Path, manifest: dict[str, Any], faults: Sequence[str] = ()) -> str:
    entries = {name: e for name, e in sorted(manifest["notebooks"].items()) if e["from_this_run"]}
    outcomes = defaultdict(list)
    for name, entry in entries.items():
        outcomes[entry["comparison"]].append(name)
    outcomes["skipped"] = list(manifest["skipped"])
    outcomes["earlier"] = sorted(manifest["notebooks"].keys() - entries.keys())
    wording = {
        "agrees": f"Agree with swabkit's committed results, {TOLERANCE}",
        "DISAGREES": "**Disagree** with them",
        "not compared": "Ran, but have no committed results for these parameters",
        "skipped": "Skipped for lack of a data file",
        "earlier": "Not run now, but in this folder from an earlier run",
    }
    files = " ".join(sorted(file for entry in entries.values() for file in entry["files"]))
    made = [
        f"{kind.capitalize()}{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
        for kind in ("table", "figure")
        if (numbers := sorted(set(re.findall(rf"{kind}s/{kind}_(\d+)", files)), key=int))
    ]
    lines = [
        "# Reproduction report\n",
        f"swabkit is an independent companion to {_PAPER}.\n",
        "## What was reproduced\n",
        f"The run {'**failed**' if faults else 'ended'} at {manifest['finished']}. Each notebook "
        "ran under papermill, in a fresh kernel.\n",
        *(f"- {fault.splitlines()[0][:200]}" for fault in faults[:5]),
        *(f"- {words}: {', '.join(outcomes[k])}." for k, words in wording.items() if outcomes[k]),
        f"- Made anew, as numbered in the paper: {'; '.join(made) or 'no table or figure'}.",
        f"- Parameters that were changed: {_settings(manifest['parameters'])}.",
        *_ledger(out, entries),
        *_claims(out, entries),
        *_versions(manifest["versions"]),
    ]
    return "\n".join(lines) + "\n"


def _rows(out: Path, entries: dict[str, Any], notebook: str, table: str) -> tuple[list[Any], str]:
    """A table from this run if it made one with the paper's inputs, and words that say so."""
    if entries.get(notebook, {}).get("comparison") == "agrees":
        path, source = out / f"tables/{table}.csv", f"as this run found them (`tables/{table}.csv`)"
    else:
        path = catalogue.expected_dir(notebook) / f"{table}.csv"
        source = f"from swabkit's committed results, since this run did not confirm {notebook}"
    rows = read_table(path)[1] if path.is_file() else []
    return [{heading: cell for (heading, _), cell in row.items()} for row in rows], source


def _ledger(out: Path, entries: dict[str, Any]) -> list[str]:
    rows, source = _rows(out, entries, "08_ledger", "ledger")
    if not rows:
        return []
    tally = Counter((row["table"], row["verdict"]) for row in rows)
    return [
        "\n## What differs from the paper\n",
        f"These are the verdicts on the paper's {len(rows)} printed results, {source}. A result is "
        "*explained* if it comes out under an input or method other than the one stated. Each such "
        "explanation is our inference, and `docs/errata.md` gives the evidence.\n",
        "| Table | Match as stated | Explained | Unexplained |\n|---|--:|--:|--:|",
        *(
            f"| {table} | {' | '.join(str(tally[table, verdict]) for verdict in _VERDICTS)} |"
            for table in dict.fromkeys(row["table"] for row in rows)
        ),
    ]


def _claims(out: Path, entries: dict[str, Any]) -> list[str]:
    rows, source = _rows(out, entries, "09_claims", "claims")
    if not rows:
        return []
    groups = defaultdict(list)
    for row in rows:
        says = f" (“{row['says']}”)" * (row["outcome"] == "fails")
        groups[row["outcome"]].append(row["claim"] + says)
    holding = len(groups.pop("holds", []))
    return [
        f"\nOf {len(rows)} statements in the paper, {holding} hold. Here are the others, {source}. "
        "The table of claims says what follows from each; a failure need not harm any result.\n",
        *(
            f"- {outcome.capitalize()} ({len(claims)}): {', '.join(dict.fromkeys(claims))}."
            for outcome, claims in groups.items()
        ),
    ]


def of_sweep(index: dict[str, Any], failures: Sequence[tuple[Any, str]]) -> str:
    def values(name: str) -> str:
        return _few(list(dict.fromkeys(str(case["values"][name]) for case in index["cases"])))

    lines = [
        "# Sweep report\n",
        f"swabkit is an independent companion to {_PAPER}.\n",
        "## What was run\n",
        f"The notebook {index['notebook']} ran for {count(len(index['cases']), 'case')}, of which "
        f"{len(failures):,} failed. `results.csv` has a row for each. A sweep is not compared with "
        "the paper: `swabkit reproduce` does that.\n",
        *(f"- Swept {name}: {values(name)}." for name in index["swept"]),
        f"- Other parameters that were changed: {_settings(index['fixed'])}.",
        *(f"- Case {label} failed: {reason[:200]}" for label, reason in failures[:5]),
        *_versions(index["versions"]),
    ]
    return "\n".join(lines) + "\n"


def _few(items: list[str]) -> str:
    return ", ".join(items if len(items) <= 20 else [*items[:19], f"and {len(items) - 19:,} more"])


def _settings(parameters: dict[str, Any]) -> str:
    return _few([f"{name} = {value}" for name, value in parameters.items()]) or "none"


def _versions(versions: dict[str, str]) -> Iterable[str]:
    listed = ", ".join(f"{name} {version}" for name, version in versions.items())
    return "\n## Versions\n", f"{listed}; on {platform.system()}, {platform.machine()}."
