# This has been checked with actionlint, but has not yet run on GitHub.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # the released notebooks are taken from the history
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements.lock
      - name: Reproduce the paper
        run: python run.py reproduce
      - name: Run the tests
        run: python run.py test
      - name: Run the notebooks that students already hold
        run: python run.py test tests/released

  book:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - run: make lint
      - run: make book
      - uses: actions/upload-artifact@v4
        with:
          name: book
          path: build/book
          include-hidden-files: true # GitHub Pages needs .nojekyll
