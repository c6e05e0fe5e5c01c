# shellcheck shell=bash
# Sourced by the other scripts: where the tools live and which Rust builds for the browser.

TRUNK_VERSION=0.21.14
# Must equal the version of the wasm-bindgen crate in Cargo.lock.
WASM_BINDGEN_VERSION=0.2.130
CODE_SERVER_VERSION=4.139.1
WASM_TARGET=wasm32-unknown-unknown
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Outside the checkout, so that a fresh clone does not build the tools again.
CACHE=${MACROLENS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/macrolens}
CODE_SERVER=$CACHE/code-server-$CODE_SERVER_VERSION

export TRUNK_VERSION WASM_BINDGEN_VERSION CODE_SERVER_VERSION WASM_TARGET ROOT CACHE CODE_SERVER
export PATH="$CACHE/tools/bin:$ROOT/node_modules/.bin:$PATH"

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Whether the given rustc has a standard library for the browser.
has_wasm_target() {
  local libraries
  libraries=$("$1" --print target-libdir --target "$WASM_TARGET" 2>/dev/null) &&
    compgen -G "$libraries/libstd-*.rlib" >/dev/null
}

# Runs a command with a Rust that can build for the browser. It has a target folder of its own,
# because it may be another compiler than the native one.
with_wasm_rust() {
  local path=$PATH
  has_wasm_target rustc || path="$CACHE/debian-rust:$PATH"
  PATH=$path CARGO_TARGET_DIR="$ROOT/target/wasm" "$@"
}

find_chromium() {
  command -v "${CHROMIUM:-chromium}" || command -v chromium-browser || command -v google-chrome
}
