#!/usr/bin/env bash
# Installs what is missing. `setup.sh build` prepares `make run`; `setup.sh test` adds what the tests
# need; `setup.sh bench` adds the compilers that the benchmark compares with; `setup.sh fuzz` adds cargo-fuzz;
# `setup.sh platforms` installs the cross compilers; `setup.sh extension` installs what packs the VS Code extension;
# `setup.sh clients` adds a real VS Code and Jupyter.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

have() { command -v "$1" >/dev/null; }

have_boost() { [ -e /usr/include/boost/preprocessor.hpp ]; }

apt_install() {
  if ! have apt-get; then
    echo "Install these (Debian's names) and run this again: $*" >&2
    exit 1
  fi
  [ -n "${apt_updated:-}" ] || as_root apt-get update -qq
  apt_updated=yes
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# The benchmarks are measured with 1.81. Releases that lack it have a later one as their default.
install_boost() {
  apt_install libboost1.81-dev 2>/dev/null || apt_install libboost-dev
}

# macOS has no `timeout`.
within_seconds() {
  if have timeout; then timeout "$@"; else "${@:2}"; fi
}

# Debian ships Rust's sources but no standard library for the browser, so build that once.
build_debian_wasm_std() {
  local crate libraries
  crate=$(mktemp -d)
  libraries=$(/usr/bin/rustc --print sysroot)/lib/rustlib/$WASM_TARGET/lib
  (
    cd "$crate"
    export PATH="$CACHE/debian-rust:$PATH"
    unset CARGO_TARGET_DIR
    cargo init --quiet --lib --vcs none --name empty
    RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
      cargo build --release --target "$WASM_TARGET" \
      -Zbuild-std=std,panic_abort,panic_unwind,test,proc_macro
    cd "target/$WASM_TARGET/release/deps"
    rm libempty-*
    as_root mkdir -p "$libraries"
    as_root cp ./*.rlib ./*.rmeta "$libraries"
  )
  rm -rf "$crate"
}

install_debian_rust() {
  if ! [[ -x /usr/bin/rustc && -x /usr/bin/cargo-clippy && -x /usr/bin/lld-22 ]]; then
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22
  fi
  mkdir -p "$CACHE/debian-rust"
  for tool in cargo rustc rustdoc cargo-clippy clippy-driver; do
    ln -sf "/usr/bin/$tool" "$CACHE/debian-rust/$tool"
  done
  ln -sf /usr/bin/lld-22 "$CACHE/debian-rust/rust-lld"
  has_wasm_target /usr/bin/rustc || build_debian_wasm_std
}

install_wasm_rust() {
  if has_wasm_target rustc || has_wasm_target "$CACHE/debian-rust/rustc"; then return; fi
  if have rustup && within_seconds 180 rustup target add "$WASM_TARGET"; then return; fi
  echo "rustup cannot add $WASM_TARGET here; using Debian's Rust for the browser build."
  install_debian_rust
}

# install_tool COMMAND VERSION OPT_LEVEL CARGO_INSTALL_ARGUMENTS...
# The tools do little work, so a quick build matters more than a quick binary.
install_tool() {
  if have "$1" && "$1" --version | grep -qF " $2"; then return; fi
  CARGO_PROFILE_RELEASE_OPT_LEVEL=$3 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
    cargo install --root "$CACHE/tools" --version "$2" "${@:4}"
}

# install_packages FOLDER NPM_OPTIONS...
install_packages() {
  [ "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ] || (cd "$1" && npm ci --no-audit --no-fund "${@:2}")
}

install_chromium() {
  if ! find_chromium >/dev/null || ! have chromedriver; then apt_install chromium chromium-driver fonts-dejavu-core; fi
}

setup_build() {
  have cc || apt_install build-essential
  have npm || apt_install nodejs npm
  have mkdocs || apt_install mkdocs
  have cargo || install_debian_rust
  # Without it the site still runs, and says that there is no service.
  have bwrap || ! have apt-get || apt_install bubblewrap
  # The site packs their headers. Without them it runs too, and says so.
  have g++ || ! have apt-get || apt_install g++
  have_boost || ! have apt-get || install_boost
  install_wasm_rust
  install_tool trunk "$TRUNK_VERSION" 0 --locked trunk
  install_tool wasm-bindgen "$WASM_BINDGEN_VERSION" 1 wasm-bindgen-cli
  install_packages .
}

setup_test() {
  have gcc || apt_install gcc
  have gdb || apt_install gdb
  have systemd-analyze || apt_install systemd
  [ -x /usr/sbin/nginx ] || apt_install nginx-light
  have firefox-esr || apt_install firefox-esr
  [ -d /usr/share/doc/zlib1g-dev/examples ] || apt_install zlib1g-dev
  have zip || apt_install zip
  have shellcheck || apt_install shellcheck
  install_chromium
  have_boost || install_boost
  setup_real_projects
  setup_extension
  scripts/jupyter.sh setup
}

setup_extension() {
  # The install scripts only fetch tools for signing and publishing.
  install_packages editors/vscode --ignore-scripts
}

setup_clients() {
  have gcc || apt_install gcc
  have ip || apt_install iproute2
  install_chromium
  setup_extension
  scripts/install-code-server.sh
  scripts/jupyter.sh setup
}

# The compilers, the build tools and the headers that benches/real and the guide need.
setup_real_projects() {
  local missing=()
  have clang-19 || missing+=(clang-19)
  have aarch64-linux-gnu-g++ || missing+=(g++-aarch64-linux-gnu)
  have cmake || missing+=(cmake)
  have pkg-config || missing+=(pkg-config)
  [ -d /usr/include/glib-2.0 ] || missing+=(libglib2.0-dev)
  [ -x /usr/bin/python3-config ] || missing+=(python3-dev)
  [ -d /usr/include/gtest ] || missing+=(libgtest-dev)
  [ -d /usr/include/catch2 ] || missing+=(catch2)
  compgen -G '/usr/src/linux-headers-*-amd64' >/dev/null || missing+=(linux-headers-amd64)
  [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"
}

setup_platforms() {
  have x86_64-w64-mingw32-gcc || apt_install gcc-mingw-w64-x86-64
  have i686-linux-gnu-gcc || apt_install gcc-i686-linux-gnu libc6-dev-i386-cross
  have wine || apt_install wine wine64
  rustup target add x86_64-pc-windows-gnu i686-unknown-linux-gnu aarch64-apple-darwin
}

setup_bench() {
  have hyperfine || apt_install hyperfine
  [ -x /usr/bin/time ] || apt_install time
  have tcc || apt_install tcc
}

case "${1:-}" in
  build) setup_build ;;
  test) setup_build; setup_test ;;
  bench) setup_build; setup_test; setup_bench ;;
  extension) setup_extension ;;
  clients) setup_build; setup_clients ;;
  platforms) setup_platforms ;;
  fuzz) setup_build; have cargo-fuzz || cargo install --root "$CACHE/tools" --debug --locked cargo-fuzz ;;
  *) echo "usage: setup.sh build|test|bench|extension|clients|platforms|fuzz" >&2; exit 2 ;;
esac
