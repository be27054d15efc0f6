"""`report.md`, one page for a reviewer: what was run, how it came out, and on what."""

import platform
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from swabkit.support import count, edits, truncate_list
from swablab._notebooks import catalogue
from swablab._origin import describe_release
from swablab._results.comparison import TOLERANCE
from swablab._results.folders import dated_name
from swablab._results.manifest import Agreement, Manifest
from swablab._results.sweep_records import Case, SweepIndex
from swablab._results.tables import read_saved_table

REPORT = "report.md"

_INTRODUCTION = (
    "swabkit is an independent companion to M. E. Arbabian and H. Rikhtehgar Berenji, *Inventory "
    "systems with uncertain supplier capacity: an application to covid-19 testing* "
    "(doi:10.1007/s12063-022-00308-1).\n"
)
_LEDGER_VERDICTS = "matches", "explained", "unexplained"
# These keep the report to a page.
_MOST_FAILURES = 5
_LONGEST_FAILURE = 200
_MOST_VALUES = 20


def write_report(out: Path, text: str) -> Path:
    """Write `report.md`; or beside it, if that holds someone's own words. Returns the path."""
    content = text.encode(errors="backslashreplace")
    other_path = out / f"report-{dated_name()}.md"
    return edits.write_beside_if_edited(out / REPORT, content, other_path, author="report")


def reproduction_report(out: Path, manifest: Manifest, errors: Sequence[str] = ()) -> str:
    lines = [
        "# Reproduction report\n",
        _INTRODUCTION,
        "## What was reproduced\n",
        f"The run {'**failed**' if errors else 'ended'} at {manifest.finished}. Each notebook "
        "ran under papermill, in a fresh kernel.\n",
    ]
    for error in errors[:_MOST_FAILURES]:
        lines.append(f"- {error.splitlines()[0][:_LONGEST_FAILURE]}")
    lines += _notebooks_by_outcome(manifest)
    lines.append(f"- Made anew, as numbered in the paper: {_tables_and_figures(manifest)}.")
    lines.append(f"- Parameters that were changed: {_settings(manifest.parameters)}.")
    lines += _ledger(out, manifest)
    lines += _claims(out, manifest)
    lines += _versions(manifest.versions, manifest.commit)
    return "\n".join(lines) + "\n\n"


def sweep_report(index: SweepIndex, failed_cases: Sequence[Case]) -> str:
    lines = [
        "# Sweep report\n",
        _INTRODUCTION,
        "## What was run\n",
        f"The notebook {index.notebook} ran for {count(len(index.cases), 'case')}, of which "
        f"{len(failed_cases):,} failed. `results.csv` has a row for each. A sweep is not compared "
        "with the paper: `swabkit reproduce` does that.\n",
    ]
    for name in index.swept:
        values = dict.fromkeys(str(case.values[name]) for case in index.cases)
        lines.append(f"- Swept {name}: {', '.join(truncate_list(values, _MOST_VALUES))}.")
    lines.append(f"- Other parameters that were changed: {_settings(index.fixed)}.")
    for case in failed_cases[:_MOST_FAILURES]:
        lines.append(f"- Case {case.label} failed: {case.reason[:_LONGEST_FAILURE]}")
    lines += _versions(index.versions, index.commit)
    return "\n".join(lines) + "\n\n"


def _notebooks_by_outcome(manifest: Manifest) -> list[str]:
    by_agreement = defaultdict(list)
    earlier = []
    for name, entry in sorted(manifest.notebooks.items()):
        if entry.from_this_run:
            by_agreement[entry.comparison].append(name)
        else:
            earlier.append(name)
    groups = {
        f"Agree with swabkit's committed results, {TOLERANCE}": by_agreement[Agreement.AGREES],
        "**Disagree** with them": by_agreement[Agreement.DISAGREES],
        "Ran, but have no committed results for these parameters": (
            by_agreement[Agreement.NOT_COMPARED]
        ),
        "Skipped for lack of a data file": list(manifest.skipped),
        "Not run now, but in this folder from an earlier run": earlier,
    }
    return [f"- {outcome}: {', '.join(names)}." for outcome, names in groups.items() if names]


