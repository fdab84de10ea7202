#!/bin/sh
# Installs gitsnap on Linux or macOS: picks this machine's archive and verifies its checksum.
#   GITSNAP_PREFIX   where bin/gitsnap and lib/gitsnap go (default: ~/.local)
#   GITSNAP_RELEASE  the URL that holds the release's files
set -eu

fail() {
  printf 'error: %s\n' "$1" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

download() {
  if has curl; then curl -fsSL -o "$1" "$release/$1"
  elif has wget; then wget -q -O "$1" "$release/$1"
  else fail "neither curl nor wget is installed"
  fi || fail "cannot download $1; check the network and GITSNAP_RELEASE"
}

sha256() {
  if has sha256sum; then sha256sum "$1"
  elif has shasum; then shasum -a 256 "$1"
  else fail "neither sha256sum nor shasum is installed, so the download cannot be verified"
  fi
}

# Called by the last line, so that a script that arrives in part does nothing.
main() {
  version='@VERSION@'
  release='@RELEASE@'
  release=${GITSNAP_RELEASE:-$release}
  release=${release%/}
  [ -n "$release" ] || fail "set GITSNAP_RELEASE to the URL that holds the release's files"
  prefix=${GITSNAP_PREFIX:-$HOME/.local}
  case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac

  case $(uname -s) in
    Linux) os=linux ;;
    Darwin) os=macos ;;
    MINGW* | MSYS* | CYGWIN*) fail "on Windows, unpack gitsnap-$version-windows-x64.zip instead" ;;
    *) fail "there is no archive for $(uname -s); with Deno, run the release's gitsnap.js" ;;
  esac
  case $(uname -m) in
    x86_64 | amd64) arch=x64 ;;
    aarch64 | arm64) arch=arm64 ;;
    *) fail "there is no archive for $(uname -m); with Deno, run the release's gitsnap.js" ;;
  esac
  name=gitsnap-$version-$os-$arch
  archive=$name.tar.gz

  # Unpacked beside its final place: the move is then a rename, and /tmp may forbid running programs.
  mkdir -p "$prefix/bin" "$prefix/lib" && scratch=$(mktemp -d "$prefix/lib/.gitsnap.XXXXXX") ||
    fail "cannot write to $prefix; set GITSNAP_PREFIX to another directory"
  trap 'cd /; rm -rf "$scratch"' EXIT
  trap 'exit 1' HUP INT TERM
  cd "$scratch"
  download "$archive.sha256"
  download "$archive"
  actual=$(sha256 "$archive")
  [ "${actual%% *}" = "$(cut -d ' ' -f 1 "$archive.sha256")" ] ||
    fail "$archive does not match its checksum, so nothing was installed; try again"
  tar -xzof "$archive"
  "$name/gitsnap" --version >/dev/null ||
    fail "$name does not start here (on Linux it needs glibc), so nothing was installed"

  home=$prefix/lib/gitsnap
  if [ -e "$home" ]; then
    [ -f "$home/DENO_LICENSE" ] || fail "$home is not from this script; move it away first"
    mv "$home" previous
  fi
  mv "$name" "$home"
  ln -sf "$home/gitsnap" "$prefix/bin/gitsnap"
  printf 'Installed gitsnap %s as %s\n' "$version" "$prefix/bin/gitsnap"
  case :$PATH: in *:"$prefix/bin":*) ;; *) printf 'Add %s to your PATH.\n' "$prefix/bin" ;; esac
}

main
