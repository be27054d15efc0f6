"""Move a finished run's files into the output folder: all or none, and over nobody's work."""

import signal
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from swabkit.support import edits, on_stop, refuse_if_open
from swablab._results.folders import archive_folder
from swablab._results.manifest import MANIFEST, Manifest, NotebookEntry, read_manifest


@dataclass
class EarlierResults:
    """What becomes of the results that were in the output folder."""

    kept: dict[str, NotebookEntry] = field(default_factory=dict)  # of notebooks not run again
    with_other_parameters: list[str] = field(default_factory=list)  # these notebooks' are archived
    archived_files: list[str] = field(default_factory=list)  # also those no longer produced
    archive: Path | None = None


def refuse_to_overwrite_edits(out: Path, files: Collection[str]) -> None:
    """Raise ValueError if writing `files` under `out` would destroy something of the user's."""
    checksums = read_manifest(out).checksums
    refuse_if_open(out / file for file in files)
    edits.refuse_if_edited(
        {out / file: [checksums[file]] if file in checksums else [] for file in sorted(files)},
        "Move it away, or choose another folder with --out.",
    )


def publish(new: Path, out: Path, manifest: Manifest) -> EarlierResults:
    """Move the files under `new`, which `manifest` lists, into `out`."""
    refuse_to_overwrite_edits(out, manifest.checksums)
    earlier = _sort_earlier_results(out, manifest)
    all_notebooks = dict(sorted((earlier.kept | manifest.notebooks).items()))
    replace(manifest, notebooks=all_notebooks).write(new / MANIFEST)

    moves = []
    if earlier.archived_files:
        earlier.archive = archive_folder(out)
        moves += [(out / file, earlier.archive / file) for file in earlier.archived_files]
    for file in [*manifest.checksums, MANIFEST]:
        if (out / file).exists() and file not in earlier.archived_files:
            moves.append((out / file, new.with_name("replaced") / file))
        moves.append((new / file, out / file))
    _move_all_or_none(moves)
    return earlier


def _sort_earlier_results(out: Path, manifest: Manifest) -> EarlierResults:
    earlier = EarlierResults()
    new_files = manifest.checksums
    for name, entry in read_manifest(out).notebooks.items():
        unedited = {
            file: checksum
            for file, checksum in entry.files.items()
            if (out / file).exists() and not edits.is_edited(out / file, [checksum])
        }
        not_replaced = {file: unedited[file] for file in unedited if file not in new_files}
        # A renamed copy of a notebook writes the same tables, so the files say what is replaced.
        successors = [new for new in manifest.notebooks.values() if unedited.keys() & new.files]

        if any(_parameters_differ(entry, successor) for successor in successors):
            earlier.with_other_parameters.append(name)
            earlier.archived_files += unedited
        elif name in manifest.notebooks:
            earlier.archived_files += not_replaced
        elif not_replaced:
            earlier.kept[name] = replace(entry, from_this_run=False, files=not_replaced)
    return earlier


def _parameters_differ(old: NotebookEntry, new: NotebookEntry) -> bool:
    shared = old.parameters.keys() & new.parameters.keys()
    return any(old.parameters[name] != new.parameters[name] for name in shared)


def _move_all_or_none(moves: list[tuple[Path, Path]]) -> None:
    # The moves take a moment, and the run is all but over, so Ctrl-C is ignored.
    with on_stop(signal.SIG_IGN), ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
            undo.callback(target.rename, source)
        undo.pop_all()
