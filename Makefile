# Each target does its own set-up through run.py, in a virtual environment in this folder.
# `make` lists the targets.

# Any Python from 3.7 on can start run.py, which then looks for a supported one.
STARTER := $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python3.15 python; \
  do $$python -c 'from __future__ import annotations' 2>/dev/null && echo $$python && break; done)
RUN := "$(or $(PYTHON),$(STARTER),python3)" run.py
ifdef PYTHON
  export PYTHON
endif

SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
BENCH := .venv-bench/$(SCRIPTS)
LOWEST := .venv-lowest/$(SCRIPTS)
INSTALL := -m pip install --quiet --disable-pip-version-check --constraint requirements.lock

# The environment's own kernel must win over a user's, and draw its figures inline.
export JUPYTER_PREFER_ENV_PATH := 1
unexport MPLBACKEND

.PHONY: help reproduce lab book test test-book test-browser test-lowest test-released lint refresh \
  bench lock pdf test-print
.NOTPARALLEL:

help:
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "make %-13s %s\n", $$1, $$2}'
	@echo 'PYTHON=python3.13 picks the interpreter. ARGS="..." passes options on.'

reproduce: ## run the notebooks; write the tables and figures to build/
	$(RUN) reproduce $(ARGS)

lab: ## open the notebooks in JupyterLab
	$(RUN) lab $(ARGS)

book: ## write the web book to build/book
	$(RUN) with book -m tools.book

pdf: ## write the book for print to build/swabkit.pdf, with the pandoc on the PATH
	$(RUN) with pdf -m tools.pdf

test: ## run the tests, the doctests and nbval
	$(RUN) test $(ARGS)

test-book: book ## build the book; try it and the game in the chromium on the PATH
	$(RUN) with dev,book,browser -m pytest -n logical --maxprocesses 4 --dist=load \
	  tests/browser/test_book*.py tests/browser/test_game.py $(ARGS)

test-print: pdf ## build and check the PDF and the slides
	$(RUN) with dev,pdf,slides,browser -m pytest tests/browser/test_pdf.py \
	  tests/browser/test_slides.py $(ARGS)

test-browser: ## drive JupyterLab in the chromium on the PATH
	$(RUN) with dev,browser -m pytest tests/browser/test_jupyterlab.py $(ARGS)

test-lowest: .venv-lowest/.ready ## run the tests at the lower bounds in pyproject.toml
	$(LOWEST)/python -m pytest -n logical --maxprocesses 8 $(ARGS)

test-released: ## run the released notebooks, from git, on this package
	$(RUN) with dev -m pytest tests/released $(ARGS)

lint: ## run ruff, mypy and import-linter
	$(RUN) with dev,book -m ruff check .
	$(RUN) with dev,book -m ruff format --check .
	$(RUN) with dev,book -m mypy
	$(RUN) with dev,book -c "from importlinter.cli import lint_imports_command as lint; lint()" \
	  --no-cache --no-logo

refresh: ## rewrite committed notebooks, figures and results (NOTEBOOKS="04 05")
	$(RUN) with "" tools/refresh.py $(NOTEBOOKS)

bench: .venv-bench/.ready ## compare answers and speed with stockpyl and papermill
	status=0; $(BENCH)/python tools/benchmarks/run.py $(ARGS) || status=1; \
	for name in sweep grading; do $(RUN) with "" tools/benchmarks/$$name.py || status=1; done; \
	exit $$status

lock: .venv-lowest/.uv ## bring requirements.lock into step, and check its wheels (ARGS=--upgrade)
	$(LOWEST)/python -m uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
	  --fork-strategy fewest --no-header --no-annotate --quiet -o requirements.lock $(ARGS)
	$(LOWEST)/python -m tools.check_wheels

.venv-bench/pyvenv.cfg .venv-lowest/pyvenv.cfg:
	$(RUN) venv $(@D) || { rm -f $@; exit 1; }

.venv-bench/.ready: pyproject.toml requirements.lock | .venv-bench/pyvenv.cfg
	$(BENCH)/python $(INSTALL) numpy scipy matplotlib pandas babel charset-normalizer \
	  python-calamine jsonpickle networkx tabulate tqdm
	$(BENCH)/python $(INSTALL) --no-deps stockpyl==1.0.2 --editable .
	@touch $@

.venv-lowest/.uv: | .venv-lowest/pyvenv.cfg
	$(LOWEST)/python $(INSTALL) uv
	@touch $@

# Wheels only, so on a Python later than 3.11 some packages come out above their lower bounds.
.venv-lowest/.ready: pyproject.toml .venv-lowest/.uv
	$(LOWEST)/python -m uv pip install --quiet --upgrade --resolution lowest-direct \
	  --only-binary :all: --requirement pyproject.toml --extra dev
	$(LOWEST)/python $(INSTALL) --no-deps --editable .
	@touch $@
