"""Find, check and fetch the public data files that data/sources.toml lists."""

import codecs
import os
import time
import tomllib
from pathlib import Path

import platformdirs

from swabkit.support import data_dir, edits, write_atomic

# Seconds before each further try: long enough for a busy server, and short enough to wait for.
_RETRY_DELAYS = (1, 3, 9)
# The HTTP statuses of a server that is busy or restarting, and may answer next time.
_RETRY_STATUSES = (408, 429, 500, 502, 503, 504)
# Seconds of silence after which a connection counts as dead. A slow download may take longer.
_TIMEOUT = 30


class MissingDataError(FileNotFoundError):
    """A listed file is not on this machine. `swabkit reproduce` skips the notebook."""


class _DownloadError(Exception):
    """Why one try at a download failed, and whether another might succeed."""

    def __init__(self, cause: str, *, retry: bool) -> None:
        super().__init__(cause)
        self.retry = retry


def listed_files() -> dict[str, dict[str, str]]:
    """Each file's publisher, licence, url and sha256, by file name."""
    return tomllib.loads((data_dir() / "sources.toml").read_text(encoding="utf-8"))


def locate(name: str) -> Path:
    """A listed file if it is on this machine, and otherwise the extract of it that is shipped."""
    try:
        return locate_whole(name)
    except MissingDataError:
        if extract := listed_files()[name].get("extract"):
            return data_dir() / extract
        raise


def locate_whole(name: str, *, download: bool = False) -> Path:
    """The checked copy of a listed file, from SWABKIT_DATA or else from the download cache."""
    sources = listed_files()
    if name not in sources:
        raise ValueError(f"{name!r} is not a listed data file. Choose from: {', '.join(sources)}.")
    wanted = sources[name]["sha256"]
    folder = os.environ.get("SWABKIT_DATA")
    if folder and (own := Path(folder, name).expanduser().absolute()).is_file():
        if (found := edits.file_checksum(own)) != wanted:
            raise ValueError(
                f"{own} is not the listed file: its SHA-256 begins {found[:12]}, not "
                f"{wanted[:12]}. Move it away and run `swabkit reproduce --download`."
            )
        return own
    # A damaged copy in the cache counts as missing, because downloading again mends it.
    cached = platformdirs.user_cache_path("swabkit") / name
    if cached.is_file() and edits.file_checksum(cached) == wanted:
        return cached
    if download:
        return _download(sources[name], cached)
    looked = f" ({folder} does not)" if folder else ""
    raise MissingDataError(
        f"{name} is missing. Run `swabkit reproduce --download`, "
        f"or set SWABKIT_DATA to a folder that holds it{looked}."
    )


def _download(source: dict[str, str], path: Path) -> Path:
    print(f"Downloading {path.name} ({source['publisher']}; {source['licence']})")
    delays = list(_RETRY_DELAYS)
    while True:
        try:
            write_atomic(path, _fetch(source))
            return path
        except _DownloadError as error:
            if not (error.retry and delays):
                raise OSError(
                    f"could not download {path.name}: {error}. Try again, or save {source['url']} "
                    "under that name in a folder and set SWABKIT_DATA to the folder."
                ) from None
            delay = delays.pop(0)
            print(f"That failed: {error}. Trying again in {delay} s.", flush=True)
            time.sleep(delay)


def _fetch(source: dict[str, str]) -> bytes:
    """A file's content, checked against its hash."""
    import requests

    try:
        response = requests.get(source["url"], timeout=_TIMEOUT)
    except requests.exceptions.SSLError as error:
        cause = "the server's certificate is not trusted, as happens behind some proxies"
        raise _DownloadError(cause, retry=False) from error
    except requests.RequestException as error:
        cause = f"the connection failed ({type(error).__name__})"
        raise _DownloadError(cause, retry=True) from error
    if not response.ok:
        cause = f"the server or a proxy answered {response.status_code} {response.reason}"
        raise _DownloadError(cause, retry=response.status_code in _RETRY_STATUSES)
    if edits.checksum(response.content) == source["sha256"]:
        return response.content
    if response.content.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"<"):
        cause = "a web page came instead, so a proxy may be asking you to sign in"
        raise _DownloadError(cause, retry=False)
    cause = "what came does not have the listed SHA-256, so it was cut short or altered"
    raise _DownloadError(cause, retry=True)
