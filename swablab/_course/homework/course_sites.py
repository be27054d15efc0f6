"""How each course site names the files in its download of a class's submissions."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class CourseSite:
    # What the site puts before the name that the student gave the file. It has the groups `name`
    # and `number`, by which the site knows the uploader.
    prefix: re.Pattern[str]
    number_is_user_id: bool  # and so may be an id on the roster


# The first that fits a name is taken, so the more distinctive patterns come first.
SITES = {
    "Moodle": CourseSite(
        re.compile(r"(?P<name>.*?)_(?P<number>\d+)_assignsubmission_file_?"),
        number_is_user_id=False,
    ),
    "Canvas": CourseSite(
        re.compile(r"(?P<name>[^_]+)_(?:late_)?(?P<number>\d+)_\d+_(?=.)", re.IGNORECASE),
        number_is_user_id=True,
    ),
}


@dataclass(frozen=True)
class Uploader:
    name: str
    number: str
    site: CourseSite

    def __str__(self) -> str:
        return f"{self.name} ({self.number})"


def find_uploader(path: str) -> Uploader | None:
    """Who sent a file, if some part of its path within the download says so."""
    # Files and zips come first, since a folder such as week_1_2026_all looks like Canvas's too.
    parts = sorted(path.split("/"), key=lambda part: "." not in part)
    for site in SITES.values():
        for part in parts:
            if match := site.prefix.match(part):
                return Uploader(match["name"], match["number"], site)
    return None


def without_site_prefix(name: str) -> str:
    """The name that the student gave a file or folder."""
    for site in SITES.values():
        if match := site.prefix.match(name):
            return name[match.end() :]
    return name
