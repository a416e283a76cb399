# The tests and the standalone build on Windows and macOS. This workflow has never been run.
name: Windows and macOS

on:
  workflow_dispatch:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

env:
  QT_QPA_PLATFORM: offscreen

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          path: Řehoř a spol  # a name with spaces, beyond the runner's code page
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python installer/start.py --test
        working-directory: Řehoř a spol

  standalone:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    # OpenCV's wheel for macOS holds x264 and x265, so the licence check stops that build.
    continue-on-error: ${{ matrix.system == 'macos-latest' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python installer/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: thermovision-${{ matrix.system }}
          path: dist/thermovision-*
