name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: |
            3.15
            3.11
      - run: bash .ci/run
  # These jobs have never been run: kswap was developed on Linux alone.
  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: macos-latest, python: "3.12"}
          - {os: windows-latest, python: "3.12"}
          - {os: ubuntu-latest, python: "3.13"}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install -e ".[cluster,parquet,tsplib95,dev]"
      - run: python -m kswap fetch $(cat tests/tsplib-instances.txt)
        shell: bash
      - run: python -m kswap run ci
      - run: python -m kswap check results/ci
      - run: python -m pytest
