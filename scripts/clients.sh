#!/usr/bin/env bash
# clients.sh [NODE_TEST_OPTIONS...]: runs the packed extension in a real VS Code, and saves screenshots to
# target/screenshots. MACROLENS and MACROLENS_SITE name another program and site than this checkout's.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

export MACROLENS=${MACROLENS:-${CARGO_TARGET_DIR:-target}/debug/macrolens} MACROLENS_SITE=${MACROLENS_SITE:-$ROOT/dist}
scripts/vsix.sh target
# This VS Code asks for no password, so it gets a network of its own, which has only loopback.
isolated=(unshare --net)
[ "$(id -u)" = 0 ] || isolated+=(--map-root-user)
"${isolated[@]}" sh -c 'ip link set lo up && exec "$@"' sh \
  tsx --test --test-concurrency=1 --test-reporter=spec "$@" editors/vscode/tests/*.test.mjs
