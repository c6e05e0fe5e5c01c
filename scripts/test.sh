#!/usr/bin/env bash
# Native tests, the editors and Jupyter, the same engines as wasm in Chromium, and then the built site.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

cargo test --locked
tsx --test --test-reporter=spec tests/editors/*.test.js
scripts/jupyter.sh test
scripts/vsix.sh target

browser_options=$ROOT/target/webdriver.json
node -e '
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"];
  if (process.getuid?.() === 0) args.push("--no-sandbox");
  console.log(JSON.stringify({ "goog:chromeOptions": { binary: process.argv[1], args } }));
' "$(find_chromium)" >"$browser_options"
CHROMEDRIVER=$(command -v chromedriver) WASM_BINDGEN_TEST_WEBDRIVER_JSON=$browser_options WASM_BINDGEN_TEST_TIMEOUT=900 \
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER=wasm-bindgen-test-runner \
  with_wasm_rust cargo test --locked --target "$WASM_TARGET" -p macrolens-core --test '*'

scripts/build-site.sh
tsx --test --test-concurrency=1 --test-reporter=spec tests/browser/*.test.js
