"""Read every file in a folder or zip, as a class hands them in. Nothing is unpacked to disk."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from swablab._files.system_files import is_system_name

# A course site's zip may hold a student's zip, which may hold another. A deeper one may be endless.
_DEEPEST_ZIP = 3
_READ_ERRORS = (
    EOFError,
    OSError,
    RuntimeError,  # a password, or an unknown compression
    ValueError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)


@dataclass(frozen=True)
class FoundFile:
    name: str  # its path within the folder or zip, with forward slashes
    content: bytes = b""
    problem: str = ""  # why it was not read, in words that follow its name: "is a broken link"

    @property
    def is_system_file(self) -> bool:
        """Whether the operating system or Jupyter left it there, and not a person."""
        return any(map(is_system_name, self.name.split("/")))


def walk_files(source: Path, *, max_bytes: int, follow_links: bool) -> Iterator[FoundFile]:
    """Each file in a folder or zip, and in the zips within it. Any other file is given alone."""
    walker = _Walker(max_bytes, follow_links)
    if source.is_dir():
        yield from walker.folder(source, "")
    elif zipfile.is_zipfile(source):
        try:
            yield from walker.archive(source, "", depth=1)
        except zipfile.BadZipFile as error:
            raise ValueError(f"{source} is damaged ({error}). Download it again.") from None
    else:
        yield from walker.path(source.resolve(), source.name)


@dataclass
class _Walker:
    max_bytes: int
    follow_links: bool
    seen_folders: set[Path] = field(default_factory=set)

    def folder(self, folder: Path, prefix: str) -> Iterator[FoundFile]:
        self.seen_folders.add(folder.resolve())
        for path in sorted(folder.iterdir()):
            yield from self.path(path, prefix + path.name)

    def path(self, path: Path, name: str) -> Iterator[FoundFile]:
        try:
            if path.is_symlink() and not self.follow_links:
                yield FoundFile(name, problem="is a link, and links are not followed")
            elif path.is_dir() and path.resolve() in self.seen_folders:
                yield FoundFile(name, problem="leads to a folder that has been read already")
            elif path.is_dir():
                yield from self.folder(path, f"{name}/")
            elif not path.is_file():
                yield FoundFile(name, problem="is a broken link, or not an ordinary file")
            elif _is_zip(name):
                yield from self.archive(path, f"{name}/", depth=1)
            else:
                with path.open("rb") as stream:
                    found = self._read(stream, name)
                yield found
        except _READ_ERRORS as error:
            yield _unreadable(name, error)

    def archive(self, file: Path | IO[bytes], prefix: str, depth: int) -> Iterator[FoundFile]:
        with zipfile.ZipFile(file) as archive:
            for member in sorted(archive.infolist(), key=lambda member: member.filename):
                name = prefix + member.filename.replace("\\", "/")
                if not name.endswith("/"):
                    yield from self._member(archive, member, name, depth)

    def _member(
        self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str, depth: int
    ) -> Iterator[FoundFile]:
        try:
            with archive.open(member) as stream:
                found = self._read(stream, name)
            if found.problem or not _is_zip(name):
                yield found
            elif depth < _DEEPEST_ZIP:
                yield from self.archive(io.BytesIO(found.content), f"{name}/", depth + 1)
            else:
                yield FoundFile(name, problem="lies within too many zip files, so unzip it first")
        except _READ_ERRORS as error:
            yield _unreadable(name, error)

    def _read(self, stream: IO[bytes], name: str) -> FoundFile:
        content = stream.read(self.max_bytes + 1)
        if len(content) > self.max_bytes:
            return FoundFile(name, problem=f"is too large, at over {self.max_bytes // 10**6} MB")
        return FoundFile(name, content)


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _unreadable(name: str, error: Exception) -> FoundFile:
    if "password" in str(error):  # zipfile has no exception of its own for this
        return FoundFile(name, problem="needs a password, so unzip it first")
    reason = getattr(error, "strerror", None) or error
    return FoundFile(name, problem=f"cannot be read ({reason})")
