#!/bin/sh
# Installs gitsnap: this machine's compiled binary where the release has one, else its archive.
# Nothing is run or installed before it matches its checksum.
#   GITSNAP_PREFIX   where bin/gitsnap and lib/gitsnap go (default: ~/.local)
#   GITSNAP_RELEASE  the URL that holds the release's files
set -eu

fail() {
  printf 'error: %s\n' "$1" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

try_download() {
  if has curl; then curl -fsSL -o "$1" "$release/$1"; else wget -q -O "$1" "$release/$1"; fi
}

download() {
  try_download "$1" || fail "cannot download $1; check the network and GITSNAP_RELEASE"
}

sha256() {
  if has sha256sum; then sha256sum "$1"
  elif has shasum; then shasum -a 256 "$1"
  else fail "neither sha256sum nor shasum is installed, so the download cannot be verified"
  fi
}

download_verified() {
  download "$1"
  actual=$(sha256 "$1") || exit 1
  [ "${actual%% *}" = "$(cut -d ' ' -f 1 "$1.sha256")" ] ||
    fail "$1 does not match its checksum, so nothing was installed; try again"
}

starts() { "$1" --version >/dev/null; }

# Puts the compiled binary into `new`. Returns 1 if the release has none that starts here.
get_binary() {
  binary=$name$suffix
  # Some servers answer a missing file with a page, and not with an error.
  try_download "$binary.sha256" 2>/dev/null && grep -Eq '^[0-9a-f]{64} ' "$binary.sha256" || return 1
  download_verified "$binary"
  chmod +x "$binary"
  if ! starts "./$binary"; then
    printf 'warning: %s does not start here\n' "$binary" >&2
    return 1
  fi
  mkdir new && mv "$binary" "new/$program" && mv "$binary.sha256" new/gitsnap.sha256
}

get_archive() {
  [ "$os" != windows ] || fail "on Windows without a compiled binary, unpack $name.zip instead"
  download "$name.tar.gz.sha256"
  download_verified "$name.tar.gz"
  mkdir unpacked
  tar -xzof "$name.tar.gz" -C unpacked
  mv "unpacked/$name" new
  starts new/gitsnap ||
    fail "$name does not start here (on Linux it needs glibc), so nothing was installed"
}

# Called by the last line, so that a script that arrives in part does nothing.
main() {
  version='@VERSION@'
  release='@RELEASE@'
  release=${GITSNAP_RELEASE:-$release}
  release=${release%/}
  [ -n "$release" ] || fail "set GITSNAP_RELEASE to the URL that holds the release's files"
  has curl || has wget || fail "neither curl nor wget is installed"
  prefix=${GITSNAP_PREFIX:-$HOME/.local}
  case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac

  suffix=
  case $(uname -s) in
    Linux) os=linux ;;
    Darwin) os=macos ;;
    MINGW* | MSYS* | CYGWIN*) os=windows suffix=.exe ;;
    *) fail "there is no archive for $(uname -s); with Deno, run the release's gitsnap.js" ;;
  esac
  case $(uname -m) in
    x86_64 | amd64) arch=x64 ;;
    aarch64 | arm64) arch=arm64 ;;
    *) fail "there is no archive for $(uname -m); with Deno, run the release's gitsnap.js" ;;
  esac
  name=gitsnap-$version-$os-$arch
  program=gitsnap$suffix

  # Unpacked beside its final place: the move is then a rename, and /tmp may forbid running programs.
  mkdir -p "$prefix/bin" "$prefix/lib" && scratch=$(mktemp -d "$prefix/lib/.gitsnap.XXXXXX") ||
    fail "cannot write to $prefix; set GITSNAP_PREFIX to another directory"
  trap 'cd /; rm -rf "$scratch"' EXIT
  trap 'exit 1' HUP INT TERM
  cd "$scratch"
  get_binary || get_archive

  home=$prefix/lib/gitsnap
  if [ -e "$home" ]; then
    [ -f "$home/DENO_LICENSE" ] || [ -f "$home/gitsnap.sha256" ] ||
      fail "$home is not from this script; move it away first"
    mv "$home" previous
  fi
  mv new "$home"
  ln -sf "$home/$program" "$prefix/bin/$program"
  printf 'Installed gitsnap %s as %s\n' "$version" "$prefix/bin/$program"
  case :$PATH: in *:"$prefix/bin":*) ;; *) printf 'Add %s to your PATH.\n' "$prefix/bin" ;; esac
}

main
