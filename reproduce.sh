#!/bin/sh
# Install the locked libraries in .venv, run every notebook, and write the results to build/.
# Read build/report.md first. Arguments go to `swabkit reproduce`.
set -eu
cd "$(dirname "$0")"

[ -x .venv/bin/python ] || "${PYTHON:-python3}" -m venv .venv
.venv/bin/python -m pip install --quiet --disable-pip-version-check \
  --constraint requirements.lock --editable .
exec .venv/bin/python -m swabkit reproduce "$@"
