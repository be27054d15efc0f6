"""Rebuild the shipped extract of Our World in Data's testing series from the pinned source.

    python tools/extract_owid.py [--download] [--out FILE]

It finds the source as the notebooks do, and checks its hash. `data/owid/README.md` says what the
extract keeps.
"""

import argparse
import csv
import gzip
import io
from pathlib import Path

from swabkit.support import data_dir, write_atomic
from swablab._notebooks import data_files

SOURCE = "owid_testing_timeseries.csv"
LABELS = ("Entity", "Year")
VALUES = ("new_tests", "total_tests_per_thousand", "cumulative_tests_per_case")


def extract(source: Path) -> bytes:
    """The five columns, in the rows that have a value. Each cell keeps its text."""
    text = io.StringIO()
    writer = csv.DictWriter(text, LABELS + VALUES, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    with source.open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            if any(row.get(column) for column in VALUES):
                writer.writerow(row)
    packed = io.BytesIO()
    # Without a name or a time in its header, equal content is an equal file.
    with gzip.GzipFile(fileobj=packed, mode="wb", mtime=0) as archive:
        archive.write(text.getvalue().encode())
    return packed.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the extract from the pinned source.")
    parser.add_argument("--download", action="store_true", help="fetch the source if it is missing")
    shipped = data_dir() / data_files.listed_files()[SOURCE]["extract"]
    parser.add_argument("--out", type=Path, default=shipped, help="default: the shipped file")
    options = parser.parse_args()
    try:
        content = extract(data_files.locate_whole(SOURCE, download=options.download))
    except (OSError, ValueError) as error:
        parser.error(str(error))
    write_atomic(options.out, content)
    print(f"Wrote {options.out}: {len(content):,} bytes.")


if __name__ == "__main__":
    main()
