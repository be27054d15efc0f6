"""Where `--out` and `--report` may write, and how they keep what the buyer has edited."""

import itertools
import os
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from swabkit.support import edits, expand_home, refuse_if_open, write_atomic
from swabplan._cli.inputs import locate

_CHECKSUM_PREFIX = "format_version 1\nsha256 "


def destination(
    options: Namespace,
    flag: str,
    suffixes: Sequence[str],
    kind: str,
    is_ours: Callable[[Path], bool],
) -> Path:
    """The file that a flag names, if it is new or an earlier one of that kind."""
    name = getattr(options, flag)
    path = expand_home(name)
    given = f"--{flag} {name!r}"
    inputs = [locate(file) for file in (options.file, options.deliveries, options.items) if file]
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        raise ValueError(f"{given} is an input file. Choose another name.")
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"{given} must end in {' or '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise ValueError(f"{given} is in a folder that does not exist. Make it first.")
    refuse_if_open([path])
    if path.exists() and not (path.is_file() and (not path.stat().st_size or is_ours(path))):
        raise ValueError(f"{given} exists, and is not {kind}. Choose another name.")
    return path


def save(name: Path, content: bytes) -> str:
    """Write a file, and say so. An earlier one is kept beside it, unless it is as we wrote it."""
    path = name.resolve()
    # A CSV file has no place for its own checksum, so a hidden file holds it.
    checksum_file = path.with_name(f".{path.name}.swabkit")
    # Nothing is lost by replacing an empty file, or one that already has this content.
    checksums = [*_stored_checksums(checksum_file), edits.checksum(b""), edits.checksum(content)]
    backup = _backup_path(path)
    backed_up = False
    try:
        backed_up = edits.back_up_if_edited(path, checksums, backup)
        write_atomic(path, content)
    except OSError as error:
        if backed_up:
            backup.unlink()
        reason = str(error.strerror)
        if isinstance(error, PermissionError):
            reason += ". If it is open in another program, close it"
        raise OSError(error.errno, reason, str(name)) from None
    write_atomic(checksum_file, f"{_CHECKSUM_PREFIX}{edits.checksum(content)}\n")

    message = f"Wrote {str(name)!r}."
    if backed_up:
        message += f" The earlier file may have been edited, so it is kept as {backup.name!r}."
    return message


def _stored_checksums(checksum_file: Path) -> list[str]:
    if not checksum_file.is_file():
        return []
    text = checksum_file.read_text(encoding="utf-8", errors="replace")
    return [text.removeprefix(_CHECKSUM_PREFIX).strip()]


def _backup_path(path: Path) -> Path:
    """The first of NAME.kept-1, NAME.kept-2 and so on that is free."""
    candidates = (path.with_stem(f"{path.stem}.kept-{number}") for number in itertools.count(1))
    return next(candidate for candidate in candidates if not os.path.lexists(candidate))
