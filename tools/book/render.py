"""Turn a folder of sources into a site, and judge the result."""

import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

from .audit import find_errors


def render(source: Path, site: Path) -> bool:
    """Write the site. Say what is wrong with it, and return whether all is well."""
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
    options += ["--doctree-dir", str(site.with_name("doctrees"))]
    if build_main([*options, str(source), str(site)]):
        return False
    for page in source.glob("as-is/*"):  # whole pages, which the theme must not wrap
        shutil.copy(page, site)
    errors = find_errors(site)
    for error in errors:
        print(error, file=sys.stderr)
    return not errors
