name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: .ci/run

  commands:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno task bundle
      - run: deno task smoke deno run -A dist/gitsnap.js
      - run: deno task test tests/platforms/cases.ts
      - name: Put GNU's tools first, as the tests' scripts expect
        if: runner.os == 'macOS'
        run: |
          brew install bash coreutils findutils gnu-sed
          for name in coreutils findutils gnu-sed; do
            echo "$(brew --prefix "$name")/libexec/gnubin" >> "$GITHUB_PATH"
          done
          echo "$(brew --prefix bash)/bin" >> "$GITHUB_PATH"
      - run: deno task test tests/commands
