#!/usr/bin/env bash
# `make run`: the site with the compile service, or the site alone where the service has no sandbox.
set -uo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT" || exit

cargo run --locked --quiet -- serve --site dist
status=$?
[ "$status" = 2 ] || exit "$status"
echo "Serving the site without the compile service." >&2
exec tsx scripts/serve.ts
