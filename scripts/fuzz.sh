#!/usr/bin/env bash
# fuzz.sh [SECONDS [PARSER...]]: fuzzes each parser for that long. Add what it finds to tests/cases/findings.jsonl.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

corpus=target/fuzz/corpus
tsx fuzz/seed.ts "$corpus"
parsers=("${@:2}")
[ "$#" -gt 1 ] || mapfile -t parsers < <(basename --suffix=.dict "$corpus"/*.dict)

for parser in "${parsers[@]}"; do
  # core forbids unsafe code, so a sanitizer would find nothing; without one, stable Rust will do.
  PARSER=$parser cargo fuzz run --sanitizer none --no-trace-compares --target-dir target/fuzz parsers "$corpus/$parser" -- \
    -max_total_time="${1:-120}" -timeout=10 -max_len=2500 -mutate_depth=2 -dict="$corpus/$parser.dict" -artifact_prefix="target/fuzz/$parser-"
done
