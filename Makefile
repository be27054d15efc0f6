# Each target does its own set-up, in a virtual environment in this folder. `make` lists them.

# Those of requires-python in pyproject.toml, in the order in which they are looked for.
VERSIONS := 3.14 3.13 3.12 3.11 3.15
SUPPORTED := import sys; sys.exit("%d.%d" % sys.version_info[:2] not in "$(VERSIONS)".split())
VERSION := import sys; print("%d.%d" % sys.version_info[:2])
SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)

ifdef PYTHON
  # Asking for another version than .venv has gives it a folder of its own, beside .venv.
  WANTED := $(shell "$(PYTHON)" -c '$(VERSION)' 2>/dev/null)
  PRESENT := $(shell .venv/$(SCRIPTS)/python -c '$(VERSION)' 2>/dev/null)
  VENV := .venv$(if $(filter-out $(WANTED),$(PRESENT)),-$(WANTED))
else
  PYTHON := $(shell for python in python3 $(VERSIONS:%=python%) python; do \
    $$python -c '$(SUPPORTED)' 2>/dev/null && echo $$python && break; done)
  VENV := .venv
endif

BIN := $(VENV)/$(SCRIPTS)
BENCH := .venv-bench/$(SCRIPTS)
LOWEST := .venv-lowest/$(SCRIPTS)
INSTALL := -m pip install --quiet --disable-pip-version-check --constraint requirements.lock

# The environment's own kernel must win over a user's, and draw its figures inline.
export JUPYTER_PREFER_ENV_PATH := 1
unexport MPLBACKEND

.PHONY: help reproduce lab book test test-book test-browser test-lowest test-released lint refresh \
  bench lock
.NOTPARALLEL:

help:
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "make %-13s %s\n", $$1, $$2}'
	@echo 'PYTHON=python3.13 picks the interpreter. ARGS="..." passes options on.'

reproduce: $(VENV)/.run ## run the notebooks; write the tables and figures to build/
	$(BIN)/python -m swabkit reproduce $(ARGS)

lab: $(VENV)/.run ## open the notebooks in JupyterLab
	$(BIN)/python -m jupyterlab --LabApp.default_url=/lab/tree/notebooks/00_start.ipynb $(ARGS)

book: $(VENV)/.book ## write the web book to build/book
	$(BIN)/python -m tools.book

test: $(VENV)/.dev ## run the tests, the doctests and nbval
	$(BIN)/python -m pytest -n logical --maxprocesses 8 $(ARGS)

test-book: book $(VENV)/.dev $(VENV)/.browser ## build the book; try it and the game in the chromium on the PATH
	$(BIN)/python -m pytest -n logical --maxprocesses 4 --dist=load tests/browser/test_book*.py \
	  tests/browser/test_game.py $(ARGS)

test-browser: $(VENV)/.dev $(VENV)/.browser ## drive JupyterLab in the chromium on the PATH
	$(BIN)/python -m pytest tests/browser/test_jupyterlab.py $(ARGS)

test-lowest: .venv-lowest/.ready ## run the tests at the lower bounds in pyproject.toml
	$(LOWEST)/python -m pytest -n logical --maxprocesses 8 $(ARGS)

test-released: $(VENV)/.dev ## run the released notebooks, from git, on this package
	$(BIN)/python -m pytest tests/released $(ARGS)

lint: $(VENV)/.dev $(VENV)/.book ## run ruff, mypy and import-linter
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache --no-logo

refresh: $(VENV)/.run ## rewrite committed notebooks, figures and results (NOTEBOOKS="04 05")
	$(BIN)/python tools/refresh.py $(NOTEBOOKS)

bench: .venv-bench/.ready ## compare answers and speed with stockpyl
	$(BENCH)/python tools/benchmarks/run.py $(ARGS)

lock: $(VENV)/pyvenv.cfg ## bring requirements.lock into step (ARGS=--upgrade for new versions)
	$(BIN)/python $(INSTALL) uv
	$(BIN)/python -m uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
	  --fork-strategy fewest --no-header --no-annotate --quiet -o requirements.lock $(ARGS)
	@for version in $(VERSIONS); do echo "Checking that the lock has wheels for Python $$version."; \
	  $(BIN)/python -m uv pip compile pyproject.toml --extra dev --extra book --extra browser \
	  --constraint requirements.lock --python-version $$version --only-binary :all: --quiet \
	  >/dev/null || exit 1; done

$(VENV)/pyvenv.cfg .venv-bench/pyvenv.cfg .venv-lowest/pyvenv.cfg:
	@"$(PYTHON)" -c '$(SUPPORTED)' 2>/dev/null || { \
	  echo "swabkit needs one of these versions of Python: $(sort $(VERSIONS))." >&2; \
	  echo "Name one, as in: make PYTHON=python3.13 reproduce" >&2; \
	  exit 1; }
	"$(PYTHON)" -m venv $(@D) || { rm -f $@; exit 1; }

$(VENV)/.run: pyproject.toml requirements.lock | $(VENV)/pyvenv.cfg
	@echo "Installing into $(VENV). The first time takes a minute or two."
	$(BIN)/python $(INSTALL) --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.book $(VENV)/.browser: $(VENV)/.%: $(VENV)/.run
	$(BIN)/python $(INSTALL) --editable ".[$*]"
	@touch $@

.venv-bench/.ready: pyproject.toml requirements.lock | .venv-bench/pyvenv.cfg
	$(BENCH)/python $(INSTALL) numpy scipy matplotlib pandas babel charset-normalizer \
	  python-calamine jsonpickle networkx tabulate tqdm
	$(BENCH)/python $(INSTALL) --no-deps stockpyl==1.0.2 --editable .
	@touch $@

# Wheels only, so on a Python later than 3.11 some packages come out above their lower bounds.
.venv-lowest/.ready: pyproject.toml | .venv-lowest/pyvenv.cfg
	$(LOWEST)/python $(INSTALL) uv
	$(LOWEST)/python -m uv pip install --quiet --upgrade --resolution lowest-direct \
	  --only-binary :all: --requirement pyproject.toml --extra dev
	$(LOWEST)/python $(INSTALL) --no-deps --editable .
	@touch $@
