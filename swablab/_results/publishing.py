"""Move a finished run's files into the output folder: all or none, and over nobody's work.

The manifest holds the hash of each file that a run put there. Only a file that still has its
hash is ours to replace.
"""

import json
import os
import secrets
import signal
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from swabkit.support import on_stop
from swablab._files import file_hash, write_json

FORMAT_VERSION = 1
MANIFEST = "manifest.json"


class Earlier(NamedTuple):
    """What became of the results that were in the output folder."""

    carried: list[str]  # notebooks that were not rerun, whose results stay
    set_aside: list[str]  # notebooks that had run with other parameters
    attic: Path | None  # now holds the files of those, and any that a notebook no longer produces


def entries_in(out: Path) -> dict[str, Any]:
    """What the manifest in `out` says of each notebook; empty if there is no manifest."""
    path = out / MANIFEST
    if not os.path.lexists(path):
        return {}
    try:
        manifest = json.loads(path.read_bytes())
        entries = manifest["notebooks"]
        files = [PurePosixPath(file) for file in _hashes(entries)]
        inside = not any(file.is_absolute() or ".." in file.parts for file in files)
        if manifest["format_version"] == FORMAT_VERSION and inside:
            return entries
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        pass
    raise ValueError(
        f"{path} is not a manifest that this version of swabkit wrote. "
        "Move it away, or choose another folder with --out."
    )


def refuse_to_clobber(out: Path, files: Iterable[str]) -> None:
    """Raise ValueError if writing `files` under `out` would destroy something of the user's."""
    hashes = _hashes(entries_in(out))
    taken = [
        file
        for file in sorted(set(files))
        if os.path.lexists(out / file) and not _is_ours(out / file, hashes.get(file))
    ]
    if taken:
        more = f" (and {len(taken) - 1} more: {', '.join(taken[1:])})" if taken[1:] else ""
        raise ValueError(
            f"{out / taken[0]}{more} was changed, or not written by swabkit, and would be "
            "overwritten. Move it away, or choose another folder with --out."
        )


def publish(new: Path, out: Path, manifest: dict[str, Any]) -> Earlier:
    """Move the files under `new`, which `manifest` lists, into `out`."""
    fresh = _hashes(manifest["notebooks"])
    refuse_to_clobber(out, fresh)
    carried, set_aside = {}, []
    outdated: list[str] = []
    for name, entry in entries_in(out).items():
        ours = {file: sha for file, sha in entry["files"].items() if _is_ours(out / file, sha)}
        left = {file: sha for file, sha in ours.items() if file not in fresh}
        # A renamed copy of a notebook writes the same tables, so the files say what is replaced.
        heirs = [run for run in manifest["notebooks"].values() if ours.keys() & run["files"]]
        if any(_parameters_differ(entry, heir) for heir in heirs):
            set_aside.append(name)
            outdated += ours
        elif name in manifest["notebooks"]:
            outdated += left
        elif left:
            carried[name] = entry | {"from_this_run": False, "files": left}
    entries = dict(sorted((carried | manifest["notebooks"]).items()))
    write_json(new / MANIFEST, {"format_version": FORMAT_VERSION, **manifest, "notebooks": entries})

    moves, attic = [], None
    if outdated:
        attic = dated_folder(out / "earlier")
        moves += [(out / file, attic / file) for file in outdated]
    for file in [*fresh, MANIFEST]:
        if (out / file).exists() and file not in outdated:
            moves.append((out / file, new.with_name("replaced") / file))
        moves.append((new / file, out / file))
    # The moves take a moment, and the run is all but over. If one fails, the others are undone.
    with on_stop(signal.SIG_IGN), ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
            undo.callback(target.rename, source)
        undo.pop_all()
    return Earlier(list(carried), set_aside, attic)


def note_overwriting(out: Path, file: str) -> None:
    """Have the manifest in `out`, if there is one, say that `file` is no longer of its run."""
    try:
        entries = entries_in(out)
    except ValueError:  # not ours
        return
    stale = [name for name, entry in entries.items() if file in entry["files"]]
    if stale := [name for name in stale if not entries[name].get("overwritten")]:
        mark = {"from_this_run": False, "comparison": "not compared", "overwritten": True}
        entries |= {name: entries[name] | mark for name in stale}
        manifest = json.loads((out / MANIFEST).read_bytes())
        write_json(out / MANIFEST, manifest | {"notebooks": entries})
        print(f"This run overwrites the results of {', '.join(stale)}; {MANIFEST} now says so.")


def _parameters_differ(old: dict[str, Any], new: dict[str, Any]) -> bool:
    before, after = old.get("parameters", {}), new.get("parameters", {})
    return any(before[name] != after[name] for name in after if name in before)


@contextmanager
def staging_folder(out: Path) -> Iterator[Path]:
    """A temporary folder inside `out`, and so on the same disk, where a move is a rename."""
    staging = tempfile.TemporaryDirectory(prefix=".staging-", dir=out.absolute())
    try:
        yield Path(staging.name)
    finally:
        with on_stop(signal.SIG_IGN):  # a closing terminal may send its signal twice
            staging.cleanup()


def dated_folder(parent: Path) -> Path:
    """A name for a new folder in `parent`, after the time."""
    return parent / f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(4)}"


def _hashes(entries: dict[str, Any]) -> dict[str, str]:
    return {file: digest for entry in entries.values() for file, digest in entry["files"].items()}


def _is_ours(path: Path, digest: str | None) -> bool:
    return path.is_file() and not path.is_symlink() and file_hash(path) == digest
