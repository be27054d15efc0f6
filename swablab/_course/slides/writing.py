"""Write the decks to a folder, and keep any that the lecturer has edited."""

import hashlib
import os
import re
from pathlib import Path

from swabkit.support import write_whole
from swablab._course import syllabus
from swablab._course.slides import choosing, page

# A deck ends with a hash of the rest, which tells an edited deck from one of an older version.
_SEAL = "<!-- swabkit slides, format 1, sha256 {} -->\n"
_SEALED = re.compile(f"(.*){_SEAL.format('([0-9a-f]{64})')}".encode(), re.S)


def write_slides(folder: Path) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder, new or old.")
    mathjax, course, book = page.mathjax(), syllabus.lessons(), choosing.chapters()
    decks = {lesson.number: choosing.deck(lesson, course, book) for lesson in course}
    for number, slides in decks.items():
        path = folder / f"class_{number}.html"
        if _is_edited(path):
            print(f"Left {path} as it is, because it was edited. For a new one, move it away.")
            continue
        content = page.page(slides, mathjax).encode()
        write_whole(path, content + _SEAL.format(hashlib.sha256(content).hexdigest()).encode())
        print(f"Wrote {path}, {len(slides)} slides. {slides[0].title}")
    print("Open a deck in a browser, and use the arrow keys. It needs no network.")
    return 0


def _is_edited(path: Path) -> bool:
    if not os.path.lexists(path):
        return False
    if path.is_symlink() or not path.is_file():
        return True
    sealed = _SEALED.fullmatch(path.read_bytes())
    return not sealed or hashlib.sha256(sealed[1]).hexdigest() != sealed[2].decode()
