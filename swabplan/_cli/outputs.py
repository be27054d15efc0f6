"""Where `--out` and `--report` may write: over an earlier file of their own, and nothing else."""

import os
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from swabplan._cli.inputs import locate


def input_files(options: Namespace) -> list[Path]:
    names = options.file, options.deliveries, options.items
    return [path for name in names if name is not None and (path := locate(name)).exists()]


def destination(
    options: Namespace,
    flag: str,
    suffixes: Sequence[str],
    kind: str,
    is_ours: Callable[[Path], bool],
) -> Path:
    name = getattr(options, flag)
    path, given = Path(os.path.expanduser(name)), f"--{flag} {name!r}"
    if path.exists() and any(map(path.samefile, input_files(options))):
        raise ValueError(f"{given} is an input file. Choose another name.")
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"{given} must end in {' or '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise ValueError(f"{given} is in a folder that does not exist. Make it first.")
    if path.exists() and not (path.is_file() and (not path.stat().st_size or is_ours(path))):
        raise ValueError(f"{given} exists, and is not {kind}. Choose another name.")
    return path.resolve()
