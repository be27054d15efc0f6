"""Find, check and fetch the public data files that data/sources.toml lists."""

import hashlib
import os
import time
import tomllib
from pathlib import Path

import platformdirs

from swabkit.support import data_dir, write_atomic
from swablab._files import file_hash

_PAUSES = (1, 3, 9)  # seconds before each further try
_BUSY = (408, 429, 500, 502, 503, 504)


class MissingDataError(FileNotFoundError):
    """A listed file is not on this machine. `swabkit reproduce` skips the notebook."""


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
        if (found := file_hash(own)) != wanted:
            raise ValueError(
                f"{own} is not the listed file: its SHA-256 begins {found[:12]}, not "
                f"{wanted[:12]}. Move it away and run `swabkit reproduce --download`."
            )
        return own
    # A damaged copy in the cache counts as missing, because downloading again mends it.
    cached = platformdirs.user_cache_path("swabkit") / name
    if cached.is_file() and file_hash(cached) == wanted:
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
    for pause in (*_PAUSES, None):
        content, cause, passing = _fetch(source)
        if not cause:
            write_atomic(path, content)
            return path
        if pause is None or not passing:
            break
        print(f"That failed: {cause}. Trying again in {pause} s.", flush=True)
        time.sleep(pause)
    raise OSError(
        f"could not download {path.name}: {cause}. Try again, or save {source['url']} "
        "under that name in a folder and set SWABKIT_DATA to the folder."
    )


def _fetch(source: dict[str, str]) -> tuple[bytes, str, bool]:
    """A file's content; or why there is none, and whether that is likely to pass."""
    import requests

    try:
        answer = requests.get(source["url"], timeout=30)
    except requests.exceptions.SSLError:
        return b"", "the server's certificate is not trusted, as happens behind some proxies", False
    except requests.RequestException as error:
        return b"", f"the connection failed ({type(error).__name__})", True
    if not answer.ok:
        status = answer.status_code
        return b"", f"the server or a proxy answered {status} {answer.reason}", status in _BUSY
    if hashlib.sha256(answer.content).hexdigest() == source["sha256"]:
        return answer.content, "", False
    if answer.content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return b"", "a web page came instead, so a proxy may be asking you to sign in", False
    return b"", "what came does not have the listed SHA-256, so it was cut short or altered", True
