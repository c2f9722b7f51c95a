name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    name: Every check, on Debian 12
    runs-on: ubuntu-24.04
    container: python:3.11-bookworm
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      # The checkout belongs to the runner's user, and the container runs as root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Install the Python without the GIL
        run: pip install uv && UV_PYTHON_BIN_DIR=/usr/local/bin uv python install 3.14t
      - run: bash .ci/run

  source:
    name: From source, ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, python: "3.10", numpy: "numpy==1.21.*" }
          - { os: ubuntu-24.04, python: "3.15", numpy: numpy }
          - { os: ubuntu-24.04, python: "3.14t", numpy: numpy }
          - { os: ubuntu-24.04-arm, python: "3.13", numpy: numpy }
          - { os: macos-15, python: "3.13", numpy: numpy }
          # Plain MSVC. The wheels cover clang-cl.
          - { os: windows-2025, python: "3.13", numpy: numpy }
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      # The comparisons with peers run in the job above, and skip here.
      - run: pip install . "$NUMPY" pytest hypothesis mpmath && pytest
        shell: bash
        env:
          NUMPY: ${{ matrix.numpy }}
