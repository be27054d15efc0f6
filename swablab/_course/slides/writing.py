"""Write the decks to a folder, and keep any that the lecturer has edited."""

from pathlib import Path

from swabkit.support import edits
from swablab._course.slides import choosing, page, syllabus


def write_slides(folder: Path) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder, new or old.")
    mathjax, course, book = page.mathjax(), syllabus.lessons(), choosing.chapters()
    decks = {lesson.number: choosing.deck(lesson, course, book) for lesson in course}
    for number, slides in decks.items():
        path = folder / f"class_{number}.html"
        content = page.page(slides, mathjax).encode()
        if not edits.write_unless_edited(path, content, author="slides"):
            print(f"Left {path} as it is, because it was edited. For a new one, move it away.")
            continue
        print(f"Wrote {path}, {len(slides)} slides. {slides[0].title}")
    print("Open a deck in a browser, and use the arrow keys. It needs no network.")
    return 0
