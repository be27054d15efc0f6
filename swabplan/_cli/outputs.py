"""Where `--out` and `--report` may write, and how they keep what the buyer has edited."""

import hashlib
import itertools
import os
import shutil
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from swabkit.support import write_atomic
from swabplan._cli.inputs import locate


def destination(
    options: Namespace,
    flag: str,
    suffixes: Sequence[str],
    kind: str,
    is_ours: Callable[[Path], bool],
) -> Path:
    """The file that a flag names, if it is new or an earlier one of that kind."""
    name, read = getattr(options, flag), (options.file, options.deliveries, options.items)
    inputs = filter(Path.exists, map(locate, filter(None, read)))
    path, given = Path(os.path.expanduser(name)), f"--{flag} {name!r}"
    if path.exists() and any(map(path.samefile, inputs)):
        raise ValueError(f"{given} is an input file. Choose another name.")
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"{given} must end in {' or '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise ValueError(f"{given} is in a folder that does not exist. Make it first.")
    if path.exists() and not (path.is_file() and (not path.stat().st_size or is_ours(path))):
        raise ValueError(f"{given} exists, and is not {kind}. Choose another name.")
    return path


def save(name: Path, content: bytes) -> str:
    """Write a file, and say so. An earlier one is kept beside it, unless it is as we wrote it."""
    path, said, kept = name.resolve(), f"Wrote {str(name)!r}.", None
    # A CSV file has no place for its own checksum, so a hidden file holds it.
    seal = path.with_name(f".{path.name}.swabkit")
    earlier = path.read_bytes() if path.exists() else b""
    if earlier not in (b"", content) and not (seal.exists() and seal.read_bytes() == _sum(earlier)):
        names = (path.with_stem(f"{path.stem}.kept-{n}") for n in itertools.count(1))
        kept = next(itertools.filterfalse(os.path.lexists, names))
        kept.touch(0o600, exist_ok=False)  # it may be private
        said += f" The earlier file may have been edited, so it is kept as {kept.name!r}."
    try:
        if kept:
            shutil.copy2(path, kept)
        write_atomic(path, content)
    except OSError as error:
        if kept:
            kept.unlink()
        hint = ". If it is open in another program, close it" * isinstance(error, PermissionError)
        raise OSError(error.errno, f"{error.strerror}{hint}", str(name)) from None
    write_atomic(seal, _sum(content))
    return said


def _sum(content: bytes) -> bytes:
    return f"format_version 1\nsha256 {hashlib.sha256(content).hexdigest()}\n".encode()
