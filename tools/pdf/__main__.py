"""`make pdf`: write the book for print to build/swabkit.pdf."""

import sys
from pathlib import Path

from swabkit.support import write_atomic

from .typeset import typeset

ROOT = Path(__file__).parents[2]
PDF = ROOT / "build" / "swabkit.pdf"


def main() -> int:
    try:
        write_atomic(PDF, typeset(ROOT))
    except (OSError, ValueError) as error:
        print(f"The PDF was not written: {error}", file=sys.stderr)
        return 1
    print(f"Wrote {PDF}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
