"""Write a file in one step."""

import os
import shutil
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path


def write_atomic(path: Path, content: bytes | str) -> None:
    """Write a file so that a reader sees the old content or the new, never a part.

    Preserves permissions. Replaces a symbolic link instead of following it, so resolve the path
    first to write to the link's target.
    """
    if isinstance(content, str):
        # A file's name need not be valid UTF-8. Its escapes suit JSON, and are legible in HTML.
        content = content.encode(errors="backslashreplace")
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        replacing = path.is_file()
        temporary.touch(0o600 if replacing else 0o666)  # the old file may be private
        temporary.write_bytes(content)
        if replacing:
            shutil.copymode(path, temporary)
        temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def refuse_if_open(paths: Iterable[Path]) -> None:
    """Raise ValueError if one of these files could not be replaced. Call this before the work.

    On Windows, a file cannot be replaced while a program such as Excel has it open. Renaming it to
    its own name fails in the same way there, and changes nothing anywhere.
    """
    for path in paths:
        try:
            if path.is_file():
                os.replace(path, path)
        except PermissionError:
            raise ValueError(
                f"{path} cannot be replaced. If it is open in Excel or another program, close it "
                "there, and run this command again."
            ) from None
