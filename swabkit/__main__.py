"""`python -m swabkit`, for when the `swabkit` command is not on the PATH."""

import sys

from swabkit.cli import main

if __name__ == "__main__":
    sys.exit(main())
