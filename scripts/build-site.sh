#!/usr/bin/env bash
# Builds the static site into dist/.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

rm -rf target/bundle
esbuild web/js/bridge.ts --bundle --splitting --format=esm --target=es2022 --minify --log-level=warning --outdir=target/bundle/js
esbuild public/styles/styles.css --bundle --minify --log-level=warning --outdir=target/bundle \
  --loader:.woff2=file --asset-names='fonts/[name]-[hash]'
for font in inter jetbrains-mono; do
  cp "node_modules/@fontsource-variable/$font/LICENSE" "target/bundle/fonts/$font-LICENSE.txt"
done
with_wasm_rust cargo fetch --locked
with_wasm_rust trunk build
