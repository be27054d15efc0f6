"""Find pandoc and Typst, and set the pages with them."""

import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from .pages import Page, read_parts

HERE = Path(__file__).parent
OLDEST_PANDOC = (3, 6)
MARKDOWN = "commonmark+pipe_tables+tex_math_dollars+raw_attribute+smart"


def check_pandoc() -> None:
    found = "There is none on the PATH"
    if shutil.which("pandoc"):
        said = subprocess.run(["pandoc", "--version"], capture_output=True, text=True).stdout
        version = tuple(map(int, re.findall(r"\d+", said)[:2]))
        if version >= OLDEST_PANDOC:
            return
        found = f"The one on the PATH is {'.'.join(map(str, version))}"
    raise ValueError(
        f"it needs pandoc {'.'.join(map(str, OLDEST_PANDOC))} or later. {found}. "
        "Install one from pandoc.org, or with: conda install -c conda-forge pandoc"
    )


def typeset(root: Path) -> bytes:
    """The PDF of the book in `root`. A missing tool or an error in a page raises ValueError."""
    try:
        import typst
    except ImportError:
        raise ValueError("it needs the extra `pdf`. Install it with: pip install typst") from None
    check_pandoc()
    book = read_parts(root)
    pages = [page for part in book.values() for page in part]
    with TemporaryDirectory(prefix="swabkit-pdf-") as name:
        folder = Path(name)
        text = [(HERE / "style.typ").read_text(encoding="utf-8")]
        for caption, part in book.items():
            chapters = (_to_typst(page, pages, root, folder) for page in part)
            text += [f"= {caption}", "\n#pagebreak(weak: true)\n".join(chapters)]
        text += ["= At the back", "== Solutions to the exercises"]
        for page in pages:
            if page.solutions:
                text.append(_to_typst(page, pages, root, folder, solutions=True))
        source = folder / "book.typ"
        source.write_text("\n\n".join(text), encoding="utf-8")
        try:
            return typst.compile(str(source), ignore_system_fonts=True)
        except typst.TypstError as error:
            raise ValueError(f"Typst says: {error.diagnostic}") from error


def _to_typst(
    page: Page, pages: list[Page], root: Path, folder: Path, *, solutions: bool = False
) -> str:
    """A page's text, or its solutions, as Typst. Its pictures are written into `folder`."""
    command = ["pandoc", f"--from={MARKDOWN}", "--to=typst", "--wrap=none", "--fail-if-warnings"]
    command += [f"--lua-filter={HERE / 'page.lua'}", f"--resource-path={root}"]
    command += ["--extract-media=pictures", f"--metadata=name:{page.name}"]
    command += [f"--metadata=pages:{' '.join(other.name for other in pages)}"]
    command += [f"--metadata=solutions:{str(solutions).lower()}"]
    text = page.solutions if solutions else page.text
    done = subprocess.run(command, input=text, cwd=folder, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise ValueError(f"pandoc says of {page.name}: {done.stderr.strip()}")
    return done.stdout
