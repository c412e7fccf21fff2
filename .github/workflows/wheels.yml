name: Wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
    paths: ["crates/flock-python/**", ".github/workflows/wheels.yml"]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

env:
  EXAMPLE: >-
    import flock_snark as f;
    proof = f.prove_hash('blake3', [b'one', b'two'], zk=True);
    assert len(f.verify(proof, require_zk=True).statement['messages']) == 2

jobs:
  wheel:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: x86-64 Linux, runner: ubuntu-24.04, target: x86_64 }
          - { name: arm64 Linux, runner: ubuntu-24.04-arm, target: aarch64 }
          - { name: arm64 macOS, runner: macos-15, target: aarch64 }
          - { name: x86-64 macOS, runner: macos-15-intel, target: x86_64 }
          - { name: x86-64 Windows, runner: windows-2025, target: x64 }
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --locked --out dist --manifest-path crates/flock-python/Cargo.toml
      - name: Install the wheel, and prove with it
        run: |
          python -m pip install --no-index --find-links dist flock-snark
          python -c "$EXAMPLE"
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.runner }}
          path: dist

  git:
    name: From a git URL
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install the toolchain that rust-toolchain.toml names
        run: rustup toolchain install
      - run: |
          python -m pip install "git+file://$PWD@$GITHUB_SHA#subdirectory=crates/flock-python"
          python -c "$EXAMPLE"
