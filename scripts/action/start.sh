#!/usr/bin/env bash
# Runs scripts/action.ts on the Deno that it was tested with. Where the job has no such Deno, one is
# kept in the job's temporary directory, so the job's PATH and its own Deno stay as they are.
set -euo pipefail

DENO_VERSION=2.9.6
own=${RUNNER_TEMP:-}/gitsnap-deno-$DENO_VERSION
download=$own/download

find_deno() {
  for deno in deno "$own/deno"; do
    [[ "$("$deno" --version 2>/dev/null)" != "deno $DENO_VERSION "* ]] || return 0
  done
  return 1
}

# Takes the Deno in a directory if deno.sha256 lists it. Until then, nothing downloaded is run.
keep_verified() {
  local file=$1/deno sum
  [[ ! -f $file.exe ]] || file=$file.exe
  sum=$(if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <"$file") || return 1
  if ! grep -q "^${sum%% *} " "$GITHUB_ACTION_PATH/scripts/action/deno.sha256"; then
    echo "::warning::a download of Deno $DENO_VERSION does not match its checksum, and is not used."
    return 1
  fi
  chmod +x "$file" && mv "$file" "$own"
}

download_release() {
  local cpu system
  case ${RUNNER_ARCH:-} in X64) cpu=x86_64 ;; ARM64) cpu=aarch64 ;; *) return 1 ;; esac
  case ${RUNNER_OS:-} in
    Linux) system=unknown-linux-gnu ;;
    macOS) system=apple-darwin ;;
    Windows) system=pc-windows-msvc ;;
    *) return 1 ;;
  esac
  curl --fail --silent --show-error --location --retry 3 --output "$download/deno.zip" \
    "https://github.com/denoland/deno/releases/download/v$DENO_VERSION/deno-$cpu-$system.zip" &&
    unzip -qo "$download/deno.zip" -d "$download" &&
    keep_verified "$download"
}

# For a container that has Node but no curl, and a runner that reaches only a package mirror.
install_package() {
  npm install --silent --no-audit --no-fund --ignore-scripts --prefix "$download" \
    "deno@$DENO_VERSION" && keep_verified "$download"/node_modules/@deno/*
}

if ! find_deno; then
  mkdir -p "${RUNNER_TEMP:?}" "$download"
  if ! { download_release || install_package; } || ! find_deno; then
    echo "::error::cannot get Deno $DENO_VERSION. Install curl and unzip, or npm, or put that Deno on the PATH."
    exit 1
  fi
fi
[[ $deno == deno ]] || export DENO_DIR=$own/cache

# With deno.json as the config, Deno would download every package in it, also those of the tests.
DENO_NO_UPDATE_CHECK=1 exec "$deno" run -A --quiet --no-config --node-modules-dir=none \
  --import-map "$GITHUB_ACTION_PATH/deno.json" \
  --lock "$GITHUB_ACTION_PATH/scripts/action/deno.lock" --frozen \
  "$GITHUB_ACTION_PATH/scripts/action.ts"
