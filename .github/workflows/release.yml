name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  package:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno publish --dry-run
      - run: deno task package --all --url "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$GITHUB_REF_NAME"
      - run: deno task smoke deno run -A dist/gitsnap.js
      - uses: actions/upload-artifact@v7
        with:
          name: packages
          path: dist/*

  # Each target is compiled on its own platform, so that the very file we publish has been run.
  build:
    needs: package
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
      - uses: actions/download-artifact@v8
        with:
          name: packages
          path: packages
      - name: Run the main job with the archive, through the install script
        if: runner.os != 'Windows'
        run: |
          GITSNAP_RELEASE="file://$PWD/packages" GITSNAP_PREFIX=installed sh packages/install.sh
          deno task smoke installed/bin/gitsnap
      - name: Run the main job with the binary, through the install script
        run: |
          GITSNAP_RELEASE="$(deno eval -p 'import.meta.resolve("./dist")')" GITSNAP_PREFIX=compiled sh packages/install.sh
          deno task smoke compiled/bin/gitsnap*
      - name: Run the main job with the zip
        if: runner.os == 'Windows'
        run: |
          7z x -oinstalled packages/*.zip
          deno task smoke installed/*/gitsnap.cmd
      - name: Run the main job with the npm package
        run: |
          npm install --prefix npm ./packages/*.tgz
          deno task smoke node npm/node_modules/gitsnap/launcher.cjs
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/gitsnap-*

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
      id-token: write # JSR's login
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: cd dist && sha256sum --check ./*.sha256
      - run: gh release create "$GITHUB_REF_NAME" dist/* --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
      - name: Publish to npm
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" '${NODE_AUTH_TOKEN}'
          npm publish ./dist/gitsnap-*.tgz
        env:
          NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
      - run: deno publish