def _tables_and_figures(manifest: Manifest) -> str:
    """Those of the paper that this run made, as in "Tables 1, 2; Figure 4"."""
    new_files: list[str] = []
    for entry in manifest.notebooks.values():
        if entry.from_this_run:
            new_files += entry.files

    phrases = []
    for kind in "table", "figure":
        found = re.findall(rf"{kind}s/{kind}_(\d+)", " ".join(new_files))
        numbers = sorted(set(found), key=int)
        if numbers:
            noun = kind if len(numbers) == 1 else f"{kind}s"
            phrases.append(f"{noun.capitalize()} {', '.join(numbers)}")
    return "; ".join(phrases) or "no table or figure"


def _read_findings(
    out: Path, manifest: Manifest, notebook: str, table: str
) -> tuple[list[dict[str, str]], str]:
    """A table's rows, from this run if it confirmed them, and words that name their source."""
    entry = manifest.notebooks.get(notebook)
    if entry and entry.from_this_run and entry.comparison is Agreement.AGREES:
        path = out / f"tables/{table}.csv"
        source = f"as this run found them (`tables/{table}.csv`)"
    else:
        path = catalogue.expected_dir(notebook) / f"{table}.csv"
        source = f"from swabkit's committed results, since this run did not confirm {notebook}"
    if not path.is_file():
        return [], source
    saved = read_saved_table(path)
    return [dict(zip(saved.headings, row.values(), strict=True)) for row in saved.rows], source


def _ledger(out: Path, manifest: Manifest) -> list[str]:
    rows, source = _read_findings(out, manifest, "08_ledger", "ledger")
    if not rows:
        return []
    lines = [
        "\n## What differs from the paper\n",
        f"These are the verdicts on the paper's {len(rows)} printed results, {source}. A result is "
        "*explained* if it comes out under an input or method other than the one stated. Each such "
        "explanation is our inference. Notebook 8 gives the evidence, and `swabkit notebooks DIR` "
        "makes you a copy of it.\n",
        "| Table | Match as stated | Explained | Unexplained |\n|---|--:|--:|--:|",
    ]
    verdicts_by_table: dict[str, Counter[str]] = defaultdict(Counter)
    for row in rows:
        verdicts_by_table[row["table"]][row["verdict"]] += 1
    for table, verdicts in verdicts_by_table.items():
        counts = " | ".join(str(verdicts[verdict]) for verdict in _LEDGER_VERDICTS)
        lines.append(f"| {table} | {counts} |")
    return lines


def _claims(out: Path, manifest: Manifest) -> list[str]:
    rows, source = _read_findings(out, manifest, "09_claims", "claims")
    if not rows:
        return []
    claims_by_outcome = defaultdict(list)
    for row in rows:
        claim = row["claim"]
        if row["outcome"] == "fails":
            claim += f" (“{row['says']}”)"
        claims_by_outcome[row["outcome"]].append(claim)
    holding = len(claims_by_outcome.pop("holds", []))

    lines = [
        f"\nOf {len(rows)} statements in the paper, {holding} hold. Here are the others, {source}. "
        "The table of claims says what follows from each; a failure need not harm any result.\n"
    ]
    for outcome, claims in claims_by_outcome.items():
        lines.append(
            f"- {outcome.capitalize()} ({len(claims)}): {', '.join(dict.fromkeys(claims))}."
        )
    return lines


def _settings(parameters: dict[str, Any]) -> str:
    settings = [f"{name} = {value}" for name, value in parameters.items()]
    return ", ".join(truncate_list(settings, _MOST_VALUES)) or "none"


def _versions(versions: dict[str, str], commit: str | None) -> list[str]:
    others = ", ".join(
        f"{name} {version}" for name, version in versions.items() if name != "swabkit"
    )
    return [
        "\n## Versions\n",
        f"This was {describe_release(versions['swabkit'], commit)}, with {others}; on "
        f"{platform.system()}, {platform.machine()}.",
    ]
