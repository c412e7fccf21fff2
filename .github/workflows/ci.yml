name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  CARGO_INCREMENTAL: 0
  CARGO_TERM_COLOR: always

jobs:
  ci:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 75
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: x86-64 Linux, runner: ubuntu-24.04 }
          - { name: arm64 macOS, runner: macos-15 }
    steps:
      - uses: actions/checkout@v6
        with:
          # `cargo xtask outside` fetches from this clone, so it needs the whole history.
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v6
        with:
          node-version: "22"
      - name: Install the toolchain that rust-toolchain.toml names
        run: rustup toolchain install
      - run: .ci/run
      - uses: actions/upload-artifact@v7
        with:
          name: web-${{ matrix.runner }}
          path: target/web
      - run: cargo xtask outside
      - run: cargo xtask paper --quick --log-count 10,12,14 >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        with:
          name: paper-${{ matrix.runner }}
          path: target/paper

  windows:
    name: Windows compiles
    runs-on: windows-2025
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - name: Install the toolchain that rust-toolchain.toml names
        run: rustup toolchain install
      - run: cargo check --workspace --locked
      - run: cargo test --locked --package flock-machine
