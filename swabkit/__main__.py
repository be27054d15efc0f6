"""Where the `swabkit` command starts, and `python -m swabkit` too."""

import os
import sys

from swabkit.cli import main


def launch() -> int:
    # In the C locale Python takes names to be UTF-8, unless it is told not to. It then cannot
    # match a word like Zürich with a file's text, so start again, and let the kernels inherit it.
    if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        words = [sys.executable, *sys.orig_argv[1:]]
        os.execve(sys.executable, words, os.environ | {"PYTHONUTF8": "1"})
    # jsonschema would spend seconds on this optional grammar, which no notebook's schema uses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # Older versions of ipykernel load a debugger, which would print four lines about itself.
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")
    return main()


if __name__ == "__main__":
    sys.exit(launch())
