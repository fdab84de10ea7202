name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  # Each target is compiled on its own platform, so that the very file we publish has been run.
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno task compile --target ${{ matrix.target }}
      - name: Run the main job with the binary
        run: |
          checksum=(dist/gitsnap-*.sha256)
          binary=${checksum%.sha256}
          test "$("$binary" --version)" = "gitsnap version ${GITHUB_REF_NAME#v}"
          deno task smoke "$binary"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/gitsnap-*

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: deno task bundle
      - run: deno task smoke deno run -A dist/gitsnap.js
      - run: cd dist && sha256sum --check ./*.sha256 && sha256sum gitsnap.js > gitsnap.js.sha256
      - run: gh release create "$GITHUB_REF_NAME" dist/* --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
