"""A sweep's folder, from which it can carry on however it was stopped.

`sweep.json` lists the cases. A case that has ended has a folder in `cases/`, which arrives there
whole, by a rename. The folder's name is a hash of all that made it, so no other sweep can find it.
"""

import json
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from swablab._files import file_hash, write_json
from swablab._results import publishing

FORMAT_VERSION = 1
INDEX = "sweep.json"
_MADE_BY = {
    "code": "another version of the notebook or its code",
    "versions": "other libraries",
    "fixed": "other fixed parameters",
}


class Case(NamedTuple):
    label: int | str
    values: dict[str, Any]
    folder: Path
    status: str  # "ok", "failed", or "" if it is still to run
    reason: str
    results: dict[str, Any]  # as the notebook's `run` wrote them; empty unless ok


def read_index(out: Path) -> dict[str, Any]:
    """The content of `sweep.json`; empty if there is none."""
    if not os.path.lexists(path := out / INDEX):
        return {}
    try:
        index = json.loads(path.read_bytes())
        names = [*index["files"], *(case["folder"] for case in index["cases"])]
        inside = all(re.fullmatch(r"(tables/)?[\w-]+(\.\w+)?", name) for name in names)
        whole = index.keys() >= {"notebook", "swept", "defaults", *_MADE_BY}
        if index["format_version"] == FORMAT_VERSION and inside and whole:
            return index
    except (AttributeError, KeyError, TypeError, ValueError):
        pass
    raise ValueError(f"{path} was not written by this version of swabkit. Choose another folder.")


def cases(out: Path, index: dict[str, Any]) -> Iterator[Case]:
    """Each case as it stands on the disk, one at a time. One that is damaged is still to run."""
    for entry in index["cases"]:
        folder = out / "cases" / entry["folder"]
        try:
            ending = json.loads((folder / "case.json").read_bytes())
            if reason := ending["reason"]:
                state = "failed", reason, dict[str, Any]()
            else:
                results = json.loads((folder / ending["results"]).read_bytes())
                whole = all((folder / f"tables/{t}.csv").stat().st_size for t in results["tables"])
                state = ("ok", "", results) if whole else ("", "", {})
        except (KeyError, OSError, TypeError, ValueError):
            state = "", "", {}
        yield Case(entry["case"], entry["values"], folder, *state)


def add_case(out: Path, new: Path, reason: str) -> str:
    """Move an ended case's folder into place, and return why it failed, if it did."""
    results = next((file.relative_to(new).as_posix() for file in new.glob("results/*.json")), "")
    if not (reason or results):
        reason = "it never calls swablab.notebook.start()"
    # A message may name the folder, which is about to go, and differs from run to run.
    reason = " ".join(reason.replace(str(new), "output_dir").split())[:1000]
    write_json(new / "case.json", {"reason": reason, "results": results})
    target, spare = out / "cases" / new.name, new.with_name(f"{new.name}~")
    target.parent.mkdir(exist_ok=True)
    spare.mkdir(exist_ok=True)
    if target.exists():
        target.rename(spare / "replaced")
    new.rename(target)
    shutil.rmtree(spare, ignore_errors=True)
    return reason


@contextmanager
def opened(out: Path, index: dict[str, Any]) -> Iterator[Path]:
    """Take the folder for this sweep alone, and give a temporary folder inside it."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Give --out a folder.")
    if not read_index(out):
        for name in publishing.MANIFEST, "results.csv", "results.png", "cases", "tables":
            if os.path.lexists(out / name):
                raise ValueError(f"{out / name} is not from a sweep. Choose another --out.")
    out.mkdir(parents=True, exist_ok=True)
    # SQLite's lock works on every system, and ends with its process.
    with closing(sqlite3.connect(out / ".lock", timeout=0)) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.DatabaseError as error:
            raise ValueError(f"another sweep seems to be writing to {out} ({error}).") from None
        for left in out.glob(".staging-*"):
            shutil.rmtree(left, ignore_errors=True)
        _begin(out, read_index(out), index)
        with publishing.staging_folder(out) as staging:
            yield staging


def _begin(out: Path, old: dict[str, Any], index: dict[str, Any]) -> None:
    """Set aside what another sweep left here."""
    if changes := [words for key, words in _MADE_BY.items() if old and old[key] != index[key]]:
        attic = _set_aside(out, [*old["files"], "report.md", "cases"], old)
        print(f"{out} held cases made with {' and '.join(changes)}. They are now in {attic}.")
    elif old and old["cases"] == index["cases"]:
        index["files"] = old["files"]
    elif old.get("files"):
        attic = _set_aside(out, [*old["files"], "report.md"], old)
        print(f"{out} held the tables of other cases or data files. They are now in {attic}.")
    write_json(out / INDEX, index)


def publish(new: Path, out: Path, index: dict[str, Any]) -> None:
    """Move the gathered files under `new` into place, over nobody's work."""
    files = {f.relative_to(new).as_posix(): file_hash(f) for f in sorted(new.rglob("*.*"))}
    present = [file for file in files | index["files"] if (out / file).is_file()]
    ours = {file: (index["files"].get(file), files.get(file)) for file in present}
    if changed := [file for file in present if file_hash(out / file) not in ours[file]]:
        attic = _set_aside(out, changed)
        print(f"You had changed {', '.join(changed)}. Your version is now in {attic}.")
    for file in index["files"].keys() - files.keys():
        (out / file).unlink(missing_ok=True)
    for file in files:
        (out / file).parent.mkdir(exist_ok=True)
        (new / file).replace(out / file)
    index["files"] = files
    write_json(out / INDEX, index)


def _set_aside(out: Path, names: list[str], index: dict[str, Any] | None = None) -> Path:
    attic = publishing.dated_folder(out / "earlier")
    if index:
        write_json(attic / INDEX, index)
    for name in names:
        if os.path.lexists(out / name):
            (attic / name).parent.mkdir(parents=True, exist_ok=True)
            (out / name).rename(attic / name)
    return attic
