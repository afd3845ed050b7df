# Runs the tests on the supported systems, and attaches the bundles to a tagged release.
name: Test
"on":
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  # ./run may then install system packages through sudo without asking.
  SCA_DESKTOP_INSTALL_PACKAGES: "1"

jobs:
  lint:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python run lint
      - run: python run docs --sample
      - run: python run test --lowest

  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, ubuntu-24.04-arm, windows-latest, macos-latest]
        python: ["3.11", "3.15"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python run test

  bundle:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [lint, test]
    permissions:
      contents: write
    strategy:
      matrix:
        # A bundle needs the glibc that it was built with, or a later one.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python run bundle
      - run: python run bundle --test
        if: runner.os == 'Linux'
      - uses: softprops/action-gh-release@v2
        with:
          files: dist/sca-desktop-*.*
          draft: true
