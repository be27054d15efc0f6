"""Gather what Sphinx reads in one folder. Files keep their places, so that their links hold."""

import io
import shutil
from contextlib import redirect_stdout
from pathlib import Path
from string import Template

from hatchling.builders.wheel import WheelBuilder

from swablab._course.copies import copy_notebooks
from swablab._course.game.default_seed import DEFAULT_SEED
from swablab._course.game.play import write_game
from swablab._origin import REPOSITORY_URL

from .api import write_api

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
# A link to a file that is not a page becomes a download, so any of these may be needed.
FOLDERS = (
    "data",
    "docs",
    "figures",
    "notebooks",
    "swabkit",
    "swablab",
    "swabplan",
    "tests",
    "tools",
)


def gather(source: Path) -> None:
    """Fill the new folder `source`."""
    for name in FOLDERS:
        shutil.copytree(
            ROOT / name, source / name, ignore=shutil.ignore_patterns(".*", "__pycache__")
        )
    for file in ROOT.iterdir():
        if file.is_file():
            shutil.copy(file, source)

    with redirect_stdout(io.StringIO()):
        copy_notebooks(source / "student", student=True)
        write_game(source / "as-is" / "clinic-game.html", DEFAULT_SEED)
    front = [(ROOT / "README.md").read_bytes(), (HERE / "contents.md").read_bytes()]
    (source / "index.md").write_bytes(b"\n".join(front))
    # The book carries the package, so that a reader needs nothing else to run a notebook.
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(source), versions=["standard"])
    for page in HERE.glob("pages/*.md"):
        text = Template(page.read_text(encoding="utf-8")).substitute(
            install_words(Path(wheel).name, REPOSITORY_URL)
        )
        (source / page.name).write_text(text, encoding="utf-8")
    write_api(source / "api")


def install_words(wheel: str, repository_url: str) -> dict[str, str]:
    """What the page on running a notebook says about where swabkit comes from."""
    if repository_url:
        step = "You need no other file."
        return {"wheel": wheel, "colab_step": step, "colab_source": f"git+{repository_url}"}
    step = "Drag the wheel into the **Files** panel on the left."
    return {"wheel": wheel, "colab_step": step, "colab_source": wheel}
