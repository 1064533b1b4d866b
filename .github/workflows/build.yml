# Builds, tests and packs Periphon on three systems. This workflow has not been run.
name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, since the bundles need the glibc that they were built on.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - run: cargo xtask test
      # An archive from a failed run is what it takes to look into the failure.
      - if: ${{ !cancelled() }}
        run: cargo xtask dist
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: periphon-${{ runner.os }}
          path: target/dist/periphon-*
          if-no-files-found: error
