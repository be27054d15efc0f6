"""Write the decks to a folder, and keep any that the lecturer has edited."""

from pathlib import Path

from swabkit.support import write_atomic
from swablab._course import seals
from swablab._course.slides import choosing, page, syllabus


def write_slides(folder: Path) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder, new or old.")
    mathjax, course, book = page.mathjax(), syllabus.lessons(), choosing.chapters()
    decks = {lesson.number: choosing.deck(lesson, course, book) for lesson in course}
    for number, slides in decks.items():
        path = folder / f"class_{number}.html"
        if path.is_symlink() or not seals.is_replaceable(path, "slides"):
            print(f"Left {path} as it is, because it was edited. For a new one, move it away.")
            continue
        content = page.page(slides, mathjax).encode()
        write_atomic(path, seals.sealed(content, "slides"))
        print(f"Wrote {path}, {len(slides)} slides. {slides[0].title}")
    print("Open a deck in a browser, and use the arrow keys. It needs no network.")
    return 0
