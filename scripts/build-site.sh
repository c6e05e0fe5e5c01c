#!/usr/bin/env bash
# Builds the static site into dist/, and the npm package's interface into lib/.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

rm -rf target/bundle
bundle() { esbuild --bundle --target=es2022 --minify --log-level=warning --loader:.css=text --loader:.md=text "$@"; }
bundle web/js/bridge.ts relay=web/js/embed/relay.ts --splitting --format=esm --outdir=target/bundle/js \
  --metafile=target/bundle/meta.json
tsx scripts/subset-fonts.ts
esbuild public/styles/styles.css --bundle --minify --log-level=warning --outdir=target/bundle \
  --loader:.woff2=file --asset-names='fonts/[name]-[hash]'
with_wasm_rust cargo fetch --locked
# index.html has wasm-opt's flags, which are chosen for the size after brotli: it skips passes that
# make alike code differ, and puts alike functions together. Low memory is the far end of the stack.
with_wasm_rust trunk build --dist target/trunk
# wasm-bindgen's scripts are not minified, and name one import several times.
esbuild target/trunk/*.js --minify --log-level=warning --outdir=target/trunk --allow-overwrite \
  --log-override:duplicate-object-key=silent
tsx scripts/number-imports.ts target/trunk/{app,worker}*.{js,wasm}

rm -rf dist
bundle embed=web/js/embed/main.ts sw=web/js/service-worker/main.ts --outdir=dist
mkdocs build --quiet --strict --site-dir dist/manual
tsx scripts/assemble-site.ts
cargo build --locked --quiet
tsx scripts/pack-headers.ts "${CARGO_TARGET_DIR:-target}/debug/macrolens"
tsx scripts/notices.ts >dist/third-party-licences.txt

rm -rf lib
bundle web/js/package/index.ts --platform=node --format=esm --outfile=lib/index.js
tsc --project web/js/package
