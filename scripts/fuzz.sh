#!/usr/bin/env bash
# Fuzzes every parser for $1 seconds, starting from the examples. Add what it finds to tests/cases/findings.jsonl.
set -euo pipefail
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
cd "$ROOT"

corpus=target/fuzz/corpus
mkdir -p "$corpus"
seed() {
  local choice=$1 file
  for file in "${@:2}"; do { printf %s "$choice"; cat "$file"; } >"$corpus/$choice-$(basename "$file")"; done
}
seed c public/examples/*.c
seed l public/examples/macrolop.c
for choice in m t e n; do seed "$choice" public/examples/*.mc; done
for choice in s o; do seed "$choice" public/examples/*.syn; done
{ printf 'shost "other"\nservice { int a; }@@'; cat core/hosts/bigwig.grammar; } >"$corpus/grammar"
printf 'k#lang=c&code=%%41&step=2' >"$corpus/link"

# core forbids unsafe code, so a sanitizer would find nothing; without one, stable Rust will do.
cargo fuzz run --sanitizer none --target-dir target/fuzz parsers "$corpus" -- \
  -max_total_time="${1:-600}" -timeout=10 -max_len=3000 -artifact_prefix=target/fuzz/ "${@:2}"
