# The tests on Windows and macOS. NOT YET RUN: ewars has been tested on Linux only, so expect failures at first.
# Tests that need Chromium, LibreOffice or the real data are skipped where those are missing.
name: Tests on Windows and macOS (not yet run)
on:
  workflow_dispatch:
  pull_request:
permissions:
  contents: read
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install as the README says
        run: python -m pip install .
      - name: Build the demo
        run: ewars demo "${{ runner.temp }}/demo"
      - name: Install the tests' tools
        run: python -m pip install -e ".[dev,cluster]"
      - name: Run the tests
        # GitHub sets CI, under which a test that lacks its browser or spreadsheet program fails.
        shell: bash
        run: env -u CI python -m pytest -n auto --dist loadfile --no-loadscope-reorder
