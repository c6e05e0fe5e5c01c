#!/usr/bin/env bash
# Formatting, lints and types, for every language in the repository.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

cargo fmt --all --check
cargo fmt --check --manifest-path fuzz/Cargo.toml
cargo clippy --locked --all-targets -- -D warnings
cargo clippy --manifest-path fuzz/Cargo.toml --target-dir target --no-default-features -- -D warnings
with_wasm_rust cargo clippy --locked --all-targets --target "$WASM_TARGET" -p macrolens-core -p macrolens-web -- -D warnings
prettier --check --log-level warn '**/*.{ts,mts,js,mjs,css}'
tsc
tsc --project web/js/service-worker
tsc --project editors/vscode
eslint --max-warnings 0 .
stylelint 'public/**/*.css'
gcc -fsyntax-only -Wall -Wextra -Werror service/c/*.c
scripts/jupyter.sh lint
shellcheck -x scripts/*.sh .ci/run
