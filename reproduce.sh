#!/bin/sh
# Install the locked libraries in .venv, run every notebook, and write the results to build/.
# Read build/report.md first. Arguments go to `swabkit reproduce`.
set -eu
cd "$(dirname "$0")"
exec "${PYTHON:-python3}" run.py reproduce "$@"
