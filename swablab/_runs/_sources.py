"""Find, check and fetch the public data files that data/sources.toml lists."""

import os
import tomllib
from pathlib import Path

import pooch

from swabkit.support import data_dir


class MissingDataError(FileNotFoundError):
    """A listed file is not on this machine. `swabkit reproduce` skips the notebook."""


def listed() -> dict[str, dict[str, str]]:
    """Each file's publisher, licence, url and sha256, by file name."""
    return tomllib.loads((data_dir() / "sources.toml").read_text(encoding="utf-8"))


def locate(name: str, *, download: bool = False) -> Path:
    """The checked copy of a listed file, from SWABKIT_DATA or else from the download cache."""
    sources = listed()
    if name not in sources:
        raise ValueError(f"{name!r} is not a listed data file. Choose from: {', '.join(sources)}.")
    wanted = sources[name]["sha256"]
    folder = os.environ.get("SWABKIT_DATA")
    if folder and (own := Path(folder, name).expanduser().absolute()).is_file():
        if (found := pooch.file_hash(own)) != wanted:
            raise ValueError(
                f"{own} is not the listed file: its SHA-256 begins {found[:12]}, not "
                f"{wanted[:12]}. Move it away and run `swabkit reproduce --download`."
            )
        return own
    # A damaged copy in the cache counts as missing, because downloading again mends it.
    cached = pooch.os_cache("swabkit") / name
    if cached.is_file() and pooch.file_hash(cached) == wanted:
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
    pooch.get_logger().setLevel("WARNING")
    try:
        return Path(pooch.retrieve(source["url"], source["sha256"], path.name, path.parent))
    except ValueError as error:
        raise ValueError(
            f"the download of {path.name} does not have the listed SHA-256, so it was discarded. "
            f"Try again, and check that nothing on your network alters {source['url']}"
        ) from error
    except OSError as error:
        raise OSError(
            f"could not download {path.name} ({error}). Try again, or save {source['url']} "
            "under that name in a folder and set SWABKIT_DATA to the folder."
        ) from error
